//! Files as plain [`Table`]s, [`Graph`]s and [`Layer`]s of features, and back. This crate knows the
//! syntax of each format, and nothing of what a column or a feature means.
//!
//! [`read`] tells a file's format by its content, and else by its extension. The feature `xlsx`
//! adds Excel workbooks, and `gis` GeoPackage, OpenStreetMap's `.osm.pbf` and zip archives.
//!
//! ```
//! use gsp_formats::{Contents, Options};
//!
//! let kml = "<kml><Placemark><name>Mill</name>\
//!            <Point><coordinates>9.1,49.6</coordinates></Point></Placemark></kml>";
//! let contents = gsp_formats::read("a.kml".as_ref(), kml.into(), Options::default(), &mut vec![])?;
//! let Contents::Layers(layers) = contents else { panic!("KML holds features") };
//! let table = &layers[0].table;
//! assert_eq!(table.row(0).get(table.column_called("name")), Some("Mill"));
//!
//! let geojson = String::from_utf8(gsp_formats::geojson::write("Town", &layers)).unwrap();
//! assert!(geojson.contains("[9.1,49.6]"));
//! # Ok::<(), gsp_formats::Error>(())
//! ```

// What the formats share.
mod error;
mod file;
pub mod geometry;
mod graph;
mod json;
mod layer;
mod limits;
mod spelling;
mod table;
mod text;
mod xml;

// One module for each format. None imports another.
pub mod delimited;
pub mod dot;
pub mod geojson;
#[cfg(feature = "gis")]
pub mod geopackage;
mod gml;
pub mod graphml;
mod kml;
pub mod node_link;
mod ofds;
mod osm;
mod shapefile;
mod sndlib;
mod tsplib;
#[cfg(feature = "xlsx")]
mod workbook;

// Telling which of them a file is in.
mod read;

pub use error::{Error, Result, quoted};
pub use file::{extension, files_of, read_bytes, split_layers, write_atomically};
pub use graph::{FORMAT_KEY, Graph};
pub use layer::{Kinds, Layer, LayerInfo, Unstated};
pub use read::{Choose, Contents, Options, read};
pub use spelling::Spelling;
pub use table::{Cell, CellKind, ColumnType, Dialect, Row, Sheet, Table, UNCALCULATED, tidy};
pub use text::Text;
pub use tsplib::Tsplib;
