//! An instance without its dead ends and with each chain as one edge. Nodes keep their numbers.

mod build;
mod distances;
mod hazards;

use gsp_core::{Design, Features, Instance, Limit, LinkId, NodeId, Routing};
use gsp_graph::Adjacency;

pub(crate) use self::distances::Distances;
pub(crate) use self::hazards::Hazard;

/// The most drops that a leaf has as a building. With more, it is a customer that chooses a facility.
const MOST_DROPS: usize = 10;

/// Whether `instance` asks for a tree in which customers choose their facilities.
pub(crate) fn locates_facilities(instance: &Instance) -> bool {
    let requirements = instance.requirements();
    let is_customer =
        |&site: &NodeId| instance.is_leaf(site) && instance.incident(site).len() > MOST_DROPS;
    instance.features() & (Features::LEAVES | Features::SOURCES | Features::LOADS)
        == Features::LEAVES | Features::SOURCES
        && requirements.pairs().is_empty()
        && !instance.is_protected()
        && 2 * requirements.terminals().iter().filter(|site| is_customer(site)).count()
            > requirements.terminals().len()
}

/// What a route is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Measure {
    Length,
    Hops,
}

pub(crate) struct Edge {
    pub(crate) ends: [usize; 2],
    /// What it adds to the cost of the mandatory links.
    pub(crate) cost: f64,
    /// By [`Measure`], in [notches](Instance::notches).
    spans: [f64; 2],
    /// Whether it never fails by itself, or only as a spur.
    pub(crate) is_safe: bool,
    /// Whether every design has it, and may use it.
    pub(crate) is_fixed: bool,
    /// Whether it is a drop of each end, of which that uses one at most.
    is_drop: [bool; 2],
}

impl Edge {
    #[inline]
    pub(crate) fn span(&self, measure: Measure) -> f64 {
        self.spans[measure as usize]
    }

    pub(crate) fn is_drop_of(&self, node: usize) -> bool {
        (0..2).any(|end| self.ends[end] == node && self.is_drop[end])
    }

    #[inline]
    pub(crate) fn other_end(&self, node: usize) -> usize {
        self.ends[0] + self.ends[1] - node
    }
}

pub(crate) struct Node {
    pub(crate) level: u32,
    /// Makes the level optional.
    pub(crate) prize: Option<f64>,
    pub(crate) is_leaf: bool,
    pub(crate) is_paired: bool,
    /// Its place among the origins, if it is one. The routes of two nodes count from the earlier.
    pub(crate) place: usize,
    /// By [`Limit`], in notches.
    limits: [f64; 3],
}

/// How far the routes between two nodes may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// By [`Measure`], the limits in the intact design.
    intact: [f64; 2],
    /// The limit on the length after a failure.
    pub(crate) after_failure: f64,
}

impl Allowance {
    #[inline]
    pub(crate) fn limit(&self, measure: Measure) -> f64 {
        self.intact[measure as usize]
    }
}

pub(crate) struct Network<'a> {
    pub(crate) instance: &'a Instance,
    /// Those of the instance, and then the *hub*, which has an edge to each source.
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) arcs: Adjacency,
    /// The nodes that have a level or are in a pair.
    pub(crate) sites: Vec<usize>,
    /// The nodes from which routes are measured: the hub, or sites. The highest level comes first.
    pub(crate) origins: Vec<usize>,
    /// The measures that have a limit, or else the length.
    pub(crate) measures: Vec<Measure>,
    /// Whether anything needs more than one path.
    pub(crate) is_protected: bool,
    /// What takes down more than one edge, and for each edge the hazards that it is in.
    pub(crate) hazards: Vec<Hazard>,
    pub(crate) hazards_of: Adjacency<u32>,
    /// By node, the other ends of its pairs in order, with their paths.
    partners: Adjacency<(usize, u32)>,
    links: Adjacency<LinkId>,
}

