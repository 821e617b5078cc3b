//! Steiner trees with few terminals: Dijkstra's method over a node and a subset of the terminals
//! (Hougardy, Silvanus and Vygen), steered by the moats of a dual ascent.
//!
//! A label is a cheapest tree that joins a node to a subset. Labels grow along edges and merge at
//! nodes, in the order of their cost plus a bound on what is still missing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::bound::Ascent;
use crate::meter::Meter;
use crate::model::{Incumbent, Model};
use crate::problem::{Arc, Problem};
use crate::ticks::{INFINITE, Ticks};

/// Terminals other than the root, one bit each.
type Set = u64;

/// The tables have an entry for each node and terminal.
const MOST_TABLE_ENTRIES: usize = 2_000_000;
/// With this many labels, which take under a gigabyte, the search gives up.
const MOST_LABELS: usize = 3_000_000;
/// The work of one step.
const STEP: u64 = 2_000_000;

#[derive(Clone, Copy, Debug)]
enum Origin {
    Terminal,
    Grown { label: u32, edge: u32 },
    Merged([u32; 2]),
}

#[derive(Clone, Copy, Debug)]
struct Label {
    cost: Ticks,
    set: Set,
    node: u32,
    origin: Origin,
    is_final: bool,
}

/// The cheapest known way to attach every terminal of a set to one of `anchors`, which lie outside
/// it. No optimal tree spends more on that set.
#[derive(Clone, Copy, Debug)]
struct Attachment {
    cost: Ticks,
    anchors: Set,
}

pub(crate) struct Subsets {
    model: Rc<Model>,
    guide: Guide,
    labels: Vec<Label>,
    index: FxHashMap<(Set, u32), u32>,
    queue: BinaryHeap<Reverse<(Ticks, u32)>>,
    /// For each node, its final labels.
    finals: Vec<Vec<(Set, u32)>>,
    attachments: FxHashMap<Set, Attachment>,
}

impl Subsets {
    pub(crate) fn suits(problem: &Problem) -> bool {
        let terminals = problem.needs.ranked().len();
        problem.needs.is_tree()
            && terminals <= Set::BITS as usize
            && terminals * problem.node_count() <= MOST_TABLE_ENTRIES
    }

    /// `ascent` must have kept its moats.
    pub(crate) fn new(model: Rc<Model>, ascent: &Ascent, meter: &Meter<'_>) -> Self {
        let mut this = Self {
            guide: Guide::new(&model, ascent, meter),
            labels: Vec::new(),
            index: FxHashMap::default(),
            queue: BinaryHeap::new(),
            finals: vec![Vec::new(); model.problem.node_count()],
            attachments: FxHashMap::default(),
            model,
        };
        for (bit, node) in this.guide.terminals.clone().into_iter().enumerate() {
            let reach = this.guide.reach(1 << bit);
            this.offer((1 << bit, node), 0, Origin::Terminal, &reach, INFINITE);
        }
        this
    }

    /// No design that is cheaper than the cutoff costs less.
    pub(crate) fn bound(&self) -> Ticks {
        self.queue.peek().map_or(INFINITE, |next| next.0.0)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.labels.len() >= MOST_LABELS
    }

    pub(crate) fn step(&mut self, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let (until, ceiling) = (meter.work() + STEP, self.model.ceiling(incumbent.cutoff));
        while meter.work() < until
            && let Some(Reverse((_, id))) = self.queue.pop()
        {
            meter.charge(100);
            let label = self.labels[id as usize];
            if label.is_final || label.cost > self.attachment(label.set).cost {
                continue;
            }
            self.labels[id as usize].is_final = true;
            if label.set == self.guide.all && label.node as usize == self.model.roots[0] {
                incumbent.offer(&self.model.problem, self.edges(id));
                return self.queue.clear();
            }
            self.attach(label);
            self.grow(id, ceiling, meter);
            self.merge(id, ceiling, meter);
        }
    }

