//! Finding or repairing the certificate of one commodity, and buying the links that it lacks.

use super::certificate::{Certificate, SharedRisks};
use super::commodities::{Commodities, Commodity};
use super::prices::RepairPrices;
use super::router::{Router, View};
use crate::network::{Arc, Group, Link, Network, link_of};
use crate::solution::Solution;

/// A commodity to certify. Without prices, no link may be bought for it.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) network: &'a Network,
    pub(super) commodities: &'a Commodities,
    pub(super) commodity: &'a Commodity,
    pub(super) prices: Option<RepairPrices<'a>>,
}

pub(super) struct Certifier {
    pub(super) router: Router,
    /// The links that were added to the solution, for the caller to take note of.
    pub(super) bought: Vec<Link>,
    shared_risks: SharedRisks,
    draft: Vec<Arc>,
}

impl Certifier {
    pub(super) fn new(network: &Network) -> Self {
        Self {
            router: Router::new(network),
            bought: Vec::new(),
            shared_risks: SharedRisks::new(network),
            draft: Vec::new(),
        }
    }

    /// Writes a `new` certificate, which keeps what it can of an `old` one. A failure may leave
    /// links bought.
    pub(super) fn certify(
        &mut self,
        task: Task<'_>,
        solution: &mut Solution,
        old: Option<&Certificate>,
        new: &mut Certificate,
    ) -> bool {
        let Task { network, commodities, commodity, prices } = task;
        let mut route = |kept: &[Arc], failed: Option<Group>, flow: &mut Vec<Arc>| {
            let missing =
                self.router.load(View { network, commodities, commodity, solution, failed }, kept);
            for _ in 0..missing {
                let view = View { network, commodities, commodity, solution, failed };
                let budget = prices.map_or(0, |prices| prices.max_weight - solution.weight());
                if !self.router.augment(view, prices, budget as f32) {
                    return false;
                }
                for link in self.router.path.iter().map(|&arc| link_of(arc)) {
                    if !solution.has(link) {
                        solution.add(network, link);
                        self.bought.push(link);
                    }
                }
            }
            self.router.unload(View { network, commodities, commodity, solution, failed }, flow);
            true
        };

        new.clear();
        if !route(old.map_or(&[], Certificate::main), None, &mut new.arcs) {
            return false;
        }
        if commodity.paths == 1 || network.risk_group_count() == 0 {
            return true;
        }
        self.shared_risks.find(network, new.main());
        self.shared_risks.groups.retain(|&group| match commodity.top {
            Some(top) => network.fails_between(group, [commodity.source, top.node]),
            None => network
                .fails_towards(group, commodity.source, |it| commodities.is_sink(commodity, it)),
        });
        self.shared_risks.groups.iter().all(|&group| {
            let kept = old.and_then(|old| old.backup(group)).unwrap_or_else(|| {
                new.draft_backup(network, group, &mut self.draft);
                &self.draft
            });
            new.begin_backup(group);
            route(kept, Some(group), &mut new.arcs)
        })
    }
}
