//! Instances with loads, and oracles that try every failure and every forest.

use gsp_core::{
    Cable, Cost, Design, Instance, InstanceBuilder, Limit, LinkId, Load, NodeId, Rng, Use,
};
use rand::RngExt;

use crate::enumerate::sublists;
use crate::limits::is_within;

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

/// By link, the greatest load with nothing down or, if anything needs two paths, any one thing.
/// No two routes may be equally long, and spurs must not be allowed.
pub fn peak_loads(instance: &Instance, design: &Design) -> Vec<Load> {
    let at = |node: NodeId| instance.incident(node).iter().map(|at| at.link).collect();
    let mut failures: Vec<(Vec<LinkId>, Option<NodeId>)> = vec![(Vec::new(), None)];
    if instance.is_protected() {
        failures.extend(
            design.links().filter(|&link| !instance.link(link).safe).map(|link| (vec![link], None)),
        );
        failures.extend(
            instance
                .nodes()
                .filter(|&node| instance.can_fail(node))
                .map(|node| (at(node), Some(node))),
        );
        failures.extend(instance.risk_groups().iter().map(|group| (group.links.clone(), None)));
    }
    let mut peaks = vec![Load::ZERO; instance.link_count()];
    for (down, lost) in failures {
        let mut routes: Vec<Option<Vec<LinkId>>> = vec![None; instance.node_count()];
        let sources = instance.requirements().sources().iter();
        sources
            .filter(|&&source| Some(source) != lost)
            .for_each(|source| routes[source.index()] = Some(Vec::new()));
        let length =
            |route: &Vec<LinkId>| route.iter().map(|&link| instance.length(link)).sum::<f64>();
        for node in instance.nodes().cycle().take(instance.node_count().pow(2)) {
            let route =
                routes[node.index()].clone().filter(|it| it.is_empty() || !instance.is_leaf(node));
            let Some(route) = route else { continue };
            for at in instance
                .incident(node)
                .iter()
                .filter(|at| design.contains(at.link) && !down.contains(&at.link))
            {
                let longer = [&route[..], &[at.link]].concat();
                if routes[at.neighbor.index()]
                    .as_ref()
                    .is_none_or(|known| length(&longer) < length(known))
                {
                    routes[at.neighbor.index()] = Some(longer);
                }
            }
        }
        let mut loads = vec![Load::ZERO; instance.link_count()];
        for node in instance.nodes() {
            routes[node.index()]
                .iter()
                .flatten()
                .for_each(|link| loads[link.index()] += instance.demand(node));
        }
        peaks.iter_mut().zip(loads).for_each(|(peak, load)| *peak = load.max(*peak));
    }
    peaks
}

/// How a node is fed.
#[derive(Clone, Copy, PartialEq)]
enum Feed {
    Not,
    Open,
    From(NodeId, LinkId),
}

/// The lowest objective of an instance with loads, one path and no pairs, by trying every forest for
/// every set of served nodes.
pub(crate) fn best_forest_objective(instance: &Instance) -> Option<Cost> {
    fn best_after(instance: &Instance, feeds: &mut [Feed], unserved: &[NodeId]) -> Option<Cost> {
        let is_needed = |node: NodeId| {
            instance.requirements().level(node) > 0 && !unserved.contains(&node)
                || feeds.iter().any(|&it| matches!(it, Feed::From(parent, _) if parent == node))
        };
        let unfed = instance.nodes().find(|&it| feeds[it.index()] == Feed::Not && is_needed(it));
        let Some(node) = unfed else { return objective(instance, feeds, unserved) };
        let links = instance.incident(node).iter().map(|at| Feed::From(at.neighbor, at.link));
        let best = links.chain(instance.source(node).map(|_| Feed::Open)).filter_map(|feed| {
            feeds[node.index()] = feed;
            best_after(instance, feeds, unserved)
        });
        let best = best.min();
        feeds[node.index()] = Feed::Not;
        best
    }
    let optional = Vec::from_iter(instance.prizes().iter().map(|prize| prize.0));
    let mut feeds = vec![Feed::Not; instance.node_count()];
    sublists(&optional).filter_map(|unserved| best_after(instance, &mut feeds, &unserved)).min()
}

/// If `feeds` are valid for all sites but the `unserved`.
fn objective(instance: &Instance, feeds: &[Feed], unserved: &[NodeId]) -> Option<Cost> {
    let mut loads: Vec<Option<Load>> = vec![None; feeds.len()];
    for site in instance
        .nodes()
        .filter(|it| instance.requirements().level(*it) > 0 && !unserved.contains(it))
    {
        let (mut node, mut length) = (site, 0.0);
        let keeps =
            |kind, measure| instance.limit(kind, site).is_none_or(|it| is_within(measure, it));
        for step in 0.. {
            (keeps(Limit::Length, length) && keeps(Limit::Hops, step as f64)).then_some(())?;
            *loads[node.index()].get_or_insert_default() += instance.demand(site);
            node = match feeds[node.index()] {
                Feed::Open => break,
                Feed::From(parent, link) if step < feeds.len() => {
                    length += instance.length(link);
                    parent
                }
                _ => return None,
            };
            (!instance.is_leaf(node) || feeds[node.index()] == Feed::Open).then_some(())?;
        }
    }
    let must = instance.links().filter(|(_, link)| link.usage == Use::Must);
    let (mut cost, rules): (Cost, _) = (must.map(|(_, link)| link.cost()).sum(), instance.rules());
    for (node, load) in instance.nodes().filter_map(|node| Some((node, loads[node.index()]?))) {
        if let Feed::From(_, link) = feeds[node.index()] {
            let rates =
                rules.cables.iter().filter(|cable| cable.capacity >= load).map(|cable| cable.rate);
            let rate = if load == Load::ZERO || rules.cables.is_empty() {
                Cost::ZERO
            } else {
                rates.min()?
            };
            cost += (rate + rules.load_rate * load) * instance.exact_length(link);
            cost += if instance.link(link).usage == Use::Must {
                Cost::ZERO
            } else {
                instance.link(link).cost()
            };
        } else {
            let source = instance.source(node)?;
            let is_feeder = |at: &usize| {
                matches!(feeds[*at], Feed::From(parent, _) if parent == node)
                    && loads[*at] > Some(Load::ZERO)
            };
            let feeders = (0..feeds.len()).filter(is_feeder).count() as u32;
            (source.capacity.is_none_or(|most| load <= most)
                && source.feeders.is_none_or(|most| feeders <= most))
            .then_some(())?;
            cost += source.opening_cost;
        }
    }
    instance
        .budget()
        .is_none_or(|budget| cost <= budget)
        .then(|| instance.objective(cost, unserved))
}
