//! The components alone: the moves, the annealer, the elite pool and recombination.

use gsp_core::{
    Budget, Cost, Design, Features, Instance, NodeId, Options, Rng, Run, Weight, unserved, verify,
};
use gsp_testkit::{MODES, PROTECTION, feasible_instance, feasible_instance_with, subsets, torus};
use rand::{RngExt, SeedableRng};

use crate::anneal::{Anneal, Schedule};
use crate::candidates::Candidates;
use crate::clock::Clock;
use crate::elite::Elite;
use crate::engine::{Engine, Move, SearchSpace};
use crate::flows::FlowEngine;
use crate::network::{Link, Network, Node, decompose, expand, links_in};
use crate::solution::Solution;
use crate::tree::TreeEngine;
use crate::tree::plan::Plan;
use crate::tuning::Tuning;

/// Each engine that can hold a design of `network`, built from `links`.
fn engines(network: &Network, links: &Design, rng: &mut Rng) -> Vec<Box<dyn Engine>> {
    let mut engines: Vec<Box<dyn Engine>> = vec![Box::new(FlowEngine::new(network))];
    engines.extend(TreeEngine::new(network).map(|engine| Box::new(engine) as Box<dyn Engine>));
    let candidates = &Candidates::of(network, network.links());
    for engine in &mut engines {
        assert!(engine.build(SearchSpace { network, candidates }, links, rng, &|| true));
    }
    engines
}

fn solution(network: &Network, links: impl IntoIterator<Item = Link>) -> Solution {
    let mut solution = Solution::new(network);
    links.into_iter().for_each(|link| solution.add(network, link));
    solution
}

/// Calls `check` with each engine of each part of many instances, and with a test of whether a
/// design of that part is valid.
fn for_each_engine(mut check: impl FnMut(&mut dyn Engine, &Network, &dyn Fn(&Design) -> bool)) {
    let mut rng = Rng::seed_from_u64(0);
    let random = (0..60).map(|seed| feasible_instance(seed, MODES[seed as usize % 2], 20, 60));
    let protected = (0..).zip(subsets(&PROTECTION)).flat_map(|(seed, features)| {
        MODES.map(|mode| feasible_instance_with(seed, mode, features, 12, 36))
    });
    for instance in random.chain(protected).chain([torus(8, 1), torus(8, 3)]) {
        let all = Design::full(instance.link_count());
        for (network, postsolve) in &decompose(&instance, &all, &Tuning::default()).1 {
            let is_valid = |design: &Design| {
                let mut whole = all.clone();
                postsolve.expand(0..network.link_count()).for_each(|link| whole.remove(link));
                expand(network, postsolve, design, &mut whole);
                whole.union_with(instance.existing());
                verify(&instance, &whole).is_ok()
            };
            for mut engine in engines(network, &network.existing, &mut rng) {
                check(&mut *engine, network, &is_valid);
            }
        }
    }
}

#[test]
fn a_move_leaves_a_valid_design_within_the_threshold_or_changes_nothing() {
    let (mut rng, mut rises, mut falls) = (Rng::seed_from_u64(1), 0, 0);
    for_each_engine(|engine, network, is_valid| {
        let candidates = &Candidates::of(network, network.links());
        for _ in 0..100 {
            let before = engine.solution().clone();
            let request = Move {
                center: rng.random_range(0..network.node_count() as Node),
                threshold: before.weight() + rng.random_range(-3..=3) * before.weight() / 20,
                ceiling: Weight::MAX,
                temperature: before.weight() as f32 / 20.0,
                visits: [5.0, 600.0][rng.random_range(0..2)],
            };
            engine.try_move(SearchSpace { network, candidates }, request, &mut rng);
            let after = engine.solution();
            assert!(engine.is_consistent(network) && is_valid(after.design()));
            assert!(after.weight() <= request.threshold || after.design() == before.design());
            rises += usize::from(after.weight() > before.weight());
            falls += usize::from(after.weight() < before.weight());
        }
    });
    assert!(rises > 100 && falls > 100, "only {rises} rises and {falls} falls were checked");
}

#[test]
fn an_exchange_is_made_just_if_the_design_stays_valid() {
    let (mut rng, mut counts) = (Rng::seed_from_u64(2), [0, 0]);
    for_each_engine(|engine, network, is_valid| {
        for _ in 0..30 {
            let before = engine.solution().clone();
            let changes = network
                .links()
                .filter(|&l| !network.exists(l) && !network.is_loop(l) && rng.random_ratio(1, 8));
            let (dropped, added): (Vec<Link>, Vec<Link>) = changes.partition(|&l| before.has(l));
            let kept = links_in(before.design()).filter(|link| !dropped.contains(link));
            let asked = network.design(kept.chain(added.iter().copied()));
            let made = engine.exchange(network, &dropped, &added, &|| true);
            let after = engine.solution().design();
            assert_eq!(made, is_valid(&asked));
            assert!(engine.is_consistent(network) && is_valid(after));
            assert!(if made {
                after.links().all(|l| asked.contains(l))
            } else {
                after == before.design()
            });
            counts[usize::from(made)] += 1;
        }
    });
    assert!(counts.iter().all(|&count| count > 100), "only {counts:?} were checked");
}

