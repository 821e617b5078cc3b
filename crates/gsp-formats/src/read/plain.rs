//! Handing a file that is no archive to the reader of its format.

use super::foreign;
use super::request::{Contents, Request};
use super::syntax::{Binary, Syntax, declared_encoding};
use crate::file::beside;
use crate::json::{self, Object};
use crate::limits::MAX_TREE_BYTES;
use crate::text::guess_note;
use crate::xml::XmlStream;
use crate::{
    Result, Text, bail, extension, geojson, gml, graphml, kml, node_link, ofds, osm, read_bytes,
    shapefile, sndlib, tsplib,
};

pub(super) fn read(
    file: Vec<u8>,
    request: Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Contents> {
    match Binary::of(&file) {
        Some(Binary::Zip) => bail!("the archive holds another; unzip it first"),
        Some(Binary::Shapefile) => read_shapefile(&file, request, notes),
        #[cfg(feature = "gis")]
        Some(Binary::GeoPackage) => read_geopackage(file, request),
        #[cfg(feature = "gis")]
        Some(Binary::OsmPbf) => {
            read_osm(&|kind, visit| osm::pbf::scan(&file, kind, visit), request, notes)
        }
        #[cfg(not(feature = "gis"))]
        Some(_) => bail!("reading a GeoPackage or an .osm.pbf needs the crate's gis feature"),
        None if let Some(explanation) = foreign::identify(&file) => bail!("{explanation}"),
        None => read_text(decode(file, request, notes)?.into(), request, notes),
    }
}

pub(super) fn decode(file: Vec<u8>, request: Request<'_>, notes: &mut Vec<String>) -> Result<Text> {
    let encoding = request.options.encoding.or(declared_encoding(&file));
    let text = Text::decode_or(file, encoding)?;
    if text.trim().is_empty() {
        bail!("the file is empty");
    }
    notes.extend(text.guessed_encoding().map(guess_note));
    Ok(text)
}

fn read_text(text: String, request: Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    let syntax = Syntax::of_text(&text).unwrap_or_else(|| Syntax::of_path(request.path));
    if matches!(syntax, Syntax::Xml | Syntax::Json | Syntax::Gml) && text.len() > MAX_TREE_BYTES {
        bail!("the file is over the limit of 512 MiB for its format; use CSV or STP");
    }
    Ok(match syntax {
        Syntax::Stp => Contents::Stp(text),
        Syntax::Delimited => Contents::Delimited(text),
        Syntax::Tsplib => Contents::Tsplib(tsplib::read(&text, notes)?),
        Syntax::Gml => Contents::Graph(gml::read(&text, notes)?.into()),
        Syntax::Sndlib => Contents::Sndlib(sndlib::read_native(&text, notes)?.into()),
        Syntax::Xml => read_xml(&text, request, notes)?,
        Syntax::Json => read_json(json::strict(text)?, request, notes)?,
    })
}

fn read_xml(text: &str, request: Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    Ok(match XmlStream::open(text)?.1.name() {
        "graphml" => Contents::Graph(graphml::read(text, notes)?.into()),
        "network" => Contents::Sndlib(sndlib::read_xml(text, notes)?.into()),
        "kml" => Contents::Layers(vec![kml::read(text, request.layers, |_| Ok(None))?]),
        "osm" => read_osm(&|kind, visit| osm::xml::scan(text, kind, visit), request, notes)?,
        other => bail!(
            "XML that starts with <{other}> is not GraphML, KML, OpenStreetMap or an SNDlib \
             network; if it is a map, export it as GeoPackage"
        ),
    })
}

fn read_json(text: String, request: Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    let root = || match serde_json::from_str::<Object<'_>>(&text) {
        Err(error) if !error.is_data() => Err(json::invalid(error)),
        root => Ok(root.unwrap_or_default()),
    };
    let contents = if let Some(layer) = geojson::read(&text)? {
        Contents::Layers(vec![layer])
    } else {
        let root = root()?;
        if osm::json::is_osm(&root) {
            return read_osm(&|kind, visit| osm::json::scan(&root, kind, visit), request, notes);
        } else if let Some(layer) = ofds::read(&root)? {
            Contents::Layers(vec![layer])
        } else if let Some(graph) = node_link::read(&root)? {
            Contents::Graph(graph.into())
        } else {
            Contents::Json(text)
        }
    };
    if request.layers.is_some() {
        bail!("this file has no layers to choose from; leave out the colon and what follows it");
    }
    Ok(contents)
}

fn read_osm(
    scan: osm::Scan<'_>,
    request: Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Contents> {
    request.read_layers(&osm::available(), |index| osm::read(index, scan, notes))
}

fn read_shapefile(shp: &[u8], request: Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    let Request { path, options, .. } = request;
    if extension(path) == "shx" {
        bail!("this is the index of a Shapefile; name the .shp");
    }
    let beside = |extension: &str| beside(path, extension).map(|it| read_bytes(&it)).transpose();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(Contents::Layers(vec![shapefile::read(&name, shp, beside, options.encoding, notes)?]))
}

#[cfg(feature = "gis")]
fn read_geopackage(file: Vec<u8>, request: Request<'_>) -> Result<Contents> {
    let mut log = request.path.as_os_str().to_owned();
    log.push("-wal");
    if std::fs::metadata(log).is_ok_and(|log| log.len() > 0) {
        bail!("its latest edits are still in the -wal file beside it; close it in the GIS first");
    }
    let package = crate::geopackage::GeoPackage::open(file)?;
    request.read_layers(&package.available()?, |index| package.read(index))
}
