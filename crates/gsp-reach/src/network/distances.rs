//! The least that any route can span.

use std::rc::Rc;

use gsp_core::{Cost, Design, NodeId};
use gsp_graph::{Arc, Dijkstra, Meter, distances};
use rustc_hash::FxHashMap;

use super::{Measure, Network};

/// The most distances that are kept.
const MOST_KEPT: usize = 10_000_000;

/// From each origin to every node among all candidates, found when first asked for.
#[derive(Default)]
pub(crate) struct Distances(FxHashMap<(usize, Measure), Rc<[f64]>>);

impl Distances {
    pub(crate) fn from(
        &mut self,
        network: &Network<'_>,
        origin: usize,
        measure: Measure,
        meter: &Meter<'_>,
    ) -> Rc<[f64]> {
        if self.0.len() * network.nodes.len() > MOST_KEPT {
            self.0.clear();
        }
        let found = self.0.entry((origin, measure)).or_insert_with(|| {
            meter.charge(10 * network.edges.len());
            network.earliest(origin, measure).into()
        });
        Rc::clone(found)
    }
}

impl Network<'_> {
    /// Whether a route from `origin` may go on from `node`.
    #[inline]
    pub(crate) fn relays(&self, origin: usize, node: usize) -> bool {
        node == origin || !self.nodes[node].is_leaf
    }

    fn earliest(&self, origin: usize, measure: Measure) -> Vec<f64> {
        let step = |arc: &Arc| (arc.head(), self.edges[arc.edge()].span(measure));
        let onward = |node| if self.relays(origin, node) { &self.arcs[node] } else { &[][..] };
        distances(self.nodes.len(), [origin], f64::INFINITY, |node| onward(node).iter().map(step))
    }

    /// By node, the most that a route from `origin` may have spanned there if it is to reach a site
    /// with a level in time; negative if none can.
    pub(crate) fn latest(&self, origin: usize, measure: Measure) -> Vec<f64> {
        // A label is the lead on a limit above all others. Unlimited routes have none, and gain none.
        let mut search = Dijkstra::<f64>::new(self.nodes.len());
        let limit =
            |site| self.allowance([origin, site], self.paths_by_level(origin, site)).limit(measure);
        let sites = Vec::from_iter(
            self.sites.iter().filter(|&&site| self.paths_by_level(origin, site) > 0),
        );
        let finite = sites.iter().map(|&&site| limit(site)).filter(|it| it.is_finite());
        let most = finite.fold(0.0, f64::max) + 1.0;
        sites.iter().for_each(|&&site| search.relax(site, (most - limit(site)).max(0.0), ()));
        while let Some((node, lead)) = search.pop() {
            for arc in self.arcs[node].iter().filter(|arc| self.relays(origin, arc.head())) {
                let span = if lead > 0.0 { self.edges[arc.edge()].span(measure) } else { 0.0 };
                search.relax(arc.head(), lead + span, ());
            }
        }
        let latest = |lead: f64| if lead > 0.0 { most - lead } else { f64::INFINITY };
        (0..self.nodes.len()).map(|node| search.distance(node).map_or(-1.0, latest)).collect()
    }

    /// By arc, whether it lies on a route from `origin` to a site with a level that keeps to the limit.
    pub(crate) fn timely_arcs(&self, origin: usize, measure: Measure) -> Vec<bool> {
        let (earliest, latest) = (self.earliest(origin, measure), self.latest(origin, measure));
        let is_timely = |arc: usize| {
            let edge = &self.edges[arc / 2];
            let [tail, head] = [edge.ends[arc % 2], edge.ends[1 - arc % 2]];
            let arrival = earliest[tail] + edge.span(measure);
            head != origin
                && self.relays(origin, tail)
                && arrival.is_finite()
                && arrival <= latest[head]
        };
        (0..2 * self.edges.len()).map(is_timely).collect()
    }

    /// The prizes that every design forgoes, as their sites are too far from the sources.
    pub(crate) fn lost_prizes(&self) -> f64 {
        let has_sources = !self.arcs[self.hub()].is_empty();
        let earliest =
            Vec::from_iter(self.measures.iter().map(|&it| (it, self.earliest(self.hub(), it))));
        let is_lost = |&site: &usize| {
            let allowance = self.allowance([site; 2], self.nodes[site].level);
            has_sources
                && earliest.iter().any(|(measure, spans)| spans[site] > allowance.limit(*measure))
        };
        let prize = |site| self.instance.prize(NodeId::new(site));
        self.optional_sites().filter(is_lost).filter_map(prize).sum::<Cost>().to_f64()
    }

    /// The links that some best design keeps to.
    pub(crate) fn useful_links(&self) -> Design {
        if !self.asks_for_tree() {
            return Design::full(self.instance.link_count());
        }
        let is_timely = self.timely_arcs(self.hub(), self.measures[0]);
        self.design(
            (0..self.edges.len()).filter(|&edge| is_timely[2 * edge] || is_timely[2 * edge + 1]),
        )
    }
}
