//! What a design gives its sites in service: how long their routes are, and what stays exposed.

mod graph;
mod json;
mod routes;
mod spurs;
#[cfg(test)]
mod tests;

use std::time::Duration;

use gsp_core::{Design, Instance, LinkId, NodeId};
use gsp_graph::Work;
use gsp_io::Input;
pub(crate) use routes::{Route, Routes};
pub(crate) use spurs::{Spur, Spurs};

use crate::tuning::{ROUTE_WORK, ROUTE_WORK_PER_SECOND};

/// One thing that can go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Link(LinkId),
    Node(NodeId),
    /// An index into [`Instance::risk_groups`].
    Group(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Delivery {
    /// The unit of all lengths; none if they are counted in hops.
    pub(crate) unit: Option<String>,
    /// None if no site needs a route.
    pub(crate) routes: Option<Routes>,
    pub(crate) spurs: Spurs,
}

impl Delivery {
    /// Studies a valid `design`, in a small share of the `time_limit` that the search had.
    pub(crate) fn new(
        input: &Input,
        design: &Design,
        unserved: &[NodeId],
        time_limit: Option<Duration>,
    ) -> Self {
        let is_measured =
            design.links().all(|link| input.instance().measured_length(link).is_some());
        let length =
            |link| input.instance().measured_length(link).filter(|_| is_measured).unwrap_or(1.0);
        let service = Service::new(input.instance(), design, unserved);
        let allowed = |limit: Duration| (limit.as_secs_f64() * ROUTE_WORK_PER_SECOND) as Work;
        let work = time_limit.map_or(ROUTE_WORK, allowed).min(ROUTE_WORK);
        Self {
            unit: is_measured.then(|| input.instance().length_unit().to_owned()),
            routes: Routes::new(&service, length, work),
            spurs: Spurs::new(&service, length),
        }
    }
}

/// A design, and the sites that it serves.
struct Service<'a> {
    instance: &'a Instance,
    design: &'a Design,
    /// Each node's level, or 0 if it is unserved.
    levels: Vec<u32>,
}

impl<'a> Service<'a> {
    fn new(instance: &'a Instance, design: &'a Design, unserved: &[NodeId]) -> Self {
        let mut levels = Vec::from_iter(instance.nodes().map(|v| instance.requirements().level(v)));
        unserved.iter().for_each(|node| levels[node.index()] = 0);
        levels.push(0);
        Self { instance, design, levels }
    }

    /// A node after the last, which is joined to every source.
    fn super_source(&self) -> usize {
        self.instance.node_count()
    }

    fn has_sources(&self) -> bool {
        !self.instance.requirements().sources().is_empty()
    }

    /// The ends of `links`, and then of one edge from the super source to each source.
    fn edges(&self, links: impl Iterator<Item = LinkId>) -> Vec<[usize; 2]> {
        let links = links.map(|id| self.instance.link(id));
        let feeds = self.instance.requirements().sources().iter();
        let feeds = feeds.map(|source| [self.super_source(), source.index()]);
        links.map(|link| [link.from.index(), link.to.index()]).chain(feeds).collect()
    }
}
