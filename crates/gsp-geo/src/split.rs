//! Splitting the links of a drawn network where they meet other than at their ends.

use geo::{Coord, Line};
use gsp_core::Point;
use rustc_hash::FxHashMap;

use crate::Ruler;
use crate::chart::Chart;
use crate::index::{Foot, SegmentIndex};
use crate::plane::{millimetres, norm, point_at};
use crate::tuning::{GAP, TOUCHING};

/// Lines that are each a link between two nodes. Unlike [`Streets`](crate::Streets), lines that are
/// drawn over one another stay several.
///
/// ```
/// use gsp_geo::{DrawnLine, DrawnNetwork, DrawnNode, Point, Ruler};
///
/// let at = [(0.0, 0.0), (80.0, 0.0), (20.0, 0.0), (20.0, 50.0)].map(|(x, y)| Point { x, y });
/// let nodes = Vec::from_iter(at.map(|at| DrawnNode { at: Some(at), is_site: false }));
/// let lines = Vec::from_iter([0, 2].map(|i| DrawnLine { shape: &at[i..i + 2], ends: [i, i + 1] }));
/// let split = DrawnNetwork { lines, nodes, snap: 1.0, closes_gaps: true }.split(&Ruler::default());
/// assert_eq!(Vec::from_iter(split.parts.iter().map(|part| part.ends)), [[0, 2], [2, 1]]);
/// ```
#[derive(Clone, Debug)]
pub struct DrawnNetwork<'d> {
    /// The links.
    pub lines: Vec<DrawnLine<'d>>,
    /// The nodes.
    pub nodes: Vec<DrawnNode>,
    /// The metres within which a dead end or a site is on a line.
    pub snap: f64,
    /// Whether a dead end or a site that misses a line by a few metres more gets a link to it.
    pub closes_gaps: bool,
}

/// A link of a [`DrawnNetwork`].
#[derive(Clone, Copy, Debug)]
pub struct DrawnLine<'d> {
    /// From its first end to its second. Empty if it is not drawn.
    pub shape: &'d [Point],
    /// Its nodes.
    pub ends: [usize; 2],
}

/// A node of a [`DrawnNetwork`].
#[derive(Clone, Copy, Debug)]
pub struct DrawnNode {
    /// Where it is, if that is known.
    pub at: Option<Point>,
    /// Whether it is a reason for a line to end.
    pub is_site: bool,
}

/// What [`DrawnNetwork::split`] finds.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Split {
    /// New nodes, which are numbered after the network's.
    pub junctions: Vec<Point>,
    /// The parts of the lines that are split. Those of one line follow one another.
    pub parts: Vec<LinePart>,
    /// Straight links, each with the line that it leads on from, or else to.
    pub gaps: Vec<LinePart>,
}

/// A link that [`DrawnNetwork::split`] makes of a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinePart {
    /// The line.
    pub line: usize,
    /// Its nodes.
    pub ends: [usize; 2],
    /// Its shape, which may end up to the snap from them.
    pub shape: Vec<Point>,
}

/// A spot of a line, and the node that it is.
#[derive(Clone, Copy)]
struct Cut {
    line: usize,
    /// The vertex before it, and the share of the way to the next.
    vertex: usize,
    along: f64,
    node: usize,
}

/// A place at which lines have vertices.
#[derive(Default)]
struct Place {
    /// The first two places that are next to it.
    neighbours: [Option<[i64; 2]>; 2],
    is_fork: bool,
    node: Option<usize>,
}

impl Place {
    fn adjoin(&mut self, other: [i64; 2]) {
        match self.neighbours.iter_mut().find(|known| known.is_none_or(|known| known == other)) {
            Some(known) => *known = Some(other),
            None => self.is_fork = true,
        }
    }
}

struct Splitter<'d> {
    network: &'d DrawnNetwork<'d>,
    chart: Chart,
    /// The line and the first vertex of each segment, and the segment on the chart.
    segments: Vec<(usize, usize, Line)>,
    cuts: Vec<Cut>,
    split: Split,
}

