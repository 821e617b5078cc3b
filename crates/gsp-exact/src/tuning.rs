//! Every tuning constant of the solver. They bear on speed and memory, never on a bound's validity.
//!
//! A *share* is a number from 0 to 1. The factors in calls of `Meter::charge` are not choices: they
//! estimate the [`Work`] of the loop beside them.

use gsp_graph::Work;

// Scheduling the parts

/// Nodes and links of an instance that gets a bound. A larger one would take gigabytes.
pub(crate) const MOST_ELEMENTS: usize = 4_000_000;
/// A step of the prover, and more for each link, so that reporting stays a small share of it.
pub(crate) const STEP: Work = 100_000;
pub(crate) const STEP_PER_LINK: Work = 20;
/// What one part may do before the next gets its turn. Most need far less.
pub(crate) const TURN: Work = 100_000_000;
/// Parts that take turns at a time, as each may hold a search tree in memory.
pub(crate) const MOST_OPEN_PARTS: usize = 3;

// Reductions and dual ascent

/// Roots tried on a Steiner tree problem, whose ascent depends much on the root.
pub(crate) const ROOTS: u32 = 6;
/// An ascent is worth another round if it deletes more than one edge in this many.
pub(crate) const EDGES_PER_DELETION: usize = 20;
/// A tree problem is reduced afresh once its root has fixed over one edge in this many at zero, as
/// the tests gain much from a thinner graph.
pub(crate) const RESTART_PARTS: usize = 2;
/// One ascent, and more for each edge. Only very large graphs are cut short by this.
pub(crate) const ASCENT: Work = 200_000_000;
pub(crate) const ASCENT_PER_EDGE: Work = 10_000;
/// One ascent in a dense graph with rings, and one among many pairs. Their later moats are slow, and
/// gain less than cuts do.
pub(crate) const DENSE_ASCENT: Work = 30_000_000;
pub(crate) const PAIRS_ASCENT: Work = 100_000_000;
/// Columns from which a problem with rings goes straight to the LP, as an ascent deletes next to nothing.
pub(crate) const LARGE_RING_COLUMNS: usize = 10_000;
/// A moat grows on until its cut is larger than the next smallest by one part in this many, as
/// changing moats means rebuilding one.
pub(crate) const MOAT_LEAD_PARTS: usize = 4;
/// Terms of the ascent's first rows that start the LP, and more for each column, to keep it sparse.
pub(crate) const SEED_TERMS: usize = 50_000;
pub(crate) const SEED_TERMS_PER_COLUMN: usize = 20;

// The construction heuristic

/// Random factor on costs, so that repeated constructions differ.
pub(crate) const COST_NOISE: std::ops::Range<f64> = 1.0..1.1;
/// Weight of an edge's reduced cost against its cost, which draws paths to saturated edges.
pub(crate) const REDUCED_COST_WEIGHT: f64 = 3.0;
/// Share of its price that a bought edge keeps, so that a search does not scan all such edges first.
pub(crate) const BOUGHT_PRICE: f64 = 1e-3;
/// How far the point must serve a site for the heuristic to try it, drawn anew each time.
pub(crate) const WANTED_SHARE: std::ops::Range<f64> = 0.2..0.8;
/// Sites are taken by their shares, rounded to this many steps so that distance breaks near ties.
pub(crate) const SHARE_CLASSES: f64 = 8.0;
/// Pruning one design. Only those of many thousand edges take this much; untried edges then stay.
pub(crate) const PRUNING: Work = 400_000_000;
/// For each edge, the work that the heuristic is taken to have had if there is a design already.
pub(crate) const HEURISTIC_WAIT: Work = 500;
/// The heuristic gets one part in this many of a tree's work, as the bound is the harder side.
pub(crate) const HEURISTIC_PARTS: Work = 20;

// Dijkstra-Steiner

