//! What is handed over with designs: their materials, and the files, options and remarks behind them.

use std::collections::BTreeMap;
use std::path::Path;

use gsp_analysis::cable_runs;
use gsp_core::Cost;
use gsp_io::LinkKind;

use crate::Answer;
use crate::provenance::InputFile;
use crate::schedule::{Cell, Schedule};
use crate::summary::flaw_counts;
use crate::trench::trench_by_kind;
use crate::value::Value;

/// A design, with the names of its scenario and its stage. Either may be empty.
#[derive(Clone, Copy)]
pub(crate) struct Labelled<'a> {
    pub(crate) scenario: &'a str,
    pub(crate) stage: &'a str,
    pub(crate) answer: &'a Answer,
}

impl Labelled<'_> {
    /// Whether it belongs to this scenario and this stage, where an empty name stands for all.
    fn is_in(&self, [scenario, stage]: [&str; 2]) -> bool {
        ["", self.scenario].contains(&scenario) && ["", self.stage].contains(&stage)
    }
}

const OPTIONS: [&str; 4] = ["Option", "Value", "Scenario", "Stage"];
pub(crate) const MATERIALS: [&str; 5] = ["Scenario", "Stage", "Item", "Quantity", "Cost"];

/// The rows of the bill of materials. Their costs add up to the design's.
pub(crate) fn materials(Labelled { scenario, stage, answer }: Labelled<'_>) -> Vec<[Cell; 5]> {
    let (input, design) = (answer.problem().input(), &answer.outcome().design);
    let instance = input.instance();
    let length = |length| Cell::Quantity(length, instance.length_unit().into());
    let count = |count: usize| Cell::Quantity(count as f64, String::new());
    let mut items = Vec::new();
    let has_lengths = answer.new_length().is_some();
    for trench in trench_by_kind(input, design) {
        let item = match trench.kind {
            Some(LinkKind::Existing) => continue,
            Some(LinkKind::Street) if input.follows_streets() => "Trench along streets",
            Some(LinkKind::Drop) => "Drops",
            _ if has_lengths => "Links, by length",
            _ => "Links",
        };
        let quantity =
            if has_lengths { length(trench.length) } else { count(answer.new_links().len()) };
        items.push((item.to_owned(), quantity, trench.cost));
    }
    if let Some(loads) = answer.loads() {
        items.extend(cable_runs(instance, design, loads).into_iter().map(|run| {
            let name = instance.rules().cables[run.cable].label();
            (format!("Cable or pipe: {name}"), length(run.length.to_f64()), run.cost)
        }));
        let prices = loads.sources.iter().filter_map(|it| instance.source(it.source));
        let paid = prices.filter(|source| source.opening_cost > Cost::ZERO).count();
        let others = [
            ("Carrying the load".to_owned(), Cell::Empty, loads.costs.load),
            ("Sources opened".to_owned(), count(paid), loads.costs.sources),
        ];
        items.extend(others.into_iter().filter(|item| item.2 > Cost::ZERO));
    }
    let row = |(item, quantity, cost)| {
        [scenario.into(), stage.into(), Cell::Text(item), quantity, Cell::Money(cost)]
    };
    items.into_iter().map(row).collect()
}

