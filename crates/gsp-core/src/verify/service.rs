//! Which optional sites a design serves.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::audit::{Audit, Failure, Terminal};
use crate::flow::super_source;
use crate::{Cost, Design, Instance, LinkId, NodeId};

/// The nodes with a prize that `design` does not serve, in order.
///
/// With sources, a node is served if it has its level's paths to them. Without, served and required
/// nodes owe one another the paths that their levels ask, and the choice that wins most is taken.
/// A [`Routing`](crate::Routing) may leave out more.
///
/// ```
/// use gsp_core::{Cost, Design, Instance, unserved};
///
/// let mut builder = Instance::builder();
/// let [plant, near, far] = ["plant", "near", "far"].map(|name| builder.add_node(name));
/// let short = builder.add_link(plant, near, Cost::from(1));
/// builder.add_link(near, far, Cost::from(90));
/// builder.add_source(plant).prize(near, Cost::from(5)).prize(far, Cost::from(7));
/// assert_eq!(unserved(&builder.build()?, &Design::from_links(2, [short])), [far]);
/// # Ok::<(), gsp_core::InstanceError>(())
/// ```
pub fn unserved(instance: &Instance, design: &Design) -> Vec<NodeId> {
    let Some(routing) = design.routing().filter(|_| !instance.prizes().is_empty()) else {
        return unreached(instance, design);
    };
    let is_optional =
        |&&node: &&NodeId| instance.prize(node).is_some() && instance.source(node).is_none();
    let mut unserved = unreached(&instance.as_operated(design), design);
    unserved.extend(routing.unserved.iter().filter(is_optional));
    unserved.sort_unstable();
    unserved.dedup();
    unserved
}

fn unreached(instance: &Instance, design: &Design) -> Vec<NodeId> {
    let requirements = instance.requirements();
    let optional = instance.prizes().iter().map(|&(node, _)| node);
    let optional: Vec<NodeId> = optional.filter(|&node| !requirements.is_source(node)).collect();
    if optional.is_empty() {
        return optional;
    }
    let mut audit = Audit::new(instance, design);
    let mut served = optional.clone();
    let required = required_levels(instance);
    let leader = required.iter().max_by_key(|terminal| terminal.level).copied();
    if let Some(root) = super_source(instance).map(|root| Terminal::new(root, u32::MAX)).or(leader)
    {
        let owed = |node: NodeId| requirements.level(node).min(root.level);
        let terminals = served.iter().map(|&node| Terminal::new(node, owed(node)));
        let paths = paths_to_root(&mut audit, root.site, terminals);
        served.retain(|&node| paths[node.index()] == owed(node));
    }
    if requirements.sources().is_empty() {
        served = most_valuable(&mut audit, &required, served);
    }
    optional.into_iter().filter(|node| served.binary_search(node).is_err()).collect()
}

/// The nodes with a level and no prize.
pub(super) fn required_levels(instance: &Instance) -> Vec<Terminal> {
    let terminal = |node| Terminal::new(node, instance.requirements().level(node));
    let terminals = instance.nodes().map(terminal).filter(|terminal| terminal.level > 0);
    terminals.filter(|terminal| instance.prize(terminal.site).is_none()).collect()
}

/// For each node with a level and no prize, its paths to the sources, up to that level.
pub(crate) fn paths_to_sources(instance: &Instance, design: &Design) -> Vec<u32> {
    let root = super_source(instance).expect("the instance has sources");
    paths_to_root(&mut Audit::new(instance, design), root, required_levels(instance))
}

