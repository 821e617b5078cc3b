//! Amounts that are read side by side.

use gsp_core::Cost;
use gsp_markup::text::grouped;

/// The decimals of a [`Cost`].
const PLACES: u32 = 18;
/// The largest amount shows at least this many digits, if it has them.
const DIGITS: u32 = 5;
const CENTS: u32 = 2;

/// How many decimals the amounts of one page all show.
///
/// ```
/// let costs = ["1477.396", "1015.2704", "12"].map(|text| text.parse().unwrap());
/// let amounts = gsp_map::Amounts::of(costs);
/// assert_eq!(costs.map(|cost| amounts.nearest(cost)), ["1,477.40", "1,015.27", "12.00"]);
/// assert_eq!(amounts.at_most(costs[1]), "1,015.28");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Amounts {
    decimals: u32,
}

impl Amounts {
    /// As many as any of `costs` has, but two at most unless all are small.
    pub fn of(costs: impl IntoIterator<Item = Cost>) -> Self {
        let (mut decimals, mut largest) = (0, 0);
        for attos in costs.into_iter().map(Cost::attos) {
            while !attos.is_multiple_of(10u128.pow(PLACES - decimals)) {
                decimals += 1;
            }
            largest = largest.max(attos);
        }
        let wanted = (PLACES + DIGITS - 1).saturating_sub(largest.checked_ilog10().unwrap_or(0));
        Self { decimals: decimals.min(wanted.max(CENTS)) }
    }

    /// The same, but with cents if there are any decimals.
    #[must_use]
    pub fn as_money(self) -> Self {
        Self { decimals: if self.decimals == 0 { 0 } else { self.decimals.max(CENTS) } }
    }

    /// `cost`, rounded to the nearest.
    pub fn round(self, cost: Cost) -> Cost {
        self.round_down(Cost::from_attos(cost.attos() + self.step() / 2))
    }

    /// `cost`, rounded so that a lower bound stays one.
    pub fn round_down(self, cost: Cost) -> Cost {
        Cost::from_attos(cost.attos() / self.step() * self.step())
    }

    /// `cost` for reading.
    pub fn nearest(self, cost: Cost) -> String {
        self.at_least(self.round(cost))
    }

    /// A lower bound for reading.
    pub(crate) fn at_least(self, bound: Cost) -> String {
        let (steps, one) = (bound.attos() / self.step(), 10u128.pow(self.decimals));
        match self.decimals as usize {
            0 => grouped(steps),
            width => format!("{}.{:0width$}", grouped(steps / one), steps % one),
        }
    }

    /// An upper bound for reading.
    pub fn at_most(self, bound: Cost) -> String {
        self.at_least(Cost::from_attos(bound.attos().next_multiple_of(self.step())))
    }

    pub(crate) fn decimals(self) -> u32 {
        self.decimals
    }

    fn step(self) -> u128 {
        10u128.pow(PLACES - self.decimals)
    }
}
