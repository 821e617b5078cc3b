//! A plain heuristic, good only as far as its prices are: cheapest paths, then pruning.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::flow::{Effort, Layout, Network, Pushed};
use crate::meter::Meter;
use crate::problem::{Check, Problem};

/// Only designs of many thousand edges take this much. What is left to try then stays.
const MOST_PRUNING_WORK: u64 = 1_000_000_000;

/// A minimal design that favours the edges with low `prices`. None if the needs cannot be met, or
/// if time ran out.
pub(crate) fn construct(
    problem: &Problem,
    prices: &[f64],
    meter: &Meter<'_>,
) -> Option<Vec<usize>> {
    let order = growth_order(problem, prices, meter);
    let layout = Layout::new(problem, &order);
    let mut network = layout.network(problem, (0..prices.len()).map(|edge| (edge, 1.0)), meter);
    let mut bought = vec![false; prices.len()];
    for check in problem.needs.checks(&order) {
        network.clear();
        // Bought edges keep a token price, so that the search does not flood them.
        let price = |edge: usize| prices[edge] * if bought[edge] { 1e-3 } else { 1.0 };
        let is_sink = |vertex| layout.is_sink(check, vertex);
        for _ in 0..check.paths {
            let source = layout.exit(check.from);
            if meter.expired() || !network.push_cheapest(source, price, is_sink, meter) {
                return None;
            }
        }
        network.used_edges().for_each(|edge| bought[edge] = true);
    }
    let mut edges: Vec<usize> = (0..prices.len()).filter(|&edge| bought[edge]).collect();
    edges.sort_by(|&a, &b| prices[b].total_cmp(&prices[a]));
    prune(problem, &edges, meter)
}

/// Drops each of `edges` in turn if the rest will do. None if they do not meet the needs.
pub(crate) fn prune(problem: &Problem, edges: &[usize], meter: &Meter<'_>) -> Option<Vec<usize>> {
    let mut order = problem.needs.ranked().to_vec();
    // Scattered, so that every node has an earlier one nearby.
    order
        .sort_by_key(|&v| (Reverse(problem.needs.levels[v]), (v as u32).wrapping_mul(0x9E37_79B9)));
    let layout = Layout::new(problem, &order);
    let network = layout.network(problem, edges.iter().map(|&edge| (edge, 1.0)), meter);
    let (checks, users) = (problem.needs.checks(&order), vec![Vec::new(); problem.edges.len()]);
    let mut witness =
        Witness { routes: vec![Vec::new(); checks.len()], checks, layout, network, users };
    if !(0..witness.checks.len()).all(|check| witness.route(check, meter)) {
        return None;
    }
    let (mut kept, until) = (Vec::new(), meter.work() + MOST_PRUNING_WORK);
    for (place, &edge) in edges.iter().enumerate() {
        if meter.work() > until || !witness.drop(place, edge, meter) {
            kept.push(edge);
        }
    }
    Some(kept)
}

/// Flows that show a design to be valid.
struct Witness {
    checks: Vec<Check>,
    layout: Layout,
    network: Network,
    /// For each check, the edges of its flow, and the other way round.
    routes: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
}

impl Witness {
    fn route(&mut self, index: usize, meter: &Meter<'_>) -> bool {
        let (check, layout) = (self.checks[index], &self.layout);
        let (source, mut missing) = (layout.exit(check.from), f64::from(check.paths));
        let is_sink = |vertex| layout.is_sink(check, vertex);
        self.network.clear();
        if self.network.push(source, &mut missing, Effort::FULL, is_sink, meter) != Pushed::All {
            return false;
        }
        let route = &mut self.routes[index];
        route.drain(..).for_each(|edge| self.users[edge].retain(|&user| user != index));
        route.extend(self.network.used_edges());
        route.sort_unstable();
        route.dedup();
        route.iter().for_each(|&edge| self.users[edge].push(index));
        meter.charge(40 * route.len());
        true
    }

    fn drop(&mut self, place: usize, edge: usize, meter: &Meter<'_>) -> bool {
        self.layout.resize(&mut self.network, place, 0.0);
        // Later checks have shorter flows, and so fail sooner.
        let mut users = self.users[edge].clone();
        users.sort_unstable();
        let dropped = users.into_iter().rev().all(|check| self.route(check, meter));
        if !dropped {
            self.layout.resize(&mut self.network, place, 1.0);
        }
        dropped
    }
}

/// The nodes with a level: the highest first, and then as Prim's method would join them.
fn growth_order(problem: &Problem, prices: &[f64], meter: &Meter<'_>) -> Vec<usize> {
    let needs = &problem.needs;
    let mut order = needs.ranked().to_vec();
    let joined = order.iter().filter(|&&node| needs.levels[node] > 1).count().max(1);
    order.truncate(joined);
    let mut distances = vec![f64::INFINITY; problem.node_count()];
    let mut listed = vec![false; problem.node_count()];
    order.iter().for_each(|&node| (distances[node], listed[node]) = (0.0, true));
    let mut queue: BinaryHeap<_> = order.iter().map(|&node| Reverse((0, node))).collect();
    while let Some(Reverse((bits, node))) = queue.pop()
        && order.len() < needs.ranked().len()
        && !meter.expired()
    {
        if f64::from_bits(bits) > distances[node] {
            continue;
        }
        meter.charge(30 + 3 * problem.arcs(node).len());
        if needs.levels[node] > 0 && !listed[node] {
            (distances[node], listed[node]) = (0.0, true);
            order.push(node);
        }
        for arc in problem.arcs(node) {
            let through = distances[node] + prices[arc.edge()];
            if through < distances[arc.head()] {
                distances[arc.head()] = through;
                queue.push(Reverse((through.to_bits(), arc.head())));
            }
        }
    }
    order.extend(needs.ranked().iter().filter(|&&node| !listed[node]));
    order
}
