//! What the search tries, and how often.

use gsp_graph::tuning;

tuning! {
    /// The components and thresholds of the search. None of them bears on the validity of a design.
    pub struct Tuning {
        /// Moves at one temperature: enough to hide the cost of working out the schedule.
        batch_moves: u64 = 16,
        /// Batches in one step of a search: a few milliseconds, so that callers stay responsive.
        step_batches: usize = 8,
        /// Whether the result of a pass is crossed with the best design.
        crossover: bool = true,
        /// Designs in the pool: enough to differ, few enough to compare each newcomer with all.
        pool_size: usize = 12,
        /// Elite designs in a merge, beside the best: their union must stay sparse.
        merge_parents: usize = 6,
        /// The share of rounds that start from a new design, which keeps the pool diverse.
        fresh_share: f32 = 0.6,
        /// The share of rounds that follow a guide. The others hedge against a misleading one.
        guided_share: f32 = 0.5,
        /// The key paths from which a part follows its guide in every round. There is no time for
        /// annealing to find as much by itself.
        large_key_paths: usize = 3000,
        /// The factor on the share of the budget that each of its passes may then take, as better
        /// guides will come.
        guided_haste: f64 = 0.25,
        /// The share that a guided design must gain for the next to follow it at once.
        leap: f64 = 0.005,
        /// The value from which a link counts towards serving its sites in those rounds.
        likely_value: f32 = 0.4,
        /// How far a link's value must be from the design for those rounds to move there.
        least_doubt: f32 = 0.05,
        /// A guided construction pays this, less the guide's value, times a link's weight. It is
        /// above 1 so that weights still order the links of value 1.
        guided_price: f32 = 1.01,
        /// The most adjacent key paths that a move removes: a greedy repair of more seldom gains.
        most_removed: u32 = 4,
        /// The most arcs that a search for nearby nodes scans at each: this bounds it on dense
        /// graphs.
        near_arcs: usize = 15,
        /// The least of a heavy-tailed limit on the tips of a star.
        star_tips: f32 = 6.0,
        /// The quick first design of a large instance.
        sketch: SketchTuning = SketchTuning::default(),
        /// The stricter problem with which a search opens where many pairs need paths.
        opening: OpeningTuning = OpeningTuning::default(),
        /// The passes of annealing.
        anneal: AnnealTuning = AnnealTuning::default(),
        /// Moves on flows.
        flows: FlowMoves = FlowMoves::default(),
        /// Moves on trees.
        trees: TreeMoves = TreeMoves::default(),
        /// The search for trees that amount to set covering.
        covering: CoveringTuning = CoveringTuning::default(),
        /// Choosing among optional sites.
        sites: SiteMoves = SiteMoves::default(),
        /// Steering the rate at which prizes are weighed under a budget.
        budget: BudgetTuning = BudgetTuning::default(),
    }
}

tuning! {
    /// The quick first design of a large instance.
    pub struct SketchTuning {
        /// The fewest links for which a quick first design is offered before the search starts up.
        fewest_links: usize = 30_000,
        /// The least time that the search takes to start up, in multiples of what that design took.
        /// With less time left, that design is the answer.
        start_up: f64 = 2.0,
        /// The random samples, each twice the last, in which its terminals get their paths. Each
        /// further one takes as long as the others, and lowers the cost less.
        local_rounds: u32 = 4,
        /// The most nodes that its searches cross for free at a stretch, which keeps each of them
        /// local.
        free_nodes: usize = 1000,
        /// The nearest of those nodes from which a new path may start. More take a third longer,
        /// for 0.2%.
        sources: usize = 50,
        /// The most protected pairs times nodes for which it routes each pair, which takes about a
        /// second. With more, it serves them as levels.
        most_pair_visits: usize = 30_000_000,
    }
}

