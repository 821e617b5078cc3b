//! Dropping the links that a design can do without.

use gsp_core::{Design, Instance, Rng, Violation, verify};
use gsp_presolve::requiring_served;
use rand::SeedableRng;

use crate::candidates::Candidates;
use crate::engine::{Engine, SearchSpace};
use crate::flows::FlowEngine;
use crate::network::{decompose, expand};
use crate::tuning::Tuning;

/// What is left of a valid design once every link that it can do without is dropped, the dearest
/// first and free ones too. Existing links stay, and so do the sites that it serves.
pub fn minimal(instance: &Instance, design: &Design) -> Result<Design, Violation> {
    verify(instance, design)?;
    if !instance.prizes().is_empty() {
        return minimal(&requiring_served(instance, design), design);
    }
    let (mut whole, parts) = decompose(instance, design, &Tuning::default());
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
        expand(network, postsolve, engine.solution().design(), &mut whole);
    }
    Ok(whole)
}
