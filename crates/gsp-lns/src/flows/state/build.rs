//! Constructing a design, commodity by commodity and site by site.

use gsp_core::{Design, Rng};

use super::State;
use crate::flows::certificate::Certificate;
use crate::flows::commodities::{Commodities, CommodityId, JoinOrder};
use crate::flows::prices::RepairPrices;
use crate::flows::service::Service;
use crate::network::{Link, Network, id, links_in};
use crate::scratch::Marks;

impl State {
    /// Starts over from `links`, adds what the commodities still lack, and drops what none uses.
    /// Returns false, leaving no valid design, if that is impossible or `keep_going` says no.
    pub(in crate::flows) fn rebuild(
        &mut self,
        network: &Network,
        links: &Design,
        prices: RepairPrices<'_>,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        self.reset(network, links, rng);
        let start = self.checkpoint();
        for link in network.built(links).chain(links_in(&network.existing)) {
            self.add(network, link);
        }
        let routed = (0..self.commodities.list.len() as CommodityId)
            .all(|id| keep_going() && self.reroute(network, id, Some(prices), true));
        let wanted = self.service.order.iter().filter(|&&waiver| !links.contains(id(waiver)));
        let wanted: Vec<Link> = wanted.copied().collect();
        for (tried, waiver) in (1..).zip(wanted).take_while(|_| routed && keep_going()) {
            // A site that cannot be served would otherwise search the whole graph.
            let (visits, sweeps) = network.tuning.sites.visits;
            self.limit_visits(visits + sweeps * network.node_count() as i64 / tried);
            self.try_serve(network, waiver, Some(prices));
        }
        self.remove_unused(network, start);
        self.forget();
        routed
    }

    /// Leaves no links, new commodities, and no site served but the anchor's.
    fn reset(&mut self, network: &Network, plan: &Design, rng: &mut Rng) {
        network.built(self.solution.design()).for_each(|link| self.users[link as usize].clear());
        self.solution.clear(network);
        self.commodities = Commodities::new(network, JoinOrder::Random, rng);
        if !network.sites.is_empty() {
            self.service = Service::new(network, plan, &mut self.commodities, rng);
        }
        if let Some(anchor) = self.service.anchor {
            let others = network.sites.list.iter().filter(|site| site.node != anchor);
            others.for_each(|site| self.solution.add(network, site.waiver));
            self.solution.anchor_at(network, anchor);
        }
        let count = self.commodities.list.len();
        self.certificates.iter_mut().for_each(Certificate::clear);
        self.certificates.resize(count, Certificate::default());
        self.fresh_lengths.resize(count, 0);
        self.listed = Marks::new(count);
        self.certifier.router.visits_left = i64::MAX;
    }

    /// Serves the site of `waiver`, if that can be done at `prices`, or for free without any.
    pub(in crate::flows) fn try_serve(
        &mut self,
        network: &Network,
        waiver: Link,
        prices: Option<RepairPrices<'_>>,
    ) {
        let before = self.checkpoint();
        self.remove(network, waiver);
        self.list_broken(network, before);
        if self.repair_broken(network, before, prices, &|| true).is_err() {
            self.roll_back(network, before);
        }
    }
}