/// The files that were read, by their paths from `folder`, after the `plan` if there is one.
pub(crate) fn inputs(designs: &[Labelled<'_>], folder: &Path, plan: Option<InputFile>) -> Schedule {
    let mut files = Vec::from_iter(plan);
    for file in designs.iter().flat_map(|it| &it.answer.problem().provenance.inputs) {
        if !files.contains(file) {
            files.push(file.clone());
        }
    }
    let row = |it: &InputFile| [Cell::Text(from(folder, &it.path)), it.sha256.as_deref().into()];
    Schedule::new(["File", "SHA256"], files.iter().map(row))
}

/// The options, with paths from `folder`. One that several designs share has one row.
pub(crate) fn options(designs: &[Labelled<'_>], folder: &Path) -> Schedule {
    Schedule::new(OPTIONS, option_rows(designs, folder))
}

/// Those of the [`options`] that not every scenario has.
pub(crate) fn differences(designs: &[Labelled<'_>], folder: &Path) -> Schedule {
    let rows = option_rows(designs, folder).into_iter();
    Schedule::new(OPTIONS, rows.filter(|[_, _, scenario, _]| *scenario != Cell::Empty))
}

fn option_rows(designs: &[Labelled<'_>], folder: &Path) -> Vec<[Cell; 4]> {
    let given = |answer: &Answer| {
        let given = answer.problem().provenance.options.iter().map(|(&name, value)| match value {
            Value::File(path) => (name, from(folder, path)),
            _ => (name, value.to_string()),
        });
        let search = [("algorithm", answer.algorithm.clone()), ("seed", answer.seed.to_string())];
        Vec::from_iter(given.chain(search))
    };
    let mut rows = shared(designs, given);
    rows.sort_by_key(|&((name, _), scope)| (name, designs.iter().position(|it| it.is_in(scope))));
    let row = |((name, value), [scenario, stage]): ((&str, _), [&str; 2])| {
        [name.into(), Cell::Text(value), scenario.into(), stage.into()]
    };
    rows.into_iter().map(row).collect()
}

/// Where the costs come from, and all that was assumed, doubted or given up.
pub(crate) fn remarks(designs: &[Labelled<'_>]) -> Schedule {
    let said = |answer: &Answer| {
        let input = answer.problem().input();
        let notes = input.notes().iter().map(|note| ("Note", note.clone()));
        let flaws = flaw_counts(input, &answer.outcome().design).map(|counts| ("Flaws", counts));
        let warnings = answer.warnings().into_iter().map(|warning| ("Warning", warning));
        let costs = [("Costs", input.cost_source().to_owned())];
        Vec::from_iter(costs.into_iter().chain(notes).chain(flaws).chain(warnings))
    };
    let rows = shared(designs, said).into_iter().map(|((kind, text), [scenario, stage])| {
        [kind.into(), Cell::Text(text), scenario.into(), stage.into()]
    });
    Schedule::new(["Kind", "Remark", "Scenario", "Stage"], rows)
}

/// Each fact that is true `of` some of the `designs`, with the scenario and the stage that it holds
/// for. Either is empty if it holds for all.
fn shared<'a, T: Ord + Clone>(
    designs: &[Labelled<'a>],
    of: impl Fn(&Answer) -> Vec<T>,
) -> Vec<(T, [&'a str; 2])> {
    let mut holders = BTreeMap::<T, Vec<[&str; 2]>>::new();
    for design in designs {
        for fact in of(design.answer) {
            holders.entry(fact).or_default().push([design.scenario, design.stage]);
        }
    }
    let mut rows = Vec::new();
    for (fact, holders) in holders {
        let holds_for = |scope| {
            let mut meant = designs.iter().filter(|design| design.is_in(scope));
            meant.all(|design| holders.contains(&[design.scenario, design.stage]))
        };
        for &[scenario, stage] in &holders {
            let scopes = [["", ""], ["", stage], [scenario, ""], [scenario, stage]];
            let row =
                (fact.clone(), scopes.into_iter().find(|&it| holds_for(it)).unwrap_or_default());
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
    }
    rows
}

fn from(folder: &Path, path: &Path) -> String {
    path.strip_prefix(folder).unwrap_or(path).display().to_string()
}

/// The GeoPackage of `designs`, each with the prefix of its layers, and of these `schedules`.
pub(crate) fn package(
    designs: &[(String, &Answer)],
    schedules: &[(&str, Schedule)],
    currency: &str,
) -> Result<Vec<u8>, gsp_io::Error> {
    let spurs = Vec::from_iter(designs.iter().map(|(_, answer)| answer.spur_links()));
    let solutions = designs
        .iter()
        .zip(&spurs)
        .map(|((name, it), spurs)| (&**name, it.solution(spurs, gsp_io::Format::GeoPackage)));
    let schedules = schedules.iter().filter(|(_, schedule)| !schedule.is_empty());
    let tables = schedules.map(|(name, schedule)| Ok((*name, schedule.to_table(currency)?)));
    gsp_io::package(&Vec::from_iter(solutions), &tables.collect::<Result<Vec<_>, gsp_io::Error>>()?)
}
