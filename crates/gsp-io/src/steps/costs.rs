//! From the roles of a table's columns to the cost and the length of each link.

use gsp_core::{Point, Surface};
use gsp_formats::{Row, Tsplib};
use gsp_geo::Globe;

use super::formula::{Amount, Formula, rounding};
use super::lengths::{self, Stated};
pub(crate) use super::pricing::GivenRate;
use super::pricing::{Pricer, is_unfilled};
use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::load::UsualCost;
use crate::network::Network;
use crate::options::Pricing;
use crate::pairs::Tariff;
use crate::table::{Columns, Role, is_missing};
use crate::units::Unit;

/// Prices links that have no table. If they are `listed`, they have costs.
pub(crate) fn price(listed: bool, network: &mut Network, cx: &Context<'_>) -> Result<()> {
    formula(listed, network, cx)?.apply(None, network)
}

/// What [`price`] will ask for a straight link, or else the rule of a `tsplib` file.
pub(crate) fn tariff(
    tsplib: Option<&Tsplib>,
    network: &mut Network,
    cx: &Context<'_>,
) -> Result<Option<Tariff>> {
    let Formula { amount: Amount::Distance, rate, .. } = formula(false, network, cx)? else {
        return Ok(None);
    };
    let rate = match rate {
        Some((Amount::Given(rate), scale)) => rate.amount.to_f64() * scale,
        _ => 1.0,
    };
    let is_as_stated = |file: &Tsplib| {
        let places = network.placed_sites().map(|(_, at)| at);
        cx.options.rate.is_none() && places.eq(file.positions.iter().copied())
    };
    let (scale, rounding) = match tsplib.map(|file| (&*file.rule, is_as_stated(file))) {
        None => (1.0, rounding(network).step() / 2.0),
        Some(("EUC_2D", true)) => (1.0, 0.5),
        Some(("CEIL_2D", true)) => (1.0, 1.0),
        Some(("ATT", true)) => (0.1f64.sqrt(), 1.0),
        Some(_) => return Ok(None),
    };
    let rate = rate * cx.options.detour.unwrap_or(1.0);
    Ok(Some(Tariff {
        rate: rate * scale,
        rounding: rate * rounding,
        is_coarse: tsplib.is_some(),
        globe: network
            .geography
            .ruler
            .clone()
            .map_or(Globe::Surface(network.surface), Globe::Ground),
        sites: network.sites.len(),
    }))
}

fn formula(listed: bool, network: &mut Network, cx: &Context<'_>) -> Result<Formula<'static>> {
    lengths::measure(network, cx);
    let is_measured = network.links.iter().all(|it| lengths::of(it, network).is_some());
    let amount = match &cx.options.pricing {
        Pricing::Column(title) => bail!(
            "there is no column {} of links; use @[cost distance] or @[cost hops]",
            quoted(title)
        ),
        Pricing::Hops => Amount::One,
        Pricing::Evident if listed && !(cx.options.rate.is_some() && is_measured) => Amount::Listed,
        Pricing::Evident | Pricing::Distance => Amount::Distance,
    };
    let unit = network.length_unit.filter(|_| matches!(amount, Amount::Distance));
    let mut formula = Formula { is_length: unit.is_some(), ..amount.into() };
    if let Some(text) = &cx.options.rate
        && let GivenRate::Number(rate) = GivenRate::parse(text, None)?
    {
        let scale = rate.unit.unwrap_or(Unit::METRE).share_in(unit.or(cx.options.length_unit))?;
        formula.rate = Some((Amount::Given(rate), scale));
    }
    Ok(formula)
}

/// Prices and measures the link of each row, and returns the columns that were read.
pub(super) fn price_rows(
    columns: &mut Columns<'_>,
    usual: UsualCost,
    parted: Option<usize>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<[Option<usize>; 3]> {
    let unit = network.length_unit.take().or(cx.options.length_unit);
    lengths::measure(network, cx);
    for role in [Role::Cost, Role::Length] {
        while !columns.is_chosen(role) && is_contradicted(columns, role, network) {
            columns.revoke(role);
        }
    }
    let formula = Pricer { columns, usual, unit, network, cx }.formula()?;
    let [amount, _, fixed] = formula.columns();
    if let Some((row, column)) = parted.zip(amount.or(fixed)) {
        return Err(columns.table.row(row).fault(format_args!(
            "the parts of the line do not join, so its {} is not that of one link; split it into \
             single lines, or use @[cost distance]",
            quoted(columns.table.title(column))
        )));
    } else if !formula.is_length {
        lengths::check_currency(columns)?;
    }
    formula.apply(Some(columns.table), network)?;
    let stated = columns.get(Role::Length).map(|column| {
        Stated::new(cx.numbers_in(columns.table, column)?, columns, unit)?.apply(columns, network)
    });
    // Unless something counts on them, lengths only describe a design, and a gap is no fault.
    let is_limited = network.rules.max_route.or(network.rules.max_route_after_failure).is_some()
        || network.sites.iter().any(|(_, site)| site.max_route.is_some());
    match stated {
        Some(Err(fault)) if is_limited || cx.options.counts_on_lengths() => return Err(fault),
        Some(Err(fault)) => cx.note(format!("the column of lengths was not used, for {fault}")),
        _ => {}
    }
    Ok(formula.columns())
}

/// Whether the column of `role` measures the links in degrees, as a GIS does, or is a column of
/// lengths that was never filled in, or only in part although the links are drawn.
fn is_contradicted(columns: &Columns<'_>, role: Role, network: &Network) -> bool {
    let Some(column) = columns.get(role).filter(|_| network.extent().is_some()) else {
        return false;
    };
    let is_in_degrees = |(place, row): (usize, Row<'_>)| {
        let ends = network.ends(&network.links[place]);
        let line: &[Point] = network.shape(place).or(ends.as_ref().map(|ends| &ends[..]))?;
        let degrees: f64 = line.windows(2).map(|leg| Surface::Plane.distance(leg[0], leg[1])).sum();
        let stated: f64 = row.get(column)?.parse().ok()?;
        Some(stated.fract() != 0.0 && (stated.abs() - degrees).abs() <= 0.01 * degrees)
    };
    let mut sample = columns.table.rows().enumerate().take(20).map(is_in_degrees);
    let is_on_earth = network.surface == Surface::Earth && !network.literal;
    let mut paid = columns.table.rows().zip(&network.links).filter(|it| !it.1.is_existing());
    let has_gaps =
        network.is_drawn() && paid.any(|(row, _)| row.get(column).is_none_or(is_missing));
    is_on_earth && sample.all(|it| it == Some(true))
        || role == Role::Length && (has_gaps || is_unfilled(columns.table, column))
}
