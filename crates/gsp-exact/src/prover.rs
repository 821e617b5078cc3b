//! The resumable search for a proof, which joins the parts' findings and reports them to a run.

use std::cmp::Reverse;
use std::collections::VecDeque;

use gsp_core::{Cost, Design, LinkId, Rng, Run};
use rand::SeedableRng;

use crate::construct::prune;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::reduce::Reduced;
use crate::task::Task;
use crate::ticks::{Scale, Ticks};

/// A larger instance would take gigabytes, and gets no bound.
const MOST_ELEMENTS: usize = 4_000_000;
/// The work that a part may do before the next gets its turn. Most need far less.
const TURN: u64 = 100_000_000;
/// The most parts that have their turns at a time, as each may hold a tree.
const MOST_OPEN: usize = 3;
/// The random stream. Searches count theirs from 0.
const STREAM: u64 = u64::MAX;

/// Branch and cut in small steps, for algorithms that work together on one [`Run`].
///
/// It offers its designs and proves its bounds to the run, and prunes by the run's best design.
/// Given the same designs at the same steps, it always does the same.
pub struct Prover<'a> {
    run: &'a Run<'a>,
    meter: Meter<'a>,
    scale: Scale,
    scope: Scope,
    parts: Vec<Part>,
    /// The parts that are not over. The first has the turn.
    queue: VecDeque<usize>,
    turn_ends: u64,
    /// The cost of the run's best design when the parts last saw it.
    seen: Option<Cost>,
    has_improved: bool,
}

enum Scope {
    Instance,
    /// Only these links are in play, so bounds say nothing about the instance.
    Links(Design),
    /// The instance is too large, or the run is over.
    Nothing,
}

struct Part {
    links: Vec<LinkId>,
    task: Task,
    has_begun: bool,
}

impl<'a> Prover<'a> {
    /// Prepares to solve the run's instance.
    pub fn new(run: &'a Run<'a>) -> Self {
        let instance = run.instance();
        let fits =
            instance.node_count() + instance.link_count() <= MOST_ELEMENTS && !run.must_abort();
        Self::over(run, if fits { Scope::Instance } else { Scope::Nothing })
    }

    /// Prepares to find the cheapest design among `links` and those of the run's best design.
    /// It proves no bounds.
    ///
    /// # Panics
    ///
    /// If `links` was made for another number of links.
    pub fn within(run: &'a Run<'a>, links: &Design) -> Self {
        let mut allowed = run.best().unwrap_or_else(|| Design::full(run.instance().link_count()));
        allowed.union_with(links);
        let fits = run.instance().node_count() + allowed.count() <= MOST_ELEMENTS;
        Self::over(run, if fits { Scope::Links(allowed) } else { Scope::Nothing })
    }

    fn over(run: &'a Run<'a>, scope: Scope) -> Self {
        let (instance, mut rng) = (run.instance(), run.rng(STREAM));
        let (meter, scale) = (Meter::new(|| run.must_abort()), Scale::of(instance));
        let ids: Vec<LinkId> = match &scope {
            Scope::Instance => instance.links().map(|(id, _)| id).collect(),
            Scope::Links(allowed) => allowed.links().collect(),
            Scope::Nothing => Vec::new(),
        };
        let mut parts = Vec::new();
        if !ids.is_empty() {
            meter.charge(200 * (ids.len() + instance.node_count()));
            for (problem, edges) in Problem::of(instance, &ids, scale).blocks() {
                let links: Vec<LinkId> = edges.into_iter().map(|edge| ids[edge]).collect();
                let task = Task::new(Reduced::new(problem, &links), Rng::from_rng(&mut rng));
                parts.push(Part { links, task, has_begun: false });
            }
        }
        parts.sort_by_key(|part| part.links.len());
        let queue = (0..parts.len()).collect();
        Self {
            run,
            meter,
            scale,
            scope,
            parts,
            queue,
            turn_ends: TURN,
            seen: None,
            has_improved: false,
        }
    }

