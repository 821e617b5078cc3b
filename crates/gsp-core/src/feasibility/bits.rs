//! Sets of links as words.

use crate::LinkId;

/// Whether `link` is among `words`.
#[inline(always)]
pub(super) fn has(words: &[u64], link: LinkId) -> bool {
    words[link.index() / 64] & bit(link) != 0
}

/// The mask of `link` within its word.
#[inline(always)]
pub(super) fn bit(link: LinkId) -> u64 {
    1 << (link.index() % 64)
}

/// The positions of the bits of `word`.
#[inline(always)]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}
