//! Finding the segments near a point.

use geo::{Coord, Line};
use gsp_core::Point;
use rstar::{AABB, Envelope, PointDistance, RTree, RTreeObject};

use crate::Ruler;
use crate::chart::Chart;
use crate::plane::project;

/// An R-tree of numbered segments on a chart.
pub(crate) struct SegmentIndex {
    chart: Chart,
    tree: RTree<Segment>,
}

pub(crate) struct Segment {
    pub(crate) number: usize,
    pub(crate) line: Line,
}

/// The spot of a segment that is nearest to some point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub(crate) segment: usize,
    /// The share of the segment that lies before it.
    pub(crate) along: f64,
    pub(crate) metres: f64,
}

impl RTreeObject for Segment {
    type Envelope = AABB<Coord>;

    fn envelope(&self) -> Self::Envelope {
        // Building the tree spends most of its time here, and `from_corners` is slow to inline.
        let Line { start, end } = self.line;
        let corner = |pick: fn(f64, f64) -> f64| (pick(start.x, end.x), pick(start.y, end.y));
        AABB::from_bounds(corner(f64::min).into(), corner(f64::max).into())
    }
}

impl PointDistance for Segment {
    fn distance_2(&self, at: &Coord) -> f64 {
        project(self.line, *at).1
    }
}

impl SegmentIndex {
    pub(crate) fn new(chart: &Chart, segments: impl Iterator<Item = (usize, Line)>) -> Self {
        let segments = segments.map(|(number, line)| Segment { number, line });
        Self { chart: chart.clone(), tree: RTree::bulk_load(segments.collect()) }
    }

    pub(crate) fn insert(&mut self, number: usize, line: Line) {
        self.tree.insert(Segment { number, line });
    }

    fn foot(&self, segment: &Segment, at: Coord) -> Foot {
        let (along, squared) = project(segment.line, at);
        Foot { segment: segment.number, along, metres: squared.sqrt() / self.chart.scale(at) }
    }

    /// The feet on all segments, the nearest first.
    pub(crate) fn nearest(&self, at: Coord) -> impl Iterator<Item = Foot> {
        self.tree.nearest_neighbor_iter(at).map(move |segment| self.foot(segment, at))
    }

    /// The feet within `metres`, in no order.
    pub(crate) fn within(&self, at: Coord, metres: f64) -> impl Iterator<Item = Foot> {
        let feet =
            self.around(Line::new(at, at), metres).map(move |segment| self.foot(segment, at));
        feet.filter(move |foot| foot.metres <= metres)
    }

    /// The segments within `metres` of `line`, and some that are further.
    pub(crate) fn around(&self, line: Line, metres: f64) -> impl Iterator<Item = &Segment> {
        let [from, to] = [line.start, line.end]
            .map(|end| AABB::from_center(end, 2.0 * metres * self.chart.scale(end)));
        self.tree.locate_in_envelope_intersecting(from.merged(&to))
    }
}

/// Finds the lines, or the points, that are near a place.
///
/// ```
/// use gsp_geo::{Locator, Point, Ruler};
///
/// let line = [Point { x: 0.0, y: 0.0 }, Point { x: 10.0, y: 0.0 }];
/// let locator = Locator::of_lines(&Ruler::default(), [&line[..]]);
/// let spot = locator.nearest(Point { x: 4.0, y: 3.0 }).next().unwrap();
/// assert_eq!((spot.at.x, spot.metres), (4.0, 3.0));
/// # Ok::<(), gsp_geo::Error>(())
/// ```
pub struct Locator {
    index: SegmentIndex,
    segments: Vec<(usize, [Point; 2])>,
}

/// What a [`Locator`] finds. A line has a spot on each of its segments.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// The number of the line or the point.
    pub item: usize,
    /// Where it comes nearest.
    pub at: Point,
    /// How far away that is.
    pub metres: f64,
}

impl Locator {
    /// For lines, which are numbered from 0.
    pub fn of_lines<'l>(ruler: &Ruler, lines: impl IntoIterator<Item = &'l [Point]>) -> Self {
        let legs = |(item, line): (usize, &'l [Point])| {
            line.windows(2).map(move |leg| (item, [leg[0], leg[1]]))
        };
        Self::new(ruler, lines.into_iter().enumerate().flat_map(legs).collect())
    }

    /// For points, each with its number.
    pub fn of_points(ruler: &Ruler, points: impl IntoIterator<Item = (usize, Point)>) -> Self {
        Self::new(ruler, points.into_iter().map(|(item, at)| (item, [at, at])).collect())
    }

    fn new(ruler: &Ruler, segments: Vec<(usize, [Point; 2])>) -> Self {
        let chart = Chart::new(ruler, &Vec::from_iter(segments.iter().map(|(_, ends)| ends[0])));
        let flat = segments.iter().map(|&(_, ends)| chart.line(ends));
        Self { index: SegmentIndex::new(&chart, flat.enumerate()), segments }
    }

    fn spot(&self, foot: Foot) -> Spot {
        let (item, ends) = self.segments[foot.segment];
        Spot { item, at: self.index.chart.between(ends, foot.along), metres: foot.metres }
    }

    /// All spots, the nearest to `at` first.
    pub fn nearest(&self, at: Point) -> impl Iterator<Item = Spot> {
        self.index.nearest(self.index.chart.flatten(at)).map(|foot| self.spot(foot))
    }

    /// The spots within `metres` of `at`: the nearest first, and of equals the lowest number.
    pub fn within(&self, at: Point, metres: f64) -> Vec<Spot> {
        let feet = self.index.within(self.index.chart.flatten(at), metres);
        let mut spots = Vec::from_iter(feet.map(|foot| self.spot(foot)));
        spots.sort_by(|a, b| a.metres.total_cmp(&b.metres).then(a.item.cmp(&b.item)));
        spots
    }
}
