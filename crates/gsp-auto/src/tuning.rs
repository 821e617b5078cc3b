//! What the combination leaves to choice. Effort is counted in [`Work`]; only regions are timed.

use std::time::Duration;

use gsp_graph::Work;

gsp_graph::tuning! {
    /// The components of [`Auto`](crate::Auto), and how it shares out its effort.
    pub struct Tuning {
        /// That of the proof.
        proof: gsp_exact::Tuning = gsp_exact::Tuning::default(),
        /// That of the search.
        search: gsp_lns::Tuning = gsp_lns::Tuning::default(),
        /// That of the solver for loads.
        loads: gsp_access::Tuning = gsp_access::Tuning::default(),

        // Components

        /// Whether the proof's relaxation steers the search, and its reduced costs rule links out.
        advice: bool = true,
        /// Whether the links of the best designs are solved exactly now and then.
        subproblems: bool = true,
        /// Whether a tree under a budget is also solved without it, for several weights of the prizes.
        multipliers: bool = true,
        /// Whether a very large instance is solved by regions.
        regions: bool = true,

        // Sharing the processor

        /// The proof's work before the search starts: enough to finish most small instances.
        head_start: Work = 10_000_000,
        /// The most links for a head start. Beyond that the proof would only delay the first design.
        head_start_links: usize = 2000,
        /// The proof's work that takes about as long as a step of the search, to share a thread evenly.
        work_per_step: Work = 2_000_000,
        /// The head start for each link of a tree, which lets the reductions finish. It ends sooner if
        /// they leave a relaxation to solve, and a gap that is not near.
        tree_head_start_per_link: Work = 20_000,
        /// The most links for that. Beyond them, the proof's first design takes over a second.
        tree_links: usize = 200_000,
        /// The search's share after that.
        pace: PaceTuning = PaceTuning::default(),
        /// Links for each step that the search may take first on one thread, until it improves its
        /// design. One step of a large proof can take seconds.
        links_per_opening_step: usize = 500,
        /// The most threads: each reserves address space.
        most_threads: usize = 16,
        /// How long a thread that has helped the proof waits for more of its work, and how long one
        /// that has no search sleeps between two looks.
        linger: Duration = Duration::from_micros(200),
        /// The most links in all searches together: each holds a copy of the graph.
        most_copied_links: usize = 3_000_000,

        // The exchange

        /// The proof's work between two pieces of advice, as making one reads every link.
        advice_interval: Work = 30_000_000,
        /// The search's fewest steps between two exchanges.
        exchange_steps: usize = 10,
        /// The links that add one more. An exchange reads every link too.
        links_per_exchange_step: usize = 1000,

        // The sub-problem search

        /// The other work before the first sub-problem, so that easy proofs are not delayed.
        first_subproblem: Work = 1_000_000_000,
        /// The most work on one: a smaller neighbourhood is the better bet after that.
        subproblem_limit: Work = 300_000_000,
        /// A neighbourhood doubles if it was solved within this, which leaves room for the harder one.
        easy_subproblem: Work = 75_000_000,
        /// The other work until the next, as a multiple of the last one's, if that found a design.
        pause_after_gain: f64 = 0.5,
        /// The same if it found none.
        pause_after_no_gain: f64 = 8.0,
        /// The most links of a design with rings. Each sub-problem has them all, and only those of a tree
        /// are soon reduced away.
        most_subproblem_links: usize = 10_000,
        /// The links of the first neighbourhood: few enough to be solved at once.
        first_neighbourhood: usize = 400,
        /// The value in the relaxation above which a link takes part. Lower ones are mostly noise.
        least_value: f64 = 0.05,

        // Trees under a budget

        /// Where the best multiplier is sought, in multiples of the cost of all links for all prizes.
        multiplier_range: [f64; 2] = [1.0 / 4096.0, 256.0],
        /// The quick trees that each halve the logarithm of that range, which leave it at 1.4%.
        multiplier_halvings: u32 = 10,
        /// The first step from there. Quick trees are a little poorer, and misplace the multiplier.
        multiplier_stride: f64 = 1.04,
        /// Multipliers solved in earnest. Few instances need all.
        most_multipliers: u32 = 12,
        /// The work on the first for each link, which allows one round of reductions.
        multiplier_work_per_link: Work = 1000,

        // Regions

        /// Links for each node from which reductions leave most of a graph with rings.
        meshed_links_per_node: usize = 2,
        /// Nodes and links beyond which any other graph is better solved by regions.
        large_elements: usize = 2_500_000,
        /// Links for each one that crosses when the graph is halved. With fewer it is not local.
        links_per_seam_link: usize = 30,
        /// The fewest terminals of a region, at which its seams cost about 2% of bound and design.
        least_region_terminals: usize = 3000,
        /// The mean nodes of a region beyond which cache misses cost more than shorter seams save.
        region_nodes: usize = 60_000,
        /// A thread's time in the first pass, which brings the gap to about 4%.
        first_pass_per_node: Duration = Duration::from_micros(100),
        /// Its growth with each pass.
        pass_growth: u32 = 3,
        /// The gap within the regions at which the rest of the time goes to the whole instance.
        settled_gap: f64 = 0.002,
        /// The fewest pairs that are bounded by regions. For fewer, too much is lost at the seams.
        fewest_region_pairs: usize = 300,
        /// Their regions, as a multiple of the cube root of their number.
        pair_regions: f64 = 1.2,
        /// The most of them that may lie within one region.
        most_inner_pairs: f64 = 0.3,
        /// The time of the first pass over those regions.
        first_pair_pass_per_node: Duration = Duration::from_micros(25),
        /// A thread's time below which a relaxation proves little, and only designs are sought.
        least_relaxation_per_node: Duration = Duration::from_micros(12),
        /// The share of a region's time for its relaxation.
        relaxation_share: f64 = 0.55,
        /// The share of the rest for the search that this guides.
        guided_share: f64 = 0.6,
        /// The value in the relaxation above which that search may use a link.
        promising_value: f64 = 0.01,
        /// The share of its cost that it takes off a link of value 1.
        discount: f64 = 0.4,
        /// The hops from a seam within which a region's design leans on the outside.
        band_hops: usize = 2,
        /// The time for the seams, as a share of the pass.
        stitching_share: f64 = 0.04,
        /// More for them, as a share of what the first design took.
        stitching_setup: f64 = 0.7,
        /// What a first design is taken to take if the caller gave a start.
        least_setup_per_node: Duration = Duration::from_micros(3),
        /// What a first design may take beyond the time limit, on top of one verification's time.
        first_design_grace: Duration = Duration::from_millis(500),
    }
}

