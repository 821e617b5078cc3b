//! The cheapest way to feed a fragment: from any node of the forest, through free nodes, to any of
//! its own.

use gsp_graph::{Adjacency, Dijkstra, Work};

use super::forest::{Forest, Tally};
use super::timing::Timing;
use crate::network::{Arc, NONE, Need, Network, ROOT, Span, Units};
use crate::tuning::SearchTuning;

/// What the search charges for each kind of fault.
#[derive(Clone, Copy)]
pub(super) struct Penalties {
    /// For a unit of strain.
    pub(super) overload: f64,
    /// For a unit of forgone prizes.
    pub(super) prize: f64,
}

impl Penalties {
    pub(super) fn price(self, tally: Tally) -> f64 {
        tally.cost + self.prize * tally.forgone + self.overload * tally.strain
    }

    #[inline]
    fn of_arc(self, forest: &Forest<'_>, arc: &Arc, load: Units) -> f64 {
        forest.network.cost(arc, load) + self.overload * forest.strain(arc, load)
    }
}

/// What became of a fragment.
pub(super) enum Fate {
    /// It enters at this node.
    Fed(usize),
    /// Its prizes do not pay for it.
    Dissolved,
    /// Other fragments are in its way.
    Blocked,
}

/// What may be done with a fragment.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) penalties: Penalties,
    /// An arc that is not to be used.
    pub(super) banned: u32,
    pub(super) may_dissolve: bool,
    /// The price of an average arc's span, which makes room for other routes within their limits.
    pub(super) haste: f64,
}

pub(super) struct Attacher<'a> {
    /// By node, the entering arcs that are tried, the cheapest first.
    pub(super) nearest: Adjacency<u32>,
    tuning: &'a SearchTuning,
    /// By node, the least that the load rate charges for bringing it one unit.
    least_haul: Vec<f64>,
    pub(super) has_prizes: bool,
    /// The nodes at which the fragment can be entered, and what turning it over to each costs.
    entries: Vec<(usize, f64)>,
    /// Each label has the arc towards the fragment.
    routes: Dijkstra<f64, u32>,
    /// By node, what the fragment's load adds to the cost of its route, and for which call that holds.
    marginals: Vec<(u64, f64)>,
    call: u64,
    ancestors: Vec<usize>,
    timing: Option<Timing<'a>>,
    pub(super) work: Work,
}

/// The best way so far, by its arc out of the forest.
struct Way {
    arc: u32,
    price: f64,
}

impl<'a> Attacher<'a> {
    /// Of the arcs into a node, the cheapest few are tried, and as many from sources.
    pub(super) fn new(network: &'a Network, tuning: &'a SearchTuning) -> Self {
        let count = network.nodes.len();
        let mut is_source = vec![false; count];
        network.openings().for_each(|arc| is_source[network.arcs[arc].head as usize] = true);
        is_source[ROOT] = true;
        let mut nearest = Adjacency::default();
        for node in 0..count {
            let mut taken = [0; 2];
            nearest.push_row(network.entering(node).map(|arc| arc as u32).filter(|&arc| {
                let tail = network.arcs[arc as usize].tail as usize;
                let taken = &mut taken[usize::from(is_source[tail])];
                *taken += 1;
                *taken <= tuning.neighbours || tail == ROOT
            }));
        }
        Self {
            nearest,
            tuning,
            least_haul: network
                .distances(|arc| network.arcs[arc].length * network.tariff.load_rate),
            has_prizes: network.nodes.iter().any(|node| matches!(node.need, Need::Optional(_))),
            entries: Vec::new(),
            routes: Dijkstra::new(count),
            marginals: vec![(0, 0.0); count],
            call: 0,
            ancestors: Vec::new(),
            timing: network.limits.as_ref().map(Timing::new),
            work: 0,
        }
    }

