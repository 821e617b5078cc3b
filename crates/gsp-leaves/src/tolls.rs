//! What each drop of a leaf costs on top, so that a design is better off with one.
//!
//! A toll is the Lagrange multiplier of "one drop at most". So any toll gives a bound, once it is
//! deducted again. With one path, a toll that pays for a way around the leaf gives the optimum.

use std::collections::BTreeMap;

use gsp_core::{Cost, Incidence, Instance, Leaf, NodeId};
use gsp_graph::Dijkstra;

use crate::edit::chooses;
use crate::tuning::Tuning;

/// By leaf. The default is none at all.
#[derive(Clone, Default)]
pub(crate) struct Tolls(BTreeMap<NodeId, Cost>);

impl Tolls {
    /// None under a budget, of which they would take a share that depends on who is served.
    pub(crate) fn new(instance: &Instance, tuning: &Tuning) -> Self {
        if instance.budget().is_some() {
            return Self::default();
        }
        let step = instance.cost_step().attos().max(1);
        let factor = if instance.requirements().max_need() > 1 { tuning.ring_toll } else { 1.0 };
        let mut search = Dijkstra::new(instance.node_count());
        let toll = |leaf: &Leaf| {
            let saving = factor * most_saved(instance, leaf, &mut search, tuning.detour_visits);
            let attos = (saving * Cost::ONE.attos() as f64).min(Cost::MAX.attos() as f64);
            (leaf.node, Cost::from_attos((attos as u128 / step + 2) * step))
        };
        Self(instance.leaves().iter().filter(|leaf| chooses(leaf)).map(toll).collect())
    }

    pub(crate) fn of(&self, leaf: NodeId) -> Cost {
        self.0.get(&leaf).copied().unwrap_or_default()
    }

    /// Raises the tolls of `leaves` that are below `most`, and returns whether there was one.
    pub(crate) fn raise(&mut self, leaves: &[NodeId], most: Cost, tuning: &Tuning) -> bool {
        let mut has_raised = false;
        for leaf in leaves {
            if let Some(toll) = self.0.get_mut(leaf).filter(|toll| **toll < most) {
                let raised = toll.attos().saturating_mul(tuning.toll_growth.max(2).into());
                (*toll, has_raised) = (Cost::from_attos(raised).min(most), true);
            }
        }
        has_raised
    }
}

/// The most that a route saves by passing through `leaf`: the way between two drops' far ends, less
/// the dearer drop. A way that is not found within `most_visits` counts as far as it was sought.
fn most_saved(
    instance: &Instance,
    leaf: &Leaf,
    search: &mut Dijkstra<f64>,
    most_visits: usize,
) -> f64 {
    let cost = |at: &Incidence| instance.link(at.link).cost().to_f64();
    let (nearest, others) = leaf.drops.split_first().expect("the leaf has a choice");
    search.clear();
    search.relax(nearest.neighbor.index(), 0.0, ());
    let (mut missing, mut radius) = (others.len(), 0.0);
    for _ in 0..most_visits {
        let Some((node, distance)) = search.pop().filter(|_| missing > 0) else { break };
        radius = distance;
        // Every leaf near a hub would scan all of its links.
        let links = Some(instance.incident(NodeId::new(node))).filter(|it| it.len() <= most_visits);
        let Some(links) = links else { break };
        for at in links {
            if at.neighbor == leaf.node {
                missing -= usize::from(at.link != nearest.link);
            } else if !instance.is_leaf(at.neighbor) {
                search.relax(at.neighbor.index(), distance + cost(at), ());
            }
        }
    }
    // Between two other drops, the way is no longer than that by the nearest.
    let (mut most, mut farthest) = (0.0_f64, 0.0_f64);
    for drop in others {
        let away = search.distance(drop.neighbor.index()).unwrap_or(radius);
        most = most.max(farthest + away - cost(drop));
        farthest = farthest.max(away);
    }
    most
}
