//! Making a design minimal.

use std::cmp::Reverse;

use gsp_graph::Meter;
use gsp_presolve::Problem;

use crate::flow::{
    Commodity, FlowNetwork, Limits, Pushed, Service, Vertices, capacity, commodities,
    overloaded_groups,
};
use crate::numbers::mix;
use crate::tuning::Tuning;

/// Drops each of `edges` in turn if the rest will do. None if they do not meet the needs, or do not
/// serve the sites `served`.
pub(crate) fn prune(
    problem: &Problem,
    edges: &[usize],
    served: &[usize],
    tuning: &Tuning,
    meter: &Meter<'_>,
) -> Option<Vec<usize>> {
    let order = scattered_terminals(problem);
    let vertices = Vertices::new(problem, &order);
    let whole = edges.iter().map(|&edge| (edge, [capacity(problem, edge); 2]));
    let network = vertices.network(problem, whole, meter);
    let mut commodities = commodities(problem, &order);
    let (mut service, members) = Service::of(problem, served);
    for member in members {
        commodities.extend(service.duties(member).iter().map(|duty| duty.commodity));
        service.admit(member);
    }
    let [routes, users] = [commodities.len(), problem.edge_count()].map(|n| vec![Vec::new(); n]);
    let mut certificate =
        Certificate { problem, commodities, service, vertices, network, routes, users };
    if !(0..certificate.commodities.len()).all(|commodity| certificate.route(commodity, meter)) {
        return None;
    }
    let (mut kept, until) = (Vec::new(), meter.work() + tuning.pruning_work);
    let mut chains = Chains::new(problem, edges);
    for (place, &edge) in edges.iter().enumerate() {
        if chains.is_needed[edge] || meter.work() > until || !certificate.drop(place, edge, meter) {
            chains.keep(edge);
            kept.push(edge);
        } else {
            chains.is_left[edge] = false;
        }
    }
    debug_assert!(certificate.routes.iter().flatten().all(|&edge| chains.is_left[edge]));
    Some(kept)
}

/// The nodes with a level, the highest first. Ties are scattered, so that each has an earlier one nearby.
pub(super) fn scattered_terminals(problem: &Problem) -> Vec<usize> {
    let mut order = problem.needs.ranked().to_vec();
    order.sort_by_key(|&node| (Reverse(problem.needs.levels[node]), mix(node as u64)));
    order
}

/// Has `send` route the commodity's paths, and then one fewer around each risk group that holds two.
/// Returns whether it always could.
pub(super) fn protect(
    problem: &Problem,
    (vertices, network): (&Vertices, &mut FlowNetwork),
    commodity: Commodity,
    mut send: impl FnMut(&mut FlowNetwork, u32) -> bool,
) -> bool {
    network.clear();
    let paths = commodity.paths;
    let is_at_risk = |&group: &usize| vertices.is_at_risk(problem, commodity, group);
    let holds = send(network, paths)
        && overloaded_groups(problem, network, 1.0).into_iter().filter(is_at_risk).all(|group| {
            vertices.fail(problem, network, problem.risk_group(group));
            send(network, paths - 1)
        });
    network.restore();
    holds
}

/// A path that needs an edge goes on through each Steiner node with just one other edge left.
struct Chains<'a> {
    problem: &'a Problem,
    is_steiner: Vec<bool>,
    is_left: Vec<bool>,
    is_needed: Vec<bool>,
}

impl<'a> Chains<'a> {
    fn new(problem: &'a Problem, edges: &[usize]) -> Self {
        let [mut is_left, is_needed] = [(); 2].map(|()| vec![false; problem.edge_count()]);
        edges.iter().for_each(|&edge| is_left[edge] = true);
        Self { problem, is_steiner: problem.steiner_nodes(), is_left, is_needed }
    }

    fn keep(&mut self, edge: usize) {
        let mut chain = vec![edge];
        while let Some(edge) = chain.pop() {
            if std::mem::replace(&mut self.is_needed[edge], true) {
                continue;
            }
            for end in self.problem.ends(edge).into_iter().filter(|&end| self.is_steiner[end]) {
                let others = self.problem.arcs(end).iter().map(|arc| arc.edge());
                let mut others = others.filter(|&other| other != edge && self.is_left[other]);
                chain.extend(others.next().filter(|_| others.next().is_none()));
            }
        }
    }
}

/// Flows that show a design to be valid.
struct Certificate<'a> {
    problem: &'a Problem,
    commodities: Vec<Commodity>,
    service: Service<'a>,
    vertices: Vertices,
    network: FlowNetwork,
    /// For each commodity, the edges of its flow; for each edge, the commodities that use it.
    routes: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
}

impl Certificate<'_> {
    fn route(&mut self, index: usize, meter: &Meter<'_>) -> bool {
        let (commodity, vertices) = (self.commodities[index], &self.vertices);
        let (source, mut used) = (vertices.out_vertex(commodity.from), Vec::new());
        let is_sink = |vertex| self.service.is_sink(vertices, commodity, vertex);
        let send = |network: &mut FlowNetwork, paths| {
            let pushed = network.push(source, &mut f64::from(paths), Limits::NONE, is_sink, meter);
            used.extend(network.used_edges());
            pushed == Pushed::All
        };
        if !protect(self.problem, (vertices, &mut self.network), commodity, send) {
            return false;
        }
        let route = &mut self.routes[index];
        route.drain(..).for_each(|edge| self.users[edge].retain(|&user| user != index));
        *route = used;
        route.sort_unstable();
        route.dedup();
        route.iter().for_each(|&edge| self.users[edge].push(index));
        meter.charge(40 * route.len());
        true
    }

    fn drop(&mut self, place: usize, edge: usize, meter: &Meter<'_>) -> bool {
        self.vertices.resize(&mut self.network, place, 0.0);
        // Later commodities have shorter flows, and so fail sooner.
        let mut users = self.users[edge].clone();
        users.sort_unstable();
        let dropped = users.into_iter().rev().all(|commodity| self.route(commodity, meter));
        if !dropped {
            self.vertices.resize(&mut self.network, place, capacity(self.problem, edge));
        }
        dropped
    }
}
