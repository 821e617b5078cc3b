//! Each operator's defining property.

use std::collections::HashMap;

use gsp_core::{
    Budget, Design, Disjoint, Instance, LinkId, Options, Outcome, Rng, Run, Solver, verify,
};
use gsp_ops::*;
use gsp_testkit::feasible_instance;
use rand::{RngExt, SeedableRng};

const DRAWS: usize = 40_000;

fn rng() -> Rng {
    Rng::seed_from_u64(1)
}

fn any_design(rng: &mut Rng, bits: usize) -> Design {
    Design::from_links(bits, (0..bits).filter(|_| rng.random()).map(LinkId::new))
}

fn tally<T: Eq + std::hash::Hash>(mut draw: impl FnMut() -> T) -> HashMap<T, usize> {
    let mut tally = HashMap::new();
    (0..DRAWS).for_each(|_| *tally.entry(draw()).or_default() += 1);
    tally
}

/// Allows four and a half standard deviations.
#[track_caller]
fn assert_frequency(count: Option<&usize>, probability: f64) {
    let (count, mean) = (*count.unwrap_or(&0) as f64, probability * DRAWS as f64);
    assert!(
        (count - mean).abs() <= 4.5 * (mean * (1.0 - probability)).sqrt(),
        "{count} for {mean}"
    );
}

