//! Tables of cases against algorithms.

use super::cells::{Cell, Column, Table};

/// A table wider than so many letters turns its algorithms into rows, if that makes it narrower.
const COMFORTABLE_WIDTH: usize = 110;

/// For each case and algorithm, one cell, or one for each of `parts`.
pub(crate) struct Matrix<'a> {
    /// What the cases are.
    pub(crate) heading: &'a str,
    pub(crate) algorithms: Vec<&'a str>,
    pub(crate) parts: &'static [&'static str],
    /// Each case's label and its cells, algorithm by algorithm.
    pub(crate) cases: Vec<(String, Vec<Cell>)>,
}

impl Matrix<'_> {
    /// Sets the greatest value of each of the given parts in bold in each case, unless all agree.
    pub(crate) fn with_best_in_bold(mut self, parts: impl Iterator<Item = usize> + Clone) -> Self {
        let span = self.span();
        let shown = |cell: &Cell| cell.text.parse::<f64>().ok();
        for (_, cells) in &mut self.cases {
            for part in parts.clone() {
                let values = || cells.iter().skip(part).step_by(span).filter_map(shown);
                let best = values().reduce(f64::max).filter(|&best| values().any(|v| v < best));
                for cell in cells.iter_mut().skip(part).step_by(span) {
                    cell.is_bold = best.is_some() && shown(cell) == best;
                }
            }
        }
        self
    }

    pub(crate) fn into_table(self, name: impl Into<String>, caption: impl Into<String>) -> Table {
        let span = self.span();
        let labels: Vec<&str> = self.cases.iter().map(|case| case.0.as_str()).collect();
        let (usual, turned) =
            (self.width(&labels, &self.algorithms), self.width(&self.algorithms, &labels));
        let columns = |first: &str, titles: &[&str]| {
            let rest = titles.iter().map(|&title| Column::split(title, self.parts));
            [first.into()].into_iter().chain(rest).collect::<Vec<Column>>()
        };
        if labels.is_empty() || usual <= turned.max(COMFORTABLE_WIDTH) {
            let rows = (self.cases.iter())
                .map(|(label, cells)| [&[Cell::text(label)], cells.as_slice()].concat());
            return Table::new(name, caption, columns(self.heading, &self.algorithms), rows);
        }
        let rows = self.algorithms.iter().enumerate().map(|(at, &label)| {
            let cells = self.cases.iter().flat_map(|case| &case.1[at * span..][..span]);
            [Cell::text(label)].into_iter().chain(cells.cloned()).collect()
        });
        let corner = format!("Algorithm / {}", self.heading.to_lowercase());
        Table::new(name, caption, columns(&corner, &labels), rows)
    }

    fn span(&self) -> usize {
        self.parts.len().max(1)
    }

    fn width(&self, rows: &[&str], columns: &[&str]) -> usize {
        let first = rows.iter().map(|label| label.len()).max().unwrap_or(0);
        first + columns.iter().map(|title| title.len().max(7 * self.span())).sum::<usize>()
    }
}
