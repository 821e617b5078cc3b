//! The moves of the covering search, and its penalties.

use gsp_core::{Design, Rng};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::cover::Cover;
use super::pieces::Pieces;
use crate::candidates::Candidates;
use crate::network::{Network, Node};
use crate::scratch::Marks;
use crate::tuning::CoveringTuning;

pub(super) struct Weighting {
    tuning: CoveringTuning,
    cover: Cover,
    pieces: Pieces,
    sites: Vec<Node>,
    /// By node. For a hub, what it is taken to cost to join it to the others; for a site, the weight
    /// that it falls back to.
    prices: Vec<f32>,
    /// What a hub typically costs, and the penalty for each further piece.
    unit: f32,
    piece_penalty: f32,
    /// The share of their gains that the weights lose at intervals.
    decay: f32,
    /// By hub: the move in which it last changed, and the first in which it may change again.
    changed: Vec<u64>,
    tabu_until: Vec<u64>,
    moves: u64,
    seen_pieces: Marks,
    /// The number of hubs to hold.
    size: usize,
    /// The objective of the best tree, and its number of hubs.
    best: (f64, usize),
    /// The best tree since it was last taken, and its objective.
    found: Option<(f64, Design)>,
}

impl Weighting {
    /// None unless `design`, a good one, is a tree of that kind.
    pub(super) fn new(network: &Network, candidates: &Candidates, design: &Design) -> Option<Self> {
        let (tuning, count) = (network.tuning.covering.clone(), network.node_count());
        let [served, hubs] = sites_and_hubs(network, design)?;
        let mut cover = Cover::new(network, candidates);
        served.iter().all(|&site| !cover.arcs(site).is_empty()).then_some(())?;
        let cheapest = |node: Node| cover.arcs(node).first().map_or(0.0, |arc| arc.price);
        let unit = hubs.iter().map(|&hub| cheapest(hub)).sum::<f32>() / hubs.len() as f32;
        let most_joining_price = tuning.most_joining_price * unit;
        let price = |node: Node| match cover.prizes[node as usize] {
            f32::INFINITY => cheapest(node),
            0.0 => {
                let prices = cover.arcs(node).iter().map(|arc| arc.price);
                let joining = prices.take_while(|&price| price <= most_joining_price);
                // The cheapest link may well be needed for a site.
                joining.clone().nth(joining.count() / 4).unwrap_or(cheapest(node))
            }
            prize => prize,
        };
        let prices: Vec<f32> = (0..count as Node).map(price).collect();
        cover.most_joining_price = most_joining_price;
        let sites = cover.uncovered.clone();
        cover.reweigh(&sites, |site, _| prices[site as usize] + tuning.least_penalty * unit);
        Some(Self {
            piece_penalty: unit,
            decay: if network.sites.is_empty() { tuning.decay } else { tuning.prize_decay },
            tuning,
            cover,
            pieces: Pieces::new(count),
            sites,
            prices,
            unit,
            changed: vec![0; count],
            tabu_until: vec![0; count],
            moves: 0,
            seen_pieces: Marks::new(count),
            size: 0,
            best: (f64::INFINITY, 0),
            found: None,
        })
    }

    /// Goes on from `design` if its `objective` is better than any found here.
    pub(super) fn follow(&mut self, network: &Network, design: &Design, objective: f64) {
        if objective < self.best.0 {
            self.cover.open.clone().into_iter().for_each(|hub| self.cover.flip(hub));
            let mut hubs = network.ends_of(design);
            hubs.retain(|&node| !self.cover.is_site(node));
            hubs.iter().for_each(|&hub| self.cover.flip(hub));
            (self.best, self.size) = ((objective, hubs.len()), hubs.len());
        }
    }

    /// The best tree since the last call.
    pub(super) fn take_design(&mut self) -> Option<Design> {
        self.found.take().map(|(_, design)| design)
    }

    /// Closes the hub that is missed least, and opens the best near something that is amiss.
    pub(super) fn make_move(&mut self, network: &Network, rng: &mut Rng) {
        self.moves += 1;
        self.pieces.find(&self.cover);
        self.note_tree(network);
        if self.moves.is_multiple_of(self.tuning.size_moves) {
            // Where all sites must be covered, no more hubs than the best tree's can pay.
            let most = self.best.1 + usize::from(!network.sites.is_empty());
            self.size = rng.random_range(self.best.1.max(2) - 1..=most.max(1));
        }
        if self.cover.open.len() >= self.size {
            self.flip(self.least_missed(), 1, rng);
            self.pieces.find(&self.cover);
        }
        if self.cover.open.len() < self.size {
            let hub = self.centre(rng).and_then(|centre| self.best_around(centre, rng));
            self.flip(hub, 2, rng);
        }
        self.raise_penalties();
    }

    /// Keeps the present tree if it is one, and a good one.
    fn note_tree(&mut self, network: &Network) {
        let is_optional = |&site: &Node| self.cover.prizes[site as usize].is_finite();
        if self.pieces.count() > 1 || !self.cover.uncovered.iter().all(is_optional) {
            return;
        }
        let (objective, hubs) = (self.cover.span(|_| {}), self.cover.open.len());
        if self.found.as_ref().is_none_or(|found| objective < found.0) {
            self.found = Some((objective, self.cover.design(network)));
        }
        if objective < self.best.0 {
            if hubs < self.best.1 {
                self.size = hubs.max(2) - 1;
            }
            self.best = (objective, hubs);
        }
        if self.cover.uncovered.is_empty() {
            self.lower_weights(self.tuning.relief);
        }
    }

