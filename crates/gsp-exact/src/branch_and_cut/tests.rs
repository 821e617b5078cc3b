use std::sync::Arc;

use gsp_core::Rng;
use gsp_generate::{Generator, Profile, Topology};
use rand::SeedableRng;

use super::branch::candidates;
use super::*;
use crate::bound::Dual;
use crate::cuts::Separator;
use crate::limits::LEAST_FRACTION;
use crate::tests::{Case, LP_IS_DOWN, cases, meter, problem_of, tuning};

/// A tree with no construction and no rows to start from.
fn tree_of(model: &Model, cutoff: Ticks, starts_roughly: bool) -> BranchAndCut {
    let ascent = Ascent { rows: Vec::new(), ..Ascent::new(model, &meter()) };
    let mut tree =
        BranchAndCut::new(Arc::new(model.clone()), ascent, Rng::seed_from_u64(1), cutoff, &meter());
    let mut root = tree.open.pop().unwrap();
    root.rough_point = starts_roughly.then(|| vec![0.0; root.domain.len()].into());
    tree.open.resume(root);
    tree
}

/// Checks every bound on the way.
fn assert_solves(case: &Case, starts_roughly: bool, threads: usize) {
    let (meter, optimum) = (meter(), case.optimum());
    meter.set_threads(threads);
    let mut incumbent = Incumbent { cutoff: optimum + 3 * case.model.step, found: None };
    let mut tree = tree_of(&case.model, incumbent.cutoff, starts_roughly);
    while tree.bound() < INFINITE {
        tree.step(&mut incumbent, &meter);
        assert!(tree.bound().min(incumbent.cutoff) <= optimum, "{:?}", case.model);
    }
    assert_eq!(incumbent.cutoff, optimum);
}

#[test]
fn the_tree_alone_finds_the_optimum() {
    cases(100).for_each(|case| assert_solves(&case, false, 1));
}

#[test]
fn rough_solutions_keep_the_optimum() {
    cases(50).for_each(|case| assert_solves(&case, true, 1));
}

#[test]
fn threads_that_share_the_flows_and_the_nodes_keep_the_optimum() {
    cases(50).for_each(|case| assert_solves(&case, false, 3));
}

#[test]
fn rough_branching_proves_the_optimum_of_the_simplex_method() {
    let mut branched = 0;
    for seed in 0..6 {
        let instance = Generator::new(Topology::Geometric, 40).with_profile(Profile::High);
        let problem = problem_of(&instance.with_seed(seed).generate().unwrap());
        let model = Model::new(problem.clone(), problem.needs.ranked()[0], tuning());
        let all = problem.edges().map(|edge| problem.cost(edge)).sum();
        let [exact, rough] = [false, true].map(|starts_roughly| {
            let (mut tree, meter) = (tree_of(&model, all, starts_roughly), meter());
            let mut incumbent = Incumbent { cutoff: all, found: None };
            while tree.bound() < INFINITE {
                tree.step(&mut incumbent, &meter);
                if let Some(next) = tree.open.pop() {
                    branched += usize::from(next.depth > 0 && next.is_rough());
                    tree.open.resume(next);
                }
            }
            incumbent.cutoff
        });
        assert_eq!(rough, exact, "seed {seed}");
    }
    assert!(branched > 0);
}

#[test]
fn the_tree_finds_the_optimum_when_every_lp_fails() {
    LP_IS_DOWN.set(true);
    cases(15)
        .filter(|case| case.model.costs.len() <= 12)
        .for_each(|case| assert_solves(&case, false, 1));
}

#[test]
fn every_split_cuts_off_the_point_and_loses_no_design() {
    let (mut rng, meter) = (Rng::seed_from_u64(1), meter());
    for case in cases(80) {
        let (model, domain) = (&case.model, case.model.domain());
        let point = case.fractional_point(&mut rng);
        let at = Separator::new(model, &domain, &point, &meter);
        let root = BranchNode::root(
            domain.clone(),
            &Dual { bound: 0, reduced: model.costs.clone() },
            Vec::new(),
            &model.tuning,
        );
        for candidate in candidates(at, LEAST_FRACTION) {
            let sides = candidate.split(at).map(|side| side.applied_to(&root));
            let holds = |point: &[f64]| {
                sides.iter().flatten().any(|side| {
                    let is_kept = |(&fix, &x)| fix == Fix::Free || x == f64::from(fix == Fix::One);
                    side.domain.iter().zip(point).all(is_kept)
                        && side.rows.iter().all(|entry| entry.row.violation(point) <= 0.0)
                })
            };
            assert!(!holds(&point), "{candidate:?}");
            assert!(case.points.iter().all(|design| holds(&design.0)), "{candidate:?}: {model:?}");
        }
    }
}

#[test]
fn open_nodes_come_by_bound_and_then_the_newest_first_but_a_resumed_one_before_all() {
    let node = |bound, depth| {
        let dual = Dual { bound, reduced: Vec::new() };
        BranchNode { depth, ..BranchNode::root(Vec::new(), &dual, Vec::new(), &tuning()) }
    };
    let mut open = OpenNodes::default();
    [node(7, 0), node(5, 1), node(5, 2)].into_iter().for_each(|child| open.add_child(child));
    open.resume(node(9, 3));
    assert_eq!(open.bound(), 5);
    assert!(std::iter::from_fn(|| open.pop()).map(|node| node.depth).eq([3, 2, 1, 0]));
    assert_eq!(open.bound(), INFINITE);
}
