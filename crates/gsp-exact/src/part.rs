//! Solving one independent part: reduce it, bound it, and then search what is left.

use std::rc::Rc;

use gsp_core::{LinkId, Rng};
use gsp_graph::Meter;
use gsp_presolve::{Subproblem, Ticks};
use gsp_steiner::TreeSolver;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bound::Ascent;
use crate::construct::construct;
use crate::dijkstra_steiner::DijkstraSteiner;
use crate::model::{Fix, Incumbent, Model, round_up};
use crate::relaxation::Relaxation;
use crate::tree::Tree;
use crate::tuning;

enum Stage {
    /// With the number of rounds in a row that removed little.
    Reducing(u32),
    /// In place of `Reducing`, where a design is one tree.
    ReducingTree(Box<TreeSolver>),
    Relaxing(Box<Relaxation>),
    Searching(Box<Searches>),
    /// The bound is as high as it will get.
    Over,
}

/// The exact methods, which share the work equally until either has a proof.
struct Searches {
    step: Ticks,
    tree: Tree,
    labelling: Option<DijkstraSteiner>,
    /// The work of branch and cut less that of Dijkstra-Steiner.
    lead: i64,
}

pub(crate) struct Part {
    reduced: Subproblem,
    /// All links of this part, before any reduction.
    pub(crate) links: Vec<LinkId>,
    pub(crate) has_begun: bool,
    /// The best design of this part, and its cost.
    pub(crate) best: Vec<LinkId>,
    pub(crate) cost: Ticks,
    /// No design of this part costs less.
    pub(crate) bound: Ticks,
    /// For each edge of the reduced problem, its latest value in an LP.
    pub(crate) edge_values: Option<Vec<f64>>,
    stage: Stage,
    rng: Rng,
}

impl Part {
    /// The needs must be possible to meet.
    pub(crate) fn new(reduced: Subproblem, rng: Rng) -> Self {
        let Subproblem { problem, postsolve } = &reduced;
        let links: Vec<LinkId> = postsolve.expand(problem.edges()).collect();
        let cost =
            postsolve.fixed_cost() + problem.edges().map(|edge| problem.cost(edge)).sum::<Ticks>();
        let cost = problem.prizes.as_ref().map_or(cost, |it| it.objective(cost, it.total()));
        Self {
            reduced,
            best: links.clone(),
            links,
            has_begun: false,
            cost,
            bound: 0,
            edge_values: None,
            stage: Stage::Reducing(0),
            rng,
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Over)
    }

    /// The links that the search for a cheaper design has not ruled out.
    pub(crate) fn live_links(&self) -> Vec<LinkId> {
        if let Stage::ReducingTree(reducer) = &self.stage {
            return self.reduced.postsolve.expand(reducer.live_edges()).collect();
        }
        let is_live = |&edge: &usize| match &self.stage {
            Stage::Searching(searches) => searches.tree.is_live(edge),
            _ => self.bound < self.cost,
        };
        self.reduced.postsolve.expand(self.reduced.problem.edges().filter(is_live)).collect()
    }

    /// Sets this part's links in `values` to the latest LP's solution, or else to the best design.
    pub(crate) fn write_link_values(&self, values: &mut [f64]) {
        let Some(edge_values) = self.edge_values.as_ref().filter(|_| !self.is_over()) else {
            return self.best.iter().for_each(|link| values[link.index()] = 1.0);
        };
        let postsolve = &self.reduced.postsolve;
        postsolve.expand([]).for_each(|fixed| values[fixed.index()] = 1.0);
        for (edge, &value) in edge_values.iter().enumerate() {
            for link in postsolve.links(edge) {
                values[link.index()] = (values[link.index()] + value).min(1.0);
            }
        }
    }

