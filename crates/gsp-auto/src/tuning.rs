//! Every tuning constant of the combination. Effort is counted in [`Work`], and never timed.

use std::time::Duration;

use gsp_graph::Work;

// Sharing the processor

/// The proof's work before the search starts: enough to finish most small instances.
pub(crate) const HEAD_START: Work = 10_000_000;
/// The most links for a head start. Beyond that the proof would only delay the first design.
pub(crate) const HEAD_START_LINKS: usize = 2000;
/// The proof's work that takes about as long as a step of the search, to share a thread evenly.
pub(crate) const WORK_PER_STEP: Work = 2_000_000;
/// On one thread, the head start for each link of a tree problem, which lets the reductions finish,
/// and the proof's work for a step of the search after that.
pub(crate) const TREE_HEAD_START_PER_LINK: Work = 10_000;
pub(crate) const TREE_WORK_PER_STEP: Work = 5 * WORK_PER_STEP;
/// Where the reductions leave a relaxation to solve, the search has a head start too: as long as the
/// proof's could have been, and at least this much.
pub(crate) const LEAST_SEARCH_HEAD_START: Work = 100_000_000;
/// The most links for that. Beyond them, the proof's first design takes over a second.
pub(crate) const TREE_LINKS: usize = 150_000;
/// Links for each step that the search may take first on one thread, until it improves its design.
/// One step of a large proof can take seconds, and must not leave the first design as the last.
pub(crate) const LINKS_PER_OPENING_STEP: usize = 500;
/// The most searches: each thread reserves address space.
pub(crate) const MOST_SEARCHES: usize = 15;
/// The most links in all searches together: each holds a copy of the graph.
pub(crate) const MOST_COPIED_LINKS: usize = 3_000_000;

// The exchange

/// The proof's work between two pieces of advice, as making one reads every link.
pub(crate) const ADVICE_INTERVAL: Work = 30_000_000;
/// The search's fewest steps between two exchanges, and the links that add one more. An exchange
/// reads every link too.
pub(crate) const EXCHANGE_STEPS: usize = 10;
pub(crate) const LINKS_PER_EXCHANGE_STEP: usize = 1000;

// The sub-problem search

/// The other work before the first sub-problem, so that easy proofs are not delayed.
pub(crate) const FIRST_SUBPROBLEM: Work = 1_000_000_000;
/// The most work on one sub-problem: a smaller region is the better bet after that.
pub(crate) const SUBPROBLEM_LIMIT: Work = 300_000_000;
/// A region doubles if it was solved within this work, which leaves room for the harder one.
pub(crate) const EASY_SUBPROBLEM: Work = SUBPROBLEM_LIMIT / 4;
/// The other work until the next sub-problem, in percent of the work on the last: little while
/// they find cheaper designs, and much when they do not.
pub(crate) const PAUSE_AFTER_GAIN: Work = 50;
pub(crate) const PAUSE_AFTER_NO_GAIN: Work = 800;
/// The links of the first region: few enough to be solved at once.
pub(crate) const FIRST_REGION: usize = 400;
/// The value in the relaxation above which a link takes part. Lower ones are mostly noise.
pub(crate) const LEAST_VALUE: f64 = 0.05;

// Trees under a budget

/// Multipliers tried. About ten find the best one.
pub(crate) const MOST_MULTIPLIERS: usize = 14;
/// The work on one for each link, which lets the reductions finish.
pub(crate) const MULTIPLIER_WORK_PER_LINK: Work = 10_000;
/// One takes no more than one part in this many of the time left, so that the search gets its turn.
pub(crate) const MULTIPLIER_TIME_PARTS: u32 = 4;

// Regions

/// Links for each node from which reductions leave most of a graph with rings.
pub(crate) const MESHED_LINKS_PER_NODE: usize = 2;
/// Nodes and links beyond which any other graph is better solved by regions.
pub(crate) const LARGE_ELEMENTS: usize = 2_500_000;
/// Links for each one that crosses when the graph is halved. With fewer it is not local.
pub(crate) const LINKS_PER_SEAM_LINK: usize = 30;
/// The fewest terminals of a region, at which its seams cost about 2% of bound and design together.
pub(crate) const LEAST_REGION_TERMINALS: usize = 3000;
/// The most nodes of a region, beyond which cache misses cost more than shorter seams save.
pub(crate) const REGION_NODES: usize = 60_000;
/// A thread's time in the first pass, which brings the gap to about 4%, and its growth by pass.
pub(crate) const FIRST_PASS_PER_NODE: Duration = Duration::from_micros(100);
pub(crate) const PASS_GROWTH: u32 = 3;
/// A thread's time for each node below which a relaxation proves little, and only designs are sought.
pub(crate) const LEAST_RELAXATION_PER_NODE: Duration = Duration::from_micros(12);
/// The share of a region's time for its relaxation, and of the rest for the search that it guides.
pub(crate) const RELAXATION_SHARE: f64 = 0.55;
pub(crate) const GUIDED_SHARE: f64 = 0.6;
/// The value in the relaxation above which that search may use a link.
pub(crate) const PROMISING_VALUE: f64 = 0.01;
/// The share of its cost that it takes off a link of value 1.
pub(crate) const DISCOUNT: f64 = 0.4;
/// The hops from a seam within which a region's design leans on the outside.
pub(crate) const BAND_HOPS: usize = 2;
/// The time for the seams: a share of the pass, and one of what the first design took.
pub(crate) const STITCHING_SHARE: f64 = 0.04;
pub(crate) const STITCHING_SETUP: f64 = 0.7;
/// What a first design is taken to take if the caller gave a start.
pub(crate) const LEAST_SETUP_PER_NODE: Duration = Duration::from_micros(3);
/// What a first design may take beyond the time limit, on top of the time of one verification.
pub(crate) const FIRST_DESIGN_GRACE: Duration = Duration::from_millis(500);
