//! Fixed targets: how much effort it takes to come near the best known design.

use gsp_experiment::stats::Summary;
use gsp_experiment::{StoredRun, TracePoint};
use gsp_markup::chart::{Axis, Series};
use gsp_markup::text::counted;

use super::common::line_chart;
use crate::report::clock::{CLOCKS, Clock, EVALUATIONS};
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::Scores;
use crate::table::{Cell, Column, Table};

const TEXT: &str = "A run is within a target once its objective is at most that much above the \
    optimum, or else the best known. The expected running time (ERT) is the effort of all runs, each \
    until it reached the target or ended, divided by the number that reached it: what it takes if \
    runs are repeated until one succeeds. Each curve is an empirical distribution (ECDF): the share \
    of all pairs of a run and a target that are reached by then.";

/// One run's pursuit of one target.
struct Attempt {
    is_reached: bool,
    /// When it reached the target, or else ended.
    end: TracePoint,
}

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let targets = &scores.manifest.targets;
    let mut figures = Vec::from(CLOCKS.map(|clock| ecdf(scores, targets, &clock)));
    if targets.len() > 1 {
        figures.extend(targets.chunks(1).map(|target| ecdf(scores, target, &EVALUATIONS)));
    }
    let blocks = [
        Block::Text(TEXT.to_owned()),
        Block::Table(overall(scores)),
        Block::Figures(figures),
        Block::Folded(by_instance(scores)),
    ];
    Section::new("Targets", blocks)
}

fn attempts(
    scores: &Scores<'_>,
    instances: &[usize],
    algorithm: usize,
    targets: &[f64],
) -> Vec<Attempt> {
    let attempt = |run: &StoredRun, percent: f64| {
        let best = scores.reference(run.job.instance);
        let reached = run.result.reaching(best + best * percent / 100.0).copied();
        Attempt { is_reached: reached.is_some(), end: reached.unwrap_or(run.result.end()) }
    };
    let runs = scores.runs(instances, algorithm);
    runs.flat_map(|run| targets.iter().map(move |&percent| attempt(run, percent))).collect()
}

/// The effort of each attempt that reached its target.
fn efforts(attempts: &[Attempt], clock: &Clock) -> Option<Summary> {
    Summary::of(attempts.iter().filter(|it| it.is_reached).map(|it| (clock.at)(&it.end)))
}

fn successes(attempts: &[Attempt]) -> f64 {
    attempts.iter().filter(|attempt| attempt.is_reached).count() as f64
}

fn percent_reached(attempts: &[Attempt]) -> Cell {
    Cell::fixed(
        (!attempts.is_empty()).then(|| 100.0 * successes(attempts) / attempts.len() as f64),
        1,
    )
}

fn expected_running_time(attempts: &[Attempt], clock: &Clock) -> Cell {
    let effort: f64 = attempts.iter().map(|attempt| (clock.at)(&attempt.end)).sum();
    Cell::rough(Some(effort / successes(attempts)).filter(|time| time.is_finite()))
}

fn overall(scores: &Scores<'_>) -> Table {
    let (basis, targets) = (scores.basis(), &scores.manifest.targets);
    let row = |&algorithm: &usize| {
        let cells = targets.chunks(1).flat_map(|target| {
            let attempts = attempts(scores, &basis, algorithm, target);
            [percent_reached(&attempts), expected_running_time(&attempts, &EVALUATIONS)]
        });
        [Cell::text(scores.label(algorithm))].into_iter().chain(cells).collect()
    };
    let columns =
        targets.iter().map(|it| Column::split(format!("Within {it}%"), &["Runs (%)", "ERT"]));
    let caption = format!(
        "The runs on {} that reach each target, and the expected running time in evaluations.",
        counted(basis.len(), "instance")
    );
    let columns = ["Algorithm".into()].into_iter().chain(columns);
    Table::new("targets", caption, columns, scores.ranking.iter().map(row))
}

fn by_instance(scores: &Scores<'_>) -> Table {
    let mut rows = Vec::new();
    for instance in scores.instances() {
        for algorithm in scores.algorithms().filter(|&at| scores.sample(instance, at).is_some()) {
            for &target in &scores.manifest.targets {
                let attempts = attempts(scores, &[instance], algorithm, &[target]);
                let names = [scores.name(instance), scores.label(algorithm)].map(Cell::text);
                let shares =
                    [Cell::number(Some(target), |it| it.to_string()), percent_reached(&attempts)];
                let medians = CLOCKS.map(|clock| {
                    Cell::rough(efforts(&attempts, &clock).map(|it| it.quantile(0.5)))
                });
                let expected = CLOCKS.map(|clock| expected_running_time(&attempts, &clock));
                rows.push([names, shares, medians, expected].concat());
            }
        }
    }
    let efforts = ["Median", "ERT"].map(|title| Column::split(title, &["Evaluations", "Seconds"]));
    let columns = ["Instance", "Algorithm", "Within (%)", "Runs (%)"].map(Column::from);
    let caption = "The effort to each target. The median is of the runs that reach it.";
    Table::new("running-times", caption, columns.into_iter().chain(efforts), rows)
}

fn ecdf(scores: &Scores<'_>, targets: &[f64], clock: &Clock) -> Figure {
    let (name, title) = match targets {
        [one] if scores.manifest.targets.len() > 1 => {
            (format!("-within-{one}"), format!("Within {one}%"))
        }
        _ => (String::new(), "All targets".to_owned()),
    };
    let up = Axis::linear("Share reached").including(0.0).including(1.0);
    let mut chart =
        line_chart(scores, format!("{title}: by {}", clock.name), Axis::log(clock.label), up);
    let basis = scores.basis();
    for (algorithm, look) in scores.charted() {
        let attempts = attempts(scores, &basis, algorithm, targets);
        let efforts = efforts(&attempts, clock);
        let efforts = efforts.as_ref().map_or(&[][..], Summary::values);
        let ends = || scores.runs(&basis, algorithm).map(|run| run.result.end());
        let earliest_end = ends().map(|end| (clock.at)(&end)).fold(f64::INFINITY, f64::min);
        let start = efforts.first().copied().unwrap_or(earliest_end);
        let share =
            |moment| efforts.partition_point(|&it| it <= moment) as f64 / attempts.len() as f64;
        let points = clock.moments(start, ends()).into_iter().map(|moment| (moment, share(moment)));
        chart = chart
            .with_series(Series::new(scores.label(algorithm), points).stepped().with_look(look));
    }
    Figure { name: format!("ecdf-{}{name}", clock.name), svg: chart.to_svg() }
}
