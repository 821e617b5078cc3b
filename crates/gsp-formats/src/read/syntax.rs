//! Telling the formats apart.

use std::path::Path;

use crate::{extension, text};

/// A binary format that is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Zip,
    Shapefile,
    GeoPackage,
    OsmPbf,
}

impl Binary {
    pub(super) fn of(file: &[u8]) -> Option<Self> {
        let signatures: [(_, _, &[u8]); 4] = [
            (Self::Zip, 0, b"PK\x03\x04"),
            (Self::Shapefile, 0, b"\0\0\x27\x0a"),
            (Self::GeoPackage, 0, b"SQLite format 3\0"),
            (Self::OsmPbf, 4, b"\x0a\x09OSMHeader"),
        ];
        let is_signed = |at: usize, mark| file.get(at..).is_some_and(|rest| rest.starts_with(mark));
        signatures.into_iter().find_map(|(format, at, mark)| is_signed(at, mark).then_some(format))
    }
}

/// The syntax of a text file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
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
    pub(super) fn of_text(text: &str) -> Option<Self> {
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
            (Self::Json, opens(&["{\"", "[{", "\x1e{"])),
            (Self::Sndlib, opens(&["?sndlib"]) || first_is("nodes(") || first_is("meta(")),
            (Self::Gml, opens(&["graph[", "creator\"", "version"]) && head.contains("graph[")),
            (Self::Tsplib, has_line("dimension") && has_line("edge_weight_type")),
        ];
        signs.into_iter().find_map(|(syntax, shown)| shown.then_some(syntax))
    }

    pub(super) fn of_path(path: &Path) -> Self {
        match &*extension(path) {
            "stp" | "gr" => Self::Stp,
            "tsp" => Self::Tsplib,
            "gml" => Self::Gml,
            "graphml" | "xml" | "kml" | "osm" => Self::Xml,
            "json" | "geojson" | "geojsonl" | "geojsons" => Self::Json,
            _ => Self::Delimited,
        }
    }
}

/// The code page that an XML declaration names.
pub(super) fn declared_encoding(file: &[u8]) -> Option<&'static str> {
    let declaration = file.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1;
    let encoding = text::encoding(label.split(['"', '\'']).nth(1)?).ok()?;
    // An editor that saves in a code page leaves the declaration of Unicode as it was.
    (encoding.output_encoding() != encoding_rs::UTF_8).then(|| encoding.name())
}
