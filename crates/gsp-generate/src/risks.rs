//! Risk groups that the requirements can survive.

use std::collections::HashSet;

use gsp_core::{Disjoint, Instance, LinkId, NodeId, RiskGroup, Rng, verify_candidates};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{GenerateError, within};

/// How often groups that cut a requirement are drawn again. Most graphs need two or three rounds.
const ROUNDS: usize = 50;

/// `plain` with `count` ducts: two or three links that leave one node together.
pub(crate) fn add_ducts(
    plain: &Instance,
    count: usize,
    rng: &mut Rng,
) -> Result<Instance, GenerateError> {
    within("risk_groups", count, 1, plain.link_count())?;
    let mut ducts: Vec<Vec<LinkId>> = Vec::new();
    for _ in 0..ROUNDS {
        ducts.resize_with(count, || draw_duct(plain, rng));
        let mut builder = plain.to_builder();
        for (number, duct) in (1..).zip(&ducts) {
            builder
                .risk_groups
                .push(RiskGroup::new(format!("duct {number}"), duct.iter().copied()));
        }
        let strict = builder.build()?.with_disjoint(Disjoint::Node);
        let Err(violation) = verify_candidates(&strict) else {
            return Ok(strict.with_disjoint(plain.disjoint()));
        };
        let fatal: HashSet<usize> =
            violation.shortfalls.iter().filter_map(|it| it.bottleneck.risk_group).collect();
        let mut is_fatal = (0..count).map(|duct| fatal.contains(&duct));
        ducts.retain(|_| is_fatal.next() == Some(false));
    }
    Err(GenerateError::TooManyRiskGroups(count))
}

fn draw_duct(instance: &Instance, rng: &mut Rng) -> Vec<LinkId> {
    let node = NodeId::new(rng.random_range(0..instance.node_count()));
    let size = rng.random_range(2..=3);
    instance.incident(node).sample(rng, size).map(|at| at.link).collect()
}
