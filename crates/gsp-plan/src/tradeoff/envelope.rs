//! The curve's concave envelope, by Lagrangian relaxation of the budget.
//!
//! With the prizes weighted against cost and no budget, a search is far easier. Its bound is a line
//! that lies above the whole curve, and its design is a point near where the line touches.

use std::collections::VecDeque;

use gsp_core::{Cost, Instance};

use super::findings::{Bound, Findings, Score};
use super::series::Series;
use crate::Error;
use crate::tuning::{ENVELOPE_SEARCHES_PER_BUDGET, ENVELOPE_TIME_SHARE, WEIGHTED_PRIZE_DIGITS};

/// Dichotomic search (Aneja and Nair, "Bicriteria transportation problem", 1979), from the chord
/// between the curve's `ends`. Unlike there, only chords over an open budget are refined.
pub(super) fn trace(
    instance: &Instance,
    ends: [Score; 2],
    budgets: &[Cost],
    series: &mut Series<'_>,
    findings: &mut Findings<'_>,
) -> Result<(), Error> {
    let mut chords = VecDeque::from([ends]);
    let mut searches_left = ENVELOPE_SEARCHES_PER_BUDGET * budgets.len();
    while let Some([low, high]) = chords.pop_front() {
        if searches_left == 0 || series.is_interrupted() || series.has_spent(ENVELOPE_TIME_SHARE) {
            break;
        }
        let mut spanned = budgets.iter().filter(|&&it| low.cost < it && it < high.cost);
        if high.prizes <= low.prizes || !spanned.any(|&budget| findings.is_open(budget)) {
            continue;
        }
        let rise = (high.prizes.attos() - low.prizes.attos()) as f64;
        let run = (high.cost.attos() - low.cost.attos()) as f64;
        let Some(weighted) = with_weighted_prizes(instance, run / rise) else { continue };
        searches_left -= 1;
        let outcome = series.solve(&weighted, budgets.len() + 2)?;
        if let Some((objective, slope)) = outcome.lower_bound.zip(slope(instance, &weighted)) {
            findings.add_bound(Bound::Lagrangian { objective, slope });
        }
        let middle = findings.add_design(outcome.design);
        if low.cost < middle.cost && middle.cost < high.cost {
            chords.extend([[low, middle], [middle, high]]);
        }
    }
    Ok(())
}

/// `instance` without a budget, and with each prize about `weight` times its own. None if the
/// prizes would be too large.
fn with_weighted_prizes(instance: &Instance, weight: f64) -> Option<Instance> {
    let weighted = |prize: Cost| prize.attos() as f64 * weight;
    let all: f64 = instance.prizes().iter().map(|prize| weighted(prize.1)).sum();
    if all >= Cost::MAX.attos() as f64 {
        return None;
    }
    let digits = (all as u128).checked_ilog10()?;
    let unit = 10u128.pow(digits.saturating_sub(WEIGHTED_PRIZE_DIGITS));
    let mut builder = instance.to_builder();
    for &(site, prize) in instance.prizes() {
        builder.prize(site, Cost::from_attos(weighted(prize) as u128 / unit * unit));
    }
    builder.budget(None);
    builder.build().ok()
}

/// The least that a unit of any `weighted` prize is worth in `instance`, whatever the rounding did.
fn slope(instance: &Instance, weighted: &Instance) -> Option<f64> {
    let pairs = instance.prizes().iter().zip(weighted.prizes());
    let pairs = pairs.map(|(own, weighted)| (own.1.attos(), weighted.1.attos()));
    pairs.filter(|pair| pair.1 > 0).map(|pair| pair.0 as f64 / pair.1 as f64).reduce(f64::min)
}
