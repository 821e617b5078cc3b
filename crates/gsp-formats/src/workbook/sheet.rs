//! One sheet's cells, as the user sees them.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, Dimensions, ExcelDateTime, Xlsx};

use crate::{CellKind, Dialect, Error, Result, Table, UNCALCULATED, quoted};

/// What a cell counts against the limit beside its text.
const CELL_BYTES: usize = 8;

/// A cell's text, and whether it is stored as a number.
type Value = (String, bool);

pub(super) struct Workbook<'a> {
    pub(super) book: Xlsx<Cursor<&'a [u8]>>,
    /// Whether the file asks to be calculated when it is opened, as those that scripts write do.
    pub(super) is_uncalculated: bool,
    /// The bytes of text that may still be read. One shared string or merged cell may fill many.
    pub(super) room: usize,
}

impl Workbook<'_> {
    /// Cell by cell: a grid would take gigabytes for one stray cell in a far corner.
    pub(super) fn read_sheet(&mut self, name: &str) -> Result<Table> {
        let mut merges = Merges::new(self.book.merge_cells_by_sheet_name(name).map_err(damaged)?);
        let mut table = Table::new(Dialect::Workbook, format!("sheet {}, row", quoted(name)));
        let mut cells = self.book.worksheet_cells_reader(name).map_err(damaged)?;
        let (mut row, mut values) = (0, BTreeMap::new());
        loop {
            let cell = cells.next_cell_with_formula_metadata().map_err(damaged)?;
            if !values.is_empty() && cell.as_ref().is_none_or(|cell| cell.pos.0 != row) {
                merges.fill(row, &mut values, &mut self.room)?;
                table.start_row(row as usize + 1);
                for (column, (text, is_number)) in std::mem::take(&mut values) {
                    let kind = if is_number { CellKind::Number } else { CellKind::Loose };
                    table.push_field(column as usize, &text, kind)?;
                }
            }
            let Some(cell) = cell else { return Ok(table) };
            row = cell.pos.0;
            let value = match (&cell.value, cell.formula) {
                (DataRef::Empty, Some(_)) => Some((UNCALCULATED.to_owned(), false)),
                // XlsxWriter stores 0 for every formula.
                (&DataRef::Float(stored), Some(_)) if self.is_uncalculated && stored == 0.0 => {
                    Some((UNCALCULATED.to_owned(), false))
                }
                (value, _) => shown(value),
            };
            if let Some(value) = value {
                spend(&mut self.room, &value)?;
                values.insert(cell.pos.1, value);
            }
        }
    }
}

pub(super) fn damaged(error: impl Display) -> Error {
    Error::new(format_args!(
        "this is not a readable .xlsx workbook ({error}); save it again as .xlsx or CSV"
    ))
}

pub(super) fn too_large() -> Error {
    Error::new("the workbook unpacks to over the limit of 512 MiB; save it as CSV")
}

fn spend(room: &mut usize, value: &Value) -> Result<()> {
    *room = room.checked_sub(value.0.len() + CELL_BYTES).ok_or_else(too_large)?;
    Ok(())
}

fn shown(value: &DataRef<'_>) -> Option<Value> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => (number.to_string(), true),
        // Excel shows 15 digits, so that a computed 0.1 + 0.2 is 0.3.
        DataRef::Float(number) => {
            (format!("{number:.14e}").parse().unwrap_or(*number).to_string(), true)
        }
        DataRef::Bool(flag) => (flag.to_string(), false),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            (text.clone(), false)
        }
        DataRef::SharedString(text) => ((*text).to_owned(), false),
        DataRef::Error(error) => (error.to_string(), false),
        DataRef::DateTime(date) => (date_text(date), false),
    })
}

/// Excel turns 1.5 or 3-4 into a date. As text, its serial number cannot pass for a cost.
fn date_text(date: &ExcelDateTime) -> String {
    const DAY: i64 = 24 * 3600;
    let seconds = (date.as_f64() * DAY as f64).round() as i64;
    let time = |all: i64| format!("{:02}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60);
    // Dates end with the year 9999.
    if date.is_duration() || !(DAY..2_958_000 * DAY).contains(&seconds) {
        return time(seconds);
    }
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    match seconds % DAY {
        0 => format!("{year}-{month:02}-{day:02}"),
        rest => format!("{year}-{month:02}-{day:02} {}", time(rest)),
    }
}

/// Merged cells, whose value is stored in the first alone.
struct Merges {
    /// Those that start further down, the first last.
    ahead: Vec<Dimensions>,
    /// For each column that one covers, its last row and its value.
    open: BTreeMap<u32, (u32, Value)>,
}

impl Merges {
    const LAST_COLUMN: u32 = 16_383;

    fn new(mut ranges: Vec<Dimensions>) -> Self {
        ranges.sort_unstable_by_key(|range| std::cmp::Reverse(range.start));
        Self { ahead: ranges, open: BTreeMap::new() }
    }

    /// Gives the covered cells of `row` their values. Only numbers spread sideways: text that spans
    /// columns is a title.
    fn fill(
        &mut self,
        row: u32,
        values: &mut BTreeMap<u32, Value>,
        room: &mut usize,
    ) -> Result<()> {
        self.open.retain(|_, (last, _)| *last >= row);
        while let Some(Dimensions { start, end }) = self.ahead.pop_if(|next| next.start.0 <= row) {
            let is_new = start.0 == row && !self.open.contains_key(&start.1);
            if let Some(value) = values.get(&start.1).filter(|_| is_new) {
                let last = if value.1 { end.1.min(Self::LAST_COLUMN) } else { start.1 };
                self.open.extend((start.1..=last).map(|column| (column, (end.0, value.clone()))));
            }
        }
        for (&column, (_, value)) in &self.open {
            spend(room, value)?;
            values.insert(column, value.clone());
        }
        Ok(())
    }
}
