//! The edges that a point buys any of. Sets are chosen on these, and extended to all nodes last.

use std::iter::Sum;
use std::ops::Add;

use gsp_core::Rng;
use gsp_graph::{Adjacency, Arc, Dijkstra};
use gsp_presolve::Ticks;
use rand::RngExt;

use super::signature::Signature;
use crate::cuts::Separator;
use crate::limits::TOLERANCE;
use crate::model::Crossing;
use crate::numbers::to_float;

/// What the point buys on some arcs out of a set. Bridges count twice, as in a cut's row.
#[derive(Clone, Copy, Default)]
pub(super) struct CutValue {
    pub(super) rings: f32,
    pub(super) inwards: f32,
    pub(super) outwards: f32,
}

impl CutValue {
    /// The left-hand side of the cut's row, as if no edge were safe.
    pub(super) fn activity(self, crossing: Crossing) -> f32 {
        match crossing {
            Crossing::Rings(_) | Crossing::Survivors(_) => self.rings,
            Crossing::Entry => self.rings + self.inwards,
            Crossing::Either => self.rings + self.inwards + self.outwards,
        }
    }

    /// The same as seen from outside the set.
    pub(super) fn reversed(self) -> Self {
        Self { inwards: self.outwards, outwards: self.inwards, ..self }
    }

    /// How much further the other bound is.
    pub(super) fn flip_cost(self) -> f32 {
        (1.0 - 2.0 * self.rings).abs()
    }

    /// Whether the nearer bound is 1, which adds to the right-hand side.
    pub(super) fn is_complemented(self) -> bool {
        self.rings > 0.5
    }
}

/// A sum of rows and of bounds on ring edges, before it is halved.
#[derive(Clone, Copy, Default)]
pub(super) struct SlackSum {
    pub(super) slack: f32,
    /// Whether the right-hand side is odd.
    pub(super) is_odd: bool,
    /// The cheapest edge to give its further bound, which changes that, with the slack that it adds.
    pub(super) flip: Option<(usize, f32)>,
}

impl SlackSum {
    /// The nearer bound of the ring edge of a single arc.
    #[inline]
    pub(super) fn of_bound(arc: Arc, value: CutValue) -> Self {
        let (slack, flip) =
            (value.rings.min(1.0 - value.rings), Some((arc.edge(), value.flip_cost())));
        Self { slack, is_odd: value.is_complemented(), flip }
    }

    #[inline]
    pub(super) fn add(&mut self, other: Self) {
        self.slack += other.slack;
        self.is_odd ^= other.is_odd;
        if other.flip.is_some_and(|new| self.flip.is_none_or(|old| new.1 < old.1)) {
            self.flip = other.flip;
        }
    }

    /// The least slack with this parity, and any edge that is flipped for it.
    pub(super) fn with_parity(self, is_odd: bool) -> Option<(f32, Option<usize>)> {
        let flip = if self.is_odd == is_odd { None } else { Some(self.flip?) };
        Some((self.slack + flip.map_or(0.0, |flip| flip.1), flip.map(|flip| flip.0)))
    }
}

impl Add for CutValue {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            rings: self.rings + other.rings,
            inwards: self.inwards + other.inwards,
            outwards: self.outwards + other.outwards,
        }
    }
}

impl Sum for CutValue {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::default(), Add::add)
    }
}

pub(super) struct Support<'a> {
    pub(super) at: &'a Separator<'a>,
    pub(super) arcs: Adjacency<(Arc, CutValue)>,
    /// The terminals and the ends of the arcs.
    pub(super) nodes: Vec<usize>,
    /// For each of those, itself and the other nodes that go into every set with it.
    pub(super) followers: Adjacency<u32>,
    pub(super) signatures: Vec<Signature>,
}

impl<'a> Support<'a> {
    pub(super) fn new(at: &'a Separator<'a>, reduced: &[Ticks], rng: &mut Rng) -> Self {
        let (model, problem) = (at.model, &at.model.problem);
        at.meter.charge(60 * problem.edge_count());
        let bridges = |arc| 2.0 * model.bridges(arc).map(|it| at.point[it] as f32).sum::<f32>();
        let value = |arc: Arc| CutValue {
            rings: at.value(model.ring(arc.edge())) as f32,
            inwards: bridges(arc.id() ^ 1),
            outwards: bridges(arc.id()),
        };
        let (values, mut arcs) = (&at.point.edges, Adjacency::default());
        for node in 0..problem.node_count() {
            let used = problem.arcs(node).iter().filter(|arc| values[arc.edge()] > TOLERANCE);
            arcs.push_row(used.map(|&arc| (arc, value(arc))));
        }
        let is_in = |&node: &usize| model.most[node] > 0 || !arcs[node].is_empty();
        let nodes: Vec<usize> = (0..problem.node_count()).filter(is_in).collect();
        let followers = voronoi_regions(at, &nodes, reduced, rng);
        let served = (0..model.sites().len()).filter(|&site| at.counts_as_served(site));
        Self { at, arcs, nodes, followers, signatures: Signature::of_nodes(model, served, rng) }
    }
}

impl Separator<'_> {
    /// Whether `site` is served so far that sets are chosen as if it were a terminal.
    pub(super) fn counts_as_served(&self, site: usize) -> bool {
        self.point[self.model.forgone(site)] <= self.model.tuning.most_forgone
    }
}

/// The nodes that are nearest to each of `centres`, mostly by reduced cost. The detours that the
/// next point could take cheaply then cross no more cuts than the edges that they replace.
fn voronoi_regions(
    at: &Separator<'_>,
    centres: &[usize],
    reduced: &[Ticks],
    rng: &mut Rng,
) -> Adjacency<u32> {
    let (model, problem) = (at.model, &at.model.problem);
    let mut search = Dijkstra::<f64, usize>::new(problem.node_count());
    let mut members = Vec::from_iter(centres.iter().map(|&centre| (centre, centre as u32)));
    centres.iter().for_each(|&centre| _ = search.settle(centre, centre));
    let mut scan = |search: &mut Dijkstra<f64, usize>, node: usize, distance: f64| {
        for arc in problem.arcs(node) {
            if !search.is_settled(arc.head()) {
                let least = reduced[model.columns(arc.edge())].iter().min().copied().unwrap_or(0);
                let cost = to_float(problem.cost(arc.edge()));
                let length = to_float(least.max(0))
                    + cost * rng.random_range(model.tuning.voronoi_cost.clone());
                search.relax(arc.head(), distance + length, search.via(node));
            }
        }
    };
    centres.iter().for_each(|&centre| scan(&mut search, centre, 0.0));
    while let Some((node, distance)) = search.pop() {
        members.push((search.via(node), node as u32));
        scan(&mut search, node, distance);
    }
    Adjacency::new(problem.node_count(), members.into_iter())
}
