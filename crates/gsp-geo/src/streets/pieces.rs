//! The connected pieces of the lines: which of them are needed, and how each reaches the largest.
//!
//! A short straight link is better than a last resort, and that is better than a long link.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo::Line;
use gsp_core::petgraph::graph::NodeIndex;

use super::gaps::Gap;
use super::mesh::Mesh;
use super::model::Access;
use crate::index::{Foot, SegmentIndex};
use crate::obstacles::ObstacleIndex;
use crate::plane::project;
use crate::tuning::{MOST_TIES, OWN_NETWORK, TIE};

/// The spots of a long segment from which a link to the rest is sought.
const MOST_SAMPLES: f64 = 64.0;

/// A piece has the number of one of its vertices. Last resorts are no part of any.
pub(super) struct Pieces<'m> {
    mesh: &'m Mesh,
    obstacles: &'m ObstacleIndex,
    of_vertex: Vec<usize>,
    pieces: Vec<Piece>,
    root: usize,
    /// Straight links, and whether each is a candidate even if the pieces can do without it.
    ties: Vec<(Gap, bool)>,
    /// The last resorts that are needed.
    is_opened: Vec<bool>,
}

#[derive(Clone, Default)]
struct Piece {
    segments: Vec<usize>,
    /// The ways to other pieces.
    exits: Vec<(usize, Exit)>,
    /// How bad its best way to the root is, and where that starts.
    route: Option<(Badness, Option<(usize, Exit)>)>,
    is_kept: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Tie(usize),
    LastResort(usize),
}

/// The millimetres of last resorts and long links on a way, and then those of short links.
type Badness = (u64, u64);

/// What a site or a source line asks of the piece that it is on.
pub(super) struct Need {
    pub(super) foot: Foot,
    pub(super) is_source: bool,
}

/// The segments that are kept, and the links that join their pieces.
pub(super) struct Selection {
    pub(super) is_kept: Vec<bool>,
    pub(super) ties: Vec<Gap>,
}

impl<'m> Pieces<'m> {
    /// `index` has the segments that take drops.
    pub(super) fn new(mesh: &'m Mesh, index: &SegmentIndex, obstacles: &'m ObstacleIndex) -> Self {
        let is_open = |segment| mesh.way(segment).access != Access::LastResort;
        let of_vertex = mesh.pieces(is_open);
        let mut pieces = vec![Piece::default(); of_vertex.len()];
        let mut metres = vec![0.0; of_vertex.len()];
        for segment in mesh.segments() {
            let [from, to] = mesh.ends(segment).map(|end| of_vertex[end.index()]);
            if is_open(segment) {
                pieces[from].segments.push(segment);
                let way = mesh.way(segment);
                if way.takes_drops() {
                    // Other lines count only where there is no street.
                    metres[from] += if way.is_road() { mesh.length(segment) } else { 1e-9 };
                }
            } else {
                pieces[from].exits.push((to, Exit::LastResort(segment)));
                pieces[to].exits.push((from, Exit::LastResort(segment)));
            }
        }
        let root = (0..metres.len()).max_by(|&a, &b| f64::total_cmp(&metres[a], &metres[b]));
        let (root, is_opened) = (root.unwrap_or(0), vec![false; mesh.segments().len()]);
        let mut all =
            Self { mesh, obstacles, of_vertex, pieces, root, ties: Vec::new(), is_opened };
        if all.pieces.iter().filter(|piece| !piece.segments.is_empty()).nth(1).is_some() {
            mesh.graph.node_indices().for_each(|vertex| all.tie(vertex, index));
        }
        if !all.pieces.is_empty() {
            all.spread(root, (0, 0), None);
            all.keep_piece(root);
        }
        all
    }

