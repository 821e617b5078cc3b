//! Putting a geometry together from the nested parts of Simple Features (ISO 13249-3).

use std::mem;

use gsp_geo::{Geometry, Point};

use super::arc;
use crate::Result;
use crate::limits::{MAX_DEPTH, check_points, too_deep};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Type {
    Point,
    Line,
    /// A run of circular arcs.
    Arcs,
    /// Lines and arcs, end to end.
    CompoundCurve,
    Polygon,
    /// A collection, with the type of a member that does not name its own.
    Many(&'static Type),
}

/// Takes the geometries of a layer, one after another.
#[derive(Default)]
pub(crate) struct Builder {
    geometry: Geometry,
    /// The parts that have begun and not ended, each with the number of lines before it.
    open: Vec<(Type, usize)>,
    vertices: Vec<Point>,
    /// In the whole layer.
    points: usize,
}

impl Builder {
    /// All that was added since the last call.
    pub(crate) fn take(&mut self) -> Geometry {
        mem::take(&mut self.geometry)
    }

    /// Adds a part that is a list of `vertices`.
    pub(crate) fn add(&mut self, kind: Type, vertices: Vec<Point>) -> Result<()> {
        self.begin(kind)?;
        vertices.into_iter().try_for_each(|vertex| self.add_vertex(vertex))?;
        self.end()
    }

    pub(crate) fn begin(&mut self, kind: Type) -> Result<()> {
        self.open.push((kind, self.geometry.lines.len()));
        if self.open.len() > MAX_DEPTH { Err(too_deep()) } else { Ok(()) }
    }

    /// Adds a vertex to the line that has begun, or else a point.
    pub(crate) fn add_vertex(&mut self, at: Point) -> Result<()> {
        let (list, count) = match self.open.last() {
            Some((Type::Line, _)) => (&mut self.vertices, 1),
            Some((Type::Arcs, _)) => (&mut self.vertices, arc::MOST_PIECES / 2),
            _ => (&mut self.geometry.points, 1),
        };
        list.push(at);
        self.points += count;
        check_points(self.points)
    }

    /// Ends the part that began last.
    pub(crate) fn end(&mut self) -> Result<()> {
        let Geometry { lines, polygons, .. } = &mut self.geometry;
        let line = match self.open.pop() {
            Some((Type::Line, _)) => self.vertices.clone(),
            Some((Type::Arcs, _)) => arc::flatten(&self.vertices)?,
            Some((Type::CompoundCurve, first)) => {
                let mut line = lines.split_off(first).concat();
                line.dedup();
                line
            }
            Some((Type::Polygon, first)) if lines.len() > first => {
                polygons.push(lines.split_off(first));
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.vertices.clear();
        match lines.len() {
            _ if line.is_empty() => {}
            // Most features are one line, and `push` would make room for four.
            0 => *lines = vec![line],
            _ => lines.push(line),
        }
        Ok(())
    }
}
