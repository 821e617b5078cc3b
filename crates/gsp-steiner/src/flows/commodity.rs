//! One terminal's flow and potentials, within its *support*: some nodes around it.
//!
//! All that lies outside the support is one sink at potential zero, which only relaxes the problem.

use super::repair::Moat;
use crate::graph::{Length, ReducedGraph};
use crate::tuning::FlowTuning;

/// The places of the sink and of the terminal among a support's nodes.
const SINK: u32 = 0;
const SOURCE: usize = 1;

/// How much of an arc is bought, and what the flows have asked of it since.
#[derive(Clone, Copy, Default)]
pub(super) struct Capacity {
    pub(super) value: f32,
    /// By how much the proposed flows exceed the value, and how many do.
    excess: f32,
    count: f32,
}

impl Capacity {
    /// One Newton step towards the value at which the excess pays for the arc.
    pub(super) fn settle(&mut self, cost: f32) {
        let value = self.value + (self.excess - cost) / max(self.count, 1.0);
        *self = Self { value: min(max(value, 0.0), 1.0), excess: 0.0, count: 0.0 };
    }
}

/// The step sizes of all commodities.
pub(super) struct Steps {
    of_edge: Vec<f32>,
    of_node: Vec<f32>,
    /// For each edge, its cost times its step.
    pub(super) costs: Vec<f32>,
}

impl Steps {
    /// A higher `weight` lets flows move faster, and potentials slower.
    pub(super) fn new<L: Length>(graph: &ReducedGraph<L>, typical_cost: f64, weight: f32) -> Self {
        let costs = graph.edges.iter().map(|edge| (edge.cost.to_float() / typical_cost) as f32);
        let of_edge: Vec<f32> = costs.clone().map(|cost| weight / cost.max(1.0)).collect();
        // The longest that converge: a Laplacian is at most twice its diagonal.
        let of_node = graph.nodes().map(|node| {
            0.5 / graph.arcs(node).iter().map(|arc| of_edge[arc.edge()]).sum::<f32>().max(1e-9)
        });
        let costs = costs.zip(&of_edge).map(|(cost, step)| cost * step).collect();
        Self { of_node: of_node.collect(), costs, of_edge }
    }
}

/// Arrays over the whole graph, which are all zero between uses.
pub(super) struct Scratch {
    places: Vec<u32>,
    flows: Vec<f32>,
    outflows: Vec<f32>,
}

impl Scratch {
    pub(super) fn new<L: Length>(graph: &ReducedGraph<L>) -> Self {
        let (nodes, edges) = (graph.nodes().len(), graph.edges.len());
        Self { places: vec![SINK; nodes], flows: vec![0.0; edges], outflows: vec![0.0; nodes + 1] }
    }
}

#[derive(Default)]
pub(super) struct Commodity {
    /// By place in the support.
    nodes: Vec<u32>,
    potentials: Vec<f32>,
    /// Moving averages of the potentials, which oscillate.
    averages: Vec<f32>,
    steps: Vec<f32>,
    flows: Vec<Flow>,
}

/// The flow on an edge, which is negative if it runs against `arc`.
struct Flow {
    arc: u32,
    ends: [u32; 2],
    value: f32,
    /// The next value, were there no capacities.
    proposed: f32,
    step: f32,
}

impl Flow {
    /// The arc on which the proposed flow runs.
    fn proposed_arc(&self) -> usize {
        self.arc as usize + usize::from(self.proposed.is_sign_negative())
    }
}

impl Commodity {
    /// With the potentials of `moat`, in units of `scale`, and no flow.
    pub(super) fn new<L: Length>(moat: &Moat<L>, scale: f64) -> Self {
        let members =
            moat.iter().map(|&(node, potential)| (node, (potential.to_float() / scale) as f32));
        let (nodes, potentials): (_, Vec<f32>) = [(0, 0.0)].into_iter().chain(members).unzip();
        Self { nodes, averages: potentials.clone(), potentials, ..Self::default() }
    }

    pub(super) fn moat<L: Length>(&self, scale: f64) -> Moat<L> {
        let members = self.nodes.iter().zip(&self.averages).skip(SOURCE);
        let members =
            members.map(|(&node, &average)| (node, L::from_float(f64::from(average) * scale)));
        members.filter(|member| member.1 > L::ZERO).collect()
    }

    /// The number of its flow variables.
    pub(super) fn size(&self) -> usize {
        self.flows.len()
    }

