//! Trees that fall into blocks, or start again from the root's reduced costs.

use gsp_core::{Budget, Cost, Instance, NodeId, Options, Rng, Solver};
use gsp_exact::{Exact, Tuning};
use rand::{RngExt, SeedableRng};

/// Grids full of ties, each tied to the last by a cheap link and by one that reductions delete.
fn grids(seed: u64, count: usize) -> Instance {
    const WIDTH: usize = 9;
    let (rng, mut builder) = (&mut Rng::seed_from_u64(seed), Instance::builder());
    builder.add_nodes(count * WIDTH * WIDTH);
    for node in 0..count * WIDTH * WIDTH {
        let (x, y) = (node % WIDTH, node / WIDTH % WIDTH);
        let left = (x > 0).then(|| (node - 1, rng.random_range(20..=22)));
        let above = node.checked_sub(WIDTH).and_then(|other| match (x, y) {
            (_, 1..) => Some((other, rng.random_range(20..=22))),
            (0, 0) => Some((other, 20)),
            (4, 0) => Some((other, 500)),
            _ => None,
        });
        for (other, cost) in left.into_iter().chain(above) {
            builder.add_link(NodeId::new(node), NodeId::new(other), Cost::from(cost));
        }
        if (x + y) % 2 == 0 && rng.random_bool(0.5) {
            builder.require_level(NodeId::new(node), 1);
        }
    }
    builder.build().unwrap()
}

#[test]
fn blocks_and_restarts_prove_what_branch_and_cut_does_alone() {
    let mut alone = Tuning::default();
    alone.tree_reductions = false;
    // Weak reductions leave the work to the LP, and to what it hands back.
    let mut eager = Tuning::default();
    (eager.trees.split_edges, eager.restart_share, eager.rough_rows) = (10, 1.0, 20);
    (eager.trees.branching, eager.trees.recombination, eager.trees.blocks) = (false, false, false);
    eager.trees.efforts.iter_mut().for_each(|effort| (effort.ascents, effort.cases) = (0, 1));
    eager.dijkstra_steiner = false;
    let options = Options::new().with_budget(Budget::new().with_iterations(u64::MAX));
    for seed in 0..40 {
        let instance = grids(seed, 1 + seed as usize % 3);
        let [expected, found] = [&alone, &eager]
            .map(|tuning| Exact::with_tuning(tuning.clone()).solve(&instance, &options).unwrap());
        assert!(expected.is_optimal() && found.is_optimal(), "seed {seed}");
        assert_eq!(found.cost, expected.cost, "seed {seed}");
    }
}
