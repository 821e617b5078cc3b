//! From what a file holds to what it says: which of its layers and sheets count, and as what.

mod choice;
mod drawn_tables;
mod graph;
mod sheets;

use std::path::Path;

pub(crate) use choice::Wanted;
use gsp_core::{NodeId, Surface};
use gsp_formats::{Contents as File, Options, Tsplib};

use crate::error::{Error, Result, bail};
use crate::layers::Layer;
use crate::network::{Candidate, Document, Links, Network, Site, is_all_mirrored};
use crate::{Input, Reader, stp};

/// What a file says.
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

impl Reader {
    /// Reads `bytes`, which are the file at `path`, in whatever format they have.
    pub(crate) fn load(
        &self,
        path: &Path,
        bytes: Vec<u8>,
        wanted: Wanted,
        notes: &mut Vec<String>,
    ) -> Result<Contents> {
        let file = open(path, bytes, wanted, self.encoding.as_deref(), notes)?;
        self.take(path, file, wanted, notes)
    }

    /// What the `file` at `path` says.
    pub(crate) fn take(
        &self,
        path: &Path,
        file: File,
        wanted: Wanted,
        notes: &mut Vec<String>,
    ) -> Result<Contents> {
        let choices = &self.choices;
        let (document, mut layers) = match file {
            File::Delimited(text) => {
                drawn_tables::split(sheets::of_text(text, choices, notes)?, path, wanted)?
            }
            File::Sheets(all) => {
                drawn_tables::split(sheets::of_workbook(all, choices, notes)?, path, wanted)?
            }
            File::Layers(layers) => (None, layers),
            File::Graph(graph) => return graph::document(*graph, choices).map(Contents::from),
            File::Sndlib(graph) => {
                let document = graph::document(*graph, choices)?;
                return Ok(Document { prefers_distance: true, ..document }.into());
            }
            File::Tsplib(file) => return Ok(Contents::Network(tsplib_network(file)?.into())),
            File::Stp(text) => return parse_stp(&text, notes),
            File::Json(text) => return Err(unknown_json(&text)),
        };
        if let Some(document) = document {
            return Ok(document.into());
        }
        for layer in &mut layers {
            if let Some(fault) = layer.crs_fault.take().filter(|_| self.ground.crs.is_none()) {
                bail!("{fault}; name the system with @[crs CODE], or give @[crs plane]");
            }
        }
        Ok(Contents::Layers(layers.into_iter().map(|it| Layer::new(it, choices, notes)).collect()))
    }
}

/// What the file at `path` holds, with the layers that are `wanted`.
pub(crate) fn open(
    path: &Path,
    bytes: Vec<u8>,
    wanted: Wanted,
    encoding: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<File> {
    let choose = &|available: &[_], notes: &mut _| choice::choose(available, path, wanted, notes);
    gsp_formats::read(path, bytes, Options { encoding, choose: Some(choose) }, notes)
}

fn unknown_json(text: &str) -> Error {
    #[derive(serde::Deserialize)]
    struct Outcome {
        #[serde(rename = "status")]
        _status: String,
    }
    Error::new(match serde_json::from_str::<Outcome>(text) {
        Ok(_) => "this is a result, not an instance; give it to gsp verify or to @[start]",
        Err(_) => {
            "expected GeoJSON, or node-link JSON with the lists \"nodes\" and \"edges\" (or \"links\")"
        }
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

fn tsplib_network(file: Tsplib) -> Result<Network> {
    let mut network = Network::default();
    network.name.clone_from(&file.name);
    network.cost_source = Some(format!("TSPLIB's {} distance", file.rule));
    network.surface = if file.rule == "GEO" { Surface::Earth } else { Surface::Plane };
    for index in 0..file.dimension {
        let position = file.positions.get(index).copied();
        network.sites.push(Site { position, ..Site::named((index + 1).to_string()) });
    }
    network.links = if file.is_explicit() {
        let count = file.dimension;
        let pairs = (0..count).flat_map(|from| (from + 1..count).map(move |to| (from, to)));
        let links = pairs.map(|(from, to)| {
            let cost = file.distance(from, to).to_string().parse().map_err(Error::new)?;
            Ok(Candidate::new(NodeId::new(from), NodeId::new(to), Some(cost)))
        });
        Links::Listed(links.collect::<Result<_>>()?)
    } else {
        Links::AnyPair(Some(Box::new(move |a, b| file.distance(a.index(), b.index()))))
    };
    Ok(network)
}
