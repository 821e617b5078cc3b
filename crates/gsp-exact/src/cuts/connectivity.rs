//! Connectivity cuts, found by maximum flow.
//!
//! A flow on the point's support says whether a cut is violated. A second flow, in which every edge
//! has a little more capacity, then finds cuts of few edges, one around the other, which raise the
//! bound in far fewer rounds. These are the creep flow and nested cuts of Koch and Martin, "Solving
//! Steiner tree problems in graphs to optimality". Here a flow may end at any earlier terminal.

use std::cell::LazyCell;
use std::ops::DerefMut;

use gsp_core::Rng;
use gsp_graph::Work;
use rand::SeedableRng;

use super::Separator;
use crate::flow::{ArcPair, FlowNetwork, Limits, Pushed};
use crate::limits::{MOST_ROUND_TERMS, TOLERANCE, VIOLATION};
use crate::model::{Constraint, Model};

/// The cuts of one round, and their terms in all.
#[derive(Default)]
pub(super) struct Cuts {
    pub(super) rows: Vec<Constraint>,
    terms: usize,
}

impl Cuts {
    fn push(&mut self, row: Constraint) {
        self.terms += row.len();
        self.rows.push(row);
    }
}

impl Model {
    /// The nodes for each terminal or site, if there are rings. Cuts must cross that many nodes.
    pub(crate) fn spread(&self) -> usize {
        if self.has_rings { self.problem.node_count() / self.terminal_count().max(1) } else { 0 }
    }

    /// With the optional sites.
    pub(crate) fn terminal_count(&self) -> usize {
        self.problem.needs.groups.iter().map(Vec::len).sum::<usize>() + self.sites().len()
    }

    /// The work after which a creep flow gives up.
    fn creep_work(&self) -> Work {
        let (least, most) = self.tuning.creep_flow_work;
        let share =
            (self.tuning.creep_work / self.terminal_count().max(1) as Work).clamp(least, most);
        let share = share.min(self.local_work());
        let (per_node, assured) = self.tuning.safe_creep_work;
        match self.has_rings && self.has_safe_edges {
            true => share.min(assured.max(per_node * self.spread() as Work)),
            false => share,
        }
    }

    /// The work after which any flow at a rough point gives up. Among thousands of terminals, the cuts
    /// that are further off matter little, and each would take a search of the whole graph.
    fn local_work(&self) -> Work {
        let (many, work) = self.tuning.local_flow_work;
        work * (many as Work).pow(2) / (self.terminal_count().max(1) as Work).pow(2)
    }

    /// Whether there are rings through few of the nodes, as on streets.
    pub(crate) fn is_wide(&self) -> bool {
        self.spread() >= self.tuning.wide_spread
    }

    pub(super) fn creep(&self) -> f64 {
        if self.is_wide() || !self.sites().is_empty() {
            self.tuning.wide_creep
        } else {
            self.tuning.creep
        }
    }

    /// The most cuts from one flow.
    pub(crate) fn nested_cuts(&self) -> usize {
        let (least, most) = self.tuning.nested_cuts;
        if self.is_dense() {
            1
        } else {
            (self.spread() / self.tuning.spread_per_nested_cut).clamp(least, most)
        }
    }
}

