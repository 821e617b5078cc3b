//! GraphML, as NetworkX, the Topology Zoo, yEd and gsp write it.

use std::collections::HashMap;

use gsp_core::Disjoint;
use roxmltree::Node;

use super::xml::{self, Xml, children, is};
use crate::error::{Error, Result, bail};
use crate::network::Document;
use crate::table::{Origin, Table};
use crate::write::GRAPHML_VERSION;

/// Every row takes every default, so their number and length are bounded.
const MOST_DEFAULT_BYTES: usize = 4096;

pub(super) fn read(xml: &Xml<'_>) -> Result<Document> {
    let graph = match children(xml.root(), "graph").collect::<Vec<_>>()[..] {
        [] => bail!("there is no <graph> in the file"),
        [graph] => graph,
        [_, second, ..] => {
            return Err(xml.fault(second, "a second graph starts here; keep one in each file"));
        }
    };
    let keys = Keys::read(xml)?;
    let facts: HashMap<&str, String> = children(graph, "data")
        .filter_map(|data| Some((keys.title(data)?, xml::text(data))))
        .collect();
    let literal = facts.contains_key("gsp_format");
    let (mut nodes, mut edges) =
        (Table::new(Origin::Graph, "line"), Table::new(Origin::Graph, "line"));
    // The nodes and edges of nested graphs belong to the one network too.
    for element in
        graph.descendants().filter(|node| node.parent().is_some_and(|parent| is(&parent, "graph")))
    {
        let (table, own, defaults) = match element.tag_name().name() {
            "node" => (&mut nodes, &[("id", "id")][..], &keys.node_defaults),
            "edge" => {
                (&mut edges, &[("from", "source"), ("to", "target")][..], &keys.edge_defaults)
            }
            "hyperedge" => {
                return Err(
                    xml.fault(element, "a link has two ends; replace the hyperedge by edges")
                );
            }
            _ => continue,
        };
        table.start_row(xml.line(element));
        for (title, attribute) in own {
            table.push_attribute(title, xml.required(element, attribute)?);
        }
        children(element, "data").for_each(|data| keys.push(table, data, literal));
        defaults.iter().for_each(|(title, value)| table.push_attribute(title, value));
    }
    let name =
        ["name", "label"].iter().find_map(|title| facts.get(title)).map_or("", String::as_str);
    if !literal {
        return Ok(Document::graph(name.trim(), nodes, edges));
    }
    let (sites, links) = (Some(nodes), Some(edges));
    own_facts(
        &facts,
        Document { name: name.to_owned(), sites, links, literal, ..Document::default() },
    )
}

/// Adds what gsp stores on the graph itself.
fn own_facts(facts: &HashMap<&str, String>, mut document: Document) -> Result<Document> {
    if facts["gsp_format"].trim() != GRAPHML_VERSION {
        bail!("the file was written by a later gsp; upgrade to read it");
    }
    document.disjoint = match facts.get("disjoint").map(|mode| mode.trim()) {
        Some("node") => Disjoint::Node,
        Some("edge") | None => Disjoint::Edge,
        Some(_) => bail!("the graph's disjoint must be edge or node"),
    };
    let pairs: Vec<(String, String, u32)> =
        serde_json::from_str(facts.get("pairs").map_or("[]", String::as_str)).map_err(|error| {
            Error::new(format_args!(
                "the graph's pairs must be a list of [from, to, paths]: {error}"
            ))
        })?;
    for (index, (from, to, paths)) in pairs.into_iter().enumerate() {
        let needs = document.needs.get_or_insert_with(|| Table::new(Origin::Graph, "pair"));
        needs.start_row(index + 1);
        for (title, text) in [("from", from), ("to", to), ("paths", paths.to_string())] {
            needs.push_attribute(title, &text);
        }
    }
    Ok(document)
}

/// The declared attributes.
#[derive(Default)]
struct Keys<'a> {
    titles: HashMap<&'a str, &'a str>,
    node_defaults: Vec<(&'a str, String)>,
    edge_defaults: Vec<(&'a str, String)>,
}

impl<'a> Keys<'a> {
    fn read(xml: &'a Xml<'_>) -> Result<Self> {
        let mut keys = Self::default();
        let mut default_bytes = 0;
        for key in children(xml.root(), "key") {
            let id = xml.required(key, "id")?;
            let title = key.attribute("attr.name").unwrap_or(id);
            keys.titles.insert(id, title);
            let value = children(key, "default").next().map(xml::text).unwrap_or_default();
            if value.trim().is_empty() {
                continue;
            }
            default_bytes += 16 + value.trim().len();
            if default_bytes > MOST_DEFAULT_BYTES {
                return Err(
                    xml.fault(key, "the keys' defaults are over the limit of 4 KiB; remove some")
                );
            }
            for (domain, defaults) in
                [("node", &mut keys.node_defaults), ("edge", &mut keys.edge_defaults)]
            {
                if key.attribute("for").is_none_or(|given| given == domain || given == "all") {
                    defaults.push((title, value.trim().to_owned()));
                }
            }
        }
        Ok(keys)
    }

    fn title(&self, data: Node<'a, '_>) -> Option<&'a str> {
        data.attribute("key").map(|key| self.titles.get(key).copied().unwrap_or(key))
    }

    /// Adds the value of a `<data>` to the last row of `table`.
    fn push(&self, table: &mut Table, data: Node<'a, '_>, literal: bool) {
        let text = xml::text(data);
        if let Some(title) = self.title(data).filter(|_| literal || !text.trim().is_empty()) {
            table.push_attribute(title, if literal { &text } else { text.trim() });
        }
        // yEd keeps a node's name and place within its drawing.
        for drawn in data.descendants() {
            if is(&drawn, "NodeLabel") && !xml::text(drawn).trim().is_empty() {
                table.push_attribute("label", xml::text(drawn).trim());
            } else if let (true, Some(x), Some(y)) =
                (is(&drawn, "Geometry"), drawn.attribute("x"), drawn.attribute("y"))
            {
                table.push_attribute("graphics x", x);
                table.push_attribute("graphics y", y);
            }
        }
    }
}
