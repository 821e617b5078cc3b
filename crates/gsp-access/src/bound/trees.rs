//! The relaxation to load-indexed trees, the q-arborescences of Uchoa and others (2008).
//!
//! A tree may hold a site any number of times, and earns its price each time. The cheapest tree
//! with each top and each load then follows by dynamic programming. Rounded capacity cuts are priced
//! on top. This suits dense graphs of sites, where few fit on one cable.

use std::rc::Rc;

use gsp_graph::{Meter, Work};

use super::cuts::{self, Cut};
use super::rounding::ROUNDING;
use super::subgradient::{Multiplier, Relaxation, Relaxed, Task};
use crate::network::{Need, Network, ROOT, Units};

/// The multipliers begin with one for each site, and go on with the cuts.
type Multipliers = Vec<Multiplier<Option<Rc<Cut>>>>;

/// The arcs for each node from which on a graph is dense.
const DENSE: usize = 8;
/// Beyond this, the tables by pair of sites take too long to fill.
const MOST_SITES: usize = 1000;
/// The fewest units that a capacity is coarsened to: with fewer, rounding costs too much.
const LEAST_RESOLUTION: usize = 48;

pub(super) struct Trees<'a> {
    network: &'a Network,
    source: usize,
    sites: Vec<usize>,
    /// By node, its coarsened demand: at least 1 for a site.
    weights: Vec<usize>,
    /// By weight, the least rate. The last is for the most that a cable holds.
    rates: Vec<f64>,
    fewest_feeders: usize,
    most_feeders: usize,
    has_cuts: bool,
    /// By arc, its fixed cost less the prices of its cuts; infinite if it is out of scope.
    costs: Vec<f64>,
    /// By weight and then by node: the cheapest tree with that top, and the cheapest arc from it
    /// with a tree below.
    below: Vec<f64>,
    branches: Vec<f64>,
}

impl<'a> Trees<'a> {
    /// None unless `network` is dense, has one source and only required sites, and no cable holds them
    /// all. Demands are coarsened until a solution takes about `most_work`.
    pub(super) fn new(
        network: &'a Network,
        most_work: Work,
        has_cuts: bool,
    ) -> Option<(Self, Multipliers)> {
        let (count, capacity) = (network.nodes.len(), network.tariff.capacity());
        let &[opening] = &network.leaving[ROOT] else { return None };
        let source = network.arcs[opening as usize].head as usize;
        let sites = Vec::from_iter((1..count).filter(|&node| node != source));
        let demand = |node: usize| network.nodes[node].demand;
        let total: Units = sites.iter().map(|&site| demand(site)).sum();
        let is_plain = |&site: &usize| {
            network.nodes[site].need == Need::Required && (1..=capacity).contains(&demand(site))
        };
        let is_dense = network.arcs.len() >= DENSE * count && count <= MOST_SITES;
        if !is_dense
            || capacity >= total
            || !sites.iter().all(is_plain)
            || network.lost_prizes > 0.0
        {
            return None;
        }
        let is_affordable = |&most: &usize| {
            most <= LEAST_RESOLUTION || (most * count * (count + most / 4)) as Work <= most_work
        };
        let resolution = (1..=capacity as usize).take_while(is_affordable).last()?;

        let unit = capacity as f64 / resolution as f64;
        let weights = Vec::from_iter(
            (0..count).map(|node| ((demand(node) as f64 / unit).round() as usize).max(1)),
        );
        let mut by_thrift = sites.clone();
        let per_weight = |site: usize| demand(site) as f64 / weights[site] as f64;
        by_thrift.sort_by(|&a, &b| per_weight(a).total_cmp(&per_weight(b)));
        // The least load that each weight can stand for, by a fractional knapsack.
        let parts =
            by_thrift.iter().flat_map(|&site| std::iter::repeat_n(per_weight(site), weights[site]));
        let loads = parts.scan(0.0, |load, part| {
            *load += part;
            Some((*load * (1.0 - ROUNDING)).ceil() as Units)
        });
        let loads = [0].into_iter().chain(loads.take_while(|&load| load <= capacity));
        let rates = Vec::from_iter(loads.map(|load| network.tariff.rate(load)));

        let least = |site: usize| {
            network.entering(site).next().map_or(0.0, |arc| network.cost(&network.arcs[arc], 1))
        };
        let multipliers = sites.iter().map(|&site| {
            let mut multiplier = Multiplier::new(None, least(site), 1.0);
            multiplier.is_free = true;
            multiplier
        });
        let multipliers = multipliers.collect();
        let this = Self {
            fewest_feeders: (total as u64).div_ceil(capacity as u64) as usize,
            most_feeders: network.nodes[source].feeders.map_or(usize::MAX, |most| most as usize),
            costs: Vec::new(),
            below: vec![f64::INFINITY; rates.len() * count],
            branches: vec![f64::INFINITY; rates.len() * count],
            network,
            source,
            sites,
            weights,
            rates,
            has_cuts,
        };
        Some((this, multipliers))
    }

