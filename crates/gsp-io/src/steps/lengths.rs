//! How long each link is: along its drawn line, else as a column states, else straight.

use gsp_core::Link;

use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::network::Network;
use crate::table::{Columns, Numbers, Role, fold};
use crate::units::Unit;

/// Gives the links their lengths on the map, where their ends alone do not tell.
pub(super) fn measure(network: &mut Network, cx: &Context<'_>) {
    let detour = cx.options.detour;
    let is_plain = detour.is_none() && network.geography.ruler.is_none();
    for place in 0..network.links.len() {
        let link = &network.links[place];
        let drawn = network.geography.stretches.get(place).and_then(|it| Some((*it)?.length));
        let straight = || Some(straight(link, network)? * detour.unwrap_or(1.0));
        network.links[place].length =
            drawn.or(link.length).or((!is_plain).then(straight).flatten());
    }
    network.detour = detour;
    let on_map = network.unit().and_then(Unit::named);
    network.length_unit = network.length_unit.or(on_map).or(cx.options.length_unit);
}

fn straight(link: &Link, network: &Network) -> Option<f64> {
    network.ends(link).map(|[from, to]| network.distance(from, to))
}

/// The length of `link`, if it has one.
pub(super) fn of(link: &Link, network: &Network) -> Option<f64> {
    link.length.or_else(|| straight(link, network))
}

/// A column of lengths.
#[derive(Clone)]
pub(super) struct Stated<'t> {
    pub(super) numbers: Numbers<'t>,
    pub(super) unit: Option<Unit>,
}

impl<'t> Stated<'t> {
    /// Its unit is that of its cells or title, else of a column of units, else the `usual` one.
    pub(super) fn new(
        numbers: Numbers<'t>,
        columns: &Columns<'t>,
        usual: Option<Unit>,
    ) -> Result<Self> {
        let beside =
            one_value(columns, Role::Unit, |text| Unit::named(text).map(|it| it.symbol.into()))?;
        let unit = numbers.unit().or(beside.and_then(|it| Unit::named(&it)));
        Ok(Self { unit: unit.or(usual), numbers })
    }

    /// Gives each link that is not drawn the length in its row.
    pub(super) fn apply(&self, columns: &Columns<'t>, network: &mut Network) -> Result<()> {
        let on_map = network.length_unit;
        let unit = if network.is_drawn() { on_map } else { self.unit };
        let scale = |from: Option<Unit>| match (from, unit) {
            (Some(from), Some(to)) => Some(from.metres() / to.metres()),
            _ => (from == unit).then_some(1.0),
        };
        let length = |(place, row): (usize, _)| {
            let link = &network.links[place];
            if network.shape(place).is_some() {
                return Ok(link.length);
            }
            let stated = self.numbers.float(row)?.filter(|&length| length >= 0.0);
            let stated = stated.and_then(|length| Some(length * scale(self.unit)?));
            match stated.or_else(|| Some(of(link, network)? * scale(on_map)?)) {
                None => Err(row.fault_in(self.numbers.column, "the length is missing; fill it in")),
                length => Ok(length),
            }
        };
        let lengths: Vec<_> =
            columns.table.rows().enumerate().map(length).collect::<Result<_>>()?;
        network.links.iter_mut().zip(lengths).for_each(|(link, length)| link.length = length);
        network.length_unit = unit;
        Ok(())
    }

    /// Whether the links' ends lie about as far apart as these lengths say, if they are in `unit`.
    pub(super) fn fits(&self, unit: Unit, columns: &Columns<'t>, network: &Network) -> bool {
        let Some(on_map) = network.length_unit else { return false };
        let pairs = columns.table.rows().zip(&network.links);
        let pairs =
            pairs.filter_map(|(row, link)| self.numbers.float(row).ok()?.zip(of(link, network)));
        let (stated, apart) =
            pairs.fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        (0.9..3.0).contains(&(stated * unit.metres() / (apart * on_map.metres())))
    }
}

/// Refuses a column of currencies that names several.
pub(super) fn check_currency(columns: &Columns<'_>) -> Result<()> {
    one_value(columns, Role::Currency, |text| Some(fold(text))).map(drop)
}

/// The one `meaning` that the cells of `role` have. Numbers in several units cannot be compared.
fn one_value(
    columns: &Columns<'_>,
    role: Role,
    meaning: impl Fn(&str) -> Option<String>,
) -> Result<Option<String>> {
    let Some(column) = columns.get(role) else { return Ok(None) };
    let mut cells = columns.table.rows().filter_map(|row| row.get(column));
    let Some((text, first)) = cells.find_map(|text| Some((text, meaning(text)?))) else {
        return Ok(None);
    };
    if let Some(other) = cells.find(|&it| it != text && meaning(it).is_some_and(|it| it != first)) {
        bail!(
            "column {} has both {} and {}; convert the numbers to one unit, or use {}",
            quoted(columns.table.title(column)),
            quoted(text),
            quoted(other),
            role.option("")
        );
    }
    Ok(Some(first))
}
