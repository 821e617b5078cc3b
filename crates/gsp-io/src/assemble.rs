//! The steps from a file's contents to an instance, in order: sites, links and their costs, sources,
//! requirements, the ground, loads and limits.

use std::path::Path;

use gsp_core::{Cost, Surface};
use gsp_formats::{Dialect, Layer, Table, Tsplib};

use crate::context::Context;
use crate::error::{Error, Result, bail};
use crate::ground;
use crate::input::Input;
use crate::load::{Contents, Document, Wanted};
use crate::network::{Network, Site};
use crate::options::{Options, Pricing};
use crate::pairs::Selection;
use crate::steps::requirements::{self, EMPTY_TABLE};
use crate::steps::{
    candidates, costs, features, instance, limits, links, loads, matching, repeats, sites, sources,
};
use crate::table::Role;

/// What the input is read for.
pub(crate) fn wanted(options: &Options) -> Wanted {
    if options.streets.is_some() { Wanted::Sites } else { Wanted::Network }
}

/// The instance that the `contents` of the file at `path` make with the options.
pub(crate) fn assemble(path: &Path, contents: Contents, cx: &mut Context<'_>) -> Result<Input> {
    let options = cx.options;
    let mut metric = None;
    let mut network = match contents {
        Contents::Instance(mut input, is_mirrored) => {
            cx.warnings.append(&mut input.warnings);
            if !is_mirrored && *options == Options::default() {
                return Ok(*input);
            }
            of_instance(*input, is_mirrored, cx)?
        }
        Contents::Tsplib(file) => of_tsplib(metric.insert(file), cx)?,
        Contents::Document(document) => of_document(*document, cx)?,
        Contents::Layers(layers) => of_layers(path, layers, cx)?,
        Contents::Json(text) if text.contains("\"status\"") => {
            bail!("this is a result, not an instance; give it to gsp verify or to @[start]")
        }
        Contents::Json(_) => bail!(
            "expected GeoJSON, or node-link JSON with the lists \"nodes\" and \"edges\" (or \"links\")"
        ),
    };
    if network.sites.len() == 0 && !network.literal {
        bail!("the network is empty: it has no sites");
    } else if network.name.is_empty() && !network.literal {
        network.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    network.rules.distinct_sources |= options.distinct_sources;
    network.rules.spurs |= options.allow_spurs;
    network.rules.budget = options.budget.or(network.rules.budget);
    sources::choose(&mut network, cx)?;
    sites::refuse_null_island(&network)?;
    requirements::settle(&mut network, cx)?;

    let (built, built_lines) = ground::read_built(&mut network, cx)?;
    if let Some(streets) = &options.streets {
        ground::add_streets(streets, built_lines, &mut network, cx)?;
    }
    let mut selection = None;
    if network.is_open {
        let tariff = costs::tariff(metric.as_ref(), &mut network, cx)?;
        let is_sparse = candidates::add(tariff.as_ref(), &mut network, cx)?;
        selection = is_sparse.then(|| Selection { tariff, has_obstacles: options.avoid.is_some() });
    }
    let first_tap = network.links.len();
    ground::tap_source_lines(&mut network, cx)?;
    if options.detour.is_some() && metric.is_none() {
        refuse_idle_detour(&network)?;
    }
    match metric.filter(|_| network.is_open) {
        Some(file) => price_by_rule(&file, first_tap, &mut network, cx)?,
        None if network.is_open => costs::price(false, &mut network, cx)?,
        None => {}
    }
    network.check_system(options, &mut cx.notes)?;
    ground::add_built(&built, &mut network, cx)
        .map_err(|it| options.existing.iter().fold(it, Error::in_file))?;
    ground::avoid_obstacles(&mut network, cx)?;
    ground::find_trenches(&mut network, cx)?;
    loads::add(&mut network, cx)?;
    limits::add(&mut network, cx)?;
    repeats::refuse_doubtful(&mut network)?;
    Ok(Input { selection, ..instance::build(network)? })
}

fn refuse_idle_detour(network: &Network) -> Result<()> {
    let mut links = network.links.iter().enumerate();
    if !links.any(|(place, link)| network.shape(place).is_none() && network.ends(link).is_some()) {
        bail!(
            "@[detour] is for straight links between sites with coordinates, and there are none; \
             give @[sites FILE], or leave it out"
        );
    }
    Ok(())
}

fn of_instance(input: Input, is_mirrored: bool, cx: &mut Context<'_>) -> Result<Network> {
    let mut network = instance::reopen(input);
    network.repeat_fault = (is_mirrored && !cx.options.parallel_links).then(|| {
        Error::new(
            "every link is listed in both directions at one cost; delete the repeats if each is \
             one link, and give @[parallel_links] if it is two",
        )
    });
    network.declare_system(None, cx.options)?;
    matching::add_site_file(false, &mut network, cx)?;
    if cx.options.streets.is_none() {
        costs::price(true, &mut network, cx)?;
    }
    Ok(network)
}

fn of_tsplib(file: &Tsplib, cx: &mut Context<'_>) -> Result<Network> {
    let mut network = Network::default();
    (network.name, network.is_open) = (file.name.clone(), !file.is_explicit());
    network.surface = if file.rule == "GEO" { Surface::Earth } else { Surface::Plane };
    for index in 0..file.dimension {
        let position = file.positions.get(index).copied();
        network.sites.push(Site { position, ..Site::named((index + 1).to_string()) });
    }
    matching::add_site_file(false, &mut network, cx)?;
    if file.is_explicit() && cx.options.streets.is_none() {
        network.links = candidates::all_pairs(file.dimension).collect();
        price_by_rule(file, network.links.len(), &mut network, cx)?;
    }
    Ok(network)
}

/// The weights of a TSPLIB file are its distances.
fn price_by_rule(
    file: &Tsplib,
    count: usize,
    network: &mut Network,
    cx: &Context<'_>,
) -> Result<()> {
    if network.sites.len() > file.dimension || count < network.links.len() {
        bail!("TSPLIB's distances hold only between its own nodes; convert the file to CSV first");
    }
    for link in &mut network.links {
        let distance =
            file.distance(link.from.index(), link.to.index()) * cx.options.detour.unwrap_or(1.0);
        // Whole numbers, which nearly all are, need not be printed to be exact.
        link.listed_cost = match f64::from(distance as u32) == distance {
            true => Cost::from(distance as u32),
            false => Cost::try_from(distance).map_err(Error::new)?,
        };
    }
    network.cost_source = format!("TSPLIB's {} distance", file.rule);
    match cx.options.pricing {
        Pricing::Distance if cx.options.rate.is_none() => Ok(()),
        _ => costs::price(true, network, cx),
    }
}

fn of_document(mut document: Document, cx: &mut Context<'_>) -> Result<Network> {
    let is_bare = |table: &Table| table.dialect() != Dialect::Graph && table.is_empty();
    match document.links.as_ref().or(document.sites.as_ref()) {
        Some(table) if is_bare(table) => bail!("{EMPTY_TABLE}"),
        None if document.rates.is_some() => {
            bail!("this table has rates, but no columns from and to, and no coordinates")
        }
        None if cx.options.sites.is_none() => bail!(
            "this file holds only requirements; give the links or sites first, and this with \
             @[requirements], or use @[column paths=] if its rows are links"
        ),
        _ => {}
    }
    let mut network = Network::default();
    (network.name, network.rules) = (document.name.clone(), document.rules.clone());
    (network.literal, network.asks_nothing) = (document.literal, document.literal);
    network.length_unit = document.length_unit;
    network.risk_groups.0 = document.risk_names.drain(..).map(|name| (name, Vec::new())).collect();
    if let Some(table) = document.sites.take() {
        sites::add(&table, &mut network, cx)?;
    }
    network.declare_system(document.crs.as_deref(), cx.options)?;
    matching::add_site_file(false, &mut network, cx)?;
    if cx.options.streets.is_some() && document.links.take().is_some() {
        cx.note("with @[streets], the input's own links are not used");
    }
    links::add_listed(&document, &mut network, cx)?;
    if let Some(pairs) = &document.pairs {
        requirements::add_pairs(pairs, &mut network, cx)?;
    }
    Ok(network)
}

/// Each point is a site, and each line a link between its ends. With streets, only the sites count.
fn of_layers(path: &Path, layers: Vec<Layer>, cx: &mut Context<'_>) -> Result<Network> {
    let mut network = Network::default();
    network.literal = layers.iter().any(|layer| layer.literal);
    network.name = layers.first().map(|layer| layer.name.clone()).unwrap_or_default();
    let taken = features::take(layers, wanted(cx.options), &mut network, cx)?;
    network.sites.append(taken.sites);
    let own_sites = network.sites.len();
    network.is_open = taken.lines.shapes.is_empty();
    matching::add_site_file(!network.is_open, &mut network, cx)?;
    if network.sites.len() == 0 && cx.options.streets.is_some() {
        bail!(
            "there are no points or polygons to take as sites; \
             give the sites first, and the lines with @[streets FILE]"
        );
    }
    if taken.polygons > 0 && cx.options.streets.is_none() {
        skip_polygons(
            path,
            taken.polygons,
            taken.has_more_polygons || network.sites.len() == 0,
            cx,
        )?;
    }
    let added = own_sites..network.sites.len();
    if !network.is_open && !links::add_drawn(&taken.lines, &mut network, cx)? {
        ground::join_lines(&mut network, cx)?;
        refuse_strays(added, &network)
            .map_err(|it| cx.options.sites.iter().fold(it, Error::in_file))?;
    }
    Ok(network)
}

/// Refuses to skip polygons that `may_be_sites`, unless the user names the sites otherwise.
fn skip_polygons(
    path: &Path,
    count: usize,
    may_be_sites: bool,
    cx: &mut Context<'_>,
) -> Result<()> {
    let Options { columns, terminals, requirements, .. } = cx.options;
    let is_off = columns.iter().any(|(role, title)| role == "terminal" && title.is_empty());
    if may_be_sites && terminals.is_none() && requirements.is_none() && !is_off {
        let path = path.display();
        bail!(
            "to join the buildings along the streets, add @[streets {path}]; if the polygons beside \
             the lines are no sites, name the layer of lines, as in {path}:LAYER, or use {}",
            Role::Terminal.option("")
        );
    }
    cx.note(format!("polygons beside the lines are no sites, and were skipped: {count}"));
    Ok(())
}

/// Refuses those of the `sites` of another file that no line ends at.
fn refuse_strays(sites: std::ops::Range<usize>, network: &Network) -> Result<()> {
    let mut is_linked = vec![false; network.sites.len()];
    network
        .links
        .iter()
        .flat_map(|it| [it.from, it.to])
        .for_each(|end| is_linked[end.index()] = true);
    let strays = Vec::from_iter(sites.filter(|&site| !is_linked[site]).map(gsp_core::NodeId::new));
    if !strays.is_empty() {
        bail!(
            "no line ends at {}; to link sites to the nearest spot of a line, give them as the \
             input and the lines as @[streets FILE]",
            network.sites.listed(&strays)
        );
    }
    Ok(())
}
