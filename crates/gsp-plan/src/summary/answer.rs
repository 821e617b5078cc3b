//! The summary of a design.

use gsp_core::{Design, Instance, Outcome, Stop};
use gsp_io::{Input, Spelling};

use super::{delivery, design, flaws, totals, value};
use crate::tuning::MOST_STUDIED_LINKS;
use crate::words::{counted, line, percent, printable};
use crate::{Answer, explain};

/// The links that a summary lists on a page, if the problem is plain.
const MOST_LINKS: usize = 60;
/// The links that any other lists. More would scroll its first lines out of sight.
const FEW_LINKS: usize = 12;

/// Where a summary is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Room {
    Screen,
    /// A file or a pipe, from which programs may take the links.
    Page,
}

impl Answer {
    /// The links to build, what they cost and what is proven, for people to read on one screen.
    pub fn summary(&self) -> String {
        summary(self, Room::Screen)
    }

    /// The summary as the command writes it to a file or a pipe, which may list more links.
    pub fn long_summary(&self) -> String {
        summary(self, Room::Page)
    }
}

/// The links to build, and then what they cost and what is proven, where the eye lands.
fn summary(answer: &Answer, room: Room) -> String {
    let (input, spelling) = (answer.problem().input(), answer.problem().spelling());
    let (instance, outcome) = (input.instance(), answer.outcome());
    let is_plain = instance.features().is_empty() && !input.follows_streets();
    let (most_links, most_causes) = match is_plain && room == Room::Page {
        true => (MOST_LINKS, explain::MOST_CAUSES),
        false => (FEW_LINKS, explain::FEW_CAUSES),
    };
    let lowered = input.lowered().map(|it| explain::lowered(instance, it, most_causes, spelling));
    let ending = spelling.spell(match outcome.stop {
        Stop::Time => ", ended by the time limit",
        Stop::Iterations => ", ended by the iteration limit",
        Stop::Evaluations => ", ended by the evaluation limit",
        Stop::Gap => ", ended within @[gap]",
        Stop::Interrupted => ", interrupted",
        _ => "",
    });
    let (evaluations, seconds) =
        (counted(outcome.evaluations as usize, "evaluation"), answer.elapsed.as_secs_f64());
    let algorithm = &answer.algorithm;
    let is_studied = instance.allows_spurs()
        || instance.states_availability()
        || outcome.design.count() <= MOST_STUDIED_LINKS;
    let delivered = is_studied.then(|| answer.delivery());
    [
        super::instance(input) + "\n",
        links_to_build(instance, &outcome.design, most_links, spelling),
        lowered.map(|lowered| lowered + "\n").unwrap_or_default(),
        delivered.flatten().map(|it| delivery(input, &outcome.design, it)).unwrap_or_default(),
        totals(input, &outcome.design),
        flaws(input, &outcome.design),
        value(instance, outcome.cost, &outcome.unserved),
        answer
            .repaired
            .as_ref()
            .map(|it| repair(instance, it, &outcome.design))
            .unwrap_or_default(),
        line("Design", design(instance, &outcome.design) + ", verified"),
        line("Status", status(input, outcome)),
        line("Search", format_args!("{algorithm}, {evaluations} in {seconds:.2} s{ending}")),
        answer.warning().map(|warning| format!("\nwarning: {warning}\n")).unwrap_or_default(),
    ]
    .concat()
}

/// What is left of a start of which the links of `part` were found in the input.
fn repair(instance: &Instance, part: &Design, design: &Design) -> String {
    let found = || part.links().filter(|&link| !instance.link(link).is_existing());
    let (kept, found) = (found().filter(|&link| design.contains(link)).count(), found().count());
    let found = counted(found, "link");
    line(
        "Start",
        format_args!("repaired; the input still has {found} of it, and the design keeps {kept}"),
    )
}

fn status(input: &Input, outcome: &Outcome) -> String {
    let instance = input.instance();
    let on = if instance.prizes().is_empty() { "" } else { " on the objective" };
    match outcome.lower_bound.zip(outcome.gap()) {
        // With nothing to win, every design within the budget scores alike.
        _ if instance.budget().is_some() && instance.prizes().is_empty() => {
            "within the budget".to_owned()
        }
        _ if outcome.is_optimal() => "optimal, proven".to_owned(),
        Some((bound, gap)) => {
            let bound =
                super::amounts(instance, outcome.cost).map_or(bound, |it| it.round_down(bound));
            format!("feasible; lower bound {bound}{on}, gap {}", percent(gap))
        }
        None => "feasible; not proven optimal".to_owned(),
    }
}

fn links_to_build(instance: &Instance, design: &Design, most: usize, spelling: Spelling) -> String {
    let new = design.links().map(|id| instance.link(id)).filter(|link| !link.is_existing());
    let name = |node| printable(&instance.node_name(node));
    let rows: Vec<_> = new
        .take(most + 1)
        .map(|link| (name(link.from), name(link.to), link.cost().to_string()))
        .collect();
    if rows.is_empty() {
        return String::new();
    }
    if rows.len() > most {
        let means = match spelling {
            Spelling::Flags => "use --output design.csv or --json",
            _ => "save the design as .csv or .json",
        };
        return format!("To list the links to build, {means}.\n\n");
    }
    let (mut from_width, mut to_width, mut cost_width) = (0, 0, 0);
    for (from, to, cost) in &rows {
        from_width = from.chars().count().clamp(from_width, 40);
        to_width = to.chars().count().clamp(to_width, 40);
        cost_width = cost.len().max(cost_width);
    }
    let rows = rows.iter().map(|(from, to, cost)| {
        format!("  {from:from_width$} - {to:to_width$}  {cost:>cost_width$}\n")
    });
    format!("Links to build\n{}\n", rows.collect::<String>())
}
