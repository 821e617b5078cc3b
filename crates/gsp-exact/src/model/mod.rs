//! The integer programme.
//!
//! In a minimal design an edge either lies on a cycle, which makes it a *ring* edge, or is a
//! *bridge*, which is directed away from the root of its component. There is a column for each of
//! these roles. The *core* is the first root and all that is 2-edge-connected to it.
//!
//! A component's root is that of the first group in it, the *host* of the others, and *assignment*
//! columns say which that is. Where there is room, the bridges below each root have a *layer* of
//! columns to themselves, so that two components cannot share the cost of an edge. This follows
//! Schmidt, Zey and Margot, "Stronger MIP formulations for the Steiner forest problem", with ring
//! columns added, and with the later roots sharing one layer.
//!
//! With rings and many groups there are no hosts. The groups that need rings then come before the
//! *tree groups*, which do not, and each of those has one column that says that it comes first in its
//! component. It then has to do without rings, which is dear.
//!
//! A *reliable* edge is safe and in no risk group but spurs. As a bridge it carries any number of
//! paths, so rings can lie beyond it.
//!
//! Every row must hold for every minimal design written in this way.

mod constraint;
mod cut;
mod incumbent;
mod point;
mod prizes;
mod sites;

use std::ops::Range;
use std::sync::Arc;

use gsp_presolve::{Problem, Ticks};

pub(crate) use self::constraint::{Constraint, Fix, Partition};
pub(crate) use self::cut::Crossing;
pub(crate) use self::incumbent::Incumbent;
pub(crate) use self::point::LpPoint;
pub(crate) use self::prizes::{budget, hub, sites};
use crate::numbers::round_up;
use crate::tuning::Tuning;

/// The columns of a problem that needs at least one path, or has prizes.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) problem: Problem,
    pub(crate) tuning: Arc<Tuning>,
    /// One node of each group, or just the [hub].
    pub(crate) roots: Vec<usize>,
    pub(crate) costs: Vec<Ticks>,
    /// For each node, the most paths that end there in any design; 0 for a Steiner node.
    pub(crate) most: Vec<u32>,
    /// Every objective is a multiple of this.
    pub(crate) step: Ticks,
    pub(crate) has_rings: bool,
    /// The layers of bridge columns; none if no pair needs just one path.
    pub(crate) layers: usize,
    /// Whether edges have no roles, so that the ring column only says that an edge is bought.
    pub(crate) is_undirected: bool,
    /// Whether assignment columns name each group's host, or only say that a group is its own.
    pub(crate) has_hosts: bool,
    pub(crate) has_safe_edges: bool,
    /// Whether there are safe edges and all protected paths can be taken to start at the root, so
    /// that a reliable bridge serves them in one direction only.
    pub(crate) is_anchored: bool,
    /// With prizes: whether every minimal design is connected, around the hub or the leader.
    pub(crate) is_centred: bool,
    pub(crate) has_leaders: bool,
    /// Whether the core holds every cycle of a minimal design, but for those beyond reliable bridges.
    pub(crate) has_one_core: bool,
    /// The columns of one edge.
    width: usize,
}

impl Model {
    /// `root` must have the top level.
    pub(crate) fn new(problem: Problem, root: usize, tuning: Arc<Tuning>) -> Self {
        let groups = problem.needs.groups.len();
        if problem.needs.most_paths() > 1 && groups > tuning.most_hosts {
            return Self::with_layers(problem, Some(root), 1, false, tuning);
        }
        // Layers would each count a ring in full, and so be weaker than one.
        let layers_pay = problem.needs.most_paths() == 1
            && groups * problem.node_count() <= tuning.most_layered_nodes;
        let room = if layers_pay {
            tuning.most_layered_columns / (2 * problem.edge_count() + 1)
        } else {
            1
        };
        let layers = if groups > tuning.most_directed_groups { 0 } else { room.max(1) };
        Self::with_layers(problem, Some(root), layers, true, tuning)
    }

