//! The statistics for comparing algorithms. All tests are two-sided.
//!
//! Ties are corrected for, and each test is exact or approximate where SciPy's default is, so that
//! a reader can check any figure there. Values must be finite.
//!
//! ```
//! use gsp_experiment::stats::{Summary, holm, wilcoxon};
//!
//! let gains = [0.02, 0.05, 0.01, 0.04, 0.03, 0.06];
//! let (low, _) = Summary::of(gains).and_then(|gain| gain.confidence_interval(0.95)).unwrap();
//! assert!(low > 0.0);
//! assert_eq!(wilcoxon(&gains).p, 0.03125);
//! assert_eq!(holm(&[0.03125, 0.5]), [0.0625, 0.5]);
//! ```

mod friedman;
mod pairwise;
mod ranks;
mod summary;
#[cfg(test)]
mod tests;

pub use friedman::{Friedman, friedman};
pub use pairwise::{Comparison, holm, mann_whitney, wilcoxon};
pub use summary::Summary;
