//! Zip archives: a KMZ, zipped Shapefiles, or one zipped file of any other format.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::bytes::damaged;
use super::choice::{LayerInfo, choose};
use super::{GEODATABASE, shapefile};
use crate::error::{Result, bail, quoted};
use crate::file::extension;
use crate::formats::{self, Contents, MAX_TREE_BYTES, Request};
use crate::memory;

const MAX_FILES: usize = 10_000;
/// The formats that are read from within an archive, other than Shapefiles and KML.
const OTHERS: [&str; 10] =
    ["gpkg", "geojson", "json", "csv", "tsv", "pbf", "osm", "graphml", "gml", "stp"];

/// None if the archive is a workbook.
pub(crate) fn read(
    file: &[u8],
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Option<Contents>> {
    if extension(request.path) == "xlsx" {
        return Ok(None);
    }
    let mut archive = Archive::open(file)?;
    if archive.find("[Content_Types].xml").is_some() {
        return Ok(None);
    }
    let shapefiles = archive.with_extension(&["shp"]);
    if !shapefiles.is_empty() {
        notes.extend(archive.unread_note(&shapefiles));
        return read_shapefiles(&mut archive, &shapefiles, request, notes).map(Some);
    }
    // The main document of a KMZ is its first.
    let mut documents = archive.with_extension(&["kml"]);
    documents.truncate(1);
    if documents.is_empty() {
        documents = archive.with_extension(&OTHERS);
    }
    match &documents[..] {
        [only] => {
            notes.extend(archive.unread_note(&documents));
            let contents = archive.unpack(only, u64::MAX)?;
            if contents.starts_with(b"PK\x03\x04") {
                bail!("the archive holds another; unzip it first");
            }
            let path = request.path.join(file_name(only));
            formats::parse(contents, &Request { path: &path, ..*request }, notes).map(Some)
        }
        [first, second, ..] => bail!(
            "the archive holds several files, such as {} and {}; unzip it first",
            quoted(first),
            quoted(second)
        ),
        [] if archive.find("content.xml").is_some() => {
            bail!("this is an OpenDocument file; save it as .xlsx or CSV")
        }
        [] if !archive.with_extension(&["gdbtable"]).is_empty() => {
            bail!("{GEODATABASE}")
        }
        [] => bail!("this zip archive holds no Shapefile, KML or other file that gsp reads"),
    }
}

fn read_shapefiles(
    archive: &mut Archive<'_>,
    paths: &[String],
    request: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Contents> {
    let stems: Vec<&str> = paths.iter().map(|path| &path[..path.len() - ".shp".len()]).collect();
    let is_flat =
        stems.iter().map(|stem| file_name(stem)).collect::<HashSet<_>>().len() == stems.len();
    let mut available = Vec::new();
    for (path, &stem) in paths.iter().zip(&stems) {
        let kinds = shapefile::kinds(&archive.unpack(path, 100)?);
        available
            .push(LayerInfo { name: (if is_flat { file_name(stem) } else { stem }).into(), kinds });
    }
    let mut layers = Vec::new();
    for at in choose(&available, request, notes)? {
        let shp = archive.unpack(&paths[at], u64::MAX)?;
        let beside = |extension: &str| {
            let path = archive.find(&format!("{}.{extension}", stems[at]));
            path.map(|path| archive.unpack(&path, u64::MAX)).transpose()
        };
        layers.push(shapefile::read(&available[at].name, &shp, beside, request.code_page, notes)?);
    }
    Ok(Contents::Layers(layers))
}

struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The paths of its files, without those that macOS adds.
    names: Vec<String>,
    room: u64,
}

impl<'a> Archive<'a> {
    fn open(file: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(file)).map_err(damaged)?;
        let is_content = |name: &String| {
            !name.starts_with("__MACOSX")
                && !file_name(name).starts_with('.')
                && !name.ends_with('/')
        };
        if zip.len() > MAX_FILES {
            bail!("the archive is over the limit of {MAX_FILES} files; unzip it first");
        }
        let names = zip.file_names().filter_map(|name| Some(name.ok()?.to_string()));
        let names = names.filter(is_content).collect();
        Ok(Self { zip, names, room: MAX_TREE_BYTES as u64 })
    }

    /// The paths that end in one of `extensions`, in any letter case.
    fn with_extension(&self, extensions: &[&str]) -> Vec<String> {
        let fits = |name: &&String| {
            name.rsplit_once('.').is_some_and(|(_, own)| extensions.contains(&&*own.to_lowercase()))
        };
        self.names.iter().filter(fits).cloned().collect()
    }

    /// A note on the files other than those `read` that could be inputs too.
    fn unread_note(&self, read: &[String]) -> Option<String> {
        let mut others = [self.with_extension(&["kml"]), self.with_extension(&OTHERS)].concat();
        others.retain(|name| !read.contains(name));
        let first = quoted(others.first()?);
        Some(format!("other files in the archive were not read: {}, such as {first}", others.len()))
    }

    /// The file whose path is `name`, in any letter case.
    fn find(&self, name: &str) -> Option<String> {
        self.names.iter().find(|each| each.eq_ignore_ascii_case(name)).cloned()
    }

    /// The first `most` bytes of a file. They are counted, as an archive may lie about its sizes.
    fn unpack(&mut self, name: &str, most: u64) -> Result<Vec<u8>> {
        let index = self.zip.file_names().position(|each| each.is_ok_and(|each| each == name));
        let file = match self.zip.by_index(index.unwrap_or(usize::MAX)) {
            Ok(file) => file,
            Err(error) => bail!("cannot unpack {} ({error}); unzip it first", quoted(name)),
        };
        let stated = file.size().min(most).min(self.room) as usize;
        memory::ensure(stated)?;
        let mut bytes = Vec::with_capacity(stated + 1);
        let length = file.take(most.min(self.room + 1)).read_to_end(&mut bytes).map_err(damaged)?;
        let Some(left) = self.room.checked_sub(length as u64) else {
            bail!("the archive unpacks to over the limit of 512 MiB; unzip it first")
        };
        self.room = left;
        Ok(bytes)
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
