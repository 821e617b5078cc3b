//! What the JSON formats share.

use std::borrow::Cow;

use serde::de::IgnoredAny;
use serde_json::Value;

use super::MAX_DEPTH;
use crate::error::{Error, Result};
use crate::memory;
use crate::table::Table;
use crate::text::line_at;

/// The whole of `text` as a tree.
pub(crate) fn parse(text: &str) -> Result<Value> {
    if text.len() > 1 << 16 {
        // An object takes a node of a B-tree, and a list room for up to twice its values.
        let bytes = |(_, mark)| match mark {
            b'{' => 640,
            b'[' => 144,
            b':' | b',' => 48,
            _ => 0,
        };
        memory::ensure(text.len() + marks(text).map(bytes).sum::<usize>())?;
    }
    serde_json::from_str(text).or_else(|_| serde_json::from_str(&finite(text))).map_err(invalid)
}

/// `text` as strict JSON, if it is that but for Python's numbers.
pub(super) fn checked(text: &str) -> Result<Cow<'_, str>> {
    let mut depth = 0;
    for (offset, mark) in marks(text) {
        depth +=
            isize::from(matches!(mark, b'[' | b'{')) - isize::from(matches!(mark, b']' | b'}'));
        if depth > MAX_DEPTH as isize {
            let fault = format!("nesting is over the limit of {MAX_DEPTH}");
            return Err(Error::new(fault).at_line(line_at(text.as_bytes(), offset)));
        }
    }
    let check = |text: &str| serde_json::from_str::<IgnoredAny>(text).map_err(invalid);
    if check(text).is_ok() {
        return Ok(text.into());
    }
    memory::ensure(2 * text.len())?;
    let mended = finite(text);
    check(&mended).map(|_| mended.into())
}

fn invalid(error: serde_json::Error) -> Error {
    Error::new(format_args!("this is not valid JSON: {error}"))
}

/// Each bracket, comma and colon outside the strings, with its offset.
pub(super) fn marks(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut in_string, mut escaped) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        in_string ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        !in_string && matches!(byte, b'{' | b'}' | b'[' | b']' | b',' | b':')
    })
}

/// Python writes a bare `NaN` or `Infinity`, often in an attribute that does not matter here. The
/// first is a missing value; the second becomes a text, which is refused where a number must be.
fn finite(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut start = 0;
    for end in marks(text).map(|mark| mark.0).chain([text.len()]) {
        let piece = &text[start..end];
        let (mark, value) = piece.split_at(usize::from(piece.starts_with([',', ':', '['])));
        match value.trim() {
            "NaN" => mended.extend([mark, &value.replace("NaN", "null")]),
            word @ ("Infinity" | "-Infinity") => {
                mended.extend([mark, &value.replace(word, &format!("\"{word}\""))]);
            }
            _ => mended.push_str(piece),
        }
        start = end;
    }
    mended
}

/// A value as the text of a cell. A list is a value too: NetworkX's nodes may be tuples.
pub(crate) fn text(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::Null | Value::Object(_) => None,
        Value::String(text) => Some(text.into()),
        other => Some(other.to_string().into()),
    }
}

/// Adds the members of `object`, but for those `taken` already, to the last row of `table`.
pub(super) fn push_members(table: &mut Table, object: &Value, taken: &[&str]) -> Result<()> {
    let members = object.as_object().into_iter().flatten();
    for (key, value) in members.filter(|member| !taken.contains(&member.0.as_str())) {
        if ["pos", "position"].contains(&key.as_str()) && !value.is_string() {
            for (axis, name) in ["x", "y"].into_iter().enumerate() {
                let coordinate = value.get(axis).or_else(|| value.get(name)).and_then(text);
                coordinate
                    .map_or(Ok(()), |text| table.push_attribute(&format!("pos {name}"), &text))?;
            }
        } else if let Some(text) = text(value).filter(|text| !text.trim().is_empty()) {
            table.push_attribute(key, text.trim())?;
        } else if !value.is_object() {
            table.add_column(key)?;
        }
    }
    Ok(())
}
