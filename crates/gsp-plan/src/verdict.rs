//! Judging without a search: whether a problem has any design, and whether a stored one is valid.

use std::fmt;
use std::path::Path;

use gsp_analysis::Delivery;
use gsp_core::{Cost, Design, Disjoint, Instance, Score, Violation, verify, verify_candidates};
use gsp_io::{Input, Spelling, StoredDesign};

use crate::summary;
use crate::words::{counted, line};
use crate::{Error, Problem, explain, json, overloads};

/// A stated cost has been through a float, and perhaps through another program's sum.
const COST_TOLERANCE: f64 = 1e-9;

/// The result of a check. It prints as the facts, and then the finding with its causes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verdict {
    facts: String,
    finding: Result<String, String>,
}

impl Verdict {
    /// Whether the check was passed.
    pub fn passed(&self) -> bool {
        self.finding.is_ok()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Ok(finding) | Err(finding)) = &self.finding;
        write!(f, "{}\n{finding}", self.facts)
    }
}

impl Problem {
    /// Describes the problem, and checks that its requirements can be met.
    pub fn inspect(&self) -> Verdict {
        let (instance, spelling) = (self.instance(), self.spelling());
        let all = Design::full(instance.link_count());
        let placed = instance.nodes().filter(|&node| instance.position(node).is_some()).count();
        let facts = self.summary()
            + &line("Terminals", instance.requirements().terminals().len())
            + &line("Coordinates", format_args!("for {}", counted(placed, "node")))
            + &line("All links", format_args!("cost {}", instance.cost_of(&all)))
            + &summary::totals(self.input(), &all)
            + &summary::flaws(self.input(), &all);
        let finding = match (verify_candidates(instance), self.concessions()) {
            (Err(violation), _) => Err(explain::infeasible(self.input(), &violation, spelling)),
            (Ok(()), Some(concessions)) => Ok(concessions),
            (Ok(()), None) if !self.input().states_requirements() => Ok(spelling
                .spell("Nothing is required yet; give @[paths K] or @[requirements FILE].\n")),
            (Ok(()), None) if instance.budget().is_some() => Ok(
                "feasible: the requirements can be met; only solving tells if within the budget\n"
                    .into(),
            ),
            (Ok(()), None) => Ok("feasible: the requirements can be met\n".into()),
        };
        Verdict { facts, finding }
    }

    /// Checks the design in a JSON result, a table of links or a GIS file, and the figures that a result states.
    /// A result that claims node-disjoint paths is held to that, unless `disjoint` is set.
    pub fn verify(&self, path: impl AsRef<Path>) -> Result<Verdict, Error> {
        self.check_required()?;
        let stored = self.read_design(path.as_ref())?;
        let claims_more = stored.disjoint == Some(Disjoint::Node)
            && self.instance().disjoint() != Disjoint::Node
            && self.options.disjoint.is_none();
        if claims_more {
            // What `best_effort` lowers depends on the mode, so it starts again from what was stated.
            let stated = Input::clone(&self.stated).with_disjoint(Disjoint::Node);
            return Ok(Self::new(stated, self.options.clone()).judge(&stored));
        }
        Ok(self.judge(&stored))
    }

    fn judge(&self, stored: &StoredDesign) -> Verdict {
        let instance = self.instance();
        let Score { cost, mut objective, unserved, .. } = Score::of(instance, &stored.design);
        let verdict = verify(instance, &stored.design);
        let mut facts = self.summary();
        let mut cost_lines = line("Cost", cost);
        // Who is served, and by which routes, means nothing in a design that falls short.
        if verdict.as_ref().err().is_none_or(|violation| violation.shortfalls.is_empty()) {
            let delivery = Delivery::new(instance, &stored.design, &unserved, None);
            facts += &summary::delivery(self.input(), &stored.design, &delivery);
            cost_lines = summary::value(instance, cost, &unserved);
        } else {
            objective = cost;
        }
        facts += &summary::totals(self.input(), &stored.design);
        facts += &(line("Design", summary::design(instance, &stored.design)) + &cost_lines);
        let finding = match (verdict, false_claim(stored, cost, objective)) {
            (Err(violation), _) => {
                let fault = fault(instance, &stored.design, &violation, self.spelling());
                Err(format!("invalid: the design {fault}"))
            }
            (Ok(()), Some(claim)) => Err(self.spelling().spell(&format!("invalid: {claim}\n"))),
            (Ok(()), None) => Ok("valid: the design meets every requirement\n".into()),
        };
        Verdict { facts, finding }
    }
}

/// What is wrong with `design`, to end a sentence about it.
fn fault(
    instance: &Instance,
    design: &Design,
    violation: &Violation,
    spelling: Spelling,
) -> String {
    if violation.has_its_routes() && !violation.overloads.is_empty() {
        let overloads = overloads::each(instance, &violation.overloads);
        return format!("does not hold its loads\n\n{overloads}");
    }
    match explain::omission(instance, violation)
        .or_else(|| explain::excess(instance, design, violation))
    {
        Some(fault) => fault + "\n",
        None => {
            let causes = explain::shortfalls(instance, violation, spelling);
            format!("does not meet the requirements\n\n{causes}")
        }
    }
}

/// What a file states that its design does not bear out.
fn false_claim(stored: &StoredDesign, cost: Cost, objective: Cost) -> Option<String> {
    let wrong = |stated: Option<f64>, exact: Cost| {
        stated
            .filter(|stated| (stated - exact.to_f64()).abs() > COST_TOLERANCE * exact.to_f64())
            .map(json::rounded)
    };
    if let Some([stated, actual]) = stored.repriced {
        return Some(format!(
            "the file states a cost of {stated} for links that cost {actual} here; give the options \
             that it was solved with, such as @[rate], or delete its column `cost`"
        ));
    }
    if let Some(stated) = wrong(stored.cost, cost) {
        return Some(format!(
            "the result states a cost of {stated}, but its design costs {cost}; give the options \
             that it was solved with, such as @[rate]"
        ));
    }
    let stated = wrong(stored.objective, objective)?;
    Some(format!(
        "the result states an objective of {stated}, but its design has {objective}; \
         give the prizes and the budget that it was solved with"
    ))
}
