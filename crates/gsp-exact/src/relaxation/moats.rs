//! Violated cuts around each terminal, one inside the other.
//!
//! A flow on the point's support finds the first. Raising that cut's multiplier would bring in the
//! arcs of least reduced cost, so those are opened and the flow goes on to the next, as in a dual
//! ascent. One round thus finds what would otherwise take several.

use std::hash::BuildHasher;

use gsp_core::Rng;
use gsp_graph::{Adjacency, Arc, Meter};
use rustc_hash::FxBuildHasher;

use crate::flow::{Vertices, commodities};
use crate::model::{Crossing, Model};
use crate::numbers::mix;

/// For each column, its cost, value and reduced cost. One that is fixed at zero costs infinitely much.
pub(super) struct Iterate {
    pub(super) costs: Vec<f32>,
    pub(super) values: Vec<f32>,
    pub(super) reduced: Vec<f32>,
    /// For each edge, its cost and whether any of its columns has a value.
    pub(super) edge_costs: Vec<f32>,
    pub(super) is_used: Vec<bool>,
}

/// A violated cut.
pub(super) struct Moat<'a> {
    pub(super) crossing: Crossing,
    pub(super) terminal: usize,
    /// A hash of the crossing and of the nodes inside.
    pub(super) key: u64,
    pub(super) arcs: &'a [Arc],
}