#[test]
fn moves_serve_the_sites_that_they_claim_to() {
    let (mut rng, mut changes) = (Rng::seed_from_u64(5), 0);
    let kinds = subsets(&PROTECTION).into_iter().cycle().take(128);
    for (seed, features) in (0..).zip(kinds) {
        let (mode, links) = (MODES[seed as usize / 32 % 2], [18, 36][seed as usize / 64]);
        let instance = feasible_instance_with(seed, mode, features | Features::PRIZES, 12, links);
        let (forced, parts) =
            decompose(&instance, &Design::full(instance.link_count()), &Tuning::default());
        let [(network, postsolve)] = &parts[..] else {
            panic!("prizes keep the graph in one part")
        };
        let space = SearchSpace { network, candidates: &Candidates::of(network, network.links()) };
        for mut engine in engines(network, &network.existing, &mut rng) {
            for _ in 0..60 {
                let before = engine.solution().score(network);
                let request = Move {
                    center: rng.random_range(0..network.node_count().max(1) as Node),
                    threshold: engine.solution().weight() + 10,
                    ceiling: Weight::MAX,
                    temperature: 3.0,
                    visits: 600.0,
                };
                if network.link_count() > 0 {
                    engine.try_move(space, request, &mut rng);
                }
                let (after, mut design) = (engine.solution().score(network), forced.clone());
                expand(network, postsolve, engine.solution().design(), &mut design);
                assert!(engine.is_consistent(network) && verify(&instance, &design).is_ok());
                let objective =
                    instance.objective(instance.cost_of(&design), &unserved(&instance, &design));
                assert!(instance.weigh(objective) <= after.objective, "{instance:?}");
                changes +=
                    usize::from(after.objective - after.cost != before.objective - before.cost);
            }
        }
    }
    assert!(changes > 300, "only {changes} changes of sites were checked");
}

/// Sites that need more paths than any required node leave the network without a root.
#[test]
fn a_plan_keeps_the_sites_between_required_nodes() {
    let mut builder = Instance::builder();
    builder.add_nodes(8);
    for node in (0..8).map(NodeId::new) {
        builder.add_link(node, NodeId::new((node.index() + 1) % 8), Cost::from(1));
        match node.index() {
            0 | 4 => builder.require_level(node, 1),
            _ => builder.require_level(node, 2).prize(node, Cost::from(100)),
        };
    }
    let network =
        &decompose(&builder.build().unwrap(), &Design::full(8), &Tuning::default()).1.remove(0).0;
    let space = SearchSpace { network, candidates: &Candidates::of(network, network.links()) };
    assert_eq!((network.sites.root, network.sites.list.len()), (None, 6));
    for seed in 0..10 {
        let plan = Plan::new(space, &mut Rng::seed_from_u64(seed), &|| true).unwrap();
        assert_eq!(plan.waivers.count(), 0);
    }
}

/// A ring of 8 terminals that need one path. Each side is a pair of links, of weights 1 and 2.
fn doubled_ring() -> Network {
    let mut builder = Instance::builder();
    builder.add_nodes(8);
    for node in 0..8 {
        builder.require_level(NodeId::new(node), 1);
        for cost in [1, 2] {
            builder.add_link(NodeId::new(node), NodeId::new((node + 1) % 8), Cost::from(cost));
        }
    }
    decompose(&builder.build().unwrap(), &Design::full(16), &Tuning::default()).1.remove(0).0
}

/// A spanning path of the [`doubled_ring`], with the heavy link on the sides in `heavy`. Those
/// whose numbers differ by two or more do not touch.
fn path(network: &Network, heavy: &[usize]) -> Solution {
    let (mut links, mut node, mut previous) = (Vec::new(), 0, 0);
    for side in 0..7 {
        let weight = 1 + Weight::from(heavy.contains(&side));
        let mut arcs = (0..32).filter(|&arc| network.tail(arc) == node);
        let onward = arcs.find(|&arc| network.head(arc) != previous).unwrap();
        (previous, node) = (node, network.head(onward));
        let is_side =
            |l: &Link| [previous, node].iter().all(|v| network.ends[*l as usize].contains(v));
        links.extend(network.links().filter(is_side).find(|&link| network.weight(link) == weight));
    }
    solution(network, links)
}

