//! Dead ends are dropped, and links in series become one.

use gsp_core::{Design, Incidence, Instance, LinkId, NodeId};

use crate::network::Node;

/// Paths whose inner nodes are no terminals and have no other link. A minimal design takes such a
/// path whole or not at all, in either disjointness mode.
pub(super) struct Chains {
    pub(super) ends: Vec<[Node; 2]>,
    starts: Vec<u32>,
    links: Vec<LinkId>,
}

impl Chains {
    pub(super) fn contract(
        instance: &Instance,
        among: &Design,
        is_terminal: impl Fn(usize) -> bool,
    ) -> Self {
        let mut open = among.clone();
        let degrees = drop_dead_ends(instance, &mut open, &is_terminal);
        let is_inner = |node: NodeId| degrees[node.index()] == 2 && !is_terminal(node.index());
        let mut chains = Self { ends: Vec::new(), starts: vec![0], links: Vec::new() };
        for from in instance.nodes().filter(|&node| !is_inner(node)) {
            for &first in instance.incident(from) {
                let mut next = open.contains(first.link).then_some(first);
                let mut to = from;
                while let Some(Incidence { link, neighbor }) = next {
                    open.remove(link);
                    chains.links.push(link);
                    to = neighbor;
                    next = is_inner(to).then(|| open_link(instance, &open, to)).flatten();
                }
                if to == from {
                    chains.links.truncate(chains.starts[chains.ends.len()] as usize);
                } else {
                    chains.ends.push([from.index() as Node, to.index() as Node]);
                    chains.starts.push(chains.links.len() as u32);
                }
            }
        }
        chains
    }

    pub(super) fn links(&self, chain: u32) -> impl Iterator<Item = LinkId> + '_ {
        let row = &self.starts[chain as usize..];
        self.links[row[0] as usize..row[1] as usize].iter().copied()
    }
}

/// Removes from `open` the trees that hold no terminal, and returns the degrees that are left.
fn drop_dead_ends(
    instance: &Instance,
    open: &mut Design,
    is_terminal: impl Fn(usize) -> bool,
) -> Vec<u32> {
    let degree = |node: NodeId| instance.incident(node).iter().filter(|at| open.contains(at.link));
    let mut degrees: Vec<u32> = instance.nodes().map(|node| degree(node).count() as u32).collect();
    for mut node in instance.nodes() {
        while degrees[node.index()] == 1
            && !is_terminal(node.index())
            && let Some(last) = open_link(instance, open, node)
        {
            open.remove(last.link);
            degrees[node.index()] = 0;
            node = last.neighbor;
            degrees[node.index()] -= 1;
        }
    }
    degrees
}

fn open_link(instance: &Instance, open: &Design, node: NodeId) -> Option<Incidence> {
    instance.incident(node).iter().copied().find(|at| open.contains(at.link))
}
