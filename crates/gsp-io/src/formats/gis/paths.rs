//! Paths that stand for less than one file, or for more.

use std::fs;
use std::path::{Path, PathBuf};

use super::shapefile::SIDE_FILES;
use crate::file::extension;

/// The extensions of files that may have layers.
const LAYERED: [&str; 6] = [".gpkg", ".zip", ".kml", ".kmz", ".pbf", ".osm"];

/// The files that reading `path` opens: the GeoPackage of `town.gpkg:roads`, or a Shapefile and
/// those of its side files that exist.
///
/// ```
/// use std::path::Path;
///
/// assert_eq!(gsp_io::files_of("town.gpkg:roads"), [Path::new("town.gpkg")]);
/// ```
pub fn files_of(path: impl AsRef<Path>) -> Vec<PathBuf> {
    let (file, _) = split_layers(path.as_ref());
    let is_shapefile = extension(file) == "shp";
    let sides = SIDE_FILES.iter().filter(|_| is_shapefile).filter_map(|side| beside(file, side));
    [file.to_owned()].into_iter().chain(sides).collect()
}

/// Parts `town.gpkg:roads` into a file and the names of layers, unless a file has that very name.
pub(crate) fn split_layers(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().unwrap_or_default();
    let is_layered = |file: &str| LAYERED.iter().any(|end| file.to_lowercase().ends_with(end));
    match text.match_indices(':').find(|&(colon, _)| is_layered(&text[..colon])) {
        Some((colon, _)) if !path.exists() => (Path::new(&text[..colon]), Some(&text[colon + 1..])),
        _ => (path, None),
    }
}

/// The file that has the name of `path` and this extension, in lower or upper case.
pub(super) fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension, &extension.to_uppercase()].map(|each| path.with_extension(each));
    spellings.into_iter().find(|each| each.is_file())
}

/// Whether SQLite's write-ahead log holds changes that the database at `path` may still lack.
pub(super) fn has_pending_edits(path: &Path) -> bool {
    let mut log = path.as_os_str().to_owned();
    log.push("-wal");
    fs::metadata(log).is_ok_and(|log| log.len() > 0)
}
