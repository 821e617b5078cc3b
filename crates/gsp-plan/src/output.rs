//! Files to be written, checked before the work that fills them.

use std::fs;
use std::path::{Path, PathBuf};

use gsp_io::Format;

use crate::Error;

/// A path that names a known format, can be written, and is not an input. Saving checks all that
/// too; to check first is to learn of a slip before a long search.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    pub(crate) form: Form,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Data(Format),
    Svg,
    Html,
}

impl Form {
    pub(crate) fn for_design(path: &Path) -> Result<Self, Error> {
        let known = ".json, .csv, .stp, .graphml, .geojson, .gpkg, .dot, .svg or .html";
        Self::of(path).ok_or_else(|| unknown_extension(path, known))
    }

    fn of(path: &Path) -> Option<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Some(Self::Svg),
            Some("html" | "htm") => Some(Self::Html),
            _ => Format::of(path).map(Self::Data),
        }
    }
}

impl Output {
    /// Checks `path` for [`Answer::save`](crate::Answer::save).
    pub fn for_design(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        Self::new(path.as_ref(), Form::for_design(path.as_ref())?, inputs)
    }

    /// Checks `path` for [`Problem::save`](crate::Problem::save).
    pub fn for_instance(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let (path, known) = (path.as_ref(), ".stp, .graphml, .csv, .json, .geojson, .gpkg or .dot");
        let format = Format::of(path).ok_or_else(|| unknown_extension(path, known))?;
        Self::new(path, Form::Data(format), inputs)
    }

    /// Checks `path` for [`Tradeoff::save`](crate::Tradeoff::save).
    pub fn for_tradeoff(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let path = path.as_ref();
        match Form::of(path) {
            Some(form @ (Form::Data(Format::Csv | Format::Json) | Form::Svg | Form::Html)) => {
                Self::new(path, form, inputs)
            }
            _ => Err(unknown_extension(path, ".csv, .json, .svg or .html")),
        }
    }

    fn new(path: &Path, form: Form, inputs: &[PathBuf]) -> Result<Self, Error> {
        Self::check_writable(path, inputs)?;
        Ok(Self { path: path.to_owned(), form })
    }

    /// Checks that `path`, whatever its extension, can be written, and is none of the `inputs`
    /// under any name.
    pub fn check_writable(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
        probe(path, inputs).map_err(|fault| Error::about(path, fault))
    }

    /// Whether the format keeps all of an instance's requirements, coordinates and names.
    pub fn is_lossless(&self) -> bool {
        matches!(self.form, Form::Data(Format::Stp | Format::GraphMl))
    }

    /// The format, unless this is a map.
    pub(crate) fn format(&self) -> Option<Format> {
        match self.form {
            Form::Data(format) => Some(format),
            Form::Svg | Form::Html => None,
        }
    }
}

impl AsRef<Path> for Output {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

fn unknown_extension(path: &Path, known: &str) -> Error {
    Error::about(path, format_args!("the extension tells the format; use {known}"))
}

fn probe(path: &Path, inputs: &[PathBuf]) -> Result<(), String> {
    let folder = folder_of(path);
    let target = fs::canonicalize(path).ok();
    let mut inputs = inputs.iter().flat_map(gsp_io::files_of);
    if target.is_some() && inputs.any(|input| fs::canonicalize(input).ok() == target) {
        return Err(
            "this file is an input, and gsp never overwrites one; choose another name".into()
        );
    }
    if path.is_dir() {
        return Err("this is a folder; name a file".into());
    }
    if fs::metadata(path).is_ok_and(|file| file.permissions().readonly()) {
        return Err("the file is read-only; choose another name".into());
    }
    if !folder.is_dir() {
        return Err(format!("there is no folder {}; create it first", folder.display()));
    }
    // Only trying tells whether a folder takes new files.
    let tried = tempfile::tempfile_in(folder).map(drop);
    tried.map_err(|error| format!("cannot write in {}: {}", folder.display(), error.kind()))
}

/// The folder that the file at `path` is in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}
