//! A first design in near-linear time, for instances on which even one pass takes long.

use gsp_core::{Design, Instance, Rng};
use rand::SeedableRng;

use crate::candidates::Candidates;
use crate::engine::SearchSpace;
use crate::flows;
use crate::network::{Network, decompose, expand};
use crate::tree::plan::Plan;
use crate::tuning::Tuning;

/// See [`first_design`](crate::first_design).
pub(crate) fn first_design(
    instance: &Instance,
    tuning: &Tuning,
    keep_going: &dyn Fn() -> bool,
) -> Option<Design> {
    let mut rng = Rng::seed_from_u64(0);
    // On a long ring each second path would go all the way round, unless presolve shortens it.
    let is_sparse = 4 * instance.link_count() < 5 * instance.node_count();
    if instance.features().is_empty() && !(is_sparse && instance.requirements().max_need() > 1) {
        let (network, links) = Network::whole(instance, tuning);
        let mut whole = instance.existing().clone();
        let design = sketch(&network, &mut rng, keep_going)?;
        design.links().for_each(|link| whole.insert(links[link.index()]));
        return Some(whole);
    }
    let (mut whole, parts) = decompose(instance, &Design::full(instance.link_count()), tuning);
    for (network, postsolve) in &parts {
        expand(network, postsolve, &sketch(network, &mut rng, keep_going)?, &mut whole);
    }
    Some(whole)
}

/// Where routing each pair would take too long, they are served as levels if the links allow it.
/// So are the protected sites that a tree would serve.
fn sketch(network: &Network, rng: &mut Rng, keep_going: &dyn Fn() -> bool) -> Option<Design> {
    let candidates = &keep_going().then(|| Candidates::of(network, network.links()))?;
    let protected = network.needs.pairs.iter().filter(|pair| pair.paths > 1).count();
    if protected * network.node_count() > network.tuning.sketch.most_pair_visits
        && network.sites.is_empty()
    {
        let space = SearchSpace { network: &network.with_pairs_as_levels(), candidates };
        if let Some(design) = flows::sketch(space, rng, keep_going) {
            return Some(design);
        }
    }
    let space = SearchSpace { network, candidates };
    // Serving protected sites one by one would take the search several times as long.
    if !network.is_tree
        && network.sites.root.is_some()
        && network.sites.budget.is_none()
        && let Some(plan) = Plan::new(space, rng, keep_going)
        && let Some(network) = &network.with_sites_as_levels(&plan.waivers)
        && let Some(design) = flows::sketch(SearchSpace { network, candidates }, rng, keep_going)
    {
        return Some(design);
    }
    flows::sketch(space, rng, keep_going)
}
