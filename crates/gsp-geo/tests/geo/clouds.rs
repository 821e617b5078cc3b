//! What a cloud says of all pairs, against listing them.

use gsp_core::Rng;
use gsp_geo::{Cloud, Place, Spans, chord};
use rand::{RngExt, SeedableRng};

/// On a coarse grid for odd seeds, so that places coincide and distances tie.
fn places(seed: u64, count: usize) -> Vec<Place> {
    let mut rng = Rng::seed_from_u64(seed);
    let mut part = |size: f64| rng.random_range(0.0..size);
    let round = |part: f64| if seed % 2 == 1 { part.round() } else { part };
    (0..count).map(|_| [part(9.0), part(9.0), part(0.1 + (seed % 3) as f64)].map(round)).collect()
}

/// The cost of Prim's tree on `count` nodes.
fn least_tree(count: usize, cost: impl Fn(usize, usize) -> f64) -> f64 {
    let (mut open, mut total) = (Vec::from_iter((1..count).map(|it| (cost(0, it), it))), 0.0);
    while let Some(next) = (0..open.len()).min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) {
        let (paid, last) = open.swap_remove(next);
        open.iter_mut().for_each(|(best, node)| *best = best.min(cost(last, *node)));
        total += paid;
    }
    total
}

#[test]
fn the_spanning_tree_is_the_cheapest_among_all_pairs() {
    for seed in 0..12 {
        let (all, mut rng) = (places(seed, 100), Rng::seed_from_u64(seed));
        let discounts = Vec::from_iter(all.iter().map(|_| rng.random_range(-1.0..1.0)));
        let cost = |a: usize, b: usize| chord(all[a], all[b]) - discounts[a] - discounts[b];
        let tree = Cloud::new(all.clone()).spanning_tree(&discounts);
        let total: f64 = tree.iter().map(|&[a, b]| cost(a, b)).sum();
        assert!((total - least_tree(all.len(), cost)).abs() < 1e-9, "seed {seed}");
    }
}

#[test]
fn only_what_lies_behind_a_nearer_place_is_hidden() {
    for seed in 0..12 {
        let all = places(seed, 100);
        let (cloud, lead) = (Cloud::new(all.clone()), |place: usize| (place % 3) as f64 * 0.4);
        for (apex, &at) in all.iter().enumerate() {
            let seen = Vec::from_iter(cloud.in_sight(apex, |place, _| lead(place)));
            assert!(seen.len() < 40);
            for far in (0..all.len()).filter(|far| *far != apex && !seen.contains(far)) {
                let hides = |&near: &usize| {
                    chord(all[near], at) <= chord(all[far], at)
                        && chord(all[near], all[far]) + lead(near) <= chord(all[far], at)
                };
                assert!(seen.iter().any(hides), "seed {seed}: {apex} and {far}");
            }
        }
    }
}

#[test]
fn the_bounds_hold_for_networks_that_are_known_to_be_shortest() {
    let corner = |turns: f64| {
        let (sin, cos) = (turns * std::f64::consts::TAU).sin_cos();
        [cos, sin, 0.0]
    };
    let polygon = |count: u32| {
        let corners = (1..count).map(|at| corner(f64::from(at) / f64::from(count)));
        Spans::new(corners.collect(), vec![corner(0.0)])
    };
    // The fork at the centre of a triangle, and the outline of any polygon.
    assert!((2.8..=3.0).contains(&polygon(3).steiner_tree()));
    for count in [3, 8, 50] {
        let outline = f64::from(count) * chord(corner(0.0), corner(1.0 / f64::from(count)));
        let share = polygon(count).rings(|| 0.0) / outline;
        assert!((0.99..=1.0).contains(&share), "{count}: {share}");
    }
}
