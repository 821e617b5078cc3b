//! Which differences between algorithms are more than chance.

use std::ops::RangeInclusive;

use gsp_experiment::stats::{
    Comparison, Friedman, Summary, friedman, holm, mann_whitney, wilcoxon,
};
use gsp_markup::chart::rank_plot;
use gsp_markup::text::counted;

use super::common::mean;
use crate::report::document::{Block, Figure, Section};
use crate::report::scores::Scores;
use crate::table::{Cell, Column, Table};

const SIGNIFICANCE: f64 = 0.05;
/// With more algorithms than this, only the leader meets the others: all pairs would be too many
/// to read, and the correction for them would hide every difference.
const MOST_FOR_ALL_PAIRS: usize = 10;

/// A test between two algorithms.
struct Duel {
    first: usize,
    second: usize,
    test: Comparison,
    /// The p-value after Holm's correction for all duels of its group.
    adjusted: f64,
}

pub(super) fn section(scores: &Scores<'_>) -> Section {
    let mut blocks = Vec::new();
    if scores.common.len() > 1 {
        blocks.extend(over_instances(scores).unwrap_or_default());
    }
    if scores.manifest.seeds.len() > 1 {
        let is_main = has_too_few_instances(scores);
        blocks.push(if is_main { Block::Table } else { Block::Folded }(over_seeds(scores)));
    }
    Section::new("Statistics", blocks)
}

/// Whether even a win on every instance would fall short of significance after the correction.
fn has_too_few_instances(scores: &Scores<'_>) -> bool {
    let sweep = wilcoxon(&Vec::from_iter((1..=scores.common.len()).map(|gain| gain as f64)));
    !duels(&scores.ranking, |_, _| sweep).iter().any(Duel::is_significant)
}

fn over_instances(scores: &Scores<'_>) -> Option<Vec<Block>> {
    let means_on = |&instance: &usize| {
        scores.ranking.iter().map(|&algorithm| -score(scores, instance, algorithm)).collect()
    };
    let test = friedman(&scores.common.iter().map(means_on).collect::<Vec<Vec<f64>>>())?;
    let mut ranks: Vec<(usize, f64)> =
        scores.ranking.iter().copied().zip(test.mean_ranks.clone()).collect();
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let order: Vec<usize> = ranks.iter().map(|&(algorithm, _)| algorithm).collect();
    let duels = duels(&order, |first, second| wilcoxon(&differences(scores, first, second)));

    let rows: Vec<_> =
        ranks.iter().map(|&(algorithm, rank)| scores.strip(algorithm, rank)).collect();
    let svg = rank_plot("Friedman ranks", &rows, &alike(&order, &duels));
    let rank_rows = rows.iter().map(|row| vec![Cell::text(row.label), Cell::fixed(row.value, 2)]);
    let caption = format!("Mean ranks. {}", friedman_sentence(&test));
    Some(vec![
        Block::Text(explanation(scores, &test)),
        Block::Figures(vec![Figure { name: "ranks".to_owned(), svg }]),
        Block::Folded(Table::new("ranks", caption, ["Algorithm", "Mean rank"], rank_rows)),
        Block::Table(pairwise_table(scores, &duels)),
    ])
}

/// The mean efficiency in whole units of 10^-12, so that rounding errors break no tie.
fn score(scores: &Scores<'_>, instance: usize, algorithm: usize) -> f64 {
    (1e12 * scores.sample(instance, algorithm).map_or(0.0, Summary::mean)).round()
}

fn differences(scores: &Scores<'_>, first: usize, second: usize) -> Vec<f64> {
    let difference = |&at: &usize| (score(scores, at, first) - score(scores, at, second)) / 1e12;
    scores.common.iter().map(difference).collect()
}

/// Tests the pairs of `order`, which has the leader first.
fn duels(order: &[usize], test: impl Fn(usize, usize) -> Comparison) -> Vec<Duel> {
    let leaders = if order.len() > MOST_FOR_ALL_PAIRS { 1 } else { order.len() };
    let pairs =
        (0..leaders).flat_map(|at| order[at + 1..].iter().map(move |&second| (order[at], second)));
    let tests: Vec<_> = pairs.map(|(first, second)| (first, second, test(first, second))).collect();
    let adjusted = holm(&tests.iter().map(|(_, _, test)| test.p).collect::<Vec<_>>());
    let duel = |((first, second, test), adjusted)| Duel { first, second, test, adjusted };
    tests.into_iter().zip(adjusted).map(duel).collect()
}

/// The longest runs of `order` in which every pair was tested and none differs.
fn alike(order: &[usize], duels: &[Duel]) -> Vec<RangeInclusive<usize>> {
    let is_draw = |a: usize, b: usize| {
        duels.iter().any(|it| (it.first, it.second) == (order[a], order[b]) && !it.is_significant())
    };
    let mut runs: Vec<RangeInclusive<usize>> = Vec::new();
    for start in 0..order.len() {
        let joins = |&next: &usize| (start..next).all(|member| is_draw(member, next));
        let end = (start + 1..order.len()).take_while(joins).last();
        if let Some(end) = end.filter(|end| runs.last().is_none_or(|run| run.end() < end)) {
            runs.push(start..=end);
        }
    }
    runs
}

