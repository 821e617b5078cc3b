//! Edge-disjoint paths within a component of up to 64 links, where a set of links is one word.

use crate::{Instance, LinkId, NodeId, Pair};

/// The links of a node, by which of their ends it is.
#[derive(Clone, Copy, Debug, Default)]
struct Star {
    starting: u64,
    ending: u64,
}

/// A component with its nodes numbered from 0. It has at most 65, as it is connected.
#[derive(Clone, Debug)]
pub(super) struct WordGraph {
    nodes: Vec<NodeId>,
    stars: Vec<Star>,
    /// For each link, where it starts and ends.
    ends: Vec<[u8; 2]>,
}

/// A pair in the numbers of a [`WordGraph`].
#[derive(Clone, Copy, Debug)]
pub(super) struct WordPair {
    source: u8,
    sink: u8,
    paths: u32,
}

impl WordGraph {
    pub(super) fn new(instance: &Instance, links: &[LinkId]) -> Self {
        let ends = |&link: &LinkId| [instance.link(link).from, instance.link(link).to];
        let mut nodes: Vec<NodeId> = links.iter().flat_map(ends).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let mut this = Self { stars: vec![Star::default(); nodes.len()], nodes, ends: Vec::new() };
        for (position, link) in links.iter().enumerate() {
            let [start, end] = ends(link).map(|node| this.number(node));
            this.stars[usize::from(start)].starting |= 1 << position;
            this.stars[usize::from(end)].ending |= 1 << position;
            this.ends.push([start, end]);
        }
        this
    }

    pub(super) fn pair(&self, Pair { from, to, paths }: Pair) -> WordPair {
        WordPair { source: self.number(from), sink: self.number(to), paths }
    }

    /// The links among `bits` that carry the paths of `pair`, or else a cut with too few of them.
    #[inline(always)]
    pub(super) fn route(&self, bits: u64, pair: WordPair) -> Result<u64, u64> {
        let (mut forward, mut backward) = (0, 0);
        let mut came_by = [0; 128];
        for _ in 0..pair.paths {
            self.search(bits & !forward, bits & !backward, pair, &mut came_by)?;
            let mut node = pair.sink;
            while node != pair.source {
                let link = came_by[usize::from(node % 128)];
                let [start, end] = self.ends[usize::from(link)];
                let (along, against) =
                    (u64::from(node == end) << link, u64::from(node != end) << link);
                (forward, backward) = (
                    (forward | along & !backward) & !against,
                    (backward | against & !forward) & !along,
                );
                node ^= start ^ end;
            }
        }
        Ok(forward | backward)
    }

    /// Grows a set from the source, breadth first, over the links that may be taken `along` or
    /// `against` their direction. A link leaves the set if the set has just one of its ends, so
    /// a step costs a few word operations, whatever the degree.
    #[inline(always)]
    fn search(
        &self,
        along: u64,
        against: u64,
        pair: WordPair,
        came_by: &mut [u8; 128],
    ) -> Result<(), u64> {
        let sink = self.stars[usize::from(pair.sink)];
        let mut set = self.stars[usize::from(pair.source)];
        let mut layer = 0;
        loop {
            let border = set.starting ^ set.ending;
            let exits = border & (set.starting & along | set.ending & against);
            let last = exits & (sink.starting | sink.ending);
            if last != 0 {
                came_by[usize::from(pair.sink % 128)] = last.trailing_zeros() as u8;
                return Ok(());
            } else if exits == 0 {
                return Err(border);
            }
            layer = std::hint::select_unpredictable(layer & exits == 0, exits, layer & exits);
            let link = layer.trailing_zeros();
            let node = self.ends[link as usize][(set.starting >> link & 1) as usize];
            came_by[usize::from(node % 128)] = link as u8;
            set.starting |= self.stars[usize::from(node)].starting;
            set.ending |= self.stars[usize::from(node)].ending;
        }
    }

    fn number(&self, node: NodeId) -> u8 {
        self.nodes.partition_point(|&other| other < node) as u8
    }
}
