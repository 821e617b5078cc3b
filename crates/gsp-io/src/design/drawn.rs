//! A design that is drawn as lines, in GeoJSON, a GeoPackage or any other GIS format.
//!
//! A line may have been cut or redrawn in a GIS while its properties stayed, so along streets only
//! its course counts.

use gsp_core::{Design, LinkId, NodeId};
use gsp_formats::Layer;
use gsp_geo::{Crs, Point};

use crate::context::Context;
use crate::error::{Error, Result, bail};
use crate::geography::Geography;
use crate::input::Input;
use crate::table::{Kind, Role, column_titled};

/// How far a vertex may be from its place: more than a change of system or seven decimals move it.
const TOLERANCE_METRES: f64 = 0.05;

pub(super) fn match_layers(
    input: &Input,
    layers: &[Layer],
    cx: &mut Context<'_>,
) -> Result<Design> {
    let [layer] = layers else { bail!("a design is one layer of lines; name only that") };
    let (table, columns) = (&layer.table, cx.columns(&layer.table, Kind::Links));
    let follows_streets = input.geography().is_some_and(Geography::follows_streets);
    let ends = [Role::From, Role::To].map(|role| columns.get(role));
    let (mut named, mut unnamed) = (Vec::new(), Vec::new());
    for (row, shape) in table.rows().zip(&layer.geometries) {
        let has_ends = ends.iter().all(|&end| row.get(end).is_some());
        match shape {
            None if has_ends => named.push(row),
            Some(shape) if shape.lines.is_empty() => {}
            Some(_) if has_ends && !follows_streets => named.push(row),
            Some(shape) => unnamed.push((row, &shape.lines)),
            None => {}
        }
    }
    if named.is_empty() && unnamed.is_empty() && !layer.literal {
        bail!("expected a design, but the file has no lines");
    }
    let design = super::match_rows(input, &columns, named.into_iter(), cx)?;
    if unnamed.is_empty() {
        return Ok(design);
    }

    let crs = input.crs();
    let transform = layer.crs.as_ref().zip(crs.as_ref()).map(|(from, to)| from.to(to));
    let transform = transform.transpose().map_err(Error::new)?;
    let moved = |at: &Point| transform.as_ref().map_or(Ok(*at), |to| to.apply(*at));
    let mut tracer = Tracer::new(input, crs.as_ref(), design);
    let [index, stretches] =
        ["index", "stretches"].map(|title| column_titled(table.titles(), title));
    for (row, lines) in unnamed {
        let lines = lines.iter().map(|line| line.iter().map(moved).collect());
        let lines: Vec<Vec<Point>> = lines.collect::<Result<_, _>>().map_err(|e| row.fault(e))?;
        let number = |column| row.get(column)?.parse::<f64>().ok().map(|n| n as usize);
        let claim = number(index).map(|first| (first, number(stretches).unwrap_or(1)));
        if !claim.is_some_and(|(first, count)| tracer.confirm(first, count, &lines.concat())) {
            lines.iter().try_for_each(|line| tracer.trace(line)).map_err(|e| e.at(row.place()))?;
        }
    }
    Ok(tracer.design)
}

/// Finds the links that lines run along.
struct Tracer<'a> {
    input: &'a Input,
    /// From west to east.
    nodes: Vec<(Point, NodeId)>,
    /// In the unit of the coordinates.
    tolerance: f64,
    design: Design,
}

impl<'a> Tracer<'a> {
    fn new(input: &'a Input, crs: Option<&Crs>, design: Design) -> Self {
        let placed = |node| Some((input.instance.position(node)?, node));
        let mut nodes: Vec<_> = input.instance.nodes().filter_map(placed).collect();
        nodes.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        Self {
            input,
            nodes,
            tolerance: TOLERANCE_METRES / crs.map_or(1.0, Crs::metres_per_unit),
            design,
        }
    }

    /// Takes `count` links from the index `first`, if `line` is just these. That tells apart links
    /// that lie on one another.
    fn confirm(&mut self, first: usize, count: usize, line: &[Point]) -> bool {
        let indices = first..first.saturating_add(count.min(line.len()));
        let links: Vec<LinkId> = indices.map_while(|index| self.input.link_at(index)).collect();
        let course = self.input.course(&links);
        // Without the points that were added to cut the line at the 180th meridian.
        let [course, line] = [&course[..], line].map(|points| {
            points.iter().copied().filter(|at| at.x.abs() != 180.0).collect::<Vec<_>>()
        });
        let fits = course.len() == line.len() && self.deviation(course.iter(), &line).is_some();
        if fits {
            links.into_iter().for_each(|link| self.design.insert(link));
        }
        fits
    }

    /// Takes link after link whose shape is the next part of `line`.
    fn trace(&mut self, mut line: &[Point]) -> Result<()> {
        let instance = &self.input.instance;
        while let [at, _, ..] = *line {
            let west = self.nodes.partition_point(|node| node.0.x < at.x - self.tolerance);
            let near =
                self.nodes[west..].iter().take_while(|node| node.0.x <= at.x + self.tolerance);
            let near = near.filter(|node| (node.0.y - at.y).abs() <= self.tolerance);
            let fits = near.flat_map(|node| instance.incident(node.1)).filter_map(|edge| {
                let shape = Some(self.input.course(&[edge.link])).filter(|it| it.len() > 1)?;
                let part = line.get(..shape.len())?;
                let deviation = self.deviation(shape.iter(), part);
                let deviation = deviation.or_else(|| self.deviation(shape.iter().rev(), part))?;
                let rank = (deviation.to_bits(), self.design.contains(edge.link));
                Some((rank, instance.link(edge.link).cost(), edge.link, shape.len()))
            });
            let Some((.., link, points)) = fits.min() else {
                bail!(
                    "from [{}, {}] on, the line is no link of the input; give the files and options \
                     that the design was made with, and cut lines only at junctions",
                    at.x,
                    at.y
                )
            };
            self.design.insert(link);
            line = &line[points - 1..];
        }
        Ok(())
    }

    /// The greatest distance between points of the same place in their lines, if it is tolerable.
    fn deviation<'p>(&self, one: impl Iterator<Item = &'p Point>, other: &[Point]) -> Option<f64> {
        let mut gaps = one.zip(other).map(|(a, b)| (a.x - b.x).hypot(a.y - b.y));
        gaps.try_fold(0.0, |most, gap| (gap <= self.tolerance).then(|| gap.max(most)))
    }
}
