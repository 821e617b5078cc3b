//! What a link costs, as a formula: an amount, perhaps times a rate, perhaps plus a fixed cost.

use gsp_core::{Cost, Link, Surface};
use gsp_formats::{Row, Table};

use super::lengths;
use crate::error::{Error, Result, bail, quoted};
use crate::network::Network;
use crate::table::Numbers;
use crate::units::{Rate, Rounding, product};

/// A number that each link has.
#[derive(Clone)]
pub(super) enum Amount<'t> {
    /// A column, and what messages call its numbers.
    Column(Numbers<'t>, &'static str),
    /// Its length on the map.
    Distance,
    /// The cost that it has already.
    Listed,
    One,
    /// A rate that the user gives.
    Given(Rate),
}

pub(super) struct Formula<'t> {
    pub(super) amount: Amount<'t>,
    /// A rate, and what converts it to the unit of the amount.
    pub(super) rate: Option<(Amount<'t>, f64)>,
    pub(super) fixed: Option<Amount<'t>>,
    /// Whether the amount is in metres or the like.
    pub(super) is_length: bool,
}

impl<'t> From<Amount<'t>> for Formula<'t> {
    fn from(amount: Amount<'t>) -> Self {
        Self { amount, rate: None, fixed: None, is_length: false }
    }
}

impl<'t> Formula<'t> {
    /// The columns of the amount, the rate and the fixed cost.
    pub(super) fn columns(&self) -> [Option<usize>; 3] {
        let rate = self.rate.as_ref().map(|rate| &rate.0);
        [Some(&self.amount), rate, self.fixed.as_ref()].map(|amount| match amount {
            Some(Amount::Column(numbers, _)) => Some(numbers.column),
            _ => None,
        })
    }

    /// Prices the links. Those of a `table` are its rows.
    pub(super) fn apply(&self, table: Option<&'t Table>, network: &mut Network) -> Result<()> {
        if let Amount::Distance = self.amount {
            refuse_unplaced(network)?;
        }
        let rounding = rounding(network);
        for place in 0..network.links.len() {
            let (link, row) = (&network.links[place], table.map(|table| table.row(place)));
            let of = |amount: &Amount<'t>| amount.of(link, row, network, rounding);
            let mut cost = of(&self.amount)?;
            if let Some((rate, scale)) = &self.rate {
                cost = product(cost.to_f64() * of(rate)?.to_f64() * scale)?;
            }
            network.links[place].listed_cost =
                cost + self.fixed.as_ref().map_or(Ok(Cost::ZERO), of)?;
        }
        let words = |amount: &Amount<'_>| amount.describe(network);
        let times =
            if matches!(self.amount, Amount::Listed) { " times the cost, " } else { " times " };
        let rate = self.rate.as_ref().map(|rate| words(&rate.0) + times);
        let fixed = self.fixed.as_ref().map(|fixed| words(fixed) + " plus ");
        network.cost_source = fixed.into_iter().chain(rate).chain([words(&self.amount)]).collect();
        network.costs_are_lengths = self.is_length && self.rate.is_none();
        Ok(())
    }
}

impl<'t> Amount<'t> {
    fn of(
        &self,
        link: &Link,
        row: Option<Row<'t>>,
        network: &Network,
        rounding: Rounding,
    ) -> Result<Cost> {
        match (self, row) {
            (Self::Column(numbers, what), Some(row)) => {
                let amount =
                    numbers.amount(row, what)?.or(link.is_existing().then_some(Cost::ZERO));
                amount.ok_or_else(|| {
                    let cure = "fill it in, with 0 if the link is free";
                    row.fault_in(numbers.column, format_args!("the {what} is missing; {cure}"))
                })
            }
            (Self::Column(..), None) => Err(Error::new("these links have no columns")),
            (Self::Distance, _) => rounding.cost(lengths::of(link, network).unwrap_or_default()),
            (Self::Listed, _) => Ok(link.listed_cost),
            (Self::One, _) => Ok(Cost::from(1)),
            (Self::Given(rate), _) => Ok(rate.amount),
        }
    }

    fn describe(&self, network: &Network) -> String {
        let detour =
            network.detour.map(|it| format!(", with a detour of {it}")).unwrap_or_default();
        match self {
            Self::Column(numbers, _) => format!("column {}", quoted(numbers.title())),
            Self::Distance if network.is_drawn() => {
                network.measure() + " along each line" + &detour
            }
            Self::Distance => network.measure() + &detour,
            Self::Listed => network.cost_source.clone(),
            Self::One => "1 for each link".into(),
            Self::Given(rate) => rate.to_string(),
        }
    }
}

fn refuse_unplaced(network: &Network) -> Result<()> {
    let ends =
        network.links.iter().filter(|link| link.length.is_none()).flat_map(|it| [it.from, it.to]);
    let mut unplaced = Vec::from_iter(ends.filter(|&end| network.sites[end].position.is_none()));
    unplaced.sort_unstable();
    unplaced.dedup();
    let Some(first) = unplaced.first().map(|&node| &network.sites[node]) else { return Ok(()) };
    // A site that has no row of its own may be a misspelling of one that has.
    let hint = network.sites.hint(&first.name, |node| network.sites[node].position.is_some());
    bail!(
        "costs are distances, but there are no coordinates for {}{}; add them, as with \
         @[sites FILE], or use @[cost COLUMN] or @[cost hops]",
        network.sites.listed(&unplaced),
        hint.filter(|_| first.place.is_none()).map(|hint| format!(" ({hint})")).unwrap_or_default()
    )
}

/// The rounding of distances, by how far the sites lie from the first.
pub(super) fn rounding(network: &Network) -> Rounding {
    let places = network.placed_sites().map(|(_, at)| at);
    let reach =
        |first| places.clone().map(|at| Surface::Plane.distance(first, at)).fold(0.0, f64::max);
    Rounding::for_size(places.clone().next().map_or(0.0, reach))
}
