//! Dual ascent: Wong, "A dual ascent approach for Steiner tree problems on a directed graph" (1984),
//! with prizes as in Leitner, Ljubic, Luipersbeck and Sinnl, "A dual ascent-based branch-and-bound
//! framework for the prize-collecting Steiner tree and related problems" (2018).
//!
//! A tree, directed away from its root, enters every set that holds a site and not the root, or else
//! forgoes that site's prize. Each site raises the multiplier of its *moat*, the nodes that reach it
//! over arcs with no reduced cost left, until its prize is spent. Small cuts go first.

use gsp_graph::{Meter, Queue};

use crate::graph::{Length, ReducedGraph};
use crate::tuning::Context;

/// A tree's value is at least `bound`, the reduced costs of its arcs, the reduced prizes that it
/// misses, and the surcharge of its root.
pub(crate) struct Dual<L> {
    /// The parts of a length in which all else here is counted.
    pub(crate) unit: L,
    pub(crate) bound: L,
    /// By arc.
    pub(crate) costs: Vec<L>,
    pub(crate) prizes: Vec<L>,
    /// The root or, if there is none, a site with the least surcharge.
    pub(crate) root: usize,
    /// By node, if there is no terminal: any node of a tree may then be taken as its root.
    pub(crate) surcharges: Option<Vec<L>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Passive,
    Growing,
    /// The root reaches it.
    Rooted,
}

enum Growth {
    /// The moat can grow further, and its cut has this size.
    Paused(usize),
    /// The moat holds this other site, which is growing or rooted.
    Met(usize),
    Spent,
}

#[derive(Clone, Copy)]
struct Membership<L> {
    /// The turn in which it last joined a moat, doubled, and one more once its arcs are scanned.
    stamp: u32,
    role: Role,
    /// How far the moat had risen in that turn when it joined.
    joined: L,
}

struct Ascent<'a, L: Length> {
    graph: &'a ReducedGraph<L>,
    meter: &'a Meter<'a>,
    /// By arc, whether it belongs to a good tree. May be empty.
    guide: &'a [bool],
    costs: Vec<L>,
    prizes: Vec<L>,
    total: L,
    nodes: Vec<Membership<L>>,
    stamp: u32,
    members: Vec<u32>,
    /// The arcs that entered the moat at some time in this turn, with their tails and heads.
    cut: Vec<[u32; 3]>,
    /// The tails of the cut, by the rise at which they join.
    frontier: Queue<L>,
}

impl<L: Length> Dual<L> {
    /// `root` must be a terminal if there is any.
    pub(crate) fn new(
        graph: &ReducedGraph<L>,
        root: Option<usize>,
        guide: &[bool],
        &Context { tuning, meter, .. }: &Context<'_>,
    ) -> Self {
        let mut ascent = Ascent::new(graph, guide, meter);
        let mut queue = Queue::<u32>::default();
        // Without a root: for each node, the multipliers of the moats that hold it.
        let mut covers = vec![L::ZERO; if root.is_none() { graph.nodes().len() } else { 0 }];
        for site in graph.nodes().filter(|&node| graph.has_prize(node)) {
            if Some(site) == root {
                ascent.nodes[site].role = Role::Rooted;
                continue;
            }
            let rise = ascent.raise_alone(site);
            covers.get_mut(site).into_iter().for_each(|cover| *cover = rise);
            if ascent.prizes[site] > L::ZERO {
                ascent.nodes[site].role = Role::Growing;
                queue.push(0, site);
            }
        }
        let mut most_cover = covers.iter().copied().fold(L::ZERO, L::max);
        // A site whose moat holds another's waits until that one has spent its prize.
        let mut waiting =
            vec![Vec::new(); if graph.has_optional_sites() { graph.nodes().len() } else { 0 }];
        while let Some((size, site)) = queue.pop()
            && ascent.total < L::INFINITE
            && !meter.expired()
        {
            let next = queue.min_key().unwrap_or(size.saturating_mul(2)) as usize;
            let (growth, rise) = ascent.grow(site, next + next / tuning.moat_lead_parts);
            let mut holds_most = false;
            for member in ascent.members.iter().take(covers.len()).map(|&it| it as usize) {
                covers[member] += rise - ascent.nodes[member].joined;
                holds_most |= covers[member] >= most_cover;
                most_cover = most_cover.max(covers[member]);
            }
            // The last moat would now add to the total only what it takes off for the best root.
            if holds_most && queue.min_key().is_none() {
                break;
            }
            match growth {
                Growth::Paused(size) => queue.push(size as u32, site),
                Growth::Met(other) if ascent.nodes[other].role == Role::Rooted => {
                    ascent.nodes[site].role = Role::Rooted;
                }
                Growth::Met(other) => {
                    ascent.nodes[site].role = Role::Passive;
                    waiting.get_mut(other).into_iter().for_each(|sites| sites.push(site));
                }
                Growth::Spent => {
                    ascent.nodes[site].role = Role::Passive;
                    for woken in waiting.get_mut(site).map(std::mem::take).unwrap_or_default() {
                        ascent.nodes[woken].role = Role::Growing;
                        queue.push(0, woken);
                    }
                }
            }
        }
        let best_site = || graph.nodes().max_by_key(|&node| (covers[node], graph.prize(node)));
        let dual = Self {
            unit: L::ONE,
            bound: graph.offset + ascent.total - most_cover,
            costs: ascent.costs,
            prizes: ascent.prizes,
            root: root.or_else(best_site).unwrap_or(0),
            surcharges: root.is_none().then(|| covers.iter().map(|&it| most_cover - it).collect()),
        };
        debug_assert!(dual.costs.iter().chain(&dual.prizes).all(|&left| left >= L::ZERO));
        dual
    }

