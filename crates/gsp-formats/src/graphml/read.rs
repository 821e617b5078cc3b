//! Reading GraphML.

use super::data::Keys;
use crate::graph::{Attributes, Groups};
use crate::xml::{Tag, XmlStream};
use crate::{Graph, Result, bail};

pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Result<Graph> {
    let mut parser = Parser::read(text, Keys::default())?;
    if parser.has_late_keys {
        parser = Parser::read(text, parser.keys)?;
    }
    parser.groups.add_linked(&mut parser.graph, notes)?;
    Ok(parser.graph)
}

struct Parser {
    keys: Keys,
    /// Whether a key is declared only after the graph that uses it.
    has_late_keys: bool,
    graph: Graph,
    groups: Groups,
}

impl Parser {
    fn read(text: &str, keys: Keys) -> Result<Self> {
        let (mut xml, _) = XmlStream::open(text)?;
        let graph = Graph::new("line", "line");
        let mut parser = Self { keys, has_late_keys: false, graph, groups: Groups::default() };
        let mut is_read = false;
        while let Some(tag) = xml.child()? {
            match tag.name() {
                "key" => {
                    parser.has_late_keys |= is_read;
                    parser.keys.declare(&mut xml, &tag)?;
                }
                "graph" if is_read => {
                    return Err(tag.fault("a second graph starts here; keep one in each file"));
                }
                "graph" => {
                    for (title, text) in parser.add_graph(&mut xml, &tag)? {
                        parser.graph.facts.push_attribute(&title, &text)?;
                    }
                    is_read = true;
                }
                _ => xml.skip()?,
            }
        }
        xml.close()?;
        if !is_read {
            bail!("there is no <graph> in the file");
        }
        Ok(parser)
    }

    /// Adds the nodes and edges of a graph, and returns its own attributes.
    fn add_graph(&mut self, xml: &mut XmlStream<'_>, graph: &Tag<'_>) -> Result<Attributes> {
        self.graph.directed |= graph.attribute("edgedefault")?.as_deref() == Some("directed");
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
            self.graph.nodes.push_row(tag.line, row.iter().chain(&self.keys.node_defaults))?;
        }
        Ok(())
    }

    fn add_edge(&mut self, xml: &mut XmlStream<'_>, tag: &Tag<'_>) -> Result<()> {
        self.graph.directed |= matches!(tag.attribute("directed")?.as_deref(), Some("true" | "1"));
        let mut row = vec![
            ("from".to_owned(), tag.required("source")?.into_owned()),
            ("to".to_owned(), tag.required("target")?.into_owned()),
        ];
        self.read_children(xml, &mut row)?;
        // A repeated attribute is a list, so a default must not follow a value.
        let is_unset = |default: &&(String, String)| row.iter().all(|own| own.0 != default.0);
        let defaults = self.keys.edge_defaults.iter().filter(is_unset);
        self.graph.edges.push_row(tag.line, row.iter().chain(defaults))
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
