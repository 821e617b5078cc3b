//! Telling when rounds of cuts tail off.

/// The value of a relaxation after each round, in ticks.
#[derive(Clone, Debug, Default)]
pub(crate) struct History(Vec<f64>);

impl History {
    pub(crate) fn push(&mut self, value: f64) {
        self.0.push(value);
    }

    pub(crate) fn rounds(&self) -> usize {
        self.0.len()
    }

    /// The latest value; zero before the first.
    pub(crate) fn last(&self) -> f64 {
        self.0.last().copied().unwrap_or(0.0)
    }

    /// Whether the last `rounds` closed no more than `share` of the gap to `goal`.
    pub(crate) fn has_stalled(&self, (rounds, share): (usize, f64), goal: f64) -> bool {
        let then = self.0.iter().nth_back(rounds);
        then.is_some_and(|then| self.last() - then <= share * (goal - then))
    }
}
