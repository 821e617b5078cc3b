//! Zero-half cuts: half the sum of some rows, rounded up.
//!
//! The search is the Gaussian elimination modulo 2 of Koster, Zymolka and Kutschka, "Algorithms to
//! separate {0, 1/2}-Chvátal-Gomory cuts", without their exact search by an integer programme.
//!
//! [Partition inequalities](super::partition) are the stronger where they apply. These also take in
//! node cuts, local rows, sites, and cuts that were rounded before.

use fixedbitset::FixedBitSet;
use gsp_graph::Meter;
use rustc_hash::FxHashSet;

use super::Separator;
use crate::limits::{MOST_ROUND_TERMS, TOLERANCE};
use crate::model::{Constraint, Fix};
use crate::tuning::Tuning;

/// Rows with larger numbers take no part, so that no sum overflows.
const MOST_FACTOR: i32 = 20;
const MOST_RHS: i32 = 100_000;

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Sum {
    /// The fractional columns with an odd coefficient.
    odd: FixedBitSet,
    rows: FixedBitSet,
    /// Whether the right-hand side is odd, once the columns nearer to 1 are complemented.
    has_odd_rhs: bool,
    /// At least the slack of the rows.
    slack: f64,
}

impl Sum {
    fn add(&mut self, other: &Self) {
        self.odd.symmetric_difference_with(&other.odd);
        self.rows.symmetric_difference_with(&other.rows);
        self.has_odd_rhs ^= other.has_odd_rhs;
        self.slack += other.slack;
    }

    /// Lower for shorter and more violated cuts. None if the cut is not violated.
    fn score(&self, weights: &[f64], rows: &[(&Constraint, f64)], most_slack: f64) -> Option<f64> {
        self.has_odd_rhs.then_some(())?;
        let of_bounds = self.odd.ones().map(|at| weights[at]);
        let slack = (of_bounds.chain(self.rows.ones().map(|at| rows[at].1)))
            .try_fold(0.0, |sum, slack| Some(sum + slack).filter(|&sum| sum < most_slack))?;
        let length: usize = self.rows.ones().map(|at| rows[at].0.len()).sum();
        Some((length as f64).sqrt() / (1.0 - slack))
    }
}

