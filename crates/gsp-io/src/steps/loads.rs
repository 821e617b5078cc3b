//! The prices and limits of loads: the user's rates, cables, and what a source costs and holds.

use std::path::Path;

use gsp_core::Cable;

use crate::context::Context;
use crate::error::{Result, bail};
use crate::load::{Contents, Wanted};
use crate::network::{Loads, Network};
use crate::table::{Kind, Role};
use crate::units::{Rate, Unit};

/// Adds them to a network that has all its links, and so the unit of their lengths.
pub(crate) fn add(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let options = cx.options;
    if options.has_sources_anywhere() {
        let needs = network.needs();
        let idle = network
            .sites
            .iter_mut()
            .zip(needs)
            .filter(|(it, need)| *need == 0 && !it.is_terminal());
        let junctions =
            idle.map(|it| it.0).filter(|site| site.junction || options.streets.is_none());
        if junctions.map(|site| site.source = true).count() == 0 {
            bail!(
                "@[sources anywhere] takes the junctions, but every node is a site that needs a \
                 path; give @[streets FILE] or @[terminals A,B], or name the candidates"
            );
        }
    }
    let given = [
        ("load_rate", options.load_rate.is_some()),
        ("cables", options.cables.is_some()),
        ("source_cost", options.source_cost.is_some()),
        ("source_capacity", options.source_capacity.is_some()),
    ];
    if !network.has_sources() {
        if let Some((name, _)) = given.iter().find(|option| option.1) {
            bail!("@[{name}] needs sources; name them with @[sources A,B]");
        }
        network.sites.iter_mut().filter(|_| !network.literal).for_each(|site| site.loads = None);
        return Ok(());
    }
    network.load_fault.take().map_or(Ok(()), Err)?;
    let (opening_cost, capacity) = (options.source_cost, options.source_capacity);
    for site in network.sites.iter_mut().filter(|site| site.source) {
        site.loads = site.loads().or(Loads { opening_cost, capacity, ..Loads::default() });
    }
    if let Some(rate) = options.load_rate {
        network.rules.load_rate =
            rate.per(network.length_unit).map_err(|it| it.at("@[load_rate]"))?;
    }
    if let Some(path) = &options.cables {
        network.rules.cables = cx.in_file(path, |cx| cables(path, network.length_unit, cx))?;
    }
    Ok(())
}

/// The cables in the file at `path`, with their rates for one `unit` of length.
fn cables(path: &Path, unit: Option<Unit>, cx: &mut Context<'_>) -> Result<Vec<Cable>> {
    let table = match cx.load(path, Wanted::Rates)? {
        Contents::Document(document) => document.rates.or(document.sites),
        _ => None,
    };
    let Some(table) = table.filter(|table| !table.is_empty()) else {
        bail!("expected cables, in rows under the titles name, capacity and rate");
    };
    let columns = cx.columns(&table, Kind::Rates);
    let capacities = cx.numbers_in(&table, columns.require(Role::Capacity)?)?;
    let priced = columns.get(Role::Cost).filter(|_| columns.get(Role::Rate).is_none());
    let rates = cx.numbers_in(&table, priced.map_or_else(|| columns.require(Role::Rate), Ok)?)?;
    let name = columns.get(Role::Name).or(columns.spare().next());
    cx.notes.extend(columns.report_spare(&[name])?);
    let cables = table.rows().map(|row| {
        let [capacity, amount] =
            [(&capacities, "capacity"), (&rates, "rate")].map(|(numbers, what)| {
                let missing =
                    || row.fault_in(numbers.column, format!("the {what} is missing; fill it in"));
                numbers.amount(row, what)?.ok_or_else(missing)
            });
        let rate = Rate { amount: amount?, unit: rates.unit() }.per(unit)?;
        Ok(Cable {
            name: columns.name(row, name)?.unwrap_or_default().into(),
            capacity: capacity?,
            rate,
        })
    });
    cables.collect()
}
