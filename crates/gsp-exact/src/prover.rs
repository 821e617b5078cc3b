//! The resumable search for a proof, which joins the parts' findings and reports them to a run.

use std::cmp::Reverse;
use std::sync::Arc;

use gsp_core::{Cost, Design, LinkId, Run};
use gsp_graph::{Meter, Work};
use gsp_presolve::{Decomposition, Subproblem, decompose, requiring_served};

use crate::construct::prune;
use crate::limits::MOST_ELEMENTS;
use crate::part::Part;
use crate::schedule::Schedule;
use crate::tuning::Tuning;

/// The random stream. Searches count theirs from 0.
const STREAM: u64 = u64::MAX;

/// Branch and cut in small steps, for algorithms that work together on one [`Run`].
///
/// It offers its designs and proves its bounds to the run, and prunes by the run's best design.
/// Given the same designs at the same steps, it always does the same.
pub struct Prover<'a> {
    run: &'a Run<'a>,
    tuning: Arc<Tuning>,
    meter: Meter<'a>,
    /// The links in play, if not all. Bounds then say nothing about the instance.
    allowed: Option<Design>,
    /// Without its parts. None if the instance is too large, or the run was over.
    whole: Option<Decomposition>,
    schedule: Schedule<'a>,
    /// The cost of the run's best design when the parts last saw it.
    seen: Option<Cost>,
    has_improved: bool,
}

impl<'a> Prover<'a> {
    /// Prepares to solve the run's instance.
    pub fn new(run: &'a Run<'a>, tuning: &Tuning) -> Self {
        Self::over(run, tuning, None)
    }

    /// Prepares to find the cheapest design among `links` and those of the run's best design.
    /// It proves no bounds.
    ///
    /// # Panics
    ///
    /// If `links` was made for another number of links.
    pub fn within(run: &'a Run<'a>, tuning: &Tuning, links: &Design) -> Self {
        let mut allowed = run.best().unwrap_or_else(|| Design::full(run.instance().link_count()));
        allowed.union_with(links);
        Self::over(run, tuning, Some(allowed))
    }

    fn over(run: &'a Run<'a>, tuning: &Tuning, allowed: Option<Design>) -> Self {
        let (instance, mut rng) = (run.instance(), run.rng(STREAM));
        let tuning = Arc::new(tuning.clone());
        let meter = Meter::new(|| run.must_abort());
        let links = allowed.clone().unwrap_or_else(|| Design::full(instance.link_count()));
        let size = instance.node_count() + links.count();
        let mut whole = (size <= MOST_ELEMENTS && !run.must_abort()).then(|| {
            meter.charge(200 * size);
            decompose(instance, &links)
        });
        let parts = whole.iter_mut().flat_map(|whole| std::mem::take(&mut whole.parts));
        let start = Arc::new(run.best().unwrap_or_else(|| Design::empty(instance.link_count())));
        let task = |part| Part::task(part, Arc::clone(&start), &tuning, &meter, &mut rng);
        let schedule = parts.map(task).collect();
        Self { run, tuning, meter, allowed, whole, schedule, seen: None, has_improved: false }
    }

    /// Shares its work among so many `threads` of the rayon pool that takes its steps. With more than
    /// one, what it does depends on their timing.
    pub fn share_among(&mut self, threads: usize) {
        self.meter.set_threads(threads);
    }

    /// Does a little more, counts it as one iteration of the run, and returns whether anything is
    /// left to do.
    pub fn step(&mut self) -> bool {
        self.adopt();
        let links = self.run.instance().link_count();
        let goes_on = self.schedule.step(links, &self.tuning, &self.meter);
        self.report();
        self.run.advance(1, 1);
        goes_on
    }

    /// The [`Work`] so far. The count does not depend on the clock.
    pub fn work(&self) -> Work {
        self.meter.work()
    }