fn friedman_sentence(test: &Friedman) -> String {
    let (statistic, freedom) = (test.statistic, counted(test.mean_ranks.len() - 1, "degree"));
    format!(
        "Friedman's statistic is {statistic:.2} with {freedom} of freedom, p = {}.",
        p_text(test.p)
    )
}

fn explanation(scores: &Scores<'_>, test: &Friedman) -> String {
    let verdict = if test.p < SIGNIFICANCE { "They differ" } else { "No difference is shown" };
    let mut text = format!(
        "The algorithms are ranked by mean efficiency on each of {}. {verdict} at the 5% level: {}",
        counted(scores.common.len(), "instance"),
        friedman_sentence(test)
    );
    text += if scores.ranking.len() > MOST_FOR_ALL_PAIRS {
        " With so many algorithms, only the leader is tested against the others."
    } else {
        " A black bar joins algorithms that the pairwise tests do not tell apart."
    };
    if has_too_few_instances(scores) {
        text +=
            " With so few instances, not even a win on all of them would count in a pairwise test.";
    }
    if scores.families.iter().any(|family| family.unit == gsp_experiment::SizeUnit::Copies) {
        text += " Copies of one graph are not independent instances, so the p-values speak of \
                 these graphs and not of graphs in general.";
    }
    text
}

fn pairwise_table(scores: &Scores<'_>, duels: &[Duel]) -> Table {
    let row = |duel: &Duel| {
        let differences = differences(scores, duel.first, duel.second);
        let tally =
            |test: fn(f64) -> bool| Cell::count(differences.iter().filter(|&&it| test(it)).count());
        let figures = [
            tally(|difference| difference > 0.0),
            tally(|difference| difference == 0.0),
            tally(|difference| difference < 0.0),
            scores.cell(mean(differences.iter().copied())),
            Cell::fixed(duel.test.effect, 2),
        ];
        [duel.names(scores).as_slice(), &figures, &duel.verdict()].concat()
    };
    let columns = [
        "A".into(),
        "B".into(),
        Column::split("Instances", &["A wins", "Ties", "B wins"]),
        Column::split("Effect", &["Mean A - B", "r"]),
        Column::split("p", &["Raw", "Holm"]),
        "Better".into(),
    ];
    let caption = "Wilcoxon's signed-rank test on the mean efficiencies, two-sided, with Holm's \
                   correction. The rank-biserial correlation r is 1 if A never loses.";
    Table::new("pairwise", caption, columns, duels.iter().map(row))
}

fn over_seeds(scores: &Scores<'_>) -> Table {
    let rows_on = |instance: usize| {
        let values =
            |algorithm| scores.sample(instance, algorithm).map_or(&[][..], Summary::values);
        let mut order = scores.ranking.clone();
        order.retain(|&algorithm| !values(algorithm).is_empty());
        order.sort_by(|&a, &b| score(scores, instance, b).total_cmp(&score(scores, instance, a)));
        let duels = duels(&order, |first, second| mann_whitney(values(first), values(second)));
        duels.into_iter().map(move |duel| {
            let (name, chance) =
                (Cell::text(scores.name(instance)), (1.0 + duel.test.effect) / 2.0);
            [&[name][..], &duel.names(scores), &[Cell::fixed(chance, 2)], &duel.verdict()].concat()
        })
    };
    let columns = ["Instance", "A", "B", "A12"].map(Column::from).into_iter();
    let columns = columns.chain([Column::split("p", &["Raw", "Holm"]), "Better".into()]);
    let caption = "Mann and Whitney's test over the seeds, two-sided, with Holm's correction within \
                   an instance. A12 is the chance that a run of A beats one of B, ties counting half.";
    Table::new("pairwise-seeds", caption, columns, scores.featured().into_iter().flat_map(rows_on))
}

impl Duel {
    fn is_significant(&self) -> bool {
        self.adjusted < SIGNIFICANCE
    }

    fn names(&self, scores: &Scores<'_>) -> [Cell; 2] {
        [self.first, self.second].map(|algorithm| Cell::text(scores.label(algorithm)))
    }

    fn verdict(&self) -> [Cell; 3] {
        let winner = if self.test.effect > 0.0 { "A" } else { "B" };
        [
            Cell::number(Some(self.test.p), p_text),
            Cell::number(Some(self.adjusted), p_text).bold(self.is_significant()),
            Cell::text(if self.is_significant() { winner } else { "unclear" }),
        ]
    }
}

fn p_text(p: f64) -> String {
    if p < 0.001 { format!("{p:.1e}") } else { format!("{p:.3}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_join_only_algorithms_that_no_test_tells_apart() {
        let (clear, unclear) = (wilcoxon(&[1.0; 40]), wilcoxon(&[]));
        let order = [0, 1, 2, 3, 4];
        let duels = duels(&order, |a, b| match (a, b) {
            (0, 1) | (1, 2) | (1, 3) | (2, 3) | (0, 4) => unclear,
            _ => clear,
        });
        assert_eq!(alike(&order, &duels), [0..=1, 1..=3]);
    }
}
