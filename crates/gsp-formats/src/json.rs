//! What the JSON formats share. Values stay slices of the text until they are needed: a tree would
//! take many times the room, and would round exact decimals.

use std::borrow::Cow;
use std::fmt;

use memchr::memmem;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::limits::{MAX_DEPTH, too_deep};
use crate::text::line_at;
use crate::{Cell, CellKind, Error, Result, Row, Table};

/// What programs write though JSON forbids it, and what stands for it. Python's `NaN` is a missing
/// value, and its `Infinity` a text, which is refused where a number must be. The last starts a
/// record of a sequence (RFC 7464).
const MENDS: [(&str, &str); 4] =
    [("NaN", "null"), ("Infinity", "\"Infinity\""), ("-Infinity", "\"-Infinity\""), ("\x1e", " ")];

/// `text` with those things mended. Fails if it nests too deep.
pub(crate) fn strict(text: String) -> Result<String> {
    if is_plainly_strict(&text) {
        return Ok(text);
    }
    let (bytes, mut mended, mut copied) = (text.as_bytes(), String::new(), 0);
    let (mut at, mut depth) = (0, 0isize);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => {
                at += 1;
                while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'"') {
                    at += if byte == b'\\' { 2 } else { 1 };
                }
            }
            b'[' | b'{' if depth == MAX_DEPTH as isize => {
                return Err(too_deep().at_line(line_at(bytes, at)));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            b'N' | b'I' | 0x1e => {
                let start = at - usize::from(bytes[..at].ends_with(b"-"));
                if let Some((old, new)) = MENDS.iter().find(|it| text[start..].starts_with(it.0)) {
                    mended.extend([&text[copied..start], new]);
                    copied = start + old.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(if copied == 0 { text } else { mended + &text[copied..] })
}

/// A test that need not know where strings are, and so runs ten times as fast.
fn is_plainly_strict(text: &str) -> bool {
    const CHUNK: usize = MAX_DEPTH / 2;
    let mut depth = 0;
    let is_shallow = text.as_bytes().chunks(CHUNK).all(|chunk| {
        // A square bracket is a curly one but for one bit.
        let step = |byte: &u8| i8::from(byte | 0x20 == b'{') - i8::from(byte | 0x20 == b'}');
        depth += isize::from(chunk.iter().map(step).fold(0, i8::wrapping_add));
        (0..CHUNK as isize).contains(&depth)
    });
    is_shallow
        && MENDS.iter().all(|mend| memmem::find(text.as_bytes(), mend.0.as_bytes()).is_none())
}

pub(crate) fn invalid(error: serde_json::Error) -> Error {
    Error::new(format_args!("this is not valid JSON: {error}"))
}

/// `json` as a `T`, if it is one.
pub(crate) fn parse<'a, T: Deserialize<'a>>(json: &'a str) -> Option<T> {
    serde_json::from_str(json).ok()
}

/// The contents of `json`, if it is a string.
pub(crate) fn string(json: &str) -> Option<Cow<'_, str>> {
    let plain = json.strip_prefix('"')?.strip_suffix('"').filter(|inside| !inside.contains('\\'));
    plain.map(Cow::Borrowed).or_else(|| parse(json))
}

/// `json` as the text of a cell. A list is a value too: NetworkX's nodes may be tuples.
pub(crate) fn text(json: &str) -> Option<Cow<'_, str>> {
    match json.as_bytes().first()? {
        b'n' | b'{' => None,
        b'"' => string(json),
        b'[' => parse::<Value>(json).map(|list| list.to_string().into()),
        _ => Some(json.into()),
    }
}

/// A string, borrowed unless it has escapes.
#[derive(Deserialize)]
pub(crate) struct Key<'a>(#[serde(borrow)] pub(crate) Cow<'a, str>);

/// The members of an object, in order and not yet parsed.
#[derive(Default)]
pub(crate) struct Object<'a>(pub(crate) Vec<(Key<'a>, &'a RawValue)>);

