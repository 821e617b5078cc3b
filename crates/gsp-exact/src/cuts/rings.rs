//! The cuts of flows that must survive failures, or that only a served site needs.

use super::Separator;
use super::connectivity::Cuts;
use crate::flow::{Commodity, FlowNetwork, Target, Vertices, commodities, overloaded_groups};
use crate::limits::TOLERANCE;
use crate::model::Crossing;

impl Separator<'_> {
    /// The cuts of the pairs that need two paths or more.
    pub(super) fn ring_cuts(&self, order: &[usize], rows: &mut Cuts) {
        let (model, problem) = (self.model, &self.model.problem);
        let vertices = Vertices::new(problem, order);
        let mut all = commodities(problem, order);
        all.retain(|commodity| commodity.paths > 1 || model.is_undirected);
        // Only the capacities of safe edges depend on the number of paths.
        for alike in all.chunk_by(|a, b| a.paths == b.paths || !model.has_safe_edges) {
            let mut flows = CutFlows::new(self, &vertices, Crossing::Rings(alike[0].paths), &[]);
            alike.iter().for_each(|&commodity| flows.separate_from_both_ends(commodity, rows));
        }
    }
}

/// The networks for one kind of cut. An arc's capacity is what it adds to the row, in paths.
pub(super) struct CutFlows<'a> {
    at: &'a Separator<'a>,
    vertices: &'a Vertices,
    crossing: Crossing,
    support: FlowNetwork,
    creeping: FlowNetwork,
    /// The capacity of a node that can fail.
    node_capacity: f64,
}

impl<'a> CutFlows<'a> {
    /// `outlets` are as in [`Vertices::network_with`].
    pub(super) fn new(
        at: &'a Separator<'a>,
        vertices: &'a Vertices,
        crossing: Crossing,
        outlets: &[(usize, f64)],
    ) -> Self {
        let (model, problem) = (at.model, &at.model.problem);
        let unit = if let Crossing::Rings(_) = crossing { 1.0 } else { f64::from(model.unit()) };
        let mut values = vec![[None; 2]; problem.edge_count()];
        for &arc in (0..problem.node_count()).flat_map(|node| problem.arcs(node)) {
            let live = model.terms(crossing, arc).filter(|term| at.is_live(Some(term.0)));
            let shares = live.map(|(column, factor)| f64::from(factor) * at.point[column] / unit);
            values[arc.edge()][arc.id() % 2] = shares.reduce(|a, b| a + b);
        }
        let [support, creeping] = [0.0, model.creep()].map(|creep| {
            let capacities = values.iter().map(|both| both.map(|it| it.map_or(0.0, |x| x + creep)));
            let edges = capacities.enumerate().filter(|(_, [a, b])| a.max(*b) > TOLERANCE);
            vertices.network_with(problem, edges, outlets, at.meter)
        });
        Self { at, vertices, crossing, support, creeping, node_capacity: 1.0 }
    }

    /// Adds the cuts of a required flow, which for a pair lie around either end.
    pub(super) fn separate_from_both_ends(&mut self, commodity: Commodity, rows: &mut Cuts) {
        let (vertices, is_directed) = (self.vertices, self.at.model.is_anchored);
        let is_taken = self.at.takes(commodity.from);
        let mut separate = |commodity| {
            let is_sink = |vertex| vertices.is_sink(commodity, vertex);
            self.separate((commodity, 1.0), is_sink, |_| Vec::new(), rows)
        };
        if is_taken
            && separate(commodity)
            && let (Target::Node(from), false) = (commodity.to, is_directed)
        {
            separate(Commodity { from, to: Target::Node(commodity.from), ..commodity });
        }
    }

    /// Adds the cuts that keep a `share` of the commodity from the sinks, with or without a risk
    /// group. Any one of a cut's `excuses` meets its row. Returns whether the intact graph has a cut.
    pub(super) fn separate(
        &mut self,
        (commodity, share): (Commodity, f64),
        is_sink: impl Fn(usize) -> bool,
        excuses: impl Fn(&FlowNetwork) -> Vec<usize>,
        rows: &mut Cuts,
    ) -> bool {
        let (at, vertices, problem) = (self.at, self.vertices, &self.at.model.problem);
        // A failure takes one path's share. Rounding it up spares most changes of capacity.
        if !(share..share / at.model.tuning.node_capacity_step).contains(&self.node_capacity) {
            self.node_capacity = share;
            for network in [&mut self.support, &mut self.creeping] {
                vertices.limit_nodes(problem, network, share, at.meter);
            }
        }
        let mut without = |flows: &mut Self, down: &[u32]| {
            let paths = commodity.paths - u32::from(!down.is_empty());
            let flow = (vertices.out_vertex(commodity.from), share * f64::from(paths));
            let kind = flows.crossing;
            let row = |network: &FlowNetwork| {
                let (mut cut_arcs, nodes) = vertices.cut(problem, network, at.meter);
                cut_arcs.retain(|arc| down.binary_search(&(arc.edge() as u32)).is_err());
                let crossing = match (nodes, down) {
                    _ if !matches!(kind, Crossing::Rings(_)) => kind,
                    (0, []) => Crossing::Rings(paths),
                    _ => Crossing::Survivors(paths.saturating_sub(nodes)),
                };
                at.model.cut(crossing, &cut_arcs, excuses(network), at.domain)
            };
            vertices.fail(problem, &mut flows.support, down);
            vertices.fail(problem, &mut flows.creeping, down);
            at.separate(
                (&mut flows.support, &mut &mut flows.creeping),
                flow,
                (&is_sink, |it| vertices.node_at(it)),
                row,
                rows,
            )
        };
        let is_cut = without(self, &[]);
        if !is_cut && commodity.paths > 1 {
            for group in overloaded_groups(problem, &mut self.support, share) {
                if vertices.is_at_risk(problem, commodity, group) {
                    without(self, problem.risk_group(group));
                }
            }
        }
        is_cut
    }
}
