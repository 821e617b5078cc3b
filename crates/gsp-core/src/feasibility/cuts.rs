//! The cuts that refuted earlier candidates in large components.

use std::ops::Range;

use super::bits::{bit, has};
use crate::LinkId;

/// The number of cuts that the loss of a link brings to mind.
const WATCHED: usize = 2;
const NO_CUT: u32 = u32::MAX;
/// The store is emptied when it holds this many masks more than the instance has links.
const SPARE_ROOM: usize = 1 << 15;

/// A cut that a candidate violates holds a link that it lost, so cuts are filed under their links.
#[derive(Clone, Debug)]
pub(super) struct Cuts {
    /// For each link, the latest cuts that it was needed in.
    watched: Vec<[u32; WATCHED]>,
    cuts: Vec<Cut>,
    /// The links of all cuts, as a word's index and bits.
    masks: Vec<(u32, u64)>,
    sorted: Vec<LinkId>,
}

/// Every feasible design has `need` of the links in these `masks`.
#[derive(Clone, Debug)]
struct Cut {
    masks: Range<usize>,
    need: u32,
}

impl Cuts {
    pub(super) fn new(link_count: usize) -> Self {
        let watched = vec![[NO_CUT; WATCHED]; link_count];
        Self { watched, cuts: Vec::new(), masks: Vec::new(), sorted: Vec::new() }
    }

    /// Whether a cut through the `lost` link has too few links among `words`.
    #[inline(always)]
    pub(super) fn refute(&self, lost: LinkId, words: &[u64]) -> bool {
        for &cut in &self.watched[lost.index()] {
            let Some(cut) = self.cuts.get(cut as usize) else { break };
            let mut chosen = 0;
            for &(word, mask) in &self.masks[cut.masks.clone()] {
                chosen += (words[word as usize] & mask).count_ones();
            }
            if chosen < cut.need {
                return true;
            }
        }
        false
    }

    /// Keeps a cut, under those of its links that the `feasible` design has. `find` lists the links
    /// and returns how many of them are needed.
    pub(super) fn learn(&mut self, feasible: &[u64], find: impl FnOnce(&mut Vec<LinkId>) -> u32) {
        if self.masks.len() > self.watched.len() + SPARE_ROOM {
            self.watched.fill([NO_CUT; WATCHED]);
            self.cuts.clear();
            self.masks.clear();
        }
        self.sorted.clear();
        let need = find(&mut self.sorted);
        self.sorted.sort_unstable();
        for link in self.sorted.iter().filter(|&&link| has(feasible, link)) {
            let watched = &mut self.watched[link.index()];
            watched.rotate_right(1);
            watched[0] = self.cuts.len() as u32;
        }
        let first = self.masks.len();
        for links in self.sorted.chunk_by(|a, b| a.index() / 64 == b.index() / 64) {
            self.masks.push((links[0].index() as u32 / 64, links.iter().copied().map(bit).sum()));
        }
        self.cuts.push(Cut { masks: first..self.masks.len(), need });
    }
}
