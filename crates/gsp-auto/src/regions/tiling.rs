//! Regions with equally many terminals and short seams, by recursive coordinate bisection.

use std::cmp::Ordering;

use gsp_core::{Design, Instance, Link, LinkId, NodeId};

/// The angle by which the seams turn with each pass: the golden one, so that none comes again.
const TURN: f32 = 2.399_963;
/// Nodes whose order no longer matters to the cache.
const CELL: usize = 32;

type Placed = ([f32; 2], NodeId);

pub(super) struct Tiling<'a> {
    pub(super) instance: &'a Instance,
    /// The nodes region by region, with neighbours close together.
    order: Vec<NodeId>,
    /// For each node, its place in `order`.
    places: Vec<u32>,
    /// Where each region starts in `order`, and last where all end.
    starts: Vec<usize>,
}

impl<'a> Tiling<'a> {
    pub(super) fn new(instance: &'a Instance, count: usize, pass: u32) -> Self {
        let (sin, cos) = (TURN * pass as f32).sin_cos();
        let turned =
            coordinates(instance).into_iter().map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]);
        let mut points: Vec<Placed> = turned.zip(instance.nodes()).collect();
        let mut tiling =
            Self { instance, order: Vec::new(), places: vec![0; points.len()], starts: vec![0] };
        tiling.bisect(&mut points, count);
        (0..).zip(&points).for_each(|(place, point)| tiling.places[point.1.index()] = place);
        Self { order: points.into_iter().map(|point| point.1).collect(), ..tiling }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn nodes(&self, region: usize) -> &[NodeId] {
        &self.order[self.starts[region]..self.starts[region + 1]]
    }

    /// The place of `node` among the [`nodes`](Self::nodes) of `region`, if it is one.
    pub(super) fn place(&self, node: NodeId, region: usize) -> Option<usize> {
        let place = (self.places[node.index()] as usize).checked_sub(self.starts[region])?;
        (place < self.nodes(region).len()).then_some(place)
    }

    pub(super) fn region_of(&self, node: NodeId) -> usize {
        self.starts.partition_point(|&start| start <= self.places[node.index()] as usize) - 1
    }

    pub(super) fn seam_links(&self) -> usize {
        self.seam().count()
    }

    /// The links within `hops` of one between two regions.
    pub(super) fn band(&self, hops: usize) -> Design {
        let instance = self.instance;
        let mut fresh: Vec<LinkId> = self.seam().collect();
        let mut band = Design::from_links(instance.link_count(), fresh.iter().copied());
        for _ in 0..hops {
            for link in std::mem::take(&mut fresh).into_iter().map(|link| instance.link(link)) {
                for at in [link.from, link.to].into_iter().flat_map(|end| instance.incident(end)) {
                    if !band.contains(at.link) {
                        band.insert(at.link);
                        fresh.push(at.link);
                    }
                }
            }
        }
        band
    }

    fn seam(&self) -> impl Iterator<Item = LinkId> {
        let crosses = |link: &Link| self.region_of(link.from) != self.region_of(link.to);
        self.instance.links().filter(move |(_, link)| crosses(link)).map(|(id, _)| id)
    }

    /// Makes `count` regions of `points`, by splitting their terminals across the longer side.
    fn bisect(&mut self, points: &mut [Placed], count: usize) {
        if count == 1 {
            self.starts.push(self.starts[self.count()] + points.len());
            return sort_into_cells(points);
        }
        let needs = self.instance.requirements();
        let mut terminals = Vec::from_iter(
            points.iter().copied().filter(|it| needs.terminals().binary_search(&it.1).is_ok()),
        );
        let (order, rank) = (along_longer_side(&terminals), terminals.len() * (count / 2) / count);
        let mut split = 0;
        if !terminals.is_empty() {
            let (_, pivot, _) = terminals.select_nth_unstable_by(rank, order);
            split = points.iter().filter(|point| order(point, pivot).is_lt()).count();
            points.select_nth_unstable_by(split, order);
        }
        let (low, high) = points.split_at_mut(split);
        self.bisect(low, count / 2);
        self.bisect(high, count - count / 2);
    }
}

fn sort_into_cells(points: &mut [Placed]) {
    if points.len() > CELL {
        let order = along_longer_side(points);
        let (low, _, high) = points.select_nth_unstable_by(points.len() / 2, order);
        [low, high].into_iter().for_each(sort_into_cells);
    }
}

fn along_longer_side(points: &[Placed]) -> impl Fn(&Placed, &Placed) -> Ordering + Copy + use<> {
    let extent = |axis: usize| {
        let values = points.iter().map(|point| point.0[axis]);
        let (low, high) =
            values.fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at), high.max(at)));
        high - low
    };
    let axis = usize::from(extent(1) > extent(0));
    move |a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
}

/// The nodes' positions if all have one. Otherwise each axis runs between two far-apart nodes, and
/// a coordinate is the difference of the hops from them.
fn coordinates(instance: &Instance) -> Vec<[f32; 2]> {
    let origin = instance.nodes().find_map(|node| instance.position(node));
    let relative = |node| {
        let (at, origin) = instance.position(node).zip(origin)?;
        Some([(at.x - origin.x) as f32, (at.y - origin.y) as f32])
    };
    if let Some(positions) = instance.nodes().map(relative).collect() {
        return positions;
    }
    let farthest = |hops: &dyn Fn(usize) -> i32| {
        instance.nodes().max_by_key(|node| hops(node.index())).unwrap_or(NodeId::new(0))
    };
    let opposite = |hops: &[i32]| hops_from(instance, farthest(&|at| hops[at]));
    let anywhere = instance.requirements().terminals().first().copied().unwrap_or(NodeId::new(0));
    let west = opposite(&hops_from(instance, anywhere));
    let east = opposite(&west);
    let north = hops_from(instance, farthest(&|at| west[at].min(east[at])));
    let south = opposite(&north);
    let differences = |at: usize| [west[at] - east[at], north[at] - south[at]].map(|it| it as f32);
    (0..instance.node_count()).map(differences).collect()
}

/// -1 for the nodes that cannot be reached.
fn hops_from(instance: &Instance, start: NodeId) -> Vec<i32> {
    let mut hops = vec![-1; instance.node_count()];
    hops[start.index()] = 0;
    let mut queue = std::collections::VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for at in instance.incident(node) {
            if hops[at.neighbor.index()] < 0 {
                hops[at.neighbor.index()] = hops[node.index()] + 1;
                queue.push_back(at.neighbor);
            }
        }
    }
    hops
}
