//! The order in which terminals send their flows.

use gsp_graph::{Dijkstra, Queue, Work};

use crate::graph::{Length, ReducedGraph};
use crate::tuning::Context;

/// The terminals, each as far as possible from those before it. Most flows are then short.
pub(super) struct Order {
    pub(super) terminals: Vec<usize>,
    /// By node. Those of Steiner nodes are higher than any terminal's.
    pub(super) ranks: Vec<u32>,
}

impl Order {
    /// The farthest-first traversal of Gonzalez (1985). None if its searches do not stay local.
    pub(super) fn new<L: Length>(
        graph: &ReducedGraph<L>,
        &Context { tuning, meter, .. }: &Context<'_>,
    ) -> Option<Self> {
        let until = meter.work() + tuning.flows.order_work_per_edge * graph.edge_count as Work;
        let mut order = Self { terminals: Vec::new(), ranks: vec![u32::MAX; graph.nodes().len()] };
        let mut search = Dijkstra::<L>::new(graph.nodes().len());
        // Keyed by `INFINITE - distance`, so that the farthest comes first. Keys are updated lazily.
        let mut farthest = Queue::<L>::default();
        graph.terminals().for_each(|terminal| farthest.push(L::ZERO, terminal));
        while let Some((known, terminal)) = farthest.pop() {
            let nearness =
                search.distance(terminal).map_or(L::ZERO, |distance| L::INFINITE - distance);
            if nearness > known {
                farthest.push(nearness, terminal);
                continue;
            }
            (meter.work() < until && !meter.expired()).then_some(())?;
            order.ranks[terminal] = order.terminals.len() as u32;
            order.terminals.push(terminal);
            search.relax(terminal, L::ZERO, ());
            while let Some((node, distance)) = search.pop() {
                meter.charge(30 + 3 * graph.arcs(node).len());
                graph
                    .arcs(node)
                    .iter()
                    .for_each(|it| search.relax(it.head(), distance + it.cost, ()));
            }
        }
        Some(order)
    }
}
