//! A random laminar family of sets whose cuts are nearly tight.

use gsp_core::Rng;
use gsp_graph::{Meter, Queue, Work};
use rand::RngExt;

use super::signature::Signature;
use super::support::{CutValue, Support};
use crate::model::{Crossing, Model};
use crate::numbers::to_float;

/// The set of all nodes, which is its own parent.
pub(super) const WHOLE: usize = 0;

pub(super) struct Set {
    /// The next larger set. It comes earlier in the family.
    pub(super) parent: usize,
    pub(super) slack: f32,
    pub(super) has_odd_rhs: bool,
}

pub(super) struct Family {
    pub(super) sets: Vec<Set>,
    /// For each node of the support, the smallest set that holds it.
    pub(super) smallest: Vec<usize>,
}

/// A cell, or the union of two clusters.
#[derive(Default)]
struct Cluster {
    value: CutValue,
    signature: Signature,
    /// The value towards other clusters, which may have been merged since.
    neighbours: Vec<(usize, CutValue)>,
    parent: Option<usize>,
}

impl Family {
    /// Grows a cell around each terminal, and merges neighbours, those with the tightest union first.
    pub(super) fn new(support: &Support<'_>, rng: &mut Rng) -> Self {
        let model = support.at.model;
        let (cells, count) = grow_cells(support, rng);
        let mut clusters: Vec<Cluster> = (0..count).map(|_| Cluster::default()).collect();
        for &node in &support.nodes {
            let cluster = &mut clusters[cells[node]];
            cluster.signature ^= support.signatures[node];
            let arcs = support.arcs[node].iter();
            cluster.neighbours.extend(arcs.map(|&(arc, value)| (cells[arc.head()], value)));
        }
        merge(&mut clusters, support, rng);

        let mut sets = vec![Set { parent: WHOLE, slack: 0.0, has_odd_rhs: false }];
        let mut smallest = vec![WHOLE; clusters.len()];
        for (at, cluster) in clusters.iter().enumerate().rev() {
            let parent = cluster.parent.map_or(WHOLE, |parent| smallest[parent]);
            smallest[at] = parent;
            if let Some((rhs, slack)) =
                cut(model, cluster.signature, |it| cluster.value.activity(it))
                && slack < model.tuning.most_slack as f32
            {
                smallest[at] = sets.len();
                sets.push(Set { parent, slack, has_odd_rhs: rhs % 2 == 1 });
            }
        }
        let smallest = cells.iter().map(|&cell| smallest.get(cell).copied().unwrap_or(WHOLE));
        Self { sets, smallest: smallest.collect() }
    }
}

/// The right-hand side and the slack of a set's row, if it has one.
fn cut(
    model: &Model,
    signature: Signature,
    activity: impl Fn(Crossing) -> f32,
) -> Option<(i32, f32)> {
    let crossing = signature.crossing(model)?;
    Some((model.rhs(crossing), activity(crossing) - model.rhs(crossing) as f32))
}

