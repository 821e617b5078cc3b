//! Branch and cut, one round at a time.

mod branch;
mod cutter;
mod frontier;
mod gradient;
mod node;
mod program;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use gsp_core::Rng;
use rand::{RngExt, SeedableRng};

use self::branch::{Brancher, Decision};
use self::cutter::{Accuracy, Cutter};
use self::frontier::Frontier;
use self::gradient::Gradient;
use self::node::Node;
use self::program::{Program, Relaxed};
use crate::bound::{Ascent, Dual};
use crate::construct::{construct, prune};
use crate::cuts::Separator;
use crate::lp::Ending;
use crate::meter::Meter;
use crate::model::{Fix, Incumbent, Model};
use crate::ticks::Ticks;

/// A root that starts with more rows begins with the first-order method.
const GRADIENT_ROWS: usize = 700;
/// With fewer binding rows than this, the simplex method is worth taking over early.
const SIMPLEX_ROWS: usize = 2200;
/// Cutting ends once so many rounds together close less than such a share of the gap.
const ROOT_STALL: (usize, f64) = (5, 0.03);
/// Where plain cuts do the work the value rises in fits, and in the end often meets the optimum.
const PATIENT_ROOT_STALL: (usize, f64) = (25, 0.02);
const NODE_STALL: (usize, f64) = (2, 0.1);
const GRADIENT_STALL: (usize, f64) = (6, 0.03);
const LARGE_GRADIENT_STALL: (usize, f64) = (40, 0.01);
/// The rounds for which a slack row stays.
const PATIENCE: u8 = 4;
const SHORT_PATIENCE: u8 = 2;
/// An LP is solved again if the columns left out cost the bound this share of the gap.
const ROUGH_PRICING: f64 = 0.1;
/// After this many tries at one LP, its point is taken as it is.
const MOST_TRIES: u32 = 100;
/// The heuristic gets one part in this many of the work.
const HEURISTIC_PARTS: u64 = 20;

/// What a round did to a node.
enum Verdict {
    /// It holds no design cheaper than the cutoff.
    Closed,
    Unfinished,
    Split([Decision; 2]),
}

pub(crate) struct Tree {
    model: Rc<Model>,
    /// What is fixed in every design cheaper than the cutoff.
    domain: Vec<Fix>,
    /// For each column, a bound on the designs that use it.
    if_used: Vec<Ticks>,
    frontier: Frontier,
    /// Stands in for the simplex method at a large root, for as long as it gains.
    gradient: Option<Gradient>,
    cutter: Cutter,
    brancher: Brancher,
    rng: Rng,
    /// All work done here, and the part of it that went into the heuristic.
    work: u64,
    heuristic_work: u64,
    /// For each edge, its latest value in an LP, until it is fetched.
    pub(crate) edge_values: Option<Vec<f64>>,
}

impl Tree {
    pub(crate) fn new(
        model: Rc<Model>,
        ascent: Ascent,
        mut rng: Rng,
        cutoff: Ticks,
        meter: &Meter<'_>,
    ) -> Self {
        let (domain, Ascent { dual, rows, .. }) = (model.domain(), ascent);
        let gradient = (rows.len() > GRADIENT_ROWS).then(|| Gradient::new(&model, &dual));
        let mut frontier = Frontier::default();
        frontier.resume(Node::root(domain.clone(), &dual, rows));
        Self {
            if_used: dual.if_used(&model, &domain, model.ceiling(cutoff), meter),
            model,
            domain,
            frontier,
            gradient,
            cutter: Cutter::new(Rng::from_rng(&mut rng)),
            brancher: Brancher::default(),
            rng,
            work: 0,
            heuristic_work: 0,
            edge_values: None,
        }
    }

    /// No design that is cheaper than the cutoff costs less.
    pub(crate) fn bound(&self) -> Ticks {
        self.frontier.bound()
    }

    pub(crate) fn has_branched(&self) -> bool {
        self.frontier.has_children()
    }

