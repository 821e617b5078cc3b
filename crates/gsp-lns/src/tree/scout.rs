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
    /// Whether each node that was asked about is in a tree that the search started from.
    is_own: Table<bool>,
    distances: Table<f32>,
    meetings: Vec<(Node, f32)>,
}

impl Scout {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            frontier: Frontier::new(network.node_count()),
            sources: Vec::new(),
            is_own: Table::new(network.node_count()),
            distances: Table::new(network.node_count()),
            meetings: Vec::new(),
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
        let last = self.search(forest, survey, &[root], budget, |_, _| Some(true))?;
        Some(self.trail(survey.arena.network, last))
    }

    /// The best node for joining the trees of `roots` and any third within `budget`, if it is in
    /// none of them: one step of Dreyfus and Wagner's recursion. Each search visits `effort` nodes.
    pub(super) fn junction(
        &mut self,
        forest: &Forest,
        survey: Survey<'_>,
        roots: [Node; 2],
        budget: f32,
        effort: usize,
    ) -> Option<Node> {
        let mut distances = std::mem::replace(&mut self.distances, Table::new(0));
        let mut meetings = std::mem::take(&mut self.meetings);
        distances.clear();
        meetings.clear();
        let mut left = 0..effort;
        self.start_from(forest, roots[0], survey.reach);
        self.search(forest, survey, &[], budget, |node, distance| {
            distances.set(node, distance);
            left.next().map(|_| true)
        });
        self.start_from(forest, roots[1], survey.reach);
        let mut left = 0..effort;
        self.search(forest, survey, &[], budget, |node, distance| {
            let sum = distances.get(node).map(|other| other + distance);
            meetings.extend(sum.filter(|&sum| sum <= budget).map(|sum| (node, sum)));
            left.next().map(|_| sum.is_none_or(|sum| sum <= budget))
        });
        self.frontier.clear();
        self.sources.clear();
        meetings.iter().for_each(|&(node, sum)| self.frontier.relax(node, sum, NONE));
        (self.distances, self.meetings) = (distances, meetings);
        let last = self.search(forest, survey, &roots, budget, |_, _| Some(true))?;
        let network = survey.arena.network;
        self.trail(network, last).last().map(|first| network.tail(first))
    }

    /// Settles the nodes of the tree of `root` that are nearest to it, about `reach` of them.
    fn start_from(&mut self, forest: &Forest, root: Node, reach: usize) {
        self.frontier.clear();
        self.sources.clear();
        self.frontier.settle(root, NONE);
        self.sources.push(root);
        for index in 0..reach {
            let Some(&node) = self.sources.get(index) else { break };
            let below = forest.layout.at(node).iter().map(|hop| hop.head);
            self.sources.extend(below.filter(|&child| self.frontier.settle(child, NONE)));
        }
    }

    /// Dijkstra's algorithm outside the forest. Returns the arc by which it best lands on a tree
    /// other than those of `roots`; with no roots it never lands. For each node that it settles,
    /// `visit` says whether to go on from there, or with none to stop.
    fn search(
        &mut self,
        forest: &Forest,
        Survey { arena, noise, banned, .. }: Survey<'_>,
        roots: &[Node],
        mut bound: f32,
        mut visit: impl FnMut(Node, f32) -> Option<bool>,
    ) -> Option<Arc> {
        self.is_own.clear();
        roots.iter().for_each(|&root| self.is_own.set(root, true));
        let (mut landing, mut best) = (None, f32::INFINITY);
        let mut sources = 0..self.sources.len();
        while let Some((node, distance)) =
            sources.next().map(|index| (self.sources[index], 0.0)).or_else(|| self.frontier.pop())
            && distance <= bound
        {
            if !visit(node, distance)? {
                continue;
            }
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
                } else if further < best && !roots.is_empty() && !self.belongs(forest, head) {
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

    fn trail<'a>(&'a self, network: &'a Network, last: Arc) -> impl Iterator<Item = Arc> + use<'a> {
        let before = |&arc: &Arc| Some(self.frontier.via(network.tail(arc))).filter(|&a| a != NONE);
        std::iter::successors(Some(last), before)
    }
}
