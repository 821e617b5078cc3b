//! Proven optima for the Generalized Steiner Problem.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_exact::Exhaustive;
//!
//! let mut builder = Instance::builder();
//! let (a, b) = (builder.add_node("a"), builder.add_node("b"));
//! for cost in [9, 4, 5] {
//!     builder.add_link(a, b, Cost::from(cost));
//! }
//! builder.require(a, b, 2);
//! let outcome = Exhaustive::new().solve(&builder.build()?, &Options::new())?;
//! assert_eq!(outcome.lower_bound, Some(Cost::from(9)));
//! assert!(outcome.is_optimal());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod exhaustive;

pub use exhaustive::Exhaustive;
