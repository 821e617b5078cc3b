//! Maximum flows with fractional capacities. A flow takes time only for what it explores.

mod layout;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use layout::Layout;

use crate::meter::Meter;

const UNSEEN: u32 = u32::MAX;
/// Less than this is no flow at all.
const TRACE: f64 = 1e-7;

/// Two opposite arcs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pipe {
    pub(crate) ends: [usize; 2],
    /// Away from each end.
    pub(crate) capacities: [f64; 2],
    /// The edge that it stands for, if any.
    pub(crate) edge: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    head: u32,
    twin: u32,
    residual: f64,
}

/// Where a push stops looking.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// Arcs with no more than this to spare count as full.
    pub(crate) least: f64,
    /// A reading of the meter.
    pub(crate) until: u64,
}

impl Effort {
    pub(crate) const FULL: Self = Self { least: TRACE, until: u64::MAX };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pushed {
    All,
    /// A cut is full.
    Blocked,
    GaveUp,
}

/// A residual network.
pub(crate) struct Network {
    first: Vec<u32>,
    slots: Vec<Slot>,
    capacities: Vec<f64>,
    edges: Vec<Option<u32>>,
    /// For each pipe, the slot of its arc away from its first end.
    places: Vec<u32>,
    changed: Vec<u32>,
    /// The vertices that the last search reached; their depths; their next slots to try.
    reached: Vec<u32>,
    depths: Vec<u32>,
    cursors: Vec<u32>,
    distances: Vec<f64>,
}

impl Network {
    pub(crate) fn new(vertex_count: usize, pipes: &[Pipe], meter: &Meter<'_>) -> Self {
        meter.charge(10 * pipes.len() + 2 * vertex_count);
        let mut first = vec![0u32; vertex_count + 1];
        pipes.iter().flat_map(|pipe| pipe.ends).for_each(|end| first[end] += 1);
        (0..vertex_count).for_each(|vertex| first[vertex + 1] += first[vertex]);
        let mut slots = vec![Slot::default(); 2 * pipes.len()];
        let (mut edges, mut places) = (vec![None; slots.len()], Vec::with_capacity(pipes.len()));
        for pipe in pipes {
            let at = pipe.ends.map(|end| {
                first[end] -= 1;
                first[end]
            });
            for side in 0..2 {
                let (head, residual) = (pipe.ends[1 - side] as u32, pipe.capacities[side]);
                slots[at[side] as usize] = Slot { head, twin: at[1 - side], residual };
                edges[at[side] as usize] = pipe.edge.map(|edge| edge as u32);
            }
            places.push(at[0]);
        }
        Self {
            capacities: slots.iter().map(|slot| slot.residual).collect(),
            first,
            slots,
            edges,
            places,
            changed: Vec::new(),
            reached: Vec::new(),
            depths: vec![UNSEEN; vertex_count],
            cursors: vec![0; vertex_count],
            distances: Vec::new(),
        }
    }

    /// Takes back all flow and all widening.
    pub(crate) fn clear(&mut self) {
        for slot in self.changed.drain(..) {
            self.slots[slot as usize].residual = self.capacities[slot as usize];
        }
    }

    /// Sets the capacities of a pipe, and clears the network.
    pub(crate) fn resize(&mut self, pipe: usize, capacities: [f64; 2]) {
        let slot = self.places[pipe];
        for (slot, capacity) in [slot, self.slots[slot as usize].twin].into_iter().zip(capacities) {
            self.capacities[slot as usize] = capacity;
            self.changed.push(slot);
        }
        self.clear();
    }

