//! What a unit of length costs for each load.

use gsp_core::{Cost, Instance, Load};

/// A load as a whole number of one [`LoadUnit`].
pub(crate) type Units = i64;

/// More than any load, and safe to add to.
pub(crate) const UNLIMITED: Units = Units::MAX / 4;
/// The greatest load whose rate is looked up, not searched for.
const TABLE_LOADS: Units = 1 << 16;

/// Which way a demand is rounded, if it has more digits than the unit keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// What fits then truly fits: for designs.
    Up,
    /// What truly fits then fits: for bounds.
    Down,
}

/// The largest load that divides every demand or, if the total would then overflow, a power of ten.
#[derive(Clone, Copy)]
pub(crate) struct LoadUnit {
    attos: u128,
    pub(crate) is_exact: bool,
}

impl LoadUnit {
    pub(crate) fn of(instance: &Instance) -> Self {
        let demands = || instance.nodes().map(|node| instance.demand(node));
        let divisor = demands().fold(Load::ZERO, Load::gcd).attos().max(1);
        let least = demands().sum::<Load>().attos() / (UNLIMITED as u128 / 2);
        match divisor > least {
            true => Self { attos: divisor, is_exact: true },
            false => Self { attos: 10u128.pow(least.ilog10() + 1), is_exact: false },
        }
    }

    pub(crate) fn count(self, load: Load, rounding: Rounding) -> Units {
        let units = match rounding {
            Rounding::Up => load.attos().div_ceil(self.attos),
            Rounding::Down => load.attos() / self.attos,
        };
        units.min(UNLIMITED as u128) as Units
    }

    pub(crate) fn capacity(self, capacity: Option<Load>) -> Units {
        capacity.map_or(UNLIMITED, |capacity| self.count(capacity, Rounding::Down))
    }
}

/// A cable that is the cheapest for some load.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub(crate) capacity: Units,
    pub(crate) rate: f64,
}

pub(crate) struct Tariff {
    /// By capacity. The first holds no load and is free. Without cables the second is free too.
    pub(crate) steps: Vec<Step>,
    /// The load rate, for one unit.
    pub(crate) load_rate: f64,
    table: Vec<f64>,
}

impl Tariff {
    pub(crate) fn new(instance: &Instance, unit: LoadUnit, total: Units) -> Self {
        let rules = instance.rules();
        let cables = rules.cables.iter().map(|it| (unit.capacity(Some(it.capacity)), it.rate));
        let mut cables = Vec::from_iter(
            cables.chain(rules.cables.is_empty().then_some((UNLIMITED, Cost::ZERO))),
        );
        cables.sort_by_key(|&(capacity, rate)| (rate, -capacity));
        let mut steps = vec![Step { capacity: 0, rate: 0.0 }];
        for (capacity, rate) in cables {
            if steps.last().is_some_and(|last| last.capacity < capacity.min(total + 1)) {
                steps.push(Step { capacity, rate: rate.to_f64() });
            }
        }
        let load_rate = rules.load_rate.to_f64() * Load::from_attos(unit.attos).to_f64();
        let mut this = Self { steps, load_rate, table: Vec::new() };
        this.table = (0..=total.min(TABLE_LOADS)).map(|load| this.rate(load)).collect();
        this
    }

    /// The most that any cable holds.
    pub(crate) fn capacity(&self) -> Units {
        self.steps[self.steps.len() - 1].capacity
    }

    /// The cable and the load rate together. An overload takes the largest cable.
    #[inline]
    pub(crate) fn rate(&self, load: Units) -> f64 {
        self.table.get(load as usize).copied().unwrap_or_else(|| {
            let step = self.steps.partition_point(|step| step.capacity < load);
            self.steps[step.min(self.steps.len() - 1)].rate + self.load_rate * load as f64
        })
    }
}
