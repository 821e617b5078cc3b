//! A design that is drawn as lines, in GeoJSON, a GeoPackage or any other GIS format.
//!
//! A line may have been cut or redrawn in a GIS while its properties stayed, so along streets only
//! its course counts.

use gsp_core::{Design, LinkId, NodeId};
use gsp_formats::Layer;
use gsp_geo::{Crs, Point};

use super::rows::{Matches, whole_number};
use crate::error::{Error, Result, bail};
use crate::geography::Geography;
use crate::input::Input;
use crate::table::column_titled;

/// How far a vertex may be from its place: more than a change of system or seven decimals move it.
const TOLERANCE_METRES: f64 = 0.05;

pub(super) fn add_lines<'a>(layer: &'a Layer, matches: &mut Matches<'a>) -> Result<()> {
    let input = matches.input;
    let follows_streets = input.geography().is_some_and(Geography::follows_streets);
    let (mut named, mut drawn) = (Vec::new(), Vec::new());
    for (row, shape) in layer.table.rows().zip(&layer.geometries) {
        let has_ends = matches.names(row).is_some();
        match shape {
            None if has_ends => named.push(row),
            Some(shape) if shape.lines.is_empty() => {}
            Some(_) if has_ends && !follows_streets => named.push(row),
            Some(shape) => drawn.push((row, &shape.lines)),
            None => {}
        }
    }
    if named.is_empty() && drawn.is_empty() && !layer.literal {
        bail!("expected a design, but the file has no lines");
    }
    matches.add_named(named.into_iter())?;
    if drawn.is_empty() {
        return Ok(());
    }

    let crs = input.crs();
    let transform = layer.crs.as_ref().zip(crs.as_ref()).map(|(from, to)| from.to(to));
    let transform = transform.transpose().map_err(Error::new)?;
    let moved = |at: &Point| transform.as_ref().map_or(Ok(*at), |to| to.apply(*at));
    let tracer = Tracer::new(input, crs.as_ref());
    let stretches = column_titled(layer.table.titles(), "stretches");
    for (row, lines) in drawn {
        let lines = lines.iter().map(|line| line.iter().map(moved).collect());
        let lines: Vec<Vec<Point>> = lines.collect::<Result<_, _>>().map_err(|e| row.fault(e))?;
        let count = row.get(stretches).and_then(whole_number).unwrap_or(1);
        if let Some(links) = matches.index(row).and_then(|it| tracer.confirm(it, count, &lines)) {
            matches.add_whole(row, &links);
            continue;
        }
        for mut line in lines.iter().map(Vec::as_slice) {
            while line.len() > 1 {
                let first = tracer.first_link(line, &matches.design);
                let (link, points) = first.map_err(|error| error.at(row.place()))?;
                matches.add(row, link);
                line = &line[points - 1..];
            }
        }
    }
    Ok(())
}

/// Finds the links that lines run along.
struct Tracer<'a> {
    input: &'a Input,
    /// From west to east.
    nodes: Vec<(Point, NodeId)>,
    /// In the unit of the coordinates.
    tolerance: f64,
}

impl<'a> Tracer<'a> {
    fn new(input: &'a Input, crs: Option<&Crs>) -> Self {
        let placed = |node| Some((input.instance.position(node)?, node));
        let mut nodes: Vec<_> = input.instance.nodes().filter_map(placed).collect();
        nodes.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        Self { input, nodes, tolerance: TOLERANCE_METRES / crs.map_or(1.0, Crs::metres_per_unit) }
    }

    /// The `count` links from the index `first`, if `lines` are just these. That tells apart links
    /// that lie on one another.
    fn confirm(&self, first: usize, count: usize, lines: &[Vec<Point>]) -> Option<Vec<LinkId>> {
        // Without the points that were added to cut the line at the 180th meridian.
        let uncut = |points: Vec<Point>| {
            Vec::from_iter(points.into_iter().filter(|at| at.x.abs() != 180.0))
        };
        let line = uncut(lines.concat());
        let indices = first..first.saturating_add(count.min(line.len()));
        let links: Vec<LinkId> = indices.map_while(|index| self.input.link_at(index)).collect();
        let course = uncut(self.input.course(&links));
        self.deviation(course.iter(), &line).filter(|_| course.len() == line.len()).map(|_| links)
    }

    /// The link whose shape is the start of `line`, and the number of its points. Of equals, one
    /// that the `design` lacks.
    fn first_link(&self, line: &[Point], design: &Design) -> Result<(LinkId, usize)> {
        let (instance, at) = (&self.input.instance, line[0]);
        let west = self.nodes.partition_point(|node| node.0.x < at.x - self.tolerance);
        let near = self.nodes[west..].iter().take_while(|node| node.0.x <= at.x + self.tolerance);
        let near = near.filter(|node| (node.0.y - at.y).abs() <= self.tolerance);
        let fits = near.flat_map(|node| instance.incident(node.1)).filter_map(|edge| {
            let shape = Some(self.input.course(&[edge.link])).filter(|it| it.len() > 1)?;
            let part = line.get(..shape.len())?;
            let deviation = self.deviation(shape.iter(), part);
            let deviation = deviation.or_else(|| self.deviation(shape.iter().rev(), part))?;
            let rank = (deviation.to_bits(), design.contains(edge.link));
            Some((rank, instance.link(edge.link).cost(), edge.link, shape.len()))
        });
        let Some((.., link, points)) = fits.min() else {
            let Point { x, y } = at;
            bail!(
                "from [{x}, {y}] on, the line is no link of the input; give the files and options \
                 that the design was made with, and cut lines only at junctions"
            )
        };
        Ok((link, points))
    }

    /// The greatest distance between points of the same place in their lines, if it is tolerable.
    fn deviation<'p>(&self, one: impl Iterator<Item = &'p Point>, other: &[Point]) -> Option<f64> {
        let mut gaps = one.zip(other).map(|(a, b)| (a.x - b.x).hypot(a.y - b.y));
        gaps.try_fold(0.0, |most, gap| (gap <= self.tolerance).then(|| gap.max(most)))
    }
}
