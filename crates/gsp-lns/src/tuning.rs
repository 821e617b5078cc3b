//! Every tuning constant of the search.

use std::time::Duration;

// Steps

/// Moves at one temperature: enough to hide the cost of working out the schedule.
pub(crate) const BATCH_MOVES: u64 = 16;
/// Batches in one step of a search: a few milliseconds, so that callers stay responsive.
pub(crate) const STEP_BATCHES: usize = 8;
/// How long the first design, or the pass under way, may take to finish after the run has ended:
/// a share of the time limit, within a range. Without it, a tight limit would leave the user with
/// the whole graph.
pub(crate) const GRACE_SHARE: f64 = 0.05;
pub(crate) const GRACE: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(500)];

// The first design

/// The fewest links for which a quick first design is offered before the search starts up.
pub(crate) const SKETCH_LINKS: usize = 30_000;
/// The least time that the search takes to start up, in multiples of what that design took. With
/// less time left, that design is the answer.
pub(crate) const START_UP: f64 = 2.0;
/// The random samples, each twice the last, in which its terminals get their paths. Each further
/// one takes as long as the others, and lowers the cost less.
pub(crate) const LOCAL_ROUNDS: u32 = 4;
/// The most nodes that its searches cross for free at a stretch, which keeps each of them local.
pub(crate) const SKETCH_FREE_NODES: usize = 1000;
/// The nearest of those nodes from which a new path may start. More take a third longer, for 0.2%.
pub(crate) const SKETCH_SOURCES: usize = 50;
/// The most protected pairs times nodes for which it routes each pair, which takes about a second.
/// With more, it serves them as levels.
pub(crate) const MOST_PAIR_VISITS: usize = 30_000_000;

// The opening

/// The fewest pairs for which a search opens with levels: fewer flows do not slow it.
pub(crate) const FEWEST_OPENING_PAIRS: usize = 20;
/// How much dearer the first design for levels may be. Beyond that, the pairs are local.
pub(crate) const OPENING_TOLERANCE: f64 = 1.06;
/// The opening ends after this many rounds without a gain, or at this share of the budget.
pub(crate) const OPENING_PATIENCE: i32 = 4;
pub(crate) const OPENING_SHARE: f64 = 0.6;

// Passes of annealing

/// What distinguishes the three passes of a round.
pub(crate) struct PassSettings {
    /// The number of moves, in lengths of the round's exploring pass.
    pub(crate) length: f32,
    /// The first temperature, in mean weights of a key path, which is what a move changes.
    pub(crate) temperature: f32,
    /// The largest share of the remaining budget to take, so that the other passes can follow.
    pub(crate) budget_share: f64,
}

/// Hot enough to change the design's structure.
pub(crate) const EXPLORE: PassSettings =
    PassSettings { length: 1.0, temperature: 0.25, budget_share: 0.6 };
/// The hottest, which it can afford as it has few links to choose from.
pub(crate) const MERGE: PassSettings =
    PassSettings { length: 1.0, temperature: 0.3, budget_share: 0.6 };
/// Short and cool, to keep what the merge found.
pub(crate) const POLISH: PassSettings =
    PassSettings { length: 0.45, temperature: 0.12, budget_share: 1.0 };
/// Moves for each key node in the first exploring pass: few, so that short runs finish rounds too.
pub(crate) const FIRST_SWEEPS: f32 = 5.0;
/// The ratio of each round's length to the last's, so that long runs cool slowly.
pub(crate) const ROUND_GROWTH: f32 = 1.03;
/// A round's temperatures are multiplied by `2^(BOOST - SPREAD * u)`, with `u` uniform from 0 to 1,
/// as the best temperature differs between instances.
pub(crate) const TEMPERATURE_BOOST: f32 = 0.3;
pub(crate) const TEMPERATURE_SPREAD: f32 = 1.5;
/// The temperature falls as this power of the share of the pass that is left. Unlike geometric
/// cooling, that passes through every scale of cost and needs no final temperature.
pub(crate) const COOLING: f32 = 1.3;
/// The sweeps that a pass needs for its full temperature. With time for fewer, it is that much cooler.
pub(crate) const SWEEPS_TO_COOL: f32 = 4.0;
/// The share of a pass before its best design is recorded, which would otherwise be its start.
pub(crate) const WARM_UP: f32 = 0.3;
/// The budget that a pass leaves over, and that it needs to start, in durations of the last
/// recombination: a design that is found too late to be pruned is lost.
pub(crate) const RESERVE_AFTER_PASS: f64 = 1.5;
pub(crate) const RESERVE_TO_START: f64 = 2.0;
/// The largest share of the budget that one counts as. A longer one is cut short: moves gain more.
pub(crate) const LONGEST_RECOMBINATION: f64 = 0.05;

// The elite pool

