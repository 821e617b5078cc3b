//! A design that is drawn as lines, in GeoJSON, a GeoPackage or any other GIS format.
//!
//! A line may have been cut or redrawn in a GIS while its properties stayed, so along streets only
//! its course counts.

use gsp_core::{Design, LinkId, NodeId, Surface};
use gsp_formats::Layer;
use gsp_geo::Point;

use super::rows::{Matches, whole_number};
use crate::error::{Result, bail};
use crate::input::Input;
use crate::overlap::SAME_LINE_METRES;
use crate::table::column_titled;

pub(super) fn add_lines<'a>(layer: &'a Layer, matches: &mut Matches<'a>) -> Result<()> {
    let input = matches.input;
    let follows_streets = input.follows_streets();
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

    let transform = input.transform_from(layer)?;
    let moved = |at: &Point| transform.as_ref().map_or(Ok(*at), |to| to.apply(*at));
    let tracer = Tracer::new(input);
    let stretches = column_titled(layer.table.titles(), "stretches");
    for (row, lines) in drawn {
        let lines = lines.iter().map(|line| line.iter().map(moved).collect());
        let lines: Vec<Vec<Point>> = lines.collect::<Result<_, _>>().map_err(|e| row.fault(e))?;
        let count = row.get(stretches).and_then(whole_number).unwrap_or(1);
        if let Some(links) = matches.index(row).and_then(|it| tracer.confirm(it, count, &lines)) {
            matches.add_whole(row, &links);
            continue;
        }
        for (&(mut at), mut ahead) in lines.iter().filter_map(|line| line.split_first()) {
            while !ahead.is_empty() {
                let first = tracer.first_link(at, ahead, &matches.design);
                let (link, end, passed) = first.map_err(|error| error.at(row.place()))?;
                matches.add(row, link);
                (at, ahead) = (end, &ahead[passed..]);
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
    fn new(input: &'a Input) -> Self {
        let placed = |node| Some((input.instance.position(node)?, node));
        let mut nodes: Vec<_> = input.instance.nodes().filter_map(placed).collect();
        nodes.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        Self {
            input,
            nodes,
            tolerance: SAME_LINE_METRES / input.crs().map_or(1.0, |crs| crs.metres_per_unit()),
        }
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
        let are_one = |(&own, &theirs)| apart(own, theirs) <= self.tolerance;
        (course.len() == line.len() && course.iter().zip(&line).all(are_one)).then_some(links)
    }

    /// The link that runs from `at` along the vertices `ahead`, where it ends, and how many of those
    /// it passes. Of equals, one that the `design` lacks.
    fn first_link(
        &self,
        at: Point,
        ahead: &[Point],
        design: &Design,
    ) -> Result<(LinkId, Point, usize)> {
        let instance = &self.input.instance;
        let west = self.nodes.partition_point(|node| node.0.x < at.x - self.tolerance);
        let near = self.nodes[west..].iter().take_while(|node| node.0.x <= at.x + self.tolerance);
        let near = near.filter(|node| (node.0.y - at.y).abs() <= self.tolerance);
        let exits = near
            .flat_map(|&(_, node)| instance.incident(node).iter().map(move |it| (node, it.link)));
        let fits = exits.filter_map(|(node, link)| {
            let mut shape = self.input.course(&[link]);
            if instance.link(link).from != node {
                shape.reverse();
            }
            let (&end, (deviation, passed)) = (shape.last()?, self.follow(&shape, ahead)?);
            let rank =
                (deviation.to_bits(), design.contains(link), instance.link(link).cost(), link);
            let advances =
                passed > 0 || apart(end, ahead[0]) < apart(at, ahead[0]) - self.tolerance / 2.0;
            advances.then_some((rank, (link, end, passed)))
        });
        let Some((_, step)) = fits.min_by_key(|fit| fit.0) else {
            let Point { x, y } = at;
            bail!(
                "from [{x}, {y}] on, the line is no link of the input; give the files and options \
                 that the design was made with, and cut lines only at junctions"
            )
        };
        Ok(step)
    }

    /// How far `shape` strays from a line that starts where it does and goes on through `ahead`, and
    /// how many of those vertices it passes. Either may have vertices on the other's segments, since
    /// the feet of drops depend on the options.
    fn follow(&self, shape: &[Point], ahead: &[Point]) -> Option<(f64, usize)> {
        let (mut at, mut next, mut passed, mut most) = (*shape.first()?, 1, 0, 0.0);
        while let Some(&own) = shape.get(next) {
            let theirs = *ahead.get(passed)?;
            let [near, far] =
                if apart(at, own) <= apart(at, theirs) { [own, theirs] } else { [theirs, own] };
            let share = apart(at, near) / apart(at, far).max(f64::MIN_POSITIVE);
            let abreast =
                Point { x: at.x + share * (far.x - at.x), y: at.y + share * (far.y - at.y) };
            let are_one = apart(own, theirs) <= self.tolerance;
            let gap = if are_one { apart(own, theirs) } else { apart(near, abreast) };
            most = Some(gap.max(most)).filter(|&gap| gap <= self.tolerance)?;
            next += usize::from(are_one || near == own);
            passed += usize::from(are_one || near == theirs);
            at = near;
        }
        Some((most, passed))
    }
}

fn apart(one: Point, other: Point) -> f64 {
    Surface::Plane.distance(one, other)
}