gsp_graph::tuning! {
    /// How the processor is shared between the search and the proof.
    pub struct PaceTuning {
        /// The search's share of the processor.
        shares: Shares = Shares { closing: [0.5, 0.1], stuck: [0.5, 0.5] },
        /// The same for a tree. Its proof has strong heuristics of its own, but where the reductions
        /// are stuck, an LP seldom gets much further.
        tree_shares: Shares = Shares { closing: [0.2, 0.04], stuck: [0.8, 0.4] },
        /// The gap below which the proof is taken to be closing in.
        near_gap: f64 = 0.01,
        /// Above that, the most of the gap that it may leave when it doubles its work.
        closing_factor: f64 = 0.7,
        /// The work from which those doublings count.
        first_judgement: Work = 25_000_000,
        /// The search has stalled once it has doubled its steps since its last gain, and taken these too.
        patience: u64 = 100,
        /// But for a tree, the links that add one more: a gain shows only at the end of a pass.
        links_per_patient_step: usize = 30,
    }
}

/// The search's share of the processor, while it gains and once it has stalled. Each is above 0 and
/// below 1. On several threads it also gets whatever time the proof cannot use.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    /// While the proof is closing in.
    pub closing: [f64; 2],
    /// While it is not.
    pub stuck: [f64; 2],
}