/// Gives each node of the support a cell, and counts the cells.
///
/// A terminal's cell takes the nodes that do not raise its cut, by distance, so that it ends where
/// it meets another. A node that none takes is a cell of its own.
fn grow_cells(support: &Support<'_>, rng: &mut Rng) -> (Vec<usize>, usize) {
    const NONE: usize = usize::MAX;
    let (model, problem) = (support.at.model, &support.at.model.problem);
    support.at.meter.charge(60 * support.arcs.entries().len());
    let terminals: Vec<usize> = problem.needs.terminals().collect();
    let crossing = |&node: &usize| support.signatures[node].crossing(model);
    let crossings: Vec<_> = terminals.iter().map(crossing).collect();
    let spacing = support.at.point.cost / terminals.len() as f64;

    let mut cells = vec![NONE; problem.node_count()];
    let (mut queue, mut offers) = (Queue::<f64>::default(), Vec::new());
    for (cell, &terminal) in terminals.iter().enumerate() {
        cells[terminal] = cell;
        queue.push(spacing * rng.random_range(0.0..model.tuning.cell_handicap), offers.len());
        offers.push((terminal, cell));
    }
    while let Some((distance, offer)) = queue.pop() {
        let (node, cell) = offers[offer];
        let rise = || {
            let crossing = crossings[cell].unwrap_or(Crossing::Either);
            let changes =
                support.arcs[node].iter().map(|&(arc, value)| match cells[arc.head()] == cell {
                    true => -value.reversed().activity(crossing),
                    false => value.activity(crossing),
                });
            changes.sum::<f32>()
        };
        if node == terminals[cell] || cells[node] == NONE && rise() <= model.tuning.cell_rise {
            cells[node] = cell;
            for (arc, _) in support.arcs[node].iter().filter(|it| cells[it.0.head()] == NONE) {
                queue.push(distance + to_float(problem.cost(arc.edge())), offers.len());
                offers.push((arc.head(), cell));
            }
        }
    }
    let left: Vec<usize> = support.nodes.iter().copied().filter(|&it| cells[it] == NONE).collect();
    left.iter().zip(terminals.len()..).for_each(|(&node, cell)| cells[node] = cell);
    (cells, terminals.len() + left.len())
}

/// Appends unions of neighbouring clusters, as many as a limited amount of work allows.
fn merge(clusters: &mut Vec<Cluster>, support: &Support<'_>, rng: &mut Rng) {
    let (mut queue, mut pairs) = (Queue::<f64>::default(), Vec::new());
    let mut settled = 0;
    let (model, meter) = (support.at.model, support.at.meter);
    let until =
        meter.work() + model.tuning.merging_work_per_arc * support.arcs.entries().len() as Work;
    while meter.work() < until && !meter.expired() {
        for at in std::mem::replace(&mut settled, clusters.len())..settled {
            gather_neighbours(clusters, at, meter);
            let own = &clusters[at];
            for &(other, between) in own.neighbours.iter().filter(|it| it.0 < at) {
                let (both, inner) =
                    (own.value + clusters[other].value, between + between.reversed());
                let activity = |crossing| both.activity(crossing) - inner.activity(crossing);
                let signature = own.signature ^ clusters[other].signature;
                if let Some((_, slack)) = cut(model, signature, activity)
                    && slack < model.tuning.most_merged_slack
                {
                    let noise = rng.random_range(0.0..model.tuning.merging_noise);
                    queue.push(f64::from(slack.max(0.0) + noise), pairs.len());
                    pairs.push([at, other]);
                }
            }
        }
        let mut next = std::iter::from_fn(|| queue.pop()).map(|(_, pair)| pairs[pair]);
        let Some(pair) = next.find(|pair| pair.iter().all(|&it| clusters[it].parent.is_none()))
        else {
            return;
        };
        let mut union = Cluster::default();
        for at in pair {
            clusters[at].parent = Some(settled);
            union.signature ^= clusters[at].signature;
            union.neighbours.extend(std::mem::take(&mut clusters[at].neighbours));
        }
        clusters.push(union);
    }
}

/// Leaves the cluster one entry for each unmerged neighbour, and sums up its value.
fn gather_neighbours(clusters: &mut [Cluster], at: usize, meter: &Meter<'_>) {
    let mut entries = std::mem::take(&mut clusters[at].neighbours);
    meter.charge(100 + 40 * entries.len());
    for (other, _) in &mut entries {
        while let Some(parent) = clusters[*other].parent {
            meter.charge(2);
            *other = parent;
        }
    }
    entries.retain(|entry| entry.0 != at);
    entries.sort_by_key(|entry| entry.0);
    let alike = entries.chunk_by(|a, b| a.0 == b.0);
    let sums = alike.map(|alike| (alike[0].0, alike.iter().map(|entry| entry.1).sum()));
    clusters[at].neighbours = sums.collect();
    clusters[at].value = entries.iter().map(|entry| entry.1).sum();
}
