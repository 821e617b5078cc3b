//! The shapes of features.

use std::ops::Index;

use geo::{Centroid, Coord, LineString, MultiPolygon, Polygon};
use gsp_core::Point;

/// The shape of one feature, in two dimensions. Single, multiple and mixed geometries all fit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    /// Its points.
    pub points: Vec<Point>,
    /// Its lines.
    pub lines: Vec<Vec<Point>>,
    /// Its polygons, each an outer ring and then its holes, wound either way.
    pub polygons: Vec<Vec<Vec<Point>>>,
}

impl Geometry {
    /// One point.
    pub fn point(at: Point) -> Self {
        Self { points: vec![at], ..Self::default() }
    }

    /// One line.
    pub fn line(vertices: Vec<Point>) -> Self {
        Self { lines: vec![vertices], ..Self::default() }
    }

    /// Adds the parts of `other`.
    pub fn append(&mut self, other: Self) {
        self.points.extend(other.points);
        self.lines.extend(other.lines);
        self.polygons.extend(other.polygons);
    }

    /// Every position of every part.
    pub fn vertices(&self) -> impl Iterator<Item = Point> + Clone {
        let paths = self.lines.iter().chain(self.polygons.iter().flatten());
        self.points.iter().chain(paths.flatten()).copied()
    }

    /// Every position of every part, to be moved.
    pub fn vertices_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        let paths = self.lines.iter_mut().chain(self.polygons.iter_mut().flatten());
        self.points.iter_mut().chain(paths.flatten())
    }

    /// The centre of the polygons' area, or of their outlines if they have no area.
    pub fn centroid(&self) -> Option<Point> {
        let Coord { x, y } = self.area(|Point { x, y }| Coord { x, y }).centroid()?.0;
        Some(Point { x, y })
    }

    /// The polygons, with each vertex in its `place`.
    pub(crate) fn area(&self, place: impl Fn(Point) -> Coord) -> MultiPolygon {
        let ring = |ring: &Vec<Point>| LineString::from_iter(ring.iter().map(|&at| place(at)));
        let polygons = self.polygons.iter().filter_map(|rings| {
            let (outline, holes) = rings.split_first().filter(|rings| !rings.0.is_empty())?;
            Some(Polygon::new(ring(outline), holes.iter().map(ring).collect()))
        });
        polygons.collect()
    }
}

/// Many lines in one allocation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polylines {
    vertices: Vec<Point>,
    ends: Vec<usize>,
}

impl Polylines {
    /// Adds a line.
    pub fn push(&mut self, vertices: impl IntoIterator<Item = Point>) {
        self.vertices.extend(vertices);
        self.ends.push(self.vertices.len());
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no line.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The lines, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Point]> + Clone {
        (0..self.len()).map(|line| &self[line])
    }

    /// The vertices of all lines.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }
}

impl Index<usize> for Polylines {
    type Output = [Point];

    fn index(&self, line: usize) -> &[Point] {
        let start = line.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.vertices[start..self.ends[line]]
    }
}