    /// Finds the short, clear links from `vertex` to other pieces.
    fn tie(&mut self, vertex: NodeIndex, index: &SegmentIndex) {
        let (mesh, piece) = (self.mesh, self.of_vertex[vertex.index()]);
        let (at, is_dead_end) = (mesh.graph[vertex].flat, mesh.is_dead_end(vertex));
        let own = mesh.segments_at(vertex).find(|&own| mesh.way(own).takes_links());
        let Some(own) = own.filter(|_| is_dead_end || piece != self.root) else { return };
        let mut feet = Vec::from_iter(index.within(at, TIE).filter(|&foot| {
            self.piece(foot) != piece
                && mesh.way(foot.segment).takes_links()
                && mesh.is_nearest_spot(foot, at)
        }));
        feet.sort_by(|a, b| a.metres.total_cmp(&b.metres).then(a.segment.cmp(&b.segment)));
        let mut tied = Vec::new();
        for foot in feet {
            let other = self.piece(foot);
            let is_wanted = tied.len() < MOST_TIES && !tied.contains(&other);
            if is_wanted && self.obstacles.is_clear(Line::new(at, mesh.spot(foot))) {
                let exit = Exit::Tie(self.ties.len());
                let gap = Gap::new(mesh, mesh.foot_at(vertex, own), foot);
                self.ties.push((gap, is_dead_end && tied.is_empty()));
                self.pieces[piece].exits.push((other, exit));
                self.pieces[other].exits.push((piece, exit));
                tied.push(other);
            }
        }
    }

    /// Dijkstra's algorithm from `start`, among the pieces that have no route yet. Returns those
    /// that get one.
    fn spread(
        &mut self,
        start: usize,
        badness: Badness,
        exit: Option<(usize, Exit)>,
    ) -> Vec<usize> {
        let (mut queue, mut reached) =
            (BinaryHeap::from([Reverse((badness, start, exit))]), Vec::new());
        while let Some(Reverse((badness @ (resorts, ties), piece, exit))) = queue.pop() {
            if self.pieces[piece].route.is_some() {
                continue;
            }
            self.pieces[piece].route = Some((badness, exit));
            reached.push(piece);
            for &(next, exit) in &self.pieces[piece].exits {
                let millimetres = |metres: f64| 1 + (metres.min(1e9) * 1000.0) as u64;
                let badness = match exit {
                    Exit::Tie(tie) => (resorts, ties + millimetres(self.ties[tie].0.metres)),
                    Exit::LastResort(it) => (resorts + millimetres(self.mesh.length(it)), ties),
                };
                queue.push(Reverse((badness, next, Some((piece, exit)))));
            }
        }
        reached
    }

    /// The piece of `foot`. On a last resort, it is that of the end with the better route.
    fn piece(&self, foot: Foot) -> usize {
        let [from, to] = self.mesh.ends(foot.segment).map(|end| self.of_vertex[end.index()]);
        if from != to && self.pieces[to].route < self.pieces[from].route { to } else { from }
    }

    fn is_last_resort(&self, foot: Foot) -> bool {
        self.mesh.way(foot.segment).access == Access::LastResort
    }

    /// Whether `foot` reaches the largest piece along ordinary streets and short links.
    pub(super) fn is_connected(&self, foot: Foot) -> bool {
        let route = self.pieces[self.piece(foot)].route;
        !self.is_last_resort(foot) && route.is_some_and(|((resorts, _), _)| resorts == 0)
    }

    /// Whether `foot` is on a last resort that leads nowhere.
    pub(super) fn is_hopeless(&self, foot: Foot) -> bool {
        self.is_last_resort(foot) && self.pieces[self.piece(foot)].route.is_none()
    }

    pub(super) fn is_kept(&self, foot: Foot) -> bool {
        match self.is_last_resort(foot) {
            true => self.is_opened[foot.segment],
            false => self.pieces[self.piece(foot)].is_kept,
        }
    }

    /// Keeps `foot`, and its way to the root if it has one.
    pub(super) fn keep(&mut self, foot: Foot) {
        self.is_opened[foot.segment] = true;
        self.keep_piece(self.piece(foot));
    }

    fn keep_piece(&mut self, mut piece: usize) {
        while !std::mem::replace(&mut self.pieces[piece].is_kept, true) {
            let Some((_, Some((next, exit)))) = self.pieces[piece].route else { return };
            match exit {
                Exit::Tie(tie) => self.ties[tie].1 = true,
                Exit::LastResort(segment) => self.is_opened[segment] = true,
            }
            piece = next;
        }
    }

