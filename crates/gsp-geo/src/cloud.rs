//! Questions about all pairs of many points, answered without listing the pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use gsp_core::petgraph::unionfind::UnionFind;

/// A point in space. In three dimensions the Earth needs no map: the chord between two places
/// grows with their distance.
pub type Place = [f64; 3];

const LEAF: usize = 8;
/// Further shadows would cost more to test than they hide.
const MOST_SHADOWS: usize = 64;

/// Numbered places in a k-d tree.
///
/// ```
/// let cloud = gsp_geo::Cloud::new([0.0, 1.0, 3.0].map(|x| [x, 0.0, 0.0]).into());
/// assert_eq!(cloud.nearest([2.5, 0.0, 0.0]).next(), Some((2, 0.5)));
/// // The second place hides the third from the first.
/// assert_eq!(Vec::from_iter(cloud.in_sight(0, |_, _| 0.0)), [1]);
/// ```
pub struct Cloud {
    places: Vec<Place>,
    /// The numbers of the places, with those of each cell together.
    order: Vec<usize>,
    /// Each comes after its halves, so the root is the last.
    cells: Vec<Cell>,
}

struct Cell {
    bounds: Bounds,
    members: Range<usize>,
    halves: Option<[usize; 2]>,
}

/// The lowest and the highest corner of a box.
type Bounds = [Place; 2];

/// The straight distance between two places.
pub fn chord(a: Place, b: Place) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt()
}

fn distance_to([low, high]: Bounds, at: Place) -> f64 {
    chord(at, [0, 1, 2].map(|axis| at[axis].max(low[axis]).min(high[axis])))
}

/// Whether all within `bounds` is nearer to `caster` than to `apex`, by more than `lead`.
fn hides(caster: Place, lead: f64, apex: Place, bounds: Bounds) -> bool {
    let beyond_middle = |axis: usize| {
        let way = caster[axis] - apex[axis];
        (bounds[usize::from(way < 0.0)][axis] - apex[axis] - way / 2.0) * way
    };
    // A shadow is convex, so it holds a box if it holds the corners.
    let corner = |bits: usize| [0, 1, 2].map(|axis| bounds[bits >> axis & 1][axis]);
    let mut corners = (0..if bounds[0] == bounds[1] { 1 } else { 8 }).map(corner);
    beyond_middle(0) + beyond_middle(1) + beyond_middle(2) > 0.0
        && (lead == 0.0 || corners.all(|at| chord(caster, at) + lead < chord(apex, at)))
}

impl Cloud {
    /// The cloud of `places`, which are numbered from 0.
    pub fn new(places: Vec<Place>) -> Self {
        let mut cloud = Self { order: (0..places.len()).collect(), places, cells: Vec::new() };
        if !cloud.places.is_empty() {
            cloud.add_cell(0..cloud.places.len());
        }
        cloud
    }

    fn add_cell(&mut self, members: Range<usize>) -> usize {
        let (places, order) = (&self.places, &mut self.order[members.clone()]);
        let bounds @ [low, high] = [f64::min, f64::max].map(|pick| {
            let all = order.iter().map(|&it| places[it]);
            all.fold(places[order[0]], |a, b| [0, 1, 2].map(|axis| pick(a[axis], b[axis])))
        });
        let mut halves = None;
        if members.len() > LEAF {
            let extent = |axis: usize| high[axis] - low[axis];
            let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
            let half = members.len() / 2;
            order
                .select_nth_unstable_by(half, |&a, &b| places[a][axis].total_cmp(&places[b][axis]));
            let middle = members.start + half;
            halves = Some([members.start..middle, middle..members.end].map(|it| self.add_cell(it)));
        }
        self.cells.push(Cell { bounds, members, halves });
        self.cells.len() - 1
    }

    /// The places, by their numbers.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// All places with their distances, the nearest to `at` first.
    pub fn nearest(&self, at: Place) -> impl Iterator<Item = (usize, f64)> {
        let mut walk = Walk::new(self, at);
        std::iter::from_fn(move || walk.next(|_| false))
    }

    /// The places that no nearer one hides from `apex`, and perhaps some more.
    ///
    /// A place hides all that are nearer to it than to the apex by more than its `lead`, which is
    /// asked with its number and its distance. With leads of 0, this is the relative neighbourhood
    /// graph (Toussaint, 1980). Of places at one distance, the lower number counts as the nearer.
    pub fn in_sight(
        &self,
        apex: usize,
        lead: impl Fn(usize, f64) -> f64,
    ) -> impl Iterator<Item = usize> {
        let at = self.places[apex];
        let (mut walk, mut shadows) = (Walk::new(self, at), Vec::<(Place, f64)>::new());
        std::iter::from_fn(move || {
            let is_hidden = |bounds| shadows.iter().any(|&(by, lead)| hides(by, lead, at, bounds));
            let mut visible = std::iter::from_fn(|| walk.next(is_hidden));
            let (place, distance) = visible.find(|&(place, _)| place != apex)?;
            let lead = lead(place, distance);
            if distance == 0.0 && lead == 0.0 && place < apex {
                walk.queue.clear();
            } else if lead < distance && shadows.len() < MOST_SHADOWS {
                shadows.push((self.places[place], lead));
            }
            Some(place)
        })
    }

