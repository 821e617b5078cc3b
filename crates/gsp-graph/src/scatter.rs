//! An order that looks random, and needs no generator.

/// A key by which neighbouring indices lie far apart, so that any prefix of their order is a fair
/// sample. This is Fibonacci hashing.
#[inline]
pub fn scattered(index: usize) -> u32 {
    (index as u32).wrapping_mul(0x9E37_79B9)
}
