//! Branch and cut, one round at a time.

mod branch;
mod node;
mod node_lp;
mod open;
mod rough;
mod separation;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use gsp_core::Rng;
use gsp_graph::{Meter, Stall, Work};
use gsp_presolve::{INFINITE, Ticks};
use rand::{RngExt, SeedableRng};

use self::branch::{Brancher, Decision};
use self::node::{BranchNode, LpRow};
use self::node_lp::{LpResult, NodeLp};
use self::open::OpenNodes;
use self::rough::RoughLp;
use self::separation::Separation;
use crate::bound::{Ascent, Dual};
use crate::construct::{construct, prune, wanted_sites};
use crate::cuts::Separator;
use crate::limits::LEAST_FRACTION;
use crate::lp::Termination;
use crate::model::{Fix, Incumbent, LpPoint, Model, budget};

/// What a round did to a node.
enum Verdict {
    /// It holds no design cheaper than the cutoff.
    Closed,
    Unfinished,
    /// Rough solutions get no further, and the simplex method takes over.
    TooFine,
    Branch([Decision; 2]),
}

pub(crate) struct BranchAndCut {
    model: Rc<Model>,
    /// What is fixed in every design cheaper than the cutoff.
    domain: Vec<Fix>,
    /// For each column, a bound on the designs that use it.
    if_used: Vec<Ticks>,
    open: OpenNodes,
    rough: RoughLp,
    separation: Separation,
    brancher: Brancher,
    rng: Rng,
    /// All work done here, and the part of it that went into construction.
    pub(crate) work: Work,
    construction_work: Work,
    /// For each edge, its latest value in an LP, until it is fetched.
    pub(crate) edge_values: Option<Vec<f64>>,
}

impl BranchAndCut {
    pub(crate) fn new(
        model: Rc<Model>,
        ascent: Ascent,
        mut rng: Rng,
        cutoff: Ticks,
        meter: &Meter<'_>,
    ) -> Self {
        let (tuning, domain, Ascent { dual, rows, .. }) = (&model.tuning, model.domain(), ascent);
        let likely_rows = rows.len() + tuning.rows_per_site * model.sites().len();
        let most_rows = if model.has_rings { tuning.rough_ring_rows } else { tuning.rough_rows };
        let is_large = tuning.rough && likely_rows > most_rows && !model.is_dense();
        let rough = RoughLp::new(&model, &dual);
        let mut open = OpenNodes::default();
        let mut root = BranchNode::root(domain.clone(), &dual, rows, tuning);
        root.rough_point = is_large.then(|| vec![0.0; domain.len()].into());
        // As a branching row it never ages.
        root.rows.extend(model.budget_row(&domain).map(|row| LpRow::new(Rc::new(row), true)));
        open.resume(root);
        Self {
            if_used: dual.if_used(&model, &domain, model.ceiling(cutoff), meter),
            separation: Separation::new(Rng::from_rng(&mut rng)),
            model,
            domain,
            open,
            rough,
            brancher: Brancher::default(),
            rng,
            work: 0,
            construction_work: 0,
            edge_values: None,
        }
    }

    /// No design that is cheaper than the cutoff costs less.
    pub(crate) fn bound(&self) -> Ticks {
        self.open.bound()
    }

    /// Whether a design cheaper than the cutoff may use `edge`.
    pub(crate) fn is_live(&self, edge: usize) -> bool {
        self.domain[self.model.columns(edge)].iter().any(|&fix| fix != Fix::Zero)
    }

    /// One round on one node.
    pub(crate) fn step(&mut self, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let (began, ceiling) = (meter.work(), self.model.ceiling(incumbent.cutoff));
        self.fix_globally(ceiling, meter);
        let Some(mut node) = self.open.pop() else { return };
        let verdict = if node.bound > ceiling || !node.restrict(&self.domain) {
            Verdict::Closed
        } else if node.is_rough() {
            self.rough_round(&mut node, incumbent, meter)
        } else {
            self.simplex_round(&mut node, incumbent, meter)
        };
        match verdict {
            // An aborted round may have missed something.
            _ if meter.must_abort() => self.open.resume(node),
            Verdict::Unfinished => self.open.resume(node),
            Verdict::TooFine => {
                node.leave_to_simplex();
                self.open.resume(node);
            }
            Verdict::Closed => {}
            Verdict::Branch(sides) => {
                node.age_rows(self.model.tuning.short_row_age);
                let children = sides.into_iter().rev().filter_map(|side| side.applied_to(&node));
                children.for_each(|child| self.open.add_child(child));
            }
        }
        self.work += meter.work() - began;
    }