/// Finds up to `depth` cuts for each terminal, among the sets whose nodes have up to `reach` arcs.
pub(super) fn find(
    (model, point): (&Model, &Iterate),
    (depth, reach): (usize, usize),
    (rng, meter): (&mut Rng, &Meter<'_>),
    mut found: impl FnMut(Moat<'_>),
) {
    let order = &model.shuffled_groups(rng)[0];
    let vertices = Vertices::unsplit(&model.problem, order);
    let mut commodities = commodities(&model.problem, order);
    // Neighbours in turn, as they share memory.
    commodities.sort_by_key(|commodity| (model.crossing(*commodity), commodity.from));
    for alike in commodities.chunk_by(|a, b| model.crossing(*a) == model.crossing(*b)) {
        let mut flow = MoatFlow::new(model, point, model.crossing(alike[0]), meter);
        for &commodity in alike.iter().take_while(|_| !meter.expired()) {
            let is_sink = |node| vertices.is_sink(commodity, node);
            flow.grow(commodity.from, is_sink, (depth, reach), &mut found);
        }
    }
}

enum Reach {
    Found(usize),
    Blocked,
    TooFar,
}

/// Flows for one kind of crossing, by shortest augmenting paths.
struct MoatFlow<'a> {
    model: &'a Model,
    point: &'a Iterate,
    meter: &'a Meter<'a>,
    crossing: Crossing,
    /// For each arc, what it adds to a cut's row at the point, and how much of that is unused.
    capacities: Vec<f32>,
    residuals: Vec<f32>,
    /// The arcs with capacity either way. Only a node that `has_opened_arcs` needs any others.
    support: Adjacency,
    has_opened_arcs: Vec<bool>,
    is_open: Vec<bool>,
    changed: Vec<usize>,
    opened: Vec<Arc>,
    /// The nodes that the search has reached, how many it has scanned, and how it reached each.
    reached: Vec<usize>,
    scanned: usize,
    entries: Vec<Option<Arc>>,
    /// The arcs of the scanned nodes. A hub has so many that no cut around it is worth a row.
    volume: usize,
    /// The arcs out of the first `listed` nodes, each with what is left of its reduced cost.
    cut: Vec<(Arc, f32)>,
    listed: usize,
    key: u64,
}

impl<'a> MoatFlow<'a> {
    fn new(model: &'a Model, point: &'a Iterate, crossing: Crossing, meter: &'a Meter<'a>) -> Self {
        let problem = &model.problem;
        meter.charge(10 * problem.edge_count());
        let (mut capacities, mut support) =
            (vec![0.0; 2 * problem.edge_count()], <Adjacency>::default());
        for node in 0..problem.node_count() {
            let used = problem.arcs(node).iter().filter(|arc| point.is_used[arc.edge()]);
            support.push_row(used.copied());
            for &arc in &support[node] {
                let terms = model.terms(crossing, arc);
                capacities[arc.id()] = terms.map(|(at, k)| k as f32 * point.values[at]).sum();
            }
        }
        Self {
            model,
            point,
            meter,
            crossing,
            residuals: capacities.clone(),
            capacities,
            support,
            is_open: vec![false; 2 * problem.edge_count()],
            has_opened_arcs: vec![false; problem.node_count()],
            changed: Vec::new(),
            opened: Vec::new(),
            reached: Vec::new(),
            scanned: 0,
            volume: 0,
            entries: vec![None; problem.node_count()],
            cut: Vec::new(),
            listed: 0,
            key: 0,
        }
    }

    fn grow(
        &mut self,
        terminal: usize,
        is_sink: impl Fn(usize) -> bool,
        (mut depth, reach): (usize, usize),
        found: &mut impl FnMut(Moat<'_>),
    ) {
        let enough = self.model.rhs(self.crossing) as f32 - self.model.tuning.moat_violation;
        let (mut sent, mut arcs) = (0.0, Vec::new());
        self.restart(terminal);
        while sent < enough && depth > 0 {
            match self.search(&is_sink, reach) {
                Reach::Found(sink) => {
                    sent += self.augment(sink, terminal);
                    self.restart(terminal);
                }
                Reach::Blocked => {
                    self.list_cut();
                    arcs.clear();
                    arcs.extend(self.cut.iter().map(|entry| entry.0));
                    if arcs.iter().map(|arc| self.capacities[arc.id()]).sum::<f32>() < enough {
                        let (crossing, key) = (self.crossing, self.key);
                        debug_assert!(
                            arcs.iter().eq(self.reached.iter().flat_map(|&it| self.arcs_out(it)))
                        );
                        found(Moat { crossing, terminal, key, arcs: &arcs });
                    }
                    depth = if depth > 1 && self.open_cheapest() { depth - 1 } else { 0 };
                }
                Reach::TooFar => break,
            }
        }
        for arc in self.changed.drain(..) {
            [arc, arc ^ 1].into_iter().for_each(|arc| self.residuals[arc] = self.capacities[arc]);
        }
        while let Some(arc) = self.opened.pop() {
            self.set_open(arc, false);
        }
    }

    fn restart(&mut self, terminal: usize) {
        self.reached.drain(..).for_each(|node| self.entries[node] = None);
        self.cut.clear();
        (self.scanned, self.volume, self.listed) = (0, 0, 0);
        self.key = FxBuildHasher.hash_one(self.crossing);
        self.reached.push(terminal);
        self.entries[terminal] = Some(Arc::default());
    }

    /// Goes on breadth first.
    fn search(&mut self, is_sink: impl Fn(usize) -> bool, reach: usize) -> Reach {
        while let Some(&node) = self.reached.get(self.scanned) {
            if is_sink(node) {
                return Reach::Found(node);
            }
            self.volume += self.model.problem.arcs(node).len();
            if self.volume > reach {
                return Reach::TooFar;
            }
            self.scanned += 1;
            let all = self.has_opened_arcs[node];
            let arcs = if all { self.model.problem.arcs(node) } else { &self.support[node] };
            self.meter.charge(10 + 2 * arcs.len());
            for &arc in arcs {
                if self.residuals[arc.id()] > self.model.tuning.least_flow
                    && self.entries[arc.head()].is_none()
                {
                    self.entries[arc.head()] = Some(arc);
                    self.reached.push(arc.head());
                }
            }
        }
        Reach::Blocked
    }

    fn augment(&mut self, sink: usize, terminal: usize) -> f32 {
        let (first, mut node) = (self.changed.len(), sink);
        while let Some(arc) = self.entries[node].filter(|_| node != terminal) {
            self.changed.push(arc.id());
            node = self.tail(arc);
        }
        let path = &self.changed[first..];
        let amount = path.iter().map(|&arc| self.residuals[arc]).fold(f32::MAX, f32::min);
        for &arc in path {
            self.residuals[arc] -= amount;
            self.residuals[arc ^ 1] += amount;
        }
        amount
    }

    fn list_cut(&mut self) {
        for &node in &self.reached[std::mem::replace(&mut self.listed, self.reached.len())..] {
            self.key = self.key.wrapping_add(mix(node as u64 + 1));
            let arcs = self.model.problem.arcs(node);
            self.meter.charge(5 * arcs.len());
            self.cut.extend(arcs.iter().filter(|arc| self.entries[arc.head()].is_none()).map(
                |&arc| {
                    let terms = self.model.terms(self.crossing, arc);
                    let slacks = terms.map(|(at, factor)| self.point.reduced[at] / factor as f32);
                    (arc, slacks.fold(f32::MAX, f32::min))
                },
            ));
        }
        self.meter.charge(10 * self.cut.len());
        self.cut.retain(|(arc, _)| self.entries[arc.head()].is_none());
    }

    /// Opens the arcs whose reduced cost is least or nearly so. Returns whether there were any.
    fn open_cheapest(&mut self) -> bool {
        let headroom = |flow: &Self, arc: Arc| {
            let whole = flow.model.terms(flow.crossing, arc).map(|term| term.1).max().unwrap_or(0);
            if flow.is_open[arc.id()] { 0.0 } else { whole as f32 - flow.capacities[arc.id()] }
        };
        let (mut cheapest, mut least) = (None, f32::MAX);
        for &(arc, slack) in &self.cut {
            if slack < least && headroom(self, arc) > self.model.tuning.least_flow {
                (cheapest, least) = (Some(arc), slack);
            }
        }
        let Some(cheapest) = cheapest else { return false };
        let cost = self.point.edge_costs[cheapest.edge()];
        let rise = least.max(0.0) + self.model.tuning.opening_margin * cost.max(1.0);
        for at in 0..self.cut.len() {
            self.cut[at].1 -= rise;
            let (arc, slack) = self.cut[at];
            if slack <= 0.0 && headroom(self, arc) > self.model.tuning.least_flow {
                self.residuals[arc.id()] += headroom(self, arc);
                self.changed.push(arc.id());
                self.opened.push(arc);
                self.set_open(arc, true);
                self.admit(arc);
            }
        }
        true
    }

    fn set_open(&mut self, arc: Arc, is_open: bool) {
        let tail = self.tail(arc);
        (self.is_open[arc.id()], self.has_opened_arcs[tail]) = (is_open, is_open);
    }

    fn admit(&mut self, arc: Arc) {
        if self.entries[arc.head()].is_none() {
            self.entries[arc.head()] = Some(arc);
            self.reached.push(arc.head());
        }
    }

    /// The arcs from `node` to those that are not reached.
    fn arcs_out(&self, node: usize) -> impl Iterator<Item = &Arc> {
        self.model.problem.arcs(node).iter().filter(|arc| self.entries[arc.head()].is_none())
    }

    fn tail(&self, arc: Arc) -> usize {
        self.model.problem.ends(arc.edge())[arc.id() % 2]
    }
}
