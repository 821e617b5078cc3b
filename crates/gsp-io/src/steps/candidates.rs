//! Candidate links for sites that come without any.

use gsp_core::{Cost, Instance, Link, NodeId, Surface};
use gsp_geo::{Chart, Locator, Ruler, YAO_CONES, yao_links};

use crate::context::Context;
use crate::error::{Result, bail};
use crate::network::{Network, Site};
use crate::options::Options;
use crate::pairs::{Stake, Tariff, TreeLinks};

/// The most links that are added so that a tree can be proven best, beside a few for each site.
const MOST_TREE_LINKS: usize = 1_000_000;
const TREE_LINKS_PER_SITE: usize = 4;
/// The sites whose links are counted first, to see if all would be too many.
const SAMPLED_SITES: usize = 64;
/// The terminals that a junction gets a link to.
const NEAR_TERMINALS: usize = 3;
/// The most different needs that get a Yao graph of their own.
const MOST_TIERS: usize = 8;

/// Two sites, by their numbers.
type Ends = (usize, usize);

/// Adds the candidates, without costs, and returns whether they are fewer than all pairs.
pub(crate) fn add(
    tariff: Option<&Tariff>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<bool> {
    let (count, unplaced) = (network.sites.len(), network.sites.those(|it| it.position.is_none()));
    if !unplaced.is_empty() {
        bail!(
            "costs are distances, but there are no coordinates for {}; add them, or list the links",
            network.sites.listed(&unplaced)
        );
    } else if count <= cx.options.most_sites_for_all_pairs() {
        network.links = all_pairs(count).collect();
        return Ok(false);
    }
    let mut pairs = selection(tariff, network, cx.options)?;
    pairs.retain(|pair| pair.0 != pair.1);
    pairs.iter_mut().for_each(|pair| *pair = (pair.0.min(pair.1), pair.0.max(pair.1)));
    pairs.sort_unstable();
    pairs.dedup();
    let links = pairs.len();
    cx.note(format!("{count} sites have too many pairs to list, so {links} are the candidates"));
    network.links = pairs.into_iter().map(link).collect();
    Ok(true)
}

/// A link between every two of `count` sites, without its cost.
pub(crate) fn all_pairs(count: usize) -> impl Iterator<Item = Link> {
    (0..count).flat_map(move |from| (from + 1..count).map(move |to| link((from, to))))
}

fn link((from, to): Ends) -> Link {
    Link::new(NodeId::new(from), NodeId::new(to), Cost::ZERO)
}

/// A Yao graph on all sites can meet the requirements. The other links pass by sites that need less
/// or that no route may cross, and lead straight to where a route ends.
fn selection(tariff: Option<&Tariff>, network: &Network, options: &Options) -> Result<Vec<Ends>> {
    let needs = network.needs();
    let mut tiers = needs.clone();
    tiers.sort_unstable();
    tiers.dedup();
    // With nothing required yet, as in a conversion, leave room for the usual two paths.
    let most = tiers.last().filter(|&&most| most > 0).map_or(2, |&most| most as usize);
    if needs.len().saturating_mul(YAO_CONES * most) > Instance::MAX_LINKS {
        bail!(
            "{most} paths between {} sites need more candidate links than the limit; \
             ask for fewer paths, or list the links",
            needs.len()
        );
    }
    let sites = Layout::of(network);
    let mut pairs = sites.yao_links(most, |_, _| true);
    for &tier in tiers.iter().skip(1).take(MOST_TIERS) {
        pairs.extend(sites.yao_links(tier as usize, |at, _| needs[at] >= tier));
    }
    let wanted = network.pairs.iter().filter(|pair| pair.paths > 0);
    pairs.extend(wanted.map(|pair| (pair.from.index(), pair.to.index())));

    let any = |test: fn(&Site) -> bool| network.sites.iter().any(|(_, site)| test(site));
    let has_leaves = any(|site| site.leaf);
    let weighs_routes = options.weighs_routes()
        || any(|site| site.max_route.is_some() || site.source && site.loads.is_some());
    if has_leaves {
        pairs.extend(sites.yao_links(most, |_, site| !site.leaf));
        pairs.extend(sites.links_to_nearest(most + 1, |_, site| !site.leaf));
    }
    if weighs_routes || has_leaves {
        pairs.extend(sites.links_to_nearest(most, |_, site| site.source));
    } else if most == 1 || tiers == [0] && any(|site| site.prize.is_some()) {
        let proving = tariff.and_then(|tariff| tree_links(tariff, &needs, network, options));
        let is_terminal =
            |at: usize, site: &Site| needs[at] > 0 || site.source || site.prize.is_some();
        pairs
            .extend(proving.unwrap_or_else(|| sites.links_to_nearest(NEAR_TERMINALS, is_terminal)));
    }
    Ok(pairs)
}

/// All links that a best tree may need, unless they are too many.
fn tree_links(
    tariff: &Tariff,
    needs: &[u32],
    network: &Network,
    options: &Options,
) -> Option<Vec<Ends>> {
    let site = |(node, at): (usize, _)| {
        let site = &network.sites[NodeId::new(node)];
        let stake = match site.prize.filter(|_| !site.source) {
            None if needs[node] == 0 && !site.source => Stake::Junction,
            _ if network.pairs.iter().any(|pair| pair.paths > 0) => Stake::Unsure,
            Some(_) if network.rules.budget.is_some() => Stake::Unsure,
            prize => prize.map_or(Stake::Required, |prize| Stake::Prize(prize.to_f64())),
        };
        (at, stake)
    };
    let is_bare = options.existing.is_none() && network.source_lines.is_none();
    let links = TreeLinks::new(tariff, network.placed_sites().map(site), is_bare);
    let every = |step: usize| {
        (0..needs.len()).step_by(step).flat_map(|from| links.from(from).map(move |to| (from, to)))
    };
    let most = MOST_TREE_LINKS + TREE_LINKS_PER_SITE * needs.len();
    let step = needs.len().div_ceil(SAMPLED_SITES);
    // The first site may stand out, as a source does.
    let may_fit = every(step).nth(2 * most / step + needs.len()).is_none();
    may_fit.then(|| Vec::from_iter(every(1).take(most + 1))).filter(|all| all.len() <= most)
}

/// The sites of a network on a plane.
struct Layout<'n> {
    network: &'n Network,
    ruler: Ruler,
    flat: Vec<[f64; 2]>,
}

