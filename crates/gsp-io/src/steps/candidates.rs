//! Candidate links for sites that come without any.

use gsp_core::{Cost, Instance, Link, NodeId, Surface};
use gsp_geo::{Chart, Ruler, YAO_CONES, yao_links};

use crate::context::Context;
use crate::error::{Result, bail};
use crate::network::Network;

/// Up to this many sites every pair is a candidate: half a million links.
const MOST_SITES_FOR_ALL_PAIRS: usize = 1000;

/// Adds the candidates, without costs, and returns whether they are fewer than all pairs.
pub(crate) fn add(network: &mut Network, cx: &mut Context<'_>) -> Result<bool> {
    let (count, unplaced) = (network.sites.len(), network.sites.those(|it| it.position.is_none()));
    if !unplaced.is_empty() {
        bail!(
            "costs are distances, but there are no coordinates for {}; add them, or list the links",
            network.sites.listed(&unplaced)
        );
    }
    let is_sparse = count > MOST_SITES_FOR_ALL_PAIRS;
    network.links = match is_sparse {
        true => sparse_pairs(network)?.into_iter().map(link).collect(),
        false => all_pairs(count).collect(),
    };
    cx.notes.extend(is_sparse.then(|| {
        format!(
            "{count} sites are too many to try every pair, so a sparse set of {} candidate links \
             joins each to its nearest in every direction; any bound or proof holds for this set only",
            network.links.len()
        )
    }));
    Ok(is_sparse)
}

/// A link between every two of `count` sites, without its cost.
pub(crate) fn all_pairs(count: usize) -> impl Iterator<Item = Link> {
    (0..count).flat_map(move |from| (from + 1..count).map(move |to| link((from, to))))
}

fn link((from, to): (usize, usize)) -> Link {
    Link::new(NodeId::new(from), NodeId::new(to), Cost::ZERO)
}

/// A Yao graph on all sites can meet the requirements. Those on the sites of each need, and the
/// pairs themselves, add the long links that pass by sites that need less.
fn sparse_pairs(network: &Network) -> Result<Vec<(usize, usize)>> {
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
    let points = Vec::from_iter(network.placed_sites().map(|(_, at)| at));
    let ruler = if network.surface == Surface::Earth { network.ruler() } else { Ruler::default() };
    let chart = Chart::new(&ruler, &points);
    let flat = Vec::from_iter(points.iter().map(|&at| chart.flatten(at).into()));
    let mut pairs = yao_links(&flat, most);
    for &tier in tiers.iter().skip(1).take(8) {
        let members = Vec::from_iter((0..needs.len()).filter(|&at| needs[at] >= tier));
        let links = yao_links(&Vec::from_iter(members.iter().map(|&at| flat[at])), tier as usize);
        pairs.extend(links.into_iter().map(|(from, to)| (members[from], members[to])));
    }
    let wanted = network.pairs.iter().filter(|pair| pair.paths > 0 && pair.from != pair.to);
    pairs.extend(wanted.map(|pair| (pair.from.index(), pair.to.index())));
    pairs.iter_mut().for_each(|pair| *pair = (pair.0.min(pair.1), pair.0.max(pair.1)));
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}
