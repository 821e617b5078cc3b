//! What the solver leaves to choice.
//!
//! The factors in calls of `Meter::charge` are not choices: they estimate the [`Work`] of the loop
//! beside them.

use std::ops::Range;

use gsp_graph::{Stall, Work};

gsp_graph::tuning! {
    /// The components of [`Exact`](crate::Exact), and how it spends its effort. All of this bears on
    /// speed, and none on a bound's validity. A *share* is a number from 0 to 1.
    ///
    /// ```
    /// let mut tuning = gsp_exact::Tuning::default();
    /// tuning.partition_cuts = false;
    /// let solver = gsp_exact::Exact::with_tuning(tuning);
    /// ```
    pub struct Tuning {
        /// That of the reductions for trees.
        trees: gsp_steiner::Tuning = gsp_steiner::Tuning::default(),

        // Components

        /// Whether trees go to the reductions for trees first.
        tree_reductions: bool = true,
        /// Whether a dual ascent gives a first bound and the first rows.
        ascent: bool = true,
        /// Whether the first-order relaxation does that for large meshes.
        relaxation: bool = true,
        /// Whether Dijkstra-Steiner takes turns with branch and cut on trees with few terminals.
        dijkstra_steiner: bool = true,
        /// Whether large nodes are solved roughly before the simplex method gets them.
        rough: bool = true,
        /// Whether partition inequalities are sought.
        partition_cuts: bool = true,
        /// Whether zero-half cuts are sought.
        zero_half_cuts: bool = true,
        /// Whether designs are built along each relaxation, beyond a first one.
        construction: bool = true,
        /// Whether the root of a tree is handed back to the reductions for trees.
        restarts: bool = true,

        // Scheduling the parts

        /// A step of the prover.
        step: Work = 100_000,
        /// More for each link, so that reporting stays a small share of a step.
        step_per_link: Work = 20,
        /// What one part may do before the next gets its turn. Most need far less.
        turn: Work = 100_000_000,
        /// What each of several threads does between two meetings, as a share of the work so far. They
        /// wait for one another there, and only there hear of better designs.
        slice_share: f64 = 0.05,
        /// A tree starts again if the root's reduced costs leave less than this share of its edges.
        restart_share: f64 = 0.75,

        // Dual ascent

        /// One ascent. Only very large graphs are cut short by this.
        ascent_work: Work = 200_000_000,
        /// More for each edge.
        ascent_work_per_edge: Work = 10_000,
        /// One in a dense graph with rings, whose later moats are slow and gain less than cuts do.
        dense_ascent_work: Work = 30_000_000,
        /// One among many pairs, likewise.
        pairs_ascent_work: Work = 100_000_000,
        /// The share by which a moat's cut may outgrow the next smallest. Changing moats rebuilds one.
        moat_lead: f64 = 0.25,
        /// Terms of the ascent's first rows that start the LP: few, to keep it sparse.
        seed_terms: usize = 50_000,
        /// More for each column.
        seed_terms_per_column: usize = 20,

        // Construction

        /// Random factor on costs, so that repeated constructions differ.
        cost_noise: Range<f64> = 1.0..1.1,
        /// Weight of an edge's reduced cost against its cost, which draws paths to saturated edges.
        reduced_cost_weight: f64 = 3.0,
        /// Share of its price that a bought edge keeps, so that a path search does not scan all such.
        bought_price: f64 = 1e-3,
        /// How far the point must serve a site for a construction to try it, drawn anew each time.
        wanted_share: Range<f64> = 0.2..0.8,
        /// Sites are taken by their shares, rounded to this many steps so that distance breaks ties.
        share_classes: f64 = 8.0,
        /// Edges from which the first construction waits for a step, in case a design comes from elsewhere.
        slow_construction_edges: usize = 20_000,
        /// Pruning one design. Only those of many thousand edges take this much; untried edges stay.
        pruning_work: Work = 400_000_000,
        /// For each edge, the work that construction is taken to have had if there is a design.
        construction_wait: Work = 500,
        /// Its share of the work of branch and cut, where the bound is the harder side.
        construction_share: f64 = 0.05,

        // Dijkstra-Steiner

        /// One step of it, after which branch and cut may have a turn.
        labelling_step: Work = 2_000_000,

        // The model

        /// Edges for each node beyond which a graph counts as dense.
        dense_edges: usize = 30,
        /// Nodes for each terminal from which rings count as wide, as they are on streets.
        wide_spread: usize = 8,
        /// Groups up to which bridges are directed. Assignment columns are quadratic in them.
        most_directed_groups: usize = 120,
        /// Groups up to which a problem with rings has hosts. A ring lets any be its own for free.
        most_hosts: usize = 8,
        /// Bridge columns beyond which the later roots share a layer, to keep the LP small.
        most_layered_columns: usize = 300_000,
        /// Nodes times groups beyond which layers, which start with no rows, gather them too slowly.
        most_layered_nodes: usize = 15_000,

        // Separation. Capacities and violations are in edges.

        /// Violation that makes a row worth adding at a rough point, which violates even its own.
        rough_violation: f64 = 0.02,
        /// Capacity added to every edge, so that minimum cuts have few edges.
        creep: f64 = 0.002,
        /// The same for optional sites and wide rings, whose long flows then take fewer augmentations.
        wide_creep: f64 = 0.02,
        /// The reduced cost up to which an edge gets any creep, as a share of a typical edge's worth.
        creep_reduced_cost: f64 = 0.6,
        /// Spare capacity of the arcs that a flow uses first, which saves many tiny augmentations.
        coarse_capacity: f64 = 0.05,
        /// The creep flows of a round, which the terminals share.
        creep_work: Work = 800_000_000,
        /// The least and the most for one. Across a large graph it would take very long.
        creep_flow_work: (Work, Work) = (1_500_000, 8_000_000),
        /// A number of terminals, and the most for any flow at a rough point with so many. It falls with
        /// their square.
        local_flow_work: (usize, Work) = (3000, 1_500_000),
        /// With rings and safe edges: the most for each node a terminal, and in any case. A flow that is
        /// not cut near its terminal leaks through every drop, and would take most of a round.
        safe_creep_work: (Work, Work) = (12_000, 90_000),
        /// The share of the nodes' capacity to which a site's flow may fall before that is set anew.
        node_capacity_step: f64 = 0.85,
        /// The fewest and the most nested cuts from one flow. Each saves a round and enlarges the LP.
        nested_cuts: (usize, usize) = (4, 12),
        /// Within that range, rings get one for so many nodes a terminal.
        spread_per_nested_cut: usize = 6,
        /// The fewest terminals whose flows are worth a thread, which builds its own networks.
        least_lane_terminals: usize = 20,
        /// Rows that a round adds: few, so that the next LP stays a short re-solve.
        round_rows: usize = 100,
        /// More for each terminal.
        round_rows_per_terminal: usize = 4,
        /// Violated rows, beyond one for each terminal, that show the point to be far from settled.
        plenty_of_rows: usize = 20,
        /// The most terminals that count for that.
        most_plenty: usize = 2000,
        /// Rounds that a slack row stays in case it binds again.
        row_age: u8 = 4,
        /// The same for rough points and for nodes that wait.
        short_row_age: u8 = 2,

        // Rounded cuts: zero-half cuts and partition inequalities

        /// Rounds at the root after which they are sought even if other rows abound.
        early_rounds: usize = 10,
        /// Cuts of each kind that a round adds. They are dense.
        rounded_cuts: usize = 30,
        /// Terminals for each further one.
        terminals_per_rounded_cut: usize = 6,
        /// Slack of a sum of rows. Its cut is violated by half of what this lacks to 1.
        most_slack: f64 = 0.9,
        /// Distance from the point to a cut, within its support. Shallower cuts only slow the LP.
        least_efficacy: f64 = 0.02,
        /// Zero-half cuts written out for each that is wanted, as their score only estimates efficacy.
        candidates_per_cut: usize = 6,
        /// Terms of a row that takes part in them, for each node. Only dense graphs have longer ones.
        zero_half_terms_per_node: usize = 30,
        /// Rows in the elimination, which is cubic. A node with more binding rows gets none.
        most_elimination_rows: usize = 6000,
        /// Candidates at which the elimination has found enough.
        most_candidates: usize = 20_000,

        // Partition inequalities. Slack and rises are in ring edges.

        /// Random laminar families in a round.
        laminar_families: u32 = 2,
        /// How much of an optional site may be forgone for it to count as a terminal.
        most_forgone: f64 = 0.1,
        /// The most that a cell starts behind others, in mean costs a terminal, so that cells vary.
        cell_handicap: f64 = 0.5,
        /// What a node may add to a cell's cut. Rough points are that inaccurate.
        cell_rise: f32 = 0.05,
        /// The slack of a union of clusters. A slack one can be on the way to a tight one.
        most_merged_slack: f32 = 4.0,
        /// Random slack added when the tightest union is chosen, so that families vary.
        merging_noise: f32 = 0.4,
        /// Merging, for each arc of the support. Only a cluster with very many neighbours takes it.
        merging_work_per_arc: Work = 1500,
        /// The slack up to which a new partition is kept.
        most_seed_slack: f32 = 1.3,
        /// The slack up to which a partition is worth tightening.
        most_start_slack: f32 = 1.5,
        /// Partitions written out for each cut that is wanted, as their efficacy is only estimated.
        partitions_per_cut: usize = 2,
        /// The annealing's temperature in each sweep over the nodes at the sets' borders.
        temperatures: [f32; 6] = [0.07, 0.05, 0.03, 0.015, 0.0, 0.0],
        /// A rise in slack that counts as none, so that a border can move along a path.
        plateau: f32 = 0.002,
        /// When sets are extended, an edge is as long as its reduced cost and this share of its cost.
        voronoi_cost: Range<f64> = 0.16..0.24,

        // When cutting ends

        /// At the root, whose cuts serve the whole tree.
        root_stall: Stall = Stall { rounds: 5, share: 0.03 },
        /// At a root where connectivity cuts do the work. Its value rises in fits.
        patient_root_stall: Stall = Stall { rounds: 25, share: 0.02 },
        /// Below the root, where branching gains more.
        node_stall: Stall = Stall { rounds: 2, share: 0.1 },
        /// At a rough root.
        rough_stall: Stall = Stall { rounds: 6, share: 0.03 },
        /// At a large one, where nothing else gains more.
        large_rough_stall: Stall = Stall { rounds: 40, share: 0.01 },
        /// At a rough node below the root.
        rough_node_stall: Stall = Stall { rounds: 2, share: 0.15 },
        /// In the first-order relaxation.
        relaxation_stall: Stall = Stall { rounds: 4, share: 0.03 },
        /// The most that the gap is taken to be there, as a share of the bound.
        likely_gap: f64 = 0.02,

        // The first-order relaxation. Costs are in mean edge costs.

        /// Terminals from which it gets a good bound sooner than dual ascent and the simplex method.
        relaxation_terminals: usize = 1000,
        /// Mean degrees at which it does. Street graphs need far deeper nests of cuts than it finds.
        relaxation_degrees: Range<usize> = 4..32,
        /// Nested cuts for each terminal in a round.
        moats: usize = 8,
        /// The same in the first, which has no point to go by.
        first_moats: usize = 14,
        /// The size of a moat at first, in terminals. Small ones count the most.
        reach: f32 = 25.0,
        /// Its growth with each round.
        reach_growth: f32 = 1.1,
        /// Arcs this near to the cheapest of a cut are opened with it, so that the next cut differs.
        opening_margin: f32 = 0.15,
        /// Residual capacity that counts as none.
        least_flow: f32 = 0.03,
        /// The violation that makes a cut worth adding.
        moat_violation: f32 = 0.1,
        /// Reduced cost up to which a column takes part in a round.
        core_margin: f32 = 0.25,
        /// Its factor in the first, when every multiplier has yet to rise.
        first_core_factor: f32 = 3.0,
        /// Moves of the proximal centre in a round.
        proximal_steps: usize = 4,

        // Rough solutions in branch and cut

        /// Initial rows beyond which they get further than the simplex method in the same time.
        rough_rows: usize = 400,
        /// The same with rings, which bring many more later.
        rough_ring_rows: usize = 150,
        /// The rows that an optional site will bring.
        rows_per_site: usize = 4,
        /// Binding rows from which a root is large.
        large_root_rows: usize = 2200,
        /// Nodes a terminal from which rings are branched on roughly. Steiner nodes make pivots slow.
        rough_branching_spread: usize = 2,
        /// The depth at which that ends. A rough point may not meet a decision, which would recur.
        most_rough_depth: u32 = 50,
        /// Terms up to which the simplex method takes over all the same.
        simplex_terms: usize = 10_000,
        /// Moves of the proximal centre between two rounds of cuts: enough to separate.
        rough_proximal_steps: usize = 10,
        /// The reduced cost up to which a column takes part, as a share of a typical edge's worth.
        rough_reduced_cost: f64 = 0.25,
        /// Violation that shows a row to lack columns.
        stuck_violation: f64 = 0.5,
        /// The factor on each Newton step. The few steps of the relaxation would not bear it.
        overrelaxation: f32 = 1.4,
        /// Column values below this are noise, and would only slow separation down.
        rough_noise: f32 = 0.005,
        /// The same for wide rings, where a path spreads thinly over many streets.
        wide_rough_noise: f32 = 0.03,

        // The proximal method

        /// Sweeps over the rows for each move of the centre. With one sweep it diverges.
        sweeps: usize = 3,
        /// A column's move for a reduced cost as large as its cost. Short steps steady early points.
        first_step: f32 = 1.0,
        /// Its growth with each round. Long steps make the late multipliers accurate.
        step_growth: f32 = 1.2,
        /// Where that growth ends.
        longest_step: f32 = 10.0,
        /// The cost, in typical costs, that a cheaper column is taken to have for its step.
        least_step_cost: f32 = 0.3,
        /// How far beyond its bounds a column still counts as free, as a small step brings it back.
        near_bound: f32 = 0.02,

        // The simplex method

        /// Columns in an LP. Few of the others ever enter the basis.
        core_columns: usize = 500,
        /// More for each row.
        core_columns_per_row: usize = 2,
        /// Columns that a new row brings in beyond those that it takes to meet it, to leave a choice.
        spare_columns: usize = 4,
        /// Share of the gap that columns outside the LP may cost the bound before it is solved again.
        pricing_loss: f64 = 0.1,
        /// Pivots in one call, so that the caller gets a turn.
        most_pivots: u16 = 3000,
        /// Calls before the point is taken as it is.
        most_solves: u32 = 100,

        // Branching

        /// Candidates for strong branching.
        shortlist: usize = 10,
        /// The same at the root, whose choice counts most. It halves with each level.
        root_shortlist: usize = 30,
        /// Candidates in a row that are no better, after which the rest seldom are.
        lookahead: usize = 6,
        /// Pivots for each side of a candidate: enough to rank it.
        strong_pivots: u16 = 40,
        /// Moves of the proximal centre for each side of a candidate at a rough node.
        strong_proximal_steps: usize = 25,
        /// The share of the gap that a side is taken to gain at least, so that the other still counts.
        least_gain: f64 = 1e-3,
        /// Strong branching leaves out columns whose reduced cost is over this share of the gap.
        strong_gap_share: f64 = 1.0 / 3.0,
        /// Observations that a pseudocost averages, so that it follows the search down the tree.
        pseudocost_memory: u32 = 8,
        /// The gain first expected of an assignment column, which moves a group, in mean edge costs.
        assignment_gain: f64 = 10.0,
        /// How fractional a candidate must be at a rough point. With none, the simplex method is quick.
        least_rough_fraction: f64 = 0.15,
    }
}

impl Tuning {
    /// The least work for each of so many `workers` until they meet again, after `work` in all.
    pub(crate) fn slice(&self, workers: usize, work: Work) -> Work {
        if workers > 1 { (self.slice_share * work as f64) as Work } else { 0 }
    }
}
