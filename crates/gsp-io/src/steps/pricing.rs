//! Which formula a table's columns and the user's options make for the cost of a link.

use gsp_formats::Table;

use super::formula::{Amount, Formula};
use super::lengths::Stated;
use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::load::UsualCost;
use crate::network::Network;
use crate::options::Pricing;
use crate::table::{Columns, Role, Topic, column_titled, is_missing, is_per_length, unambiguous};
use crate::units::{Rate, Unit};

/// The roles that can price a link. Each says more than those after it.
const BASES: [Role; 5] = [Role::Cost, Role::Rate, Role::FixedCost, Role::Weight, Role::Length];

/// What the option `rate` says.
pub(crate) enum GivenRate {
    Number(Rate),
    /// A column, and the unit that follows its title in the option.
    Column(usize, Option<Unit>),
}

impl GivenRate {
    /// Reads `12`, `12000/km`, `dig` or `dig/km`, where `dig` is a column of `table`.
    pub(crate) fn parse(text: &str, table: Option<&Table>) -> Result<Self> {
        let column = |title| column_titled(table?.titles(), title);
        let with_unit = text.rsplit_once('/').and_then(|it| column(it.0).zip(Unit::named(it.1)));
        match (text.parse(), column(text), with_unit) {
            (Ok(rate), ..) => Ok(Self::Number(rate)),
            (_, Some(column), _) => Ok(Self::Column(column, None)),
            (.., Some((column, unit))) => Ok(Self::Column(column, Some(unit))),
            _ => bail!(
                "@[rate] must be an amount such as 12 or 12000/km, or a column; there is no \
                 column {}{}",
                quoted(text),
                table.map(|table| format!(", but {}", table.listed_titles())).unwrap_or_default()
            ),
        }
    }
}

/// All that bears on the formula for one table.
pub(super) struct Pricer<'a, 't> {
    pub(super) columns: &'a Columns<'t>,
    pub(super) usual: UsualCost,
    /// The unit of lengths that state none.
    pub(super) unit: Option<Unit>,
    pub(super) network: &'a Network,
    pub(super) cx: &'a Context<'a>,
}

