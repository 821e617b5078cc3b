//! What a metre of each street costs: its rate, or nothing where the network is built already.

use gsp_core::Cost;

use crate::Reader;
use crate::error::{Result, bail, quoted};
use crate::table::{Numbers, Role, Table, Unit, is_rate, words};

impl Reader {
    /// The cost of a metre of each line in `table`, and where that comes from unless it is 1.
    pub(super) fn rates(
        &self,
        table: &Table,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<f64>, Option<String>)> {
        let column = match self.ground.rate.as_deref().map(|text| (text, text.parse::<Cost>())) {
            Some((_, Ok(rate))) => {
                return Ok((vec![rate.to_f64(); table.rows().len()], Some(rate.to_string())));
            }
            Some((title, _)) => match table.column_titled(title) {
                None => bail!(
                    "@[rate] must be a number of 0 or more, or a column; \
                     the streets have no column {}, but {}",
                    quoted(title),
                    table.listed_titles()
                ),
                found => found,
            },
            None => table.chosen_column(Role::Rate),
        };
        let Some(column) = column else {
            let unused = [Role::Rate, Role::Cost].into_iter().find_map(|role| table.column(role));
            let unused = unused.or_else(|| table.titles().iter().position(|title| is_rate(title)));
            notes.extend(unused.map(|column| {
                format!(
                    "column {} was not used; \
                     if it is a cost per metre, name it with @[rate COLUMN]",
                    quoted(table.title(column))
                )
            }));
            return Ok((vec![1.0; table.rows().len()], None));
        };
        let title = table.title(column);
        let stated = Unit::in_title(title);
        let per = stated.unwrap_or(Unit::METRE);
        // A Shapefile cuts `cost_per_ft` to ten letters.
        if per != Unit::METRE || stated.is_none() && words(title).iter().any(|word| word == "per") {
            notes.push(format!("column {} was read as a cost per {per}", quoted(title)));
        }
        let (mut numbers, existing) =
            (Numbers::new(table, column, self.decimal_mark), built_column(table, &mut Vec::new()));
        let mut rates = Vec::with_capacity(table.rows().len());
        for row in table.rows() {
            let missing = || {
                row.fault_in(
                    column,
                    "the rate is missing; fill it in, with 0 if the street is free",
                )
            };
            let rate = numbers
                .cost(row)?
                .or(row.flag(existing)?.then_some(Cost::ZERO))
                .ok_or_else(missing)?;
            rates.push(rate.to_f64() / per.metres());
        }
        notes.extend(numbers.note);
        Ok((rates, Some(format!("column {}", quoted(title)))))
    }
}

/// The column that marks the streets in which the network is built already. A status that most
/// streets have says that the road is there.
pub(super) fn built_column(table: &Table, notes: &mut Vec<String>) -> Option<usize> {
    let column = table.existing_column()?;
    let built = table.rows().filter(|row| row.flag(Some(column)) == Ok(true)).count();
    if table.column(Role::Existing).is_some() || 2 * built <= table.rows().len() {
        return Some(column);
    }
    let title = table.title(column);
    notes.push(format!(
        "column {} was taken to describe the roads; if it says where the network is built, use {}",
        quoted(title),
        Role::Existing.option(title)
    ));
    None
}