    /// Whether a design cheaper than the cutoff may use `edge`.
    pub(crate) fn is_live(&self, edge: usize) -> bool {
        self.domain[self.model.columns(edge)].iter().any(|&fix| fix != Fix::Zero)
    }

    /// One round on one node.
    pub(crate) fn step(&mut self, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let (began, ceiling) = (meter.work(), self.model.ceiling(incumbent.cutoff));
        self.eliminate(ceiling, meter);
        let Some(mut node) = self.frontier.pop() else { return };
        let verdict = if node.bound > ceiling || !node.restrict(&self.domain) {
            Verdict::Closed
        } else if let Some(gradient) = self.gradient.take() {
            self.gradient = self.glide(gradient, &mut node, incumbent, meter);
            Verdict::Unfinished
        } else {
            self.round(&mut node, incumbent, meter)
        };
        match verdict {
            // An aborted round may have missed something.
            _ if meter.must_abort() => self.frontier.resume(node),
            Verdict::Unfinished => self.frontier.resume(node),
            Verdict::Closed => {}
            Verdict::Split(sides) => {
                node.shed(SHORT_PATIENCE, &mut self.cutter.pool);
                let children = sides.into_iter().rev().filter_map(|side| side.applied_to(&node));
                children.for_each(|child| self.frontier.add_child(child));
            }
        }
        self.work += meter.work() - began;
    }

    /// Applies what the root proved to the cutoff of the moment.
    fn eliminate(&mut self, ceiling: Ticks, meter: &Meter<'_>) {
        meter.charge(10 * self.domain.len());
        for (fix, &bound) in self.domain.iter_mut().zip(&self.if_used) {
            if *fix == Fix::Free && bound > ceiling {
                *fix = Fix::Zero;
            }
        }
    }