/// Nodes times terminals, the size of its tables.
pub(crate) const MOST_TABLE_ENTRIES: usize = 2_000_000;
/// Labels at which it gives up. They take under a gigabyte.
pub(crate) const MOST_LABELS: usize = 3_000_000;
/// One step of it, after which branch and cut may have a turn.
pub(crate) const LABELLING_STEP: Work = 2_000_000;

// The model

/// Edges for each node beyond which a graph counts as dense.
pub(crate) const DENSE_EDGES: usize = 30;
/// Groups up to which bridges are directed. Assignment columns are quadratic in them.
pub(crate) const MOST_DIRECTED_GROUPS: usize = 120;
/// Groups up to which a problem with rings has hosts. A ring lets any group be its own for free.
pub(crate) const MOST_HOSTS: usize = 8;
/// Bridge columns beyond which the later roots share a layer, to keep the LP small.
pub(crate) const MOST_LAYERED_COLUMNS: usize = 300_000;
/// Nodes times groups beyond which layers, which start with no rows, gather them too slowly to pay.
pub(crate) const MOST_LAYERED_NODES: usize = 15_000;
/// Columns of a part that gets an LP. A larger one would fill the memory and not finish a round.
pub(crate) const MOST_LP_COLUMNS: usize = 1_500_000;

// Separation. Capacities and violations are in edges.

/// A value this near to a whole number counts as one: above CLP's own tolerances.
pub(crate) const TOLERANCE: f64 = 1e-6;
/// Violation that makes a row worth adding. Rough points violate even their own rows by the second.
pub(crate) const VIOLATION: f64 = 1e-3;
pub(crate) const ROUGH_VIOLATION: f64 = 0.02;
/// Capacity added to every edge, so that minimum cuts have few edges.
pub(crate) const CREEP: f64 = 0.002;
/// The same for optional sites, and for rings with so many nodes for each terminal. Their flows go
/// far, and take fewer augmentations with this.
pub(crate) const WIDE_CREEP: f64 = 0.02;
pub(crate) const WIDE_SPREAD: usize = 8;
/// The reduced cost up to which an edge gets any creep, as a share of `Model::edge_worth`.
pub(crate) const CREEP_REDUCED_COST: f64 = 0.6;
/// Spare capacity of the arcs that a creep flow uses first, which saves many tiny augmentations.
pub(crate) const COARSE_CAPACITY: f64 = 0.05;
/// The creep flows of a round, which the terminals share, and the range for one. Across a large graph
/// it would take very long.
pub(crate) const CREEP_FLOWS: Work = 800_000_000;
pub(crate) const CREEP_FLOW: (Work, Work) = (1_500_000, 8_000_000);
/// The share of the nodes' capacity to which a site's flow may fall before that is set anew.
pub(crate) const NODE_CAPACITY_STEP: f64 = 0.85;
/// Nested cuts from one flow, each of which saves a round and enlarges the LP. Within this range,
/// rings get one for so many nodes a terminal.
pub(crate) const NESTED_CUTS: (usize, usize) = (4, 12);
pub(crate) const SPREAD_PER_NESTED_CUT: usize = 6;
/// Terms of the cuts found in one round. In a dense graph they could fill the memory.
pub(crate) const MOST_ROUND_TERMS: usize = 10_000_000;
/// Rows that a round adds, and more for each terminal, so that the next LP stays a short re-solve.
pub(crate) const ROUND_ROWS: usize = 100;
pub(crate) const ROUND_ROWS_PER_TERMINAL: usize = 4;
/// Violated rows, beyond one for each terminal, that show the point to be still far from settled.
pub(crate) const PLENTY_OF_ROWS: usize = 20;
/// Rounds that a slack row stays in case it binds again; fewer for rough points and for nodes that wait.
pub(crate) const ROW_AGE: u8 = 4;
pub(crate) const SHORT_ROW_AGE: u8 = 2;
/// Terms in the cut pool, all of which are read in every round.
pub(crate) const MOST_POOL_TERMS: usize = 400_000;

// Zero-half cuts. Their number, slack and efficacy hold for partition inequalities too.

