//! Matching the sites of another file to the network's: by a name that both give, else by place.

use std::collections::HashMap;

use gsp_core::{NodeId, Surface};
use gsp_formats::Table;
use gsp_geo::Locator;

use super::{features, sites};
use crate::context::Context;
use crate::error::{Error, Result, bail, quoted};
use crate::load::{Contents, Wanted};
use crate::network::{Extent, Network, Site, Sites};

/// Two files may put one site so many metres apart, as at a building's centre and at its gate.
const SAME_GROUNDS: f64 = 250.0;

/// How the sites of another file relate to the network's.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    /// They are the same sites, and their names are believed wherever they lie.
    Renaming,
    /// They are the same sites.
    Same,
    /// Those that match none are new.
    Adding,
}

/// Takes the positions and needs in the file of `sites`. It may add sites if the links are drawn.
pub(crate) fn add_site_file(
    has_lines: bool,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    let Some(path) = &cx.options.sites else { return Ok(()) };
    let is_mapped = has_lines || network.drawn_extent.is_some();
    let relation =
        if has_lines || network.sites.len() == 0 { Relation::Adding } else { Relation::Same };
    cx.in_file(path, |cx| match cx.load(path, Wanted::Sites)? {
        Contents::Layers(layers) => {
            if network.system().is_none() && !is_mapped && layers.iter().any(|it| it.crs.is_some())
            {
                // A graph's own coordinates may be only those of a drawing.
                network.forget_positions();
            }
            let sites = features::take(layers, Wanted::Sites, network, cx)?.sites;
            if sites.is_empty() {
                bail!("expected sites, but there are no points or polygons");
            }
            merge(sites, relation, network, cx).map(drop)
        }
        Contents::Document(document) => {
            let Some(table) = &document.sites else {
                bail!("expected sites, with the columns name, lat, lon (or x, y) or name, paths")
            };
            match (is_mapped, network.sites.len()) {
                (true, _) => {
                    merge(converted(table, network, cx)?, relation, network, cx).map(drop)?
                }
                (false, 0) => sites::add(table, network, cx)?,
                (false, _) => update(table, network, cx)?,
            }
            network.declare_system(document.crs.as_deref(), cx.options)
        }
        _ => bail!("expected a table, but this is a whole instance"),
    })
}

/// Gives the sites that the rows of `table` name their positions and needs.
pub(super) fn update(table: &Table, network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let surface = network.surface;
    let mut sites = sites::placed(table, network, cx)?;
    if network.surface != surface {
        // Degrees and plane coordinates do not mix.
        network.forget_positions();
    }
    let is_numbered = network.extent().is_none() && sites.len() == network.sites.len();
    if is_numbered && sites.iter().all(|site| site.anonymous) {
        cx.note("the rows have no names, and are the sites 1, 2, 3 and so on");
        sites.iter_mut().for_each(|site| site.anonymous = false);
    }
    merge(sites, Relation::Renaming, network, cx).map(drop)
}

