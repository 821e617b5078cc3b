//! CSV, TSV and their relatives.
//!
//! The `csv` crate would take a quote after a space for text, and let an unclosed quote swallow the
//! rest of the file without a word, so the few lines of splitting are our own.

use crate::error::{Error, Result};
use crate::memory;
use crate::network::Document;
use crate::table::{Choices, Dialect, Heading, Kind, Table};
use crate::write::CSV_TITLES;

const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];
/// Enough to find a header or to see that a matrix is square.
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) fn parse(text: &str, choices: &Choices, notes: &mut Vec<String>) -> Result<Document> {
    // The names in a table that gsp wrote may look like anything, so nothing is guessed from them.
    let is_own = text.strip_prefix("index,").unwrap_or(text).starts_with(CSV_TITLES);
    let separator = if is_own { ',' } else { find_separator(text, choices) };
    let (sheet, soundness) = split(text, separator, is_own, choices);
    soundness?;
    let own = is_own.then_some(Heading::Headed { header: 0, kind: Kind::Links });
    let heading = own.or_else(|| sheet.heading()).ok_or_else(|| sheet.no_header())?;
    let (kind, table) = sheet.arrange(heading, notes)?;
    let mut document = Document::default();
    *document.table_mut(kind) = Some(table);
    Ok(document)
}

fn find_separator(text: &str, choices: &Choices) -> char {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let shows_table = |&separator: &char| {
        sample.contains(separator) && split(sample, separator, false, choices).0.heading().is_some()
    };
    let most_used =
        || SEPARATORS[..4].iter().copied().max_by_key(|&each| sample.matches(each).count());
    let found = declared_separator(text).or_else(|| SEPARATORS.into_iter().find(shows_table));
    found.or_else(most_used).unwrap_or(',')
}

/// Excel's first line `sep=;`.
fn declared_separator(text: &str) -> Option<char> {
    let line = text.lines().next()?.trim_matches('"');
    line.strip_prefix("sep=")?.chars().next().filter(|&c| c != '"')
}

/// The records up to the first fault, and that fault. Rows are numbered by their first line.
fn split(text: &str, separator: char, is_own: bool, choices: &Choices) -> (Table, Result<()>) {
    let mut table = Table::new(Dialect::Delimited(separator), "row");
    table.choices = choices.clone();
    let mut scanner = Scanner { rest: text, separator, is_own, line: 1, unquoted: String::new() };
    while !scanner.rest.is_empty() {
        let line = scanner.line;
        if let Err(error) = table.start_row(line).and_then(|()| scanner.record(&mut table)) {
            return (table, Err(error.at(format_args!("row {line}"))));
        }
    }
    (table, Ok(()))
}

struct Scanner<'a> {
    rest: &'a str,
    separator: char,
    /// Whether gsp wrote the table, so that a quoted field is exact.
    is_own: bool,
    line: usize,
    unquoted: String,
}

impl Scanner<'_> {
    fn record(&mut self, table: &mut Table) -> Result<()> {
        let separator = self.separator;
        for column in 0.. {
            self.rest = self.rest.trim_start_matches([' ', '\u{a0}']);
            let quoted = self.rest.starts_with('"');
            if quoted {
                self.unquote()?;
            }
            let end = self.rest.find([separator, '\n']).unwrap_or(self.rest.len());
            let (field, rest) = self.rest.split_at(end);
            if quoted {
                self.unquoted.push_str(field);
            }
            if quoted && (self.is_own || self.unquoted.starts_with("# ")) {
                table.push_verbatim(column, &self.unquoted)?;
            } else {
                table.push_field(column, if quoted { &self.unquoted } else { field }, false)?;
            }
            self.rest = rest.strip_prefix([separator, '\n']).unwrap_or(rest);
            if !rest.starts_with(separator) {
                break;
            }
        }
        self.line += 1;
        Ok(())
    }

    /// Takes a quoted stretch, within which a doubled quote is one quote.
    fn unquote(&mut self) -> Result<()> {
        let unclosed =
            || Error::new("a double quote opens here and is not closed; add or remove one");
        self.unquoted.clear();
        while let Some(inside) = self.rest.strip_prefix('"') {
            let (stretch, rest) = inside.split_once('"').ok_or_else(unclosed)?;
            memory::push_str(&mut self.unquoted, stretch)?;
            if rest.starts_with('"') {
                self.unquoted.push('"');
            }
            self.rest = rest;
        }
        let lines = self.unquoted.matches('\n').count();
        self.line += lines;
        // Two stray quotes, rows apart, would otherwise hide the rows between them in one name.
        let after = self.rest.trim_start_matches(' ');
        let ends_field = after.is_empty() || after.starts_with([self.separator, '\n']);
        if lines > 0 && !ends_field && self.separator != ' ' { Err(unclosed()) } else { Ok(()) }
    }
}
