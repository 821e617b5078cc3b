//! Short straight links between lines that come near one another.

use geo::Line;
use gsp_core::petgraph::graph::NodeIndex;

use super::mesh::Mesh;
use super::model::{Access, Course, Drawing, Way, WayKind};
use crate::index::{Foot, SegmentIndex};
use crate::obstacles::ObstacleIndex;
use crate::tuning::{GAP, JOINED_DETOUR, TAP, TIE};

/// A straight link from one spot of the lines to another.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) feet: [Foot; 2],
    pub(super) metres: f64,
    course: Course,
    drawing: Drawing,
}

impl Gap {
    /// The link from `from` to `to`, which is `to.metres` away. A source line has a drop, as a
    /// source that is a site does.
    pub(super) fn new(mesh: &Mesh, from: Foot, to: Foot) -> Self {
        let is_source = |foot: Foot| mesh.way(foot.segment).kind == WayKind::Source;
        let feet = if is_source(to) { [to, from] } else { [from, to] };
        let (course, line) = if is_source(feet[0]) { (Course::Drop, 1) } else { (Course::Gap, 0) };
        Self { feet, metres: to.metres, course, drawing: mesh.drawing(feet[line].segment) }
    }

    /// The metres of a way round that makes the link needless.
    fn detour(&self) -> f64 {
        JOINED_DETOUR * self.metres.max(1.0)
    }
}

/// Links dead ends, and all ends of ducts and source lines, to the lines near them.
pub(super) fn close(
    mesh: &mut Mesh,
    index: SegmentIndex,
    obstacles: &ObstacleIndex,
    snap: Option<f64>,
) {
    let mut gaps = Vec::new();
    for end in mesh.graph.node_indices().filter(|&vertex| mesh.graph[vertex].is_end) {
        // Streets that meet were drawn with care, and do not mean to join a third that passes by.
        // What is built comes from another survey.
        let reach = |own: usize| match (mesh.way(own), mesh.is_dead_end(end)) {
            (Way { access: Access::LastResort, .. } | Way { kind: WayKind::Drop, .. }, _) => None,
            (Way { kind: WayKind::Duct, .. }, true) => Some((own, TIE)),
            (Way { kind: WayKind::Duct | WayKind::Source, .. }, _) | (_, true) => Some((own, GAP)),
            _ => None,
        };
        let Some((own, reach)) = mesh.segments_at(end).find_map(reach) else { continue };
        let near = index.within(mesh.graph[end].flat, snap.unwrap_or(reach));
        gaps.extend(near.filter_map(|foot| gap(mesh, mesh.foot_at(end, own), foot, obstacles)));
    }
    drop(index);
    add(mesh, gaps);
}

/// Links the junctions of streets and the feet of drops to the ducts beside them.
pub(super) fn tap_ducts(mesh: &mut Mesh, obstacles: &ObstacleIndex, snap: Option<f64>) {
    let is = |segment, kind| mesh.way(segment).kind == kind && mesh.way(segment).takes_links();
    if !mesh.segments().any(|segment| is(segment, WayKind::Duct)) {
        return;
    }
    let (ducts, mut taps) = (mesh.index(|segment| is(segment, WayKind::Duct)), Vec::new());
    for vertex in mesh.graph.node_indices() {
        let is_node = mesh.graph[vertex].is_end || mesh.segments_at(vertex).nth(2).is_some();
        let own = mesh.segments_at(vertex).find(|&own| is_node && is(own, WayKind::Street));
        let Some(own) = own.map(|own| mesh.foot_at(vertex, own)) else { continue };
        let near = ducts.within(mesh.graph[vertex].flat, snap.unwrap_or(TAP));
        taps.extend(near.filter_map(|foot| gap(mesh, own, foot, obstacles)));
    }
    add(mesh, taps);
}

/// The link from `from` to `to`, if that is the nearest spot of a line, the way is clear, and the
/// way round is long.
fn gap(mesh: &Mesh, from: Foot, to: Foot, obstacles: &ObstacleIndex) -> Option<Gap> {
    let (way, link) = (mesh.way(to.segment), Line::new(mesh.spot(from), mesh.spot(to)));
    // A bridge is entered at its ends.
    let is_at_end = |(end, along): (NodeIndex, f64)| to.along == along && mesh.graph[end].is_end;
    let is_entry = way.access != Access::LastResort
        && way.is_road()
        && mesh.ends(to.segment).into_iter().zip([0.0, 1.0]).any(is_at_end);
    let gap = Gap::new(mesh, from, to);
    let is_needed = (way.takes_links() || is_entry)
        && mesh.is_nearest_spot(to, link.start)
        && !mesh.nearby(from, gap.detour()).contains(to);
    (is_needed && obstacles.is_clear(link)).then_some(gap)
}

fn add(mesh: &mut Mesh, gaps: Vec<Gap>) {
    if !gaps.is_empty() {
        let vertices = mesh.cut(&Vec::from_iter(gaps.iter().flat_map(|gap| gap.feet)), |_| true);
        link(mesh, &gaps, &vertices);
    }
}

/// Adds `gaps`, whose feet have become `vertices`: the narrowest first, but for those that an
/// earlier one has made needless.
pub(super) fn link(mesh: &mut Mesh, gaps: &[Gap], vertices: &[NodeIndex]) {
    let mut gaps = Vec::from_iter(gaps.iter().zip(vertices.as_chunks().0));
    gaps.sort_by(|a, b| a.0.metres.total_cmp(&b.0.metres));
    for (gap, &[from, to]) in gaps {
        if !mesh.are_within([from, to], gap.detour()) {
            mesh.graph.add_edge(from, to, (gap.course, gap.drawing));
        }
    }
}