impl Network<'_> {
    pub(crate) fn hub(&self) -> usize {
        self.instance.node_count()
    }

    /// Whether every site needs one route to the sources, by one measure. A best design is then a tree.
    pub(crate) fn asks_for_tree(&self) -> bool {
        self.origins == [self.hub()] && !self.is_protected && self.measures.len() == 1
    }

    /// Whether `node` is a leaf of a tree, with many drops.
    #[cfg(feature = "exact")]
    pub(crate) fn is_customer(&self, node: usize) -> bool {
        self.nodes[node].is_leaf && self.arcs[node].len() > MOST_DROPS && self.asks_for_tree()
    }

    /// The paths that `origin` and `node` need as a pair.
    #[inline]
    pub(crate) fn paths_as_pair(&self, origin: usize, node: usize) -> u32 {
        let partners = &self.partners[origin];
        partners.binary_search_by_key(&node, |it| it.0).map_or(0, |at| partners[at].1)
    }

    /// The paths that they need by their levels, if both are served.
    #[inline]
    pub(crate) fn paths_by_level(&self, origin: usize, node: usize) -> u32 {
        let counts = origin == self.hub() || self.arcs[self.hub()].is_empty() && origin != node;
        if counts { self.nodes[origin].level.min(self.nodes[node].level) } else { 0 }
    }

    /// The limits on the routes between two nodes that need so many `paths`.
    #[inline]
    pub(crate) fn allowance(&self, [a, b]: [usize; 2], paths: u32) -> Allowance {
        let limit = |kind: Limit| {
            self.nodes[a].limits[kind as usize].min(self.nodes[b].limits[kind as usize])
        };
        let after_failure = if paths > 1 { limit(Limit::AfterFailure) } else { f64::INFINITY };
        let intact = [limit(Limit::Length).min(after_failure), limit(Limit::Hops)];
        Allowance { intact, after_failure }
    }

    /// The design of the `edges` and the mandatory links.
    pub(crate) fn design(&self, edges: impl Iterator<Item = usize>) -> Design {
        let mut design = self.instance.mandatory().clone();
        edges.flat_map(|edge| &self.links[edge]).for_each(|&link| design.insert(link));
        design
    }

    /// The design of the edges that are taken. Where its links leave that open, its routing says which
    /// drops are used and who is served.
    pub(crate) fn design_of(&self, is_taken: &[bool], is_served: impl Fn(usize) -> bool) -> Design {
        let design = self.design((0..is_taken.len()).filter(|&edge| is_taken[edge]));
        let is_idle = |&edge: &usize| !is_taken[edge] && self.edges[edge].is_drop != [false; 2];
        let idle = (0..is_taken.len()).filter(is_idle).flat_map(|edge| &self.links[edge]);
        let unserved = self
            .optional_sites()
            .filter(|&site| self.arcs[self.hub()].is_empty() && !is_served(site));
        let routing = Routing {
            sources: Vec::new(),
            idle: idle.copied().filter(|&link| design.contains(link)).collect(),
            unserved: unserved.map(NodeId::new).collect(),
        };
        if routing == Routing::default() { design } else { design.with_routing(routing) }
    }

    /// The edges that `design` has whole, and uses as its leaves are attached.
    pub(crate) fn edges_of(&self, design: &Design) -> Vec<usize> {
        let attached = gsp_core::attached(self.instance, design);
        let is_used = |&link: &LinkId| {
            design.contains(link) && attached.link(link).from != attached.link(link).to
        };
        (0..self.edges.len()).filter(|&edge| self.links[edge].iter().all(is_used)).collect()
    }

    pub(crate) fn optional_sites(&self) -> impl Iterator<Item = usize> {
        self.sites.iter().copied().filter(|&site| self.nodes[site].prize.is_some())
    }

    /// The objective of every design, beyond its edges and the prizes of its optional sites.
    pub(crate) fn constant(&self) -> f64 {
        let paid = self.instance.cost_of(self.instance.mandatory());
        self.instance.objective(paid, &[]).to_f64()
    }

    /// What a unit of the prizes is worth in cost. Under a budget that is a guess.
    pub(crate) fn prize_weight(&self) -> f64 {
        let prizes: f64 = self.optional_sites().filter_map(|site| self.nodes[site].prize).sum();
        self.budget()
            .map(|budget| 2.0 * budget / prizes)
            .filter(|weight| weight.is_normal())
            .unwrap_or(1.0)
    }

    /// What a design may spend on edges.
    pub(crate) fn budget(&self) -> Option<f64> {
        let paid = self.instance.cost_of(self.instance.mandatory());
        Some(self.instance.budget()?.to_f64() * (1.0 + 1e-12) - paid.to_f64())
    }
}
