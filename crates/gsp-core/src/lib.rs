//! The Generalized Steiner Problem: pick the cheapest links that give pairs of nodes the number of
//! disjoint paths that they need.
//!
//! An [`Instance`] states the problem, a [`Design`] picks links, [`verify`] judges a design, and a
//! [`Solver`] searches for one. This crate knows nothing of files, terminals or any algorithm.
//!
//! ```
//! use gsp_core::{Cost, Design, Instance, verify};
//!
//! let mut builder = Instance::builder();
//! let [a, b, c] = ["a", "b", "c"].map(|name| builder.add_node(name));
//! let direct = builder.add_link(a, b, "0.1".parse()?);
//! builder.add_link(b, c, "0.2".parse()?);
//! builder.add_link(c, a, Cost::from(1));
//! builder.require(a, b, 2);
//! let instance = builder.build()?;
//!
//! let mut design = Design::full(instance.link_count());
//! assert!(verify(&instance, &design).is_ok());
//! assert_eq!(instance.cost_of(&design).to_string(), "1.3");
//!
//! design.remove(direct);
//! let violation = verify(&instance, &design).unwrap_err();
//! assert_eq!(violation.shortfalls[0].bottleneck.size(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best_effort;
mod cost;
mod design;
mod feasibility;
mod flow;
mod ids;
mod instance;
mod loads;
mod routes;
mod solver;
mod verify;

pub use best_effort::best_effort;
pub use cost::{Cost, CostError, Load};
pub use design::{Design, Routing};
pub use feasibility::Feasibility;
pub use flow::{Bottleneck, MaxFlow};
pub use ids::{LinkId, NodeId};
pub use instance::{
    Availability, Cable, Conflict, Disjoint, Features, Incidence, Instance, InstanceBuilder,
    InstanceError, Leaf, Limit, Link, Node, Pair, Point, Requirements, RiskGroup, Rules, Source,
    Surface, Use, Weight,
};
pub use loads::{Costs, Feed, Loads, Overload, Supply, links_in_use};
pub use petgraph;
pub use routes::{Failure, LongRoute, Route, Router};
pub use solver::{
    Budget, Divisible, Interrupt, Observer, Offset, Options, Outcome, ParameterError, Peers,
    Progress, Rng, Run, Shortage, SolveError, Solver, Stop,
};
pub use verify::{
    Score, Shortfall, Target, Violation, attached, has_routes, unserved, verify, verify_candidates,
};