tuning! {
    /// The stricter problem with which a search opens where many pairs need paths.
    pub struct OpeningTuning {
        /// Whether a search with many pairs may open with levels.
        enabled: bool = true,
        /// The fewest pairs for which a search opens with levels: fewer flows do not slow it.
        fewest_pairs: usize = 20,
        /// How much dearer the first design for levels may be. Beyond that, the pairs are local.
        tolerance: f64 = 1.06,
        /// The rounds without a gain after which the opening ends.
        patience: i32 = 4,
        /// The share of the budget at which it ends anyway.
        share: f64 = 0.6,
        /// The nodes that one search for each pair would visit, beyond which it never ends.
        most_pair_visits: usize = 30_000_000,
        /// It must also pass this many terminals on average. Nearer pairs share no backbone.
        fewest_passed_terminals: usize = 50,
        /// The pairs from which both are estimated.
        samples: usize = 16,
    }
}

tuning! {
    /// The search for trees that amount to set covering. Prices are in those of a typical hub.
    pub struct CoveringTuning {
        /// Whether it runs at all.
        enabled: bool = true,
        /// It runs if a good tree has no more Steiner nodes than this for each site.
        most_hubs_per_site: f32 = 0.7,
        /// Nor more than these in all, as each move looks at every one.
        most_hubs: usize = 1000,
        /// Nor may the graph have more nodes than these.
        most_nodes: usize = 20_000,
        /// Nor may the tree's dear links cost this many times its cheap ones.
        most_price_ratio: f32 = 4.0,
        /// The fewest and the most moves that it gets for each move of annealing. Between the two, they
        /// double after a turn that matches the round before it, and halve after any other.
        effort: [f32; 2] = [1.0 / 32.0, 8.0],
        /// The dearest link that is taken to join two hubs. Another hub does that for less.
        most_joining_price: f32 = 1.5,
        /// What the weight of an uncovered site gains in a move. Faster rises drown the costs.
        rise: f32 = 0.01,
        /// The share of their gains that the weights lose whenever all sites are covered.
        relief: f32 = 0.05,
        /// The moves after which they lose a share anyway.
        decay_moves: u64 = 64,
        /// That share, for terminals.
        decay: f32 = 0.002,
        /// The same for optional sites, whose weights must stay near their prizes.
        prize_decay: f32 = 0.08,
        /// The penalty for a further piece, in mean penalties for an uncovered site.
        piece_penalty: f32 = 0.9,
        /// The least that it is, and the first penalty for a site.
        least_penalty: f32 = 0.3,
        /// The moves after which another number of hubs is tried.
        size_moves: u64 = 2000,
        /// The random part of the moves for which a hub is left as it is.
        tenure: u64 = 3,
        /// The most that is added at random to the price of a hub that may be opened.
        noise: f32 = 0.01,
    }
}

tuning! {
    /// The passes of annealing.
    pub struct AnnealTuning {
        /// Hot enough to change the design's structure.
        explore: PassSettings =
            PassSettings { length: 1.0, temperature: 0.25, budget_share: 0.6 },
        /// The hottest, which it can afford as it has few links to choose from.
        merge: PassSettings =
            PassSettings { length: 1.0, temperature: 0.3, budget_share: 0.6 },
        /// Short and cool, to keep what the merge found.
        polish: PassSettings =
            PassSettings { length: 0.45, temperature: 0.12, budget_share: 1.0 },
        /// Moves for each key node in the first exploring pass: few, so that short runs finish
        /// rounds too.
        first_sweeps: f32 = 5.0,
        /// The ratio of each round's length to the last's, so that long runs cool slowly.
        round_growth: f32 = 1.03,
        /// A round's temperatures are multiplied by `2^(boost - spread * u)`, with `u` uniform from
        /// 0 to 1, as the best temperature differs between instances.
        temperature_boost: f32 = 0.3,
        /// The `spread` of that.
        temperature_spread: f32 = 1.5,
        /// The temperature falls as this power of the share of the pass that is left. Unlike
        /// geometric cooling, that passes through every scale of cost and needs no final
        /// temperature.
        cooling: f32 = 1.3,
        /// The sweeps that a pass needs for its full temperature. With time for fewer, it is that
        /// much cooler.
        sweeps_to_cool: f32 = 4.0,
        /// The share of a pass before its best design is recorded, which would otherwise be its
        /// start.
        warm_up: f32 = 0.3,
        /// The budget that a pass leaves over, in durations of the last recombination: a design
        /// that is found too late to be pruned is lost.
        reserve_after_pass: f64 = 1.5,
        /// The same that it needs to start.
        reserve_to_start: f64 = 2.0,
        /// The largest share of the budget that one counts as. A longer one is cut short: moves
        /// gain more.
        longest_recombination: f64 = 0.05,
    }
}

