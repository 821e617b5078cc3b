//! The requirements, restated as few flows that stay short.
//!
//! Terminals join groups one at a time, largest requirement first. A node with `r` paths to any
//! members of a group that is `r`-connected within has `r` paths to each member, so its flow may
//! end at the nearest ones. In random order a link then carries about `log(terminals)` flows, even
//! on a single ring.

use std::cmp::Reverse;
use std::ops::Range;

use gsp_core::Rng;
use gsp_presolve::{Needs, Pair};
use petgraph::unionfind::UnionFind;
use rand::seq::SliceRandom;

use crate::network::{NONE, Network, Node};

/// An index into the list of commodities.
pub(super) type CommodityId = u32;

/// Disjoint paths from a node to a set of nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Commodity {
    pub(super) source: Node,
    pub(super) paths: u32,
    /// Whether a sink that can fail takes only one path, as for node-disjoint paths to a group.
    pub(super) fans_out: bool,
    first_sink: u32,
    sink_count: u32,
    /// Only the commodity of an optional site has one.
    pub(super) top: Option<Top>,
}

/// The one sink of an optional commodity that does not depend on which sites are served.
#[derive(Clone, Copy)]
pub(super) struct Top {
    pub(super) node: Node,
    /// Whether it takes any number of paths, even if it can fail.
    pub(super) is_safe: bool,
}

impl Commodity {
    /// To `top`, and to the [members](Commodities::members) in the places `sinks`.
    pub(super) fn optional(source: Node, paths: u32, top: Top, sinks: Range<u32>) -> Self {
        let (first_sink, sink_count) = (sinks.start, sinks.len() as u32);
        Self { source, paths, fans_out: true, first_sink, sink_count, top: Some(top) }
    }
}

/// The order in which terminals of one level join.
#[derive(Clone, Copy)]
pub(super) enum JoinOrder {
    Random,
    /// A few random samples that double in size, each in the order of the nodes, whose numbers are
    /// near if they are. No search then goes far or leaves the cache, but flows grow long once links
    /// are dropped. After Amenta, Choi and Rote, "Incremental constructions con BRIO" (2003).
    Local {
        rounds: u32,
    },
}

impl JoinOrder {
    fn arrange<T, K: Ord>(self, mut items: &mut [T], key: impl Fn(&T) -> K, rng: &mut Rng) {
        items.shuffle(rng);
        let Self::Local { rounds } = self else { return };
        for round in (0..rounds).rev() {
            let (earlier, sample) =
                items.split_at_mut(if round == 0 { 0 } else { items.len() / 2 });
            sample.sort_unstable_by_key(&key);
            items = earlier;
        }
    }
}

#[derive(Default)]
pub(super) struct Commodities {
    pub(super) list: Vec<Commodity>,
    /// Each node's place in an order in which every set of sinks is an interval.
    places: Vec<u32>,
    /// The same for optional commodities, with the commodity that must be in force for the node to be a
    /// sink, if any.
    members: Vec<(u32, Option<CommodityId>)>,
    member_count: u32,
    /// For each commodity, how many hold it in force.
    holders: Vec<u32>,
}

impl Commodities {
    pub(super) fn new(network: &Network, order: JoinOrder, rng: &mut Rng) -> Self {
        let Needs { node_disjoint, ref levels, .. } = network.needs;
        let level = |node: usize| levels[node];
        let (mut ranked, mut pairs) =
            (network.needs.ranked().to_vec(), network.needs.pairs.clone());
        order.arrange(&mut ranked, |&node| node, rng);
        ranked.sort_by_key(|&node| Reverse(level(node)));

        let mut groups = Groups::new(network.node_count());
        let mut list: Vec<Commodity> = Vec::new();
        let first_safe = ranked.iter().position(|&node| !network.can_fail(node as Node));
        for (rank, &node) in ranked.iter().enumerate().skip(1) {
            let spoke = |&other: &usize| Pair { ends: [node, other], paths: level(node) };
            if !node_disjoint || level(node) == 1 {
                pairs.push(spoke(&ranked[0]));
            } else if let Some(fan) = groups.join(spoke(&ranked[0])) {
                // A fan needs a sink that outlasts any failures.
                if rank >= level(node) as usize || first_safe.is_some_and(|safe| safe < rank) {
                    list.push(Commodity { fans_out: true, ..fan });
                } else {
                    pairs.extend(ranked[..rank].iter().map(spoke));
                }
            }
        }
        order.arrange(&mut pairs, |pair| pair.ends, rng);
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let mut merged = groups.sets.clone();
        for pairs in pairs.chunk_by(|a, b| a.paths == b.paths) {
            // Node-disjoint paths are not transitive: each such pair keeps a flow of its own.
            let transitive = !node_disjoint || pairs[0].paths == 1;
            list.extend(pairs.iter().filter(|_| !transitive).map(|&pair| commodity(pair, 1)));
            // Each group that these pairs will form grows from one node, to have many sinks early.
            pairs.iter().for_each(|pair| _ = merged.union(pair.ends[0], pair.ends[1]));
            for node in pairs.iter().flat_map(|pair| pair.ends) {
                let joining = groups.join(Pair { ends: [node, merged.find_mut(node)], ..pairs[0] });
                list.extend(joining.filter(|_| transitive));
            }
        }
        list.sort_by_key(|commodity| (Reverse(commodity.paths), commodity.fans_out));

        let places = groups.places();
        list.iter_mut()
            .for_each(|commodity| commodity.first_sink = places[commodity.first_sink as usize]);
        let members = vec![(NONE, None); if network.sites.is_empty() { 0 } else { places.len() }];
        Self { holders: vec![1; list.len()], list, places, members, member_count: 0 }
    }

