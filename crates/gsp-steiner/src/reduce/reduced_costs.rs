//! What a dual solution rules out.

use gsp_graph::{Meter, distances};

use crate::ascent::Dual;
use crate::graph::{Length, ReducedGraph};

/// Reduced costs, and the distances by them. All are cut off just above the gap.
#[derive(Clone)]
pub(crate) struct ReducedCosts<L> {
    /// The most reduced cost that a tree below the cutoff can have.
    pub(crate) gap: L,
    pub(crate) of_arc: Vec<L>,
    pub(crate) from_root: Vec<L>,
    pub(crate) to_leaf: Vec<L>,
}

impl<L: Length> ReducedGraph<L> {
    /// Deletes the nodes and edges whose cheapest way from the root to a leaf exceeds the gap, and
    /// requires the sites whose reduced prizes do. The dual's bound must be below the cutoff.
    pub(crate) fn test_reduced_costs(
        &mut self,
        dual: Dual<L>,
        meter: &Meter<'_>,
    ) -> ReducedCosts<L> {
        let Dual { unit, bound, costs: mut of_arc, prizes, root, surcharges } = dual;
        let gap = (self.cutoff - L::ONE).min(L::INFINITE / unit) * unit - bound;
        let root = surcharges.is_none().then_some(root);
        for arc in root.iter().flat_map(|&root| self.arcs(root)) {
            of_arc[arc.id() ^ 1] = gap + L::ONE;
        }
        let from_root = surcharges
            .unwrap_or_else(|| self.distances(root, gap + L::ONE, |arc| of_arc[arc], meter));
        let leaves = self.nodes().filter(|&node| self.may_be_leaf(node));
        let to_leaf = self.distances(leaves, gap + L::ONE, |arc| of_arc[arc ^ 1], meter);

        meter.charge(8 * self.edges.len());
        for node in self.nodes() {
            if from_root[node] + to_leaf[node] > gap {
                self.delete_node(node);
            } else if prizes[node] > gap && !self.is_terminal(node) {
                self.require(node);
            }
        }
        for edge in 0..self.edges.len() {
            let [a, b] = self.edges[edge].ends();
            let forwards = from_root[a] + of_arc[2 * edge] + to_leaf[b];
            let backwards = from_root[b] + of_arc[2 * edge + 1] + to_leaf[a];
            // Without a root, either end may be taken for it.
            let least =
                if root.is_some() { forwards.min(backwards) } else { forwards.max(backwards) };
            if least > gap && self.edges[edge].is_alive {
                self.delete_edge(edge);
            }
        }
        ReducedCosts { gap, of_arc, from_root, to_leaf }
    }

    fn distances(
        &self,
        sources: impl IntoIterator<Item = usize>,
        horizon: L,
        length: impl Fn(usize) -> L,
        meter: &Meter<'_>,
    ) -> Vec<L> {
        meter.charge(20 * self.edge_count);
        let arcs = |node| self.arcs(node).iter().map(|arc| (arc.head(), length(arc.id())));
        distances(self.nodes().len(), sources, horizon, arcs)
    }
}
