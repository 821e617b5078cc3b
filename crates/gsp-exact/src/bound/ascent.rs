//! Dual ascent, which needs no LP: Wong, "A dual ascent approach for Steiner tree problems on a
//! directed graph", extended here to several paths and several groups.
//!
//! Each terminal grows a *moat*: the nodes that it reaches over *saturated* arcs, those with no
//! reduced cost left. While too few disjoint paths leave the moat on such arcs, the multiplier of
//! its cut can rise. Small cuts go first, as they lower the fewest reduced costs.

use gsp_graph::{Arc, Meter, Queue, Work};
use gsp_presolve::{INFINITE, Ticks};

use super::Dual;
use crate::flow::{Commodity, Target};
use crate::limits::MOST_LP_COLUMNS;
use crate::model::{Constraint, Crossing, Fix, Model};

/// The outcome of an ascent.
pub(crate) struct Ascent {
    pub(crate) dual: Dual,
    /// The first rows raised, with their multipliers: a good start for an LP.
    pub(crate) rows: Vec<(Constraint, Ticks)>,
    /// The point that those rows belong to, and the rounds that led to it. Empty after an ascent.
    pub(crate) point: (Vec<f32>, usize),
    /// For trees: each terminal's moat, as its nodes, each with the sum of the terminal's
    /// multipliers when it joined. Nodes may come again, and the last entry has the final sum.
    pub(crate) moats: Vec<Vec<(usize, Ticks)>>,
}

/// A terminal that grows a moat.
#[derive(Clone, Copy)]
struct Active {
    node: usize,
    crossing: Crossing,
    /// [`Target::Earlier`] stands for any other active terminal with a level at least as high.
    target: Target,
    /// The sum of the multipliers of its cuts.
    dual_sum: Ticks,
}

enum Growth {
    /// The moat can grow further, and its cut has this size.
    Paused(usize),
    Joined,
    /// The moat's cut has too few columns left for any design.
    Infeasible,
}

struct State<'a> {
    model: &'a Model,
    domain: &'a [Fix],
    meter: &'a Meter<'a>,
    reduced: Vec<Ticks>,
    /// For each node, the highest level of a moat that stops growing when it reaches the node.
    target_levels: Vec<u32>,
    rows: Vec<(Constraint, Ticks)>,
    terms_left: usize,
    /// The current moat, with the arc by which each node was reached.
    members: Vec<usize>,
    entries: Vec<Option<Arc>>,
    inside: Vec<bool>,
    scanned: usize,
    cut_arcs: Vec<Arc>,
    /// The arcs that carry a path of the current terminal.
    has_flow: Vec<bool>,
    flow_arcs: Vec<usize>,
}

impl Ascent {
    pub(crate) fn new(model: &Model, meter: &Meter<'_>) -> Self {
        let (tuning, domain) = (&model.tuning, &model.domain());
        let terms_left = match model.layers {
            0 | 1 if domain.len() <= MOST_LP_COLUMNS => {
                tuning.seed_terms + tuning.seed_terms_per_column * domain.len()
            }
            _ => 0,
        };
        let mut actives = if tuning.ascent { actives(model) } else { Vec::new() };
        let traced = model.has_few_terminals();
        let mut moats = vec![Vec::new(); if traced { actives.len() } else { 0 }];
        let mut state = State::new(model, domain, terms_left, meter);
        let mut queue = Queue::<usize>::default();
        (0..actives.len()).for_each(|at| queue.push(0, at));
        let edges = model.problem.edge_count() as Work;
        let effort = match (model.is_dense(), model.has_hosts) {
            (true, _) => tuning.dense_ascent_work,
            (_, false) => tuning.pairs_ascent_work,
            _ => tuning.ascent_work + tuning.ascent_work_per_edge * edges,
        };
        let until = meter.work() + effort;
        let mut is_infeasible = false;
        while let Some((_, at)) = queue.pop()
            && !(is_infeasible || meter.expired() || meter.work() > until)
        {
            if !state.has_partner(actives[at]) {
                continue;
            }
            let next_size = queue.min_key().unwrap_or(usize::MAX / 2);
            let most_size = next_size + (next_size as f64 * tuning.moat_lead) as usize;
            match state.grow(&mut actives[at], most_size, moats.get_mut(at)) {
                Growth::Paused(size) => queue.push(size, at),
                Growth::Joined => state.deactivate(actives[at]),
                Growth::Infeasible => is_infeasible = true,
            }
        }
        for (moat, active) in moats.iter_mut().zip(&actives) {
            moat.push((active.node, active.dual_sum));
        }
        let rhs_sum = actives.iter().map(|g| g.dual_sum * Ticks::from(model.rhs(g.crossing))).sum();
        let mut dual = Dual::evaluate(rhs_sum, state.reduced, domain);
        debug_assert!(state.terms_left == 0 || dual.follows_from(model, domain, &state.rows));
        if is_infeasible {
            dual.bound = INFINITE;
        }
        Self { dual, rows: state.rows, point: Default::default(), moats }
    }
}

