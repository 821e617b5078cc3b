//! What the model asks of a problem's prizes.

use gsp_core::Cost;
use gsp_graph::{Arc, Meter};
use gsp_presolve::{INFINITE, Problem, Site, Ticks};

/// The hub, and the most paths that a site owes it.
pub(crate) fn hub(problem: &Problem) -> Option<(usize, u32)> {
    let prizes = problem.prizes.as_ref()?;
    prizes.root.map(|root| (root, u32::MAX)).or(prizes.required.first().copied())
}

pub(crate) fn sites(problem: &Problem) -> &[Site] {
    problem.prizes.as_ref().map_or(&[], |prizes| &prizes.sites)
}

pub(crate) fn budget(problem: &Problem) -> Option<Ticks> {
    problem.prizes.as_ref()?.budget
}

/// The paths that `site` needs to the hub or the leader.
pub(super) fn owed(problem: &Problem, site: &Site) -> u32 {
    hub(problem).map_or(site.level, |hub| site.level.min(hub.1))
}

/// Whether there is no hub, and a leader can stand in for one. Legs would depend on the leader.
pub(super) fn has_leaders(problem: &Problem) -> bool {
    !sites(problem).is_empty() && hub(problem).is_none() && !problem.has_legs()
}

/// Whether every minimal design is connected, with the hub or the leader in its core.
pub(super) fn is_centred(problem: &Problem) -> bool {
    match (hub(problem), &problem.needs.groups[..]) {
        (None, []) => has_leaders(problem),
        (Some(_), []) => true,
        (Some((hub, _)), [all]) => problem.needs.levels[hub] == problem.needs.levels[all[0]],
        _ => false,
    }
}

/// The largest number that divides all of `amounts`, and at least 1.
pub(super) fn common_step(amounts: impl Iterator<Item = Ticks>) -> Ticks {
    let amounts = amounts.map(|ticks| Cost::from_attos(ticks as u128));
    amounts.fold(Cost::ZERO, Cost::gcd).attos().max(1) as Ticks
}

/// The edges that cannot be reached from any `centre` and paid for within the budget.
pub(super) fn unaffordable_edges(problem: &Problem, centre: Option<usize>) -> Vec<usize> {
    let Some(budget) = budget(problem) else { return Vec::new() };
    let starts = centre.map_or(0..problem.node_count(), |centre| centre..centre + 1);
    let length = |arc: Arc| problem.cost(arc.edge());
    let away = problem.distances(starts, INFINITE, length, &Meter::new(|| false));
    let is_too_dear = |&edge: &usize| {
        problem.ends(edge).iter().all(|&end| away[end] + problem.cost(edge) > budget)
    };
    problem.edges().filter(is_too_dear).collect()
}