/// Cuts of each kind that a round adds, and one more for so many terminals. They are dense.
pub(crate) const ZERO_HALF_CUTS: usize = 30;
pub(crate) const TERMINALS_PER_ZERO_HALF_CUT: usize = 6;
/// Candidates written out for each cut that is wanted, as their score only estimates efficacy.
pub(crate) const CANDIDATES_PER_CUT: usize = 6;
/// Terms of a row that takes part, for each node. Only dense graphs have longer ones.
pub(crate) const ZERO_HALF_TERMS_PER_NODE: usize = 30;
/// Slack of a sum of rows. Its cut is violated by half of what this lacks to 1.
pub(crate) const MOST_SLACK: f64 = 0.9;
/// Distance from the point to a cut, within the point's support. Shallower cuts only slow the LP.
pub(crate) const LEAST_EFFICACY: f64 = 0.02;
/// Rows in the elimination, which is cubic, and candidates at which it has found enough. A node with
/// more binding rows gets no such cuts, as a part of its rows seldom gives any.
pub(crate) const MOST_ELIMINATION_ROWS: usize = 6000;
pub(crate) const MOST_CANDIDATES: usize = 20_000;

// Partition inequalities. Slack and rises are in ring edges.

/// Rounds at the root after which these and zero-half cuts are sought even if other rows abound.
pub(crate) const EARLY_ROUNDS: usize = 10;
/// Random laminar families in a round.
pub(crate) const LAMINAR_FAMILIES: u32 = 2;
/// The most that a cell starts behind others, in mean costs for each terminal, so that cells vary.
pub(crate) const CELL_HANDICAP: f64 = 0.5;
/// What a node may add to a cell's cut. Rough points are that inaccurate.
pub(crate) const CELL_RISE: f32 = 0.05;
/// The slack of a union of clusters. A slack one can be on the way to a tight one.
pub(crate) const MOST_MERGED_SLACK: f32 = 4.0;
/// Random slack added when the tightest union is chosen, so that families vary.
pub(crate) const MERGING_NOISE: f32 = 0.4;
/// Merging, for each arc of the support. Only a cluster with very many neighbours takes this much.
pub(crate) const MERGING_PER_ARC: Work = 1500;
/// The slack up to which a new partition is kept, and the nodes of all that one family gives.
pub(crate) const MOST_SEED_SLACK: f32 = 1.3;
pub(crate) const MOST_SEED_MEMBERS: usize = 2_000_000;
/// The slack up to which a partition is worth tightening.
pub(crate) const MOST_START_SLACK: f32 = 1.5;
/// Partitions written out for each cut that is wanted, as their efficacy is only estimated.
pub(crate) const PARTITIONS_PER_CUT: usize = 2;
/// The annealing's temperature in each sweep over the nodes at the sets' borders.
pub(crate) const TIGHTENING_TEMPERATURES: [f32; 6] = [0.07, 0.05, 0.03, 0.015, 0.0, 0.0];
/// A rise in slack that counts as none, so that a border can move along a path.
pub(crate) const PLATEAU: f32 = 0.002;
/// When sets are extended, an edge is as long as its reduced cost plus this random share of its cost.
pub(crate) const VORONOI_COST: std::ops::Range<f64> = 0.16..0.24;
/// Nodes for each term up to which a row keeps its sets, so that they take no more than a bounded
/// multiple of its memory.
pub(crate) const MOST_MEMBERS_PER_TERM: usize = 20;

// Tailing off: cutting ends once so many rounds together close less than such a share of the gap.

/// At the root, whose cuts serve the whole tree.
pub(crate) const ROOT_STALL: (usize, f64) = (5, 0.03);
/// At a root where connectivity cuts do the work. Its value rises in fits, often to the optimum.
pub(crate) const PATIENT_ROOT_STALL: (usize, f64) = (25, 0.02);
/// Below the root, where branching gains more.
pub(crate) const NODE_STALL: (usize, f64) = (2, 0.1);
/// For rough points: at the root, at a large root, where nothing else gains more, and below the root.
pub(crate) const ROUGH_STALL: (usize, f64) = (6, 0.03);
pub(crate) const LARGE_ROUGH_STALL: (usize, f64) = (40, 0.01);
pub(crate) const ROUGH_NODE_STALL: (usize, f64) = (2, 0.15);

