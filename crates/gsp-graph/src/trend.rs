//! Telling when a bound tails off.

/// When to give up: once so many rounds together close no more than such a share of the gap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stall {
    /// The rounds that are judged together.
    pub rounds: usize,
    /// From 0 to 1.
    pub share: f64,
}

/// A bound after each round.
///
/// ```
/// use gsp_graph::{Stall, Trend};
///
/// let mut trend = Trend::default();
/// [50.0, 80.0, 81.0].into_iter().for_each(|bound| trend.push(bound));
/// assert!(trend.has_stalled(Stall { rounds: 1, share: 0.1 }, 100.0));
/// assert!(!trend.has_stalled(Stall { rounds: 2, share: 0.1 }, 100.0));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Trend(Vec<f64>);

impl Trend {
    /// Ends a round.
    pub fn push(&mut self, bound: f64) {
        self.0.push(bound);
    }

    /// The rounds so far.
    pub fn rounds(&self) -> usize {
        self.0.len()
    }

    /// The latest bound; zero before the first.
    pub fn last(&self) -> f64 {
        self.0.last().copied().unwrap_or(0.0)
    }

    /// Whether the last rounds closed too little of the gap to `goal`.
    pub fn has_stalled(&self, Stall { rounds, share }: Stall, goal: f64) -> bool {
        let then = self.0.iter().nth_back(rounds);
        then.is_some_and(|then| self.last() - then <= share * (goal - then))
    }
}
