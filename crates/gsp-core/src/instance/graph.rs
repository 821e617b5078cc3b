//! The way in from petgraph, and the way out.

use petgraph::graph::{EdgeReference, IndexType, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::{Instance, InstanceBuilder};
use crate::{Cost, Design, LinkId, NodeId};

impl<Ix: IndexType> From<NodeIndex<Ix>> for NodeId {
    fn from(node: NodeIndex<Ix>) -> Self {
        Self::new(node.index())
    }
}

impl InstanceBuilder {
    /// Starts from the nodes and edges of `graph`, which keep their indices as ids.
    ///
    /// ```
    /// use gsp_core::petgraph::graph::UnGraph;
    /// use gsp_core::{Cost, Design, InstanceBuilder};
    ///
    /// let graph = UnGraph::<(), u32>::from_edges([(0, 1, 5), (1, 2, 7)]);
    /// let mut builder = InstanceBuilder::from_graph(&graph, |edge| Cost::from(*edge.weight()));
    /// for node in graph.node_indices() {
    ///     builder.require_level(node.into(), 1);
    /// }
    /// let instance = builder.build()?;
    /// assert_eq!(instance.to_graph(&Design::full(2)).edge_count(), 2);
    /// # Ok::<(), gsp_core::InstanceError>(())
    /// ```
    pub fn from_graph<N, E, Ix: IndexType>(
        graph: &UnGraph<N, E, Ix>,
        mut cost: impl FnMut(EdgeReference<'_, E, Ix>) -> Cost,
    ) -> Self {
        let mut builder = Self::default();
        builder.add_nodes(graph.node_count());
        for edge in graph.edge_references() {
            builder.add_link(edge.source().into(), edge.target().into(), cost(edge));
        }
        builder
    }
}

impl Instance {
    /// `design` as a graph: every node at its own index, and the chosen links.
    pub fn to_graph(&self, design: &Design) -> UnGraph<NodeId, LinkId> {
        let mut graph = UnGraph::with_capacity(self.node_count(), design.count());
        for node in self.nodes() {
            graph.add_node(node);
        }
        for id in design.links() {
            let link = self.link(id);
            graph.add_edge(NodeIndex::new(link.from.index()), NodeIndex::new(link.to.index()), id);
        }
        graph
    }
}
