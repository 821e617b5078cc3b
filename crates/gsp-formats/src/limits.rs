//! The stated caps on size and nesting.

use crate::Error;

/// The largest file, and the most that an `.osm.pbf` may unpack to: 2 GiB.
pub(crate) const MAX_FILE_BYTES: usize = 2 << 30;
/// The largest XML, GML or JSON text, and the most that a zip archive may unpack to: 512 MiB.
pub(crate) const MAX_TREE_BYTES: usize = 512 << 20;
/// How deep XML, GML, JSON and geometries may nest.
pub(crate) const MAX_DEPTH: usize = 128;
/// The most columns of a table, and attributes of one node or edge with the points of its drawing.
pub(crate) const MAX_ATTRIBUTES: usize = 1_000_000;
/// The most points in a layer, once its arcs are straight pieces.
const MAX_POINTS: usize = 20_000_000;

pub(crate) fn too_deep() -> Error {
    Error::new(format_args!("nesting is over the limit of {MAX_DEPTH}"))
}

pub(crate) fn too_many_attributes() -> Error {
    Error::new(format_args!("the attributes are over the limit of {MAX_ATTRIBUTES}"))
}

/// Fails if a layer may not have so many points.
pub(crate) fn check_points(count: usize) -> Result<(), Error> {
    let fault = "the layer is over the limit of 20 million points; cut out a smaller area";
    if count > MAX_POINTS { Err(Error::new(fault)) } else { Ok(()) }
}