    fn price_arcs(&mut self, task: Task<'_>, multipliers: &Multipliers, meter: &Meter<'_>) {
        let (network, count) = (self.network, self.network.nodes.len());
        // An arc enters a cut if its head is inside, unless its tail is too.
        let (mut by_head, mut inside) = (vec![0.0; count], vec![0.0; count * count]);
        for (cut, price) in multipliers
            .iter()
            .filter_map(|it| Some((it.key.as_ref()?, it.price)))
            .filter(|it| it.1 > 0.0)
        {
            for &head in &cut.nodes {
                by_head[head] += price;
                cut.nodes.iter().for_each(|&tail| inside[head * count + tail] += price);
            }
            meter.charge(cut.nodes.len().pow(2) / 2);
        }
        let cost = |(arc, &is_alive): (&crate::network::Arc, &bool)| match is_alive {
            true => {
                arc.fixed - by_head[arc.head as usize]
                    + inside[arc.head as usize * count + arc.tail as usize]
            }
            false => f64::INFINITY,
        };
        self.costs.clear();
        self.costs.extend(network.arcs.iter().zip(&task.scope.is_alive).map(cost));
    }

    /// Fills [`below`](Self::below) and [`branches`](Self::branches).
    fn tabulate(&mut self, prices: &[f64]) {
        let (network, count) = (self.network, self.network.nodes.len());
        // As matrices by head, so that the inner loops run over neighbouring tails.
        let (mut costs, mut lengths) =
            (vec![f64::INFINITY; count * count], vec![f64::INFINITY; count * count]);
        for (arc, &cost) in network.arcs.iter().zip(&self.costs) {
            let at = arc.head as usize * count + arc.tail as usize;
            (costs[at], lengths[at]) = (costs[at].min(cost), lengths[at].min(arc.length));
        }
        lengths.iter_mut().filter(|length| length.is_infinite()).for_each(|length| *length = 0.0);
        let lower =
            |least: &mut f64, value: f64| *least = if value < *least { value } else { *least };
        for (weight, &rate) in self.rates.iter().enumerate().skip(1) {
            let (lighter, rest) = self.below.split_at_mut(weight * count);
            let below = &mut rest[..count];
            for &site in &self.sites {
                below[site] = match weight.checked_sub(self.weights[site]) {
                    Some(0) => -prices[site],
                    Some(rest) => self.branches[rest * count + site] - prices[site],
                    None => f64::INFINITY,
                };
            }
            // Of two branches or more, the lightest has at most half the weight.
            for part in 1..=weight / 2 {
                let (rest, branches) = (
                    &lighter[(weight - part) * count..][..count],
                    &self.branches[part * count..][..count],
                );
                below
                    .iter_mut()
                    .zip(rest.iter().zip(branches))
                    .for_each(|(least, (a, b))| lower(least, a + b));
            }
            let branches = &mut self.branches[weight * count..][..count];
            branches.fill(f64::INFINITY);
            for &head in self.sites.iter().filter(|&&head| below[head] < f64::INFINITY) {
                let arcs =
                    costs[head * count..][..count].iter().zip(&lengths[head * count..][..count]);
                let tree = below[head];
                branches
                    .iter_mut()
                    .zip(arcs)
                    .for_each(|(least, (cost, length))| lower(least, tree + cost + length * rate));
            }
        }
    }

    /// What `arc` costs with the cheapest tree of this `weight` below it.
    fn branch(&self, arc: usize, weight: usize) -> f64 {
        let ends = &self.network.arcs[arc];
        self.below[weight * self.network.nodes.len() + ends.head as usize]
            + self.costs[arc]
            + ends.length * self.rates[weight]
    }

