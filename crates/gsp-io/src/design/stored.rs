//! A design as a file has it.

use gsp_core::{Cost, Design, Disjoint};

/// A design from a file, and what the file claims about it. Nothing of it is verified yet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredDesign {
    /// The links, the existing ones among them whether the file lists them or not.
    pub design: Design,
    /// The cost that a JSON result states.
    pub cost: Option<f64>,
    /// The objective that a JSON result states.
    pub objective: Option<f64>,
    /// The mode that a JSON result states.
    pub disjoint: Option<Disjoint>,
    /// If a table or a layer prices its links otherwise than the input does: what the rows that gsp
    /// wrote cost in the file, and in the input.
    pub repriced: Option<[Cost; 2]>,
}

impl StoredDesign {
    pub(super) fn new(design: Design) -> Self {
        Self { design, cost: None, objective: None, disjoint: None, repriced: None }
    }
}
