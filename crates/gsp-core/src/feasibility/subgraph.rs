//! The adjacency of one candidate, kept up to date link by link.

use super::ones;
use crate::{Design, Incidence, Instance, LinkId, NodeId};

/// Each node's links, with the chosen ones first, so that a search never meets an absent link.
#[derive(Clone, Debug)]
pub(super) struct Subgraph<'a> {
    instance: &'a Instance,
    words: Vec<u64>,
    rows: Vec<Row>,
    incidences: Vec<Incidence>,
    /// For each link, where it stands in the rows of its lower and its higher end.
    places: Vec<[u32; 2]>,
}

/// The chosen links of a node are `incidences[start..end]`.
#[derive(Clone, Copy, Debug)]
struct Row {
    start: u32,
    end: u32,
}

impl<'a> Subgraph<'a> {
    /// The whole graph.
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut places = vec![[0; 2]; instance.link_count()];
        let (mut rows, mut incidences) = (Vec::new(), Vec::new());
        for node in instance.nodes() {
            let start = incidences.len() as u32;
            for at in instance.incident(node) {
                places[at.link.index()][usize::from(node > at.neighbor)] = incidences.len() as u32;
                incidences.push(*at);
            }
            rows.push(Row { start, end: incidences.len() as u32 });
        }
        let words = Design::full(instance.link_count()).words().to_vec();
        Self { instance, words, rows, incidences, places }
    }

    pub(super) fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The chosen links as a design's words.
    pub(super) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The chosen links at `node`, in no set order.
    #[inline]
    pub(super) fn incident(&self, node: NodeId) -> &[Incidence] {
        let Row { start, end } = self.rows[node.index()];
        &self.incidences[start as usize..end as usize]
    }

    /// Chooses the links among `words`, in time for the difference.
    pub(super) fn update(&mut self, words: &[u64]) {
        for (word, &new) in words.iter().enumerate() {
            for position in ones(std::mem::replace(&mut self.words[word], new) ^ new) {
                let link = LinkId::new(64 * word + position);
                let ends = self.instance.link(link);
                if ends.from != ends.to {
                    let chosen = (new >> position & 1) as u32;
                    self.set(link, ends.from.min(ends.to), 0, chosen);
                    self.set(link, ends.from.max(ends.to), 1, chosen);
                }
            }
        }
    }

    /// Swaps `link` to the border between the chosen links of `node` and the rest, and moves that.
    #[inline]
    fn set(&mut self, link: LinkId, node: NodeId, side: usize, chosen: u32) {
        let row = &mut self.rows[node.index()];
        let (place, border) = (self.places[link.index()][side], row.end + chosen - 1);
        row.end = border + chosen;
        let other = self.incidences[border as usize];
        self.incidences.swap(place as usize, border as usize);
        self.places[other.link.index()][usize::from(node > other.neighbor)] = place;
        self.places[link.index()][side] = border;
    }
}
