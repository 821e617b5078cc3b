//! One reader for each format, and telling which to call.

mod delimited;
mod foreign;
pub(crate) mod geojson;
pub(crate) mod gis;
mod gml;
mod graphml;
mod groups;
pub(crate) mod json;
pub(crate) mod json_stream;
mod node_link;
mod own;
mod sndlib;
mod tsplib;
#[cfg(feature = "xlsx")]
mod workbook;
mod xml;

use std::path::Path;

use encoding_rs::Encoding;

use self::json_stream::JsonStream;
use self::xml::XmlStream;
use crate::error::{Result, bail};
use crate::file::extension;
use crate::layers::Layer;
use crate::network::{Document, Network, is_all_mirrored};
use crate::table::{Choices, Kind, Table};
use crate::{Input, Reader, Text, stp};

/// How deep XML, GML and JSON may nest.
const MAX_DEPTH: usize = 128;
/// The most attributes of one node or edge, the points of its drawing among them, and of a table.
pub(crate) const MAX_ATTRIBUTES: usize = 1_000_000;
/// The largest XML, GML or JSON text, and the most that a workbook may unpack to.
const MAX_TREE_BYTES: usize = 512 << 20;

/// What a file holds.
pub(crate) enum Contents {
    Input(Box<Input>),
    Network(Box<Network>),
    Document(Box<Document>),
    Layers(Vec<Layer>),
}

impl From<Document> for Contents {
    fn from(document: Document) -> Self {
        Self::Document(Box::new(document))
    }
}

/// What a file is read for, which decides among its layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Links, sites or both.
    Network,
    Sites,
    Lines,
}

/// All that bears on the reading of one file.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// It lends its extension, and leads to a Shapefile's side files.
    pub(crate) path: &'a Path,
    /// The layers that the user names, with commas between them.
    pub(crate) layers: Option<&'a str>,
    pub(crate) wanted: Wanted,
    pub(crate) code_page: Option<&'static Encoding>,
    pub(crate) choices: &'a Choices,
}

impl Reader {
    pub(crate) fn request<'a>(&'a self, path: &'a Path, wanted: Wanted) -> Result<Request<'a>> {
        let (path, layers) = gis::split_layers(path);
        Ok(Request { path, layers, wanted, code_page: self.code_page()?, choices: &self.choices })
    }

    /// Reads `bytes`, which are the file at `path`, in whatever format they have.
    pub(crate) fn load(
        &self,
        path: &Path,
        bytes: Vec<u8>,
        wanted: Wanted,
        notes: &mut Vec<String>,
    ) -> Result<Contents> {
        parse(bytes, &self.request(path, wanted)?, notes)
    }
}

