//! The relaxation in which each commodity buys its own path, and each node sells one arc.
//!
//! An arc has a price for each commodity that has wanted it, and one for any unit of load. A
//! commodity takes its cheapest path. A node takes the entering arc, and the cable on it, that earns
//! the most from the commodities that fit. At the best prices this is the bound of the flow model
//! with one variable for each commodity, arc and cable (Croxton, Gendron and Magnanti, 2007).

use gsp_graph::{Dijkstra, Meter};

use super::ascent::Shares;
use super::commodities::{Commodities, Commodity};
use super::rounding::ROUNDING;
use super::subgradient::{Multiplier, Relaxation, Relaxed, Task};
use crate::network::{NONE, Network, ROOT, Units};

/// What a price is for. The multipliers begin with a `Load` for each arc, and then the `Feeders`.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Load,
    Feeders { source: u32 },
    Passage { commodity: u32, arc: u32 },
}

type Multipliers = Vec<Multiplier<Key>>;

/// One commodity's price on one arc, as the arc sees it.
#[derive(Clone, Copy)]
struct Bid {
    multiplier: u32,
    commodity: u32,
    demand: Units,
    /// The price for a unit of load.
    density: f64,
}

/// An arc with a cable, and what that costs less what it earns.
#[derive(Clone, Copy)]
struct Offer {
    arc: usize,
    capacity: Units,
    value: f64,
}

pub(super) struct Paths<'a> {
    network: &'a Network,
    commodities: &'a Commodities,
    fewest_sources: usize,
    most_prices: usize,
    /// By commodity, its multipliers and their arcs.
    passages: Vec<Vec<(u32, u32)>>,
    /// By arc, the densest first.
    bids: Vec<Vec<Bid>>,
    /// By node, the multiplier of its limit on feeders.
    feeder_limits: Vec<u32>,
    /// By arc, the multiplier and the price of the commodity that is being routed.
    current: Vec<(u32, f64)>,
    /// Each label has the arc towards the commodity's node.
    search: Dijkstra<f64, u32>,
}

impl<'a> Paths<'a> {
    /// The relaxation, and multipliers at the prices that dual ascent found.
    pub(super) fn new(
        network: &'a Network,
        commodities: &'a Commodities,
        shares: Shares,
        most_prices: usize,
    ) -> (Self, Multipliers) {
        let mut multipliers = Vec::from_iter(
            shares.by_load.iter().map(|&price| Multiplier::new(Key::Load, price, 0.0)),
        );
        let mut feeder_limits = vec![NONE; network.nodes.len()];
        for source in (0..network.nodes.len()).filter(|&node| network.nodes[node].feeders.is_some())
        {
            feeder_limits[source] = multipliers.len() as u32;
            multipliers.push(Multiplier::new(Key::Feeders { source: source as u32 }, 0.0, 0.0));
        }
        let passages = shares.by_commodity.into_iter();
        multipliers.extend(passages.map(|(commodity, arc, price)| {
            Multiplier::new(Key::Passage { commodity, arc }, price, 0.0)
        }));
        let this = Self {
            network,
            commodities,
            fewest_sources: network.fewest_sources(),
            most_prices,
            passages: vec![Vec::new(); commodities.all.len()],
            bids: vec![Vec::new(); network.arcs.len()],
            feeder_limits,
            current: vec![(NONE, 0.0); network.arcs.len()],
            search: Dijkstra::new(network.nodes.len()),
        };
        (this, multipliers)
    }

    fn enter(&mut self, multiplier: usize, commodity: u32, arc: u32) {
        let (multiplier, demand) =
            (multiplier as u32, self.commodities.all[commodity as usize].demand);
        self.passages[commodity as usize].push((multiplier, arc));
        self.bids[arc as usize].push(Bid { multiplier, commodity, demand, density: 0.0 });
    }

