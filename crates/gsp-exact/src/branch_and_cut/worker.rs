//! One round on one node.

use std::sync::Arc;

use gsp_core::Rng;
use gsp_graph::{Meter, Stall, Work};
use gsp_presolve::{INFINITE, Ticks};
use rand::{RngExt, SeedableRng};

use super::branch::{self, Brancher, Decision};
use super::node::BranchNode;
use super::node_lp::{LpResult, NodeLp};
use super::rough::RoughLp;
use super::separation::Separation;
use crate::bound::Dual;
use crate::construct::{construct, prune, wanted_sites};
use crate::cuts::Separator;
use crate::limits::LEAST_FRACTION;
use crate::lp::Termination;
use crate::model::{Fix, Incumbent, LpPoint, Model, budget};

/// What a round did to a node.
pub(super) enum Verdict {
    /// It holds no design cheaper than the cutoff.
    Closed,
    Unfinished,
    /// Rough solutions get no further, and the simplex method takes over.
    TooFine,
    Branch([Decision; 2]),
}

/// What one thread needs beside the node. The first has the root, and the others are copied from it.
#[derive(Clone)]
pub(super) struct Worker {
    model: Arc<Model>,
    /// What is fixed in every design cheaper than the cutoff.
    pub(super) domain: Vec<Fix>,
    /// For each column, a bound on the designs that use it.
    if_used: Vec<Ticks>,
    rough: RoughLp,
    separation: Separation,
    brancher: Brancher,
    rng: Rng,
    /// All its work, and the part of it that went into construction.
    work: Work,
    construction_work: Work,
    /// For each edge, its latest value in an LP, until it is fetched.
    pub(super) edge_values: Option<Vec<f64>>,
    /// The root's latest dual solution and edge values.
    pub(super) root: Option<(Dual, Vec<f64>)>,
}

impl Worker {
    /// `dual` is the one that the root starts from.
    pub(super) fn new(
        model: Arc<Model>,
        dual: &Dual,
        mut rng: Rng,
        cutoff: Ticks,
        meter: &Meter<'_>,
    ) -> Self {
        let domain = model.domain();
        Self {
            if_used: dual.if_used(&model, &domain, model.ceiling(cutoff), meter),
            rough: RoughLp::new(&model, dual),
            separation: Separation::new(Rng::from_rng(&mut rng)),
            model,
            domain,
            brancher: Brancher::default(),
            rng,
            work: 0,
            construction_work: 0,
            edge_values: None,
            root: None,
        }
    }

    pub(super) fn round(
        &mut self,
        node: &mut BranchNode,
        incumbent: &mut Incumbent,
        meter: &Meter<'_>,
    ) -> Verdict {
        let (began, ceiling) = (meter.work(), self.model.ceiling(incumbent.cutoff));
        self.fix_globally(ceiling, meter);
        let verdict = if node.bound > ceiling || !node.restrict(&self.domain) {
            Verdict::Closed
        } else if node.is_rough() {
            self.rough_round(node, incumbent, meter)
        } else {
            self.simplex_round(node, incumbent, meter)
        };
        self.work += meter.work() - began;
        // An aborted round may have missed something.
        if meter.must_abort() { Verdict::Unfinished } else { verdict }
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
        let (model, lp) = (Arc::clone(&self.model), self.rough);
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
        self.fix(node, (&dual, &point), model.ceiling(incumbent.cutoff), meter);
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
        self.fix(node, (&relaxed.dual, &relaxed.point), ceiling, meter);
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
    fn fix(
        &mut self,
        node: &mut BranchNode,
        (dual, point): (&Dual, &LpPoint),
        ceiling: Ticks,
        meter: &Meter<'_>,
    ) {
        let if_used = dual.if_used(&self.model, &node.domain, ceiling, meter);
        dual.fix(&if_used, &mut node.domain, ceiling);
        if node.depth == 0 {
            self.domain.clone_from(&node.domain);
            self.root = Some((dual.clone(), point.edges.clone()));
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