tuning! {
    /// Moves on flows.
    pub struct FlowMoves {
        /// Strong noise: with several paths, the cheapest repair of one is often wrong for the
        /// next.
        repair: RepairSettings =
            RepairSettings { sources: 7.0, noise_share: 1.5, noise_cap: 15.0 },
        /// The fewest nodes that a move may visit, and as many more each round: cheap moves come
        /// first.
        visits: f32 = 900.0,
        /// The share of repairs that take the broken flows by length. The others vary the order.
        shortest_first_share: f32 = 0.6,
        /// How far a repair may overspend, in weights of what was removed. What it buys often makes
        /// other links redundant.
        overspend: f32 = 1.3,
        /// The highest degree at which a move looks for redundant key paths. A source may have
        /// thousands.
        most_tried_degree: u32 = 16,
        /// Draws for each key path to remove, as a loose end may have none left.
        removal_tries: u32 = 3,
        /// The share of repairs with a degree penalty. It helps rings and misleads elsewhere.
        penalty_share: f32 = 0.6,
        /// The most penalty, in mean weights of a removed key path.
        most_penalty: f32 = 2.0,
        /// The share of removals that insert a Steiner node. Dense graphs need this, and on sparse
        /// ones it fails at once.
        insertion_share: f32 = 0.5,
        /// The nearest unused nodes that it is drawn from.
        insertion_choices: usize = 15,
        /// The share of moves that insert a star, if they find one. It takes many flows to judge
        /// it.
        star_share: f32 = 0.03,
        /// The share of moves at a Steiner node that remove all its key paths, and the same after a
        /// star was inserted, which may take its place.
        elimination_shares: [f32; 2] = [0.03, 0.5],
        /// The share of later new designs that start from a skeleton, as the first does unless this
        /// is 0. The others are dearer, but differ more.
        skeleton_share: f32 = 0.6,
        /// The share of moves that are ejection chains, which reorder rings as removals cannot.
        chain_share: f32 = 0.4,
        /// Chains tried in one move: most cannot be closed, which is cheap to see.
        chain_tries: u32 = 4,
        /// The most ejections in a chain: each one makes a valid repair less likely.
        chain_depth: u32 = 5,
        /// The odds of closing a chain that can be closed; the rest go deeper.
        chain_closing: (u32, u32) = (4, 5),
        /// The nearest nodes of the design that a chain may go on to, as in a neighbour list.
        chain_choices: usize = 5,
        /// The most nodes settled to find them.
        chain_search_nodes: u32 = 30,
        /// A stored flow is found afresh at this percentage of its first length: long flows break
        /// often.
        stretch_percent: usize = 150,
    }
}

tuning! {
    /// Moves on trees.
    pub struct TreeMoves {
        /// Whether trees get an engine of their own. Otherwise flows serve them too.
        enabled: bool = true,
        /// Weak noise: in a tree the cheapest reconnection is nearly always the right one.
        repair: RepairSettings =
            RepairSettings { sources: 4.0, noise_share: 0.15, noise_cap: 10.0 },
        /// The share of moves that remove every key path at their centre, to eliminate a Steiner
        /// node.
        elimination_share: f32 = 0.5,
        /// The share of moves that insert a star, if they find one: in a sparse graph they seldom
        /// do.
        star_share: f32 = 0.15,
        /// The tips in a row that gain nothing, after which the farther ones are not tried.
        star_failures: u32 = 6,
        /// The most links in a cycle that a star's path may close, so that deep trees cost no more.
        longest_cycle: usize = 200,
        /// The share of repairs that join trees three at a time, through the best junction.
        junction_share: f32 = 0.7,
        /// The most terminals that a construction joins first, in random order, so that its trees
        /// differ.
        random_terminals: usize = 8,
    }
}

