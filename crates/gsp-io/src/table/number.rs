//! Numbers as spreadsheets print them: decimal commas, thousands separators, currencies and units.

use std::borrow::Cow;

use gsp_core::{Availability, Cost};
use gsp_formats::{Cell, Dialect, Row, Table};
use unicode_normalization::UnicodeNormalization;

use super::role::{Role, Topic};
use super::title;
use super::words::{intact, is_missing};
use crate::error::{Error, Result, quoted};
use crate::units::Unit;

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

const CURRENCIES: [&str; 5] = ["$", "€", "£", "¥", "₹"];

/// A cell taken apart: `-$1,200.5` or `12,5 km`.
struct Numeral<'t> {
    is_negative: bool,
    digits: Cow<'t, str>,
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

impl<'t> Numeral<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        if !text.is_ascii() {
            let text = String::from_iter(text.nfkc());
            let Numeral { is_negative, digits, unit } = Numeral::split(&text)?;
            return Some(Self { is_negative, digits: digits.into_owned().into(), unit });
        }
        Self::split(text)
    }

    fn split(text: &'t str) -> Option<Self> {
        let start = text.find(|c: char| c.is_ascii_digit())?;
        let start = start - usize::from(text[..start].ends_with(['.', ',']));
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        let (before, after) = (&text[..start], text[end..].trim_start_matches('.'));
        let after = after.trim_start_matches(",-");
        let minus = ['-', '−', '–', '('];
        let is_unit = |c: &char| !(c.is_whitespace() || minus.contains(c) || "+)'=\"".contains(*c));
        Some(Self {
            is_negative: before.contains(minus) || after.trim() == "-",
            digits: text[start..end].into(),
            unit: before.chars().chain(after.chars()).filter(is_unit).collect(),
        })
    }

    fn evidence(&self) -> Evidence {
        match [Point, Comma].map(|mark| self.is_sound_with(mark)) {
            [true, false] => Evidence::Uses(Point),
            [false, true] => Evidence::Uses(Comma),
            [true, true] if self.digits.contains('.') => Evidence::Doubtful(Point),
            [true, true] if self.digits.contains(',') => Evidence::Doubtful(Comma),
            _ => Evidence::Nothing,
        }
    }

    fn is_sound_with(&self, mark: DecimalMark) -> bool {
        let [point, gap] = if mark == Point { ['.', ','] } else { [',', '.'] };
        let (mantissa, power) = self.digits.split_once(['e', 'E']).unwrap_or((&self.digits, "0"));
        let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
        let mut groups = whole.split([gap, ' ', '\'', '’']);
        let (first, last) = (groups.next().unwrap_or_default(), groups.next_back());
        // India groups by two above the thousands.
        let is_grouped = last.is_none_or(|last| {
            ((1..=3).contains(&first.len()) && !first.starts_with('0'))
                && groups.all(|group| matches!(group.len(), 2 | 3) && are_digits(group))
                && (last.len() == 3 && are_digits(last))
        });
        is_grouped && are_digits(first) && are_digits(fraction) && power.parse::<i32>().is_ok()
    }

    /// The number in Rust's own spelling, if it is well formed with `mark` as its decimal mark.
    fn with_mark(self, mark: DecimalMark) -> Option<Cow<'t, str>> {
        let point = if mark == Point { '.' } else { ',' };
        let is_kept = |c: char| c == point || c.is_ascii_alphanumeric() || "+-".contains(c);
        if !self.is_sound_with(mark) {
            return None;
        } else if mark == Point && !self.is_negative && self.digits.chars().all(is_kept) {
            return Some(self.digits);
        }
        let kept = self.digits.chars().filter(|&c| is_kept(c));
        let plain = kept.map(|c| if c == point { '.' } else { c });
        Some(self.is_negative.then_some('-').into_iter().chain(plain).collect())
    }
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `text` in Rust's own spelling, if it is a bare number with only one reading.
pub(crate) fn unambiguous(text: &str) -> Option<Cow<'_, str>> {
    if text.parse::<f64>().is_ok_and(f64::is_finite) {
        return Some(text.into());
    }
    let numeral = Numeral::parse(text).filter(|numeral| numeral.unit.is_empty())?;
    match numeral.evidence() {
        Evidence::Nothing => numeral.with_mark(Point),
        Evidence::Uses(mark) => numeral.with_mark(mark),
        Evidence::Doubtful(_) => None,
    }
}

/// Reads `-34.9`, `-34,9`, `34.9 S` or `34°54'0"S`. No angle has thousands, so any mark is decimal.
pub(crate) fn degrees(text: &str, [positive, negative]: [&str; 2]) -> Option<f64> {
    if let Some(plain) = unambiguous(text).filter(|_| !text.contains(',')) {
        return plain.parse().ok();
    }
    let text = text.trim().replace(',', ".").replace('−', "-").to_uppercase();
    let angle = text.trim_matches(|c| positive.contains(c) || negative.contains(c));
    let parts = angle.split(|c: char| c.is_whitespace() || "°º'′’\"″”:".contains(c));
    let mut parts = parts.filter(|part| !part.is_empty()).map(|part| part.parse::<f64>().ok());
    let mut value = parts.next()??.abs();
    for (per_degree, part) in [60.0, 3600.0].into_iter().zip(&mut parts) {
        value += part.filter(|part| (0.0..=60.0).contains(part))? / per_degree;
    }
    let is_negative =
        angle.trim_start().starts_with('-') || text.contains(|c| negative.contains(c));
    parts.next().is_none().then_some(if is_negative { -value } else { value })
}

