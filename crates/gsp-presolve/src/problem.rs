//! The form in which solvers see an instance, or what is left of a part of one.

use std::ops::Range;

use gsp_core::Cost;
use gsp_graph::{Adjacency, Arc, Meter, Sides, distances};

use crate::draft::Edges;
use crate::failures::Failures;
use crate::needs::Needs;
use crate::prizes::Prizes;
use crate::spurs::Spurs;
use crate::ticks::Ticks;

/// A multigraph with integer costs, and the paths that its nodes need.
///
/// An *edge* stands for one or more *links* of the instance. An existing link is simply a free one.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The requirements.
    pub needs: Needs,
    /// The optional sites and the budget, if the instance has prizes.
    pub prizes: Option<Prizes>,
    failures: Failures,
    pub(crate) spurs: Spurs,
    edges: Edges,
    adjacency: Adjacency,
}

impl Problem {
    /// `safe_nodes` may be empty.
    pub(crate) fn new(
        mut edges: Edges,
        needs: Needs,
        safe_nodes: Vec<bool>,
        prizes: Option<Prizes>,
        spurs: Spurs,
    ) -> Self {
        let most_paths = needs.most_paths().max(prizes.as_ref().map_or(0, Prizes::most_paths));
        let spurs = if needs.node_disjoint { spurs } else { Spurs::default() };
        let safe_nodes = if needs.node_disjoint { safe_nodes } else { Vec::new() };
        let failures = match (std::mem::take(&mut edges.failures), most_paths) {
            (_, 0 | 1) => Failures::default(),
            (of_edges, _) => Failures::new(of_edges, safe_nodes),
        };
        let ends = edges.ends.iter().map(|ends| ends.map(|end| end as usize));
        let adjacency = Adjacency::of_edges(needs.levels.len(), ends);
        Self { needs, prizes, failures, spurs, edges, adjacency }
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.needs.levels.len()
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.edges.ends.len()
    }

    /// All edges.
    #[inline]
    pub fn edges(&self) -> Range<usize> {
        0..self.edge_count()
    }

    /// The ends of `edge`. Arc `2 * edge` leaves the first, and arc `2 * edge + 1` the second.
    #[inline]
    pub fn ends(&self, edge: usize) -> [usize; 2] {
        self.edges.ends[edge].map(|end| end as usize)
    }

    /// The cost of `edge`.
    #[inline]
    pub fn cost(&self, edge: usize) -> Ticks {
        self.edges.costs[edge]
    }

    /// The cost of all of `edges`.
    pub fn cost_of(&self, edges: &[usize]) -> Ticks {
        edges.iter().map(|&edge| self.cost(edge)).sum()
    }

    /// The largest number that divides every edge's cost and every prize; 1 if all are zero.
    pub fn cost_step(&self) -> Ticks {
        let prizes = self.prizes.iter().flat_map(|it| &it.sites).map(|site| &site.prize);
        let costs =
            self.edges.costs.iter().chain(prizes).map(|&ticks| Cost::from_attos(ticks as u128));
        costs.fold(Cost::ZERO, Cost::gcd).attos().max(1) as Ticks
    }

    /// The arcs out of `node`. Loops have none.
    #[inline]
    pub fn arcs(&self, node: usize) -> &[Arc] {
        &self.adjacency[node]
    }

    /// Each longest path that has inner nodes, all of which pass `is_inner`, as its start and its
    /// arcs. Only nodes with two edges may pass.
    pub(crate) fn chains(&self, is_inner: impl Fn(usize) -> bool) -> Vec<(usize, Vec<Arc>)> {
        let (mut seen, mut chains) = (vec![false; self.node_count()], Vec::new());
        for start in (0..self.node_count()).filter(|&node| !is_inner(node)) {
            for mut arc in self.arcs(start).iter().copied() {
                if !is_inner(arc.head()) || seen[arc.head()] {
                    continue;
                }
                let mut arcs = vec![arc];
                while is_inner(arc.head()) {
                    seen[arc.head()] = true;
                    let both = self.arcs(arc.head());
                    arc = both[usize::from(both[0].edge() == arc.edge())];
                    arcs.push(arc);
                }
                chains.push((start, arcs));
            }
        }
        chains
    }

    /// For each node, the distance from the nearest of `sources`, or `horizon` if that is less.
    pub fn distances(
        &self,
        sources: impl IntoIterator<Item = usize>,
        horizon: Ticks,
        length: impl Fn(Arc) -> Ticks,
        meter: &Meter<'_>,
    ) -> Vec<Ticks> {
        distances(self.node_count(), sources, horizon, |node| {
            meter.charge(30 + 3 * self.arcs(node).len());
            self.arcs(node).iter().map(|&arc| (arc.head(), length(arc)))
        })
    }