/// The sites of `table`, in the network's system.
pub(super) fn converted(
    table: &Table,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<Site>> {
    let ours = network.surface;
    let mut sites = sites::placed(table, network, cx)?;
    let mut other = Network::default();
    other.surface = std::mem::replace(&mut network.surface, ours);
    let Some(extent) = Extent::of(sites.iter().filter_map(|site| site.position)) else {
        return Ok(sites);
    };
    sites.iter().for_each(|site| _ = other.sites.push(site.clone()));
    other.declare_system(None, cx.options)?;
    // Columns of lat and lon are in the network's own degrees, if it has any.
    let is_shared = [ours, other.surface] == [Surface::Earth; 2] && other.geography.crs.is_none();
    let theirs = if is_shared { network.system() } else { other.system() };
    if let Some(transform) = network.conversion(theirs, extent, network.extent(), &mut cx.notes)? {
        for at in sites.iter_mut().filter_map(|site| site.position.as_mut()) {
            *at = transform.apply(*at).map_err(Error::new)?;
        }
    }
    Ok(sites)
}

/// The node of each of `sites`, which takes on what that says.
pub(super) fn merge(
    sites: Vec<Site>,
    relation: Relation,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<NodeId>> {
    let nodes = matches(&sites, relation, network, cx)?;
    let (mut strays, mut earlier) = (Sites::default(), HashMap::new());
    for (site, node) in sites.iter().zip(&nodes) {
        match node.map(|node| *earlier.entry(node).or_insert(site)) {
            None if relation != Relation::Adding => _ = strays.push(site.clone()),
            Some(first) if relation == Relation::Renaming && first.position != site.position => {
                bail!("two rows put {} at different places; keep one", quoted(&site.name))
            }
            first => first.map_or(Ok(()), |first| sites::check_agreement(first, site))?,
        }
    }
    if let Some((_, first)) = strays.iter().next() {
        let hint = network.sites.hint(&first.name, |_| true).filter(|_| !first.anonymous);
        bail!(
            "no site has the name or the place of {}; {}",
            strays.listed(&strays.those(|_| true)),
            hint.as_deref().unwrap_or("check the names")
        );
    }
    let is_drawn = network.is_drawn();
    let settle = |(new, node): (Site, Option<NodeId>)| {
        let Some(node) = node else { return network.sites.push(new) };
        if network.sites[node].anonymous && !new.anonymous {
            network.sites.rename(node, new.name.clone());
        }
        let site = &mut network.sites[node];
        site.absorb(&new);
        site.feature = site.feature.or(new.feature);
        // The end of a drawn line stays where it is.
        site.position = site.position.filter(|_| is_drawn).or(new.position).or(site.position);
        site.place = new.place.filter(|_| site.position.is_none());
        node
    };
    Ok(sites.into_iter().zip(nodes).map(settle).collect())
}

/// The node that each of `sites` is, if any.
fn matches(
    sites: &[Site],
    relation: Relation,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<Option<NodeId>>> {
    let (ruler, snap) = (network.ruler(), network.snap(cx.options));
    let by_place = |site: &Site| site.anonymous || relation != Relation::Renaming;
    let placed = network.placed_sites().filter(|_| sites.iter().take(1).any(by_place));
    let locator = Locator::of_points(&ruler, placed);
    let matched = |site: &Site| {
        let near = site.position.map_or(Vec::new(), |at| locator.within(at, snap));
        let touched = near.first().map(|spot| NodeId::new(spot.item));
        let Some((node, text)) = namesake(&mut network.sites, site) else { return Ok(touched) };
        let places = network.sites[node].position.zip(site.position).filter(|_| by_place(site));
        let gap = places.map_or(0.0, |(ours, theirs)| ruler.metres(ours, theirs));
        match touched {
            _ if gap <= snap => Ok(Some(node)),
            // Two files number their features independently.
            _ if text.parse::<f64>().is_ok() => Ok(touched),
            Some(other) => bail!(
                "{} is the name of one site and lies at another, {}; mend the name or the place",
                quoted(text),
                quoted(&network.sites[other].name)
            ),
            None if gap <= SAME_GROUNDS => Ok(Some(node)),
            None => bail!(
                "{} lies {gap:.0} m from the input's site of that name; rename it if it is \
                 another, and else mend its place or give @[snap {}]",
                quoted(text),
                gap.ceil()
            ),
        }
    };
    sites.iter().map(matched).collect()
}

/// The node that goes by the name or the id of `site`, and which of the two that is.
fn namesake<'s>(sites: &mut Sites, site: &'s Site) -> Option<(NodeId, &'s str)> {
    let texts = [(!site.anonymous).then_some(&*site.name), site.id.as_deref()];
    texts.into_iter().flatten().find_map(|text| {
        let node = sites.find(text).ok()??;
        (!sites[node].anonymous).then_some((node, text))
    })
}
