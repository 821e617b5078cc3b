//! Disjoint copies of an instance.

use gsp_core::{Demand, Design, Instance, NodeId, Point, verify};

use crate::{GenerateError, MAX_PAIRS, within};

/// `copies` copies of `base` with no link or requirement between them, named like `graph_4x13`.
/// The optimum is `copies` times that of `base`.
///
/// Nodes and links keep their order, copy after copy. A named node `a` becomes `a/1`, `a/2` and so
/// on. Levels become pairs, since levels would tie the copies together. Positions are laid out in
/// rows, on a plane.
pub fn replicate(base: &Instance, copies: usize) -> Result<Instance, GenerateError> {
    let ranked = base.requirements().ranked();
    within("copies", copies, 1, most_copies(base, ranked.len()))?;
    verify(base, &Design::full(base.link_count())).map_err(|_| GenerateError::InfeasibleBase)?;
    let demands = all_demands(base, &ranked);
    let (pitch, columns) = (pitch(base), (copies - 1).isqrt() + 1);

    let mut builder = Instance::builder();
    builder.name(format!("{}x{copies}", base.name())).disjoint(base.disjoint());
    builder.add_nodes(base.node_count() * copies);
    for copy in 0..copies {
        let twin = |node: NodeId| NodeId::new(copy * base.node_count() + node.index());
        let (right, up) = (pitch.x * (copy % columns) as f64, pitch.y * (copy / columns) as f64);
        for node in base.nodes() {
            let name = base.node_name(node);
            if name != (node.index() + 1).to_string() {
                builder.name_node(twin(node), format!("{name}/{}", copy + 1));
            }
            if let Some(at) = base.position(node) {
                builder.place(twin(node), Point { x: at.x + right, y: at.y + up });
            }
        }
        for (_, link) in base.links() {
            if link.existing {
                builder.add_existing_link(twin(link.from), twin(link.to), link.listed_cost);
            } else {
                builder.add_link(twin(link.from), twin(link.to), link.listed_cost);
            }
        }
        for &terminal in base.requirements().terminals() {
            builder.mark_terminal(twin(terminal));
        }
        for demand in &demands {
            builder.require(twin(demand.from), twin(demand.to), demand.paths);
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

fn all_demands(base: &Instance, ranked: &[NodeId]) -> Vec<Demand> {
    let mut demands = base.requirements().pairs().to_vec();
    for (at, &to) in ranked.iter().enumerate() {
        let paths = base.requirements().level(to);
        demands.extend(ranked[..at].iter().map(|&from| Demand { from, to, paths }));
    }
    demands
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
