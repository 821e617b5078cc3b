//! The scenarios, and their stages, side by side.

use std::sync::Arc;

use gsp_core::Cost;

use super::proposal::Proposal;
use crate::plan::{Built, Rollout};
use crate::schedule::{Cell, Schedule};
use crate::summary::prizes_won;
use crate::words::percent;
use crate::{Answer, Error};

/// A row for each scenario. Empty if the plan has only one.
pub(super) fn scenarios(proposal: &Proposal) -> Schedule {
    let first = proposal.rollouts[0].cost();
    let row = |(number, rollout): (usize, &Rollout)| {
        let (cost, built) = (rollout.cost(), &rollout.built[..]);
        let figure = |cell: Cell| cost.map(|_| cell).into();
        let change =
            first.zip(cost).filter(|_| number > 0).map(|(from, to)| Cell::Change(from, to));
        [
            rollout.name.as_str().into(),
            cost.map(Cell::Money).into(),
            change.into(),
            figure(Cell::Count(rollout.sites())),
            figure(sources(rollout.sources())),
            figure(length(built)),
            figure(prizes(built)),
            figure(if let [only] = built { downtime(&only.answer) } else { Cell::Empty }),
            Cell::Text(match (&rollout.fault, built) {
                (Some(fault), _) => failure(fault).into(),
                (None, [only]) => proof(&only.answer),
                (None, _) => "Valid; proofs are by stage".into(),
            }),
        ]
    };
    let titles = [
        "Scenario",
        "Cost",
        "Difference",
        "Sites",
        "Sources",
        "New length",
        "Prizes won",
        "Worst downtime",
        "Status",
    ];
    Schedule::new(
        titles,
        proposal.rollouts.iter().enumerate().filter(|_| proposal.rollouts.len() > 1).map(row),
    )
}

/// A row for each stage of each scenario, with what it adds. Empty if the plan has no stages.
pub(super) fn stages(proposal: &Proposal) -> Schedule {
    let mut rows = Vec::new();
    for rollout in proposal.rollouts.iter().filter(|_| proposal.has_stages()) {
        rows.extend(rollout.built.iter().map(|built| {
            let (answer, alone) = (&built.answer, std::slice::from_ref(built));
            [
                rollout.name.as_str().into(),
                built.stage.name.as_str().into(),
                Cell::Money(answer.outcome().cost),
                answer.problem().instance().budget().map(Cell::Money).into(),
                Cell::Count(built.new_sites.len()),
                sources(built.new_sources.len()),
                length(alone),
                prizes(alone),
                downtime(answer),
                Cell::Text(proof(answer)),
            ]
        }));
    }
    let titles = [
        "Scenario",
        "Stage",
        "Cost",
        "Budget",
        "New sites",
        "New sources",
        "New length",
        "Prizes won",
        "Worst downtime",
        "Status",
    ];
    Schedule::new(titles, rows)
}

/// What is proven about one design.
pub(super) fn proof(answer: &Answer) -> String {
    let (input, outcome) = (answer.problem().input(), answer.outcome());
    match outcome.gap() {
        _ if input.instance().budget().is_some() && input.instance().prizes().is_empty() => {
            "Within the budget".into()
        }
        _ if outcome.is_optimal() => "Proven optimal".into(),
        Some(gap) => format!("Proven gap of {}", percent(gap)),
        None => "Not proven optimal".into(),
    }
}

fn failure(fault: &Error) -> &'static str {
    match fault {
        Error::Infeasible(why) if why.is_proven() => "Infeasible",
        Error::Infeasible(_) => "No design was found",
        _ => "Not run",
    }
}

fn sources(count: usize) -> Cell {
    (count > 0).then_some(Cell::Count(count)).into()
}

/// That of the new links, if all have one in the same unit.
pub(super) fn length(stages: &[Arc<Built>]) -> Cell {
    let mut units = stages.iter().map(|it| it.answer.problem().instance().length_unit());
    let unit = units.next().filter(|&first| units.all(|unit| unit == first));
    let total: Option<f64> = stages.iter().map(|built| built.answer.new_length()).sum();
    total.zip(unit).map(|(total, unit)| Cell::Quantity(total.abs(), unit.into())).into()
}

/// Under a budget they may have any unit.
fn prizes(stages: &[Arc<Built>]) -> Cell {
    let with_prizes = stages
        .iter()
        .map(|it| &it.answer)
        .filter(|it| !it.problem().instance().prizes().is_empty());
    let won = with_prizes.map(|it| prizes_won(it.problem().instance(), &it.outcome().unserved));
    won.reduce(|all: Cost, next| all + next).map(Cell::Amount).into()
}

/// The most that any served site is expected to be down, if failures are given.
pub(super) fn downtime(answer: &Answer) -> Cell {
    let sites = answer.availability().into_iter().flatten();
    let hours = sites.map(|(_, chance)| chance.downtime()[1]).reduce(f64::max);
    let cell = |hours| match hours {
        ..1.0 => Cell::Quantity(60.0 * hours, "min a year".into()),
        _ => Cell::Quantity(hours, "h a year".into()),
    };
    hours.map(cell).into()
}
