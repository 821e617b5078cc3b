//! Components of up to 64 links, in which a design, a cut and a flow are each one word.
//!
//! The tests go from cheap to dear: remembered verdicts, known cuts, known witnesses, new flows.
//! Cuts and witnesses are scanned whole, without a branch, which the compiler turns into vector code.

use super::bits::ones;
use super::layout::Component;
use super::paths::Paths;
use super::subgraph::Subgraph;
use super::window::Window;
use super::word_flow::{WordGraph, WordPair};
use crate::{Disjoint, Instance, LinkId, Pair};

/// The cuts that a component keeps.
const CUTS: usize = 32;
/// The witnesses that a pair keeps.
const WITNESSES: usize = 32;
/// The slots of the memo, for all components together: it should fit a second-level cache.
const MEMO_SLOTS: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct SmallParts {
    windows: Vec<Window>,
    parts: Vec<SmallPart>,
    memo: Memo,
    /// The components that the memo did not know, with their bits.
    unknown: Vec<(usize, u64)>,
    /// The component that last failed, with its bits.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only the sieve asks"))]
    culprit: Option<(usize, u64)>,
}

/// Every feasible design has `need` of the links of `part` that are in `cut`.
#[cfg(target_arch = "x86_64")]
pub(crate) struct Refutation {
    pub(super) part: usize,
    pub(super) cut: u64,
    pub(super) need: u64,
}

impl SmallParts {
    pub(super) fn new(instance: &Instance, components: Vec<Component>) -> Self {
        Self {
            unknown: Vec::new(),
            culprit: None,
            memo: Memo::new(components.len()),
            windows: components.iter().map(|component| Window::new(&component.links)).collect(),
            parts: components.into_iter().map(|it| SmallPart::new(instance, it)).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.parts.len()
    }

    /// Turns to another candidate.
    #[inline(always)]
    pub(super) fn begin(&mut self) {
        self.unknown.clear();
    }

    /// Whether `part` may hold, as far as the memo knows. What it does not know is put off.
    #[inline(always)]
    pub(super) fn may_hold(&mut self, part: usize, words: &[u64]) -> bool {
        let bits = self.windows[part].gather(words);
        let verdict = self.memo.recall(part, bits);
        if verdict == HOLDS {
            return true;
        } else if verdict != FAILS && !self.parts[part].is_refuted(bits) {
            self.unknown.push((part, bits));
            return true;
        }
        self.memo.note(part, bits, FAILS);
        self.culprit = Some((part, bits));
        false
    }

    /// Whether all that was put off holds. The whole graph must be feasible.
    #[inline(always)]
    pub(super) fn rest_holds(
        &mut self,
        words: &[u64],
        graph: &mut Subgraph<'_>,
        paths: &mut Paths,
    ) -> bool {
        for &(part, bits) in &self.unknown {
            let holds = self.parts[part].is_witnessed(bits, words, graph, paths);
            self.memo.note(part, bits, if holds { HOLDS } else { FAILS });
            if !holds {
                self.culprit = Some((part, bits));
                return false;
            }
        }
        true
    }

    /// The cut by which a component last failed, if it is still known.
    #[inline(always)]
    #[cfg(target_arch = "x86_64")]
    pub(super) fn take_refutation(&mut self) -> Option<Refutation> {
        let (part, bits) = self.culprit.take()?;
        let SmallPart { cuts, needs, .. } = &self.parts[part];
        let is_short = |at: usize| u64::from((cuts[at] & bits).count_ones()) < needs[at];
        let short = (0..CUTS).fold(0, |short, at| short | u64::from(is_short(at)) << at);
        let at = ones(short).next()?;
        Some(Refutation { part, cut: cuts[at], need: needs[at] })
    }
}

const HOLDS: u64 = 1;
const FAILS: u64 = 2;

/// Recent verdicts of each component. A key is a one-to-one hash, whose high bits name a slot and
/// whose other bits are stored there above the verdict, so a verdict is never mistaken for another.
#[derive(Clone, Debug)]
struct Memo {
    slots: Vec<u64>,
    slot_bits: u32,
}

impl Memo {
    fn new(parts: usize) -> Self {
        let slot_bits = (MEMO_SLOTS / parts.max(1)).max(4).ilog2();
        Self { slots: vec![0; parts << slot_bits], slot_bits }
    }

