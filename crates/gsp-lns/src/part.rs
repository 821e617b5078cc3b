//! The search of one independent part of an instance. [`Part::advance`] is the algorithm.

use gsp_core::{Design, Rng};
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::anneal::{Anneal, Schedule, is_center};
use crate::budget::RateControl;
use crate::candidates::Candidates;
use crate::clock::Clock;
use crate::covering::Covering;
use crate::elite::{Elite, difference};
use crate::engine::{Engine, SearchSpace};
use crate::flows::FlowEngine;
use crate::network::{Link, Network, Node, id, links_in};
use crate::tree::TreeEngine;
use crate::tree::plan::{Plan, new_waivers};
use crate::tuning::{AnnealTuning, PassSettings};

/// The passes of a round, in order.
#[derive(Clone, Copy)]
enum PassKind {
    /// From a new or an elite design.
    Explore,
    /// Over only the links of the last design and of some elite ones. This is Cook and Seymour's
    /// "Tour merging via branch-decomposition" (2003), with annealing in place of an exact method.
    Merge,
    /// From the last design, over all links again.
    Polish,
}

/// The links that a pass may add.
enum Scope {
    All,
    /// These and the current design's. Moves are centred on the ends of these.
    Only(Design),
}

struct Pass {
    anneal: Anneal,
    /// In place of the part's own, if the scope is narrower.
    candidates: Option<Candidates>,
}

/// Methods that return an `Option` give none if the run ended first.
pub(crate) struct Part {
    pub(crate) network: Network,
    candidates: Candidates,
    engine: Box<dyn Engine>,
    pub(crate) elite: Elite,
    pass: Option<Pass>,
    next_pass: PassKind,
    pub(crate) round: i32,
    /// The moves of annealing since the covering search last had a turn.
    annealed: u64,
    covering: Option<Covering>,
    /// What this round's temperatures are multiplied by.
    temperature_factor: f32,
    /// A design from another search, to be recombined with ours between passes.
    immigrant: Option<Design>,
    /// For each link, from 0 to 1, how likely it is to belong in the design.
    guide: Option<Vec<f32>>,
    has_followed_guide: bool,
    /// The share of the budget that the last recombination took.
    recombination_time: f64,
    /// Whether there was time to make the first design minimal.
    is_minimal: bool,
}

impl Part {
    /// Builds a first design: the valid design `start` made minimal, or else a new one.
    pub(crate) fn new(
        network: Network,
        start: Option<&Design>,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) -> Option<Self> {
        let candidates = Candidates::of(&network, network.links());
        let mut engine: Box<dyn Engine> = match TreeEngine::new(&network) {
            Some(engine) => Box::new(engine),
            None => Box::new(FlowEngine::new(&network)),
        };
        let (began, in_time) = (clock.spent(), || clock.is_within_grace());
        let space = SearchSpace { network: &network, candidates: &candidates };
        match start {
            Some(start) => {
                let candidates = &Candidates::of(&network, 0..0);
                engine.build(SearchSpace { candidates, ..space }, start, rng, &in_time)
            }
            None => engine.build(space, &network.waivers_beside(&network.existing), rng, &in_time),
        }
        .then_some(())?;
        engine.make_minimal(&network, &in_time);
        let mut elite = Elite::new(&network, engine.solution());
        // So far, no link was bought for the sake of a site.
        if !network.sites.is_empty() {
            let mut links = network.design(network.built(elite.best()));
            if network.sites.budget.is_some()
                && !network.is_tree
                && let Some(plan) = Plan::new(space, rng, &in_time)
            {
                let is_still_waived = |&waiver: &Link| elite.best().contains(id(waiver));
                links.union_with(&network.design(links_in(&plan.waivers).filter(is_still_waived)));
                engine.set_rate(plan.rate);
            }
            if engine.build(space, &links, rng, &in_time) {
                engine.make_minimal(&network, &in_time);
                elite.admit(&network, engine.solution());
            }
        }
        Some(Self {
            recombination_time: clock.spent() - began,
            is_minimal: in_time(),
            elite,
            network,
            candidates,
            engine,
            pass: None,
            next_pass: PassKind::Polish,
            round: 0,
            annealed: 0,
            covering: None,
            temperature_factor: 1.0,
            immigrant: None,
            guide: None,
            has_followed_guide: false,
        })
    }

