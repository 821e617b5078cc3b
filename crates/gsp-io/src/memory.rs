//! Failing with a message, where running out of memory would abort the process.
//!
//! Whatever grows with a file asks here first. The sizes below are upper estimates, which
//! `fuzz/limits.py` checks.

use std::cell::Cell;
use std::collections::HashMap;
use std::hash::Hash;

use crate::error::{Error, Result};

/// A site while a file is read, with its entries in the indices of names.
pub(crate) const SITE_BYTES: usize = 550;
/// A link while the instance is built.
pub(crate) const LINK_BYTES: usize = 100;
/// A node while the instance is built.
pub(crate) const NODE_BYTES: usize = 160;
/// A segment or a point in a spatial index.
pub(crate) const INDEXED_BYTES: usize = 180;
/// A segment of the streets while they are joined.
pub(crate) const STREET_BYTES: usize = 400;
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
        return Err(refusal());
    }
    // Or the optimiser may drop the allocation and assume that it succeeds.
    std::hint::black_box(probe);
    Ok(())
}

fn refusal() -> Error {
    Error::new("the file needs more memory than the system gives; allow more, or cut the file down")
}

/// Makes room for `more` items in a list that may grow long.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    if list.capacity() - list.len() < more {
        list.reserve_exact(growth(list.len(), more, size_of::<T>())?);
    }
    Ok(())
}

pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    reserve(list, 1).map(|()| list.push(item))
}

/// Makes room for `more` entries in a map that may grow large.
pub(crate) fn reserve_map<K: Eq + Hash, V>(map: &mut HashMap<K, V>, more: usize) -> Result<()> {
    if map.capacity() - map.len() < more {
        map.try_reserve(more).map_err(|_| refusal())?;
        ensure(STEP)?;
    }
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
