//! Working memory that is cleared in constant time, so that a move pays only for what it touches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A map from small indices to values.
#[derive(Clone)]
pub(crate) struct Table<T> {
    era: u32,
    slots: Vec<(u32, T)>,
}

/// A set of small indices.
pub(crate) type Marks = Table<()>;

impl<T: Copy + Default> Table<T> {
    pub(crate) fn new(size: usize) -> Self {
        Self { era: 1, slots: vec![(0, T::default()); size] }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.era == u32::MAX {
            *self = Self::new(self.slots.len());
        }
        self.era += 1;
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> Option<T> {
        let (era, value) = self.slots[index as usize];
        (era == self.era).then_some(value)
    }

    #[inline]
    pub(crate) fn has(&self, index: u32) -> bool {
        self.slots[index as usize].0 == self.era
    }

    #[inline]
    pub(crate) fn set(&mut self, index: u32, value: T) {
        self.slots[index as usize] = (self.era, value);
    }

    /// Returns whether `index` was there.
    #[inline]
    pub(crate) fn unset(&mut self, index: u32) -> bool {
        std::mem::take(&mut self.slots[index as usize].0) == self.era
    }
}

impl Marks {
    /// Returns whether `index` is new.
    #[inline]
    pub(crate) fn mark(&mut self, index: u32) -> bool {
        std::mem::replace(&mut self.slots[index as usize].0, self.era) != self.era
    }
}

/// The labels and the queue of Dijkstra's algorithm.
#[derive(Clone)]
pub(crate) struct Frontier {
    /// A node's distance, or [`SETTLED`], and the arc that reached it.
    labels: Table<(f32, u32)>,
    /// Distance and node in one integer: floats that are not negative order as their bits do.
    heap: BinaryHeap<Reverse<u64>>,
}

const SETTLED: f32 = -1.0;

impl Frontier {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { labels: Table::new(node_count), heap: BinaryHeap::new() }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.labels.clear();
        self.heap.clear();
    }

    /// Settles `node` out of turn, as reached for free. Returns whether it was still open.
    #[inline]
    pub(crate) fn settle(&mut self, node: u32, via: u32) -> bool {
        let open = !self.is_settled(node);
        if open {
            self.labels.set(node, (SETTLED, via));
        }
        open
    }

    #[inline]
    pub(crate) fn is_settled(&self, node: u32) -> bool {
        self.labels.get(node).is_some_and(|label| label.0 == SETTLED)
    }

    #[inline]
    pub(crate) fn improves(&self, node: u32, distance: f32) -> bool {
        self.labels.get(node).is_none_or(|label| distance < label.0)
    }

    #[inline]
    pub(crate) fn relax(&mut self, node: u32, distance: f32, via: u32) {
        if self.improves(node, distance) {
            self.labels.set(node, (distance, via));
            self.heap.push(Reverse(u64::from(distance.to_bits()) << 32 | u64::from(node)));
        }
    }

    /// Settles the nearest open node.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(u32, f32)> {
        loop {
            let Reverse(entry) = self.heap.pop()?;
            let node = entry as u32;
            if !self.is_settled(node) {
                self.labels.set(node, (SETTLED, self.via(node)));
                return Some((node, f32::from_bits((entry >> 32) as u32)));
            }
        }
    }

    /// The arc that reached `node`, which must have a label.
    #[inline]
    pub(crate) fn via(&self, node: u32) -> u32 {
        self.labels.slots[node as usize].1.1
    }
}
