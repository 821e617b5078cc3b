use gsp_core::{Cost, Instance, Rng};
use rand::SeedableRng;

use super::{admits, cases, meter, problem_of, tuning};
use crate::cuts::Separator;
use crate::limits::{TOLERANCE, VIOLATION};
use crate::model::{Constraint, LpPoint, Model};

/// Checks that each row cuts off the point that it was made for, and no minimal design.
fn assert_valid(family: impl Fn(Separator<'_>, &mut Rng) -> Vec<Constraint>) {
    let (mut rng, meter, mut count) = (Rng::seed_from_u64(1), meter(), 0);
    for case in cases(120) {
        let (model, domain) = (&case.model, case.model.domain());
        for _ in 0..6 {
            let point = case.fractional_point(&mut rng);
            for row in family(Separator::new(model, &domain, &point, &meter), &mut rng) {
                count += 1;
                assert!(row.violation(&point) > TOLERANCE, "{row:?} at {point:?}: {model:?}");
                for (design, _) in &case.points {
                    assert!(row.violation(design) <= 0.0, "{row:?} at {design:?}: {model:?}");
                }
            }
        }
    }
    assert!(count > 1000, "only {count} rows");
}

#[test]
fn the_roles_fix_no_minimal_design_away() {
    for case in cases(120) {
        assert!(case.points.iter().all(|point| admits(&case.model.domain(), &point.0)));
    }
}

#[test]
fn local_rows_are_valid() {
    assert_valid(|at, _| at.local_rows(VIOLATION));
}

#[test]
fn connectivity_cuts_are_valid() {
    assert_valid(|at, rng| at.connectivity_cuts(rng));
}

#[test]
fn zero_half_cuts_are_valid() {
    assert_valid(|at, rng| {
        let mut rows = at.local_rows(-1.0);
        rows.extend(at.connectivity_cuts(rng));
        at.zero_half_cuts(&Vec::from_iter(&rows), 20)
    });
}

#[test]
fn partition_cuts_and_their_variants_are_valid() {
    assert_valid(|at, rng| {
        if !at.model.has_rings {
            return Vec::new();
        }
        let mut rows = at.partition_cuts(&[], &at.model.costs, 20, rng);
        rows.extend(at.partition_cuts(&Vec::from_iter(&rows), &at.model.costs, 20, rng));
        rows
    });
}

/// Two triangles of halves, joined by three whole edges, meet every cut. Each side of a triangle
/// has a detour through a Steiner node, which must not count for more than the side.
#[test]
fn a_partition_cut_leaves_no_way_round_by_a_steiner_node() {
    let mut builder = Instance::builder();
    let corners = [0, 1, 2, 3, 4, 5].map(|at| builder.add_node(format!("corner {at}")));
    corners.iter().for_each(|&corner| _ = builder.require_level(corner, 2));
    let mut values = Vec::new();
    for at in 0..6 {
        let (corner, next) = (corners[at], corners[at / 3 * 3 + (at + 1) % 3]);
        let aside = builder.add_node(format!("aside {at}"));
        for (from, to, value) in [(corner, next, 0.5), (corner, aside, 0.0), (aside, next, 0.0)] {
            builder.add_link(from, to, Cost::from(1));
            values.push(value);
        }
    }
    for at in 0..3 {
        builder.add_link(corners[at], corners[at + 3], Cost::from(1));
        values.push(1.0);
    }
    let (model, meter) = (Model::new(problem_of(&builder.build().unwrap()), 0, tuning()), meter());
    let (domain, mut rng) = (model.domain(), Rng::seed_from_u64(1));
    let point = LpPoint::new(&model, values.clone());
    let at = Separator::new(&model, &domain, &point, &meter);
    assert!(at.connectivity_cuts(&mut rng).is_empty());
    let cut = &at.partition_cuts(&[], &model.costs, 1, &mut rng)[0];
    assert_eq!(cut.violation(&values), 0.5);
    values[..18].chunks_mut(3).for_each(|side| side.copy_from_slice(&[0.0, 0.5, 0.5]));
    assert_eq!(cut.violation(&values), 0.5);
}

#[test]
fn a_design_that_lacks_an_edge_is_cut_off() {
    let (mut rng, meter) = (Rng::seed_from_u64(1), meter());
    for case in cases(100) {
        let (model, domain) = (&case.model, case.model.domain());
        let (design, _) = &case.points[0];
        let edge_columns = 0..model.columns(model.problem.edge_count()).start;
        for column in edge_columns.filter(|&column| design[column] == 1.0) {
            let mut point = design.clone();
            point[column] = 0.0;
            let point = LpPoint::new(model, point);
            let at = Separator::new(model, &domain, &point, &meter);
            assert!(!at.connectivity_cuts(&mut rng).is_empty(), "{point:?}: {model:?}");
        }
    }
}
