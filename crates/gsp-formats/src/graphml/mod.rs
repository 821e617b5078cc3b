//! GraphML, as NetworkX, OSMnx, the Topology Zoo, yEd and gsp write it.

mod data;
mod read;

use std::fmt::{self, Formatter};

use gsp_markup::text::escape;
pub(crate) use read::read;

use crate::{Cell, ColumnType, Graph, Table};

/// `graph` as GraphML, with a node or an edge on each line.
pub fn write(graph: &Graph) -> Vec<u8> {
    fmt::from_fn(|out| write_to(out, graph)).to_string().into()
}

fn write_to(out: &mut Formatter<'_>, graph: &Graph) -> fmt::Result {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let mut ids = Vec::new();
    let fact_keys = keys(out, "graph", &graph.facts, 0, &mut ids)?;
    let node_keys = keys(out, "node", &graph.nodes, 1, &mut ids)?;
    let edge_keys = keys(out, "edge", &graph.edges, 2, &mut ids)?;
    let direction = if graph.directed { "directed" } else { "undirected" };
    write!(out, "  <graph edgedefault=\"{direction}\">\n    ")?;
    data(out, &fact_keys, graph.facts.row(0).cells())?;
    for node in graph.nodes.rows() {
        write!(out, "\n    <node id=\"{}\">", escape(node.get(0).unwrap_or_default()))?;
        data(out, &node_keys, node.cells().skip(1))?;
        write!(out, "</node>")?;
    }
    for edge in graph.edges.rows() {
        let [from, to] = [0, 1].map(|end| escape(edge.get(end).unwrap_or_default()));
        write!(out, "\n    <edge source=\"{from}\" target=\"{to}\">")?;
        data(out, &edge_keys, edge.cells().skip(2))?;
        write!(out, "</edge>")?;
    }
    writeln!(out, "\n  </graph>\n</graphml>")
}

/// Declares the columns from the `first` on, and returns the id of each column: its title, unless
/// that is `taken`.
fn keys(
    out: &mut Formatter<'_>,
    domain: &str,
    table: &Table,
    first: usize,
    taken: &mut Vec<String>,
) -> Result<Vec<String>, fmt::Error> {
    let mut ids = vec![String::new(); first];
    for (title, kind) in table.titles().iter().zip(table.column_types()).skip(first) {
        let title = escape(title).to_string();
        let id = if taken.contains(&title) { format!("{domain}_{title}") } else { title.clone() };
        let kind = match kind {
            ColumnType::Flag => "boolean",
            ColumnType::Integer => "long",
            ColumnType::Real => "double",
            ColumnType::Text => "string",
        };
        writeln!(
            out,
            r#"  <key id="{id}" for="{domain}" attr.name="{title}" attr.type="{kind}"/>"#
        )?;
        taken.push(title);
        ids.push(id);
    }
    Ok(ids)
}

fn data<'t>(
    out: &mut Formatter<'_>,
    ids: &[String],
    mut cells: impl Iterator<Item = Cell<'t>>,
) -> fmt::Result {
    cells.try_for_each(|it| {
        write!(out, r#"<data key="{}">{}</data>"#, ids[it.column], escape(it.text))
    })
}
