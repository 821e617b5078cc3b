//! Solving one independent part: reduce it, bound it, and then search what is left.

use std::sync::Arc;

use gsp_core::{Design, Rng};
use gsp_graph::Meter;
use gsp_presolve::{Subproblem, Ticks};
use gsp_steiner::TreeSolver;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bound::{Ascent, Dual};
use crate::branch_and_cut::BranchAndCut;
use crate::construct::construct;
use crate::coroutine::{Coroutine, pause};
use crate::dijkstra_steiner::DijkstraSteiner;
use crate::findings::SharedFindings;
use crate::limits::MOST_LP_COLUMNS;
use crate::model::{Fix, Incumbent, Model};
use crate::numbers::round_up;
use crate::relaxation::Relaxation;
use crate::schedule::{Schedule, Task};
use crate::tuning::Tuning;

/// A part whose needs can be met.
pub(crate) struct Part<'a> {
    reduced: Subproblem,
    /// The links of a good design of a larger part, until this has one of its own.
    favoured: Arc<Design>,
    findings: SharedFindings,
    tuning: Arc<Tuning>,
    meter: Meter<'a>,
    rng: Rng,
}

impl<'a> Part<'a> {
    /// The solving of `reduced`. A tree starts near the links that are `favoured`.
    pub(crate) fn task(
        reduced: Subproblem,
        favoured: Arc<Design>,
        tuning: &Arc<Tuning>,
        meter: &Meter<'a>,
        rng: &mut Rng,
    ) -> Task<'a> {
        let (findings, tuning) = (SharedFindings::new(&reduced), Arc::clone(tuning));
        let (meter, rng) = (meter.fork(), Rng::from_rng(rng));
        let mut part = Self { reduced, favoured, findings: findings.clone(), tuning, meter, rng };
        let method = async move {
            part.solve().await;
            part.findings.lock().work = part.meter.work();
        };
        Task::new(findings, Coroutine::new(method))
    }

    /// The method. It is not resumed from a pause once the part is proven or the run is over, and
    /// returns if the bound can rise no further.
    async fn solve(&mut self) {
        // Reduce. For a tree that is most of the solving, and an LP may give it a fresh start.
        let mut reducer = self.reducer();
        if reducer.is_none() {
            self.reduced.reduce(&self.meter);
            self.branch_and_cut(false).await;
        }
        while let Some(mut tree) = reducer {
            while self.reduce_tree(&mut tree) {
                self.pause().await;
            }
            // Only a problem that is still open can be handed on.
            self.pause().await;
            tree.apply(&mut self.reduced, &self.meter);
            if let Some(blocks) = self.reduced.blocks() {
                return self.solve_apart(blocks).await;
            }
            let has_prizes = self.reduced.problem.prizes.is_some();
            if has_prizes {
                self.reduced.reduce(&self.meter);
            }
            reducer = self.branch_and_cut(self.tuning.restarts && !has_prizes).await;
        }
    }

    /// Goes on to the proof, unless it `may_restart` and the root thins a tree out. It then returns
    /// the reducer that has done so.
    async fn branch_and_cut(&mut self, may_restart: bool) -> Option<TreeSolver> {
        let model = self.model()?;

        // Bound without an LP, which gives the LP its first rows.
        let start = if Relaxation::suits(&model) {
            let mut relaxation = Relaxation::new(Arc::clone(&model));
            while !relaxation.has_stalled(self.cutoff()) {
                relaxation.step(&mut self.rng, &self.meter);
                self.post_values(relaxation.edge_values().into_iter().enumerate());
                self.learn_from(&model, &relaxation.dual).await;
            }
            relaxation.into_start()
        } else {
            let ascent = Ascent::new(&model, &self.meter);
            self.learn_from(&model, &ascent.dual).await;
            ascent
        };
        if model.costs.len() > MOST_LP_COLUMNS {
            return None;
        }

        // Branch and cut, which shares the work equally with Dijkstra-Steiner.
        let mut labelling = DijkstraSteiner::new(&model, &start, &self.meter);
        let (rng, cutoff) = (Rng::from_rng(&mut self.rng), self.cutoff());
        let mut tree = BranchAndCut::new(Arc::clone(&model), start, rng, cutoff, &self.meter);
        loop {
            let phase = tree.phase();
            self.attempt(|incumbent| {
                match labelling.as_mut().filter(|it| it.work <= tree.work) {
                    Some(labelling) => labelling.step(incumbent, &self.meter),
                    None => tree.step(incumbent, &self.meter),
                }
                let bound = labelling.as_ref().map_or(0, DijkstraSteiner::bound);
                round_up(tree.bound().max(bound), model.step)
            });
            labelling.take_if(|labelling| labelling.is_full());
            self.post_live(model.problem.edges().filter(|&edge| tree.is_live(edge)));
            if let Some(values) = tree.take_edge_values() {
                self.post_values(values.into_iter().enumerate());
            }
            self.pause().await;
            if may_restart
                && tree.phase() != phase
                && let Some(reducer) = self.restart(&tree)
            {
                return Some(reducer);
            }
        }
    }

    /// Solves the `blocks` into which a tree has fallen as parts of their own. Each then has only its
    /// own gap to overcome, and no search tree multiplies another's.
    async fn solve_apart(&mut self, blocks: Vec<Subproblem>) {
        let (best, links) = (self.good_links(), self.findings.lock().live.len());
        let task =
            |block| Part::task(block, Arc::clone(&best), &self.tuning, &self.meter, &mut self.rng);
        let mut schedule: Schedule<'_> = blocks.into_iter().map(task).collect();
        loop {
            let goes_on = schedule.step(links, &self.tuning, &self.meter);
            self.learn_from_blocks(&schedule);
            if !goes_on {
                return;
            }
            self.pause().await;
        }
    }

    fn learn_from_blocks(&self, blocks: &Schedule<'_>) {
        let mut findings = self.findings.lock();
        if blocks.cost() < findings.cost {
            (findings.best, findings.cost) = (blocks.best().collect(), blocks.cost());
        }
        findings.bound = findings.bound.max(blocks.bound()).min(findings.cost);
        findings.live = blocks.live().collect();
        findings.values = blocks.values().map(Iterator::collect);
    }

    async fn pause(&mut self) {
        self.findings.lock().work = self.meter.work();
        pause().await;
    }

    /// The best design, or else the favoured links.
    fn good_links(&self) -> Arc<Design> {
        let findings = self.findings.lock();
        match findings.has_design() {
            true => {
                Arc::new(Design::from_links(self.favoured.bit_len(), findings.best.iter().copied()))
            }
            false => Arc::clone(&self.favoured),
        }
    }

    /// None unless the part is a tree.
    fn reducer(&mut self) -> Option<TreeSolver> {
        self.tuning.tree_reductions.then_some(())?;
        let mut reducer =
            TreeSolver::new(&self.reduced.problem, &self.tuning.trees, &mut self.rng)?;
        reducer.favour(&Vec::from_iter(self.reduced.postsolve.project(&self.good_links())));
        Some(reducer)
    }

    /// Hands the root of `tree` to a new reducer, and returns that if it has deleted enough.
    fn restart(&mut self, tree: &BranchAndCut) -> Option<TreeSolver> {
        let (relaxation, mut reducer) = (tree.tree_relaxation()?, self.reducer()?);
        let most = self.tuning.restart_share * reducer.edge_count() as f64;
        reducer.learn(&relaxation, self.cutoff(), &self.meter);
        self.learn_from_reducer(&mut reducer);
        ((reducer.edge_count() as f64) < most).then_some(reducer)
    }

    fn learn_from_reducer(&self, reducer: &mut TreeSolver) {
        self.attempt(|incumbent| {
            if let Some((edges, cutoff)) = reducer.take_design() {
                *incumbent = Incumbent { cutoff, found: Some(edges) };
            }
            reducer.bound()
        });
    }

    /// One step of the reducer. Returns whether it has more to do.
    fn reduce_tree(&self, reducer: &mut TreeSolver) -> bool {
        let edge_count = reducer.edge_count();
        let goes_on = reducer.step(self.cutoff(), &self.meter);
        self.learn_from_reducer(reducer);
        if reducer.edge_count() != edge_count {
            self.post_live(reducer.live_edges());
        }
        match reducer.edge_values() {
            Some(values) => self.post_values(values),
            None => self.findings.lock().values = None,
        }
        goes_on
    }

    /// The model of what is left; for a tree, from a random root. None if nothing is left to decide,
    /// or the run is over.
    fn model(&mut self) -> Option<Arc<Model>> {
        let (problem, tuning) = (&self.reduced.problem, Arc::clone(&self.tuning));
        self.post_live(problem.edges());
        let roots = problem.needs.ranked();
        if problem.prizes.is_some() {
            return Some(Arc::new(Model::with_prizes(problem.clone(), tuning)));
        } else if roots.is_empty() {
            self.attempt(|incumbent| {
                incumbent.offer(problem, Default::default());
                incumbent.cutoff
            });
        }
        let drawn = roots.choose(&mut self.rng).filter(|_| problem.needs.is_tree());
        let root = *drawn.or(roots.first()).filter(|_| !self.meter.must_abort())?;
        Some(Arc::new(Model::new(problem.clone(), root, tuning)))
    }

    /// Records the bound and, if there is no design yet, builds one along the low reduced costs.
    async fn learn_from(&mut self, model: &Model, dual: &Dual) {
        self.attempt(|_| round_up(dual.bound, model.step));
        // On a large part that takes long, and another thread may have a design by now.
        if model.problem.edge_count() > self.tuning.slow_construction_edges {
            self.findings.lock().is_early = true;
            self.pause().await;
            self.findings.lock().is_early = false;
        }
        if !self.findings.lock().has_design() {
            self.construct_along(model, dual);
        }
        self.pause().await;
    }

    fn construct_along(&mut self, model: &Model, dual: &Dual) {
        let (problem, tuning, domain) = (&model.problem, &self.tuning, model.domain());
        let price = |edge| {
            let live = model.columns(edge).filter(|&at| domain[at] != Fix::Zero);
            let left = live.map(|at| dual.reduced[at].max(0)).min().unwrap_or(problem.cost(edge));
            problem.cost(edge) as f64 * self.rng.random_range(tuning.cost_noise.clone())
                + tuning.reduced_cost_weight * left as f64
        };
        let prices: Vec<f64> = problem.edges().map(price).collect();
        if let Some(design) = construct(problem, &prices, &[], tuning, &self.meter) {
            self.attempt(|incumbent| {
                incumbent.offer(problem, design);
                0
            });
        }
    }

    /// The objective to beat in the reduced problem.
    fn cutoff(&self) -> Ticks {
        self.findings.lock().cost - self.reduced.postsolve.fixed_cost()
    }

    /// Records any design that `work` finds, and the bound that it returns for cheaper ones.
    fn attempt(&self, work: impl FnOnce(&mut Incumbent) -> Ticks) {
        let mut incumbent = Incumbent { cutoff: self.cutoff(), found: None };
        let bound = work(&mut incumbent).min(incumbent.cutoff);
        let (postsolve, findings) = (&self.reduced.postsolve, &mut *self.findings.lock());
        if let Some(edges) = incumbent.found {
            findings.best = postsolve.expand(edges).collect();
            findings.cost = incumbent.cutoff + postsolve.fixed_cost();
        }
        findings.bound = findings.bound.max(bound + postsolve.fixed_cost()).min(findings.cost);
    }

    fn post_live(&self, edges: impl IntoIterator<Item = usize>) {
        self.findings.lock().live = self.reduced.postsolve.expand(edges).collect();
    }

    fn post_values(&self, values: impl IntoIterator<Item = (usize, f64)>) {
        let postsolve = &self.reduced.postsolve;
        let links = |(edge, value)| postsolve.links(edge).iter().map(move |&link| (link, value));
        let bought = values.into_iter().filter(|&(_, value)| value > 0.0).flat_map(links);
        let fixed = postsolve.expand([]).map(|link| (link, 1.0));
        self.findings.lock().values = Some(fixed.chain(bought).collect());
    }
}
