//! Filling a table from a list of columns, each a title and a function of the item in a row.

use std::borrow::Cow;

use gsp_core::Cost;
use gsp_formats::{CellKind, ColumnType, Dialect, Table};

use crate::error::Result;

/// A value that a cell can hold.
pub(super) trait Value {
    const TYPE: ColumnType;

    fn push_to(self, table: &mut Table, column: usize) -> Result<()>;
}

macro_rules! displayed {
    ($($value:ty => $column:ident),*) => {$(
        impl Value for $value {
            const TYPE: ColumnType = ColumnType::$column;

            fn push_to(self, table: &mut Table, column: usize) -> Result<()> {
                table.push_display(column, self, Self::TYPE.cell_kind())
            }
        }
    )*};
}

displayed!(bool => Flag, u32 => Integer, usize => Integer, f64 => Real, Cost => Real);
displayed!(&str => Text, String => Text, Cow<'_, str> => Text);

/// None leaves the cell empty.
impl<V: Value> Value for Option<V> {
    const TYPE: ColumnType = V::TYPE;

    fn push_to(self, table: &mut Table, column: usize) -> Result<()> {
        self.map_or(Ok(()), |value| value.push_to(table, column))
    }
}

/// Text that is stored in a way of its own.
impl<T: AsRef<str>> Value for (T, CellKind) {
    const TYPE: ColumnType = ColumnType::Text;

    fn push_to(self, table: &mut Table, column: usize) -> Result<()> {
        table.push(column, self.0.as_ref(), self.1)
    }
}

/// A length, without the digits that only rounding errors fill.
pub(super) fn rounded(length: f64) -> Option<f64> {
    const DIGITS: i32 = 10;
    let scale = 10f64.powi((DIGITS - 1 - length.log10().floor().max(-12.0) as i32).max(0));
    Some((length * scale).round() / scale).filter(|length| length.is_finite())
}

type Filler<'a, T> = Box<dyn Fn(T, &mut Table, usize) -> Result<()> + 'a>;

/// The columns of a table whose rows are items of the type `T`.
pub(super) struct Columns<'a, T>(Vec<(&'static str, ColumnType, Filler<'a, T>)>);

impl<'a, T: Copy> Columns<'a, T> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn add<V: Value>(&mut self, title: &'static str, value: impl Fn(T) -> V + 'a) {
        let fill = move |item, table: &mut Table, column| value(item).push_to(table, column);
        self.0.push((title, V::TYPE, Box::new(fill)));
    }

    /// Adds the column only if it `applies`.
    pub(super) fn add_if<V: Value>(
        &mut self,
        applies: bool,
        title: &'static str,
        value: impl Fn(T) -> V + 'a,
    ) {
        if applies {
            self.add(title, value);
        }
    }

    /// A table with a row for each of the `items`.
    pub(super) fn table(&self, items: impl IntoIterator<Item = T>) -> Result<Table> {
        self.table_with(items, |_, _| Ok(()))
    }

    /// Likewise, and `finish` may add more cells to each row.
    pub(super) fn table_with(
        &self,
        items: impl IntoIterator<Item = T>,
        mut finish: impl FnMut(T, &mut Table) -> Result<()>,
    ) -> Result<Table> {
        let mut table = Table::new(Dialect::Graph, "row");
        self.0
            .iter()
            .try_for_each(|(title, kind, _)| table.declare_column(title, *kind).map(drop))?;
        for (number, item) in (1..).zip(items) {
            table.start_row(number);
            for (column, (.., fill)) in self.0.iter().enumerate() {
                fill(item, &mut table, column)?;
            }
            finish(item, &mut table)?;
        }
        Ok(table)
    }
}
