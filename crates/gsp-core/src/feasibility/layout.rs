//! Splitting an instance into the connected components that can be judged apart.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::bits::bit;
use super::pairs;
use crate::{Instance, LinkId, NodeId, Pair};

/// Who looks into the loss of a link.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// Nobody: the link is a loop, or its component has no pair.
    Idle,
    Small(u32),
    Large(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Home {
    pub(super) part: Part,
    /// The links of the same word whose loss that one look covers.
    pub(super) settles: u64,
}

/// A connected component with at least one pair.
#[derive(Debug, Default)]
pub(crate) struct Component {
    /// In ascending order, and without loops.
    pub(super) links: Vec<LinkId>,
    pub(super) pairs: Vec<Pair>,
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    /// One for each link.
    pub(super) homes: Vec<Home>,
    pub(super) small: Vec<Component>,
    pub(super) large: Vec<Component>,
    /// Whether a glance at the degrees and components shows that no design is feasible.
    pub(super) hopeless: bool,
}

impl Layout {
    pub(super) fn new(instance: &Instance) -> Self {
        let Some(components) = components(instance) else {
            return Self { hopeless: true, ..Self::default() };
        };
        let (small, large): (Vec<_>, Vec<_>) =
            components.into_values().partition(|component| component.links.len() <= 64);
        let idle = |(link, _)| Home { part: Part::Idle, settles: bit(link) };
        let mut homes: Vec<Home> = instance.links().map(idle).collect();
        for (part, component) in (0..).zip(&small) {
            for links in component.links.chunk_by(|a, b| a.index() / 64 == b.index() / 64) {
                let settles = links.iter().copied().map(bit).sum();
                for link in links {
                    homes[link.index()] = Home { part: Part::Small(part), settles };
                }
            }
        }
        for (part, component) in (0..).zip(&large) {
            for link in &component.links {
                homes[link.index()].part = Part::Large(part);
            }
        }
        Self { homes, small, large, hopeless: false }
    }
}

/// The components by one of their nodes; none if the instance is plainly hopeless.
fn components(instance: &Instance) -> Option<BTreeMap<u32, Component>> {
    let needs_too_much =
        |node: NodeId| instance.requirements().need(node) as usize > instance.incident(node).len();
    if instance.nodes().any(needs_too_much) {
        return None;
    }
    let mut joined = UnionFind::<u32>::new(instance.node_count());
    for (_, link) in instance.links() {
        joined.union(link.from.index() as u32, link.to.index() as u32);
    }
    let label = joined.into_labeling();
    let mut components = BTreeMap::<u32, Component>::new();
    for pair in pairs::essential(instance) {
        if label[pair.from.index()] != label[pair.to.index()] {
            return None;
        }
        components.entry(label[pair.from.index()]).or_default().pairs.push(pair);
    }
    for (id, link) in instance.links().filter(|(_, link)| link.from != link.to) {
        if let Some(component) = components.get_mut(&label[link.from.index()]) {
            component.links.push(id);
        }
    }
    Some(components)
}