    /// Dinic's method: sends what it can of `missing`, and takes that off.
    pub(crate) fn push(
        &mut self,
        source: usize,
        missing: &mut f64,
        effort: Effort,
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> Pushed {
        while *missing > TRACE {
            if meter.work() > effort.until || meter.expired() {
                return Pushed::GaveUp;
            }
            if !self.layer(source, effort.least, &is_sink, meter) {
                return Pushed::Blocked;
            }
            *missing -= self.block(source, (*missing, effort.least), &is_sink, meter);
        }
        Pushed::All
    }

    /// Sends one unit along a cheapest path, if there is any.
    pub(crate) fn push_cheapest(
        &mut self,
        source: usize,
        price: impl Fn(usize) -> f64,
        is_sink: impl Fn(usize) -> bool,
        meter: &Meter<'_>,
    ) -> bool {
        self.distances.resize(self.depths.len(), 0.0);
        self.begin(source);
        self.distances[source] = 0.0;
        // The bits of floats that are not negative sort as the floats do.
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((bits, mut vertex))) = queue.pop() {
            if is_sink(vertex) {
                while vertex != source {
                    let slot = self.cursors[vertex];
                    self.send(slot, 1.0);
                    vertex = self.tail(slot);
                }
                return true;
            }
            if f64::from_bits(bits) > self.distances[vertex] {
                continue;
            }
            meter.charge(30 + 4 * self.range(vertex).len());
            for slot in self.range(vertex).filter(|&slot| self.slots[slot].residual > TRACE) {
                let undoes = self.slots[slot].residual > self.capacities[slot];
                let edge = self.edges[slot].filter(|_| !undoes);
                let through = f64::from_bits(bits) + edge.map_or(0.0, |edge| price(edge as usize));
                let head = self.slots[slot].head as usize;
                if self.depths[head] == UNSEEN {
                    self.reached.push(head as u32);
                } else if through >= self.distances[head] {
                    continue;
                }
                (self.depths[head], self.cursors[head]) = (0, slot as u32);
                self.distances[head] = through;
                queue.push(Reverse((through.to_bits(), head)));
            }
        }
        false
    }

    /// The edges that carry flow, some more than once.
    pub(crate) fn used_edges(&self) -> impl Iterator<Item = usize> + '_ {
        let slots = self.changed.iter().map(|&slot| slot as usize);
        let used = slots.filter(|&slot| self.slots[slot].residual < self.capacities[slot]);
        used.filter_map(|slot| Some(self.edges[slot]? as usize))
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
            for slot in self.range(self.reached[at] as usize) {
                let capacity = self.capacities[slot];
                let leaves = !self.has_reached(self.slots[slot].head as usize);
                if leaves && capacity > 0.0 && self.edges[slot].is_some() {
                    self.slots[slot].residual += (1.0 - capacity).max(0.0);
                    self.changed.push(slot as u32);
                }
            }
        }
    }

    /// Breadth-first search, up to the first sink.
    fn layer(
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
            for &Slot { head, residual, .. } in &self.slots[self.range(vertex)] {
                if residual > least && self.depths[head as usize] == UNSEEN {
                    self.depths[head as usize] = self.depths[vertex] + 1;
                    self.cursors[head as usize] = self.first[head as usize];
                    self.reached.push(head);
                }
            }
        }
        false
    }

    /// A blocking flow. It grows paths backwards from the sinks, where few arcs lead astray.
    fn block(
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
            while is_sink(sink) && sent < amount - TRACE {
                meter.charge(12);
                if vertex == source {
                    let spare = path.iter().map(|&slot| self.slots[slot as usize].residual);
                    let flow = spare.fold(amount - sent, f64::min);
                    path.drain(..).for_each(|slot| self.send(slot, flow));
                    (sent, vertex) = (sent + flow, sink);
                } else if let Some(slot) = self.way_in(vertex, least) {
                    path.push(slot);
                    vertex = self.tail(slot);
                } else {
                    let Some(slot) = path.pop() else { break };
                    vertex = self.slots[slot as usize].head as usize;
                    self.cursors[vertex] += 1;
                }
            }
        }
        sent
    }

    /// The next arc with room that enters `vertex` from the layer before.
    fn way_in(&mut self, vertex: usize, least: f64) -> Option<u32> {
        while self.cursors[vertex] < self.first[vertex + 1] {
            let Slot { head, twin, .. } = self.slots[self.cursors[vertex] as usize];
            let is_nearer = self.depths[head as usize] < self.depths[vertex];
            if is_nearer && self.slots[twin as usize].residual > least {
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

    fn send(&mut self, slot: u32, flow: f64) {
        let twin = self.slots[slot as usize].twin;
        self.slots[slot as usize].residual -= flow;
        self.slots[twin as usize].residual += flow;
        self.changed.extend([slot, twin]);
    }

    fn tail(&self, slot: u32) -> usize {
        self.slots[self.slots[slot as usize].twin as usize].head as usize
    }

    fn range(&self, vertex: usize) -> std::ops::Range<usize> {
        self.first[vertex] as usize..self.first[vertex + 1] as usize
    }
}