    /// [`HOLDS`], [`FAILS`], or anything else if the verdict is not there.
    #[inline(always)]
    fn recall(&self, part: usize, bits: u64) -> u64 {
        let (slot, tag) = self.locate(part, bits);
        self.slots[slot] ^ tag
    }

    #[inline(always)]
    fn note(&mut self, part: usize, bits: u64, verdict: u64) {
        let (slot, tag) = self.locate(part, bits);
        self.slots[slot] = tag | verdict;
    }

    #[inline(always)]
    fn locate(&self, part: usize, bits: u64) -> (usize, u64) {
        let key = bits.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (part << self.slot_bits | (key >> (64 - self.slot_bits)) as usize, key << self.slot_bits)
    }
}

#[derive(Clone, Debug)]
struct SmallPart {
    links: Vec<LinkId>,
    word_graph: WordGraph,
    /// Every feasible design has `needs[i]` of the links of `cuts[i]`.
    cuts: [u64; CUTS],
    needs: [u64; CUTS],
    cuts_learnt: usize,
    pairs: Vec<Witnessed>,
}

/// A pair, and sets of links that meet it. The oldest makes way for the next.
#[derive(Clone, Debug)]
struct Witnessed {
    pair: Pair,
    numbered: WordPair,
    witnesses: [u64; WITNESSES],
    learnt: usize,
}

impl SmallPart {
    fn new(instance: &Instance, Component { links, pairs }: Component) -> Self {
        let graph = WordGraph::new(instance, &links);
        let witnessed = |pair| Witnessed {
            pair,
            numbered: graph.pair(pair),
            witnesses: [u64::MAX; WITNESSES],
            learnt: 0,
        };
        let pairs = pairs.into_iter().map(witnessed).collect();
        Self { links, word_graph: graph, cuts: [0; CUTS], needs: [0; CUTS], cuts_learnt: 0, pairs }
    }

    #[inline(always)]
    fn is_refuted(&self, bits: u64) -> bool {
        let mut spare = 0;
        for (cut, need) in self.cuts.iter().zip(&self.needs) {
            spare |= u64::from((cut & bits).count_ones()).wrapping_sub(*need);
        }
        spare.cast_signed() < 0
    }

    /// Finds a witness for each pair, old or new, or else learns a cut.
    #[inline(always)]
    fn is_witnessed(
        &mut self,
        bits: u64,
        words: &[u64],
        graph: &mut Subgraph<'_>,
        paths: &mut Paths,
    ) -> bool {
        for it in &mut self.pairs {
            if it.witnesses.iter().fold(false, |stands, witness| stands | (witness & !bits == 0)) {
                continue;
            }
            let routed = match graph.instance().disjoint() {
                Disjoint::Edge => {
                    self.word_graph.route(bits, it.numbered).map_err(|cut| (cut, it.pair.paths))
                }
                Disjoint::Node => {
                    graph.update(words);
                    route_in_place(&self.links, graph, it.pair, paths)
                }
            };
            match routed {
                Ok(witness) => *next_slot(&mut it.witnesses, &mut it.learnt) = witness,
                Err((cut, need)) => {
                    self.needs[self.cuts_learnt % CUTS] = need.into();
                    *next_slot(&mut self.cuts, &mut self.cuts_learnt) = cut;
                    return false;
                }
            }
        }
        true
    }
}

/// A witness, or else a cut and its need, by the flow that large components use.
fn route_in_place(
    links: &[LinkId],
    graph: &Subgraph<'_>,
    pair: Pair,
    paths: &mut Paths,
) -> Result<u64, (u64, u32)> {
    let bit = |link: LinkId| 1 << links.partition_point(|&other| other < link);
    if paths.route(graph, pair) {
        return Ok(paths.witness().fold(0, |witness, arc| witness | bit(arc.link)));
    }
    let mut cut = 0;
    let need = paths.cut(graph.instance(), pair, |link| cut |= bit(link));
    Err((cut, need))
}

#[inline(always)]
fn next_slot<'a, const N: usize>(ring: &'a mut [u64; N], used: &mut usize) -> &'a mut u64 {
    *used += 1;
    &mut ring[(*used - 1) % N]
}
