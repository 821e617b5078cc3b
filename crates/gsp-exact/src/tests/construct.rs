use gsp_core::Rng;
use gsp_testkit::random_design;
use rand::{RngExt, SeedableRng};

use super::{instances, meets_requirements, meter, minimal_designs, problem_of, tuning};
use crate::construct::{construct, prune};

#[test]
fn the_commodities_can_be_routed_exactly_in_valid_designs() {
    let mut rng = Rng::seed_from_u64(1);
    for instance in instances(1000) {
        let problem = problem_of(&instance);
        for density in [0.5, 0.7, 0.8, 0.9] {
            let design = random_design(&mut rng, &instance, density);
            let edges: Vec<usize> = design.links().map(|link| link.index()).collect();
            let is_routed = prune(&problem, &edges, &[], &tuning(), &meter()).is_some();
            assert_eq!(is_routed, meets_requirements(&instance, &design), "{instance:?}");
        }
    }
}

#[test]
fn construction_gives_a_minimal_design_at_any_prices() {
    let mut rng = Rng::seed_from_u64(1);
    for instance in instances(200) {
        let problem = problem_of(&instance);
        let prices: Vec<f64> = problem.edges().map(|_| rng.random_range(0..5).into()).collect();
        let (mut design, _) = construct(&problem, &prices, &[], &tuning(), &meter()).unwrap();
        design.sort_unstable();
        assert!(minimal_designs(&instance).contains(&design), "{instance:?}");
    }
}
