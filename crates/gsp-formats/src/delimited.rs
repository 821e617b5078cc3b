//! CSV, TSV and their relatives.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use crate::table::needs_formula_guard;
use crate::{CellKind, Dialect, Error, Result, Table, tidy};

const SEPARATORS: [u8; 5] = *b",;\t| ";
/// Enough to find a header or to see that a matrix is square.
const SAMPLE_BYTES: usize = 1 << 18;

/// The records of `text`, as a table without titles whose rows are numbered by their first lines.
///
/// The separator is the one that Excel's first line `sep=;` declares, else the first with which the
/// start of the text `is_table`, else the commonest.
///
/// ```
/// let is_table = |table: gsp_formats::Table| table.row(0).get(0) == Some("name");
/// let table = gsp_formats::delimited::read("name;size\nMill;1,5\n", is_table)?;
/// assert_eq!(table.row(1).get(1), Some("1,5"));
/// # Ok::<(), gsp_formats::Error>(())
/// ```
pub fn read(text: &str, is_table: impl Fn(Table) -> bool) -> Result<Table> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let count = |separator: &u8| sample.bytes().filter(|byte| byte == separator).count();
    let fits =
        |&separator: &u8| count(&separator) > 0 && is_table(split(sample, separator, false).0);
    let separator = declared_separator(text)
        .or_else(|| SEPARATORS.into_iter().find(fits))
        .or_else(|| SEPARATORS[..4].iter().copied().max_by_key(count));
    let (table, soundness) = split(text, separator.unwrap_or(b','), false);
    soundness.map(|()| table)
}

/// Like [`read`], for what [`write()`] wrote: commas part the fields, and a quoted one is exact.
pub fn read_exact(text: &str) -> Result<Table> {
    let (table, soundness) = split(text, b',', true);
    soundness.map(|()| table)
}

fn declared_separator(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches('"');
    line.strip_prefix("sep=")?.bytes().next().filter(|&byte| byte.is_ascii() && byte != b'"')
}

/// The records up to the first fault, and that fault.
fn split(text: &str, separator: u8, is_exact: bool) -> (Table, Result<()>) {
    let mut table = Table::new(Dialect::Delimited(separator.into()), "row");
    let reader =
        ReaderBuilder::new().delimiter(separator).terminator(Terminator::Any(b'\n')).build();
    let mut fields =
        Fields { reader, rest: text, line: 1, buffer: vec![0; 256], separator, is_exact };
    while !fields.rest.is_empty() {
        let line = fields.line;
        table.start_row(line);
        if let Some(rest) = fields.rest.trim_start_matches(PADDING).strip_prefix('\n') {
            (fields.rest, fields.line) = (rest, line + 1);
        } else if let Err(error) = fields.read_record(&mut table) {
            return (table, Err(error.at(format_args!("row {line}"))));
        }
    }
    (table, Ok(()))
}

/// What may stand between a separator and an opening quote.
const PADDING: [char; 2] = [' ', '\u{a0}'];

/// Takes a record field by field, which shows where the quotes are. Only those need the reader.
struct Fields<'a> {
    reader: Reader,
    rest: &'a str,
    line: usize,
    buffer: Vec<u8>,
    separator: u8,
    is_exact: bool,
}

impl Fields<'_> {
    fn read_record(&mut self, table: &mut Table) -> Result<()> {
        for column in 0.. {
            let start = self.rest.trim_start_matches(PADDING);
            let is_last = if start.starts_with('"') {
                let (taken, length, is_last) = self.read_field(start.as_bytes());
                let (raw, rest) = start.split_at(taken);
                (self.rest, self.line) = (rest, self.line + raw.matches('\n').count());
                self.push_quoted(table, column, &raw[1..], length)?;
                is_last
            } else {
                let end = start.bytes().position(|byte| byte == self.separator || byte == b'\n');
                let (field, rest) = start.split_at(end.unwrap_or(start.len()));
                self.rest = rest.get(1..).unwrap_or_default();
                self.line += usize::from(rest.starts_with('\n'));
                table.push_field(column, field, CellKind::Loose)?;
                rest.is_empty() || rest.starts_with('\n')
            };
            if is_last {
                break;
            }
        }
        Ok(())
    }

    /// The bytes that the next field takes of `input` and of the buffer, and if it ends a record.
    fn read_field(&mut self, input: &[u8]) -> (usize, usize, bool) {
        let (mut taken, mut length) = (0, 0);
        loop {
            let (result, read, written) =
                self.reader.read_field(&input[taken..], &mut self.buffer[length..]);
            (taken, length) = (taken + read, length + written);
            match result {
                ReadFieldResult::Field { record_end } => return (taken, length, record_end),
                ReadFieldResult::End => return (taken, length, true),
                ReadFieldResult::OutputFull => self.buffer.resize(2 * length, 0),
                ReadFieldResult::InputEmpty => {}
            }
        }
    }

    fn push_quoted(
        &self,
        table: &mut Table,
        column: usize,
        raw: &str,
        length: usize,
    ) -> Result<()> {
        let field = String::from_utf8_lossy(&self.buffer[..length]);
        // Two stray quotes, rows apart, would otherwise hide the rows between them in one name.
        let is_whole = || {
            let inside = raw.trim_end_matches([self.separator.into(), '\n', ' ']).strip_suffix('"');
            inside.is_some_and(|inside| !inside.replace("\"\"", "").contains('"'))
        };
        if !raw.contains('"') || field.contains('\n') && !is_whole() {
            return Err(Error::new(
                "a double quote opens here and is not closed; add or remove one",
            ));
        }
        let is_name = self.is_exact || field.starts_with("# ");
        table.push_field(column, &field, if is_name { CellKind::Verbatim } else { CellKind::Loose })
    }
}

/// `table` with its titles, as CSV with flags as `yes` and `no`. Text reads back exactly with [`read_exact`].
pub fn write(table: &Table) -> Vec<u8> {
    let mut text = Vec::from_iter(table.titles().iter().map(|title| field(title))).join(",") + "\n";
    for row in table.rows() {
        for column in 0..table.titles().len() {
            text.extend((column > 0).then_some(','));
            match row.cell(column).map(|cell| (cell.text, cell.kind)) {
                Some((name, CellKind::Text)) => text += &exact_field(name, false),
                Some((name, CellKind::Verbatim)) => text += &exact_field(name, true),
                Some((flag, CellKind::Flag)) => text += if flag == "true" { "yes" } else { "no" },
                plain => text.extend(plain.map(|cell| cell.0)),
            }
        }
        text.push('\n');
    }
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    if !text.is_ascii() {
        text.insert(0, '\u{feff}');
    }
    text.into()
}

/// `text` as a field, in quotes also if a reader would tidy it or take it for a comment.
fn exact_field(text: &str, needs_quotes: bool) -> String {
    let field = field(&text.replace('\0', "\u{fffd}"));
    let needs_quotes = needs_quotes || text.starts_with('#') || tidy(&field) != text;
    if needs_quotes && !field.starts_with('"') { format!("\"{field}\"") } else { field }
}

/// `text` as a CSV field: quoted if need be, and with an apostrophe before what a spreadsheet would
/// run as a formula.
pub fn field(text: &str) -> String {
    let guard = if needs_formula_guard(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        [guard, text].concat()
    }
}
