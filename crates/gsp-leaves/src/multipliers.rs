//! Bounds and drops under a budget, which rules out tolls, from instances in which prizes are
//! weighed against cost instead.

use gsp_core::Design;
use gsp_presolve::{Bracket, Lagrangian};

use crate::delegate::{Delegate, Job};
use crate::relaxation::Relaxation;
use crate::tolls::Tolls;

/// Returns the links of the nearest designs on both sides of the budget. None without a budget.
pub(crate) fn search(delegate: Delegate<'_>) -> Option<Design> {
    let Delegate { run, whole: instance, tuning, .. } = delegate;
    let mut bracket = Bracket::new(instance, run.start()?)?;
    let mut nearest = [(); 2].map(|()| Design::empty(instance.link_count()));
    for _ in (0..tuning.multipliers).take_while(|_| !run.should_stop()) {
        let lagrangian = bracket.weight().and_then(|it| Lagrangian::new(instance, it));
        let Some(lagrangian) = lagrangian else { break };
        let weighted = &lagrangian.instance;
        let relaxation = &Relaxation::new(weighted, &Tolls::new(weighted, tuning));
        let job =
            Job { relaxation, start: None, share: tuning.multiplier_share, bounds_all: false };
        let Ok(mut outcome) = delegate.solve(&job) else { break };
        if let Some(bound) = outcome.lower_bound.map(|bound| relaxation.offset.apply(bound)) {
            run.prove(lagrangian.bound(bound).forgone_within(bracket.budget()));
        }
        outcome.design.union_with(instance.mandatory());
        let is_beyond = instance.cost_of(&outcome.design) > bracket.budget();
        if !bracket.narrow(instance, &outcome.design) {
            break;
        }
        nearest[usize::from(is_beyond)] = outcome.design;
    }
    let [mut within, beyond] = nearest;
    for leaf in instance.leaves() {
        // Where the two differ, the drop that keeps to the budget stands.
        let links = || leaf.drops.iter().map(|drop| drop.link);
        if !links().any(|link| within.contains(link)) {
            links().filter(|&link| beyond.contains(link)).for_each(|link| within.insert(link));
        }
    }
    Some(within)
}