    /// Feeds the fragment of `top` as cheaply as the `terms` allow.
    pub(super) fn attach(&mut self, forest: &mut Forest<'_>, top: usize, terms: Terms) -> Fate {
        let profit = (terms.may_dissolve && self.has_prizes)
            .then(|| self.profit(forest, top, terms.penalties))
            .flatten();
        let least_turn = self.list_entries(forest, top, terms.penalties);
        if let Some(timing) = &mut self.timing {
            timing.rates = [terms.penalties.overload, terms.haste];
            timing.turn_over(forest, self.entries.iter().map(|entry| entry.0));
        }
        let load = forest.place(top).load;
        let mut best =
            Way { arc: NONE, price: profit.map_or(f64::INFINITY, |profit| profit - least_turn) };
        self.call += 1;
        self.routes.clear();
        for at in 0..self.entries.len() {
            let (node, turn) = self.entries[at];
            self.scan(forest, node, turn - least_turn, load, terms, &mut best);
        }
        while let Some((node, price)) = self.routes.pop().filter(|&(_, price)| price < best.price) {
            self.scan(forest, node, price, load, terms, &mut best);
        }

        if let Some([above, below]) = self.best_splice(forest, top, best.price + least_turn, terms)
        {
            forest.hang(above);
            forest.cut(forest.network.arcs[below].head as usize);
            forest.hang(below);
            return Fate::Fed(top);
        } else if best.arc == NONE {
            return profit.map_or(Fate::Blocked, |_| {
                forest.dissolve(top);
                Fate::Dissolved
            });
        }
        let mut route = std::mem::take(&mut self.ancestors);
        let head = |arc: usize| forest.network.arcs[arc].head as usize;
        let onward =
            |&arc: &usize| forest.is_free(head(arc)).then(|| self.routes.via(head(arc)) as usize);
        route.extend(std::iter::successors(Some(best.arc as usize), onward));
        let entry = head(route[route.len() - 1]);
        route.drain(..).rev().for_each(|arc| forest.hang(arc));
        self.ancestors = route;
        Fate::Fed(entry)
    }

    /// What the fragment's prizes are worth beyond what it costs within; none if it is required.
    fn profit(&mut self, forest: &Forest<'_>, top: usize, penalties: Penalties) -> Option<f64> {
        let (mut pending, mut profit) = (vec![top], 0.0);
        while let Some(node) = pending.pop() {
            match forest.network.nodes[node].need {
                Need::Required => return None,
                Need::Optional(prize) => profit += penalties.prize * prize,
                Need::None => {}
            }
            if node != top {
                profit -= penalties.price(forest.share(node, forest.place(node)));
            }
            pending.extend(forest.children(node));
            self.work += 2;
        }
        Some(profit)
    }

    /// Returns the least that turning over costs, which is at most 0.
    fn list_entries(&mut self, forest: &Forest<'_>, top: usize, penalties: Penalties) -> f64 {
        let (network, whole) = (forest.network, forest.place(top).load);
        self.entries.clear();
        self.entries.push((top, 0.0));
        let (mut at, mut least) = (0, 0.0f64);
        while let Some(&(node, turn)) = self.entries.get(at) {
            for child in forest.children(node) {
                let (arc, load) =
                    (&network.arcs[forest.place(child).arc as usize], forest.place(child).load);
                if let Some(reverse) = network.arcs.get(arc.reverse as usize) {
                    let change = penalties.of_arc(forest, reverse, whole - load)
                        - penalties.of_arc(forest, arc, load);
                    self.entries.push((child, turn + change));
                }
            }
            (at, least) = (at + 1, least.min(turn));
        }
        self.work += 3 * at as Work;
        least
    }

    /// Tries the arcs into `node`, from which on the way to the fragment has this `price`.
    #[inline]
    fn scan(
        &mut self,
        forest: &Forest<'_>,
        node: usize,
        price: f64,
        load: Units,
        terms: Terms,
        best: &mut Way,
    ) {
        let (network, penalties) = (forest.network, terms.penalties);
        if price + self.least_haul[node] * load as f64 >= best.price {
            return;
        }
        let least_rate = network.tariff.rate(1);
        for at in self.nearest.range(node) {
            let id = self.nearest.entries()[at];
            let (arc, tail) = (&network.arcs[id as usize], network.arcs[id as usize].tail as usize);
            self.work += 1;
            if load > 0 && price + arc.fixed + arc.length * least_rate >= best.price {
                break;
            }
            let (delay, slack) = self.timing.as_ref().map(|it| it.cross(arc)).unwrap_or_default();
            let price = price + penalties.of_arc(forest, arc, load) + delay;
            if id == terms.banned || price >= best.price {
                continue;
            } else if forest.is_free(tail) {
                self.work += 4;
                if let Some(timing) =
                    self.timing.as_mut().filter(|_| self.routes.improves(tail, price))
                {
                    timing.reach(tail, slack);
                }
                self.routes.relax(tail, price, id);
                continue;
            }
            let place = forest.place(tail);
            let feeders = if tail == ROOT {
                let place = forest.place(node);
                forest.excess_feeders(
                    node,
                    place.feeders + u32::from(place.arc != NONE || forest.is_free(node)),
                )
            } else if place.parent as usize == ROOT && load > 0 {
                forest.excess_feeders(tail, place.feeders + 1)
                    - forest.excess_feeders(tail, place.feeders)
            } else {
                0.0
            };
            let price = price
                + penalties.overload * feeders
                + self.join(forest, tail, (load, slack), penalties);
            if price < best.price {
                *best = Way { arc: id, price };
            }
        }
    }

