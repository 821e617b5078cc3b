//! Shapefiles, after ESRI's technical description of 1998. Only the .shp itself is needed.

use encoding_rs::Encoding;
use gsp_geo::{Geometry, Point};

use super::bytes::{Bytes, cut_short, damaged};
use super::choice::Kinds;
use super::dbf::{self, Dbf};
use super::stated_crs;
use super::wkb::point;
use crate::error::{Error, Result, bail};
use crate::layers::{Layer, Unstated};
use crate::memory;

/// The files beside a .shp that bear on what it means.
pub(super) const SIDE_FILES: [&str; 4] = ["dbf", "prj", "cpg", "shx"];
const HEADER_BYTES: usize = 100;
const BOX_BYTES: usize = 32;

/// A type's last digit is its kind of geometry; the tens add heights or measures.
pub(super) fn kinds(shp: &[u8]) -> Kinds {
    match shp.get(32).map(|code| code % 10) {
        Some(1 | 8) => Kinds::POINTS,
        Some(3) => Kinds::LINES,
        Some(5) => Kinds::POLYGONS,
        _ => Kinds::default(),
    }
}

/// `beside` fetches the file of the same name that has an extension, if there is one.
pub(super) fn read(
    name: &str,
    shp: &[u8],
    mut beside: impl FnMut(&str) -> Result<Option<Vec<u8>>>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<Layer> {
    let records = records(shp, beside("shx")?.as_deref())?;
    let stated = code_page.or(beside("cpg")?.as_deref().and_then(dbf::of_cpg));
    let in_dbf = |error: Error| error.at(format_args!("{name}.dbf"));
    let table = beside("dbf")?;
    let dbf = table.as_ref().map(|table| Dbf::parse(table, stated, notes).map_err(in_dbf));
    let dbf = dbf.transpose()?;
    match &dbf {
        None => notes.push(format!("there is no {name}.dbf, so the features have no attributes")),
        Some(dbf) if dbf.len() != records.len() => bail!(
            "there are {} shapes, but {name}.dbf has {} rows; export the layer again",
            records.len(),
            dbf.len()
        ),
        Some(_) => {}
    }
    let prj = beside("prj")?.unwrap_or_default();
    let crs = stated_crs(None, &String::from_utf8_lossy(&prj), notes);
    let mut layer = Layer { unstated: Unstated::OnEarth, ..Layer::new(name, crs, "feature") };
    for (index, record) in records.into_iter().enumerate() {
        if dbf.as_ref().is_some_and(|dbf| dbf.is_deleted(index)) {
            continue;
        }
        let mut add = || {
            memory::ensure(6 * record.len())?;
            layer.push_feature(index + 1, Some(shape(record)?))?;
            dbf.as_ref().map_or(Ok(()), |dbf| dbf.push_record(index, &mut layer))
        };
        add().map_err(|error| error.at(format_args!("feature {}", index + 1)))?;
    }
    Ok(layer)
}

/// Each shape's bytes. An editor may leave stale records behind, which only the index tells from
/// the live ones.
fn records<'a>(shp: &'a [u8], shx: Option<&[u8]>) -> Result<Vec<&'a [u8]>> {
    let record = |bytes: &mut Bytes<'a>| {
        let (_number, words) = (bytes.u32()?, bytes.u32()?);
        bytes.take(2 * words as usize)
    };
    let mut records = Vec::new();
    let mut body = after_header(shp)?;
    let Some(Ok(mut index)) = shx.map(after_header) else {
        while !body.is_empty() {
            memory::push(&mut records, record(&mut body)?)?;
        }
        return Ok(records);
    };
    let mut room = shp.len();
    while !index.is_empty() {
        let (offset, _words) = (2 * index.u32()? as usize, index.u32()?);
        let mut rest = body;
        rest.take(offset.wrapping_sub(HEADER_BYTES))?;
        let shape = record(&mut rest)?;
        room = room.checked_sub(shape.len()).ok_or_else(|| damaged("the .shx repeats records"))?;
        memory::push(&mut records, shape)?;
    }
    Ok(records)
}

/// The body of a .shp or .shx, to the length that its header states.
fn after_header(file: &[u8]) -> Result<Bytes<'_>> {
    let words = file.get(24..).and_then(|rest| rest.first_chunk()).ok_or_else(cut_short)?;
    let end = 2 * u32::from_be_bytes(*words) as usize;
    let mut body = Bytes::new(file.get(HEADER_BYTES..end).ok_or_else(cut_short)?);
    body.big_endian = true;
    Ok(body)
}

/// Heights and measures follow the points, and are left unread.
fn shape(record: &[u8]) -> Result<Geometry> {
    let (mut bytes, mut parts) = (Bytes::new(record), Geometry::default());
    match bytes.u32()? {
        0 => {}
        1 | 11 | 21 => parts.points.push(point(&mut bytes, 2)?),
        8 | 18 | 28 => {
            bytes.take(BOX_BYTES)?;
            let count = bytes.count(16)?;
            parts.points = (0..count).map(|_| point(&mut bytes, 2)).collect::<Result<_>>()?;
        }
        3 | 13 | 23 => parts.lines = lines(&mut bytes)?,
        5 | 15 | 25 => parts.polygons = polygons(lines(&mut bytes)?),
        31 => bail!("a multipatch is a solid; export its footprint as a polygon"),
        _ => return Err(damaged("a shape is of no known type")),
    }
    Ok(parts)
}

fn lines(bytes: &mut Bytes<'_>) -> Result<Vec<Vec<Point>>> {
    bytes.take(BOX_BYTES)?;
    let (parts, points) = (bytes.count(4)?, bytes.count(16)?);
    let mut starts = (0..parts).map(|_| Ok(bytes.u32()? as usize)).collect::<Result<Vec<_>>>()?;
    starts.push(points);
    if starts[0] != 0 || !starts.is_sorted() {
        return Err(damaged("the parts of a shape are out of order"));
    }
    let filled = starts.windows(2).filter(|part| part[0] < part[1]);
    filled.map(|part| (part[0]..part[1]).map(|_| point(bytes, 2)).collect()).collect()
}

/// An outline runs clockwise and a hole the other way, but some programs turn both round. The
/// largest ring is an outline in any case. Only the centroid matters, so the last outline before a
/// hole may have it.
fn polygons(mut rings: Vec<Vec<Point>>) -> Vec<Vec<Vec<Point>>> {
    let area = |ring: &[Point]| -> f64 {
        let (x, y) = (ring[0].x, ring[0].y);
        ring.windows(2).map(|p| (p[0].x - x) * (p[1].y - y) - (p[1].x - x) * (p[0].y - y)).sum()
    };
    let areas = rings.iter().map(|ring| area(ring)).enumerate();
    let Some((largest, outward)) = areas.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
        return Vec::new();
    };
    rings.rotate_left(largest);
    let mut polygons: Vec<Vec<Vec<Point>>> = Vec::new();
    for ring in rings {
        match polygons.last_mut() {
            Some(polygon) if area(&ring) * outward < 0.0 => polygon.push(ring),
            _ => polygons.push(vec![ring]),
        }
    }
    polygons
}
