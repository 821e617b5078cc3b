//! Searches for new paths between the trees of a forest.

use super::forest::Forest;
use crate::catalog::Noise;
use crate::engine::Arena;
use crate::network::{Arc, Link, NONE, Network, Node, link_of};
use crate::scratch::{Frontier, Table};

/// What a search sees, and how it looks.
#[derive(Clone, Copy)]
pub(super) struct Survey<'a> {
    pub(super) arena: Arena<'a>,
    pub(super) noise: Noise,
    pub(super) banned: Link,
    /// New paths start from about this many nodes of a tree, those nearest to its root.
    pub(super) reach: usize,
}

pub(super) struct Scout {
    frontier: Frontier,
    sources: Vec<Node>,
    /// Whether each node that was asked about is in the tree that the search started from.
    is_own: Table<bool>,
}

impl Scout {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            frontier: Frontier::new(network.node_count()),
            sources: Vec::new(),
            is_own: Table::new(network.node_count()),
        }
    }

    /// The arcs, last first, of a cheapest path within `budget` from the tree of `root` to another.
    pub(super) fn path<'a>(
        &'a mut self,
        forest: &Forest,
        survey: Survey<'a>,
        root: Node,
        budget: f32,
    ) -> Option<impl Iterator<Item = Arc> + use<'a>> {
        self.start_from(forest, root, survey.reach);
        let last = self.search(forest, survey, budget)?;
        let via = move |&arc: &Arc| self.frontier.via(survey.arena.network.tail(arc));
        Some(std::iter::successors(Some(last), move |arc| Some(via(arc)).filter(|&a| a != NONE)))
    }

    /// Settles the nodes of the tree of `root` that are nearest to it, about `reach` of them.
    fn start_from(&mut self, forest: &Forest, root: Node, reach: usize) {
        self.frontier.clear();
        self.sources.clear();
        self.is_own.clear();
        self.is_own.set(root, true);
        self.frontier.settle(root, NONE);
        self.sources.push(root);
        for index in 0..reach {
            let Some(&node) = self.sources.get(index) else { break };
            let below = forest.layout.at(node).iter().map(|hop| hop.head);
            self.sources.extend(below.filter(|&child| self.frontier.settle(child, NONE)));
        }
    }

    /// Dijkstra's algorithm outside the forest. Returns the arc by which it lands on another tree.
    fn search(&mut self, forest: &Forest, survey: Survey<'_>, mut bound: f32) -> Option<Arc> {
        let Survey { arena, noise, banned, .. } = survey;
        let (mut landing, mut best) = (None, f32::INFINITY);
        let mut sources = 0..self.sources.len();
        while let Some((node, distance)) =
            sources.next().map(|index| (self.sources[index], 0.0)).or_else(|| self.frontier.pop())
            && distance <= bound
        {
            for offer in arena.catalog.at(node) {
                if distance + offer.price > bound {
                    break;
                }
                let head = offer.head;
                if self.frontier.is_settled(head) || link_of(offer.arc) == banned {
                    continue;
                }
                let further = distance + noise.price(offer);
                if !forest.holds(arena.network, head) {
                    if further + arena.catalog.at(head)[0].price <= bound {
                        self.frontier.relax(head, further, offer.arc);
                    }
                } else if further < best && !self.belongs(forest, head) {
                    (landing, best, bound) = (Some(offer.arc), further, bound.min(further));
                }
            }
        }
        landing
    }

    fn belongs(&mut self, forest: &Forest, node: Node) -> bool {
        let own = forest.lineage(node).find_map(|above| self.is_own.get(above)) == Some(true);
        // Later questions are mostly about nodes nearby, whose lines soon meet this one.
        forest.lineage(node).take(16).for_each(|above| self.is_own.set(above, own));
        own
    }
}
