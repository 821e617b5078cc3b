//! Leaves with many drops, as the *customers* of facility location.
//!
//! A column for each drop would swamp the LP. Instead a *gate* says that a node is reached in time for
//! some drops, and each customer has one column for what it pays. Its rows are the Benders cuts of
//! Fischetti, Ljubic and Sinnl, "Redesigning Benders decomposition for large-scale facility location" (2017).

use std::collections::BTreeMap;

use super::row::{Columns, Row, TOLERANCE};
use crate::network::Network;

pub(super) struct Gate {
    pub(super) node: usize,
    /// The most that the route to the node may span.
    pub(super) limit: f64,
    pub(super) column: usize,
}

#[derive(Clone, Copy)]
struct Drop {
    edge: usize,
    cost: f64,
    /// The column of its gate.
    gate: usize,
}

struct Customer {
    /// The cheapest first.
    drops: Vec<Drop>,
    /// The column that says whether it is served, if it is optional.
    service: Option<usize>,
    /// The column for the share of `dearest` that it pays.
    bill: usize,
    dearest: f64,
}

pub(super) struct Facilities {
    /// By node.
    pub(super) gates: Vec<Gate>,
    customers: Vec<Customer>,
}

impl Facilities {
    pub(super) fn new(
        network: &Network<'_>,
        is_timely: &[bool],
        service: &[Option<usize>],
        columns: &mut Columns,
    ) -> Self {
        let (measure, mut gates, mut customers) =
            (network.measures[0], BTreeMap::new(), Vec::new());
        for &site in network.sites.iter().filter(|&&site| network.is_customer(site)) {
            let mut drops = Vec::new();
            for arc in network.arcs[site].iter().filter(|arc| is_timely[arc.id() ^ 1]) {
                let edge = &network.edges[arc.edge()];
                let limit = network.allowance([site; 2], 1).limit(measure) - edge.span(measure);
                let gate = gates.entry((arc.head(), limit.to_bits())).or_insert_with(|| Gate {
                    node: arc.head(),
                    limit,
                    column: columns.add_choice(0.0, [false, true]),
                });
                drops.push(Drop { edge: arc.edge(), cost: edge.cost, gate: gate.column });
            }
            drops.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            // A power of two, by which rows are divided without rounding.
            let dearest = drops.last().map_or(1.0, |drop| drop.cost.max(1e-9)).log2().ceil().exp2();
            customers.push(Customer {
                drops,
                service: service[site],
                bill: columns.add_share(dearest),
                dearest,
            });
        }
        Self { gates: gates.into_values().collect(), customers }
    }

    /// The columns of the gates at `node`.
    pub(super) fn gates_at(&self, node: usize) -> impl Iterator<Item = usize> {
        let first = self.gates.partition_point(|gate| gate.node < node);
        self.gates[first..].iter().take_while(move |gate| gate.node == node).map(|gate| gate.column)
    }

    /// For each customer, the row that gives it a gate.
    pub(super) fn covers(&self) -> Vec<Row> {
        self.customers
            .iter()
            .map(|it| it.row(it.drops.iter().map(|drop| (drop.gate, 1.0)).collect(), 1.0))
            .collect()
    }

    /// The rows of the customers that pay too little at `point`. Each pays for some drop, less what
    /// the cheaper ones with an open gate would save it.
    pub(super) fn violated(&self, point: &[f64]) -> impl Iterator<Item = Row> {
        let row = |customer: &Customer| {
            let price = customer.shares(point).last()?.0.cost;
            let cheaper = customer.drops.iter().take_while(|drop| drop.cost < price);
            let savings = cheaper.map(|drop| (drop.gate, (price - drop.cost) / customer.dearest));
            // Lowered by more than the rounding of the differences.
            Some(customer.row(
                savings.chain([(customer.bill, 1.0)]).collect(),
                price / customer.dearest * (1.0 - 1e-15),
            ))
        };
        self.customers
            .iter()
            .filter_map(row)
            .filter(|row| row.violation(point) > TOLERANCE * TOLERANCE * 10.0)
    }

    /// Sets the `shares` of the drops.
    pub(super) fn assign(&self, point: &[f64], shares: &mut [f64]) {
        let all = self.customers.iter().flat_map(|customer| customer.shares(point));
        all.for_each(|(drop, share)| shares[drop.edge] = share);
    }
}

impl Customer {
    /// The cheapest drops that serve it at `point`, and how much each does.
    fn shares(&self, point: &[f64]) -> impl Iterator<Item = (Drop, f64)> {
        let owed = self.service.map_or(1.0, |column| point[column]);
        self.drops.iter().scan(owed, |missing, &drop| {
            let share = (*missing > 1e-7).then(|| point[drop.gate].min(*missing))?;
            *missing -= share;
            Some((drop, share))
        })
    }

    /// The row that asks `amount` of the `terms` if it is served.
    fn row(&self, mut terms: Vec<(usize, f64)>, amount: f64) -> Row {
        terms.extend(self.service.map(|column| (column, -amount)));
        Row::new(terms, if self.service.is_some() { 0.0 } else { amount })
    }
}
