//! {0, 1/2}-cuts: half the sum of some rows, rounded up.
//!
//! From cuts and degree rows this yields the partition inequalities for an odd total, the odd-cut
//! (blossom) inequalities and combs, with Steiner nodes and bridges taken care of. The search is
//! Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka).

use super::{Separator, TOLERANCE};
use crate::meter::Meter;
use crate::model::{Fix, Row};

/// A sum of rows is violated, once rounded, by half of what its slack lacks to 1.
const MOST_SLACK: f64 = 0.9;
/// A cut must move the point's own columns at least this far. Shallower ones only clog the LP.
const LEAST_DEPTH: f64 = 0.05;
/// Elimination is cubic, so larger systems are cut short.
const MOST_ROWS: usize = 6000;
/// Rows with larger numbers take no part, so that no sum overflows.
const MOST_FACTOR: i32 = 20;
const MOST_FLOOR: i32 = 100_000;
/// Elimination ends once it has met this many cuts.
const MOST_FOUND: usize = 20_000;

/// A set of small numbers.
#[derive(Clone)]
struct Bits(Vec<u64>);

impl Bits {
    fn new(length: usize) -> Self {
        Self(vec![0; length.div_ceil(64)])
    }

    fn contains(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }

    fn flip(&mut self, at: usize) {
        self.0[at / 64] ^= 1 << (at % 64);
    }

    fn flip_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word ^= other);
    }

    fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            let rests =
                std::iter::successors(nonzero(word), move |&rest| nonzero(rest & (rest - 1)));
            rests.map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }
}

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Sum {
    /// The fractional columns with an odd coefficient.
    odd: Bits,
    rows: Bits,
    /// Whether the floor is odd, once the columns nearer to 1 are moved over to it.
    has_odd_floor: bool,
    /// At least the slack of the rows.
    slack: f64,
}

impl Sum {
    fn add(&mut self, other: &Self) {
        self.odd.flip_all(&other.odd);
        self.rows.flip_all(&other.rows);
        self.has_odd_floor ^= other.has_odd_floor;
        self.slack += other.slack;
    }

    /// Lower for shorter and more violated cuts. None if the cut is not violated.
    fn score(&self, weights: &[f64], rows: &[(&Row, f64)]) -> Option<f64> {
        self.has_odd_floor.then_some(())?;
        let evening = self.odd.iter().map(|at| weights[at]);
        let slack = (evening.chain(self.rows.iter().map(|at| rows[at].1)))
            .try_fold(0.0, |sum, slack| Some(sum + slack).filter(|&sum| sum < MOST_SLACK))?;
        let length: usize = self.rows.iter().map(|at| rows[at].0.len()).sum();
        Some((length as f64).sqrt() / (1.0 - slack))
    }
}

