//! A graph that a program holds in memory.

use gsp_core::NodeId;
use gsp_formats::{Dialect, Table};

use crate::error::{Error, Result};
use crate::load::{Document, UsualCost};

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
    /// The attribute that holds a node's name.
    pub(crate) const NAME: &str = "label";

    /// An empty graph. In a `directed` one, two opposite edges may be one link.
    pub fn new(name: impl Into<String>, directed: bool, crs: Option<String>) -> Self {
        let [nodes, edges] = ["node", "edge"].map(|place| Table::new(Dialect::Graph, place));
        Self { name: name.into(), directed, crs, nodes, edges, ends: Vec::new(), fault: None }
    }

    /// Adds a node, which has the same id in the instance.
    pub fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        let index = self.nodes.rows().len();
        self.nodes.start_row(index + 1);
        self.nodes.push_attribute(Self::NAME, name)?;
        Ok(NodeId::new(index))
    }

    /// Adds an edge between two of the nodes. [`index_in_file`](crate::Input::index_in_file) counts
    /// these calls.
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

    pub(crate) fn into_document(self) -> Result<Document> {
        let Self { name, directed, crs, nodes, edges, ends, fault } = self;
        let (sites, links, ends, usual_cost) =
            (Some(nodes), Some(edges), Some(ends), UsualCost::DistanceOrOne);
        fault.map_or(
            Ok(Document { name, directed, crs, sites, links, ends, usual_cost, ..<_>::default() }),
            Err,
        )
    }
}
