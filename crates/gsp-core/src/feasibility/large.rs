//! Components of more than 64 links: a sweep for the low demands, and a flow for each high one.

use super::has;
use super::layout::Component;
use super::paths::{Arc, Paths};
use super::subgraph::Subgraph;
use super::sweep::Sweep;
use crate::Demand;

/// The flows that a demand keeps. With several, a discarded candidate does not erase its parent's.
const WITNESSES: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct LargePart {
    /// The demands of one or two paths.
    low: Vec<Demand>,
    high: Vec<Witnessed>,
}

/// A demand, and flows that meet it: the last to serve first, and empty until found.
#[derive(Clone, Debug)]
struct Witnessed {
    demand: Demand,
    witnesses: [Vec<Arc>; WITNESSES],
    /// The size of the last flow that was found afresh.
    fresh_size: usize,
}

impl LargePart {
    pub(super) fn new(component: Component) -> Self {
        let (low, high): (Vec<_>, Vec<_>) =
            component.demands.into_iter().partition(|demand| demand.paths <= 2);
        let unwitnessed =
            |demand| Witnessed { demand, witnesses: Default::default(), fresh_size: 0 };
        Self { low, high: high.into_iter().map(unwitnessed).collect() }
    }

    /// A demand that `graph` does not meet. `paths` is then left at its cut.
    pub(super) fn unmet(
        &mut self,
        graph: &Subgraph<'_>,
        sweep: &mut Sweep,
        paths: &mut Paths,
    ) -> Option<Demand> {
        if let Some(demand) = sweep.unmet(graph, &self.low) {
            let routed = paths.route(graph, demand);
            debug_assert!(!routed, "the sweep and the flow disagree");
            return Some(demand);
        }
        self.high.iter_mut().find_map(|high| (!high.is_met(graph, paths)).then_some(high.demand))
    }
}

impl Witnessed {
    fn is_met(&mut self, graph: &Subgraph<'_>, paths: &mut Paths) -> bool {
        let stands = |flow: &Vec<Arc>| {
            !flow.is_empty() && flow.iter().all(|arc| has(graph.words(), arc.link))
        };
        if let Some(at) = self.witnesses.iter().position(stands) {
            self.witnesses[..=at].rotate_right(1);
            return true;
        }
        let mended = self.is_worth_mending(graph) && paths.mend(graph, &self.witnesses[0]);
        if !mended && !paths.route(graph, self.demand) {
            return false;
        }
        self.witnesses.rotate_right(1);
        self.witnesses[0].clear();
        self.witnesses[0].extend(paths.witness());
        if !mended {
            self.fresh_size = self.witnesses[0].len();
        }
        true
    }

    /// Mending takes a search for each lost link, and adds detours that soon break in their turn.
    fn is_worth_mending(&self, graph: &Subgraph<'_>) -> bool {
        let latest = &self.witnesses[0];
        let lost = latest.iter().filter(|arc| !has(graph.words(), arc.link)).count();
        2 * latest.len() < 3 * self.fresh_size && 5 * lost <= latest.len()
    }
}
