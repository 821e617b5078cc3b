//! Limits on routes. Their mixes with all else are tested in gsp-solvers.

use gsp_core::{Cost, Design, Failure, Instance, Limit, Link, LinkId, verify, verify_candidates};

#[test]
fn a_route_may_be_just_as_long_as_its_limit() {
    let mut builder = Instance::builder();
    let [plant, mill, school] = ["plant", "mill", "school"].map(|name| builder.add_node(name));
    for (from, to, length) in [(plant, mill, 0.1), (mill, school, 0.2)] {
        builder.push_link(Link { length: Some(length), ..Link::new(from, to, Cost::ONE) });
    }
    builder.add_source(plant).require_level(school, 1);
    for (limit, is_kept) in [("0.3", true), ("0.2999999999", false)] {
        builder.rules.max_route = limit.parse().ok();
        assert_eq!(verify_candidates(&builder.clone().build().unwrap()).is_ok(), is_kept);
    }
}

#[test]
fn a_leaf_whose_drop_is_too_far_is_not_said_to_have_no_route() {
    let mut builder = Instance::builder();
    let [mill, yard, house] = ["mill", "yard", "house"].map(|name| builder.add_node(name));
    for (foot, cost) in [(yard, 1), (mill, 9)] {
        builder.add_link(house, foot, Cost::from(cost));
    }
    builder.require(mill, house, 1).edit_node(house, |node| node.leaf = true);
    builder.rules.max_route = Some(Cost::from(5));
    let violation = verify(&builder.build().unwrap(), &Design::full(2)).unwrap_err();
    let lengths = Vec::from_iter(violation.long_routes.iter().map(|long| long.route.length));
    assert_eq!((violation.shortfalls, lengths), (Vec::new(), vec![9.0]));
}

#[test]
fn a_leaf_without_drops_has_no_choice_that_could_shorten_its_routes() {
    let mut builder = Instance::builder();
    let [mill, house] = ["mill", "house"].map(|name| builder.add_node(name));
    for cost in [7, 9] {
        builder.add_link(house, mill, Cost::from(cost));
    }
    builder.require(mill, house, 2).edit_node(house, |node| node.leaf = true);
    builder.rules.max_route = Some(Cost::from(5));
    let violation = verify_candidates(&builder.build().unwrap()).unwrap_err();
    assert_eq!(violation.long_routes[0].route.length, 7.0);
}

#[test]
fn the_longest_route_comes_first_with_its_failure() {
    let mut builder = Instance::builder();
    let ring = ["s", "a", "b", "c"].map(|name| builder.add_node(name));
    for (at, length) in [1, 2, 3, 4].into_iter().enumerate() {
        builder.add_link(ring[at], ring[(at + 1) % 4], Cost::from(length));
        builder.require_level(ring[at], 2);
    }
    builder.add_source(ring[0]).rules.max_route_after_failure = Some(Cost::from(6));
    let violation = verify(&builder.build().unwrap(), &Design::full(4)).unwrap_err();
    let routes = violation.long_routes.iter().map(|long| (long.route.from, long.route.length));
    assert_eq!(Vec::from_iter(routes), [(ring[1], 9.0), (ring[2], 7.0)]);
    let worst = violation.long_routes[0];
    assert_eq!(worst.kind, Limit::AfterFailure);
    assert_eq!(worst.route.failure, Some(Failure::Link(LinkId::new(0))));
}
