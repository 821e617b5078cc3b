//! How long links are, whatever they cost.

use crate::error::{Error, Result};
use crate::table::{Numbers, Role, Table};
use crate::{DecimalMark, Geography, Input};

/// The lengths that a table of links states, by row.
#[derive(Clone, Debug)]
pub(crate) struct ListedLengths {
    by_row: Vec<f64>,
    unit: &'static str,
}

impl ListedLengths {
    /// None unless every row has a length: they only describe a design, so a gap is no fault.
    pub(crate) fn of(table: &Table, mark: Option<DecimalMark>) -> Option<Self> {
        let mut numbers = Numbers::new(table, table.column(Role::Length)?, mark);
        let by_row = table.rows().map(|row| Some(numbers.cost(row).ok()??.to_f64()));
        let by_row = by_row.collect::<Option<_>>()?;
        Some(Self { by_row, unit: numbers.length_unit().map_or("", |unit| unit.symbol) })
    }
}

impl Input {
    /// Gives each link its length: along its line if lines are drawn, else as `listed`.
    pub(crate) fn measured(mut self, listed: Option<ListedLengths>) -> Result<Self> {
        let geography = self.geography();
        let listed = listed.filter(|_| geography.is_none_or(|it| it.stretches.is_empty()));
        if geography.is_none() && listed.is_none() {
            return Ok(self);
        }
        let mut builder = self.instance.to_builder();
        for (id, link) in self.instance.links() {
            let straight = || {
                let (from, to) =
                    (self.instance.position(link.from)?, self.instance.position(link.to)?);
                Some(geography?.ruler.as_ref()?.metres(from, to))
            };
            let drawn = geography.and_then(|it| it.route(id)).map(|route| route.length);
            let stated = listed.as_ref().and_then(|it| it.by_row.get(self.index_in_file(id)));
            builder.links[id.index()].length = drawn.or(stated.copied()).or_else(straight);
        }
        let unit = listed.map(|listed| listed.unit).or(geography.and_then(Geography::unit));
        builder.length_unit = unit.unwrap_or_default().to_owned();
        self.instance = builder.build().map_err(Error::new)?;
        Ok(self)
    }
}
