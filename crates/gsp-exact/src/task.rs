//! Solving one independent part: reduce it, bound it, and then search what is left.

use std::rc::Rc;

use gsp_core::{LinkId, Rng};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::bound::Ascent;
use crate::construct::construct;
use crate::meter::Meter;
use crate::model::{Fix, Incumbent, Model};
use crate::reduce::{Changes, Reduced};
use crate::subsets::Subsets;
use crate::ticks::{Ticks, round_up};
use crate::tree::Tree;

/// The roots that are tried on a tree problem, whose ascent depends much on the root.
const ROOTS: u32 = 6;
/// An LP starts from the first rows of an ascent, up to about this size.
const SEED_TERMS_PER_COLUMN: usize = 20;
/// Beyond this many columns an LP would fill the memory and not finish a round.
const MOST_LP_COLUMNS: usize = 1_500_000;

enum Stage {
    /// With the number of rounds in a row that removed little.
    Reducing(u32),
    Searching(Box<Searches>),
    /// The bound is as high as it will get.
    Over,
}

/// The methods that race for the proof.
struct Searches {
    step: Ticks,
    tree: Tree,
    subsets: Option<Subsets>,
    /// The work of the tree less that of the subsets.
    lead: i64,
}

pub(crate) struct Task {
    pub(crate) reduced: Reduced,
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

impl Task {
    /// The needs must be possible to meet.
    pub(crate) fn new(reduced: Reduced, rng: Rng) -> Self {
        let all: Vec<usize> = (0..reduced.problem.edges.len()).collect();
        let (cost, best) = (reduced.problem.cost_of(&all), reduced.links(all));
        Self { reduced, best, cost, bound: 0, edge_values: None, stage: Stage::Reducing(0), rng }
    }

    pub(crate) fn is_over(&self) -> bool {
        matches!(self.stage, Stage::Over)
    }

    /// The links that the search for a cheaper design has not ruled out.
    pub(crate) fn live_links(&self) -> Vec<LinkId> {
        let is_live = |&edge: &usize| match &self.stage {
            Stage::Searching(searches) => searches.tree.is_live(edge),
            _ => self.bound < self.cost,
        };
        self.reduced.links((0..self.reduced.problem.edges.len()).filter(is_live))
    }

    pub(crate) fn step(&mut self, meter: &Meter<'_>) {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Reducing(misses) => self.reduce(misses, meter),
            Stage::Searching(searches) => self.search(searches, meter),
            Stage::Over => Stage::Over,
        };
        if self.bound >= self.cost {
            (self.bound, self.stage) = (self.cost, Stage::Over);
        }
    }

    /// One round of tests, an ascent, a design along its used-up edges, and what they rule out.
    fn reduce(&mut self, misses: u32, meter: &Meter<'_>) -> Stage {
        self.edge_values = None;
        self.reduced.simplify(meter);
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
        let domain = model.domain();
        let dual = Ascent::new(&model, &domain, (0, false), meter).dual;
        let price = |(index, edge): (usize, &crate::problem::Edge)| {
            let live = model.columns(index).filter(|&at| domain[at] != Fix::Zero);
            let left = live.map(|at| dual.reduced[at].max(0)).min().unwrap_or(edge.cost);
            edge.cost as f64 * self.rng.random_range(1.0..1.1) + 3.0 * left as f64
        };
        let prices: Vec<f64> = model.problem.edges.iter().enumerate().map(price).collect();
        if let Some(design) = construct(&model.problem, &prices, meter) {
            incumbent.offer(&model.problem, design);
        }
        let ceiling = model.ceiling(incumbent.cutoff);
        self.conclude(incumbent, round_up(dual.bound, model.step));
        if self.bound >= self.cost || meter.must_abort() {
            return Stage::Over;
        }
        let if_used = dual.if_used(&model, &domain, ceiling, meter);
        let edge_count = model.problem.edges.len();
        let is_dead = |&edge: &usize| if_used[model.columns(edge)].iter().all(|&at| at > ceiling);
        let dead: Vec<usize> = (0..edge_count).filter(is_dead).collect();
        let misses = if dead.len() > edge_count / 20 { 0 } else { misses + 1 };
        if misses < self.root_count() {
            self.reduced.apply(Changes::deleting(dead), meter);
            return Stage::Reducing(misses);
        }
        if model.costs.len() > MOST_LP_COLUMNS { Stage::Over } else { self.begin_search(meter) }
    }