    pub(crate) fn step(&mut self, meter: &Meter<'_>) {
        self.has_begun = true;
        self.stage = match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Reducing(misses) => {
                match TreeSolver::new(&self.reduced.problem, &Default::default(), &mut self.rng) {
                    Some(reducer) => self.reduce_tree(Box::new(reducer), meter),
                    None => self.reduce(misses, meter),
                }
            }
            Stage::ReducingTree(reducer) => self.reduce_tree(reducer, meter),
            Stage::Relaxing(relaxation) => self.relax(relaxation, meter),
            Stage::Searching(searches) => self.search(searches, meter),
            Stage::Over => Stage::Over,
        };
        if self.bound >= self.cost {
            (self.bound, self.stage) = (self.cost, Stage::Over);
        }
    }

    /// One step of the reducer. Branch and cut gets what it leaves.
    fn reduce_tree(&mut self, mut reducer: Box<TreeSolver>, meter: &Meter<'_>) -> Stage {
        let mut incumbent = self.incumbent();
        let goes_on = reducer.step(incumbent.cutoff, meter);
        self.edge_values = reducer.edge_values().map(|shares| {
            let mut values = vec![0.0; self.reduced.problem.edge_count()];
            shares.into_iter().for_each(|(edge, share)| values[edge] += share);
            values
        });
        if let Some((edges, cutoff)) = reducer.take_design() {
            (incumbent.cutoff, incumbent.found) = (cutoff, Some(edges));
        }
        self.conclude(incumbent, reducer.bound());
        if goes_on || self.bound >= self.cost || meter.must_abort() {
            return Stage::ReducingTree(reducer);
        }
        reducer.apply(&mut self.reduced, meter);
        if self.reduced.problem.prizes.is_some() {
            self.reduced.reduce(&Default::default(), meter);
            self.begin_prize_search(meter)
        } else if 2 * self.reduced.problem.edge_count() > tuning::MOST_LP_COLUMNS {
            Stage::Over
        } else {
            self.begin_search(meter)
        }
    }

    /// One round of reduction tests, a dual ascent, a design along its saturated edges, and the
    /// deletion of the edges whose reduced costs rule them out.
    fn reduce(&mut self, misses: u32, meter: &Meter<'_>) -> Stage {
        self.edge_values = None;
        self.reduced.reduce(&Default::default(), meter);
        if self.reduced.problem.prizes.is_some() {
            return self.begin_prize_search(meter);
        }
        let mut incumbent = self.incumbent();
        if self.reduced.problem.needs.groups.is_empty() {
            incumbent.offer(&self.reduced.problem, Vec::new());
            self.conclude(incumbent, Ticks::MAX);
            return Stage::Over;
        }
        if meter.must_abort() {
            return Stage::Over;
        }
        let model = self.model();
        if Relaxation::suits(&model.problem) {
            return self.relax(Box::new(Relaxation::new(model)), meter);
        }
        if model.has_rings
            && (tuning::LARGE_RING_COLUMNS..tuning::MOST_LP_COLUMNS).contains(&model.costs.len())
        {
            return self.begin_search(meter);
        }
        let domain = model.domain();
        let dual = Ascent::new(&model, &domain, (0, false), meter).dual;
        let price = |edge: usize| {
            let cost = model.problem.cost(edge);
            let live = model.columns(edge).filter(|&at| domain[at] != Fix::Zero);
            let left = live.map(|at| dual.reduced[at].max(0)).min().unwrap_or(cost);
            cost as f64 * self.rng.random_range(tuning::COST_NOISE)
                + tuning::REDUCED_COST_WEIGHT * left as f64
        };
        let prices: Vec<f64> = model.problem.edges().map(price).collect();
        if let Some(design) = construct(&model.problem, &prices, meter) {
            incumbent.offer(&model.problem, design);
        }
        let ceiling = model.ceiling(incumbent.cutoff);
        self.conclude(incumbent, round_up(dual.bound, model.step));
        if self.bound >= self.cost || meter.must_abort() {
            return Stage::Over;
        }
        let if_used = dual.if_used(&model, &domain, ceiling, meter);
        let edge_count = model.problem.edge_count();
        let is_dead = |&edge: &usize| if_used[model.columns(edge)].iter().all(|&at| at > ceiling);
        let dead: Vec<usize> = (0..edge_count).filter(is_dead).collect();
        let misses =
            if dead.len() > edge_count / tuning::EDGES_PER_DELETION { 0 } else { misses + 1 };
        if misses < self.root_count() {
            self.reduced.delete(dead, meter);
            return Stage::Reducing(misses);
        }
        if model.costs.len() > tuning::MOST_LP_COLUMNS {
            Stage::Over
        } else {
            self.begin_search(meter)
        }
    }

    /// One round of the first-order relaxation. Once that stalls, its rows start branch and cut.
    fn relax(&mut self, mut relaxation: Box<Relaxation>, meter: &Meter<'_>) -> Stage {
        let mut incumbent = self.incumbent();
        let Some(dual) = relaxation.step(&mut self.rng, meter) else {
            return self.begin_search(meter);
        };
        let model = &relaxation.model;
        let values = self.edge_values.insert(model.edge_values(&relaxation.point()));
        if self.best.len() == self.links.len() {
            let price =
                |edge| model.problem.cost(edge) as f64 * (tuning::COST_NOISE.end - values[edge]);
            if let Some(design) =
                construct(&model.problem, &Vec::from_iter(model.problem.edges().map(price)), meter)
            {
                incumbent.offer(&model.problem, design);
            }
        }
        let cutoff = incumbent.cutoff;
        self.conclude(incumbent, round_up(dual.bound, model.step));
        if self.bound >= self.cost || meter.must_abort() {
            return Stage::Over;
        } else if !relaxation.has_stalled(cutoff) {
            return Stage::Relaxing(relaxation);
        } else if model.costs.len() > tuning::MOST_LP_COLUMNS {
            return Stage::Over;
        }
        let (model, rows) = relaxation.into_rows();
        self.searching(Rc::new(model), Ascent { dual, rows, moats: Vec::new() }, None, meter)
    }

    fn begin_search(&mut self, meter: &Meter<'_>) -> Stage {
        let has_labelling = DijkstraSteiner::suits(&self.reduced.problem);
        let tries = (0..self.root_count()).map(|_| {
            let model = self.model();
            let seed_terms = if model.layers > 1 {
                0
            } else {
                tuning::SEED_TERMS + tuning::SEED_TERMS_PER_COLUMN * model.costs.len()
            };
            let ascent = Ascent::new(&model, &model.domain(), (seed_terms, has_labelling), meter);
            (ascent, Rc::new(model))
        });
        let Some((ascent, model)) = tries.max_by_key(|tried| tried.0.dual.bound) else {
            return Stage::Over;
        };
        self.conclude(self.incumbent(), round_up(ascent.dual.bound, model.step));
        if meter.must_abort() {
            return Stage::Over;
        }
        let labelling =
            has_labelling.then(|| DijkstraSteiner::new(Rc::clone(&model), &ascent, meter));
        self.searching(model, ascent, labelling, meter)
    }

    /// Branch and cut, from a design that serves no site.
    fn begin_prize_search(&mut self, meter: &Meter<'_>) -> Stage {
        let (problem, mut incumbent) = (self.reduced.problem.clone(), self.incumbent());
        let prices: Vec<f64> = problem.edges().map(|edge| problem.cost(edge) as f64).collect();
        if let Some(design) = construct(&problem, &prices, meter) {
            incumbent.offer(&problem, design);
        }
        self.conclude(incumbent, 0);
        let model = Rc::new(Model::with_prizes(problem));
        if model.costs.len() > tuning::MOST_LP_COLUMNS || meter.must_abort() {
            return Stage::Over;
        }
        let seed_terms = tuning::SEED_TERMS + tuning::SEED_TERMS_PER_COLUMN * model.costs.len();
        let ascent = Ascent::new(&model, &model.domain(), (seed_terms, false), meter);
        self.searching(model, ascent, None, meter)
    }

    fn searching(
        &mut self,
        model: Rc<Model>,
        ascent: Ascent,
        labelling: Option<DijkstraSteiner>,
        meter: &Meter<'_>,
    ) -> Stage {
        let (step, rng) = (model.step, Rng::from_rng(&mut self.rng));
        let tree = Tree::new(model, ascent, rng, self.incumbent().cutoff, meter);
        Stage::Searching(Box::new(Searches { step, tree, labelling, lead: 0 }))
    }

    fn search(&mut self, mut searches: Box<Searches>, meter: &Meter<'_>) -> Stage {
        let (mut incumbent, began) = (self.incumbent(), meter.work());
        let Searches { step, tree, labelling, lead } = &mut *searches;
        if let Some(labelling) = labelling.as_mut().filter(|_| *lead >= 0) {
            labelling.step(&mut incumbent, meter);
            *lead -= (meter.work() - began) as i64;
        } else {
            tree.step(&mut incumbent, meter);
            *lead += (meter.work() - began) as i64;
        }
        let bound = tree.bound().max(labelling.as_ref().map_or(0, DijkstraSteiner::bound));
        self.conclude(incumbent, round_up(bound, *step));
        self.edge_values = tree.edge_values.take().or(self.edge_values.take());
        labelling.take_if(|labelling| labelling.is_full());

        let problem = &self.reduced.problem;
        if problem.needs.is_tree() && !tree.has_branched() && self.bound < self.cost {
            let dead: Vec<usize> = problem.edges().filter(|&e| !tree.is_live(e)).collect();
            if dead.len() > problem.edge_count() / tuning::RESTART_PARTS {
                self.reduced.delete(dead, meter);
                self.edge_values = None;
                return Stage::Reducing(0);
            }
        }
        Stage::Searching(searches)
    }

    fn root_count(&self) -> u32 {
        if self.reduced.problem.needs.is_tree() { tuning::ROOTS } else { 1 }
    }

    fn model(&mut self) -> Model {
        let problem = self.reduced.problem.clone();
        let roots = problem.needs.ranked();
        let drawn = roots.choose(&mut self.rng).filter(|_| problem.needs.is_tree());
        let root = *drawn.unwrap_or(&roots[0]);
        Model::new(problem, root)
    }

    fn incumbent(&self) -> Incumbent {
        Incumbent { cutoff: self.cost - self.reduced.postsolve.fixed_cost(), found: None }
    }

    /// Records the design found, if any, and a bound on the reduced problem's cheaper designs.
    fn conclude(&mut self, incumbent: Incumbent, bound: Ticks) {
        let postsolve = &self.reduced.postsolve;
        if let Some(edges) = incumbent.found {
            self.best = postsolve.expand(edges).collect();
            self.cost = incumbent.cutoff + postsolve.fixed_cost();
        }
        self.bound = self.bound.max(bound.min(incumbent.cutoff) + postsolve.fixed_cost());
    }
}
