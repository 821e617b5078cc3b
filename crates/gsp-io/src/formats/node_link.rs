//! NetworkX's node-link JSON, which D3 also uses.

use serde_json::Value;

use super::json::{push_members, text};
use crate::error::{Error, Result, bail};
use crate::network::Document;
use crate::table::{Origin, Table};

pub(super) fn read(root: &Value) -> Result<Document> {
    let edges = root["edges"].as_array().or_else(|| root["links"].as_array());
    let (Some(nodes), Some(edges)) = (root["nodes"].as_array(), edges) else {
        if root["status"].is_string() {
            bail!("this is a result, not an instance; give it to gsp verify or to --start");
        }
        bail!(
            "expected GeoJSON, or node-link JSON with the lists \"nodes\" and \"edges\" \
             (or \"links\")"
        );
    };
    let mut node_table = Table::new(Origin::Graph, "node");
    let by_position = edges.first().is_none_or(|edge| edge["source"].is_u64());
    for (index, node) in nodes.iter().enumerate() {
        // Without ids, links refer to nodes by their place in the list or by name.
        let fallback =
            if by_position { Some(index.to_string().into()) } else { text(&node["name"]) };
        let id = text(&node["id"]).or_else(|| text(node)).or(fallback);
        node_table.start_row(index + 1);
        node_table.push_attribute("id", &id.ok_or_else(|| missing("node", index, "id"))?);
        push_members(&mut node_table, node, &["id"]);
    }
    let mut edge_table = Table::new(Origin::Graph, "link");
    for (index, edge) in edges.iter().enumerate() {
        edge_table.start_row(index + 1);
        for (title, key) in [("from", "source"), ("to", "target")] {
            let end = text(&edge[key]).or_else(|| text(&edge[title]));
            edge_table.push_attribute(title, &end.ok_or_else(|| missing("link", index, key))?);
        }
        push_members(&mut edge_table, edge, &["source", "target"]);
    }
    let name = root["graph"]["name"].as_str().unwrap_or_default();
    let literal = root["graph"]["gsp_format"].is_u64();
    Ok(Document { literal, ..Document::graph(name, node_table, edge_table) })
}

fn missing(item: &str, index: usize, key: &str) -> Error {
    Error::new(format_args!("\"{key}\" is missing; add it"))
        .at(format_args!("{item} {}", index + 1))
}
