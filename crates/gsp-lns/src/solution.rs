//! The current design, with its weight and its links by node.
//!
//! A *key node* is a terminal or a node of degree three or more, and a *key path* joins two key
//! nodes through none, as in Uchoa and Werneck's "Fast local search for Steiner trees in graphs"
//! (2010).

use gsp_core::{Design, Weight};

use crate::network::{
    Arc, Link, Network, Node, Pendant, Score, Site, arcs_of, id, link_of, links_in, reverse,
};

/// A chosen link as seen from one end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hop {
    pub(crate) head: Node,
    pub(crate) arc: Arc,
}

/// The part of `hops` that belongs to one node.
#[derive(Clone, Copy)]
struct Slots {
    /// There is room for all its links from here on.
    start: u32,
    degree: u32,
    /// The most paths that it needs, with its site if that is served.
    need: u32,
}

#[derive(Clone)]
pub(crate) struct Solution {
    design: Design,
    cost: Weight,
    forgone: Weight,
    /// What a prize is worth in cost: 1 unless there is a [budget](crate::budget).
    pub(crate) rate: f64,
    slots: Vec<Slots>,
    hops: Vec<Hop>,
}

impl Solution {
    /// No links, and no waivers.
    pub(crate) fn new(network: &Network) -> Self {
        let mut room = vec![0; network.node_count()];
        let ends = network.ends[..network.link_count()].as_flattened();
        ends.iter().for_each(|&node| room[node as usize] += 1);
        let row = |next: &mut u32, room: u32| {
            Some(Slots { start: std::mem::replace(next, *next + room), degree: 0, need: 0 })
        };
        let mut solution = Self {
            design: Design::empty(0),
            cost: 0,
            forgone: 0,
            rate: 1.0,
            slots: room.into_iter().scan(0, row).collect(),
            hops: vec![Hop::default(); ends.len()],
        };
        solution.clear(network);
        solution
    }

    pub(crate) fn design(&self) -> &Design {
        &self.design
    }

    #[inline]
    pub(crate) fn cost(&self) -> Weight {
        self.cost
    }

    /// What moves minimise: the cost, and the forgone prizes at the current rate.
    #[inline]
    pub(crate) fn weight(&self) -> Weight {
        self.weigh([self.cost, self.forgone])
    }

    #[inline]
    pub(crate) fn weigh(&self, [cost, prizes]: [Weight; 2]) -> Weight {
        cost + (self.rate * prizes as f64) as Weight
    }

    #[inline]
    pub(crate) fn score(&self, network: &Network) -> Score {
        network.score([self.cost, self.forgone])
    }

    #[inline]
    pub(crate) fn has(&self, link: Link) -> bool {
        self.design.contains(id(link))
    }

    #[inline]
    pub(crate) fn degree(&self, node: Node) -> u32 {
        self.slots[node as usize].degree
    }

    /// The most paths that `node` needs; 0 if it is neither a terminal nor a served site.
    #[inline]
    pub(crate) fn need(&self, node: Node) -> u32 {
        self.slots[node as usize].need
    }

    #[inline]
    pub(crate) fn at(&self, node: Node) -> &[Hop] {
        let Slots { start, degree, .. } = self.slots[node as usize];
        &self.hops[start as usize..(start + degree) as usize]
    }

    #[inline]
    pub(crate) fn unserved_at(&self, network: &Network, node: Node) -> Option<Site> {
        network.sites.at(node).filter(|site| self.has(site.waiver)).copied()
    }

    #[inline]
    pub(crate) fn served_at(&self, network: &Network, node: Node) -> Option<Site> {
        network.sites.at(node).filter(|site| !self.has(site.waiver)).copied()
    }

    /// What serving `pendant` gains, once its link's other end is in the design.
    #[inline]
    pub(crate) fn gain(&self, network: &Network, pendant: &Pendant) -> f32 {
        (self.rate * pendant.prize as f64) as f32 - network.weight(pendant.link) as f32
    }

    /// What a new path gains by passing through `node`: its prize, and the pendants that pay.
    #[inline]
    pub(crate) fn bonus(&self, network: &Network, node: Node) -> f32 {
        let own = network.sites.at(node).map_or(0.0, |site| (self.rate * site.prize as f64) as f32);
        let unserved = network.sites.pendants_of(node).iter().filter(|it| !self.spans(it.node));
        unserved.fold(own, |sum, pendant| sum + self.gain(network, pendant).max(0.0))
    }

    /// Adds a link or a waiver.
    pub(crate) fn add(&mut self, network: &Network, link: Link) {
        debug_assert!(!self.has(link));
        self.design.insert(id(link));
        if network.is_waiver(link) {
            self.forgone += network.weight(link);
            let node = network.tail(2 * link);
            self.slots[node as usize].need = network.need(node);
            return;
        }
        self.cost += network.weight(link);
        for arc in arcs_of(link) {
            let Slots { start, degree, .. } = &mut self.slots[network.tail(arc) as usize];
            self.hops[(*start + *degree) as usize] = Hop { head: network.head(arc), arc };
            *degree += 1;
        }
    }