    /// Only a problem without prizes can do without hosts.
    pub(crate) fn with_layers(
        problem: Problem,
        root: Option<usize>,
        most_layers: usize,
        has_hosts: bool,
        tuning: Arc<Tuning>,
    ) -> Self {
        let (needs, prizes) = (&problem.needs, problem.prizes.as_ref());
        let later = needs.groups.iter().skip(usize::from(root.is_some()));
        let roots: Vec<usize> = root.into_iter().chain(later.map(|group| group[0])).collect();
        let has_safe_edges = problem.edges().any(|edge| problem.is_safe(edge));
        let has_bridges = has_singles(&problem) || has_safe_edges;
        let layers = if has_bridges { most_layers.min(roots.len().max(1)) } else { 0 };
        let is_undirected = has_bridges && layers == 0;
        let has_rings = is_undirected || problem.most_paths() > 1;
        let width = usize::from(has_rings) + 2 * layers;

        let (is_centred, has_leaders) =
            (prizes::is_centred(&problem), prizes::has_leaders(&problem));
        let has_one_core = needs.pairs.iter().all(|pair| pair.paths == 1)
            && prizes.is_none_or(|_| is_centred && hub(&problem).is_none_or(|hub| hub.1 > 1));
        let is_anchored = has_safe_edges
            && has_one_core
            && root
                .is_some_and(|root| !problem.can_fail(root) && problem.groups_fail_only_with(root))
            && prizes.is_none_or(|prizes| prizes.root.is_some());

        let mut most = needs.most.clone();
        let optional = sites(&problem).iter().map(|site| (site.node, site.level));
        let required = prizes.iter().flat_map(|prizes| prizes.required.iter().copied());
        let hub = hub(&problem).map(|hub| (hub.0, problem.most_paths().min(hub.1)));
        for (node, paths) in optional.chain(required).chain(hub) {
            most[node] = most[node].max(paths);
        }

        let counts = budget(&problem).is_none();
        let costs = problem.edges().map(|edge| if counts { problem.cost(edge) } else { 0 });
        let mut costs: Vec<_> = costs.flat_map(|cost| std::iter::repeat_n(cost, width)).collect();
        let assignments = match (layers, has_hosts) {
            (0, _) => 0,
            (_, true) => roots.len() * (roots.len() + 1) / 2,
            (_, false) => roots.len(),
        };
        let leaders = if has_leaders { sites(&problem).len() } else { 0 };
        costs.resize(costs.len() + assignments + leaders, 0);
        costs.extend(sites(&problem).iter().map(|site| site.prize));
        let step = prizes::common_step(costs.iter().copied());
        Self {
            problem,
            tuning,
            roots,
            costs,
            most,
            step,
            has_rings,
            layers,
            is_undirected,
            has_hosts,
            has_safe_edges,
            is_anchored,
            is_centred,
            has_leaders,
            has_one_core,
            width,
        }
    }

    pub(crate) fn ring(&self, edge: usize) -> Option<usize> {
        self.has_rings.then_some(edge * self.width)
    }

    pub(crate) fn bridge(&self, arc: usize, layer: usize) -> usize {
        arc / 2 * self.width + usize::from(self.has_rings) + 2 * layer + arc % 2
    }

    /// The columns of `arc` in all layers.
    pub(crate) fn bridges(&self, arc: usize) -> impl Iterator<Item = usize> + use<> {
        let first = self.bridge(arc, 0);
        (0..self.layers).map(move |layer| first + 2 * layer)
    }

    /// The groups whose roots have their bridges in `layer`.
    pub(crate) fn hosts(&self, layer: usize) -> Range<usize> {
        layer..if layer + 1 == self.layers { self.roots.len() } else { layer + 1 }
    }