    /// Repeats the root's reduced-cost fixing for the current cutoff.
    fn fix_globally(&mut self, ceiling: Ticks, meter: &Meter<'_>) {
        meter.charge(10 * self.domain.len());
        for (fix, &bound) in self.domain.iter_mut().zip(&self.if_used) {
            if *fix == Fix::Free && bound > ceiling {
                *fix = Fix::Zero;
            }
        }
    }

    /// Solves roughly, and then adds cuts, branches, or leaves the node to the simplex method.
    fn rough_round(
        &mut self,
        node: &mut BranchNode,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let (model, lp) = (Rc::clone(&self.model), self.rough);
        let tuning = &model.tuning;
        let Some((point, dual)) = lp.relax(&model, node, tuning.rough_proximal_steps, meter) else {
            return Verdict::TooFine;
        };
        node.bound = node.bound.max(dual.bound);
        node.trend.push(node.bound as f64);
        if meter.must_abort() {
            return Verdict::Unfinished;
        }
        self.construct_from(&point, incumbent, meter);
        if node.bound > model.ceiling(incumbent.cutoff) || node.has_impossible_row() {
            return Verdict::Closed;
        }
        self.fix(node, &dual, model.ceiling(incumbent.cutoff), meter);
        let dearest = tuning.rough_reduced_cost * point.edge_worth;
        node.price(&dual.reduced, dearest as Ticks, true, tuning);
        node.add_columns_for_rows(
            |_, row| row.violation(&point) > tuning.stuck_violation,
            &dual.reduced,
            tuning,
        );
        let at = Separator::new(&model, &self.domain, &point, meter);
        let has_cuts = self.separation.cut(node, at, &dual);
        let binding = node.rows.iter().filter(|entry| !entry.is_basic).count();
        let stall = match node.depth {
            0 if has_cuts && binding >= tuning.large_root_rows => tuning.large_rough_stall,
            0 => tuning.rough_stall,
            _ => tuning.rough_node_stall,
        };
        if !node.trend.has_stalled(stall, incumbent.cutoff as f64) {
            node.age_rows(tuning.short_row_age);
            return Verdict::Unfinished;
        }
        if model.spread() < tuning.rough_branching_spread
            || node.terms() <= tuning.simplex_terms
            || node.depth >= tuning.most_rough_depth
        {
            return Verdict::TooFine;
        }
        let candidates = branch::candidates(at, tuning.least_rough_fraction);
        let probe = |decision: &Decision| lp.probe(&model, node, decision, meter);
        let bounds = (node.bound, incumbent.cutoff);
        match self.brancher.choose(at, (&candidates, node.depth), bounds, |_| probe) {
            Some(sides) => Verdict::Branch(sides),
            None => Verdict::TooFine,
        }
    }

    /// Solves by the simplex method, and then adds cuts or branches.
    fn simplex_round(
        &mut self,
        node: &mut BranchNode,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let ceiling = self.model.ceiling(incumbent.cutoff);
        let lp = NodeLp::load(&self.model, (node, &[]), |_| true, incumbent.cutoff, meter);
        let Some(relaxed) = lp.and_then(|mut lp| lp.relax(node, ceiling)) else {
            node.forget_basis();
            return self.branch_on_any_column(node, &[], incumbent, meter);
        };
        node.bound = node.bound.max(relaxed.dual.bound);
        if node.bound > ceiling {
            return Verdict::Closed;
        }
        self.fix(node, &relaxed.dual, ceiling, meter);
        let is_optimal = relaxed.termination == Termination::Optimal;
        let (tuning, may_drop) = (&self.model.tuning, is_optimal && node.tries == 0);
        let pricing_loss = node.price(&relaxed.dual.reduced, INFINITE, may_drop, tuning);
        let lacks_columns = pricing_loss as f64
            > tuning.pricing_loss * (incumbent.cutoff - relaxed.dual.bound) as f64;
        if (lacks_columns || !is_optimal) && node.tries < tuning.most_solves {
            node.tries += 1;
            return Verdict::Unfinished;
        }
        node.tries = 0;
        node.trend.push(relaxed.value);
        self.construct_from(&relaxed.point, incumbent, meter);
        if node.bound > self.model.ceiling(incumbent.cutoff) {
            return Verdict::Closed;
        }
        self.cut_or_branch(node, &relaxed, incumbent, meter)
    }

    /// Reduced-cost fixing.
    fn fix(&mut self, node: &mut BranchNode, dual: &Dual, ceiling: Ticks, meter: &Meter<'_>) {
        let if_used = dual.if_used(&self.model, &node.domain, ceiling, meter);
        dual.fix(&if_used, &mut node.domain, ceiling);
        if node.depth == 0 {
            self.domain.clone_from(&node.domain);
            self.if_used.iter_mut().zip(if_used).for_each(|(old, new)| *old = new.max(*old));
        }
    }

