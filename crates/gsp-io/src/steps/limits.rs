//! The limits on routes, and how often links fail.

use gsp_core::Cost;

use super::lengths;
use crate::context::Context;
use crate::error::{Error, Result, bail, quoted};
use crate::network::Network;
use crate::units::{Length, NAME_THE_UNIT, Unit};

const HOURS_PER_YEAR: f64 = 8760.0;

/// Adds them to a network that has all its links, and so the unit of their lengths.
pub(crate) fn add(network: &mut Network, cx: &Context<'_>) -> Result<()> {
    let (options, unit) = (cx.options, network.length_unit);
    let is_measured = || network.links.iter().all(|link| lengths::of(link, network).is_some());
    let limits = [
        ("max_route", options.max_route),
        ("max_route_after_failure", options.max_route_after_failure),
    ];
    if let Some((name, _)) = limits
        .iter()
        .find(|it| it.1.is_some_and(|it| it.unit.is_some()) && unit.is_none() && !is_measured())
    {
        bail!(
            "@[{name}] has a unit, but the links have no lengths; add a column `length`, or \
             @[sites FILE] with coordinates"
        );
    }
    let [intact, after_failure] = limits.map(|(name, limit)| {
        limit
            .map(|it| it.in_unit(unit).map_err(|error| error.at(format_args!("@[{name}]"))))
            .transpose()
    });
    if after_failure.as_ref().is_ok_and(Option::is_some)
        && network.needs().into_iter().all(|paths| paths < 2)
    {
        bail!(
            "@[max_route_after_failure] holds for sites that need two paths, and none does; \
             add @[paths 2]"
        );
    }
    if let Some((cuts, hours)) = options.cuts_per_1000km.zip(options.repair_hours) {
        let Some(unit) = unit else {
            bail!("@[cuts_per_1000km] needs the links' lengths and their unit; {NAME_THE_UNIT}");
        };
        let rate = (cuts * hours).to_f64() / HOURS_PER_YEAR * unit.metres() / 1e6;
        network.rules.outage_rate = Some(Cost::try_from(rate).map_err(Error::new)?);
    }
    let rules = &mut network.rules;
    rules.max_route = intact?.or(rules.max_route);
    rules.max_route_after_failure = after_failure?.or(rules.max_route_after_failure);
    rules.max_hops = options.max_hops.or(rules.max_hops);
    for site in network.sites.iter_mut() {
        if let Some(limit) = &mut site.max_route {
            if let Some(unit) = unit.filter(|&it| it != Unit::METRE && limit.unit.is_none()) {
                bail!(
                    "the sites' max_route names no unit, and the links' lengths are in {unit}; \
                     title it max_route_{unit} or max_route_m"
                );
            }
            let amount = limit
                .in_unit(unit)
                .map_err(|it| it.at(format_args!("the max_route of {}", quoted(&site.name))))?;
            **limit = Length { amount, unit };
        }
    }
    Ok(())
}