    /// A minimum spanning tree, where a link costs its length less the `discounts` of its ends.
    /// This is Borůvka's method: in each round, every piece takes its cheapest link to another.
    pub fn spanning_tree(&self, discounts: &[f64]) -> Vec<[usize; 2]> {
        let count = self.places.len();
        let (mut pieces, mut tree) = (UnionFind::<usize>::new(count), Vec::new());
        while tree.len() + 1 < count {
            let round = Round::new(self, discounts, pieces.clone().into_labeling());
            let mut exits = vec![(f64::INFINITY, None); count];
            for &from in &self.order {
                round.improve(from, self.cells.len() - 1, &mut exits[round.pieces[from]]);
            }
            let exits = exits.into_iter().filter_map(|exit| exit.1);
            tree.extend(exits.filter(|&[from, to]| pieces.union(from, to)));
        }
        tree
    }
}

/// Visits the places in order of their distance from a spot.
struct Walk<'c> {
    cloud: &'c Cloud,
    at: Place,
    /// By the bits of the distance, which order as it does.
    queue: BinaryHeap<Reverse<(u64, Stop)>>,
}

/// A cell comes before a place at its distance, since it may hold one of a lower number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stop {
    Cell(usize),
    Place(usize),
}

impl<'c> Walk<'c> {
    fn new(cloud: &'c Cloud, at: Place) -> Self {
        let root = cloud.cells.len().checked_sub(1).map(|root| Reverse((0, Stop::Cell(root))));
        Self { cloud, at, queue: root.into_iter().collect() }
    }

    fn bounds(&self, stop: Stop) -> Bounds {
        match stop {
            Stop::Cell(cell) => self.cloud.cells[cell].bounds,
            Stop::Place(place) => [self.cloud.places[place]; 2],
        }
    }

    fn push(&mut self, stop: Stop) {
        self.queue.push(Reverse((distance_to(self.bounds(stop), self.at).to_bits(), stop)));
    }

    fn next(&mut self, is_hidden: impl Fn(Bounds) -> bool) -> Option<(usize, f64)> {
        let Cloud { cells, order, .. } = self.cloud;
        loop {
            let Reverse((distance, stop)) = self.queue.pop()?;
            match stop {
                _ if is_hidden(self.bounds(stop)) => {}
                Stop::Place(place) => return Some((place, f64::from_bits(distance))),
                Stop::Cell(cell) => match cells[cell].halves {
                    Some(halves) => halves.into_iter().for_each(|it| self.push(Stop::Cell(it))),
                    None => {
                        let members = &order[cells[cell].members.clone()];
                        members.iter().for_each(|&it| self.push(Stop::Place(it)));
                    }
                },
            }
        }
    }
}

/// One round of Borůvka's method.
struct Round<'c> {
    cloud: &'c Cloud,
    discounts: &'c [f64],
    /// By place.
    pieces: Vec<usize>,
    /// By cell: its piece if it has only one, and its greatest discount.
    summaries: Vec<(Option<usize>, f64)>,
}

impl<'c> Round<'c> {
    fn new(cloud: &'c Cloud, discounts: &'c [f64], pieces: Vec<usize>) -> Self {
        let join =
            |a: (Option<usize>, f64), b: (_, f64)| (a.0.filter(|_| a.0 == b.0), a.1.max(b.1));
        let mut summaries = Vec::with_capacity(cloud.cells.len());
        for Cell { members, halves, .. } in &cloud.cells {
            let own =
                cloud.order[members.clone()].iter().map(|&it| (Some(pieces[it]), discounts[it]));
            summaries.push(match *halves {
                Some([low, high]) => join(summaries[low], summaries[high]),
                None => own.reduce(join).expect("no cell is empty"),
            });
        }
        Self { cloud, discounts, pieces, summaries }
    }

    /// Replaces `exit` by any cheaper link that leads `from` its piece into `cell`.
    fn improve(&self, from: usize, cell: usize, exit: &mut (f64, Option<[usize; 2]>)) {
        let Cloud { places, order, cells } = self.cloud;
        let (piece, most) = self.summaries[cell];
        let away = |cell: usize| distance_to(cells[cell].bounds, places[from]);
        if piece == Some(self.pieces[from]) || away(cell) - (self.discounts[from] + most) >= exit.0
        {
            return;
        }
        if let Some([low, high]) = cells[cell].halves {
            let halves = if away(low) <= away(high) { [low, high] } else { [high, low] };
            return halves.into_iter().for_each(|half| self.improve(from, half, exit));
        }
        for &to in &order[cells[cell].members.clone()] {
            let cost =
                chord(places[from], places[to]) - (self.discounts[from] + self.discounts[to]);
            if cost < exit.0 && self.pieces[to] != self.pieces[from] {
                *exit = (cost, Some([from, to]));
            }
        }
    }
}
