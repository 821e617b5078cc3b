//! What the JSON formats share.

use std::borrow::Cow;

use serde_json::Value;

use crate::error::{Error, Result};
use crate::table::Table;

pub(crate) fn parse(text: &str) -> Result<Value> {
    serde_json::from_str(text)
        .or_else(|_| serde_json::from_str(&without_nan(text)))
        .map_err(|error| Error::new(format_args!("this is not valid JSON: {error}")))
}

/// Python writes a missing float as a bare `NaN`, often in an attribute that does not matter here.
fn without_nan(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut in_string = false;
    for piece in text.split_inclusive('"') {
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        mended += &if in_string { piece.into() } else { piece.replace("NaN", "null") };
        in_string = !in_string || backslashes % 2 == 1;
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
pub(super) fn push_members(table: &mut Table, object: &Value, taken: &[&str]) {
    let members = object.as_object().into_iter().flatten();
    for (key, value) in members.filter(|member| !taken.contains(&member.0.as_str())) {
        if ["pos", "position"].contains(&key.as_str()) && !value.is_string() {
            for (axis, name) in ["x", "y"].into_iter().enumerate() {
                let coordinate = value.get(axis).or_else(|| value.get(name)).and_then(text);
                coordinate.inspect(|text| table.push_attribute(&format!("pos {name}"), text));
            }
        } else if let Some(text) = text(value).filter(|text| !text.trim().is_empty()) {
            table.push_attribute(key, text.trim());
        } else if !value.is_object() {
            table.add_column(key);
        }
    }
}
