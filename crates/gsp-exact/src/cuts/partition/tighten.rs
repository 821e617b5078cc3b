//! Moving nodes between the sets of a partition, so that the point violates its inequality more.
//!
//! After the routine "tighten" of Applegate, Bixby, Chvátal and Cook, "The Traveling Salesman
//! Problem", chapter 10, here by simulated annealing. A move gives a node the sets of a neighbour.
//!
//! The *slack* of a partition is that of the sum of its sets' rows, with a bound added for each ring
//! edge that an odd number of them cross. The right-hand side must be odd. Then a slack below 1
//! means that the halved sum is violated.

use std::sync;

use gsp_core::Rng;
use gsp_graph::Arc;
use rand::RngExt;

use super::signature::Signature;
use super::support::{CutValue, SlackSum, Support};
use crate::limits::MOST_MEMBERS_PER_TERM;
use crate::model::{Constraint, Crossing, Partition};
use crate::numbers::bits;

/// Works on one partition at a time.
pub(super) struct Tightener<'a> {
    support: &'a Support<'a>,
    /// For each node of the support, a bit for each set that holds it.
    patterns: Vec<u64>,
    /// The nodes that were in any set at first.
    members: Vec<usize>,
    /// The ends of the edges that have crossed a set's cut. Only these are moved.
    border: Vec<usize>,
    is_on_border: Vec<bool>,
    /// The edges that take their further bound, to make the right-hand side odd.
    is_flipped: Vec<bool>,
    sets: Vec<(Crossing, Signature)>,
    /// The sets that count bridges inwards, and those that count them outwards.
    counting: [u64; 2],
    dense: Vec<i32>,
}

impl<'a> Tightener<'a> {
    pub(super) fn new(support: &'a Support<'a>) -> Self {
        let problem = &support.at.model.problem;
        Self {
            support,
            patterns: vec![0; problem.node_count()],
            members: Vec::new(),
            border: Vec::new(),
            is_on_border: vec![false; problem.node_count()],
            is_flipped: vec![false; problem.edge_count()],
            sets: Vec::new(),
            counting: [0; 2],
            dense: vec![0; support.at.point.len()],
        }
    }

    /// A partition near `partition` whose inequality is violated, with a guess at its efficacy.
    pub(super) fn tighten(
        &mut self,
        partition: &Partition,
        rng: &mut Rng,
    ) -> Option<(f32, Partition)> {
        let tuning = &self.support.at.model.tuning;
        let slack = self.start_from(partition).filter(|&slack| slack < tuning.most_start_slack)?;
        let slack = slack + self.anneal(rng);
        debug_assert!((slack - self.slack()).abs() < 0.01);
        (slack < tuning.most_slack as f32).then(|| {
            let inner = self.members.iter().filter(|&&node| !self.is_on_border[node]);
            let members = inner.chain(&self.border).map(|&node| (node as u32, self.patterns[node]));
            let members = members.filter(|member| member.1 != 0).collect();
            ((1.0 - slack) / (self.border.len() as f32).sqrt(), Partition { members })
        })
    }

    /// Extends the sets to the nodes outside the support, and halves the sum of their rows.
    pub(super) fn row(&mut self, partition: &Partition) -> Option<Constraint> {
        self.start_from(partition)?;
        let (support, at) = (self.support, self.support.at);
        let (model, problem) = (at.model, &at.model.problem);
        let mut members = Vec::new();
        for &node in &self.members {
            members.extend(support.followers[node].iter().map(|&it| (it, self.patterns[node])));
        }
        members.iter().for_each(|&(node, pattern)| self.patterns[node as usize] = pattern);
        self.members = members.iter().map(|member| member.0 as usize).collect();
        let mut cuts = vec![Vec::new(); self.sets.len()];
        for &(node, pattern) in &members {
            at.meter.charge(10 + 3 * problem.arcs(node as usize).len());
            for &arc in problem.arcs(node as usize) {
                bits(pattern & !self.patterns[arc.head()]).for_each(|set| cuts[set].push(arc));
            }
        }
        let excuses = self.excuses()?;
        let cuts = self.sets.iter().zip(&cuts).zip(excuses);
        let cuts = cuts.map(|((set, arcs), excuse)| model.cut(set.0, arcs, excuse, at.domain));
        let arcs = self.border.iter().flat_map(|&node| &support.arcs[node]);
        let flipped = arcs.filter(|(arc, _)| arc.id() % 2 == 0 && self.is_flipped[arc.edge()]);
        let bounds = flipped.map(|(arc, value)| {
            let (factor, rhs) = if value.is_complemented() { (1, 0) } else { (-1, -1) };
            Constraint::new(model.ring(arc.edge()).map(|column| (column, factor)), rhs, at.domain)
        });
        let mut row = at.halve(Vec::from_iter(cuts.chain(bounds)).iter(), &mut self.dense);
        if members.len() <= MOST_MEMBERS_PER_TERM * row.len() {
            row.partition = Some(sync::Arc::new(Partition { members }));
        }
        Some(row)
    }

