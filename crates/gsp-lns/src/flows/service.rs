//! The commodities that are in force while an optional site is served.
//!
//! A site needs its paths to an *anchor*: the root or, without one, a node of the highest level
//! that stays served until the next construction. Spurs break that way into legs, and the legs
//! within one zone of the graph are its *members*. Members come in a fixed order, and the flow of
//! one may end at any earlier member that is in force, so flows stay as short as those of levels.
//!
//! Without a root, served sites also owe one another paths, which for nodes that can fail does not
//! follow from having them to the anchor. The first few members of a zone, its *core*, then have
//! flows to one another, and every later member holds them in force and fans out to them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use gsp_core::{Design, Rng};
use gsp_graph::Adjacency;
use rand::seq::SliceRandom;

use super::commodities::{Commodities, Commodity, CommodityId, Top};
use crate::clusters::choose_anchor;
use crate::network::{Link, Network, Node, Site, id};

/// A leg's start and its number of paths.
type Member = (Node, u32);

struct Zone {
    /// Where its legs end.
    top: Node,
    members: Vec<Member>,
}

#[derive(Default)]
pub(super) struct Service {
    pub(super) anchor: Option<Node>,
    /// The waivers, in the order of their commodities.
    pub(super) order: Vec<Link>,
    commodities_of: Adjacency<CommodityId>,
    /// For each site, whether it can be served with this anchor and these cores.
    is_eligible: Vec<bool>,
}

impl Service {
    /// Adds the sites' commodities to `commodities`, with those of the required nodes in force. The sites
    /// that `plan` does not waive can all be served, if some design serves them together.
    pub(super) fn new(
        network: &Network,
        plan: &Design,
        commodities: &mut Commodities,
        rng: &mut Rng,
    ) -> Self {
        let sites = &network.sites;
        let mut order = sites.list.clone();
        order.shuffle(rng);
        order.sort_by_key(|site| Reverse(site.level));
        let (wanted, waived): (Vec<Site>, Vec<Site>) =
            order.iter().partition(|site| !plan.contains(id(site.waiver)));
        let Some((anchor, top_level)) = anchor(network, &wanted, rng) else {
            return Self::default();
        };

        let member = |site: &Site| (site.node, site.level);
        let mut clients: Vec<Member> = sites.required.clone();
        clients.extend(wanted.iter().map(member));
        clients.sort_by_key(|client| Reverse(client.1));
        clients.extend(waived.iter().map(member));
        clients.retain(|client| client.1 <= top_level);
        let mut needs = BTreeMap::new();
        for zone in zones(network, anchor, &clients) {
            add_zone(network, zone, commodities, &mut needs);
        }
        let commodities_of = |(node, level): Member| -> Option<Vec<CommodityId>> {
            let legs = network.legs([node, anchor]).map(|[start, _]| needs.get(&(start, level)));
            let legs: Vec<&Vec<CommodityId>> = legs.collect::<Option<_>>()?;
            Some(legs.into_iter().flatten().copied().collect())
        };

        for &required in &sites.required {
            let needed =
                commodities_of(required).expect("required nodes come first in their zones");
            needed.into_iter().for_each(|commodity| commodities.hold(commodity));
        }
        let mut this = Self { anchor: Some(anchor), ..Self::default() };
        for site in &sites.list {
            let needed = commodities_of(member(site));
            this.is_eligible.push(needed.is_some());
            this.commodities_of.push_row(needed.unwrap_or_default());
        }
        this.order = order.iter().map(|site| site.waiver).collect();
        this
    }

    pub(super) fn can_serve(&self, network: &Network, waiver: Link) -> bool {
        self.is_eligible[network.site_index(waiver)]
    }

    pub(super) fn commodities_of(&self, network: &Network, waiver: Link) -> &[CommodityId] {
        &self.commodities_of[network.site_index(waiver)]
    }
}

