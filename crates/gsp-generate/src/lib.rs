//! Seeded instances of the Generalized Steiner Problem.
//!
//! A [`Generator`] draws a graph of some [`Topology`] and requirements of some [`Profile`], which
//! the graph can meet with node-disjoint paths and so with edge-disjoint ones. [`replicate`] lays
//! copies of an instance side by side, so that a large instance has a known optimum.
//!
//! ```
//! use gsp_core::{Design, Disjoint, verify};
//! use gsp_generate::{Generator, Profile, Topology};
//!
//! let generator = Generator::new(Topology::Geometric, 200).with_profile(Profile::High);
//! let instance = generator.with_seed(7).generate()?.with_disjoint(Disjoint::Node);
//! assert_eq!(instance.name(), "geometric-high-200-s7");
//! assert!(verify(&instance, &Design::full(instance.link_count())).is_ok());
//! # Ok::<(), gsp_generate::GenerateError>(())
//! ```

mod generator;
mod geometry;
mod loads;
mod profile;
mod replicate;
mod risks;
mod topology;

pub use generator::Generator;
pub use profile::Profile;
pub use replicate::replicate;
pub use topology::Topology;

use gsp_core::{Features, InstanceError};

/// Why no instance was made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// The text names no [`Topology`].
    #[error("`{0}` is not a kind of graph; use random, geometric or grid")]
    UnknownTopology(String),
    /// The text names no [`Profile`].
    #[error(
        "`{0}` is not a requirement profile; use tree, low, high, pairs, matrix or all-K (as in all-2)"
    )]
    UnknownProfile(String),
    /// A setting is too small or too large, given the others.
    #[error("{setting} must be from {least} to {most} here, not {given}")]
    #[non_exhaustive]
    OutOfRange {
        /// `nodes`, `terminals`, `degree`, `prizes`, `risk_groups`, `sources`, `cables` or `copies`.
        setting: &'static str,
        /// Its value.
        given: usize,
        /// The least that would do.
        least: usize,
        /// The most that would do.
        most: usize,
    },
    /// A setting means nothing together with the others.
    #[error("{setting} does not apply to {subject}; leave it out")]
    #[non_exhaustive]
    NotApplicable {
        /// `terminals`, `degree` or `prizes`.
        setting: &'static str,
        /// What it does not apply to.
        subject: &'static str,
    },
    /// The instance to copy cannot meet its own requirements.
    #[error("the requirements of the instance to copy cannot be met, so neither could a copy's")]
    InfeasibleBase,
    /// The result would pass a limit of [`Instance`](gsp_core::Instance).
    #[error(transparent)]
    Instance(#[from] InstanceError),
    /// Copies of the instance would not be independent of one another.
    #[error("copies would share {0}, so their optimum would be no multiple of the original's")]
    NotReplicable(Features),
    /// No such number of risk groups was found that the requirements survive.
    #[error(
        "the requirements do not survive {0} risk groups; ask for fewer, or for a denser graph"
    )]
    TooManyRiskGroups(usize),
}

/// The most pairs that an instance is given one by one.
const MAX_PAIRS: usize = 50_000_000;

fn within(
    setting: &'static str,
    given: usize,
    least: usize,
    most: usize,
) -> Result<usize, GenerateError> {
    if (least..=most).contains(&given) {
        Ok(given)
    } else {
        Err(GenerateError::OutOfRange { setting, given, least, most })
    }
}
