//! The algorithms that prove, and need a C++ compiler.

use gsp_auto::Auto;
use gsp_exact::Exact;
use gsp_leaves::Leaves;
use gsp_reach::Reach;

use crate::algorithm::Algorithm;
use crate::components::{limit_knobs, lns_knobs};
use crate::knobs::Knobs;

pub(crate) fn exact() -> Algorithm {
    let knobs = limit_knobs(proof_knobs(Knobs::new(Default::default())));
    let knobs = knobs.include(|t| &mut t.1, jump_knobs);
    let summary = "Branch and cut: a proof, or a lower bound";
    Algorithm::tunable("exact", summary, knobs, |(own, tuning)| {
        Ok(Reach { tuning, plain: Leaves::new(Exact::with_tuning(own)) })
    })
}

pub(crate) fn auto() -> Algorithm {
    let knobs = Knobs::new(gsp_auto::Tuning::default())
        .value("advice", |t| &mut t.advice, "steer the search by the proof")
        .value("subproblems", |t| &mut t.subproblems, "solve good links exactly")
        .value("multipliers", |t| &mut t.multipliers, "relax a tree's budget")
        .value("regions", |t| &mut t.regions, "solve a huge instance by regions")
        .value("load_ascent", |t| &mut t.loads.proof.ascent, "with loads, start by dual ascent")
        .value("load_trees", |t| &mut t.loads.proof.indexed_trees, "bound by load-indexed trees")
        .value("load_cuts", |t| &mut t.loads.proof.capacity_cuts, "tighten those by capacity cuts")
        .value(
            "load_choices",
            |t| &mut t.loads.most_tried_choices,
            "most choices of rings with loads that are all tried",
        )
        .include(|t| &mut t.proof, proof_knobs)
        .include(|t| &mut t.search, lns_knobs);
    let knobs = limit_knobs(knobs).include(|t| &mut t.1, jump_knobs);
    Algorithm::tunable("auto", "Search and proof together", knobs, |(own, mut tuning)| {
        tuning.access.clone_from(&own.loads);
        Ok(Reach { tuning, plain: Leaves::new(Auto::with_tuning(own)) })
    })
}

fn jump_knobs(knobs: Knobs<gsp_reach::Tuning>) -> Knobs<gsp_reach::Tuning> {
    knobs
        .value("limit_proof", |t| &mut t.proof.enabled, "bound limited routes by branch and cut")
        .value("limit_ascent", |t| &mut t.proof.ascent_work, "work for dual ascent at its start")
        .value("limit_rounding", |t| &mut t.proof.rounding_share, "share of it that makes designs")
}

fn proof_knobs(knobs: Knobs<gsp_exact::Tuning>) -> Knobs<gsp_exact::Tuning> {
    knobs
        .value("tree_reductions", |t| &mut t.tree_reductions, "give trees their own tests")
        .value("ascent", |t| &mut t.ascent, "start the LP by dual ascent")
        .value("relaxation", |t| &mut t.relaxation, "start large meshes by a first-order method")
        .value("dijkstra_steiner", |t| &mut t.dijkstra_steiner, "label sets of few terminals")
        .value("rough", |t| &mut t.rough, "solve large LPs roughly first")
        .value("partition_cuts", |t| &mut t.partition_cuts, "seek partition inequalities")
        .value("zero_half_cuts", |t| &mut t.zero_half_cuts, "seek zero-half cuts")
        .value("construction", |t| &mut t.construction, "build designs along each LP")
        .value("restarts", |t| &mut t.restarts, "hand a tree's LP back to its tests")
        .include(|t| &mut t.trees, steiner_knobs)
}

fn steiner_knobs(knobs: Knobs<gsp_steiner::Tuning>) -> Knobs<gsp_steiner::Tuning> {
    knobs
        .value("tree_long_edges", |t| &mut t.long_edges, "delete links by walks between terminals")
        .value("tree_short_links", |t| &mut t.short_links, "buy the cheapest link across a cut")
        .value("tree_walks", |t| &mut t.walks, "delete links that a nearby path bypasses")
        .value("tree_blocks", |t| &mut t.blocks, "solve small blocks by themselves")
        .value("tree_extended_tests", |t| &mut t.extended_tests, "rule out small subtrees")
        .value("tree_recombination", |t| &mut t.recombination, "search among good trees' links")
        .value("tree_flows", |t| &mut t.flows.enabled, "bound trees by the flow relaxation")
        .value("tree_regions", |t| &mut t.regions.enabled, "improve a tree region by region")
        .value("tree_branching", |t| &mut t.branching, "end with branch and bound without an LP")
}
