//! Numbers as spreadsheets print them: decimal commas, thousands separators, currencies and units.

use std::borrow::Cow;

use gsp_core::Cost;
use unicode_normalization::UnicodeNormalization;

use super::header::words;
use super::{Dialect, Role, Row, Table, Unit, is_error_value, is_missing};
use crate::error::{Result, quoted};

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

use DecimalMark::{Comma, Point};

impl DecimalMark {
    fn symbol(self) -> char {
        if self == Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Point { Comma } else { Point }
    }
}

/// A cell taken apart: `-$1,200.5` or `12,5 km`.
struct Numeral {
    negative: bool,
    digits: String,
    unit: String,
}

/// What a numeral tells about its decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Nothing,
    Uses(DecimalMark),
    /// Like `1,234`: it holds this mark, which may also be a thousands separator.
    Doubtful(DecimalMark),
}

impl Numeral {
    fn parse(text: &str) -> Option<Self> {
        let text: Cow<'_, str> =
            if text.is_ascii() { text.into() } else { text.nfkc().collect::<String>().into() };
        let start = text.find(|c: char| c.is_ascii_digit())?;
        let start = start - usize::from(text[..start].ends_with(['.', ',']));
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        let (before, after) = (&text[..start], text[end..].trim_start_matches('.'));
        let after = after.trim_start_matches(",-");
        let minus = ['-', '−', '–', '('];
        let is_unit = |c: &char| !(c.is_whitespace() || minus.contains(c) || "+)'=\"".contains(*c));
        Some(Self {
            negative: before.contains(minus) || after.trim() == "-",
            digits: text[start..end].to_owned(),
            unit: before.chars().chain(after.chars()).filter(is_unit).collect(),
        })
    }

    fn evidence(&self) -> Evidence {
        match (self.with_mark(Point), self.with_mark(Comma)) {
            (Some(_), None) => Evidence::Uses(Point),
            (None, Some(_)) => Evidence::Uses(Comma),
            (Some(one), Some(other)) if one != other => {
                Evidence::Doubtful(if self.digits.contains('.') { Point } else { Comma })
            }
            _ => Evidence::Nothing,
        }
    }

    /// The number in Rust's own spelling, if it is well formed with `mark` as its decimal mark.
    fn with_mark(&self, mark: DecimalMark) -> Option<String> {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let exponent_at = self.digits.find(['e', 'E']).unwrap_or(self.digits.len());
        let (mantissa, exponent) = self.digits.split_at(exponent_at);
        let (whole, fraction) = mantissa.split_once(mark.symbol()).unwrap_or((mantissa, ""));
        let groups: Vec<&str> = whole.split([mark.other().symbol(), ' ', '\'', '’']).collect();
        let well_grouped = match groups[..] {
            // India groups by two above the thousands.
            [first, ref middle @ .., last] => {
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                    && last.len() == 3
            }
            _ => true,
        };
        let sign = if self.negative { "-" } else { "" };
        let plain = format!("{sign}{}.{fraction}{exponent}", groups.concat());
        let sound =
            well_grouped && groups.iter().all(|group| is_digits(group)) && is_digits(fraction);
        (sound && plain.parse::<f64>().is_ok()).then_some(plain)
    }
}

/// `text` in Rust's own spelling, if it is a bare number with only one reading.
pub(crate) fn unambiguous(text: &str) -> Option<Cow<'_, str>> {
    if text.parse::<f64>().is_ok_and(f64::is_finite) {
        return Some(text.into());
    }
    let numeral = Numeral::parse(text).filter(|numeral| numeral.unit.is_empty())?;
    match numeral.evidence() {
        Evidence::Nothing => numeral.with_mark(Point).map(Cow::Owned),
        Evidence::Uses(mark) => numeral.with_mark(mark).map(Cow::Owned),
        Evidence::Doubtful(_) => None,
    }
}

