//! Lower bounds on what a label still lacks, from the moats of a dual ascent.

use gsp_graph::{Arc, Meter};
use gsp_presolve::{INFINITE, Ticks};

use crate::bound::Ascent;
use crate::model::Model;
use crate::numbers::bits;

/// Terminals other than the root, one bit each.
pub(super) type Set = u64;

/// Tables of distances and moats.
pub(super) struct FutureCost {
    pub(super) terminals: Vec<usize>,
    pub(super) all: Set,
    /// For each node, its own bit if it has one.
    pub(super) bits: Vec<Set>,
    /// For each node, the terminals by distance. The root has no bit.
    nearest: Vec<Vec<(Ticks, Set)>>,
    /// For each node and terminal, the terminal's dual sum when the node joined its moat.
    depths: Vec<Vec<Ticks>>,
    /// For each terminal, the others by their depth in its moat, and last the root.
    arrivals: Vec<Vec<(Ticks, Set)>>,
    /// For each node, the ascent's bound plus the reduced distance from the root.
    bounds: Vec<Ticks>,
}

impl FutureCost {
    pub(super) fn new(model: &Model, ascent: &Ascent, meter: &Meter<'_>) -> Self {
        let (problem, root) = (&model.problem, model.roots[0]);
        let ends: Vec<(usize, Ticks)> =
            ascent.moats.iter().flat_map(|m| m.last().copied()).collect();
        let (terminals, dual_sums): (Vec<usize>, Vec<Ticks>) = ends.into_iter().unzip();
        let mut bits = vec![0; problem.node_count()];
        terminals.iter().enumerate().for_each(|(bit, &node)| bits[node] = 1 << bit);
        let mut depths = vec![dual_sums; problem.node_count()];
        for (bit, moat) in ascent.moats.iter().enumerate() {
            moat.iter().rev().for_each(|&(node, depth)| depths[node][bit] = depth);
        }
        let mut nearest = vec![Vec::new(); problem.node_count()];
        let mut arrivals = vec![Vec::new(); terminals.len()];
        for &node in terminals.iter().chain([&root]) {
            let cost = |arc: Arc| problem.cost(arc.edge());
            let distances = problem.distances([node], INFINITE, cost, meter);
            let bit = bits[node];
            nearest.iter_mut().zip(distances).for_each(|(list, far)| list.push((far, bit)));
            arrivals.iter_mut().zip(&depths[node]).for_each(|(list, &at)| list.push((at, bit)));
        }
        nearest.iter_mut().chain(&mut arrivals).for_each(|list| list.sort_unstable());
        let reduced = |arc: Arc| ascent.dual.reduced[model.bridge(arc.id(), 0)].max(0);
        let mut bounds = problem.distances([root], INFINITE, reduced, meter);
        bounds.iter_mut().for_each(|bound| *bound += ascent.dual.bound);
        let all = bits.iter().sum();
        Self { terminals, all, bits, nearest, depths, arrivals, bounds }
    }

    /// The nearest terminal outside `set`.
    pub(super) fn nearest_outside(&self, node: usize, set: Set) -> (Ticks, Set) {
        first_outside(&self.nearest[node], set)
    }

    /// For each terminal of `set`, the sum of the multipliers of its moats with no terminal
    /// outside the set.
    pub(super) fn own_duals(&self, set: Set) -> Vec<(usize, Ticks)> {
        bits(set).map(|bit| (bit, first_outside(&self.arrivals[bit], set).0)).collect()
    }

    /// A bound on joining the root to `node` and to the terminals outside a set. Such a tree enters
    /// every moat but those that hold neither `node` nor a terminal outside the set.
    pub(super) fn bound(&self, node: usize, own_duals: &[(usize, Ticks)]) -> Ticks {
        let depths = &self.depths[node];
        self.bounds[node]
            - own_duals.iter().map(|&(bit, most)| depths[bit].min(most)).sum::<Ticks>()
    }
}

fn first_outside(list: &[(Ticks, Set)], set: Set) -> (Ticks, Set) {
    list.iter().copied().find(|entry| entry.1 & set == 0).unwrap_or((INFINITE, 0))
}
