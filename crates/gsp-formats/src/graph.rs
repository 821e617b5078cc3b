//! What every graph file comes down to: tables of nodes and of edges.

use std::collections::HashSet;

use crate::{Dialect, Result, Table};

/// The key by which a file that gsp wrote gives its version. The names in such a file are exact,
/// even the spaces around them.
pub const FORMAT_KEY: &str = "gsp_format";

/// Titles and values.
pub(crate) type Attributes = Vec<(String, String)>;

/// The contents of GraphML, GML, node-link JSON or SNDlib.
#[derive(Debug)]
pub struct Graph {
    /// Each row starts with an `id`.
    pub nodes: Table,
    /// Each row starts with the ids `from` and `to`.
    pub edges: Table,
    /// One row, with the attributes of the graph itself.
    pub facts: Table,
    /// Whether any edge is declared to have a direction.
    pub directed: bool,
}

impl Graph {
    /// An empty graph, with what messages call a node and an edge, before their numbers.
    pub fn new(node: &str, edge: &str) -> Self {
        let [nodes, edges, mut facts] =
            [node, edge, "graph"].map(|it| Table::new(Dialect::Graph, it));
        facts.start_row(1);
        Self { nodes, edges, facts, directed: false }
    }

    /// An attribute of the graph itself.
    pub fn fact(&self, title: &str) -> Option<&str> {
        self.facts.row(0).get(self.facts.column_called(title))
    }
}

/// The boxes that a drawing puts around nodes, which GraphML and GML list as nodes too. Each has
/// its line and its attributes, of which the first is its id.
#[derive(Default)]
pub(crate) struct Groups(Vec<(usize, Attributes)>);

impl Groups {
    pub(crate) fn push(&mut self, line: usize, attributes: Attributes) {
        self.0.push((line, attributes));
    }

    /// Makes nodes of the groups at which an edge ends, and of no others.
    pub(crate) fn add_linked(self, graph: &mut Graph, notes: &mut Vec<String>) -> Result<()> {
        let mut unlinked: HashSet<&str> = self.0.iter().map(|group| &*group.1[0].1).collect();
        for edge in graph.edges.rows().take_while(|_| !self.0.is_empty()) {
            edge.cells().take(2).for_each(|end| _ = unlinked.remove(end.text));
        }
        for (line, attributes) in self.0.iter().filter(|group| !unlinked.contains(&*group.1[0].1)) {
            graph.nodes.push_row(*line, attributes)?;
        }
        if !unlinked.is_empty() {
            let count = unlinked.len();
            notes.push(format!("groups of nodes are no sites, and were skipped: {count} in all"));
        }
        Ok(())
    }
}
