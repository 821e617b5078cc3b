//! The answer that there is no design.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use gsp_core::{Cost, Overload, Shortage, Stop, Violation};
use gsp_io::{Input, Spelling};

use crate::provenance::Provenance;
use crate::result::{self, Excess};
use crate::{all_pairs, explain, fallback, limits, overloads};

/// The finding that a problem has no design. It prints as the causes and the cures.
#[derive(Clone)]
pub struct Infeasible {
    pub(crate) input: Arc<Input>,
    pub(crate) spelling: Spelling,
    /// Those that the problem came from.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) provenance: Provenance,
    pub(crate) cause: Cause,
}

#[derive(Clone)]
pub(crate) enum Cause {
    Shortfalls(Violation),
    /// The cheapest design that was found has this `cost`.
    OverBudget {
        cost: Cost,
        lower_bound: Option<Cost>,
    },
    Shortage(Shortage),
    OutOfReach {
        is_proven: bool,
    },
    /// The search ended before it had a real design.
    CutShort(Stop),
    Overloaded {
        overloads: Vec<Overload>,
        is_proven: bool,
    },
}

impl Infeasible {
    /// The pairs that fall short and the routes that are too long, if those are the cause.
    pub fn violation(&self) -> Option<&Violation> {
        match &self.cause {
            Cause::Shortfalls(violation) => Some(violation),
            _ => None,
        }
    }

    /// Whether there is proven to be no design. If not, a longer search may find one.
    pub fn is_proven(&self) -> bool {
        match self.cause {
            Cause::Shortfalls(ref violation) => all_pairs::is_conclusive(&self.input, violation),
            Cause::Shortage(_) => true,
            Cause::OverBudget { lower_bound, .. } => lower_bound > self.input.instance().budget(),
            Cause::Overloaded { is_proven, .. } | Cause::OutOfReach { is_proven } => is_proven,
            Cause::CutShort(_) => false,
        }
    }

    /// The JSON result.
    pub fn to_json(&self) -> String {
        let (input, budget) = (&self.input, self.input.instance().budget());
        let excess = match self.cause {
            Cause::OverBudget { cost, lower_bound } => Some(Excess::new(budget, cost, lower_bound)),
            _ => None,
        };
        let (is_proven, why) = (self.is_proven(), self.to_string());
        result::of_no_design(input, &self.provenance, is_proven, self.violation(), excess, &why)
    }
}

impl fmt::Display for Infeasible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instance, spelling) = (self.input.instance(), self.spelling);
        let explanation = match &self.cause {
            Cause::Shortfalls(violation) => explain::infeasible(&self.input, violation, spelling),
            &Cause::OverBudget { cost, lower_bound } => explain::over_budget(
                instance.budget().unwrap_or_default(),
                cost,
                lower_bound,
                spelling,
            ),
            &Cause::CutShort(stop) => {
                let (cause, cure) = fallback::cause_and_cure(stop).unwrap_or_default();
                spelling.spell(&format!("unknown: no design was found {cause}; {cure}"))
            }
            Cause::OutOfReach { is_proven } => limits::none_found(*is_proven, spelling),
            Cause::Shortage(shortage) => overloads::shortage(instance, shortage),
            Cause::Overloaded { overloads, is_proven } => {
                overloads::none_found(instance, overloads, *is_proven)
            }
        };
        f.write_str(explanation.trim_end())
    }
}

/// The explanation, as `unwrap` and `main` would otherwise print the whole instance.
impl fmt::Debug for Infeasible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
