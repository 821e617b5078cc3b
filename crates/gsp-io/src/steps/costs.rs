//! From the roles of a table's columns to the cost and the length of each link.

use gsp_core::{Point, Surface};
use gsp_formats::Table;

use super::formula::{Amount, Formula};
use super::lengths::{self, Stated};
use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::load::UsualCost;
use crate::network::Network;
use crate::options::Pricing;
use crate::table::{
    Columns, Numbers, Role, column_titled, is_missing, is_per_length, speaks_of, unambiguous,
};
use crate::units::{Rate, Unit};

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

/// Prices the links from `first` on, which have no table. If they are `listed`, they have costs.
pub(crate) fn price(
    first: usize,
    listed: bool,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    lengths::measure(first, network, cx);
    let is_measured = network.links[first..].iter().all(|it| lengths::of(it, network).is_some());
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
    formula.apply(first, None, network)
}

/// Prices and measures the link of each row, and returns the columns that were read.
pub(super) fn price_rows(
    columns: &mut Columns<'_>,
    usual: UsualCost,
    parted: Option<usize>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<[Option<usize>; 3]> {
    let stated_unit = network.length_unit.take();
    lengths::measure(0, network, cx);
    for role in [Role::Cost, Role::Length] {
        while !columns.is_chosen(role) && is_contradicted(columns, role, network) {
            columns.revoke(role);
        }
    }
    let formula = Choice { columns, usual, network, cx }.formula()?;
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
    formula.apply(0, Some(columns.table), network)?;
    let stated = columns.get(Role::Length).map(|column| {
        let numbers =
            Numbers::new(columns.table, column, cx.options.decimal_mark, &mut Vec::new())?;
        let stated = Stated::new(numbers, columns, cx)?;
        Stated { unit: stated_unit.or(stated.unit), ..stated }.apply(columns, network)
    });
    // Unless loads are priced by them, lengths only describe a design, and a gap is no fault.
    match stated {
        Some(Err(fault)) if cx.options.load_rate.is_some() || cx.options.cables.is_some() => {
            Err(fault)
        }
        _ => Ok(formula.columns()),
    }
}

/// Whether the column of `role` measures the links in degrees, as a GIS does, or is a column of
/// lengths that was never filled in.
fn is_contradicted(columns: &Columns<'_>, role: Role, network: &Network) -> bool {
    let Some(column) = columns.get(role).filter(|_| network.extent().is_some()) else {
        return false;
    };
    let is_in_degrees = |(place, row): (usize, gsp_formats::Row<'_>)| {
        let ends = network.ends(&network.links[place]);
        let line: &[Point] = network.shape(place).or(ends.as_ref().map(|ends| &ends[..]))?;
        let degrees: f64 = line.windows(2).map(|leg| Surface::Plane.distance(leg[0], leg[1])).sum();
        let stated: f64 = row.get(column)?.parse().ok()?;
        Some(stated.fract() != 0.0 && (stated.abs() - degrees).abs() <= 0.01 * degrees)
    };
    let mut sample = columns.table.rows().enumerate().take(20).map(is_in_degrees);
    network.surface == Surface::Earth && !network.literal && sample.all(|it| it == Some(true))
        || role == Role::Length && is_unfilled(columns.table, column)
}

fn is_unfilled(table: &Table, column: usize) -> bool {
    let is_zero = |text: &str| unambiguous(text).is_some_and(|plain| plain.parse() == Ok(0.0));
    table.rows().filter_map(|row| row.get(column)).all(|text| is_missing(text) || is_zero(text))
}

/// All that bears on the formula for one table.
struct Choice<'a, 't, 'r> {
    columns: &'a Columns<'t>,
    usual: UsualCost,
    network: &'a Network,
    cx: &'a mut Context<'r>,
}

