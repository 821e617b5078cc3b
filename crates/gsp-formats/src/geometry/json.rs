//! GeoJSON's geometry objects.

use geojson::{GeometryValue, Position};
use gsp_geo::{Geometry, Point};

use crate::json::{self, Object};
use crate::{Result, bail, quoted};

/// The names of the types.
pub(crate) const TYPES: [&str; 7] = [
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
    "GeometryCollection",
];

pub(crate) fn read(text: &str) -> Result<Geometry> {
    if let Some(shape) = json::parse::<geojson::Geometry>(text).and_then(convert) {
        return Ok(shape);
    }
    let Some(object) = Object::of(text) else { bail!("a geometry must be an object") };
    let is_blank = |list: &str| list.bytes().all(|byte| b"[], \t\n".contains(&byte));
    match &*object.text("type").unwrap_or_default() {
        _ if object.get("coordinates").or(object.get("geometries")).is_none_or(is_blank) => {
            Ok(Geometry::default())
        }
        kind if TYPES.contains(&kind) => bail!(
            "these are not the coordinates of a {kind}; \
             a position must be two numbers: longitude, then latitude"
        ),
        other => bail!(
            "{} is no type of geometry that gsp reads; use points, lines and polygons",
            quoted(other)
        ),
    }
}

/// None if a position is too short.
pub(crate) fn convert(geometry: geojson::Geometry) -> Option<Geometry> {
    fn each<A, B>(all: &[A], convert: impl Fn(&A) -> Option<B>) -> Option<Vec<B>> {
        let mut converted = Vec::with_capacity(all.len());
        all.iter().try_for_each(|one| convert(one).map(|it| converted.push(it)))?;
        Some(converted)
    }
    let point = |at: &Position| at.as_slice().first_chunk().map(|&[x, y]| Point { x, y });
    let line = |line: &Vec<Position>| each(line, point);
    let lines = |lines: &Vec<Vec<Position>>| each(lines, line);
    let mut shape = Geometry::default();
    match geometry.value {
        GeometryValue::Point { coordinates } => shape.points = vec![point(&coordinates)?],
        GeometryValue::MultiPoint { coordinates } => shape.points = line(&coordinates)?,
        GeometryValue::LineString { coordinates } => shape.lines = vec![line(&coordinates)?],
        GeometryValue::MultiLineString { coordinates } => shape.lines = lines(&coordinates)?,
        GeometryValue::Polygon { coordinates } => shape.polygons = vec![lines(&coordinates)?],
        GeometryValue::MultiPolygon { coordinates } => shape.polygons = each(&coordinates, lines)?,
        GeometryValue::GeometryCollection { geometries } => {
            geometries.into_iter().try_for_each(|part| convert(part).map(|it| shape.append(it)))?;
        }
    }
    shape.lines.retain(|line| !line.is_empty());
    shape.polygons.retain(|rings| rings.first().is_some_and(|outline| !outline.is_empty()));
    Some(shape)
}

/// `shape` as the simplest type that holds it.
pub(crate) fn write(shape: &Geometry) -> geojson::Geometry {
    let point = |at: &Point| Position::from([at.x, at.y]);
    let line = |line: &Vec<Point>| Vec::from_iter(line.iter().map(point));
    let lines = |lines: &Vec<Vec<Point>>| Vec::from_iter(lines.iter().map(line));
    let points = match &shape.points[..] {
        [] => None,
        [only] => Some(GeometryValue::Point { coordinates: point(only) }),
        _ => Some(GeometryValue::MultiPoint { coordinates: line(&shape.points) }),
    };
    let paths = match &shape.lines[..] {
        [] => None,
        [only] => Some(GeometryValue::LineString { coordinates: line(only) }),
        _ => Some(GeometryValue::MultiLineString { coordinates: lines(&shape.lines) }),
    };
    let polygons = (!shape.polygons.is_empty()).then(|| GeometryValue::MultiPolygon {
        coordinates: shape.polygons.iter().map(lines).collect(),
    });
    let parts = [points, paths, polygons].into_iter().flatten().map(geojson::Geometry::new);
    match <[_; 1]>::try_from(Vec::from_iter(parts)) {
        Ok([only]) => only,
        Err(geometries) => geojson::Geometry::new(GeometryValue::GeometryCollection { geometries }),
    }
}
