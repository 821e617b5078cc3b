use std::sync::Arc;

use gsp_core::Rng;
use gsp_presolve::INFINITE;
use rand::{RngExt, SeedableRng};

use super::{Case, admits, cases, meter};
use crate::bound::{Ascent, Dual};
use crate::dijkstra_steiner::DijkstraSteiner;
use crate::model::Incumbent;
use crate::relaxation::Relaxation;

/// Checks the bound, and that fixing keeps every design within the ceiling.
fn assert_sound(case: &Case, dual: &Dual) {
    for (point, cost) in &case.points {
        assert!(dual.bound <= *cost, "{:?}", case.model);
        let mut domain = case.model.domain();
        let if_used = dual.if_used(&case.model, &domain, *cost, &meter());
        dual.fix(&if_used, &mut domain, *cost);
        assert!(admits(&domain, point), "{:?}", case.model);
    }
}

#[test]
fn the_ascent_is_sound_and_often_tight() {
    let (mut count, mut tight) = (0, 0);
    for case in cases(150) {
        let ascent = Ascent::new(&case.model, &meter());
        assert_sound(&case, &ascent.dual);
        count += 1;
        tight += usize::from(ascent.dual.bound == case.optimum());
    }
    assert!(3 * tight > count, "{tight} of {count}");
}

#[test]
fn the_first_order_relaxation_is_sound_and_often_near() {
    let (mut count, mut near, mut rng) = (0, 0, Rng::seed_from_u64(1));
    for case in cases(300).filter(|case| case.model.problem.prizes.is_none()) {
        let mut relaxation = Relaxation::new(Arc::new(case.model.clone()));
        let round = |_| {
            relaxation.step(&mut rng, &meter());
            relaxation.dual.clone()
        };
        let duals = Vec::from_iter((0..12).map(round));
        duals.iter().step_by(5).for_each(|dual| assert_sound(&case, dual));
        count += 1;
        near += usize::from(duals.iter().any(|dual| 10 * dual.bound >= 9 * case.optimum()));
    }
    assert!(2 * near > count, "{near} of {count}");
}

#[test]
fn wrong_multipliers_only_weaken_the_bound() {
    let mut rng = Rng::seed_from_u64(1);
    for case in cases(100) {
        let (domain, meter) = (case.model.domain(), meter());
        let rows = Ascent::new(&case.model, &meter).rows;
        let wrong = rows.iter().map(|(row, rise)| (row, rise * rng.random_range(-2..9) / 4));
        assert_sound(&case, &Dual::new(&case.model, &domain, wrong, &meter).unwrap());
        let huge = rows.iter().map(|(row, _)| (row, i128::MAX));
        assert_eq!(Dual::new(&case.model, &domain, huge, &meter).is_some(), rows.is_empty());
    }
}

#[test]
fn dijkstra_steiner_finds_the_cheapest_tree() {
    let trees = cases(300).filter(|case| case.model.layers == 1 && case.model.has_few_terminals());
    for case in trees {
        let (model, meter) = (Arc::new(case.model.clone()), meter());
        let ascent = Ascent::new(&model, &meter);
        for cutoff in [case.optimum() + 1, INFINITE] {
            let mut labelling = DijkstraSteiner::new(&model, &ascent, &meter).unwrap();
            let mut incumbent = Incumbent { cutoff, found: None };
            assert!(labelling.bound() <= case.optimum());
            labelling.step(&mut incumbent, &meter);
            assert_eq!(incumbent.cutoff, case.optimum(), "{model:?}");
        }
    }
}