tuning! {
    /// Choosing among optional sites.
    pub struct SiteMoves {
        /// The share of moves at a key node that change which sites are served.
        share: f32 = 0.4,
        /// The share of those on flows that give sites up. In a tree, every repair may.
        waive_share: f32 = 0.6,
        /// The share of changes of sites that go both ways at once, so that a route can shift to
        /// new ones.
        swap_share: f32 = 0.25,
        /// The most sites in a cluster: its size is heavy-tailed, and its cost grows faster than
        /// that.
        largest_cluster: f32 = 200.0,
        /// The nodes settled for each site that a cluster should have, so that sparse sites cost no
        /// more.
        cluster_search_nodes: usize = 12,
        /// The most random sites from which the richest becomes the anchor. Their number is
        /// heavy-tailed, so that any site may be chosen.
        most_anchor_draws: f32 = 50.0,
        /// The share of new protected designs that serve the sites of a pruned tree.
        plan_share: f32 = 0.75,
        /// The least that such a tree counts a prize at for each further path. It is drawn at
        /// random, as what rings add differs between instances.
        least_path_discount: f64 = 0.4,
        /// The least share of a budget that such a tree may spend, which is drawn likewise.
        least_tree_share: f64 = 0.6,
        /// The share of other new designs that start from all sites. The rest start from a random
        /// share.
        all_share: f32 = 0.5,
        /// The share of its price that a link keeps in a tree's construction, whatever sites it
        /// leads to.
        least_price_share: f32 = 0.2,
        /// A construction may visit `a + b * nodes / k` nodes to serve its k-th site. About `nodes
        /// / k` lie nearer to it than any served site.
        visits: (i64, i64) = (5000, 50),
        /// The fewest nodes of a detached tree that a repair looks at to see if it can be given up.
        appraised_nodes: f32 = 8.0,
        /// The share of a tree's repairs that give up a piece although it pays, and the share that
        /// leave pendants as they are. Annealing needs such losses to swap sites under a budget.
        loss_share: f32 = 0.15,
        /// The most that the prizes of a detached tree are overrated by, as others may share its
        /// new path.
        most_optimism: f32 = 2.0,
    }
}

tuning! {
    /// Steering the rate at which prizes are weighed under a budget.
    pub struct BudgetTuning {
        /// How many times longer the passes on flows are: rings take long to move to other
        /// districts.
        sweeps: f32 = 4.0,
        /// How far from the budget the steering is at its strongest, in spreads of the cost.
        band: f64 = 6.0,
        /// The most by which the rate's logarithm drifts in a sweep.
        gain: f64 = 0.3,
        /// The most by which it is steered at once.
        most_swing: f64 = 0.7,
        /// The fewest moves that count as a sweep, so that the rate of a tiny instance does not
        /// race.
        shortest_sweep: usize = 20,
        /// The last share of a pass, in which the budget is a hard limit and what is left of it is
        /// spent.
        fill_share: f32 = 0.15,
        /// How much further the rate's logarithm is steered by the end of that.
        fill_swing: f64 = 6.0,
    }
}

/// What distinguishes the three passes of a round.
#[derive(Clone, Copy, Debug)]
pub struct PassSettings {
    /// The number of moves, in lengths of the round's exploring pass.
    pub length: f32,
    /// The first temperature, in mean weights of a key path, which is what a move changes.
    pub temperature: f32,
    /// The largest share of the remaining budget to take, so that the other passes can follow.
    pub budget_share: f64,
}

/// How a repair varies. Without noise it would mostly restore what was removed.
#[derive(Clone, Copy, Debug)]
pub struct RepairSettings {
    /// The fewest nodes near the break from which new paths start; the limit is heavy-tailed.
    pub sources: f32,
    /// The most noise on a price, as a share of the price.
    pub noise_share: f32,
    /// The same in temperatures, so that one very dear link does not drown out the others.
    pub noise_cap: f32,
}
