//! A problem together with its map back, and the one way to derive another from it.

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Design, Instance, LinkId};
use gsp_graph::Meter;

use crate::draft::Edges;
use crate::failures::EdgeFailures;
use crate::needs::Needs;
use crate::postsolve::Postsolve;
use crate::problem::Problem;
use crate::reduce::{self, Changes, TESTS};
use crate::spurs::Spurs;
use crate::ticks::{Scale, Ticks};

/// The reduction tests are repeated while a round removes more than one edge in this many. Each round
/// takes time for the whole graph, however little it finds.
const EDGES_PER_REMOVAL: usize = 30;

/// A problem, and the map back from its designs to links of the instance.
#[derive(Clone, Debug)]
pub struct Subproblem {
    /// What is left to solve.
    pub problem: Problem,
    /// The map back.
    pub postsolve: Postsolve,
}

impl Subproblem {
    /// The instance with only the links of `among`, as [`Problem::of`] makes it.
    pub fn of(instance: &Instance, among: &Design, scale: Scale) -> Self {
        let links: Vec<LinkId> = among.links().collect();
        let problem = Problem::of(instance, &links, scale);
        Self { postsolve: Postsolve::new(problem.edge_count(), &links), problem }
    }

    /// The same, or else all links if the blocks of `among` do not tell what is a spur.
    pub(crate) fn with_spurs(instance: &Instance, among: &Design, scale: Scale) -> Self {
        let blocks_tell = instance.prizes().is_empty() && instance.risk_groups().is_empty();
        if blocks_tell || !instance.allows_spurs() || instance.requirements().max_need() < 2 {
            return Self::of(instance, among, scale);
        }
        let links: Vec<LinkId> = instance.links().map(|(id, _)| id).collect();
        let problem = Problem::with_spurs(instance, &links, scale);
        Self { postsolve: Postsolve::new(problem.edge_count(), &links), problem }
    }

    /// Deletes loops and the links that are not `among` these, and then the dead ends.
    pub(crate) fn restrict(&mut self, among: &Design, meter: &Meter<'_>) {
        let is_useless = |&edge: &usize| {
            let [a, b] = self.problem.ends(edge);
            a == b || self.postsolve.links(edge).iter().any(|&link| !among.contains(link))
        };
        self.delete(self.problem.edges().filter(is_useless).collect(), meter);
        if !self.problem.is_plain() || self.problem.prizes.is_some() {
            self.apply(reduce::leaves(&self.problem), meter);
        }
    }

    /// Runs all reduction tests for as long as they make headway. Some cheapest design survives.
    pub fn reduce(&mut self, meter: &Meter<'_>) {
        loop {
            let before = self.problem.edge_count();
            for test in TESTS {
                if !meter.must_abort() {
                    self.apply(test(&self.problem, meter), meter);
                }
            }
            if before - self.problem.edge_count() <= before / EDGES_PER_REMOVAL {
                return;
            }
        }
    }

    /// Deletes edges that the caller has ruled out. Nodes and edges are numbered afresh.
    pub fn delete(&mut self, edges: Vec<usize>, meter: &Meter<'_>) {
        self.apply(Changes::deleting(edges), meter);
    }

    /// The Steiner tree problem that a solver has reduced this one to. Each of its `edges` comes
    /// with its ends and the edges of this problem that it stands for, and each of its designs gets
    /// the `fixed` edges of this problem for the price beside them.
    #[must_use]
    pub fn with_tree_problem(
        &self,
        is_terminal: impl Iterator<Item = bool>,
        edges: impl Iterator<Item = ([usize; 2], Vec<usize>)>,
        (fixed, fixed_cost): (Vec<usize>, Ticks),
    ) -> Self {
        let mut new = Builder::default();
        edges.for_each(|(ends, edges)| new.push(ends, self, &edges));
        new.postsolve.fixed = self.postsolve.expand(fixed).collect();
        new.postsolve.fixed_cost = self.postsolve.fixed_cost + fixed_cost;
        new.finish(Needs::new(is_terminal.map(u32::from).collect(), Vec::new(), false), Vec::new())
    }

    /// Whether the edges and the fixed links cost what the instance's links behind them do.
    pub(crate) fn is_priced_as(&self, instance: &Instance, scale: Scale) -> bool {
        let price = |links: &[LinkId]| -> Ticks {
            links.iter().map(|&link| scale.ticks(instance.link(link).cost())).sum()
        };
        self.postsolve.fixed_cost == price(&self.postsolve.fixed)
            && self
                .problem
                .edges()
                .all(|it| self.problem.cost(it) == price(self.postsolve.links(it)))
    }