    /// Goes on for `moves` moves. The search is an endless series of rounds of three annealing
    /// passes, and the result of each pass is recombined with the best design. Between two rounds,
    /// a tree that amounts to set covering has a search of its own.
    pub(crate) fn advance(&mut self, moves: u64, clock: &Clock<'_>, rng: &mut Rng) -> Option<()> {
        let running = || clock.is_running();
        if let Some(covering) = self.covering.as_mut().filter(|covering| covering.has_turn()) {
            covering.advance(&self.network, moves, rng);
            return if covering.has_turn() { Some(()) } else { self.end_covering(clock, rng) };
        }
        if self.follows_guide() && !std::mem::replace(&mut self.has_followed_guide, true) {
            self.wind_up(clock, rng);
            self.next_pass = PassKind::Explore;
        }
        if self.pass.is_none() {
            if let Some(immigrant) = self.immigrant.take().filter(|new| new != self.elite.best()) {
                self.recombine(&immigrant, clock, rng)?;
            }
            let AnnealTuning { explore, merge, polish, .. } = self.network.tuning.anneal;
            let (settings, scope, next_pass) = match self.next_pass {
                PassKind::Explore => (explore, self.start_round(&running, rng)?, PassKind::Merge),
                PassKind::Merge => (merge, self.differences_from_elite(rng), PassKind::Polish),
                PassKind::Polish => (polish, Scope::All, PassKind::Explore),
            };
            self.pass = Some(self.plan_pass(settings, scope, clock.spent()));
            self.next_pass = next_pass;
        }

        let pass = self.pass.as_mut()?;
        let candidates = pass.candidates.as_ref().unwrap_or(&self.candidates);
        let space = SearchSpace { network: &self.network, candidates };
        pass.anneal.advance(&mut *self.engine, space, moves, clock, rng);
        self.annealed += moves;

        if let Some(ended) = self.pass.take_if(|pass| pass.anneal.progress(clock) >= 1.0) {
            let (began, before) = (clock.spent(), self.elite.best_score().objective as f64);
            self.recombine(&ended.anneal.best, clock, rng)?;
            self.recombination_time = clock.spent() - began;
            let gain = 1.0 - self.elite.best_score().objective as f64 / before;
            match self.next_pass {
                PassKind::Explore => self.begin_covering(),
                // The guide is still improving fast, so the next will be worth more than polishing.
                PassKind::Merge if self.follows_guide() && gain > self.network.tuning.leap => {
                    self.next_pass = PassKind::Explore;
                }
                _ => {}
            }
        }
        Some(())
    }

    fn begin_covering(&mut self) {
        if self.round == 1 {
            self.covering = Covering::new(&self.network, &self.candidates, &self.elite);
        }
        if let Some(covering) = &mut self.covering {
            covering.begin_turn(&self.network, &self.elite, std::mem::take(&mut self.annealed));
        }
    }

    /// Holds the best tree of the covering search's turn against the last round's, and recombines it.
    fn end_covering(&mut self, clock: &Clock<'_>, rng: &mut Rng) -> Option<()> {
        let (network, covering) = (&self.network, self.covering.as_mut()?);
        let Some(tree) = covering.end_turn() else {
            covering.judge(network, false);
            return Some(());
        };
        let annealed = self.engine.solution().score(network);
        let space = SearchSpace { network, candidates: &self.candidates };
        self.engine.build(space, &tree, rng, &|| clock.is_within_grace()).then_some(())?;
        covering.judge(network, self.engine.solution().score(network) <= annealed);
        self.recombine(&self.engine.solution().design().clone(), clock, rng)
    }

    pub(crate) fn recombine(
        &mut self,
        design: &Design,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) -> Option<()> {
        let in_time = || clock.is_within_grace();
        self.elite.recombine(&mut *self.engine, &self.network, design, rng, &in_time)
    }

    /// Ends any pass under way. Even a hot pass beats the best design in places, which
    /// recombination keeps.
    pub(crate) fn wind_up(&mut self, clock: &Clock<'_>, rng: &mut Rng) -> Option<()> {
        if self.covering.as_ref().is_some_and(Covering::has_turn) {
            return self.end_covering(clock, rng);
        }
        let pass = self.pass.take()?;
        let score = |design: &&Design| self.network.score(self.network.weigh(links_in(design)));
        let designs = [self.engine.solution().design(), &pass.anneal.best];
        let design = designs.into_iter().min_by_key(score)?.clone();
        self.recombine(&design, clock, rng)
    }

    /// False if the part has only one design worth having: a minimal one that takes every link.
    pub(crate) fn has_choice(&self) -> bool {
        let (network, count) = (&self.network, self.network.link_count());
        count > 0
            && !(self.is_minimal && network.sites.is_empty() && self.elite.best().count() == count)
    }

    /// Whether a pass is under way, or enough of the budget is left for another.
    pub(crate) fn has_time(&self, clock: &Clock<'_>) -> bool {
        let reserve = self.reserve(self.network.tuning.anneal.reserve_to_start);
        self.pass.is_some() || clock.spent() + reserve < 1.0
    }

    /// The share of the budget to set aside for so many `recombinations`.
    fn reserve(&self, recombinations: f64) -> f64 {
        recombinations
            * self.recombination_time.min(self.network.tuning.anneal.longest_recombination)
    }

    /// Keeps a valid `design` for the next recombination, unless ours is better.
    pub(crate) fn receive(&mut self, design: Design) {
        let is_good =
            self.network.score(self.network.weigh(links_in(&design))) <= self.elite.best_score();
        self.immigrant = is_good.then_some(design);
    }

    pub(crate) fn guide(&mut self, value: impl Fn(Link) -> f32) {
        self.guide = Some(self.network.links().map(value).collect());
    }

