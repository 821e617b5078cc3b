//! The requirements as few, short flows.

use std::cmp::Reverse;

use gsp_core::Rng;
use gsp_presolve::{Pair, Problem};
use rand::seq::SliceRandom;

use crate::model::{Crossing, Model};

/// One flow that a design must be able to carry.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Commodity {
    pub(crate) from: usize,
    pub(crate) to: Target,
    pub(crate) paths: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Node(usize),
    /// Any nodes that come earlier in the order. One that can fail takes a single path.
    Earlier,
    /// This node, or any that a [`Service`](super::Service) has admitted earlier.
    Toward(usize),
}

/// Flows that all exist exactly if the needs are met. `order` is
/// [`ranked`](gsp_presolve::Needs::ranked), with ties in any order.
///
/// A node with enough paths to the earlier nodes has as many to each of them, as a smaller cut
/// cannot split those. This keeps flows short.
pub(crate) fn commodities(problem: &Problem, order: &[usize]) -> Vec<Commodity> {
    let needs = &problem.needs;
    let between =
        |Pair { ends: [from, to], paths }| Commodity { from, to: Target::Node(to), paths };
    let mut all = Vec::new();
    for (rank, &from) in order.iter().enumerate().skip(1) {
        let paths = needs.levels[from];
        if problem.can_fail(order[0]) && rank < paths as usize {
            all.extend(order[..rank].iter().map(|&to| between(Pair { ends: [from, to], paths })));
        } else {
            all.push(Commodity { from, to: Target::Earlier, paths });
        }
    }
    all.extend(needs.pairs.iter().copied().map(between));
    all.sort_by_key(|commodity| Reverse(commodity.paths));
    all
}

impl Model {
    /// The groups, each in a random order. The first is by level, and starts with the root.
    pub(crate) fn shuffled_groups(&self, rng: &mut Rng) -> Vec<Vec<usize>> {
        let needs = &self.problem.needs;
        let mut groups = needs.groups.clone();
        groups.iter_mut().for_each(|group| group.shuffle(rng));
        if let Some(ranked) = groups.first_mut() {
            ranked.sort_by_key(|&node| Reverse((needs.levels[node], self.is_root(node))));
        }
        groups
    }

    /// What crosses a cut between a required commodity's start and its targets.
    pub(crate) fn crossing(&self, commodity: Commodity) -> Crossing {
        match self.towards_root(commodity.paths) {
            Crossing::Entry if commodity.to != Target::Earlier => Crossing::Either,
            crossing => crossing,
        }
    }
}