    /// Adds an optional commodity, not in force. With `makes_sink`, its source takes the next place.
    pub(super) fn push(&mut self, commodity: Commodity, makes_sink: bool) -> CommodityId {
        let id = self.list.len() as CommodityId;
        if makes_sink {
            self.place(commodity.source, Some(id));
        }
        self.list.push(commodity);
        self.holders.push(0);
        id
    }

    /// Gives the next place to a node that is a sink whichever sites are served.
    pub(super) fn add_sink(&mut self, node: Node) {
        self.place(node, None);
    }

    fn place(&mut self, node: Node, commodity: Option<CommodityId>) {
        if self.members[node as usize].0 == NONE {
            self.members[node as usize] = (self.member_count, commodity);
            self.member_count += 1;
        }
    }

    pub(super) fn next_place(&self) -> u32 {
        self.member_count
    }

    pub(super) fn hold(&mut self, commodity: CommodityId) {
        self.holders[commodity as usize] += 1;
    }

    pub(super) fn release(&mut self, commodity: CommodityId) {
        self.holders[commodity as usize] -= 1;
    }

    #[inline]
    pub(super) fn is_in_force(&self, commodity: CommodityId) -> bool {
        self.holders[commodity as usize] > 0
    }

    #[inline(always)]
    pub(super) fn is_sink(&self, commodity: &Commodity, node: Node) -> bool {
        let is_within =
            |place: u32| place.wrapping_sub(commodity.first_sink) < commodity.sink_count;
        let Some(top) = commodity.top else { return is_within(self.places[node as usize]) };
        let (place, own) = self.members[node as usize];
        node == top.node
            || is_within(place)
                && node != commodity.source
                && own.is_none_or(|it| self.is_in_force(it))
    }

    /// Whether any number of the commodity's paths may end at `node`, even if it can fail.
    #[inline]
    pub(super) fn is_safe_sink(&self, commodity: &Commodity, node: Node) -> bool {
        match commodity.top {
            Some(top) => top.is_safe && top.node == node,
            None => !commodity.fans_out && self.is_sink(commodity, node),
        }
    }
}

/// From the pair's first node to the sinks from its second on. `first_sink` is a node until the
/// places are known.
fn commodity(pair: Pair, sink_count: u32) -> Commodity {
    let [source, first_sink] = pair.ends.map(|end| end as Node);
    Commodity { source, paths: pair.paths, fans_out: false, first_sink, sink_count, top: None }
}

/// Groups as linked lists that only ever grow at their ends, so that earlier groups stay
/// contiguous.
struct Groups {
    sets: UnionFind<usize>,
    /// For each set's representative.
    intervals: Vec<Interval>,
    next: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
struct Interval {
    first: usize,
    last: usize,
    size: u32,
}

impl Groups {
    fn new(node_count: usize) -> Self {
        Self {
            sets: UnionFind::new(node_count),
            intervals: (0..node_count).map(|v| Interval { first: v, last: v, size: 1 }).collect(),
            next: vec![None; node_count],
        }
    }

    /// Appends the smaller group to the larger, and returns the commodity that joins them.
    fn join(&mut self, pair: Pair) -> Option<Commodity> {
        let mut sides = pair.ends.map(|node| (node, self.intervals[self.sets.find_mut(node)]));
        sides.sort_by_key(|side| side.1.size);
        let [(source, small), (other, large)] = sides;
        self.sets.union(source, other).then(|| {
            self.next[large.last] = Some(small.first);
            self.intervals[self.sets.find_mut(source)] =
                Interval { first: large.first, last: small.last, size: large.size + small.size };
            commodity(Pair { ends: [source, large.first], ..pair }, large.size)
        })
    }

    fn places(&self) -> Vec<u32> {
        let nodes = 0..self.next.len();
        let onward = |&node: &usize| self.next[node];
        let order = (nodes.filter(|&node| self.sets.find(node) == node))
            .flat_map(|set| std::iter::successors(Some(self.intervals[set].first), onward));
        let mut places = vec![0; self.next.len()];
        order.enumerate().for_each(|(place, node)| places[node] = place as u32);
        places
    }
}
