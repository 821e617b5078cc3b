//! Telling the streets from loose fragments, and linking each site to the nearest.

use std::collections::BTreeMap;

use gsp_core::Point;
use gsp_core::petgraph::graph::NodeIndex;
use gsp_core::petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::mesh::{Mesh, millimetres};
use super::{Course, LineKind, StreetGraph, Streets};
use crate::index::{Foot, SegmentIndex};
use crate::tuning::{OWN_NETWORK_DISTANCE, OWN_NETWORK_SHARE, TOUCHING};

/// What becomes of a connected piece of the lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    /// It is left out.
    Loose,
    /// It is loose, but partly built: it stays, for the sites that stand on it.
    Built,
    /// It takes drops.
    Network,
}

struct Pieces {
    /// The piece of each segment.
    of: Vec<usize>,
    statuses: Vec<Status>,
    /// The piece with the most street.
    largest: usize,
}

impl Pieces {
    fn status(&self, segment: usize) -> Status {
        self.statuses[self.of[segment]]
    }
}

impl Mesh<'_> {
    /// Adds the drops, moves the fragments to `result`, and returns the vertex of each site.
    pub(super) fn attach(&mut self, streets: &Streets, result: &mut StreetGraph) -> Vec<NodeIndex> {
        let pieces = self.pieces(streets);
        let [loose, built, network] = [Status::Loose, Status::Built, Status::Network]
            .map(|status| self.index(|segment| pieces.status(segment) == status));
        let (mut drops, mut stacked, mut firsts) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (site, &at) in streets.sites.iter().enumerate() {
            let at = self.chart.flatten(at);
            let Some(foot) = network.nearest(at).next() else { continue };
            let first = *firsts.entry(millimetres(at)).or_insert(site);
            if foot.metres > streets.max_drop {
                result.out_of_reach.push((site, foot.metres));
            } else if first == site {
                drops.push((site, foot));
            } else {
                stacked.push((site, first));
                continue;
            }
            let nearer = loose.nearest(at).next().filter(|other| other.metres < foot.metres);
            result.passed_over.extend(nearer.map(|other| (site, foot.metres - other.metres)));
            let beneath = built.nearest(at).next().filter(|foot| foot.metres <= streets.snap);
            drops.extend(beneath.map(|foot| (site, foot)));
        }
        result.stranded = self.stranded(&pieces, &network, &drops);
        let feeders = self.feeders(&pieces, streets.max_drop);
        let is_loose = |&segment: &usize| pieces.status(segment) == Status::Loose;
        let fragments =
            Vec::from_iter(self.segments().filter(is_loose).map(|segment| self.ends(segment)));
        let mut loose_pieces =
            Vec::from_iter(self.segments().filter(is_loose).map(|segment| pieces.of[segment]));
        loose_pieces.sort_unstable();
        loose_pieces.dedup();
        result.loose_pieces = loose_pieces.len();

        let feet = drops.iter().map(|drop| drop.1).chain(feeders.into_iter().flatten());
        let mut feet = self.cut(&Vec::from_iter(feet));
        self.remove(&fragments, result);
        for pair in feet.split_off(drops.len()).chunks(2) {
            self.graph.add_edge(pair[0], pair[1], Course::Drop);
        }
        let vertices = self.add_sites(&streets.sites, &drops, &feet);
        for (site, first) in stacked {
            self.graph.add_edge(vertices[site], vertices[first], Course::Drop);
            result.stacked.push(site);
        }
        vertices
    }

    /// Links each site to the `feet` of its `drops`, and returns the vertex of each site.
    fn add_sites(
        &mut self,
        sites: &[Point],
        drops: &[(usize, Foot)],
        feet: &[NodeIndex],
    ) -> Vec<NodeIndex> {
        // A site on a street is that spot of it, unless another site is already.
        let mut vertices = vec![None; sites.len()];
        let mut is_site = vec![false; self.graph.node_count()];
        for (&(site, foot), &vertex) in drops.iter().zip(feet) {
            if foot.metres <= TOUCHING && vertices[site].is_none() && !is_site[vertex.index()] {
                (vertices[site], is_site[vertex.index()]) = (Some(vertex), true);
                self.graph[vertex].at = sites[site];
            }
        }
        let places = vertices.into_iter().zip(sites);
        let vertices =
            Vec::from_iter(places.map(|(on, &at)| on.unwrap_or_else(|| self.add_vertex(at))));
        for (&(site, _), &foot) in
            drops.iter().zip(feet).filter(|(drop, foot)| vertices[drop.0] != **foot)
        {
            self.graph.add_edge(vertices[site], foot, Course::Drop);
        }
        vertices
    }

    /// See [`StreetGraph::stranded`].
    fn stranded(
        &self,
        pieces: &Pieces,
        network: &SegmentIndex,
        drops: &[(usize, Foot)],
    ) -> Vec<(Point, f64)> {
        let mut nearest: BTreeMap<usize, (Point, f64)> = BTreeMap::new();
        for segment in self.segments().filter(|&segment| pieces.status(segment) == Status::Built) {
            for end in self.ends(segment).map(|end| self.graph[end]).iter().filter(|end| end.is_end)
            {
                let Some(foot) = network.nearest(end.flat).next() else { continue };
                let best = nearest.entry(pieces.of[segment]).or_insert((end.at, foot.metres));
                if foot.metres < best.1 {
                    *best = (end.at, foot.metres);
                }
            }
        }
        drops.iter().for_each(|(_, foot)| _ = nearest.remove(&pieces.of[foot.segment]));
        nearest.into_values().collect()
    }

    fn pieces(&self, streets: &Streets) -> Pieces {
        let mut joined = UnionFind::new(self.graph.node_count());
        for [from, to] in self.segments().map(|segment| self.ends(segment)) {
            joined.union(from.index(), to.index());
        }
        let of = Vec::from_iter(
            self.segments().map(|segment| joined.find_mut(self.ends(segment)[0].index())),
        );
        let mut lengths = vec![0.0; self.graph.node_count()];
        let mut statuses = vec![Status::Loose; self.graph.node_count()];
        for (segment, &piece) in of.iter().enumerate() {
            if self.is(segment, LineKind::Street) {
                lengths[piece] += self.length(segment);
            }
            for (kind, status) in
                [(LineKind::Existing, Status::Built), (LineKind::Source, Status::Network)]
            {
                if self.is(segment, kind) {
                    statuses[piece] = statuses[piece].max(status);
                }
            }
        }
        let largest = of.iter().copied().max_by(|&a, &b| f64::total_cmp(&lengths[a], &lengths[b]));
        let Some(largest) = largest else { return Pieces { of, statuses, largest: 0 } };
        statuses[largest] = Status::Network;
        if !streets.sources.is_empty() && of.iter().any(|&piece| piece != largest) {
            let [main, rest] =
                [true, false].map(|main| self.index(|segment| (of[segment] == largest) == main));
            for at in
                streets.sources.iter().map(|&source| self.chart.flatten(streets.sites[source]))
            {
                let away = main.nearest(at).next().map_or(0.0, |foot| foot.metres);
                let nearer = rest.nearest(at).take_while(|foot| foot.metres < away);
                // The longest nearby, as the source's own driveway may be a fragment too.
                let nearby = nearer
                    .enumerate()
                    .take_while(|(rank, foot)| *rank == 0 || foot.metres < OWN_NETWORK_DISTANCE);
                let own = nearby
                    .map(|(_, foot)| of[foot.segment])
                    .max_by(|&a, &b| f64::total_cmp(&lengths[a], &lengths[b]));
                let is_network = |&piece: &usize| {
                    away > OWN_NETWORK_DISTANCE
                        || lengths[piece] >= OWN_NETWORK_SHARE * lengths[largest]
                };
                own.filter(is_network).inspect(|&piece| statuses[piece] = Status::Network);
            }
        }
        Pieces { of, statuses, largest }
    }

    /// If no source line touches the largest piece: the shortest way to it from each piece that
    /// has one. Between segments that do not cross, that starts or ends at a vertex.
    fn feeders(&self, pieces: &Pieces, max_drop: f64) -> Vec<[Foot; 2]> {
        let is_source = |segment| self.is(segment, LineKind::Source);
        let is_main = |segment: usize| pieces.of[segment] == pieces.largest;
        let sources = Vec::from_iter(self.segments().filter(|&segment| is_source(segment)));
        if sources.is_empty() || sources.iter().any(|&segment| is_main(segment)) {
            return Vec::new();
        }
        let (to_source, to_main) = (self.index(is_source), self.index(is_main));
        let mut shortest: BTreeMap<usize, [Foot; 2]> = BTreeMap::new();
        for segment in self.segments().filter(|&segment| is_main(segment)).chain(sources) {
            for (at, along) in self.flat(segment).into_iter().zip([0.0, 1.0]) {
                let index = if is_main(segment) { &to_source } else { &to_main };
                let Some(far) = index.nearest(at).next() else { continue };
                let near = Foot { segment, along, ..far };
                let way = if is_main(segment) { [far, near] } else { [near, far] };
                let best = shortest.entry(pieces.of[way[0].segment]).or_insert(way);
                if far.metres < best[0].metres {
                    *best = way;
                }
            }
        }
        shortest.into_values().filter(|way| way[0].metres <= max_drop).collect()
    }

    /// Moves the segments between these vertices, which make whole pieces, to `result`.
    fn remove(&mut self, fragments: &[[NodeIndex; 2]], result: &mut StreetGraph) {
        let mut is_loose = vec![false; self.graph.node_count()];
        fragments.iter().for_each(|ends| is_loose[ends[0].index()] = true);
        for line in fragments.chunk_by(|before, after| before[1] == after[0]) {
            let vertices = [line[0][0]].into_iter().chain(line.iter().map(|ends| ends[1]));
            result.fragments.push(vertices.map(|vertex| self.graph[vertex].at));
        }
        let edges = self.graph.raw_edges().iter().filter(|edge| !is_loose[edge.source().index()]);
        self.replace_segments(
            edges.map(|edge| (edge.source(), edge.target(), edge.weight)).collect(),
        );
    }
}
