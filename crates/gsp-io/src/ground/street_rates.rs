//! What a metre of each street costs.

use gsp_core::{Cost, Use};

use crate::context::Context;
use crate::error::{Result, quoted};
use crate::steps::costs::GivenRate;
use crate::steps::marks::Mark;
use crate::table::{Columns, Role};
use crate::units::Unit;

/// The cost of a metre of each line, and where that comes from unless it is 1.
pub(super) fn rates(
    columns: &Columns<'_>,
    marks: &[Mark],
    cx: &mut Context<'_>,
) -> Result<(Vec<f64>, Option<String>)> {
    let table = columns.table;
    let given = cx.options.rate.as_ref().map(|text| GivenRate::parse(text, Some(table)));
    let (column, unit) = match given.transpose()? {
        Some(GivenRate::Number(rate)) => {
            let amount = rate.per(Some(Unit::METRE))?;
            return Ok((vec![amount.to_f64(); table.len()], Some(amount.to_string())));
        }
        Some(GivenRate::Column(column, unit)) => (column, unit),
        None => match columns.get(Role::Rate).filter(|_| columns.is_chosen(Role::Rate)) {
            Some(column) => (column, None),
            None => return Ok((vec![1.0; table.len()], None)),
        },
    };
    let numbers = cx.numbers_in(table, column)?;
    let per = unit.or(numbers.unit()).unwrap_or(Unit::METRE);
    cx.note(format!("column {} was read as a cost per {per}", quoted(numbers.title())));
    let rates = table.rows().zip(marks).map(|(row, mark)| {
        let is_paid = mark.usage.is_some_and(|usage| usage != Use::Existing);
        let rate = numbers.amount(row, "rate")?.or((!is_paid).then_some(Cost::ZERO));
        let missing = "the rate is missing; fill it in, with 0 if the street is free";
        Ok(rate.ok_or_else(|| row.fault_in(column, missing))?.to_f64() / per.metres())
    });
    Ok((rates.collect::<Result<_>>()?, Some(format!("column {}", quoted(numbers.title())))))
}