impl<'n> Layout<'n> {
    fn of(network: &'n Network) -> Self {
        let points = Vec::from_iter(network.placed_sites().map(|(_, at)| at));
        let ruler =
            if network.surface == Surface::Earth { network.ruler() } else { Ruler::default() };
        let chart = Chart::new(&ruler, &points);
        Self { network, ruler, flat: points.iter().map(|&at| chart.flatten(at).into()).collect() }
    }

    /// The Yao graph for so many `paths` among the sites that are `members`.
    fn yao_links(&self, paths: usize, members: impl Fn(usize, &Site) -> bool) -> Vec<Ends> {
        let sites = self.network.sites.iter().map(|(node, site)| (node.index(), site));
        let members = Vec::from_iter(sites.filter(|&(at, it)| members(at, it)).map(|it| it.0));
        let links = yao_links(&Vec::from_iter(members.iter().map(|&at| self.flat[at])), paths);
        links.into_iter().map(|(from, to)| (members[from], members[to])).collect()
    }

    /// Links from each site that is no hub to the `count` nearest that are.
    fn links_to_nearest(&self, count: usize, is_hub: impl Fn(usize, &Site) -> bool) -> Vec<Ends> {
        let is_hub = |site: &(usize, _)| is_hub(site.0, &self.network.sites[NodeId::new(site.0)]);
        let (hubs, others): (Vec<_>, Vec<_>) = self.network.placed_sites().partition(is_hub);
        let hubs = Locator::of_points(&self.ruler, hubs);
        let links = |(from, at)| hubs.nearest(at).take(count).map(move |hub| (from, hub.item));
        others.into_iter().flat_map(links).collect()
    }
}
