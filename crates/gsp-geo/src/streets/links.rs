//! Turning runs of segments into links.

use std::cell::LazyCell;

use gsp_core::petgraph::graph::NodeIndex;

use super::drops::Reach;
use super::mesh::Mesh;
use super::model::{Access, Course, Flaw, StreetGraph, StreetLink};
use crate::tuning::{LONG_DROP, LONG_DROP_RATIO};

/// Fills `graph` with a link for each stretch of a line between two sites or junctions, and for
/// each straight link.
pub(super) fn contract(
    mesh: Mesh,
    sites: &[NodeIndex],
    reaches: &[Reach],
    mut graph: StreetGraph,
) -> StreetGraph {
    let mut nodes = vec![None; mesh.graph.node_count()];
    sites.iter().enumerate().for_each(|(site, vertex)| nodes[vertex.index()] = Some(site));
    let edges = mesh.graph.raw_edges();
    let is_bend = |&before: &usize, &after: &usize| {
        let vertex = edges[before].target();
        (vertex, edges[before].weight) == (edges[after].source(), edges[after].weight)
            && edges[before].weight.0 == Course::Along
            && nodes[vertex.index()].is_none()
            && mesh.segments_at(vertex).nth(2).is_none()
    };
    let ends = |run: &[usize]| [edges[run[0]].source(), edges[run[run.len() - 1]].target()];
    // A ring that meets the rest at one vertex becomes two links, as a loop is no link.
    let segments = Vec::from_iter(mesh.segments());
    let runs = Vec::from_iter(segments.chunk_by(is_bend).flat_map(|run| {
        run.chunks(if ends(run)[0] == ends(run)[1] { run.len().div_ceil(2) } else { run.len() })
    }));
    let price = |segment| mesh.way(segment).rate.filter(|&rate| rate > 0.0);
    let priced = LazyCell::new(|| mesh.index(|it| price(it).is_some() && mesh.way(it).at_grade));
    for (link, run) in runs.into_iter().enumerate() {
        let [first, last] = ends(run);
        let ends = [first, last].map(|vertex| {
            *nodes[vertex.index()].get_or_insert_with(|| {
                graph.junctions.push(mesh.graph[vertex].at);
                sites.len() + graph.junctions.len() - 1
            })
        });
        let vertices = [first].into_iter().chain(run.iter().map(|&it| edges[it].target()));
        graph.shapes.push(vertices.map(|vertex| mesh.graph[vertex].at));
        let ((course, drawing), way) = (edges[run[0]].weight, mesh.way(run[0]));
        let nearest = || price(priced.nearest(mesh.graph[last].flat).next()?.segment);
        let rate = if course == Course::Along { way.rate } else { price(run[0]).or_else(nearest) };
        let metres = mesh.chart.ruler.along(&graph.shapes[link]);
        let flaw = match course {
            Course::Gap => Some(Flaw::Gap),
            Course::Along => (way.access == Access::LastResort).then_some(Flaw::LastResort),
            Course::Drop => match reaches.get(ends[0]) {
                Some(Reach::Drops { is_walled_in: true, .. }) => Some(Flaw::WalledIn),
                _ => None,
            },
        };
        let rate = rate.unwrap_or(0.0);
        graph.links.push(StreetLink { ends, metres, course, rate, flaw, drawing });
    }
    for link in long_drops(&graph.links, sites.len()) {
        graph.links[link].flaw.get_or_insert(Flaw::LongDrop);
    }
    StreetGraph { drawings: mesh.drawings.clone(), ..graph }
}

/// The sites' shortest drops that are far longer than most.
fn long_drops(links: &[StreetLink], sites: usize) -> Vec<usize> {
    let is_drop = |&link: &usize| links[link].course == Course::Drop && links[link].ends[0] < sites;
    let mut shortest = Vec::from_iter((0..links.len()).filter(is_drop));
    shortest.dedup_by_key(|link| links[*link].ends[0]);
    shortest.sort_by(|&a, &b| links[a].metres.total_cmp(&links[b].metres));
    let median =
        shortest.get(shortest.len().saturating_sub(1) / 2).map_or(0.0, |&it| links[it].metres);
    shortest.retain(|&link| links[link].metres > LONG_DROP.max(LONG_DROP_RATIO * median));
    shortest
}