    /// The more commodities share an arc, the less each should change its price.
    fn scale(&self, key: Key, index: usize) -> f64 {
        let network = self.network;
        let worth =
            |arc: usize| network.cost(&network.arcs[arc], self.commodities.most[arc].min(1));
        match key {
            Key::Load => {
                let (arc, most) = (&network.arcs[index], self.commodities.most[index].max(1));
                let cable = network.tariff.rate(most) - network.tariff.load_rate * most as f64;
                let is_limited = arc.capacity == most;
                (arc.length * cable + if is_limited { arc.fixed } else { 0.0 }) / most as f64
            }
            Key::Feeders { source } => {
                let arcs = &network.leaving[source as usize];
                arcs.iter().map(|&arc| worth(arc as usize)).sum::<f64>() / arcs.len().max(1) as f64
            }
            Key::Passage { arc, .. } => {
                worth(arc as usize) / (self.bids[arc as usize].len() as f64).sqrt()
            }
        }
    }

    /// Sends commodity `index` on its cheapest path, by A*, and returns the price. None if there is
    /// none below `limit`. `haul` is the price of a unit of load by arc, and `hauled` its distances.
    fn route(
        &mut self,
        index: usize,
        limit: f64,
        (haul, hauled): (&[f64], &[f64]),
        multipliers: &mut Multipliers,
        meter: &Meter<'_>,
    ) -> Option<f64> {
        let (network, Commodity { node, origin, demand, .. }) =
            (self.network, self.commodities.all[index]);
        let straight =
            Some(hauled[node] - hauled[origin]).filter(|it| it.is_finite())? * demand as f64;
        for &(multiplier, arc) in &self.passages[index] {
            self.current[arc as usize] = (multiplier, multipliers[multiplier as usize].price);
        }
        self.search.clear();
        self.search.relax(node, 0.0, NONE);
        let (mut price, mut scanned) = (None, 0);
        while let Some((head, detour)) =
            self.search.pop().filter(|&(_, detour)| straight + detour < limit)
        {
            if head == origin {
                price = Some(straight + detour);
                break;
            }
            for arc in network.entering(head) {
                let tail = network.arcs[arc].tail as usize;
                let extra = haul[arc] + hauled[tail] - hauled[head];
                if extra < f64::INFINITY && demand <= self.commodities.most[arc] {
                    self.search.relax(
                        tail,
                        detour + extra.max(0.0) * demand as f64 + self.current[arc].1,
                        arc as u32,
                    );
                }
            }
            scanned += 6 + network.entering(head).len();
        }
        let mut tail = if price.is_some() { origin } else { node };
        while tail != node {
            let arc = self.search.via(tail);
            multipliers[arc as usize].gradient += demand as f32;
            if self.current[arc as usize].0 == NONE && multipliers.len() < self.most_prices {
                let key = Key::Passage { commodity: index as u32, arc };
                self.current[arc as usize].0 = multipliers.len() as u32;
                self.enter(multipliers.len(), index as u32, arc);
                multipliers.push(Multiplier::new(key, 0.0, self.scale(key, 0)));
            }
            if let Some(passage) = multipliers.get_mut(self.current[arc as usize].0 as usize) {
                passage.gradient = 1.0;
            }
            tail = network.arcs[arc as usize].head as usize;
        }
        self.passages[index].iter().for_each(|&(_, arc)| self.current[arc as usize] = (NONE, 0.0));
        meter.charge(scanned + 2 * self.passages[index].len());
        price
    }

