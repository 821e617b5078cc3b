//! The integers in which the solver counts.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Rem, Sub, SubAssign};

use gsp_graph::Key;
use gsp_presolve::Ticks;

/// A cost, a prize or a dual value, in steps of the problem's costs.
///
/// Floats with all their digits need 128 bits. All else gets 64, with which it takes a fifth less time.
pub(crate) trait Length:
    Key<Entry: Send>
    + Send
    + Sync
    + Ord
    + Debug
    + Sum
    + From<u32>
    + Into<Ticks>
    + AddAssign
    + SubAssign
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    const MAX: Self;
    /// The prize of a terminal, and the distance of what is out of reach. Dozens can be added.
    const INFINITE: Self;
    /// The most that all costs and prizes may add up to.
    const MOST_TOTAL: Self;

    /// `steps`, or [`INFINITE`](Self::INFINITE) if that is less.
    fn capped(steps: Ticks) -> Self;

    /// Rounds towards zero.
    fn from_float(value: f64) -> Self;

    fn to_float(self) -> f64;
}

macro_rules! length {
    ($($integer:ty),+) => {$(
        impl Length for $integer {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const MAX: Self = <$integer>::MAX;
            const INFINITE: Self = 1 << (Self::BITS - 8);
            const MOST_TOTAL: Self = Self::INFINITE / 16;

            fn capped(steps: Ticks) -> Self {
                steps.min(Self::INFINITE.into()) as Self
            }

            fn from_float(value: f64) -> Self {
                value as Self
            }

            fn to_float(self) -> f64 {
                self as f64
            }
        }
    )+};
}

length!(i64, i128);
