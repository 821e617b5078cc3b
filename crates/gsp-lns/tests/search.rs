//! The search against brute force, and the promises that it makes of its designs.

use gsp_core::{
    Budget, Cost, Design, Disjoint, Features, Instance, Interrupt, Link, NodeId, Options, Outcome,
    Rng, Run, Solver, Stop, Use, unserved, verify,
};
use gsp_generate::{Generator, Profile, Topology};
use gsp_lns::{Lns, Searcher, Tuning, first_design, minimal};
use gsp_testkit::{
    MODES, PROTECTION, best_objective, feasible_instance, feasible_instance_with, is_minimal,
    optimal_design, optimum, subsets, torus, with_features,
};
use rand::{RngExt, SeedableRng};

fn moves(count: u64) -> Options<'static> {
    Options::new().with_budget(Budget::new().with_iterations(count))
}

fn solve(instance: &Instance, options: &Options<'_>) -> Outcome {
    Lns::new().solve(instance, options).unwrap()
}

fn instances(count: u64, nodes: usize, links: usize) -> impl Iterator<Item = Instance> {
    (0..count).map(move |seed| feasible_instance(seed, MODES[seed as usize % 2], nodes, links))
}

#[test]
fn finds_the_optimum_of_small_instances() {
    // The sparse ones have many cut nodes, chains and dead ends for the reductions.
    for instance in instances(1500, 7, 16).chain(instances(1000, 12, 16)) {
        let optimum = optimum(&instance);
        let budget = Budget::new().with_iterations(20_000).with_target(optimum);
        let outcome = solve(&instance, &Options::new().with_budget(budget));
        assert_eq!(outcome.cost, optimum, "{instance:?}");
        assert!(is_minimal(&instance, &outcome.design), "{instance:?}");
    }
}

#[test]
fn designs_stay_valid_and_minimal_with_every_component_switched_off() {
    let mut tuning = Tuning::default();
    (tuning.trees.enabled, tuning.opening.enabled, tuning.crossover) = (false, false, false);
    let flows = &mut tuning.flows;
    (flows.skeleton_share, flows.chain_share, flows.star_share) = (0.0, 0.0, 0.0);
    let (plain, mut differs) = (Lns::with_tuning(tuning), false);
    for instance in instances(20, 20, 60).chain([torus(8, 1)]) {
        let design = plain.solve(&instance, &moves(200)).unwrap().design;
        assert!(is_minimal(&instance, &design), "{instance:?}");
        differs |= design != solve(&instance, &moves(200)).design;
    }
    assert!(differs);
}

/// `count` instances with `always` and each combination of the features of protection, in each mode.
fn protected(always: Features, count: u64, nodes: usize, links: usize) -> Vec<Instance> {
    let kinds = subsets(&PROTECTION).into_iter().flat_map(|it| MODES.map(|mode| (it, mode)));
    let cases = (0..).zip(kinds.flat_map(|kind| (0..count).map(move |_| kind)));
    let instance =
        |(seed, (it, mode))| feasible_instance_with(seed, mode, always | it, nodes, links);
    cases.map(instance).collect()
}

#[test]
fn finds_the_optimum_under_every_kind_of_protection() {
    for instance in protected(Features::empty(), 15, 7, 12) {
        let optimum = best_objective(&instance).unwrap();
        let budget = Budget::new().with_iterations(20_000).with_target(optimum);
        let outcome = solve(&instance, &Options::new().with_budget(budget));
        assert_eq!(outcome.cost, optimum, "{instance:?}");
        assert!(is_minimal(&instance, &outcome.design), "{instance:?}");
    }
}

#[test]
fn protected_designs_of_larger_instances_are_valid_and_minimal() {
    for instance in protected(Features::empty(), 4, 20, 60) {
        let pruned = minimal(&instance, &Design::full(instance.link_count())).unwrap();
        assert!(is_minimal(&instance, &pruned), "{instance:?}");
        assert!(is_minimal(&instance, &solve(&instance, &moves(500)).design), "{instance:?}");
    }
}