/// Designs in the pool: enough to differ, few enough to compare each newcomer with all.
pub(crate) const POOL_SIZE: usize = 12;
/// Elite designs in a merge, beside the best: their union must stay sparse.
pub(crate) const MERGE_PARENTS: usize = 6;
/// The share of rounds that start from a new design, which keeps the pool diverse.
pub(crate) const FRESH_SHARE: f32 = 0.6;
/// The share of rounds that follow a guide. The others hedge against a misleading one.
pub(crate) const GUIDED_SHARE: f32 = 0.5;
/// A guided construction pays this, less the guide's value, times a link's weight. It is above 1 so
/// that weights still order the links of value 1.
pub(crate) const GUIDED_PRICE: f32 = 1.01;

// Moves of both engines

/// The most adjacent key paths that a move removes: a greedy repair of more seldom gains.
pub(crate) const MOST_REMOVED: u32 = 4;
/// The largest heavy-tailed limit, in multiples of the least, so that no move takes for ever.
pub(crate) const TAIL_CUTOFF: f32 = 1e5;
/// The most arcs that a search for nearby nodes scans at each: this bounds it on dense graphs.
pub(crate) const NEAR_ARCS: usize = 15;
/// The least of a heavy-tailed limit on the tips of a star.
pub(crate) const STAR_TIPS: f32 = 6.0;

/// How a repair varies. Without noise it would mostly restore what was removed.
pub(crate) struct RepairSettings {
    /// The fewest nodes near the break from which new paths start; the limit is heavy-tailed.
    pub(crate) sources: f32,
    /// The most noise on a price, as a share of the price.
    pub(crate) noise_share: f32,
    /// The same in temperatures, so that one very dear link does not drown out the others.
    pub(crate) noise_cap: f32,
}

// Moves on flows

/// Strong noise: with several paths, the cheapest repair of one is often wrong for the next.
pub(crate) const FLOW_REPAIR: RepairSettings =
    RepairSettings { sources: 7.0, noise_share: 1.5, noise_cap: 15.0 };
/// The fewest nodes that a move may visit, and as many more each round: cheap moves come first.
pub(crate) const VISITS: f32 = 900.0;
/// The share of repairs that take the broken flows by length. The others vary the order.
pub(crate) const SHORTEST_FIRST_SHARE: f32 = 0.6;
/// How far a repair may overspend, in weights of what was removed. What it buys often makes other
/// links redundant.
pub(crate) const OVERSPEND: f32 = 1.3;
/// The highest degree at which a move looks for redundant key paths. A source may have thousands.
pub(crate) const MOST_TRIED_DEGREE: u32 = 16;
/// Draws for each key path to remove, as a loose end may have none left.
pub(crate) const REMOVAL_TRIES: u32 = 3;
/// The share of repairs with a degree penalty, and the most penalty in mean weights of a removed
/// key path. It helps rings and misleads elsewhere, so it varies.
pub(crate) const PENALTY_SHARE: f32 = 0.6;
pub(crate) const MOST_PENALTY: f32 = 2.0;
/// The share of removals that insert a Steiner node, and the nearest unused nodes that it is drawn
/// from. Dense graphs need this, and on sparse ones it fails at once.
pub(crate) const INSERTION_SHARE: f32 = 0.5;
pub(crate) const INSERTION_CHOICES: usize = 15;
/// The share of moves that insert a star, if they find one. It takes many flows to judge it.
pub(crate) const FLOW_STAR_SHARE: f32 = 0.03;
/// The share of moves at a Steiner node that remove all its key paths, and the same after a star
/// was inserted, which may take its place.
pub(crate) const FLOW_ELIMINATION_SHARES: [f32; 2] = [0.03, 0.5];
/// The share of later new designs that start from a skeleton, as the first does. The others are
/// dearer, but differ more.
pub(crate) const SKELETON_SHARE: f32 = 0.6;
/// The share of moves that are ejection chains, which reorder rings as removals cannot.
pub(crate) const CHAIN_SHARE: f32 = 0.4;
/// Chains tried in one move: most cannot be closed, which is cheap to see.
pub(crate) const CHAIN_TRIES: u32 = 4;
/// The most ejections in a chain: each one makes a valid repair less likely.
pub(crate) const CHAIN_DEPTH: u32 = 5;
/// The odds of closing a chain that can be closed; the rest go deeper.
pub(crate) const CHAIN_CLOSING: (u32, u32) = (4, 5);
/// The nearest nodes of the design that a chain may go on to, as in a neighbour list.
pub(crate) const CHAIN_CHOICES: usize = 5;
/// The most nodes settled to find them.
pub(crate) const CHAIN_SEARCH_NODES: u32 = 30;
/// A stored flow is found afresh at this percentage of its first length: long flows break often.
pub(crate) const FLOW_STRETCH_PERCENT: usize = 150;

// Moves on trees

