//! Reads and writes instances and designs. This crate knows nothing of solving.
//!
//! A [`Reader`] takes STP, tables of links or sites, GraphML, GML, node-link JSON, SNDlib, TSPLIB,
//! GeoJSON, Shapefiles and KML. The feature `xlsx` adds Excel workbooks, and `gis` GeoPackage,
//! OpenStreetMap's `.osm.pbf` and zip archives. A [`Format`] writes an instance, and a
//! [`Solution`] a design.
//!
//! ```
//! use gsp_io::{Format, Reader};
//!
//! let sites = "name,x,y\nPort,0,0\nDepot,3,4\nMill,3,0\n";
//! let input = Reader::new().paths(2).parse("sites.csv", sites)?;
//! assert_eq!(input.cost_source(), "plane distance");
//!
//! let text = String::from_utf8(Format::Stp.to_bytes(&input)?).unwrap();
//! assert!(text.contains("E 1 2 5"));
//! assert_eq!(gsp_io::stp::parse(&text)?.link_count(), 3);
//! # Ok::<(), gsp_io::Error>(())
//! ```

// Each module imports only those above it.
mod error;
mod units;

mod table;

mod geography;
mod options;
mod pairs;

mod input;
mod network;

mod overlap;

pub mod stp;

mod load;

mod context;
mod graph;

mod design;
mod steps;
mod write;

mod ground;

mod assemble;

mod reader;

use std::path::Path;

pub use design::{RESULT_FORMAT, StoredDesign};
pub use geography::{Geography, LinkKind, Route};
pub use graph::Graph;
use gsp_core::Instance;
pub use gsp_formats::delimited::field as csv_field;
pub use gsp_formats::{Error, Spelling, Text, files_of, write_atomically};
pub use gsp_geo::Flaw;
pub use input::Input;
pub use options::Pricing;
pub use overlap::{Counterparts, Footprint};
pub use pairs::Tariff;
pub use reader::Reader;
pub use table::DecimalMark;
pub use units::{Length, Rate, Unit, parse_metres};
pub use write::{Format, Solution, package};

/// Reads the instance in the file at `path`, in any format. A [`Reader`] has options and notes.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, Error> {
    Reader::new().read(path).map(Input::into_instance)
}
