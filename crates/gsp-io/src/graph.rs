//! A graph that a program holds in memory.

use std::path::Path;

use gsp_core::NodeId;

use crate::error::{Error, Result};
use crate::load::Contents;
use crate::network::Document;
use crate::table::{Choices, Dialect, Role, Table};
use crate::{Input, Pricing, Reader};

/// The attribute that holds a node's name.
const NAME: &str = "label";

/// Nodes and edges whose attributes mean what they do in a GraphML file. Errors name a node or an
/// edge by its number, counted from 1.
///
/// ```
/// let mut graph = gsp_io::Graph::new("Town", false, None);
/// let ends = [graph.add_node("Port")?, graph.add_node("Mill")?];
/// graph.add_edge(ends)?;
/// graph.describe_edge("weight", "0.1");
/// let input = gsp_io::Reader::new().paths(1).read_graph(graph)?;
/// assert_eq!(input.cost_source(), r#"column "weight""#);
/// # Ok::<(), gsp_io::Error>(())
/// ```
#[derive(Debug)]
pub struct Graph {
    name: String,
    directed: bool,
    crs: Option<String>,
    nodes: Table,
    edges: Table,
    ends: Vec<[NodeId; 2]>,
    /// Why an attribute could not be added. Reading the graph then fails.
    fault: Option<Error>,
}

impl Graph {
    /// An empty graph. In a `directed` one, two opposite edges may be one link.
    pub fn new(name: impl Into<String>, directed: bool, crs: Option<String>) -> Self {
        let [nodes, edges] = ["node", "edge"].map(|place| Table::new(Dialect::Graph, place));
        Self { name: name.into(), directed, crs, nodes, edges, ends: Vec::new(), fault: None }
    }

    /// Adds a node, which has the same id in the instance.
    pub fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        let index = self.nodes.rows().len();
        self.nodes.start_row(index + 1);
        self.nodes.push_attribute(NAME, name)?;
        Ok(NodeId::new(index))
    }

    /// Adds an edge between two of the nodes. [`Input::index_in_file`] counts these calls.
    pub fn add_edge(&mut self, ends: [NodeId; 2]) -> Result<(), Error> {
        if ends.iter().any(|end| end.index() >= self.nodes.rows().len()) {
            return Err(Error::new("an edge ends at a node that has not been added"));
        }
        self.edges.start_row(self.ends.len() + 1);
        self.ends.push(ends);
        Ok(())
    }

    /// Gives the last node an attribute. Numbers have a decimal point.
    pub fn describe_node(&mut self, title: &str, value: &str) {
        self.fault = self.fault.take().or(self.nodes.push_attribute(title, value).err());
    }

    /// Gives the last edge an attribute. To repeat one is to give a list.
    pub fn describe_edge(&mut self, title: &str, value: &str) {
        self.fault = self.fault.take().or(self.edges.push_attribute(title, value).err());
    }

    /// Whether there is neither a cost nor a position to measure one by.
    fn is_unweighted(&self) -> Result<bool> {
        let is_placed = self.nodes.column(Role::X).or(self.nodes.column(Role::Longitude)).is_some();
        Ok(!is_placed && self.edges.cost_columns()?.is_none())
    }
}

impl Reader {
    /// Reads `graph`, whose edges are the only candidates even if it has none. If it has no costs
    /// and no coordinates, each edge costs 1.
    pub fn read_graph(&self, mut graph: Graph) -> Result<Input, Error> {
        graph.fault.take().map_or(Ok(()), Err)?;
        let mut reader = self.clone();
        // The caller's nodes are distinct, whatever their attributes say.
        let identity = [("id", ""), ("name", NAME)].map(|(role, it)| (role.into(), it.into()));
        reader.columns.extend(identity);
        let read = |reader: &Self| {
            graph.nodes.choices = Choices::clone(&reader.choices);
            graph.edges.choices = Choices::clone(&reader.choices);
            let (mut reader, mut notes) = (reader.clone(), Vec::new());
            let is_open = reader.pricing == Pricing::Evident && reader.sites.is_none();
            if is_open && graph.is_unweighted()? {
                reader.pricing = Pricing::Hops;
                if graph.edges.first_column().is_some() {
                    notes.push(format!(
                        "each edge costs 1; if one of {} is the cost, use @[cost COLUMN]",
                        graph.edges.listed_titles()
                    ));
                }
            }
            let Graph { name, directed, crs, nodes, edges, ends, .. } = graph;
            let (sites, links) = (Some(nodes), Some(edges));
            let document = Document { name, directed, crs, sites, links, ends, ..<_>::default() };
            reader.assemble(Path::new(""), Contents::from(document), notes)
        };
        reader.run_reading(read)
    }
}