impl DrawnNetwork<'_> {
    /// Splits lines where they share a vertex with others, and where a node lies on them.
    pub fn split(&self, ruler: &Ruler) -> Split {
        let chart = Chart::new(ruler, &Vec::from_iter(self.nodes.iter().filter_map(|it| it.at)));
        let mut segments = Vec::new();
        for (line, DrawnLine { shape, .. }) in self.lines.iter().enumerate() {
            let flat = Vec::from_iter(shape.iter().map(|&at| chart.flatten(at)));
            let legs = flat.array_windows().map(|&[from, to]| Line::new(from, to));
            segments.extend(legs.enumerate().map(|(vertex, leg)| (line, vertex, leg)));
        }
        let (cuts, split) = Default::default();
        let mut splitter = Splitter { network: self, chart, segments, cuts, split };
        splitter.cut_at_shared_vertices();
        splitter.cut_at_nodes();
        splitter.into_split()
    }
}

impl Splitter<'_> {
    fn add_junction(&mut self, at: Point) -> usize {
        self.split.junctions.push(at);
        self.network.nodes.len() + self.split.junctions.len() - 1
    }

    fn point(&self, line: usize, vertex: usize, along: f64) -> Point {
        let shape = self.network.lines[line].shape;
        match along {
            0.0 => shape[vertex],
            1.0 => shape[vertex + 1],
            _ => self.chart.between([shape[vertex], shape[vertex + 1]], along),
        }
    }

    /// The node at an end of `line` that is within `metres` of `at`.
    fn end_near(&self, line: usize, at: Coord, metres: f64) -> Option<usize> {
        let DrawnLine { shape, ends } = self.network.lines[line];
        let is_near =
            |end: Point| norm(self.chart.flatten(end) - at) <= metres * self.chart.scale(at);
        let mut ends = ends.into_iter().zip([shape[0], shape[shape.len() - 1]]);
        ends.find(|&(_, end)| is_near(end)).map(|(node, _)| node)
    }

    /// Cuts at an inner vertex that is a node, or at which lines cross or part. Lines in one trench
    /// share other vertices too.
    fn cut_at_shared_vertices(&mut self) {
        let inner = Vec::from_iter(self.segments.iter().copied().filter(|segment| segment.1 > 0));
        let mut places = FxHashMap::from_iter(
            inner.iter().map(|it| (millimetres(it.2.start), Place::default())),
        );
        for (.., leg) in &self.segments {
            let [from, to] = [leg.start, leg.end].map(millimetres);
            for (own, other) in [(from, to), (to, from)].into_iter().filter(|_| from != to) {
                places.entry(own).and_modify(|place| place.adjoin(other));
            }
        }
        for (node, at) in
            self.network.nodes.iter().enumerate().filter_map(|(node, it)| Some((node, it.at?)))
        {
            places
                .entry(millimetres(self.chart.flatten(at)))
                .and_modify(|place| place.node = place.node.or(Some(node)));
        }
        for (line, vertex, leg) in inner {
            let place = places.entry(millimetres(leg.start)).or_default();
            if place.is_fork && place.node.is_none() {
                place.node = Some(self.add_junction(self.point(line, vertex, 0.0)));
            }
            self.cuts.extend(place.node.map(|node| Cut { line, vertex, along: 0.0, node }));
        }
    }

    /// Cuts where a node lies on a line, and finds the gaps.
    fn cut_at_nodes(&mut self) {
        let DrawnNetwork { ref lines, ref nodes, snap, closes_gaps } = *self.network;
        let index = SegmentIndex::new(&self.chart, self.segments.iter().map(|it| it.2).enumerate());
        let (mut degrees, mut own) = (vec![0; nodes.len()], vec![None; nodes.len()]);
        for (line, end) in
            lines.iter().enumerate().flat_map(|(line, it)| it.ends.map(|end| (line, end)))
        {
            (degrees[end], own[end]) = (degrees[end] + 1, Some(line));
        }
        for (node, point) in nodes.iter().enumerate().filter_map(|(node, it)| Some((node, it.at?)))
        {
            // Lines that meet were drawn with care, and do not mean to join a third that passes by.
            let reach = if degrees[node] <= 1 { snap } else { snap.min(TOUCHING) };
            let may_miss = closes_gaps && degrees[node] == usize::from(!nodes[node].is_site);
            let (at, line) =
                (self.chart.flatten(point), |foot: &Foot| self.segments[foot.segment].0);
            let near = index.within(at, if may_miss { reach.max(GAP) } else { reach });
            let mut feet =
                Vec::from_iter(near.filter(|foot| !lines[line(foot)].ends.contains(&node)));
            feet.sort_by_key(|foot| (line(foot), foot.metres.to_bits(), foot.segment));
            feet.dedup_by_key(|foot| line(foot));
            feet.sort_by(|a, b| a.metres.total_cmp(&b.metres));
            for &Foot { segment, along, .. } in feet.iter().take_while(|foot| foot.metres <= reach)
            {
                let (line, vertex, _) = self.segments[segment];
                if self.end_near(line, at, reach).is_none() {
                    self.cuts.push(Cut { line, vertex, along, node });
                }
            }
            if let Some(&foot) = feet.first().filter(|foot| foot.metres > reach) {
                self.close_gap((node, point), own[node], foot);
            }
        }
        // Two ends that miss each other have one gap.
        let key =
            |LinePart { ends: [one, other], .. }: &LinePart| (*one.min(other), *one.max(other));
        self.split.gaps.sort_by_key(key);
        self.split.gaps.dedup_by_key(|gap| key(gap));
    }

    /// Links a node, which is a site or the end of the line `own`, to `foot`.
    fn close_gap(&mut self, (from, point): (usize, Point), own: Option<usize>, foot: Foot) {
        let (line, vertex, leg) = self.segments[foot.segment];
        let (spot, at) = (self.point(line, vertex, foot.along), point_at(leg, foot.along));
        // A short stub does not miss the line that it starts from.
        let start = own
            .map(|own| self.network.lines[own])
            .and_then(|own| self.network.nodes[own.ends[usize::from(own.ends[0] == from)]].at);
        if start.is_some_and(|start| self.chart.ruler.metres(start, spot) <= GAP) {
            return;
        }
        let to = self.end_near(line, at, self.network.snap).unwrap_or_else(|| {
            let node = self.add_junction(spot);
            self.cuts.push(Cut { line, vertex, along: foot.along, node });
            node
        });
        let (line, shape) = (own.unwrap_or(line), vec![point, spot]);
        self.split.gaps.push(LinePart { line, ends: [from, to], shape });
    }

    fn into_split(mut self) -> Split {
        let mut cuts = std::mem::take(&mut self.cuts);
        cuts.sort_by_key(|cut| (cut.line, cut.vertex, cut.along.abs().to_bits()));
        for cuts in cuts.chunk_by(|a, b| a.line == b.line) {
            let (line, first) = (cuts[0].line, self.split.parts.len());
            let DrawnLine { shape, ends: [mut from, last] } = self.network.lines[line];
            let (mut start, mut next) = (shape[0], 1);
            let end = Cut { line, vertex: shape.len() - 1, along: 0.0, node: last };
            for (rank, &Cut { vertex, along, node, .. }) in cuts.iter().chain([&end]).enumerate() {
                let spot = self.point(line, vertex, along);
                let is_at_end = node == last && shape[vertex + 1..].iter().all(|&at| at == spot);
                if rank == cuts.len() || node != from && !is_at_end {
                    let mut part = [&[start], &shape[next..vertex + 1]].concat();
                    part.extend((part.len() == 1 || part.last() != Some(&spot)).then_some(spot));
                    self.split.parts.push(LinePart { line, ends: [from, node], shape: part });
                    (from, start, next) = (node, spot, vertex + 1);
                }
            }
            if self.split.parts.len() == first + 1 {
                self.split.parts.pop();
            }
        }
        self.split
    }
}
