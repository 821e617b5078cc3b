//! Components of more than 64 links: a sweep for the low pairs, and a flow for each high one.

use super::bits::has;
use super::layout::Component;
use super::pairs::are_fan;
use super::paths::{Arc, Paths};
use super::subgraph::Subgraph;
use super::sweep::Sweep;
use crate::{Instance, NodeId, Pair};

/// The flows that a pair keeps. With several, a discarded candidate does not erase its parent's.
const WITNESSES: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct LargePart {
    /// The pairs of one or two paths.
    low: Vec<Pair>,
    high: Vec<Witnessed>,
}

/// A pair, and flows that meet it: the last to serve first, and empty until found.
#[derive(Clone, Debug)]
struct Witnessed {
    pair: Pair,
    /// Where each path ends: all at `pair.to`, unless they fan out to several partners.
    ends: Vec<NodeId>,
    witnesses: [Vec<Arc>; WITNESSES],
    /// The size of the last flow that was found afresh.
    fresh_size: usize,
}

impl LargePart {
    pub(super) fn new(instance: &Instance, component: Component) -> Self {
        let (low, high): (Vec<_>, Vec<_>) =
            component.pairs.into_iter().partition(|pair| pair.paths <= 2);
        let mut witnessed = Vec::new();
        for group in high.chunk_by(|a, b| (a.from, a.paths) == (b.from, b.paths)) {
            if are_fan(instance, group) {
                witnessed.push(Witnessed::new(group[0], group.iter().map(|it| it.to).collect()));
            } else {
                let alone = |&it: &Pair| Witnessed::new(it, vec![it.to; it.paths as usize]);
                witnessed.extend(group.iter().map(alone));
            }
        }
        Self { low, high: witnessed }
    }

    /// A pair that `graph` does not meet. `paths` is then left at its cut.
    pub(super) fn unmet(
        &mut self,
        graph: &Subgraph<'_>,
        sweep: &mut Sweep,
        paths: &mut Paths,
    ) -> Option<Pair> {
        if let Some(pair) = sweep.unmet(graph, &self.low) {
            let routed = paths.route(graph, pair);
            debug_assert!(!routed, "the sweep and the flow disagree");
            return Some(pair);
        }
        self.high.iter_mut().find_map(|high| (!high.is_met(graph, paths)).then_some(high.pair))
    }
}

impl Witnessed {
    fn new(pair: Pair, ends: Vec<NodeId>) -> Self {
        Self { pair, ends, witnesses: Default::default(), fresh_size: 0 }
    }

    fn is_met(&mut self, graph: &Subgraph<'_>, paths: &mut Paths) -> bool {
        let lost = self.recall_least_broken(graph);
        if lost == Some(0) {
            return true;
        }
        let mended = lost.is_some_and(|lost| self.is_worth_mending(lost))
            && paths.mend(graph, &self.witnesses[0]);
        if !mended && !paths.spread(graph, self.pair.from, &self.ends) {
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

    /// Brings the flow that has lost the fewest links to the front, and returns their number.
    fn recall_least_broken(&mut self, graph: &Subgraph<'_>) -> Option<usize> {
        let mut least = (usize::MAX, 0);
        for (at, flow) in self.witnesses.iter().take_while(|flow| !flow.is_empty()).enumerate() {
            let lost = flow.iter().filter(|arc| !has(graph.words(), arc.link)).count();
            least = least.min((lost, at));
            if lost == 0 {
                break;
            }
        }
        let (lost, at) = least;
        self.witnesses[..=at].rotate_right(1);
        (lost != usize::MAX).then_some(lost)
    }

    /// Mending takes a search for each lost link, and adds detours that soon break in their turn.
    fn is_worth_mending(&self, lost: usize) -> bool {
        let size = self.witnesses[0].len();
        2 * size < 3 * self.fresh_size && 4 * lost <= size
    }
}
