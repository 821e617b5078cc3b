//! Wong's dual ascent, widened to several paths and several groups. It needs no LP.
//!
//! Each terminal grows a moat: the nodes that it reaches over columns whose cost is used up. While
//! too few such columns cross the moat's border, the multiplier of that border's row can rise.
//! Short borders go first, as they use up the least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Dual;
use crate::meter::Meter;
use crate::model::{Crossing, Fix, Model, Row};
use crate::problem::{Arc, Target};
use crate::ticks::{INFINITE, Ticks};

/// The outcome of an ascent.
pub(crate) struct Ascent {
    pub(crate) dual: Dual,
    /// The first rows raised, with their multipliers: a good start for an LP.
    pub(crate) rows: Vec<(Row, Ticks)>,
    /// For trees: each terminal's moat, as the nodes with what the moat had earned when it took
    /// them in. Nodes may come again, and the last entry has all that it earned.
    pub(crate) moats: Vec<Vec<(usize, Ticks)>>,
}

#[derive(Clone, Copy)]
struct Grower {
    node: usize,
    crossing: Crossing,
    /// [`Target::Earlier`] stands for any node that still grows, with a level at least as high.
    target: Target,
    earned: Ticks,
}

enum Turn {
    /// The moat can grow further, at this urgency.
    Paused(usize),
    Joined,
    /// The moat's border is too thin for any design.
    Stuck,
}

struct Climb<'a> {
    model: &'a Model,
    domain: &'a [Fix],
    meter: &'a Meter<'a>,
    reduced: Vec<Ticks>,
    /// For each node, the level up to which a moat that reaches it can leave the rest to it.
    relief: Vec<u32>,
    rows: Vec<(Row, Ticks)>,
    room_for_terms: usize,
    /// The moat in hand, with the arc by which each node was reached.
    members: Vec<usize>,
    entries: Vec<Option<Arc>>,
    inside: Vec<bool>,
    scanned: usize,
    border: Vec<Arc>,
    /// The arcs that carry a path of the grower in hand.
    carrying: Vec<bool>,
    carried: Vec<usize>,
}

impl Ascent {
    /// Keeps rows with up to `room_for_terms` terms in all, and the moats if `traced`.
    pub(crate) fn new(
        model: &Model,
        domain: &[Fix],
        (room_for_terms, traced): (usize, bool),
        meter: &Meter<'_>,
    ) -> Self {
        let mut growers = growers(model);
        let mut moats = vec![Vec::new(); if traced { growers.len() } else { 0 }];
        let mut climb = Climb::new(model, domain, room_for_terms, meter);
        let mut queue: BinaryHeap<_> = (0..growers.len()).map(|at| Reverse((0, at))).collect();
        let enough = meter.work() + 200_000_000 + 10_000 * model.problem.edges.len() as u64;
        let mut is_stuck = false;
        while let Some(Reverse((_, at))) = queue.pop()
            && !(is_stuck || meter.expired() || meter.work() > enough)
        {
            if !climb.has_partner(growers[at]) {
                continue;
            }
            let rival = queue.peek().map_or(usize::MAX / 2, |next| next.0.0);
            match climb.turn(&mut growers[at], rival + rival / 4, moats.get_mut(at)) {
                Turn::Paused(urgency) => queue.push(Reverse((urgency, at))),
                Turn::Joined => climb.retire(growers[at]),
                Turn::Stuck => is_stuck = true,
            }
        }
        for (moat, grower) in moats.iter_mut().zip(&growers) {
            moat.push((grower.node, grower.earned));
        }
        let earned = growers.iter().map(|g| g.earned * Ticks::from(model.floor(g.crossing))).sum();
        let mut dual = Dual::settle(earned, climb.reduced, domain);
        if is_stuck {
            dual.bound = INFINITE;
        }
        Self { dual, rows: climb.rows, moats }
    }
}

fn growers(model: &Model) -> Vec<Grower> {
    let needs = &model.problem.needs;
    let grower = |node, target, paths, single| {
        let crossing = if paths > 1 || model.is_plain { Crossing::Rings(paths) } else { single };
        Grower { node, crossing, target, earned: 0 }
    };
    let ranked = needs.ranked().iter();
    let mut growers: Vec<Grower> = ranked
        .map(|&node| grower(node, Target::Earlier, needs.levels[node], Crossing::Entry))
        .filter(|grower| grower.crossing != Crossing::Entry || grower.node != model.roots[0])
        .collect();
    for pair in &needs.pairs {
        for [from, to] in [pair.ends, [pair.ends[1], pair.ends[0]]] {
            growers.push(grower(from, Target::Node(to), pair.paths, Crossing::Either));
        }
    }
    growers
}

impl<'a> Climb<'a> {
    fn new(model: &'a Model, domain: &'a [Fix], room: usize, meter: &'a Meter<'a>) -> Self {
        let problem = &model.problem;
        meter.charge(4 * domain.len());
        Self {
            model,
            domain,
            meter,
            reduced: model.costs.clone(),
            relief: problem.needs.levels.clone(),
            rows: Vec::new(),
            room_for_terms: room,
            members: Vec::new(),
            entries: vec![None; problem.node_count()],
            inside: vec![false; problem.node_count()],
            scanned: 0,
            border: Vec::new(),
            carrying: vec![false; 2 * problem.edges.len()],
            carried: Vec::new(),
        }
    }

