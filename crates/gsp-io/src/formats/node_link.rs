//! NetworkX's node-link JSON, which D3 also uses.

use super::json::{push_members, text};
use super::json_stream::JsonStream;
use crate::error::{Error, Result, bail};
use crate::network::Document;
use crate::table::{Dialect, Table};

/// Reads an object that has lists of nodes and of edges.
pub(super) fn read(stream: &JsonStream<'_>) -> Result<Document> {
    let edges = match ["nodes", "edges", "links"].map(|key| stream.has_list(key)) {
        [true, true, true] if !stream.is_empty("edges") && !stream.is_empty("links") => {
            bail!("there are both \"edges\" and \"links\"; keep one of them")
        }
        [true, _, true] if stream.is_empty("edges") => "links",
        [true, true, _] => "edges",
        _ if stream.member("status")?.is_string() => {
            bail!("this is a result, not an instance; give it to gsp verify or to @[start]")
        }
        _ => bail!(
            "expected GeoJSON, or node-link JSON with the lists \"nodes\" and \"edges\" (or \"links\")"
        ),
    };
    let mut edge_table = Table::new(Dialect::Graph, "link");
    let mut by_position = None;
    stream.for_each(edges, |index, edge| {
        by_position.get_or_insert(edge["source"].is_u64());
        edge_table.start_row(index + 1)?;
        for (title, key) in [("from", "source"), ("to", "target")] {
            let end = text(&edge[key]).or_else(|| text(&edge[title]));
            edge_table.push_attribute(title, &end.ok_or_else(|| missing("link", index, key))?)?;
        }
        push_members(&mut edge_table, edge, &["source", "target"])
    })?;
    let graph = stream.member("graph")?;
    let mut node_table = Table::new(Dialect::Graph, "node");
    stream.for_each("nodes", |index, node| {
        // Without ids, links refer to nodes by their place in the list or by name.
        let fallback = || match by_position {
            Some(false) => text(&node["name"]),
            _ => Some(index.to_string().into()),
        };
        let id = text(&node["id"]).or_else(|| text(node)).or_else(fallback);
        node_table.start_row(index + 1)?;
        node_table.push_attribute("id", &id.ok_or_else(|| missing("node", index, "id"))?)?;
        if let Some(label) = node["label"].as_str().filter(|_| graph["gsp_format"].is_u64()) {
            // The spaces around it belong to it.
            node_table.push_attribute("label", label)?;
        }
        push_members(&mut node_table, node, &["id"])
    })?;
    let document = Document {
        literal: graph["gsp_format"].is_u64(),
        directed: stream.member("directed")? == true,
        crs: graph["crs"].as_str().map(str::to_owned),
        ..Document::graph(graph["name"].as_str().unwrap_or_default(), node_table, edge_table)
    };
    if !document.literal {
        return Ok(document);
    }
    document.with_own_facts(|key| text(&graph[key]).map(Into::into))
}

fn missing(item: &str, index: usize, key: &str) -> Error {
    Error::new(format_args!("\"{key}\" is missing; add it"))
        .at(format_args!("{item} {}", index + 1))
}