// The first-order relaxation. Costs are in mean edge costs.

/// Terminals from which it gets to a good bound sooner than dual ascent and the simplex method.
pub(crate) const RELAXATION_TERMINALS: usize = 1000;
/// Mean degrees at which it does. Street graphs need far deeper nests of cuts than it finds.
pub(crate) const RELAXATION_DEGREES: std::ops::Range<usize> = 4..32;
/// It ends once so many rounds together close less than such a share of the gap, which is taken to
/// be no more than the following share of the bound.
pub(crate) const RELAXATION_STALL: (usize, f64) = (4, 0.03);
pub(crate) const LIKELY_GAP: f64 = 0.02;
/// Nested cuts for each terminal in a round. The first has no point to go by, and needs more.
pub(crate) const MOATS: usize = 8;
pub(crate) const FIRST_MOATS: usize = 14;
/// The size of a moat, in terminals, and its growth with each round. Small ones count the most.
pub(crate) const REACH: f32 = 25.0;
pub(crate) const REACH_GROWTH: f32 = 1.1;
/// Arcs this near to the cheapest of a cut are opened with it, so that the next cut differs more.
pub(crate) const OPENING_MARGIN: f32 = 0.15;
/// Residual capacity that counts as none, and the violation that makes a cut worth adding.
pub(crate) const LEAST_FLOW: f32 = 0.03;
pub(crate) const MOAT_VIOLATION: f32 = 0.1;
/// Reduced cost up to which a column takes part in a round, and its factor in the first, when
/// every multiplier has yet to rise.
pub(crate) const CORE_MARGIN: f32 = 0.25;
pub(crate) const FIRST_CORE_FACTOR: f32 = 3.0;
/// Moves of the proximal centre in a round.
pub(crate) const PROXIMAL_STEPS: usize = 4;

// Rough solutions in the tree

/// Initial rows beyond which they get further than the simplex method in the same time. Rings
/// bring many more later.
pub(crate) const ROUGH_ROWS: usize = 400;
pub(crate) const ROUGH_RING_ROWS: usize = 150;
/// The rows that an optional site will bring.
pub(crate) const ROWS_PER_SITE: usize = 4;
/// Binding rows from which a root is large.
pub(crate) const LARGE_ROOT_ROWS: usize = 2200;
/// Nodes for each terminal from which rings are branched on roughly. Steiner nodes make their cuts
/// many and dense, and so pivots slow.
pub(crate) const ROUGH_BRANCHING_SPREAD: usize = 2;
/// The depth at which that ends. A rough point may not meet a decision, which would then recur.
pub(crate) const MOST_ROUGH_DEPTH: u32 = 50;
/// Terms up to which the simplex method takes over all the same.
/// Unit tests have only small nodes, and must reach rough branching too.
pub(crate) const SIMPLEX_TERMS: usize = if cfg!(test) { 10 } else { 10_000 };
/// Moves of the proximal centre between two rounds of cuts. A rough point is enough to separate.
pub(crate) const ROUGH_PROXIMAL_STEPS: usize = 10;
/// The reduced cost up to which a column takes part, as a share of `Model::edge_worth`.
pub(crate) const ROUGH_REDUCED_COST: f64 = 0.25;
/// Violation that shows a row to lack columns.
pub(crate) const STUCK_VIOLATION: f64 = 0.5;
/// The factor on each Newton step. The few steps of the first-order relaxation would not bear it.
pub(crate) const OVERRELAXATION: f32 = 1.4;
/// Column values below this are noise, and would only slow separation down. The second is for
/// rings through few nodes, where a path spreads thinly over many streets.
pub(crate) const ROUGH_NOISE: f32 = 0.005;
pub(crate) const WIDE_ROUGH_NOISE: f32 = 0.03;
/// The root's rows are rewritten once one in this many of the free columns has been fixed.
pub(crate) const SHORTENING_PARTS: usize = 3;

