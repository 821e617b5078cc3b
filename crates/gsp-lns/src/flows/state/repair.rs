//! Finding the flows that a change broke, and repairing them.

use gsp_core::Rng;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Change, Checkpoint, State, remove_user};
use crate::flows::certificate::Certificate;
use crate::flows::certifier::Task;
use crate::flows::commodities::CommodityId;
use crate::flows::prices::RepairPrices;
use crate::network::{Link, Network, link_of};

impl State {
    /// Repairs the flows broken since `since` and drops the links that fall out of
    /// use. After a failure the caller must roll back.
    pub(in crate::flows) fn repair(
        &mut self,
        network: &Network,
        since: Checkpoint,
        prices: RepairPrices<'_>,
        rng: &mut Rng,
    ) -> bool {
        self.list_broken(network, since);
        self.broken.shuffle(rng);
        if rng.random::<f32>() < network.tuning.flows.shortest_first_share {
            self.sort_broken();
        }
        self.repair_broken(network, since, Some(prices), &|| true).is_ok()
    }

    /// A [`repair`](Self::repair) that adds no link. Most fail, so the commodity that failed when the
    /// same link was last removed is tried first.
    pub(in crate::flows) fn reroute_for_free(
        &mut self,
        network: &Network,
        since: Checkpoint,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        let lost = self.list_broken(network, since).unwrap_or(0) as usize;
        self.sort_broken();
        if let Some(at) =
            self.broken.iter().position(|&commodity| commodity == self.last_failures[lost])
        {
            self.broken[..=at].rotate_right(1);
        }
        let repaired = self.repair_broken(network, since, None, keep_going);
        repaired.inspect_err(|&commodity| self.last_failures[lost] = commodity).is_ok()
    }

    /// Lists the commodities that used a link removed since `since`, and returns one such link. Also
    /// lists those that came into force or went out of it, and any that may have ended at the latter.
    pub(super) fn list_broken(&mut self, network: &Network, since: Checkpoint) -> Option<Link> {
        self.broken.clear();
        self.listed.clear();
        let mut list = |commodities: &[CommodityId]| {
            self.broken
                .extend(commodities.iter().filter(|&&commodity| self.listed.mark(commodity)));
        };
        let mut lost = None;
        for change in &self.journal[since.0..] {
            match *change {
                Change::Added(link) | Change::Removed(link) if network.is_waiver(link) => {
                    for &commodity in self.service.commodities_of(network, link) {
                        let is_routed = !self.certificates[commodity as usize].arcs.is_empty();
                        if is_routed != self.commodities.is_in_force(commodity) {
                            list(&[commodity]);
                            let source = self.commodities.list[commodity as usize].source;
                            let hops = self.solution.at(source).iter().filter(|_| is_routed);
                            hops.for_each(|hop| list(&self.users[link_of(hop.arc) as usize]));
                        }
                    }
                }
                Change::Removed(link) => {
                    list(&self.users[link as usize]);
                    lost = lost.max(Some(link));
                }
                _ => {}
            }
        }
        lost
    }

    /// Puts short flows first. They fail soonest, and what they buy the long ones can mostly use.
    fn sort_broken(&mut self) {
        self.broken.sort_by_key(|&commodity| self.certificates[commodity as usize].arcs.len());
    }

    /// Fails with the first commodity that cannot be met.
    pub(super) fn repair_broken(
        &mut self,
        network: &Network,
        since: Checkpoint,
        prices: Option<RepairPrices<'_>>,
        keep_going: &dyn Fn() -> bool,
    ) -> Result<(), CommodityId> {
        for index in 0..self.broken.len() {
            let commodity = self.broken[index];
            if !(keep_going() && self.reroute(network, commodity, prices, false)) {
                return Err(commodity);
            }
        }
        self.remove_unused(network, since);
        Ok(())
    }

    /// Repairs the commodity's certificate, or finds one `afresh`.
    pub(super) fn reroute(
        &mut self,
        network: &Network,
        id: CommodityId,
        prices: Option<RepairPrices<'_>>,
        afresh: bool,
    ) -> bool {
        let mut new = self.spare.pop().unwrap_or_default();
        new.clear();
        if !self.commodities.is_in_force(id) {
            self.replace_certificate(id, new);
            return true;
        }
        let old =
            Some(&self.certificates[id as usize]).filter(|old| !afresh && !old.arcs.is_empty());
        let (commodities, commodity) = (&self.commodities, &self.commodities.list[id as usize]);
        let task = Task { network, commodities, commodity, prices };
        let routed = self.certifier.certify(task, &mut self.solution, old, &mut new);
        self.journal.extend(self.certifier.bought.drain(..).map(Change::Added));
        if !routed {
            self.spare.push(new);
            return false;
        }
        if old.is_none() {
            self.fresh_lengths[id as usize] = new.arcs.len();
        }
        self.replace_certificate(id, new);
        true
    }

    fn replace_certificate(&mut self, commodity: CommodityId, new: Certificate) {
        let old = std::mem::replace(&mut self.certificates[commodity as usize], new);
        let new = &self.certificates[commodity as usize];
        self.seen.clear();
        old.links().for_each(|link| self.seen.set(link, ()));
        for link in new.links().filter(|&link| self.seen.mark(link)) {
            self.users[link as usize].push(commodity);
            self.journal.push(Change::Entered(link, commodity));
        }
        self.seen.clear();
        new.links().for_each(|link| self.seen.set(link, ()));
        for link in old.links().filter(|&link| self.seen.mark(link)) {
            remove_user(&mut self.users[link as usize], commodity);
            self.journal.push(Change::Left(link, commodity));
        }
        self.replaced.push(old);
        self.journal.push(Change::Rerouted(commodity));
    }
}
