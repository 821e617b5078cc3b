//! Rows, and what is known about columns.

use std::sync::Arc;

use gsp_presolve::Ticks;

use crate::numbers::mix;

/// What is known about a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fix {
    Free,
    Zero,
    One,
}

/// `sum of coefficient * column >= rhs`.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    terms: Box<[(u32, i32)]>,
    pub(crate) rhs: i32,
    /// Both sides count divided by 2 to this power.
    shift: u32,
    /// The sets of a partition inequality, from which to find others like it.
    pub(crate) partition: Option<Arc<Partition>>,
}

/// Some node sets.
#[derive(Debug)]
pub(crate) struct Partition {
    /// Each node that is in any set, with a bit for each set that holds it.
    pub(crate) members: Vec<(u32, u64)>,
}

impl Partition {
    pub(crate) const MOST_SETS: usize = u64::BITS as usize;
}

impl Constraint {
    /// Substitutes the values of the columns that `domain` fixes. No column may come twice.
    pub(crate) fn new(
        terms: impl IntoIterator<Item = (usize, i32)>,
        mut rhs: i32,
        domain: &[Fix],
    ) -> Self {
        let mut free = Vec::new();
        for (column, factor) in terms {
            match domain[column] {
                Fix::Free if factor != 0 => free.push((column as u32, factor)),
                Fix::One => rhs -= factor,
                _ => {}
            }
        }
        Self { terms: free.into(), rhs, shift: 0, partition: None }
    }

    /// The same with a [`scale`](Self::scale) that brings its mean coefficient near 1.
    pub(crate) fn normalised(self) -> Self {
        let sum: u64 = self.terms().map(|term| u64::from(term.1.unsigned_abs())).sum();
        Self { shift: (sum / self.len().max(1) as u64).max(1).ilog2(), ..self }
    }

    /// The factor on both sides for which violations and multipliers are meant. It is 1 for all rows
    /// but the budget's.
    pub(crate) fn scale(&self) -> f64 {
        1.0 / f64::from(1u32 << self.shift)
    }

    /// `multiplier * number * scale`, rounded down.
    #[inline]
    pub(crate) fn weigh(&self, multiplier: Ticks, number: i32) -> Ticks {
        let (whole, part) = (multiplier >> self.shift, multiplier as i64 & ((1 << self.shift) - 1));
        whole * Ticks::from(number) + Ticks::from((part * i64::from(number)) >> self.shift)
    }

    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (usize, i32)> + '_ {
        self.terms.iter().map(|&(column, factor)| (column as usize, factor))
    }

    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The memory that it holds, roughly.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.terms)
            + self.partition.as_ref().map_or(0, |it| size_of_val(&*it.members))
    }

    /// Whether any point of `domain` meets it.
    pub(crate) fn can_be_met(&self, domain: &[Fix]) -> bool {
        let most = self.terms().map(|(at, factor)| match domain[at] {
            Fix::Free => factor.max(0),
            Fix::Zero => 0,
            Fix::One => factor,
        });
        most.map(i64::from).sum::<i64>() >= i64::from(self.rhs)
    }

    /// By how much `point` falls short of the right-hand side; negative if the row is slack.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        let activity: f64 = self.terms().map(|(at, factor)| f64::from(factor) * point[at]).sum();
        (f64::from(self.rhs) - activity) * self.scale()
    }

    /// A hash that does not depend on the order of the terms.
    pub(crate) fn fingerprint(&self) -> u64 {
        let hash = |&(column, factor): &(u32, i32)| {
            mix(u64::from(column) << 32 | u64::from(factor as u32))
        };
        self.terms.iter().map(hash).fold(self.rhs as u64, u64::wrapping_add)
    }
}