fn actives(model: &Model) -> Vec<Active> {
    let needs = &model.problem.needs;
    let active = |node, target, paths| {
        let crossing = model.crossing(Commodity { from: node, to: target, paths });
        Active { node, crossing, target, dual_sum: 0 }
    };
    let ranked = needs.ranked().iter();
    let mut actives: Vec<Active> = ranked
        .map(|&node| active(node, Target::Earlier, needs.levels[node]))
        .filter(|active| {
            active.node != model.roots[0]
                || active.crossing != Crossing::Entry && !model.is_anchored
        })
        .collect();
    for pair in &needs.pairs {
        for [from, to] in [pair.ends, [pair.ends[1], pair.ends[0]]] {
            actives.push(active(from, Target::Node(to), pair.paths));
        }
    }
    actives
}

impl<'a> State<'a> {
    fn new(model: &'a Model, domain: &'a [Fix], terms_left: usize, meter: &'a Meter<'a>) -> Self {
        let problem = &model.problem;
        meter.charge(4 * domain.len());
        Self {
            model,
            domain,
            meter,
            reduced: model.costs.clone(),
            target_levels: problem.needs.levels.clone(),
            rows: Vec::new(),
            terms_left,
            members: Vec::new(),
            entries: vec![None; problem.node_count()],
            inside: vec![false; problem.node_count()],
            scanned: 0,
            cut_arcs: Vec::new(),
            has_flow: vec![false; 2 * problem.edge_count()],
            flow_arcs: Vec::new(),
        }
    }

    fn deactivate(&mut self, active: Active) {
        if matches!(active.target, Target::Earlier) {
            // A node of the core still serves as a target for single paths.
            self.target_levels[active.node] = u32::from(self.model.is_in_core(active.node));
        }
    }

    /// Grows one moat until its cut is larger than `most_size`.
    fn grow(
        &mut self,
        active: &mut Active,
        most_size: usize,
        mut trace: Option<&mut Vec<(usize, Ticks)>>,
    ) -> Growth {
        let wanted = if let Crossing::Rings(paths) = active.crossing { paths } else { 1 };
        self.flow_arcs.drain(..).for_each(|arc| self.has_flow[arc] = false);
        self.restart(active.node);
        let (mut paths, mut traced) = (0, 0);
        loop {
            if let Some(end) = self.extend(*active, wanted) {
                paths += 1;
                if paths == wanted {
                    return Growth::Joined;
                }
                self.augment(end);
                self.restart(active.node);
                continue;
            }
            if let Some(trace) = &mut trace {
                trace.extend(self.members[traced..].iter().map(|&node| (node, active.dual_sum)));
                traced = self.members.len();
            }
            self.cut_arcs.retain(|arc| !self.inside[arc.head()]);
            // Arcs for each missing path, in sixths so that the division is exact for up to three.
            let size = 6 * self.cut_arcs.len() / (wanted - paths) as usize;
            if size > most_size || self.meter.expired() {
                return Growth::Paused(size);
            }
            let Some(rise) = self.raise(active.crossing) else { return Growth::Infeasible };
            active.dual_sum += rise;
        }
    }

