//! From rows or lines to priced links, each listed once.

use gsp_core::{Cost, Instance, Link, NodeId, Use};
use gsp_formats::Dialect;

use super::repeats::{self, Listing};
use super::{costs, drawn, ends, marks, names};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::load::{Document, UsualCost};
use crate::network::{Lines, Network, Site};
use crate::table::{Columns, Kind, fold};

/// Takes the links of `document`, if it lists any.
pub(crate) fn add_listed(
    document: &Document,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    network.is_open = document.links.is_none();
    let Some(table) = document.links.as_ref().filter(|table| !table.is_empty()) else {
        return Ok(());
    };
    let columns = cx.columns(table, Kind::Links);
    let ends = match &document.ends {
        Some(ends) => ends,
        None => &ends::of_rows(&columns, document.is_own, network, cx)?,
    };
    let is_graph = table.dialect() == Dialect::Graph;
    if is_graph {
        drawn::draw_edges(&columns, ends, document.crs.as_deref(), network, cx)?;
    }
    let listing = match document {
        Document { directed: true, .. } => Listing::Arcs,
        Document { literal: true, .. } => Listing::Exact,
        Document { is_own: true, .. } => Listing::OwnTable,
        _ if is_graph => Listing::Edges,
        _ => Listing::Rows,
    };
    add(columns, ends, (listing, document.usual_cost), None, network, cx)
}

/// Takes each of `lines` as a link, and returns whether their names alone say which sites they join.
pub(crate) fn add_drawn(
    lines: &Lines,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<bool> {
    let is_own = lines.is_own && cx.options.pricing == Default::default();
    let columns = cx.attributes(&lines.table, Kind::Links, is_own);
    let points = network.sites.len();
    let (ends, all_named) = drawn::ends(lines, &columns, &Site::default(), network, cx)?;
    let junctions = network.sites.iter().skip(points).filter(|(_, site)| site.anonymous).count();
    if all_named {
        names::compare_with_listed(&network.sites, &ends, points, cx)?;
    } else if points > 0 && junctions > 0 {
        cx.note(format!(
            "ends of lines that touch no point became junctions, named by their coordinates: \
             {junctions}"
        ));
    }
    for (line, shape) in lines.shapes.iter().enumerate().filter(|(_, shape)| !shape.is_empty()) {
        network.draw(line, ends[line], shape, Some(lines.features[line]));
    }
    let listing = if lines.is_own { Listing::Exact } else { Listing::Rows };
    let parted = lines.features.windows(2).position(|pair| pair[0] == pair[1]);
    add(columns, &ends, (listing, UsualCost::Distance), parted, network, cx).map(|()| all_named)
}

/// `parted` is a row whose feature goes on in the next, so that its cells are not those of one link.
fn add(
    mut columns: Columns<'_>,
    ends: &[[NodeId; 2]],
    (listing, usual): (Listing, UsualCost),
    parted: Option<usize>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    if ends.len() > Instance::MAX_LINKS {
        bail!("{} links are over the limit of {}", ends.len(), Instance::MAX_LINKS);
    }
    let marks = marks::read(&columns, cx)?;
    let is_exact = matches!(listing, Listing::Exact | Listing::OwnTable);
    let key = if listing == Listing::Exact { str::to_owned } else { fold };
    network.risk_groups.absorb(marks::risks(&columns, is_exact, cx)?, 0, key);
    if listing == Listing::Rows && !cx.options.exact_names {
        names::refuse_garbled(network.sites.iter().map(|(_, site)| &*site.name))?;
    }
    // A row that is no candidate needs no cost, and passes for existing until it is dropped.
    let link = |(&[from, to], mark): (&[NodeId; 2], &marks::Mark)| Link {
        usage: mark.usage.unwrap_or(Use::Existing),
        safe: mark.safe,
        availability: mark.availability,
        ..Link::new(from, to, Cost::ZERO)
    };
    network.links = ends.iter().zip(&marks).map(link).collect();
    let read = costs::price_rows(&mut columns, usual, parted, network, cx)?;
    cx.notes.extend(columns.report_spare(&read)?);
    let mut heirs =
        Vec::from_iter(marks.iter().zip(0..).map(|(mark, row)| mark.usage.map(|_| row)));
    repeats::merge(&columns, listing, &mut heirs, network, cx);
    network.keep_links(&heirs);
    Ok(())
}