/// Weak noise: in a tree the cheapest reconnection is nearly always the right one.
pub(crate) const TREE_REPAIR: RepairSettings =
    RepairSettings { sources: 4.0, noise_share: 0.15, noise_cap: 10.0 };
/// The share of moves that remove every key path at their centre, to eliminate a Steiner node.
pub(crate) const ELIMINATION_SHARE: f32 = 0.5;
/// The share of moves that insert a star, if they find one: in a sparse graph they seldom do.
pub(crate) const TREE_STAR_SHARE: f32 = 0.15;
/// The tips in a row that gain nothing, after which the farther ones are not tried.
pub(crate) const STAR_FAILURES: u32 = 6;
/// The most links in a cycle that a star's path may close, so that deep trees cost no more.
pub(crate) const LONGEST_CYCLE: usize = 200;
/// The share of repairs that join trees three at a time, through the best junction.
pub(crate) const JUNCTION_SHARE: f32 = 0.7;
/// The most terminals that a construction joins first, in random order, so that its trees differ.
pub(crate) const RANDOM_TERMINALS: usize = 8;
/// Ancestors that remember which tree a node is in: later queries are mostly about nodes nearby.
pub(crate) const CACHED_ANCESTORS: usize = 16;

// Optional sites

/// The share of moves at a key node that change which sites are served.
pub(crate) const SITE_SHARE: f32 = 0.4;
/// The share of those on flows that give sites up. In a tree, every repair may.
pub(crate) const WAIVE_SHARE: f32 = 0.6;
/// The share of changes of sites that go both ways at once, so that a route can shift to new ones.
pub(crate) const SWAP_SHARE: f32 = 0.25;
/// The most sites in a cluster: its size is heavy-tailed, and its cost grows faster than that.
pub(crate) const LARGEST_CLUSTER: f32 = 200.0;
/// The nodes settled for each site that a cluster should have, so that sparse sites cost no more.
pub(crate) const CLUSTER_SEARCH_NODES: usize = 12;
/// The most random sites from which the richest becomes the anchor. Their number is heavy-tailed,
/// so that any site may be chosen.
pub(crate) const MOST_ANCHOR_DRAWS: f32 = 50.0;
/// The share of new protected designs that serve the sites of a pruned tree.
pub(crate) const PLAN_SHARE: f32 = 0.75;
/// The least that such a tree counts a prize at for each further path, and the least share of a
/// budget that it may spend. Both are drawn at random, as what rings add differs between instances.
pub(crate) const LEAST_PATH_DISCOUNT: f64 = 0.4;
pub(crate) const LEAST_TREE_SHARE: f64 = 0.6;
/// The share of other new designs that start from all sites. The rest start from a random share.
pub(crate) const ALL_SITES_SHARE: f32 = 0.5;
/// The share of its price that a link keeps in a tree's construction, whatever sites it leads to.
pub(crate) const LEAST_PRICE_SHARE: f32 = 0.2;
/// A construction may visit `SITE_VISITS + SITE_SWEEPS * nodes / k` nodes to serve its k-th site.
/// About `nodes / k` lie nearer to it than any served site.
pub(crate) const SITE_VISITS: i64 = 5000;
pub(crate) const SITE_SWEEPS: i64 = 50;
/// The fewest nodes of a detached tree that a repair looks at to see if it can be given up.
pub(crate) const APPRAISED_NODES: f32 = 8.0;
/// The share of a tree's repairs that give up a piece although it pays, and the share that leave
/// pendants as they are. Annealing needs such losses to swap sites under a budget.
pub(crate) const LOSS_SHARE: f32 = 0.15;
/// The most that the prizes of a detached tree are overrated by, as others may share its new path.
pub(crate) const MOST_OPTIMISM: f32 = 2.0;

// Budgets

/// Halvings of the range of the rate's logarithm, which leave it within a thousandth.
pub(crate) const RATE_BISECTIONS: u32 = 16;
/// How many times longer the passes on flows are: rings take long to move to other districts.
pub(crate) const BUDGET_SWEEPS: f32 = 4.0;
/// How far from the budget the steering is at its strongest, in spreads of the cost.
pub(crate) const BUDGET_BAND: f64 = 6.0;
/// The most by which the rate's logarithm drifts in a sweep, and by which it is steered at once.
pub(crate) const BUDGET_GAIN: f64 = 0.3;
pub(crate) const MOST_RATE_SWING: f64 = 0.7;
/// The fewest moves that count as a sweep, so that the rate of a tiny instance does not race.
pub(crate) const SHORTEST_SWEEP: usize = 20;
/// The last share of a pass, in which the budget is a hard limit and what is left of it is spent.
pub(crate) const FILL_SHARE: f32 = 0.15;
/// How much further the rate's logarithm is steered by the end of that.
pub(crate) const FILL_SWING: f64 = 6.0;
