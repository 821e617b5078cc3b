//! Collecting a component's bits, wherever they lie in a design, into one word.

use crate::LinkId;

/// Where up to 64 links lie. Links in a row, as most components have them, make one or two runs.
#[derive(Clone, Debug)]
pub(super) struct Window {
    first: [Run; 2],
    rest: Box<[Run]>,
}

/// Links that are neighbours both in a design's word and in the window's.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    word: u32,
    rotation: u32,
    mask: u64,
}

impl Window {
    /// A window in which `links[i]` is bit `i`.
    pub(super) fn new(links: &[LinkId]) -> Self {
        let adjoin = |a: &LinkId, b: &LinkId| a.index() + 1 == b.index() && a.index() % 64 != 63;
        let mut position = 0;
        let mut runs = links.chunk_by(adjoin).map(|links| {
            let first = links[0].index() as u32;
            let mask = u64::MAX >> (64 - links.len()) << position;
            let rotation = (position + 64 - first % 64) % 64;
            position += links.len() as u32;
            Run { word: first / 64, rotation, mask }
        });
        Self { first: [(); 2].map(|()| runs.next().unwrap_or_default()), rest: runs.collect() }
    }

    #[inline(always)]
    pub(super) fn gather(&self, words: &[u64]) -> u64 {
        let take = |run: &Run| words[run.word as usize].rotate_left(run.rotation) & run.mask;
        let mut bits = take(&self.first[0]) | take(&self.first[1]);
        for run in &self.rest {
            bits |= take(run);
        }
        bits
    }
}
