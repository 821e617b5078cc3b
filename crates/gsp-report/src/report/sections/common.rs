//! What several sections say or work out.

use gsp_experiment::stats::Summary;
use gsp_markup::chart::Look;

use crate::report::scores::Scores;
use crate::table::Cell;

/// Says so if line charts leave algorithms out.
pub(super) fn charted_remark(scores: &Scores<'_>) -> String {
    if scores.ranking.len() <= Look::DISTINCT {
        return String::new();
    }
    format!(" The lines are those of the {} algorithms with the best means.", Look::DISTINCT)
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
