//! A local search on the true cost: add a path between two nodes of the design, and drop what that
//! makes spare.

use gsp_core::{Cost, Design, LinkId, NodeId, Overload, Rng, Routing, Run, Score, Use, has_routes};
use gsp_graph::Dijkstra;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

/// An ear ends at one of this many nearest nodes of the design.
const NEAREST_ENDS: usize = 8;
/// The share of ears that lead to a source, and so split a ring.
const SOURCE_SHARE: f64 = 0.25;

/// The load that is not held, what is spent beyond the budget, the objective and the cost.
type Rank = [Cost; 4];

pub(super) struct Ears<'a> {
    run: &'a Run<'a>,
    rng: Rng,
    best: Option<(Rank, Design)>,
    /// Each label has the link back to the ear's start.
    search: Dijkstra<f64, u32>,
}

impl<'a> Ears<'a> {
    pub(super) fn new(run: &'a Run<'a>) -> Self {
        let mut this = Self {
            run,
            rng: run.rng(0),
            best: None,
            search: Dijkstra::new(run.instance().node_count()),
        };
        this.best = run.best().map(|design| (this.rank(&design), design));
        this
    }

    /// Goes on from `links` with `routing`, if that is the best design so far.
    pub(super) fn consider(&mut self, links: &Design, routing: Routing) {
        self.try_design(links.clone().with_routing(routing));
    }

    /// Tries one ear. False if there is no design to go on from.
    pub(super) fn step(&mut self) -> bool {
        let (instance, Some((_, mut design))) = (self.run.instance(), self.best.clone()) else {
            return false;
        };
        self.run.advance(1, 1);
        let links = Vec::from_iter(design.links());
        let Some(start) = links.choose(&mut self.rng).map(|&link| instance.link(link)) else {
            return false;
        };
        let start = if self.rng.random() { start.from } else { start.to };
        let (end, ear) = self.ear(&design, start);
        let mut old = Vec::from_iter(
            [start, end].iter().flat_map(|&end| instance.incident(end)).map(|at| at.link),
        );
        old.retain(|&link| design.contains(link));
        old.shuffle(&mut self.rng);
        ear.iter().for_each(|&link| design.insert(link));
        let mut rank = self.rank(&design);
        for link in old {
            let mut less = design.clone();
            self.chain(&design, link).into_iter().for_each(|link| less.remove(link));
            if less != design && !self.run.must_abort() {
                let less_rank = self.rank(&less);
                if less_rank < rank && has_routes(instance, &less) {
                    (design, rank) = (less, less_rank);
                }
            }
        }
        if self.best.as_ref().is_some_and(|best| rank < best.0) {
            self.try_design(design);
        }
        true
    }

    fn try_design(&mut self, design: Design) {
        let rank = self.rank(&design);
        if self.best.as_ref().is_none_or(|best| rank < best.0)
            && has_routes(self.run.instance(), &design)
        {
            self.run.offer(&design);
            self.best = Some((rank, design));
        }
    }

    fn rank(&self, design: &Design) -> Rank {
        let Score { cost, objective, overloads, .. } = Score::of(self.run.instance(), design);
        let load = |overload: &Overload| match *overload {
            Overload::Link(_, load) | Overload::Source(_, load) => load,
            Overload::Feeders(_, feeders) => Cost::from(feeders as u32),
        };
        let spent = self.run.instance().budget().map_or(Cost::ZERO, |budget| budget.max(cost));
        [overloads.iter().map(load).sum(), spent, objective, cost]
    }

    /// The cheapest new path from `start` to a near node of `design` or to a source, and its end.
    fn ear(&mut self, design: &Design, start: NodeId) -> (NodeId, Vec<LinkId>) {
        let instance = self.run.instance();
        let (to_source, sources) =
            (self.rng.random_bool(SOURCE_SHARE), instance.open_sources(design));
        let mut ends_left = self.rng.random_range(0..NEAREST_ENDS);
        let mut end = start;
        self.search.clear();
        self.search.relax(start.index(), 0.0, 0);
        while let Some((node, cost)) =
            self.search.pop().map(|(node, cost)| (NodeId::new(node), cost))
        {
            let is_in_design =
                node != start && instance.incident(node).iter().any(|at| design.contains(at.link));
            if node != start && sources.binary_search(&node).is_ok() || is_in_design && !to_source {
                end = node;
                let Some(left) = ends_left.checked_sub(1).filter(|_| !to_source) else { break };
                ends_left = left;
            } else if node == start || !instance.is_leaf(node) {
                for at in instance.incident(node).iter().filter(|at| !design.contains(at.link)) {
                    self.search.relax(
                        at.neighbor.index(),
                        cost + instance.link(at.link).cost().to_f64(),
                        at.link.index() as u32,
                    );
                }
            }
        }
        let (mut ear, mut node) = (Vec::new(), end);
        while node != start {
            ear.push(LinkId::new(self.search.via(node.index()) as usize));
            node = self.other_end(ear[ear.len() - 1], node);
        }
        (end, ear)
    }

    /// The links that can go from the chain of `design` through `link`, between sites or forks.
    fn chain(&self, design: &Design, link: LinkId) -> Vec<LinkId> {
        let instance = self.run.instance();
        let mut chain = vec![link];
        for mut node in [instance.link(link).from, instance.link(link).to] {
            let mut last = link;
            while instance.requirements().need(node) == 0 && instance.source(node).is_none() {
                let built = instance.incident(node).iter().filter(|at| design.contains(at.link));
                let mut onward = built.filter(|at| at.link != last && at.link != link);
                let (Some(next), None) = (onward.next(), onward.next()) else { break };
                chain.push(next.link);
                (last, node) = (next.link, next.neighbor);
            }
        }
        chain.retain(|&link| instance.link(link).usage == Use::Candidate);
        chain
    }

    fn other_end(&self, link: LinkId, node: NodeId) -> NodeId {
        let link = self.run.instance().link(link);
        if link.from == node { link.to } else { link.from }
    }
}
