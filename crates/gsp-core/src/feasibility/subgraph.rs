//! The adjacency of one candidate, kept up to date link by link.

use super::bits::ones;
use crate::{Design, Incidence, Instance, LinkId, NodeId};

/// Each node's links, with the chosen ones first, so that a search never meets an absent link.
#[derive(Clone, Debug)]
pub(super) struct Subgraph<'a> {
    instance: &'a Instance,
    words: Vec<u64>,
    spans: Vec<Span>,
    incidences: Vec<Incidence>,
    /// For each link, its lower and its higher end.
    ends: Vec<[End; 2]>,
}

/// A node of a link, and where the link stands in that node's row.
#[derive(Clone, Copy, Debug)]
struct End {
    node: NodeId,
    place: u32,
}

/// The chosen links of a node are `incidences[start..end]`.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    end: u32,
}

impl<'a> Subgraph<'a> {
    /// The whole graph.
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut ends = vec![[End { node: NodeId::new(0), place: 0 }; 2]; instance.link_count()];
        let (mut spans, mut incidences) = (Vec::new(), Vec::new());
        for node in instance.nodes() {
            let start = incidences.len() as u32;
            for at in instance.incident(node) {
                let end = End { node, place: incidences.len() as u32 };
                ends[at.link.index()][usize::from(node > at.neighbor)] = end;
                incidences.push(*at);
            }
            spans.push(Span { start, end: incidences.len() as u32 });
        }
        let words = Design::full(instance.link_count()).words().to_vec();
        Self { instance, words, spans, incidences, ends }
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
        let Span { start, end } = self.spans[node.index()];
        &self.incidences[start as usize..end as usize]
    }

    /// Chooses the links among `words`, in time for the difference.
    pub(super) fn update(&mut self, words: &[u64]) {
        for (word, &new) in words.iter().enumerate() {
            for position in ones(std::mem::replace(&mut self.words[word], new) ^ new) {
                let link = LinkId::new(64 * word + position);
                let [lower, higher] = self.ends[link.index()];
                if lower.node != higher.node {
                    let chosen = (new >> position & 1) as u32;
                    self.set(link, 0, chosen);
                    self.set(link, 1, chosen);
                }
            }
        }
    }

    /// Swaps `link` to the border between the chosen links at one of its ends and the rest, and moves that.
    #[inline]
    fn set(&mut self, link: LinkId, side: usize, chosen: u32) {
        let End { node, place } = self.ends[link.index()][side];
        let row = &mut self.spans[node.index()];
        let border = row.end + chosen - 1;
        row.end = border + chosen;
        let other = self.incidences[border as usize];
        self.incidences.swap(place as usize, border as usize);
        self.ends[other.link.index()][usize::from(node > other.neighbor)].place = place;
        self.ends[link.index()][side].place = border;
    }
}
