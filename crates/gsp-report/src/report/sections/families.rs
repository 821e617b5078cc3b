//! How efficiency changes with size within one family, beside any published figures.

use gsp_experiment::SizeUnit;
use gsp_markup::chart::{Axis, Series};

use super::common::{line_chart, mean, published_remark};
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::{Family, Scores};
use crate::table::{Matrix, Table};

/// Sizes that span a larger ratio than this are drawn on a logarithmic axis.
const WIDEST_LINEAR_RATIO: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Average,
    Best,
}

#[derive(Clone, Copy, PartialEq)]
enum Whose {
    Ours,
    Published,
}

impl Measure {
    const ALL: [Self; 2] = [Self::Average, Self::Best];

    fn word(self) -> &'static str {
        match self {
            Self::Average => "average",
            Self::Best => "best",
        }
    }
}

struct View<'a> {
    scores: &'a Scores<'a>,
    family: &'a Family<'a>,
}

pub(super) fn section(scores: &Scores<'_>, family: &Family<'_>) -> Option<Section> {
    family.instances().find(|&instance| scores.has_runs(instance))?;
    let view = View { scores, family };
    let is_published = view.values(Whose::Published).next().is_some();
    let mut text =
        "Bands, where there are any, are 95% confidence intervals of the average.".to_owned();
    if family.sizes.values().any(|instances| instances.len() > 1) {
        text += " Where instances share a size, their figures are averaged.";
    }
    let mut figures = Vec::new();
    for measure in Measure::ALL.into_iter().filter(|_| family.sizes.len() > 1) {
        figures.push(view.figure(measure, Whose::Ours));
        figures.extend(is_published.then(|| view.figure(measure, Whose::Published)));
    }
    let mut blocks = vec![Block::Table(view.table())];
    if !figures.is_empty() {
        blocks.extend([Block::Text(text), Block::Figures(figures)]);
    }
    if is_published {
        let comparison = |measure| view.comparison(measure).with_note(published_remark(scores));
        blocks.push(Block::Remark(published_remark(scores)));
        blocks.extend(Measure::ALL.map(comparison).map(Block::Folded));
    }
    blocks.push(Block::Folded(view.savings()));
    Some(Section::new(family.name, blocks))
}

impl<'a> View<'a> {
    fn value(&self, measure: Measure, whose: Whose, size: usize, algorithm: usize) -> Option<f64> {
        let (scores, instances) = (self.scores, &self.family.sizes[&size]);
        let published = || scores.published(self.family.name, size, algorithm);
        match (whose, measure) {
            (Whose::Ours, Measure::Average) => scores.mean(instances, algorithm),
            (Whose::Ours, Measure::Best) => scores.best(instances, algorithm),
            (Whose::Published, Measure::Average) => Some(published()?.average),
            (Whose::Published, Measure::Best) => Some(published()?.best),
        }
    }

    fn points(&self, measure: Measure, whose: Whose, algorithm: usize) -> Vec<(f64, f64)> {
        let point = |&size| Some((size as f64, self.value(measure, whose, size, algorithm)?));
        self.family.sizes.keys().filter_map(point).collect()
    }

    /// Every average that the charts show, ours or published.
    fn values(&self, whose: Whose) -> impl Iterator<Item = f64> {
        let charted = self.scores.charted().into_iter();
        charted
            .flat_map(move |(at, _)| self.points(Measure::Average, whose, at))
            .map(|point| point.1)
    }

    fn band(&self, algorithm: usize) -> Vec<(f64, (f64, f64))> {
        let range = |(&size, instances): (_, &Vec<usize>)| {
            Some((size as f64, self.scores.interval(instances, algorithm)?))
        };
        self.family.sizes.iter().filter_map(range).collect()
    }

    fn heading(&self) -> &'static str {
        match self.family.unit {
            SizeUnit::Copies => "Copies",
            SizeUnit::Nodes => "Nodes",
            _ => "Size",
        }
    }

    /// The same for all of a family's charts, so that the eye can compare them.
    fn axes(&self) -> (Axis, Axis) {
        let sizes = || self.family.sizes.keys().copied();
        let is_wide = sizes().last() > sizes().next().map(|least| least * WIDEST_LINEAR_RATIO);
        let across = if is_wide { Axis::log(self.heading()) } else { Axis::linear(self.heading()) };
        let bands = self.scores.charted().into_iter().flat_map(|(at, _)| self.band(at));
        let values = self.values(Whose::Ours).chain(self.values(Whose::Published));
        let lowest = values.chain(bands.map(|(_, (low, _))| low)).fold(1.0, f64::min);
        (across.whole(), Axis::linear("Efficiency").including(lowest).including(1.0))
    }

    fn figure(&self, measure: Measure, whose: Whose) -> Figure {
        let (family, word) = (self.family.name, measure.word());
        let (name, title) = match whose {
            Whose::Ours => (format!("{word}-{family}"), format!("{family}: {word} efficiency")),
            Whose::Published => (
                format!("{word}-{family}-published"),
                format!("{family}: {word} efficiency, published"),
            ),
        };
        let (across, up) = self.axes();
        let mut chart = line_chart(self.scores, title, across, up);
        for (algorithm, look) in self.scores.charted() {
            let points = self.points(measure, whose, algorithm);
            if !points.is_empty() {
                let has_band = (measure, whose) == (Measure::Average, Whose::Ours);
                let band = if has_band { self.band(algorithm) } else { Vec::new() };
                let series = Series::new(self.scores.label(algorithm), points);
                chart = chart.with_series(series.with_look(look).with_band(&band));
            }
        }
        Figure { name, svg: chart.to_svg() }
    }

    fn matrix(&self, parts: &'static [&'static str], figures: [(Measure, Whose); 2]) -> Matrix<'a> {
        let sizes = self.family.sizes.keys().map(|&size| (size.to_string(), size));
        self.scores.matrix(self.heading(), parts, sizes, |&size, algorithm| {
            figures.map(|(measure, whose)| {
                self.scores.cell(self.value(measure, whose, size, algorithm))
            })
        })
    }

    fn table(&self) -> Table {
        let figures = [Measure::Best, Measure::Average].map(|measure| (measure, Whose::Ours));
        let family = self.family.name;
        self.matrix(&["Best", "Avg."], figures).with_best_in_bold(0..2).into_table(
            format!("efficiency-{family}"),
            format!("Best and average efficiency on {family}. The highest of a size is bold."),
        )
    }

    fn savings(&self) -> Table {
        let (scores, family) = (self.scores, self.family.name);
        let sizes = self.family.sizes.iter().map(|(size, instances)| (size.to_string(), instances));
        let cells = |instances: &&Vec<usize>, algorithm| {
            let saving = mean(scores.runs(instances, algorithm).map(|run| scores.saving(run)));
            [scores.mean(instances, algorithm), saving].map(|figure| scores.cell(figure))
        };
        scores.matrix(self.heading(), &["Eff.", "Saving"], sizes, cells).into_table(
            format!("saving-{family}"),
            format!(
                "Average efficiency on {family}, beside the average share of the possible saving."
            ),
        )
    }

    fn comparison(&self, measure: Measure) -> Table {
        let figures = [Whose::Ours, Whose::Published].map(|whose| (measure, whose));
        let (family, word) = (self.family.name, measure.word());
        self.matrix(&["Ours", "Publ."], figures).into_table(
            format!("published-{word}-{family}"),
            format!("Our {word} efficiency on {family}, beside the published one."),
        )
    }
}
