//! Dual ascent for fixed charges (Balakrishnan, Magnanti and Wong, 1989), with cables.
//!
//! Each commodity grows a moat from its node until that holds its origin. It pays for the arcs into
//! the moat: first what a unit of load costs there, then its part of the cable, and then what the
//! others have left of the fixed cost. The moat with the fewest such arcs grows first.

use gsp_graph::{Dijkstra, Meter, Queue};

use super::commodities::{Commodities, Commodity};
use super::rounding::ROUNDING;
use crate::network::{Network, ROOT, Step, Units};

/// Who pays what for the arcs.
pub(super) struct Shares {
    /// By arc, the price of a unit of load, beyond the load rate.
    pub(super) by_load: Vec<f64>,
    /// A commodity, an arc, and what it pays there on top.
    pub(super) by_commodity: Vec<(u32, u32, f64)>,
}

/// A concave function that is nowhere above the cables' rates. Its increments can be charged to
/// commodities in any order, and no set of them pays more than its cable costs.
struct Envelope {
    /// At no load.
    intercept: f64,
    /// Each with the load up to which it holds, the steepest first.
    slopes: Vec<(f64, f64)>,
}

impl Envelope {
    fn new(steps: &[Step], has_idle_site: bool) -> Self {
        let Some(first) = steps.get(1) else { return Self { intercept: 0.0, slopes: Vec::new() } };
        let mut slopes = vec![(first.capacity as f64, first.rate / first.capacity as f64)];
        let mut value = first.rate;
        for step in &steps[2..] {
            let (before, steepest) = slopes[slopes.len() - 1];
            let width = step.capacity as f64 - before;
            let slope = ((step.rate - value) / width).min(steepest);
            value += slope * width;
            slopes.push((step.capacity as f64, slope));
        }
        // Any load takes at least the first cable, so the first slope need be no steeper than the next.
        if !has_idle_site {
            slopes[0].1 = slopes.get(1).map_or(0.0, |next| next.1);
        }
        Self { intercept: (first.rate - slopes[0].0 * slopes[0].1).max(0.0), slopes }
    }

    /// The slope just below `load`.
    fn slope(&self, load: Units) -> f64 {
        self.slopes
            .iter()
            .find(|(end, _)| load as f64 <= *end)
            .or(self.slopes.last())
            .map_or(0.0, |it| it.1)
    }

    /// The rise from `from` by `load`, beyond a slope of `base`.
    fn rise(&self, from: f64, load: f64, base: f64) -> f64 {
        let mut start = 0.0f64;
        let piece = |&(end, slope): &(f64, f64)| {
            let width = end.min(from + load) - std::mem::replace(&mut start, end).max(from);
            width.max(0.0) * (slope - base).max(0.0)
        };
        self.slopes.iter().map(piece).sum()
    }
}

/// An arc into a moat.
#[derive(Clone, Copy)]
struct Crossing {
    arc: u32,
    /// The moat's width from which on it pays more than any load does.
    starts_at: f64,
    /// Its part of the cable.
    allowance: f64,
}

#[derive(Default)]
struct Moat {
    /// What the commodity pays beyond the least that its load does.
    width: f64,
    crossings: Vec<Crossing>,
}

struct Ascent<'a> {
    network: &'a Network,
    commodities: &'a Commodities,
    envelope: Envelope,
    /// By arc, the price of a unit of load, and by node its distances.
    haul: Vec<f64>,
    hauled: Vec<f64>,
    /// By arc, what is left of its fixed cost, and the load that has taken its part of the cable.
    slack: Vec<f64>,
    claimed: Vec<f64>,
    /// The nodes of the growing moat, with the width at which each joins.
    inside: Dijkstra<f64>,
    shares: Shares,
    most_prices: usize,
}

/// Prices and their bound, if each source is `rebate` cheaper to open and the fewest that must open
/// pay that back. The prices are cut short at `most_prices`, and the bound when `meter` gives up.
pub(super) fn ascend(
    network: &Network,
    commodities: &Commodities,
    (rebate, prize_weight): (f64, f64),
    most_prices: usize,
    meter: &Meter<'_>,
) -> (Shares, f64) {
    let envelope = Envelope::new(&network.tariff.steps, network.has_idle_site);
    let arcs = || network.arcs.iter().zip(&commodities.most);
    let by_load = Vec::from_iter(arcs().map(|(arc, &most)| arc.length * envelope.slope(most)));
    let haul = Vec::from_iter(
        arcs().zip(&by_load).map(|((arc, _), price)| price + arc.length * network.tariff.load_rate),
    );
    let slack = arcs().map(|(arc, _)| match arc.tail as usize {
        ROOT => arc.fixed - rebate,
        _ => arc.fixed + arc.length * envelope.intercept,
    });
    let mut ascent = Ascent {
        network,
        commodities,
        hauled: network.distances(|arc| haul[arc]),
        haul,
        slack: slack.collect(),
        claimed: vec![0.0; network.arcs.len()],
        inside: Dijkstra::new(network.nodes.len()),
        shares: Shares { by_load, by_commodity: Vec::new() },
        envelope,
        most_prices,
    };
    let straight =
        |it: &Commodity| (ascent.hauled[it.node] - ascent.hauled[it.origin]) * it.demand as f64;
    let straight = Vec::from_iter(commodities.all.iter().map(straight));
    let limit = |index: usize| {
        commodities.all[index].prize.map_or(f64::INFINITY, |prize| prize * prize_weight)
    };

    let mut moats = Vec::from_iter(commodities.all.iter().map(|_| Moat::default()));
    let mut queue = Queue::<usize>::default();
    (0..moats.len())
        .filter(|&index| straight[index] < limit(index))
        .for_each(|index| queue.push(0, index));
    while let Some((_, index)) = queue.pop().filter(|_| !meter.expired()) {
        let next = queue.min_key().unwrap_or(usize::MAX / 2);
        if ascent.grow(
            index,
            &mut moats[index],
            limit(index) - straight[index],
            next + next / 4,
            meter,
        ) {
            queue.push(moats[index].crossings.len(), index);
        }
    }
    let paid = moats
        .iter()
        .enumerate()
        .map(|(index, moat)| (straight[index] + moat.width).min(limit(index)));
    let fixed = network.constant
        + prize_weight * network.lost_prizes
        + rebate * network.fewest_sources() as f64;
    (ascent.shares, (fixed + paid.sum::<f64>()) * (1.0 - ROUNDING))
}

