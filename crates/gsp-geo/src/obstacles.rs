//! What a straight link may not cross.

use geo::coordinate_position::{CoordPos, coord_pos_relative_to_ring};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Centroid, Contains, Coord, Line, LineString, Polygon, Vector2DOps};
use gsp_core::Point;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject, SelectionFunction};

use crate::chart::Chart;
use crate::plane::{norm, point_at};
use crate::tuning::{DETOUR_FOR_BARRIER, DETOUR_FOR_BUILDING, TOUCHING};
use crate::{Geometry, Ruler};

/// The edges of a long line that are indexed together.
const EDGES_PER_PART: usize = 8;

/// What stands in the way of drops and other straight links.
#[derive(Clone, Debug, Default)]
pub struct Obstacles {
    /// The footprints of buildings. A site is free to leave that which it lies in or is the
    /// centroid of.
    pub buildings: Vec<Geometry>,
    /// Waterways and railways.
    pub barriers: Vec<Geometry>,
    /// What is never crossed, even by a site that has no other way.
    pub avoided: Vec<Geometry>,
}

/// Tells which straight links cross some shapes.
///
/// ```
/// use gsp_geo::{Avoided, Geometry, Point, Ruler};
///
/// let [west, east, north] = [(0.0, 0.0), (9.0, 0.0), (0.0, 9.0)].map(|(x, y)| Point { x, y });
/// let river = Geometry::line(vec![Point { x: 5.0, y: -9.0 }, Point { x: 5.0, y: 9.0 }]);
/// let avoided = Avoided::new(&Ruler::default(), vec![river]);
/// assert!(avoided.is_crossed([west, east]) && !avoided.is_crossed([west, north]));
/// ```
pub struct Avoided(ObstacleIndex);

impl Avoided {
    /// Indexes `shapes`, which are in the system of `ruler`.
    pub fn new(ruler: &Ruler, shapes: Vec<Geometry>) -> Self {
        let chart = Chart::new(ruler, &Vec::from_iter(shapes.iter().flat_map(Geometry::vertices)));
        let obstacles = Obstacles { avoided: shapes, ..Obstacles::default() };
        Self(ObstacleIndex::new(&chart, &obstacles, []))
    }

    /// Whether the straight link between `ends` crosses a line or enters an area. It may start
    /// and end on either.
    pub fn is_crossed(&self, ends: [Point; 2]) -> bool {
        self.0.detour(self.0.chart.line(ends), &[]).is_none()
    }
}

/// An R-tree of [`Obstacles`] and streets on a chart.
pub(crate) struct ObstacleIndex {
    chart: Chart,
    parts: RTree<Part>,
    avoided_areas: RTree<GeomWithData<Rectangle<Coord>, IntervalTreeMultiPolygon<f64>>>,
}

/// A building, or a few edges of anything else.
pub(crate) struct Part {
    pub(crate) kind: Kind,
    paths: Vec<LineString>,
    bounds: AABB<Coord>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Building { centroid: Coord },
    Street,
    Barrier,
    Avoided,
}

impl Part {
    fn new(kind: Kind, paths: Vec<LineString>) -> Self {
        Self { kind, bounds: AABB::from_points(paths.iter().flatten()), paths }
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Line> {
        self.paths.iter().flat_map(LineString::lines)
    }

    fn encloses(&self, at: Coord) -> bool {
        let is_around = |ring: &&_| coord_pos_relative_to_ring(at, ring) == CoordPos::Inside;
        self.paths.iter().filter(is_around).count() % 2 == 1
    }

    pub(crate) fn is_centred_on(&self, at: Coord) -> bool {
        matches!(self.kind, Kind::Building { centroid } if norm(centroid - at) <= TOUCHING)
    }
}

impl RTreeObject for Part {
    type Envelope = AABB<Coord>;

    fn envelope(&self) -> Self::Envelope {
        self.bounds
    }
}

impl ObstacleIndex {
    /// The `streets` are on the chart already.
    pub(crate) fn new(
        chart: &Chart,
        obstacles: &Obstacles,
        streets: impl IntoIterator<Item = LineString>,
    ) -> Self {
        let flatten = |at| chart.flatten(at);
        let rings = |area: Polygon| {
            let (outline, holes) = area.into_inner();
            holes.into_iter().chain([outline])
        };
        let mut parts = Vec::from_iter(obstacles.buildings.iter().filter_map(|building| {
            let area = building.area(flatten);
            let centroid = area.centroid()?.0;
            Some(Part::new(Kind::Building { centroid }, area.into_iter().flat_map(rings).collect()))
        }));
        let mut add = |kind, LineString(path)| {
            for start in (0..path.len().saturating_sub(1)).step_by(EDGES_PER_PART) {
                let few = &path[start..path.len().min(start + EDGES_PER_PART + 1)];
                parts.push(Part::new(kind, vec![few.to_vec().into()]));
            }
        };
        streets.into_iter().for_each(|street| add(Kind::Street, street));
        for (kind, shapes) in
            [(Kind::Barrier, &obstacles.barriers), (Kind::Avoided, &obstacles.avoided)]
        {
            for shape in shapes {
                let lines =
                    shape.lines.iter().map(|line| line.iter().copied().map(flatten).collect());
                let outlines = shape.area(flatten).into_iter().flat_map(rings);
                lines.chain(outlines).for_each(|path| add(kind, path));
            }
        }
        let areas = obstacles.avoided.iter().flat_map(|shape| shape.area(flatten));
        let areas = areas.map(|area| {
            let bounds = Rectangle::from_aabb(AABB::from_points(area.exterior()));
            GeomWithData::new(bounds, IntervalTreeMultiPolygon::new(&area.into()))
        });
        let avoided_areas = RTree::bulk_load(areas.collect());
        Self { chart: chart.clone(), parts: RTree::bulk_load(parts), avoided_areas }
    }

