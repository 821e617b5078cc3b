//! Whether two algorithms differ, and by how much.

use statrs::function::erf::erfc;

use super::ranks::Ranks;

/// The result of a test between two samples.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The chance of a difference this large if there were none; 1 if the data show nothing.
    pub p: f64,
    /// The rank-biserial correlation: from -1, the first is always less, to 1, always greater.
    ///
    /// For [`mann_whitney`] this is Cliff's δ, and Vargha and Delaney's A₁₂ is `(1 + effect) / 2`.
    pub effect: f64,
}

const NO_EVIDENCE: Comparison = Comparison { p: 1.0, effect: 0.0 };

/// Wilcoxon's signed-rank test on the `differences` within pairs. Zeros are dropped.
///
/// It is exact up to 13 pairs, or up to 50 if there are no ties or zeros.
pub fn wilcoxon(differences: &[f64]) -> Comparison {
    let nonzero: Vec<f64> = differences.iter().copied().filter(|&value| value != 0.0).collect();
    if nonzero.is_empty() {
        return NO_EVIDENCE;
    }
    let ranks = Ranks::new(&nonzero.iter().map(|value| value.abs()).collect::<Vec<_>>());
    let gains = ranks.of.iter().zip(&nonzero).filter(|&(_, &value)| value > 0.0);
    let positive: f64 = gains.map(|(rank, _)| rank).sum();
    let n = nonzero.len() as f64;
    let total = n * (n + 1.0) / 2.0;
    let is_plain = ranks.ties == 0.0 && nonzero.len() == differences.len();
    let p = if differences.len() <= if is_plain { 50 } else { 13 } {
        2.0 * signed_rank_tail(&ranks.of, positive.min(total - positive))
    } else {
        let variance = (2.0 * total * (2.0 * n + 1.0) - ranks.ties / 2.0) / 24.0;
        normal_tails((positive - total / 2.0).abs(), variance)
    };
    Comparison { p: p.min(1.0), effect: 2.0 * positive / total - 1.0 }
}

/// The chance that a random subset of `ranks` sums to at most `most`. Halves are counted.
fn signed_rank_tail(ranks: &[f64], most: f64) -> f64 {
    let mut subsets = vec![0.0; (2.0 * most) as usize + 1];
    subsets[0] = 1.0;
    for halves in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (halves..subsets.len()).rev() {
            subsets[sum] += subsets[sum - halves];
        }
    }
    subsets.iter().sum::<f64>() / 2f64.powi(ranks.len() as i32)
}

/// Mann and Whitney's test on two independent samples.
///
/// It is exact if one has at most 8 values and none tie, and else corrected for continuity.
pub fn mann_whitney(first: &[f64], second: &[f64]) -> Comparison {
    let (m, n) = (first.len() as f64, second.len() as f64);
    let ranks = Ranks::new(&[first, second].concat());
    let variance = m * n / 12.0 * (m + n + 1.0 - ranks.ties / ((m + n) * (m + n - 1.0)));
    if m * n == 0.0 || variance <= 0.0 {
        return NO_EVIDENCE;
    }
    let wins = ranks.of[..first.len()].iter().sum::<f64>() - m * (m + 1.0) / 2.0;
    let p = if m.min(n) <= 8.0 && ranks.ties == 0.0 {
        2.0 * rank_sum_tail(m.min(n) as usize, m.max(n) as usize, wins.min(m * n - wins) as usize)
    } else {
        normal_tails((wins - m * n / 2.0).abs() - 0.5, variance)
    };
    Comparison { p: p.min(1.0), effect: 2.0 * wins / (m * n) - 1.0 }
}

/// The chance that `few` values win at most `most` of their duels with `many` others.
///
/// The orders are counted by the Gaussian binomial, `Π (1 - q^(many + i)) / (1 - q^i)`.
fn rank_sum_tail(few: usize, many: usize, most: usize) -> f64 {
    let (mut orders, mut all) = (vec![0.0; most + 1], 1.0);
    orders[0] = 1.0;
    for i in 1..=few {
        (many + i..=most).rev().for_each(|wins| orders[wins] -= orders[wins - many - i]);
        (i..=most).for_each(|wins| orders[wins] += orders[wins - i]);
        all = all * (many + i) as f64 / i as f64;
    }
    orders.iter().sum::<f64>() / all
}

fn normal_tails(distance: f64, variance: f64) -> f64 {
    erfc(distance / (2.0 * variance).sqrt())
}

/// Holm's step-down correction of the p-values of a family of tests, in the order given.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (p_values.to_vec(), 0.0);
    for (smaller, at) in order.into_iter().enumerate() {
        floor = (p_values[at] * (p_values.len() - smaller) as f64).clamp(floor, 1.0);
        adjusted[at] = floor;
    }
    adjusted
}