/// By node, the paths that each of `terminals` has to `root`, up to its level. One that fails a
/// level is tried again at the size of its bottleneck.
fn paths_to_root(
    audit: &mut Audit<'_>,
    root: NodeId,
    terminals: impl IntoIterator<Item = Terminal>,
) -> Vec<u32> {
    let mut paths = vec![0; audit.instance.node_count() + 1];
    let mut by_level: BTreeMap<u32, Vec<Terminal>> = BTreeMap::new();
    for terminal in terminals {
        by_level.entry(terminal.level).or_default().push(terminal);
    }
    while let Some((level @ 1.., terminals)) = by_level.pop_last() {
        audit.restart(usize::MAX);
        audit.check_levels(Some(root), terminals.clone());
        let mut at_most = vec![level; paths.len()];
        for Failure { shortfall, ports: [port, _] } in audit.failures() {
            at_most[port.index()] = at_most[port.index()].min(shortfall.bottleneck.size());
        }
        for (node, top) in audit.blocks.iter().flat_map(|blocks| blocks.tops()) {
            at_most[node] = at_most[node].min(at_most[top]);
        }
        for Terminal { site, .. } in terminals {
            match at_most[site.index()] {
                all if all == level => paths[site.index()] = level,
                fewer => by_level.entry(fewer).or_default().push(Terminal::new(site, fewer)),
            }
        }
    }
    paths
}

/// The subset of `candidates` with the most prizes whose members have their paths to one another
/// and to the `required`, in order. A best-first search, which splits a set at each bottleneck.
fn most_valuable(
    audit: &mut Audit<'_>,
    required: &[Terminal],
    candidates: Vec<NodeId>,
) -> Vec<NodeId> {
    let instance = audit.instance;
    let entry = |mut nodes: Vec<NodeId>| {
        nodes.sort_unstable();
        let prizes: Cost = nodes.iter().filter_map(|&node| instance.prize(node)).sum();
        (prizes, nodes.len(), Reverse(nodes))
    };
    let mut open = BinaryHeap::from([entry(candidates)]);
    while let Some((_, _, Reverse(nodes))) = open.pop() {
        let optional =
            nodes.iter().map(|&node| Terminal::new(node, instance.requirements().level(node)));
        audit.restart(1);
        audit.check_levels(None, optional.chain(required.iter().copied()).collect());
        match audit.failures().first() {
            Some(failure) => open.extend(split(audit, failure, required, &nodes).map(entry)),
            None => return nodes,
        }
    }
    Vec::new()
}

/// The largest subsets of `nodes` that the failure's bottleneck does not refute: those that need
/// more paths than it lets through must lie on one side of it, with any such required ones.
fn split(
    audit: &Audit<'_>,
    Failure { shortfall, ports }: &Failure,
    required: &[Terminal],
    nodes: &[NodeId],
) -> impl Iterator<Item = Vec<NodeId>> + use<> {
    let (instance, cut) = (audit.instance, &shortfall.bottleneck);
    let group = cut.risk_group.map_or(&[][..], |group| &instance.risk_groups()[group].links);
    let is_down = |id: LinkId| {
        let ends = [instance.link(id).from, instance.link(id).to];
        let fails = cut.links.contains(&id)
            || group.binary_search(&id).is_ok()
            || ends.iter().any(|end| cut.nodes.contains(end));
        // In any other block, the failure is a spur's, or is a second one.
        fails
            && audit
                .blocks
                .as_ref()
                .is_none_or(|it| it.shared_block(ends) == it.shared_block(*ports))
    };
    let components = audit.components(|link| !is_down(link));
    let side = |node: NodeId| {
        let is_on_the_cut = cut.nodes.iter().any(|cut| components.equiv(cut.index(), node.index()));
        let is_affected = instance.requirements().level(node) > cut.size() && !is_on_the_cut;
        is_affected.then(|| components.find(node.index()))
    };
    let mut sides: BTreeMap<Option<usize>, Vec<NodeId>> = BTreeMap::new();
    nodes.iter().for_each(|&node| sides.entry(side(node)).or_default().push(node));
    let unaffected = sides.remove(&None).unwrap_or_default();
    let mut taken = required.iter().filter_map(|terminal| side(terminal.site));
    if let Some(first) = taken.next() {
        let own = sides.remove(&Some(first)).unwrap_or_default();
        // With required nodes on two sides, the design is not valid and serves no one.
        sides = taken.all(|side| side == first).then_some((Some(first), own)).into_iter().collect();
    }
    sides.into_values().map(move |side| [side, unaffected.clone()].concat())
}
