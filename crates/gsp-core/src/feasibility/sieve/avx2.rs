//! The sieve without byte permutes: each component's bytes are broadcast to its own eight lanes.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi8, _mm256_and_si256, _mm256_castsi256_ps, _mm256_madd_epi16,
    _mm256_maddubs_epi16, _mm256_movemask_ps, _mm256_or_si256, _mm256_set1_epi8, _mm256_set1_epi16,
    _mm256_set1_epi32, _mm256_setr_epi32, _mm256_setr_epi64x, _mm256_setzero_si256,
    _mm256_shuffle_epi8, _mm256_srli_epi16, _mm256_sub_epi32, _pdep_u64,
};

use crate::LinkId;
use crate::feasibility::layout::Component;
use crate::feasibility::small::Refutation;

/// The most components: a candidate pays for all, however few of them it changes.
pub(crate) const PARTS: usize = 32;
const LANES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    rows: Vec<CutLanes>,
    /// Whether some component spans more than four bytes.
    wide: bool,
}

/// In each lane, every feasible design has `needs` of the bits `masks` from `first_byte` on.
#[derive(Clone, Debug, Default)]
#[repr(C, align(32))]
struct CutLanes {
    /// The low and the high half of each cut.
    masks: [[u32; LANES]; 2],
    needs: [u32; LANES],
    /// The bits that are the component's links; none if those are too scattered.
    links: u64,
    first_byte: u8,
    oldest: usize,
}

impl CutLanes {
    fn new(Component { links, .. }: &Component) -> Option<Self> {
        let first_byte = u8::try_from(links.first()?.index() / 8).ok()?;
        let bit =
            |link: &LinkId| 1u64.checked_shl((link.index() - 8 * usize::from(first_byte)) as u32);
        Some(Self {
            links: links.iter().map(bit).sum::<Option<u64>>()?,
            first_byte,
            ..Self::default()
        })
    }
}

impl Sieve {
    pub(crate) fn new(small: &[Component]) -> Self {
        let rows = small.iter().take(PARTS).map(|it| CutLanes::new(it).unwrap_or_default());
        let rows: Vec<CutLanes> = rows.collect();
        Self { wide: rows.iter().any(|row| row.links >> 32 != 0), rows }
    }

    /// Whether a cut has too few links among `words`.
    #[inline]
    #[target_feature(enable = "avx2")]
    #[allow(unsafe_code, reason = "gathering the bits from words doubles the time")]
    pub(crate) fn refutes(&self, words: &[u64]) -> bool {
        // SAFETY: any bytes are valid `u8`s.
        let (_, bytes, _) = unsafe { words.align_to::<u8>() };
        let mut spare = _mm256_setzero_si256();
        for row in &self.rows {
            let count = |half: usize| {
                let bits = _mm256_set1_epi32(read(bytes, usize::from(row.first_byte) + 4 * half));
                ones_in_bytes(_mm256_and_si256(bits, load(&row.masks[half])))
            };
            let ones = if self.wide { _mm256_add_epi8(count(0), count(1)) } else { count(0) };
            let pairs = _mm256_maddubs_epi16(ones, _mm256_set1_epi8(1));
            let lanes = _mm256_madd_epi16(pairs, _mm256_set1_epi16(1));
            spare = _mm256_or_si256(spare, _mm256_sub_epi32(lanes, load(&row.needs)));
        }
        _mm256_movemask_ps(_mm256_castsi256_ps(spare)) != 0
    }

    /// Keeps a cut in place of its component's oldest.
    #[inline]
    #[target_feature(enable = "bmi2")]
    pub(crate) fn learn(&mut self, Refutation { part, cut, need }: Refutation) {
        let row = &mut self.rows[part];
        if row.links != 0 {
            let (lane, mask) = (row.oldest % LANES, _pdep_u64(cut, row.links));
            row.masks[0][lane] = mask as u32;
            row.masks[1][lane] = (mask >> 32) as u32;
            row.needs[lane] = need as u32;
            row.oldest = lane + 1;
        }
    }
}

/// Four bytes from `first` on, with zeros beyond the end.
#[inline(always)]
fn read(bytes: &[u8], first: usize) -> i32 {
    match bytes.get(first..first + 4) {
        Some(&[a, b, c, d]) => i32::from_le_bytes([a, b, c, d]),
        _ => bytes.iter().skip(first).rev().fold(0, |high, &low| high << 8 | i32::from(low)),
    }
}

/// The popcount of each byte, looked up by nibbles.
#[inline]
#[target_feature(enable = "avx2")]
fn ones_in_bytes(bytes: __m256i) -> __m256i {
    let (below_8, from_8) = (0x0302_0201_0201_0100, 0x0403_0302_0302_0201);
    let table = _mm256_setr_epi64x(below_8, from_8, below_8, from_8);
    let look_up = |bytes| _mm256_shuffle_epi8(table, _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
    _mm256_add_epi8(look_up(bytes), look_up(_mm256_srli_epi16::<4>(bytes)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(lanes: &[u32; LANES]) -> __m256i {
    let [a, b, c, d, e, f, g, h] = lanes.map(u32::cast_signed);
    _mm256_setr_epi32(a, b, c, d, e, f, g, h)
}
