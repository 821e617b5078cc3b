//! The curve's concave envelope, by Lagrangian relaxation of the budget.
//!
//! With the prizes weighted against cost and no budget, a search is far easier. Its bound is a line
//! that lies above the whole curve, and its design is a point near where the line touches.

use std::collections::VecDeque;

use gsp_core::{Cost, Instance};
use gsp_presolve::Lagrangian;

use super::findings::{Bound, Findings, Yield};
use super::searches::Searches;
use crate::Error;
use crate::tuning::{ENVELOPE_SEARCHES_PER_BUDGET, ENVELOPE_TIME_SHARE};

/// Dichotomic search (Aneja and Nair, "Bicriteria transportation problem", 1979), from the chord
/// between the curve's `ends`. Unlike there, only chords over an open budget are refined.
pub(super) fn trace(
    instance: &Instance,
    ends: [Yield; 2],
    budgets: &[Cost],
    searches: &mut Searches<'_>,
    findings: &mut Findings<'_>,
) -> Result<(), Error> {
    let mut chords = VecDeque::from([ends]);
    let mut searches_left = ENVELOPE_SEARCHES_PER_BUDGET * budgets.len();
    while let Some([low, high]) = chords.pop_front() {
        if searches_left == 0
            || searches.is_interrupted()
            || searches.has_spent(ENVELOPE_TIME_SHARE)
        {
            break;
        }
        let mut spanned = budgets.iter().filter(|&&it| low.cost < it && it < high.cost);
        if high.prizes <= low.prizes || !spanned.any(|&budget| findings.is_open(budget)) {
            continue;
        }
        let rise = (high.prizes.attos() - low.prizes.attos()) as f64;
        let run = (high.cost.attos() - low.cost.attos()) as f64;
        let Some(weighted) = Lagrangian::new(instance, run / rise) else { continue };
        searches_left -= 1;
        let outcome = searches.solve(&weighted.instance, budgets.len() + 2)?;
        if let Some(objective) = outcome.lower_bound {
            findings.add_bound(Bound::Lagrangian(weighted.bound(objective)));
        }
        let middle = findings.add_design(outcome.design);
        if low.cost < middle.cost && middle.cost < high.cost {
            chords.extend([[low, middle], [middle, high]]);
        }
    }
    Ok(())
}
