//! Graphviz's DOT.

use std::fmt::{self, Formatter};

use gsp_core::Point;

use super::View;

/// The longer side of the drawing, in inches.
const SIZE: f64 = 12.0;

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let instance = view.instance();
    let mut shown = vec![!view.as_design; instance.node_count()];
    let ends = view.links().flat_map(|(_, link)| [link.from, link.to]);
    let terminals = instance.requirements().terminals();
    ends.chain(terminals.iter().copied()).for_each(|node| shown[node.index()] = true);
    let scale = SIZE / extent(instance.nodes().filter_map(|node| instance.position(node)));

    writeln!(out, "graph {} {{", string(instance.name()))?;
    for node in instance.nodes().filter(|node| shown[node.index()]) {
        write!(out, "  n{} [label={}", node.index(), string(&view.name(node)))?;
        if terminals.binary_search(&node).is_ok() {
            write!(out, ", shape=box")?;
        }
        if let Some(Point { x, y }) = instance.position(node).filter(|_| scale.is_normal()) {
            write!(out, ", pos=\"{:.4},{:.4}!\"", x * scale, y * scale)?;
        }
        writeln!(out, "];")?;
    }
    for (_, link) in view.links() {
        let style = if link.is_existing() { ", style=dashed" } else { "" };
        writeln!(
            out,
            "  n{} -- n{} [label=\"{}\"{style}];",
            link.from.index(),
            link.to.index(),
            link.cost()
        )?;
    }
    writeln!(out, "}}")
}

fn extent(points: impl Iterator<Item = Point> + Clone) -> f64 {
    let span = |axis: fn(Point) -> f64| {
        let values = points.clone().map(axis);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    span(|at| at.x).max(span(|at| at.y))
}

/// Graphviz expands backslash sequences and HTML entities even within quotes.
fn string(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace(char::is_control, " "))
}
