//! The shape that spreadsheets, attributed graphs and layers share: rows of text under titles.

mod cell;

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::sync::Arc;

pub(crate) use cell::needs_formula_guard;
pub use cell::{Cell, CellKind, ColumnType, UNCALCULATED, tidy};

use crate::limits::{MAX_ATTRIBUTES, too_many_attributes};
use crate::{Error, Result, quoted};

/// The kind of file that a table is from, which decides how far its spelling is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Text with this separator.
    Delimited(char),
    /// A sheet of a workbook.
    Workbook,
    /// The attributes of a graph or a layer: ids are exact, and numbers have a decimal point.
    Graph,
}

/// A sheet of a workbook. Its table has no titles: any row may be the header.
#[derive(Debug)]
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// Whether the workbook hides it.
    pub is_hidden: bool,
    /// Its cells, in the rows that have any.
    pub table: Table,
}

/// Rows of cells, all in one arena. Only filled cells take room, so memory follows the size of the
/// file whatever its shape.
///
/// ```
/// use gsp_formats::{Dialect, Table};
///
/// let mut table = Table::new(Dialect::Graph, "node");
/// table.start_row(7);
/// table.push_attribute("name", "Mill")?;
/// assert_eq!(table.row(0).get(table.column_called("name")), Some("Mill"));
/// assert_eq!(table.row(0).place(), "node 7");
/// # Ok::<(), gsp_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    dialect: Dialect,
    place: String,
    /// Shared with the tables that have the same columns, so that rows are copied without comparing them.
    titles: Arc<Vec<String>>,
    columns_by_title: HashMap<String, usize>,
    /// The column after the last one that was asked for by title: most rows list the same titles.
    likely_column: usize,
    declared: Vec<(usize, ColumnType)>,
    text: String,
    cells: Vec<Stored>,
    rows: Vec<Span>,
}

/// A cell in eight bytes.
#[derive(Clone, Copy, Debug)]
struct Stored {
    /// Its text starts where that of the cell before ends.
    end: u32,
    column: [u8; 3],
    kind: CellKind,
}

