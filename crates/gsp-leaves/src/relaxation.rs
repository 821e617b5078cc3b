//! An instance without leaves and without links that must be built.

use gsp_core::{Cost, Design, Features, Instance, InstanceBuilder, Leaf, NodeId, Offset, Use};

use crate::edit::{chooses, close, is_multihomed, mandatory_cost, paired};
use crate::spurs;
use crate::streets::Streets;
use crate::tolls::Tolls;

/// It has the ids of the original. Each valid design of that is valid here without its unused
/// drops, and has no higher an objective once the offset is applied.
pub(crate) struct Relaxation {
    pub(crate) instance: Instance,
    pub(crate) offset: Offset,
    /// Whether each design in which no leaf has two drops is valid in the original too.
    pub(crate) is_tight: bool,
    /// Whether to search it is to search the original. With rings it is not: tolls may be too low,
    /// and the search does better once the drops are fixed and dead ends split off.
    pub(crate) is_enough: bool,
    /// The leaves with several drops.
    undecided: Vec<Leaf>,
}

impl Relaxation {
    /// The links that must be built have to fit into any budget of `original`.
    pub(crate) fn new(original: &Instance, tolls: &Tolls) -> Self {
        let mut leaves = original.leaves();
        let mut builder = original.to_builder();
        let paid = mandatory_cost(original);
        for link in original.mandatory().links() {
            builder.links[link.index()].usage = Use::Existing;
        }
        builder.rules.budget = original.budget().map(|budget| budget.saturating_sub(paid));
        for node in original.nodes().filter(|&node| original.is_leaf(node)) {
            builder.edit_node(node, |node| node.leaf = false);
        }
        for leaf in leaves.iter().filter(|leaf| !leaf.needs_paths) {
            leaf.drops.iter().for_each(|drop| close(&mut builder, drop.link));
        }

        leaves.retain(|leaf| chooses(leaf) || is_multihomed(leaf));
        let has_spurs = original.allows_spurs() && original.requirements().max_need() > 1;
        let keeps_spurs =
            leaves.is_empty() || !has_spurs || spurs::keep(&Streets::new(original), &mut builder);
        let is_tight = keeps_spurs && leaves.iter().all(chooses);
        let is_enough = leaves.is_empty()
            || is_tight && original.budget().is_none() && original.requirements().max_need() < 2;
        let deducted = levy(original, &leaves, tolls, &mut builder);
        let Ok(instance) = builder.build() else {
            // The tolls have taken the total cost over its limit.
            return Self::new(original, &Tolls::default());
        };
        debug_assert!(
            !instance.features().intersects(Features::LEAVES | Features::MANDATORY_LINKS)
        );
        let added = if original.budget().is_some() { Cost::ZERO } else { paid };
        leaves.retain(|leaf| leaf.drops.len() > 1);
        Self {
            instance,
            offset: Offset { added, deducted },
            is_tight,
            is_enough,
            undecided: leaves,
        }
    }

    /// The leaves that have several drops in `design`.
    pub(crate) fn crossed(&self, design: &Design) -> impl Iterator<Item = NodeId> {
        let drops = |leaf: &Leaf| leaf.drops.iter().filter(|it| design.contains(it.link)).count();
        self.undecided.iter().filter(move |leaf| drops(leaf) > 1).map(|leaf| leaf.node)
    }
}

/// Adds each leaf's toll to its drops, and to its prize if it may go without. Returns their sum.
fn levy(
    original: &Instance,
    leaves: &[Leaf],
    tolls: &Tolls,
    builder: &mut InstanceBuilder,
) -> Cost {
    let is_paired = paired(original);
    let mut sum = Cost::ZERO;
    for leaf in leaves.iter().filter(|leaf| chooses(leaf) && tolls.of(leaf.node) > Cost::ZERO) {
        let toll = tolls.of(leaf.node);
        for drop in &leaf.drops {
            // A drop that exists need not be the one that is used.
            let link = &mut builder.links[drop.link.index()];
            (link.listed_cost, link.usage) = (link.cost() + toll, Use::Candidate);
        }
        if let Some(prize) = original.prize(leaf.node).filter(|_| !is_paired[leaf.node.index()]) {
            builder.prize(leaf.node, prize + toll);
        }
        sum += toll;
    }
    sum
}