    /// Does a little more, counts it as one iteration of the run, and returns whether anything is
    /// left to do.
    pub fn step(&mut self) -> bool {
        self.adopt();
        let until = self.work() + 100_000 + 20 * self.run.instance().link_count() as u64;
        // Every part gets a design and a bound before any gets a long turn.
        for part in self.parts.iter_mut().filter(|part| !part.has_begun) {
            if !self.meter.must_abort() {
                part.task.step(&self.meter);
                part.has_begun = true;
            }
        }
        self.queue.retain(|&part| !self.parts[part].task.is_over());
        while let Some(&part) = self.queue.front()
            && self.work() < until
            && !self.meter.must_abort()
        {
            self.parts[part].task.step(&self.meter);
            if self.parts[part].task.is_over() {
                self.queue.pop_front();
                self.turn_ends = self.work() + TURN;
            } else if self.work() >= self.turn_ends {
                let open = self.queue.len().min(MOST_OPEN);
                self.queue.make_contiguous()[..open].rotate_left(1);
                self.turn_ends = self.work() + TURN;
            }
        }
        self.report();
        self.run.advance(1, 1);
        !self.queue.is_empty()
    }

    /// The work so far. A unit takes about a nanosecond, but the count does not depend on the clock.
    pub fn work(&self) -> u64 {
        self.meter.work()
    }

    /// Whether any design that it offered became the run's best.
    pub fn has_improved(&self) -> bool {
        self.has_improved
    }

    /// For each link, how much of it the latest relaxation buys, from 0 to 1. None before the first.
    pub fn link_values(&self) -> Option<Vec<f64>> {
        self.parts.iter().find(|part| part.task.edge_values.is_some())?;
        let mut values = vec![0.0; self.run.instance().link_count()];
        for Part { task, .. } in &self.parts {
            match task.edge_values.as_ref().filter(|_| !task.is_over()) {
                Some(edges) => task.reduced.spread(edges, |link, x| values[link.index()] = x),
                None => task.best.iter().for_each(|link| values[link.index()] = 1.0),
            }
        }
        Some(values)
    }

    /// Links that no search needs to try: some cheapest design has none of them.
    pub fn needless_links(&self) -> Design {
        let instance = self.run.instance();
        if !matches!(self.scope, Scope::Instance) {
            return Design::empty(instance.link_count());
        }
        let mut needless = Design::full(instance.link_count());
        instance.existing().links().for_each(|link| needless.remove(link));
        for Part { task, .. } in &self.parts {
            task.live_links().iter().chain(&task.best).for_each(|&link| needless.remove(link));
        }
        needless
    }

    /// Gives each part its share of the run's best design, if that is cheaper.
    fn adopt(&mut self) {
        let cost = self.run.best_cost();
        if std::mem::replace(&mut self.seen, cost) == cost {
            return;
        }
        let (instance, Some(design)) = (self.run.instance(), self.run.best()) else { return };
        if matches!(&self.scope, Scope::Links(allowed) if design.links().any(|l| !allowed.contains(l)))
        {
            return;
        }
        for Part { links, task, .. } in &mut self.parts {
            let share: Vec<LinkId> =
                links.iter().copied().filter(|&l| design.contains(l)).collect();
            let cost = share.iter().map(|&link| self.scale.ticks(instance.link(link).cost())).sum();
            if cost < task.cost {
                (task.best, task.cost) = (share, cost);
            }
        }
    }

    fn report(&mut self) {
        let instance = self.run.instance();
        if matches!(self.scope, Scope::Nothing) {
            return;
        }
        let cost = self.scale.cost(self.parts.iter().map(|part| part.task.cost).sum());
        if self.run.best_cost().is_none_or(|best| cost < best) {
            let links = self.parts.iter().flat_map(|part| part.task.best.iter().copied());
            let design = self.tidy(Design::from_links(instance.link_count(), links));
            self.has_improved |= self.run.offer(&design);
        }
        if matches!(self.scope, Scope::Instance) {
            let bound: Ticks = self.parts.iter().map(|part| part.task.bound).sum();
            self.run.prove(self.scale.cost(bound));
        }
    }

    /// Drops the links that serve nothing. Reductions buy some that only a cheapest design needs.
    fn tidy(&self, mut design: Design) -> Design {
        let instance = self.run.instance();
        design.union_with(instance.existing());
        let mut links: Vec<LinkId> = design.links().collect();
        links.sort_by_key(|&link| {
            (instance.link(link).existing, Reverse(instance.link(link).cost()))
        });
        let problem = Problem::of(instance, &links, self.scale);
        let Some(kept) = prune(&problem, &Vec::from_iter(0..links.len()), &self.meter) else {
            return design;
        };
        Design::from_links(instance.link_count(), kept.into_iter().map(|edge| links[edge]))
    }
}
