//! Exact searches among few links: those of the best design, and in one neighbourhood those of the other
//! elite designs and of the relaxation.
//!
//! After Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP
//! solutions" (RINS, 2005). Here links are only ever fixed to zero, elite designs widen the
//! choice, and the neighbourhood is local, growing for as long as its sub-problems get solved.

use gsp_core::{Design, LinkId, Rng};
use gsp_exact::Prover;
use gsp_graph::Work;
use rand::seq::IteratorRandom;

use crate::team::{Team, asks_for_tree};

/// The random stream. Searches count theirs from 0.
const STREAM: u64 = 1 << 32;

pub(crate) struct SubproblemSearch<'a> {
    team: &'a Team<'a>,
    rng: Rng,
    current: Option<Prover<'a>>,
    /// The work of the sub-problems that are over.
    spent: Work,
    /// The thread's other work at which the next is due.
    due: Work,
    /// The number of links in the next neighbourhood.
    size: usize,
}

impl<'a> SubproblemSearch<'a> {
    pub(crate) fn new(team: &'a Team<'a>) -> Self {
        let (rng, tuning) = (team.run.rng(STREAM), team.tuning);
        let due = if tuning.subproblems { tuning.first_subproblem } else { Work::MAX };
        Self { team, rng, current: None, spent: 0, due, size: tuning.first_neighbourhood }
    }

    pub(crate) fn work(&self) -> Work {
        self.spent + self.current.as_ref().map_or(0, Prover::work)
    }

    /// Takes a step if one is due after the thread's other work so far, and returns whether it did.
    pub(crate) fn step(&mut self, other_work: Work) -> bool {
        let Team { run, tuning, .. } = self.team;
        if self.current.is_none() && other_work >= self.due {
            self.current =
                self.choose_links().map(|links| Prover::within(run, &tuning.proof, &links));
        }
        let Some(prover) = &mut self.current else { return false };
        let is_solved = !prover.step();
        let work = prover.work();
        if is_solved || work > tuning.subproblem_limit {
            self.size = match is_solved {
                true if work < tuning.easy_subproblem => self.size * 2,
                true => self.size,
                false => self.size / 2 + 1,
            };
            self.team.pace().note_search(prover.has_improved());
            let pause = match prover.has_improved() {
                true => tuning.pause_after_gain,
                false => tuning.pause_after_no_gain,
            };
            self.due = other_work + (work as f64 * pause) as Work;
            self.spent += work;
            self.current = None;
        }
        true
    }

    /// The promising links around a random link of the best design, breadth first.
    fn choose_links(&mut self) -> Option<Design> {
        let Team { run, tuning, advice, elite_links, .. } = self.team;
        let instance = run.instance();
        let (advice, elite) = (advice.read()?, elite_links.read()?);
        let best = run
            .best()
            .filter(|it| asks_for_tree(run) || it.count() <= tuning.most_subproblem_links)?;
        let is_in_relaxation = |link: LinkId| {
            advice.values.as_ref().is_some_and(|x| x[link.index()] > tuning.least_value)
        };
        let is_promising =
            |link| best.contains(link) || elite.contains(link) || is_in_relaxation(link);
        let (mut links, mut count) = (Design::empty(instance.link_count()), 0);
        let mut nodes = vec![instance.link(best.links().choose(&mut self.rng)?).from];
        let mut scanned = 0;
        while let Some(&node) = nodes.get(scanned).filter(|_| count < self.size) {
            scanned += 1;
            for at in instance.incident(node) {
                if is_promising(at.link) && !links.contains(at.link) {
                    links.insert(at.link);
                    nodes.push(at.neighbor);
                    count += 1;
                }
            }
        }
        self.size = count.max(1);
        Some(links)
    }
}
