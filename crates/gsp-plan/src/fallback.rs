//! Telling a real design from what a search falls back on when it is cut short.

use gsp_core::{Instance, LinkId, Outcome, Stop, verify};

use crate::tuning::{FALLBACK_CHECKED_LINKS, FALLBACK_GAP, FALLBACK_SHARE};

/// A sentence of warning, if the search ended before it had made a real choice among the links.
pub(crate) fn warning(instance: &Instance, outcome: &Outcome) -> Option<String> {
    let (cause, cure) = match outcome.stop {
        Stop::Time => ("within the time limit", "raise @[time_limit]"),
        Stop::Interrupted => ("before the interruption", "let the search run longer"),
        _ => return None,
    };
    let mandatory = instance.mandatory().count();
    let (built, candidates) =
        (outcome.design.count() - mandatory, instance.link_count() - mandatory);
    let is_nearly_all = built as f64 >= FALLBACK_SHARE * candidates as f64;
    // As many forests as any site needs paths would do, unless links fail together.
    let enough = instance.requirements().max_need() as usize * instance.node_count();
    let is_excessive = built > enough && instance.risk_groups().is_empty();
    let is_fallback = (is_nearly_all || is_excessive)
        && outcome.gap().is_none_or(|gap| gap > FALLBACK_GAP)
        && (outcome.design.count() > FALLBACK_CHECKED_LINKS || has_spare_link(instance, outcome));
    let share = if built == candidates { "all".to_owned() } else { format!("{built} of the") };
    is_fallback.then(|| {
        format!(
            "no real design was found {cause}. This one builds {share} {candidates} candidate \
             links: it is valid, but likely far too dear; {cure}"
        )
    })
}

fn has_spare_link(instance: &Instance, outcome: &Outcome) -> bool {
    let is_spare = |link: LinkId| {
        let mut rest = outcome.design.clone();
        rest.remove(link);
        verify(instance, &rest).is_ok() && gsp_core::unserved(instance, &rest) == outcome.unserved
    };
    outcome.design.links().filter(|&link| !instance.mandatory().contains(link)).any(is_spare)
}