#[test]
fn finds_the_best_sites_to_serve_with_and_without_a_budget() {
    let kinds = [Features::PRIZES, Features::PRIZES | Features::BUDGET];
    for instance in kinds.into_iter().flat_map(|kind| protected(kind, 6, 7, 10)) {
        let Some(best) = best_objective(&instance) else { continue };
        let budget = Budget::new().with_iterations(30_000).with_target(best);
        let outcome = solve(&instance, &Options::new().with_budget(budget));
        assert_eq!(outcome.objective, best, "{instance:?}");
        assert!(every_link_serves(&instance, &outcome), "{instance:?}");
    }
}

#[test]
fn finds_the_best_prize_trees() {
    for seed in 0..200 {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut builder = Instance::builder();
        builder.add_nodes(9);
        for _ in 0..12 {
            let [a, b] = [(); 2].map(|()| NodeId::new(rng.random_range(0..9)));
            match rng.random_range(0..20) {
                0 | 1 => {
                    builder.push_link(Link { usage: Use::Existing, ..Link::new(a, b, Cost::ZERO) })
                }
                cost => builder.add_link(a, b, Cost::from(cost - 2)),
            };
        }
        let features = subsets(&[Features::SOURCES, Features::BUDGET])[seed as usize % 4];
        let instance = with_features(rng, &builder.build().unwrap(), features | Features::PRIZES);
        let best = best_objective(&instance).unwrap();
        let budget = Budget::new().with_iterations(30_000).with_target(best);
        let outcome = solve(&instance, &Options::new().with_budget(budget));
        assert_eq!(outcome.objective, best, "{instance:?}");
        assert!(every_link_serves(&instance, &outcome), "{instance:?}");
    }
}

/// Whether dropping any new link makes the design invalid or loses a prize.
fn every_link_serves(instance: &Instance, outcome: &Outcome) -> bool {
    let forgone = |design: &Design| instance.objective(Cost::ZERO, &unserved(instance, design));
    outcome.design.links().filter(|&link| !instance.link(link).is_existing()).all(|link| {
        let mut rest = outcome.design.clone();
        rest.remove(link);
        verify(instance, &rest).is_err() || forgone(&rest) > forgone(&outcome.design)
    })
}

#[test]
fn minimal_keeps_the_sites_that_are_served() {
    for instance in protected(Features::PRIZES, 3, 12, 24) {
        let all = Design::full(instance.link_count());
        let forgone = |design| instance.objective(Cost::ZERO, &unserved(&instance, design));
        let pruned = minimal(&instance, &all).unwrap();
        assert_eq!((verify(&instance, &pruned).is_ok(), forgone(&pruned)), (true, forgone(&all)));
    }
}

#[test]
fn the_first_design_is_valid_and_gives_up_when_told_to() {
    let others = [Features::empty(), Features::PRIZES].map(|always| protected(always, 2, 20, 60));
    for instance in instances(300, 40, 120).chain(others.into_iter().flatten()) {
        assert!(
            verify(&instance, &first_design(&instance, &|| true).unwrap()).is_ok(),
            "{instance:?}"
        );
    }
    let large = Generator::new(Topology::Geometric, 3000).generate().unwrap();
    let first = first_design(&large, &|| true).unwrap();
    let improved = solve(&large, &moves(3000).with_start(&first)).cost;
    assert!(large.cost_of(&first).to_f64() < 1.2 * improved.to_f64());
    assert_eq!(first_design(&large, &|| false), None);
}

/// Terminals are 300 apart, and 200 from every other node: a junction pays from four of them on.
#[test]
fn finds_junctions_that_pay_only_for_many_terminals() {
    let (mut rng, mut builder) = (Rng::seed_from_u64(0), Instance::builder());
    builder.add_nodes(60);
    let mut stars = [0; 60];
    for (a, b) in (0..60).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let cost = 100 * (1 + u32::from(a < 20) + u32::from(b < 20)) + rng.random_range(0..10);
        builder.add_link(NodeId::new(a), NodeId::new(b), Cost::from(cost));
        stars[a] += if b < 20 { cost } else { 0 };
    }
    (0..20).for_each(|node| _ = builder.require_level(NodeId::new(node), 1));
    let best_star = Cost::from(stars[20..].iter().copied().min().unwrap());
    assert_eq!(solve(&builder.build().unwrap(), &moves(5000)).cost, best_star);
}