/// Solves `instance` by `search`, with at most so many evaluations.
fn solve_by(
    instance: &Instance,
    evaluations: u64,
    search: impl Fn(&Run<'_>) + Send + Sync,
) -> Outcome {
    struct Probe<F>(F);
    impl<F: Fn(&Run<'_>) + Send + Sync> Solver for Probe<F> {
        fn default_budget(&self) -> Budget {
            Budget::new()
        }

        fn search(&self, run: &Run<'_>) {
            self.0(run);
        }
    }
    let options = Options::new().with_budget(Budget::new().with_evaluations(evaluations));
    Probe(search).solve(instance, &options).unwrap()
}

fn with_evaluator(instance: &Instance, test: impl Fn(&mut Evaluator<'_>) + Send + Sync) -> Outcome {
    solve_by(instance, u64::MAX, |run| test(&mut Evaluator::new(run)))
}

fn cross(crossover: &mut dyn Crossover, rng: &mut Rng, parents: &[Design; 2]) -> [Design; 2] {
    let [mut first, mut second] = parents.clone();
    crossover.pair(&first, &second);
    crossover.cross(rng, &mut first, &mut second);
    [first, second]
}

#[test]
fn a_search_that_never_reports_still_gives_its_best_design_and_its_count() {
    let instance = feasible_instance(3, Disjoint::Edge, 8, 200);
    let links = instance.link_count();
    for is_alone in [true, false] {
        let outcome = solve_by(&instance, 500, |run| {
            let mut evaluator =
                if is_alone { Evaluator::new(run) } else { Evaluator::among(run, 0, 1) };
            let mut candidate = evaluator.whole().clone();
            (0..9).for_each(|link| _ = evaluator.try_move(&mut candidate, &[LinkId::new(link)]));
        });
        let cheaper = instance.cost_of(&Design::from_links(links, (9..links).map(LinkId::new)));
        assert_eq!((outcome.cost, outcome.evaluations), (cheaper, 9));
    }
    let outcome = solve_by(&instance, 500, |run| {
        let mut evaluator = Evaluator::new(run);
        while !run.should_stop() {
            thinned(&mut evaluator, 0.5);
        }
    });
    assert_eq!(outcome.evaluations, 500);
}

#[test]
fn hux_swaps_exactly_half_of_the_differing_bits() {
    let (rng, mut hux) = (&mut rng(), Hux::default());
    for bits in 0..200 {
        let parents = [any_design(rng, bits), any_design(rng, bits)];
        let apart = distance(&parents[0], &parents[1]);
        let children = cross(&mut hux, rng, &parents);
        for own in 0..2 {
            assert_eq!(distance(&children[own], &parents[own]), apart / 2);
            assert_eq!(distance(&children[own], &parents[1 - own]), apart - apart / 2);
        }
        assert_eq!(distance(&children[0], &children[1]), apart);
    }
}

#[test]
fn a_crossover_favours_none_of_its_children() {
    let parents =
        [Design::empty(130), Design::from_links(130, [0, 1, 63, 64, 129].map(LinkId::new))];
    let opposites = [Design::empty(4), Design::full(4)];
    for (crossover, parents, count) in [
        (&mut Hux::default() as &mut dyn Crossover, &parents, 10),
        (&mut Uniform, &parents, 32),
        (&mut OnePoint, &opposites, 5),
    ] {
        let rng = &mut rng();
        let children = tally(|| cross(crossover, rng, parents));
        assert_eq!(children.len(), count);
        children.values().for_each(|times| assert_frequency(Some(times), 1.0 / count as f64));
    }
}

#[test]
fn two_point_crossover_swaps_one_stretch_anywhere() {
    let rng = &mut rng();
    let stretches = tally(|| {
        let (mut first, mut second) = (Design::empty(66), Design::full(66));
        TwoPoint.cross(rng, &mut first, &mut second);
        assert_eq!(distance(&first, &second), 66);
        let swapped: Vec<usize> = first.links().map(LinkId::index).collect();
        assert!(swapped.windows(2).all(|pair| pair[0] + 1 == pair[1]));
        swapped
    });
    assert_eq!(stretches.len(), 66 * 67 / 2 + 1);
}

#[test]
fn each_selection_has_its_shares() {
    let falling = [6.0, 3.0, 1.0, 0.0];
    for (selection, fitness, shares) in [
        (&mut Roulette::default() as &mut dyn Selection, falling, [0.6, 0.3, 0.1, 0.0]),
        (&mut Roulette::default(), [0.0; 4], [0.25; 4]),
        (&mut Tournament(2), falling, [7.0, 5.0, 3.0, 1.0].map(|ways| ways / 16.0)),
        (&mut Truncation, falling, [0.5, 0.5, 0.0, 0.0]),
        (&mut Indifferent, falling, [0.25; 4]),
    ] {
        let rng = &mut rng();
        selection.load(&fitness);
        let picks = tally(|| selection.select(rng, &fitness));
        (0..4).for_each(|index| assert_frequency(picks.get(&index), shares[index]));
    }
}

#[test]
fn the_schedules_agree_on_the_first_chain_and_then_part() {
    for (schedule, expected) in [
        (&mut Geometric as &mut dyn Cooling, [6.0, 3.0, 1.5]),
        (&mut Linear, [6.0, 0.0, 0.0]),
        (&mut LundyMees, [6.0, 4.0, 3.0]),
    ] {
        let mut temperature = 12.0;
        for next in expected {
            temperature = schedule.cool(temperature, 12.0, 0.5);
            assert!((temperature - next).abs() < 1e-12, "{schedule:?}");
        }
        assert_eq!(schedule.cool(0.0, 0.0, 0.0), 0.0);
    }
}

#[test]
fn the_number_of_flips_is_binomial() {
    let rng = &mut rng();
    let flips = FlipCount::new(4, 0.25);
    let counts = tally(|| flips.draw(rng));
    for (count, ways) in [81.0, 108.0, 54.0, 12.0, 1.0].into_iter().enumerate() {
        assert_frequency(counts.get(&count), ways / 256.0);
    }
    for (bits, probability, count) in [(9, 0.0, 0), (9, 1.0, 9), (0, 0.5, 0)] {
        assert_eq!(FlipCount::new(bits, probability).draw(rng), count);
    }
    let flips = FlipCount::new(1_000_000, 0.01);
    let mean = (0..DRAWS).map(|_| flips.draw(rng)).sum::<usize>() as f64 / DRAWS as f64;
    assert!((mean - 10_000.0).abs() < 2.5, "{mean}");
}

/// Seven parallel links, of which the first and the fifth exist. One is needed.
fn bundle() -> Instance {
    let mut builder = Instance::builder();
    let (a, b) = (builder.add_node("a"), builder.add_node("b"));
    (1..=7).for_each(|cost| _ = builder.add_link(a, b, gsp_core::Cost::from(cost)));
    [0, 4].into_iter().for_each(|link| builder.links[link].usage = gsp_core::Use::Existing);
    builder.require(a, b, 1);
    builder.build().unwrap()
}

#[test]
fn mutations_are_even_and_spare_existing_links() {
    with_evaluator(&bundle(), |evaluator| {
        let parent = Design::from_links(7, [0, 1, 2, 4].map(LinkId::new));
        for (mutation, size, count) in [
            (&mut BitFlip as &mut dyn Mutation, 3, 10),
            (&mut BitFlip, 99, 1),
            (&mut Exchange, 2, 2 * 3),
            (&mut Exchange, 4, 3),
        ] {
            let results = tally(|| {
                let mut design = parent.clone();
                mutation.mutate(evaluator, &mut design, size);
                assert!([0, 4].iter().all(|&link| design.contains(LinkId::new(link))));
                assert_eq!(distance(&design, &parent), size.min(5));
                design
            });
            assert_eq!(results.len(), count);
            results.values().for_each(|times| assert_frequency(Some(times), 1.0 / count as f64));
        }
    });
}

#[test]
fn an_exhaustive_descent_tries_each_neighbour_once() {
    let instance = bundle();
    // At the optimum only the existing links are chosen, so an exchange has nothing to drop.
    for (size, flips, exchanges) in [(1, 5, 5), (2, 10, 0), (3, 10, 0), (5, 1, 0), (6, 0, 0)] {
        let spent = |neighbourhood: Box<dyn Neighbourhood>| {
            let outcome = with_evaluator(&instance, |evaluator| {
                let mut best = evaluator.evaluate(instance.existing()).unwrap();
                let mut moves = Moves::new(neighbourhood.clone());
                assert!(!moves.descend_exhaustively(evaluator, &mut best, size));
            });
            outcome.evaluations - 1
        };
        assert_eq!([spent(Box::new(BitFlip)), spent(Box::new(Exchange))], [flips, exchanges]);
    }
}

#[test]
fn a_repair_gives_back_only_links_of_the_parent_and_stops_when_they_do() {
    let instance = bundle();
    with_evaluator(&instance, |evaluator| {
        let parent = thinned(evaluator, 0.3);
        let (mut draft, mut child) = (Design::empty(instance.link_count()), parent.clone());
        assert!(
            !(&mut Discard as &mut dyn Treatment)
                .deliver(evaluator, &parent, &mut draft, &mut child)
        );
        assert!(
            (&mut Repair as &mut dyn Treatment).deliver(evaluator, &parent, &mut draft, &mut child)
        );
        assert!(child.design().links().all(|link| parent.design().contains(link)));
        assert_eq!(child.design().count(), 1);
    });
}

#[test]
fn each_survival_keeps_its_own() {
    with_evaluator(&bundle(), |evaluator| {
        let mut with = |links: &[usize]| {
            let links = [0, 4].iter().chain(links).copied().map(LinkId::new);
            evaluator.evaluate(&Design::from_links(7, links)).unwrap()
        };
        let [a, b, c, d] = [&[][..], &[1], &[2], &[3]].map(&mut with);
        let mut parents = Population::draw(evaluator, 2, 0.0);
        parents.edit(|members| members.clone_from_slice(&[a.clone(), c]));
        let brood = Brood { children: [a.clone(), d].into(), born: vec![0, 1] };
        let mut next = |survival: &mut dyn Survival, brood: &Brood| {
            let mut population = parents.clone();
            survival.replace(evaluator.rng(), &mut population, &mut brood.clone());
            population.members().to_vec()
        };
        assert_eq!(next(&mut Elitist, &brood), [a.clone(), a.clone()]);
        assert_eq!(next(&mut Distinct, &brood), parents.members());
        let brood = Brood { children: [brood.children[1].clone(), b.clone()].into(), ..brood };
        assert_eq!(next(&mut Generational, &brood), [a, b]);
    });
}

#[test]
fn a_start_lacks_up_to_the_given_share() {
    let instance = feasible_instance(3, Disjoint::Edge, 8, 200);
    with_evaluator(&instance, |evaluator| {
        let most = (0.05 * evaluator.open_bits() as f64).round() as usize;
        let mut lacking: Vec<usize> = (0..300)
            .map(|_| instance.link_count() - thinned(evaluator, 0.05).design().count())
            .collect();
        lacking.sort_unstable();
        lacking.dedup();
        assert_eq!(lacking, Vec::from_iter(0..=most));
    });
}

#[test]
fn moves_go_their_distance_and_stay_feasible() {
    for seed in 0..10 {
        let instance = feasible_instance(seed, Disjoint::Node, 10, 40);
        with_evaluator(&instance, |evaluator| {
            let mut candidate = start(evaluator, 0.05);
            let mut moves = Moves::new(Box::new(BitFlip));
            for flips in (1..=3).cycle().take(60) {
                let before = candidate.clone();
                let shaken = moves.shake(evaluator, &mut candidate, flips, 3);
                assert_eq!(
                    distance(before.design(), candidate.design()),
                    flips * usize::from(shaken)
                );
                let before = candidate.weight();
                let descended = moves.descend(evaluator, &mut candidate, flips, 9);
                assert_eq!((candidate.weight() - before).signum(), -i64::from(descended));
                assert_eq!(candidate.weight(), instance.weight_of(candidate.design()));
                assert!(verify(&instance, candidate.design()).is_ok());
            }
        });
    }
}

#[test]
fn survival_keeps_the_lightest_of_old_and_new() {
    with_evaluator(&feasible_instance(3, Disjoint::Edge, 8, 200), |evaluator| {
        let mut population = Population::draw(evaluator, 10, 0.2);
        let weights = |population: &Population| -> Vec<i64> {
            population.members().iter().map(Candidate::weight).collect()
        };
        let mut all = weights(&population);
        for _ in 0..50 {
            let newcomer = thinned(evaluator, 0.3);
            all.push(newcomer.weight());
            assert_eq!(population.admit(&mut newcomer.clone()), population.contains(&newcomer));
        }
        all.sort_unstable();
        assert_eq!(weights(&population), all[..10]);
    });
}
