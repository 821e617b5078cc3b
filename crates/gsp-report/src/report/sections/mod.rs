//! What a report says, in order. A section with nothing to say is left out.

mod common;
mod conclusion;
mod convergence;
mod families;
mod instances;
mod parameters;
mod setup;
mod statistics;
mod summary;
mod targets;

use gsp_markup::text::{counted, grouped};

use super::document::Document;
use super::duels;
use super::scores::Scores;

pub(super) fn compose(scores: &Scores<'_>) -> Document {
    let standings = duels::over_instances(scores);
    let mut sections = Vec::new();
    if !scores.ranking.is_empty() {
        sections.push(summary::section(scores));
        sections
            .extend(scores.families.iter().filter_map(|family| families::section(scores, family)));
        sections.extend([
            instances::section(scores),
            convergence::section(scores),
            targets::section(scores),
            statistics::section(scores, standings.as_ref()),
        ]);
    }
    sections.extend([setup::troubles(scores), setup::section(scores)]);
    sections.retain(|section| !section.blocks.is_empty());
    let (title, description) = (scores.manifest.name.clone(), scores.manifest.description.clone());
    let conclusion = conclusion::sentence(scores, standings.as_ref());
    Document {
        title,
        conclusion,
        description,
        facts: facts(scores),
        warnings: warnings(scores),
        sections,
    }
    .with_safe_names()
}

fn facts(scores: &Scores<'_>) -> Vec<(&'static str, String)> {
    let runs = scores.results.runs();
    let time = match runs.iter().fold(0.0, |sum, run| sum + run.result.seconds) {
        seconds @ ..120.0 => format!("{seconds:.1} s"),
        seconds @ ..7200.0 => format!("{:.1} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    };
    vec![
        ("Instances", grouped(scores.instances().len())),
        ("Algorithms", grouped(scores.algorithms().len())),
        ("Seeds", grouped(scores.manifest.seeds.len())),
        ("Verified runs", grouped(runs.len())),
        ("Total run time", time),
    ]
}

fn warnings(scores: &Scores<'_>) -> Vec<String> {
    let results = scores.results;
    let troubles = [
        (results.failures().len(), "failed, and left out"),
        (results.missing().len(), "missing; run the experiment again to finish it"),
        (results.conflicts().len(), "left out for disagreeing with an earlier folder"),
        (results.below_optimum().count(), "cheaper than the config's optimum, which must be wrong"),
    ];
    let occurring = troubles.into_iter().filter(|&(count, _)| count > 0);
    let mut warnings: Vec<String> =
        occurring.map(|(count, what)| format!("{} {what}.", counted(count, "run"))).collect();
    warnings.extend(results.other_code().into_iter().map(|(code, runs)| {
        format!("{} made by other code than that named under Setup: {code}.", counted(runs, "run"))
    }));
    let (common, all) = (scores.common.len(), scores.instances().len());
    if common == 0 && all > 0 {
        warnings.push(
            "No instance has runs of all the algorithms, so their means do not compare.".into(),
        );
    } else if common < all {
        warnings.push(format!(
            "The summary and the tests cover the {common} of {all} instances that have runs of all \
             the algorithms."
        ));
    }
    warnings.extend(conclusion::lack_of_power(scores));
    warnings
}
