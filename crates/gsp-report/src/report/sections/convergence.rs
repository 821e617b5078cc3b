//! How fast the algorithms get there.

use gsp_experiment::{RunResult, TracePoint};
use gsp_markup::chart::{Axis, LineChart, Series};

use super::common::{charted_remark, mean};
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::Scores;

/// A curve is sampled at so many moments, evenly spread on its logarithmic axis.
const SAMPLES: i32 = 60;

/// A measure of effort.
struct Clock {
    name: &'static str,
    label: &'static str,
    /// Earlier moments count as this one, since a logarithmic axis has no zero.
    earliest: f64,
    at: fn(&TracePoint) -> f64,
    end: fn(&RunResult) -> f64,
}

const CLOCKS: [Clock; 2] = [
    Clock {
        name: "evaluations",
        label: "Evaluations",
        earliest: 1.0,
        at: |point| point.evaluations as f64,
        end: |result| result.evaluations as f64,
    },
    Clock {
        name: "seconds",
        label: "Seconds",
        earliest: 1e-5,
        at: |point| point.seconds,
        end: |result| result.seconds,
    },
];

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let text = "The efficiency of the best design so far, averaged over the seeds. A line starts \
                when every run has a design and ends with the longest run.";
    let figures = (scores.featured().into_iter())
        .flat_map(|instance| CLOCKS.iter().map(move |clock| figure(scores, instance, clock)));
    let text = text.to_owned() + &charted_remark(scores);
    Section::new("Convergence", [Block::Text(text), Block::Figures(figures.collect())])
}

fn figure(scores: &Scores<'_>, instance: usize, clock: &Clock) -> Figure {
    let name = scores.name(instance);
    let up = Axis::linear("Mean efficiency").including(1.0);
    let mut chart =
        LineChart::new(format!("{name}: by {}", clock.name), Axis::log(clock.label), up);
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
    let start = firsts.reduce(f64::max)?.max(clock.earliest);
    let end = runs.iter().map(|run| (clock.end)(run)).fold(start, f64::max);
    let before_end = (0..if end > start { SAMPLES } else { 0 })
        .map(|step| start * (end / start).powf(f64::from(step) / f64::from(SAMPLES)));
    let point = |moment: f64| {
        let so_far = |run: &&RunResult| {
            run.trace
                .iter()
                .rfind(|point| (clock.at)(point) <= moment)
                .map(|point| score(point.cost))
        };
        Some((moment, mean(runs.iter().filter_map(so_far))?))
    };
    before_end.chain([end]).map(point).collect()
}
