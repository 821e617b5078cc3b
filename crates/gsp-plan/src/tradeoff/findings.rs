//! The designs and the bounds that all searches of a curve have found. Every budget draws on all.

use std::cmp::Reverse;

use gsp_core::{Cost, Design, Instance, NodeId, Score};
use gsp_presolve::BudgetBound;

use super::point::TradeoffPoint;
use crate::summary::prizes_won;

/// What a design costs and wins.
#[derive(Clone, Copy)]
pub(super) struct Yield {
    pub(super) cost: Cost,
    pub(super) prizes: Cost,
}

/// A proof that some prizes must be forgone.
pub(super) enum Bound {
    /// Within this `budget`, and so within any lower one, at least so much is `forgone`.
    Direct {
        budget: Cost,
        forgone: Cost,
    },
    Lagrangian(BudgetBound),
}

impl Bound {
    /// The least that a design within `limit` forgoes.
    fn forgone_within(&self, limit: Cost) -> Cost {
        match *self {
            Self::Direct { budget, forgone } if limit <= budget => forgone,
            Self::Direct { .. } => Cost::ZERO,
            Self::Lagrangian(bound) => bound.forgone_within(limit),
        }
    }
}

pub(super) struct Findings<'a> {
    instance: &'a Instance,
    /// Each with the sites that it leaves unserved.
    designs: Vec<(Yield, Design, Vec<NodeId>)>,
    bounds: Vec<Bound>,
    all_prizes: Cost,
}

impl<'a> Findings<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            designs: Vec::new(),
            bounds: Vec::new(),
            all_prizes: prizes_won(instance, &[]),
        }
    }

    /// Keeps a verified design.
    pub(super) fn add_design(&mut self, design: Design) -> Yield {
        let Score { cost, unserved, .. } = Score::of(self.instance, &design);
        let prizes = prizes_won(self.instance, &unserved);
        self.designs.push((Yield { cost, prizes }, design, unserved));
        Yield { cost, prizes }
    }

    pub(super) fn add_bound(&mut self, bound: Bound) {
        self.bounds.push(bound);
    }

    /// The least that any design within `budget` forgoes.
    pub(super) fn least_forgone(&self, budget: Cost) -> Cost {
        self.bounds.iter().map(|bound| bound.forgone_within(budget)).max().unwrap_or_default()
    }

    /// The best design within `budget`, which must pay for one.
    pub(super) fn point(&self, budget: Cost) -> TradeoffPoint {
        let within = self.designs.iter().filter(|(score, ..)| score.cost <= budget);
        let best = within.min_by_key(|(score, ..)| (Reverse(score.prizes), score.cost));
        let (Yield { cost, prizes }, design, unserved) = best.expect("one is affordable").clone();
        let attos = self.all_prizes.attos().checked_sub(self.least_forgone(budget).attos());
        let prize_bound = attos.map(Cost::from_attos).filter(|&bound| bound >= prizes);
        let prize_bound = prize_bound.expect("no verified design beats a proven bound");
        TradeoffPoint { budget, design, cost, unserved, prizes, prize_bound }
    }

    /// Whether a design within `budget` might win more than the best that is known.
    pub(super) fn is_open(&self, budget: Cost) -> bool {
        self.point(budget).gap() > 0.0
    }
}
