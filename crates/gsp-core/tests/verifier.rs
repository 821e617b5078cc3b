//! The verifier and max-flow against petgraph's max-flow on every pair.

mod best_effort;
mod extended;

use gsp_core::{Cost, Design, Disjoint, Instance, Link, LinkId, MaxFlow, NodeId, Rng, Use, verify};
use gsp_testkit::{MODES, disjoint_paths, is_feasible, random_design, random_instance};
use rand::SeedableRng;

fn cases() -> impl Iterator<Item = (Instance, Design)> {
    let mut rng = Rng::seed_from_u64(1);
    (0..6000).map(move |case| {
        let instance = random_instance(&mut rng, MODES[case % 2], 9, 36);
        let design = random_design(&mut rng, &instance, 0.85);
        (instance, design)
    })
}

#[test]
fn verdicts_agree_with_all_pairs() {
    let mut valid = 0;
    for (instance, design) in cases() {
        let verdict = verify(&instance, &design).is_ok();
        assert_eq!(verdict, is_feasible(&instance, &design), "{instance:?} {design:?}");
        valid += usize::from(verdict);
    }
    assert!((1000..5000).contains(&valid), "both verdicts must be common, not {valid}");
}

#[test]
fn a_bottleneck_is_a_smallest_separator_of_a_required_pair() {
    for (instance, design) in cases() {
        for shortfall in verify(&instance, &design).err().into_iter().flat_map(|v| v.shortfalls) {
            let (from, to, cut) =
                (shortfall.from, shortfall.to.node().unwrap(), shortfall.bottleneck);
            assert!(shortfall.needs <= instance.requirements().between(from, to));
            assert!(cut.size() < shortfall.needs);
            assert_eq!(cut.size(), disjoint_paths(&instance, &design, from, to));
            assert!(!cut.nodes.contains(&from) && !cut.nodes.contains(&to));
            let mut rest = design.clone();
            let at_nodes = cut.nodes.iter().flat_map(|&node| instance.incident(node));
            at_nodes.map(|at| at.link).chain(cut.links).for_each(|link| rest.remove(link));
            assert_eq!(disjoint_paths(&instance, &rest, from, to), 0);
        }
    }
}

#[test]
fn the_spanning_forest_implies_all_edge_disjoint_demands() {
    for (instance, design) in cases().filter(|case| case.0.disjoint() == Disjoint::Edge) {
        let mut flow = MaxFlow::new(&instance, &design);
        let forest = instance.requirements().spanning_forest();
        let met = forest.iter().all(|d| flow.count(d.from, d.to, d.paths) == d.paths);
        assert_eq!(met, is_feasible(&instance, &design));
    }
}

#[test]
fn an_existing_link_cannot_be_left_out() {
    let mut builder = Instance::builder();
    builder.add_nodes(2).push_link(Link {
        usage: Use::Existing,
        ..Link::new(NodeId::new(0), NodeId::new(1), Cost::from(5))
    });
    let instance = builder.build().unwrap();
    let violation = verify(&instance, &Design::empty(1)).unwrap_err();
    assert_eq!(violation.missing, [LinkId::new(0)]);
    assert_eq!(instance.cost_of(&Design::full(1)), Cost::ZERO);
}
