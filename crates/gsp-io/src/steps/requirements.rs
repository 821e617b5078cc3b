//! From the files' marks and the user's options to the paths that sites and pairs need.

use std::path::Path;

use gsp_core::{Cost, NodeId, Pair};
use gsp_formats::Table;

use super::{ends, matching};
use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::load::{Contents, Wanted};
use crate::network::{Network, Site, Sites};
use crate::table::{Kind, Role};

pub(crate) const EMPTY_TABLE: &str = "the table is empty: there are no rows under its header";

/// Settles the requirements of a network that has all its sites and sources.
pub(crate) fn settle(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let options = cx.options;
    if options.streets.is_some() && options.terminals.is_none() && options.requirements.is_none() {
        require_buildings(network, cx)?;
    }
    if options.paths.is_some() || options.terminals.is_some() {
        let named = options.terminals.as_deref().map(|names| named(names, &mut network.sites));
        let named = named.transpose().map_err(|error| error.at("@[terminals]"))?;
        require_everywhere(options.paths.unwrap_or(1), named, network, cx);
    } else if options.requirements.is_some() && has_requirements(network) {
        cx.note("the input has requirements of its own, to which @[requirements] adds");
    }
    if let Some(path) = &options.requirements {
        cx.in_file(path, |cx| add_file(path, network, cx))?;
    }
    if !network.literal && !has_requirements(network) {
        // As in STP, terminals of which nothing else is said need one path.
        network.sites.iter_mut().for_each(|site| site.level = site.level.max(site.terminal.into()));
    }
    let has_sources = network.has_sources() || options.has_sources_anywhere();
    if !has_sources && network.rules.distinct_sources {
        bail!("@[distinct_sources] needs sources; name them with @[sources A,B]");
    } else if has_sources && !network.asks_nothing && terminals(network).is_empty() {
        require_everywhere(1, None, network, cx);
        cx.note("nothing else is required, so every site needs a path to a source");
    }
    Ok(())
}

fn add_file(path: &Path, network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let document = match cx.load(path, Wanted::Sites)? {
        Contents::Document(document) => document,
        Contents::Layers(_) => bail!("expected a table; sites with shapes go with @[sites FILE]"),
        _ => bail!("expected a table, but this is a whole instance"),
    };
    match (document.pairs.as_ref().or(document.links.as_ref()), &document.sites) {
        (Some(pairs), _) if pairs.is_empty() => bail!("{EMPTY_TABLE}"),
        (Some(pairs), _) => add_pairs(pairs, network, cx),
        (None, Some(levels)) => matching::update(levels, network, cx),
        (None, None) => bail!("expected requirements, with the columns from, to, paths"),
    }
}

/// Adds the pairs of a table with the columns from, to and paths.
pub(crate) fn add_pairs(table: &Table, network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    if let Some(column) = cx.peek(table, Kind::Sites).get(Role::MaxRoute) {
        bail!(
            "column {} would limit pairs, but a limit belongs to a site; give it in a table of \
             sites or with @[max_route LENGTH], or leave it out with {}",
            quoted(table.title(column)),
            Role::MaxRoute.option("")
        );
    }
    let columns = cx.columns(table, Kind::Pairs);
    let numbers = cx.numbers_in(table, columns.require(Role::Paths)?)?;
    for (row, [from, to]) in table.rows().zip(ends::known(&columns, &mut network.sites)?) {
        let missing = || row.fault_in(numbers.column, "the number of paths is missing; fill it in");
        let paths = numbers.count(row, Role::Paths)?.ok_or_else(missing)?;
        network.pairs.push(Pair { from, to, paths });
    }
    if columns.is_doubtful(Role::Paths) {
        cx.note(format!("column {} is the paths that a pair needs", quoted(numbers.title())));
    }
    cx.notes.extend(columns.report_spare(&[])?);
    Ok(())
}