    /// LP-guided construction: an edge is the cheaper the more of it the point buys.
    fn construct_from(&mut self, point: &LpPoint, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let values = self.edge_values.insert(point.edges.clone());
        let (Model { problem, tuning, .. }, began) = (&*self.model, meter.work());
        // The first points are too poor a guide to beat a design from elsewhere.
        let has_design = incumbent.cutoff < problem.edges().map(|edge| problem.cost(edge)).sum();
        let wait =
            if has_design { tuning.construction_wait * problem.edge_count() as Work } else { 0 };
        let allowed = (tuning.construction_share * self.work as f64) as Work;
        if !tuning.construction || self.construction_work.max(wait) > allowed {
            return;
        }
        let prices = values.iter().enumerate().map(|(edge, value)| {
            problem.cost(edge) as f64 * (self.rng.random_range(tuning.cost_noise.clone()) - value)
        });
        let prices: Vec<f64> = prices.collect();
        let sites = 0..self.model.sites().len();
        let shares: Vec<f64> = sites.map(|site| 1.0 - point[self.model.forgone(site)]).collect();
        let least = match budget(problem) {
            None if !shares.is_empty() => self.rng.random_range(tuning.wanted_share.clone()),
            _ => LEAST_FRACTION,
        };
        let wanted = wanted_sites(&self.model, &prices, (&shares, least), meter);
        if let Some(design) = construct(problem, &prices, &wanted, tuning, meter) {
            incumbent.offer(problem, design);
        }
        self.construction_work += meter.work() - began;
    }

    fn cut_or_branch(
        &mut self,
        node: &mut BranchNode,
        relaxed: &LpResult,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let (tuning, dual, cutoff) = (&self.model.tuning, &relaxed.dual, incumbent.cutoff);
        let at = Separator::new(&self.model, &self.domain, &relaxed.point, meter);
        let mut candidates = branch::candidates(at, LEAST_FRACTION);
        // A point that misses its rows may miss a decision too, which would then recur for ever.
        candidates.retain(|candidate| relaxed.is_feasible || candidate.is_column());
        let stall = match node.depth {
            0 if !self.model.has_rings || self.separation.found_plenty => tuning.patient_root_stall,
            0 => tuning.root_stall,
            _ => tuning.node_stall,
        };
        let has_stalled = !candidates.is_empty() && node.trend.has_stalled(stall, cutoff as f64);
        if !has_stalled && self.separation.cut(node, at, &relaxed.dual) {
            // Dropping rows while the value stands still could go round in circles.
            if !node.trend.has_stalled(Stall { rounds: 1, share: 1e-9 }, cutoff as f64) {
                node.age_rows(tuning.row_age);
            }
            return Verdict::Unfinished;
        }
        let prober =
            |sides: &[Decision]| NodeLp::prober(at.model, (node, dual), sides, cutoff, meter);
        match self.brancher.choose(at, (&candidates, node.depth), (dual.bound, cutoff), prober) {
            Some(sides) => Verdict::Branch(sides),
            None => self.branch_on_any_column(node, &relaxed.point, incumbent, meter),
        }
    }

    /// For an LP that failed, or whose point is integral and yet not proven best: tries the point,
    /// and branches on any free column. With none left the node is a single design.
    fn branch_on_any_column(
        &self,
        node: &BranchNode,
        point: &[f64],
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let (model, cutoff) = (&self.model, incumbent.cutoff);
        let is_chosen = |at: usize| node.domain[at] == Fix::One || point.get(at) > Some(&0.5);
        let mut edges: Vec<usize> = model.problem.edges().collect();
        edges.retain(|&edge| model.columns(edge).any(is_chosen));
        let mut served: Vec<usize> = (0..model.sites().len()).collect();
        served.retain(|&site| !is_chosen(model.forgone(site)));
        if let Some(edges) = prune(&model.problem, &edges, &served, &model.tuning, meter) {
            incumbent.offer(&model.problem, (edges, served));
        }
        if incumbent.cutoff < cutoff {
            return Verdict::Unfinished;
        }
        let free = (0..node.domain.len()).filter(|&at| node.domain[at] == Fix::Free);
        free.max_by_key(|&at| (is_chosen(at), model.costs[at])).map_or(Verdict::Closed, |column| {
            Verdict::Branch([Fix::One, Fix::Zero].map(|to| Decision::Fix(vec![column], to)))
        })
    }
}
