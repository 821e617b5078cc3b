use gsp_core::{Design, Rng, verify};
use gsp_testkit::random_design;
use rand::SeedableRng;

use super::{all_links, instance_of, instances, meter, minimal_designs, optimum, problem_of};
use crate::construct::prune;
use crate::reduce::{Reduced, TESTS};

#[test]
fn the_normal_form_and_its_flows_ask_what_the_requirements_ask() {
    let mut rng = Rng::seed_from_u64(1);
    for instance in instances(1000) {
        let problem = problem_of(&instance);
        let normal = instance_of(&problem);
        for density in [0.5, 0.7, 0.8, 0.9] {
            let design = random_design(&mut rng, &instance, density);
            let edges: Vec<usize> = design.links().map(|link| link.index()).collect();
            let is_valid = verify(&instance, &design).is_ok();
            assert_eq!(verify(&normal, &design).is_ok(), is_valid, "{instance:?}");
            assert_eq!(prune(&problem, &edges, &meter()).is_some(), is_valid, "{instance:?}");
        }
    }
}

#[test]
fn the_blocks_add_up_to_the_whole() {
    let mut splits = 0;
    for problem in instances(400).map(|instance| problem_of(&instance)) {
        let blocks = problem.blocks();
        splits += usize::from(blocks.len() > 1);
        let sum = blocks.iter().map(|block| optimum(&block.0)).sum();
        assert_eq!(optimum(&problem), sum, "{problem:?}");
    }
    assert!(splits > 50);
}

#[test]
fn each_test_keeps_the_optimum_and_the_way_back() {
    let mut hits = [0; TESTS.len()];
    for instance in instances(400) {
        let whole = Reduced::new(problem_of(&instance), &all_links(&instance));
        let expected = optimum(&whole.problem);
        for (index, test) in TESTS.into_iter().enumerate() {
            let mut reduced = whole.clone();
            reduced.apply(test(&whole.problem, &meter()), &meter());
            if reduced.problem.edges.len() == whole.problem.edges.len() {
                continue;
            }
            hits[index] += 1;
            let designs = minimal_designs(&reduced.problem);
            let cheapest = designs.iter().map(|design| reduced.problem.cost_of(design)).min();
            assert_eq!(cheapest, Some(expected - reduced.paid), "test {index}: {instance:?}");
            for edges in designs {
                let mut design = Design::from_links(instance.link_count(), reduced.links(edges));
                design.union_with(instance.existing());
                assert_eq!(verify(&instance, &design), Ok(()), "test {index}: {instance:?}");
            }
        }
    }
    assert!(hits.iter().all(|&count| count > 100), "{hits:?}");
}
