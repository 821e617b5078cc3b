//! Every tuning constant of presolve. None of them bears on correctness.

use gsp_graph::Work;

use crate::tree::Effort;

/// Terminals up to which implied node-disjoint pairs are looked for. The work is cubic in them.
pub(crate) const MOST_CLOSURE_TERMINALS: usize = 250;

/// The reduction tests are repeated while a round removes more than one edge in this many. Each
/// round takes time for the whole graph, however little it finds.
pub(crate) const EDGES_PER_REMOVAL: usize = 30;

/// Arcs that the least-cost test scans around a node, and as many more for each of the node's own.
/// A path that beats an edge is nearly always short.
pub(crate) const LEAST_COST_ARCS: usize = 300;
pub(crate) const LEAST_COST_ARCS_PER_DEGREE: usize = 4;

/// Terminals near each end of an edge through which the special-distance test tries walks. Its work
/// is quadratic in them.
pub(crate) const SPECIAL_DISTANCE_TERMINALS: usize = 3;

/// The digits that weighted prizes keep of their sum: more would slow proofs, and fewer loosen them.
pub(crate) const WEIGHTED_PRIZE_DIGITS: u32 = 8;

// Trees: the order of work

/// Rounds keep one effort until they stall, and then take the next. More than this removes little
/// more from real networks.
pub(crate) const EFFORTS: [Effort; 3] = [
    Effort { ascents: 1, recombination: 1000, cases: 10, close_arcs: 60 },
    Effort { ascents: 2, recombination: 2000, cases: 30, close_arcs: 100 },
    Effort { ascents: 2, recombination: 0, cases: 30, close_arcs: 100 },
];
/// The effort at a node of branch and bound, of which there are many.
pub(crate) const BRANCHING_EFFORT: Effort =
    Effort { ascents: 1, recombination: 0, cases: 3, close_arcs: 40 };
/// Tests have stalled once they remove no more than one edge in this many: the quick ones, a whole
/// round, and a round at a node of branch and bound.
pub(crate) const EDGES_PER_QUICK_REMOVAL: usize = 10;
pub(crate) const EDGES_PER_ROUND_REMOVAL: usize = 12;
pub(crate) const EDGES_PER_REMOVAL_IN_BRANCH: usize = 8;
/// The work on a small block for each of its edges. One that takes more stays in the graph.
pub(crate) const BLOCK_WORK_PER_EDGE: Work = 30_000;
/// One step of branch and bound.
pub(crate) const BRANCHING_STEP: Work = 20_000_000;
/// Edges up to which a Steiner tree problem gets one such step. Beyond that an LP is quicker.
pub(crate) const MOST_BRANCHING_EDGES: usize = 400;
/// The steps for a problem with prizes, whose LP would start from a less reduced graph.
pub(crate) const PRIZE_BRANCHING_STEPS: usize = 10;

// Trees: the tests

/// Arcs of a site up to which they are read after each change. At a hub that would be quadratic.
pub(crate) const MOST_SCANNED_DEGREE: usize = 32;
/// Terminals known at each node. The work of a special distance is quadratic in them.
pub(crate) const NEAR_TERMINALS: usize = 3;
/// Arcs scanned for a path that beats one of a node's edges, and more for each of those.
pub(crate) const WALK_ARCS: usize = 60;
pub(crate) const WALK_ARCS_PER_DEGREE: usize = 4;
/// Special distances that are remembered: few enough for the processor's cache.
pub(crate) const MOST_CACHED_DISTANCES: usize = 1 << 15;
/// Edges by which a subtree may go on from a leaf, at most 4, and the degree of a node that may be
/// replaced. Every subset of them is tried.
pub(crate) const MOST_BRANCHES: usize = 4;
pub(crate) const MOST_REPLACED_DEGREE: usize = 5;
/// Nodes of a subtree that is still extended, at most 64. Each new one is held against all.
pub(crate) const MOST_SUBTREE_NODES: usize = 20;
const _: () = assert!(MOST_BRANCHES <= 4 && MOST_SUBTREE_NODES <= 64);
/// A moat grows on until its cut is larger than the next smallest by one part in this many, as
/// changing moats means rebuilding one.
pub(crate) const MOAT_LEAD_PARTS: usize = 4;

