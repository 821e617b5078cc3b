//! Exact searches among few links: those of the best design, and in one region those of the other
//! elite designs and of the relaxation. The region grows for as long as they get solved.

use gsp_core::{Design, LinkId, Rng, Run};
use gsp_exact::Prover;
use rand::seq::IteratorRandom;

use crate::board::Board;

/// The most work of one excursion.
const ALLOWANCE: u64 = 300_000_000;
/// After an excursion that gained nothing, the proof gets this many times its work.
const PAUSE: u64 = 8;
/// The relaxation's value from which a link takes part.
const BELIEF: f64 = 0.05;
const FIRST_REGION: usize = 400;
/// The random stream. Searches count theirs from 0.
const STREAM: u64 = 1 << 32;

pub(crate) struct Excursions<'a> {
    run: &'a Run<'a>,
    board: &'a Board,
    rng: Rng,
    current: Option<Prover<'a>>,
    /// The work of those that are over.
    spent: u64,
    /// The proof's work at which the next is due.
    due: u64,
    /// The number of links in the next region.
    region: usize,
}

impl<'a> Excursions<'a> {
    pub(crate) fn new(run: &'a Run<'a>, board: &'a Board, due: u64) -> Self {
        let rng = run.rng(STREAM);
        Self { run, board, rng, current: None, spent: 0, due, region: FIRST_REGION }
    }

    pub(crate) fn work(&self) -> u64 {
        self.spent + self.current.as_ref().map_or(0, Prover::work)
    }

    /// Takes a step if one is due after the proof's work so far, and returns whether it did.
    pub(crate) fn step(&mut self, proof_work: u64) -> bool {
        if self.current.is_none() && proof_work >= self.due {
            self.current = self.choose_links().map(|links| Prover::within(self.run, &links));
        }
        let Some(prover) = &mut self.current else { return false };
        let is_solved = !prover.step();
        let work = prover.work();
        if is_solved || work > ALLOWANCE {
            self.region = match is_solved {
                true if work < ALLOWANCE / 4 => self.region * 2,
                true => self.region,
                false => self.region / 2 + 1,
            };
            self.due = proof_work + if prover.has_improved() { work / 2 } else { PAUSE * work };
            self.spent += work;
            self.current = None;
        }
        true
    }

    /// The promising links around a random link of the best design, breadth first.
    fn choose_links(&mut self) -> Option<Design> {
        let instance = self.run.instance();
        let (advice, elite) = (self.board.advice.read()?, self.board.elite_links.read()?);
        let best = self.run.best()?;
        let is_believed =
            |link: LinkId| advice.values.as_ref().is_some_and(|x| x[link.index()] > BELIEF);
        let is_promising = |link| best.contains(link) || elite.contains(link) || is_believed(link);
        let (mut links, mut count) = (Design::empty(instance.link_count()), 0);
        let mut nodes = vec![instance.link(best.links().choose(&mut self.rng)?).from];
        let mut scanned = 0;
        while let Some(&node) = nodes.get(scanned).filter(|_| count < self.region) {
            scanned += 1;
            for at in instance.incident(node) {
                if is_promising(at.link) && !links.contains(at.link) {
                    links.insert(at.link);
                    nodes.push(at.neighbor);
                    count += 1;
                }
            }
        }
        self.region = count.max(1);
        Some(links)
    }
}