    /// Whether a set that holds the terminal and none of its targets is sure to need a crossing.
    fn has_partner(&self, active: Active) -> bool {
        let needs = &self.model.problem.needs;
        let level = needs.levels[active.node];
        let mut peers = needs.ranked().iter().take_while(|&&node| needs.levels[node] >= level);
        !matches!((active.target, active.crossing), (Target::Earlier, Crossing::Rings(_)))
            || peers.any(|&node| node != active.node && self.target_levels[node] >= level)
    }

    fn restart(&mut self, node: usize) {
        self.members.drain(..).for_each(|member| self.inside[member] = false);
        self.cut_arcs.clear();
        self.scanned = 0;
        self.admit(node, None);
    }

    fn admit(&mut self, node: usize, entry: Option<Arc>) {
        if !std::mem::replace(&mut self.inside[node], true) {
            self.members.push(node);
            self.entries[node] = entry;
        }
    }

    /// Extends the moat along saturated arcs, or stops at a target.
    fn extend(&mut self, active: Active, wanted: u32) -> Option<usize> {
        while let Some(&node) = self.members.get(self.scanned) {
            self.scanned += 1;
            let is_target = match active.target {
                Target::Node(target) | Target::Toward(target) => node == target,
                Target::Earlier => node != active.node && self.target_levels[node] >= wanted,
            };
            if is_target {
                return Some(node);
            }
            let arcs = self.model.problem.arcs(node);
            self.meter.charge(5 + 10 * arcs.len() * self.model.layers.max(1));
            for &arc in arcs {
                match self.slack(active.crossing, arc) {
                    _ if self.inside[arc.head()] => {}
                    Some(0) if !self.has_flow[arc.id()] => self.admit(arc.head(), Some(arc)),
                    Some(_) => self.cut_arcs.push(arc),
                    None => {}
                }
            }
        }
        None
    }

    /// How far a multiplier can rise before the arc is saturated. None if it has no column left.
    fn slack(&self, crossing: Crossing, arc: Arc) -> Option<Ticks> {
        let live = self.model.terms(crossing, arc).filter(|term| self.domain[term.0] != Fix::Zero);
        let share = |left: Ticks, factor: i32| match factor {
            1 | 2 => left >> (factor - 1),
            _ => left / Ticks::from(factor),
        };
        live.map(|(column, factor)| share(self.reduced[column].max(0), factor)).min()
    }

    /// Sends a unit of flow to `end`, along the arcs by which the moat reached it.
    fn augment(&mut self, mut end: usize) {
        while let Some(arc) = self.entries[end] {
            let is_safe = self.model.problem.is_safe(arc.edge());
            if !is_safe && !std::mem::take(&mut self.has_flow[arc.id() ^ 1]) {
                self.has_flow[arc.id()] = true;
                self.flow_arcs.push(arc.id());
            }
            end = self.model.problem.ends(arc.edge())[arc.id() % 2];
        }
    }

    /// Raises the cut's multiplier until one more arc is saturated. Arcs with flow get negative
    /// reduced costs, but they are fewer than the right-hand side, so the bound still rises.
    fn raise(&mut self, crossing: Crossing) -> Option<Ticks> {
        self.meter.charge(20 * self.cut_arcs.len() * self.model.layers.max(1));
        let open = self.cut_arcs.iter().filter(|arc| !self.has_flow[arc.id()]);
        let rise = open.filter_map(|&arc| self.slack(crossing, arc)).min()?;
        if self.terms_left > 0 {
            let row = self.model.cut(crossing, &self.cut_arcs, [], self.domain);
            self.terms_left = self.terms_left.saturating_sub(row.len());
            self.rows.push((row, rise));
        }
        for at in 0..self.cut_arcs.len() {
            let arc = self.cut_arcs[at];
            for (column, factor) in self.model.terms(crossing, arc) {
                self.reduced[column] -= rise * Ticks::from(factor);
            }
            if self.slack(crossing, arc) == Some(0) && !self.has_flow[arc.id()] {
                self.admit(arc.head(), Some(arc));
            }
        }
        Some(rise)
    }
}