    fn attachment(&self, set: Set) -> Attachment {
        self.attachments.get(&set).copied().unwrap_or(Attachment { cost: INFINITE, anchors: 0 })
    }

    fn improve(&mut self, set: Set, attachment: Attachment) {
        if attachment.cost < self.attachment(set).cost {
            self.attachments.insert(set, attachment);
        }
    }

    /// A label and a path from it to another terminal attach its set.
    fn attach(&mut self, label: Label) {
        let ends = members(label.set).map(|bit| self.guide.terminals[bit]);
        let ways = ends.chain([label.node as usize]).map(|end| self.guide.way_out(end, label.set));
        if let Some((distance, anchors)) = ways.min() {
            self.improve(label.set, Attachment { cost: label.cost + distance, anchors });
        }
    }

    fn grow(&mut self, id: u32, ceiling: Ticks, meter: &Meter<'_>) {
        let Label { cost, set, node, .. } = self.labels[id as usize];
        let (model, node) = (Rc::clone(&self.model), node as usize);
        // A tree takes in each terminal that it passes.
        if node == model.roots[0] || self.guide.bits[node] & !set != 0 {
            return;
        }
        let (most, reach) = (self.attachment(set).cost, self.guide.reach(set));
        meter.charge(model.problem.arcs(node).len() * (30 + 3 * reach.len()));
        for arc in model.problem.arcs(node) {
            let cost = cost + model.problem.edges[arc.edge()].cost;
            if cost <= most {
                let origin = Origin::Grown { label: id, edge: arc.edge() as u32 };
                self.offer((set, arc.head()), cost, origin, &reach, ceiling);
            }
        }
    }

    fn merge(&mut self, id: u32, ceiling: Ticks, meter: &Meter<'_>) {
        let Label { cost, set, node, .. } = self.labels[id as usize];
        let mut others = std::mem::take(&mut self.finals[node as usize]);
        let own = self.attachment(set);
        meter.charge(others.len() / 2);
        for &(other_set, other) in others.iter().filter(|other| other.0 & set == 0) {
            meter.charge(60);
            let (union, theirs) = (set | other_set, self.attachment(other_set));
            let other_cost = self.labels[other as usize].cost;
            if other_cost > theirs.cost {
                continue;
            }
            if own.anchors & other_set == 0 || theirs.anchors & set == 0 {
                let anchors = (own.anchors | theirs.anchors) & !union;
                self.improve(union, Attachment { cost: own.cost + theirs.cost, anchors });
            }
            if cost + other_cost <= self.attachment(union).cost {
                let (reach, origin) = (self.guide.reach(union), Origin::Merged([id, other]));
                meter.charge(40 + 10 * reach.len());
                self.offer((union, node as usize), cost + other_cost, origin, &reach, ceiling);
            }
        }
        others.push((set, id));
        self.finals[node as usize] = others;
    }

