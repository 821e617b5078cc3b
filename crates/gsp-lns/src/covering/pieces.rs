//! The connected pieces of the open hubs. They are found anew for each move, in the same arrays.

use super::cover::Cover;
use crate::network::Node;

#[derive(Clone, Copy, Default)]
struct Visit {
    /// The hub's place in the order, from 1.
    rank: u32,
    piece: u32,
    /// The pieces into which its piece would fall without it.
    remains: u32,
}

pub(super) struct Pieces {
    visits: Vec<Visit>,
    /// The hubs piece by piece, and where each piece ends.
    order: Vec<Node>,
    ends: Vec<usize>,
}

impl Pieces {
    pub(super) fn new(node_count: usize) -> Self {
        Self { visits: vec![Visit::default(); node_count], order: Vec::new(), ends: Vec::new() }
    }

    pub(super) fn find(&mut self, cover: &Cover) {
        self.order.drain(..).for_each(|hub| self.visits[hub as usize].rank = 0);
        self.ends.clear();
        for &hub in &cover.open {
            if self.visits[hub as usize].rank == 0 {
                self.visit(cover, hub);
                self.visits[hub as usize].remains -= 1;
                self.ends.push(self.order.len());
            }
        }
    }

    pub(super) fn count(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn hubs(&self, piece: usize) -> &[Node] {
        &self.order[piece.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[piece]]
    }

    pub(super) fn piece_of(&self, hub: Node) -> u32 {
        self.visits[hub as usize].piece
    }

    /// How many more pieces there would be without `hub`: -1 if it is one by itself.
    pub(super) fn more_without(&self, hub: Node) -> f32 {
        self.visits[hub as usize].remains as f32 - 1.0
    }

    /// Hopcroft and Tarjan's search for cut nodes. Returns the least rank that the subtree reaches.
    fn visit(&mut self, cover: &Cover, hub: Node) -> u32 {
        self.order.push(hub);
        let rank = self.order.len() as u32;
        self.visits[hub as usize] = Visit { rank, piece: self.ends.len() as u32, remains: 1 };
        let mut lowest = rank;
        for &other in &cover.joined[hub as usize] {
            let mut reached = self.visits[other as usize].rank;
            if reached == 0 {
                reached = self.visit(cover, other);
                self.visits[hub as usize].remains += u32::from(reached >= rank);
            }
            lowest = lowest.min(reached);
        }
        lowest
    }
}
