//! The cover of a triangle's sides by its corners, which cost 2, 3 and 4. The LP takes half of each.

use super::meter;

use crate::lp::{Effort, Lp, Status, Termination, Vectors};
use crate::proximal::ProximalLp;
use crate::tuning::Tuning;

const COSTS: [f64; 3] = [2.0, 3.0, 4.0];
const SIDES: [[u32; 2]; 3] = [[0, 1], [1, 2], [2, 0]];
const MULTIPLIERS: [f64; 3] = [0.5, 2.5, 1.5];

fn assert_near(found: impl IntoIterator<Item = f64>, expected: [f64; 3]) {
    let found = Vec::from_iter(found);
    assert!((0..3).all(|at| (found[at] - expected[at]).abs() < 1e-3), "{found:?}");
}

#[test]
fn the_simplex_method_solves_it_or_stops_above_a_limit() {
    let entries = (0..).zip(SIDES).flat_map(|(row, side)| side.map(|column| (row, column, 1.0)));
    let (entries, meter) = (Vec::from_iter(entries), meter());
    let vectors = Vectors {
        costs: COSTS.into(),
        lower: [[0.0; 3], [1.0; 3]].concat(),
        upper: [[1.0; 3], [f64::MAX; 3]].concat(),
        basis: [[Status::Lower; 3], [Status::Basic; 3]].concat(),
    };
    let mut lp = Lp::new((3, 3), &entries, &meter).unwrap();
    let mut solve = |most| lp.solve(&vectors, most, Effort::Full(100), &meter).unwrap();
    let solution = solve(f64::MAX);
    assert_eq!(solution.termination, Termination::Optimal);
    assert_near(solution.values, [0.5; 3]);
    assert_near(solution.duals, MULTIPLIERS);
    assert_eq!(solve(1.0).termination, Termination::Exceeded);
}

#[test]
fn the_proximal_method_converges_to_the_same_point_and_multipliers() {
    let (mut lp, tuning) = (ProximalLp::default(), Tuning::default());
    let columns = COSTS.map(|cost| lp.add_column(0.0, cost as f32, 1.0 / cost as f32));
    SIDES.iter().for_each(|side| lp.add_row(side.iter().map(|&at| (at, 1.0)), 1.0, 0.0));
    lp.improve(200, tuning.overrelaxation, &tuning, &meter());
    assert_near(columns.map(|column| lp.value(column).into()), [0.5; 3]);
    assert_near(lp.multipliers().map(f64::from), MULTIPLIERS);
}
