//! Telling a real design from what a search falls back on when it is cut short.

use std::cmp::Reverse;

use gsp_core::{Features, Instance, LinkId, Outcome, Stop, verify};

use crate::tuning::{FALLBACK_CHECKED_LINKS, FALLBACK_GAP, FALLBACK_SHARE, LEAST_FALLBACK_CHECKS};

/// A sentence of warning, if the search ended before it had made a real choice among the links.
pub(crate) fn warning(instance: &Instance, outcome: &Outcome) -> Option<String> {
    // With loads, all candidates are no design, and a search never falls back on them.
    if instance.features().contains(Features::LOADS) {
        return None;
    }
    let (cause, cure) = cause_and_cure(outcome.stop)?;
    let mandatory = instance.mandatory().count();
    let (built, candidates) =
        (outcome.design.count() - mandatory, instance.link_count() - mandatory);
    let is_nearly_all = built as f64 >= FALLBACK_SHARE * candidates as f64;
    // As many forests as any site needs paths would do, unless links fail together.
    let enough = instance.requirements().max_need() as usize * instance.node_count();
    let is_excessive = built > enough && instance.risk_groups().is_empty();
    let is_fallback = (is_nearly_all || is_excessive)
        && outcome.gap().is_none_or(|gap| gap > FALLBACK_GAP)
        && has_spare_link(instance, outcome);

    is_fallback.then(|| {
        format!(
            "no real design was found {cause}. This one builds {built} of the {candidates} candidate \
             links: it is valid, but likely far too dear; {cure}"
        )
    })
}

/// None unless `stop` can cut a search short.
pub(crate) fn cause_and_cure(stop: Stop) -> Option<(&'static str, &'static str)> {
    match stop {
        Stop::Time => Some(("within the time limit", "raise @[time_limit]")),
        Stop::Interrupted => Some(("before the interruption", "let the search run longer")),
        _ => None,
    }
}

/// A design can need nearly every link. Of a large one, only a few are tried, from dear to cheap.
fn has_spare_link(instance: &Instance, outcome: &Outcome) -> bool {
    let is_spare = |link: LinkId| {
        let mut rest = outcome.design.clone();
        rest.remove(link);
        verify(instance, &rest).is_ok() && gsp_core::unserved(instance, &rest) == outcome.unserved
    };
    let is_chosen = |&link: &LinkId| !instance.mandatory().contains(link);
    let mut chosen: Vec<LinkId> = outcome.design.links().filter(is_chosen).collect();
    chosen.sort_unstable_by_key(|&link| Reverse(instance.link(link).cost()));
    let tries = (FALLBACK_CHECKED_LINKS / outcome.design.count().max(1)).max(LEAST_FALLBACK_CHECKS);
    chosen.iter().copied().step_by((chosen.len() / tries).max(1)).any(is_spare)
}