    /// The buildings that a site at `at` lies in, or stands for.
    pub(crate) fn hosts(&self, at: Coord) -> Vec<&Part> {
        let around = self.parts.locate_in_envelope_intersecting(AABB::from_point(at));
        let buildings = around.filter(|part| matches!(part.kind, Kind::Building { .. }));
        buildings.filter(|part| part.is_centred_on(at) || part.encloses(at)).collect()
    }

    /// The parts that `link` crosses, other than its `hosts`.
    pub(crate) fn crossed<'o>(
        &'o self,
        link: Line,
        hosts: &[&Part],
    ) -> impl Iterator<Item = &'o Part> {
        let ray = Ray::new(link);
        self.parts.locate_with_selection_function(ray).filter(move |&part| {
            !hosts.iter().any(|&host| std::ptr::eq(host, part))
                && part.edges().any(|edge| ray.crosses(edge))
        })
    }

    /// Whether `link` runs within an avoided area, rather than along its edge.
    pub(crate) fn runs_in_avoided_area(&self, link: Line) -> bool {
        let middle = point_at(link, 0.5);
        let mut areas =
            self.avoided_areas.locate_in_envelope_intersecting(AABB::from_point(middle));
        areas.any(|area| {
            let aside = link.delta().left().try_normalize().unwrap_or_default() * TOUCHING;
            [middle + aside, middle - aside].iter().all(|at| area.data.contains(at))
        })
    }

    /// The metres of a detour that would be as bad as all that `link` crosses. None if nothing is.
    pub(crate) fn detour(&self, link: Line, hosts: &[&Part]) -> Option<f64> {
        let worth = |part: &Part| match part.kind {
            Kind::Building { .. } | Kind::Street => Some(DETOUR_FOR_BUILDING),
            Kind::Barrier => Some(DETOUR_FOR_BARRIER),
            Kind::Avoided => None,
        };
        let detour: Option<f64> = self.crossed(link, hosts).map(worth).sum();
        detour.filter(|_| !self.runs_in_avoided_area(link))
    }

    pub(crate) fn is_clear(&self, link: Line) -> bool {
        self.crossed(link, &[]).next().is_none() && !self.runs_in_avoided_area(link)
    }
}

/// A straight link, ready to be tested against many edges and boxes.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    line: Line,
    length: f64,
}

impl Ray {
    pub(crate) fn new(line: Line) -> Self {
        Self { line, length: norm(line.delta()) }
    }

    /// How far `at` is to the left, times the ray's length.
    fn aside(&self, at: Coord) -> f64 {
        self.line.delta().wedge_product(at - self.line.start)
    }

    /// Whether `edge` crosses or touches the ray, other than at the ends of the ray.
    #[inline]
    pub(crate) fn crosses(&self, edge: Line) -> bool {
        let (one, other, slack) =
            (self.aside(edge.start), self.aside(edge.end), TOUCHING * self.length);
        if (one > slack && other > slack) || (one < -slack && other < -slack) {
            return false;
        }
        let meeting = point_at(edge, (one / (one - other)).clamp(0.0, 1.0));
        let ahead = self.line.delta().dot_product(meeting - self.line.start);
        // An edge that lies along the ray is followed, and not crossed.
        (one - other).abs() > slack && slack < ahead && ahead < self.length * self.length - slack
    }
}

/// Selects the boxes that the ray passes through. Its own box may cover a whole town.
impl SelectionFunction<Part> for Ray {
    fn should_unpack_parent(&self, bounds: &AABB<Coord>) -> bool {
        let (way, half) = (self.line.delta(), (bounds.upper() - bounds.lower()) / 2.0);
        let offset = bounds.lower() + half - point_at(self.line, 0.5);
        let [x, y] = [half.x, half.y].map(|half| half + TOUCHING);
        (offset.x.abs() <= x + way.x.abs() / 2.0)
            & (offset.y.abs() <= y + way.y.abs() / 2.0)
            & (way.wedge_product(offset).abs() <= way.x.abs() * y + way.y.abs() * x)
    }

    fn should_unpack_leaf(&self, part: &Part) -> bool {
        self.should_unpack_parent(&part.bounds)
    }
}
