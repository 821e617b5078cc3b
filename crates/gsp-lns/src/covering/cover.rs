//! A set of open hubs, and what opening or closing one would change.

use gsp_core::Design;
use gsp_graph::Adjacency;
use petgraph::unionfind::UnionFind;

use crate::candidates::{Candidates, PricedArc};
use crate::network::{Link, NONE, Network, Node, link_of};

pub(super) struct Cover {
    /// The cheapest link to each neighbour, but for those between two sites.
    arcs: Adjacency<PricedArc>,
    /// By node: what it costs not to cover it. Infinite for a terminal, and zero for a hub.
    pub(super) prizes: Vec<f32>,
    /// By site: the same as the search sees it. It is changed by [`reweigh`](Self::reweigh).
    pub(super) weights: Vec<f32>,
    /// The most that a link costs if it is to join two hubs, alone or with another through a site.
    pub(super) most_joining_price: f32,
    pub(super) open: Vec<Node>,
    is_open: Vec<bool>,
    pub(super) uncovered: Vec<Node>,
    /// By site, its arcs to open hubs.
    offers: Vec<Vec<PricedArc>>,
    /// By open hub: the others that it is joined to, and what its sites would pay more without it.
    pub(super) joined: Vec<Vec<Node>>,
    pub(super) losses: Vec<f32>,
}

impl Cover {
    /// With no hub open, and no weights yet.
    pub(super) fn new(network: &Network, candidates: &Candidates) -> Self {
        let count = network.node_count();
        let prize = |node: Node| match network.sites.at(node) {
            _ if network.need(node) > 0 || network.sites.root == Some(node) => f32::INFINITY,
            site => site.map_or(0.0, |site| site.prize as f32),
        };
        let prizes: Vec<f32> = (0..count as Node).map(prize).collect();
        let (mut arcs, mut last_tail) = (Adjacency::default(), vec![NONE; count]);
        for node in 0..count as Node {
            let is_kept = |arc: &PricedArc| {
                std::mem::replace(&mut last_tail[arc.head as usize], node) != node
                    && prizes[node as usize].min(prizes[arc.head as usize]) == 0.0
            };
            arcs.push_row(candidates.at(node).iter().copied().filter(is_kept));
        }
        let is_coverable = |&node: &usize| prizes[node] > 0.0 && !arcs[node].is_empty();
        Self {
            uncovered: (0..count).filter(is_coverable).map(|node| node as Node).collect(),
            arcs,
            prizes,
            weights: vec![0.0; count],
            most_joining_price: f32::INFINITY,
            open: Vec::new(),
            is_open: vec![false; count],
            offers: vec![Vec::new(); count],
            joined: vec![Vec::new(); count],
            losses: vec![0.0; count],
        }
    }

    /// The cheapest first.
    pub(super) fn arcs(&self, node: Node) -> &[PricedArc] {
        &self.arcs[node as usize]
    }

    pub(super) fn is_site(&self, node: Node) -> bool {
        self.prizes[node as usize] > 0.0
    }

    pub(super) fn is_open(&self, node: Node) -> bool {
        self.is_open[node as usize]
    }

    pub(super) fn joins(&self, arc: &PricedArc) -> bool {
        arc.price <= self.most_joining_price
    }

    /// What the head of `arc` would save if the hub at its tail were opened, and an open hub that it
    /// would join that one to.
    pub(super) fn gain(&self, arc: &PricedArc) -> (f32, Option<Node>) {
        let (head, offers) = (arc.head as usize, &self.offers[arc.head as usize]);
        if !self.is_site(arc.head) {
            return (0.0, (self.is_open[head] && self.joins(arc)).then_some(arc.head));
        }
        let paid = offers.first().map_or(self.weights[head], |it| it.price.min(self.prizes[head]));
        let joined = offers.first().filter(|offer| self.joins(offer) && self.joins(arc));
        ((paid - arc.price).max(0.0), joined.map(|offer| offer.head))
    }

