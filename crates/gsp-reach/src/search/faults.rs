//! Finding a route that a draft lacks. Of three paths or more, this sees to two.

use gsp_graph::{Dijkstra, Meter, scattered};

use super::draft::Draft;
use crate::network::{Hazard, Measure, Network};

/// What is down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Outage {
    #[default]
    None,
    Edge(usize),
    Hazard(usize),
}

impl Outage {
    pub(super) fn edges<'a>(&'a self, network: &'a Network<'_>) -> &'a [usize] {
        match self {
            Self::None => &[],
            Self::Edge(edge) => std::slice::from_ref(edge),
            Self::Hazard(hazard) => &network.hazards[*hazard].edges,
        }
    }
}

/// Where a search for faults begins: one is likely where the last was.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Suspect {
    /// A place among the network's origins.
    place: usize,
    pub(super) outage: Outage,
}

/// A route that is missing or too long.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    /// The origin and the site.
    pub(super) ends: [usize; 2],
    pub(super) measure: Measure,
    pub(super) limit: f64,
    pub(super) suspect: Suspect,
}

/// A shortest-path tree of the draft, and its repair after an outage.
pub(super) struct Inspector {
    origin: usize,
    /// Each label has the edge from the parent.
    tree: Dijkstra<f64, u32>,
    /// The tree's nodes, parents first.
    order: Vec<usize>,
    /// By node, the ends in its subtree of edges that are not in the tree.
    exits: Vec<u32>,
    /// By node, whether its subtree has a site that needs two paths.
    is_protected: Vec<bool>,
    /// By node, whether the failure of an edge on its chain, or of its own, is tried.
    is_covered: Vec<bool>,
    orphans: Vec<usize>,
    is_orphan: Vec<bool>,
    detours: Dijkstra<f64>,
    /// Decides among the faults of one outage.
    pub(super) salt: u32,
    /// Counts the moves, and by origin is the last at which it had a fault.
    pub(super) clock: u64,
    faulted: Vec<u64>,
    /// If this is set, an origin is passed over once it has had no fault for so many moves. Its paths
    /// are then still seen to by the first, but not its limits.
    pub(super) patience: Option<u64>,
}

impl Inspector {
    pub(super) fn new(network: &Network<'_>) -> Self {
        let count = network.nodes.len();
        Self {
            origin: 0,
            tree: Dijkstra::new(count),
            order: Vec::new(),
            exits: vec![0; count],
            is_protected: vec![false; count],
            is_covered: vec![false; count],
            orphans: Vec::new(),
            is_orphan: vec![false; count],
            detours: Dijkstra::new(count),
            salt: 0,
            clock: 0,
            faulted: vec![0; network.origins.len()],
            patience: None,
        }
    }

    /// The first fault from `first` on. An error if `meter` gave up.
    pub(super) fn find(
        &mut self,
        draft: &Draft<'_>,
        first: Suspect,
        meter: &Meter<'_>,
    ) -> Result<Option<Fault>, ()> {
        let Network { origins, nodes, .. } = draft.network;
        for place in (first.place..origins.len()).chain(0..first.place) {
            self.origin = origins[place];
            let is_calm =
                self.patience.is_some_and(|moves| self.faulted[place] + moves < self.clock);
            if is_calm && place > 0 && !nodes[self.origin].is_paired {
                continue;
            } else if let Some(fault) = self.find_from_origin(draft, first.outage, meter) {
                self.faulted[place] = self.clock;
                return Ok(Some(Fault { suspect: Suspect { place, ..fault.suspect }, ..fault }));
            } else if meter.expired() {
                return Err(());
            }
        }
        Ok(None)
    }

    fn find_from_origin(
        &mut self,
        draft: &Draft<'_>,
        first: Outage,
        meter: &Meter<'_>,
    ) -> Option<Fault> {
        // The length comes last, as outages need its tree.
        for &measure in draft.network.measures.iter().rev() {
            self.grow(draft, measure, meter);
            if let Some(fault) = self.intact_fault(draft, measure) {
                return Some(fault);
            }
        }
        let mut outages = draft.network.is_protected.then(|| self.outages(draft))?;
        let lead = outages.iter().position(|&outage| outage == first);
        outages.rotate_left(lead.unwrap_or(0));
        outages
            .into_iter()
            .take_while(|_| !meter.expired())
            .find_map(|it| self.fault_after(draft, it, meter))
    }

    fn grow(&mut self, draft: &Draft<'_>, measure: Measure, meter: &Meter<'_>) {
        let network = draft.network;
        self.order.clear();
        self.tree.clear();
        self.tree.relax(self.origin, 0.0, u32::MAX);
        while let Some((node, distance)) = self.tree.pop() {
            self.order.push(node);
            for &id in draft.at(node).iter().filter(|_| network.relays(self.origin, node)) {
                let edge = &network.edges[id];
                self.tree.relax(edge.other_end(node), distance + edge.span(measure), id as u32);
            }
        }
        meter.charge(20 * self.order.len() + 2 * network.sites.len());
    }

