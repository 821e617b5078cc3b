//! The referee. It rests on plain max-flow and shares nothing with the searches' own checks.

use std::cmp::Reverse;
use std::fmt;

use petgraph::unionfind::UnionFind;

use crate::{Bottleneck, Demand, Design, Disjoint, Instance, LinkId, MaxFlow, NodeId};

/// A pair of nodes with fewer disjoint paths than it needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The pair, and the paths that it needs.
    pub demand: Demand,
    /// What separates the pair. Its size is the number of paths that the pair has.
    pub bottleneck: Bottleneck,
}

/// Why a design is not valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Pairs that fall short. A node that fails its level is listed once, with one partner.
    pub shortfalls: Vec<Shortfall>,
    /// Whether the verifier stopped listing shortfalls, of which there may be more.
    pub truncated: bool,
    /// Existing links that the design leaves out.
    pub missing_existing: Vec<LinkId>,
}

impl std::error::Error for Violation {}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shortfalls.first() {
            Some(Shortfall { demand, bottleneck }) => write!(
                f,
                "the nodes with indices {} and {} need {} disjoint paths and have {}",
                demand.from.index(),
                demand.to.index(),
                demand.paths,
                bottleneck.size()
            ),
            None => write!(f, "{} existing links are left out", self.missing_existing.len()),
        }
    }
}

/// Checks that `design` holds the existing links and meets every requirement.
///
/// # Panics
///
/// If `design` was made for another number of links.
pub fn verify(instance: &Instance, design: &Design) -> Result<(), Violation> {
    assert_eq!(design.bit_len(), instance.link_count(), "a design of another instance");
    let mut audit = Audit::new(instance, design);
    audit.check_levels();
    audit.check_pairs();
    let missing_existing: Vec<LinkId> =
        instance.existing().links().filter(|&link| !design.contains(link)).collect();
    if audit.shortfalls.is_empty() && missing_existing.is_empty() {
        return Ok(());
    }
    Err(Violation { truncated: audit.is_full(), shortfalls: audit.shortfalls, missing_existing })
}

/// Explaining a shortfall may search the whole design, so the list ends after about this many links.
const EXPLANATION_EFFORT: usize = 20_000_000;

struct Audit<'a> {
    instance: &'a Instance,
    design: &'a Design,
    flow: MaxFlow,
    shortfalls: Vec<Shortfall>,
    most_shortfalls: usize,
}

impl<'a> Audit<'a> {
    fn new(instance: &'a Instance, design: &'a Design) -> Self {
        let most_shortfalls = (EXPLANATION_EFFORT / (design.count() + 1)).clamp(5, 10_000);
        let flow = MaxFlow::new(instance, design);
        Self { instance, design, flow, shortfalls: Vec::new(), most_shortfalls }
    }

    /// Admits the nodes one by one, highest level first, to a core whose pairs are all satisfied.
    ///
    /// A node with `level` paths into the core has as many to each member: a smaller cut misses one
    /// of the paths, and cannot split the core. This keeps each search local. Node-disjoint paths
    /// must end at distinct members, so while the core is too small for that, pairs are checked.
    fn check_levels(&mut self) {
        let node_disjoint = self.instance.disjoint() == Disjoint::Node;
        let mut core: Vec<NodeId> = Vec::new();
        let mut in_core = vec![false; self.instance.node_count()];
        for node in self.admission_order() {
            if self.is_full() {
                return;
            }
            let paths = self.instance.requirements().level(node);
            let with = |&to: &NodeId| Demand { from: node, to, paths };
            let admitted = if core.is_empty() || (node_disjoint && core.len() < paths as usize) {
                core.iter().all(|member| self.check(with(member)))
            } else if self.flow.count_to_set(node, paths, |other| in_core[other.index()]) == paths {
                true
            } else {
                // Some member lies beyond the cut; those that the search missed are the likeliest.
                let beyond = core.iter().find(|&&member| !self.flow.has_reached(member));
                beyond.into_iter().chain(&core).all(|member| self.check(with(member)))
            };
            if admitted {
                core.push(node);
                in_core[node.index()] = true;
            }
        }
    }

    /// By level. Within one, scattered, so that the core soon has a member near every node.
    /// The best-linked node of the top level leads, so that blame falls on the outliers.
    fn admission_order(&self) -> Vec<NodeId> {
        let level = |node: NodeId| self.instance.requirements().level(node);
        let degree = |node: NodeId| {
            self.instance.incident(node).iter().filter(|at| self.design.contains(at.link)).count()
        };
        let mut order: Vec<NodeId> = self.instance.nodes().filter(|&v| level(v) > 0).collect();
        order.sort_by_key(|&v| (Reverse(level(v)), (v.index() as u32).wrapping_mul(0x9E37_79B9)));
        let leader = (0..order.len()).min_by_key(|&i| Reverse((level(order[i]), degree(order[i]))));
        if let Some(leader) = leader {
            order.swap(0, leader);
        }
        order
    }

    /// Largest first, so that nodes joined by earlier pairs are joined well enough for later ones.
    /// That shortcut needs transitivity, which node-disjoint paths have only for a single path.
    fn check_pairs(&mut self) {
        let mut pairs = self.instance.requirements().pairs().to_vec();
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let mut joined = UnionFind::<usize>::new(self.instance.node_count());
        let (single, multiple): (Vec<Demand>, Vec<Demand>) =
            pairs.iter().partition(|pair| pair.paths == 1);
        let transitive = self.instance.disjoint() == Disjoint::Edge;
        for pair in multiple {
            let (from, to) = (pair.from.index(), pair.to.index());
            if !(self.is_full() || transitive && joined.equiv(from, to)) && self.check(pair) {
                joined.union(from, to);
            }
        }
        if !single.is_empty() {
            for link in self.design.links().map(|link| self.instance.link(link)) {
                joined.union(link.from.index(), link.to.index());
            }
        }
        for pair in single {
            if !self.is_full() && !joined.equiv(pair.from.index(), pair.to.index()) {
                self.check(pair);
            }
        }
    }

    /// Whether `demand` is met. If it is not, it is listed.
    fn check(&mut self, demand: Demand) -> bool {
        let Some(bottleneck) = self.flow.bottleneck(demand.from, demand.to, demand.paths) else {
            return true;
        };
        self.shortfalls.push(Shortfall { demand, bottleneck });
        false
    }

    fn is_full(&self) -> bool {
        self.shortfalls.len() >= self.most_shortfalls
    }
}
