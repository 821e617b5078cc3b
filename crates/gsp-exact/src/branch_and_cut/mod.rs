//! Branch and cut: the tree of open nodes, and the workers that take them from it.

mod branch;
mod node;
mod node_lp;
mod open;
mod rough;
mod separation;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::{Arc, Mutex, PoisonError};

use gsp_core::Rng;
use gsp_graph::{Meter, Work};
use gsp_presolve::{INFINITE, Ticks};
use gsp_steiner::Relaxation;

use self::node::{BranchNode, LpRow};
use self::open::OpenNodes;
use self::worker::{Verdict, Worker};
use crate::bound::Ascent;
use crate::lp::Status;
use crate::model::{Fix, Incumbent, Model};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    RoughRoot,
    /// The simplex method has it.
    Root,
    Branching,
}

pub(crate) struct BranchAndCut {
    model: Arc<Model>,
    open: OpenNodes,
    workers: Vec<Worker>,
    /// All work done here.
    pub(crate) work: Work,
}

impl BranchAndCut {
    pub(crate) fn new(
        model: Arc<Model>,
        ascent: Ascent,
        rng: Rng,
        cutoff: Ticks,
        meter: &Meter<'_>,
    ) -> Self {
        let (tuning, domain, Ascent { dual, rows, point: (mut point, rounds), .. }) =
            (&model.tuning, model.domain(), ascent);
        let likely_rows = rows.len().max(model.problem.needs.ranked().len())
            + tuning.rows_per_site * model.sites().len();
        let most_rows = if model.has_rings { tuning.rough_ring_rows } else { tuning.rough_rows };
        let is_large = tuning.rough && likely_rows > most_rows && !model.is_dense();
        let mut open = OpenNodes::default();
        let mut root = BranchNode::root(domain.clone(), &dual, rows, tuning);
        point.resize(domain.len(), 0.0);
        for (status, _) in root.basis.iter_mut().zip(&point).filter(|(_, value)| **value > 0.0) {
            *status = Some(Status::Lower);
        }
        (root.rough_point, root.earlier_rounds) = (is_large.then(|| point.into()), rounds);
        // As a branching row it never ages.
        root.rows.extend(model.budget_row(&domain).map(|row| LpRow::new(Arc::new(row), true)));
        open.resume(root);
        let workers = vec![Worker::new(Arc::clone(&model), &dual, rng, cutoff, meter)];
        Self { model, open, workers, work: 0 }
    }

    /// No design that is cheaper than the cutoff costs less.
    pub(crate) fn bound(&self) -> Ticks {
        self.open.bound()
    }

    /// Whether a design cheaper than the cutoff may use `edge`.
    pub(crate) fn is_live(&self, edge: usize) -> bool {
        self.workers[0].domain[self.model.columns(edge)].iter().any(|&fix| fix != Fix::Zero)
    }

    /// For each edge, its value in an LP that was solved since the last call.
    pub(crate) fn take_edge_values(&mut self) -> Option<Vec<f64>> {
        self.workers.iter_mut().find_map(|worker| worker.edge_values.take())
    }

    pub(crate) fn phase(&self) -> Phase {
        match self.open.root() {
            Some(root) if root.is_rough() => Phase::RoughRoot,
            Some(_) => Phase::Root,
            None => Phase::Branching,
        }
    }

    /// The root's latest solution, for a Steiner tree problem without prizes.
    pub(crate) fn tree_relaxation(&self) -> Option<Relaxation> {
        let (Worker { root, domain, .. }, model) = (&self.workers[0], &self.model);
        let (dual, values) = root.as_ref().filter(|root| root.0.bound >= 0)?;
        let reduced_cost = |column: usize| match domain[column] {
            Fix::Free => dual.reduced[column].max(0),
            Fix::Zero => INFINITE,
            Fix::One => 0,
        };
        let arcs = 0..2 * model.problem.edge_count();
        Some(Relaxation {
            values: values.clone(),
            root: model.roots[0],
            bound: dual.bound,
            reduced_costs: arcs.map(|arc| reduced_cost(model.bridge(arc, 0))).collect(),
        })
    }

    /// One round on one node or, if there are threads and nodes for them, some rounds on each thread.
    pub(crate) fn step(&mut self, incumbent: &mut Incumbent, meter: &Meter<'_>) {
        let (began, tuning) = (meter.work(), &self.model.tuning);
        let count = meter.threads().min(self.open.count());
        while self.workers.len() < count {
            self.workers.push(self.workers[0].clone());
        }
        let (slice, cutoff) = (tuning.slice(count, self.work), incumbent.cutoff);
        let open = Mutex::new(&mut self.open);
        let open = || open.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || open().pop();
        let finds = meter.map(&mut self.workers[..count], |worker, meter| {
            let mut incumbent = Incumbent { cutoff, found: None };
            while meter.work() <= slice
                && let Some(mut node) = next()
            {
                match worker.round(&mut node, &mut incumbent, meter) {
                    Verdict::Closed => {}
                    Verdict::Unfinished => open().resume(node),
                    Verdict::TooFine => {
                        node.leave_to_simplex();
                        open().resume(node);
                    }
                    Verdict::Branch(sides) => {
                        node.age_rows(tuning.short_row_age);
                        let children =
                            sides.into_iter().rev().filter_map(|it| it.applied_to(&node));
                        children.for_each(|child| open().add_child(child));
                    }
                }
                if meter.must_abort() {
                    break;
                }
            }
            incumbent
        });
        if let Some(best) =
            finds.into_iter().filter(|it| it.found.is_some()).min_by_key(|it| it.cutoff)
        {
            *incumbent = best;
        }
        self.work += meter.work() - began;
    }
}
