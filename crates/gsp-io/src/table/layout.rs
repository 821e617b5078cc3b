//! Finding the table in a sheet, among titles, comments, totals and footnotes.

use gsp_formats::geometry::parse_cell;
use gsp_formats::{CellKind, Dialect, Row, Table};

use super::columns::{Choices, Roles};
use super::number::unambiguous;
use super::role::{Kind, Role};
use super::title::words;
use super::words::{is_error_value, is_missing};
use crate::error::{Error, Result, quoted};

/// How far down the header may be, in rows that are not empty.
pub(super) const HEADER_DEPTH: usize = 100;
/// Excel's limit.
const MAX_COLUMNS: usize = 16_384;

/// Where a sheet's table starts, and what it lists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heading {
    /// The row of titles. A bare list of links has none.
    pub(crate) header: Option<usize>,
    pub(crate) kind: Kind,
}

impl Heading {
    /// How the raw `sheet` holds a table, if it does.
    pub(crate) fn of(sheet: &Table, choices: &Choices) -> Option<Self> {
        let wide = sheet.rows().enumerate().filter(|(_, row)| row.cells().len() > 1);
        let headings = wide.take(HEADER_DEPTH).filter_map(|(header, row)| {
            Some(Self { header: Some(header), kind: kind_of(&titles_in(row), choices)? })
        });
        // A line on rates may stand above a table of links or sites, and drawn lines may have rates.
        let mut rates = None;
        for heading in headings {
            if heading.kind != Kind::Rates {
                return Some(heading);
            }
            rates.get_or_insert(heading);
        }
        let bare = || is_bare_link_list(sheet).then_some(Self { header: None, kind: Kind::Links });
        Self::above_geometry(sheet).or(rates).or_else(bare)
    }

    /// The last row above the first geometry that has a title for it.
    fn above_geometry(sheet: &Table) -> Option<Self> {
        let column_in = |row: Row<'_>| Some(row.cells().find(|it| is_geometry(it.text))?.column);
        let mut rows = sheet.rows().take(HEADER_DEPTH).enumerate();
        let (first, column) = rows.find_map(|(at, row)| Some((at, column_in(row)?)))?;
        let is_title = |text: &str| !is_missing(text) && !text.contains(',');
        let header = (0..first).rfind(|&at| sheet.row(at).get(column).is_some_and(is_title))?;
        Some(Self { header: Some(header), kind: Kind::Sites })
    }

    /// Cuts the raw `sheet` down to its table.
    pub(crate) fn cut(
        self,
        mut sheet: Table,
        choices: &Choices,
        notes: &mut Vec<String>,
    ) -> Result<Table> {
        let (titles, width) = match self.header {
            Some(header) => {
                refuse_data_above(&sheet, header)?;
                (titles_in(sheet.row(header)), sheet.row(header).width())
            }
            None => {
                notes
                    .push("there is no header row; the columns were read as from, to, cost".into());
                (["from", "to", "cost"].map(String::from).into(), 3)
            }
        };
        let roles = Roles::of(&titles, None, self.kind, choices);
        sheet.set_titles(titles);
        sheet.retain_rows(|at| Some(at) > self.header);
        let key = roles.get(Role::To).or(roles.get(Role::Name));
        let is_data = self.data_rows(&sheet, key, width, notes)?;
        sheet.retain_rows(|at| is_data[at]);
        Ok(sheet)
    }

