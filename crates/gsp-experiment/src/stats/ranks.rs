//! Ranking with ties.

pub(super) struct Ranks {
    /// Each value's rank, from 1 for the least. Equal values share the mean of their ranks.
    pub(super) of: Vec<f64>,
    /// The sum of `t³ - t` over the groups of `t` equal values: what ties take from a variance.
    pub(super) ties: f64,
}

impl Ranks {
    pub(super) fn new(values: &[f64]) -> Self {
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let mut ranks = Self { of: vec![0.0; values.len()], ties: 0.0 };
        let mut below = 0.0;
        for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
            let size = group.len() as f64;
            group.iter().for_each(|&at| ranks.of[at] = below + (size + 1.0) / 2.0);
            ranks.ties += size.powi(3) - size;
            below += size;
        }
        ranks
    }
}
