//! The Yao graph: each point is linked to its `k` nearest in each of six cones around it.
//!
//! It stays connected when any `k - 1` points or links fail, however the points cluster. If `u` is
//! not linked to `v`, it is linked to `k` points in the cone that holds `v`; one of them survives,
//! and as a cone is no wider than 60° that point is nearer to `v`. It also holds a minimum
//! spanning tree.

use std::f64::consts::TAU;

/// The directions in which [`yao_links`] looks.
pub const CONES: usize = 6;
const LEAF: usize = 8;

type Vector = [f64; 2];

/// The links of the Yao graph, as pairs of indices into `points`. A pair may come twice.
pub fn yao_links(points: &[[f64; 2]], k: usize) -> Vec<(usize, usize)> {
    let mut tree: Vec<Entry> = scatter(points);
    let bounds = Bounds::around(&tree);
    arrange(&mut tree, bounds);
    // An odd first angle keeps the rows of a grid off the cones' edges.
    let edges: [Vector; CONES] = std::array::from_fn(|cone| {
        let (sin, cos) = (0.1 + TAU * cone as f64 / CONES as f64).sin_cos();
        [cos, sin]
    });
    let mut links = Vec::new();
    let mut nearest = Vec::new();
    for &apex in &tree {
        for cone in 0..CONES {
            let sides = [edges[cone], edges[(cone + 1) % CONES]];
            Cone { apex, sides, k, nearest: &mut nearest }.visit(&tree, bounds);
            links.extend(nearest.drain(..).map(|(_, other)| (apex.index, other)));
        }
    }
    links
}

#[derive(Clone, Copy)]
struct Entry {
    at: Vector,
    index: usize,
}

/// Scales the points to the unit square and moves each by a hair, so that no two coincide.
fn scatter(points: &[Vector]) -> Vec<Entry> {
    let mut entries: Vec<Entry> =
        points.iter().enumerate().map(|(index, &at)| Entry { at, index }).collect();
    let Bounds { low, high } = Bounds::around(&entries);
    let extent = (high[0] - low[0]).max(high[1] - low[1]).max(f64::MIN_POSITIVE);
    // Multiples of these two irrationals spread evenly over a square and never repeat.
    let steps = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    for Entry { at, index } in &mut entries {
        *at = [0, 1].map(|axis| {
            (at[axis] - low[axis]) / extent + 1e-9 * (*index as f64 * steps[axis]).fract()
        });
    }
    entries
}

#[derive(Clone, Copy)]
struct Bounds {
    low: Vector,
    high: Vector,
}

impl Bounds {
    fn around(entries: &[Entry]) -> Self {
        let along = |axis: usize| entries.iter().map(move |entry| entry.at[axis]);
        Self {
            low: [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
            high: [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
        }
    }

    fn longer_axis(self) -> usize {
        usize::from(self.high[1] - self.low[1] > self.high[0] - self.low[0])
    }

    fn split(self, at: Vector) -> [Self; 2] {
        let (axis, mut halves) = (self.longer_axis(), [self; 2]);
        (halves[0].high[axis], halves[1].low[axis]) = (at[axis], at[axis]);
        halves
    }
}

/// Orders `entries` as an implicit k-d tree: the middle one splits the longer side of `bounds`.
fn arrange(entries: &mut [Entry], bounds: Bounds) {
    if entries.len() > LEAF {
        let axis = bounds.longer_axis();
        let (below, middle, above) = entries
            .select_nth_unstable_by(entries.len() / 2, |a, b| a.at[axis].total_cmp(&b.at[axis]));
        let [low, high] = bounds.split(middle.at);
        arrange(below, low);
        arrange(above, high);
    }
}

/// The search for the nearest points in one cone.
struct Cone<'a> {
    apex: Entry,
    /// The cone runs anticlockwise from the first direction to the second.
    sides: [Vector; 2],
    k: usize,
    /// Squared distances and indices, the nearest first.
    nearest: &'a mut Vec<(f64, usize)>,
}

impl Cone<'_> {
    fn visit(&mut self, entries: &[Entry], bounds: Bounds) {
        if !self.may_hold_nearer(bounds) {
            return;
        }
        if entries.len() <= LEAF {
            return entries.iter().for_each(|&entry| self.consider(entry));
        }
        let (middle, axis) = (entries.len() / 2, bounds.longer_axis());
        let halves = [&entries[..middle], &entries[middle + 1..]];
        let split = bounds.split(entries[middle].at);
        let near = usize::from(self.apex.at[axis] > entries[middle].at[axis]);
        self.visit(halves[near], split[near]);
        self.consider(entries[middle]);
        self.visit(halves[1 - near], split[1 - near]);
    }

    fn offset(&self, at: Vector) -> Vector {
        [at[0] - self.apex.at[0], at[1] - self.apex.at[1]]
    }

    fn radius_squared(&self) -> f64 {
        self.nearest.get(self.k - 1).map_or(f64::INFINITY, |farthest| farthest.0)
    }

    fn may_hold_nearer(&self, bounds: Bounds) -> bool {
        let (low, high) = (self.offset(bounds.low), self.offset(bounds.high));
        let [dx, dy] = [0, 1].map(|axis| low[axis].max(-high[axis]).max(0.0));
        let corners = [low, high, [low[0], high[1]], [high[0], low[1]]];
        dx * dx + dy * dy < self.radius_squared()
            && corners.iter().any(|&corner| is_left(self.sides[0], corner))
            && corners.iter().any(|&corner| !is_left(self.sides[1], corner))
    }

    fn consider(&mut self, entry: Entry) {
        let offset = self.offset(entry.at);
        let squared = offset[0] * offset[0] + offset[1] * offset[1];
        if squared < self.radius_squared()
            && is_left(self.sides[0], offset)
            && !is_left(self.sides[1], offset)
        {
            self.nearest.truncate(self.k - 1);
            let rank = self.nearest.partition_point(|nearer| nearer.0 <= squared);
            self.nearest.insert(rank, (squared, entry.index));
        }
    }
}

/// The zero vector is left of everything, and so in no cone: no point finds itself.
fn is_left(direction: Vector, offset: Vector) -> bool {
    direction[0] * offset[1] >= direction[1] * offset[0]
}
