//! One thread's search of a whole instance.

use gsp_core::{Cost, Design, LinkId, Rng, Run};
use gsp_presolve::Postsolve;

use crate::clock::Clock;
use crate::minimal::minimal;
use crate::network::{Link, decompose, expand};
use crate::opening::{Opening, is_endless};
use crate::part::Part;
use crate::sketch::first_design;
use crate::tuning::Tuning;

/// A single-threaded search that its caller drives step by step, to run beside other algorithms.
///
/// Dropping it ends the pass under way and offers the result.
/// Its methods panic on values or designs that are not one for each link of the run's instance.
pub struct Searcher<'a> {
    run: &'a Run<'a>,
    tuning: Tuning,
    clock: Clock<'a>,
    rng: Rng,
    /// The links that every design has.
    forced: Design,
    /// None if the run ended before the first design.
    parts: Option<Vec<Piece>>,
    /// The part whose turn it is, and the moves that it has had. A turn has one for each key path.
    turn: (usize, u64),
    /// The objective of the run's best design when it was last looked at.
    known_cost: Option<Cost>,
    /// The design that was offered last.
    offered: Option<Design>,
}

/// A part that has a choice of designs, and its map back to the instance.
struct Piece {
    part: Part,
    postsolve: Postsolve,
    /// It has all the part's moves for as long as it lasts.
    opening: Option<Box<Opening>>,
    /// Whether the part has levels in place of the pairs, so that others' designs may not suit it.
    is_stricter: bool,
}

impl<'a> Searcher<'a> {
    /// Builds a first design, from the run's start if it has one, and offers it to the run.
    /// Searches with different `stream`s make different random choices.
    pub fn new(run: &'a Run<'a>, tuning: &Tuning, stream: u64) -> Self {
        let instance = run.instance();
        let (clock, rng) = (Clock::new(run), run.rng(stream));
        let forced = instance.existing().clone();
        let mut search = Self {
            run,
            tuning: tuning.clone(),
            clock,
            rng,
            forced,
            parts: None,
            turn: (0, 0),
            known_cost: None,
            offered: None,
        };
        search.begin();
        search.offer();
        search
    }

    fn begin(&mut self) -> Option<()> {
        let (instance, clock) = (self.run.instance(), &self.clock);
        let mut start = self.run.start().cloned();
        if start.is_none() && instance.link_count() >= self.tuning.sketch.fewest_links {
            let began = clock.spent();
            let first =
                start.insert(first_design(instance, &self.tuning, &|| clock.is_within_grace())?);
            self.run.offer(first);
            let ready = clock.spent() + self.tuning.sketch.start_up * (clock.spent() - began);
            (clock.is_running() && ready <= 1.0).then_some(())?;
        }
        let (forced, parts) =
            decompose(instance, &Design::full(instance.link_count()), &self.tuning);
        self.forced = forced;
        let mut open = Vec::new();
        for (network, postsolve) in parts {
            let levels = is_endless(&network).then(|| network.with_pairs_as_levels());
            if let Some(part) = levels.and_then(|it| Part::new(it, None, clock, &mut self.rng)) {
                open.push(Piece { part, postsolve, opening: None, is_stricter: true });
                continue;
            }
            let start = start.as_ref().map(|start| network.project(&postsolve, start));
            let part = Part::new(network, start.as_ref(), clock, &mut self.rng)?;
            if part.has_choice() {
                let opening = Opening::new(&part, clock, &mut self.rng).map(Box::new);
                open.push(Piece { part, postsolve, opening, is_stricter: false });
            } else {
                expand(&part.network, &postsolve, part.elite.best(), &mut self.forced);
            }
        }
        self.parts = Some(open);
        Some(())
    }

    /// False if there was no time to start up, so that steps do nothing.
    pub(crate) fn has_begun(&self) -> bool {
        self.parts.is_some()
    }

    /// Does a few milliseconds' work, one iteration a move. Cheaper designs go to the run, and
    /// those that others have offered to it are combined with this search's own. Returns whether
    /// it found the run's new best design.
    pub fn step(&mut self) -> bool {
        self.receive_best();
        let mut improved = false;
        for _ in 0..self.tuning.step_batches {
            if !self.run.should_stop() {
                improved |= self.run_batch();
            }
        }
        improved && self.offer()
    }

    /// Biases later designs towards links with high `values`: one for each link, from 0 to 1, such
    /// as the solution of a linear relaxation.
    pub fn guide(&mut self, values: &[f64]) {
        assert_eq!(values.len(), self.forced.bit_len(), "one value for each link");
        let value = |link: &LinkId| values[link.index()] as f32;
        for Piece { part, postsolve, opening, .. } in self.parts.iter_mut().flatten() {
            let links = |link: Link| postsolve.links(link as usize).iter();
            for part in opening.iter_mut().map(|opening| &mut opening.part).chain([part]) {
                part.guide(|link| links(link).map(value).fold(1.0, f32::min).max(0.0));
            }
        }
    }

