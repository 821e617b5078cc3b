//! The islands of one process: a stretch of the ring.

use gsp_core::{Design, Peers, Run};
use gsp_ops::{Evaluator, Evolution, Population};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::bulletin::Bulletin;

pub(crate) struct Archipelago<'a, E: Evolution> {
    evolution: &'a E,
    run: &'a Run<'a>,
    peers: &'a dyn Peers,
    pool: Option<ThreadPool>,
    islands: Vec<Island<'a, E::State>>,
    /// The process with the stretch before this one.
    upstream: usize,
}

struct Island<'a, S> {
    evaluator: Evaluator<'a>,
    state: S,
    /// The generations finished since the last conference.
    generations: u64,
}

impl<'a, E: Evolution> Archipelago<'a, E> {
    /// Founds this process's share of `count` islands. An island's place on the ring is its stream
    /// of random numbers.
    pub(crate) fn settle(
        evolution: &'a E,
        run: &'a Run<'a>,
        count: usize,
        peers: &'a dyn Peers,
    ) -> Self {
        let busy = peers.count().min(count);
        let border = |process: usize| (process.min(busy) * count / busy) as u64;
        let mut streams = Vec::from_iter(border(peers.index())..border(peers.index() + 1));
        let threads = run.threads().min(streams.len());
        // If the system grants no threads, this one does the work, with the same result.
        let pool =
            (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok());
        let pool = pool.flatten();
        let founded = map_on(pool.as_ref(), &mut streams, |&mut stream| {
            (stream == 0 || !run.must_abort()).then(|| {
                let mut evaluator = Evaluator::among(run, stream, count as u64);
                Island { state: evolution.initialize(&mut evaluator), evaluator, generations: 0 }
            })
        });
        let islands = founded.into_iter().flatten().collect();
        Self { evolution, run, peers, pool, islands, upstream: (peers.index() + busy - 1) % busy }
    }

    /// Breeds `generations` on every island; fewer if the run aborts, or an island's share of the
    /// evaluations is spent.
    pub(crate) fn evolve(&mut self, generations: u64) {
        let evolution = self.evolution;
        map_on(self.pool.as_ref(), &mut self.islands, |island| {
            while island.generations < generations && !island.evaluator.poll() {
                evolution.generation(&mut island.evaluator, &mut island.state);
                island.generations += u64::from(!island.evaluator.is_aborted());
            }
        });
    }

    /// Brings every process's run up to date, and moves `migrants` along each arc of the ring.
    ///
    /// Designs are offered here only, and in the ring's order, so that timing breaks no tie.
    pub(crate) fn confer(&mut self, migrants: usize) {
        let mut leaving: Vec<Vec<Design>> =
            self.islands.iter_mut().map(|island| island.emigrants(migrants)).collect();
        let own = self.report(leaving.pop().unwrap_or_default());
        let link_count = self.run.instance().link_count();
        let messages = self.peers.exchange(&own.encode());
        let all: Vec<Bulletin> =
            messages.iter().map(|it| Bulletin::decode(it, link_count)).collect();

        let generations = all.iter().map(|it| it.generations).max().unwrap_or(0);
        let evaluations: u64 = all.iter().map(|it| it.evaluations).sum();
        self.run.advance(generations, evaluations - own.evaluations);
        for best in all.iter().flat_map(|it| &it.best) {
            self.run.offer(best);
        }
        // Immigrants take evaluations, which only another conference would count.
        if self.run.should_stop() {
            return;
        }
        let arriving = [&all[self.upstream].emigrants].into_iter().chain(&leaving);
        for (island, immigrants) in self.islands.iter_mut().zip(arriving) {
            island.receive(immigrants);
        }
    }

    fn report(&mut self, emigrants: Vec<Design>) -> Bulletin {
        let (evaluations, before) = (self.run.evaluations(), self.run.best());
        let mut generations = 0;
        for island in &mut self.islands {
            island.evaluator.report(0);
            generations = generations.max(std::mem::take(&mut island.generations));
        }
        let best = self.run.best().filter(|best| Some(best) != before.as_ref());
        Bulletin { generations, evaluations: self.run.evaluations() - evaluations, best, emigrants }
    }
}

impl<S: AsMut<Population>> Island<'_, S> {
    fn emigrants(&mut self, count: usize) -> Vec<Design> {
        let best = self.state.as_mut().members().iter().take(count);
        best.map(|member| member.design().clone()).collect()
    }

    fn receive(&mut self, immigrants: &[Design]) {
        let population = self.state.as_mut();
        for design in immigrants {
            if let Some(mut candidate) = self.evaluator.evaluate(design)
                && !population.contains(&candidate)
            {
                population.admit(&mut candidate);
            }
        }
    }
}

fn map_on<T: Send, U: Send>(
    pool: Option<&ThreadPool>,
    items: &mut [T],
    work: impl Fn(&mut T) -> U + Send + Sync,
) -> Vec<U> {
    match pool {
        Some(pool) => pool.install(|| items.par_iter_mut().with_max_len(1).map(work).collect()),
        None => items.iter_mut().map(work).collect(),
    }
}
