//! Choosing each site's drops among those that were found, and adding them to the lines.

use gsp_core::petgraph::graph::NodeIndex;

use super::drops::Reach;
use super::gaps;
use super::mesh::Mesh;
use super::model::{Access, Course, StreetGraph, Streets, WayKind};
use super::pieces::{Need, Pieces, Selection};
use crate::index::Foot;
use crate::tuning::TOUCHING;

/// Keeps the pieces that sites and source lines need, and then leaves each site the nearest of its
/// drops to what is kept or connected.
pub(super) fn choose(
    streets: &Streets,
    mesh: &Mesh,
    reaches: &mut [Reach],
    pieces: &mut Pieces<'_>,
) {
    let mut is_source = vec![false; reaches.len()];
    streets.sources.iter().for_each(|&site| is_source[site] = true);
    // A route could pass through a site that lends its drop, if that had several.
    let mut most = vec![streets.drops; reaches.len()];
    for (site, reach) in reaches.iter().enumerate() {
        if let &Reach::Shared(first) = reach {
            (most[first], is_source[first]) = (1, is_source[first] || is_source[site]);
        }
    }
    let rank = |&foot: &Foot| {
        (!pieces.is_connected(foot), mesh.way(foot.segment).access == Access::LastResort)
    };
    let of_sites = reaches.iter().zip(is_source).filter_map(|(reach, is_source)| {
        Some(Need { foot: reach.feet().iter().copied().min_by_key(rank)?, is_source })
    });
    let lines = mesh.segments().filter(|&segment| mesh.way(segment).kind == WayKind::Source);
    let of_lines = lines
        .map(|segment| Need { foot: Foot { segment, along: 0.0, metres: 0.0 }, is_source: true });
    pieces.meet(&Vec::from_iter(of_sites.chain(of_lines)), streets.max_drop);
    for (reach, most) in reaches.iter_mut().zip(most) {
        let Reach::Drops { feet, .. } = reach else { continue };
        feet.retain(|&foot| pieces.is_kept(foot) || pieces.is_connected(foot));
        feet.truncate(most);
        feet.iter().for_each(|&foot| pieces.keep(foot));
    }
}

/// Reduces the lines to the `selection`, adds the drops, and returns the vertex of each site.
pub(super) fn attach(
    streets: &Streets,
    mesh: &mut Mesh,
    reaches: &[Reach],
    selection: &Selection,
    graph: &mut StreetGraph,
) -> Vec<NodeIndex> {
    let is_unused = |&segment: &usize| !selection.is_kept[segment];
    for run in mesh.runs(mesh.segments().filter(is_unused)) {
        graph.unused.push(run.into_iter().map(|vertex| mesh.graph[vertex].at));
    }
    let drops = Vec::from_iter(reaches.iter().flat_map(Reach::feet).copied());
    let drawings = Vec::from_iter(drops.iter().map(|foot| mesh.drawing(foot.segment)));
    let ties = selection.ties.iter().flat_map(|tie| tie.feet);
    let feet = Vec::from_iter(drops.iter().copied().chain(ties));
    let vertices = mesh.cut(&feet, |segment| selection.is_kept[segment]);
    gaps::link(mesh, &selection.ties, &vertices[drops.len()..]);

    let mut is_site = vec![false; mesh.graph.node_count()];
    let mut feet = vertices.into_iter().zip(drawings).peekable();
    let (mut sites, mut joined) = (Vec::new(), Vec::new());
    for (site, (reach, &at)) in reaches.iter().zip(&streets.sites).enumerate() {
        // A site on a street is that spot of it, unless another site is already.
        let is_on_street = reach.feet().first().is_some_and(|foot| foot.metres <= TOUCHING);
        joined.push(feet.peek().map(|&(_, drawing)| drawing));
        if let Some((spot, _)) = feet.next_if(|(spot, _)| is_on_street && !is_site[spot.index()]) {
            (is_site[spot.index()], mesh.graph[spot].at) = (true, at);
            sites.push(spot);
            continue;
        }
        sites.push(mesh.add_vertex(at));
        let shared = match *reach {
            Reach::Shared(first) => joined[first].map(|drawing| (sites[first], drawing)),
            Reach::None(metres) => {
                graph.out_of_reach.push((site, metres));
                None
            }
            Reach::Drops { .. } => None,
        };
        for (foot, drawing) in feet.by_ref().take(reach.feet().len()).chain(shared) {
            mesh.graph.add_edge(sites[site], foot, (Course::Drop, drawing));
        }
        graph.leaves.extend((reach.feet().len() > 1).then_some(site));
    }
    sites
}
