//! A problem-aware search for the Generalized Steiner Problem: the one to run for a good design.
//!
//! The instance is reduced and split into independent parts. In each, short passes of simulated
//! annealing destroy and repair a design, and a pool of elite designs is recombined between passes.
//! Every design that it offers is minimal, and it has no parameters.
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
mod elite;
mod engine;
mod flows;
mod network;
mod opening;
mod part;
mod scratch;
mod search;
mod sites;
mod sketch;
mod solution;
mod star;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;

use std::time::Duration;

use gsp_core::{Budget, Design, Features, Instance, Rng, Run, Solver, Violation, verify};
use gsp_presolve::requiring_served;
use rand::SeedableRng;

use candidates::Candidates;
use engine::{Engine, SearchSpace};
use flows::FlowEngine;
pub use search::Search;
pub use sketch::first_design;

/// The large-neighbourhood search. An iteration is one move; the default budget is 10 seconds.
///
/// It runs one [`Search`] a thread, and they share their best design. Under a limit on iterations
/// it runs only one, so that the result does not depend on the machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lns;

impl Lns {
    /// The search.
    pub fn new() -> Self {
        Self
    }
}

impl Solver for Lns {
    fn default_budget(&self) -> Budget {
        Budget::new().with_time(Duration::from_secs(10))
    }

    fn supports(&self) -> Features {
        Features::SOURCES
            | Features::DISTINCT_SOURCES
            | Features::SPURS
            | Features::SAFE_LINKS
            | Features::RISK_GROUPS
            | Features::PRIZES
            | Features::BUDGET
    }

    fn search(&self, run: &Run<'_>) {
        let work = |stream: usize| {
            let mut search = Search::new(run, stream as u64);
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

/// What is left of a valid design once every link that it can do without is dropped, the dearest
/// first and free ones too. Existing links stay, and so do the sites that it serves.
pub fn minimal(instance: &Instance, design: &Design) -> Result<Design, Violation> {
    verify(instance, design)?;
    if !instance.prizes().is_empty() {
        return minimal(&requiring_served(instance, design), design);
    }
    let (mut whole, parts) = network::decompose(instance, design);
    let mut rng = Rng::seed_from_u64(0);
    for (network, postsolve) in &parts {
        let (all, nothing) = (
            network.design(network.links().filter(|&link| !network.is_loop(link))),
            Candidates::of(network, 0..0),
        );
        let mut engine = FlowEngine::new(network);
        let built =
            engine.build(SearchSpace { network, candidates: &nothing }, &all, &mut rng, &|| true);
        debug_assert!(built, "the design was verified");
        engine.make_minimal(network, &|| true);
        network::expand(network, postsolve, engine.solution().design(), &mut whole);
    }
    Ok(whole)
}
