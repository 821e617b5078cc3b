//! Which optional sites a design serves.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::audit::{Audit, Finding, components};
use super::terminal::Terminal;
use crate::flow::super_source;
use crate::{Cost, Design, Instance, LinkId, NodeId};

/// The nodes with a prize that lack their paths in `design` or are `declined`, once every leaf has
/// one drop at most.
pub(super) fn unreached(instance: &Instance, design: &Design, declined: &[NodeId]) -> Vec<NodeId> {
    let requirements = instance.requirements();
    let optional = instance.prizes().iter().map(|&(node, _)| node);
    let optional: Vec<NodeId> = optional.filter(|&node| !requirements.is_source(node)).collect();
    if optional.is_empty() {
        return optional;
    }
    let mut audit = Audit::new(instance, design);
    let mut served = optional.clone();
    served.retain(|node| declined.binary_search(node).is_err());
    let required = required_levels(instance);
    let leader = leader(instance, &required);
    if let Some(root) = super_source(instance).map(|root| Terminal::new(root, u32::MAX)).or(leader)
    {
        let owed = |node: NodeId| requirements.level(node).min(root.level);
        let terminals = served.iter().map(|&node| Terminal::new(node, owed(node)));
        let paths = paths_to_root(&mut audit, root.site, terminals);
        served.retain(|&node| paths[node.index()] == owed(node));
    }
    if requirements.sources().is_empty() {
        let prizes =
            |nodes: &[NodeId]| Some(nodes.iter().filter_map(|&it| instance.prize(it)).sum());
        served = most_valuable(&mut audit, &required, served, prizes).unwrap_or_default();
    }
    optional.into_iter().filter(|node| served.binary_search(node).is_err()).collect()
}

/// The nodes with a level and no prize.
pub(super) fn required_levels(instance: &Instance) -> Vec<Terminal> {
    let terminal = |node| Terminal::new(node, instance.requirements().level(node));
    let terminals = instance.nodes().map(terminal).filter(|terminal| terminal.level > 0);
    terminals.filter(|terminal| instance.prize(terminal.site).is_none()).collect()
}

/// One of `terminals` with the highest level, and no leaf.
pub(super) fn leader(instance: &Instance, terminals: &[Terminal]) -> Option<Terminal> {
    let ordinary = terminals.iter().filter(|terminal| !instance.is_leaf(terminal.site));
    ordinary.max_by_key(|terminal| terminal.level).copied()
}

/// For each node with a level and no prize, its paths to the sources, up to that level.
pub(crate) fn paths_to_sources(instance: &Instance, design: &Design) -> Vec<u32> {
    let root = super_source(instance).expect("the instance has sources");
    paths_to_root(&mut Audit::new(instance, design), root, required_levels(instance))
}

/// By node, the paths that each of `terminals` has to `root`, up to its level. One that fails a
/// level is tried again at the size of its bottleneck.
pub(super) fn paths_to_root(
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
        for Finding { shortfall, ports: [port, _] } in audit.findings() {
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

/// The subset of `candidates` with the most `worth` whose members have their paths to one another
/// and to the `required`, in order. A best-first search, which splits a set at each bottleneck.
/// A set with no worth is of no use, nor are its subsets.
pub(super) fn most_valuable(
    audit: &mut Audit<'_>,
    required: &[Terminal],
    candidates: Vec<NodeId>,
    worth: impl Fn(&[NodeId]) -> Option<Cost>,
) -> Option<Vec<NodeId>> {
    let instance = audit.instance;
    let entry = |mut nodes: Vec<NodeId>| {
        nodes.sort_unstable();
        Some((worth(&nodes)?, nodes.len(), Reverse(nodes)))
    };
    let mut open = BinaryHeap::from_iter(entry(candidates));
    while let Some((_, _, Reverse(nodes))) = open.pop() {
        let optional =
            nodes.iter().map(|&node| Terminal::new(node, instance.requirements().level(node)));
        audit.restart(1);
        audit.check_levels(None, optional.chain(required.iter().copied()).collect());
        let Some(finding) = audit.findings().first() else { return Some(nodes) };
        let subsets = match finding.ports.into_iter().find(|&port| instance.is_leaf(port)) {
            Some(leaf) => split_at_leaf(audit, leaf, required, &nodes),
            None => split(audit, finding, required, &nodes),
        };
        open.extend(subsets.into_iter().filter_map(entry));
    }
    None
}

/// The largest subsets of `nodes` that do without `leaf`, or without all that it cannot reach.
fn split_at_leaf(
    audit: &mut Audit<'_>,
    leaf: NodeId,
    required: &[Terminal],
    nodes: &[NodeId],
) -> Vec<Vec<NodeId>> {
    let requirements = audit.instance.requirements();
    let terminal = |node| Terminal::new(node, requirements.level(node));
    let mut suits = |node| node == leaf || audit.check_leaf(terminal(leaf), terminal(node));
    let with = (required.iter().all(|terminal| suits(terminal.site)))
        .then(|| Vec::from_iter(nodes.iter().copied().filter(|&node| suits(node))));
    let without = Vec::from_iter(nodes.iter().copied().filter(|&node| node != leaf));
    with.into_iter().chain((without.len() < nodes.len()).then_some(without)).collect()
}

/// The largest subsets of `nodes` that the finding's bottleneck does not refute: those that need
/// more paths than it lets through must lie on one side of it, with any such required ones.
fn split(
    audit: &Audit<'_>,
    Finding { shortfall, ports }: &Finding,
    required: &[Terminal],
    nodes: &[NodeId],
) -> Vec<Vec<NodeId>> {
    let (instance, cut) = (audit.instance, &shortfall.bottleneck);
    let group = cut.risk_group.map_or(&[][..], |group| &instance.risk_groups()[group].links);
    let ends = |id: LinkId| [instance.link(id).from, instance.link(id).to];
    // In any other block, the failure is a spur's, or is a second one.
    let is_here = |id: LinkId| {
        audit.blocks.as_ref().is_none_or(|it| it.shared_block(ends(id)) == it.shared_block(*ports))
    };
    let is_in_group = |id: LinkId| group.binary_search(&id).is_ok() && is_here(id);
    let is_down = |id: LinkId| {
        let fails = cut.links.contains(&id) || ends(id).iter().any(|end| cut.nodes.contains(end));
        fails && is_here(id) || is_in_group(id)
    };
    let parts = components(instance, audit.design.links().filter(|&id| !is_down(id)));
    // The group is a spur for the nodes that it parts from the failure even among the candidates.
    let bypasses = (instance.allows_spurs() && !group.is_empty()).then(|| {
        components(instance, instance.links().map(|it| it.0).filter(|&id| !is_in_group(id)))
    });
    let side = |node: NodeId| {
        let is_on_the_cut = cut.nodes.iter().any(|cut| parts.equiv(cut.index(), node.index()));
        let is_affected = instance.requirements().level(node) > cut.size()
            && !is_on_the_cut
            && !instance.is_leaf(node)
            && bypasses.as_ref().is_none_or(|it| it.equiv(node.index(), ports[0].index()));
        is_affected.then(|| parts.find(node.index()))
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
    sides.into_values().map(|side| [side, unaffected.clone()].concat()).collect()
}