/// Reads the numbers of one column, which share a decimal mark and a unit.
pub(crate) struct Numbers<'t> {
    table: &'t Table,
    pub(crate) column: usize,
    /// The user's choice, which binds every cell.
    chosen: Option<DecimalMark>,
    /// How to read doubtful cells, once one has been met.
    inferred: Option<DecimalMark>,
    unit: Option<String>,
    title_unit: Option<Unit>,
    /// What was assumed, for the user to see.
    pub(crate) note: Option<String>,
}

impl<'t> Numbers<'t> {
    pub(crate) fn new(table: &'t Table, column: usize, chosen: Option<DecimalMark>) -> Self {
        let title_unit = Unit::in_title(table.title(column));
        Self { table, column, chosen, inferred: None, unit: None, title_unit, note: None }
    }

    /// The unit of length in the cells read so far, else in the title.
    pub(crate) fn length_unit(&self) -> Option<Unit> {
        let in_cells = self.unit.as_deref().filter(|unit| !unit.is_empty());
        in_cells.and_then(Unit::in_title).or(self.title_unit)
    }

    pub(crate) fn cost(&mut self, row: Row<'t>) -> Result<Option<Cost>> {
        let Some(plain) = self.plain(row)? else { return Ok(None) };
        let fault = |error| row.fault_in(self.column, format!("{error}, found {}", quoted(&plain)));
        plain.parse().map(Some).map_err(fault)
    }

    pub(crate) fn coordinate(&mut self, row: Row<'t>) -> Result<Option<f64>> {
        let Some(plain) = self.plain(row)? else { return Ok(None) };
        let value = plain.parse().ok().filter(|value: &f64| value.abs() < 1e100);
        value.map(Some).ok_or_else(|| self.unexpected(row, "a coordinate"))
    }

    pub(crate) fn paths(&mut self, row: Row<'t>) -> Result<Option<u32>> {
        let cure = || {
            let cure =
                format!("if the column means something else, use {}", Role::Paths.option(""));
            format!("a whole number of paths, such as 2 ({cure})")
        };
        if row.get(self.column).is_some_and(|text| {
            !is_missing(text) && !is_error_value(text) && Numeral::parse(text).is_none()
        }) {
            return Err(self.unexpected(row, &cure()));
        }
        let Some(plain) = self.plain(row)? else { return Ok(None) };
        let is_count = |value: &f64| f64::from(*value as u32) == *value;
        let value = plain.parse().ok().filter(is_count).map(|value| Some(value as u32));
        value.ok_or_else(|| self.unexpected(row, &cure()))
    }

    fn unexpected(&self, row: Row<'_>, expected: &str) -> crate::Error {
        let found = quoted(row.get(self.column).unwrap_or_default());
        row.fault_in(self.column, format_args!("expected {expected}, found {found}"))
    }

