//! Operators on bit strings, from which the algorithms of Nesmachnow's study are put together.
//!
//! Nothing here looks at the graph. An operator sees one bit a link, and learns from a [`Search`]
//! only whether a string is feasible and what it costs.
//!
//! ```
//! use gsp_core::{Design, Rng};
//! use gsp_ops::{Hux, distance};
//! use rand::SeedableRng;
//!
//! let mut hux = Hux::default();
//! hux.pair(&Design::empty(10), &Design::full(10));
//! let mut children = Default::default();
//! hux.cross(&mut Rng::seed_from_u64(1), &mut children);
//! assert_eq!(children.each_ref().map(Design::count), [5, 5]);
//! assert_eq!(distance(&children[0], &children[1]), 10);
//! ```

mod crossover;
mod evolution;
mod mutation;
mod population;
mod random;
mod search;
mod selection;

pub use crossover::{Hux, distance, two_point};
pub use evolution::{Evolution, LocalSearch, evolve};
pub use mutation::{FlipCount, Flipper};
pub use population::Population;
pub use search::{Candidate, Search};
pub use selection::Roulette;
