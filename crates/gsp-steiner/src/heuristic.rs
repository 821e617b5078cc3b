//! The shortest-path heuristic of Takahashi and Matsuyama (1980), followed by a minimum spanning tree
//! and strong pruning.

use gsp_graph::{Dijkstra, Meter, Queue, TreeNode, best_subtree};

use crate::graph::{Arc, Length, ReducedGraph};
use crate::tuning::Context;

/// A tree of a graph.
pub(crate) struct Tree<L> {
    pub(crate) value: L,
    /// The first is the root, and each other is the head of one of the `arcs`, in order.
    pub(crate) nodes: Vec<usize>,
    pub(crate) arcs: Vec<Arc<L>>,
}

impl<L: Length> Tree<L> {
    /// Grows a tree from `root` along the arcs that have a `length`. None if it misses a terminal.
    pub(crate) fn grow(
        graph: &ReducedGraph<L>,
        root: usize,
        length: impl Fn(Arc<L>) -> Option<L>,
        meter: &Meter<'_>,
    ) -> Option<Self> {
        let mut search = Dijkstra::<L, u32>::new(graph.nodes().len());
        let mut is_in = vec![false; graph.nodes().len()];
        is_in[root] = true;
        search.relax(root, L::ZERO, 0);
        let mut missing = graph.nodes().filter(|&it| it != root && graph.may_be_leaf(it)).count();
        while let Some((mut node, distance)) = search.pop()
            && missing > 0
            && !meter.expired()
        {
            meter.charge(20 + 3 * graph.arcs(node).len());
            if !is_in[node] && graph.may_be_leaf(node) {
                while !std::mem::replace(&mut is_in[node], true) {
                    let parent = search.via(node);
                    search.relax(node, L::ZERO, parent);
                    node = parent as usize;
                }
                missing -= 1;
                continue;
            }
            for &arc in graph.arcs(node) {
                if let Some(length) = length(arc) {
                    let net = (length - graph.prize(arc.head()) % L::INFINITE).max(L::ONE);
                    search.relax(arc.head(), distance + net, node as u32);
                }
            }
        }
        Self::spanning(graph, root, is_in, meter)
    }

    /// Grows a tree along the edges that a relaxation has `bought` most of.
    pub(crate) fn guided(
        graph: &ReducedGraph<L>,
        root: usize,
        bought: &[f32],
        cx: &Context<'_>,
    ) -> Option<Self> {
        let unit = graph.unit();
        let length = |arc: Arc<L>| {
            let share = cx.tuning.flows.guided_price - bought[arc.edge()];
            Some(L::from_float((arc.cost * unit).to_float() * f64::from(share)))
        };
        Self::grow(graph, root, length, cx.meter)
    }

    /// The best subtree of the minimum spanning tree of the nodes that are `open`.
    fn spanning(
        graph: &ReducedGraph<L>,
        root: usize,
        mut open: Vec<bool>,
        meter: &Meter<'_>,
    ) -> Option<Self> {
        // For each node, the place of its parent in `order` and the arc from there.
        let mut entries: Vec<Option<(usize, Arc<L>)>> = vec![None; open.len()];
        let (mut order, mut spanning) = (Vec::new(), Vec::new());
        let mut queue = Queue::<L>::default();
        queue.push(L::ZERO, root);
        while let Some((_, node)) = queue.pop() {
            if !std::mem::take(&mut open[node]) {
                continue;
            }
            meter.charge(30 + 2 * graph.arcs(node).len());
            for &arc in graph.arcs(node).iter().filter(|arc| open[arc.head()]) {
                if entries[arc.head()].is_none_or(|(_, known)| arc.cost < known.cost) {
                    entries[arc.head()] = Some((order.len(), arc));
                    queue.push(arc.cost, arc.head());
                }
            }
            let (parent, arc) = entries[node].unwrap_or_default();
            let prize = (!graph.is_terminal(node)).then(|| graph.prize(node));
            spanning.push(TreeNode { parent, cost: arc.cost, prize });
            order.push(node);
        }
        let kept = order.into_iter().zip(best_subtree(&spanning)).filter(|(_, is_kept)| *is_kept);
        let nodes: Vec<usize> = kept.map(|(node, _)| node).collect();
        let arcs: Vec<Arc<L>> = nodes[1..].iter().filter_map(|&it| Some(entries[it]?.1)).collect();
        let cost: L = arcs.iter().map(|arc| arc.cost).sum();
        let won: L = nodes.iter().map(|&node| graph.prize(node) % L::INFINITE).sum();
        let value = graph.offset + cost + graph.prize_sum - won;
        let terminals = nodes.iter().filter(|&&node| graph.is_terminal(node)).count();
        (terminals == graph.terminal_count).then_some(Self { value, nodes, arcs })
    }
}

impl<L: Length> ReducedGraph<L> {
    /// A tree that keeps close to the favoured edges, some of which the tests may have deleted.
    pub(crate) fn repair_favoured(&self, root: usize, cx: &Context<'_>) -> Option<Tree<L>> {
        let length = |arc: Arc<L>| match self.edges[arc.edge()].is_favoured {
            true => Some(arc.cost / L::from(cx.tuning.favoured_divisor)),
            false => Some(arc.cost),
        };
        Tree::grow(self, root, length, cx.meter)
    }

    /// Offers `tree`, and makes it the favoured one.
    pub(crate) fn favour(&mut self, tree: &Tree<L>) {
        let edges: Vec<usize> = tree.arcs.iter().map(|arc| arc.edge()).collect();
        self.offer(tree.value, &edges, &tree.nodes);
        self.edges.iter_mut().for_each(|edge| edge.is_favoured = false);
        edges.iter().for_each(|&edge| self.edges[edge].is_favoured = true);
    }
}