pub(crate) fn parse(
    bytes: Vec<u8>,
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Contents> {
    let mut contents = if bytes.starts_with(b"PK\x03\x04") {
        parse_zip(&bytes, request, notes)?
    } else if let Some(format) = gis::Binary::of(&bytes) {
        Contents::Layers(format.read(&bytes, request, notes)?)
    } else if let Some(explanation) = foreign::identify(&bytes) {
        bail!("{explanation}")
    } else {
        parse_text(&decode(bytes, request.code_page, notes)?, request, notes)?
    };
    let tables: Vec<&mut Table> = match &mut contents {
        Contents::Document(each) => {
            [&mut each.sites, &mut each.links].into_iter().flatten().collect()
        }
        Contents::Layers(layers) => {
            layers.iter_mut().map(|each| &mut each.attributes.table).collect()
        }
        Contents::Input(_) | Contents::Network(_) => Vec::new(),
    };
    tables.into_iter().for_each(|table| table.choices = request.choices.clone());
    Ok(contents)
}

#[cfg_attr(not(any(feature = "gis", feature = "xlsx")), expect(unused_variables, clippy::ptr_arg))]
fn parse_zip(bytes: &[u8], request: &Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    #[cfg(feature = "gis")]
    if let Some(contents) = gis::archive::read(bytes, request, notes)? {
        return Ok(contents);
    }
    #[cfg(feature = "xlsx")]
    return gis::tables::read(workbook::parse(bytes, request.choices, notes)?, request, notes);
    #[cfg(not(feature = "xlsx"))]
    bail!("reading a workbook needs the xlsx feature of gsp-io, and zipped layers its gis feature")
}

fn decode(
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<Text> {
    let text = Text::decode_or(bytes, code_page)?;
    if text.trim().is_empty() {
        bail!("the file is empty");
    }
    if let Some(name) = text.guessed_encoding() {
        notes.push(format!(
            "the text is not UTF-8 and was read as {name}; \
             if names look wrong, use @[encoding NAME]"
        ));
    }
    Ok(text)
}

fn parse_text(text: &str, request: &Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    let syntax = Syntax::of_text(text).unwrap_or_else(|| Syntax::of_path(request.path));
    if matches!(syntax, Syntax::Xml | Syntax::Json | Syntax::Gml) && text.len() > MAX_TREE_BYTES {
        bail!("the file is over the limit of 512 MiB for its format; use CSV or STP");
    }
    let document = match syntax {
        Syntax::Stp => return parse_stp(text, notes),
        Syntax::Tsplib => return Ok(Contents::Network(tsplib::parse(text, notes)?.into())),
        Syntax::Delimited => {
            return gis::tables::read(
                delimited::parse(text, request.choices, notes)?,
                request,
                notes,
            );
        }
        Syntax::Gml => gml::parse(text, notes)?,
        Syntax::Sndlib => sndlib::parse_native(text, notes)?,
        Syntax::Xml => return parse_xml(text, request, notes),
        Syntax::Json => return parse_json(text, notes),
    };
    Ok(document.into())
}

fn parse_json(text: &str, notes: &mut Vec<String>) -> Result<Contents> {
    let root = JsonStream::open(text)?;
    Ok(if geojson::is_geojson(&root) {
        Contents::Layers(vec![geojson::read(&root, notes)?])
    } else if let Some(layer) = gis::ofds::read(&root)? {
        Contents::Layers(vec![layer])
    } else {
        node_link::read(&root)?.into()
    })
}

/// STP's links have no direction, so twins are parallel links; but a converter may not have known.
fn parse_stp(text: &str, notes: &mut Vec<String>) -> Result<Contents> {
    let mut input = stp::parse_input(text)?;
    notes.append(&mut input.notes);
    if is_all_mirrored(&input.instance) {
        input.warnings.push(
            "every link is listed in both directions at one cost, which in STP makes \
             two parallel links; if each exists once, delete the repeats"
                .into(),
        );
    }
    Ok(Contents::Input(Box::new(input)))
}

fn parse_xml(text: &str, request: &Request<'_>, notes: &mut Vec<String>) -> Result<Contents> {
    match XmlStream::open(text)?.1.name() {
        "graphml" => graphml::read(text, notes).map(Contents::from),
        "network" => sndlib::read_xml(text, notes).map(Contents::from),
        "kml" => gis::kml::read(text, request.layers, notes).map(|all| Contents::Layers(vec![all])),
        "osm" => gis::read_osm_xml(text, request, notes).map(Contents::Layers),
        other => bail!(
            "XML that starts with <{other}> is not GraphML, KML, OpenStreetMap or an SNDlib \
             network; if it is a map, export it as GeoPackage"
        ),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Stp,
    Tsplib,
    Sndlib,
    Gml,
    Xml,
    Json,
    Delimited,
}

impl Syntax {
    /// The syntax that the first lines leave no doubt about.
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        let lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let squeeze =
            |line: &str| line.chars().take(200).filter(|c| !c.is_whitespace()).collect::<String>();
        let lines: Vec<String> = lines.take(40).map(|line| squeeze(line).to_lowercase()).collect();
        let head = lines.concat();
        let opens = |marks: &[&str]| marks.iter().any(|mark| head.starts_with(mark));
        let has_line = |mark: &str| lines.iter().any(|line| line.starts_with(mark));
        let first_is = |line: &str| lines.first().is_some_and(|first| first == line);
        let signs = [
            (
                Self::Stp,
                opens(&["33d32945"]) || first_is("sectiongraph") || first_is("sectioncomment"),
            ),
            (Self::Xml, opens(&["<?xml", "<!", "<graphml", "<network", "<kml", "<osm"])),
            (Self::Json, opens(&["{\"", "[{"])),
            (Self::Sndlib, opens(&["?sndlib"]) || first_is("nodes(") || first_is("meta(")),
            (Self::Gml, opens(&["graph[", "creator\"", "version"]) && head.contains("graph[")),
            (Self::Tsplib, has_line("dimension") && has_line("edge_weight_type")),
        ];
        signs.into_iter().find_map(|(syntax, shown)| shown.then_some(syntax))
    }

    pub(crate) fn of_path(path: &Path) -> Self {
        match &*extension(path) {
            "stp" | "gr" => Self::Stp,
            "tsp" => Self::Tsplib,
            "gml" => Self::Gml,
            "graphml" | "xml" | "kml" | "osm" => Self::Xml,
            "json" | "geojson" => Self::Json,
            _ => Self::Delimited,
        }
    }
}

impl Document {
    fn table_mut(&mut self, kind: Kind) -> &mut Option<Table> {
        match kind {
            Kind::Links => &mut self.links,
            Kind::Sites => &mut self.sites,
            Kind::Needs => &mut self.needs,
        }
    }

    /// The nodes and edges of a graph file. Without edges, any two nodes may be linked.
    fn graph(name: &str, nodes: Table, edges: Table) -> Self {
        let links = (!edges.is_empty()).then_some(edges);
        Self { name: name.to_owned(), sites: Some(nodes), links, ..Self::default() }
    }
}
