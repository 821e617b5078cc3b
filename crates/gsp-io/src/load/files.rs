//! Opening a file, in whatever format it has.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gsp_formats::{Contents as File, Options, Text};

use super::contents::{Contents, Document, UsualCost, Wanted};
use super::{choice, graph, sheets};
use crate::error::Result;
use crate::stp;
use crate::table::Choices;

/// Where the bytes of files come from, and what code page their text has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    /// Contents that stand in for files, by path.
    pub(crate) provided: HashMap<PathBuf, Arc<[u8]>>,
    pub(crate) encoding: Option<String>,
}

impl Files {
    pub(crate) fn bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let provided = self.provided.get(path);
        provided.map_or_else(|| gsp_formats::read_bytes(path), |bytes| Ok(bytes.to_vec()))
    }

    pub(crate) fn text(&self, path: &Path) -> Result<Text> {
        Text::decode_or(self.bytes(path)?, self.encoding.as_deref())
    }

    /// What `bytes`, which are the file at `path`, say of what is `wanted`.
    pub(crate) fn parse(
        &self,
        path: &Path,
        bytes: Vec<u8>,
        wanted: Wanted,
        choices: &Choices,
        notes: &mut Vec<String>,
    ) -> Result<Contents> {
        let choose = &|layers: &[_]| choice::choose(layers, path, wanted);
        let options = Options { encoding: self.encoding.as_deref(), choose: Some(choose) };
        let has_crlf = bytes.iter().find(|byte| b"\r\n".contains(byte)) == Some(&b'\r');
        let may_be_own = !has_crlf && bytes.ends_with(b"\n");
        let tables = match gsp_formats::read(path, bytes, options, notes)? {
            File::Delimited(text) => sheets::of_text(&text, may_be_own, wanted, choices, notes)?,
            File::Sheets(all) => sheets::of_workbook(all, path, wanted, choices, notes)?,
            File::Layers(layers) => return Ok(Contents::Layers(layers)),
            File::Graph(graph) => return graph::document(*graph).map(Contents::from),
            File::Sndlib(graph) => {
                let usual_cost = UsualCost::AlwaysDistance;
                return Ok(Document { usual_cost, ..graph::document(*graph)? }.into());
            }
            File::Tsplib(file) => return Ok(Contents::Tsplib(file)),
            File::Json(text) => return Ok(Contents::Json(text)),
            File::Stp(text) => {
                // What gsp writes has a section of its own, or a name as its whole comment.
                let is_own = text.lines().nth(4) == Some("END") || text.contains("\nSECTION Gsp");
                let mut input = stp::parse_input(text)?;
                notes.append(&mut input.notes);
                let is_mirrored = !is_own && input.is_all_mirrored();
                return Ok(Contents::Instance(Box::new(input), is_mirrored));
            }
        };
        sheets::drawn(
            tables,
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            wanted,
            choices,
        )
    }
}