    /// The best cable for `arc`. The commodity that ends at its head is on it for certain.
    fn offer(&mut self, arc: usize, multipliers: &Multipliers) -> Option<Offer> {
        let (network, most) = (self.network, self.commodities.most[arc]);
        let (ends, bids) = (&network.arcs[arc], &mut self.bids[arc]);
        let own = self.commodities.ending_at[ends.head as usize];
        let own_demand = self.commodities.all.get(own as usize).map_or(0, |own| own.demand);
        let (mut wanted, mut earned) = (own_demand, 0.0);
        for bid in bids.iter_mut() {
            let Multiplier { price, gradient, .. } = multipliers[bid.multiplier as usize];
            bid.density = match bid.commodity == own || bid.demand == 0 {
                true => f64::INFINITY,
                // At no price, one that is on the arc goes before one that is not.
                false if price == 0.0 => f64::from(gradient) - 1.0,
                false => price / bid.demand as f64,
            };
            wanted += if bid.commodity == own { 0 } else { bid.demand };
        }
        if wanted > network.tariff.steps.get(1).map_or(0, |step| step.capacity).min(most)
            || network.has_idle_site
        {
            bids.sort_by(|a, b| b.density.total_cmp(&a.density));
        }
        let price_of = |node: u32| {
            multipliers.get(self.feeder_limits[node as usize] as usize).map_or(0.0, |it| it.price)
        };
        let relief = price_of(ends.head) * self.feeder_room(arc);
        let (mut best, mut bids, mut filled) =
            (None::<Offer>, self.bids[arc].iter().peekable(), own_demand);
        for step in &network.tariff.steps[usize::from(!network.has_idle_site)..] {
            // An arc that is no link takes no cable, and may hold more than any.
            let capacity = if step.capacity == network.tariff.capacity() {
                most
            } else {
                step.capacity.min(most)
            };
            if capacity >= own_demand {
                let weight = |bid: &Bid| if bid.commodity == own { 0 } else { bid.demand };
                while let Some(bid) = bids.next_if(|bid| filled + weight(bid) <= capacity) {
                    (filled, earned) =
                        (filled + weight(bid), earned + multipliers[bid.multiplier as usize].price);
                }
                let part = bids
                    .peek()
                    .map_or(0.0, |bid| bid.density.max(0.0) * (capacity - filled) as f64);
                let feeder = if capacity > 0 { price_of(ends.tail) } else { 0.0 };
                let cost = ends.fixed + ends.length * step.rate + feeder - relief;
                let value = cost - earned - part - multipliers[arc].price * capacity as f64;
                best = best.filter(|best| best.value <= value).or(Some(Offer {
                    arc,
                    capacity,
                    value,
                }));
            }
            if step.capacity >= most {
                break;
            }
        }
        best
    }

    /// The feeders that the head of `arc` may have if it enters by it.
    fn feeder_room(&self, arc: usize) -> f64 {
        let arc = &self.network.arcs[arc];
        let all = self.network.leaving[arc.head as usize].len() as u32;
        self.network.nodes[arc.head as usize]
            .feeders
            .filter(|_| arc.tail as usize == ROOT)
            .unwrap_or(all)
            .min(all)
            .into()
    }

    /// Enters what `offer` sells in the gradients.
    fn sell(&self, Offer { arc, capacity, .. }: Offer, multipliers: &mut Multipliers) {
        let ends = &self.network.arcs[arc];
        let own = self.commodities.ending_at[ends.head as usize];
        let mut room =
            capacity - self.commodities.all.get(own as usize).map_or(0, |own| own.demand);
        for bid in self.bids[arc].iter().filter(|bid| bid.density >= 0.0) {
            let taken = if bid.commodity == own { 0 } else { bid.demand.min(room) };
            room -= taken;
            let share =
                if bid.density == f64::INFINITY { 1.0 } else { taken as f32 / bid.demand as f32 };
            multipliers[bid.multiplier as usize].gradient -= share;
        }
        let load = &mut multipliers[arc];
        load.gradient -=
            if load.price > 0.0 { capacity as f32 } else { load.gradient.min(capacity as f32) };
        for (node, feeders) in
            [(ends.tail, f64::from(capacity > 0)), (ends.head, -self.feeder_room(arc))]
        {
            if let Some(limit) = multipliers.get_mut(self.feeder_limits[node as usize] as usize) {
                limit.gradient += feeders as f32;
            }
        }
    }
}

