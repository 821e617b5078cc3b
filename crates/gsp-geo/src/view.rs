//! What a site sees of the streets, past the obstacles around it.

use geo::{Coord, Line, Vector2DOps};

use crate::obstacles::{ObstacleIndex, Part, Ray};
use crate::plane::{norm, point_at, project};
use crate::tuning::CLEARANCE;

pub(crate) struct View<'o> {
    obstacles: &'o ObstacleIndex,
    eye: Coord,
    /// The buildings that the eye is in, which hide nothing.
    hosts: Vec<&'o Part>,
    /// The edges of what has hidden something. They hide most else too, which spares the index.
    walls: Vec<Line>,
}

impl<'o> View<'o> {
    pub(crate) fn new(obstacles: &'o ObstacleIndex, eye: Coord) -> Self {
        Self { obstacles, eye, hosts: obstacles.hosts(eye), walls: Vec::new() }
    }

    /// Whether the eye is the centroid of one building and lies in another.
    pub(crate) fn is_in_a_neighbour(&self) -> bool {
        let own = self.hosts.iter().filter(|host| host.is_centred_on(self.eye)).count();
        0 < own && own < self.hosts.len()
    }

    /// See [`ObstacleIndex::detour`].
    pub(crate) fn detour(&self, to: Coord) -> Option<f64> {
        self.obstacles.detour(Line::new(self.eye, to), &self.hosts)
    }

    pub(crate) fn sees(&mut self, at: Coord) -> bool {
        self.wall_before(at).is_none()
            && !self.obstacles.runs_in_avoided_area(Line::new(self.eye, at))
    }

    /// The share of `street` that lies before its nearest spot in sight, if that is `within` reach.
    ///
    /// The part that is known to be hidden grows from the nearest spot, by the shadow of whatever
    /// hides its nearer end.
    pub(crate) fn nearest_in_sight(&mut self, street: Line, within: f64) -> Option<f64> {
        let (eye, clearance) = (self.eye, CLEARANCE / norm(street.delta()));
        let distance = |along: f64| norm(point_at(street, along) - eye);
        let mut hidden = [project(street, eye).0; 2];
        loop {
            let ends = hidden.into_iter().filter(|along| (0.0..=1.0).contains(along));
            let along = ends.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
            let spot = Some(point_at(street, along)).filter(|_| distance(along) <= within)?;
            let Some(wall) = self.wall_before(spot) else {
                return (!self.obstacles.runs_in_avoided_area(Line::new(eye, spot)))
                    .then_some(along);
            };
            let [one, other] = shadow(eye, wall, street)?;
            hidden[0] = hidden[0].min(one.min(other).min(along) - clearance);
            hidden[1] = hidden[1].max(one.max(other).max(along) + clearance);
        }
    }

    fn wall_before(&mut self, at: Coord) -> Option<Line> {
        let sight = Line::new(self.eye, at);
        let ray = Ray::new(sight);
        let hiding = |walls: &[Line]| walls.iter().rev().copied().find(|&wall| ray.crosses(wall));
        hiding(&self.walls).or_else(|| {
            self.walls.extend(self.obstacles.crossed(sight, &self.hosts).next()?.edges());
            hiding(&self.walls)
        })
    }
}

/// The shares of `street` between which `wall` hides it from `eye`. None if the street points at
/// the eye, so that what hides one spot hides all behind it.
fn shadow(eye: Coord, wall: Line, street: Line) -> Option<[f64; 2]> {
    let (way, start) = (street.delta(), street.start - eye);
    // 0 at the eye, and 1 on the street. Only what lies between casts a shadow.
    let depth = |at: Coord| way.wedge_product(at - eye) / way.wedge_product(start);
    let [first, last] = [wall.start, wall.end].map(depth);
    let shares = [(wall.start, first), (wall.end, last)].map(|(end, depth)| {
        let clipped = depth.clamp(1e-9, 1.0);
        let end =
            if clipped == depth { end } else { point_at(wall, (clipped - first) / (last - first)) };
        (end - eye).wedge_product(start) / way.wedge_product(end - eye)
    });
    shares.iter().all(|share| share.is_finite()).then_some(shares)
}
