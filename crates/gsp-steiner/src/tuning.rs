//! What the solver tries, and how hard.

use gsp_core::Rng;
use gsp_graph::{Meter, Stall, Work};

/// What every method that searches is handed.
pub(crate) struct Context<'a> {
    pub(crate) tuning: &'a Tuning,
    pub(crate) rng: &'a mut Rng,
    pub(crate) meter: &'a Meter<'a>,
}

gsp_graph::tuning! {
    /// The solver's components and thresholds. None of them bears on correctness.
    pub struct Tuning {
        /// Whether to delete the edges that cost more than a walk by near terminals.
        long_edges: bool = true,
        /// Whether to buy the edges that are by far the cheapest across a cut.
        short_links: bool = true,
        /// Whether to delete the edges that a local search bypasses.
        walks: bool = true,
        /// Whether to solve small blocks by themselves.
        blocks: bool = true,
        /// Whether to rule out small subtrees.
        extended_tests: bool = true,
        /// Whether to search among the edges of good trees.
        recombination: bool = true,
        /// Whether to end with branch and bound.
        branching: bool = true,
        /// The flow relaxation.
        flows: FlowTuning = FlowTuning::default(),
        /// Improving a tree region by region.
        regions: RegionTuning = RegionTuning::default(),
        /// Rounds keep one effort until they stall, and then take the next. More than the default
        /// removes little more from real networks.
        efforts: [Effort; 3] = [
            Effort { ascents: 1, recombination: 1000, cases: 10, close_arcs: 60, stall_parts: 12 },
            Effort { ascents: 2, recombination: 2000, cases: 30, close_arcs: 100, stall_parts: 12 },
            Effort { ascents: 2, recombination: 0, cases: 30, close_arcs: 100, stall_parts: 12 },
        ],
        /// The effort at a node of branch and bound, of which there are many.
        branching_effort: Effort =
            Effort { ascents: 1, recombination: 0, cases: 3, close_arcs: 40, stall_parts: 8 },
        /// The quick tests have stalled once they remove no more than one edge in this many.
        edges_per_quick_removal: usize = 10,
        /// Arcs scanned for a path that bypasses one of a node's edges, and more for each of those.
        walk_arcs: (usize, usize) = (60, 4),
        /// The work on a small block for each of its edges. One that takes more stays in the graph.
        block_work_per_edge: Work = 30_000,
        /// The work for each edge on the search among those that an LP buys.
        support_work_per_edge: Work = 20_000,
        /// Edges from which a second block is not small, and the solver hands the blocks on.
        split_edges: usize = 800,
        /// Edges beyond which any graph gets regions and flows before an LP. A smaller one does only if
        /// it has had [early](FlowTuning::early) flows.
        hard_edges: usize = 25_000,
        /// The fewest edges that are worth a thread of their own in a local test.
        least_band_edges: usize = 1000,
        /// A moat grows on until its cut is larger than the next smallest by one part in this many, as
        /// changing moats means rebuilding one.
        moat_lead_parts: usize = 4,
        /// Divides the cost of an edge of the best tree, so that a repair keeps most of them.
        favoured_divisor: u32 = 8,
        /// One step of branch and bound.
        branching_step: Work = 20_000_000,
        /// Edges up to which a Steiner tree problem gets one such step. Beyond that an LP is quicker.
        most_branching_edges: usize = 400,
        /// The steps for a problem with prizes, whose LP would start from a less reduced graph.
        prize_branching_steps: usize = 10,
    }
}

/// How hard a round of all tests tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Dual ascents, each from another root.
    pub ascents: u32,
    /// The work for each edge on the search among the edges of good trees.
    pub recombination: Work,
    /// The cases into which the proof of an extended test may split.
    pub cases: u32,
    /// The arcs that are scanned around a node for its special distances.
    pub close_arcs: usize,
    /// A round has stalled if it removes no more than one edge in this many.
    pub stall_parts: usize,
}

gsp_graph::tuning! {
    /// The flow relaxation. Costs and potentials are in typical costs.
    pub struct FlowTuning {
        /// Whether it runs at all.
        enabled: bool = true,
        /// It follows the first rounds if they leave more edges than this, and a gap of more than one
        /// part in so many. On real networks the gap is far smaller, and harder tests gain more.
        early: (usize, u32) = (400, 100),
        /// Edges beyond which it follows the last rounds, as the simplex method would be slow.
        late_edges: usize = 6000,
        /// The mean degree beyond which every support would hold most of the graph.
        most_degree: usize = 12,
        /// The terminals times edges up to which that is still quick.
        most_dense_variables: usize = 4_000_000,
        /// Flow variables in all supports, which take 30 bytes each.
        most_variables: usize = 10_000_000,
        /// The work on the terminals' order, for each edge. Local flows take a twentieth of the default.
        order_work_per_edge: Work = 5000,
        /// The edges that are cheaper than a typical one, in percent. A mean would follow a few dear ones.
        typical_percentile: usize = 65,
        /// Iterations in the first step.
        first_iterations: f32 = 30.0,
        /// The flow that makes a support grow after the first step.
        first_least_flow: f32 = 0.25,
        /// Each step multiplies the iterations and divides that flow by this, so that supports are small
        /// while accuracy is low.
        growth: f32 = 1.15,
        /// The hops by which a support grows.
        margin: usize = 2,
        /// The potential below which a node leaves a support.
        least_potential: f32 = 0.003,
        /// A flow's step, were every node a terminal. Where they lie further apart, potentials are
        /// larger, and it is shorter in proportion.
        primal_weight: f32 = 0.45,
        /// The factor on each move. It converges below 2, but oscillates more near that.
        over_relaxation: f32 = 1.6,
        /// The weight of an iteration in the moving average of the potentials.
        averaging: f32 = 0.07,
        /// A guided tree pays this, less the share bought, times an edge's cost. It is above 1 so that
        /// costs still order the edges that are bought whole.
        guided_price: f32 = 1.02,
        /// The search for trees gets one part in this many of a step's work.
        rounding_parts: Work = 3,
        /// It keeps to the edges that are bought this far.
        promising_share: f32 = 0.1,
        /// When its steps gain too little.
        stall: Stall = Stall { rounds: 4, share: 0.1 },
        /// The edges left, in percent, at which it ends early.
        thinned_percent: usize = 40,
        /// The same at which it is later run again. A new run starts from nothing.
        repeat_percent: usize = 75,
    }
}

gsp_graph::tuning! {
    /// Improving a tree region by region.
    pub struct RegionTuning {
        /// Whether it runs between the rounds. The flow relaxation uses regions in any case.
        enabled: bool = true,
        /// Edges beyond which it does. In a smaller graph, one region would be most of it.
        fewest_edges: usize = 1500,
        /// Passes over all regions. A third gains little, and delays the LP.
        passes: usize = 2,
        /// Nodes of the first region.
        first_size: usize = 500,
        /// Nodes of the smallest.
        least_size: usize = 200,
        /// A region is larger than the last by one part in this many if that was solved, and else
        /// smaller by two, so that two in three get solved.
        change_parts: usize = 16,
        /// The work on a region for each of its nodes, and for each edge of the whole tree.
        work: (Work, Work) = (8000, 300),
    }
}