// The proximal method

/// Sweeps over the rows for each move of the centre. With one sweep it diverges.
pub(crate) const SWEEPS: usize = 3;
/// A column's move for a reduced cost as large as its cost. Short steps steady the early points,
/// and long ones make the late multipliers accurate.
pub(crate) const FIRST_STEP: f32 = 1.0;
pub(crate) const STEP_GROWTH: f32 = 1.2;
pub(crate) const LONGEST_STEP: f32 = 10.0;
/// The cost, in typical costs, that a cheaper column is taken to have for its step.
pub(crate) const LEAST_STEP_COST: f32 = 0.3;
/// How far beyond its bounds a column still counts as free, as a small step brings it back.
pub(crate) const NEAR_BOUND: f32 = 0.02;

// The simplex method

/// Columns in an LP, and more for each row. Few of the others ever enter the basis.
pub(crate) const CORE_COLUMNS: usize = 500;
pub(crate) const CORE_COLUMNS_PER_ROW: usize = 2;
/// Columns that a new row brings in beyond those that it takes to meet it, to leave the LP a choice.
pub(crate) const SPARE_COLUMNS: usize = 4;
/// Share of the gap that columns outside the LP may take off the bound before it is solved again.
pub(crate) const PRICING_LOSS: f64 = 0.1;
/// Terms of an LP, so that it fits in about a gigabyte.
pub(crate) const MOST_LP_TERMS: usize = 35_000_000;
/// Pivots in one call, so that the caller gets a turn, and calls before the point is taken as it is.
pub(crate) const MOST_PIVOTS: u16 = 3000;
pub(crate) const MOST_SOLVES: u32 = 100;
/// The cutoff in the LP's cost unit: far above CLP's tolerances.
pub(crate) const SCALED_CUTOFF: f64 = 1e5;
/// A gap below this share of the cutoff is too fine for one solve in floats to see.
pub(crate) const RESOLUTION: f64 = 1e-7;

// Branching

/// Candidates for strong branching. The root, whose choice counts most, has the second number,
/// which halves with each level.
pub(crate) const SHORTLIST: usize = 10;
pub(crate) const ROOT_SHORTLIST: usize = 30;
/// Candidates in a row that are no better, after which the rest seldom are.
pub(crate) const LOOKAHEAD: usize = 6;
/// Pivots for each side of a candidate: enough to rank it.
pub(crate) const STRONG_PIVOTS: u16 = 40;
/// Moves of the proximal centre for each side of a candidate at a rough node.
pub(crate) const STRONG_PROXIMAL_STEPS: usize = 25;
/// The share of the gap that a side is taken to gain at least, so that the other still counts.
pub(crate) const LEAST_GAIN: f64 = 1e-3;
/// Strong branching leaves out columns whose reduced cost is over one part in this many of the gap.
pub(crate) const STRONG_GAP_PARTS: i128 = 3;
/// Observations that a pseudocost averages, so that it follows the search down the tree.
pub(crate) const PSEUDOCOST_MEMORY: u32 = 8;
/// The gain first expected of an assignment column, which moves a whole group, in mean edge costs.
pub(crate) const ASSIGNMENT_GAIN: f64 = 10.0;
/// Distance from a whole number below which branching would hardly move the point.
pub(crate) const LEAST_FRACTION: f64 = 1e-4;
/// The same at a rough point. If nothing is so fractional, the simplex method soon finishes the node.
pub(crate) const LEAST_ROUGH_FRACTION: f64 = 0.15;
/// Bytes of open nodes beyond which the search goes depth first.
pub(crate) const MOST_OPEN_BYTES: usize = 300 << 20;