    fn begin_search(&mut self, meter: &Meter<'_>) -> Stage {
        let has_subsets = Subsets::suits(&self.reduced.problem);
        let tries = (0..self.root_count()).map(|_| {
            let model = self.model();
            let room = if model.layers > 1 {
                0
            } else {
                50_000 + SEED_TERMS_PER_COLUMN * model.costs.len()
            };
            (Ascent::new(&model, &model.domain(), (room, has_subsets), meter), Rc::new(model))
        });
        let Some((ascent, model)) =
            tries.max_by_key(|tried| tried.0.dual.bound).filter(|_| !meter.must_abort())
        else {
            return Stage::Over;
        };
        let subsets = has_subsets.then(|| Subsets::new(Rc::clone(&model), &ascent, meter));
        let (step, rng) = (model.step, Rng::from_rng(&mut self.rng));
        let tree = Tree::new(model, ascent, rng, self.incumbent().cutoff, meter);
        Stage::Searching(Box::new(Searches { step, tree, subsets, lead: 0 }))
    }

    fn search(&mut self, mut searches: Box<Searches>, meter: &Meter<'_>) -> Stage {
        let (mut incumbent, began) = (self.incumbent(), meter.work());
        let Searches { step, tree, subsets, lead } = &mut *searches;
        if let Some(subsets) = subsets.as_mut().filter(|_| *lead >= 0) {
            subsets.step(&mut incumbent, meter);
            *lead -= (meter.work() - began) as i64;
        } else {
            tree.step(&mut incumbent, meter);
            *lead += (meter.work() - began) as i64;
        }
        let bound = tree.bound().max(subsets.as_ref().map_or(0, Subsets::bound));
        self.conclude(incumbent, round_up(bound, *step));
        self.edge_values = tree.edge_values.take().or(self.edge_values.take());
        subsets.take_if(|subsets| subsets.is_full());

        // The tests for trees gain much from a thinner graph: enough to start afresh.
        let problem = &self.reduced.problem;
        if problem.needs.is_tree() && !tree.has_branched() && self.bound < self.cost {
            let dead: Vec<usize> = (0..problem.edges.len()).filter(|&e| !tree.is_live(e)).collect();
            if dead.len() > problem.edges.len() / 2 {
                self.reduced.apply(Changes::deleting(dead), meter);
                self.edge_values = None;
                return Stage::Reducing(0);
            }
        }
        Stage::Searching(searches)
    }

    fn root_count(&self) -> u32 {
        if self.reduced.problem.needs.is_tree() { ROOTS } else { 1 }
    }

    fn model(&mut self) -> Model {
        let problem = self.reduced.problem.clone();
        let roots = problem.needs.ranked();
        let drawn = roots.choose(&mut self.rng).filter(|_| problem.needs.is_tree());
        let root = *drawn.unwrap_or(&roots[0]);
        Model::new(problem, root)
    }

    fn incumbent(&self) -> Incumbent {
        Incumbent { cutoff: self.cost - self.reduced.paid, found: None }
    }

    /// Takes the design found, and a bound on the reduced problem's designs that are cheaper still.
    fn conclude(&mut self, incumbent: Incumbent, bound: Ticks) {
        if let Some(edges) = incumbent.found {
            self.best = self.reduced.links(edges);
            self.cost = incumbent.cutoff + self.reduced.paid;
        }
        self.bound = self.bound.max(bound.min(incumbent.cutoff) + self.reduced.paid);
    }
}
