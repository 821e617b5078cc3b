//! The shortest-path heuristic, with one flow for each commodity, followed by pruning. It is only as
//! good as the prices that guide it.

mod prune;

use std::cmp::Reverse;

use gsp_graph::{Arc, Dijkstra, Meter};
use gsp_presolve::{INFINITE, Problem, Ticks};

pub(crate) use self::prune::prune;
use self::prune::{protect, scattered_terminals};
use crate::flow::{Commodity, FlowNetwork, Service, Vertices, capacity, commodities};
use crate::model::{Model, budget, hub, sites};
use crate::tuning::Tuning;

/// A minimal design that favours the edges with low `prices`, and serves the `wanted` sites in turn
/// as far as the graph and the budget allow. Returns the edges and those sites. None if the needs
/// cannot be met, or if time ran out.
pub(crate) fn construct(
    problem: &Problem,
    prices: &[f64],
    wanted: &[usize],
    tuning: &Tuning,
    meter: &Meter<'_>,
) -> Option<(Vec<usize>, Vec<usize>)> {
    let order = scattered_terminals(problem);
    let (mut service, members) = Service::of(problem, wanted);
    let mut purchase = Purchase::new(problem, prices, &order, tuning, meter);
    commodities(problem, &order).into_iter().all(|it| purchase.buy(it, &service)).then_some(())?;
    let mut served = Vec::new();
    for member in members {
        let before = purchase.edges.len();
        let is_served =
            service.duties(member).iter().all(|it| purchase.buy(it.commodity, &service));
        if is_served && budget(problem).is_none_or(|budget| purchase.cost <= budget) {
            service.admit(member);
            served.extend(member.site);
        } else if member.site.is_none() || meter.expired() {
            return None;
        } else {
            purchase.take_back(before);
        }
    }
    debug_assert_eq!(purchase.cost, problem.cost_of(&purchase.edges));
    let mut edges = purchase.edges;
    edges.sort_by(|&a, &b| prices[b].total_cmp(&prices[a]).then(a.cmp(&b)));
    Some((prune(problem, &edges, &served, tuning, meter)?, served))
}

/// The sites whose `shares` are over `least`: the largest first, and then the nearest to the hub.
pub(crate) fn wanted_sites(
    Model { problem, tuning, .. }: &Model,
    prices: &[f64],
    (shares, least): (&[f64], f64),
    meter: &Meter<'_>,
) -> Vec<usize> {
    let mut wanted: Vec<usize> = (0..shares.len()).filter(|&site| shares[site] > least).collect();
    let node = |site: usize| sites(problem)[site].node;
    let fullest = wanted.iter().max_by(|&&a, &&b| shares[a].total_cmp(&shares[b]));
    let Some(&fullest) = fullest else { return wanted };
    let start = hub(problem).map_or(node(fullest), |hub| hub.0);
    let away = problem.distances([start], INFINITE, |arc: Arc| prices[arc.edge()] as Ticks, meter);
    let class = |site: usize| (shares[site] * tuning.share_classes).round() as u32;
    wanted.sort_by_key(|&site| (Reverse(class(site)), away[node(site)]));
    wanted
}

/// A design that grows by cheapest flows.
struct Purchase<'a> {
    problem: &'a Problem,
    prices: &'a [f64],
    bought_price: f64,
    meter: &'a Meter<'a>,
    vertices: Vertices,
    network: FlowNetwork,
    search: Dijkstra<f64, u32>,
    /// The edges in the order in which they were bought, and what they cost.
    edges: Vec<usize>,
    cost: Ticks,
    is_bought: Vec<bool>,
}

impl<'a> Purchase<'a> {
    fn new(
        problem: &'a Problem,
        prices: &'a [f64],
        order: &[usize],
        tuning: &Tuning,
        meter: &'a Meter<'a>,
    ) -> Self {
        let vertices = Vertices::new(problem, order);
        let whole = problem.edges().map(|edge| (edge, [capacity(problem, edge); 2]));
        let network = vertices.network(problem, whole, meter);
        let (search, is_bought) =
            (Dijkstra::new(network.vertex_count()), vec![false; prices.len()]);
        Self {
            problem,
            prices,
            bought_price: tuning.bought_price,
            meter,
            vertices,
            network,
            search,
            edges: Vec::new(),
            cost: 0,
            is_bought,
        }
    }

    /// Buys what `commodity` lacks. Returns whether that could be had.
    fn buy(&mut self, commodity: Commodity, service: &Service<'_>) -> bool {
        let Self {
            problem, prices, meter, vertices, network, search, edges, cost, is_bought, ..
        } = self;
        let is_sink = |vertex| service.is_sink(vertices, commodity, vertex);
        let send = |network: &mut FlowNetwork, paths| {
            (1..=paths).all(|path| {
                let price = |edge: usize| {
                    prices[edge] * if is_bought[edge] { self.bought_price } else { 1.0 }
                };
                let source = (vertices.out_vertex(commodity.from), &mut *search);
                let is_sent =
                    !meter.expired() && network.push_cheapest(source, price, is_sink, meter);
                // A later path may cancel this one's flow, or share its safe edges.
                for edge in network.used_edges().filter(|&it| path == paths || problem.is_safe(it))
                {
                    if !std::mem::replace(&mut is_bought[edge], true) {
                        edges.push(edge);
                        *cost += problem.cost(edge);
                    }
                }
                is_sent
            })
        };
        protect(problem, (vertices, network), commodity, send)
    }

    /// Keeps only the first `count` edges.
    fn take_back(&mut self, count: usize) {
        for edge in self.edges.drain(count..) {
            self.is_bought[edge] = false;
            self.cost -= self.problem.cost(edge);
        }
    }
}
