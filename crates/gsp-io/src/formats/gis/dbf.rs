//! A Shapefile's attributes: a dBASE table, whose rows have a fixed width.

use encoding_rs::Encoding;

use super::bytes::{Bytes, damaged};
use crate::error::{Result, bail};
use crate::layers::Layer;
use crate::{Value, text};

const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

pub(super) struct Dbf<'a> {
    fields: Vec<Field>,
    /// Each starts with a byte that says whether it was deleted.
    records: &'a [u8],
    width: usize,
    encoding: &'static Encoding,
}

struct Field {
    title: String,
    kind: u8,
    width: usize,
}

impl<'a> Dbf<'a> {
    /// Text is in the `stated` encoding, else in UTF-8 if it can be, else in the code page that the
    /// header names or that fits best.
    pub(super) fn parse(
        file: &'a [u8],
        stated: Option<&'static Encoding>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut header = Bytes::new(file);
        header.take(4)?;
        let count = header.u32()? as usize;
        let (start, width) = (usize::from(header.u16()?), usize::from(header.u16()?));
        let language = header.take(20)?[17];
        let mut descriptors = Vec::new();
        while header.rest().first() != Some(&END_OF_FIELDS) && 32 * (descriptors.len() + 2) <= start
        {
            descriptors.push(header.take(32)?);
        }
        let widths = descriptors.iter().map(|descriptor| usize::from(descriptor[16]));
        if widths.clone().any(|width| width == 0) || widths.sum::<usize>() >= width {
            return Err(damaged("the columns do not fit the rows"));
        }
        let mut body = Bytes::new(file);
        body.take(start)?;
        let records = body.take(count.saturating_mul(width))?;
        let encoding = match stated {
            Some(encoding) => encoding,
            None if str::from_utf8(records).is_ok() => encoding_rs::UTF_8,
            None => of_language(language).unwrap_or_else(|| guess(records, notes)),
        };
        let field = |descriptor: &[u8]| Field {
            title: encoding.decode_without_bom_handling(trim(&descriptor[..11])).0.into(),
            kind: descriptor[11],
            width: descriptor[16].into(),
        };
        Ok(Self { fields: descriptors.into_iter().map(field).collect(), records, width, encoding })
    }

    pub(super) fn len(&self) -> usize {
        self.records.len() / self.width
    }

    pub(super) fn is_deleted(&self, record: usize) -> bool {
        self.records[record * self.width] == DELETED
    }

    /// Adds the values of `record` to the last feature of `layer`.
    pub(super) fn push_record(&self, record: usize, layer: &mut Layer) -> Result<()> {
        let mut values = Bytes::new(&self.records[record * self.width + 1..]);
        for field in &self.fields {
            let bytes = trim(values.take(field.width)?);
            let (text, is_damaged) = self.encoding.decode_without_bom_handling(bytes);
            // A value that is too long for its column may be cut within a character.
            let text = text.trim_end_matches('\u{fffd}');
            if is_damaged && text.contains('\u{fffd}') {
                let name = self.encoding.name();
                bail!("the text is not valid {name}; name its encoding with @[encoding NAME]");
            }
            push_value(layer, field, text)?;
        }
        Ok(())
    }
}

/// A value ends at a zero byte or is padded with spaces.
fn trim(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
}

fn push_value(layer: &mut Layer, field: &Field, text: &str) -> Result<()> {
    let respelt;
    let value = match (field.kind, text.as_bytes()) {
        (b'N' | b'F', [b'*', ..]) | (b'D', b"00000000") => Value::Text(""),
        (b'N' | b'F', _) => {
            let real = || text.parse::<f64>().ok().filter(|x| x.is_finite()).map(|x| x.to_string());
            respelt = text.parse::<i64>().ok().map(|whole| whole.to_string()).or_else(real);
            respelt.as_deref().map_or(Value::Text(text), Value::Number)
        }
        (b'L', [b'T' | b't' | b'Y' | b'y']) => Value::Flag(true),
        (b'L', [b'F' | b'f' | b'N' | b'n']) => Value::Flag(false),
        (b'D', digits) if digits.len() == 8 && digits.is_ascii() => {
            Value::Text(&format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
        }
        (b'C', _) => Value::Text(text),
        // Memos lie in another file, and no GIS writes the binary kinds.
        _ => Value::Text(""),
    };
    layer.push_attribute(&field.title, value)
}

/// The encoding that a .cpg file names, in any of ESRI's spellings: `UTF-8`, `1252`, `ANSI 1251`,
/// `88591`.
pub(super) fn of_cpg(cpg: &[u8]) -> Option<&'static Encoding> {
    let label = str::from_utf8(cpg).ok()?.trim_start_matches('\u{feff}').trim();
    let number = label.trim_start_matches(|c: char| !c.is_ascii_digit());
    let spelled_out = match (number, number.strip_prefix("8859")) {
        (_, Some(part)) => format!("iso-8859-{}", part.trim_start_matches(['-', '_', ' '])),
        ("65001", _) => "utf-8".into(),
        ("866", _) => "ibm866".into(),
        ("932", _) => "shift_jis".into(),
        ("936", _) => "gbk".into(),
        ("949", _) => "euc-kr".into(),
        ("950", _) => "big5".into(),
        _ => format!("windows-{number}"),
    };
    [label, &spelled_out]
        .iter()
        .find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()))
}

/// The code page of a "language driver" byte. 0x57 means only "this machine's", so it says nothing.
fn of_language(language: u8) -> Option<&'static Encoding> {
    of_cpg(match language {
        0x03 | 0x58 | 0x59 => b"1252",
        0x13 | 0x7b => b"932",
        0x26 | 0x65 => b"866",
        0x4d | 0x7a => b"936",
        0x4e | 0x79 => b"949",
        0x4f | 0x78 => b"950",
        0x50 | 0x7c => b"874",
        0xc8 => b"1250",
        0xc9 => b"1251",
        0xca => b"1254",
        0xcb => b"1253",
        0xcc => b"1257",
        _ => return None,
    })
}

fn guess(records: &[u8], notes: &mut Vec<String>) -> &'static Encoding {
    // The guess fails on text that is mostly UTF-8, as when long values were cut short.
    let encoding = text::guess(records).unwrap_or(encoding_rs::UTF_8);
    notes.push(format!(
        "no .cpg file names the encoding, and the text was read as {}; \
         if names look wrong, use @[encoding NAME]",
        encoding.name()
    ));
    encoding
}