    /// A round of the first-order method. Returns it if it should have another.
    fn glide(
        &mut self,
        mut gradient: Gradient,
        root: &mut Node,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Option<Gradient> {
        if let Some((point, dual)) = gradient.relax(&self.model, root, meter) {
            root.bound = root.bound.max(dual.bound);
            root.history.push(root.bound as f64);
            if meter.must_abort() {
                return None;
            }
            self.fix(root, &dual, self.model.ceiling(incumbent.cutoff), meter);
            root.price(&dual.reduced, true);
            self.dive(point, incumbent, meter);
            let at = Separator { model: &self.model, domain: &self.domain, point, meter };
            self.cutter.cut(root, at, &dual, Accuracy::Rough);
            let is_small = root.slots.iter().filter(|slot| !slot.is_basic).count() < SIMPLEX_ROWS;
            let stall = if is_small { GRADIENT_STALL } else { LARGE_GRADIENT_STALL };
            if !root.has_stalled(stall, incumbent.cutoff) {
                root.shed(SHORT_PATIENCE, &mut self.cutter.pool);
                return Some(gradient);
            }
        }
        root.shed(0, &mut self.cutter.pool);
        root.history.clear();
        root.forget_basis();
        None
    }

    /// A round of the simplex method.
    fn round(&mut self, node: &mut Node, incumbent: &mut Incumbent, meter: &Meter<'_>) -> Verdict {
        let ceiling = self.model.ceiling(incumbent.cutoff);
        let program = Program::load(&self.model, (node, &[]), |_| true, incumbent.cutoff, meter);
        let Some(relaxed) = program.and_then(|mut program| program.relax(node, ceiling)) else {
            node.forget_basis();
            return self.split_blindly(node, &[], incumbent, meter);
        };
        node.bound = node.bound.max(relaxed.dual.bound);
        if node.bound > ceiling {
            return Verdict::Closed;
        }
        self.fix(node, &relaxed.dual, ceiling, meter);
        let is_optimal = relaxed.ending == Ending::Optimal;
        let missed = node.price(&relaxed.dual.reduced, is_optimal && node.tries == 0);
        let is_rough =
            missed as f64 > ROUGH_PRICING * (incumbent.cutoff - relaxed.dual.bound) as f64;
        if (is_rough || !is_optimal) && node.tries < MOST_TRIES {
            node.tries += 1;
            return Verdict::Unfinished;
        }
        node.tries = 0;
        node.history.push(relaxed.value);
        self.dive(&relaxed.point, incumbent, meter);
        self.cut_or_split(node, &relaxed, incumbent, meter)
    }

    /// Reduced-cost fixing.
    fn fix(&mut self, node: &mut Node, dual: &Dual, ceiling: Ticks, meter: &Meter<'_>) {
        let if_used = dual.if_used(&self.model, &node.domain, ceiling, meter);
        dual.fix(&if_used, &mut node.domain, ceiling);
        if node.depth == 0 {
            self.domain.clone_from(&node.domain);
            self.if_used.iter_mut().zip(if_used).for_each(|(old, new)| *old = new.max(*old));
        }
    }

    /// Builds a design along the LP's values.
    fn dive(&mut self, point: &[f64], incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let values = self.edge_values.insert(self.model.edge_values(point));
        if self.heuristic_work > self.work / HEURISTIC_PARTS {
            return;
        }
        let (problem, began) = (&self.model.problem, meter.work());
        let prices = (problem.edges.iter().zip(&*values))
            .map(|(edge, value)| edge.cost as f64 * (self.rng.random_range(1.0..1.1) - value));
        if let Some(design) = construct(problem, &prices.collect::<Vec<_>>(), meter) {
            incumbent.offer(problem, design);
        }
        self.heuristic_work += meter.work() - began;
    }

    fn cut_or_split(
        &mut self,
        node: &mut Node,
        relaxed: &Relaxed,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let at =
            Separator { model: &self.model, domain: &self.domain, point: &relaxed.point, meter };
        let candidates = branch::candidates(at);
        let stall = match node.depth {
            0 if !self.model.has_rings || self.cutter.is_busy => PATIENT_ROOT_STALL,
            0 => ROOT_STALL,
            _ => NODE_STALL,
        };
        let has_stalled = !candidates.is_empty() && node.has_stalled(stall, incumbent.cutoff);
        if !has_stalled && self.cutter.cut(node, at, &relaxed.dual, Accuracy::Exact) {
            // Dropping rows while the value stands still could go round in circles.
            if !node.has_stalled((1, 1e-9), incumbent.cutoff) {
                node.shed(PATIENCE, &mut self.cutter.pool);
            }
            return Verdict::Unfinished;
        }
        match self.brancher.choose(at, (node, relaxed), &candidates, incumbent.cutoff) {
            Some(sides) => Verdict::Split(sides),
            None => self.split_blindly(node, &relaxed.point, incumbent, meter),
        }
    }

    /// For an LP that failed, or whose point is whole and yet not proven best: tries the point, and
    /// splits on any free column. With none left the node is a single design.
    fn split_blindly(
        &self,
        node: &Node,
        point: &[f64],
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let (model, cutoff) = (&self.model, incumbent.cutoff);
        let is_chosen = |at: usize| node.domain[at] == Fix::One || point.get(at) > Some(&0.5);
        let mut edges: Vec<usize> = (0..model.problem.edges.len()).collect();
        edges.retain(|&edge| model.columns(edge).any(is_chosen));
        if let Some(design) = prune(&model.problem, &edges, meter) {
            incumbent.offer(&model.problem, design);
        }
        if incumbent.cutoff < cutoff {
            return Verdict::Unfinished;
        }
        let free = (0..node.domain.len()).filter(|&at| node.domain[at] == Fix::Free);
        free.max_by_key(|&at| (is_chosen(at), model.costs[at])).map_or(Verdict::Closed, |column| {
            Verdict::Split([Fix::One, Fix::Zero].map(|to| Decision::Fix(vec![column], to)))
        })
    }
}
