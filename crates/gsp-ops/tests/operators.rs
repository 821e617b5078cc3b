//! Each operator's defining property.

use std::collections::HashMap;

use gsp_core::{Budget, Design, Disjoint, Instance, LinkId, Options, Rng, Run, Solver, verify};
use gsp_ops::{Candidate, FlipCount, Flipper, Hux, Population, Roulette, Search};
use gsp_ops::{distance, two_point};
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

/// Runs `test` with a search of `instance`.
fn with_search(instance: &Instance, test: impl Fn(&mut Search<'_>) + Send + Sync) {
    struct Probe<F>(F);
    impl<F: Fn(&mut Search<'_>) + Send + Sync> Solver for Probe<F> {
        fn default_budget(&self) -> Budget {
            Budget::new()
        }

        fn search(&self, run: &Run<'_>) {
            self.0(&mut Search::new(run, 0));
        }
    }
    Probe(test).solve(instance, &Options::new()).unwrap();
}

#[test]
fn hux_swaps_exactly_half_of_the_differing_bits() {
    let (rng, mut hux, mut children) = (&mut rng(), Hux::default(), Default::default());
    for bits in 0..200 {
        let parents = [any_design(rng, bits), any_design(rng, bits)];
        let apart = distance(&parents[0], &parents[1]);
        hux.pair(&parents[0], &parents[1]);
        hux.cross(rng, &mut children);
        for own in 0..2 {
            assert_eq!(distance(&children[own], &parents[own]), apart / 2);
            assert_eq!(distance(&children[own], &parents[1 - own]), apart - apart / 2);
        }
        assert_eq!(distance(&children[0], &children[1]), apart);
    }
}

#[test]
fn hux_favours_no_half() {
    let (rng, mut hux, mut children) = (&mut rng(), Hux::default(), <[Design; 2]>::default());
    hux.pair(&Design::empty(130), &Design::from_links(130, [0, 1, 63, 64, 129].map(LinkId::new)));
    let halves = tally(|| {
        hux.cross(rng, &mut children);
        children[0].clone()
    });
    assert_eq!(halves.len(), 10);
    halves.values().for_each(|count| assert_frequency(Some(count), 0.1));
}

#[test]
fn two_point_crossover_swaps_one_stretch_anywhere() {
    let rng = &mut rng();
    let stretches = tally(|| {
        let (mut first, mut second) = (Design::empty(66), Design::full(66));
        two_point(rng, &mut first, &mut second);
        assert_eq!(distance(&first, &second), 66);
        let swapped: Vec<usize> = first.links().map(LinkId::index).collect();
        assert!(swapped.windows(2).all(|pair| pair[0] + 1 == pair[1]));
        swapped
    });
    assert_eq!(stretches.len(), 66 * 67 / 2 + 1);
}

#[test]
fn selection_follows_fitness() {
    let (rng, mut wheel) = (&mut rng(), Roulette::default());
    for (fitness, shares) in
        [([0.0, 1.0, 6.0, 3.0, 0.0], [0.0, 0.1, 0.6, 0.3, 0.0]), ([0.0; 5], [0.2; 5])]
    {
        wheel.load(fitness);
        let picks = tally(|| wheel.spin(rng));
        (0..5).for_each(|index| assert_frequency(picks.get(&index), shares[index]));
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

#[test]
fn flips_are_distinct_even_and_spare_fixed_links() {
    let rng = &mut rng();
    let fixed = Design::from_links(7, [0, 4].map(LinkId::new));
    let mut flipper = Flipper::sparing(&fixed);
    let results = tally(|| {
        let mut design = fixed.clone();
        flipper.flip(rng, &mut design, 3);
        let flipped = design.clone();
        assert_eq!(flipped.count(), 5);
        flipper.repeat(&mut design);
        assert_eq!(design, fixed);
        flipped
    });
    assert_eq!(results.len(), 10);
    results.values().for_each(|count| assert_frequency(Some(count), 0.1));
    assert_eq!(flipper.flip(rng, &mut fixed.clone(), 99).len(), 5);
}

#[test]
fn a_start_lacks_up_to_the_given_share() {
    let instance = feasible_instance(3, Disjoint::Edge, 8, 200);
    with_search(&instance, |search| {
        let most = (0.05 * search.open_bits() as f64).round() as usize;
        let mut lacking: Vec<usize> = (0..300)
            .map(|_| instance.link_count() - search.thinned(0.05).design().count())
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
        with_search(&instance, |search| {
            let mut candidate = search.start(0.05);
            for flips in (1..=3).cycle().take(60) {
                let before = candidate.clone();
                let shaken = search.shake(&mut candidate, flips, 3);
                assert_eq!(
                    distance(before.design(), candidate.design()),
                    flips * usize::from(shaken)
                );
                let before = candidate.weight();
                let descended = search.descend(&mut candidate, flips, 9);
                assert_eq!((candidate.weight() - before).signum(), -i64::from(descended));
                assert_eq!(candidate.weight(), instance.weight_of(candidate.design()));
                assert!(verify(&instance, candidate.design()).is_ok());
            }
        });
    }
}

#[test]
fn survival_keeps_the_lightest_of_old_and_new() {
    with_search(&feasible_instance(3, Disjoint::Edge, 8, 200), |search| {
        let mut population = Population::draw(search, 10, 0.2);
        let weights = |population: &Population| -> Vec<i64> {
            population.members().iter().map(Candidate::weight).collect()
        };
        let mut all = weights(&population);
        for _ in 0..50 {
            let newcomer = search.thinned(0.3);
            all.push(newcomer.weight());
            assert_eq!(population.admit(&mut newcomer.clone()), population.contains(&newcomer));
        }
        all.sort_unstable();
        assert_eq!(weights(&population), all[..10]);
    });
}
