//! A JSON object whose long lists are read item by item, since a tree of them would take up to
//! a hundred times the room of their text.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::Value;

use super::json::{self, marks};
use crate::error::Result;

/// A file that has more members than this is none of our formats.
const MOST_MEMBERS: usize = 1000;

pub(crate) struct JsonStream<'a> {
    /// Valid JSON.
    text: Cow<'a, str>,
    /// Each member's key and the place of its value.
    members: Vec<(String, Range<usize>)>,
}

impl<'a> JsonStream<'a> {
    /// Checks the syntax of `text`, and finds its members. It has none unless it is an object.
    pub(crate) fn open(text: &'a str) -> Result<Self> {
        let text = json::checked(text)?;
        if !text.trim_start().starts_with('{') {
            return Ok(Self { text, members: Vec::new() });
        }
        let member = |place: Range<usize>| {
            let colon = place.start + marks(&text[place.clone()]).next()?.0;
            Some((serde_json::from_str(&text[place.start..colon]).ok()?, colon + 1..place.end))
        };
        let members = parts(&text).take(MOST_MEMBERS).filter_map(member).collect();
        Ok(Self { text, members })
    }

    /// The whole, as strict JSON.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The text of the member `key`, or `null`.
    pub(crate) fn value(&self, key: &str) -> &str {
        let member = self.members.iter().rfind(|member| member.0 == key);
        member.map_or("null", |member| self.text[member.1.clone()].trim())
    }

    pub(super) fn has_list(&self, key: &str) -> bool {
        self.value(key).starts_with('[')
    }

    /// Whether the member `key` has no items.
    pub(super) fn is_empty(&self, key: &str) -> bool {
        parts(self.value(key)).next().is_none()
    }

    /// The member `key` as a tree, or null.
    pub(super) fn member(&self, key: &str) -> Result<Value> {
        json::parse(self.value(key))
    }

    /// The text of each item of the list `key`.
    pub(super) fn items(&self, key: &str) -> impl Iterator<Item = &str> {
        let list = self.value(key);
        parts(list).map(move |place| &list[place])
    }

    /// Hands each item of the list `key` to `take`, with its index.
    pub(super) fn for_each(
        &self,
        key: &str,
        mut take: impl FnMut(usize, &Value) -> Result<()>,
    ) -> Result<()> {
        self.items(key).enumerate().try_for_each(|(index, item)| {
            let item = json::parse(item);
            take(index, &item.map_err(|error| error.at(format!("item {} of {key}", index + 1)))?)
        })
    }
}

/// The places of the items or members of a valid list or object.
fn parts(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (mut depth, mut start) = (0, 0);
    let bounded = marks(text).filter_map(move |(at, mark)| {
        let (opens, closes) = (matches!(mark, b'[' | b'{'), matches!(mark, b']' | b'}'));
        depth += i64::from(opens);
        let is_bound = depth == 1 && mark != b':';
        depth -= i64::from(closes);
        let part = is_bound.then(|| std::mem::replace(&mut start, at + 1)..at)?;
        (!opens).then_some(part)
    });
    bounded.filter(|part| !text[part.clone()].trim().is_empty())
}
