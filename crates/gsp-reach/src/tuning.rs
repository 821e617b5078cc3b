//! What the solver leaves to choice.

use gsp_graph::{Stall, Work, tuning};

tuning! {
    /// What [`Reach`](crate::Reach) leaves to choice.
    pub struct Tuning {
        /// The search for trees, and the solver for loads.
        access: gsp_access::Tuning = gsp_access::Tuning::default(),
        /// The search for rings and pairs.
        search: SearchTuning = SearchTuning::default(),
        /// Branch and cut.
        proof: ProofTuning = ProofTuning::default(),
        /// Whether the problem without limits is solved first, for a bound and a design to mend.
        unlimited: bool = true,
        /// The share of the budget for that problem. It doubles for as long as the
        /// designs of that keep to them.
        unlimited_share: f64 = 0.25,
        /// The same for rings that are too large for branch and cut, which have no other bound.
        sole_bound_share: f64 = 0.6,
        /// The share of a time limit after which no tree of that problem is mended. Each route takes a
        /// pass over the design, and the search for trees has a quicker start of its own.
        tree_mending_share: f64 = 0.6,
    }
}

tuning! {
    /// Ruin, mend and prune.
    pub struct SearchTuning {
        /// The most edges that a move takes out.
        most_removals: usize = 6,
        /// The most steps of the walk that picks them.
        most_steps: usize = 30,
        /// The share of its steps that take out all edges of a node.
        isolating_share: f64 = 0.2,
        /// The share of moves that build a random ear instead. Only those change a third path.
        ear_share: f64 = 0.1,
        /// The share of moves that serve an optional site, or give one up.
        toggling_share: f64 = 0.4,
        /// The most by which noise raises a price, as a share of it.
        most_noise: f64 = 0.6,
        /// The same for an edge that was just taken out.
        most_aversion: f64 = 4.0,
        /// The edges near a change that are tried for removal.
        most_pruned: usize = 24,
        /// The moves for which an origin with a fault is tried in each. Others are tried only at the end.
        patience: u64 = 20,
        /// As a cycle begins, as a share of what an edge costs on average.
        temperature: f64 = 0.3,
        /// A cycle with fewer moves for each site starts as much cooler, as it could not undo the heat.
        hot_cycle: u64 = 20,
        /// The moves of the first cycle. Each is twice as long as the last.
        first_cycle: u64 = 100,
        /// The most moves of a cycle for each site.
        longest_cycle: u64 = 200,
    }
}

tuning! {
    /// Branch and cut, which takes the feature `exact`.
    pub struct ProofTuning {
        /// Whether it runs. Without it, the bound is that of the problem without limits.
        enabled: bool = true,
        /// The most nodes, without dead ends and chains, at which it can beat that bound for a tree.
        most_tree_nodes: usize = 10_000,
        /// The same for any other design.
        most_ring_nodes: usize = 600,
        /// The most routes that get rows.
        most_commodities: usize = 100_000,
        /// The most work for the dual ascent that finds the first rows.
        ascent_work: Work = 100_000_000,
        /// The most columns with which the LP starts whole.
        most_first_columns: usize = 6000,
        /// The most that join it in a round.
        most_priced_columns: usize = 500,
        /// The most jumps that do.
        most_cuts: usize = 300,
        /// The most of one route.
        nested_cuts: usize = 3,
        /// A route whose limit is so many times its least span gets plain cuts before jumps.
        loose_limit: f64 = 3.0,
        /// The attempts at a jump, where no flow shows that there is none.
        jump_attempts: usize = 4,
        /// A jump that lacks less than this is not sought.
        least_violation: f64 = 0.002,
        /// The rounds for which a slack row stays in the LP.
        row_age: u32 = 4,
        /// The most rows that are kept outside it.
        most_pooled_rows: usize = 10_000,
        /// The most pivots of a round.
        most_pivots: u16 = 3000,
        /// When to branch at the root.
        root_stall: Stall = Stall { rounds: 6, share: 0.02 },
        /// When to branch further down.
        stall: Stall = Stall { rounds: 2, share: 0.05 },
        /// The most rounds of a subproblem in any case.
        most_rounds: usize = 500,
        /// A child is taken up at once if its bound is within this share of the gap from the lowest.
        plunging_share: f64 = 0.2,
        /// The most waiting subproblems that keep a basis, of some tens of kilobytes.
        most_bases: usize = 10_000,
        /// The most columns that are probed for a branching.
        most_probes: usize = 6,
        /// The probes after which a column is judged by its pseudocost.
        reliability: u32 = 2,
        /// The pivots of a probe.
        strong_pivots: u16 = 40,
        /// The work on rounding points to designs, as a share of all other work.
        rounding_share: f64 = 0.15,
    }
}