    pub(crate) fn remove(&mut self, network: &Network, link: Link) {
        self.design.remove(id(link));
        if network.is_waiver(link) {
            self.forgone -= network.weight(link);
            return self.raise_need(&network.sites.list[network.site_index(link)]);
        }
        self.cost -= network.weight(link);
        for node in network.ends[link as usize] {
            let Slots { start, degree, .. } = &mut self.slots[node as usize];
            let row = &mut self.hops[*start as usize..(*start + *degree) as usize];
            let slot = row.iter().position(|hop| link_of(hop.arc) == link);
            *degree -= 1;
            row[slot.expect("only a chosen link is removed")] = row[*degree as usize];
        }
    }

    pub(crate) fn clear(&mut self, network: &Network) {
        (self.design, self.cost, self.forgone) = (network.design(0..0), 0, 0);
        for (node, row) in (0..).zip(&mut self.slots) {
            (row.degree, row.need) = (0, network.need(node));
        }
        network.sites.list.iter().for_each(|site| self.raise_need(site));
    }

    /// Notes that the sites' paths end at `node`, which thus needs none for a site of its own.
    pub(crate) fn anchor_at(&mut self, network: &Network, node: Node) {
        self.slots[node as usize].need = network.need(node).max(1);
    }

    fn raise_need(&mut self, site: &Site) {
        let need = &mut self.slots[site.node as usize].need;
        *need = site.level.max(*need);
    }

    /// Whether the weights and the slots are those of the design.
    pub(crate) fn is_consistent(&self, network: &Network) -> bool {
        let is_listed = |arc| self.at(network.tail(arc)).iter().any(|hop| hop.arc == arc);
        let degrees = self.slots.iter().map(|row| row.degree as usize);
        [self.cost, self.forgone] == network.weigh(links_in(&self.design))
            && network.built(&self.design).flat_map(arcs_of).all(is_listed)
            && degrees.sum::<usize>() == 2 * network.built(&self.design).count()
    }

    /// The fewest links that give `node` its `paths`: one for each, unless it has a safe one.
    #[inline]
    pub(crate) fn links_for(&self, network: &Network, node: Node, paths: u32) -> u32 {
        let is_safe = |hop: &Hop| network.is_safe(link_of(hop.arc));
        if paths > 1 && !network.is_plain() && self.at(node).iter().any(is_safe) {
            1
        } else {
            paths
        }
    }

    #[inline]
    pub(crate) fn least_degree(&self, network: &Network, node: Node) -> u32 {
        self.links_for(network, node, self.need(node))
    }

    /// Whether `node` has too few links for its paths.
    #[inline]
    pub(crate) fn lacks_links(&self, network: &Network, node: Node) -> bool {
        self.degree(node) < self.least_degree(network, node)
    }

    /// Whether `node` is a terminal or has a link.
    #[inline]
    pub(crate) fn spans(&self, node: Node) -> bool {
        self.degree(node) > 0 || self.need(node) > 0
    }

    #[inline]
    pub(crate) fn is_key(&self, node: Node) -> bool {
        self.need(node) > 0 || self.degree(node) > 2
    }

    /// The arcs from `first` on to the next key node, dead end or existing link.
    pub(crate) fn key_path<'a>(
        &'a self,
        network: &'a Network,
        first: Arc,
    ) -> impl Iterator<Item = Arc> + 'a {
        let onward = move |&arc: &Arc| {
            let node = network.head(arc);
            let &[a, b] = self.at(node) else { return None };
            let next = if link_of(a.arc) == link_of(arc) { b.arc } else { a.arc };
            (self.need(node) == 0 && next != first).then_some(next)
        };
        std::iter::successors(Some(first), onward).take_while(|&arc| !network.exists(link_of(arc)))
    }

    /// Every key path once: its weight and its first arc.
    pub(crate) fn key_paths<'a>(
        &'a self,
        network: &'a Network,
    ) -> impl Iterator<Item = (Weight, Arc)> + 'a {
        let is_end = |node: Node| {
            self.need(node) > 0
                || self.degree(node) != 2
                || self.at(node).iter().any(|hop| network.exists(link_of(hop.arc)))
        };
        let arcs = network.built(&self.design).flat_map(arcs_of);
        arcs.filter(move |&arc| is_end(network.tail(arc))).filter_map(|first| {
            let (weight, last) = self
                .key_path(network, first)
                .fold((0, None), |(sum, _), arc| (sum + network.weight(link_of(arc)), Some(arc)));
            (first < reverse(last?)).then_some((weight, first))
        })
    }
}
