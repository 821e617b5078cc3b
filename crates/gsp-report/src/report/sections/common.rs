//! What several sections say or work out.

use std::cmp::Ordering;

use gsp_experiment::stats::Summary;
use gsp_markup::chart::{Axis, LineChart, Look};

use crate::report::scores::Scores;
use crate::table::Cell;

/// A chart for a line of each [charted](Scores::charted) algorithm. It says if that is not all.
pub(super) fn line_chart(scores: &Scores<'_>, title: String, across: Axis, up: Axis) -> LineChart {
    let (chart, all) = (LineChart::new(title, across, up), scores.ranking.len());
    if all <= Look::DISTINCT {
        return chart;
    }
    chart.with_note(format!("The {} of {all} algorithms with the best means.", Look::DISTINCT))
}

/// What a reader must know wherever published figures stand beside the results.
pub(super) fn published_remark(scores: &Scores<'_>) -> String {
    scores.manifest.published.as_ref().map_or_else(String::new, |published| {
        format!("Published figures: {}. {}", published.source.trim_end_matches('.'), published.note)
    })
}

pub(super) fn interval_cells(
    scores: &Scores<'_>,
    instances: &[usize],
    algorithm: usize,
) -> [Cell; 2] {
    let (low, high) = scores.interval(instances, algorithm).unzip();
    [scores.cell(low), scores.cell(high)]
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Summary::of(values).as_ref().map(Summary::mean)
}

/// The numbers of wins, ties and losses.
pub(super) fn tally(differences: &[f64]) -> [Cell; 3] {
    [Ordering::Greater, Ordering::Equal, Ordering::Less].map(|side| {
        Cell::count(differences.iter().filter(|it| it.partial_cmp(&&0.0) == Some(side)).count())
    })
}

pub(super) fn p_text(p: f64) -> String {
    if p < 0.001 { format!("{p:.1e}") } else { format!("{p:.3}") }
}
