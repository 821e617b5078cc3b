//! Requirements as a square matrix, with names along the top and down the left.

use std::collections::HashSet;

use gsp_formats::CellKind;

use super::layout::titles_in;
use super::{Row, Table, fold, is_missing, unambiguous};
use crate::error::Result;

const MAX_MATRIX_BYTES: usize = 512 << 20;

impl Table {
    /// Whether `row` names, after its corner, the sites that also start the rows below it.
    pub(super) fn heads_matrix(&self, header: usize, row: Row<'_>) -> bool {
        let mut below =
            self.rows().skip(header + 1).filter_map(|row| row.cells().next()).peekable();
        let Some(&(corner, ..)) = below.peek() else { return false };
        let names: HashSet<String> =
            row.cells().filter(|cell| cell.0 > corner).map(|cell| fold(cell.1)).collect();
        let known = below.take(names.len()).filter(|cell| names.contains(&fold(cell.1)));
        // Most, not all: a misspelt name is better reported as such.
        let known: HashSet<&str> = known.map(|cell| cell.1).collect();
        let is_data = row.cells().all(|cell| unambiguous(cell.1).is_some())
            && row.cells().any(|cell| cell.0 <= corner);
        !is_data && known.len() >= 2 && 3 * known.len() > 2 * names.len()
    }

    /// A square matrix as rows of from, to and paths.
    pub(super) fn matrix_pairs(&self, header: usize) -> Result<Self> {
        let names = titles_in(self.row(header));
        let mut pairs = self.without_rows()?;
        let mut bytes = 0;
        pairs.set_titles(["from", "to", "paths"].map(String::from).into());
        let rows = self.rows().skip(header + 1).filter(|row| !row.is_blank_or_comment());
        let corner = rows.clone().find_map(|row| row.cells().next()).map_or(0, |cell| cell.0);
        let sites: HashSet<String> =
            rows.clone().filter_map(|row| row.get(corner)).map(fold).collect();
        for row in rows.filter(|row| !row.is_total()) {
            for (column, paths, typed) in row.cells().filter(|cell| cell.0 > corner) {
                let to = names.get(column).filter(|name| !name.is_empty());
                let (Some(from), Some(to)) = (row.get(corner), to) else {
                    return Err(row.fault("a value has no site above it or none to its left"));
                };
                let is_remark = unambiguous(paths).is_none() && !sites.contains(&fold(to));
                if from != to && !is_missing(paths) && !is_remark {
                    pairs.start_row(row.number());
                    pairs.push(0, from, CellKind::Loose)?;
                    pairs.push(1, to, CellKind::Loose)?;
                    pairs.push(2, paths, if typed { CellKind::Number } else { CellKind::Loose })?;
                    bytes += from.len() + to.len();
                }
                // Every cell repeats two names, so a small file could fill the memory.
                if bytes > MAX_MATRIX_BYTES {
                    return Err(row.fault("the matrix is over the size limit; use levels instead"));
                }
            }
        }
        Ok(pairs)
    }
}