#[test]
fn many_scattered_pairs_get_valid_and_minimal_designs_by_way_of_levels() {
    for (seed, mode) in (0..).zip(MODES) {
        let pairs = Generator::new(Topology::Geometric, 600).with_profile(Profile::Pairs);
        let instance = pairs.generate().unwrap().with_disjoint(mode);
        let [first, last] = [0, 3000].map(|count| solve(&instance, &moves(count).with_seed(seed)));
        assert!(last.cost < first.cost && is_minimal(&instance, &last.design));
    }
}

/// Gives up in the middle of the first pass.
struct CutShort;

impl Solver for CutShort {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(u64::MAX)
    }

    fn search(&self, run: &Run<'_>) {
        let mut search = Searcher::new(run, &Tuning::default(), 0);
        let first = run.best_cost();
        (0..3).for_each(|_| _ = search.step());
        assert_eq!(run.best_cost(), first, "the pass should still be under way");
        drop(search);
        assert!(run.best_cost() < first);
    }
}

#[test]
fn a_search_that_ends_early_keeps_the_pass_under_way() {
    let instance = Generator::new(Topology::Geometric, 1000).generate().unwrap();
    CutShort.solve(&instance, &Options::new()).unwrap();
}

/// The tree misses its limit without uphill moves, and the torus without partition crossover.
/// The optima were proven by gsp-exact.
#[test]
fn comes_close_to_the_optimum_of_mid_size_instances_in_a_fixed_number_of_moves() {
    let tree = Generator::new(Topology::Random, 500).with_profile(Profile::Tree);
    for (instance, optimum) in [(tree.generate().unwrap(), 2780.0), (torus(18, 3), 10_795.0)] {
        let cost = |seed| solve(&instance, &moves(20_000).with_seed(seed)).cost.to_f64();
        let gaps: Vec<f64> = (0..12).map(|seed| cost(seed) / optimum - 1.0).collect();
        assert_eq!(gaps.iter().copied().reduce(f64::min), Some(0.0), "{gaps:?}");
        assert!(gaps.iter().sum::<f64>() / 12.0 < 0.0008, "{gaps:?}");
    }
}

#[test]
fn a_proof_is_claimed_only_for_the_optimum() {
    let mut proofs = 0;
    for instance in instances(1000, 12, 16) {
        if let Some(bound) = solve(&instance, &moves(1)).lower_bound {
            assert_eq!(bound, optimum(&instance), "{instance:?}");
            proofs += 1;
        }
    }
    assert!(proofs > 50, "only {proofs} proofs were checked");
}

#[test]
fn designs_of_larger_instances_are_valid_and_minimal() {
    for (case, instance) in instances(200, 40, 160).enumerate() {
        let outcome = solve(&instance, &moves([0, 100, 2000][case % 3]));
        assert!(is_minimal(&instance, &outcome.design), "{instance:?}");
    }
}

/// Many pairs among few terminals, where node-disjoint requirements imply one another.
#[test]
fn implied_requirements_ask_for_no_more_and_no_less() {
    let mut rng = Rng::seed_from_u64(3);
    for _ in 0..60 {
        let mut builder = Instance::builder();
        builder.rules.disjoint = Disjoint::Node;
        builder.add_nodes(6);
        for (a, b) in (0..6).flat_map(|a| (0..a).map(move |b| (NodeId::new(a), NodeId::new(b)))) {
            builder.add_link(a, b, Cost::from(rng.random_range(1..30)));
            builder.require(a, b, [0, 1, 2, 2, 2, 3, 3, 4][rng.random_range(0..8)]);
        }
        let instance = builder.build().unwrap();
        assert_eq!(solve(&instance, &moves(3000)).cost, optimum(&instance), "{instance:?}");
    }
}

#[test]
fn the_same_seed_and_iterations_give_the_same_design_on_any_number_of_threads() {
    for instance in instances(10, 60, 240) {
        let [one, four] = [1, 4].map(|threads| solve(&instance, &moves(999).with_threads(threads)));
        assert_eq!((one.design, one.iterations), (four.design, four.iterations));
    }
}

#[test]
fn threads_reach_a_target_together() {
    for instance in instances(20, 7, 16) {
        let budget = Budget::new().with_target(optimum(&instance));
        let outcome = solve(&instance, &Options::new().with_budget(budget).with_threads(3));
        assert!(matches!(outcome.stop, Stop::Target | Stop::Proven));
    }
}

