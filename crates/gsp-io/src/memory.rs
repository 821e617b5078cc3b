//! Failing with a message, where running out of memory would abort the process.
//!
//! Whatever grows with a file asks here first. The sizes below are upper estimates, which
//! `fuzz/limits.py` checks.

use std::cell::Cell;

use crate::error::{Result, bail};

/// A site while a file is read, with its entries in the indices of names.
pub(crate) const SITE_BYTES: usize = 700;
/// A link while the instance is built.
pub(crate) const LINK_BYTES: usize = 130;
/// A node while the instance is built.
pub(crate) const NODE_BYTES: usize = 160;
/// A segment or a point in a spatial index.
pub(crate) const INDEXED_BYTES: usize = 220;
/// A vertex of the streets while they are joined.
pub(crate) const STREET_BYTES: usize = 700;
/// Requests are added up until they come to this much, as each probe is a system call.
const STEP: usize = 8 << 20;

thread_local!(static UNPROBED: Cell<usize> = const { Cell::new(0) });

/// Fails if the system would refuse `bytes` more, and the small requests that may follow. The
/// memory is reserved and returned, never touched.
pub(crate) fn ensure(bytes: usize) -> Result<()> {
    UNPROBED.set(UNPROBED.get().saturating_add(bytes));
    if UNPROBED.get() < STEP {
        return Ok(());
    }
    UNPROBED.set(0);
    let mut probe = Vec::<u8>::new();
    if probe.try_reserve_exact(bytes.saturating_add(5 * STEP)).is_err() {
        bail!("the file needs more memory than the system gives; allow more, or cut the file down");
    }
    // Or the optimiser may drop the allocation and assume that it succeeds.
    std::hint::black_box(probe);
    Ok(())
}

/// Adds `item` to a list that may grow long.
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    if list.len() == list.capacity() {
        list.reserve_exact(growth(list.len(), 1, size_of::<T>())?);
    }
    list.push(item);
    Ok(())
}

/// Adds `piece` to a text that may grow long.
pub(crate) fn push_str(text: &mut String, piece: &str) -> Result<()> {
    if text.capacity() - text.len() < piece.len() {
        text.reserve_exact(growth(text.len(), piece.len(), 1)?);
    }
    text.push_str(piece);
    Ok(())
}

/// How many items of `size` to add to a full list. A long one does not double, as half of the
/// memory would then go unused.
fn growth(length: usize, least: usize, size: usize) -> Result<usize> {
    let is_short = length * size < STEP;
    let more = least.max(if is_short { length } else { length / 8 });
    // The allocator copies a short list, and extends a long one in place.
    ensure(size * (more + length.min(4 * STEP / size))).map(|()| more)
}

#[cfg(test)]
mod tests {
    #[test]
    fn memory_that_cannot_be_had_is_an_error() {
        assert!(super::ensure(32 << 20).is_ok());
        assert!(super::ensure(usize::MAX / 4).unwrap_err().to_string().contains("memory"));
        assert!(super::ensure(1).is_ok());
    }
}
