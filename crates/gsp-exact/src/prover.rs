//! The resumable search for a proof, which joins the parts' findings and reports them to a run.

use std::cell::{Ref, RefCell};
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::rc::Rc;

use gsp_core::{Cost, Design, LinkId, Rng, Run};
use gsp_graph::{Meter, Work};
use gsp_presolve::{Decomposition, Subproblem, Ticks, decompose, requiring_served};
use rand::SeedableRng;

use crate::construct::prune;
use crate::coroutine::Coroutine;
use crate::findings::Findings;
use crate::limits::{MOST_ELEMENTS, MOST_OPEN_PARTS};
use crate::part::Part;
use crate::tuning::Tuning;

/// The random stream. Searches count theirs from 0.
const STREAM: u64 = u64::MAX;

/// Branch and cut in small steps, for algorithms that work together on one [`Run`].
///
/// It offers its designs and proves its bounds to the run, and prunes by the run's best design.
/// Given the same designs at the same steps, it always does the same.
pub struct Prover<'a> {
    run: &'a Run<'a>,
    tuning: Rc<Tuning>,
    meter: Rc<Meter<'a>>,
    /// The links in play, if not all. Bounds then say nothing about the instance.
    allowed: Option<Design>,
    /// Without its parts. None if the instance is too large, or the run was over.
    whole: Option<Decomposition>,
    findings: Vec<Rc<RefCell<Findings>>>,
    /// The parts that have not begun, the smallest first.
    fresh: Vec<Part<'a>>,
    /// The parts that are under way. The first has the turn.
    queue: VecDeque<(Rc<RefCell<Findings>>, Coroutine<'a>)>,
    turn_ends: Work,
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
        let (tuning, meter) = (Rc::new(tuning.clone()), Rc::new(Meter::new(|| run.must_abort())));
        let links = allowed.clone().unwrap_or_else(|| Design::full(instance.link_count()));
        let size = instance.node_count() + links.count();
        let mut whole = (size <= MOST_ELEMENTS && !run.must_abort()).then(|| {
            meter.charge(200 * size);
            decompose(instance, &links)
        });
        let parts = whole.iter_mut().flat_map(|whole| std::mem::take(&mut whole.parts));
        let part = |reduced| Part {
            findings: Rc::new(RefCell::new(Findings::new(&reduced))),
            reduced,
            tuning: Rc::clone(&tuning),
            meter: Rc::clone(&meter),
            rng: Rng::from_rng(&mut rng),
        };
        let mut fresh: Vec<Part<'a>> = parts.map(part).collect();
        fresh.sort_by_key(|part| part.findings.borrow().links.len());
        Self {
            run,
            turn_ends: tuning.turn,
            tuning,
            meter,
            allowed,
            whole,
            findings: fresh.iter().map(|part| Rc::clone(&part.findings)).collect(),
            fresh,
            queue: VecDeque::new(),
            seen: None,
            has_improved: false,
        }
    }

    /// Does a little more, counts it as one iteration of the run, and returns whether anything is
    /// left to do.
    pub fn step(&mut self) -> bool {
        self.adopt();
        let links = self.run.instance().link_count() as Work;
        let until = self.work() + self.tuning.step + self.tuning.step_per_link * links;
        // Every part gets a design and a bound before any gets a long turn.
        for part in self.fresh.drain(..).take_while(|_| !self.meter.must_abort()) {
            let findings = Rc::clone(&part.findings);
            let method = Coroutine::new(part.solve()).resume();
            let method = method.filter(|_| !findings.borrow().is_proven());
            self.queue.extend(method.map(|method| (findings, method)));
        }
        while self.work() < until
            && !self.meter.must_abort()
            && let Some((findings, method)) = self.queue.pop_front()
        {
            let is_open = || !findings.borrow().is_proven();
            match is_open().then(|| method.resume()).flatten().filter(|_| is_open()) {
                Some(method) if self.work() < self.turn_ends => {
                    self.queue.push_front((findings, method));
                    continue;
                }
                Some(method) => {
                    self.queue
                        .insert(self.queue.len().min(MOST_OPEN_PARTS - 1), (findings, method));
                }
                None => findings.borrow_mut().values = None,
            }
            self.turn_ends = self.work() + self.tuning.turn;
        }
        self.report();
        self.run.advance(1, 1);
        !self.queue.is_empty()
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
        self.parts().find(|part| part.values.is_some())?;
        let mut values = vec![0.0; self.run.instance().link_count()];
        self.whole.as_ref()?.forced.links().for_each(|link| values[link.index()] = 1.0);
        for part in self.parts() {
            match &part.values {
                Some(bought) => {
                    bought.iter().for_each(|&(link, value)| values[link.index()] += value)
                }
                None => part.best.iter().for_each(|link| values[link.index()] = 1.0),
            }
        }
        Some(values.into_iter().map(|value: f64| value.min(1.0)).collect())
    }

    /// Links that no search needs to try: some cheapest design has none of them.
    pub fn needless_links(&self) -> Design {
        let instance = self.run.instance();
        let (Some(whole), None) = (&self.whole, &self.allowed) else {
            return Design::empty(instance.link_count());
        };
        let mut needless = Design::full(instance.link_count());
        whole.forced.links().for_each(|link| needless.remove(link));
        for part in self.parts() {
            let live = part.live.iter().filter(|_| !part.is_proven());
            live.chain(&part.best).for_each(|&link| needless.remove(link));
        }
        needless
    }

    fn parts(&self) -> impl Iterator<Item = Ref<'_, Findings>> {
        self.findings.iter().map(|findings| findings.borrow())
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
        for mut part in self.findings.iter().map(|findings| findings.borrow_mut()) {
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
        let cost = whole.lower_bound(self.parts().map(|part| part.cost).sum());
        // With no time left to prune them, all the links of a part are no design.
        let is_real =
            !self.meter.must_abort() || self.parts().all(|it| it.has_design() || it.is_proven());
        if is_real && self.run.best_cost().is_none_or(|best| cost < best) {
            let links = self.parts().flat_map(|part| part.best.clone());
            let design = self.pruned(links.chain(whole.forced.links()));
            self.has_improved |= self.run.offer(&design);
        }
        if self.allowed.is_none() {
            let bound: Ticks = self.parts().map(|part| part.bound.min(part.cost)).sum();
            self.run.prove(whole.lower_bound(bound));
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
