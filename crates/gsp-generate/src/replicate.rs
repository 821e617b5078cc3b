//! Disjoint copies of an instance.

use gsp_core::{
    Features, Instance, Link, LinkId, Node, NodeId, Pair, Point, RiskGroup, Surface,
    verify_candidates,
};

use crate::{GenerateError, MAX_PAIRS, within};

/// `copies` copies of `base` with no link or requirement between them, named like `graph_4x13`.
/// The optimum is `copies` times that of `base`.
///
/// Nodes and links keep their order, copy after copy. A named node `a` becomes `a/1`, `a/2` and so
/// on. Without sources, levels become pairs, since they would tie the copies together; so would a
/// budget, or prizes without sources, which are refused. Positions are laid out in rows, on a plane.
pub fn replicate(base: &Instance, copies: usize) -> Result<Instance, GenerateError> {
    let has_sources = !base.requirements().sources().is_empty();
    if base.budget().is_some() {
        return Err(GenerateError::NotReplicable(Features::BUDGET));
    }
    if !has_sources && !base.prizes().is_empty() {
        return Err(GenerateError::NotReplicable(Features::PRIZES));
    }
    let ranked = if has_sources { Vec::new() } else { base.requirements().ranked() };
    within("copies", copies, 1, most_copies(base, ranked.len()))?;
    verify_candidates(base).map_err(|_| GenerateError::InfeasibleBase)?;
    let pairs = all_pairs(base, &ranked);
    let (pitch, columns) = (pitch(base), (copies - 1).isqrt() + 1);

    let mut builder = Instance::builder();
    builder.name = format!("{}x{copies}", base.name());
    builder.rules = base.rules().clone();
    for copy in 0..copies {
        let twin = |node: NodeId| NodeId::new(copy * base.node_count() + node.index());
        let twin_link = |link: &LinkId| LinkId::new(copy * base.link_count() + link.index());
        let numbered = |name: &str| format!("{name}/{}", copy + 1);
        let (right, up) = (pitch.x * (copy % columns) as f64, pitch.y * (copy / columns) as f64);
        for id in base.nodes() {
            let node = base.node(id);
            let name = node.name.as_deref().filter(|&name| name != (id.index() + 1).to_string());
            builder.push_node(Node {
                name: name.map(|name| numbered(name).into()),
                position: node.position.map(|at| Point { x: at.x + right, y: at.y + up }),
                level: if has_sources { node.level } else { 0 },
                ..node
            });
        }
        for (id, &link) in base.links() {
            // The copies lie on a plane, where degrees would pass for a length.
            let length = if base.surface() == Surface::Plane {
                link.length
            } else {
                base.measured_length(id)
            };
            builder.push_link(Link { from: twin(link.from), to: twin(link.to), length, ..link });
        }
        for pair in &pairs {
            builder.require(twin(pair.from), twin(pair.to), pair.paths);
        }
        for RiskGroup { name, links } in base.risk_groups() {
            builder.risk_groups.push(RiskGroup::new(numbered(name), links.iter().map(twin_link)));
        }
    }
    Ok(builder.build()?)
}

fn most_copies(base: &Instance, with_level: usize) -> usize {
    let pairs = base.requirements().pairs().len() + with_level * with_level / 2;
    (Instance::MAX_NODES / base.node_count().max(1))
        .min(Instance::MAX_LINKS / base.link_count().max(1))
        .min(MAX_PAIRS / pairs.max(1))
}

fn all_pairs(base: &Instance, ranked: &[NodeId]) -> Vec<Pair> {
    let mut pairs = base.requirements().pairs().to_vec();
    for (at, &to) in ranked.iter().enumerate() {
        let paths = base.requirements().level(to);
        pairs.extend(ranked[..at].iter().map(|&from| Pair { from, to, paths }));
    }
    pairs
}

/// The distance from one copy to the next: the extent of `base` and a margin.
fn pitch(base: &Instance) -> Point {
    let extent = |coordinate: fn(Point) -> f64| {
        let values = base.nodes().filter_map(|node| base.position(node)).map(coordinate);
        let span = values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min);
        (1.25 * span).ceil().max(1.0)
    };
    Point { x: extent(|at| at.x), y: extent(|at| at.y) }
}