    /// The most paths that any pair needs or any site may get.
    pub fn most_paths(&self) -> u32 {
        self.needs.most_paths().max(self.prizes.as_ref().map_or(0, Prizes::most_paths))
    }

    /// Whether a minimal design is one tree, with or without prizes.
    pub fn is_one_tree(&self) -> bool {
        let Some(prizes) = &self.prizes else { return self.needs.is_tree() };
        let holds_root = prizes.root.is_some_and(|root| self.needs.levels[root] > 0);
        prizes.most_paths() == 1
            && (self.needs.groups.is_empty() || self.needs.is_tree() && holds_root)
    }

    /// For each node, whether it is a Steiner node: one at which no path and no leg ever ends.
    pub fn steiner_nodes(&self) -> Vec<bool> {
        let mut is_steiner = vec![true; self.node_count()];
        let optional = self.prizes.iter().flat_map(Prizes::nodes);
        for node in self.needs.terminals().chain(optional).chain(self.spurs.nodes()) {
            is_steiner[node] = false;
        }
        is_steiner
    }
}

/// A pair with `r` paths must stay connected after any `r - 1` failures. A failure is an edge that
/// is not safe, a node between the two that can fail or, for at most one of them, a risk group.
impl Problem {
    /// Whether there are no safe edges, no risk groups, and no exceptions to the disjointness mode.
    /// That is always so if one path is the most that any pair needs.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let Failures { safe_edges, safe_nodes, .. } = &self.failures;
        safe_edges.is_empty()
            && safe_nodes.is_empty()
            && self.risk_group_count() == 0
            && self.spurs.is_empty()
    }

    /// Whether `edge` fails only with a risk group, so that any number of paths may share it.
    #[inline]
    pub fn is_safe(&self, edge: usize) -> bool {
        self.failures.safe_edges.get(edge).is_some_and(|&safe| safe)
    }

    /// Whether at most one path may pass through `node`. Never, unless paths are node-disjoint.
    #[inline]
    pub fn can_fail(&self, node: usize) -> bool {
        self.needs.node_disjoint && !self.failures.safe_nodes.get(node).is_some_and(|&safe| safe)
    }

    /// Whether `edge` carries any number of paths for some pairs: it is safe, and each of its risk
    /// groups may be a spur.
    #[inline]
    pub fn is_reliable(&self, edge: usize) -> bool {
        let may_be_spur = |&group: &u32| !self.sides(group as usize).is_single();
        self.is_safe(edge) && self.risk_groups_of(edge).iter().all(may_be_spur)
    }

    /// Whether `group` can fail for the paths between the two `ends`, rather than being their spur.
    pub fn fails_between(&self, group: usize, ends: [usize; 2]) -> bool {
        self.sides(group).together(ends)
    }

    /// Whether it can for those between `from` and some node that `is_sink`.
    pub fn fails_towards(
        &self,
        group: usize,
        from: usize,
        is_sink: impl Fn(usize) -> bool,
    ) -> bool {
        let sides = self.sides(group);
        let is_due = |node| is_sink(node) && sides.together([from, node]);
        sides.is_single() || sides.together([from; 2]) && (0..self.node_count()).any(is_due)
    }

    pub(crate) fn sides(&self, group: usize) -> &Sides {
        &self.failures.sides[group]
    }

    /// Whether no risk group fails for two nodes that it is a spur to reach from `root`.
    pub fn groups_fail_only_with(&self, root: usize) -> bool {
        self.failures.sides.iter().all(|sides| sides.are_all_with(root))
    }

    /// Whether some risk group is a spur for some pairs.
    pub(crate) fn has_sides(&self) -> bool {
        self.failures.sides.iter().any(|sides| !sides.is_single())
    }

    /// The number of risk groups.
    #[inline]
    pub fn risk_group_count(&self) -> usize {
        self.failures.edges_of_group.row_count()
    }

    /// The edges that fail together as `group`, in order.
    #[inline]
    pub fn risk_group(&self, group: usize) -> &[u32] {
        &self.failures.edges_of_group[group]
    }

    /// The risk groups that hold `edge`, in order.
    #[inline]
    pub fn risk_groups_of(&self, edge: usize) -> &[u32] {
        if self.risk_group_count() == 0 { &[] } else { &self.failures.groups_of_edge[edge] }
    }

    /// Whether the way between some two nodes may have several [`legs`](Self::legs).
    pub fn has_legs(&self) -> bool {
        !self.spurs.is_empty()
    }

    /// The pairs of nodes that must each have `r` paths for the two `ends` to have them, where one
    /// of the ends is a [site](crate::Site). The needs are already written leg by leg.
    ///
    /// That is just `ends`, unless nodes can fail and spurs are allowed: the way then breaks at
    /// each cut node that is a spur. The legs of one pair share no edge.
    pub fn legs(&self, ends: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        self.spurs.legs(ends)
    }
}
