//! The check that searches run on every candidate.

use crate::{Design, Instance, verify};

/// Tells feasible designs from infeasible ones.
#[derive(Clone, Debug)]
pub struct Feasibility<'a> {
    instance: &'a Instance,
}

impl<'a> Feasibility<'a> {
    /// Prepares to judge designs of `instance`.
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance }
    }

    /// Whether the links of `design` meet every requirement.
    pub fn check(&mut self, design: &Design) -> bool {
        verify(self.instance, design).err().is_none_or(|violation| violation.shortfalls.is_empty())
    }
}
