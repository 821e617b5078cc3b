//! Maximum flows with fractional capacities. A flow takes time only for what it explores.

mod commodity;
mod service;
mod vertices;

use gsp_graph::{Dijkstra, Meter, Work};

pub(crate) use commodity::{Commodity, Target, commodities};
pub(crate) use service::{Member, Service};
pub(crate) use vertices::{Vertices, capacity, overloaded_groups};

const UNSEEN: u32 = u32::MAX;
/// Less than this is no flow at all.
const EPSILON: f64 = 1e-7;

/// Two opposite arcs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ArcPair {
    pub(crate) ends: [usize; 2],
    /// Away from each end.
    pub(crate) capacities: [f64; 2],
    /// The edge that it stands for, if any.
    pub(crate) edge: Option<usize>,
}

/// A residual arc.
#[derive(Clone, Copy, Debug, Default)]
struct ResidualArc {
    head: u32,
    twin: u32,
    residual: f64,
}

/// When a push stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Arcs with no more than this to spare count as saturated.
    pub(crate) least: f64,
    /// The reading of the meter at which it gives up.
    pub(crate) until: Work,
}

impl Limits {
    pub(crate) const NONE: Self = Self { least: EPSILON, until: Work::MAX };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pushed {
    All,
    /// A cut is saturated.
    Blocked,
    GaveUp,
}

/// A residual network.
pub(crate) struct FlowNetwork {
    first: Vec<u32>,
    arcs: Vec<ResidualArc>,
    capacities: Vec<f64>,
    edges: Vec<Option<u32>>,
    /// For each arc pair, the place of the arc out of its first end.
    places: Vec<u32>,
    changed: Vec<u32>,
    /// The arcs that are taken out for now, with their capacities.
    removed: Vec<(u32, f64)>,
    /// The vertices that the last search reached; their depths; their next arcs to try.
    reached: Vec<u32>,
    depths: Vec<u32>,
    cursors: Vec<u32>,
}

impl FlowNetwork {
    pub(crate) fn new(vertex_count: usize, pairs: &[ArcPair], meter: &Meter<'_>) -> Self {
        meter.charge(10 * pairs.len() + 2 * vertex_count);
        let mut first = vec![0u32; vertex_count + 1];
        pairs.iter().flat_map(|pair| pair.ends).for_each(|end| first[end] += 1);
        (0..vertex_count).for_each(|vertex| first[vertex + 1] += first[vertex]);
        let mut arcs = vec![ResidualArc::default(); 2 * pairs.len()];
        let (mut edges, mut places) = (vec![None; arcs.len()], Vec::with_capacity(pairs.len()));
        for pair in pairs {
            let at = pair.ends.map(|end| {
                first[end] -= 1;
                first[end]
            });
            for side in 0..2 {
                let (head, residual) = (pair.ends[1 - side] as u32, pair.capacities[side]);
                arcs[at[side] as usize] = ResidualArc { head, twin: at[1 - side], residual };
                edges[at[side] as usize] = pair.edge.map(|edge| edge as u32);
            }
            places.push(at[0]);
        }
        Self {
            capacities: arcs.iter().map(|arc| arc.residual).collect(),
            first,
            arcs,
            edges,
            places,
            changed: Vec::new(),
            removed: Vec::new(),
            reached: Vec::new(),
            depths: vec![UNSEEN; vertex_count],
            cursors: vec![0; vertex_count],
        }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.depths.len()
    }

    /// Takes back all flow, and undoes [`widen_cut`](Self::widen_cut).
    pub(crate) fn clear(&mut self) {
        for arc in self.changed.drain(..) {
            self.arcs[arc as usize].residual = self.capacities[arc as usize];
        }
    }

    /// Sets the capacities of an arc pair, and clears the network.
    pub(crate) fn resize(&mut self, pair: usize, capacities: [f64; 2]) {
        let arc = self.places[pair];
        for (arc, capacity) in [arc, self.arcs[arc as usize].twin].into_iter().zip(capacities) {
            self.capacities[arc as usize] = capacity;
            self.changed.push(arc);
        }
        self.clear();
    }

    /// Takes out the arcs of `edge` that leave `vertex`. There must be no flow.
    fn remove(&mut self, vertex: usize, edge: usize) {
        for arc in self.range(vertex).filter(|&arc| self.edges[arc] == Some(edge as u32)) {
            self.removed.push((arc as u32, std::mem::take(&mut self.capacities[arc])));
            self.arcs[arc].residual = 0.0;
        }
    }

    /// Puts back the arcs that were taken out, and clears the network.
    pub(crate) fn restore(&mut self) {
        while let Some((arc, capacity)) = self.removed.pop() {
            self.capacities[arc as usize] = capacity;
            self.changed.push(arc);
        }
        self.clear();
    }

