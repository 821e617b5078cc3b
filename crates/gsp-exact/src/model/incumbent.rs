//! The design to beat.

use gsp_presolve::{Problem, Ticks};

/// The objective to beat, and the design that set it if that was found in this step.
#[derive(Debug)]
pub(crate) struct Incumbent {
    pub(crate) cutoff: Ticks,
    pub(crate) found: Option<Vec<usize>>,
}

impl Incumbent {
    /// Takes edges that meet the needs of `problem`, and the sites that they are known to serve. They
    /// may be over the budget.
    pub(crate) fn offer(&mut self, problem: &Problem, (edges, served): (Vec<usize>, Vec<usize>)) {
        let mut objective = problem.cost_of(&edges);
        if let Some(prizes) = &problem.prizes {
            if prizes.budget.is_some_and(|budget| objective > budget) {
                return;
            }
            let won: Ticks = served.iter().map(|&site| prizes.sites[site].prize).sum();
            objective = prizes.objective(objective, prizes.total() - won);
        }
        if objective < self.cutoff {
            *self = Self { cutoff: objective, found: Some(edges) };
        }
    }
}
