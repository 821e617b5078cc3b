//! What each parameter does, all else being equal.

use std::collections::{BTreeMap, BTreeSet};

use gsp_experiment::AlgorithmInfo;
use gsp_experiment::stats::{holm, wilcoxon};

use super::common::{mean, p_text, tally};
use crate::report::duels::{SIGNIFICANCE, differences};
use crate::report::scores::Scores;
use crate::table::{Cell, Column, Table};

/// Some values of one parameter, each tried under the same settings of all others.
struct Contrast<'a> {
    stem: &'a str,
    key: &'a str,
    /// Each value in the config's order, with the algorithms that have it.
    values: Vec<(&'a str, Vec<usize>)>,
}

pub(super) fn table(scores: &Scores<'_>) -> Table {
    let (basis, contrasts) = (scores.basis(), contrasts(scores));
    let (mut rows, mut tests) = (Vec::new(), Vec::new());
    for Contrast { stem, key, values } in &contrasts {
        for (at, (value, algorithms)) in values.iter().enumerate() {
            let means = || algorithms.iter().filter_map(|&it| scores.mean(&basis, it));
            let mut row = Vec::from([*stem, key, value].map(Cell::text));
            row.push(Cell::count(algorithms.len()));
            row.extend([mean(means()), means().reduce(f64::max)].map(|it| scores.cell(it)));
            if at == 0 {
                row.resize(row.len() + 4, Cell::fixed(None, 0));
            } else {
                let differences = differences(scores, algorithms, &values[0].1);
                row.extend(tally(&differences));
                tests.push((rows.len(), wilcoxon(&differences).p));
            }
            rows.push(row);
        }
    }
    let (tested, raw): (Vec<usize>, Vec<f64>) = tests.into_iter().unzip();
    for (row, p) in tested.into_iter().zip(holm(&raw)) {
        rows[row].push(Cell::number(Some(p), p_text).bold(p < SIGNIFICANCE));
    }
    let caption = "Mean efficiency by parameter, among settings that differ in nothing else. The \
                   test is Wilcoxon's over the instances, with Holm's correction.";
    let columns = ["Algorithm", "Parameter", "Value", "Settings", "Mean", "Best setting"];
    let against = Column::split("Against the first value", &["Wins", "Ties", "Losses", "p"]);
    Table::new("parameters", caption, columns.map(Column::from).into_iter().chain([against]), rows)
}

/// An entry with a label of its own is set only against its own grid.
fn contrasts<'a>(scores: &Scores<'a>) -> Vec<Contrast<'a>> {
    let algorithms = &scores.manifest.algorithms;
    let mut kin = BTreeMap::<(&str, &str), Vec<usize>>::new();
    for algorithm in BTreeSet::from_iter(scores.ranking.iter().copied()) {
        let AlgorithmInfo { label, name, .. } = &algorithms[algorithm];
        let stem = label.split_once('[').map_or(label.as_str(), |(stem, _)| stem);
        kin.entry((stem, name)).or_default().push(algorithm);
    }
    let mut contrasts = Vec::new();
    for ((stem, _), members) in kin {
        let keys = members.iter().flat_map(|&at| algorithms[at].params.keys().map(String::as_str));
        let keys = BTreeSet::from_iter(keys);
        for &key in &keys {
            // Algorithms that differ in this key alone, and then all such sets with the same values.
            let mut alike = BTreeMap::<_, BTreeMap<&str, usize>>::new();
            for &at in &members {
                let it = &algorithms[at];
                let others =
                    keys.iter().filter(|&&other| other != key).map(|other| value(it, other));
                let limits = (it.iterations, it.evaluations, it.time_limit.map(f64::to_bits));
                let rest = (Vec::from_iter(others), limits, it.stop_at_optimum);
                alike.entry(rest).or_default().entry(value(it, key)).or_insert(at);
            }
            let mut balanced = BTreeMap::<Vec<&str>, BTreeMap<&str, Vec<usize>>>::new();
            for set in alike.into_values().filter(|set| set.len() > 1) {
                let values = balanced.entry(set.keys().copied().collect()).or_default();
                set.into_iter().for_each(|(value, at)| values.entry(value).or_default().push(at));
            }
            contrasts.extend(balanced.into_values().map(|values| {
                let mut values = Vec::from_iter(values);
                values.sort_by_key(|(_, algorithms)| algorithms.iter().copied().min());
                Contrast { stem, key, values }
            }));
        }
    }
    contrasts
}

fn value<'a>(algorithm: &'a AlgorithmInfo, key: &str) -> &'a str {
    algorithm.resolved.get(key).or(algorithm.params.get(key)).map_or("default", String::as_str)
}