    /// For each row under the header, whether it holds data, which fills the column `key`.
    fn data_rows(
        self,
        table: &Table,
        key: Option<usize>,
        width: usize,
        notes: &mut Vec<String>,
    ) -> Result<Vec<bool>> {
        let last_wide = (0..table.len()).rfind(|&at| table.row(at).cells().len() > 1);
        let is_apart = |&at: &usize| {
            let (row, before) = (table.row(at), table.row(at - 1));
            row.cells().len() == 0 || row.number() > before.number() + 1
        };
        let footer = last_wide.and_then(|last| (last + 1..table.len()).find(is_apart));
        let mut is_data = vec![false; table.len()];
        let mut skipped = Vec::new();
        for (at, row) in table.rows().enumerate() {
            if is_blank_or_comment(row) || repeats_header(row) {
                let is_whole = row.width() == width && row.cells().len() > 1;
                skipped.extend((is_whole && !repeats_header(row)).then_some(row));
                continue;
            }
            let is_unnamed = row.get(key).is_none();
            let is_units = at == 0
                && (is_unnamed || key.is_some_and(|key| has_title(row, key)))
                && has_only_units(row);
            let may_be_total = is_unnamed || self.kind == Kind::Sites && Some(at) >= last_wide;
            if is_units || may_be_total && is_total(row) || footer.is_some_and(|first| at >= first)
            {
                skipped.push(row);
            } else {
                check_width(row, width)?;
                is_data[at] = true;
            }
        }
        let note = |row: &Row<'_>| {
            format!("{} was skipped: units, a comment, a total or a footnote", row.place())
        };
        notes.extend(skipped.iter().take(5).map(note));
        Ok(is_data)
    }
}

pub(crate) fn is_geometry(text: &str) -> bool {
    // Hexadecimal binary starts with its byte order.
    let kinds = ["POINT", "LINESTRING", "POLYGON", "MULTI", "GEOMETRYCOLLECTION", "SRID="];
    let start = text.get(..text.len().min(18)).unwrap_or_default().to_ascii_uppercase();
    kinds.iter().any(|kind| start.starts_with(kind)) && text.contains('(')
        || parse_cell(text).is_ok()
}

/// The error for a raw sheet in which no row is a known header.
pub(crate) fn no_header(sheet: &Table) -> Error {
    let rows = sheet.rows().filter(|&row| !is_blank_or_comment(row)).take(HEADER_DEPTH);
    let widest = rows.min_by_key(|row| std::cmp::Reverse(row.cells().len()));
    let found = widest.map_or(String::new(), |row| {
        let titles = Vec::from_iter(row.cells().take(20).map(|cell| quoted(cell.text)));
        format!(" ({} has {})", row.place(), titles.join(", "))
    });
    Error::new(format_args!(
        "found no header row{found}; title the columns from, to, cost for links, name, lat, lon \
         (or x, y, or paths) for sites, or from, to, paths for requirements, or give them those \
         roles, as in @[column from=TITLE] @[column to=TITLE] or @[column paths=TITLE]"
    ))
}

/// What a table with these `titles` lists, if they are titles.
fn kind_of(titles: &[String], choices: &Choices) -> Option<Kind> {
    use Role::*;
    let [links, sites] = [Kind::Links, Kind::Sites].map(|it| Roles::of(titles, None, it, choices));
    let has = |roles: &Roles, any: &[Role]| any.iter().any(|&role| roles.get(role).is_some());
    let is_named = has(&sites, &[Name, Id]);
    let is_placed = [[Lat, Lon], [X, Y]].iter().any(|it| it.iter().all(|&it| has(&sites, &[it])));
    // Titles as weak as A and B, or node1 and node2, are data if a number stands beside them.
    let is_weak = |column: usize| {
        titles[column].ends_with(|c: char| c.is_ascii_digit())
            || words(&titles[column]).last().is_some_and(|word| word.len() == 1)
    };
    let is_data = || titles.iter().any(|title| unambiguous(title).is_some());
    let is_priced = has(&links, &[Cost, FixedCost, Rate, Weight, Length]);
    let has_ends = links.get(From).is_some_and(|from| {
        links.is_chosen(From)
            || !(is_named && is_placed && !is_priced || is_weak(from) && is_data())
    });
    let marks =
        [Paths, Terminal, Prize, Source, Lat, Lon, Leaf, Demand, OpeningCost, Feeders, MaxRoute];
    let has_capacity = has(&sites, &[Capacity]);
    if has_ends || has(&links, &[FromLat, FromX]) && has(&links, &[ToLat, ToX]) && !is_placed {
        Some(if has(&sites, &[Paths]) && !is_priced { Kind::Pairs } else { Kind::Links })
    } else if is_placed || is_named && has(&sites, &marks) {
        Some(Kind::Sites)
    } else if (has(&links, &[Rate]) || has(&links, &[Cost]) && has_capacity) && !is_data() {
        Some(Kind::Rates)
    } else {
        (is_named && has_capacity).then_some(Kind::Sites)
    }
}