impl Separator<'_> {
    /// Violated cuts of all kinds. There are none only if the point can carry every flow.
    pub(crate) fn connectivity_cuts(&self, rng: &mut Rng) -> Vec<Constraint> {
        let Self { model, domain, point, least, core, lane: (_, lanes), meter } = *self;
        // All lanes must put the terminals in the same order.
        let rng = Rng::from_rng(rng);
        let cuts = meter.map(0..lanes, |lane, meter| {
            let at = Separator { model, domain, point, least, core, lane: (lane, lanes), meter };
            at.cuts_of_lane(&mut rng.clone())
        });
        cuts.into_iter().flatten().collect()
    }

    fn cuts_of_lane(&self, rng: &mut Rng) -> Vec<Constraint> {
        let (groups, mut rows) = (self.model.shuffled_groups(rng), Cuts::default());
        if let Some(ranked) = groups.first().filter(|_| self.model.has_rings) {
            self.ring_cuts(ranked, &mut rows);
        }
        for layer in 0..self.model.layers {
            match self.model.has_hosts {
                true => self.entry_cuts(layer, &groups, &mut rows),
                false => self.root_cuts(&groups, &mut rows),
            }
        }
        self.site_cuts(rng, &mut rows);
        rows.rows
    }

    /// Flows run against the arcs, from a terminal to the roots of its group's hosts.
    fn entry_cuts(&self, layer: usize, groups: &[Vec<usize>], rows: &mut Cuts) {
        let model = self.model;
        let hosts = |group: usize| model.hosts(layer).take_while(move |&host| host <= group);
        let share = |group: usize, host: usize| self.point[model.assignment(group, host)];
        let mut support = LazyCell::new(|| self.entry_network(layer, 0.0));
        let mut creeping = LazyCell::new(|| self.entry_network(layer, model.creep()));
        let mut is_served = vec![false; model.problem.node_count()];
        is_served.push(true);
        for (group, members) in groups.iter().enumerate() {
            let amount: f64 = hosts(group).map(|host| share(group, host)).sum();
            if amount <= VIOLATION {
                continue;
            }
            for host in hosts(group) {
                support.resize(host, [share(group, host), 0.0]);
                creeping.resize(host, [share(group, host), 0.0]);
            }
            members.iter().for_each(|&node| is_served[node] = model.is_in_core(node));
            for &node in members.iter().filter(|&&node| !model.is_in_core(node)) {
                let row = |network: &FlowNetwork| self.entry_row(network, layer, group);
                let is_sink = |vertex: usize| is_served[vertex];
                if self.takes(node) {
                    let networks = (&mut *support, &mut creeping);
                    self.separate(networks, (node, amount), (is_sink, |it| it), row, rows);
                }
                is_served[node] = true;
            }
            members.iter().for_each(|&node| is_served[node] = false);
        }
    }

    /// The network of one layer. Its first arc pairs lead from the roots to an added sink.
    fn entry_network(&self, layer: usize, creep: f64) -> FlowNetwork {
        let (model, problem) = (self.model, &self.model.problem);
        let outside = problem.node_count();
        let to_sink = |&root| ArcPair { ends: [root, outside], capacities: [0.0; 2], edge: None };
        let mut pairs: Vec<ArcPair> = model.roots.iter().map(to_sink).collect();
        for edge in problem.edges() {
            let capacities = [2 * edge + 1, 2 * edge].map(|arc| {
                let (ring, bridge) = (model.ring(edge), Some(model.bridge(arc, layer)));
                let creep = if self.is_live(ring) || self.is_live(bridge) { creep } else { 0.0 };
                self.value(ring) / 2.0 + self.value(bridge) + creep
            });
            if capacities[0] + capacities[1] > TOLERANCE {
                pairs.push(ArcPair { ends: problem.ends(edge), capacities, edge: Some(edge) });
            }
        }
        FlowNetwork::new(outside + 1, &pairs, self.meter)
    }

    /// A set with a node of `group` is entered if the root of the group's host is outside it.
    fn entry_row(&self, network: &FlowNetwork, layer: usize, group: usize) -> Constraint {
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
        terms.extend(outside.map(|host| (model.assignment(group, host), -unit)));
        Constraint::new(terms, 0, self.domain)
    }

    /// Adds the cuts that keep `amount` from getting to the sinks. Returns whether there are any.
    pub(super) fn separate(
        &self,
        (support, creeping): (&mut FlowNetwork, &mut impl DerefMut<Target = FlowNetwork>),
        (source, amount): (usize, f64),
        (is_sink, node_at): (impl Fn(usize) -> bool, impl Fn(usize) -> usize),
        row: impl Fn(&FlowNetwork) -> Constraint,
        rows: &mut Cuts,
    ) -> bool {
        if rows.terms > MOST_ROUND_TERMS / self.lane.1 {
            return false;
        }
        support.clear();
        let [mut missing, mut still_missing] = [amount - self.least; 2];
        let mut fine = Limits::NONE;
        // A rough point has many tiny values, each of which would take an augmentation.
        if self.least > VIOLATION {
            fine.until = self.meter.work() + self.model.local_work();
            let coarse = Limits { least: self.model.tuning.coarse_capacity, ..fine };
            support.push(source, &mut missing, coarse, &is_sink, self.meter);
        }
        if support.push(source, &mut missing, fine, &is_sink, self.meter) != Pushed::Blocked {
            return false;
        }
        creeping.clear();
        // Among many far-flung pairs, the cuts that matter lie before the nearest other terminals.
        let most = &self.model.problem.needs.most;
        let is_sink = |vertex| {
            is_sink(vertex)
                || !self.model.has_hosts
                    && most.get(node_at(vertex)) > Some(&0)
                    && !support.has_reached(vertex)
        };
        let (before, fine) = (
            rows.rows.len(),
            Limits { until: self.meter.work() + self.model.creep_work(), ..Limits::NONE },
        );
        for _ in 0..self.model.nested_cuts() {
            let limits = [Limits { least: self.model.tuning.coarse_capacity, ..fine }, fine];
            let [_, pushed] = limits.map(|limits| {
                creeping.push(source, &mut still_missing, limits, is_sink, self.meter)
            });
            if pushed != Pushed::Blocked {
                break;
            }
            rows.push(row(creeping));
            creeping.widen_cut();
        }
        if rows.rows.len() == before {
            rows.push(row(support));
        }
        true
    }
}
