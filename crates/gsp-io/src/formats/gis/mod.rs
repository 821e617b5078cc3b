//! The formats of geographic information systems, each read as [`Layer`]s.
// What only the formats behind the feature use is dead without it.
#![cfg_attr(not(feature = "gis"), allow(dead_code))]

mod arc;
#[cfg(feature = "gis")]
pub(super) mod archive;
mod bytes;
mod choice;
mod dbf;
#[cfg(feature = "gis")]
pub(crate) mod geopackage;
pub(super) mod kml;
pub(super) mod ofds;
mod osm;
mod paths;
mod shape;
mod shapefile;
pub(super) mod tables;
mod wkb;
pub(crate) mod wkt;

use gsp_geo::Crs;
pub use paths::files_of;
pub(crate) use paths::split_layers;

use self::choice::choose;
use super::Request;

use crate::error::{Result, bail};
use crate::file::{extension, read_bytes};
use crate::layers::Layer;

/// What to say of ESRI's format, which is a folder and so has no signature.
pub(crate) const GEODATABASE: &str = "this is a file geodatabase; export a layer as GeoPackage";

/// A binary GIS format.
#[derive(Clone, Copy)]
pub(super) enum Binary {
    Shapefile,
    GeoPackage,
    OsmPbf,
}

impl Binary {
    pub(super) fn of(file: &[u8]) -> Option<Self> {
        let signatures: [(_, _, &[u8]); 3] = [
            (Self::Shapefile, 0, b"\0\0\x27\x0a"),
            (Self::GeoPackage, 0, b"SQLite format 3\0"),
            (Self::OsmPbf, 4, b"\x0a\x09OSMHeader"),
        ];
        let is_signed =
            |at: usize, signature| file.get(at..).is_some_and(|f| f.starts_with(signature));
        signatures
            .into_iter()
            .find_map(|(format, at, bytes)| is_signed(at, bytes).then_some(format))
    }

    pub(super) fn read(
        self,
        file: &[u8],
        request: &Request<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Layer>> {
        match self {
            Self::Shapefile => read_shapefile(file, request, notes).map(|layer| vec![layer]),
            #[cfg(feature = "gis")]
            Self::GeoPackage => {
                if paths::has_pending_edits(request.path) {
                    bail!(
                        "its latest edits are still in the -wal file beside it; \
                         close it in the GIS first"
                    );
                }
                let package = geopackage::GeoPackage::open(file)?;
                let chosen = choose(&package.available()?, request, notes)?;
                chosen.into_iter().map(|layer| package.read(layer, notes)).collect()
            }
            #[cfg(feature = "gis")]
            Self::OsmPbf => {
                read_osm(&|kind, visit| osm::pbf::scan(file, kind, visit), request, notes)
            }
            #[cfg(not(feature = "gis"))]
            _ => bail!("reading a GeoPackage or an .osm.pbf needs the gis feature of gsp-io"),
        }
    }
}

fn read_shapefile(shp: &[u8], request: &Request<'_>, notes: &mut Vec<String>) -> Result<Layer> {
    let path = request.path;
    if extension(path) == "shx" {
        bail!("this is the index of a Shapefile; name the .shp");
    }
    let beside =
        |extension: &str| paths::beside(path, extension).map(|p| read_bytes(&p)).transpose();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    shapefile::read(&name, shp, beside, request.code_page, notes)
}

pub(super) fn read_osm_xml(
    text: &str,
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<Layer>> {
    read_osm(&|kind, visit| osm::xml::scan(text, kind, visit), request, notes)
}

fn read_osm(
    scan: osm::Scan<'_>,
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<Layer>> {
    let chosen = choose(&osm::available(), request, notes)?;
    chosen.into_iter().map(|layer| osm::read(layer, scan, notes)).collect()
}

/// The system that a file states by an EPSG code or a definition. One that is not known counts as
/// not stated, so that the user can name it.
fn stated_crs(code: Option<u32>, definition: &str, notes: &mut Vec<String>) -> Option<Crs> {
    let crs = match (code.map(Crs::from_epsg), definition.trim()) {
        (Some(Ok(crs)), _) => Ok(crs),
        (by_code, "") => by_code?,
        (_, definition) => definition.parse(),
    };
    crs.inspect_err(|error| notes.push(format!("{error}; name it with @[crs CODE]"))).ok()
}
