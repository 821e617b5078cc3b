//! A table with a column of geometry is a layer.

use std::path::Path;

use gsp_formats::{Layer, geometry};

use super::choice::Wanted;
use crate::error::Result;
use crate::network::Document;
use crate::table::{Role, Table, is_missing};

/// The tables of `document` as layers, if all that are wanted have geometry. Else the document.
pub(super) fn split(
    document: Document,
    path: &Path,
    wanted: Wanted,
) -> Result<(Option<Document>, Vec<Layer>)> {
    let tables = || [&document.sites, &document.links].into_iter().flatten();
    let columns: Vec<Option<usize>> = tables().map(Table::geometry_column).collect();
    let is_drawn = match wanted {
        Wanted::Lines => columns.iter().any(Option::is_some),
        _ => {
            let is_complete = document.needs.is_none() && !columns.contains(&None);
            let needs_none = document.sites.as_ref().is_some_and(is_placed)
                || wanted == Wanted::Network && document.links.as_ref().is_some_and(has_no_routes);
            is_complete && !columns.is_empty() && !needs_none
        }
    };
    if !is_drawn {
        return Ok((Some(document), Vec::new()));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let tables = [document.sites, document.links].into_iter().flatten().zip(columns);
    let drawn = tables
        .filter_map(|(table, column)| Some(geometry::layer_of(&name, &table, column?, is_missing)));
    Ok((None, drawn.collect::<Result<_>>()?))
}

/// Whether columns of coordinates place the sites already. They also say whether they are degrees.
fn is_placed(sites: &Table) -> bool {
    let has = |axes: [Role; 2]| axes.iter().all(|&axis| sites.column(axis).is_some());
    sites.chosen_column(Role::Geometry).is_none()
        && (has([Role::Longitude, Role::Latitude]) || has([Role::X, Role::Y]))
}

/// Whether the geometry is beside the point of these links: it is no lines, or they have their
/// costs and it is not one sound line for each.
fn has_no_routes(links: &Table) -> bool {
    let is_priced = !matches!(links.cost_columns(), Ok(None));
    let column = links.geometry_column().filter(|_| links.chosen_column(Role::Geometry).is_none());
    links.rows().filter_map(|row| row.get(column)).filter(|text| !is_missing(text)).any(|text| {
        let Ok(shape) = geometry::parse_cell(text) else { return is_priced };
        !shape.points.is_empty()
            || !shape.polygons.is_empty()
            || is_priced && shape.lines.len() != 1
    })
}
