//! What becomes of an infeasible child.

use std::fmt::Debug;

use dyn_clone::DynClone;
use gsp_core::Design;

use crate::{Candidate, Evaluator};

/// A way to deal with infeasible children.
pub trait Treatment: DynClone + Debug + Send + Sync {
    /// Changes `draft`, which is infeasible, for another evaluation, or says `false` to discard it.
    fn mend(&mut self, evaluator: &mut Evaluator<'_>, parent: &Design, draft: &mut Design) -> bool;
}

dyn_clone::clone_trait_object!(Treatment);

impl dyn Treatment {
    /// Evaluates and mends `draft` until it is feasible, and `child`, or else is discarded.
    #[inline]
    pub fn deliver(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        parent: &Candidate,
        draft: &mut Design,
        child: &mut Candidate,
    ) -> bool {
        while !evaluator.evaluate_near(parent, draft, child) {
            if evaluator.is_aborted() || !self.mend(evaluator, parent.design(), draft) {
                return false;
            }
        }
        true
    }
}

/// Gives up on the child, as the study does.
#[derive(Clone, Copy, Debug)]
pub struct Discard;

impl Treatment for Discard {
    fn mend(&mut self, _: &mut Evaluator<'_>, _: &Design, _: &mut Design) -> bool {
        false
    }
}

/// Gives the child back a random link of its parent's. With all of those it is feasible.
#[derive(Clone, Copy, Debug)]
pub struct Repair;

impl Treatment for Repair {
    fn mend(&mut self, evaluator: &mut Evaluator<'_>, parent: &Design, draft: &mut Design) -> bool {
        let lost = evaluator.sample(1, |link| parent.contains(link) && !draft.contains(link));
        lost.first().map(|&link| draft.insert(link)).is_some()
    }
}
