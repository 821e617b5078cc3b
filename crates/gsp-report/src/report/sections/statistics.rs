//! Which differences between algorithms are more than chance.

use std::ops::RangeInclusive;

use gsp_experiment::stats::Friedman;
use gsp_markup::chart::rank_plot;
use gsp_markup::text::counted;

use super::common::{mean, p_text, tally};
use crate::report::document::{Block, Figure, Section};
use crate::report::duels::{self, Duel, MOST_FOR_ALL_PAIRS, SIGNIFICANCE, Standings};
use crate::report::scores::Scores;
use crate::table::{Cell, Column, Table};

pub(super) fn section(scores: &Scores<'_>, standings: Option<&Standings>) -> Section {
    let mut blocks = standings.map_or_else(Vec::new, |it| over_instances(scores, it).into());
    if scores.manifest.seeds.len() > 1 {
        let is_main = scores.common.len() < duels::instances_needed(scores);
        blocks.push(if is_main { Block::Table } else { Block::Folded }(over_seeds(scores)));
    }
    Section::new("Statistics", blocks)
}

fn over_instances(scores: &Scores<'_>, standings: &Standings) -> [Block; 4] {
    let Standings { friedman, ranks, duels } = standings;
    let order: Vec<usize> = ranks.iter().map(|&(algorithm, _)| algorithm).collect();
    let strips =
        Vec::from_iter(ranks.iter().map(|&(algorithm, rank)| scores.strip(algorithm, rank)));
    let svg = rank_plot("Friedman ranks", &strips, &alike(&order, duels));
    let rows = strips.iter().map(|it| vec![Cell::text(it.label), Cell::fixed(it.value, 2)]);
    let caption = format!("Mean ranks. {}", friedman_sentence(friedman));
    [
        Block::Text(explanation(scores, friedman)),
        Block::Figures(vec![Figure { name: "ranks".to_owned(), svg }]),
        Block::Folded(Table::new("ranks", caption, ["Algorithm", "Mean rank"], rows)),
        Block::Table(pairwise_table(scores, duels)),
    ]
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
    if scores.families.iter().any(|family| family.unit == gsp_experiment::SizeUnit::Copies) {
        text += " Copies of one graph are not independent instances, so the p-values speak of \
                 these graphs and not of graphs in general.";
    }
    text
}

fn pairwise_table(scores: &Scores<'_>, duels: &[Duel]) -> Table {
    let row = |duel: &Duel| {
        let differences = duels::differences(scores, &[duel.first], &[duel.second]);
        let effect =
            [scores.cell(mean(differences.iter().copied())), Cell::fixed(duel.test.effect, 2)];
        [&names(scores, duel)[..], &tally(&differences), &effect, &verdict(duel)].concat()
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
        duels::over_seeds(scores, instance).into_iter().map(move |duel| {
            let (name, chance) =
                (Cell::text(scores.name(instance)), (1.0 + duel.test.effect) / 2.0);
            [&[name][..], &names(scores, &duel), &[Cell::fixed(chance, 2)], &verdict(&duel)]
                .concat()
        })
    };
    let columns = ["Instance", "A", "B", "A12"].map(Column::from).into_iter();
    let columns = columns.chain([Column::split("p", &["Raw", "Holm"]), "Better".into()]);
    let caption = "Mann and Whitney's test over the seeds, two-sided, with Holm's correction within \
                   an instance. A12 is the chance that a run of A beats one of B, ties counting half.";
    Table::new("pairwise-seeds", caption, columns, scores.featured().into_iter().flat_map(rows_on))
}

fn names(scores: &Scores<'_>, duel: &Duel) -> [Cell; 2] {
    [duel.first, duel.second].map(|algorithm| Cell::text(scores.label(algorithm)))
}

fn verdict(duel: &Duel) -> [Cell; 3] {
    let winner = if duel.test.effect > 0.0 { "A" } else { "B" };
    [
        Cell::number(Some(duel.test.p), p_text),
        Cell::number(Some(duel.adjusted), p_text).bold(duel.is_significant()),
        Cell::text(if duel.is_significant() { winner } else { "unclear" }),
    ]
}

#[cfg(test)]
mod tests {
    use gsp_experiment::stats::wilcoxon;

    use super::*;

    #[test]
    fn bars_join_only_algorithms_that_no_test_tells_apart() {
        let (clear, unclear) = (wilcoxon(&[1.0; 40]), wilcoxon(&[]));
        let order = [0, 1, 2, 3, 4];
        let duels = duels::duels(&order, |a, b| match (a, b) {
            (0, 1) | (1, 2) | (1, 3) | (2, 3) | (0, 4) => unclear,
            _ => clear,
        });
        assert_eq!(alike(&order, &duels), [0..=1, 1..=3]);
    }
}
