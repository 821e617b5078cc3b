//! The files of `--output`: checked before the search, written after it.

use std::fs;
use std::path::{Path, PathBuf};

use gsp_core::{Outcome, Violation};
use gsp_io::{Format, Input, Solution};
use gsp_report::Map;

use crate::{Result, console, explain};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Data(Format),
    Svg,
    Html,
}

pub(crate) struct Outputs<'a>(Vec<(&'a Path, Kind)>);

impl<'a> Outputs<'a> {
    /// Checks that each path names a known format, can be written, and is none of the `inputs`.
    pub(crate) fn new(paths: &'a [PathBuf], inputs: &[&Path]) -> Result<Self> {
        let output = |path: &'a PathBuf| {
            let kind = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some("svg") => Some(Kind::Svg),
                Some("html" | "htm") => Some(Kind::Html),
                _ => Format::of(path).map(Kind::Data),
            };
            let known = ".json, .csv, .stp, .graphml, .geojson, .dot, .svg or .html";
            let kind = kind.ok_or_else(|| unknown_extension(path, known))?;
            check_path(path, inputs.iter().copied())?;
            Ok((path.as_path(), kind))
        };
        paths.iter().map(output).collect::<Result<_>>().map(Self)
    }

    /// Checks that the formats can hold a design for `input`.
    pub(crate) fn check(&self, input: &Input) -> Result<()> {
        for &(path, kind) in &self.0 {
            if let Kind::Data(format) = kind {
                format.check(input.instance()).map_err(|error| error.in_file(path))?;
            }
        }
        Ok(())
    }

    /// Writes every file, even after one has failed, and then reports the first failure.
    pub(crate) fn write(
        &self,
        input: &Input,
        outcome: &Outcome,
        solution: &Solution<'_>,
    ) -> Result<()> {
        let mut map = None;
        let mut result = Ok(());
        for &(path, kind) in &self.0 {
            let text = match kind {
                Kind::Data(format) => solution.render(format),
                Kind::Svg => Ok(map.get_or_insert_with(|| draw(input, outcome)).to_svg()),
                Kind::Html => Ok(map.get_or_insert_with(|| draw(input, outcome)).to_html()),
            };
            result = result.and(text.and_then(|text| save(path, &text)));
        }
        Ok(result?)
    }

    /// Only a JSON result can say that there is no design.
    pub(crate) fn write_infeasible(&self, input: &Input, violation: &Violation) -> Result<()> {
        for &(path, kind) in &self.0 {
            if kind == Kind::Data(Format::Json) {
                save(path, &gsp_io::infeasible_json(input, violation))?;
            } else {
                console::tell(format_args!(
                    "{} was not written, as there is no design",
                    path.display()
                ));
            }
        }
        Ok(())
    }
}

fn save(path: &Path, text: &str) -> Result<(), gsp_io::Error> {
    gsp_io::write_atomically(path, text)?;
    console::tell(format_args!("wrote {}", path.display()));
    Ok(())
}

fn draw(input: &Input, outcome: &Outcome) -> Map {
    let instance = input.instance();
    let mut map = Map::new(instance, outcome).with_note(format!("Costs: {}.", input.cost_source()));
    if input.is_sparse() {
        map = map.with_sparse_candidates();
    }
    if let Some(lowered) = input.lowered() {
        let (causes, rest) = explain::causes(instance, lowered);
        let causes = causes.iter().map(|sentences| format!("Lowered: {}", sentences.join(" ")));
        map = causes.chain(rest).fold(map, Map::with_warning);
    }
    map = input
        .warnings()
        .iter()
        .fold(map, |map, warning| map.with_warning(format!("On reading: {warning}.")));
    input.notes().iter().fold(map, |map, note| map.with_note(format!("On reading: {note}.")))
}

pub(crate) fn unknown_extension(path: &Path, known: &str) -> String {
    format!("{}: the extension tells the format; use {known}", path.display())
}

/// Checks that `path` can be written, and is none of the `inputs` under any name.
pub(crate) fn check_path<'a>(
    path: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
) -> Result<()> {
    let refuse = |reason: &str| Err(format!("{}: {reason}", path.display()).into());
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let target = fs::canonicalize(path).ok();
    if target.is_some() && inputs.any(|input| fs::canonicalize(input).ok() == target) {
        return refuse("this file is an input, and gsp never overwrites one; choose another name");
    }
    if path.is_dir() {
        return refuse("this is a folder; name a file");
    }
    if fs::metadata(path).is_ok_and(|file| file.permissions().readonly()) {
        return refuse("the file is read-only; choose another name");
    }
    if !folder.is_dir() {
        return refuse(&format!("there is no folder {}; create it first", folder.display()));
    }
    // Only trying tells whether a folder takes new files.
    let probe = folder.join(format!(".gsp-{}.tmp", std::process::id()));
    match fs::File::create_new(&probe).map(drop).and_then(|()| fs::remove_file(&probe)) {
        Ok(()) => Ok(()),
        Err(error) => refuse(&format!("cannot write in {}: {error}", folder.display())),
    }
}
