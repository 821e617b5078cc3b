//! The rows about one node or one edge.

use gsp_graph::Arc;

use super::model::Model;
use super::row::{Row, TOLERANCE};

impl Model<'_> {
    /// Those that are few enough to list, and those of the budget and the customers.
    pub(super) fn listed_rows(&self) -> Vec<Row> {
        let (network, mut rows) = (self.network, self.facilities.covers());
        rows.extend(network.budget().map(|budget| self.columns.budget_row(budget)));
        for edge in (0..network.edges.len()).filter(|_| !self.is_tree) {
            let (arcs, built, ring) =
                ([2 * edge, 2 * edge + 1], (self.edge(edge), 1.0), self.ring(edge));
            rows.push(Row::new(vec![built, (arcs[0], -1.0), (arcs[1], -1.0)], 0.0));
            if network.is_protected {
                rows.push(Row::new(
                    vec![
                        built,
                        (ring, -1.0),
                        (self.bridge(arcs[0]), -1.0),
                        (self.bridge(arcs[1]), -1.0),
                    ],
                    0.0,
                ));
                rows.extend(arcs.map(|arc| {
                    Row::new(vec![(ring, 1.0), (self.bridge(arc), 1.0), (arc, -1.0)], 0.0)
                }));
            }
        }

        let limit = |&site: &usize| network.allowance([site; 2], 1).limit(network.measures[0]);
        let loosest = network.sites.iter().map(limit).fold(0.0, f64::max);
        for node in (0..network.nodes.len()).filter(|&node| !self.arcs[node].is_empty()) {
            let arcs = || self.arcs[node].iter();
            let drops =
                arcs().filter(|arc| !self.is_tree && network.edges[arc.edge()].is_drop_of(node));
            rows.push(Row::new(drops.map(|arc| (self.edge(arc.edge()), -1.0)).collect(), -1.0));
            // A node is entered once at most, and a site with the loosest limit is then served.
            let entering = || arcs().map(|arc| (arc.id() ^ 1, -1.0));
            rows.push(
                match self.service[node].filter(|_| self.is_tree && limit(&node) >= loosest) {
                    Some(served) => Row::new(entering().chain([(served, 1.0)]).collect(), 0.0),
                    None => Row::new(entering().collect(), -1.0),
                },
            );
            // One that is no site leads on.
            if network.nodes[node].level == 0 {
                let onward = arcs().map(|arc| arc.id()).chain(self.facilities.gates_at(node));
                rows.push(Row::new(entering().chain(onward.map(|it| (it, 1.0))).collect(), 0.0));
            }
        }
        rows
    }

    /// The violated rows that say that an arc follows one from a third node, and that a ring goes on.
    pub(super) fn continuations(&self, point: &[f64]) -> impl Iterator<Item = Row> {
        let arcs = (0..self.arcs.row_count())
            .flat_map(|node| self.arcs[node].iter().map(move |&arc| (node, arc)));
        let follows = |(node, arc): (usize, Arc)| {
            let others = self.arcs[node].iter().filter(|other| other.head() != arc.head());
            Row::new(
                others.map(|other| (other.id() ^ 1, 1.0)).chain([(arc.id(), -1.0)]).collect(),
                0.0,
            )
        };
        let goes_on = |(node, arc): (usize, Arc)| {
            let term =
                |other: &Arc| (self.ring(other.edge()), if *other == arc { -1.0 } else { 1.0 });
            Row::new(self.arcs[node].iter().map(term).collect(), 0.0)
        };
        let routes = arcs
            .clone()
            .filter(|&(node, arc)| Some(node) != self.root && point[arc.id()] > TOLERANCE);
        let rings =
            arcs.filter(|(_, arc)| !self.is_tree && point[self.ring(arc.edge())] > TOLERANCE);
        routes.map(follows).chain(rings.map(goes_on)).filter(|row| row.violation(point) > TOLERANCE)
    }
}