    /// Stops adding `links`, which some cheapest design does without. Replaces any earlier
    /// exclusion.
    pub fn exclude(&mut self, links: &Design) {
        for Piece { part, postsolve, .. } in self.parts.iter_mut().flatten() {
            let edges = postsolve.select(|chain| chain.iter().any(|&link| links.contains(link)));
            part.exclude(&part.network.design(edges.map(|edge| edge as Link)));
        }
    }

    /// Good designs that differ from one another, the best first. Each is valid.
    pub fn elite(&self) -> Vec<Design> {
        let sizes = self.parts.iter().flatten().map(|piece| piece.part.elite.designs().len());
        (0..sizes.max().unwrap_or(1)).filter_map(|rank| self.assemble(rank)).collect()
    }

    /// Gives the part whose turn it is some moves, and returns whether it improved.
    fn run_batch(&mut self) -> bool {
        let limit = self.run.budget().iterations().unwrap_or(u64::MAX);
        let moves = limit.saturating_sub(self.run.iterations()).min(self.tuning.batch_moves);
        let parts = self.parts.as_deref_mut().unwrap_or_default();
        let (index, had) = self.turn;
        let count = parts.len();
        let Some(Piece { part, opening, .. }) = parts.get_mut(index) else { return false };
        let turn_is_over = had + moves >= part.elite.key_paths as u64;
        self.turn = if turn_is_over { ((index + 1) % count, 0) } else { (index, had + moves) };
        if !part.has_time(&self.clock) {
            return false;
        }
        let before = part.elite.best_score();
        self.run.advance(moves, moves);
        let (clock, rng) = (&self.clock, &mut self.rng);
        if let Some(over) = opening.take_if(|opening| opening.is_over(clock)) {
            over.finish(part, clock, rng);
        } else if let Some(opening) = opening {
            opening.advance(part, moves, clock, rng);
        } else {
            part.advance(moves, clock, rng);
        }
        part.elite.best_score() < before
    }

    /// Puts together each part's design of the given rank, or else its best.
    fn assemble(&self, rank: usize) -> Option<Design> {
        let mut design = self.forced.clone();
        for Piece { part, postsolve, .. } in self.parts.as_ref()? {
            expand(
                &part.network,
                postsolve,
                part.elite.designs().nth(rank).unwrap_or(part.elite.best()),
                &mut design,
            );
        }
        Some(design)
    }

    /// Returns whether the design is the run's new best.
    fn offer(&mut self) -> bool {
        let Some(design) = self.assemble(0) else { return false };
        let is_best = self.run.offer(&design);
        if is_best
            && self.is_underrated()
            && let Ok(pruned) = minimal(self.run.instance(), &design)
        {
            self.run.offer(&pruned);
        }
        self.offered = Some(design);
        let least = self.run.instance().cost_of(&self.forced);
        let has_choice = self.parts.as_ref().is_some_and(|parts| !parts.is_empty());
        if let Some(best) = self.run.best_cost().filter(|&best| best == least || !has_choice) {
            self.run.prove(best);
        }
        is_best
    }

    /// Whether the design just offered serves better sites than it was made for. Without a root,
    /// sites that need several paths can exclude one another, so that other links may be idle.
    fn is_underrated(&self) -> bool {
        let objective = self.run.best_cost().map(|it| self.run.instance().weigh(it));
        self.parts.iter().flatten().any(|Piece { part: Part { network, elite, .. }, .. }| {
            let sites = &network.sites;
            let may_conflict = sites.root.is_none() && sites.list.iter().any(|site| site.level > 1);
            may_conflict && objective < Some(elite.best_score().objective)
        })
    }

    fn receive_best(&mut self) {
        let cost = self.run.best_cost();
        if cost != std::mem::replace(&mut self.known_cost, cost)
            && let Some(best) = self.run.best().filter(|best| Some(best) != self.offered.as_ref())
        {
            let pieces = self.parts.iter_mut().flatten().filter(|piece| !piece.is_stricter);
            for Piece { part, postsolve, .. } in pieces {
                part.receive(part.network.project(postsolve, &best));
            }
        }
    }
}

impl Drop for Searcher<'_> {
    fn drop(&mut self) {
        let is_proven = self.run.lower_bound().is_some_and(|it| Some(it) == self.run.best_cost());
        if is_proven || std::thread::panicking() {
            return;
        }
        let mut improved = false;
        for Piece { part, opening, .. } in self.parts.iter_mut().flatten() {
            let before = part.elite.best_score();
            match opening.take() {
                _ if !self.clock.is_within_grace() => {}
                Some(opening) => opening.finish(part, &self.clock, &mut self.rng),
                None => _ = part.wind_up(&self.clock, &mut self.rng),
            }
            improved |= part.elite.best_score() < before;
        }
        if improved {
            self.offer();
        }
    }
}
