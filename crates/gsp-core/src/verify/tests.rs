//! The quick proofs against the audit, on graphs too large for brute force.

use rand::{RngExt, SeedableRng};

use super::*;
use crate::{Cost, Disjoint, NodeId, Rng};

/// Links between nodes with near numbers, which makes chains, dead ends and small cuts.
fn instance(rng: &mut Rng) -> Instance {
    let (nodes, reach) = (rng.random_range(6..40), rng.random_range(2..6));
    let node = |index: usize| NodeId::new(index % nodes);
    let mut builder = Instance::builder();
    builder.rules.distinct_sources = rng.random();
    builder.add_nodes(nodes);
    builder.rules.disjoint = if rng.random() { Disjoint::Node } else { Disjoint::Edge };
    for _ in 0..rng.random_range(2 * nodes..5 * nodes) {
        let from = rng.random_range(0..nodes);
        builder.add_link(node(from), node(from + rng.random_range(0..=reach)), Cost::ZERO);
    }
    for _ in 0..rng.random_range(0..6usize).saturating_sub(2) {
        builder.add_source(node(rng.random_range(0..nodes)));
    }
    for _ in 0..rng.random_range(4..9) {
        builder.require_level(node(rng.random_range(0..nodes)), rng.random_range(1..=4));
    }
    builder.build().unwrap()
}

#[test]
fn quick_proofs_accept_no_invalid_design_and_nearly_every_valid_one() {
    let (mut rng, mut valid, mut invalid, mut missed) = (Rng::seed_from_u64(1), 0, 0, 0);
    for _ in 0..20_000 {
        let instance = instance(&mut rng);
        let links = instance.links().map(|(link, _)| link).filter(|_| rng.random_bool(0.9));
        let design = Design::from_links(instance.link_count(), links);
        let mut terminals = service::required_levels(&instance);
        if terminals.is_empty() {
            continue;
        }
        let mut audit = Audit::new(&instance, &design);
        audit.check_levels(super_source(&instance), terminals.clone());
        let is_valid = audit.findings().is_empty();
        terminals.sort_unstable_by_key(admission_key);
        assert_eq!(sparse::proves(&instance, &design, &terminals), is_valid, "{instance:?}");
        let is_proven = mesh::proves(&instance, &design, &terminals);
        assert!(is_valid || !is_proven, "{instance:?} {design:?}");
        *(if is_valid { &mut valid } else { &mut invalid }) += 1;
        missed += usize::from(is_valid && !is_proven);
    }
    assert!(valid > 2000 && invalid > 2000 && missed < valid / 10, "{valid} {invalid} {missed}");
}
