//! Operators on bit strings, from which the algorithms of Nesmachnow's study are put together.
//!
//! An algorithm sees one bit a link, and learns from an [`Evaluator`] whether a string is feasible
//! and what it costs. Each of its parts is a trait, so that another can take its place:
//!
//! | Trait | Ours |
//! |---|---|
//! | [`Selection`] | [`Roulette`], [`Tournament`], [`Truncation`], [`Indifferent`] |
//! | [`Crossover`] | [`TwoPoint`], [`OnePoint`], [`Uniform`], [`Hux`] |
//! | [`Mutation`], [`Neighbourhood`] | [`BitFlip`], [`Exchange`] |
//! | [`Treatment`] of infeasible children | [`Discard`], [`Repair`] |
//! | [`Survival`] | [`Elitist`], [`Distinct`], [`Generational`] |
//! | [`Cooling`] | [`Geometric`], [`Linear`], [`LundyMees`] |
//!
//! Every run works on its own clone of an operator, which may therefore keep state.
//!
//! ```
//! use gsp_core::{Design, Rng};
//! use gsp_ops::rand::SeedableRng;
//! use gsp_ops::{Crossover, Hux, distance};
//!
//! let (mut first, mut second) = (Design::empty(10), Design::full(10));
//! let mut hux = Hux::default();
//! hux.pair(&first, &second);
//! hux.cross(&mut Rng::seed_from_u64(1), &mut first, &mut second);
//! assert_eq!((first.count(), second.count()), (5, 5));
//! assert_eq!(distance(&first, &second), 10);
//! ```

mod bits;
mod cooling;
mod crossover;
mod evaluator;
mod evolution;
mod moves;
mod mutation;
mod neighbourhood;
mod population;
mod random;
mod selection;
mod start;
mod survival;
mod treatment;

pub use bits::distance;
pub use cooling::{Cooling, Geometric, Linear, LundyMees};
pub use crossover::{Crossover, Hux, OnePoint, TwoPoint, Uniform};
pub use evaluator::{Candidate, Evaluator};
pub use evolution::{Evolution, LocalSearch, evolve};
pub use moves::Moves;
pub use mutation::{FlipCount, Mutation};
pub use neighbourhood::{BitFlip, Exchange, Neighbourhood};
pub use population::Population;
/// The version of `rand` whose traits [`gsp_core::Rng`] has.
pub use rand;
pub use selection::{Indifferent, Roulette, Selection, Tournament, Truncation};
pub use start::{start, thinned};
pub use survival::{Brood, Distinct, Elitist, Generational, Survival};
pub use treatment::{Discard, Repair, Treatment};