impl<'t> Pricer<'_, 't> {
    pub(super) fn formula(&self) -> Result<Formula<'t>> {
        let (columns, options, table) = (self.columns, self.cx.options, self.columns.table);
        let chosen = BASES.into_iter().find(|&role| columns.is_chosen(role));
        if let Some(text) = &options.rate {
            return self.rated(GivenRate::parse(text, Some(table))?);
        }
        match (&options.pricing, chosen) {
            (Pricing::Evident, None) if self.usual == UsualCost::AlwaysDistance => {
                Ok(self.distance())
            }
            (Pricing::Evident, _) => self.evident(chosen),
            (_, Some(role)) if role != Role::Length => {
                bail!("@[cost] and @[column] both say what a link costs; give one")
            }
            (Pricing::Hops, _) => Ok(Amount::One.into()),
            (Pricing::Distance, _) => match column_titled(table.titles(), "distance") {
                Some(column) => self.lengths_in(column),
                None => Ok(self.distance()),
            },
            (Pricing::Column(title), _) => self.named(title),
        }
    }

    fn named(&self, title: &str) -> Result<Formula<'t>> {
        let table = self.columns.table;
        match column_titled(table.titles(), title) {
            None => bail!(
                "the links have no column {} for @[cost]; they have {}",
                quoted(title),
                table.listed_titles()
            ),
            Some(column) if is_per_length(table.title(column)) => bail!(
                "column {} is an amount for a length; multiply it by the length with {}, \
                 or take it as the whole cost with {}",
                quoted(title),
                Role::Rate.option(title),
                Role::Cost.option(title)
            ),
            Some(column) => self.costs_in(column),
        }
    }

    /// By the first of the [`BASES`] that a column has. Unless the user has `chosen` one, anything
    /// but a plain cost counts only if no other column could be the cost.
    fn evident(&self, chosen: Option<Role>) -> Result<Formula<'t>> {
        let columns = self.columns;
        let yields_to_length = columns.get(Role::Length).is_some()
            && (chosen == Some(Role::Length) || columns.is_doubtful(Role::Weight));
        let counts = |&role: &Role| match role {
            Role::Weight if yields_to_length => false,
            Role::Cost | Role::Rate if chosen == Some(Role::Weight) => false,
            _ => columns.get(role).is_some(),
        };
        let basis = BASES.into_iter().find(counts);
        let basis = basis.map(|role| columns.require(role).map(|it| (role, it))).transpose()?;
        let is_settled = chosen.is_some() || columns.is_off(Role::Cost) || self.network.literal;
        if !is_settled {
            self.refuse_rivals(basis)?;
            basis.map_or(Ok(()), |(role, column)| self.refuse_zeros(role, column))?;
        }
        match basis {
            Some((Role::Rate, column)) => self.rated_by(column),
            Some((Role::Length, column)) => self.lengths_in(column),
            Some((_, column)) => self.costs_in(column),
            None if self.is_placed() => Ok(self.distance()),
            None if self.usual == UsualCost::DistanceOrOne => Ok(Amount::One.into()),
            None => bail!(
                "there are no coordinates, and none of the columns {} is titled as a cost; \
                 use @[cost COLUMN] or @[cost hops], or give coordinates with @[sites FILE]",
                columns.table.listed_titles()
            ),
        }
    }

    fn is_placed(&self) -> bool {
        self.network.placed_sites().next().is_some()
    }

    /// Refuses a `column` of zeros, if there is another way to price the links.
    fn refuse_zeros(&self, role: Role, column: usize) -> Result<()> {
        let (columns, title) = (self.columns, self.columns.table.title(column));
        let has_other = BASES.iter().any(|&other| other != role && columns.get(other).is_some());
        let is_paid = self.network.links.iter().any(|link| !link.is_existing());
        if is_paid && is_unfilled(columns.table, column) && (has_other || self.is_placed()) {
            bail!(
                "every number in column {} is 0 or missing, as if it was never filled in; \
                 use {} if the links are free, and {} to price them otherwise",
                quoted(title),
                option_for(title),
                role.option("")
            );
        }
        Ok(())
    }

    /// Refuses to price by `basis`, or else by distance, if another column could be the cost: one
    /// that speaks of money or, where only the straight line is known, any that is full of numbers.
    fn refuse_rivals(&self, basis: Option<(Role, usize)>) -> Result<()> {
        let (columns, table) = (self.columns, self.columns.table);
        let parts = match basis {
            Some((Role::Cost, _)) if !columns.is_doubtful(Role::Cost) => return Ok(()),
            Some((Role::Cost, _)) => [Role::Rate, Role::FixedCost].map(|role| columns.get(role)),
            _ => [None; 2],
        };
        let paid = table.rows().zip(&self.network.links).filter(|it| !it.1.is_existing());
        let is_rival = |&column: &usize| {
            let mut cells = paid.clone().map(|(row, _)| row.get(column).unwrap_or_default());
            let fits = match Topic::of(table.title(column)) {
                Topic::Money => cells.any(|text| text.contains(char::is_numeric)),
                Topic::Unknown if basis.is_none() && !self.network.is_drawn() => {
                    cells.all(|text| unambiguous(text).is_some())
                }
                _ => false,
            };
            fits && !is_unfilled(table, column)
        };
        let rivals = Vec::from_iter(
            parts.into_iter().flatten().chain(columns.spare().filter(is_rival).take(5)),
        );
        if rivals.is_empty() {
            return Ok(());
        }
        let titles = basis.map(|basis| basis.1).into_iter().chain(rivals).map(|it| table.title(it));
        bail!("the cost of a link could be {}; say which", self.readings(titles, basis.is_none()))
    }

    /// Each way to price by one of `titles`, or by a stand-in, with its option.
    fn readings(&self, titles: impl Iterator<Item = &'t str> + Clone, or_stand_in: bool) -> String {
        let whole = |title| format!("{} ({})", quoted(title), option_for(title));
        let mut readings = Vec::from_iter(titles.clone().map(whole));
        let [rate, fixed] =
            [true, false].map(|per| titles.clone().find(|it| is_per_length(it) == per));
        if let Some((rate, fixed)) = rate.zip(fixed) {
            readings.push(format!(
                "a sum ({} {})",
                Role::FixedCost.option(fixed),
                Role::Rate.option(rate)
            ));
        } else if self.is_placed() || self.columns.get(Role::Length).is_some() {
            readings.push("a rate times the length (@[rate COLUMN/UNIT])".into());
        }
        match (or_stand_in, self.is_placed()) {
            (true, true) => readings.push("the distance (@[cost distance])".into()),
            (true, false) => readings.push("1 for each link (@[cost hops])".into()),
            _ => {}
        }
        readings.join(", or ")
    }

    fn costs_in(&self, column: usize) -> Result<Formula<'t>> {
        Ok(Amount::Column(self.cx.numbers_in(self.columns.table, column)?, "cost").into())
    }

    fn lengths_in(&self, column: usize) -> Result<Formula<'t>> {
        let Stated { numbers, unit } = self.stated(column)?;
        let is_length = unit.or(self.network.length_unit).is_some();
        Ok(Formula { is_length, ..Amount::Column(numbers, "cost").into() })
    }

    fn stated(&self, column: usize) -> Result<Stated<'t>> {
        if self.cx.options.detour.is_some() {
            bail!(
                "@[detour] is for straight links, but column {} gives their lengths; \
                 leave it out, or measure straight with {}",
                quoted(self.columns.table.title(column)),
                Role::Length.option("")
            );
        }
        Stated::new(self.cx.numbers_in(self.columns.table, column)?, self.columns, self.unit)
    }

    fn distance(&self) -> Formula<'t> {
        Formula { is_length: self.network.length_unit.is_some(), ..Amount::Distance.into() }
    }

    /// The user's rate times the length: along the line, else as stated, else straight, else the cost.
    fn rated(&self, rate: GivenRate) -> Result<Formula<'t>> {
        let columns = self.columns;
        let is_straight = self.cx.options.pricing == Pricing::Distance || self.network.is_drawn();
        let listed = columns.get(Role::Cost).or(columns.get(Role::Weight));
        let listed = listed.filter(|_| !self.is_placed());
        let column = if is_straight { None } else { columns.only(Role::Length)?.or(listed) };
        let stated = column.map(|column| self.stated(column)).transpose()?;
        let (rate, per) = match rate {
            GivenRate::Number(rate) => (Amount::Given(rate), rate.unit),
            GivenRate::Column(column, unit) => {
                let rates = self.cx.numbers_in(columns.table, column)?;
                let per = unit.or(rates.unit());
                (Amount::Column(rates, "rate"), per)
            }
        };
        self.times(rate, per.unwrap_or(Unit::METRE), stated)
    }

    /// The rates in `column` times the lengths beside them, else times the distance.
    fn rated_by(&self, column: usize) -> Result<Formula<'t>> {
        let (columns, on_map) = (self.columns, self.network.length_unit);
        let rates = self.cx.numbers_in(columns.table, column)?;
        let stated = columns.only(Role::Length)?.map(|column| self.stated(column)).transpose()?;
        let title = rates.title();
        let per = match (rates.unit(), &stated) {
            (Some(per), _) => per,
            // A bare rate is for the unit of the lengths beside it.
            (None, Some(stated)) => stated.unit.unwrap_or(Unit::METRE),
            (None, None) if on_map.is_none_or(|unit| unit == Unit::METRE) => Unit::METRE,
            (None, None) => bail!(
                "column {} does not say what length it is the price of; \
                 use @[rate {title}/m] or @[rate {title}/km], or {} if it is the whole cost",
                quoted(title),
                option_for(title)
            ),
        };
        // The drawing has a unit, where the column has none.
        let is_better_drawn = self.network.is_drawn() && rates.unit().is_some();
        let stated = stated.filter(|stated| stated.unit.is_some() || !is_better_drawn);
        self.times(Amount::Column(rates, "rate"), per, stated)
    }

    /// A `rate`, which is the price of one `per`, times the `stated` lengths or else the distance.
    fn times(
        &self,
        rate: Amount<'t>,
        per: Unit,
        stated: Option<Stated<'t>>,
    ) -> Result<Formula<'t>> {
        let (columns, network) = (self.columns, self.network);
        if stated.is_none() && !self.is_placed() {
            bail!(
                "a rate needs lengths, but the links have neither those nor coordinates; name one \
                 of {} with {}, give @[sites FILE], or name the whole cost with {}",
                columns.table.listed_titles(),
                Role::Length.option("TITLE"),
                Role::Cost.option("TITLE")
            );
        }
        let unit = stated.as_ref().map_or(network.length_unit, |stated| {
            stated.unit.or(Some(per).filter(|&per| stated.fits(per, columns, network)))
        });
        let amount =
            stated.map_or(Amount::Distance, |stated| Amount::Column(stated.numbers, "length"));
        let fixed = self.cx.numbers(columns, Role::FixedCost)?;
        let fixed = fixed.map(|numbers| Amount::Column(numbers, "fixed cost"));
        Ok(Formula { rate: Some((rate, per.share_in(unit)?)), fixed, ..amount.into() })
    }
}

/// The option that prices links by the column `title`.
fn option_for(title: &str) -> String {
    match is_per_length(title) {
        true => Role::Rate.option(title),
        false => Role::Cost.option(title).replacen("column cost=", "cost ", 1),
    }
}

/// Whether `column` holds nothing but zeros.
pub(super) fn is_unfilled(table: &Table, column: usize) -> bool {
    let is_zero = |text: &str| unambiguous(text).is_some_and(|plain| plain.parse() == Ok(0.0));
    table.rows().filter_map(|row| row.get(column)).all(|text| is_missing(text) || is_zero(text))
}