    /// Lists the arcs of the cheapest tree of this `weight` below `arc`, and `arc` itself.
    fn unfold(&self, arc: usize, mut weight: usize, prices: &[f64], arcs: &mut Vec<u32>) {
        let (count, node) = (self.network.nodes.len(), self.network.arcs[arc].head as usize);
        arcs.push(arc as u32);
        while weight > self.weights[node] {
            let rest = |part: usize| match weight - part == self.weights[node] {
                true => -prices[node],
                false => self.below[(weight - part) * count + node],
            };
            let total = |part: usize| rest(part) + self.branches[part * count + node];
            let part = (1..=weight - self.weights[node])
                .min_by(|&a, &b| total(a).total_cmp(&total(b)))
                .expect("it has a branch");
            let next = self.network.leaving[node].iter().map(|&arc| arc as usize);
            let next = next.min_by(|&a, &b| self.branch(a, part).total_cmp(&self.branch(b, part)));
            self.unfold(next.expect("it has a branch"), part, prices, arcs);
            weight -= part;
        }
    }
}

impl Relaxation for Trees<'_> {
    type Key = Option<Rc<Cut>>;

    fn solve(
        &mut self,
        task: Task<'_>,
        multipliers: &mut Multipliers,
        meter: &Meter<'_>,
    ) -> Option<Relaxed> {
        let (network, count) = (self.network, self.network.nodes.len());
        let mut prices = vec![0.0; count];
        self.sites.iter().zip(multipliers.iter()).for_each(|(&site, it)| prices[site] = it.price);
        self.price_arcs(task, multipliers, meter);
        self.tabulate(&prices);
        meter.charge(
            self.rates.len() * count * (count + self.rates.len() / 4) / 4 + 2 * network.arcs.len(),
        );

        let best = |&arc: &u32| {
            let trees = (1..self.rates.len())
                .map(|weight| (self.branch(arc as usize, weight), arc as usize, weight));
            trees.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|tree| tree.0 < f64::INFINITY)
        };
        let mut feeders = Vec::from_iter(network.leaving[self.source].iter().filter_map(best));
        if feeders.len().min(self.most_feeders) < self.fewest_feeders {
            return Some(Relaxed { bound: f64::INFINITY, ..Relaxed::default() });
        }
        feeders.sort_by(|a, b| a.0.total_cmp(&b.0));
        feeders.truncate(
            feeders
                .partition_point(|tree| tree.0 < 0.0)
                .clamp(self.fewest_feeders, self.most_feeders),
        );
        let opening = network.leaving[ROOT][0];
        let mut arcs = vec![opening];
        feeders.iter().for_each(|&(_, arc, weight)| self.unfold(arc, weight, &prices, &mut arcs));

        let mut visits = vec![0.0; count];
        let ends = Vec::from_iter(
            arcs.iter()
                .map(|&arc| &network.arcs[arc as usize])
                .map(|it| [it.tail as usize, it.head as usize]),
        );
        ends.iter().for_each(|&[_, head]| visits[head] += 1.0);
        let (mut earned, mut magnitude) = (0.0, 0.0);
        for (index, multiplier) in multipliers.iter_mut().enumerate() {
            let (wanted, found) = match &multiplier.key {
                None => (1.0, visits[self.sites[index]]),
                Some(cut) => {
                    (cut.arcs, ends.iter().filter(|&&ends| cut.is_entered_by(ends)).count() as f64)
                }
            };
            multiplier.gradient = (wanted - found) as f32;
            earned += multiplier.price * wanted;
            magnitude += multiplier.price.abs() * (wanted + found);
        }
        meter.charge(multipliers.len() * ends.len() / 2 + ends.len() * (count + self.rates.len()));
        let bound = network.constant
            + network.arcs[opening as usize].fixed
            + earned
            + feeders.iter().map(|tree| tree.0).sum::<f64>();
        (!meter.expired()).then(|| Relaxed {
            bound: bound - ROUNDING * (bound.abs() + magnitude),
            arcs,
            ..Relaxed::default()
        })
    }

    fn revise(&mut self, multipliers: &mut Multipliers, usage: &[f64], meter: &Meter<'_>) {
        multipliers.retain(|it| it.key.is_none() || !it.is_dormant());
        if self.has_cuts && !usage.is_empty() {
            let known = multipliers.iter().filter_map(|it| it.key.as_deref());
            let found = cuts::separate(self.network, &self.sites, usage, known, meter);
            multipliers.extend(found.into_iter().map(|cut| {
                let scale = 1.0 / (cut.nodes.len() as f64).sqrt();
                Multiplier::new(Some(Rc::new(cut)), 0.0, scale)
            }));
        }
    }
}
