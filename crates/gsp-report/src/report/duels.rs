//! Tests between pairs of algorithms, and what it takes for them to show anything.

use gsp_experiment::stats::{Comparison, Friedman, Summary};
use gsp_experiment::stats::{friedman, holm, mann_whitney, wilcoxon};

use super::scores::Scores;

pub(super) const SIGNIFICANCE: f64 = 0.05;
/// With more algorithms than this, only the leader meets the others: all pairs would be too many
/// to read, and the correction for them would hide every difference.
pub(super) const MOST_FOR_ALL_PAIRS: usize = 10;

/// A test between two algorithms.
pub(super) struct Duel {
    pub(super) first: usize,
    pub(super) second: usize,
    pub(super) test: Comparison,
    /// The p-value after Holm's correction for all duels of its group.
    pub(super) adjusted: f64,
}

impl Duel {
    pub(super) fn is_significant(&self) -> bool {
        self.adjusted < SIGNIFICANCE
    }
}

/// The tests on the mean efficiencies of the common instances.
pub(super) struct Standings {
    pub(super) friedman: Friedman,
    /// The algorithms with their mean ranks, the leader first.
    pub(super) ranks: Vec<(usize, f64)>,
    pub(super) duels: Vec<Duel>,
}

pub(super) fn over_instances(scores: &Scores<'_>) -> Option<Standings> {
    let means_on = |&instance: &usize| {
        scores.ranking.iter().map(|&algorithm| -score(scores, instance, &[algorithm])).collect()
    };
    let means: Vec<Vec<f64>> = scores.common.iter().map(means_on).collect();
    let friedman = friedman(&means).filter(|_| means.len() > 1)?;
    let mut ranks = Vec::from_iter(scores.ranking.iter().copied().zip(friedman.mean_ranks.clone()));
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let order: Vec<usize> = ranks.iter().map(|&(algorithm, _)| algorithm).collect();
    let duels = duels(&order, |first, second| wilcoxon(&differences(scores, &[first], &[second])));
    Some(Standings { friedman, ranks, duels })
}

/// The tests on the runs of one instance.
pub(super) fn over_seeds(scores: &Scores<'_>, instance: usize) -> Vec<Duel> {
    let values = |algorithm| scores.sample(instance, algorithm).map_or(&[][..], Summary::values);
    let mut order = scores.ranking.clone();
    order.retain(|&algorithm| !values(algorithm).is_empty());
    order.sort_by(|&a, &b| score(scores, instance, &[b]).total_cmp(&score(scores, instance, &[a])));
    duels(&order, |first, second| mann_whitney(values(first), values(second)))
}

/// On each common instance, how much more efficient the `first` algorithms are on average.
pub(super) fn differences(scores: &Scores<'_>, first: &[usize], second: &[usize]) -> Vec<f64> {
    let difference = |&at: &usize| (score(scores, at, first) - score(scores, at, second)) / 1e12;
    scores.common.iter().map(difference).collect()
}

/// The mean efficiency in whole units of 10^-12, so that rounding errors break no tie.
fn score(scores: &Scores<'_>, instance: usize, algorithms: &[usize]) -> f64 {
    let mean = |&algorithm: &usize| scores.sample(instance, algorithm).map_or(0.0, Summary::mean);
    (1e12 * algorithms.iter().map(mean).sum::<f64>() / algorithms.len() as f64).round()
}

/// Tests the pairs of `order`, which has the leader first.
pub(super) fn duels(order: &[usize], test: impl Fn(usize, usize) -> Comparison) -> Vec<Duel> {
    let leaders = if order.len() > MOST_FOR_ALL_PAIRS { 1 } else { order.len() };
    let pairs =
        (0..leaders).flat_map(|at| order[at + 1..].iter().map(move |&second| (order[at], second)));
    let tests: Vec<_> = pairs.map(|(first, second)| (first, second, test(first, second))).collect();
    let adjusted = holm(&tests.iter().map(|(_, _, test)| test.p).collect::<Vec<_>>());
    let duel = |((first, second, test), adjusted)| Duel { first, second, test, adjusted };
    tests.into_iter().zip(adjusted).map(duel).collect()
}

/// The fewest instances on all of which one algorithm must beat another for a test to show it.
pub(super) fn instances_needed(scores: &Scores<'_>) -> usize {
    fewest(scores, wilcoxon)
}

/// The fewest seeds at which a test shows that every run of one algorithm beats all of another's.
pub(super) fn seeds_needed(scores: &Scores<'_>) -> usize {
    fewest(scores, |gains| mann_whitney(gains, &Vec::from_iter(gains.iter().map(|gain| -gain))))
}

/// The fewest distinct gains that `test` finds significant, after the correction.
fn fewest(scores: &Scores<'_>, test: impl Fn(&[f64]) -> Comparison) -> usize {
    let mut gains = Vec::new();
    loop {
        gains.push(gains.len() as f64 + 1.0);
        let sweep = test(&gains);
        if duels(&scores.ranking, |_, _| sweep).iter().all(Duel::is_significant) {
            return gains.len();
        }
    }
}
