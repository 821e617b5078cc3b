//! The prover's own view of an instance, or of what is left of a part of one.

mod blocks;
mod needs;
mod paths;

use gsp_core::{Disjoint, Instance, LinkId};

pub(crate) use needs::{Check, Needs, Pair, Target};

use crate::ticks::{Scale, Ticks};

/// A link, or a chain of links. An existing link is simply a free one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) ends: [usize; 2],
    pub(crate) cost: Ticks,
}

/// An edge with a direction, as seen from its tail. Arcs `2e` and `2e + 1` belong to edge `e`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    id: u32,
    head: u32,
}

impl Arc {
    pub(crate) fn id(self) -> usize {
        self.id as usize
    }

    pub(crate) fn edge(self) -> usize {
        self.id() / 2
    }

    pub(crate) fn head(self) -> usize {
        self.head as usize
    }
}

/// A multigraph and the paths that its nodes need.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) edges: Vec<Edge>,
    pub(crate) needs: Needs,
    first_arc: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Problem {
    pub(crate) fn new(edges: Vec<Edge>, needs: Needs) -> Self {
        let proper = || edges.iter().enumerate().filter(|(_, edge)| edge.ends[0] != edge.ends[1]);
        let mut first_arc = vec![0u32; needs.levels.len() + 1];
        proper().flat_map(|(_, edge)| edge.ends).for_each(|end| first_arc[end] += 1);
        let mut total = 0;
        for first in &mut first_arc {
            total += *first;
            *first = total;
        }
        let mut arcs = vec![Arc::default(); total as usize];
        for (index, edge) in proper().rev() {
            for side in 0..2 {
                let slot = &mut first_arc[edge.ends[side]];
                *slot -= 1;
                arcs[*slot as usize] =
                    Arc { id: (2 * index + side) as u32, head: edge.ends[1 - side] as u32 };
            }
        }
        Self { edges, needs, first_arc, arcs }
    }

    /// The instance with only the given links, which become the edges in that order.
    pub(crate) fn of(instance: &Instance, links: &[LinkId], scale: Scale) -> Self {
        let edges = links.iter().map(|&link| instance.link(link)).map(|link| Edge {
            ends: [link.from.index(), link.to.index()],
            cost: scale.ticks(link.cost()),
        });
        let requirements = instance.requirements();
        let levels = instance.nodes().map(|node| requirements.level(node)).collect();
        let pairs = requirements.pairs().iter();
        let pairs = pairs.map(|p| Pair { ends: [p.from.index(), p.to.index()], paths: p.paths });
        let node_disjoint = instance.disjoint() == Disjoint::Node;
        Self::new(edges.collect(), Needs::new(levels, pairs.collect(), node_disjoint))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    /// The arcs out of `node`. Loops have none.
    pub(crate) fn arcs(&self, node: usize) -> &[Arc] {
        &self.arcs[self.first_arc[node] as usize..self.first_arc[node + 1] as usize]
    }

    pub(crate) fn cost_of(&self, edges: &[usize]) -> Ticks {
        edges.iter().map(|&edge| self.edges[edge].cost).sum()
    }
}