    pub(crate) fn apply(&mut self, changes: Changes, meter: &Meter<'_>) {
        let Changes { deleted, fixed, paid, replacements } = changes;
        if deleted.is_empty() && fixed.is_empty() && paid.is_empty() && replacements.is_empty() {
            return;
        }
        let old = &self.problem;
        meter.charge(40 * (old.edge_count() + old.node_count()));
        let mut new = Builder::default();
        new.postsolve.fixed = std::mem::take(&mut self.postsolve.fixed);
        new.postsolve.fixed_cost = self.postsolve.fixed_cost;
        let mut merged = UnionFind::new(old.node_count());
        for edge in fixed {
            let [a, b] = old.ends(edge);
            if merged.union(a, b) {
                new.postsolve.fixed.extend(self.postsolve.links(edge));
                new.postsolve.fixed_cost += old.cost(edge);
            }
        }
        new.postsolve.fixed.extend(paid.iter().flat_map(|&edge| self.postsolve.links(edge)));
        new.postsolve.fixed_cost += old.cost_of(&paid);
        let classes = merged.into_labeling();

        let mut is_kept = vec![true; old.edge_count()];
        let replaced = replacements.iter().flat_map(|replacement| &replacement.edges);
        deleted.iter().chain(&paid).chain(replaced).for_each(|&edge| is_kept[edge] = false);
        let mut push = |ends: [usize; 2], edges: &[usize]| {
            if classes[ends[0]] != classes[ends[1]] {
                new.push(ends.map(|end| classes[end]), self, edges);
            }
        };
        old.edges().filter(|&edge| is_kept[edge]).for_each(|edge| push(old.ends(edge), &[edge]));
        paid.iter().for_each(|&edge| push(old.ends(edge), &[]));
        replacements.iter().for_each(|replacement| push(replacement.ends, &replacement.edges));

        let is_steiner = old.steiner_nodes();
        let terminals = (0..old.node_count()).filter(|&it| !is_steiner[it]).map(|it| classes[it]);
        let (count, numbers) = new.drop_unused_nodes(old.node_count(), terminals);
        // Only a plain problem without prizes has edges fixed, so no other has nodes merged.
        let kept = (0..old.node_count()).filter(|&node| numbers[node] < numbers[node + 1]);
        let kept: Vec<usize> = if old.is_plain() { Vec::new() } else { kept.collect() };
        let safe_nodes = kept.iter().map(|&node| !old.can_fail(node)).collect();
        let image = |node: usize| numbers[classes[node]] as usize;
        let mut needs = old.needs.mapped(count, image);
        needs.node_disjoint |= old.needs.node_disjoint && old.prizes.is_some();
        let prizes = old.prizes.as_ref().map(|prizes| prizes.mapped(image));
        let spurs = old.spurs.mapped(&kept, image);
        new.keep_sides(old, |node| (numbers[node] < numbers[node + 1]).then(|| image(node)));
        let problem = Problem::new(new.edges, needs, safe_nodes, prizes, spurs);
        *self = Self { problem, postsolve: new.postsolve };
    }
}

/// A subproblem under construction, whose edges stand for those of an earlier one.
#[derive(Default)]
pub(crate) struct Builder {
    edges: Edges,
    postsolve: Postsolve,
}

impl Builder {
    /// Adds one edge for the path `edges` of `earlier`. It fails when any part of the path does.
    pub(crate) fn push(&mut self, ends: [usize; 2], earlier: &Subproblem, edges: &[usize]) {
        let (old, failures) = (&earlier.problem, &mut self.edges.failures);
        self.edges.ends.push(ends.map(|end| end as u32));
        self.edges.costs.push(old.cost_of(edges));
        self.postsolve.push(&earlier.postsolve, edges);
        if old.is_plain() {
            return;
        }
        let groups = edges.iter().flat_map(|&edge| old.risk_groups_of(edge));
        failures.memberships.extend(groups.map(|&group| (group, failures.safe.len() as u32)));
        let joint_can_fail = |both: &[usize]| {
            let [first, second] = [both[0], both[1]].map(|edge| old.ends(edge));
            first.iter().any(|&node| second.contains(&node) && old.can_fail(node))
        };
        let is_safe = edges.iter().all(|&edge| old.is_safe(edge));
        failures.safe.push(is_safe && !edges.windows(2).any(joint_can_fail));
    }

    /// Gives the groups of the edges so far the sides that they had in `earlier`, whose nodes `image`
    /// renames or leaves out.
    pub(crate) fn keep_sides(&mut self, earlier: &Problem, image: impl Fn(usize) -> Option<usize>) {
        let EdgeFailures { memberships, sides, .. } = &mut self.edges.failures;
        for &(group, _) in memberships.iter() {
            sides.entry(group).or_insert_with(|| earlier.sides(group as usize).mapped(&image));
        }
    }

    pub(crate) fn finish(self, needs: Needs, safe_nodes: Vec<bool>) -> Subproblem {
        Subproblem {
            problem: Problem::new(self.edges, needs, safe_nodes, None, Spurs::default()),
            postsolve: self.postsolve,
        }
    }

    /// Keeps the terminals and the ends of edges, in order. Returns their count and new numbers.
    fn drop_unused_nodes(
        &mut self,
        node_count: usize,
        terminals: impl Iterator<Item = usize>,
    ) -> (usize, Vec<u32>) {
        let ends = self.edges.ends.as_flattened_mut();
        let mut numbers = vec![0; node_count + 1];
        ends.iter()
            .map(|&end| end as usize)
            .chain(terminals)
            .for_each(|node| numbers[node + 1] = 1);
        (0..node_count).for_each(|node| numbers[node + 1] += numbers[node]);
        ends.iter_mut().for_each(|end| *end = numbers[*end as usize]);
        (numbers[node_count] as usize, numbers)
    }
}