    fn least_missed(&self) -> Option<Node> {
        let change = |hub: Node| {
            self.cover.losses[hub as usize] - self.prices[hub as usize]
                + self.piece_penalty * self.pieces.more_without(hub)
        };
        let free = self.cover.open.iter().filter(|&&hub| self.is_free(hub));
        free.map(|&hub| (change(hub), hub)).min_by(|a, b| self.compare(*a, *b)).map(|best| best.1)
    }

    /// An uncovered site or a node at a stray piece, or now and then one at any hub.
    fn centre(&self, rng: &mut Rng) -> Option<Node> {
        let (Self { cover, pieces, .. }, strays) = (self, self.pieces.count().saturating_sub(1));
        if let Some(&site) =
            cover.uncovered.get(rng.random_range(0..=cover.uncovered.len() + strays))
        {
            return Some(site);
        }
        let largest = (0..pieces.count()).max_by_key(|&piece| pieces.hubs(piece).len())?;
        let piece = (largest + rng.random_range(strays.min(1)..=strays)) % pieces.count();
        let hub = *pieces.hubs(piece).choose(rng)?;
        let arc = cover.arcs(hub).choose(rng)?;
        Some(if cover.is_site(arc.head) && cover.joins(arc) { arc.head } else { hub })
    }

    /// The neighbour of `centre` that is best opened.
    fn best_around(&mut self, centre: Node, rng: &mut Rng) -> Option<Node> {
        let mut best = None;
        for hub in self.cover.arcs(centre).iter().map(|arc| arc.head) {
            if self.cover.is_open(hub) || self.cover.is_site(hub) || !self.is_free(hub) {
                continue;
            }
            self.seen_pieces.clear();
            let mut change =
                self.prices[hub as usize] + self.tuning.noise * self.unit * rng.random::<f32>();
            for (saving, joined) in self.cover.arcs(hub).iter().map(|arc| self.cover.gain(arc)) {
                let is_new =
                    joined.is_some_and(|it| self.seen_pieces.mark(self.pieces.piece_of(it)));
                change -= saving + f32::from(is_new) * self.piece_penalty;
            }
            if best.is_none_or(|best| self.compare((change, hub), best).is_lt()) {
                best = Some((change, hub));
            }
        }
        best.map(|best| best.1)
    }

    /// Of equal changes, that of the hub which has been left alone the longest comes first.
    fn compare(&self, a: (f32, Node), b: (f32, Node)) -> std::cmp::Ordering {
        a.0.total_cmp(&b.0)
            .then_with(|| self.changed[a.1 as usize].cmp(&self.changed[b.1 as usize]))
    }

    fn is_free(&self, hub: Node) -> bool {
        self.tabu_until[hub as usize] <= self.moves
    }

    fn flip(&mut self, hub: Option<Node>, least_tenure: u64, rng: &mut Rng) {
        let Some(hub) = hub else { return };
        self.cover.flip(hub);
        self.changed[hub as usize] = self.moves;
        self.tabu_until[hub as usize] =
            self.moves + least_tenure + rng.random_range(0..self.tuning.tenure);
    }

    fn raise_penalties(&mut self) {
        let Self { tuning, cover, unit, .. } = self;
        for at in 0..cover.uncovered.len() {
            let site = cover.uncovered[at];
            let worth = (cover.prizes[site as usize] - cover.arcs(site)[0].price).clamp(0.0, *unit);
            cover.weights[site as usize] += tuning.rise * worth;
        }
        if self.moves.is_multiple_of(tuning.decay_moves) {
            let surplus =
                |&site: &Node| (cover.weights[site as usize] - cover.arcs(site)[0].price).max(0.0);
            let mean = self.sites.iter().map(surplus).sum::<f32>() / self.sites.len() as f32;
            self.piece_penalty = (tuning.piece_penalty * mean).max(tuning.least_penalty * *unit);
            self.lower_weights(self.decay);
        }
    }

    /// Takes this `share` off what the weights have gained.
    fn lower_weights(&mut self, share: f32) {
        let lowered =
            |site: Node, weight: f32| weight - share * (weight - self.prices[site as usize]);
        self.cover.reweigh(&self.sites, lowered);
    }
}

/// The nodes of `design`. None unless it is a tree of few hubs, whose links cost about the same.
fn sites_and_hubs(network: &Network, design: &Design) -> Option<[Vec<Node>; 2]> {
    let tuning = &network.tuning.covering;
    let is_small_tree = network.is_tree && network.node_count() <= tuning.most_nodes;
    (tuning.enabled && is_small_tree && network.sites.budget.is_none()).then_some(())?;
    let nodes = network.ends_of(&network.design(network.built(design)));
    let is_site = |&node: &Node| network.need(node) > 0 || network.sites.at(node).is_some();
    let (sites, hubs): (Vec<Node>, Vec<Node>) = nodes.into_iter().partition(is_site);
    let most_hubs = tuning.most_hubs.min((tuning.most_hubs_per_site * sites.len() as f32) as usize);
    (2..=most_hubs).contains(&hubs.len()).then_some(())?;

    let mut weights = Vec::from_iter(network.built(design).map(|link| network.weight(link)));
    weights.sort_unstable();
    let [cheap, dear] = [1, 9].map(|tenths| weights[weights.len() * tenths / 10] as f32);
    (dear < tuning.most_price_ratio * cheap).then_some([sites, hubs])
}
