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

use std::collections::HashMap;
use std::ops::Range;

pub(crate) use choices::Choices;
pub(crate) use cost_columns::{CostColumns, Unit, is_rate};
pub(crate) use damage::{is_error_value, is_rounded_id};
pub(crate) use header::words;
pub(crate) use layout::{Heading, Kind};
pub use number::DecimalMark;
pub(crate) use number::{Numbers, unambiguous};
pub(crate) use role::Role;
pub(crate) use value::{fold, is_missing, needs_formula_guard, tidy};
#[cfg(feature = "xlsx")]
pub(crate) use {cost_columns::names_costs, damage::UNCALCULATED};

use crate::error::{Error, Result, bail, quoted};
use crate::formats::MAX_ATTRIBUTES;
use crate::memory;

/// From this many bytes, the memory that one cell needs is worth asking for.
const LONG_CELL: usize = 1 << 16;

/// The kind of file that a table is from, which decides how far its spelling is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Text with this separator.
    Delimited(char),
    /// A sheet of a workbook.
    Workbook,
    /// The nodes or edges of a graph file: ids are exact, and numbers have a decimal point.
    Graph,
}

/// Only filled cells take room, so memory follows the size of the file whatever its shape.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) dialect: Dialect,
    /// What a place is called, before its number: `row`, `line`, `sheet "Links", row`.
    place: String,
    titles: Vec<String>,
    /// The roles that the user gave to columns.
    pub(crate) choices: Choices,
    columns_by_title: HashMap<String, usize>,
    text: String,
    cells: Vec<Cell>,
    rows: Vec<RowSpan>,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// Its text starts where that of the cell before ends.
    end: usize,
    column: u32,
    /// Whether the file stores it as a number, free of any locale.
    typed: bool,
    /// Whether quotes say that it is a name, whatever it looks like.
    verbatim: bool,
}

#[derive(Clone, Debug)]
struct RowSpan {
    number: usize,
    /// The number of fields, filled or not, in delimited text.
    width: usize,
    cells: Range<usize>,
}

/// One row of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'t> {
    table: &'t Table,
    span: &'t RowSpan,
}