impl Relaxation for Paths<'_> {
    type Key = Key;

    fn solve(
        &mut self,
        Task { scope, prize_weight }: Task<'_>,
        multipliers: &mut Multipliers,
        meter: &Meter<'_>,
    ) -> Option<Relaxed> {
        let network = self.network;
        let impossible = || Some(Relaxed { bound: f64::INFINITY, ..Relaxed::default() });
        multipliers.iter_mut().for_each(|it| it.gradient = 0.0);
        let haul = |(arc, ends): (usize, &crate::network::Arc)| match scope.is_alive[arc] {
            true => ends.length * network.tariff.load_rate + multipliers[arc].price,
            false => f64::INFINITY,
        };
        let haul = Vec::from_iter(network.arcs.iter().enumerate().map(haul));
        let hauled = network.distances(|arc| haul[arc]);
        let mut relaxed = Relaxed {
            forgone: network.lost_prizes,
            regrets: vec![f64::INFINITY; haul.len()],
            ..Relaxed::default()
        };
        let mut paid = network.constant;
        for (index, commodity) in self.commodities.all.iter().enumerate() {
            let prize = commodity.prize.filter(|_| !scope.is_required[commodity.node]);
            let limit = prize.map_or(f64::INFINITY, |prize| prize * prize_weight);
            match (self.route(index, limit, (&haul, &hauled), multipliers, meter), prize) {
                _ if meter.expired() => return None,
                (Some(price), _) => paid += price,
                (None, Some(prize)) => relaxed.forgone += prize,
                (None, None) => return impossible(),
            }
        }

        // Each node's best offer, and for a closed source its opening.
        let (mut choices, mut open, mut closed) = (vec![None; network.nodes.len()], 0, Vec::new());
        let value = |choice: Option<Offer>| choice.map_or(0.0, |offer| offer.value);
        for (node, choice) in choices.iter_mut().enumerate() {
            let mut opening = None;
            let own = self.commodities.all.get(self.commodities.ending_at[node] as usize);
            let is_fed = scope.is_required[node] || own.is_some_and(|own| own.prize.is_none());
            for offer in
                scope.entering(network, node).filter_map(|arc| self.offer(arc, multipliers))
            {
                relaxed.regrets[offer.arc] = offer.value;
                opening =
                    opening.or((network.arcs[offer.arc].tail as usize == ROOT).then_some(offer));
                if offer.value < value(*choice) || is_fed && choice.is_none() {
                    *choice = Some(offer);
                }
            }
            if is_fed && choice.is_none() {
                return impossible();
            }
            relaxed.regrets[network.entering(node)]
                .iter_mut()
                .for_each(|regret| *regret -= value(*choice));
            match opening {
                Some(opening) if choice.is_some_and(|choice| choice.arc == opening.arc) => {
                    open += 1
                }
                Some(opening) => closed.push((opening.value - value(*choice), node, opening)),
                None => {}
            }
        }
        let missing = self.fewest_sources.saturating_sub(open);
        if closed.len() < missing {
            return impossible();
        }
        closed.sort_by(|a, b| a.0.total_cmp(&b.0));
        closed[..missing].iter().for_each(|&(_, node, opening)| choices[node] = Some(opening));
        if let Some(&(dearest, ..)) = closed[..missing].last() {
            network.openings().for_each(|arc| relaxed.regrets[arc] -= dearest);
        }

        let (mut earned, mut magnitude) = (0.0, paid);
        for offer in choices.into_iter().flatten() {
            self.sell(offer, multipliers);
            relaxed.arcs.push(offer.arc as u32);
            earned -= offer.value;
            magnitude += offer.value.abs() + network.cost(&network.arcs[offer.arc], offer.capacity);
        }
        meter.charge(4 * multipliers.len() + 10 * haul.len());
        let forgone = prize_weight * relaxed.forgone;
        Some(Relaxed {
            bound: paid + forgone - earned - ROUNDING * (magnitude + forgone),
            ..relaxed
        })
    }

    fn revise(&mut self, multipliers: &mut Multipliers, _: &[f64], meter: &Meter<'_>) {
        multipliers.retain(|it| !(matches!(it.key, Key::Passage { .. }) && it.is_dormant()));
        self.passages.iter_mut().for_each(Vec::clear);
        self.bids.iter_mut().for_each(Vec::clear);
        for (index, multiplier) in multipliers.iter().enumerate() {
            if let Key::Passage { commodity, arc } = multiplier.key {
                self.enter(index, commodity, arc);
            }
        }
        for (index, multiplier) in multipliers.iter_mut().enumerate() {
            multiplier.scale = self.scale(multiplier.key, index) as f32;
        }
        meter.charge(10 * multipliers.len());
    }
}
