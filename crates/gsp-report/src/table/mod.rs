//! A table, stated once and written as HTML, Markdown, CSV and LaTeX.

mod cells;
mod latex;
mod matrix;
mod plain;

pub(crate) use cells::{Cell, Column, Table};
pub(crate) use matrix::Matrix;
