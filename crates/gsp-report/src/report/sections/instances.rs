//! The results instance by instance, and their spread.

use gsp_experiment::stats::Summary;
use gsp_markup::chart::{Axis, Spread, box_plot};
use gsp_markup::text::{amount, grouped};

use super::common::{interval_cells, mean};
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::{Scores, cost_of};
use crate::table::{Cell, Column, Table};

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let mut figures = Vec::new();
    if scores.basis().len() > 1 {
        figures.push(boxes(scores, "boxes".to_owned(), "All instances", &scores.basis()));
    }
    for instance in scores.featured().into_iter().filter(|_| scores.manifest.seeds.len() > 1) {
        let name = scores.name(instance);
        figures.push(boxes(scores, format!("boxes-{name}"), name, &[instance]));
    }
    let key = "A box spans the middle half of the runs and marks the median. Whiskers reach the \
               last run within one and a half boxes, and dots are the runs beyond.";
    let key = (!figures.is_empty()).then(|| Block::Text(key.to_owned()));
    let rest = [Block::Figures(figures), Block::Folded(details(scores))];
    Section::new("Instances", [Block::Table(loose(scores))].into_iter().chain(key).chain(rest))
}

/// The instances that no family's table shows.
fn loose(scores: &Scores<'_>) -> Table {
    let cases = scores.loose().into_iter().map(|at| (scores.name(at).to_owned(), [at]));
    let cells = |instance: &[usize; 1], algorithm| {
        [scores.best(instance, algorithm), scores.mean(instance, algorithm)]
            .map(|it| scores.cell(it))
    };
    let matrix = scores.matrix("Instance", &["Best", "Avg."], cases, cells).with_best_in_bold(0..2);
    matrix.into_table(
        "efficiency",
        "Best and average efficiency. The highest of an instance is bold.",
    )
}

fn boxes(scores: &Scores<'_>, name: String, title: &str, instances: &[usize]) -> Figure {
    let row = |&algorithm: &usize| {
        let samples = instances.iter().filter_map(|&instance| scores.sample(instance, algorithm));
        let all = Summary::of(samples.flat_map(Summary::values).copied())?;
        let quartiles = [0.25, 0.5, 0.75].map(|share| all.quantile(share));
        Some(scores.strip(algorithm, Spread { values: all.values().to_vec(), quartiles }))
    };
    let rows: Vec<_> = scores.ranking.iter().filter_map(row).collect();
    Figure {
        name,
        svg: box_plot(title, &Axis::linear("Efficiency of a run").including(1.0), &rows),
    }
}

fn details(scores: &Scores<'_>) -> Table {
    let row = |(instance, algorithm): (usize, usize)| {
        let sample = scores.sample(instance, algorithm)?;
        let runs = scores.results.runs_of(instance, algorithm);
        let [low, high] = interval_cells(scores, &[instance], algorithm);
        Some(vec![
            Cell::text(scores.name(instance)),
            Cell::text(scores.label(algorithm)),
            Cell::count(runs.len()),
            Cell::number(runs.iter().map(|run| run.result.objective()).min(), amount),
            Cell::number(mean(runs.iter().map(cost_of)), |cost| grouped(format_args!("{cost:.2}"))),
            scores.cell(sample.max()),
            scores.cell(sample.mean()),
            scores.cell(sample.std_dev()),
            low,
            high,
            scores.cell(mean(runs.iter().map(|run| scores.saving(run)))),
            Cell::rough(scores.seconds(&[instance], algorithm)),
        ])
    };
    let columns = [
        "Instance".into(),
        "Algorithm".into(),
        "Runs".into(),
        Column::split(
            if scores.manifest.has_objectives() { "Objective" } else { "Cost" },
            &["Best", "Avg."],
        ),
        Column::split("Efficiency", &["Best", "Avg.", "SD"]),
        Column::split("95% interval", &["Low", "High"]),
        "Saving".into(),
        "Seconds".into(),
    ];
    let pairs =
        scores.instances().flat_map(|instance| scores.algorithms().map(move |at| (instance, at)));
    Table::new("results", "Each algorithm on each instance.", columns, pairs.filter_map(row))
}