/// The numbers of one column, which share a decimal mark and a unit.
#[derive(Clone)]
pub(crate) struct Numbers<'t> {
    table: &'t Table,
    pub(crate) column: usize,
    /// How to read doubtful cells.
    mark: DecimalMark,
    /// Whether the user chose the mark, which then binds every cell.
    is_chosen: bool,
    /// What stands beside the numbers, such as `km`, and whether it may be left out.
    suffix: (String, bool),
}

impl<'t> Numbers<'t> {
    /// Settles the mark and the unit of `column`.
    pub(crate) fn new(
        table: &'t Table,
        column: usize,
        chosen: Option<DecimalMark>,
    ) -> Result<Self> {
        let in_title = title::words(table.title(column));
        let goes_without_saying =
            |unit: &str| CURRENCIES.contains(&unit) || in_title.contains(&unit.to_lowercase());
        let (mut suffix, mut marks, mut doubtful) = (None, Vec::new(), None);
        for row in table.rows() {
            let Some(cell) = row.cell(column) else { continue };
            let (evidence, unit) = match is_plain(cell) {
                true => (Evidence::Nothing, String::new()),
                false => match Numeral::parse(cell.text) {
                    Some(numeral) => (numeral.evidence(), numeral.unit),
                    None => continue,
                },
            };
            match evidence {
                Evidence::Uses(mark) if !marks.contains(&mark) => marks.push(mark),
                Evidence::Doubtful(held) => _ = doubtful.get_or_insert((row, held)),
                _ => {}
            }
            let is_bare = suffix.as_ref().is_some_and(String::is_empty);
            if suffix.is_none() || is_bare && !unit.is_empty() && goes_without_saying(&unit) {
                suffix = Some(unit);
            }
        }
        let suffix = suffix.unwrap_or_default();
        let suffix = (suffix.clone(), suffix.is_empty() || goes_without_saying(&suffix));
        let mut numbers = Self { table, column, mark: Point, is_chosen: chosen.is_some(), suffix };
        numbers.mark = match (chosen, doubtful, &marks[..]) {
            (Some(mark), ..) | (_, _, &[mark]) => mark,
            (_, None, _) => Point,
            (_, Some((row, held)), own) => numbers.settle(row, held, own.is_empty())?,
        };
        Ok(numbers)
    }

    /// The mark of a column that does not prove its own: that of its table, else of its file type if
    /// the numbers bear that out.
    fn settle(&self, row: Row<'_>, held: DecimalMark, is_open: bool) -> Result<DecimalMark> {
        let table = self.table;
        let is_proven = |mark: DecimalMark| {
            let cells = table.rows().flat_map(Row::cells).filter(|cell| !cell.is_typed());
            let marked = cells.filter(|cell| cell.text.contains(['.', ',']));
            let mut numerals = marked.filter_map(|cell| Numeral::parse(cell.text));
            numerals.any(|it| it.unit.is_empty() && it.evidence() == Evidence::Uses(mark))
        };
        let texts = table.rows().filter_map(|row| row.get(self.column));
        let texts = texts.filter(|&text| text != "0" && !is_missing(text));
        let is_marked = |text: &str| text.contains(['.', ',']);
        let is_round = |text: &str| text.trim_end_matches(|c: char| !c.is_numeric()).ends_with('0');
        let all_marked = texts.clone().all(is_marked);
        // No program prints 850 beside 1.200, unless that is over a thousand.
        let is_grouped = !all_marked && texts.clone().any(|it| is_marked(it) && is_round(it));
        let is_money =
            Topic::of(self.title()) == Topic::Money || CURRENCIES.contains(&&*self.suffix.0);
        let mark = match ([Point, Comma].map(is_proven), table.dialect(), held) {
            ([true, false], ..) => Some(Point),
            ([false, true], ..) => Some(Comma),
            // Some programs put a decimal comma in quotes, but no price has three places.
            (_, Dialect::Delimited(','), Comma) => Some(Point).filter(|_| is_money || !all_marked),
            (_, Dialect::Delimited(','), Point) | (_, Dialect::Delimited(';'), Comma) => {
                Some(held).filter(|_| !is_grouped)
            }
            // No spreadsheet writes these.
            (_, Dialect::Delimited(' ' | '|'), Point) => Some(Point).filter(|_| !is_grouped),
            _ => None,
        };
        mark.filter(|_| is_open).ok_or_else(|| {
            let text = quoted(row.get(self.column).unwrap_or_default());
            let fault = format_args!(
                "the mark in {text} may separate decimals or thousands; \
                 say which with @[decimal point] or @[decimal comma]"
            );
            row.fault_in(self.column, fault)
        })
    }