    /// Whether it is so large that all rounds are guided.
    fn follows_guide(&self) -> bool {
        self.guide.is_some() && self.elite.key_paths >= self.network.tuning.large_key_paths
    }

    /// Stops adding `excluded`. The best design's links stay candidates, so that designs exist.
    pub(crate) fn exclude(&mut self, excluded: &Design) {
        let best = self.elite.best();
        let stays = |&link: &Link| best.contains(id(link)) || !excluded.contains(id(link));
        self.candidates = Candidates::of(&self.network, self.network.links().filter(stays));
    }

    /// Gives the engine a design to explore from: a guided, a new or an elite one.
    fn start_round(&mut self, running: &dyn Fn() -> bool, rng: &mut Rng) -> Option<Scope> {
        self.round += 1;
        let (network, tuning) = (&self.network, &self.network.tuning);
        let halvings = tuning.anneal.temperature_spread * rng.random::<f32>();
        self.temperature_factor = (tuning.anneal.temperature_boost - halvings).exp2();
        if self.guide.is_some()
            && (rng.random::<f32>() < tuning.guided_share || self.follows_guide())
        {
            return self.build_guided(running, rng);
        }
        let parent = self.elite.designs().choose(rng);
        let start = parent.filter(|_| rng.random::<f32>() > tuning.fresh_share);
        let space = SearchSpace { network, candidates: &self.candidates };
        let start = start.cloned().unwrap_or_else(|| new_waivers(space, rng, running));
        self.engine.build(space, &start, rng, running).then_some(Scope::All)
    }

    /// A design in which links are the cheaper the higher their value. Its pass may use all that have
    /// any or, in a large part, moves only where the design and the guide disagree.
    fn build_guided(&mut self, running: &dyn Fn() -> bool, rng: &mut Rng) -> Option<Scope> {
        let (network, tuning, is_large) =
            (&self.network, &self.network.tuning, self.follows_guide());
        let guide = self.guide.as_ref()?;
        let value = |link: Link| guide[link as usize];
        let price = |link| network.weight(link) as f32 * (tuning.guided_price - value(link));
        let candidates = &Candidates::priced(network, network.links(), price);
        let least = if is_large { tuning.likely_value } else { rng.random() };
        let likely = network.design(network.links().filter(|&link| value(link) > least));
        let space = SearchSpace { network, candidates };
        self.engine.build(space, &network.waivers_beside(&likely), rng, running).then_some(())?;
        let doubt = |link| (value(link) - f32::from(self.engine.solution().has(link))).abs();
        let is_open = |&link: &Link| {
            if is_large { doubt(link) > tuning.least_doubt } else { value(link) > 0.0 }
        };
        Some(Scope::Only(network.design(network.links().filter(is_open))))
    }

    fn differences_from_elite(&self, rng: &mut Rng) -> Scope {
        let mut links = self.network.design(0..0);
        let parents = self.elite.designs().sample(rng, self.network.tuning.merge_parents);
        for parent in parents.into_iter().chain([self.elite.best()]) {
            links.union_with(&difference(self.engine.solution().design(), parent));
        }
        Scope::Only(links)
    }

    /// The mean cost of a key path in the best design, or of a link if that design costs nothing.
    fn key_path_weight(&self) -> f32 {
        let network = &self.network;
        match self.elite.best_score().cost {
            0 => network.weigh(network.links())[0] as f32 / network.link_count().max(1) as f32,
            cost => cost as f32 / self.elite.key_paths as f32,
        }
    }

    /// A pass from the current design, when the share `spent` of the budget is gone.
    fn plan_pass(&self, settings: PassSettings, scope: Scope, spent: f64) -> Pass {
        let (network, solution) = (&self.network, self.engine.solution());
        let (centers, candidates) = match scope {
            Scope::All => ((0..network.node_count() as Node).collect(), None),
            Scope::Only(mut links) => {
                let centers = network.ends_of(&links);
                links.union_with(solution.design());
                (centers, Some(Candidates::of(network, links_in(&links))))
            }
        };
        let tuning = &network.tuning;
        let key_nodes = centers.iter().filter(|&&node| is_center(network, solution, node)).count();
        let sweeps = tuning.anneal.first_sweeps * tuning.anneal.round_growth.powi(self.round);
        let is_slow = network.sites.budget.is_some() && !network.is_tree;
        let sweeps = if is_slow { tuning.budget.sweeps * sweeps } else { sweeps };
        let temperature = self.temperature_factor * settings.temperature;
        let left = 1.0 - spent - self.reserve(tuning.anneal.reserve_after_pass);
        let left = if self.follows_guide() { tuning.guided_haste * left } else { left };
        let step = self.key_path_weight();
        let schedule = Schedule {
            moves: (settings.length * sweeps * key_nodes as f32) as u64 + 1,
            temperature: temperature * step,
            visits: tuning.flows.visits * (1 + self.round) as f32,
            window: spent..spent + settings.budget_share * left.max(0.0),
            centers,
            sweep: key_nodes,
            control: RateControl::new(network, solution.rate, step, key_nodes),
        };
        Pass { anneal: Anneal::new(schedule, solution.design()), candidates }
    }
}
