//! NetworkX's node-link JSON, which D3 also uses.

use serde::Serialize;
use serde_json::value::RawValue;

use crate::json::{self, Members, Object};
use crate::{CellKind, Error, FORMAT_KEY, Graph, Result, Table, bail};

const ENDS: [&str; 2] = ["source", "target"];

/// The graph of `root`, if it has lists of nodes and of edges.
pub(crate) fn read(root: &Object<'_>) -> Result<Option<Graph>> {
    if !root.has_list("nodes") || !root.has_list("edges") && !root.has_list("links") {
        return Ok(None);
    }
    let [edges, links] = ["edges", "links"].map(|key| root.items(key));
    if edges.len() > 0 && links.len() > 0 {
        bail!("there are both \"edges\" and \"links\"; keep one of them");
    }
    let mut graph = Graph::new("node", "link");
    graph.directed = root.get("directed") == Some("true");
    for (key, json) in root.object("graph").unwrap_or_default().members() {
        json::text(json).map_or(Ok(()), |text| graph.facts.push_attribute(key, &text))?;
    }
    let mut by_name = None;
    for (number, edge) in (1..).zip(edges.chain(links)) {
        let edge = Object::of(edge).unwrap_or_default();
        by_name.get_or_insert(edge.get("source").and_then(json::parse::<u64>).is_none());
        graph.edges.start_row(number);
        for (title, key) in ["from", "to"].into_iter().zip(ENDS) {
            let end = edge.text(key).or_else(|| edge.text(title));
            graph.edges.push_attribute(title, &end.ok_or_else(|| missing("link", number, key))?)?;
        }
        push_members(&mut graph.edges, &edge, &ENDS)?;
    }
    let is_literal = graph.fact(FORMAT_KEY).is_some();
    for (number, json) in (1..).zip(root.items("nodes")) {
        let node = Object::of(json).unwrap_or_default();
        // Without ids, links refer to nodes by their place in the list or by name.
        let fallback = || match by_name {
            Some(true) => node.text("name"),
            _ => Some((number - 1).to_string().into()),
        };
        let id = node.text("id").or_else(|| json::text(json)).or_else(fallback);
        graph.nodes.start_row(number);
        graph.nodes.push_attribute("id", &id.ok_or_else(|| missing("node", number, "id"))?)?;
        if let Some(label) = node.text("label").filter(|_| is_literal) {
            graph.nodes.push_attribute("label", &label)?;
        }
        push_members(&mut graph.nodes, &node, &["id"])?;
    }
    Ok(Some(graph))
}

fn missing(item: &str, number: usize, key: &str) -> Error {
    Error::new(format_args!("\"{key}\" is missing; add it")).at(format_args!("{item} {number}"))
}

/// Adds the members of `object`, but for those `taken` already, to the last row of `table`.
fn push_members(table: &mut Table, object: &Object<'_>, taken: &[&str]) -> Result<()> {
    for (key, json) in object.members().filter(|member| !taken.contains(&member.0)) {
        if ["pos", "position"].contains(&key) && !json.starts_with('"') {
            let (mut listed, named) = (object.items(key), Object::of(json).unwrap_or_default());
            for (title, axis) in [("pos x", "x"), ("pos y", "y")] {
                let coordinate = listed.next().or(named.get(axis)).and_then(json::text);
                coordinate.map_or(Ok(()), |text| table.push_attribute(title, &text))?;
            }
        } else if !json.starts_with('{') {
            let text = json::text(json).unwrap_or_default();
            table.push_value(key, &text, CellKind::Attribute)?;
        }
    }
    Ok(())
}

/// `graph` as a multigraph, with a node or an edge on each line.
pub fn write(graph: &Graph) -> Vec<u8> {
    #[derive(Serialize)]
    struct File {
        directed: bool,
        multigraph: bool,
        graph: Box<RawValue>,
        nodes: Vec<Box<RawValue>>,
        edges: Vec<Box<RawValue>>,
    }
    let line = |row, renamed| json::line(Members { row, renamed, has_nulls: false });
    json::to_bytes(File {
        directed: graph.directed,
        multigraph: true,
        graph: line(graph.facts.row(0), &[]),
        nodes: graph.nodes.rows().map(|row| line(row, &[])).collect(),
        edges: graph.edges.rows().map(|row| line(row, &ENDS)).collect(),
    })
}
