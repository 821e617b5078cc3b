//! The other tools, which `peers/peer.py` runs, and how an instance is stated to them.

use std::path::Path;
use std::process::Command;

use gsp_core::{Cost, Disjoint, Features, Instance, NodeId, Pair, Source};
use serde_json::{Value, json};

use crate::workspace;

pub(super) const NETWORKX: &str = "NetworkX";
/// Our Python package, called as NetworkX is. It runs like a peer, but is no rival.
pub(super) const DROP_IN: &str = "drop-in";
/// Each peer's name, here and in `peers/peer.py`, and its Python package.
pub(super) const PEERS: [(&str, &str); 7] = [
    ("SCIP", "PySCIPOpt"),
    ("SteinerPy", "steinerpy"),
    ("pcst-fast2", "pcst-fast2"),
    (NETWORKX, "networkx"),
    (DROP_IN, "gsp-solver"),
    ("HiGHS", "highspy"),
    ("optiwindnet", "optiwindnet"),
];

/// The version of a Python package, if it is installed.
pub(super) fn version(package: &str) -> Option<String> {
    let script = format!("from importlib.metadata import version; print(version({package:?}))");
    let output = Command::new("python3").args(["-c", &script]).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

pub(super) fn command(peer: &str, task: &Path) -> Command {
    let mut command = Command::new("python3");
    command.arg("-B").arg(workspace::path("xtask/peers/peer.py")).arg(peer).arg(task);
    command.env("OPENBLAS_NUM_THREADS", "1");
    command
}

/// The `Task` of `peers/task.py`, unless the instance is beyond every peer.
pub(super) fn task(instance: &Instance, seconds: f64) -> Option<Value> {
    let loads = loads(instance);
    let (demands, node_disjoint, prizes) = if loads.is_some() {
        Default::default()
    } else if instance.features().is_empty() {
        (instance.requirements().spanning_forest(), node_disjoint_pairs(instance), Vec::new())
    } else {
        (Vec::new(), Vec::new(), tree_prizes(instance)?)
    };
    let triples = |demands: Vec<Pair>| {
        Vec::from_iter(demands.iter().map(|d| (d.from.index(), d.to.index(), d.paths)))
    };
    let links = instance.links().map(|(_, l)| (l.from.index(), l.to.index(), l.cost().to_f64()));
    Some(json!({
        "nodes": instance.node_count(),
        "links": links.collect::<Vec<_>>(),
        "demands": triples(demands),
        "node_disjoint": triples(node_disjoint),
        "prizes": prizes,
        "seconds": seconds,
        "loads": loads,
    }))
}

/// The `Loads` of `peers/task.py`, if the instance has cables, one path and nothing else.
fn loads(instance: &Instance) -> Option<Value> {
    let (rules, requirements) = (instance.rules(), instance.requirements());
    let is_unlimited = |source: &&Source| source.capacity.is_none() && source.feeders.is_none();
    let source = |&node: &NodeId| {
        Some((node, instance.source(node).filter(is_unlimited)?.opening_cost.to_f64()))
    };
    let position = |node| instance.position(node).map(|at| (at.x, at.y));
    let is_simple = instance.features() == Features::SOURCES | Features::LOADS
        && !instance.is_protected()
        && requirements.pairs().is_empty()
        && rules.load_rate == Cost::ZERO;
    (is_simple && !rules.cables.is_empty()).then_some(json!({
        "lengths": Vec::from_iter(instance.links().map(|(link, _)| instance.length(link))),
        "positions": instance.nodes().map(position).collect::<Option<Vec<_>>>()?,
        "demands": Vec::from_iter(requirements.ranked().into_iter().map(|node| (node, instance.demand(node).to_f64()))),
        "sources": requirements.sources().iter().map(source).collect::<Option<Vec<_>>>()?,
        "cables": Vec::from_iter(rules.cables.iter().map(|it| (it.capacity.to_f64(), it.rate.to_f64()))),
    }))
}

/// Node connectivity is not transitive, so every pair that needs two paths or more is listed.
fn node_disjoint_pairs(instance: &Instance) -> Vec<Pair> {
    if instance.disjoint() == Disjoint::Edge {
        return Vec::new();
    }
    let requirements = instance.requirements();
    let mut sites = requirements.terminals().to_vec();
    sites.retain(|&site| requirements.need(site) > 1);
    let pairs = (0..sites.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let demand = |from, to| Pair { from, to, paths: requirements.between(from, to) };
    pairs.map(|(a, b)| demand(sites[a], sites[b])).filter(|demand| demand.paths > 1).collect()
}

/// The instance as an unrooted prize-collecting tree, if it is one. A source or a required site
/// gets a prize that no design can afford to forgo.
fn tree_prizes(instance: &Instance) -> Option<Vec<(usize, f64)>> {
    let requirements = instance.requirements();
    let is_tree = (instance.features() - Features::SOURCES) == Features::PRIZES
        && requirements.max_need() <= 1
        && requirements.pairs().is_empty()
        && requirements.sources().len() <= 1;
    if !is_tree {
        return None;
    }
    let costs = instance.links().map(|(_, link)| link.cost());
    let prizes = instance.prizes().iter().map(|&(_, prize)| prize);
    let required = 1.0 + costs.chain(prizes).map(|amount| amount.to_f64()).sum::<f64>();
    let prize = |site: NodeId| instance.prize(site).map_or(required, |prize| prize.to_f64());
    let sites = requirements.ranked().into_iter().map(|site| (site.index(), prize(site)));
    Some(sites.chain(requirements.sources().iter().map(|root| (root.index(), required))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_prize_trees_are_stated_with_prizes() {
        let mut builder = Instance::builder();
        let [plant, house] = ["plant", "house"].map(|name| builder.add_node(name));
        builder.add_link(plant, house, Cost::from(3));
        let tree = builder.add_source(plant).prize(house, Cost::from(5)).clone().build().unwrap();
        assert_eq!(task(&tree, 1.0).unwrap()["prizes"], json!([[1, 5.0], [0, 9.0]]));

        builder.rules.budget = Some(Cost::from(2));
        assert_eq!(task(&builder.build().unwrap(), 1.0), None);
    }
}
