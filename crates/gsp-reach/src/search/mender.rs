//! Adding what a draft lacks, and dropping what it can spare.

use gsp_core::{Design, Features, Instance, NodeId, Run, has_routes, unserved};
use gsp_graph::Meter;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::faults::{Fault, Inspector, Suspect};
use super::paths::PathFinder;
use crate::network::Network;

pub(crate) struct Mender<'a> {
    pub(super) draft: Draft<'a>,
    pub(super) inspector: Inspector,
    paths: PathFinder,
    /// By edge, where it was last found to be needed.
    witnesses: Vec<Suspect>,
    /// The edges that are in use when all candidates are built, once they are needed.
    last_resorts: Option<Vec<usize>>,
    /// Whether the inspector can miss a fault, so that the verifier must agree to each removal.
    pub(super) is_strict: bool,
    pub(crate) meter: Meter<'a>,
}

impl<'a> Mender<'a> {
    pub(crate) fn new(network: &'a Network<'a>, run: &'a Run<'a>) -> Self {
        Self {
            draft: Draft::new(network, &[], network.optional_sites()),
            inspector: Inspector::new(network),
            paths: PathFinder::new(network.nodes.len()),
            witnesses: vec![Suspect::default(); network.edges.len()],
            last_resorts: None,
            is_strict: network.instance.requirements().max_need() > 2,
            meter: Meter::new(|| run.must_abort()),
        }
    }

    /// One that gives up once this `share` of a time limit has passed, unless iterations are limited too.
    pub(crate) fn until(network: &'a Network<'a>, run: &'a Run<'a>, share: f64) -> Self {
        let limit = run.budget().time().filter(|_| run.budget().iterations().is_none());
        let is_late = move || limit.is_some_and(|it| run.elapsed().div_duration_f64(it) > share);
        Self { meter: Meter::new(move || run.must_abort() || is_late()), ..Self::new(network, run) }
    }

    /// Makes `design` the draft, with the sites that it serves in `instance`.
    pub(super) fn load(&mut self, design: &Design, instance: &Instance) {
        let (network, unserved) = (self.draft.network, unserved(instance, design));
        self.draft =
            Draft::new(network, &network.edges_of(design), unserved.iter().map(|it| it.index()));
    }

    /// Offers a valid design near `design`, which may break the limits.
    pub(crate) fn offer_near(&mut self, design: &Design, run: &Run<'_>) {
        self.load(design, &run.instance().without(Features::ROUTE_LIMITS));
        let edges = &self.draft.network.edges;
        self.finish(run, |edge| edges[edge].cost, Vec::new(), |_| 0.0);
    }

    /// Offers a valid design near the point of a relaxation, which takes a `share` of each edge and
    /// gives a `service` to each optional site.
    #[cfg(feature = "exact")]
    pub(crate) fn offer_rounded(
        &mut self,
        shares: &[f64],
        service: impl Fn(usize) -> f64,
        run: &Run<'_>,
    ) {
        let network = self.draft.network;
        let taken = Vec::from_iter((0..shares.len()).filter(|&edge| shares[edge] > 0.5));
        self.draft =
            Draft::new(network, &taken, network.optional_sites().filter(|&it| service(it) < 0.5));
        let doubtful = Vec::from_iter(taken.into_iter().filter(|&edge| shares[edge] < 0.999));
        self.finish(
            run,
            |edge| network.edges[edge].cost * (1.05 - shares[edge].min(1.0)),
            doubtful,
            service,
        );
    }

    /// Mends the draft, offers it, and drops what it can of the `doubtful` edges and the new ones'
    /// neighbours. Over a budget, the sites with the least `service` go first.
    fn finish(
        &mut self,
        run: &Run<'_>,
        price: impl Fn(usize) -> f64,
        mut doubtful: Vec<usize>,
        service: impl Fn(usize) -> f64,
    ) {
        let network = self.draft.network;
        if !self.mend(price) {
            return;
        }
        self.offer(run);
        doubtful.extend(self.around_changes(2 * self.draft.mark() + 100));
        doubtful.sort_by(|&a, &b| network.edges[b].cost.total_cmp(&network.edges[a].cost));
        self.prune(&doubtful);
        let mut served =
            Vec::from_iter(network.optional_sites().filter(|&it| self.draft.is_served(it)));
        served.sort_by(|&a, &b| service(a).total_cmp(&service(b)));
        let budget = network.budget().unwrap_or(f64::INFINITY);
        // Only a site at a dead end saves anything.
        while self.draft.cost > budget
            && let Some(at) = served.iter().position(|&it| self.draft.at(it).len() <= 1)
        {
            self.draft.toggle(served.remove(at));
        }
        self.draft.commit();
        self.offer(run);
    }