    pub(crate) fn title(&self) -> &'t str {
        self.table.title(self.column)
    }

    /// The unit of length in the cells, else in the title.
    pub(crate) fn unit(&self) -> Option<Unit> {
        title::unit(&self.suffix.0).or_else(|| title::unit(self.title()))
    }

    /// An exact number of 0 or more, which messages call `what`.
    pub(crate) fn amount(&self, row: Row<'t>, what: &str) -> Result<Option<Cost>> {
        let Some(plain) = self.plain(row)? else { return Ok(None) };
        plain.parse().map(Some).map_err(|error: gsp_core::CostError| {
            let error = error.to_string().replace("a cost", &format!("the {what}"));
            let error = if what == "cost" { &error } else { error.split(';').next().unwrap_or("") };
            row.fault_in(self.column, format_args!("{error}, found {}", quoted(&plain)))
        })
    }

    pub(crate) fn float(&self, row: Row<'t>) -> Result<Option<f64>> {
        let Some(plain) = self.plain(row)? else { return Ok(None) };
        let value = plain.parse().ok().filter(|value: &f64| value.abs() < 1e100);
        value.map(Some).ok_or_else(|| self.unexpected(row, "a number"))
    }

    /// A whole number, in a column that has `role`.
    pub(crate) fn count(&self, row: Row<'t>, role: Role) -> Result<Option<u32>> {
        let whole = |value: f64| Some(value as u32).filter(|&whole| f64::from(whole) == value);
        self.or_off(row, role, "a whole number, such as 2", |plain| whole(plain.parse().ok()?))
    }

    /// An amount, in a column that has `role` and may well mean something else.
    pub(crate) fn quantity(&self, row: Row<'t>, role: Role) -> Result<Option<Cost>> {
        self.or_off(row, role, "an amount that is not negative", |plain| plain.parse().ok())
    }

    /// A share from 0 to 1, or a percentage: one that the cell or the title calls so, or over 50.
    pub(crate) fn availability(&self, row: Row<'t>) -> Result<Option<Availability>> {
        let says_percent =
            |text: &str| ["%", "percent", "pct"].iter().any(|it| text.to_lowercase().contains(it));
        let is_percentage = says_percent(&self.suffix.0) || says_percent(self.title());
        let share =
            |number: f64| if is_percentage || number > 50.0 { number / 100.0 } else { number };
        let expected = "shares such as 0.999, or percentages such as 99.9";
        self.or_off(row, Role::Availability, expected, |plain| {
            Availability::new(share(plain.parse().ok()?))
        })
    }

    /// What `read` makes of the cell, or else an error that offers to switch the column off.
    fn or_off<T>(
        &self,
        row: Row<'t>,
        role: Role,
        expected: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        intact(row, self.column)?;
        let value = self
            .plain(row)
            .ok()
            .and_then(|plain| plain.map_or(Some(None), |it| read(&it).map(Some)));
        value.ok_or_else(|| {
            let cure = format!("if the column means something else, use {}", role.option(""));
            self.unexpected(row, &format!("{expected} ({cure})"))
        })
    }

    fn unexpected(&self, row: Row<'_>, expected: &str) -> Error {
        let found = quoted(row.get(self.column).unwrap_or_default());
        row.fault_in(self.column, format_args!("expected {expected}, found {found}"))
    }

    /// The cell in Rust's own spelling, unless it is empty.
    fn plain(&self, row: Row<'t>) -> Result<Option<Cow<'t, str>>> {
        let Some(cell) = row.cell(self.column) else { return Ok(None) };
        let (suffix, is_optional) = &self.suffix;
        if is_plain(cell) && *is_optional {
            return Ok(Some(cell.text.into()));
        }
        let Some(text) = intact(row, self.column)?.filter(|text| !is_missing(text)) else {
            return Ok(None);
        };
        let is_unit = |unit: &str| unit.len() <= 12 && !unit.contains(['<', '>', '#', '?', '~']);
        let numeral = Numeral::parse(text).filter(|numeral| is_unit(&numeral.unit));
        let numeral = numeral.ok_or_else(|| self.unexpected(row, "a number"))?;
        // `5 km` and `300 m`, or `2k` and `900`, cannot be compared by their numbers.
        if !(numeral.unit.eq_ignore_ascii_case(suffix) || numeral.unit.is_empty() && *is_optional) {
            let unit = if suffix.is_empty() { "no unit".into() } else { quoted(suffix) };
            return Err(self.unexpected(row, &format!("a number with {unit} like those above it")));
        }
        let mark = match numeral.evidence() {
            Evidence::Uses(mark) if !self.is_chosen => mark,
            _ => self.mark,
        };
        numeral.with_mark(mark).map(Some).ok_or_else(|| self.unexpected(row, "a number"))
    }
}

/// The quick way for most cells: a whole number, or whatever a program stored as a number.
fn is_plain(cell: Cell<'_>) -> bool {
    are_digits(cell.text) && !cell.text.is_empty()
        || cell.is_typed() && cell.text.parse::<f64>().is_ok_and(|value| !value.is_nan())
}
