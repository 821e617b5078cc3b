//! GraphML, as NetworkX, OSMnx, the Topology Zoo, yEd and gsp write it.

mod data;

use std::collections::HashMap;

use self::data::{Attributes, Keys};
use super::groups::Groups;
use super::xml::{Tag, XmlStream};
use crate::error::{Result, bail};
use crate::network::Document;
use crate::table::{Dialect, Table};

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Document> {
    let mut graph = Graph::read(text, Keys::default())?;
    if graph.has_late_keys {
        graph = Graph::read(text, graph.keys)?;
    }
    let Graph { mut nodes, edges, groups, facts, directed, .. } = graph;
    groups.add_linked(&mut nodes, &edges, notes)?;
    let name =
        ["name", "label"].iter().find_map(|&title| facts.get(title)).map_or("", String::as_str);
    let crs = facts.get("crs").map(|crs| crs.trim().to_owned());
    if !facts.contains_key("gsp_format") {
        return Ok(Document { directed, crs, ..Document::graph(name.trim(), nodes, edges) });
    }
    let (name, sites, links) = (name.to_owned(), Some(nodes), Some(edges));
    Document { name, sites, links, directed, crs, literal: true, ..Document::default() }
        .with_own_facts(|key| facts.get(key).cloned())
}

struct Graph {
    keys: Keys,
    /// Whether a key is declared only after the graph that uses it.
    has_late_keys: bool,
    nodes: Table,
    edges: Table,
    groups: Groups,
    /// The attributes of the graph itself.
    facts: HashMap<String, String>,
    directed: bool,
}

impl Graph {
    fn read(text: &str, keys: Keys) -> Result<Self> {
        let (mut xml, _) = XmlStream::open(text)?;
        let mut graph = Self {
            keys,
            has_late_keys: false,
            nodes: Table::new(Dialect::Graph, "line"),
            edges: Table::new(Dialect::Graph, "line"),
            groups: Groups::default(),
            facts: HashMap::new(),
            directed: false,
        };
        let mut is_read = false;
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "key" => {
                    graph.has_late_keys |= is_read;
                    graph.keys.declare(&mut xml, &tag)?;
                }
                "graph" if is_read => {
                    return Err(tag.fault("a second graph starts here; keep one in each file"));
                }
                "graph" => {
                    graph.facts = graph.add_graph(&mut xml, &tag)?.into_iter().collect();
                    is_read = true;
                }
                _ => xml.skip()?,
            }
        }
        xml.close()?;
        if !is_read {
            bail!("there is no <graph> in the file");
        }
        Ok(graph)
    }

    /// Adds the nodes and edges of a graph, and returns its own attributes.
    fn add_graph(&mut self, xml: &mut XmlStream<'_>, graph: &Tag<'_>) -> Result<Attributes> {
        self.directed |= graph.attribute("edgedefault")?.as_deref() == Some("directed");
        let mut facts = Attributes::new();
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "node" => self.add_node(xml, &tag)?,
                "edge" => self.add_edge(xml, &tag)?,
                "data" => self.keys.read_data(xml, &tag, &mut facts)?,
                "hyperedge" => {
                    return Err(tag.fault("a link has two ends; replace the hyperedge by edges"));
                }
                _ => xml.skip()?,
            }
        }
        Ok(facts)
    }

    fn add_node(&mut self, xml: &mut XmlStream<'_>, tag: &Tag<'_>) -> Result<()> {
        let mut row = vec![("id".to_owned(), tag.required("id")?.into_owned())];
        let holds_graph = self.read_children(xml, &mut row)?;
        let is_group =
            tag.attribute("yfiles.foldertype")?.is_some() || holds_graph && row.len() == 1;
        if is_group {
            self.groups.push(tag.line, row);
        } else {
            self.nodes.push_row(tag.line, row.iter().chain(&self.keys.node_defaults))?;
        }
        Ok(())
    }

    fn add_edge(&mut self, xml: &mut XmlStream<'_>, tag: &Tag<'_>) -> Result<()> {
        self.directed |= matches!(tag.attribute("directed")?.as_deref(), Some("true" | "1"));
        let mut row = vec![
            ("from".to_owned(), tag.required("source")?.into_owned()),
            ("to".to_owned(), tag.required("target")?.into_owned()),
        ];
        self.read_children(xml, &mut row)?;
        // A repeated attribute is a list, so a default must not follow a value.
        let is_unset = |default: &&(String, String)| row.iter().all(|own| own.0 != default.0);
        let defaults = self.keys.edge_defaults.iter().filter(is_unset);
        self.edges.push_row(tag.line, row.iter().chain(defaults))?;
        Ok(())
    }

    /// Reads the data of a node or an edge, and tells whether it holds a graph. The nodes and edges
    /// of that graph belong to the one network too.
    fn read_children(&mut self, xml: &mut XmlStream<'_>, row: &mut Attributes) -> Result<bool> {
        let mut holds_graph = false;
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "data" => self.keys.read_data(xml, &tag, row)?,
                "graph" => {
                    self.add_graph(xml, &tag)?;
                    holds_graph = true;
                }
                _ => xml.skip()?,
            }
        }
        Ok(holds_graph)
    }
}
