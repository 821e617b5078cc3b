//! Excel workbooks.

mod sheet;

use std::io::{self, BufRead, BufReader, Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use self::sheet::{Workbook, damaged, too_large};
use crate::limits::MAX_TREE_BYTES;
use crate::{Result, Sheet};

pub(crate) fn read(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<Sheet>> {
    let hidden_rows = survey(bytes)?;
    if hidden_rows > 0 {
        notes.push(format!(
            "rows that are hidden or filtered out count like the others: {hidden_rows} in all"
        ));
    }
    let mut workbook = Workbook {
        book: Xlsx::new(Cursor::new(bytes)).map_err(damaged)?,
        is_uncalculated: is_uncalculated(bytes) == Some(true),
        room: MAX_TREE_BYTES,
    };
    let sheets = workbook.book.sheets_metadata().to_vec();
    let sheets =
        sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| {
            let table = workbook.read_sheet(&sheet.name)?;
            Ok(Sheet { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, table })
        });
    sheets.collect()
}

/// Checks the size by unpacking, since an archive may lie about it, and counts the hidden rows.
fn survey(bytes: &[u8]) -> Result<usize> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut room, mut hidden_rows, mut tag) = (MAX_TREE_BYTES, 0, Vec::new());
    for index in 0..archive.len() {
        let mut part = BufReader::new(archive.by_index(index).map_err(damaged)?);
        while (&mut part).take(1 << 16).read_until(b'<', &mut tag).map_err(damaged)? > 0 {
            room = room.checked_sub(tag.len()).ok_or_else(too_large)?;
            let row = tag.strip_prefix(b"row ").map(String::from_utf8_lossy);
            hidden_rows += usize::from(row.is_some_and(|row| is_set(&row, "hidden")));
            tag.clear();
        }
    }
    Ok(hidden_rows)
}

fn is_set(xml: &str, attribute: &str) -> bool {
    ["1", "true"].iter().any(|yes| xml.contains(&format!("{attribute}=\"{yes}\"")))
}

/// Whether the workbook asks for all its formulas to be calculated when it is opened.
fn is_uncalculated(bytes: &[u8]) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let text = io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()?;
    Some(is_set(&text, "fullCalcOnLoad"))
}
