//! A table with a column of geometry is a layer.

use gsp_geo::Geometry;

use super::shape::Builder;
use super::{stated_crs, wkt};
use crate::error::Result;
use crate::formats::{Contents, Request, Wanted};
use crate::layers::Layer;
use crate::memory;
use crate::network::Document;
use crate::table::{Role, Table, is_missing};

/// The tables of `document` as layers, if all that are wanted have geometry. Else the document.
pub(in crate::formats) fn read(
    document: Document,
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Contents> {
    let tables = || [&document.sites, &document.links].into_iter().flatten();
    let columns: Vec<Option<usize>> = tables().map(Table::geometry_column).collect();
    let is_drawn = match request.wanted {
        Wanted::Lines => columns.iter().any(Option::is_some),
        _ => {
            let is_complete = document.needs.is_none() && !columns.contains(&None);
            let needs_none = document.sites.as_ref().is_some_and(is_placed)
                || request.wanted == Wanted::Network
                    && document.links.as_ref().is_some_and(has_no_routes);
            is_complete && !columns.is_empty() && !needs_none
        }
    };
    if !is_drawn {
        return Ok(document.into());
    }
    let name = request.path.file_stem().unwrap_or_default().to_string_lossy();
    let tables = [document.sites, document.links].into_iter().flatten().zip(columns);
    let drawn = tables.filter_map(|(table, column)| Some(layer(&name, table, column?, notes)));
    drawn.collect::<Result<_>>().map(Contents::Layers)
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
        let mut parts = Builder::default();
        let is_sound = wkt::read(text, &mut parts).is_ok();
        let Geometry { points, lines, polygons } = parts.take();
        !points.is_empty() || !polygons.is_empty() || is_priced && !(is_sound && lines.len() == 1)
    })
}

fn layer(name: &str, table: Table, column: usize, notes: &mut Vec<String>) -> Result<Layer> {
    let (mut parts, mut geometries, mut code) = (Builder::default(), Vec::new(), None);
    for row in table.rows() {
        let Some(text) = row.get(column).filter(|text| !is_missing(text)) else {
            memory::push(&mut geometries, None)?;
            continue;
        };
        memory::ensure(24 * text.len())?;
        let own = wkt::read(text, &mut parts).map_err(|error| row.fault_in(column, error))?;
        if let Some(own) = own.filter(|&own| own != 0 && own != *code.get_or_insert(own)) {
            let fault = format_args!("SRID {own} is not that of the rows above; use one system");
            return Err(row.fault_in(column, fault));
        }
        memory::push(&mut geometries, Some(parts.take()))?;
    }
    let crs = stated_crs(code, "", notes);
    Ok(Layer::from_table(name, crs, table.without_column(column)?, geometries))
}