    /// Whether any design that it offered became the run's best.
    pub fn has_improved(&self) -> bool {
        self.has_improved
    }

    /// For each link, how much of it the latest relaxation buys, from 0 to 1. None before the first.
    pub fn link_values(&self) -> Option<Vec<f64>> {
        let bought = self.schedule.values()?;
        let mut values = vec![0.0; self.run.instance().link_count()];
        self.whole.as_ref()?.forced.links().for_each(|link| values[link.index()] = 1.0);
        bought.for_each(|(link, value)| values[link.index()] += value);
        Some(values.into_iter().map(|value: f64| value.min(1.0)).collect())
    }

    /// Links that no search needs to try: some cheapest design has none of them.
    pub fn needless_links(&self) -> Design {
        let instance = self.run.instance();
        let (Some(whole), None) = (&self.whole, &self.allowed) else {
            return Design::empty(instance.link_count());
        };
        let mut needless = Design::full(instance.link_count());
        whole.forced.links().chain(self.schedule.live()).for_each(|link| needless.remove(link));
        needless
    }

    /// Gives each part its share of the run's best design, if that is cheaper.
    fn adopt(&mut self) {
        let cost = self.run.best_cost();
        if std::mem::replace(&mut self.seen, cost) == cost {
            return;
        }
        let (Some(whole), Some(design)) = (&self.whole, self.run.best()) else { return };
        if self.allowed.as_ref().is_some_and(|allowed| design.links().any(|l| !allowed.contains(l)))
        {
            return;
        }
        for mut part in self.schedule.parts() {
            let share: Vec<LinkId> =
                part.links.iter().copied().filter(|&l| design.contains(l)).collect();
            let costs = share.iter().map(|&link| self.run.instance().link(link).cost());
            // With prizes there is only one part.
            let cost = match cost.filter(|_| !self.run.instance().prizes().is_empty()) {
                Some(objective) => whole.scale.ticks(objective),
                None => costs.map(|cost| whole.scale.ticks(cost)).sum(),
            };
            if cost < part.cost {
                (part.best, part.cost) = (share, cost);
            }
        }
    }

    fn report(&mut self) {
        let Some(whole) = &self.whole else { return };
        let cost = whole.lower_bound(self.schedule.cost());
        // With no time left to prune them, all the links of a part are no design.
        let is_late = self.meter.must_abort();
        let is_real = (self.schedule.parts())
            .all(|it| !(is_late || it.is_early) || it.has_design() || it.is_proven());
        if is_real && self.run.best_cost().is_none_or(|best| cost < best) {
            let design = self.pruned(self.schedule.best().chain(whole.forced.links()));
            self.has_improved |= self.run.offer(&design);
        }
        if self.allowed.is_none() {
            self.run.prove(whole.lower_bound(self.schedule.bound()));
        }
    }

    /// Drops the links that serve nothing. Reductions fix some that only a cheapest design needs.
    /// With prizes, only those for trees do.
    fn pruned(&self, links: impl Iterator<Item = LinkId>) -> Design {
        let instance = self.run.instance();
        let design = Design::from_links(instance.link_count(), links);
        let instance = if instance.prizes().is_empty() {
            instance
        } else if instance.budget().is_none() && instance.requirements().max_need() <= 1 {
            &requiring_served(instance, &design)
        } else {
            return design;
        };
        let Decomposition { forced: mut kept, parts, .. } = decompose(instance, &design);
        for Subproblem { problem, postsolve } in &parts {
            let is_built =
                |edge| postsolve.links(edge).iter().all(|&it| instance.link(it).is_existing());
            let mut edges: Vec<usize> = problem.edges().collect();
            edges.sort_by_key(|&edge| (is_built(edge), Reverse(problem.cost(edge))));
            let edges = prune(problem, &edges, &[], &self.tuning, &self.meter).unwrap_or(edges);
            postsolve.expand(edges).for_each(|link| kept.insert(link));
        }
        kept
    }
}
