//! Splitting an experiment among processes that never talk.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// One of several equal parts of an experiment's jobs, written `I/N` with `I` from 1 to `N`.
///
/// ```
/// use gsp_experiment::Shard;
///
/// assert_eq!("1/1".parse::<Shard>()?, Shard::WHOLE);
/// assert!("0/3".parse::<Shard>().is_err());
/// # Ok::<(), gsp_experiment::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Every job.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// Deals `items` like cards, so that neighbours, which take about as long, part.
    pub(crate) fn deal<T>(self, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        items.skip(self.number - 1).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self { number: number.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        (text.split_once('/').and_then(parse))
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or_else(|| Error::Shard(text.to_owned()))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