impl<'a> Object<'a> {
    /// The members of `json`, if it is an object.
    pub(crate) fn of(json: &'a str) -> Option<Self> {
        json.starts_with('{').then(|| parse(json))?
    }

    /// Each key, with the JSON of its value.
    pub(crate) fn members(&self) -> impl DoubleEndedIterator<Item = (&str, &'a str)> {
        self.0.iter().map(|(key, value)| (&*key.0, value.get()))
    }

    /// The JSON of a member that is not null.
    pub(crate) fn get(&self, key: &str) -> Option<&'a str> {
        self.members().rfind(|it| it.0 == key).map(|it| it.1).filter(|&json| json != "null")
    }

    /// A member as the text of a cell.
    pub(crate) fn text(&self, key: &str) -> Option<Cow<'a, str>> {
        text(self.get(key)?)
    }

    pub(crate) fn object(&self, key: &str) -> Option<Self> {
        Self::of(self.get(key)?)
    }

    pub(crate) fn has_list(&self, key: &str) -> bool {
        self.get(key).is_some_and(|json| json.starts_with('['))
    }

    /// The JSON of each item of a member. One that is no list has none.
    pub(crate) fn items(&self, key: &str) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        let items: Option<Vec<&RawValue>> = self.get(key).and_then(parse);
        items.unwrap_or_default().into_iter().map(RawValue::get)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Object<'a> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Object(Vec::with_capacity(8)))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut members: M) -> Result<Self, M::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// Adds a feature's property to the last row of `table`. An object gives a column `title.key` for
/// each of its members.
pub(crate) fn push_property(table: &mut Table, title: &str, json: &str) -> Result<()> {
    let Some(object) = Object::of(json) else { return push_value(table, title, json) };
    object.members().try_for_each(|(key, json)| push_value(table, &format!("{title}.{key}"), json))
}

fn push_value(table: &mut Table, title: &str, json: &str) -> Result<()> {
    let is_finite =
        || json.len() < 300 && !json.contains(['e', 'E']) || parse::<f64>(json).is_some();
    match json.as_bytes()[0] {
        b'"' => table.push_value(title, &string(json).unwrap_or_default(), CellKind::Text),
        b't' | b'f' => table.push_value(title, json, CellKind::Flag),
        b'n' => table.add_column(title).map(drop),
        b'-' | b'0'..=b'9' if is_finite() => table.push_value(title, json, CellKind::Number),
        _ => table.push_value(title, json, CellKind::Text),
    }
}

/// A row as an object, with a member for each cell.
#[derive(Clone, Copy)]
pub(crate) struct Members<'t> {
    pub(crate) row: Row<'t>,
    /// The keys that the first cells have in place of their titles.
    pub(crate) renamed: &'t [&'t str],
    /// Whether a declared column without a cell is a null, rather than left out.
    pub(crate) has_nulls: bool,
}

impl Serialize for Members<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (table, mut object) = (self.row.table(), to.serialize_map(None)?);
        for (index, Cell { column, text, kind }) in self.row.cells().enumerate() {
            let key = self.renamed.get(index).copied().unwrap_or(table.title(column));
            let is_json = matches!(kind, CellKind::Number | CellKind::Flag | CellKind::List);
            match is_json.then(|| parse::<&RawValue>(text)).flatten() {
                Some(json) => object.serialize_entry(key, json)?,
                None => object.serialize_entry(key, text)?,
            }
        }
        let is_null = |&column: &usize| self.has_nulls && self.row.get(column).is_none();
        for column in table.declared_columns().filter(is_null) {
            object.serialize_entry(table.title(column), &())?;
        }
        object.end()
    }
}

/// `value` in a form that [`to_bytes`] keeps on one line.
pub(crate) fn line(value: impl Serialize) -> Box<RawValue> {
    serde_json::value::to_raw_value(&value).expect("all keys are text")
}

/// `value` as an indented file.
pub(crate) fn to_bytes(value: impl Serialize) -> Vec<u8> {
    let mut bytes = serde_json::to_vec_pretty(&value).expect("all keys are text");
    bytes.push(b'\n');
    bytes
}
