//! Choosing the sites for a protected design as if one path were enough for each. Strong pruning
//! sees which whole districts pay, which local moves take long to find out.

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::TreeEngine;
use super::prune::Pruning;
use crate::engine::SearchSpace;
use crate::network::{id, links_in};

pub(crate) struct Plan {
    /// The waivers of the sites to do without.
    pub(crate) waivers: Design,
    /// The [rate](crate::budget) at which the others pay.
    pub(crate) rate: f64,
}

impl Plan {
    /// What further paths will cost is guessed at random. Returns nothing if no tree joins all
    /// terminals, or `keep_going` says no.
    pub(crate) fn new(
        space: SearchSpace<'_>,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let network = space.network;
        let mut tree = TreeEngine::empty(network);
        tree.grow(space, &network.design(0..0), rng, keep_going)?;
        let discount = rng.random_range(network.tuning.sites.least_path_discount..1.0);
        let pruning = Pruning::new(network, &tree.forest, tree.root, discount);
        let (rate, subtree) = match network.sites.budget {
            Some(budget) => {
                let share = rng.random_range(network.tuning.sites.least_tree_share..1.0);
                pruning.fit((share * budget as f64) as Weight, network.rates())
            }
            None => (1.0, pruning.best(1.0)),
        };
        pruning.apply(network, &mut tree.forest, &subtree);
        let waivers =
            links_in(tree.forest.solution.design()).filter(|&link| network.is_waiver(link));
        Some(Self { waivers: network.design(waivers), rate })
    }
}

/// The sites that a new design does without: those that a plan leaves out, or none, or some at
/// random. Without a root, a site of a high level can exclude better ones, so at times those above
/// the level of a random site go too.
pub(crate) fn new_waivers(
    space: SearchSpace<'_>,
    rng: &mut Rng,
    keep_going: &dyn Fn() -> bool,
) -> Design {
    let (network, sites) = (space.network, &space.network.sites);
    let Some(top) = sites.list.choose(rng) else { return network.design(0..0) };
    let is_planned = !network.is_tree && rng.random::<f32>() < network.tuning.sites.plan_share;
    let mut waivers = match is_planned.then(|| Plan::new(space, rng, keep_going)).flatten() {
        Some(plan) => plan.waivers,
        None => {
            let share = if rng.random::<f32>() < network.tuning.sites.all_share {
                1.0
            } else {
                rng.random()
            };
            let waived = sites.list.iter().filter(|_| rng.random::<f32>() > share);
            network.design(waived.map(|site| site.waiver))
        }
    };
    if sites.root.is_none() && rng.random() {
        let higher = sites.list.iter().filter(|site| site.level > top.level);
        higher.for_each(|site| waivers.insert(id(site.waiver)));
        waivers.remove(id(top.waiver));
    }
    waivers
}
