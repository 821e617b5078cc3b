//! GeoPackage (OGC 12-128): an SQLite database with a table for each layer.

mod read;
mod sql;
mod write;

pub(crate) use read::GeoPackage;
pub use write::write;