    /// For each set whose row may rest on a site, the column that says that the site is forgone. None
    /// if a set holds the root, as its site would be anywhere outside.
    fn excuses(&self) -> Option<Vec<Option<usize>>> {
        let (at, model) = (self.support.at, self.support.at.model);
        let mut excuses = vec![None::<usize>; self.sets.len()];
        for &node in &self.members {
            let Some(site) = model.site_at(node).filter(|&it| at.counts_as_served(it)) else {
                continue;
            };
            let asks_for = |&set: &usize| match self.sets[set].0 {
                Crossing::Rings(paths) => model.owed(site) >= paths,
                crossing => model.towards_root(model.owed(site)) == crossing,
            };
            for set in bits(self.patterns[node]).filter(asks_for) {
                let columns = excuses[set].into_iter().chain([model.forgone(site)]);
                excuses[set] = columns.min_by(|&a, &b| at.point[a].total_cmp(&at.point[b]));
            }
        }
        (model.sites().is_empty() || !self.sets.iter().any(|set| set.1.has_root()))
            .then_some(excuses)
    }

    fn clear(&mut self) {
        for node in self.border.drain(..) {
            (self.patterns[node], self.is_on_border[node]) = (0, false);
            self.support.arcs[node].iter().for_each(|it| self.is_flipped[it.0.edge()] = false);
        }
        self.members.drain(..).for_each(|node| self.patterns[node] = 0);
    }

    /// Returns the slack. None if a set has no row, or the right-hand side cannot be made odd.
    fn start_from(&mut self, partition: &Partition) -> Option<f32> {
        let (support, model) = (self.support, self.support.at.model);
        self.clear();
        support.at.meter.charge(200 + 10 * partition.members.len());
        let (mut signatures, mut all) = ([Signature::default(); Partition::MOST_SETS], 0);
        for &(node, pattern) in &partition.members {
            let node = node as usize;
            if !support.followers[node].is_empty() {
                self.members.push(node);
                self.patterns[node] = pattern;
                all |= pattern;
                bits(pattern).for_each(|set| signatures[set] ^= support.signatures[node]);
            }
        }
        let sets = signatures.into_iter().take(all.checked_ilog2()? as usize + 1);
        self.sets = sets.map(|it| Some((it.crossing(model)?, it))).collect::<Option<_>>()?;
        let mask = |crossing| {
            let alike = self.sets.iter().enumerate().filter(|(_, set)| set.0 == crossing);
            alike.fold(0, |mask, (bit, _)| mask | 1 << bit)
        };
        self.counting = [mask(Crossing::Entry) | mask(Crossing::Either), mask(Crossing::Either)];

        let rhs: i32 = self.sets.iter().map(|set| model.rhs(set.0)).sum();
        let mut sum = SlackSum { slack: -rhs as f32, is_odd: rhs % 2 == 1, flip: None };
        for at in 0..self.members.len() {
            let node = self.members[at];
            for &(arc, value) in &support.arcs[node] {
                if self.patterns[node] > self.patterns[arc.head()] {
                    self.add_edge(&mut sum, self.patterns[node], arc, value);
                    [node, arc.head()].into_iter().for_each(|end| self.put_on_border(end));
                }
            }
        }
        let (slack, flip) = sum.with_parity(true)?;
        flip.into_iter().for_each(|edge| self.is_flipped[edge] = true);
        Some(slack)
    }

