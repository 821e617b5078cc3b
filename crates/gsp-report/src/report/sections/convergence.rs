//! How fast the algorithms get there.

use gsp_experiment::RunResult;
use gsp_markup::chart::{Axis, Series};

use super::common::{line_chart, mean};
use crate::report::clock::{CLOCKS, Clock};
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::Scores;

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let text = "The efficiency of the best design so far, averaged over the seeds. A line starts \
                when every run has a design and ends with the longest run.";
    let figures = (scores.featured().into_iter())
        .flat_map(|instance| CLOCKS.iter().map(move |clock| figure(scores, instance, clock)));
    Section::new("Convergence", [Block::Text(text.into()), Block::Figures(figures.collect())])
}

fn figure(scores: &Scores<'_>, instance: usize, clock: &Clock) -> Figure {
    let name = scores.name(instance);
    let up = Axis::linear("Mean efficiency").including(1.0);
    let mut chart =
        line_chart(scores, format!("{name}: by {}", clock.name), Axis::log(clock.label), up);
    for (algorithm, look) in scores.charted() {
        let runs = scores.results.runs_of(instance, algorithm);
        let runs: Vec<&RunResult> = runs.iter().map(|run| &run.result).collect();
        if let Some(points) = curve(&runs, clock, |cost| scores.efficiency(instance, cost)) {
            chart = chart.with_series(Series::new(scores.label(algorithm), points).with_look(look));
        }
    }
    Figure { name: format!("convergence-{}-{name}", clock.name), svg: chart.to_svg() }
}

fn curve(
    runs: &[&RunResult],
    clock: &Clock,
    score: impl Fn(f64) -> f64,
) -> Option<Vec<(f64, f64)>> {
    let firsts = runs.iter().filter_map(|run| run.trace.first().map(clock.at));
    let moments = clock.moments(firsts.reduce(f64::max)?, runs.iter().map(|run| run.end()));
    let point = |moment: f64| {
        let so_far = |run: &&RunResult| {
            run.trace
                .iter()
                .rfind(|point| (clock.at)(point) <= moment)
                .map(|point| score(point.cost))
        };
        Some((moment, mean(runs.iter().filter_map(so_far))?))
    };
    moments.into_iter().map(point).collect()
}
