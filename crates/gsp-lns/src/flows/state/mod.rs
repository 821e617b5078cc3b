//! A design with the flows that prove it valid, and a journal to take changes back.

mod build;
mod repair;

use std::collections::BTreeSet;

use super::certificate::{Certificate, paths_of};
use super::certifier::Certifier;
use super::commodities::{Commodities, CommodityId};
use super::service::Service;
use crate::network::{Link, Network};
use crate::scratch::Marks;
use crate::solution::Solution;

enum Change {
    Added(Link),
    Removed(Link),
    /// The commodity's flow began to use the link.
    Entered(Link, CommodityId),
    Left(Link, CommodityId),
    /// The certificate that was replaced is on top of `replaced`.
    Rerouted(CommodityId),
}

/// A point in the journal.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint(usize);

pub(super) struct State {
    pub(super) solution: Solution,
    certifier: Certifier,
    commodities: Commodities,
    service: Service,
    certificates: Vec<Certificate>,
    /// The length of each certificate when it was last found from nothing.
    fresh_lengths: Vec<usize>,
    /// For each link, the commodities whose flows use it.
    users: Vec<Vec<CommodityId>>,
    /// For each link, the commodity that last could not do without it.
    last_failures: Vec<CommodityId>,
    journal: Vec<Change>,
    replaced: Vec<Certificate>,
    /// Buffers to reuse, so that a move allocates nothing.
    spare: Vec<Certificate>,
    broken: Vec<CommodityId>,
    listed: Marks,
    seen: Marks,
}

impl State {
    /// Holds no valid design before the first [`rebuild`](Self::rebuild).
    pub(super) fn new(network: &Network) -> Self {
        Self {
            solution: Solution::new(network),
            certifier: Certifier::new(network),
            commodities: Commodities::default(),
            service: Service::default(),
            certificates: Vec::new(),
            fresh_lengths: Vec::new(),
            users: vec![Vec::new(); network.link_count()],
            last_failures: vec![0; network.link_count() + 1],
            journal: Vec::new(),
            replaced: Vec::new(),
            spare: Vec::new(),
            broken: Vec::new(),
            listed: Marks::new(0),
            seen: Marks::new(network.link_count()),
        }
    }

    /// Lets the searches up to the next commit fail once they have visited `nodes` nodes.
    pub(super) fn limit_visits(&mut self, nodes: i64) {
        self.certifier.router.visits_left = nodes;
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.journal.len())
    }

    /// Chooses a link or a waiver, unless it is chosen or would waive the anchor.
    pub(super) fn add(&mut self, network: &Network, link: Link) {
        let is_anchor =
            || network.is_waiver(link) && Some(network.tail(2 * link)) == self.service.anchor;
        if !self.solution.has(link) && !is_anchor() {
            self.choose(network, link);
            self.journal.push(Change::Added(link));
        }
    }

    /// Drops a chosen link or waiver, unless it exists or its site cannot be served. The flows that
    /// this breaks or asks for wait for a repair.
    pub(super) fn remove(&mut self, network: &Network, link: Link) {
        let is_fixed = || match network.is_waiver(link) {
            true => !self.service.can_serve(network, link),
            false => network.exists(link),
        };
        if self.solution.has(link) && !is_fixed() {
            self.discard(network, link);
            self.journal.push(Change::Removed(link));
        }
    }

    /// Adds a link, or a waiver, whose site then releases its commodities.
    fn choose(&mut self, network: &Network, link: Link) {
        self.solution.add(network, link);
        if network.is_waiver(link) {
            self.service
                .commodities_of(network, link)
                .iter()
                .for_each(|&it| self.commodities.release(it));
        }
    }

    /// Removes a link, or a waiver, whose site then holds its commodities in force.
    fn discard(&mut self, network: &Network, link: Link) {
        self.solution.remove(network, link);
        if network.is_waiver(link) {
            self.service
                .commodities_of(network, link)
                .iter()
                .for_each(|&it| self.commodities.hold(it));
        }
    }

    /// The links and waivers added since `since` that are still there.
    pub(super) fn added(&self, since: Checkpoint) -> impl Iterator<Item = Link> + '_ {
        self.journal[since.0..].iter().filter_map(|change| match *change {
            Change::Added(link) if self.solution.has(link) => Some(link),
            _ => None,
        })
    }

    pub(super) fn roll_back(&mut self, network: &Network, to: Checkpoint) {
        while self.journal.len() > to.0
            && let Some(change) = self.journal.pop()
        {
            match change {
                Change::Added(link) => self.discard(network, link),
                Change::Removed(link) => self.choose(network, link),
                Change::Entered(link, commodity) => {
                    remove_user(&mut self.users[link as usize], commodity)
                }
                Change::Left(link, commodity) => self.users[link as usize].push(commodity),
                Change::Rerouted(commodity) => {
                    let old = self.replaced.pop().expect("one flow for each reroute");
                    self.spare
                        .push(std::mem::replace(&mut self.certificates[commodity as usize], old));
                }
            }
        }
    }

    /// Makes all changes final. Local repairs lengthen flows, so long ones are found afresh.
    pub(super) fn commit(&mut self, network: &Network) {
        self.certifier.router.visits_left = i64::MAX;
        let since = self.checkpoint();
        for entry in 0..since.0 {
            if let Change::Rerouted(commodity) = self.journal[entry]
                && 100 * self.certificates[commodity as usize].arcs.len()
                    > network.tuning.flows.stretch_percent * self.fresh_lengths[commodity as usize]
            {
                let routed = self.reroute(network, commodity, None, true);
                debug_assert!(routed, "the design was valid");
            }
        }
        self.remove_unused(network, since);
        self.forget();
    }

    /// Whether every flow has its paths in the design, and `users` lists exactly the flows.
    pub(super) fn is_consistent(&self) -> bool {
        let mut uses = 0;
        let mut certified = (0..).zip(&self.certificates).zip(&self.commodities.list);
        let is_whole = certified.all(|((id, certificate), commodity)| {
            let links: BTreeSet<Link> = certificate.links().collect();
            uses += links.len();
            let is_listed =
                |link| self.solution.has(link) && self.users[link as usize].contains(&id);
            let (paths, backups) = (commodity.paths as usize, certificate.backup_count());
            let expected =
                usize::from(self.commodities.is_in_force(id)) * (paths + backups * (paths - 1));
            paths_of(&certificate.arcs).count() == expected && links.into_iter().all(is_listed)
        });
        is_whole && uses == self.users.iter().map(Vec::len).sum()
    }

    fn forget(&mut self) {
        self.journal.clear();
        self.spare.append(&mut self.replaced);
    }

    /// Drops the links, of those added or left since `since`, that no flow uses.
    pub(super) fn remove_unused(&mut self, network: &Network, since: Checkpoint) {
        for entry in since.0..self.journal.len() {
            if let Change::Added(link) | Change::Left(link, _) = self.journal[entry]
                && self.users.get(link as usize).is_some_and(Vec::is_empty)
            {
                self.remove(network, link);
            }
        }
    }
}

fn remove_user(users: &mut Vec<CommodityId>, commodity: CommodityId) {
    let at = users.iter().rposition(|&user| user == commodity);
    users.swap_remove(at.expect("the commodity used the link"));
}