    fn offer(
        &mut self,
        (set, node): (Set, usize),
        cost: Ticks,
        origin: Origin,
        reach: &[(usize, Ticks)],
        ceiling: Ticks,
    ) {
        let key = cost + self.guide.missing(node, reach);
        if key > ceiling {
            return;
        }
        let label = Label { cost, set, node: node as u32, origin, is_final: false };
        let id = match self.index.entry((set, label.node)) {
            Entry::Occupied(known) if self.labels[*known.get() as usize].cost <= cost => return,
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                self.labels.push(label);
                *place.insert(self.labels.len() as u32 - 1)
            }
        };
        debug_assert!(!self.labels[id as usize].is_final, "the guide is consistent");
        self.labels[id as usize] = label;
        self.queue.push(Reverse((key, id)));
    }

    fn edges(&self, id: u32) -> Vec<usize> {
        let (mut edges, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.labels[id as usize].origin {
                Origin::Terminal => {}
                Origin::Merged(parts) => pending.extend(parts),
                Origin::Grown { label, edge } => {
                    edges.push(edge as usize);
                    pending.push(label);
                }
            }
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    let nonempty = |set: Set| (set != 0).then_some(set);
    let rests = std::iter::successors(nonempty(set), move |&rest| nonempty(rest & (rest - 1)));
    rests.map(|rest| rest.trailing_zeros() as usize)
}

/// Tables of distances and moats.
struct Guide {
    terminals: Vec<usize>,
    all: Set,
    /// For each node, its own bit if it has one.
    bits: Vec<Set>,
    /// For each node, the terminals by distance. The root has no bit.
    ways: Vec<Vec<(Ticks, Set)>>,
    /// For each node and terminal, what the terminal's moat had earned when it took the node in.
    depths: Vec<Vec<Ticks>>,
    /// For each terminal, the others by their depth in its moat, and last the root.
    arrivals: Vec<Vec<(Ticks, Set)>>,
    /// For each node, the ascent's bound plus the reduced distance from the root.
    bounds: Vec<Ticks>,
}

impl Guide {
    fn new(model: &Model, ascent: &Ascent, meter: &Meter<'_>) -> Self {
        let (problem, root) = (&model.problem, model.roots[0]);
        let ends: Vec<(usize, Ticks)> =
            ascent.moats.iter().flat_map(|m| m.last().copied()).collect();
        let (terminals, earned): (Vec<usize>, Vec<Ticks>) = ends.into_iter().unzip();
        let mut bits = vec![0; problem.node_count()];
        terminals.iter().enumerate().for_each(|(bit, &node)| bits[node] = 1 << bit);
        let mut depths = vec![earned; problem.node_count()];
        for (bit, moat) in ascent.moats.iter().enumerate() {
            moat.iter().rev().for_each(|&(node, depth)| depths[node][bit] = depth);
        }
        let mut ways = vec![Vec::new(); problem.node_count()];
        let mut arrivals = vec![Vec::new(); terminals.len()];
        for &node in terminals.iter().chain([&root]) {
            let cost = |arc: Arc| problem.edges[arc.edge()].cost;
            let distances = problem.distances([node], INFINITE, cost, meter);
            ways.iter_mut().zip(distances).for_each(|(ways, far)| ways.push((far, bits[node])));
            arrivals
                .iter_mut()
                .zip(&depths[node])
                .for_each(|(list, &at)| list.push((at, bits[node])));
        }
        ways.iter_mut().chain(&mut arrivals).for_each(|list| list.sort_unstable());
        let reduced = |arc: Arc| ascent.dual.reduced[model.bridge(arc.id(), 0)].max(0);
        let mut bounds = problem.distances([root], INFINITE, reduced, meter);
        bounds.iter_mut().for_each(|bound| *bound += ascent.dual.bound);
        let all = bits.iter().sum();
        Self { terminals, all, bits, ways, depths, arrivals, bounds }
    }

    /// The nearest terminal outside `set`.
    fn way_out(&self, node: usize, set: Set) -> (Ticks, Set) {
        first_outside(&self.ways[node], set)
    }

    /// For each terminal of `set`, what its moat earned before it held one outside.
    fn reach(&self, set: Set) -> Vec<(usize, Ticks)> {
        members(set).map(|bit| (bit, first_outside(&self.arrivals[bit], set).0)).collect()
    }

    /// A bound on joining the root to `node` and to the terminals outside a set. Such a tree enters
    /// every moat but those that hold nothing else than terminals of the set.
    fn missing(&self, node: usize, reach: &[(usize, Ticks)]) -> Ticks {
        let depths = &self.depths[node];
        self.bounds[node] - reach.iter().map(|&(bit, most)| depths[bit].min(most)).sum::<Ticks>()
    }
}

fn first_outside(list: &[(Ticks, Set)], set: Set) -> (Ticks, Set) {
    list.iter().copied().find(|entry| entry.1 & set == 0).unwrap_or((INFINITE, 0))
}
