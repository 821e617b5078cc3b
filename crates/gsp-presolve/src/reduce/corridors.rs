//! The edges of corridors: cuts of two edges that two paths must cross.
//!
//! Along a ladder or a dual carriageway there are thousands, one behind the other, of which a
//! relaxation would find only a few in each round.

use gsp_graph::Arc;

use super::changes::Changes;
use crate::problem::Problem;

/// A node of a depth-first search tree.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// From 1. None has been reached at 0.
    depth: usize,
    /// Its parent, and the edge from there.
    entry: Option<(usize, usize)>,
    /// The back edges that leave its subtree: their number, and the exclusive or of their own.
    exits: isize,
    sole_exit: usize,
    /// The greatest depth at which one of those ends.
    deepest_exit: usize,
    /// The nodes of its subtree that need two paths to the root.
    protected: usize,
}

/// Pays for the edges of corridors, which every design has.
pub(crate) fn corridors(problem: &Problem) -> Changes {
    let applies = problem.is_plain() && problem.prizes.is_none();
    let root =
        problem.needs.ranked().first().filter(|&&it| applies && problem.needs.levels[it] > 1);
    let mut paid = root.map_or(Vec::new(), |&root| corridor_edges(problem, root));
    paid.retain(|&edge| problem.cost(edge) > 0);
    paid.sort_unstable();
    paid.dedup();
    Changes { paid, ..Changes::default() }
}

/// The edges of each cut of two that has `root` on one side and a node of level 2 on the other.
fn corridor_edges(problem: &Problem, root: usize) -> Vec<usize> {
    let (mut visits, order, back_edges) = search(problem, root);
    note_deepest_exits(&mut visits, back_edges);
    // Any two tree edges of a *class* are a cut: the same back edges pass over them. For each number
    // of those, this has the ancestors with so many.
    let mut ancestors = vec![Vec::<usize>::new(); problem.edge_count() + 1];
    let mut path = Vec::<usize>::new();
    let (mut classes, mut is_crossed) = (vec![root; visits.len()], vec![false; visits.len()]);
    for &node in &order[1..] {
        let Visit { depth, exits, deepest_exit, protected, .. } = visits[node];
        for left in path.drain(depth - 2..) {
            ancestors[visits[left].exits as usize].pop();
        }
        let twin = ancestors[exits as usize].last().filter(|&&it| deepest_exit < visits[it].depth);
        classes[node] = twin.map_or(node, |&twin| classes[twin]);
        // A sole back edge is of the class too. Several join all below the class to the root's side.
        is_crossed[classes[node]] |= match exits {
            1 => protected > 0,
            _ => twin.is_some_and(|&twin| visits[twin].protected > protected),
        };
        path.push(node);
        ancestors[exits as usize].push(node);
    }
    let crossed = order.iter().filter(|&&node| is_crossed[classes[node]]).map(|&node| visits[node]);
    let edges =
        |it: Visit| [it.entry.map(|entry| entry.1), (it.exits == 1).then_some(it.sole_exit)];
    crossed.flat_map(edges).flatten().collect()
}

/// The tree, its nodes in preorder, and the back edges from their lower to their upper ends.
fn search(problem: &Problem, root: usize) -> (Vec<Visit>, Vec<usize>, Vec<[usize; 2]>) {
    let mut visits = vec![Visit::default(); problem.node_count()];
    visits[root].depth = 1;
    let (mut order, mut back_edges) = (vec![root], Vec::new());
    let mut stack = vec![(root, problem.arcs(root).iter())];
    while let Some((node, arcs)) = stack.last_mut() {
        let (node, arc): (usize, Option<&Arc>) = (*node, arcs.next());
        let own = visits[node];
        match arc.map(|arc| (arc.head(), arc.edge())) {
            Some((head, edge)) if visits[head].depth == 0 => {
                let protected = usize::from(problem.needs.levels[head] > 1);
                visits[head] = Visit {
                    depth: own.depth + 1,
                    entry: Some((node, edge)),
                    protected,
                    ..Visit::default()
                };
                order.push(head);
                stack.push((head, problem.arcs(head).iter()));
            }
            Some((head, edge))
                if visits[head].depth < own.depth && own.entry != Some((head, edge)) =>
            {
                for (end, change) in [(node, 1), (head, -1)] {
                    visits[end].exits += change;
                    visits[end].sole_exit ^= edge;
                }
                back_edges.push([node, head]);
            }
            Some(_) => {}
            None => {
                stack.pop();
                if let Some((parent, _)) = own.entry {
                    visits[parent].exits += own.exits;
                    visits[parent].sole_exit ^= own.sole_exit;
                    visits[parent].protected += own.protected;
                }
            }
        }
    }
    (visits, order, back_edges)
}

/// Each back edge marks the unmarked nodes that it passes over, the one that ends deepest first.
fn note_deepest_exits(visits: &mut [Visit], mut back_edges: Vec<[usize; 2]>) {
    back_edges.sort_unstable_by_key(|&[_, upper]| std::cmp::Reverse(visits[upper].depth));
    // For each node, an ancestor up to which all are marked.
    let mut skips: Vec<usize> = (0..visits.len()).collect();
    for [mut node, upper] in back_edges {
        let depth = visits[upper].depth;
        while let Some((parent, _)) = visits[node].entry.filter(|_| visits[node].depth > depth) {
            if skips[node] == node {
                (visits[node].deepest_exit, skips[node]) = (depth, parent);
            }
            skips[node] = skips[skips[node]];
            node = skips[node];
        }
    }
}
