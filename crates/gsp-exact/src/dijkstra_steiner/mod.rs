//! Steiner trees with few terminals: Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner: a fast
//! exact goal-oriented Steiner tree algorithm". Here the future cost comes from a dual ascent.
//!
//! A label is a cheapest tree that joins a node to a subset of the terminals. Labels grow along edges
//! and merge at nodes, in the order of their cost plus a bound on what is still missing.

mod future_cost;

use std::collections::hash_map::Entry;
use std::sync::Arc;

use gsp_graph::{Meter, Queue, Work};
use gsp_presolve::{INFINITE, Ticks};
use rustc_hash::FxHashMap;

use self::future_cost::{FutureCost, Set};
use crate::bound::Ascent;
use crate::limits::{MOST_LABELS, MOST_TABLE_ENTRIES};
use crate::model::{Incumbent, Model};
use crate::numbers::bits;

/// How a label came about.
#[derive(Clone, Copy, Debug)]
enum Predecessor {
    Terminal,
    Grown { label: u32, edge: u32 },
    Merged([u32; 2]),
}

#[derive(Clone, Copy, Debug)]
struct Label {
    cost: Ticks,
    set: Set,
    node: u32,
    predecessor: Predecessor,
    is_final: bool,
}

/// The cheapest known way to attach every terminal of a set to one of `anchors`, which lie outside
/// it. No optimal tree spends more on that set.
#[derive(Clone, Copy, Debug)]
struct Attachment {
    cost: Ticks,
    anchors: Set,
}

pub(crate) struct DijkstraSteiner {
    model: Arc<Model>,
    future: FutureCost,
    labels: Vec<Label>,
    index: FxHashMap<(Set, u32), u32>,
    queue: Queue<Ticks>,
    /// For each node, its final labels.
    finals: Vec<Vec<(Set, u32)>>,
    attachments: FxHashMap<Set, Attachment>,
    pub(crate) work: Work,
}

impl Model {
    /// Whether this is a tree for Dijkstra-Steiner.
    pub(crate) fn has_few_terminals(&self) -> bool {
        let (problem, terminals) = (&self.problem, self.problem.needs.ranked().len());
        self.tuning.dijkstra_steiner
            && problem.prizes.is_none()
            && problem.needs.is_tree()
            && terminals <= Set::BITS as usize
            && terminals * problem.node_count() <= MOST_TABLE_ENTRIES
    }
}

impl DijkstraSteiner {
    /// None unless `ascent` has kept its moats.
    pub(crate) fn new(model: &Arc<Model>, ascent: &Ascent, meter: &Meter<'_>) -> Option<Self> {
        ascent.moats.first()?;
        let mut this = Self {
            future: FutureCost::new(model, ascent, meter),
            labels: Vec::new(),
            index: FxHashMap::default(),
            queue: Queue::default(),
            finals: vec![Vec::new(); model.problem.node_count()],
            attachments: FxHashMap::default(),
            model: Arc::clone(model),
            work: 0,
        };
        for (bit, node) in this.future.terminals.clone().into_iter().enumerate() {
            let own_duals = this.future.own_duals(1 << bit);
            this.offer((1 << bit, node), 0, Predecessor::Terminal, &own_duals, INFINITE);
        }
        Some(this)
    }

    /// No design that is cheaper than the cutoff costs less.
    pub(crate) fn bound(&self) -> Ticks {
        self.queue.min_key().unwrap_or(INFINITE)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.labels.len() >= MOST_LABELS
    }

    pub(crate) fn step(&mut self, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let (began, ceiling) = (meter.work(), self.model.ceiling(incumbent.cutoff));
        while meter.work() < began + self.model.tuning.labelling_step
            && let Some(id) = self.queue.pop().map(|(_, id)| id as u32)
        {
            meter.charge(100);
            let label = self.labels[id as usize];
            if label.is_final || label.cost > self.attachment(label.set).cost {
                continue;
            }
            self.labels[id as usize].is_final = true;
            if label.set == self.future.all && label.node as usize == self.model.roots[0] {
                incumbent.offer(&self.model.problem, (self.edges(id), Vec::new()));
                return self.queue.clear();
            }
            self.attach(label);
            self.grow(id, ceiling, meter);
            self.merge(id, ceiling, meter);
        }
        self.work += meter.work() - began;
    }

    fn attachment(&self, set: Set) -> Attachment {
        self.attachments.get(&set).copied().unwrap_or(Attachment { cost: INFINITE, anchors: 0 })
    }

    fn improve(&mut self, set: Set, attachment: Attachment) {
        if attachment.cost < self.attachment(set).cost {
            self.attachments.insert(set, attachment);
        }
    }

    /// A label's tree, with a path from it to another terminal, is one way to attach its set.
    fn attach(&mut self, label: Label) {
        let ends = bits(label.set).map(|bit| self.future.terminals[bit]);
        let nearest = ends
            .chain([label.node as usize])
            .map(|end| self.future.nearest_outside(end, label.set));
        if let Some((distance, anchors)) = nearest.min() {
            self.improve(label.set, Attachment { cost: label.cost + distance, anchors });
        }
    }

    fn grow(&mut self, id: u32, ceiling: Ticks, meter: &Meter<'_>) {
        let Label { cost, set, node, .. } = self.labels[id as usize];
        let (model, node) = (Arc::clone(&self.model), node as usize);
        // A label passes a terminal only after merging with that terminal's label.
        if node == model.roots[0] || self.future.bits[node] & !set != 0 {
            return;
        }
        let (most, own_duals) = (self.attachment(set).cost, self.future.own_duals(set));
        meter.charge(model.problem.arcs(node).len() * (30 + 3 * own_duals.len()));
        for arc in model.problem.arcs(node) {
            let cost = cost + model.problem.cost(arc.edge());
            if cost <= most {
                let predecessor = Predecessor::Grown { label: id, edge: arc.edge() as u32 };
                self.offer((set, arc.head()), cost, predecessor, &own_duals, ceiling);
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
                let (own_duals, predecessor) =
                    (self.future.own_duals(union), Predecessor::Merged([id, other]));
                meter.charge(40 + 10 * own_duals.len());
                self.offer(
                    (union, node as usize),
                    cost + other_cost,
                    predecessor,
                    &own_duals,
                    ceiling,
                );
            }
        }
        others.push((set, id));
        self.finals[node as usize] = others;
    }

    fn offer(
        &mut self,
        (set, node): (Set, usize),
        cost: Ticks,
        predecessor: Predecessor,
        own_duals: &[(usize, Ticks)],
        ceiling: Ticks,
    ) {
        let key = cost + self.future.bound(node, own_duals);
        if key > ceiling {
            return;
        }
        let label = Label { cost, set, node: node as u32, predecessor, is_final: false };
        let id = match self.index.entry((set, label.node)) {
            Entry::Occupied(known) if self.labels[*known.get() as usize].cost <= cost => return,
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                self.labels.push(label);
                *place.insert(self.labels.len() as u32 - 1)
            }
        };
        debug_assert!(!self.labels[id as usize].is_final, "the future cost is consistent");
        self.labels[id as usize] = label;
        self.queue.push(key, id as usize);
    }

    fn edges(&self, id: u32) -> Vec<usize> {
        let (mut edges, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.labels[id as usize].predecessor {
                Predecessor::Terminal => {}
                Predecessor::Merged(parts) => pending.extend(parts),
                Predecessor::Grown { label, edge } => {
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
