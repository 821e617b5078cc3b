//! A table, stated once and written as HTML, Markdown, CSV and LaTeX.

mod cells;
mod latex;
mod matrix;
mod plain;

pub(crate) use cells::{Cell, Column, Table};
pub(crate) use matrix::Matrix;

impl Table {
    /// The extension and the text of each of its files.
    pub(crate) fn files(&self) -> [(&'static str, String); 3] {
        [("csv", self.to_csv()), ("md", self.to_markdown()), ("tex", self.to_latex())]
    }
}
