//! Cuts that too little crosses, found by maximum flow.
//!
//! A flow over the point's few edges says whether there is such a cut. A second flow, in which
//! every edge has a trace of capacity, then finds cuts of few edges, one around the other. Those
//! raise the bound in far fewer rounds (Koch and Martin's creep flow and nested cuts).

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::ops::DerefMut;

use gsp_core::Rng;
use rand::seq::SliceRandom;

use super::{Separator, TOLERANCE, VIOLATION};
use crate::flow::{Effort, Layout, Network, Pipe, Pushed};
use crate::model::{Crossing, Row};
use crate::problem::{Check, Target};

/// The trace of capacity.
const CREEP: f64 = 0.002;
/// The most cuts from one flow.
const NESTED_CUTS: usize = 4;
/// The second flow takes arcs with this much room first, which saves many tiny augmentations.
const AMPLE: f64 = 0.05;
/// The most work of a second flow. Across a large graph it would take very long.
const CREEP_WORK: u64 = 2_000_000;
/// A round ends once its cuts have this many terms. In a dense graph they could fill the memory.
const MOST_TERMS: usize = 10_000_000;

#[derive(Default)]
struct Harvest {
    rows: Vec<Row>,
    terms: usize,
}

impl Harvest {
    fn push(&mut self, row: Row) {
        self.terms += row.len();
        self.rows.push(row);
    }
}