// Trees: the flow relaxation. Costs and potentials are in typical costs.

/// It follows the first rounds if they leave this many edges, and a gap of one part in this many. On
/// real networks the gap is far smaller, and harder tests gain more.
pub(crate) const EARLY_FLOW_EDGES: usize = 400;
pub(crate) const EARLY_FLOW_GAP_PARTS: i64 = 100;
/// Edges beyond which it follows the last rounds, as the simplex method would be slow.
pub(crate) const LATE_FLOW_EDGES: usize = 6000;
/// The mean degree beyond which every support would hold most of the graph, and the terminals times
/// edges up to which that is still quick.
pub(crate) const MOST_FLOW_DEGREE: usize = 12;
pub(crate) const MOST_DENSE_FLOW_VARIABLES: usize = 4_000_000;
/// The work on the terminals' order, for each edge. It takes a twentieth of this where flows are local.
pub(crate) const ORDER_WORK_PER_EDGE: Work = 5000;
/// The edges that are cheaper than a typical one, in percent. A mean would follow a few dear ones.
pub(crate) const TYPICAL_COST_PERCENTILE: usize = 65;
/// Flow variables in all supports, which take 30 bytes each.
pub(crate) const MOST_FLOW_VARIABLES: usize = 10_000_000;
/// Iterations in the first step, and the flow that makes a support grow after it. Each step multiplies
/// the one and divides the other by the growth, so that supports are small while accuracy is low.
pub(crate) const FIRST_ITERATIONS: f32 = 30.0;
pub(crate) const FIRST_LEAST_FLOW: f32 = 0.25;
pub(crate) const FLOW_STEP_GROWTH: f32 = 1.15;
/// The hops by which a support grows, and the potential below which a node leaves it.
pub(crate) const SUPPORT_MARGIN: usize = 2;
pub(crate) const LEAST_POTENTIAL: f32 = 0.003;
/// A flow's step, were every node a terminal. Where they lie further apart, potentials are larger, and
/// it is shorter in proportion.
pub(crate) const PRIMAL_WEIGHT: f32 = 0.45;
/// The factor on each move. It converges below 2, but oscillates more near that.
pub(crate) const OVER_RELAXATION: f32 = 1.6;
/// The weight of an iteration in the moving average of the potentials.
pub(crate) const AVERAGING: f32 = 0.07;
/// A guided tree pays this, less the share bought, times an edge's cost. It is above 1 so that costs
/// still order the edges that are bought whole.
pub(crate) const GUIDED_PRICE: f32 = 1.02;
/// The search for trees gets one part in this many of a step's work, among edges bought this far.
pub(crate) const ROUNDING_PARTS: Work = 3;
pub(crate) const PROMISING_SHARE: f32 = 0.1;
/// It ends once so many steps together close less than such a share of the gap.
pub(crate) const FLOW_STALL: (usize, f64) = (4, 0.1);
/// The edges left, in percent, at which it ends early, and at which it is later run again. A new run
/// starts from nothing.
pub(crate) const THINNED_PERCENT: usize = 40;
pub(crate) const REPEAT_PERCENT: usize = 75;

// Trees: the heuristics

/// Divides the cost of a favoured edge, so that a repair keeps most of them.
pub(crate) const FAVOURED_DIVISOR: i64 = 8;
/// Edges beyond which the tree is improved by regions. In a smaller graph, one would be most of it.
pub(crate) const REGIONAL_EDGES: usize = 1500;
/// Passes over all regions. A third gains little, and delays the LP.
pub(crate) const REGION_PASSES: usize = 2;
/// Nodes of the first region and of the smallest. The next is larger by one part in so many if the
/// last was solved, and else smaller by two, so that two in three get solved.
pub(crate) const FIRST_REGION: usize = 500;
pub(crate) const SMALLEST_REGION: usize = 200;
pub(crate) const REGION_CHANGE_PARTS: usize = 16;
/// The work on a region, for each of its nodes and for each edge of the whole tree.
pub(crate) const REGION_WORK_PER_NODE: Work = 8000;
pub(crate) const REGION_WORK_PER_BRANCH: Work = 300;
