//! The Lagrangian relaxation of a budget: prizes are weighed against cost instead.

use gsp_core::{Cost, Design, Instance, unserved};

/// The digits that weighted prizes keep of their sum: more would slow proofs, and fewer loosen them.
const WEIGHTED_PRIZE_DIGITS: u32 = 8;
/// Far more than the relative error of the few float operations behind a bound.
const ROUNDING_MARGIN: f64 = 1e-12;

/// An instance without its budget, and with weighted prizes. That is far easier to solve, and a bound
/// on it holds for every budget.
#[derive(Clone, Debug)]
pub struct Lagrangian {
    /// It has the same valid designs, at any cost.
    pub instance: Instance,
    /// The least that a unit of any weighted prize was worth, whatever the rounding did.
    slope: f64,
    /// Every sum of the original prizes is a multiple of this many attos.
    prize_step: u128,
}

/// What a bound on a [`Lagrangian`] says of the original instance.
#[derive(Clone, Copy, Debug)]
pub struct BudgetBound {
    objective: Cost,
    slope: f64,
    prize_step: u128,
}

impl Lagrangian {
    /// With each prize about `weight` times its own. None if all would be zero, or too large.
    pub fn new(instance: &Instance, weight: f64) -> Option<Self> {
        Self::with_digits(instance, weight, WEIGHTED_PRIZE_DIGITS)
    }

    /// The same, where the prizes keep so many digits of their sum.
    pub fn with_digits(instance: &Instance, weight: f64, kept_digits: u32) -> Option<Self> {
        let weighted = |prize: Cost| prize.attos() as f64 * weight;
        let all: f64 = instance.prizes().iter().map(|prize| weighted(prize.1)).sum();
        let digits = (all < Cost::MAX.attos() as f64).then_some(all as u128)?.checked_ilog10()?;
        let unit = 10u128.pow(digits.saturating_sub(kept_digits));
        let (mut builder, mut slope, mut step) = (instance.to_builder(), f64::MAX, Cost::ZERO);
        for &(site, prize) in instance.prizes() {
            let rounded = weighted(prize) as u128 / unit * unit;
            builder.prize(site, Cost::from_attos(rounded));
            step = step.gcd(prize);
            if rounded > 0 {
                slope = slope.min(prize.attos() as f64 / rounded as f64);
            }
        }
        builder.rules.budget = None;
        let instance = builder.build().ok().filter(|_| slope < f64::MAX)?;
        Some(Self { instance, slope, prize_step: step.attos() })
    }

    /// Given that no design of the [`instance`](Self::instance) has a lower `objective`.
    pub fn bound(&self, objective: Cost) -> BudgetBound {
        BudgetBound { objective, slope: self.slope, prize_step: self.prize_step }
    }
}

impl BudgetBound {
    /// The least sum of prizes that a design within `budget` forgoes.
    pub fn forgone_within(&self, budget: Cost) -> Cost {
        let excess = self.objective.attos().saturating_sub(budget.attos());
        let forgone = (excess as f64 * self.slope * (1.0 - ROUNDING_MARGIN)) as u128;
        Cost::from_attos(forgone.next_multiple_of(self.prize_step))
    }
}

/// The nearest designs that are known on either side of a budget. The slope between them is the next
/// weight to try, as in Eisner and Severance, "Mathematical techniques for efficient record
/// segmentation in large shared databases" (1976).
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    budget: Cost,
    within: Point,
    beyond: Point,
}

/// What a design costs, and the prizes that it forgoes.
#[derive(Clone, Copy, Debug)]
struct Point {
    cost: Cost,
    forgone: Cost,
}

impl Point {
    fn of(instance: &Instance, design: &Design) -> Self {
        let cost = instance.cost_of(design);
        Self { cost, forgone: instance.objective(cost, &unserved(instance, design)) }
    }
}

impl Bracket {
    /// Between a design `within` the budget and all links. None if there is no budget.
    pub fn new(instance: &Instance, within: &Design) -> Option<Self> {
        let (budget, all) = (instance.budget()?, Design::full(instance.link_count()));
        Some(Self {
            budget,
            within: Point::of(instance, within),
            beyond: Point::of(instance, &all),
        })
    }

    /// The budget.
    pub fn budget(&self) -> Cost {
        self.budget
    }

    /// The next weight for a [`Lagrangian`], if there is one.
    pub fn weight(&self) -> Option<f64> {
        let rise = self.within.forgone.attos().checked_sub(self.beyond.forgone.attos())?;
        let span = self.beyond.cost.attos().checked_sub(self.within.cost.attos())?;
        Some(span as f64 / rise.max(1) as f64)
    }

    /// Takes in the relaxation's `design`. Returns whether it lay between the two.
    pub fn narrow(&mut self, instance: &Instance, design: &Design) -> bool {
        let point = Point::of(instance, design);
        let is_between = self.within.cost < point.cost && point.cost < self.beyond.cost;
        if is_between {
            *if point.cost <= self.budget { &mut self.within } else { &mut self.beyond } = point;
        }
        is_between
    }
}
