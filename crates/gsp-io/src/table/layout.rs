//! Finding the table in a sheet, among titles, comments, totals and footnotes.

use super::header::{Header, words};
use super::{Dialect, Role, Row, Table, is_error_value, unambiguous};
use crate::error::{Error, Result, quoted};

/// How far down the header may be, in rows that are not empty.
pub(super) const HEADER_DEPTH: usize = 100;
/// Excel's limit.
const MAX_COLUMNS: usize = 16_384;

/// What a table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Links,
    Sites,
    Needs,
}

/// The row that heads a table, and what that makes of it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Heading {
    Headed { header: usize, kind: Kind },
    Matrix { header: usize },
    BareLinks,
}

impl Table {
    /// How this raw sheet holds a table, if it does.
    pub(crate) fn heading(&self) -> Option<Heading> {
        let filled = self.rows().enumerate().filter(|(_, row)| row.cells().nth(1).is_some());
        let headed = filled.take(HEADER_DEPTH).find_map(|(header, row)| {
            if self.heads_matrix(header, row) {
                return Some(Heading::Matrix { header });
            }
            kind_of(Header { titles: &titles_in(row), ..self.header() })
                .map(|kind| Heading::Headed { header, kind })
        });
        let headed = headed.or_else(|| self.geometry_heading());
        headed.or_else(|| self.is_bare_link_list().then_some(Heading::BareLinks))
    }

    /// The error for a raw sheet in which no row is a known header.
    pub(crate) fn no_header(&self) -> Error {
        let rows = self.rows().filter(|row| !row.is_blank_or_comment()).take(HEADER_DEPTH);
        let widest = rows.min_by_key(|row| std::cmp::Reverse(row.cells().len()));
        let found = widest.map_or(String::new(), |row| {
            let titles = Vec::from_iter(row.cells().take(20).map(|cell| quoted(cell.1)));
            format!(" ({} has {})", row.place(), titles.join(", "))
        });
        Error::new(format_args!(
            "found no header row{found}; title the columns from, to, cost for links, \
             name, lat, lon (or x, y) for sites, or from, to, paths for requirements, or say which \
             is which, as in @[column from=TITLE] and @[column to=TITLE]"
        ))
    }

    /// Whether every row is a name, a name and a number, as in NetworkX's edge lists.
    fn is_bare_link_list(&self) -> bool {
        let is_link = |row: Row<'_>| {
            let is_number =
                |column| row.get(column).is_some_and(|text| unambiguous(text).is_some());
            row.width() == 3 && row.cells().count() == 3 && !is_number(1) && is_number(2)
        };
        let mut rows = self.rows().filter(|row| !row.is_blank_or_comment()).peekable();
        rows.peek().is_some() && rows.take(3).all(is_link)
    }

    /// Cuts this raw sheet down to its table.
    pub(crate) fn arrange(
        mut self,
        heading: Heading,
        notes: &mut Vec<String>,
    ) -> Result<(Kind, Self)> {
        let (kind, body, width) = match heading {
            Heading::Matrix { header } => {
                let pairs = self.matrix_pairs(header)?;
                return pairs.check_names(Kind::Needs).map(|()| (Kind::Needs, pairs));
            }
            Heading::Headed { header, kind } => {
                let row = self.row(header);
                let width = row.width();
                notes.extend(self.rows_above(header));
                let titles = titles_in(row);
                self.set_titles(titles);
                (kind, header + 1, width)
            }
            Heading::BareLinks => {
                notes
                    .push("there is no header row; the columns were read as from, to, cost".into());
                self.set_titles(["from", "to", "cost"].map(String::from).into());
                (Kind::Links, 0, 3)
            }
        };
        self.retain_rows(|at| at >= body);
        let keep = self.data_rows(kind, width, notes)?;
        self.retain_rows(|at| keep[at]);
        self.check_names(kind)?;
        Ok((kind, self))
    }

    /// A note on rows above the header that look like data, in case the header is data too.
    fn rows_above(&self, header: usize) -> Option<String> {
        let is_data = |row: &Row<'_>| {
            row.cells().len() >= self.row(header).cells().len()
                && !row.is_blank_or_comment()
                && row.cells().any(|cell| unambiguous(cell.1).is_some())
        };
        let first = self.rows().take(header).find(is_data)?;
        Some(format!(
            "{} was taken for the header, so {} and the others above it were skipped",
            self.row(header).place(),
            first.place()
        ))
    }

    /// For each row under the header, whether it holds data.
    fn data_rows(&self, kind: Kind, width: usize, notes: &mut Vec<String>) -> Result<Vec<bool>> {
        let far_end = self.column(Role::To).filter(|_| kind != Kind::Sites);
        let key = far_end.or_else(|| self.column(Role::Name));
        let last_wide = self.cells.rows().rposition(|row| row.cells().len() > 1);
        let footer = last_wide.and_then(|last| {
            let apart = |&at: &usize| {
                self.row(at).cells().len() == 0
                    || self.row(at).number() > self.row(at - 1).number() + 1
            };
            (last + 1..self.len()).find(apart)
        });
        let mut keep = vec![false; self.len()];
        let (mut skipped, mut commented) = (Vec::new(), Vec::new());
        for (at, row) in self.rows().enumerate() {
            if row.is_blank_or_comment() || row.repeats_header() {
                let is_whole = row.width() == width && row.cells().len() > 1;
                commented.extend((is_whole && !row.repeats_header()).then_some(at));
                continue;
            }
            let unnamed = row.get(key).is_none();
            let is_units = at == 0
                && (unnamed || key.is_some_and(|key| row.has_title(key)))
                && row.has_only_units();
            let is_total =
                (unnamed || kind == Kind::Sites && Some(at) >= last_wide) && row.is_total();
            if is_units || is_total || footer.is_some_and(|footer| at >= footer) {
                skipped.push(row);
            } else {
                row.check_width(width)?;
                keep[at] = true;
            }
        }
        let note =
            |row: &Row<'_>| format!("{} was skipped: units, a total or a footnote", row.place());
        notes.extend(skipped.iter().take(5).map(note));
        notes.extend(commented.first().map(|&first| {
            format!(
                "rows that start with \"# \" were skipped as comments: {} in all, the first at {}; \
                 if that is a name, put it in double quotes",
                commented.len(),
                self.row(first).place()
            )
        }));
        Ok(keep)
    }
}

