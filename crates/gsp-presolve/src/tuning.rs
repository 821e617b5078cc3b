//! Which reduction tests run, and how hard they try.

gsp_graph::tuning! {
    /// The tests of [`Subproblem::reduce`](crate::Subproblem::reduce). None of this bears on correctness.
    pub struct Tuning {
        /// Whether to delete the edges that cost more than a path between their ends.
        least_cost: bool = true,
        /// Arcs that this test scans around a node, and as many more for each of the node's own. A path
        /// that beats an edge is nearly always short.
        least_cost_arcs: (usize, usize) = (300, 4),
        /// The tests are repeated while a round removes more than one edge in this many. Each round
        /// takes time for the whole graph, however little it finds.
        edges_per_removal: usize = 30,
    }
}