impl Table {
    pub(crate) fn new(dialect: Dialect, place: impl Into<String>) -> Self {
        Self {
            dialect,
            place: place.into(),
            titles: Vec::new(),
            choices: Choices::default(),
            columns_by_title: HashMap::new(),
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// Starts the row that the file knows by `number`.
    pub(crate) fn start_row(&mut self, number: usize) -> Result<()> {
        let cells = self.cells.len()..self.cells.len();
        memory::push(&mut self.rows, RowSpan { number, width: 0, cells })
    }

    /// Adds a field of a sheet to the last row, without its stray spaces.
    pub(crate) fn push_field(&mut self, column: usize, text: &str, typed: bool) -> Result<()> {
        if let Some(row) = self.rows.last_mut() {
            row.width = column + 1;
        }
        if text.len() > LONG_CELL {
            // Tidying it, and later reading it as a geometry, takes many times its size.
            memory::ensure(24 * text.len())?;
        }
        match &*tidy(text) {
            "" => Ok(()),
            text => self.push_cell(column, text, typed),
        }
    }

    /// Adds a field of a sheet to the last row, as it stands but for a formula guard.
    pub(crate) fn push_verbatim(&mut self, column: usize, text: &str) -> Result<()> {
        self.push_field(column, "", false)?;
        if !text.trim().is_empty() {
            self.push_cell(column, value::unguarded(text), false)?;
            self.cells.last_mut().expect("it was just pushed").verbatim = true;
        }
        Ok(())
    }

    /// Adds an attribute to the last row. Of two with one title, the first counts.
    pub(crate) fn push_attribute(&mut self, title: &str, text: &str) -> Result<()> {
        let column = self.add_column(title)?;
        self.push_cell(column, text, true)
    }

    /// Adds a row of attributes, as titles and texts.
    pub(crate) fn push_row<'a>(
        &mut self,
        number: usize,
        attributes: impl IntoIterator<Item = &'a (String, String)>,
    ) -> Result<()> {
        self.start_row(number)?;
        attributes.into_iter().try_for_each(|(title, text)| self.push_attribute(title, text))
    }

    /// The column of the attribute `title`, which is added if it is new.
    pub(crate) fn add_column(&mut self, title: &str) -> Result<usize> {
        if let Some(&column) = self.columns_by_title.get(title) {
            return Ok(column);
        } else if self.titles.len() == MAX_ATTRIBUTES {
            bail!("the attributes are over the limit of {MAX_ATTRIBUTES}");
        }
        memory::ensure(2 * title.len() + 300)?;
        self.columns_by_title.insert(title.to_owned(), self.titles.len());
        self.titles.push(title.to_owned());
        Ok(self.titles.len() - 1)
    }

    fn push_cell(&mut self, column: usize, text: &str, typed: bool) -> Result<()> {
        memory::push_str(&mut self.text, text)?;
        let cell = Cell { end: self.text.len(), column: column as u32, typed, verbatim: false };
        memory::push(&mut self.cells, cell)?;
        if let Some(row) = self.rows.last_mut() {
            row.cells.end = self.cells.len();
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|span| Row { table: self, span })
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, span: &self.rows[index] }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(crate) fn title(&self, column: usize) -> &str {
        &self.titles[column]
    }

    pub(crate) fn titles(&self) -> impl Iterator<Item = &str> {
        self.titles.iter().map(String::as_str)
    }

    /// The first column that has a title.
    pub(crate) fn first_column(&self) -> Option<usize> {
        self.titles.iter().position(|title| !title.is_empty())
    }

    /// The titles, for a message.
    pub(crate) fn listed_titles(&self) -> String {
        let titles = self.titles.iter().filter(|title| !title.is_empty());
        titles.take(20).map(|title| quoted(title)).collect::<Vec<_>>().join(", ")
    }
}

impl<'t> Row<'t> {
    /// Each filled cell's column, its text, and whether it is typed.
    pub(crate) fn cells(self) -> impl Iterator<Item = (usize, &'t str, bool)> + Clone {
        self.span.cells.clone().map(move |index| {
            let Table { cells, text, .. } = self.table;
            let start = index.checked_sub(1).map_or(0, |before| cells[before].end);
            (cells[index].column as usize, &text[start..cells[index].end], cells[index].typed)
        })
    }

    fn cell(self, column: usize) -> Option<(&'t str, bool)> {
        self.cells().find(|cell| cell.0 == column).map(|(_, text, typed)| (text, typed))
    }

    fn is_verbatim(self, column: usize) -> bool {
        let mut cells = self.table.cells[self.span.cells.clone()].iter();
        cells.any(|cell| cell.column as usize == column && cell.verbatim)
    }

    /// The text in `column`, if the table has that column and the cell is filled.
    pub(crate) fn get(self, column: impl Into<Option<usize>>) -> Option<&'t str> {
        self.cell(column.into()?).map(|cell| cell.0)
    }

    /// Every text in `column`: a graph file may repeat an attribute to give a list.
    pub(crate) fn get_all(self, column: usize) -> impl Iterator<Item = &'t str> {
        self.cells().filter(move |cell| cell.0 == column).map(|cell| cell.1)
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

    pub(crate) fn place(self) -> String {
        format!("{} {}", self.table.place, self.span.number)
    }

    pub(crate) fn fault(self, message: impl std::fmt::Display) -> Error {
        Error::new(message).at(self.place())
    }

    pub(crate) fn fault_in(self, column: usize, message: impl std::fmt::Display) -> Error {
        let title = quoted(self.table.title(column));
        Error::new(message).at(format_args!("{}, column {title}", self.place()))
    }
}
