//! The sieve with VBMI: the design stays in two registers, from which each lane picks its bytes.

use std::arch::x86_64::{
    __m512i, _mm512_and_si512, _mm512_cmplt_epi32_mask, _mm512_mask_set1_epi64, _mm512_or_si512,
    _mm512_permutex2var_epi8, _mm512_popcnt_epi32, _mm512_popcnt_epi64, _mm512_setr_epi64,
    _mm512_setzero_si512, _mm512_sub_epi32, _pdep_u64,
};

use crate::LinkId;
use crate::feasibility::layout::Component;
use crate::feasibility::small::Refutation;

/// The words in a register.
const ROW: usize = 8;
/// The most words of a design that the two registers hold.
pub(crate) const WORDS: usize = 2 * ROW;
/// The rows of 64-bit lanes. More would refute more candidates, but each candidate pays for all.
const WIDE_ROWS: usize = 10;
/// The rows of 32-bit lanes.
const NARROW_ROWS: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    /// One for each small component, unless its links are too scattered for a lane.
    footprints: Vec<Option<Footprint>>,
    /// Whether some footprint needs a lane of 64 bits.
    wide: bool,
    rows: Box<[CutLanes; WIDE_ROWS]>,
    /// The bit of all rows at which the oldest lane starts.
    next: usize,
}

/// In each lane, every feasible design has `needs` of the bits `masks` of its `bytes`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct CutLanes {
    bytes: [u64; ROW],
    masks: [u64; ROW],
    needs: [u64; ROW],
}

impl Sieve {
    pub(crate) fn new(small: &[Component]) -> Self {
        let footprints: Vec<_> = small.iter().map(|it| Footprint::new(&it.links)).collect();
        let wide = footprints.iter().flatten().any(|footprint| footprint.links >> 32 != 0);
        Self { footprints, wide, rows: Box::default(), next: 0 }
    }

    /// Whether a cut has too few links among `words`, of which there are at most [`WORDS`].
    #[inline]
    #[target_feature(enable = "avx512f,avx512vbmi,avx512vpopcntdq")]
    pub(crate) fn refutes(&self, words: &[u64]) -> bool {
        let (low, high) = words.split_at(words.len().min(ROW));
        let (low, high) = (assemble(low), assemble(high));
        let chosen = |row: &CutLanes| {
            _mm512_and_si512(
                _mm512_permutex2var_epi8(low, load(&row.bytes), high),
                load(&row.masks),
            )
        };
        let mut spare = _mm512_setzero_si512();
        let mut weigh = |count, row: &CutLanes| {
            spare = _mm512_or_si512(spare, _mm512_sub_epi32(count, load(&row.needs)));
        };
        if self.wide {
            for row in &self.rows[..] {
                weigh(_mm512_popcnt_epi64(chosen(row)), row);
            }
        } else {
            for row in &self.rows[..NARROW_ROWS] {
                weigh(_mm512_popcnt_epi32(chosen(row)), row);
            }
        }
        _mm512_cmplt_epi32_mask(spare, _mm512_setzero_si512()) != 0
    }

    /// Keeps a cut in place of the oldest.
    #[inline]
    #[target_feature(enable = "bmi2")]
    pub(crate) fn learn(&mut self, Refutation { part, cut, need }: Refutation) {
        let Some(footprint) = self.footprints[part] else { return };
        let (width, rows) = if self.wide { (64, WIDE_ROWS) } else { (32, NARROW_ROWS) };
        let (row, word) = (&mut self.rows[self.next / 64 / ROW], self.next / 64 % ROW);
        let lane = u64::MAX >> (64 - width) << (self.next % 64);
        let put = |word: &mut u64, value| *word = *word & !lane | _pdep_u64(value, lane);
        put(&mut row.bytes[word], u64::from_le_bytes(footprint.bytes));
        put(&mut row.masks[word], _pdep_u64(cut, footprint.links));
        put(&mut row.needs[word], need);
        self.next = (self.next + width) % (64 * ROW * rows);
    }
}

/// Reads word by word: a wide load would stall until the writes that made the candidate are done.
#[inline]
#[target_feature(enable = "avx512f")]
fn assemble(words: &[u64]) -> __m512i {
    let mut lanes = _mm512_setzero_si512();
    for (lane, word) in (0..ROW).zip(words) {
        lanes = _mm512_mask_set1_epi64(lanes, 1 << lane, word.cast_signed());
    }
    lanes
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(lanes: &[u64; ROW]) -> __m512i {
    let [a, b, c, d, e, f, g, h] = lanes.map(u64::cast_signed);
    _mm512_setr_epi64(a, b, c, d, e, f, g, h)
}

/// The bytes of a design that hold a component's links, and which of their bits those are.
#[derive(Clone, Copy, Debug, Default)]
struct Footprint {
    bytes: [u8; 8],
    links: u64,
}

impl Footprint {
    fn new(links: &[LinkId]) -> Option<Self> {
        let mut this = Self::default();
        for (at, links) in links.chunk_by(|a, b| a.index() / 8 == b.index() / 8).enumerate() {
            *this.bytes.get_mut(at)? = u8::try_from(links[0].index() / 8).ok()?;
            links.iter().for_each(|link| this.links |= 1 << (8 * at + link.index() % 8));
        }
        Some(this)
    }
}
