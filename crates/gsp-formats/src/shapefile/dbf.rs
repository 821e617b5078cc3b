//! A Shapefile's attributes: a dBASE table, whose rows have a fixed width.
//!
//! The `dbase` crate cuts the `F` columns in which ArcGIS stores doubles to seven digits, and rounds
//! long ids, so the fields are sliced here.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use yore::code_pages::{CP437, CP850, CP852};

use crate::error::damaged;
use crate::{CellKind, Result, Table, bail, text};

/// The size of the header, and of each column's description after it.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

pub(super) struct Dbf<'a> {
    fields: Vec<Field>,
    /// Each starts with a byte that says whether it was deleted.
    records: &'a [u8],
    width: usize,
    code_page: CodePage,
}

struct Field {
    title: String,
    kind: u8,
    width: usize,
}

impl<'a> Dbf<'a> {
    /// Text is in the `stated` code page, else in UTF-8 if it can be, else in the code page that the
    /// header names or that fits best.
    pub(super) fn parse(
        file: &'a [u8],
        stated: Option<CodePage>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let cut_short = || damaged("it ends too soon");
        let header: &[u8; BLOCK] = file.first_chunk().ok_or_else(cut_short)?;
        let number =
            |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
        let [count, start, width] = [4..8, 8..10, 10..12].map(|place| number(&header[place]));
        let blocks = file.get(BLOCK..start).ok_or_else(cut_short)?.as_chunks::<BLOCK>().0;
        let columns = blocks.iter().take_while(|block| block[0] != END_OF_FIELDS);
        let widths = columns.clone().map(|column| usize::from(column[16]));
        if widths.clone().any(|width| width == 0) || widths.sum::<usize>() >= width {
            return Err(damaged("the columns do not fit the rows"));
        }
        let records = file[start..].get(..count.saturating_mul(width)).ok_or_else(cut_short)?;
        let titles = Vec::from_iter(columns.clone().map(|column| trim(&column[..11])));
        let code_page = stated.unwrap_or_else(|| {
            CodePage::unstated(&[&titles.join(&b' '), records].join(&b' '), header[29], notes)
        });
        let field = |(column, title): (&[u8; BLOCK], _)| Field {
            title: code_page.decode(title).into(),
            kind: column[11],
            width: column[16].into(),
        };
        Ok(Self { fields: columns.zip(titles).map(field).collect(), records, width, code_page })
    }

    pub(super) fn len(&self) -> usize {
        self.records.len() / self.width
    }

    pub(super) fn is_deleted(&self, record: usize) -> bool {
        self.records[record * self.width] == DELETED
    }

    /// Adds the values of `record` to the last row of `table`.
    pub(super) fn push_record(&self, record: usize, table: &mut Table) -> Result<()> {
        let mut start = record * self.width + 1;
        for field in &self.fields {
            let text = self.code_page.decode(trim(&self.records[start..][..field.width]));
            start += field.width;
            // A value that is too long for its column may be cut within a character.
            let text = text.trim_end_matches('\u{fffd}');
            if text.contains('\u{fffd}') {
                bail!("the text does not fit its code page; name it with @[encoding NAME]");
            }
            let (text, kind) = value(field.kind, text);
            table.push_value(&field.title, &text, kind)?;
        }
        Ok(())
    }
}

/// A value ends at a zero byte or is padded with spaces.
fn trim(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
}

fn value(kind: u8, text: &str) -> (Cow<'_, str>, CellKind) {
    let blank = ("".into(), CellKind::Text);
    match (kind, text.as_bytes()) {
        (b'N' | b'F', [b'*', ..]) | (b'D', b"00000000") => blank,
        (b'N' | b'F', _) => match (text.parse::<i64>(), text.parse::<f64>()) {
            (Ok(whole), _) => (whole.to_string().into(), CellKind::Number),
            (_, Ok(real)) if real.is_finite() => (real.to_string().into(), CellKind::Number),
            _ => (text.into(), CellKind::Text),
        },
        (b'L', [b'T' | b't' | b'Y' | b'y']) => ("true".into(), CellKind::Flag),
        (b'L', [b'F' | b'f' | b'N' | b'n']) => ("false".into(), CellKind::Flag),
        (b'D', digits) if digits.len() == 8 && digits.is_ascii() => {
            (format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).into(), CellKind::Text)
        }
        (b'C', _) => (text.into(), CellKind::Text),
        // Memos lie in another file, and no GIS writes the binary kinds.
        _ => blank,
    }
}

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Standard(&'static Encoding),
    Dos(&'static dyn yore::CodePage),
}

impl CodePage {
    /// What a .cpg file names, in any of ESRI's spellings: `UTF-8`, `1252`, `ANSI 1251`, `88591`.
    pub(super) fn of_cpg(cpg: &[u8]) -> Option<Self> {
        let label = str::from_utf8(cpg).ok()?.trim_start_matches('\u{feff}').trim();
        let number = label.trim_start_matches(|c: char| !c.is_ascii_digit());
        let label = match number.strip_prefix("8859") {
            Some(part) => &format!("iso-8859-{}", part.trim_start_matches(['-', '_', ' '])),
            None => label,
        };
        text::encoding(label)
            .ok()
            .map(Self::Standard)
            .or_else(|| Self::numbered(number.parse().ok()?))
    }

    fn numbered(number: u16) -> Option<Self> {
        match number {
            437 => Some(Self::Dos(&CP437)),
            850 => Some(Self::Dos(&CP850)),
            852 => Some(Self::Dos(&CP852)),
            _ => codepage::to_encoding_no_replacement(number).map(Self::Standard),
        }
    }

    /// The code page of `text`, whose table has this "language driver" byte.
    fn unstated(text: &[u8], language: u8, notes: &mut Vec<String>) -> Self {
        if str::from_utf8(text).is_ok() {
            return Self::Standard(UTF_8);
        }
        let number = match language {
            0x01 => 437,
            0x02 => 850,
            0x03 | 0x58 | 0x59 => 1252,
            0x13 | 0x7b => 932,
            0x26 | 0x65 => 866,
            0x4d | 0x7a => 936,
            0x4e | 0x79 => 949,
            0x4f | 0x78 => 950,
            0x50 | 0x7c => 874,
            0x64 => 852,
            0xc8 => 1250,
            0xc9 => 1251,
            0xca => 1254,
            0xcb => 1253,
            0xcc => 1257,
            _ => 0,
        };
        Self::numbered(number).unwrap_or_else(|| {
            // 0x57 means only "this machine's", but GDAL writes and reads it as Latin-1.
            let encoding = if language == 0x57 { WINDOWS_1252 } else { text::guess(text) };
            notes.push(format!("there is no .cpg file; {}", text::guess_note(encoding.name())));
            Self::Standard(encoding)
        })
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(page) => page.decode_lossy(bytes),
        }
    }
}
