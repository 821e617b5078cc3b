//! An instance with one path as an arborescence problem.
//!
//! Every source hangs from one *root* by an arc that costs its opening and holds its capacity. A
//! design gives each node at most one entering arc, whose cost depends on the load below it.

mod build;
mod limits;
mod reduction;
mod span;
mod tariff;

use std::ops::Range;

use gsp_core::{Design, Features, Instance, LinkId, Loads, NodeId, Routing};
use gsp_graph::{Adjacency, Dijkstra};

pub(crate) use self::limits::Limits;
pub(crate) use self::span::Span;
pub(crate) use self::tariff::{LoadUnit, Rounding, Step, Tariff, UNLIMITED, Units};

/// No arc, or no node.
pub(crate) const NONE: u32 = u32::MAX;
/// The node from which the sources hang.
pub(crate) const ROOT: usize = 0;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    /// The instance's node. An optional site that routes may pass is a second node beside its own.
    pub(crate) origin: NodeId,
    /// With that of the trees that can only hang from it.
    pub(crate) demand: Units,
    pub(crate) need: Need,
    /// The most links with load that it has as a source.
    pub(crate) feeders: Option<u32>,
    /// The last node that all of its routes pass.
    pub(crate) gate: u32,
    /// The most that its route may span, for its own sake and that of those trees.
    pub(crate) slack: Span,
}

impl Node {
    pub(crate) fn is_site(&self) -> bool {
        self.need != Need::None
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    None,
    Required,
    /// It has this prize, and no arc leaves it.
    Optional(f64),
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    pub(crate) reverse: u32,
    /// The row of [`Network::links`] that it stands for.
    edge: u32,
    pub(crate) fixed: f64,
    pub(crate) length: f64,
    pub(crate) capacity: Units,
    pub(crate) span: Span,
}

pub(crate) struct Network {
    pub(crate) nodes: Vec<Node>,
    /// By head, and for each by what the least load costs.
    pub(crate) arcs: Vec<Arc>,
    pub(crate) leaving: Adjacency<u32>,
    pub(crate) tariff: Tariff,
    pub(crate) limits: Option<Limits>,
    /// What every design pays.
    pub(crate) constant: f64,
    /// The prizes of the sites that no route can reach.
    pub(crate) lost_prizes: f64,
    /// Whether some site draws nothing, so that a link may be needed and take no cable.
    pub(crate) has_idle_site: bool,
    first_entering: Vec<u32>,
    links: Adjacency<LinkId>,
    /// The links of the trees that were merged into their nodes.
    forced: Vec<LinkId>,
}

impl Network {
    /// The arcs into `node`.
    #[inline]
    pub(crate) fn entering(&self, node: usize) -> Range<usize> {
        self.first_entering[node] as usize..self.first_entering[node + 1] as usize
    }

    /// The cheapest arc from `tail` to `head`, if there is one.
    #[inline]
    pub(crate) fn between(&self, tail: usize, head: usize) -> Option<usize> {
        let (leaving, entering) = (&self.leaving[tail], self.entering(head));
        let first = leaving.get(leaving.partition_point(|&arc| (arc as usize) < entering.start))?;
        Some(*first as usize).filter(|arc| entering.contains(arc))
    }

    /// The arcs from the root to the sources.
    pub(crate) fn openings(&self) -> impl Iterator<Item = usize> + Clone {
        self.leaving[ROOT].iter().map(|&arc| arc as usize)
    }

    #[inline]
    pub(crate) fn cost(&self, arc: &Arc, load: Units) -> f64 {
        arc.fixed + arc.length * self.tariff.rate(load)
    }

    /// By node, the least sum of `weight` over the arcs of any route; infinite if it has none.
    pub(crate) fn distances(&self, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut search = Dijkstra::<f64>::new(self.nodes.len());
        search.relax(ROOT, 0.0, ());
        while let Some((node, distance)) = search.pop() {
            for &arc in &self.leaving[node] {
                search.relax(
                    self.arcs[arc as usize].head as usize,
                    distance + weight(arc as usize),
                    (),
                );
            }
        }
        (0..self.nodes.len()).map(|node| search.distance(node).unwrap_or(f64::INFINITY)).collect()
    }