/// The anchor, and the highest level that a site can have beside it.
fn anchor(network: &Network, wanted: &[Site], rng: &mut Rng) -> Option<Member> {
    let sites = &network.sites;
    let highest = wanted.chunk_by(|a, b| a.level == b.level).next();
    let leader = sites.required.first().copied();
    let leader = leader.filter(|leader| highest.is_none_or(|sites| sites[0].level <= leader.1));
    let mut site =
        || highest.map_or(sites.richest(), |highest| choose_anchor(network, highest, rng));
    let site = || site().map(|site| (site.node, site.level));
    sites.root.map(|root| (root, u32::MAX)).or(leader).or_else(site)
}

/// The legs from `clients` to `anchor`, each once and in that order.
fn zones(network: &Network, anchor: Node, clients: &[Member]) -> Vec<Zone> {
    let mut by_top: BTreeMap<Node, Vec<Zone>> = BTreeMap::new();
    let mut seen = BTreeSet::new();
    for &(node, level) in clients {
        let legs = network.legs([node, anchor]);
        for [start, top] in legs.filter(|leg| seen.insert((leg[0], level))) {
            let zones = by_top.entry(top).or_default();
            let is_its_own = |zone: &&mut Zone| {
                network.sites.root.is_some() || network.legs([start, zone.members[0].0]).count() < 2
            };
            match zones.iter_mut().find(is_its_own) {
                Some(zone) => zone.members.push((start, level)),
                None => zones.push(Zone { top, members: vec![(start, level)] }),
            }
        }
    }
    by_top.into_values().flatten().collect()
}

/// Adds the commodities of a zone, and notes which of them each member needs in force.
fn add_zone(
    network: &Network,
    Zone { top, mut members }: Zone,
    commodities: &mut Commodities,
    needs: &mut BTreeMap<Member, Vec<CommodityId>>,
) {
    let is_rooted = network.sites.root.is_some();
    let is_safe = |node: Node| is_rooted || !network.can_fail(node);
    let first_place = commodities.next_place();

    // Each core member, with the end of its commodities. They follow one another from `first`.
    let first = commodities.list.len() as CommodityId;
    let mut core: Vec<(Member, CommodityId)> = vec![((top, u32::MAX), first)];
    for &(node, paths) in &members {
        let (last, level) = core[core.len() - 1].0;
        let is_new = core.iter().all(|((other, _), _)| *other != node);
        if !is_safe(last) && is_new && paths <= level && paths as usize > core.len() {
            for &((other, _), _) in &core {
                let top = Top { node: other, is_safe: true };
                commodities.push(Commodity::optional(node, paths, top, 0..0), other == core[0].0.0);
            }
            core.push(((node, paths), commodities.list.len() as CommodityId));
        }
    }
    let (last, last_level) = core[core.len() - 1].0;
    let most_paths = if is_safe(last) { last_level } else { core.len() as u32 };

    // Required terminals with their paths to the root are sinks too, and always in force.
    let levels = &network.needs.levels;
    let level_to_root = |&node: &usize| (node as Node, levels[node].min(levels[top as usize]));
    let ranked = if network.sites.root == Some(top) { network.needs.ranked() } else { &[] };
    let mut terminals = ranked.iter().map(level_to_root).peekable();

    members.sort_by_key(|member| Reverse(member.1));
    for (node, paths) in members {
        let leading = &core[..core.len().min(paths as usize)];
        let own = core.iter().find(|it| it.0 == (node, paths));
        let stands_in = own.or(leading.iter().find(|it| it.0.0 == node && it.0.1 >= paths));
        if let Some(&(_, end)) = stands_in {
            needs.insert((node, paths), (first..end).collect());
        } else if paths <= most_paths {
            while let Some((terminal, _)) = terminals.next_if(|terminal| terminal.1 >= paths) {
                commodities.add_sink(terminal);
            }
            let sinks = first_place..commodities.next_place();
            let top = Top { node: top, is_safe: is_safe(top) };
            let fan = commodities.push(Commodity::optional(node, paths, top, sinks), true);
            needs.insert(
                (node, paths),
                (first..leading[leading.len() - 1].1).chain([fan]).collect(),
            );
        }
    }
}