    /// The two arcs that put `top` between a node and its parent, if that adds less than `least`.
    fn best_splice(
        &mut self,
        forest: &Forest<'_>,
        top: usize,
        mut least: f64,
        terms: Terms,
    ) -> Option<[usize; 2]> {
        let (network, penalties, load) = (forest.network, terms.penalties, forest.place(top).load);
        let price = |arc: usize, load| {
            network.arcs.get(arc).map_or(f64::INFINITY, |arc| penalties.of_arc(forest, arc, load))
        };
        let mut best = None;
        for (rank, at) in self.nearest.range(top).enumerate() {
            let arc = self.nearest.entries()[at] as usize;
            let neighbour = network.arcs[arc].tail as usize;
            let parent = forest.place(neighbour).parent as usize;
            if parent == NONE as usize || rank >= self.tuning.spliced_neighbours && parent != ROOT {
                continue;
            }
            let children = forest.children(neighbour).take(self.tuning.spliced_children);
            let as_parent = children.map(|child| (neighbour, child));
            for (parent, child) in as_parent.chain((parent != ROOT).then_some((parent, neighbour)))
            {
                let (old, carried) = (forest.place(child).arc as usize, forest.place(child).load);
                let reverse = network.arcs[arc].reverse as usize;
                let known = if parent == neighbour {
                    price(arc, load + carried)
                } else {
                    price(reverse, carried)
                };
                let saved = price(old, carried);
                self.work += 2;
                if known - saved >= least {
                    continue;
                }
                let [above, below] = match parent == neighbour {
                    true => [arc, network.between(top, child).unwrap_or(usize::MAX)],
                    false => [network.between(parent, top).unwrap_or(usize::MAX), reverse],
                };
                let added = price(above, load + carried) + price(below, carried) - saved;
                self.work += 6;
                if added < least && above as u32 != terms.banned {
                    let below_slack = forest.slack(child) - network.arcs[below].span;
                    let slack = forest.slack(top).min(below_slack) - network.arcs[above].span;
                    let added = added + self.join(forest, parent, (load, slack), penalties);
                    (least, best) =
                        if added < least { (added, Some([above, below])) } else { (least, best) };
                }
            }
        }
        best
    }

    /// What a fragment with this load and slack adds to the route of `end`; infinite if that is in a
    /// fragment.
    #[inline]
    fn join(
        &mut self,
        forest: &Forest<'_>,
        end: usize,
        (load, slack): (Units, Span),
        penalties: Penalties,
    ) -> f64 {
        let (network, mut node) = (forest.network, end);
        let mut marginal = loop {
            match self.marginals[node] {
                (call, known) if call == self.call => break known,
                _ if node == ROOT => break 0.0,
                _ if forest.place(node).arc == NONE => break f64::INFINITY,
                _ => self.ancestors.push(node),
            }
            node = forest.place(node).parent as usize;
        };
        self.work += 2 * self.ancestors.len() as Work;
        while let Some(node) = self.ancestors.pop() {
            let (arc, before) =
                (&network.arcs[forest.place(node).arc as usize], forest.place(node).load);
            marginal += penalties.of_arc(forest, arc, before + load)
                - penalties.of_arc(forest, arc, before);
            self.marginals[node] = (self.call, marginal);
            if let Some(Timing { depths, .. }) = &mut self.timing {
                depths[node] = depths[arc.tail as usize] + arc.span;
            }
        }
        marginal + self.timing.as_ref().map_or(0.0, |timing| timing.join(end, slack))
    }
}