    fn intact_fault(&self, draft: &Draft<'_>, measure: Measure) -> Option<Fault> {
        let fault = |&site: &usize| {
            let (ends, paths) = ([self.origin, site], draft.paths(self.origin, site));
            let limit = (paths > 0).then(|| draft.network.allowance(ends, paths).limit(measure))?;
            let is_kept = self.tree.distance(site).is_some_and(|distance| distance <= limit);
            (!is_kept).then_some(Fault { ends, measure, limit, suspect: Suspect::default() })
        };
        self.pick(draft.network.sites.iter().filter_map(fault))
    }

    fn pick(&self, faults: impl Iterator<Item = Fault>) -> Option<Fault> {
        faults.min_by_key(|fault| scattered(fault.ends[1] ^ self.salt as usize))
    }

    /// The outages that touch the tree above a protected site. One edge stands for its chain.
    fn outages(&mut self, draft: &Draft<'_>) -> Vec<Outage> {
        let network = draft.network;
        for &node in &self.order {
            self.is_protected[node] = draft.paths(self.origin, node) > 1;
            self.exits[node] = draft.at(node).len() as u32;
        }
        for &node in self.order[1..].iter().rev() {
            let parent = network.edges[self.tree.via(node) as usize].other_end(node);
            self.exits[node] -= 1;
            self.exits[parent] = self.exits[parent] - 1 + self.exits[node];
            self.is_protected[parent] |= self.is_protected[node];
        }
        let (mut outages, mut hazards) = (Vec::new(), Vec::new());
        self.is_covered[self.origin] = false;
        for &node in self.order[1..].iter().filter(|&&node| self.is_protected[node]) {
            let id = self.tree.via(node) as usize;
            let (edge, parent) = (&network.edges[id], network.edges[id].other_end(node));
            let follows = self.is_covered[parent] && self.exits[parent] == self.exits[node];
            self.is_covered[node] = follows || !edge.is_safe;
            outages.extend((!follows && !edge.is_safe).then_some(Outage::Edge(id)));
            let adds_to_it = |&&hazard: &&u32| {
                let mut edges = network.hazards[hazard as usize].edges.iter();
                edge.is_safe || edges.any(|&other| other != id && draft.is_built(other))
            };
            hazards.extend(network.hazards_of[id].iter().filter(adds_to_it).map(|&it| it as usize));
        }
        hazards.sort_unstable();
        hazards.dedup();
        outages.extend(hazards.into_iter().map(Outage::Hazard));
        outages
    }

    fn fault_after(
        &mut self,
        draft: &Draft<'_>,
        outage: Outage,
        meter: &Meter<'_>,
    ) -> Option<Fault> {
        let network = draft.network;
        self.reroute(draft, outage.edges(network));
        meter.charge(20 + 25 * self.orphans.len());
        let hazard =
            if let Outage::Hazard(hazard) = outage { Some(&network.hazards[hazard]) } else { None };
        let fault = |&site: &usize| {
            let (ends, paths) = ([self.origin, site], draft.paths(self.origin, site));
            let limit = (paths > 1).then(|| network.allowance(ends, paths).after_failure)?;
            let limit = if hazard.is_none_or(|it| it.is_timed) { limit } else { f64::INFINITY };
            let is_kept = match self.detours.distance(site) {
                Some(distance) => distance <= limit,
                None => hazard.is_some_and(|it| !it.must_be_survived),
            };
            let spares =
                |hazard: &Hazard| network.is_spared(hazard, ends, |edge| draft.is_built(edge));
            let fault = Fault {
                ends,
                measure: Measure::Length,
                limit,
                suspect: Suspect { place: 0, outage },
            };
            (!is_kept && !hazard.is_some_and(spares)).then_some(fault)
        };
        self.pick(self.orphans.iter().filter_map(fault))
    }

    /// Lists the orphans, whose routes have an edge that is `down`, and finds their detours.
    fn reroute(&mut self, draft: &Draft<'_>, down: &[usize]) {
        let (network, tree) = (draft.network, &self.tree);
        let is_fed_by =
            |node: usize, edge: usize| tree.is_settled(node) && tree.via(node) == edge as u32;
        self.orphans.drain(..).for_each(|node| self.is_orphan[node] = false);
        let mut pending = Vec::from_iter(down.iter().filter_map(|&edge| {
            network.edges[edge].ends.into_iter().find(|&end| is_fed_by(end, edge))
        }));
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.is_orphan[node], true) {
                self.orphans.push(node);
                let ends =
                    draft.at(node).iter().map(|&edge| (network.edges[edge].other_end(node), edge));
                pending.extend(ends.filter(|&(end, edge)| is_fed_by(end, edge)).map(|it| it.0));
            }
        }
        let steps = |node: usize| {
            let working = draft.at(node).iter().filter(|edge| down.binary_search(edge).is_err());
            working.map(move |&edge| {
                (network.edges[edge].other_end(node), network.edges[edge].span(Measure::Length))
            })
        };
        self.detours.clear();
        for &node in &self.orphans {
            for (end, span) in steps(node)
                .filter(|&(end, _)| !self.is_orphan[end] && network.relays(self.origin, end))
            {
                tree.distance(end).inspect(|before| self.detours.relax(node, before + span, ()));
            }
        }
        while let Some((node, distance)) = self.detours.pop() {
            for (end, span) in steps(node)
                .filter(|&(end, _)| self.is_orphan[end] && network.relays(self.origin, node))
            {
                self.detours.relax(end, distance + span, ());
            }
        }
    }
}