impl Stored {
    #[inline]
    fn column(self) -> usize {
        let [low, middle, high] = self.column;
        u32::from_le_bytes([low, middle, high, 0]) as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Span {
    number: usize,
    first: usize,
    count: u32,
    width: u32,
}

impl Table {
    /// An empty table. `place` is what messages call a row, before its number: `row`, `feature`.
    pub fn new(dialect: Dialect, place: impl Into<String>) -> Self {
        Self {
            dialect,
            place: place.into(),
            titles: Arc::default(),
            columns_by_title: HashMap::new(),
            likely_column: 0,
            declared: Vec::new(),
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// The kind of file that it is from.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows, in order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator + Clone {
        self.rows.iter().map(|span| Row { table: self, span })
    }

    /// The row at `index`, counted from 0.
    pub fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, span: &self.rows[index] }
    }

    /// The title of each column. Some may be empty.
    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// The title of `column`, or nothing.
    pub fn title(&self, column: usize) -> &str {
        self.titles.get(column).map_or("", String::as_str)
    }

    /// The first column that has exactly this title.
    pub fn column_called(&self, title: &str) -> Option<usize> {
        self.columns_by_title.get(title).copied()
    }

    /// The titles, for a message.
    pub fn listed_titles(&self) -> String {
        let titles = self.titles.iter().filter(|title| !title.is_empty());
        titles.take(20).map(|title| quoted(title)).collect::<Vec<_>>().join(", ")
    }

    /// For each titled column, the narrowest type that holds all its cells unchanged.
    pub fn column_types(&self) -> Vec<ColumnType> {
        let mut types = vec![None; self.titles.len()];
        self.declared.iter().for_each(|&(column, declared)| types[column] = Some(declared));
        let mut is_open = Vec::from_iter(types.iter().map(Option::is_none));
        for cell in self.rows().flat_map(Row::cells) {
            if is_open.get(cell.column) == Some(&true) {
                let own = ColumnType::of(cell, self.dialect == Dialect::Delimited(','));
                let joint = types[cell.column].map_or(own, |all| own.with(all));
                (types[cell.column], is_open[cell.column]) =
                    (Some(joint), joint != ColumnType::Text);
            }
        }
        types.into_iter().map(|all| all.unwrap_or(ColumnType::Text)).collect()
    }

    /// The column that has this title, which is added if it is new.
    pub fn add_column(&mut self, title: &str) -> Result<usize> {
        let is_likely = self.titles.get(self.likely_column).is_some_and(|next| next == title);
        let known = is_likely.then_some(self.likely_column).or_else(|| self.column_called(title));
        let column = known.unwrap_or(self.titles.len());
        if known.is_none() {
            if column >= MAX_ATTRIBUTES {
                return Err(too_many_attributes());
            }
            self.columns_by_title.insert(title.to_owned(), column);
            Arc::make_mut(&mut self.titles).push(title.to_owned());
        }
        self.likely_column = if column + 1 < self.titles.len() { column + 1 } else { 0 };
        Ok(column)
    }

    /// Adds a column whose type is known, whatever its cells hold. GeoJSON shows its gaps as nulls.
    pub fn declare_column(&mut self, title: &str, declared: ColumnType) -> Result<usize> {
        let column = self.add_column(title)?;
        self.declared.push((column, declared));
        Ok(column)
    }

    pub(crate) fn declared_columns(&self) -> impl Iterator<Item = usize> {
        self.declared.iter().map(|declared| declared.0)
    }

    /// Gives the columns these titles, in place of any that they had.
    pub fn set_titles(&mut self, titles: Vec<String>) {
        let columns = titles.iter().cloned().enumerate().rev();
        self.columns_by_title = columns.map(|(column, title)| (title, column)).collect();
        (self.titles, self.declared) = (titles.into(), Vec::new());
    }

    /// Starts the row that the file knows by `number`.
    pub fn start_row(&mut self, number: usize) {
        self.rows.push(Span { number, first: self.cells.len(), count: 0, width: 0 });
    }

    /// Adds a cell to the row that was started last, exactly as it stands.
    #[inline]
    pub fn push(&mut self, column: usize, text: &str, kind: CellKind) -> Result<()> {
        self.text.push_str(text);
        self.end_cell(column, kind)
    }

    /// Like [`push`](Self::push), for a value that is not yet text.
    pub fn push_display(
        &mut self,
        column: usize,
        value: impl Display,
        kind: CellKind,
    ) -> Result<()> {
        write!(self.text, "{value}").map_err(Error::new)?;
        self.end_cell(column, kind)
    }

    #[inline]
    fn end_cell(&mut self, column: usize, kind: CellKind) -> Result<()> {
        let (Ok(end), ..MAX_ATTRIBUTES) = (u32::try_from(self.text.len()), column) else {
            return Err(overflow(column));
        };
        let [low, middle, high, _] = (column as u32).to_le_bytes();
        self.cells.push(Stored { end, column: [low, middle, high], kind });
        if let Some(row) = self.rows.last_mut() {
            (row.count, row.width) = (row.count + 1, row.width.max(column as u32 + 1));
        }
        Ok(())
    }

    /// Adds an attribute to the last row, exactly as it stands. To repeat one is to give a list.
    pub fn push_attribute(&mut self, title: &str, text: &str) -> Result<()> {
        let column = self.add_column(title)?;
        self.push(column, text, CellKind::Attribute)
    }

    /// Adds a row of attributes, as titles and texts.
    pub(crate) fn push_row<'a>(
        &mut self,
        number: usize,
        attributes: impl IntoIterator<Item = &'a (String, String)>,
    ) -> Result<()> {
        self.start_row(number);
        attributes.into_iter().try_for_each(|(title, text)| self.push_attribute(title, text))
    }

    /// Adds a value to the last row, without the spaces around it. A blank only adds the column.
    pub(crate) fn push_value(&mut self, title: &str, text: &str, kind: CellKind) -> Result<()> {
        match (self.add_column(title)?, text.trim()) {
            (_, "") => Ok(()),
            (column, text) => self.push(column, text, kind),
        }
    }

    /// Adds a field of a sheet to the last row. A blank only widens the row.
    #[inline]
    pub(crate) fn push_field(&mut self, column: usize, text: &str, kind: CellKind) -> Result<()> {
        if let Some(row) = self.rows.last_mut() {
            row.width = column as u32 + 1;
        }
        let text = match kind {
            CellKind::Verbatim if !text.trim().is_empty() => cell::unguarded(text).into(),
            _ => tidy(text),
        };
        if text.is_empty() { Ok(()) } else { self.push(column, &text, kind) }
    }