    /// The bound as a length.
    pub(crate) fn rounded_bound(&self) -> L {
        (self.bound + self.unit - L::ONE) / self.unit
    }
}

impl<'a, L: Length> Ascent<'a, L> {
    fn new(graph: &'a ReducedGraph<L>, guide: &'a [bool], meter: &'a Meter<'a>) -> Self {
        meter.charge(6 * graph.edges.len());
        Self {
            graph,
            meter,
            guide,
            costs: graph.edges.iter().flat_map(|edge| [edge.cost; 2]).collect(),
            prizes: graph.nodes().map(|node| graph.prize(node)).collect(),
            total: L::ZERO,
            nodes: vec![
                Membership { stamp: 0, role: Role::Passive, joined: L::ZERO };
                graph.nodes().len()
            ],
            stamp: 0,
            members: Vec::new(),
            cut: Vec::new(),
            frontier: Queue::default(),
        }
    }

    /// Raises the moat that is just `site`.
    fn raise_alone(&mut self, site: usize) -> L {
        let arcs = self.graph.arcs(site);
        let rise = arcs.iter().map(|arc| arc.cost).fold(self.prizes[site], L::min);
        arcs.iter().for_each(|arc| self.costs[arc.id() ^ 1] -= rise);
        self.pay(site, rise);
        rise
    }

    fn pay(&mut self, site: usize, rise: L) {
        self.prizes[site] -= rise;
        self.total = (self.total + rise).min(L::INFINITE);
    }

    /// Grows one moat until its cut is larger than `most_size`, and returns how far it rose.
    /// That is Dijkstra's algorithm, so reduced costs are written only at the end.
    fn grow(&mut self, site: usize, most_size: usize) -> (Growth, L) {
        self.stamp += 2;
        self.members.clear();
        self.cut.clear();
        self.frontier.clear();
        self.admit(site, L::ZERO);
        let (mut rise, mut scanned, mut queued) = (L::ZERO, 0, 0);
        let (mut arcs_in, mut guides_in) = (0, 0);
        let growth = 'growth: loop {
            while let Some(&node) = self.members.get(scanned) {
                let node = node as usize;
                if node != site && self.nodes[node].role != Role::Passive {
                    break 'growth Growth::Met(node);
                }
                scanned += 1;
                self.nodes[node].stamp += 1;
                for arc in self.graph.arcs(node) {
                    let (tail, inwards) = (arc.head(), arc.id() ^ 1);
                    let is_guide = |arc: usize| usize::from(self.guide.get(arc) == Some(&true));
                    if self.nodes[tail].stamp > self.stamp {
                        (arcs_in, guides_in) = (arcs_in - 1, guides_in - is_guide(arc.id()));
                        continue;
                    }
                    (arcs_in, guides_in) = (arcs_in + 1, guides_in + is_guide(inwards));
                    if self.costs[inwards] == L::ZERO {
                        self.admit(tail, rise);
                    } else {
                        self.cut.push([inwards, tail, node].map(|it| it as u32));
                    }
                }
            }
            // A moat that a good tree enters twice cannot be part of a tight bound.
            let size = arcs_in * guides_in.max(1);
            if size > most_size {
                break Growth::Paused(size);
            }
            for [arc, tail, _] in self.cut[queued..].iter().map(|it| it.map(|it| it as usize)) {
                if self.nodes[tail].stamp < self.stamp {
                    self.frontier.push(rise + self.costs[arc], tail);
                }
            }
            queued = self.cut.len();
            let mut next = std::iter::from_fn(|| self.frontier.pop());
            match next.find(|&(_, tail)| self.nodes[tail].stamp < self.stamp) {
                Some((further, tail)) if further < self.prizes[site] => {
                    rise = further;
                    self.admit(tail, rise);
                    while self.frontier.min_key() == Some(rise) {
                        self.frontier.pop().into_iter().for_each(|(_, it)| self.admit(it, rise));
                    }
                }
                _ => {
                    rise = self.prizes[site];
                    break Growth::Spent;
                }
            }
        };
        self.meter.charge(20 + 8 * scanned + 6 * self.cut.len());
        for [arc, tail, head] in self.cut[..queued].iter().map(|it| it.map(|it| it as usize)) {
            let tail = self.nodes[tail];
            let end = if tail.stamp >= self.stamp { tail.joined } else { rise };
            self.costs[arc] -= end - self.nodes[head].joined;
        }
        self.pay(site, rise);
        (growth, rise)
    }

    fn admit(&mut self, node: usize, rise: L) {
        if self.nodes[node].stamp < self.stamp {
            (self.nodes[node].stamp, self.nodes[node].joined) = (self.stamp, rise);
            self.members.push(node as u32);
        }
    }
}
