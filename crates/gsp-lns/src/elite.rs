//! A pool of good designs that differ from one another, and their recombination.

use gsp_core::{Design, Rng};
use petgraph::unionfind::UnionFind;

use crate::candidates::Candidates;
use crate::engine::{Engine, SearchSpace};
use crate::network::{Link, Network, Score, id, links_in};
use crate::solution::Solution;

/// Minimal designs, the best first.
pub(crate) struct Elite {
    members: Vec<(Score, Design)>,
    /// The number of key paths in the best design, and at least 1.
    pub(crate) key_paths: usize,
}

impl Elite {
    pub(crate) fn new(network: &Network, first: &Solution) -> Self {
        let mut elite = Self { members: Vec::new(), key_paths: 1 };
        elite.admit(network, first);
        elite
    }

    pub(crate) fn best(&self) -> &Design {
        &self.members[0].1
    }

    pub(crate) fn best_score(&self) -> Score {
        self.members[0].0
    }

    pub(crate) fn designs(&self) -> impl ExactSizeIterator<Item = &Design> + Clone {
        self.members.iter().map(|member| &member.1)
    }

    /// Once the pool is full, a newcomer replaces the most similar member that is no better, as in
    /// Resende and Werneck's "A hybrid heuristic for the p-median problem" (2004).
    pub(crate) fn admit(&mut self, network: &Network, solution: &Solution) {
        let (score, design) = (solution.score(network), solution.design());
        let rank = self.members.partition_point(|member| member.0 < score);
        if rank == 0 {
            self.key_paths = solution.key_paths(network).count().max(1);
        }
        if score.excess > 0 && rank > 0 || self.designs().any(|member| member == design) {
            return;
        }
        if self.members.len() >= network.tuning.pool_size {
            let distance = |&index: &usize| difference(&self.members[index].1, design).count();
            let Some(nearest) = (rank..self.members.len()).min_by_key(distance) else { return };
            self.members.remove(nearest);
        }
        self.members.insert(rank, (score, design.clone()));
    }

    /// Crosses a valid `design` with the best one, both ways, and admits it and the offspring. The
    /// engine is left with the offspring of `design`. If `keep_going` says no, this admits what it
    /// has and returns nothing, and the engine may hold no valid design.
    pub(crate) fn recombine(
        &mut self,
        engine: &mut dyn Engine,
        network: &Network,
        design: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> Option<()> {
        let (best_score, best) = self.members[0].clone();
        let mut prune_and_admit = |engine: &mut dyn Engine| {
            engine.make_minimal(network, keep_going);
            debug_assert!(engine.is_consistent(network));
            self.admit(network, engine.solution());
            keep_going().then_some(())
        };
        switch_to(engine, network, design, rng, keep_going)?;
        prune_and_admit(engine)?;
        if !network.tuning.crossover {
            return Some(());
        }
        if partition_crossover(engine, network, &best, keep_going) {
            prune_and_admit(engine)?;
        }
        if engine.solution().score(network) > best_score {
            let child = engine.solution().design().clone();
            switch_to(engine, network, &best, rng, keep_going)?;
            if partition_crossover(engine, network, &child, keep_going) {
                prune_and_admit(engine)?;
            }
            switch_to(engine, network, &child, rng, keep_going)?;
        }
        Some(())
    }
}

/// The links that only one of the designs has.
pub(crate) fn difference(a: &Design, b: &Design) -> Design {
    let mut difference = a.clone();
    difference.edit_words(|words| words.iter_mut().zip(b.words()).for_each(|(a, b)| *a ^= b));
    difference
}

/// Gives the engine a valid `design`. An exchange is quicker than building it anew, but cannot give
/// up the site that others are served from.
fn switch_to(
    engine: &mut dyn Engine,
    network: &Network,
    design: &Design,
    rng: &mut Rng,
    keep_going: &dyn Fn() -> bool,
) -> Option<()> {
    let changes = difference(engine.solution().design(), design);
    let (added, dropped): (Vec<Link>, Vec<Link>) =
        links_in(&changes).partition(|&link| design.contains(id(link)));
    let switched = engine.exchange(network, &dropped, &added, keep_going)
        || keep_going() && {
            debug_assert!(!network.sites.is_empty(), "only valid designs are kept");
            let candidates = &Candidates::of(network, 0..0);
            engine.build(SearchSpace { network, candidates }, design, rng, keep_going)
        };
    switched.then_some(())
}

/// Takes each connected component of the difference in which `donor` is cheaper, and returns
/// whether there was one. After Whitley, Hains and Howe, "Tunneling between optima: partition
/// crossover for the traveling salesman problem" (2009); here no rule says which components keep a
/// design valid, so the engine checks each.
fn partition_crossover(
    engine: &mut dyn Engine,
    network: &Network,
    donor: &Design,
    keep_going: &dyn Fn() -> bool,
) -> bool {
    let mut links: Vec<Link> = links_in(&difference(engine.solution().design(), donor)).collect();
    let mut components = UnionFind::<u32>::new(network.node_count());
    for &link in &links {
        let [a, b] = network.ends[link as usize];
        components.union(a, b);
    }
    let component = |&link: &Link| components.find(network.ends[link as usize][0]);
    links.sort_by_cached_key(component);
    let mut changed = false;
    for links in links.chunk_by(|a, b| component(a) == component(b)).take_while(|_| keep_going()) {
        let (added, dropped): (Vec<Link>, Vec<Link>) =
            links.iter().partition(|&&link| donor.contains(id(link)));
        let weight = |links: &[Link]| engine.solution().weigh(network.weigh(links.iter().copied()));
        changed |= weight(&added) < weight(&dropped)
            && engine.exchange(network, &dropped, &added, keep_going);
    }
    changed
}
