//! Components of up to 64 links, in which a design, a cut and a flow are each one word.

use super::layout::Component;
use super::paths::Paths;
use crate::{Demand, Instance, LinkId};

/// The cuts that a component keeps, and the witnesses that each of its demands does.
const KEPT: usize = 32;
/// The memo has this many slots for each component, within the limit of a second-level cache.
const SLOTS_PER_PART: usize = 1 << 11;
const MOST_SLOTS: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct SmallParts {
    parts: Vec<SmallPart>,
    /// For each link of a small component, its position there.
    positions: Vec<u8>,
    /// Recent verdicts, each in the slot that its hash names. The length is a power of two.
    memo: Vec<Verdict>,
}

#[derive(Clone, Copy, Debug)]
struct Verdict {
    bits: u64,
    part: u32,
    holds: bool,
}

#[derive(Clone, Debug)]
struct SmallPart {
    stretches: Vec<Stretch>,
    cuts: Recent<Cut>,
    demands: Vec<(Demand, Recent<u64>)>,
}

/// Links that are neighbours both in a design's word and in their component's.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    word: u32,
    rotation: u32,
    mask: u64,
}

/// Every feasible design has `need` of the `links`.
#[derive(Clone, Copy, Debug)]
struct Cut {
    links: u64,
    need: u32,
}

impl SmallParts {
    pub(super) fn new(instance: &Instance, components: Vec<Component>) -> Self {
        let mut positions = vec![0; instance.link_count()];
        for (position, link) in components.iter().flat_map(|component| (0..).zip(&component.links))
        {
            positions[link.index()] = position;
        }
        let slots = (components.len() * SLOTS_PER_PART).next_power_of_two().min(MOST_SLOTS);
        Self {
            memo: vec![Verdict { bits: 0, part: u32::MAX, holds: false }; slots],
            parts: components.into_iter().map(SmallPart::new).collect(),
            positions,
        }
    }

    pub(super) fn all_hold(&mut self, words: &[u64], paths: &mut Paths<'_>) -> bool {
        (0..self.parts.len() as u32).all(|part| self.holds(part, words, paths))
    }

    /// Whether the links among `words` meet the demands of component `part`.
    #[inline(always)]
    pub(super) fn holds(&mut self, part: u32, words: &[u64], paths: &mut Paths<'_>) -> bool {
        let component = &mut self.parts[part as usize];
        let bits = component.gather(words);
        let hash = (bits ^ u64::from(part).rotate_right(20)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = (hash >> (64 - MOST_SLOTS.ilog2())) as usize & (self.memo.len() - 1);
        let verdict = &mut self.memo[slot];
        if (verdict.bits, verdict.part) != (bits, part) {
            let holds = !component.is_refuted(bits)
                && component.is_witnessed(bits, words, &self.positions, paths);
            *verdict = Verdict { bits, part, holds };
        }
        verdict.holds
    }
}

impl SmallPart {
    fn new(Component { links, demands }: Component) -> Self {
        let adjoin = |a: &LinkId, b: &LinkId| a.index() + 1 == b.index() && a.index() % 64 != 63;
        let mut position = 0;
        let stretch = |links: &[LinkId]| {
            let first = links[0].index() as u32;
            let mask = u64::MAX >> (64 - links.len()) << position;
            let rotation = (position + 64 - first % 64) % 64;
            position += links.len() as u32;
            Stretch { word: first / 64, rotation, mask }
        };
        Self {
            stretches: links.chunk_by(adjoin).map(stretch).collect(),
            cuts: Recent::new(),
            demands: demands.into_iter().map(|demand| (demand, Recent::new())).collect(),
        }
    }

    /// The component's bits of a design.
    #[inline(always)]
    fn gather(&self, words: &[u64]) -> u64 {
        self.stretches.iter().fold(0, |bits, stretch| {
            bits | words[stretch.word as usize].rotate_left(stretch.rotation) & stretch.mask
        })
    }

    #[inline(always)]
    fn is_refuted(&mut self, bits: u64) -> bool {
        self.cuts.any(|cut| (cut.links & bits).count_ones() < cut.need)
    }

    /// Finds a witness for each demand, old or new, or else learns a cut.
    fn is_witnessed(
        &mut self,
        bits: u64,
        words: &[u64],
        positions: &[u8],
        paths: &mut Paths<'_>,
    ) -> bool {
        let bit = |link: LinkId| 1 << positions[link.index()];
        for (demand, witnesses) in &mut self.demands {
            if witnesses.any(|witness| witness & !bits == 0) {
                continue;
            }
            if !paths.route(words, *demand) {
                let mut links = 0;
                let need = paths.cut(*demand, |link| links |= bit(link));
                self.cuts.insert(Cut { links, need });
                return false;
            }
            witnesses.insert(paths.witness().fold(0, |witness, link| witness | bit(link)));
        }
        true
    }
}

/// Up to [`KEPT`] items. Those that prove useful move to the front, and the last is forgotten.
#[derive(Clone, Debug)]
struct Recent<T>(Vec<T>);

impl<T: Copy> Recent<T> {
    fn new() -> Self {
        Self(Vec::new())
    }

    #[inline(always)]
    fn any(&mut self, applies: impl Fn(T) -> bool) -> bool {
        for at in 0..self.0.len() {
            if applies(self.0[at]) {
                self.0.swap(at, at / 2);
                return true;
            }
        }
        false
    }

    fn insert(&mut self, item: T) {
        self.0.truncate(KEPT - 1);
        self.0.insert(self.0.len() / 2, item);
    }
}