    /// Builds cheap paths until no fault is left, and gives up optional sites that have none. False
    /// if a required one has none, or time ran out.
    pub(super) fn mend(&mut self, price: impl Fn(usize) -> f64) -> bool {
        let (mut suspect, mut tried) = (Suspect::default(), FxHashSet::default());
        loop {
            let fault = match self.inspector.find(&self.draft, suspect, &self.meter) {
                Ok(Some(fault)) => fault,
                ended => return ended.is_ok(),
            };
            suspect = fault.suspect;
            match self.paths.find(&self.draft, &fault, &price, &self.meter) {
                Some(path) => path.into_iter().for_each(|edge| self.draft.build(edge)),
                None if !self.meter.expired() && self.evade(&fault, &mut tried) => {}
                None => return false,
            }
        }
    }

    /// For a `fault` that has no path: takes the drop of last resort at an end, or else gives an end up,
    /// or else takes any drop. No drop is `tried` twice.
    fn evade(&mut self, fault: &Fault, tried: &mut FxHashSet<usize>) -> bool {
        let network = self.draft.network;
        let at_ends = fault.ends.into_iter().flat_map(|end| {
            let edges = network.arcs[end].iter().map(|arc| arc.edge());
            edges.filter(move |&edge| network.edges[edge].is_drop_of(end)).map(move |it| (end, it))
        });
        let is_new = |&(_, drop): &(_, usize)| !self.draft.is_built(drop) && !tried.contains(&drop);
        let drops = Vec::from_iter(at_ends.filter(is_new));
        let last_resorts = || network.edges_of(&Design::full(network.instance.link_count()));
        let last_resort = drops.iter().find(|(_, drop)| {
            self.last_resorts.get_or_insert_with(last_resorts).binary_search(drop).is_ok()
        });
        let can_go = |&end: &usize| network.nodes[end].prize.is_some() && self.draft.is_served(end);
        match (last_resort, fault.ends.into_iter().rfind(can_go), drops.first()) {
            (Some(&(leaf, drop)), ..) | (None, None, Some(&(leaf, drop))) => {
                let before = self.draft.drop_of(leaf);
                tried.insert(drop);
                self.draft.build(drop);
                before.inspect(|&edge| self.draft.trim(network.edges[edge].other_end(leaf)));
            }
            (None, Some(site), _) => self.draft.toggle(site),
            (None, None, None) => return false,
        }
        true
    }

    /// Drops each of the `edges` in turn that the rest can do without.
    pub(super) fn prune(&mut self, edges: &[usize]) {
        let mut needed = FxHashSet::default();
        for &edge in edges.iter().filter(|&&edge| !self.draft.network.edges[edge].is_fixed) {
            if !self.draft.is_built(edge) || needed.contains(&edge) {
                continue;
            }
            let mark = self.draft.mark();
            self.draft.remove(edge);
            match self.inspector.find(&self.draft, self.witnesses[edge], &self.meter) {
                Ok(None) if !self.is_strict || self.is_confirmed() => continue,
                Ok(fault) => self.witnesses[edge] = fault.map(|it| it.suspect).unwrap_or_default(),
                Err(()) => return self.draft.undo(mark),
            }
            needed.extend(self.draft.changed_edges(mark).filter(|&other| other != edge));
            self.draft.undo(mark);
        }
    }

    /// Up to `most` built edges that can be dropped, by their hops from the changes since the last commit.
    pub(super) fn around_changes(&self, most: usize) -> Vec<usize> {
        let (draft, edges) = (&self.draft, &self.draft.network.edges);
        let mut nodes = Vec::from_iter(draft.changed_edges(0).flat_map(|edge| edges[edge].ends));
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut at = 0;
        while let Some(&node) = nodes.get(at).filter(|_| found.len() < most) {
            for &edge in draft.at(node).iter().filter(|&&edge| seen.insert(edge)) {
                let next = edges[edge].other_end(node);
                let is_dead_end = draft.at(node).len().min(draft.at(next).len()) == 1;
                found.extend((!is_dead_end && !edges[edge].is_fixed).then_some(edge));
                nodes.push(next);
            }
            at += 1;
        }
        found
    }

    /// Whether the verifier finds the routes of all sites that the draft means to serve.
    pub(super) fn is_confirmed(&self) -> bool {
        let (instance, design) = (self.draft.network.instance, self.draft.design());
        self.meter.charge(300 * (instance.node_count() + design.count()));
        let is_declined = |site: &NodeId| !self.draft.is_served(site.index());
        has_routes(instance, &design) && unserved(instance, &design).iter().all(is_declined)
    }

    /// What is minimised, but for the constant. Infinite over a budget.
    pub(super) fn objective(&self) -> f64 {
        match self.draft.network.budget() {
            Some(budget) if self.draft.cost > budget => f64::INFINITY,
            Some(_) => self.draft.forgone,
            None => self.draft.cost + self.draft.forgone,
        }
    }

    /// Hands the draft to `run`, if it is better than the best. False if the verifier refuses it.
    pub(super) fn offer(&mut self, run: &Run<'_>) -> bool {
        let objective = self.objective() + self.draft.network.constant();
        if objective >= run.best_cost().map_or(f64::INFINITY, |best| best.to_f64() * (1.0 - 1e-14))
        {
            return true;
        }
        let is_valid = self.is_confirmed();
        self.is_strict |= !is_valid;
        if is_valid {
            run.offer(&self.draft.design());
        }
        is_valid
    }
}
