//! The search, and the keys that switch off its components.

use gsp_leaves::Leaves;
use gsp_lns::Lns;
use gsp_reach::Reach;

use crate::algorithm::Algorithm;
use crate::knobs::Knobs;

pub(crate) fn lns() -> Algorithm {
    let summary = "Problem-aware search: the cheapest designs soonest";
    let knobs = limit_knobs(lns_knobs(Knobs::new(gsp_lns::Tuning::default())));
    Algorithm::tunable("lns", summary, knobs, |(own, mut tuning)| {
        tuning.proof.enabled = false;
        Ok(Reach { tuning, plain: Leaves::new(Lns::with_tuning(own)) })
    })
}

/// An algorithm's `own` keys, and then those of the search that keeps to limits on routes.
pub(crate) fn limit_knobs<P: Clone + 'static>(own: Knobs<P>) -> Knobs<(P, gsp_reach::Tuning)> {
    Knobs::new((own.defaults.clone(), gsp_reach::Tuning::default()))
        .include(|t| &mut t.0, |_| own)
        .value("limit_relaxation", |t| &mut t.1.unlimited, "solve without route limits first")
        .value(
            "limit_ears",
            |t| &mut t.1.search.ear_share,
            "share of moves within route limits that add an ear",
        )
}

pub(crate) fn lns_knobs(knobs: Knobs<gsp_lns::Tuning>) -> Knobs<gsp_lns::Tuning> {
    knobs
        .value("tree_engine", |t| &mut t.trees.enabled, "search trees without flows")
        .value(
            "covering",
            |t| &mut t.covering.enabled,
            "search trees with few hubs as set covering",
        )
        .value("opening", |t| &mut t.opening.enabled, "open with levels in place of many pairs")
        .value("crossover", |t| &mut t.crossover, "cross each pass's result with the best design")
        .value(
            "merge_parents",
            |t| &mut t.merge_parents,
            "elite designs in a merge, beside the best",
        )
        .value("skeletons", |t| &mut t.flows.skeleton_share, "share of designs built on a tree")
        .value("chains", |t| &mut t.flows.chain_share, "share of moves that are ejection chains")
        .value(
            "penalties",
            |t| &mut t.flows.penalty_share,
            "share of repairs with a degree penalty",
        )
        .value("insertions", |t| &mut t.flows.insertion_share, "share of removals that add a node")
        .value("flow_stars", |t| &mut t.flows.star_share, "share of moves on flows that add a star")
        .value("tree_stars", |t| &mut t.trees.star_share, "share of moves on trees that add a star")
        .value(
            "junctions",
            |t| &mut t.trees.junction_share,
            "share of repairs that join three trees",
        )
        .value("plans", |t| &mut t.sites.plan_share, "share of designs with a pruned tree's sites")
}
