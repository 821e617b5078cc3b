//! A problem-aware search for the Generalized Steiner Problem: the one to run for a good design.
//!
//! The instance is reduced and split into independent parts. In each, short passes of simulated
//! annealing destroy and repair a design, and a pool of elite designs is recombined between passes.
//! Every design that it offers is minimal, and its [`Tuning`] needs no change.
//!
//! The frame is that of Schrimpf et al., "Record breaking optimization results using the ruin and
//! recreate principle" (2000). To read the source, start at `Part::advance` in `part.rs`.
//!
//! ```
//! use gsp_core::petgraph::graph::UnGraph;
//! use gsp_core::{Budget, Cost, InstanceBuilder, Options, Solver};
//!
//! let links = [(0, 1, 1), (1, 2, 1), (2, 3, 1), (0, 2, 5), (1, 3, 5)];
//! let graph = UnGraph::<(), u32>::from_edges(links);
//! let mut builder = InstanceBuilder::from_graph(&graph, |edge| Cost::from(*edge.weight()));
//! for node in graph.node_indices() {
//!     builder.require_level(node.into(), 2);
//! }
//! let options = Options::new().with_budget(Budget::new().with_iterations(1000));
//! let outcome = gsp_lns::Lns::new().solve(&builder.build()?, &options)?;
//! assert_eq!(outcome.cost, Cost::from(12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anneal;
mod budget;
mod candidates;
mod clock;
mod clusters;
mod covering;
mod elite;
mod engine;
mod flows;
mod minimal;
mod network;
mod opening;
mod part;
mod scratch;
mod searcher;
mod sketch;
mod solution;
mod star;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

use std::time::Duration;

use gsp_core::{Budget, Design, Features, Instance, Run, Solver};

pub use minimal::minimal;
pub use searcher::Searcher;
pub use tuning::{
    AnnealTuning, BudgetTuning, CoveringTuning, FlowMoves, OpeningTuning, PassSettings,
    RepairSettings, SiteMoves, SketchTuning, TreeMoves, Tuning,
};

/// The large-neighbourhood search. An iteration is one move; the default budget is 10 seconds.
///
/// It runs one [`Searcher`] a thread, and they share their best design. Under a limit on iterations
/// it runs only one, so that the result does not depend on the machine.
#[derive(Clone, Debug, Default)]
pub struct Lns {
    tuning: Tuning,
}

impl Lns {
    /// The search.
    pub fn new() -> Self {
        Self::default()
    }

    /// The search with another tuning.
    pub fn with_tuning(tuning: Tuning) -> Self {
        Self { tuning }
    }
}

impl Solver for Lns {
    fn default_budget(&self) -> Budget {
        Budget::new().with_time(Duration::from_secs(10))
    }

    fn supports(&self) -> Features {
        Features::PROTECTION | Features::PRIZES | Features::BUDGET
    }

    fn search(&self, run: &Run<'_>) {
        let work = |stream: usize| {
            let mut search = Searcher::new(run, &self.tuning, stream as u64);
            while !run.should_stop() && search.has_begun() {
                search.step();
            }
        };
        let threads = if run.budget().iterations().is_some() { 1 } else { run.threads() };
        std::thread::scope(|scope| {
            for stream in 1..threads {
                // A thread that the system refuses only makes the search slower.
                _ = std::thread::Builder::new().spawn_scoped(scope, move || work(stream));
            }
            work(0);
        });
    }
}

/// A design that meets the requirements, much sooner than [`Searcher`] has one of its
/// own: a tree through all terminals, and the cheapest detours that give each its further paths.
/// It is not minimal, and heeds only the prizes of protected sites that a source feeds.
///
/// The links of `instance` must be able to meet its requirements. Returns nothing once `keep_going`
/// says no.
pub fn first_design(instance: &Instance, keep_going: &dyn Fn() -> bool) -> Option<Design> {
    sketch::first_design(instance, &Tuning::default(), keep_going)
}