    /// Keeps the nodes with a potential. Adds the ends of edges with more than `least_flow`, and a
    /// margin around the nodes added.
    pub(super) fn fit<L: Length>(
        &mut self,
        graph: &ReducedGraph<L>,
        is_sink: impl Fn(usize) -> bool,
        least_flow: f32,
        steps: &Steps,
        tuning: &FlowTuning,
        Scratch { places, flows, .. }: &mut Scratch,
    ) {
        let old = std::mem::take(self);
        let nodes = &mut self.nodes;
        nodes.push(0);
        let mut admit = |node: usize, nodes: &mut Vec<u32>| {
            if places[node] == SINK && !is_sink(node) {
                places[node] = nodes.len() as u32;
                nodes.push(node as u32);
            }
        };
        for (place, &node) in old.nodes.iter().enumerate().skip(SOURCE) {
            if place == SOURCE || old.potentials[place] > tuning.least_potential {
                admit(node as usize, nodes);
            }
        }
        let mut scanned = if old.flows.is_empty() { SOURCE } else { nodes.len() };
        for flow in &old.flows {
            let edge = flow.arc as usize / 2;
            flows[edge] = flow.value;
            if flow.value.abs() > least_flow {
                graph.edges[edge].ends().into_iter().for_each(|end| admit(end, nodes));
            }
        }
        for _ in 0..tuning.margin {
            for place in std::mem::replace(&mut scanned, nodes.len())..scanned {
                graph.arcs(nodes[place] as usize).iter().for_each(|arc| admit(arc.head(), nodes));
            }
        }

        [self.potentials, self.averages] = [&old.potentials, &old.averages].map(|values| {
            let mut moved = vec![0.0; nodes.len()];
            old.nodes
                .iter()
                .zip(values)
                .for_each(|(&it, &v)| moved[places[it as usize] as usize] = v);
            moved[SINK as usize] = 0.0;
            moved
        });
        self.steps.push(0.0);
        for (place, node) in (0..).zip(nodes.iter().map(|&node| node as usize)).skip(SOURCE) {
            self.steps.push(steps.of_node[node]);
            for arc in graph.arcs(node) {
                let (mut ends, edge) = ([place, places[arc.head()]], arc.edge());
                if ends[1] < place {
                    ends.rotate_left(arc.id() % 2);
                    let (value, step) = (flows[edge], steps.of_edge[edge]);
                    self.flows.push(Flow {
                        arc: 2 * edge as u32,
                        ends,
                        value,
                        proposed: 0.0,
                        step,
                    });
                }
            }
        }
        nodes.iter().for_each(|&node| places[node as usize] = SINK);
        old.flows.iter().for_each(|flow| flows[flow.arc as usize / 2] = 0.0);
    }

    /// The first half of an iteration: flows follow the potentials downhill.
    pub(super) fn propose(&mut self, capacities: &mut [Capacity]) {
        for flow in &mut self.flows {
            let [tail, head] = flow.ends.map(|end| self.potentials[end as usize]);
            flow.proposed = flow.value + flow.step * (tail - head);
            let capacity = &mut capacities[flow.proposed_arc()];
            let excess = max(flow.proposed.abs() - capacity.value, 0.0);
            capacity.excess += excess;
            // A comparison here would be a branch that cannot be predicted.
            capacity.count += min(excess * 1e9, 1.0);
        }
    }

    /// The second half: flows keep to the settled capacities, and potentials rise where they pile up.
    pub(super) fn advance(
        &mut self,
        capacities: &[Capacity],
        &FlowTuning { over_relaxation, averaging, .. }: &FlowTuning,
        scratch: &mut Scratch,
    ) {
        let relaxed = |old: f32, new: f32| coarsened(old + over_relaxation * (new - old));
        let outflows = &mut scratch.outflows[..self.nodes.len()];
        for flow in &mut self.flows {
            let most = capacities[flow.proposed_arc()].value;
            let value = max(min(flow.proposed, most), -most);
            let extrapolated = 2.0 * value - flow.value;
            outflows[flow.ends[0] as usize] += extrapolated;
            outflows[flow.ends[1] as usize] -= extrapolated;
            flow.value = relaxed(flow.value, value);
        }
        outflows[SOURCE] -= 1.0;
        let nodes = self.potentials.iter_mut().zip(&mut self.averages).zip(&self.steps);
        for (((potential, average), step), outflow) in nodes.zip(outflows) {
            *potential = relaxed(*potential, max(*potential - step * std::mem::take(outflow), 0.0));
            *average = coarsened(*average + averaging * (*potential - *average));
        }
    }
}

/// Rounds to about a millionth. Values that decay would otherwise become subnormal, and slow.
fn coarsened(value: f32) -> f32 {
    value + 16.0 - 16.0
}

// Single instructions, unlike the standard library's, which allow for NaN.
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
