//! The cost of each link of a table: a column, a rate times a length, a length, or 1.

use gsp_core::{Cost, NodeId};

use super::geometry::Rounding;
use super::{Document, Network};
use crate::error::{Result, bail, quoted};
use crate::table::{
    CostColumns, Dialect, Numbers, Role, Row, Table, Unit, is_rate, unambiguous, words,
};
use crate::{Pricing, Reader};

pub(super) const HOPS: &str = "1 for each link";

/// Prices the rows of one table.
pub(super) struct Prices<'t> {
    table: &'t Table,
    rule: Rule<'t>,
    route_lengths: &'t [Option<f64>],
    rounding: Rounding,
    /// Whether the user left the choice of the cost to gsp.
    is_guessed: bool,
}

enum Rule<'t> {
    Column(Numbers<'t>),
    Rate { rates: Numbers<'t>, lengths: Option<Numbers<'t>> },
    Distance,
    Hops,
}

impl<'t> Prices<'t> {
    pub(super) fn new(
        network: &Network,
        table: &'t Table,
        document: &'t Document,
        reader: &Reader,
    ) -> Result<Self> {
        let numbers = |column| Numbers::new(table, column, reader.decimal_mark);
        let roles = [Role::Cost, Role::Rate, Role::Length];
        let is_chosen = roles.map(|role| table.chosen_column(role)) != [None; 3];
        let columns = match &reader.pricing {
            Pricing::Evident if document.prefers_distance && !is_chosen => None,
            Pricing::Evident => table.cost_columns()?,
            _ if is_chosen => bail!("@[cost] and @[column] both say what a link costs; give one"),
            Pricing::Distance => table.column_titled("distance").map(CostColumns::Whole),
            Pricing::Hops => None,
            Pricing::Column(title) => match table.column_titled(title) {
                None => bail!(
                    "the links have no column {} for @[cost]; they have {}",
                    quoted(title),
                    table.listed_titles()
                ),
                found => found.map(CostColumns::Whole),
            },
        };
        let rule = match columns {
            Some(CostColumns::Whole(column)) => Rule::Column(numbers(column)),
            Some(CostColumns::Rated { rate, length }) => {
                Rule::Rate { rates: numbers(rate), lengths: length.map(numbers) }
            }
            None if reader.pricing == Pricing::Hops => Rule::Hops,
            None if table.dialect != Dialect::Graph && network.sites.len() == 0 => bail!(
                "there are no coordinates, and none of the columns {} was taken for the cost; \
                 use @[cost COLUMN] or @[cost hops], or give coordinates with @[sites FILE]",
                table.listed_titles()
            ),
            None => Rule::Distance,
        };
        let rounding = Rounding::for_sites(&network.sites);
        let is_guessed =
            reader.pricing == Pricing::Evident && !is_chosen && !document.prefers_distance;
        Ok(Self { is_guessed, table, rule, route_lengths: &document.route_lengths, rounding })
    }

    /// The columns that are read.
    pub(super) fn columns(&self) -> [Option<usize>; 2] {
        match &self.rule {
            Rule::Column(costs) => [Some(costs.column), None],
            Rule::Rate { rates, lengths } => {
                [Some(rates.column), lengths.as_ref().map(|lengths| lengths.column)]
            }
            Rule::Distance | Rule::Hops => [None; 2],
        }
    }

    /// The cost of the link in row `index`, unless it is the distance between its ends.
    pub(super) fn cost(
        &mut self,
        network: &Network,
        (index, row): (usize, Row<'t>),
        ends: [NodeId; 2],
        existing: bool,
    ) -> Result<Option<Cost>> {
        let read = |numbers: &mut Numbers<'t>, what: &str| {
            let value = numbers.cost(row)?.or(existing.then_some(Cost::ZERO));
            let cure = "fill it in, with 0 if the link is free";
            value.ok_or_else(|| {
                row.fault_in(numbers.column, format!("the {what} is missing; {cure}"))
            })
        };
        let route = self.route_lengths.get(index).copied().flatten();
        let (rate, length) = match &mut self.rule {
            Rule::Column(costs) => return read(costs, "cost").map(Some),
            Rule::Hops => return Ok(Some(Cost::from(1))),
            Rule::Distance => return route.map(|length| self.rounding.cost(length)).transpose(),
            Rule::Rate { rates, lengths: Some(lengths) } => {
                (read(rates, "rate")?, read(lengths, "length")?)
            }
            Rule::Rate { rates, lengths: None } => {
                let [from, to] = ends.map(|end| network.sites[end].position);
                let straight = from.zip(to).map(|(from, to)| network.distance(from, to));
                let Some(length) = route.or(straight) else {
                    let cure = Role::Length.option("TITLE");
                    let fault = format!(
                        "this is a price for a length, but the link has neither a length nor \
                         coordinates; name one of {} with {cure}, give @[sites FILE], \
                         or take it whole with @[cost COLUMN]",
                        self.table.listed_titles()
                    );
                    return Err(row.fault_in(rates.column, fault));
                };
                (read(rates, "rate")?, self.rounding.cost(length)?)
            }
        };
        let scale = match self.units(network) {
            [Some(per), Some(unit)] => unit.metres() / per.metres(),
            _ => 1.0,
        };
        // Fourteen digits drop the error of binary arithmetic, so that 0.1 times 3 is 0.3.
        let product = format!("{:.13e}", rate.to_f64() * length.to_f64() * scale);
        product.parse().map(Some).map_err(|error| row.fault(error))
    }