    /// The cell in Rust's own spelling, unless it is empty.
    fn plain(&mut self, row: Row<'t>) -> Result<Option<Cow<'t, str>>> {
        let cell = row.cell(self.column).filter(|cell| !is_missing(cell.0));
        let Some((text, typed)) = cell.map(|(text, typed)| (text.trim(), typed)) else {
            return Ok(None);
        };
        if self.is_plain(text, typed) {
            return self.check_unit(row, "").map(|()| Some(text.into()));
        }
        row.check_cell(self.column, text)?;
        let numeral = Numeral::parse(text).ok_or_else(|| self.unexpected(row, "a number"))?;
        let mark = match (self.chosen, numeral.evidence()) {
            (Some(mark), _) | (_, Evidence::Uses(mark)) => mark,
            (_, Evidence::Nothing) => Point,
            (_, Evidence::Doubtful(held)) => self.settle(row, text, held)?,
        };
        let plain = numeral.with_mark(mark).ok_or_else(|| self.unexpected(row, "a number"))?;
        self.check_unit(row, &numeral.unit).map(|()| Some(plain.into()))
    }

    /// The quick way for most cells: `12`, `12.5` and whatever a program stored as a number.
    fn is_plain(&self, text: &str, typed: bool) -> bool {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        match text.split_once('.') {
            _ if typed => text.parse::<f64>().is_ok(),
            None => is_digits(text),
            Some((whole, fraction)) => {
                let settled = fraction.len() != 3 || self.inferred == Some(Point);
                self.chosen != Some(Comma) && settled && is_digits(whole) && is_digits(fraction)
            }
        }
    }

    /// The decimal mark of a doubtful cell: that of its column, else its table, else its file type.
    fn settle(&mut self, row: Row<'_>, text: &str, held: DecimalMark) -> Result<DecimalMark> {
        if let Some(mark) = self.inferred {
            return Ok(mark);
        }
        let customary = match self.table.dialect {
            Dialect::Delimited(',') => Some(Point),
            Dialect::Delimited(';') => (held == Comma).then_some(Comma),
            // Among 850 and 975, a 1.200 is as likely to be large as small.
            _ => (held == Point && self.is_always_marked()).then_some(Point),
        };
        let own = self.marks_in(|column| column == self.column);
        let mark = match (&own[..], &self.marks_in(|_| true)[..]) {
            (&[mark], _) => Some(mark),
            ([], &[mark]) => Some(mark),
            ([], _) => customary,
            _ => None,
        };
        let cure = "@[decimal point] or @[decimal comma]";
        let mark = mark.ok_or_else(|| {
            let doubt = format!("the mark in {} may separate decimals or thousands", quoted(text));
            row.fault_in(self.column, format_args!("{doubt}; say which with {cure}"))
        })?;
        let is_standard =
            (held, mark, self.table.dialect) == (Point, Point, Dialect::Delimited(','));
        if own.is_empty() && !is_standard {
            let role = if held == mark { "decimals" } else { "thousands" };
            let reading = format!("the mark in {} was taken to separate {role}", quoted(text));
            self.note = Some(format!("{}: {reading}; {cure} settles it", row.place()));
        }
        Ok(*self.inferred.insert(mark))
    }

    fn is_always_marked(&self) -> bool {
        let mut cells = self.table.rows().filter_map(|row| row.cell(self.column));
        cells.all(|(text, typed)| !typed && (text.contains('.') || text == "0" || is_missing(text)))
    }

    /// The decimal marks that numbers in the chosen columns prove to be in use.
    fn marks_in(&self, chosen: impl Fn(usize) -> bool) -> Vec<DecimalMark> {
        let cells = self.table.rows().flat_map(Row::cells);
        let marked = cells
            .filter(|&(column, text, typed)| chosen(column) && !typed && text.contains(['.', ',']));
        let mut marks = Vec::new();
        for (column, text, _) in marked {
            let numeral =
                Numeral::parse(text).filter(|n| column == self.column || n.unit.is_empty());
            if let Some(Evidence::Uses(mark)) = numeral.map(|numeral| numeral.evidence())
                && !marks.contains(&mark)
            {
                marks.push(mark);
            }
        }
        marks
    }

    /// `5 km` and `300 m`, or `2k` and `900`, cannot be compared by their numbers.
    fn check_unit(&mut self, row: Row<'_>, unit: &str) -> Result<()> {
        let first = self.unit.get_or_insert_with(|| unit.to_owned());
        if first.is_empty() && unit.is_empty() {
            return Ok(());
        }
        if unit.chars().count() > 12 || unit.contains(['<', '>', '#', '?', '~']) {
            return Err(self.unexpected(row, "a number"));
        }
        let goes_without_saying = |unit: &str| {
            let title = self.table.title(self.column).replace(['(', '['], " ");
            matches!(unit, "$" | "€" | "£" | "¥" | "₹")
                || words(&title).contains(&unit.to_lowercase())
        };
        if first.is_empty() && goes_without_saying(unit) {
            unit.clone_into(first);
        }
        if first.eq_ignore_ascii_case(unit) || unit.is_empty() && goes_without_saying(first) {
            return Ok(());
        }
        let expected = match first.as_str() {
            "" => "a bare number like those above it".to_owned(),
            unit => format!("a number with {} like those above it", quoted(unit)),
        };
        Err(self.unexpected(row, &expected))
    }
}
