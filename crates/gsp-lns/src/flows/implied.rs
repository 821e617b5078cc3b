//! Fewer node-disjoint requirements that say the same.
//!
//! If `r` other nodes each have `r` node-disjoint paths to both `u` and `v`, so have `u` and `v`:
//! a smaller separator leaves one of those nodes standing, and on both sides at once.

use std::cmp::Reverse;

use gsp_core::Rng;
use rand::seq::SliceRandom;

use crate::network::{Network, Node, Pair};

/// The work is cubic in the number of terminals.
const MOST_TERMINALS: usize = 250;

/// Levels, as high as the requirements imply, and the pairs that are still needed beside them.
pub(super) fn simplify(network: &Network, rng: &mut Rng) -> (Vec<u32>, Vec<Pair>) {
    let terminals: Vec<Node> = network.terminals().filter(|&v| network.need(v) > 1).collect();
    if network.pairs.is_empty() || terminals.len() > MOST_TERMINALS {
        return (network.levels.clone(), network.pairs.clone());
    }
    let slots = |pair: &Pair| {
        let [a, b] = pair.ends.map(|node| terminals.binary_search(&node).ok());
        a.zip(b)
    };
    let given: Vec<u32> = terminals.iter().map(|&node| network.levels[node as usize]).collect();
    let mut required = Matrix::of_levels(&given);
    for pair in &network.pairs {
        slots(pair).inspect(|&(a, b)| required.raise(a, b, pair.paths));
    }
    let has_levels = network.levels.iter().any(|&level| level > 0);
    let raised = if has_levels { given } else { required.closed().nested_cliques() };

    let mut known = Matrix::of_levels(&raised);
    let mut pairs = network.pairs.clone();
    pairs.shuffle(rng);
    pairs.sort_by_key(|pair| Reverse(pair.paths));
    pairs.retain(|pair| {
        slots(pair).is_none_or(|(a, b)| {
            let needed = !known.implies(a, b, pair.paths);
            known.raise(a, b, pair.paths);
            needed
        })
    });
    let mut levels = network.levels.clone();
    terminals.iter().zip(raised).for_each(|(&node, level)| levels[node as usize] = level);
    (levels, pairs)
}

/// The paths between terminals; zero on the diagonal.
struct Matrix(Vec<Vec<u32>>);

impl Matrix {
    fn of_levels(levels: &[u32]) -> Self {
        let entry = |a: usize, b: usize| if a == b { 0 } else { levels[a].min(levels[b]) };
        Self((0..levels.len()).map(|a| (0..levels.len()).map(|b| entry(a, b)).collect()).collect())
    }

    fn raise(&mut self, a: usize, b: usize, paths: u32) {
        self.0[a][b] = self.0[a][b].max(paths);
        self.0[b][a] = self.0[a][b];
    }

    fn implies(&self, a: usize, b: usize, paths: u32) -> bool {
        let between = self.0[a].iter().zip(&self.0[b]).filter(|&(&x, &y)| x.min(y) >= paths);
        self.0[a][b] >= paths || between.count() >= paths as usize
    }

    /// With all that it implies.
    fn closed(mut self) -> Self {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (a, b) in (0..self.0.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                while self.implies(a, b, self.0[a][b] + 1) {
                    self.raise(a, b, self.0[a][b] + 1);
                    changed = true;
                }
            }
        }
        self
    }

    /// Levels that ask for nothing beyond this matrix, chosen greedily from the top.
    fn nested_cliques(&self) -> Vec<u32> {
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_cached_key(|&a| Reverse(self.0[a].iter().sum::<u32>()));
        let mut levels = vec![0; self.0.len()];
        for (rank, &a) in order.iter().enumerate() {
            let most = self.0[a].iter().copied().max().unwrap_or(0);
            let limits = order[..rank].iter().filter(|&&b| self.0[a][b] < levels[b]);
            levels[a] = limits.map(|&b| self.0[a][b]).min().unwrap_or(most);
        }
        levels
    }
}
