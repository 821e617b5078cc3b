//! Splitting at cut nodes. Every path between two nodes crosses the same blocks through the same
//! cut nodes, so each block can be designed alone, for the requirements as seen from inside it.

use gsp_core::LinkId;
use gsp_graph::{Blocks, Crossings};

use crate::needs::{Needs, Pair};
use crate::problem::Problem;
use crate::subproblem::{Builder, Subproblem};
use crate::ticks::Ticks;

/// One block, in the numbers of the whole problem.
#[derive(Clone, Default)]
struct Block {
    /// All but its top, the cut node from which it hangs.
    nodes: Vec<u32>,
    edges: Vec<u32>,
    /// Where the paths of pairs enter and leave.
    pairs: Vec<Pair>,
}

impl Subproblem {
    /// The blocks of a Steiner tree problem that reductions have opened cut nodes in. The first also
    /// has all that is fixed. None for any other problem, or if there are fewer than two.
    pub fn blocks(&self) -> Option<Vec<Self>> {
        (self.problem.prizes.is_none() && self.problem.needs.is_tree()).then_some(())?;
        let (bridges, mut blocks) = split(self.clone(), None);
        let [first, _, ..] = &mut blocks[..] else { return None };
        first.postsolve.fixed = [&self.postsolve.fixed[..], &bridges.links].concat();
        first.postsolve.fixed_cost = self.postsolve.fixed_cost + bridges.cost;
        Some(blocks)
    }
}

/// The bridges that some path must cross.
#[derive(Default)]
pub(crate) struct Bridges {
    pub(crate) links: Vec<LinkId>,
    cost: Ticks,
}

/// The bridges and the other blocks that some path must cross. The needs must be possible to meet.
/// What is fixed is left out.
///
/// So a bridge or cut node on a pair's way never counts against it: either it cannot fail, or it is
/// a spur. `anchor` is [`sources::anchor`](crate::sources::anchor).
pub(crate) fn split(whole: Subproblem, anchor: Option<usize>) -> (Bridges, Vec<Subproblem>) {
    let (problem, needs) = (&whole.problem, &whole.problem.needs);
    // The first root has the top level, so that level lies beyond the top of every block.
    let neighbors = |node| problem.arcs(node).iter().map(|arc| arc.head());
    let anchor = anchor.filter(|_| needs.node_disjoint);
    let roots = anchor.into_iter().chain(needs.terminals());
    let tree = Blocks::new(problem.node_count(), roots, neighbors);
    let top_level = needs.ranked().first().map_or(0, |&root| needs.levels[root]);
    let mut blocks = vec![Block::default(); tree.count()];
    // A block's top is its node 0. The others follow breadth first, which puts neighbours near one
    // another in memory.
    let mut numbers = vec![0; problem.node_count()];
    for node in breadth_first(problem) {
        if let Some(home) = tree.home(node) {
            blocks[home].nodes.push(node as u32);
            numbers[node] = blocks[home].nodes.len() as u32;
        }
        for arc in problem.arcs(node).iter().filter(|arc| node < arc.head()) {
            let block =
                tree.of_edge([node, arc.head()]).expect("both searches reach the same nodes");
            blocks[block].edges.push(arc.edge() as u32);
        }
    }
    // The largest pairs come first, so a crossing that is left out has its paths already.
    let mut crossings = Crossings::new(&tree);
    for &Pair { ends, paths } in &needs.pairs {
        for (block, ends) in crossings.between(ends) {
            blocks[block].pairs.push(Pair { ends, paths });
        }
    }

    let has_sides = problem.has_sides();
    // For each node, the highest level at or below it. Blocks come before those that they hang from.
    let mut below = needs.levels.clone();
    let (mut bridges, mut parts) = (Bridges::default(), Vec::new());
    for (index, Block { nodes, edges, mut pairs }) in blocks.into_iter().enumerate() {
        let top = tree.top(index);
        let levels = nodes.iter().map(|&node| below[node as usize]);
        let levels: Vec<u32> = [top_level].into_iter().chain(levels).collect();
        let highest = levels[1..].iter().copied().fold(0, u32::max);
        below[top] = below[top].max(highest);
        if highest == 0 && pairs.is_empty() {
            continue;
        }
        if let [bridge] = edges[..] {
            bridges.links.extend(whole.postsolve.links(bridge as usize));
            bridges.cost += problem.cost(bridge as usize);
            continue;
        }
        let number = |node: usize| if node == top { 0 } else { numbers[node] as usize };
        pairs.iter_mut().for_each(|pair| pair.ends = pair.ends.map(number));
        let mut part = Builder::default();
        for edge in edges.into_iter().map(|edge| edge as usize) {
            part.push(problem.ends(edge).map(number), &whole, &[edge]);
        }
        part.keep_sides(problem, |it| {
            (it == top || tree.home(it) == Some(index)).then(|| number(it))
        });
        let is_safe = |node: usize| !problem.can_fail(node) || node == top && anchor.is_some();
        let members = [top].into_iter().chain(nodes.iter().map(|&node| node as usize));
        let safe_nodes: Vec<bool> = members.map(is_safe).collect();
        let pairs_stay_apart = has_sides && !pairs.is_empty();
        let needs = Needs::new(levels, pairs, safe_nodes.contains(&false) || pairs_stay_apart);
        parts.push((part, needs, safe_nodes));
    }
    // Freed before the parts get their adjacency arrays, to lower the peak of memory.
    drop(whole);
    (bridges, parts.into_iter().map(|(part, needs, safe)| part.finish(needs, safe)).collect())
}

/// The nodes that a terminal can reach.
fn breadth_first(problem: &Problem) -> Vec<usize> {
    let mut seen = vec![false; problem.node_count()];
    let mut is_new = |&node: &usize| !std::mem::replace(&mut seen[node], true);
    let mut order = Vec::new();
    for root in problem.needs.terminals() {
        let mut scanned = order.len();
        order.extend(Some(root).filter(&mut is_new));
        while let Some(&node) = order.get(scanned) {
            order.extend(problem.arcs(node).iter().map(|arc| arc.head()).filter(&mut is_new));
            scanned += 1;
        }
    }
    order
}
