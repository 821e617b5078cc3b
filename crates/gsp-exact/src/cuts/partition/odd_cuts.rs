//! Which sets of a laminar family to add up.
//!
//! Take a vertex for each set, which stands for the nodes that are in no smaller one. Join it to its
//! parent with the weight of its slack, and let each edge weigh its distance from a whole number. A
//! cut of this graph chooses the sets that it parts from their parents, and its weight is the slack
//! of their sum. So a violated inequality is a light cut with an odd right-hand side, as for the
//! blossoms of Letchford, Reinelt and Theis, "Odd minimum cut sets and b-matchings revisited". In
//! place of their cut tree, each vertex is cut from those before it, which keeps flows and cuts local.

use gsp_core::Rng;
use gsp_graph::Adjacency;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::laminar::{Family, WHOLE};
use super::support::{SlackSum, Support};
use crate::flow::{ArcPair, FlowNetwork, Limits, Pushed};
use crate::limits::MOST_SEED_MEMBERS;
use crate::model::Partition;
use crate::tuning::Tuning;

/// An edge of that graph. Only that from a set to its parent has nothing to flip.
#[derive(Clone, Copy)]
struct FamilyEdge {
    ends: [usize; 2],
    sum: SlackSum,
}

impl Family {
    /// Partitions whose inequalities are violated, or nearly so.
    pub(super) fn odd_cuts(&self, support: &Support<'_>, rng: &mut Rng) -> Vec<Partition> {
        let tuning = &support.at.model.tuning;
        let (count, edges, meter) = (self.sets.len(), self.edges(support), support.at.meter);
        let around = edges.iter().flat_map(|edge| edge.ends.map(|end| (end, edge)));
        let around = Adjacency::new(count, around);
        let pair = |edge: &FamilyEdge| ArcPair {
            ends: edge.ends,
            capacities: [edge.sum.slack.into(); 2],
            edge: None,
        };
        let mut network = FlowNetwork::new(count, &Vec::from_iter(edges.iter().map(pair)), meter);
        let mut order: Vec<usize> = (WHOLE + 1..count).collect();
        order.shuffle(rng);
        let mut is_earlier = vec![false; count];
        is_earlier[WHOLE] = true;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for source in order {
            network.clear();
            let mut missing = f64::from(tuning.most_seed_slack);
            let is_sink = |vertex: usize| is_earlier[vertex];
            if network.push(source, &mut missing, Limits::NONE, is_sink, meter) == Pushed::Blocked {
                let is_cut =
                    |edge: &&FamilyEdge| !edge.ends.iter().all(|&end| network.has_reached(end));
                let cut = network.reached().flat_map(|vertex| &around[vertex]).copied();
                let sets = chosen_sets(cut.filter(is_cut), tuning);
                found.extend(sets.filter(|it| seen.insert(it.clone())));
            }
            is_earlier[source] = true;
        }
        self.partitions(&found, support)
    }

    fn edges(&self, support: &Support<'_>) -> Vec<FamilyEdge> {
        let to_parents = self.sets.iter().enumerate().skip(WHOLE + 1).map(|(at, set)| FamilyEdge {
            ends: [at, set.parent],
            sum: SlackSum { slack: set.slack.max(0.0), is_odd: set.has_odd_rhs, flip: None },
        });
        let edges = support.nodes.iter().flat_map(|&node| {
            support.arcs[node].iter().map(move |&(arc, value)| FamilyEdge {
                ends: [node, arc.head()].map(|end| self.smallest[end]),
                sum: SlackSum::of_bound(arc, value),
            })
        });
        to_parents.chain(edges.filter(|edge| edge.ends[0] < edge.ends[1])).collect()
    }

    /// Writes each choice of sets out as nodes.
    fn partitions(&self, choices: &[Vec<usize>], support: &Support<'_>) -> Vec<Partition> {
        let count = self.sets.len();
        let children = (WHOLE + 1..count).map(|at| (self.sets[at].parent, at));
        let children = Adjacency::new(count, children);
        let nodes = support.nodes.iter().map(|&node| (self.smallest[node], node as u32));
        let nodes = Adjacency::new(count, nodes);
        let mut patterns = vec![0u64; count];
        let partition = |choice: &Vec<usize>| {
            let mut inside = Vec::new();
            for (bit, &set) in choice.iter().enumerate() {
                let mut stack = vec![set];
                while let Some(set) = stack.pop() {
                    inside.extend((patterns[set] == 0).then_some(set));
                    patterns[set] |= 1 << bit;
                    stack.extend(&children[set]);
                }
            }
            let mut members = Vec::new();
            for set in inside {
                let pattern = std::mem::take(&mut patterns[set]);
                members.extend(nodes[set].iter().map(|&node| (node, pattern)));
            }
            support.at.meter.charge(10 * members.len());
            Partition { members }
        };
        let mut members = 0;
        let fits = |partition: &Partition| {
            members += partition.members.len();
            members <= MOST_SEED_MEMBERS && !support.at.meter.expired()
        };
        choices.iter().map(partition).take_while(fits).collect()
    }
}

/// The sets that a cut chooses, if their sum is worth tightening.
fn chosen_sets<'a>(
    cut: impl Iterator<Item = &'a FamilyEdge>,
    tuning: &Tuning,
) -> Option<Vec<usize>> {
    let (mut sets, mut sum) = (Vec::new(), SlackSum::default());
    for edge in cut {
        sum.add(edge.sum);
        sets.extend(edge.sum.flip.is_none().then_some(edge.ends[0]));
    }
    let (slack, _) = sum.with_parity(true)?;
    // Sums of one or two sets are mostly tight, and stay so whatever nodes they are given.
    let most = if sets.len() > 2 { tuning.most_seed_slack } else { tuning.most_slack as f32 };
    sets.sort_unstable();
    (slack < most && (1..=Partition::MOST_SETS).contains(&sets.len())).then_some(sets)
}
