//! A first design in near-linear time, for instances on which even one pass takes long.

use gsp_core::{Design, Instance, Rng};
use rand::SeedableRng;

use crate::candidates::Candidates;
use crate::engine::SearchSpace;
use crate::flows;
use crate::network::{Network, decompose, expand};
use crate::tuning::MOST_PAIR_VISITS;

/// A design that meets the requirements, much sooner than [`Search`](crate::Search) has one of its
/// own: a tree through all terminals, and the cheapest detours that give each its further paths.
/// It is not minimal, and buys nothing for the sake of a prize.
///
/// The links of `instance` must be able to meet its requirements. Returns nothing once `keep_going`
/// says no.
pub fn first_design(instance: &Instance, keep_going: &dyn Fn() -> bool) -> Option<Design> {
    let mut rng = Rng::seed_from_u64(0);
    if instance.features().is_empty() {
        let (network, links) = Network::whole(instance);
        let mut whole = instance.existing().clone();
        let design = sketch(&network, &mut rng, keep_going)?;
        design.links().for_each(|link| whole.insert(links[link.index()]));
        return Some(whole);
    }
    let (mut whole, parts) = decompose(instance, &Design::full(instance.link_count()));
    for (network, postsolve) in &parts {
        expand(network, postsolve, &sketch(network, &mut rng, keep_going)?, &mut whole);
    }
    Some(whole)
}

/// Where routing each pair would take too long, they are served as levels if the links allow it.
fn sketch(network: &Network, rng: &mut Rng, keep_going: &dyn Fn() -> bool) -> Option<Design> {
    let candidates = &keep_going().then(|| Candidates::of(network, network.links()))?;
    let protected = network.needs.pairs.iter().filter(|pair| pair.paths > 1).count();
    if protected * network.node_count() > MOST_PAIR_VISITS && network.sites.is_empty() {
        let space = SearchSpace { network: &network.with_pairs_as_levels(), candidates };
        if let Some(design) = flows::sketch(space, rng, keep_going) {
            return Some(design);
        }
    }
    flows::sketch(SearchSpace { network, candidates }, rng, keep_going)
}