    /// Keeps what `needs` ask for. A piece that has no route gets a link of up to `longest` metres
    /// to the nearest that has, unless both are networks with sources of their own.
    pub(super) fn meet(&mut self, needs: &[Need], longest: f64) {
        let mut has = vec![[false; 2]; self.pieces.len()];
        needs
            .iter()
            .for_each(|need| has[self.piece(need.foot)][usize::from(need.is_source)] = true);
        let has_route = |piece: usize| self.pieces[piece].route.is_some();
        let is_fed = (0..has.len()).any(|piece| has[piece][1] && has_route(piece));
        let mut far =
            Vec::from_iter((0..has.len()).filter(|&it| has[it] != [false; 2] && !has_route(it)));
        if !far.is_empty() {
            let mesh = self.mesh;
            let is_open =
                |it| mesh.way(it).takes_drops() && mesh.way(it).access != Access::LastResort;
            let mut reached = mesh.index(|segment| {
                is_open(segment) && has_route(self.of_vertex[mesh.ends(segment)[0].index()])
            });
            // The nearest first, so that a chain of villages is joined as a chain.
            far.sort_by_cached_key(|&piece| {
                self.shortest_link(piece, &reached).map(|[_, to]| to.metres.to_bits())
            });
            for piece in far {
                if self.pieces[piece].route.is_some() {
                    continue;
                }
                let longest = if is_fed && has[piece] == [true; 2] {
                    longest.min(OWN_NETWORK)
                } else {
                    longest
                };
                let link =
                    self.shortest_link(piece, &reached).filter(|[_, to]| to.metres <= longest);
                let exit = link.map(|[from, to]| {
                    self.ties.push((Gap::new(mesh, from, to), false));
                    (self.piece(to), Exit::Tie(self.ties.len() - 1))
                });
                for piece in self.spread(piece, (1, 0), exit) {
                    let segments = self.pieces[piece].segments.iter().copied();
                    let open = segments.filter(|&segment| is_open(segment));
                    open.for_each(|segment| reached.insert(segment, mesh.line(segment)));
                }
            }
        }
        needs.iter().for_each(|need| self.keep(need.foot));
    }

    /// The shortest link from `piece` to the segments that are `reached`, with what it crosses
    /// counted as a detour.
    fn shortest_link(&self, piece: usize, reached: &SegmentIndex) -> Option<[Foot; 2]> {
        let mesh = self.mesh;
        let mut links = Vec::new();
        for &segment in self.pieces[piece].segments.iter().filter(|&&it| mesh.way(it).takes_drops())
        {
            let steps = (mesh.length(segment) / TIE).ceil().clamp(1.0, MOST_SAMPLES);
            links.extend((0..=steps as usize).filter_map(|step| {
                let sample = Foot { segment, along: step as f64 / steps, metres: 0.0 };
                let target = mesh.spot(reached.nearest(mesh.spot(sample)).next()?);
                let from = Foot { along: project(mesh.line(segment), target).0, ..sample };
                Some([from, reached.nearest(mesh.spot(from)).next()?])
            }));
        }
        links.sort_by(|a, b| a[1].metres.total_cmp(&b[1].metres));
        let (mut best, mut least) = (None, f64::INFINITY);
        for [from, to] in links {
            if to.metres >= least {
                break;
            }
            let detour = self.obstacles.detour(Line::new(mesh.spot(from), mesh.spot(to)), &[]);
            if let Some(worth) = detour.map(|detour| to.metres + detour).filter(|&it| it < least) {
                (best, least) = (Some([from, to]), worth);
            }
        }
        best
    }

    pub(super) fn into_selection(mut self) -> Selection {
        let mesh = self.mesh;
        let start = |segment| Foot { segment, along: 0.0, metres: 0.0 };
        let fixed = mesh.segments().filter(|&it| mesh.way(it).access == Access::Fixed).map(start);
        let (connected, loose): (Vec<_>, Vec<_>) = fixed.partition(|&foot| self.is_connected(foot));
        connected.into_iter().for_each(|foot| self.keep(foot));
        for piece in Vec::from_iter(loose.into_iter().map(|foot| self.piece(foot))) {
            self.pieces[piece].is_kept = true;
        }
        let is_used = |(gap, is_candidate): &&(Gap, bool)| {
            *is_candidate && gap.feet.iter().all(|&foot| self.is_kept(foot))
        };
        Selection {
            is_kept: mesh.segments().map(|segment| self.is_kept(start(segment))).collect(),
            ties: self.ties.iter().filter(is_used).map(|tie| tie.0).collect(),
        }
    }
}
