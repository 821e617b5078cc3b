//! Cutting a tree down to a budget.

use std::collections::VecDeque;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Design, Instance};
use gsp_graph::{Queue, TreeNode};
use gsp_presolve::{Problem, Scale, Subproblem, Ticks};

/// A subtree of `tree` that keeps to the budget of `instance` and wins much of its prizes, with the
/// existing links. `tree` must join the terminals, and may cost anything.
///
/// None unless the instance asks for one tree under a budget, which pays for the terminals' part.
pub fn trim_to_budget(instance: &Instance, tree: &Design) -> Option<Design> {
    let Subproblem { problem, postsolve } = Subproblem::of(instance, tree, Scale::of(instance));
    let mut left = problem.prizes.as_ref()?.budget.filter(|_| problem.is_one_tree())?;
    let (nodes, edges) = hang(&problem)?;
    let mut is_kept = vec![false; nodes.len()];
    is_kept[0] = true;
    for at in best_first(&nodes).skip(1) {
        let TreeNode { parent, cost, prize } = nodes[at];
        is_kept[at] = is_kept[parent] && cost <= left;
        left -= if is_kept[at] { cost } else { prize.map(|_| 0)? };
    }
    // The budget may have ended on the way to a site.
    let (mut design, mut leads_on) = (instance.existing().clone(), vec![false; nodes.len()]);
    for (at, node) in nodes.iter().enumerate().skip(1).rev() {
        if is_kept[at] && (leads_on[at] || node.prize != Some(0)) {
            leads_on[node.parent] = true;
            postsolve.expand([edges[at]]).for_each(|link| design.insert(link));
        }
    }
    Some(design)
}

/// A spanning tree from the root or else the richest site, and the edge above each of its nodes.
fn hang(problem: &Problem) -> Option<(Vec<TreeNode<Ticks>>, Vec<usize>)> {
    let offer = problem.prizes.as_ref()?;
    let mut prizes = vec![Some(0); problem.node_count()];
    offer.sites.iter().for_each(|site| prizes[site.node] = Some(site.prize));
    problem.needs.terminals().for_each(|terminal| prizes[terminal] = None);
    let richest = offer.sites.iter().max_by_key(|it| (!problem.arcs(it.node).is_empty(), it.prize));
    let root = offer.root.or(richest.map(|site| site.node))?;
    let (mut nodes, mut edges, mut is_in) = (Vec::new(), Vec::new(), vec![false; prizes.len()]);
    let mut open = VecDeque::from([(root, 0, 0, 0)]);
    while let Some((node, parent, edge, cost)) = open.pop_front() {
        if std::mem::replace(&mut is_in[node], true) {
            continue;
        }
        for arc in problem.arcs(node) {
            // Existing links may close cycles, and then stand in for new ones.
            match problem.cost(arc.edge()) {
                0 => open.push_front((arc.head(), nodes.len(), arc.edge(), 0)),
                cost => open.push_back((arc.head(), nodes.len(), arc.edge(), cost)),
            }
        }
        nodes.push(TreeNode { parent, cost, prize: prizes[node] });
        edges.push(edge);
    }
    Some((nodes, edges))
}

/// The places of `nodes`, parents before their children, so that prizes come as soon as they can
/// for their cost: Horn, "Single-machine job sequencing with treelike precedence ordering and linear
/// delay penalties" (1972). The run of nodes with the least cost for its prizes joins its parent's.
fn best_first(nodes: &[TreeNode<Ticks>]) -> impl Iterator<Item = usize> + use<> {
    let sums =
        |it: &TreeNode<Ticks>| (it.cost as f64, it.prize.map_or(f64::INFINITY, |it| it as f64));
    let ratio = |(cost, prize): (f64, f64)| if prize > 0.0 { cost / prize } else { f64::INFINITY };
    // A run's first and last node, by its set; and its sums, by its first node.
    let mut runs = Vec::from_iter((0..nodes.len()).map(|at| [at; 2]));
    let (mut sets, mut sums) =
        (UnionFind::new(nodes.len()), Vec::from_iter(nodes.iter().map(sums)));
    let (mut next, mut queue) = (vec![None; nodes.len()], Queue::<f64>::default());
    (1..nodes.len()).for_each(|at| queue.push(ratio(sums[at]), at));
    while let Some((_, first)) = queue.pop() {
        let parent = nodes[first].parent;
        let [[_, last], [top, end]] = [first, parent].map(|at| runs[sets.find_mut(at)]);
        // A run's ratio only falls, so an entry that is out of date comes after its run has joined.
        if sets.union(first, parent) {
            (next[end], runs[sets.find_mut(first)]) = (Some(first), [top, last]);
            sums[top] = (sums[top].0 + sums[first].0, sums[top].1 + sums[first].1);
            queue.push(ratio(sums[top]), top);
        }
    }
    std::iter::successors(Some(0), move |&at| next[at])
}