    fn retire(&mut self, grower: Grower) {
        if matches!(grower.target, Target::Earlier) {
            // A bridge need only lead from a node that is on a cycle with the root.
            self.relief[grower.node] = u32::from(self.model.is_anchored(grower.node));
        }
    }

    /// Grows one moat until it is less urgent than `patience`.
    fn turn(
        &mut self,
        grower: &mut Grower,
        patience: usize,
        mut trace: Option<&mut Vec<(usize, Ticks)>>,
    ) -> Turn {
        let wanted = if let Crossing::Rings(paths) = grower.crossing { paths } else { 1 };
        self.carried.drain(..).for_each(|arc| self.carrying[arc] = false);
        self.restart(grower.node);
        let (mut paths, mut traced) = (0, 0);
        loop {
            if let Some(end) = self.flood(*grower, wanted) {
                paths += 1;
                if paths == wanted {
                    return Turn::Joined;
                }
                self.carry(end);
                self.restart(grower.node);
                continue;
            }
            if let Some(trace) = &mut trace {
                trace.extend(self.members[traced..].iter().map(|&node| (node, grower.earned)));
                traced = self.members.len();
            }
            self.border.retain(|arc| !self.inside[arc.head()]);
            let urgency = 6 * self.border.len() / (wanted - paths) as usize;
            if urgency > patience || self.meter.expired() {
                return Turn::Paused(urgency);
            }
            let Some(rise) = self.raise(grower.crossing) else { return Turn::Stuck };
            grower.earned += rise;
        }
    }

    /// Whether a set that holds the grower and none of its targets is sure to need a crossing.
    fn has_partner(&self, grower: Grower) -> bool {
        let needs = &self.model.problem.needs;
        let level = needs.levels[grower.node];
        let peers = needs.ranked().iter().take_while(|&&node| needs.levels[node] >= level);
        !matches!((grower.target, grower.crossing), (Target::Earlier, Crossing::Rings(_)))
            || peers.filter(|&&node| node != grower.node).any(|&node| self.relief[node] >= level)
    }

    fn restart(&mut self, node: usize) {
        self.members.drain(..).for_each(|member| self.inside[member] = false);
        self.border.clear();
        self.scanned = 0;
        self.admit(node, None);
    }

    fn admit(&mut self, node: usize, entry: Option<Arc>) {
        if !std::mem::replace(&mut self.inside[node], true) {
            self.members.push(node);
            self.entries[node] = entry;
        }
    }

    /// Takes in all that the moat can reach, or stops at a target.
    fn flood(&mut self, grower: Grower, wanted: u32) -> Option<usize> {
        while let Some(&node) = self.members.get(self.scanned) {
            self.scanned += 1;
            let is_target = match grower.target {
                Target::Node(target) => node == target,
                Target::Earlier => node != grower.node && self.relief[node] >= wanted,
            };
            if is_target {
                return Some(node);
            }
            let arcs = self.model.problem.arcs(node);
            self.meter.charge(5 + 10 * arcs.len() * self.model.layers.max(1));
            for &arc in arcs {
                match self.room(grower.crossing, arc) {
                    _ if self.inside[arc.head()] => {}
                    Some(0) if !self.carrying[arc.id()] => self.admit(arc.head(), Some(arc)),
                    Some(_) => self.border.push(arc),
                    None => {}
                }
            }
        }
        None
    }

    /// How far a multiplier can rise before the arc is used up. None if it has no column left.
    fn room(&self, crossing: Crossing, arc: Arc) -> Option<Ticks> {
        let live = self.model.terms(crossing, arc).filter(|term| self.domain[term.0] != Fix::Zero);
        live.map(|(column, factor)| self.reduced[column].max(0) >> (factor - 1)).min()
    }

    /// Routes a path to `end`.
    fn carry(&mut self, mut end: usize) {
        while let Some(arc) = self.entries[end] {
            if !std::mem::take(&mut self.carrying[arc.id() ^ 1]) {
                self.carrying[arc.id()] = true;
                self.carried.push(arc.id());
            }
            end = self.model.problem.edges[arc.edge()].ends[arc.id() % 2];
        }
    }

    /// Raises the border's multiplier until one more arc is used up. Arcs that carry a path go
    /// into debt, which costs less than the row earns.
    fn raise(&mut self, crossing: Crossing) -> Option<Ticks> {
        self.meter.charge(20 * self.border.len() * self.model.layers.max(1));
        let open = self.border.iter().filter(|arc| !self.carrying[arc.id()]);
        let rise = open.filter_map(|&arc| self.room(crossing, arc)).min()?;
        if self.room_for_terms > 0 {
            let row = self.model.cut(crossing, &self.border, self.domain);
            self.room_for_terms = self.room_for_terms.saturating_sub(row.len());
            self.rows.push((row, rise));
        }
        for at in 0..self.border.len() {
            let arc = self.border[at];
            for (column, factor) in self.model.terms(crossing, arc) {
                self.reduced[column] -= rise << (factor - 1);
            }
            if self.room(crossing, arc) == Some(0) && !self.carrying[arc.id()] {
                self.admit(arc.head(), Some(arc));
            }
        }
        Some(rise)
    }
}
