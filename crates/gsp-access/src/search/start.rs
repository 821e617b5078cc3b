//! The forest that a search starts from.

use gsp_core::Run;
use gsp_graph::{Meter, Queue, TreeNode, best_subtree};

use super::attach::Penalties;
use super::forest::Forest;
use super::moves::Mover;
use super::timely;
use crate::network::{NONE, Need, Network, ROOT};

/// The halvings of the range in which the weight of the prizes is sought, on a scale of logarithms.
const BISECTIONS: usize = 12;
/// That range, in powers of two to either side of the weight that would just spend the budget.
const WEIGHT_RANGE: f64 = 16.0;

/// A forest with every site fed, and then without those that do not pay. No one site pays for a
/// trunk, so a search that began with none would never build it.
pub(super) struct Start<'a> {
    /// Pruned until it keeps the capacities and the budget, if pruning can do that.
    pub(super) within: Forest<'a>,
    /// The next larger one, which the search may trim more finely.
    pub(super) beyond: Forest<'a>,
    /// What a unit of the prizes is worth in cost.
    pub(super) prize_weight: f64,
}

/// Goes on from `feeds`. None if some required site cannot be reached.
pub(super) fn start<'a>(
    run: &Run<'_>,
    network: &'a Network,
    feeds: &[u32],
    budget: f64,
    mover: &mut Mover<'_>,
) -> Option<Start<'a>> {
    let mut forest = Forest::new(network, feeds);
    let dearest = network.arcs.iter().map(|arc| network.cost(arc, 1)).fold(1.0, f64::max);
    let strict = Penalties { overload: 10.0 * dearest, prize: 1.0 };
    mover.feed_missing(&mut forest, strict, &Meter::new(|| run.must_abort()));
    let is_afresh = feeds.iter().all(|&arc| arc == NONE);
    let grown = |feeds: Vec<u32>| (Forest::new(network, &feeds), feeds);
    let greedy = grown(spanning(&forest));
    // On a large instance, the search would not be rid of late routes in time.
    let limits = network.limits.as_ref().filter(|_| is_afresh && greedy.0.tally.overloads > 0);
    let timely = limits.map(|limits| grown(timely::spanning(network, limits)));
    let (full, feeds) = timely.filter(|it| it.0.tally.overloads == 0).unwrap_or(greedy);
    let is_loose = |node: usize| network.nodes[node].need == Need::Required && feeds[node] == NONE;
    if (0..feeds.len()).any(is_loose) {
        return None;
    }
    let prizes: f64 = run.instance().prizes().iter().map(|prize| prize.1.to_f64()).sum();
    let even = Some(budget / prizes).filter(|weight| weight.is_normal());
    let at = |power: f64| pruned(&full, &feeds, even.unwrap_or(1.0) * power.exp2());
    let mut powers = [-WEIGHT_RANGE, if even.is_some() { WEIGHT_RANGE } else { 0.0 }];
    let breaks = |forest: &Forest<'_>| forest.tally.cost > budget || forest.tally.overloads > 0;
    let largest = at(powers[1]);
    let prize_weight = |power: f64| even.map_or(1.0, |even| even * power.max(0.0).exp2());
    if prizes == 0.0 || !breaks(&largest) {
        return Some(Start {
            within: largest.clone(),
            beyond: largest,
            prize_weight: prize_weight(powers[1]),
        });
    }
    for _ in (0..BISECTIONS).take_while(|_| !run.must_abort()) {
        let middle = (powers[0] + powers[1]) / 2.0;
        powers[usize::from(breaks(&at(middle)))] = middle;
    }
    Some(Start {
        within: at(powers[0]),
        beyond: at(powers[1]),
        prize_weight: prize_weight(powers[1]),
    })
}

/// What an arc of `forest` costs on average or, if that is more, the cheapest arc into a node.
pub(super) fn mean_cost(forest: &Forest<'_>) -> f64 {
    let (network, nodes) = (forest.network, 0..forest.network.nodes.len());
    let cheapest = nodes.clone().filter_map(|node| network.entering(node).next());
    let cheapest: f64 = cheapest.map(|arc| network.cost(&network.arcs[arc], 1)).sum();
    let used = nodes.clone().filter(|&node| forest.place(node).arc != NONE).count();
    ((forest.tally.cost - network.constant) / used.max(1) as f64).max(cheapest / nodes.len() as f64)
}

/// The arcs of `forest`, and of a cheapest spanning forest of all else.
fn spanning(forest: &Forest<'_>) -> Vec<u32> {
    let (network, nodes) = (forest.network, 0..forest.network.nodes.len());
    let mut feeds = Vec::from_iter(nodes.clone().map(|node| forest.place(node).arc));
    let mut reached = Vec::from_iter(nodes.filter(|&node| node == ROOT || feeds[node] != NONE));
    let mut queue = Queue::<f64>::default();
    loop {
        let leaving =
            reached.drain(..).flat_map(|node| &network.leaving[node]).map(|&arc| arc as usize);
        for arc in leaving.filter(|&arc| feeds[network.arcs[arc].head as usize] == NONE) {
            queue.push(network.cost(&network.arcs[arc], 1), arc);
        }
        let Some((_, arc)) = queue.pop() else { return feeds };
        let head = network.arcs[arc].head as usize;
        if feeds[head] == NONE {
            feeds[head] = arc as u32;
            reached.push(head);
        }
    }
}

/// The best part of `full`, which `feeds` make, if each arc cost what it does there.
fn pruned<'a>(full: &Forest<'a>, feeds: &[u32], prize_weight: f64) -> Forest<'a> {
    let (network, order) = (full.network, full.network.top_down(feeds));
    let mut ranks = vec![0; feeds.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    let tree_node = |&node: &usize| match network.arcs.get(feeds[node] as usize) {
        Some(arc) => TreeNode {
            parent: ranks[arc.tail as usize],
            cost: network.cost(arc, full.place(node).load),
            prize: match network.nodes[node].need {
                Need::Optional(prize) => Some(prize * prize_weight),
                need => (need == Need::None).then_some(0.0),
            },
        },
        None => TreeNode { parent: 0, cost: 0.0, prize: None },
    };
    let is_kept = best_subtree(&Vec::from_iter(order.iter().map(tree_node)));
    let mut kept = vec![NONE; feeds.len()];
    order.iter().zip(is_kept).filter(|it| it.1).for_each(|(&node, _)| kept[node] = feeds[node]);
    Forest::new(network, &kept)
}
