//! Loads against routing every site anew after every failure.

use gsp_core::{
    Cable, Cost, Design, Features, Instance, LinkId, Loads, NodeId, Overload, Rng, Routing, Score,
    Source, verify,
};
use gsp_testkit::{MODES, peak_loads, random_design, random_instance, subsets, with_features};
use rand::{RngExt, SeedableRng};

#[test]
fn loads_are_the_greatest_over_every_failure() {
    let features =
        [Features::DISTINCT_SOURCES, Features::SAFE_LINKS, Features::RISK_GROUPS, Features::LEAVES];
    let mut raised = 0;
    for (seed, features) in subsets(&features).into_iter().cycle().take(1600).enumerate() {
        let rng = &mut Rng::seed_from_u64(seed as u64);
        let plain = random_instance(rng, MODES[seed / 16 % 2], 12, 20);
        let mut builder = with_features(rng, &plain, features | Features::LOADS).to_builder();
        builder.links.iter_mut().for_each(|link| link.length = Some(rng.random()));
        let instance = builder.build().unwrap();
        let design = random_design(rng, &instance, 0.85);
        let loads = Loads::of(&instance, &design, &[]);
        let found = Vec::from_iter(instance.links().map(|(link, _)| loads.link(link)));
        assert_eq!(found, peak_loads(&instance, &design), "seed {seed}: {instance:?} {design:?}");
        let intact = Vec::from_iter(instance.nodes().filter_map(|node| loads.feed(node)?.link));
        raised += design
            .links()
            .filter(|link| !intact.contains(link) && found[link.index()] > Cost::ZERO)
            .count();
    }
    assert!(raised > 500, "only {raised} links were loaded by a failure alone");
}

#[test]
fn a_routing_chooses_the_source_the_links_and_the_sites() {
    let mut builder = Instance::builder();
    let [west, mill, school, east] = [0, 1, 2, 3].map(NodeId::new);
    builder.add_nodes(4).require_level(mill, 1).prize(school, Cost::from(50));
    for (from, to) in [(west, mill), (mill, school), (school, east), (west, school)] {
        builder.add_link(from, to, Cost::from(10));
    }
    let source = Source { opening_cost: Cost::from(100), ..Source::default() };
    builder
        .edit_node(west, |it| it.source = Some(source))
        .edit_node(east, |it| it.source = Some(source));
    builder.rules.cables.push(Cable {
        name: String::new(),
        capacity: Cost::ONE,
        rate: Cost::from(2),
    });
    let instance = builder.build().unwrap();
    let routed = |sources: &[NodeId], idle: &[usize], unserved: &[NodeId]| {
        let idle = idle.iter().copied().map(LinkId::new).collect();
        Design::full(4).with_routing(Routing {
            sources: sources.into(),
            idle,
            unserved: unserved.into(),
        })
    };
    let objective = |design: Design| Score::of(&instance, &design).objective.to_f64();
    assert_eq!(objective(routed(&[], &[3], &[])), 40.0 + 40.0 + 200.0);
    assert_eq!(objective(routed(&[west], &[], &[])), 40.0 + 40.0 + 100.0);
    assert_eq!(objective(routed(&[east], &[], &[school])), 40.0 + 40.0 + 100.0 + 50.0);
    let violation = verify(&instance, &routed(&[west], &[3], &[])).unwrap_err();
    assert_eq!(violation.overloads, [Overload::Link(LinkId::new(0), Cost::from(2))]);
}
