//! The spellings of a geometry that several formats embed: well-known text, well-known binary and
//! GeoJSON's objects. Heights and measures are dropped.

mod arc;
mod builder;
pub(crate) mod json;
pub(crate) mod wkb;
mod wkt;

pub(crate) use builder::{Builder, Type};
use gsp_geo::Geometry;

use crate::{Layer, Result, Table};

/// The geometry in a table's cell: well-known text, or the hexadecimal binary that PostGIS exports.
///
/// ```
/// let shape = gsp_formats::geometry::parse_cell("LINESTRING Z (0 0 7, 3 4 7)")?;
/// assert_eq!(shape.lines[0][1].y, 4.0);
/// # Ok::<(), gsp_formats::Error>(())
/// ```
pub fn parse_cell(text: &str) -> Result<Geometry> {
    let mut parts = Builder::default();
    read_cell(text, &mut parts).map(|_| parts.take())
}

/// The layer whose geometries are the cells of `column`, but for those that are `missing`.
pub fn layer_of(
    name: &str,
    table: &Table,
    column: usize,
    is_missing: impl Fn(&str) -> bool,
) -> Result<Layer> {
    let (mut parts, mut geometries, mut code) = (Builder::default(), Vec::new(), None);
    for row in table.rows() {
        let Some(text) = row.get(column).filter(|text| !is_missing(text)) else {
            geometries.push(None);
            continue;
        };
        let own = read_cell(text, &mut parts).map_err(|error| row.fault_in(column, error))?;
        if let Some(own) = own.filter(|&own| own != 0 && own != *code.get_or_insert(own)) {
            let fault = format_args!("SRID {own} is not that of the rows above; use one system");
            return Err(row.fault_in(column, fault));
        }
        geometries.push(Some(parts.take()));
    }
    let mut layer =
        Layer::from_table(name, None, table.with_columns(|it| it != column), geometries);
    layer.state_crs(code, "");
    Ok(layer)
}

/// Adds a geometry to `parts`, and returns the code of its system if it states one.
fn read_cell(text: &str, parts: &mut Builder) -> Result<Option<u32>> {
    match hexadecimal(text) {
        Some(bytes) => wkb::read(&bytes, parts),
        None => wkt::read(text, parts),
    }
}

fn hexadecimal(text: &str) -> Option<Vec<u8>> {
    let (pairs, []) = text.trim_start_matches("\\x").as_bytes().as_chunks::<2>() else {
        return None;
    };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    pairs.iter().map(|&[high, low]| Some((16 * digit(high)? + digit(low)?) as u8)).collect()
}
