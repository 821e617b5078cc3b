//! What the ends of lines touch.

use gsp_core::{NodeId, Point};
use gsp_geo::{Locator, Polylines, Ruler};
use hashbrown::{HashMap, HashSet};

use crate::network::Network;

/// The distinct places at which lines end.
pub(super) struct Spots {
    places: Vec<Point>,
    of_lines: Vec<Option<[usize; 2]>>,
    /// The pairs that a line joins. They stay apart, however short the line.
    joined: HashSet<[usize; 2]>,
    /// The node that was made at each.
    junctions: Vec<Option<NodeId>>,
    near_spots: Locator,
    near_sites: Locator,
    snap: f64,
}

impl Spots {
    pub(super) fn new(shapes: &Polylines, network: &Network, ruler: &Ruler, snap: f64) -> Self {
        let (mut numbers, mut places) = (HashMap::new(), Vec::new());
        let mut number = |at: Point| {
            *numbers.entry([at.x, at.y].map(f64::to_bits)).or_insert_with(|| {
                places.push(at);
                places.len() - 1
            })
        };
        let ends = |shape: &[Point]| Some([number(*shape.first()?), number(*shape.last()?)]);
        let of_lines = Vec::from_iter(shapes.iter().map(ends));
        Self {
            joined: of_lines.iter().flatten().map(|&[a, b]| [a.min(b), a.max(b)]).collect(),
            junctions: vec![None; places.len()],
            near_spots: Locator::of_points(ruler, places.iter().copied().enumerate()),
            near_sites: Locator::of_points(ruler, network.placed_sites()),
            places,
            of_lines,
            snap,
        }
    }

    /// The site that one `side` of `line` touches, else the junction if those count.
    pub(super) fn touched(&self, line: usize, side: usize, or_junction: bool) -> Option<NodeId> {
        let spot = self.of_lines[line]?[side];
        let site = || {
            let site = *self.near_sites.within(self.places[spot], self.snap).first()?;
            let nearest = self.near_spots.nearest(site.at).next()?;
            (!self.are_apart(spot, nearest.item)).then_some(NodeId::new(site.item))
        };
        let junction = || {
            let near = self.near_spots.within(self.places[spot], self.snap);
            let mut near = near.iter().filter(|other| !self.are_apart(spot, other.item));
            near.find_map(|other| self.junctions[other.item])
        };
        let own = self.junctions[spot].filter(|_| or_junction);
        own.or_else(site).or_else(|| or_junction.then(junction)?)
    }

    /// Records that `node` was made at one `side` of `line`.
    pub(super) fn settle(&mut self, line: usize, side: usize, node: NodeId) {
        self.of_lines[line].inspect(|spots| _ = self.junctions[spots[side]].get_or_insert(node));
    }

    fn are_apart(&self, one: usize, other: usize) -> bool {
        one != other && self.joined.contains(&[one.min(other), one.max(other)])
    }
}
