//! Finding the column that holds geometry as text.

use super::layout::{HEADER_DEPTH, Heading};
use super::{Kind, Role, Row, Table, is_missing};
use crate::error::Result;

impl Table {
    /// In a raw sheet whose titles say nothing else, the last row above the first geometry that
    /// has a title for it.
    pub(super) fn geometry_heading(&self) -> Option<Heading> {
        let column_in = |row: Row<'_>| row.cells().find(|cell| is_geometry(cell.1)).map(|c| c.0);
        let mut rows = self.rows().take(HEADER_DEPTH).enumerate();
        let (first, column) = rows.find_map(|(at, row)| Some((at, column_in(row)?)))?;
        let is_title = |text: &str| !is_missing(text) && !text.contains(',');
        let header = (0..first).rfind(|&at| self.row(at).get(column).is_some_and(is_title))?;
        Some(Heading::Headed { header, kind: Kind::Sites })
    }

    /// The user's choice, else a column that starts with a geometry: by its title, if several do.
    pub(crate) fn geometry_column(&self) -> Option<usize> {
        if self.choices.is_off(Role::Geometry) {
            return None;
        }
        let head = || self.rows().take(HEADER_DEPTH);
        let holds_any = |&column: &usize| head().filter_map(|row| row.get(column)).any(is_geometry);
        let by_title = || self.column(Role::Geometry).filter(holds_any);
        let by_content = || head().flat_map(Row::cells).find(|cell| is_geometry(cell.1));
        let chosen = self.chosen_column(Role::Geometry).or_else(by_title);
        chosen.or_else(|| by_content().map(|cell| cell.0)).filter(|&at| at < self.titles().len())
    }

    /// The table with only the titles and the cells of the columns that are `wanted`.
    pub(crate) fn with_columns(&self, wanted: impl Fn(usize) -> bool) -> Result<Self> {
        Ok(Self::with_choices(self.cells.with_columns(wanted), &self.choices))
    }

    /// The same columns, for a choice of the rows.
    pub(crate) fn without_rows(&self) -> Result<Self> {
        Ok(Self::with_choices(self.cells.without_rows(), &self.choices))
    }

    /// Adds a row of another table, whose columns are matched by their titles.
    pub(crate) fn copy_row(&mut self, row: Row<'_>) -> Result<()> {
        self.cells.copy_row(*row)
    }
}

fn is_geometry(text: &str) -> bool {
    gsp_formats::geometry::parse_cell(text).is_ok()
}