    /// Keeps the rows whose indices pass the test.
    pub fn retain_rows(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut indices = 0..;
        self.rows.retain(|_| indices.next().is_some_and(&mut keep));
    }

    /// The same columns, for other rows.
    #[must_use]
    pub fn without_rows(&self) -> Self {
        let (titles, columns_by_title) = (self.titles.clone(), self.columns_by_title.clone());
        Self { titles, columns_by_title, ..Self::new(self.dialect, &self.place) }
    }

    /// A copy in which only the titled columns that are `wanted` keep their titles and cells.
    #[must_use]
    pub fn with_columns(&self, wanted: impl Fn(usize) -> bool) -> Self {
        let mut table = Self::new(self.dialect, &self.place);
        let title = |column| if wanted(column) { self.title(column) } else { "" }.to_owned();
        table.set_titles((0..self.titles.len()).map(title).collect());
        for row in self.rows() {
            table.start_row(row.number());
            for cell in row.cells().filter(|it| it.column < self.titles.len() && wanted(it.column))
            {
                table.push(cell.column, cell.text, cell.kind).expect("it fitted in this table");
            }
        }
        table
    }

    /// Adds a row of another table, whose columns are matched by their titles.
    pub fn copy_row(&mut self, row: Row<'_>) -> Result<()> {
        let is_alike = Arc::ptr_eq(&self.titles, &row.table.titles);
        self.start_row(row.number());
        for Cell { column, text, kind } in row.cells() {
            let column = match row.table.titles.get(column) {
                Some(title) if is_alike || self.titles.get(column) == Some(title) => column,
                Some(title) => self.add_column(title)?,
                None => continue,
            };
            self.push(column, text, kind)?;
        }
        Ok(())
    }
}

#[cold]
fn overflow(column: usize) -> Error {
    match column {
        MAX_ATTRIBUTES.. => too_many_attributes(),
        _ => Error::new("the table's text is over the limit of 4 GiB"),
    }
}

/// One row of a [`Table`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'t> {
    table: &'t Table,
    span: &'t Span,
}

impl<'t> Row<'t> {
    /// The table that it is in.
    pub fn table(self) -> &'t Table {
        self.table
    }

    /// The number that the file knows it by.
    pub fn number(self) -> usize {
        self.span.number
    }

    /// The number of its fields, filled or not.
    pub fn width(self) -> usize {
        self.span.width as usize
    }

    /// Its filled cells, in the order of the file.
    #[inline]
    pub fn cells(self) -> impl ExactSizeIterator<Item = Cell<'t>> + Clone {
        self.indices().map(move |index| self.cell_at(index))
    }

    /// The first cell in `column`, if the table has that column and the cell is filled.
    #[inline(always)]
    pub fn cell(self, column: impl Into<Option<usize>>) -> Option<Cell<'t>> {
        let column = column.into()?;
        let offset =
            self.table.cells[self.indices()].iter().position(|it| it.column() == column)?;
        Some(self.cell_at(self.span.first + offset))
    }

    /// The text of that [`cell`](Self::cell).
    #[inline]
    pub fn get(self, column: impl Into<Option<usize>>) -> Option<&'t str> {
        self.cell(column).map(|cell| cell.text)
    }

    /// Every text in `column`: a graph file may repeat an attribute to give a list.
    pub fn get_all(self, column: usize) -> impl Iterator<Item = &'t str> {
        self.cells().filter(move |cell| cell.column == column).map(|cell| cell.text)
    }

    /// Where it stands, for a message: `row 7`.
    pub fn place(self) -> String {
        format!("{} {}", self.table.place, self.span.number)
    }

    /// An error at this row.
    pub fn fault(self, message: impl Display) -> Error {
        Error::new(message).at(self.place())
    }

    /// An error at one of its cells.
    pub fn fault_in(self, column: usize, message: impl Display) -> Error {
        let title = quoted(self.table.title(column));
        Error::new(message).at(format_args!("{}, column {title}", self.place()))
    }

    #[inline]
    fn indices(self) -> std::ops::Range<usize> {
        self.span.first..self.span.first + self.span.count as usize
    }

    #[inline]
    fn cell_at(self, index: usize) -> Cell<'t> {
        let Table { cells, text, .. } = self.table;
        let start = index.checked_sub(1).map_or(0, |before| cells[before].end);
        let stored = cells[index];
        let text = &text[start as usize..stored.end as usize];
        Cell { column: stored.column(), text, kind: stored.kind }
    }
}