impl Separator<'_> {
    /// Up to `most` of the deepest cuts that follow from `rows`.
    pub(crate) fn zero_half_cuts(&self, rows: &[&Constraint], most: usize) -> Vec<Constraint> {
        let distance = |column: usize| self.point[column].min(1.0 - self.point[column]);
        let mut columns: Vec<usize> = (0..self.point.len()).collect();
        columns.retain(|&column| distance(column) > TOLERANCE);
        columns.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        let weights: Vec<f64> = columns.iter().map(|&column| distance(column)).collect();
        let rows = self.promising(rows);
        let mut found =
            eliminate(self.sums(&rows, &columns), &weights, &rows, &self.model.tuning, self.meter);
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut dense = vec![0; self.point.len()];
        found.truncate(self.model.tuning.candidates_per_cut * most);
        self.deepest(
            found.iter().map(|it| self.halve(it.1.ones().map(|at| rows[at].0), &mut dense)),
            most,
        )
    }

    /// Up to `most` different ones of `cuts`: those furthest from the point. It draws no more
    /// of them than time and memory allow.
    pub(super) fn deepest(
        &self,
        cuts: impl Iterator<Item = Constraint>,
        most: usize,
    ) -> Vec<Constraint> {
        let mut terms = 0;
        let cuts = cuts.take_while(|cut| {
            terms += cut.len();
            terms <= MOST_ROUND_TERMS && !self.meter.expired()
        });
        let cuts = cuts.map(|cut| {
            let used = cut.terms().filter(|term| self.point[term.0] > TOLERANCE);
            let norm: f64 = used.map(|(_, factor)| f64::from(factor).powi(2)).sum();
            (cut.violation(self.point) / norm.sqrt().max(1.0), cut)
        });
        let mut cuts: Vec<_> =
            cuts.filter(|cut| cut.0 > self.model.tuning.least_efficacy).collect();
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen = FxHashSet::default();
        cuts.retain(|cut| seen.insert(cut.1.fingerprint()));
        cuts.into_iter().take(most).map(|cut| cut.1).collect()
    }

    /// The nearly tight rows that have a fractional column, with their slacks: the best first.
    fn promising<'r>(&self, rows: &[&'r Constraint]) -> Vec<(&'r Constraint, f64)> {
        self.meter.charge(3 * rows.iter().map(|row| row.len()).sum::<usize>());
        let is_fractional = |at: usize| (TOLERANCE..1.0 - TOLERANCE).contains(&self.point[at]);
        let rows = rows.iter().filter(|row| row.terms().any(|term| is_fractional(term.0)));
        let longest = self.model.tuning.zero_half_terms_per_node * self.model.problem.node_count();
        let rows = rows.filter(|row| row.rhs.abs() <= MOST_RHS && row.len() <= longest);
        let rows = rows.filter(|row| row.terms().all(|term| term.1.abs() <= MOST_FACTOR));
        let slack = |row: &Constraint| Some(-row.violation(self.point)).filter(|&s| s > TOLERANCE);
        let mut rows: Vec<_> = rows.map(|&row| (row, slack(row).unwrap_or(0.0))).collect();
        rows.retain(|&(_, slack)| slack < self.model.tuning.most_slack);
        rows.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.len().cmp(&b.0.len())));
        rows.truncate(self.model.tuning.most_elimination_rows);
        rows
    }

    fn sums(&self, rows: &[(&Constraint, f64)], columns: &[usize]) -> Vec<Sum> {
        let mut places = vec![None; self.point.len()];
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let sum = |(index, &(row, slack)): (usize, &(&Constraint, f64))| {
            let (odd, rows) =
                (FixedBitSet::with_capacity(columns.len()), FixedBitSet::with_capacity(rows.len()));
            let mut sum = Sum { odd, rows, has_odd_rhs: row.rhs % 2 != 0, slack };
            sum.rows.toggle(index);
            for (column, _) in row.terms().filter(|term| term.1 % 2 != 0) {
                sum.has_odd_rhs ^= self.point[column] > 0.5;
                places[column].into_iter().for_each(|place| sum.odd.toggle(place));
            }
            sum
        };
        rows.iter().enumerate().map(sum).collect()
    }

    /// Adds `rows` up, makes each coefficient even with the column's nearer bound, and halves.
    /// `dense` is all zero before and after.
    pub(super) fn halve<'r>(
        &self,
        rows: impl Iterator<Item = &'r Constraint>,
        dense: &mut [i32],
    ) -> Constraint {
        let (mut rhs, mut touched) = (0i32, Vec::new());
        for row in rows {
            self.meter.charge(4 * row.len());
            rhs += row.rhs;
            for (column, factor) in row.terms() {
                touched.extend((dense[column] == 0).then_some(column));
                dense[column] += factor;
            }
        }
        let mut terms = Vec::new();
        for column in touched {
            let mut factor = std::mem::take(&mut dense[column]);
            if factor % 2 != 0 && self.point[column] > 0.5 && self.domain[column] != Fix::Zero {
                (factor, rhs) = (factor - 1, rhs - 1);
            }
            terms.push((column, (factor + 1).div_euclid(2)));
        }
        Constraint::new(terms, (rhs + 1).div_euclid(2), self.domain)
    }
}

/// Eliminates the most fractional columns first. Returns each set of rows met on the way that gives a
/// violated cut, with its [`score`](Sum::score).
fn eliminate(
    mut sums: Vec<Sum>,
    weights: &[f64],
    rows: &[(&Constraint, f64)],
    tuning: &Tuning,
    meter: &Meter<'_>,
) -> Vec<(f64, FixedBitSet)> {
    let examine =
        |sum: &Sum| Some((sum.score(weights, rows, tuning.most_slack)?, sum.rows.clone()));
    let mut found: Vec<_> = sums.iter().filter_map(examine).collect();
    let mut was_pivot = vec![false; sums.len()];
    let words = (weights.len() + rows.len()) / 64;
    for (column, &weight) in weights.iter().enumerate() {
        if found.len() > tuning.most_candidates || meter.expired() {
            break;
        }
        let holders: Vec<usize> =
            (0..sums.len()).filter(|&at| sums[at].odd.contains(column)).collect();
        meter.charge(2 * sums.len() + holders.len() * (20 + words));
        let Some(&pivot) = holders.iter().find(|&&at| !was_pivot[at]) else { continue };
        was_pivot[pivot] = true;
        let added = sums[pivot].clone();
        for at in holders.into_iter().filter(|&at| at != pivot && added.slack < weight) {
            sums[at].add(&added);
            found.extend(examine(&sums[at]));
        }
    }
    found
}