    /// The column that says that `group` is connected to the root of `host`, which is no later.
    pub(crate) fn assignment(&self, group: usize, host: usize) -> usize {
        let first = if self.has_hosts { group * (group + 1) / 2 } else { 0 };
        self.problem.edge_count() * self.width + first + host
    }

    /// Whether no pair of `group` needs more than one path.
    pub(crate) fn is_tree_group(&self, group: usize) -> bool {
        self.most[self.roots[group]] == 1
    }

    pub(crate) fn columns(&self, edge: usize) -> Range<usize> {
        edge * self.width..(edge + 1) * self.width
    }

    /// The edge that `column` belongs to, if any.
    pub(crate) fn edge_of(&self, column: usize) -> Option<usize> {
        column.checked_div(self.width).filter(|&edge| edge < self.problem.edge_count())
    }

    /// The number of ring edges that a bridge is worth.
    pub(crate) fn unit(&self) -> i32 {
        1 + i32::from(self.has_rings && !self.is_undirected)
    }

    /// Whether there are rings, and so many edges for each node that few can matter.
    pub(crate) fn is_dense(&self) -> bool {
        self.has_rings
            && self.problem.edge_count() > self.tuning.dense_edges * self.problem.node_count()
    }

    pub(crate) fn is_root(&self, node: usize) -> bool {
        self.roots.first() == Some(&node)
    }

    #[inline]
    pub(crate) fn is_reliable(&self, edge: usize) -> bool {
        self.problem.is_reliable(edge)
    }

    /// Whether `node` is in the core of every design, so that only reliable bridges lead there.
    pub(crate) fn is_in_core(&self, node: usize) -> bool {
        self.is_root(node) || self.problem.needs.levels[node] > 1
    }

    /// What the roles alone fix.
    pub(crate) fn domain(&self) -> Vec<Fix> {
        let (problem, mut domain) = (&self.problem, vec![Fix::Free; self.costs.len()]);
        let mut forbid = |column: usize| domain[column] = Fix::Zero;
        for (group, members) in problem.needs.groups.iter().enumerate() {
            for arc in members.iter().flat_map(|&node| problem.arcs(node)) {
                let later = [arc.id(), arc.id() ^ 1].map(|id| self.bridges(id).skip(group + 1));
                later.into_iter().flatten().for_each(&mut forbid);
            }
        }
        let has_singles = has_singles(problem);
        for node in (0..problem.node_count()).filter(|&it| !has_singles || self.is_in_core(it)) {
            let arcs = problem.arcs(node).iter();
            let barred = arcs.filter(|arc| self.is_root(node) || !self.is_reliable(arc.edge()));
            barred.flat_map(|arc| self.bridges(arc.id() ^ 1)).for_each(&mut forbid);
        }
        let later = (1..self.roots.len()).filter(|_| self.layers > 0 && !self.has_hosts);
        later.filter(|&it| !self.is_tree_group(it)).for_each(|it| forbid(self.assignment(it, it)));
        let centre = self.roots.first().copied().filter(|_| self.is_centred);
        prizes::unaffordable_edges(problem, centre)
            .into_iter()
            .flat_map(|it| self.columns(it))
            .for_each(forbid);
        if self.layers > 0 && !self.roots.is_empty() {
            domain[self.assignment(0, 0)] = Fix::One;
        }
        domain
    }

    /// The most that a design can cost if it is cheaper than `cutoff`.
    pub(crate) fn ceiling(&self, cutoff: Ticks) -> Ticks {
        round_up(cutoff, self.step) - self.step
    }
}

/// Whether some pair needs just one path.
fn has_singles(problem: &Problem) -> bool {
    let needs = &problem.needs;
    needs.ranked().iter().any(|&node| needs.levels[node] == 1)
        || sites(problem).iter().any(|site| prizes::owed(problem, site) == 1)
        || problem.prizes.iter().flat_map(|it| &it.required).any(|required| required.1 == 1)
        || needs.pairs.iter().any(|pair| pair.paths == 1)
}
