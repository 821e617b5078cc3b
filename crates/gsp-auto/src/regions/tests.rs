use std::sync::{Barrier, Mutex};

use gsp_core::{Features, NodeId, Options, verify};
use gsp_testkit::{MODES, best_objective, feasible_instance_with, subsets, torus};

use super::*;

/// Small instances of every kind that is bounded by regions.
fn instances() -> impl Iterator<Item = Instance> {
    let kinds = subsets(&[Features::SOURCES, Features::SAFE_LINKS]);
    let draw = move |seed: usize| {
        feasible_instance_with(seed as u64, MODES[seed % 2], kinds[seed / 2 % 4], 8, 11)
    };
    (0..240).map(draw)
}

/// Runs `search` from all links, with time to spare.
fn from_all_links(instance: &Instance, search: impl FnOnce(&Run<'_>)) -> Design {
    let all = Design::full(instance.link_count());
    let budget = Budget::new().with_time(Duration::from_secs(3600));
    let options = Options::new().with_budget(budget).with_threads(2).with_start(&all);
    Run::nested(instance, &options, search).0.unwrap()
}

#[test]
fn the_optima_of_the_regions_add_up_to_a_bound() {
    let (mut bounds, mut optima) = (Cost::ZERO, Cost::ZERO);
    for (pass, instance) in (0..).zip(instances()) {
        let tiling = Tiling::new(&instance, 2 + pass as usize % 2, pass);
        let optimum = |region| best_objective(&Piece::region(&tiling, region).instance).unwrap();
        let bound: Cost = (0..tiling.count()).map(optimum).sum();
        let optimum = best_objective(&instance).unwrap();
        assert!(bound <= optimum, "{instance:?}");
        (bounds, optima) = (bounds + bound, optima + optimum);
    }
    assert!(bounds.to_f64() > 0.3 * optima.to_f64(), "{bounds} of {optima}");
}

#[test]
fn any_union_is_stitched_into_a_valid_design() {
    for instance in instances().filter(|instance| instance.requirements().pairs().is_empty()) {
        let (tiling, nothing) = (Tiling::new(&instance, 2, 0), instance.existing());
        let design = from_all_links(&instance, |run| {
            stitch(run, &tiling, nothing, Duration::ZERO, &Tuning::default())
        });
        assert_eq!(verify(&instance, &design), Ok(()), "{instance:?}");
    }
}

fn terminal_count(tiling: &Tiling<'_>, region: usize) -> usize {
    tiling.nodes(region).iter().filter(|&&it| tiling.instance.requirements().level(it) > 0).count()
}

#[test]
fn a_graph_without_positions_gets_short_seams() {
    let instance = torus(60, 3);
    let tiling = Tiling::new(&instance, 4, 0);
    let share = instance.requirements().terminals().len() / 4;
    assert!((0..4).all(|region| terminal_count(&tiling, region).abs_diff(share) <= 1));
    assert!(tiling.seam_links() < instance.link_count() / 8, "{}", tiling.seam_links());
}

#[test]
fn a_town_in_a_corner_is_shared_among_the_regions_and_proven_as_a_whole() {
    let (mut builder, node) = (Instance::builder(), |x: usize, y: usize| NodeId::new(30 * x + y));
    builder.add_nodes(900);
    for (a, b) in (0..29).flat_map(|a| (0..30).map(move |b| (a, b))) {
        builder.add_link(node(a, b), node(a + 1, b), Cost::from(5 + (7 * a + 3 * b) as u32 % 11));
        builder.add_link(node(b, a), node(b, a + 1), Cost::from(5 + (5 * a + 9 * b) as u32 % 13));
    }
    (0..64).for_each(|at| _ = builder.require_level(node(at / 8, at % 8), 2));
    let instance = builder.build().unwrap();
    let tiling = Tiling::new(&instance, 4, 0);
    assert!((0..4).all(|region| terminal_count(&tiling, region) == 16));
    let tuning = Tuning { first_pass_per_node: Duration::from_millis(2), ..Tuning::default() };
    from_all_links(&instance, |run| {
        search(run, &(), &tuning);
        assert_eq!(run.lower_bound(), run.best_cost());
    });
}

#[test]
fn far_flung_pairs_get_a_bound_from_their_regions() {
    let (mut builder, nodes) = (torus(20, 1).to_builder(), 400);
    builder.clear_requirements();
    (0..nodes / 2).step_by(3).for_each(|at| {
        builder.require(NodeId::new(at), NodeId::new(at + nodes / 2), 1);
    });
    let instance = builder.build().unwrap();
    let first_pair_pass_per_node = Duration::from_secs(1);
    let tuning = Tuning {
        fewest_region_pairs: 10,
        pair_regions: 2.0,
        most_inner_pairs: 1.0,
        first_pair_pass_per_node,
        ..Tuning::default()
    };
    let design = gsp_lns::minimal(&instance, &first_design(&instance, &|| true).unwrap()).unwrap();
    from_all_links(&instance, |run| {
        let mut pairs = PairBound::new(run, &tuning).unwrap();
        while pairs.step() {}
        let (bound, cost) = (run.lower_bound().unwrap(), instance.cost_of(&design));
        assert!(bound <= cost && cost.to_f64() < 3.0 * bound.to_f64(), "{bound} and {cost}");
    });
}

/// One of several processes, played by threads.
struct Process<'a> {
    index: usize,
    messages: &'a Mutex<Vec<Vec<u64>>>,
    barrier: &'a Barrier,
}

impl Peers for Process<'_> {
    fn count(&self) -> usize {
        2
    }

    fn index(&self) -> usize {
        self.index
    }

    fn exchange(&self, message: &[u64]) -> Vec<Vec<u64>> {
        self.messages.lock().unwrap()[self.index] = message.to_vec();
        self.barrier.wait();
        let all = self.messages.lock().unwrap().clone();
        self.barrier.wait();
        all
    }
}

#[test]
fn processes_prove_together_what_one_does_alone() {
    // Its regions are small trees, which are solved to proof.
    let instance = torus(24, 1);
    let tiling = Tiling::new(&instance, 5, 0);
    let pass = |peers: &dyn Peers| {
        let mut bound = Cost::ZERO;
        let design = from_all_links(&instance, |run| {
            let union;
            (union, _, bound) = solve_regions(
                run,
                peers,
                &tiling,
                (0, Duration::from_secs(3000)),
                &Tuning::default(),
            );
            stitch(run, &tiling, &union, Duration::ZERO, &Tuning::default());
        });
        assert_eq!(verify(&instance, &design), Ok(()));
        let cost = instance.cost_of(&design);
        assert!(bound <= cost && cost.to_f64() < 1.8 * bound.to_f64(), "{bound} and {cost}");
        bound
    };
    let (messages, barrier) = (&Mutex::new(vec![Vec::new(); 2]), &Barrier::new(2));
    let together = on_threads(0..2, |index| pass(&Process { index, messages, barrier }));
    assert_eq!(together, [pass(&()); 2]);
}
