//! What a design gives its sites in service: how long their routes are, what stays exposed, how
//! often they are down, and what its links carry and are for. This crate knows nothing of
//! solving or of files.
//!
//! ```
//! use gsp_analysis::Delivery;
//! use gsp_core::{Cost, Design, Instance};
//!
//! let mut builder = Instance::builder();
//! let [a, b, c] = ["a", "b", "c"].map(|name| builder.add_node(name));
//! for (from, to) in [(a, b), (b, c), (c, a)] {
//!     builder.add_link(from, to, Cost::from(1));
//! }
//! builder.require(a, b, 2);
//! let delivery = Delivery::new(&builder.build()?, &Design::full(3), &[], None);
//! let routes = delivery.routes.unwrap();
//! assert_eq!((routes.working.length, routes.after_failure.unwrap().length), (1.0, 2.0));
//! # Ok::<(), gsp_core::InstanceError>(())
//! ```

mod availability;
mod blocks;
mod materials;
mod purposes;
mod routes;
mod service;
mod spurs;
#[cfg(test)]
mod tests;

use std::time::Duration;

use gsp_core::{Design, Features, Instance, Limit, Loads, NodeId, attached, links_in_use};
use gsp_graph::Work;

pub use availability::Chance;
pub use materials::{CableRun, cable_runs};
pub use purposes::{Loss, Purpose, Purposes};
pub use routes::Routes;
use service::Service;
pub use spurs::{Exposure, Spur};

/// Arcs scanned in the search for the longest routes: a few hundredths of a second, and enough to
/// try every site and every failure in a design of some hundreds of links.
const ROUTE_WORK: Work = 2_000_000;
/// The same for each second of a time limit, which keeps it to about a hundredth of that.
const ROUTE_WORK_PER_SECOND: f64 = 500_000.0;
/// For loads that cost nothing: up to three seconds. A fifth of it does for the rings of a large town.
const LOAD_WORK: Work = 50_000_000;
/// The same for each second of a time limit, which keeps it to a tenth of that, and the least.
const LOAD_WORK_PER_SECOND: f64 = 1_000_000.0;
const LEAST_LOAD_WORK: Work = 10_000_000;

/// What a valid design delivers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Delivery {
    /// The unit of the routes' and spurs' lengths, which may be empty; none if they are in hops.
    pub unit: Option<String>,
    /// None if no site needs a route.
    pub routes: Option<Routes>,
    /// Those with the most sites behind them come first.
    pub spurs: Vec<Spur>,
    /// None without sources, and for a huge design with rings whose loads cost nothing.
    pub loads: Option<Loads>,
    /// For each served site in order, the chance that it reaches a source and each site that it needs.
    /// None unless the instance [says](Instance::states_availability) how often things fail.
    pub availability: Option<Vec<(NodeId, Chance)>>,
}

impl Delivery {
    /// Studies `design`, in a small share of the `time_limit` that the search had.
    pub fn new(
        instance: &Instance,
        design: &Design,
        unserved: &[NodeId],
        time_limit: Option<Duration>,
    ) -> Self {
        let has_loads = instance.features().contains(Features::LOADS);
        let load_work = match time_limit {
            _ if has_loads => Work::MAX,
            Some(limit) => ((limit.as_secs_f64() * LOAD_WORK_PER_SECOND) as Work)
                .clamp(LEAST_LOAD_WORK, LOAD_WORK),
            None => LOAD_WORK,
        };
        let loads = (!instance.requirements().sources().is_empty())
            .then(|| Loads::within(instance, design, unserved, load_work))
            .flatten();
        let is_limited = |&site: &NodeId| {
            [Limit::Length, Limit::AfterFailure]
                .iter()
                .any(|&kind| instance.limit(kind, site).is_some())
        };
        let has_limits = instance.requirements().terminals().iter().any(is_limited);
        let is_measured = has_loads
            || has_limits
            || design.links().all(|link| instance.measured_length(link).is_some());
        let length = |link| if is_measured { instance.length(link) } else { 1.0 };
        let operated = instance.as_operated(design);
        let in_use =
            links_in_use(instance, design).filter(|_| instance.requirements().pairs().is_empty());
        let in_use = in_use.as_ref().unwrap_or(design);
        let attached = attached(&operated, in_use);
        let service = Service::new(&attached, in_use, unserved);
        let allowed = |limit: Duration| (limit.as_secs_f64() * ROUTE_WORK_PER_SECOND) as Work;
        // The verifier has tried every route against a limit, so there is time to do so again.
        let is_verified = instance.rules().max_route_after_failure.is_some();
        let work = if is_verified {
            Work::MAX
        } else {
            time_limit.map_or(ROUTE_WORK, allowed).min(ROUTE_WORK)
        };
        Self {
            unit: is_measured.then(|| instance.length_unit().to_owned()),
            routes: Routes::new(&service, length, work),
            spurs: spurs::find(&service, length),
            availability: instance.states_availability().then(|| availability::of_sites(&service)),
            loads,
        }
    }
}
