//! A square matrix, with names along the top and down the left.

use std::collections::{HashMap, HashSet};

use gsp_formats::{Cell, Row, Table};

use super::layout::{HEADER_DEPTH, is_blank_or_comment, is_total, titles_in};
use super::number::unambiguous;
use super::words::{fold, is_missing};
use crate::error::{Result, quoted};

/// Every cell repeats two names, so a small file could fill the memory.
const MAX_BYTES: usize = 512 << 20;

/// A matrix in a raw sheet.
pub(crate) struct Matrix<'t> {
    top: Row<'t>,
    /// The column of names.
    corner: usize,
    rows: Vec<Row<'t>>,
}

impl<'t> Matrix<'t> {
    /// The matrix whose top row is above `limit`, where another kind of header stands.
    pub(crate) fn of(sheet: &'t Table, limit: Option<usize>) -> Option<Self> {
        let wide = sheet.rows().enumerate().filter(|(_, row)| row.cells().len() > 1);
        let mut tops = wide.take(HEADER_DEPTH).take_while(|top| limit.is_none_or(|at| top.0 <= at));
        tops.find_map(|(header, top)| {
            let below = sheet.rows().skip(header + 1).filter(|&row| !is_blank_or_comment(row));
            let corner = below.clone().next()?.cells().next()?.column;
            let names = top.cells().filter(|cell| cell.column > corner);
            let names = HashSet::<String>::from_iter(names.map(|cell| fold(cell.text)));
            let left = below.clone().take(names.len()).filter_map(|row| row.get(corner));
            // Most, not all: a misspelt name is better reported as such.
            let known = HashSet::<&str>::from_iter(left.filter(|it| names.contains(&fold(it))));
            let is_data =
                top.get(corner).is_some() && top.cells().all(|it| unambiguous(it.text).is_some());
            let is_square = !is_data && known.len() >= 2 && 3 * known.len() > 2 * names.len();
            // Footnotes have no values, and a row of units has no name.
            let is_row = |&row: &Row<'_>| match row.get(corner) {
                Some(name) if names.contains(&fold(name)) => true,
                name => row.cells().len() > 1 && !name.is_some_and(is_missing) && !is_total(row),
            };
            is_square.then(|| Self { top, corner, rows: below.filter(is_row).collect() })
        })
    }

    /// The cells as rows of from, to and paths.
    pub(crate) fn pairs(&self) -> Result<Table> {
        self.list("paths", |_, _, _| Ok(true))
    }

    /// The cells as rows of from, to and cost, and the names as a table of sites. As in a matrix of
    /// adjacency, 0 is no link, unless it shows two sites to be at one place.
    pub(crate) fn links(&self) -> Result<[Table; 2]> {
        let (mut sites, mut by_name) = (self.table(&["name"]), HashMap::<String, _>::new());
        for &row in &self.rows {
            let Some(name) = row.cell(self.corner) else { continue };
            sites.start_row(row.number());
            sites.push(0, name.text, name.kind)?;
            by_name.insert(fold(name.text), row);
        }
        let values = |row: Row<'t>| row.cells().skip(1).map(|cell| (cell.column, cell.text));
        let are_together = |one, other| {
            let distinct = || HashSet::<&str>::from_iter(values(one).map(|cell| cell.1)).len();
            values(one).eq(values(other)) && distinct() > 2
        };
        let links = self.list("cost", |row, cell, above| match by_name.get(above) {
            None => Err(self.top.fault(format_args!(
                "{} has a column but no row; add the row, or spell the two alike",
                quoted(self.top.get(cell.column).unwrap_or(above))
            ))),
            Some(&other) => {
                let is_zero = unambiguous(cell.text).is_some_and(|it| it.parse() == Ok(0.0));
                Ok(!is_zero || are_together(row, other))
            }
        })?;
        Ok([sites, links])
    }

    fn table(&self, titles: &[&str]) -> Table {
        let mut table = self.top.table().without_rows();
        table.set_titles(titles.iter().map(|&title| title.into()).collect());
        table
    }

    /// A row for each filled cell off the diagonal that `counts`, given the folded name above it.
    fn list(
        &self,
        title: &str,
        counts: impl Fn(Row<'t>, Cell<'t>, &str) -> Result<bool>,
    ) -> Result<Table> {
        let (mut list, mut bytes) = (self.table(&["from", "to", title]), 0);
        let names = titles_in(self.top);
        let keys = Vec::from_iter(names.iter().map(|name| fold(name)));
        let left = Vec::from_iter(self.rows.iter().map(|row| row.get(self.corner).map(fold)));
        let sites = HashSet::<&String>::from_iter(left.iter().flatten());
        for (&row, key) in self.rows.iter().zip(&left) {
            for cell in row.cells().filter(|cell| cell.column > self.corner) {
                let to = names.get(cell.column).filter(|name| !name.is_empty());
                let (Some(from), Some(to)) = (row.cell(self.corner), to) else {
                    return Err(row.fault("a value has no site above it or none to its left"));
                };
                let above = &keys[cell.column];
                let is_remark = !sites.contains(above) && unambiguous(cell.text).is_none();
                let is_void = is_missing(cell.text) || cell.text.parse() == Ok(f64::INFINITY);
                if Some(above) == key.as_ref() || is_void || is_remark || !counts(row, cell, above)?
                {
                    continue;
                }
                bytes += from.text.len() + to.len();
                if bytes > MAX_BYTES {
                    return Err(row.fault("the matrix is over the size limit; list its pairs"));
                }
                list.start_row(row.number());
                list.push(0, from.text, from.kind)?;
                list.push(1, to, from.kind)?;
                list.push(2, cell.text, cell.kind)?;
            }
        }
        Ok(list)
    }
}
