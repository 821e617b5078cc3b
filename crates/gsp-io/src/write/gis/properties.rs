//! The properties of a feature that is written: gsp's own, then those of the input.

use std::borrow::Cow;
use std::collections::HashSet;

use gsp_core::Cost;

use crate::geography::Value;

/// The columns that a GeoPackage has for itself.
pub(super) const KEY_COLUMN: &str = "fid";
pub(super) const GEOMETRY_COLUMN: &str = "geom";

#[derive(Debug, PartialEq)]
pub(super) enum Property<'a> {
    Null,
    Flag(bool),
    /// A number, spelt as in JSON, whose column may be one of integers.
    Number(Cow<'a, str>),
    /// Likewise, but a column of reals even if all its values are whole.
    Real(String),
    Text(Cow<'a, str>),
}

impl Property<'_> {
    pub(super) fn whole(number: impl ToString) -> Self {
        Self::Number(number.to_string().into())
    }

    /// A length, without the digits that only rounding errors fill.
    pub(super) fn measured(length: f64) -> Self {
        let rounded = format!("{length:.9e}").parse().ok().filter(|x: &f64| x.is_finite());
        rounded.map(|length| Self::Real(length.to_string())).into()
    }

    pub(super) fn text(&self) -> Option<&str> {
        match self {
            Self::Null => None,
            Self::Flag(flag) => Some(if *flag { "true" } else { "false" }),
            Self::Number(text) | Self::Text(text) => Some(text),
            Self::Real(text) => Some(text),
        }
    }

    fn says_the_same(&self, other: &Self) -> bool {
        let number = |property: &Self| property.text()?.parse::<f64>().ok();
        let is_amount = matches!(self, Self::Number(_) | Self::Real(_));
        self.text() == other.text() || is_amount && number(self) == number(other)
    }
}

impl From<bool> for Property<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<Cost> for Property<'_> {
    fn from(cost: Cost) -> Self {
        Self::Real(cost.to_string())
    }
}

impl<T: Into<Self>> From<Option<T>> for Property<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// Titles differ in more than letter case, which SQLite ignores.
#[derive(Default)]
pub(super) struct Properties<'a>(pub(super) Vec<(Cow<'a, str>, Property<'a>)>);

impl<'a> Properties<'a> {
    pub(super) fn push(&mut self, title: &'a str, value: impl Into<Property<'a>>) {
        self.0.push((title.into(), value.into()));
    }

    /// Adds the input's properties. One whose title is taken gets `input_` before it, unless it
    /// only repeats the value.
    pub(super) fn inherit(&mut self, inherited: impl Iterator<Item = (&'a str, Value<'a>)>) {
        let own = self.0.len();
        let titles = self.0.iter().map(|each| &*each.0).chain([KEY_COLUMN, GEOMETRY_COLUMN]);
        let mut taken: HashSet<String> = titles.map(str::to_owned).collect();
        for (title, value) in inherited.filter(|each| !each.0.is_empty()) {
            let value = match value {
                Value::Text(text) => Property::Text(text.into()),
                Value::Number(text) => Property::Number(text.into()),
                Value::Flag(flag) => Property::Flag(flag),
            };
            let namesake = self.0[..own].iter().find(|each| each.0.eq_ignore_ascii_case(title));
            if namesake.is_some_and(|(_, own)| own.says_the_same(&value)) {
                continue;
            }
            let mut title = Cow::Borrowed(title);
            while !taken.insert(title.to_ascii_lowercase()) {
                title = format!("input_{title}").into();
            }
            self.0.push((title, value));
        }
    }
}