impl Row<'_> {
    pub(super) fn is_blank_or_comment(self) -> bool {
        self.cells().next().is_none_or(|(column, text, _)| {
            let alone = self.cells().len() == 1;
            // A workbook has no quotes, and no need to comment out a row.
            let is_name = self.is_verbatim(0) || self.table.dialect == Dialect::Workbook;
            let is_remark = alone && text.starts_with('#') && !is_error_value(text);
            column == 0 && (is_remark || text.starts_with("# ") && !is_name)
        })
    }

    fn repeats_header(self) -> bool {
        let titles = self.table.titles();
        self.cells().len() > 1
            && self.cells().all(|cell| titles.get(cell.0).is_some_and(|title| title == cell.1))
            && self.cells().len() == titles.iter().filter(|title| !title.is_empty()).count()
            && self.cells().any(|cell| cell.1.len() > 1)
    }

    fn has_only_units(self) -> bool {
        self.cells().all(|(column, text, _)| {
            let is_unit = !text.contains(|c: char| c.is_ascii_digit()) && !is_error_value(text);
            self.has_title(column) || column > 0 && is_unit
        })
    }

    /// Whether the cell repeats its title, as where a header's cells are merged over two rows.
    fn has_title(self, column: usize) -> bool {
        self.get(column)
            .is_some_and(|text| self.table.titles().get(column).is_some_and(|title| title == text))
    }

    pub(super) fn is_total(self) -> bool {
        const TOTALS: &str = "total totals subtotal grandtotal sum suma summe gesamt totale";
        let is_word = |text: &str| {
            let key = words(text).concat();
            TOTALS.split(' ').any(|total| total == key)
        };
        self.cells().next().is_some_and(|cell| is_word(cell.1))
    }

    /// A separator within a value shifts the cells after it, which must not pass unseen.
    fn check_width(self, width: usize) -> Result<()> {
        let Dialect::Delimited(separator) = self.table.dialect else { return Ok(()) };
        let is_untitled = |column: usize| column >= self.table.titles().len();
        let is_shifted = |column| column >= width || is_untitled(column) && self.width() > width;
        if self.cells().any(|cell| is_shifted(cell.0)) {
            return Err(self.fault(format_args!(
                "there are more values than the header has columns; \
                 put double quotes around any name or number that contains {separator:?}"
            )));
        }
        Ok(())
    }
}

pub(super) fn titles_in(row: Row<'_>) -> Vec<String> {
    let mut titles = Vec::new();
    for (column, text, _) in row.cells().filter(|cell| cell.0 < MAX_COLUMNS) {
        titles.resize(titles.len().max(column + 1), String::new());
        titles[column] = text.to_owned();
    }
    titles
}

fn kind_of(header: Header<'_>) -> Option<Kind> {
    let titles = header.titles;
    let column = |role: Role| header.find(role);
    let has = |role: Role| column(role).is_some();
    let named = has(Role::Name) || has(Role::Id);
    let placed = has(Role::Latitude) && has(Role::Longitude) || has(Role::X) && has(Role::Y);
    let priced = || header.pricing().is_some();
    // Titles as weak as A and B, or node1 and node2, are data if a number stands beside them.
    let is_weak = |title: &str| {
        title.ends_with(|c: char| c.is_ascii_digit())
            || words(title).last().is_some_and(|word| word.len() == 1)
    };
    let is_data = || {
        column(Role::From).is_some_and(|from| is_weak(&titles[from]))
            && titles.iter().any(|title| unambiguous(title).is_some())
    };
    let is_chosen = header.chosen(Role::From).is_some();
    if has(Role::From) && has(Role::To) && (is_chosen || !(named && placed || is_data())) {
        Some(if has(Role::Paths) && !priced() { Kind::Needs } else { Kind::Links })
    } else {
        let describes = [
            Role::Paths,
            Role::Terminal,
            Role::Prize,
            Role::Source,
            Role::Latitude,
            Role::Longitude,
        ];
        (placed || named && describes.into_iter().any(has)).then_some(Kind::Sites)
    }
}
