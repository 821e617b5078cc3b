//! The search of one independent part: passes of annealing around a pool of elite designs.

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;
use rand::seq::IteratorRandom;

use crate::anneal::{Anneal, Schedule};
use crate::catalog::Catalog;
use crate::clock::Clock;
use crate::elite::{Elite, difference, graft};
use crate::engine::{Arena, Engine};
use crate::flows::FlowEngine;
use crate::network::{Link, Network, Node, id, links_in};
use crate::tree::TreeEngine;

/// The moves of the first exploring pass, for each key path.
const FIRST_SWEEPS: f32 = 5.0;
/// How much longer each round's passes are than the last's.
const GROWTH: f32 = 1.03;
/// The nodes that a move may visit, and as many more each round: cheap moves come first.
const EFFORT: f32 = 600.0;
/// The share of exploring passes that start from a new design, not from an elite one.
const FRESH_SHARE: f32 = 0.6;
/// The share of exploring passes that follow the guide, if there is one.
const GUIDED_SHARE: f32 = 0.5;
/// The elite designs in a merge, beside the best.
const MATES: usize = 6;

// The heats and lengths of the stages, as `Recipe` explains them.
const EXPLORE_HEAT: f32 = 0.25;
const MERGE_HEAT: f32 = 0.3;
const POLISH_HEAT: f32 = 0.12;
/// Each round is colder by up to this many halvings, as the right heat differs between instances.
const HEAT_SPREAD: f32 = 1.5;
const MERGE_LENGTH: f32 = 1.0;
const POLISH_LENGTH: f32 = 0.45;

/// The passes of a round, in order.
#[derive(Clone, Copy)]
enum Stage {
    /// From a new or an elite design.
    Explore,
    /// Over only the links of the last design and of some elite ones, where they differ.
    Merge,
    /// From the last design, over all links again.
    Polish,
}

struct Recipe {
    /// The pass's moves, against those of an exploring one.
    length: f32,
    /// The first temperature, against the mean weight of a key path.
    heat: f32,
    /// The most that the pass may take of the budget that is left, so that the others can follow.
    share: f64,
    next: Stage,
}

impl Stage {
    fn recipe(self) -> Recipe {
        let (length, heat, share, next) = match self {
            Self::Explore => (1.0, EXPLORE_HEAT, 0.6, Self::Merge),
            Self::Merge => (MERGE_LENGTH, MERGE_HEAT, 0.6, Self::Polish),
            Self::Polish => (POLISH_LENGTH, POLISH_HEAT, 1.0, Self::Explore),
        };
        Recipe { length, heat, share, next }
    }
}

struct Pass {
    anneal: Anneal,
    /// The links for sale, if not all.
    narrowed: Option<Catalog>,
}

/// Methods that return an `Option<()>` give none if the run ended first.
pub(crate) struct Part {
    network: Network,
    catalog: Catalog,
    engine: Box<dyn Engine>,
    elite: Elite,
    pass: Option<Pass>,
    stage: Stage,
    round: i32,
    /// What this round's temperatures are multiplied by.
    warmth: f32,
    /// A design from outside, to be combined with ours between passes.
    guest: Option<Design>,
    /// For each link, a belief from 0 to 1 that it belongs in the design.
    guide: Option<Vec<f32>>,
    /// The share of the budget that it takes to close a pass.
    closing_time: f64,
    /// The number of key paths in the best design.
    size: usize,
}

impl Part {
    /// Builds a first design from `start`, unless the run ends first.
    pub(crate) fn new(
        network: Network,
        start: &Design,
        clock: &Clock<'_>,
        rng: &mut Rng,
    ) -> Option<Self> {
        let catalog = Catalog::of(&network, 0..network.link_count() as Link);
        let mut engine: Box<dyn Engine> = match TreeEngine::new(&network) {
            Some(engine) => Box::new(engine),
            None => Box::new(FlowEngine::new(&network)),
        };
        let (began, in_time) = (clock.spent(), || clock.is_within_grace());
        let arena = Arena { network: &network, catalog: &catalog };
        engine.build(arena, start, rng, &in_time).then_some(())?;
        engine.make_minimal(&network, &in_time);
        let mut part = Self {
            network,
            catalog,
            engine,
            elite: Elite::default(),
            pass: None,
            stage: Stage::Polish,
            round: 0,
            warmth: 1.0,
            guest: None,
            guide: None,
            closing_time: clock.spent() - began,
            size: 0,
        };
        part.admit();
        Some(part)
    }

    pub(crate) fn best(&self) -> &(Weight, Design) {
        self.elite.best().expect("a part starts with a design")
    }

