//! The shape that spreadsheets and attributed graphs share: rows of text under named columns.

mod choices;
mod cost_columns;
mod damage;
mod geometry;
mod header;
mod layout;
mod matrix;
mod number;
mod role;
mod value;

use std::ops::{Deref, DerefMut};

pub(crate) use choices::Choices;
pub(crate) use cost_columns::names_costs;
pub(crate) use cost_columns::{CostColumns, Unit, is_rate};
pub(crate) use damage::{is_error_value, is_rounded_id};
pub(crate) use gsp_formats::{Dialect, tidy};
pub(crate) use header::words;
pub(crate) use layout::{Heading, Kind};
pub use number::DecimalMark;
pub(crate) use number::{Numbers, unambiguous};
pub(crate) use role::Role;
pub(crate) use value::{fold, is_missing};

use crate::error::{Result, quoted};

/// The cells of a file, and the roles that the user gave to columns.
#[derive(Debug)]
pub(crate) struct Table {
    cells: gsp_formats::Table,
    pub(crate) dialect: Dialect,
    pub(crate) choices: Choices,
}

/// One row of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'t> {
    table: &'t Table,
    cells: gsp_formats::Row<'t>,
}

impl Deref for Table {
    type Target = gsp_formats::Table;

    fn deref(&self) -> &Self::Target {
        &self.cells
    }
}

impl DerefMut for Table {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cells
    }
}

impl<'t> Deref for Row<'t> {
    type Target = gsp_formats::Row<'t>;

    fn deref(&self) -> &Self::Target {
        &self.cells
    }
}

impl Table {
    pub(crate) fn new(dialect: Dialect, place: impl Into<String>) -> Self {
        Self::with_choices(gsp_formats::Table::new(dialect, place), &Choices::default())
    }

    pub(crate) fn with_choices(cells: gsp_formats::Table, choices: &Choices) -> Self {
        Self { dialect: cells.dialect(), cells, choices: choices.clone() }
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.cells.rows().map(|cells| Row { table: self, cells })
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, cells: self.cells.row(index) }
    }

    /// The first column that has a title.
    pub(crate) fn first_column(&self) -> Option<usize> {
        self.titles().iter().position(|title| !title.is_empty())
    }
}

impl<'t> Row<'t> {
    /// Each filled cell's column, its text, and whether it is typed.
    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = (usize, &'t str, bool)> + Clone {
        self.cells.cells().map(|cell| (cell.column, cell.text, cell.is_typed()))
    }

    fn cell(self, column: usize) -> Option<(&'t str, bool)> {
        self.cells.cell(column).map(|cell| (cell.text, cell.is_typed()))
    }

    fn is_verbatim(self, column: usize) -> bool {
        self.cells.cell(column).is_some_and(|cell| cell.kind == gsp_formats::CellKind::Verbatim)
    }

    /// Whether the cell in `column` says yes. An empty one says no.
    pub(crate) fn flag(self, column: Option<usize>) -> Result<bool> {
        let (Some(column), Some(text)) = (column, self.get(column)) else { return Ok(false) };
        self.check_cell(column, text)?;
        value::flag(text).ok_or_else(|| {
            // Only a status is read without a title of its role.
            let role = Role::all().find(|&role| self.table.header().find(role) == Some(column));
            let off = role.unwrap_or(Role::Existing).option("");
            let cure = format!("correct it, or switch the column off with {off}");
            let fault = format!("expected yes or no, found {}; {cure}", quoted(text));
            self.fault_in(column, fault)
        })
    }
}
