//! Graphviz's DOT.

use crate::{CellKind, Graph, Row};

/// `graph`, whose ids are plain words and whose columns are Graphviz's attributes.
pub fn write(graph: &Graph) -> Vec<u8> {
    let mut text = format!("graph {} {{\n", string(graph.fact("name").unwrap_or_default()));
    text.extend(graph.nodes.rows().map(|node| statement(node, 1)));
    text.extend(graph.edges.rows().map(|edge| statement(edge, 2)));
    (text + "}\n").into()
}

/// A node or an edge, whose row starts with this many `ids`.
fn statement(row: Row<'_>, ids: usize) -> String {
    let attributes = row.cells().skip(ids).map(|cell| {
        let value = if cell.kind == CellKind::Text { string(cell.text) } else { cell.text.into() };
        format!("{}={value}", row.table().title(cell.column))
    });
    let ids = Vec::from_iter(row.cells().take(ids).map(|cell| cell.text)).join(" -- ");
    format!("  {ids} [{}];\n", Vec::from_iter(attributes).join(", "))
}

/// Graphviz expands backslash sequences and HTML entities even within quotes.
fn string(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace(char::is_control, " "))
}