#[test]
fn recombination_takes_the_cheaper_parent_in_each_place() {
    let network = &doubled_ring();
    let (best, other) = (path(network, &[0]), path(network, &[2, 4, 6]));
    for mut engine in engines(network, best.design(), &mut Rng::seed_from_u64(3)) {
        let mut elite = Elite::new(network, &best);
        elite
            .recombine(&mut *engine, network, other.design(), &mut Rng::seed_from_u64(4), &|| true)
            .unwrap();
        let expected = [&path(network, &[]), &best, &other].map(|s| s.design().clone());
        assert!(elite.designs().eq(&expected));
        assert_eq!((elite.best_score().cost, elite.key_paths), (7, 7));
        assert_eq!(engine.solution().design(), elite.best());
    }
}

#[test]
fn a_full_pool_gives_up_the_most_similar_design_that_is_no_better() {
    let network = &doubled_ring();
    let has = |elite: &Elite, heavy| elite.designs().any(|d| d == path(network, heavy).design());
    let mut elite = Elite::new(network, &path(network, &[0]));
    elite.admit(network, &path(network, &[0]));
    assert_eq!(elite.designs().len(), 1, "a duplicate");

    elite.admit(network, &path(network, &[0, 1, 2]));
    let triples = (1..7).flat_map(|a| (1..a).flat_map(move |b| (1..b).map(move |c| [a, b, c])));
    triples
        .take(network.tuning.pool_size - 2)
        .for_each(|heavy| elite.admit(network, &path(network, &heavy)));
    elite.admit(network, &path(network, &[0, 1, 2, 3]));
    assert!(!has(&elite, &[0, 1, 2, 3]), "worse than all");

    elite.admit(network, &path(network, &[0, 1]));
    assert!(has(&elite, &[0]) && has(&elite, &[0, 1]) && !has(&elite, &[0, 1, 2]));
    assert_eq!(elite.designs().len(), network.tuning.pool_size);
    assert!(elite.designs().is_sorted_by_key(|design| network.weigh(links_in(design))));
}

/// An engine that never moves, and records by how much each move was allowed to rise.
struct Recorder(Solution, Vec<Weight>);

impl Engine for Recorder {
    fn solution(&self) -> &Solution {
        &self.0
    }

    fn try_move(&mut self, _: SearchSpace<'_>, request: Move, _: &mut Rng) {
        self.1.push(request.threshold - self.0.weight());
    }

    fn set_rate(&mut self, _: f64) {
        unreachable!()
    }

    fn build(&mut self, _: SearchSpace<'_>, _: &Design, _: &mut Rng, _: &dyn Fn() -> bool) -> bool {
        unreachable!()
    }

    fn exchange(&mut self, _: &Network, _: &[Link], _: &[Link], _: &dyn Fn() -> bool) -> bool {
        unreachable!()
    }

    fn make_minimal(&mut self, _: &Network, _: &dyn Fn() -> bool) {
        unreachable!()
    }

    fn is_consistent(&self, _: &Network) -> bool {
        unreachable!()
    }
}

#[test]
fn annealing_accepts_rises_by_metropolis_rule_and_cools() {
    let options = Options::new().with_budget(Budget::new().with_iterations(1));
    Run::nested(&torus(8, 1), &options, |run| {
        let (network, clock, mut rng) = (&doubled_ring(), Clock::new(run), run.rng(0));
        let space = SearchSpace { network, candidates: &Candidates::of(network, 0..0) };
        let mut engine = Recorder(path(network, &[]), Vec::new());
        let (moves, window, centers) = (100_000, 0.0..1.0, vec![0]);
        let schedule = Schedule {
            moves,
            temperature: 1000.0,
            visits: 1.0,
            window,
            centers,
            sweep: 1,
            control: None,
        };
        let mut anneal = Anneal::new(schedule, engine.0.design());
        while anneal.progress(&clock) < 1.0 {
            anneal.advance(&mut engine, space, 5000, &clock, &mut rng);
        }
        let batches: Vec<&[Weight]> = engine.1.chunks(5000).collect();
        let share =
            |batch: &[Weight], rise| batch.iter().filter(|&&r| r >= rise).count() as f64 / 5e3;
        for rise in [200, 1000, 2000] {
            assert!((share(batches[0], rise) - (-rise as f64 / 1000.0).exp()).abs() < 0.03);
        }
        assert!(batches.iter().step_by(4).is_sorted_by(|a, b| share(a, 500) > share(b, 500)));
        assert_eq!((batches.len(), share(batches[19], 500)), (20, 0.0));
    });
}
