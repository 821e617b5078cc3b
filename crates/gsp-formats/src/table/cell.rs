//! Cells, and what a file says of their types.

use std::borrow::Cow;

/// Stands for a formula whose value the workbook does not store.
pub const UNCALCULATED: &str = "#UNCALCULATED!";
/// The digits that a GIS keeps of a number.
const EXACT_DIGITS: usize = 15;

/// A filled cell of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell<'t> {
    /// Counted from 0.
    pub column: usize,
    /// Its value, as text.
    pub text: &'t str,
    /// How the file stores it.
    pub kind: CellKind,
}

impl Cell<'_> {
    /// Whether a program wrote it, so that a number in it is free of any locale.
    pub fn is_typed(self) -> bool {
        !matches!(self.kind, CellKind::Loose | CellKind::Verbatim)
    }
}

/// How a file stores a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    /// As someone typed it into a sheet, but [`tidy`].
    Loose,
    /// In quotes that say that it is a name, whatever it looks like.
    Verbatim,
    /// As a program wrote it, without a type.
    Attribute,
    /// As text.
    Text,
    /// As a finite number, spelt as in JSON.
    Number,
    /// As `true` or `false`.
    Flag,
    /// As a list, spelt as in JSON.
    List,
}

/// What all the cells of a column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    /// True or false.
    Flag,
    /// Whole numbers of 64 bits.
    Integer,
    /// Any numbers.
    Real,
    /// Anything.
    Text,
}

impl ColumnType {
    /// A cell without a type is a number if that does not change it, as it would a postcode `01234`.
    pub(super) fn of(cell: Cell<'_>, is_point_decimal: bool) -> Self {
        let Cell { text, kind, .. } = cell;
        let is_numeral = || {
            let has_point = cell.is_typed() || is_point_decimal;
            text.len() <= EXACT_DIGITS
                && text.bytes().all(|b| b.is_ascii_digit() || b == b'-' || b == b'.' && has_point)
                && text.parse::<serde_json::Number>().is_ok()
        };
        match kind {
            CellKind::Flag => Self::Flag,
            CellKind::Text | CellKind::Verbatim | CellKind::List => Self::Text,
            CellKind::Loose | CellKind::Attribute if !is_numeral() => Self::Text,
            _ if text.parse::<i64>().is_ok() => Self::Integer,
            _ => Self::Real,
        }
    }

    /// The type that holds both.
    pub(super) fn with(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Integer | Self::Real, Self::Integer | Self::Real) => Self::Real,
            _ => Self::Text,
        }
    }

    /// How a cell of such a column is stored.
    pub fn cell_kind(self) -> CellKind {
        match self {
            Self::Flag => CellKind::Flag,
            Self::Integer | Self::Real => CellKind::Number,
            Self::Text => CellKind::Text,
        }
    }
}

/// `text` as it looks: no invisible marks, single spaces within, none around, and no formula guard.
#[inline]
pub fn tidy(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\'') {
        return text.into();
    }
    tidy_unusual(text)
}

fn tidy_unusual(text: &str) -> Cow<'_, str> {
    let text = unguarded(text.trim()).trim_start();
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && !text.contains("  ") {
        return text.into();
    }
    let invisible = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'];
    text.replace(invisible, "").split_whitespace().collect::<Vec<_>>().join(" ").into()
}

pub(super) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| needs_formula_guard(rest)).unwrap_or(text)
}

/// Whether a spreadsheet would run `text`, unless an apostrophe comes first.
pub(crate) fn needs_formula_guard(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}
