//! Instances with loads.

use gsp_core::{Cable, Cost, InstanceBuilder, NodeId, Rng};
use rand::RngExt;

/// Adds lengths, demands, and some of a load rate, cables, and costs and limits of the sources.
pub(crate) fn add_loads(rng: &mut Rng, builder: &mut InstanceBuilder, node_count: usize) {
    let tenths =
        |rng: &mut Rng, most: u128| Cost::from_attos(rng.random_range(0..=most) * 10u128.pow(17));
    for link in &mut builder.links {
        link.length = rng.random_bool(0.7).then(|| f64::from(rng.random_range(0..=24)) / 4.0);
    }
    let [has_demands, opens, has_capacities, has_feeders] =
        [0.6, 0.5, 0.3, 0.2].map(|p| rng.random_bool(p));
    for id in (0..node_count).map(NodeId::new) {
        builder.edit_node(id, |node| {
            node.demand = has_demands.then(|| Cost::from(rng.random_range(0..=3)));
            if let Some(source) = &mut node.source {
                source.opening_cost = if opens { tenths(rng, 200) } else { Cost::ZERO };
                source.capacity = has_capacities.then(|| Cost::from(rng.random_range(2..=8)));
                source.feeders = has_feeders.then(|| rng.random_range(1..=2));
            }
        });
    }
    for number in 0..rng.random_range(0..=3) {
        let (capacity, rate) = (Cost::from(rng.random_range(1..=9)), tenths(rng, 30));
        builder.rules.cables.push(Cable { name: format!("cable {number}"), capacity, rate });
    }
    if builder.rules.cables.is_empty() || rng.random_bool(0.3) {
        builder.rules.load_rate = tenths(rng, 15) + "0.1".parse().expect("it is a number");
    }
}