#[test]
fn a_start_is_kept_and_pruned() {
    for instance in instances(200, 7, 16) {
        let start = optimal_design(&instance);
        let outcome = solve(&instance, &moves(0).with_start(&start));
        assert_eq!(outcome.cost, instance.cost_of(&start));
        assert!(is_minimal(&instance, &outcome.design));
    }
}

#[test]
fn an_interrupt_before_the_start_still_gives_a_minimal_design() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let options = Options::new().with_budget(Budget::new().with_interrupt(interrupt));
    let instance = feasible_instance(1, Disjoint::Edge, 60, 240);
    let outcome = solve(&instance, &options);
    assert_eq!((outcome.stop, outcome.iterations), (Stop::Interrupted, 0));
    assert!(is_minimal(&instance, &outcome.design));
}

#[test]
fn minimal_only_drops_links_and_refuses_an_invalid_design() {
    for instance in instances(600, 14, 40) {
        let pruned = minimal(&instance, &Design::full(instance.link_count())).unwrap();
        assert!(is_minimal(&instance, &pruned), "{instance:?}");
        assert_eq!(minimal(&instance, &pruned).unwrap(), pruned);
        if let Some(link) = pruned.links().next() {
            let mut broken = pruned.clone();
            broken.remove(link);
            assert!(minimal(&instance, &broken).is_err());
        }
    }
}

/// Gives the search bad advice, and checks its elite.
struct Misleading;

impl Solver for Misleading {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(3000)
    }

    fn search(&self, run: &Run<'_>) {
        let (instance, mut rng) = (run.instance(), run.rng(9));
        let mut search = Searcher::new(run, &Tuning::default(), 0);
        search.exclude(&Design::full(instance.link_count()));
        while !run.should_stop() {
            let advice = |_| [0.0, 0.5, 7.0, -1.0, f64::NAN][rng.random_range(0..5)];
            search.guide(&instance.links().map(advice).collect::<Vec<f64>>());
            search.step();
        }
        let elite = search.elite();
        assert_eq!(Some(instance.cost_of(&elite[0])), run.best_cost());
        assert!(elite.iter().all(|design| is_minimal(instance, design)));
    }
}

#[test]
fn bad_advice_does_no_harm() {
    for instance in instances(40, 20, 60) {
        Misleading.solve(&instance, &Options::new()).unwrap();
    }
}

/// The nodes of even parity are terminals, and all links cost the same.
fn hypercube(dimensions: u32) -> Instance {
    let mut builder = Instance::builder();
    builder.add_nodes(1 << dimensions);
    for node in (0..1usize << dimensions).filter(|node| node.count_ones() % 2 == 0) {
        builder.require_level(NodeId::new(node), 1);
        for bit in 0..dimensions {
            builder.add_link(NodeId::new(node), NodeId::new(node ^ 1 << bit), Cost::from(1));
        }
    }
    builder.build().unwrap()
}

#[test]
fn the_covering_search_finds_a_tree_that_annealing_misses() {
    let (instance, mut without) = (hypercube(10), Tuning::default());
    without.covering.enabled = false;
    let options = Options::new().with_budget(Budget::new().with_iterations(60_000));
    let [with, without] = [Lns::new(), Lns::with_tuning(without)]
        .map(|search| search.solve(&instance, &options).unwrap().cost);
    // Each Steiner node but the first brings at most eight new terminals, so 64 are needed.
    assert_eq!(with, Cost::from(512 + 64 - 1));
    assert!(without > with);
}

#[test]
fn the_ways_of_large_instances_give_valid_designs_for_small_ones() {
    let mut tuning = Tuning::default();
    tuning.sketch.fewest_links = 0;
    (tuning.opening.most_pair_visits, tuning.opening.fewest_passed_terminals) = (0, 0);
    let options = Options::new().with_budget(Budget::new().with_iterations(300));
    for seed in 0..600 {
        let features = [Features::empty(), Features::SOURCES | Features::PRIZES][seed as usize % 2];
        let instance = gsp_testkit::feasible_instance_with(
            seed,
            MODES[seed as usize / 2 % 2],
            features,
            7,
            11,
        );
        let best = gsp_testkit::best_objective(&instance).unwrap();
        let outcome = Lns::with_tuning(tuning.clone()).solve(&instance, &options).unwrap();
        assert!(outcome.objective >= best && outcome.lower_bound <= Some(best), "seed {seed}");
    }
}
