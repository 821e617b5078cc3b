//! A valid design without the flows that prove it, which take most of the time and memory.

use gsp_core::{Design, Rng};

use super::certificate::Certificate;
use super::certifier::{Certifier, Task};
use super::commodities::{Commodities, JoinOrder};
use super::prices::RepairPrices;
use super::skeleton::skeleton;
use crate::candidates::Noise;
use crate::engine::SearchSpace;
use crate::network::links_in;
use crate::scratch::Marks;
use crate::solution::Solution;

/// The skeleton, and the links that the commodities for several paths then lack.
pub(crate) fn sketch(
    space: SearchSpace<'_>,
    rng: &mut Rng,
    keep_going: &dyn Fn() -> bool,
) -> Option<Design> {
    let network = space.network;
    let mut design = skeleton(space, network.terminals(), Noise::default(), keep_going)?;
    design.union_with(&network.existing);
    if network.needs.most_paths() < 2 {
        return Some(design);
    }
    let mut solution = Solution::new(network);
    links_in(&design).for_each(|link| solution.add(network, link));
    let tuning = &network.tuning.sketch;
    let commodities =
        &Commodities::new(network, JoinOrder::Local { rounds: tuning.local_rounds }, rng);
    let banned = &Marks::new(network.link_count());
    let unlimited = RepairPrices::plain(space.candidates, banned);
    let near =
        RepairPrices { max_free: tuning.free_nodes, max_sources: tuning.sources, ..unlimited };
    let (mut certifier, mut certificate) = (Certifier::new(network), Certificate::default());
    for commodity in commodities.list.iter().filter(|commodity| commodity.paths > 1) {
        let mut certify = |prices| {
            let task = Task { network, commodities, commodity, prices: Some(prices) };
            certifier.certify(task, &mut solution, None, &mut certificate)
        };
        (keep_going() && (certify(near) || certify(unlimited))).then_some(())?;
        certifier.bought.clear();
    }
    Some(solution.design().clone())
}
