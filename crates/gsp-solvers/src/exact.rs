//! The algorithms that prove, and need a C++ compiler.

use gsp_auto::Auto;
use gsp_exact::Exact;

use crate::Algorithm;

pub(crate) fn exact() -> Algorithm {
    Algorithm::new("exact", "Branch and cut: a proof, or a lower bound", Exact::new)
}

pub(crate) fn auto() -> Algorithm {
    Algorithm::new("auto", "Search and proof together", Auto::new)
}
