//! The solvers against brute force.

use gsp_core::{Options, Solver};
use gsp_exact::Exhaustive;
use gsp_testkit::{MODES, feasible_instance, optimum};

#[test]
fn the_exhaustive_search_proves_the_optimum() {
    for (seed, mode) in (0..500).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let instance = feasible_instance(seed, mode, 7, 14);
        let outcome = Exhaustive::new().solve(&instance, &Options::new()).unwrap();
        assert_eq!(outcome.cost, optimum(&instance), "seed {seed}");
        assert!(outcome.is_optimal());
    }
}