impl<'t> Choice<'_, 't, '_> {
    fn formula(&mut self) -> Result<Formula<'t>> {
        let (columns, options, table) = (self.columns, self.cx.options, self.columns.table);
        let roles = [Role::Cost, Role::FixedCost, Role::Rate, Role::Weight, Role::Length];
        let is_chosen = roles.into_iter().any(|role| columns.is_chosen(role));
        if let Some(text) = &options.rate {
            return self.rated(GivenRate::parse(text, Some(table))?);
        }
        match &options.pricing {
            Pricing::Evident if self.usual == UsualCost::AlwaysDistance && !is_chosen => {
                Ok(self.distance())
            }
            Pricing::Evident => self.evident(),
            _ if roles[..4].iter().any(|&role| columns.is_chosen(role)) => {
                bail!("@[cost] and @[column] both say what a link costs; give one")
            }
            Pricing::Hops => Ok(Amount::One.into()),
            Pricing::Distance => match column_titled(table.titles(), "distance") {
                Some(column) => self.lengths_in(column),
                None => Ok(self.distance()),
            },
            Pricing::Column(title) => match column_titled(table.titles(), title) {
                None => bail!(
                    "the links have no column {} for @[cost]; they have {}",
                    quoted(title),
                    table.listed_titles()
                ),
                Some(column) if columns.get(Role::Rate) == Some(column) && is_per_length(title) => {
                    bail!(
                        "column {} is a price for a length; multiply it by the length with {}, \
                     or take it as the whole cost with {}",
                        quoted(title),
                        Role::Rate.option(title),
                        Role::Cost.option(title)
                    )
                }
                Some(column) => self.costs_in(column),
            },
        }
    }

    /// A cost says more than a rate, and that more than a weight or a length. Anything but a plain
    /// `cost` counts only if no other column could be the cost.
    fn evident(&mut self) -> Result<Formula<'t>> {
        let (columns, table) = (self.columns, self.columns.table);
        let has_more =
            [Role::Rate, Role::Weight, Role::Length].iter().any(|&it| columns.get(it).is_some());
        let is_placed = self.network.extent().is_some();
        let is_length = columns.get(Role::Length).is_some() && columns.is_doubtful(Role::Weight);
        let order = [Role::Cost, Role::Rate, Role::FixedCost, Role::Weight, Role::Length];
        let mut roles = order.into_iter().filter(|&role| columns.get(role).is_some());
        let chosen = roles.clone().find(|&role| role != Role::Length && columns.is_chosen(role));
        let skips_weight = columns.is_chosen(Role::Length) || is_length;
        let role = roles.find(|&role| role != Role::Weight || !skips_weight);
        let role = chosen.filter(|&role| role != Role::FixedCost).or(role);
        let column = role.map(|role| columns.only(role)).transpose()?.flatten();
        let is_sure = chosen.is_some() || columns.is_off(Role::Cost) || self.network.literal;
        if !is_sure && (role != Some(Role::Cost) || columns.is_doubtful(Role::Cost)) {
            self.refuse_rivals(role, column)?;
        }
        match (role, column) {
            (Some(Role::Rate), Some(column)) => self.rated_by(column),
            (Some(Role::Length), Some(column)) => self.lengths_in(column),
            (_, Some(column)) => {
                let is_paid = self.network.links.iter().any(|link| !link.is_existing());
                if !is_sure
                    && is_paid
                    && (has_more && role != Some(Role::Weight) || is_placed)
                    && is_unfilled(table, column)
                {
                    bail!(
                        "every cost in column {} is 0 or missing, as if it was never filled in; \
                         use {} if the links are free, and {} to price them otherwise",
                        quoted(table.title(column)),
                        cost_option(table.title(column)),
                        role.unwrap_or(Role::Cost).option("")
                    );
                }
                self.costs_in(column)
            }
            _ if is_placed => Ok(self.distance()),
            _ if self.usual == UsualCost::DistanceOrOne => Ok(Amount::One.into()),
            _ => bail!(
                "there are no coordinates, and none of the columns {} is titled as a cost; \
                 use @[cost COLUMN] or @[cost hops], or give coordinates with @[sites FILE]",
                table.listed_titles()
            ),
        }
    }

    /// Refuses to price by `role`, or else by distance, if another column could be the cost: one
    /// that speaks of money or, where only the straight line is known, any that is full of numbers.
    fn refuse_rivals(&self, role: Option<Role>, column: Option<usize>) -> Result<()> {
        let (columns, table) = (self.columns, self.columns.table);
        let is_number = |text: &str| text.contains(char::is_numeric) && text.len() < 30;
        let paid = || table.rows().zip(&self.network.links).filter(|it| !it.1.is_existing());
        let cells = |column| paid().map(move |(row, _)| row.get(column).unwrap_or_default());
        let is_rival = |&column: &usize| match speaks_of(table.title(column)) {
            Some(Role::Cost) => cells(column).any(is_number) && !is_unfilled(table, column),
            Some(_) => false,
            None => {
                (role.is_none() && !self.network.is_drawn() && !is_unfilled(table, column))
                    && cells(column).all(|text| unambiguous(text).is_some())
            }
        };
        let parts = [Role::Rate, Role::FixedCost]
            .map(|it| columns.get(it).filter(|_| role == Some(Role::Cost)));
        let rivals = parts.into_iter().flatten().chain(columns.spare().filter(is_rival));
        let rivals = Vec::from_iter(rivals.take(5));
        if rivals.is_empty() {
            return Ok(());
        }
        let reading = |column: usize| {
            let title = table.title(column);
            let option =
                if is_per_length(title) { Role::Rate.option(title) } else { cost_option(title) };
            format!("{} ({option})", quoted(title))
        };
        let mut readings =
            Vec::from_iter(column.into_iter().chain(rivals.iter().copied()).map(reading));
        match (role, self.network.extent()) {
            (None, Some(_)) => readings.push("the distance (@[cost distance])".into()),
            (None, None) => readings.push("1 for each link (@[cost hops])".into()),
            _ => {}
        }
        let rate = rivals.iter().copied().chain(column).find(|&it| is_per_length(table.title(it)));
        let fixed = column.into_iter().chain(rivals).find(|&it| !is_per_length(table.title(it)));
        readings.extend(rate.zip(fixed).map(|(rate, fixed)| {
            let [rate, fixed] = [rate, fixed].map(|column| table.title(column));
            format!("a sum ({} {})", Role::FixedCost.option(fixed), Role::Rate.option(rate))
        }));
        bail!("the cost of a link could be {}; say which", readings.join(", or "))
    }

    fn costs_in(&mut self, column: usize) -> Result<Formula<'t>> {
        Ok(Amount::Column(self.cx.numbers_in(self.columns.table, column)?, "cost").into())
    }

    fn lengths_in(&mut self, column: usize) -> Result<Formula<'t>> {
        let Stated { numbers, unit } = self.stated(column)?;
        let is_length = unit.or(self.network.length_unit).is_some();
        Ok(Formula { is_length, ..Amount::Column(numbers, "cost").into() })
    }

    fn stated(&mut self, column: usize) -> Result<Stated<'t>> {
        Stated::new(self.cx.numbers_in(self.columns.table, column)?, self.columns, self.cx)
    }

    fn distance(&self) -> Formula<'t> {
        Formula { is_length: self.network.length_unit.is_some(), ..Amount::Distance.into() }
    }

    /// The user's rate times the length: along the line, else as stated, else straight, else the cost.
    fn rated(&mut self, rate: GivenRate) -> Result<Formula<'t>> {
        let columns = self.columns;
        let is_straight = self.cx.options.pricing == Pricing::Distance || self.network.is_drawn();
        let listed = columns.get(Role::Cost).or(columns.get(Role::Weight));
        let listed = listed.filter(|_| self.network.extent().is_none());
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
    fn rated_by(&mut self, column: usize) -> Result<Formula<'t>> {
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
                cost_option(title)
            ),
        };
        // The drawing has a unit, where the column has none.
        let is_better_drawn = self.network.is_drawn() && rates.unit().is_some();
        let stated = stated.filter(|stated| stated.unit.is_some() || !is_better_drawn);
        self.times(Amount::Column(rates, "rate"), per, stated)
    }

    /// A `rate`, which is the price of one `per`, times the `stated` lengths or else the distance.
    fn times(
        &mut self,
        rate: Amount<'t>,
        per: Unit,
        stated: Option<Stated<'t>>,
    ) -> Result<Formula<'t>> {
        let (columns, network) = (self.columns, self.network);
        if stated.is_none() && network.extent().is_none() {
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

fn cost_option(title: &str) -> String {
    Role::Cost.option(title).replacen("column cost=", "cost ", 1)
}
