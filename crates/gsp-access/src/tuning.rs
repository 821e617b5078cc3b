//! What the solver leaves to choice.

use gsp_graph::{Stall, Work, tuning};

tuning! {
    /// What [`Access`](crate::Access) leaves to choice.
    pub struct Tuning {
        /// The search for designs.
        search: SearchTuning = SearchTuning::default(),
        /// The search for a proof.
        proof: ProofTuning = ProofTuning::default(),
        /// With more than one path, the most links, sources and optional sites for which every design
        /// is tried.
        most_tried_choices: usize = 14,
    }
}

tuning! {
    /// Ruin and recreate.
    pub struct SearchTuning {
        /// Whether it runs. Without it, designs come from the branches of the proof.
        enabled: bool = true,
        /// The cheapest arcs into a node that are tried. Good trees seldom have a later one.
        neighbours: usize = 16,
        /// Of those, the first whose tails are asked whether they would rather be fed by a moved node.
        polished_neighbours: usize = 3,
        /// The first whose tails, like any source, a moved node may be put just above or below.
        spliced_neighbours: usize = 5,
        /// The most children of such a tail that it may be put above. A hub has too many to try.
        spliced_children: usize = 32,
        /// The nodes of an overloaded subtree that are asked to leave it.
        ejections: usize = 3,
        /// The most nodes that are polished, as a multiple of those that the ruin unsettled.
        polish_rounds: usize = 2,
        /// The most nodes that a move cuts loose.
        most_cuts: usize = 8,
        /// They are drawn from up to this many times as many: cables feel a change far away.
        most_spread: usize = 30,
        /// The share of moves that also cut a trunk, which moves or closes a source.
        trunk_share: f64 = 0.3,
        /// The sites of a trunk beyond which it is cut more seldom.
        trunk_sites: f64 = 100.0,
        /// The share of moves that part the nodes from their children too.
        isolating_share: f64 = 0.6,
        /// The share of fragments that may not go back where they were.
        banning_share: f64 = 0.05,
        /// Under limits on routes, the share of moves that also put a price on a route's length.
        hasty_share: f64 = 0.3,
        /// The most that they ask for the span of an average arc, as a multiple of its cost.
        most_haste: f64 = 1.5,
        /// The moves of the first cycle, for each site.
        first_cycle: u64 = 10,
        /// How many times longer each cycle is than the last.
        cycle_growth: u64 = 4,
        /// The moves for each site from which on a cycle starts at the first temperature.
        hot_cycle: u64 = 1000,
        /// As a share of what an arc costs on average.
        first_temperature: f64 = 0.3,
        /// The same at the end of a cycle.
        last_temperature: f64 = 0.02,
        /// The share of the time for which the forest is to keep its capacities and its budget.
        feasible_share: f64 = 0.5,
        /// The overloads for each full subtree that count as none, as a cycle begins: tight subtrees
        /// can only be repacked while some spill over.
        tolerance: f64 = 0.4,
        /// The share of a cycle over which that falls to none.
        tolerant_share: f64 = 0.85,
        /// How fast the penalties follow that aim.
        adaptation: f64 = 0.02,
        /// What a unit of cost beyond the budget weighs, on top of itself.
        overspending: f64 = 2.0,
    }
}

tuning! {
    /// Dual ascent, the Lagrangian relaxations, and branching.
    pub struct ProofTuning {
        /// Whether dual ascent gives the first bound and prices.
        ascent: bool = true,
        /// Whether dense graphs of sites with small capacities are relaxed to load-indexed trees.
        indexed_trees: bool = true,
        /// Whether those trees are tightened by rounded capacity cuts.
        capacity_cuts: bool = true,
        /// The most prices of a site on an arc that are kept: about 100 bytes each.
        most_prices: usize = 6_000_000,
        /// The most work for one pass over the load-indexed trees. Demands are coarsened to fit.
        tree_work: Work = 2_000_000,
        /// The subgradient steps between two searches for cuts.
        round_steps: usize = 25,
        /// When to branch at the root.
        root_stall: Stall = Stall { rounds: 12, share: 0.02 },
        /// When to branch further down, where the prices are nearly right already.
        stall: Stall = Stall { rounds: 2, share: 0.1 },
        /// The share of the gap that the first step could close, if all prices moved the right way.
        first_step: f64 = 0.3,
        /// The most gap that is believed, as the best design may still be poor.
        most_gap: f64 = 0.1,
        /// The weight of a new subgradient in the direction.
        momentum: f32 = 0.1,
        /// A round gains too little if its mean bound rises by less than this share of its
        /// distance to the best one.
        least_gain: f64 = 0.3,
        /// By how much the step then shrinks.
        cooling: f64 = 0.8,
        /// The most prices that all open subproblems keep to go on from.
        most_saved_prices: usize = 6_000_000,
    }
}
