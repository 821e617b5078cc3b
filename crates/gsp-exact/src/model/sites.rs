//! The columns of optional sites, and the budget.
//!
//! A design comes with the sites that it serves, and is minimal for those. Each site has a column
//! that says that its prize is *forgone*, and that excuses it from its cuts. Bridges are directed
//! away from the *hub*: the root of the prizes, or else the first required node.
//!
//! Without a hub the *leader* takes its place: the served site of the highest level, and among
//! those of the highest prize. Each site then has a second column that says so, as the arcs from
//! the artificial root do in Ljubić, Weiskircher, Pferschy, Klau, Mutzel and Fischetti, "An
//! algorithmic framework for the exact solution of the prize-collecting Steiner tree problem".

use std::cmp::Reverse;
use std::sync::Arc;

use gsp_presolve::{Problem, Site, Ticks};

use super::prizes::{budget, common_step, hub, is_centred, owed, sites};
use super::{Constraint, Crossing, Fix, Model};
use crate::tuning::Tuning;

/// The most that the right-hand side of the budget's row may be.
const MOST_BUDGET_UNITS: Ticks = 1 << 30;

impl Model {
    /// The model of a problem with prizes.
    pub(crate) fn with_prizes(problem: Problem, tuning: Arc<Tuning>) -> Self {
        let is_centred = is_centred(&problem);
        let root = hub(&problem).filter(|_| is_centred).map(|hub| hub.0);
        Self::with_layers(problem, root, usize::from(is_centred), true, tuning)
    }

    pub(crate) fn sites(&self) -> &[Site] {
        sites(&self.problem)
    }

    pub(crate) fn site_at(&self, node: usize) -> Option<usize> {
        self.sites().binary_search_by_key(&node, |site| site.node).ok()
    }

    pub(crate) fn forgone(&self, site: usize) -> usize {
        self.costs.len() - self.sites().len() + site
    }

    pub(crate) fn leader(&self, site: usize) -> Option<usize> {
        self.has_leaders.then(|| self.forgone(site) - self.sites().len())
    }

    /// The leader is the served site for which this is least.
    pub(crate) fn precedence(&self, site: usize) -> impl Ord + use<> {
        (Reverse((self.sites()[site].level, self.sites()[site].prize)), site)
    }

    /// The paths that a served site has to the hub or the leader.
    pub(crate) fn owed(&self, site: usize) -> u32 {
        owed(&self.problem, &self.sites()[site])
    }

    /// What enters a set that holds a node with `paths` paths to the root, and not the root.
    pub(crate) fn towards_root(&self, paths: u32) -> Crossing {
        if paths > 1 || self.is_undirected { Crossing::Rings(paths) } else { Crossing::Entry }
    }

    /// The budget, in units so coarse that it fits into a row. Costs are rounded down to them.
    pub(crate) fn budget_row(&self, domain: &[Fix]) -> Option<Constraint> {
        let (problem, budget) = (&self.problem, budget(&self.problem)?);
        let step = common_step(problem.edges().map(|edge| problem.cost(edge)));
        let unit = step * (budget / step / MOST_BUDGET_UNITS + 1);
        let affordable = problem.edges().filter(|&edge| problem.cost(edge) <= budget);
        let terms = affordable.flat_map(|edge| {
            self.columns(edge).map(move |at| (at, -((problem.cost(edge) / unit) as i32)))
        });
        Some(Constraint::new(terms, -((budget / unit) as i32), domain).normalised())
    }
}