    /// Dinic's algorithm: sends as much of `missing` as it can, and subtracts that.
    pub(crate) fn push(
        &mut self,
        source: usize,
        missing: &mut f64,
        limits: Limits,
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> Pushed {
        while *missing > EPSILON {
            if meter.work() > limits.until || meter.expired() {
                return Pushed::GaveUp;
            }
            if !self.assign_levels(source, limits.least, &is_sink, meter) {
                return Pushed::Blocked;
            }
            *missing -= self.blocking_flow(source, (*missing, limits.least), &is_sink, meter);
        }
        Pushed::All
    }

    /// Sends one unit along a cheapest path, if there is any. Cancelling flow is free.
    pub(crate) fn push_cheapest(
        &mut self,
        (source, search): (usize, &mut Dijkstra<f64, u32>),
        price: impl Fn(usize) -> f64,
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> bool {
        search.clear();
        search.relax(source, 0.0, 0);
        while let Some((mut vertex, distance)) = search.pop() {
            if is_sink(vertex) {
                while vertex != source {
                    self.send(search.via(vertex), 1.0);
                    vertex = self.tail(search.via(vertex));
                }
                return true;
            }
            meter.charge(30 + 4 * self.range(vertex).len());
            for arc in self.range(vertex).filter(|&arc| self.arcs[arc].residual > EPSILON) {
                let cancels = self.arcs[arc].residual > self.capacities[arc];
                let edge = self.edges[arc].filter(|_| !cancels);
                let through = distance + edge.map_or(0.0, |edge| price(edge as usize));
                search.relax(self.arcs[arc].head as usize, through, arc as u32);
            }
        }
        false
    }

    /// The edges that carry flow, some more than once.
    pub(crate) fn used_edges(&self) -> impl Iterator<Item = usize> + '_ {
        let arcs = self.changed.iter().map(|&arc| arc as usize);
        let used = arcs.filter(|&arc| self.arcs[arc].residual < self.capacities[arc]);
        used.filter_map(|arc| Some(self.edges[arc]? as usize))
    }

    /// The flow on each arc of an edge that has any.
    fn edge_flows(&mut self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.changed.sort_unstable();
        self.changed.dedup();
        self.changed.iter().map(|&arc| arc as usize).filter_map(|arc| {
            let flow = self.capacities[arc] - self.arcs[arc].residual;
            Some((self.edges[arc].filter(|_| flow > EPSILON)? as usize, flow))
        })
    }

    /// After a push that was blocked: the source's side of the nearest minimum cut.
    pub(crate) fn reached(&self) -> impl Iterator<Item = usize> + '_ {
        self.reached.iter().map(|&vertex| vertex as usize)
    }

    pub(crate) fn has_reached(&self, vertex: usize) -> bool {
        self.depths[vertex] != UNSEEN
    }

    /// After a push that was blocked: gives the edges of the cut a capacity of 1, so that a further
    /// push finds the next cut.
    pub(crate) fn widen_cut(&mut self) {
        for at in 0..self.reached.len() {
            for arc in self.range(self.reached[at] as usize) {
                let capacity = self.capacities[arc];
                let leaves = !self.has_reached(self.arcs[arc].head as usize);
                if leaves && capacity > 0.0 && self.edges[arc].is_some() {
                    self.arcs[arc].residual += (1.0 - capacity).max(0.0);
                    self.changed.push(arc as u32);
                }
            }
        }
    }

    /// Breadth-first search, up to the first sink.
    fn assign_levels(
        &mut self,
        source: usize,
        least: f64,
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> bool {
        self.begin(source);
        let mut scanned = 0;
        while let Some(vertex) = self.reached.get(scanned).map(|&vertex| vertex as usize) {
            if is_sink(vertex) {
                return true;
            }
            scanned += 1;
            meter.charge(8 + 2 * self.range(vertex).len());
            for &ResidualArc { head, residual, .. } in &self.arcs[self.range(vertex)] {
                if residual > least && self.depths[head as usize] == UNSEEN {
                    self.depths[head as usize] = self.depths[vertex] + 1;
                    self.cursors[head as usize] = self.first[head as usize];
                    self.reached.push(head);
                }
            }
        }
        false
    }

    /// A blocking flow. It grows paths backwards from the sinks, which meets few dead ends.
    fn blocking_flow(
        &mut self,
        source: usize,
        (amount, least): (f64, f64),
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> f64 {
        let (mut sent, mut path) = (0.0, Vec::<u32>::new());
        for at in 0..self.reached.len() {
            let sink = self.reached[at] as usize;
            let mut vertex = sink;
            while is_sink(sink) && sent < amount - EPSILON {
                meter.charge(12);
                if vertex == source {
                    let spare = path.iter().map(|&arc| self.arcs[arc as usize].residual);
                    let flow = spare.fold(amount - sent, f64::min);
                    path.drain(..).for_each(|arc| self.send(arc, flow));
                    (sent, vertex) = (sent + flow, sink);
                } else if let Some(arc) = self.admissible_arc(vertex, least) {
                    path.push(arc);
                    vertex = self.tail(arc);
                } else {
                    let Some(arc) = path.pop() else { break };
                    vertex = self.arcs[arc as usize].head as usize;
                    self.cursors[vertex] += 1;
                }
            }
        }
        sent
    }

    /// The next unsaturated arc that enters `vertex` from the level before.
    fn admissible_arc(&mut self, vertex: usize, least: f64) -> Option<u32> {
        while self.cursors[vertex] < self.first[vertex + 1] {
            let ResidualArc { head, twin, .. } = self.arcs[self.cursors[vertex] as usize];
            let is_nearer = self.depths[head as usize] < self.depths[vertex];
            if is_nearer && self.arcs[twin as usize].residual > least {
                return Some(twin);
            }
            self.cursors[vertex] += 1;
        }
        None
    }

    fn begin(&mut self, source: usize) {
        self.reached.drain(..).for_each(|vertex| self.depths[vertex as usize] = UNSEEN);
        self.reached.push(source as u32);
        self.depths[source] = 0;
    }

    fn send(&mut self, arc: u32, flow: f64) {
        let twin = self.arcs[arc as usize].twin;
        self.arcs[arc as usize].residual -= flow;
        self.arcs[twin as usize].residual += flow;
        self.changed.extend([arc, twin]);
    }

    fn tail(&self, arc: u32) -> usize {
        self.arcs[self.arcs[arc as usize].twin as usize].head as usize
    }

    fn range(&self, vertex: usize) -> std::ops::Range<usize> {
        self.first[vertex] as usize..self.first[vertex + 1] as usize
    }
}