    /// Opens or closes `hub`.
    pub(super) fn flip(&mut self, hub: Node) {
        let opens = !self.is_open(hub);
        self.is_open[hub as usize] = opens;
        list(&mut self.open, hub, opens);
        for at in 0..self.arcs(hub).len() {
            let arc = self.arcs(hub)[at];
            let mut join = |other: Node| {
                list(&mut self.joined[hub as usize], other, opens);
                list(&mut self.joined[other as usize], hub, opens);
            };
            let joins = |it: &PricedArc| it.price <= self.most_joining_price && it.head != hub;
            let others =
                self.offers[arc.head as usize].iter().filter(|it| joins(it)).map(|it| it.head);
            let direct = self.is_open[arc.head as usize].then_some(arc.head);
            others.chain(direct).filter(|_| joins(&arc)).for_each(&mut join);
            if self.is_site(arc.head) {
                self.offer(arc.head, PricedArc { head: hub, ..arc }, opens);
            }
        }
        if !opens {
            self.losses[hub as usize] = 0.0;
        }
    }

    /// Changes the weights of `sites`, which are all that any hub covers.
    pub(super) fn reweigh(&mut self, sites: &[Node], weight: impl Fn(Node, f32) -> f32) {
        self.open.iter().for_each(|&hub| self.losses[hub as usize] = 0.0);
        for &site in sites {
            self.weights[site as usize] = weight(site, self.weights[site as usize]);
            self.count_loss(site, 1.0);
        }
    }

    /// The cost of the cheapest forest on the open hubs and the sites worth serving, with the prizes
    /// that it forgoes. Each of its links goes to `keep`.
    pub(super) fn span(&self, mut keep: impl FnMut(Link)) -> f64 {
        let mut total = self.uncovered.iter().map(|&it| f64::from(self.prizes[it as usize])).sum();
        let mut shared = Vec::new();
        for &hub in &self.open {
            for arc in self.arcs(hub) {
                let (prize, offers) =
                    (self.prizes[arc.head as usize], self.offers[arc.head as usize].len());
                if offers == 1 {
                    total += f64::from(arc.price.min(prize));
                    (arc.price <= prize).then(|| keep(link_of(arc.id)));
                } else if offers > 1 || self.is_open(arc.head) && arc.head < hub {
                    shared.push((hub, *arc));
                }
            }
        }
        shared.sort_unstable_by_key(|(_, arc)| (arc.price.to_bits(), arc.id));
        let mut sets = UnionFind::new(self.prizes.len());
        for (_, arc) in shared.into_iter().filter(|(hub, arc)| sets.union(*hub, arc.head)) {
            total += f64::from(arc.price);
            keep(link_of(arc.id));
        }
        total
    }

    /// That forest, with the waivers of the sites that it misses.
    pub(super) fn design(&self, network: &Network) -> Design {
        let mut links = Vec::new();
        self.span(|link| links.push(link));
        let mut design = network.design(links.into_iter());
        design.union_with(&network.waivers_beside(&design));
        design
    }

    /// Adds or withdraws an offer to `site`.
    fn offer(&mut self, site: Node, offer: PricedArc, stands: bool) {
        self.count_loss(site, -1.0);
        let offers = &mut self.offers[site as usize];
        match stands {
            true => offers.insert(offers.partition_point(|it| it.price <= offer.price), offer),
            false => offers.retain(|it| it.head != offer.head),
        }
        if offers.len() == usize::from(stands) {
            list(&mut self.uncovered, site, !stands);
        }
        self.count_loss(site, 1.0);
    }

    /// Adds what `site` would pay more without its cheapest hub to that hub's loss, times `sign`.
    fn count_loss(&mut self, site: Node, sign: f32) {
        let site = site as usize;
        let [first, rest @ ..] = &self.offers[site][..] else { return };
        let next = rest.first().map_or(self.weights[site], |it| it.price.min(self.prizes[site]));
        self.losses[first.head as usize] += sign * (next - first.price).max(0.0);
    }
}

/// Adds `node` to `nodes`, or takes it out once.
fn list(nodes: &mut Vec<Node>, node: Node, adds: bool) {
    if adds {
        nodes.push(node);
    } else if let Some(at) = nodes.iter().position(|&it| it == node) {
        nodes.swap_remove(at);
    }
}