/// Along streets, a building of which nothing is said needs one path, unless others are marked as
/// the terminals.
fn require_buildings(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    network.literal = false;
    let sites = &mut network.sites;
    let any = |test: fn(&Site) -> bool| sites.iter().any(|(_, site)| !site.source && test(site));
    let is_asked = any(|site| site.terminal || site.level > 0);
    let is_left = |site: &Site| !site.source && !site.is_terminal();
    let silent = sites.those(|site| is_left(site) && !(site.states_needs && is_asked));
    if !network.pairs.is_empty() || silent.is_empty() {
        return Ok(());
    } else if any(|site| site.terminal) {
        cx.note(format!("sites that are not marked as terminals need no path: {}", silent.len()));
        return Ok(());
    } else if any(|site| site.prize.is_some()) && cx.options.paths.is_none() {
        bail!(
            "other buildings have a prize, but not {}; give each a prize, with 0 if it is worth \
             nothing, or require it in a column `paths`, or all such with @[paths 1]",
            sites.listed(&silent)
        );
    }
    silent.into_iter().for_each(|node| (sites[node].terminal, sites[node].level) = (true, 1));
    Ok(())
}

/// Whether the files ask for any path.
fn has_requirements(network: &Network) -> bool {
    let is_required = |site: &Site| site.level > 0 && site.prize.is_none() && !site.source;
    network.pairs.iter().any(|pair| pair.paths > 0)
        || network.sites.iter().any(|it| is_required(it.1))
}

fn terminals(network: &Network) -> Vec<NodeId> {
    let pairs = network.pairs.iter().filter(|pair| pair.paths > 0);
    let mut terminals = network.sites.those(Site::is_terminal);
    terminals.extend(pairs.flat_map(|pair| [pair.from, pair.to]));
    terminals
}

/// Replaces the requirements by `paths` between all terminals: those `named`, else the files', else
/// every site. Sources are never terminals, and a site with a prize stays optional unless named.
fn require_everywhere(
    paths: u32,
    named: Option<Vec<NodeId>>,
    network: &mut Network,
    cx: &mut Context<'_>,
) {
    let mut prized = named.clone().unwrap_or_default();
    prized.retain(|&node| network.sites[node].prize.take().is_some_and(|prize| prize > Cost::ZERO));
    if !prized.is_empty() {
        let sites = network.sites.listed(&prized);
        cx.note(format!(
            "@[terminals] makes sites required, so the prizes of {sites} do not count"
        ));
    }
    let terminals = named.unwrap_or_else(|| terminals(network));
    let mut is_chosen = vec![false; network.sites.len()];
    terminals.iter().for_each(|node| is_chosen[node.index()] = true);
    network.pairs.clear();
    for (site, is_chosen) in network.sites.iter_mut().zip(is_chosen) {
        site.terminal = (is_chosen || terminals.is_empty() && !site.junction) && !site.source;
        site.level = if site.terminal || site.prize.is_some() { paths } else { 0 };
    }
}

/// The sites in `lists` with commas, which a name such as `Washington, DC` may also contain.
pub(super) fn named(lists: &[String], sites: &mut Sites) -> Result<Vec<NodeId>> {
    const MOST_COMMAS: usize = 4;
    let mut named = Vec::new();
    for list in lists {
        if let Ok(Some(site)) = sites.find(list) {
            named.push(site);
            continue;
        }
        let all = Vec::from_iter(list.split(','));
        let mut parts = all.as_slice();
        while let [first, ..] = parts {
            let longest = (2..=parts.len().min(MOST_COMMAS + 1))
                .rfind(|&count| !matches!(sites.find(parts[..count].join(",").trim()), Ok(None)));
            if longest.is_some() || !first.trim().is_empty() {
                named.push(sites.expect(parts[..longest.unwrap_or(1)].join(",").trim())?);
            }
            parts = &parts[longest.unwrap_or(1)..];
        }
    }
    if named.is_empty() {
        bail!("no site is named; list them as A,B,C");
    }
    Ok(named)
}