/// Whether the first rows are a name, a name and a number, as in NetworkX's edge lists.
fn is_bare_link_list(sheet: &Table) -> bool {
    let is_link = |row: Row<'_>| {
        let is_number = |column| row.get(column).and_then(unambiguous).is_some();
        row.width() == 3 && row.cells().len() == 3 && !is_number(1) && is_number(2)
    };
    let mut rows = sheet.rows().filter(|&row| !is_blank_or_comment(row)).peekable();
    rows.peek().is_some() && rows.take(3).all(is_link)
}

/// A sheet that was sorted with its header has data above that.
fn refuse_data_above(sheet: &Table, header: usize) -> Result<()> {
    fn shape(row: Row<'_>) -> impl Iterator<Item = (usize, bool)> {
        row.cells().map(|cell| (cell.column, unambiguous(cell.text).is_some()))
    }
    let [Some(above), Some(below)] = [header.wrapping_sub(1), header + 1]
        .map(|at| (at < sheet.len()).then(|| sheet.row(at)).filter(|&it| !is_blank_or_comment(it)))
    else {
        return Ok(());
    };
    if shape(above).eq(shape(below)) && shape(above).any(|cell| cell.1) {
        let header = sheet.row(header).place();
        return Err(above.fault(format_args!(
            "this looks like data, but the header is below it, in {header}; \
             move the header to the top, or put an empty row above it"
        )));
    }
    Ok(())
}

pub(super) fn titles_in(row: Row<'_>) -> Vec<String> {
    let mut titles = Vec::new();
    for cell in row.cells().filter(|cell| cell.column < MAX_COLUMNS) {
        titles.resize(titles.len().max(cell.column + 1), String::new());
        titles[cell.column] = cell.text.to_owned();
    }
    titles
}

pub(super) fn is_blank_or_comment(row: Row<'_>) -> bool {
    row.cells().next().is_none_or(|cell| {
        // A workbook has no quotes, and no need to comment out a row.
        let is_name = cell.kind == CellKind::Verbatim || row.table().dialect() == Dialect::Workbook;
        let is_remark = row.cells().len() == 1 && !is_error_value(cell.text);
        (cell.column == 0 && cell.text.starts_with('#'))
            && (is_remark || cell.text.starts_with("# ") && !is_name)
    })
}

pub(super) fn is_total(row: Row<'_>) -> bool {
    const TOTALS: &str = "total totals subtotal grandtotal sum suma summe gesamt totale";
    let key = row.cells().next().map(|cell| super::title::key(cell.text));
    TOTALS.split(' ').any(|total| Some(total) == key.as_deref())
}

fn repeats_header(row: Row<'_>) -> bool {
    row.cells().all(|cell| cell.text == row.table().title(cell.column))
        && row.cells().len() > 1
        && row.cells().len() == row.table().titles().iter().filter(|it| !it.is_empty()).count()
        && row.cells().any(|cell| cell.text.len() > 1)
}

fn has_only_units(row: Row<'_>) -> bool {
    row.cells().all(|cell| {
        let is_unit = !cell.text.contains(char::is_numeric) && !is_error_value(cell.text);
        has_title(row, cell.column) || cell.column > 0 && is_unit
    })
}

/// Whether the cell repeats its title, as where a header's cells are merged over two rows.
fn has_title(row: Row<'_>, column: usize) -> bool {
    row.table().titles().get(column).is_some_and(|title| row.get(column) == Some(title))
}

/// A separator within a value shifts the cells after it, which must not pass unseen.
fn check_width(row: Row<'_>, width: usize) -> Result<()> {
    let Dialect::Delimited(separator) = row.table().dialect() else { return Ok(()) };
    let titled = row.table().titles().len();
    if row.width() > width && row.cells().any(|cell| cell.column >= width.min(titled)) {
        return Err(row.fault(format_args!(
            "there are more values than the header has columns; \
             put double quotes around any name or number that contains {separator:?}"
        )));
    }
    Ok(())
}