impl Separator<'_> {
    /// Up to `most` of the deepest cuts that follow from `rows`.
    pub(crate) fn parity_cuts(&self, rows: &[&Row], most: usize) -> Vec<Row> {
        let distance = |column: usize| self.point[column].min(1.0 - self.point[column]);
        let mut columns: Vec<usize> = (0..self.point.len()).collect();
        columns.retain(|&column| distance(column) > TOLERANCE);
        columns.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
        let weights: Vec<f64> = columns.iter().map(|&column| distance(column)).collect();
        let rows = self.promising(rows);
        let mut found = eliminate(self.sums(&rows, &columns), &weights, &rows, self.meter);
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut dense = vec![0; self.point.len()];
        let cuts = found.iter().take(6 * most).map(|(_, chosen)| {
            let cut = self.halve(chosen.iter().map(|at| rows[at].0), &mut dense);
            let used = cut.terms().filter(|term| self.point[term.0] > TOLERANCE);
            let norm: f64 = used.map(|(_, factor)| f64::from(factor).powi(2)).sum();
            (cut.violation(self.point) / norm.sqrt().max(1.0), cut)
        });
        let mut cuts: Vec<_> = cuts.filter(|cut| cut.0 > LEAST_DEPTH).collect();
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.dedup_by_key(|cut| cut.1.fingerprint());
        cuts.into_iter().take(most).map(|cut| cut.1).collect()
    }

    /// The nearly tight rows that have a fractional column, with their slacks: the best first.
    fn promising<'r>(&self, rows: &[&'r Row]) -> Vec<(&'r Row, f64)> {
        self.meter.charge(3 * rows.iter().map(|row| row.len()).sum::<usize>());
        let is_fractional = |at: usize| (TOLERANCE..1.0 - TOLERANCE).contains(&self.point[at]);
        let rows = rows.iter().filter(|row| row.terms().any(|term| is_fractional(term.0)));
        let rows = rows.filter(|row| row.floor.abs() <= MOST_FLOOR);
        let rows = rows.filter(|row| row.terms().all(|term| term.1.abs() <= MOST_FACTOR));
        let slack = |row: &Row| Some(-row.violation(self.point)).filter(|&s| s > TOLERANCE);
        let mut rows: Vec<_> = rows.map(|&row| (row, slack(row).unwrap_or(0.0))).collect();
        rows.retain(|&(_, slack)| slack < MOST_SLACK);
        rows.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.len().cmp(&b.0.len())));
        rows.truncate(MOST_ROWS);
        rows
    }

    fn sums(&self, rows: &[(&Row, f64)], columns: &[usize]) -> Vec<Sum> {
        let mut places = vec![None; self.point.len()];
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let sum = |(index, &(row, slack)): (usize, &(&Row, f64))| {
            let (odd, rows) = (Bits::new(columns.len()), Bits::new(rows.len()));
            let mut sum = Sum { odd, rows, has_odd_floor: row.floor % 2 != 0, slack };
            sum.rows.flip(index);
            for (column, _) in row.terms().filter(|term| term.1 % 2 != 0) {
                sum.has_odd_floor ^= self.point[column] > 0.5;
                places[column].into_iter().for_each(|place| sum.odd.flip(place));
            }
            sum
        };
        rows.iter().enumerate().map(sum).collect()
    }

    /// Adds `rows` up, evens out each coefficient with the column's nearer bound, and halves.
    /// `dense` is all zero before and after.
    fn halve<'r>(&self, rows: impl Iterator<Item = &'r Row>, dense: &mut [i32]) -> Row {
        let (mut floor, mut touched) = (0i32, Vec::new());
        for row in rows {
            self.meter.charge(4 * row.len());
            floor += row.floor;
            for (column, factor) in row.terms() {
                touched.extend((dense[column] == 0).then_some(column));
                dense[column] += factor;
            }
        }
        let mut terms = Vec::new();
        for column in touched {
            let mut factor = std::mem::take(&mut dense[column]);
            if factor % 2 != 0 && self.point[column] > 0.5 && self.domain[column] != Fix::Zero {
                (factor, floor) = (factor - 1, floor - 1);
            }
            terms.push((column, (factor + 1).div_euclid(2)));
        }
        Row::new(terms, (floor + 1).div_euclid(2), self.domain)
    }
}

/// Clears the heaviest columns first. Returns each set of rows met on the way that gives a
/// violated cut, with its [`score`](Sum::score).
fn eliminate(
    mut sums: Vec<Sum>,
    weights: &[f64],
    rows: &[(&Row, f64)],
    meter: &Meter<'_>,
) -> Vec<(f64, Bits)> {
    let examine = |sum: &Sum| Some((sum.score(weights, rows)?, sum.rows.clone()));
    let mut found: Vec<_> = sums.iter().filter_map(examine).collect();
    let mut is_spent = vec![false; sums.len()];
    let words = (weights.len() + rows.len()) / 64;
    for (column, &weight) in weights.iter().enumerate() {
        if found.len() > MOST_FOUND || meter.expired() {
            break;
        }
        let holders: Vec<usize> =
            (0..sums.len()).filter(|&at| sums[at].odd.contains(column)).collect();
        meter.charge(2 * sums.len() + holders.len() * (20 + words));
        let Some(&pivot) = holders.iter().find(|&&at| !is_spent[at]) else { continue };
        is_spent[pivot] = true;
        let added = sums[pivot].clone();
        for at in holders.into_iter().filter(|&at| at != pivot && added.slack < weight) {
            sums[at].add(&added);
            found.extend(examine(&sums[at]));
        }
    }
    found
}
