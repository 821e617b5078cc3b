//! Fewer node-disjoint pairs that say the same.
//!
//! If `r` other nodes each have `r` node-disjoint paths to both `u` and `v`, so have `u` and `v`:
//! a smaller separator would miss one of those nodes, which would then lie on both of its sides.

use std::cmp::Reverse;

use super::{Needs, Pair, nested_cliques};

/// Terminals up to which implied pairs are looked for. The work is cubic in them.
const MOST_CLOSURE_TERMINALS: usize = 250;

impl Needs {
    /// Raises the levels to what the pairs imply, and drops the pairs that follow from the rest.
    pub(crate) fn drop_implied_pairs(&mut self) {
        let mut nodes: Vec<usize> = self.terminals().filter(|&node| self.most[node] > 1).collect();
        let (multiple, single) = self.pairs.split_at(self.pairs.partition_point(|p| p.paths > 1));
        if !self.node_disjoint || multiple.is_empty() || nodes.len() > MOST_CLOSURE_TERMINALS {
            return;
        }
        nodes.sort_unstable();
        let place = |node: usize| nodes.partition_point(|&other| other < node);
        let mut required = Matrix::of_levels(&nodes, &self.levels);
        multiple.iter().for_each(|pair| required.raise(pair.ends.map(place), pair.paths));
        let mut entries: Vec<Pair> = required.entries().filter(|pair| pair.paths > 1).collect();
        entries.sort_by_key(|pair| Reverse(pair.paths));

        required.close();
        let mut order = self.ranked().to_vec();
        order.retain(|&node| self.most[node] > 1);
        order.sort_by_cached_key(|&node| Reverse(required.0[place(node)].iter().sum::<u32>()));
        let mut levels = self.levels.clone();
        nested_cliques(&mut levels, &order, &self.most, |a, b| required.0[place(a)][place(b)]);

        let mut known = Matrix::of_levels(&nodes, &levels);
        let mut pairs = single.to_vec();
        for Pair { ends, paths } in entries {
            if !known.implies(ends, paths) {
                pairs.push(Pair { ends: ends.map(|end| nodes[end]), paths });
            }
            known.raise(ends, paths);
        }
        if pairs.len() < self.pairs.len() {
            *self = Self::new(levels, pairs, true);
        }
    }
}

/// The paths between each two of some nodes; zero on the diagonal.
struct Matrix(Vec<Vec<u32>>);

impl Matrix {
    fn of_levels(nodes: &[usize], levels: &[u32]) -> Self {
        let entry = |a: usize, b: usize| if a == b { 0 } else { levels[a].min(levels[b]) };
        Self(nodes.iter().map(|&a| nodes.iter().map(|&b| entry(a, b)).collect()).collect())
    }

    fn entries(&self) -> impl Iterator<Item = Pair> {
        let row = move |a| (0..a).map(move |b| Pair { ends: [a, b], paths: self.0[a][b] });
        (0..self.0.len()).flat_map(row)
    }

    fn raise(&mut self, [a, b]: [usize; 2], paths: u32) {
        self.0[a][b] = self.0[a][b].max(paths);
        self.0[b][a] = self.0[a][b];
    }

    fn implies(&self, [a, b]: [usize; 2], paths: u32) -> bool {
        let between = self.0[a].iter().zip(&self.0[b]).filter(|&(&x, &y)| x.min(y) >= paths);
        self.0[a][b] >= paths || between.count() >= paths as usize
    }

    /// Raises every entry to what the others imply.
    fn close(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (a, b) in (0..self.0.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                while self.implies([a, b], self.0[a][b] + 1) {
                    self.raise([a, b], self.0[a][b] + 1);
                    changed = true;
                }
            }
        }
    }
}
