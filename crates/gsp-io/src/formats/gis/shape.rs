//! The geometry types of Simple Features (ISO 13249-3), which WKT and WKB both spell.

use gsp_geo::{Geometry, Point};

use super::arc;
use crate::error::{Result, bail};
use crate::formats::MAX_DEPTH;
use crate::memory;

/// The most points in a layer, once its arcs are straight pieces.
const MAX_POINTS: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Point,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    GeometryCollection,
    CircularString,
    CompoundCurve,
    CurvePolygon,
    MultiCurve,
    MultiSurface,
}

impl Type {
    /// With their names, in the order of their codes from 1.
    pub(super) const ALL: [(Self, &str); 12] = [
        (Self::Point, "POINT"),
        (Self::LineString, "LINESTRING"),
        (Self::Polygon, "POLYGON"),
        (Self::MultiPoint, "MULTIPOINT"),
        (Self::MultiLineString, "MULTILINESTRING"),
        (Self::MultiPolygon, "MULTIPOLYGON"),
        (Self::GeometryCollection, "GEOMETRYCOLLECTION"),
        (Self::CircularString, "CIRCULARSTRING"),
        (Self::CompoundCurve, "COMPOUNDCURVE"),
        (Self::CurvePolygon, "CURVEPOLYGON"),
        (Self::MultiCurve, "MULTICURVE"),
        (Self::MultiSurface, "MULTISURFACE"),
    ];

    /// The type of a member that does not name its own. None if the members are coordinates.
    pub(super) fn member(self) -> Option<Self> {
        match self {
            Self::Point | Self::LineString | Self::CircularString => None,
            Self::MultiPoint => Some(Self::Point),
            Self::MultiPolygon | Self::MultiSurface => Some(Self::Polygon),
            _ => Some(Self::LineString),
        }
    }
}

/// Puts together the geometries of a layer, one after another.
#[derive(Default)]
pub(super) struct Builder {
    geometry: Geometry,
    /// In the whole layer.
    points: usize,
    depth: usize,
}

impl Builder {
    /// All that was added since the last call.
    pub(super) fn take(&mut self) -> Geometry {
        std::mem::take(&mut self.geometry)
    }

    /// Adds a geometry that is a list of coordinates.
    pub(super) fn add(&mut self, kind: Type, mut points: Vec<Point>) -> Result<()> {
        if kind == Type::CircularString {
            check_points(self.points + points.len() * arc::MOST_PIECES / 2)?;
            memory::ensure(points.len() * arc::MOST_PIECES * size_of::<Point>())?;
            points = arc::flatten(&points)?;
        }
        self.points += points.len();
        match kind {
            _ if points.is_empty() => {}
            Type::Point => self.geometry.points.extend(points),
            _ => self.geometry.lines.push(points),
        }
        check_points(self.points)
    }

    /// Adds a geometry that is made of those which `read_members` adds.
    pub(super) fn compose(
        &mut self,
        kind: Type,
        read_members: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.depth == MAX_DEPTH {
            bail!("nesting is over the limit of {MAX_DEPTH}");
        }
        let first = self.geometry.lines.len();
        self.depth += 1;
        read_members(self)?;
        self.depth -= 1;
        let Geometry { lines, polygons, .. } = &mut self.geometry;
        match kind {
            _ if lines.len() == first => {}
            Type::Polygon | Type::CurvePolygon => polygons.push(lines.split_off(first)),
            Type::CompoundCurve => {
                let mut line = lines.split_off(first).concat();
                line.dedup();
                lines.push(line);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Fails if a layer may not have so many points.
pub(super) fn check_points(count: usize) -> Result<()> {
    if count > MAX_POINTS {
        bail!("the layer is over the limit of 20 million points; cut out a smaller area");
    }
    Ok(())
}