impl Separator<'_> {
    /// Violated cuts of all kinds. There are none only if the point can carry every flow.
    pub(crate) fn connectivity_cuts(&self, rng: &mut Rng) -> Vec<Row> {
        let needs = &self.model.problem.needs;
        let mut groups = needs.groups.clone();
        groups.iter_mut().for_each(|group| group.shuffle(rng));
        groups[0].sort_by_key(|&node| Reverse(needs.levels[node]));
        let mut rows = Harvest::default();
        if self.model.has_rings {
            self.ring_cuts(&groups[0], &mut rows);
        }
        for layer in 0..self.model.layers {
            self.entry_cuts(layer, &groups, &mut rows);
        }
        rows.rows
    }

    fn ring_cuts(&self, order: &[usize], rows: &mut Harvest) {
        let (model, problem) = (self.model, &self.model.problem);
        let layout = Layout::new(problem, order);
        let build = |creep: f64| {
            let edges = (0..problem.edges.len()).filter(|&edge| self.is_live(model.ring(edge)));
            let edges = edges.map(|edge| (edge, self.value(model.ring(edge)) + creep));
            layout.network(problem, edges.filter(|edge| edge.1 > TOLERANCE), self.meter)
        };
        let (mut sparse, mut full) = (build(0.0), LazyCell::new(|| build(CREEP)));
        let checks = problem.needs.checks(order).into_iter();
        for check in checks.filter(|check| check.paths > 1 || model.is_plain) {
            let reverse = match check.to {
                Target::Node(from) => Some(Check { from, to: Target::Node(check.from), ..check }),
                Target::Earlier => None,
            };
            for check in [check].into_iter().chain(reverse) {
                let flow = (layout.exit(check.from), f64::from(check.paths));
                let is_sink = |vertex| layout.is_sink(check, vertex);
                let row = |network: &Network| self.ring_row(&layout, network, check.paths);
                if !self.cut_off((&mut sparse, &mut full), flow, is_sink, row, rows) {
                    break;
                }
            }
        }
    }

    /// With node-disjoint paths, each node on the cut stands in for one edge.
    fn ring_row(&self, layout: &Layout, network: &Network, paths: u32) -> Row {
        let entered = |node: usize| network.has_reached(layout.entrance(node));
        let mut border = Vec::new();
        let mut crossing = paths;
        for vertex in network.reached() {
            let node = layout.node_at(vertex);
            if vertex == layout.exit(node) {
                let arcs = self.model.problem.arcs(node);
                self.meter.charge(2 * arcs.len());
                let left = |node: usize| network.has_reached(layout.exit(node));
                border.extend(arcs.iter().filter(|arc| !entered(arc.head()) && !left(arc.head())));
            } else if !network.has_reached(layout.exit(node)) {
                crossing = crossing.saturating_sub(1);
            }
        }
        self.model.cut(Crossing::Rings(crossing), &border, self.domain)
    }

    /// Flows run against the arcs, from a terminal to the roots that its group hangs from.
    fn entry_cuts(&self, layer: usize, groups: &[Vec<usize>], rows: &mut Harvest) {
        let model = self.model;
        let hosts = |group: usize| model.hosts(layer).take_while(move |&host| host <= group);
        let share = |group: usize, host: usize| self.point[model.home(group, host)];
        let mut sparse = LazyCell::new(|| self.entry_network(layer, 0.0));
        let mut full = LazyCell::new(|| self.entry_network(layer, CREEP));
        let mut is_served = vec![false; model.problem.node_count()];
        is_served.push(true);
        for (group, members) in groups.iter().enumerate() {
            let amount: f64 = hosts(group).map(|host| share(group, host)).sum();
            if amount <= VIOLATION {
                continue;
            }
            for host in hosts(group) {
                sparse.resize(host, [share(group, host), 0.0]);
                full.resize(host, [share(group, host), 0.0]);
            }
            members.iter().for_each(|&node| is_served[node] = model.is_anchored(node));
            for &node in members.iter().filter(|&&node| !model.is_anchored(node)) {
                let row = |network: &Network| self.entry_row(network, layer, group);
                let is_sink = |vertex: usize| is_served[vertex];
                self.cut_off((&mut sparse, &mut full), (node, amount), is_sink, row, rows);
                is_served[node] = true;
            }
            members.iter().for_each(|&node| is_served[node] = false);
        }
    }

    /// Its first pipes lead from the roots to one more vertex.
    fn entry_network(&self, layer: usize, creep: f64) -> Network {
        let (model, problem) = (self.model, &self.model.problem);
        let outside = problem.node_count();
        let way_out = |&root| Pipe { ends: [root, outside], capacities: [0.0; 2], edge: None };
        let mut pipes: Vec<Pipe> = model.roots.iter().map(way_out).collect();
        for (index, edge) in problem.edges.iter().enumerate() {
            let capacities = [2 * index + 1, 2 * index].map(|arc| {
                let (ring, bridge) = (model.ring(index), Some(model.bridge(arc, layer)));
                let creep = if self.is_live(ring) || self.is_live(bridge) { creep } else { 0.0 };
                self.value(ring) / 2.0 + self.value(bridge) + creep
            });
            if capacities[0] + capacities[1] > TOLERANCE {
                pipes.push(Pipe { ends: edge.ends, capacities, edge: Some(index) });
            }
        }
        Network::new(outside + 1, &pipes, self.meter)
    }

    /// A set with a node of `group` is entered if the group hangs from a root outside it.
    fn entry_row(&self, network: &Network, layer: usize, group: usize) -> Row {
        let (model, unit) = (self.model, self.model.unit());
        let mut terms = Vec::new();
        for arcs in network.reached().map(|node| model.problem.arcs(node)) {
            self.meter.charge(4 * arcs.len());
            for arc in arcs.iter().filter(|arc| !network.has_reached(arc.head())) {
                terms.extend(model.ring(arc.edge()).map(|column| (column, 1)));
                terms.push((model.bridge(arc.id() ^ 1, layer), unit));
            }
        }
        let hosts = model.hosts(layer).take_while(|&host| host <= group);
        let outside = hosts.filter(|&host| !network.has_reached(model.roots[host]));
        terms.extend(outside.map(|host| (model.home(group, host), -unit)));
        Row::new(terms, 0, self.domain)
    }

    /// Adds the cuts that keep `amount` from getting to the sinks. Returns whether there are any.
    fn cut_off(
        &self,
        (sparse, full): (&mut Network, &mut impl DerefMut<Target = Network>),
        (source, amount): (usize, f64),
        is_sink: impl Fn(usize) -> bool,
        row: impl Fn(&Network) -> Row,
        rows: &mut Harvest,
    ) -> bool {
        if rows.terms > MOST_TERMS {
            return false;
        }
        sparse.clear();
        let [mut missing, mut still_missing] = [amount - VIOLATION; 2];
        if sparse.push(source, &mut missing, Effort::FULL, &is_sink, self.meter) != Pushed::Blocked
        {
            return false;
        }
        full.clear();
        let (before, fine) =
            (rows.rows.len(), Effort { until: self.meter.work() + CREEP_WORK, ..Effort::FULL });
        for _ in 0..NESTED_CUTS {
            let efforts = [Effort { least: AMPLE, ..fine }, fine];
            let [_, pushed] = efforts
                .map(|effort| full.push(source, &mut still_missing, effort, &is_sink, self.meter));
            if pushed != Pushed::Blocked {
                break;
            }
            rows.push(row(full));
            full.widen_cut();
        }
        if rows.rows.len() == before {
            rows.push(row(sparse));
        }
        true
    }
}