impl Ascent<'_> {
    /// Widens `moat` until it has over `most_crossings`. False if it is done: it holds the origin,
    /// or is as wide as the `limit`.
    fn grow(
        &mut self,
        index: usize,
        moat: &mut Moat,
        limit: f64,
        most_crossings: usize,
        meter: &Meter<'_>,
    ) -> bool {
        let (network, Commodity { node, origin, .. }) = (self.network, self.commodities.all[index]);
        let (began, mut crossings) = (moat.width, std::mem::take(&mut moat.crossings));
        let ends = |crossing: &Crossing| &network.arcs[crossing.arc as usize];
        // Only the nodes at the rim have arcs to the outside, so the others need no mark.
        self.inside.clear();
        crossings
            .iter()
            .for_each(|crossing| _ = self.inside.settle(ends(crossing).head as usize, ()));
        if crossings.is_empty() {
            self.inside.relax(node, 0.0, ());
        }
        crossings.iter().for_each(|&crossing| self.queue_tail(crossing, began));
        let (mut open, mut is_done) = (crossings.len(), true);
        while let Some((joined, width)) = self.inside.pop() {
            moat.width = width.min(limit);
            if joined == origin || width >= limit {
                break;
            }
            for arc in network.entering(joined) {
                if self.inside.is_settled(network.arcs[arc].tail as usize) {
                    open = open.saturating_sub(1);
                } else if let Some(crossing) = self.cross(index, arc, width) {
                    self.queue_tail(crossing, began);
                    crossings.push(crossing);
                    open += 1;
                }
            }
            meter.charge(10 + 4 * network.entering(joined).len());
            if open > most_crossings && width > began {
                is_done = false;
                break;
            }
        }

        meter.charge(10 * crossings.len());
        for crossing in crossings {
            let (arc, tail) = (crossing.arc as usize, ends(&crossing).tail as usize);
            let until = self.inside.distance(tail).filter(|_| self.inside.is_settled(tail));
            let paid_until = until.unwrap_or(moat.width).min(moat.width);
            let charge = paid_until - began.max(crossing.starts_at + crossing.allowance);
            self.slack[arc] = (self.slack[arc] - charge.max(0.0)).max(0.0);
            match is_done || until.is_some() {
                true => self.close(index, crossing, paid_until),
                false => moat.crossings.push(crossing),
            }
        }
        !is_done && !moat.crossings.is_empty()
    }

    /// `arc` as it enters the moat of commodity `index` at this `width`, unless it cannot carry that.
    fn cross(&mut self, index: usize, arc: usize, width: f64) -> Option<Crossing> {
        let (ends, most) = (&self.network.arcs[arc], self.commodities.most[arc]);
        let detour =
            self.haul[arc] + self.hauled[ends.tail as usize] - self.hauled[ends.head as usize];
        let demand = Some(self.commodities.all[index].demand)
            .filter(|&it| it <= most && detour.is_finite())? as f64;
        let allowance =
            ends.length * self.envelope.rise(self.claimed[arc], demand, self.envelope.slope(most));
        self.claimed[arc] += if allowance > 0.0 { demand } else { 0.0 };
        Some(Crossing { arc: arc as u32, starts_at: width + detour.max(0.0) * demand, allowance })
    }

    fn queue_tail(&mut self, Crossing { arc, starts_at, allowance }: Crossing, width: f64) {
        let paid_at = width.max(starts_at + allowance) + self.slack[arc as usize];
        self.inside.relax(self.network.arcs[arc as usize].tail as usize, paid_at, ());
    }

    /// Notes the price of an arc that was in the moat until this `width`, and returns to the cable
    /// the part that it did not take.
    fn close(
        &mut self,
        index: usize,
        Crossing { arc, starts_at, allowance }: Crossing,
        width: f64,
    ) {
        let price = (width - starts_at).max(0.0);
        if price < allowance {
            self.claimed[arc as usize] -=
                (1.0 - price / allowance) * self.commodities.all[index].demand as f64;
        }
        if price > 0.0 && self.shares.by_commodity.len() < self.most_prices {
            self.shares.by_commodity.push((index as u32, arc, price));
        }
    }
}