    /// The unit that the rate is for and that of the lengths, where they are stated.
    fn units(&self, network: &Network) -> [Option<Unit>; 2] {
        let Rule::Rate { rates, lengths } = &self.rule else { return [None; 2] };
        let measured = network.unit().and_then(Unit::named);
        [rates.length_unit(), lengths.as_ref().map_or(measured, Numbers::length_unit)]
    }

    /// A warning if the column that was taken for the cost may not be the whole cost.
    fn doubt(&self) -> Option<String> {
        let Rule::Column(Numbers { column, .. }) = self.rule else { return None };
        let title = quoted(self.table.title(column));
        let is_zero = |text: &str| unambiguous(text).is_some_and(|plain| plain.parse() == Ok(0.0));
        if self.table.rows().all(|row| row.get(column).is_none_or(is_zero)) {
            return Some(format!(
                "every cost in column {title} is 0; @[cost COLUMN] takes another"
            ));
        }
        let is_whole = matches!(&words(&title)[..], [_]) || title.to_lowercase().contains("total");
        let rate = self.table.title(self.table.rate_column().filter(|_| !is_whole)?);
        Some(format!(
            "column {title} is taken as the whole cost, and {} is not added; {} takes that instead",
            quoted(rate),
            Role::Rate.option(rate)
        ))
    }

    /// A note on the numbers that a graph's edges carry, if their cost is distance all the same.
    fn unused_numbers(&self) -> Option<String> {
        let is_graph = self.table.dialect == Dialect::Graph && self.route_lengths.is_empty();
        let first =
            self.table.rows().next().filter(|_| is_graph && matches!(self.rule, Rule::Distance))?;
        let numbers = first.cells().filter(|cell| unambiguous(cell.1).is_some());
        let titles = numbers.map(|cell| self.table.title(cell.0));
        let titles = titles.filter(|title| !["from", "to", "id", "key", "osmid"].contains(title));
        let titles = Vec::from_iter(titles.take(10).map(quoted)).join(", ");
        (!titles.is_empty()).then(|| {
            format!("costs are distances; if one of {titles} is the cost, use @[cost COLUMN]")
        })
    }

    /// Tells `network` where its costs come from, and the user what was assumed.
    pub(super) fn finish(self, network: &mut Network, notes: &mut Vec<String>) {
        let title = |numbers: &Numbers<'_>| self.table.title(numbers.column);
        let column = |numbers: &Numbers<'_>| format!("column {}", quoted(title(numbers)));
        let along = if self.route_lengths.is_empty() { "" } else { " along each line" };
        let measured = format!("{}{along}", network.measure());
        let units = self.units(network);
        if self.is_guessed {
            network.warnings.extend(self.doubt());
            notes.extend(self.unused_numbers());
        }
        network.cost_source = match self.rule {
            Rule::Column(costs) => {
                if is_rate(title(&costs)) {
                    network.warnings.push(format!(
                        "{} looks like a price for a length, but is taken as the whole cost; {} \
                         multiplies it by the length",
                        column(&costs),
                        Role::Rate.option(title(&costs))
                    ));
                }
                notes.extend(costs.note.clone());
                Some(column(&costs))
            }
            Rule::Rate { rates, lengths } => {
                let length = lengths.as_ref().map_or(measured, column);
                let source = format!("{} times {length}", column(&rates));
                notes.push(match units {
                    [Some(per), Some(unit)] => {
                        format!("a link costs {source}, with rates per {per} and lengths in {unit}")
                    }
                    _ => format!(
                        "a link costs {source}, which were taken to share one unit of length; \
                         titles such as \"cost per km\" and \"length (m)\" settle it"
                    ),
                });
                notes.extend(rates.note.into_iter().chain(lengths.and_then(|all| all.note)));
                Some(source)
            }
            Rule::Hops => Some(HOPS.into()),
            Rule::Distance => (!self.route_lengths.is_empty()).then_some(measured),
        };
    }
}