    /// The slack with the edges that are flipped now, from scratch.
    fn slack(&self) -> f32 {
        let rhs: i32 = self.sets.iter().map(|set| self.support.at.model.rhs(set.0)).sum();
        let mut sum = SlackSum { slack: -rhs as f32, ..SlackSum::default() };
        for &node in &self.border {
            for &(arc, value) in self.support.arcs[node].iter().filter(|it| it.0.id() % 2 == 0) {
                self.add_edge(&mut sum, self.patterns[node], arc, value);
                sum.slack += f32::from(self.is_flipped[arc.edge()]) * value.flip_cost();
            }
        }
        sum.slack
    }

    /// Returns the change in the slack.
    fn anneal(&mut self, rng: &mut Rng) -> f32 {
        let (tuning, mut change) = (&self.support.at.model.tuning, 0.0);
        for temperature in tuning.temperatures {
            self.support.at.meter.charge(40 * self.border.len());
            for at in 0..self.border.len() {
                let node = self.border[at];
                let around = self.support.arcs[node].iter().map(|it| self.patterns[it.0.head()]);
                let mut others = around.filter(|&it| it != self.patterns[node]);
                let count = others.clone().count();
                if let Some(pattern) = others.nth(rng.random_range(0..count.max(1))) {
                    let allowed = tuning.plateau - temperature * (1.0 - rng.random::<f32>()).ln();
                    change += self.try_move(node, pattern, allowed).unwrap_or(0.0);
                }
            }
        }
        change
    }

    /// Gives `node` another pattern if that keeps every set's kind of row, and adds no more than
    /// `allowed` to the slack. Returns what it adds.
    fn try_move(&mut self, node: usize, pattern: u64, allowed: f32) -> Option<f32> {
        let (support, model) = (self.support, self.support.at.model);
        let (toggled, signature) = (self.patterns[node] ^ pattern, support.signatures[node]);
        let keeps_row = |set: usize| {
            let (crossing, before) = self.sets[set];
            (before ^ signature).crossing(model) == Some(crossing)
        };
        if model.most[node] > 0 && !bits(toggled).all(keeps_row) {
            return None;
        }
        let (mut before, mut after) = (SlackSum::default(), SlackSum::default());
        for &(arc, value) in &support.arcs[node] {
            self.add_edge(&mut before, self.patterns[node], arc, value);
            self.add_edge(&mut after, pattern, arc, value);
            if self.is_flipped[arc.edge()] {
                before.slack += value.flip_cost();
                before.is_odd ^= true;
            }
        }
        let (slack, flip) = after.with_parity(before.is_odd)?;
        let change = slack - before.slack;
        if change > allowed {
            return None;
        }
        self.patterns[node] = pattern;
        bits(toggled).for_each(|set| self.sets[set].1 ^= signature);
        for &(arc, _) in &support.arcs[node] {
            self.is_flipped[arc.edge()] = flip == Some(arc.edge());
            self.put_on_border(arc.head());
        }
        Some(change)
    }

    /// Adds an arc out of a node with the pattern `own`.
    #[inline]
    fn add_edge(&self, sum: &mut SlackSum, own: u64, arc: Arc, value: CutValue) {
        let other = self.patterns[arc.head()];
        if own == other {
            return;
        }
        let (left, entered, [inwards, outwards]) = (own & !other, other & !own, self.counting);
        let crossed = (own ^ other).count_ones();
        sum.slack += value.rings * crossed as f32;
        if value.inwards + value.outwards > 0.0 {
            sum.slack += value.inwards * (left & inwards | entered & outwards).count_ones() as f32
                + value.outwards * (left & outwards | entered & inwards).count_ones() as f32;
        }
        if crossed % 2 == 1 {
            sum.add(SlackSum::of_bound(arc, value));
        }
    }

    fn put_on_border(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_on_border[node], true) {
            self.border.push(node);
        }
    }
}