    /// The root and the nodes that `feeds` lead to from it, parents first.
    pub(crate) fn top_down(&self, feeds: &[u32]) -> Vec<usize> {
        let mut order = vec![ROOT];
        for at in 0.. {
            let Some(&node) = order.get(at) else { break };
            let heads =
                self.leaving[node].iter().map(|&arc| (arc, self.arcs[arc as usize].head as usize));
            order.extend(heads.filter(|&(arc, head)| feeds[head] == arc).map(|(_, head)| head));
        }
        order
    }

    /// About as many full cables or sources as all demands would fill.
    pub(crate) fn fewest_subtrees(&self) -> Units {
        let source = self.openings().map(|arc| self.arcs[arc].capacity).max().unwrap_or(UNLIMITED);
        self.nodes.iter().map(|node| node.demand).sum::<Units>()
            / source.min(self.tariff.capacity()).max(1)
    }

    /// The fewest sources that hold what the required nodes draw.
    pub(crate) fn fewest_sources(&self) -> usize {
        let required = self.nodes.iter().filter(|node| node.need == Need::Required);
        let mut missing: Units = required.map(|node| node.demand).sum();
        let mut capacities = Vec::from_iter(self.openings().map(|arc| self.arcs[arc].capacity));
        capacities.sort_unstable();
        capacities
            .iter()
            .rev()
            .take_while(|&&capacity| {
                let is_needed = missing > 0;
                missing -= capacity;
                is_needed
            })
            .count()
    }

    /// The design in which each node enters by its arc of `feeds`, or is not fed.
    pub(crate) fn design(&self, instance: &Instance, feeds: &[u32]) -> Design {
        let mut used = Design::from_links(instance.link_count(), self.forced.iter().copied());
        let (mut routing, mut is_served) = (Routing::default(), vec![false; instance.node_count()]);
        for arc in feeds.iter().filter(|&&arc| arc != NONE).map(|&arc| &self.arcs[arc as usize]) {
            let head = &self.nodes[arc.head as usize];
            self.links[arc.edge as usize].iter().for_each(|&link| used.insert(link));
            routing.sources.extend((arc.tail as usize == ROOT).then_some(head.origin));
            is_served[head.origin.index()] |= matches!(head.need, Need::Optional(_));
        }
        routing
            .unserved
            .extend(instance.prizes().iter().map(|it| it.0).filter(|it| !is_served[it.index()]));
        routing.idle.extend(instance.mandatory().links().filter(|&link| !used.contains(link)));
        used.union_with(instance.mandatory());
        if instance.features().contains(Features::LOADS) {
            used.with_routing(routing)
        } else {
            used
        }
    }

    /// The arc by which `design` feeds each node, whether or not that leads to a site.
    pub(crate) fn feeds(&self, instance: &Instance, design: &Design) -> Vec<u32> {
        let unserved = gsp_core::unserved(instance, design);
        let loads = Loads::of(instance, design, &unserved);
        let arc_of = |(index, node): (usize, &Node)| {
            let is_declined = matches!(node.need, Need::Optional(_))
                && unserved.binary_search(&node.origin).is_ok();
            let feed = loads.feed(node.origin).filter(|_| index != ROOT && !is_declined)?;
            self.entering(index).find(|&arc| match &self.links[self.arcs[arc].edge as usize] {
                [] => feed.link.is_none() || self.arcs[arc].tail as usize != ROOT,
                links => feed.link.is_some_and(|link| links.contains(&link)),
            })
        };
        self.nodes
            .iter()
            .enumerate()
            .map(|node| arc_of(node).map_or(NONE, |arc| arc as u32))
            .collect()
    }
}