    pub(crate) fn elite(&self) -> impl ExactSizeIterator<Item = &Design> {
        self.elite.designs()
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn welcome(&mut self, guest: Design) {
        self.guest = (self.network.weight_of(&guest) <= self.best().0).then_some(guest);
    }

    pub(crate) fn guide(&mut self, belief: impl Fn(Link) -> f32) {
        self.guide = Some((0..self.network.link_count() as Link).map(belief).collect());
    }

    /// Stops buying `excluded`. The best design's links stay for sale, so that designs exist.
    pub(crate) fn exclude(&mut self, excluded: &Design) {
        let best = &self.best().1;
        let for_sale = |&link: &Link| best.contains(id(link)) || !excluded.contains(id(link));
        let links = (0..self.network.link_count() as Link).filter(for_sale);
        self.catalog = Catalog::of(&self.network, links);
    }

    /// Tries `moves` moves, opening and closing passes as they fall due.
    pub(crate) fn advance(&mut self, moves: u64, clock: &Clock<'_>, rng: &mut Rng) -> Option<()> {
        let mut pass = self.pass.take().or_else(|| self.open_pass(clock, rng))?;
        let catalog = pass.narrowed.as_ref().unwrap_or(&self.catalog);
        let arena = Arena { network: &self.network, catalog };
        pass.anneal.advance(&mut *self.engine, arena, moves, clock, rng);
        if pass.anneal.progress(clock) < 1.0 {
            self.pass = Some(pass);
            return Some(());
        }
        let began = clock.spent();
        self.stage = self.stage.recipe().next;
        self.combine(&pass.anneal.best, clock)?;
        self.closing_time = clock.spent() - began;
        Some(())
    }

    /// Whether enough of the budget is left to close a pass, and for something before that.
    pub(crate) fn has_time(&self, clock: &Clock<'_>) -> bool {
        self.pass.is_some() || clock.spent() + 2.0 * self.closing_time < 1.0
    }

    fn open_pass(&mut self, clock: &Clock<'_>, rng: &mut Rng) -> Option<Pass> {
        if let Some(guest) = self.guest.take().filter(|guest| *guest != self.best().1) {
            self.combine(&guest, clock)?;
        }
        let extra = match self.stage {
            Stage::Explore => self.start_round(clock, rng)?,
            Stage::Merge => Some(self.differences_from_mates(rng)),
            Stage::Polish => None,
        };
        let (network, layout) = (&self.network, self.engine.layout());
        let centers: Vec<Node> = match &extra {
            Some(links) => network.ends_of(links),
            None => (0..network.node_count() as Node).collect(),
        };
        let narrowed = extra.map(|mut links| {
            links.union_with(layout.design());
            Catalog::of(network, links_in(&links))
        });
        let (recipe, now) = (self.stage.recipe(), clock.spent());
        let key_nodes = centers.iter().filter(|&&node| layout.is_key(network, node)).count();
        let sweeps = FIRST_SWEEPS * GROWTH.powi(self.round);
        let schedule = Schedule {
            moves: (recipe.length * sweeps * key_nodes as f32) as u64 + 1,
            temperature: self.warmth * recipe.heat * self.best().0 as f32 / self.size as f32,
            effort: EFFORT * (1 + self.round) as f32,
            window: now..now + recipe.share * (1.0 - now - 1.5 * self.closing_time).max(0.0),
            centers,
        };
        Some(Pass { anneal: Anneal::new(schedule, layout.design()), narrowed })
    }

    /// Gives the engine a design to explore from. Returns the links to keep to, if not all.
    fn start_round(&mut self, clock: &Clock<'_>, rng: &mut Rng) -> Option<Option<Design>> {
        self.round += 1;
        self.warmth = (0.3 - HEAT_SPREAD * rng.random::<f32>()).exp2();
        let (network, nothing) = (&self.network, Design::empty(self.network.link_count()));
        if let Some(guide) = self.guide.as_ref().filter(|_| rng.random::<f32>() < GUIDED_SHARE) {
            let links = 0..network.link_count() as Link;
            let price = |link: Link| network.weight(link) as f32 * (1.01 - guide[link as usize]);
            let arena = Arena { network, catalog: &Catalog::priced(network, links.clone(), price) };
            self.engine.build(arena, &nothing, rng, &|| clock.is_running()).then_some(())?;
            let believed = links.filter(|&link| guide[link as usize] > 0.0).map(id);
            return Some(Some(Design::from_links(network.link_count(), believed)));
        }
        let parent = self.elite.designs().choose(rng).filter(|_| rng.random::<f32>() > FRESH_SHARE);
        self.load(&parent.cloned().unwrap_or(nothing), clock, rng).map(|()| None)
    }

    fn differences_from_mates(&self, rng: &mut Rng) -> Design {
        let mut links = Design::empty(self.network.link_count());
        for mate in self.elite.designs().sample(rng, MATES).into_iter().chain([&self.best().1]) {
            links.union_with(&difference(self.engine.layout().design(), mate));
        }
        links
    }

    /// Lets `design` and the best one each take from the other, and admits all that comes of it.
    /// The engine is left with what became of `design`.
    fn combine(&mut self, design: &Design, clock: &Clock<'_>) -> Option<()> {
        let (best_weight, best) = self.best().clone();
        self.switch_to(design);
        self.prune_and_admit(clock)?;
        if graft(&mut *self.engine, &self.network, &best) {
            self.prune_and_admit(clock)?;
        }
        if self.engine.layout().weight() > best_weight {
            let child = self.engine.layout().design().clone();
            self.switch_to(&best);
            if graft(&mut *self.engine, &self.network, &child) {
                self.prune_and_admit(clock)?;
            }
            self.switch_to(&child);
        }
        Some(())
    }

    /// Quicker than a [`load`](Self::load) of a valid design, the more so the less it differs.
    fn switch_to(&mut self, design: &Design) {
        let changes = difference(self.engine.layout().design(), design);
        let (added, dropped): (Vec<Link>, Vec<Link>) =
            links_in(&changes).partition(|&link| design.contains(id(link)));
        let valid = self.engine.exchange(&self.network, &dropped, &added);
        debug_assert!(valid, "only valid designs are kept");
    }

    fn load(&mut self, links: &Design, clock: &Clock<'_>, rng: &mut Rng) -> Option<()> {
        let arena = Arena { network: &self.network, catalog: &self.catalog };
        self.engine.build(arena, links, rng, &|| clock.is_running()).then_some(())
    }

    fn prune_and_admit(&mut self, clock: &Clock<'_>) -> Option<()> {
        self.engine.make_minimal(&self.network, &|| clock.is_running());
        clock.is_running().then(|| self.admit())
    }

    fn admit(&mut self) {
        let layout = self.engine.layout();
        self.elite.admit(layout.weight(), layout.design());
        if layout.weight() == self.best().0 {
            self.size = layout.key_paths(&self.network).count().max(1);
        }
    }
}
