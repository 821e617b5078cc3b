//! Components of more than 64 links: cheap tests at each lost link, then proofs for all demands.

use super::cuts::Cuts;
use super::has;
use super::layout::Component;
use super::paths::Paths;
use super::sweep::Sweep;
use crate::{Demand, Instance, LinkId, NodeId};

/// The flows that a demand keeps. With several, a discarded candidate does not erase its parent's.
const WITNESSES: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct LargeParts<'a> {
    instance: &'a Instance,
    parts: Vec<LargePart>,
    /// The parts that have lost a link since they were last judged.
    suspects: Vec<u32>,
    cuts: Cuts,
    sweep: Sweep<'a>,
}

#[derive(Clone, Debug)]
struct LargePart {
    suspected: bool,
    /// The demands of one or two paths.
    low: Vec<Demand>,
    high: Vec<Witnessed>,
}

/// A demand, and sets of links that meet it: the last to serve first, and empty until found.
#[derive(Clone, Debug)]
struct Witnessed {
    demand: Demand,
    witnesses: [Vec<LinkId>; WITNESSES],
}

impl<'a> LargeParts<'a> {
    pub(super) fn new(instance: &'a Instance, components: Vec<Component>) -> Self {
        Self {
            instance,
            parts: components.into_iter().map(LargePart::new).collect(),
            suspects: Vec::new(),
            cuts: Cuts::new(instance.link_count()),
            sweep: Sweep::new(instance),
        }
    }

    pub(super) fn all_hold(&mut self, words: &[u64], paths: &mut Paths<'_>) -> bool {
        self.parts.iter_mut().all(|part| part.unmet(words, &mut self.sweep, paths).is_none())
    }

    /// Whether the degrees and known cuts allow the loss of `link`. Its `part` is then a suspect.
    #[inline(always)]
    pub(super) fn may_lose(&mut self, part: u32, link: LinkId, words: &[u64]) -> bool {
        if !std::mem::replace(&mut self.parts[part as usize].suspected, true) {
            self.suspects.push(part);
        }
        let ends = self.instance.link(link);
        !self.cuts.refute(link, words)
            && self.has_degree(ends.from, words)
            && self.has_degree(ends.to, words)
    }

    /// Whether the links among `words` meet the demands of all suspects. `known` is feasible.
    #[inline]
    pub(super) fn suspects_hold(
        &mut self,
        known: &[u64],
        words: &[u64],
        paths: &mut Paths<'_>,
    ) -> bool {
        while let Some(part) = self.suspects.pop() {
            let part = &mut self.parts[part as usize];
            part.suspected = false;
            if let Some(demand) = part.unmet(words, &mut self.sweep, paths) {
                self.cuts.learn(paths, demand, known);
                return false;
            }
        }
        true
    }

    #[inline]
    fn has_degree(&self, node: NodeId, words: &[u64]) -> bool {
        let need = self.instance.requirements().need(node) as usize;
        let chosen = self.instance.incident(node).iter().filter(|at| has(words, at.link));
        chosen.take(need).count() == need
    }
}

impl LargePart {
    fn new(component: Component) -> Self {
        let (low, high): (Vec<_>, Vec<_>) =
            component.demands.into_iter().partition(|demand| demand.paths <= 2);
        let unwitnessed = |demand| Witnessed { demand, witnesses: Default::default() };
        Self { suspected: false, low, high: high.into_iter().map(unwitnessed).collect() }
    }

    /// A demand that the links among `words` do not meet. `paths` is then left at its cut.
    fn unmet(
        &mut self,
        words: &[u64],
        sweep: &mut Sweep<'_>,
        paths: &mut Paths<'_>,
    ) -> Option<Demand> {
        if let Some(demand) = sweep.unmet(words, &self.low) {
            let routed = paths.route(words, demand);
            debug_assert!(!routed, "the sweep and the flow disagree");
            return Some(demand);
        }
        self.high.iter_mut().find_map(|high| (!high.is_met(words, paths)).then_some(high.demand))
    }
}

impl Witnessed {
    fn is_met(&mut self, words: &[u64], paths: &mut Paths<'_>) -> bool {
        let stands =
            |links: &Vec<LinkId>| !links.is_empty() && links.iter().all(|&link| has(words, link));
        if let Some(at) = self.witnesses.iter().position(stands) {
            self.witnesses[..=at].rotate_right(1);
            return true;
        }
        if !paths.route(words, self.demand) {
            return false;
        }
        self.witnesses.rotate_right(1);
        self.witnesses[0].clear();
        self.witnesses[0].extend(paths.witness());
        true
    }
}
