//! A config's text, and errors that name a line of it, the key and the cure.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use gsp_io::Error;
use gsp_solvers::nearest_name;
use serde::de::{DeserializeOwned, IntoDeserializer};
use toml::de::{DeTable, DeValue};
use toml::{Spanned, Value};

/// What serde expects of its own types, in a user's words.
const EXPECTATIONS: &[(&str, &str)] = &[
    ("a nonzero ", "a whole number of at least 1"),
    ("u64", "a whole number of at least 0"),
    ("a string", "a text in quotes"),
    ("a boolean", "true or false"),
    ("a map", "a table"),
    ("struct ", "a table"),
];

/// A TOML file.
pub struct Source<'a> {
    text: &'a str,
    path: &'a Path,
    /// All of it, as a table.
    pub document: Spanned<DeValue<'a>>,
    /// What paths are relative to.
    pub folder: PathBuf,
}

impl<'a> Source<'a> {
    /// Parses `text`, which is that of the file at `path`.
    pub fn parse(text: &'a str, path: &'a Path) -> Result<Self, Error> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_of(text, error.span().map_or(0, |span| span.start));
            let cure = syntax_cure(text.lines().nth(line - 1).unwrap_or_default());
            let message = format!("this is not valid TOML: {}{cure}", error.message());
            Error::new(message).at_line(line).in_file(path)
        })?;
        let document = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Ok(Self { text, path, document, folder: path.parent().unwrap_or(path).to_owned() })
    }

    /// Deserialises a part of the document.
    pub fn read<T: DeserializeOwned>(&self, part: &Spanned<DeValue<'_>>) -> Result<T, Error> {
        T::deserialize(part.clone().into_deserializer()).map_err(|error| {
            let (span, message) = (error.span().unwrap_or(part.span()), error.message());
            if let Some(key) = message.strip_prefix("missing field ") {
                return self.fault(span, format!("{key} is missing here; add it"));
            }
            let Some((_, expected)) = message.rsplit_once(", expected ") else {
                return self.fault(span, message);
            };
            let plainer = EXPECTATIONS.iter().find(|pair| expected.starts_with(pair.0));
            self.expected(span, plainer.map_or(expected, |pair| pair.1))
        })
    }

    /// A text, number or truth value as it would be typed on a command line.
    pub fn literal(&self, value: &Spanned<Value>) -> Result<String, Error> {
        match value.get_ref() {
            Value::String(text) => Ok(text.clone()),
            // As written, since a float would round a cost and respell a label.
            Value::Float(_) => Ok(self.text[value.span()].replace('_', "")),
            Value::Integer(whole) => Ok(whole.to_string()),
            Value::Boolean(truth) => Ok(truth.to_string()),
            _ => Err(self.expected(value.span(), "a number, text or truth value")),
        }
    }

    /// A number or text that `T` can parse.
    pub fn parsed<T: FromStr<Err: Display>>(&self, value: &Spanned<Value>) -> Result<T, Error> {
        self.literal(value)?.parse().map_err(|error| {
            self.fault(value.span(), format!("`{}`: {error}", self.entry_at(&value.span()).0))
        })
    }

    /// The text, if it is one of `choices`.
    pub fn choice<'t>(
        &self,
        text: &'t Spanned<String>,
        choices: &[&str],
    ) -> Result<&'t str, Error> {
        let (span, text) = (text.span(), text.get_ref().as_str());
        if choices.contains(&text) {
            return Ok(text);
        }
        let key = self.entry_at(&span).0;
        Err(self.fault(span, format!("`{key}` cannot be `{text}`; {}", advice(text, choices))))
    }

    /// A fault on the line where `span` starts.
    pub fn fault(&self, span: Range<usize>, message: impl Display) -> Error {
        Error::new(message).at_line(line_of(self.text, span.start)).in_file(self.path)
    }

    /// Says that the value at `span` should have been `what`.
    pub fn expected(&self, span: Range<usize>, what: impl Display) -> Error {
        let (key, value) = self.entry_at(&span);
        let found = match value {
            DeValue::String(text) => format!("the text {text:?}"),
            DeValue::Array(items) if items.is_empty() => "an empty list".to_owned(),
            DeValue::Array(_) => "a list".to_owned(),
            DeValue::Table(_) => "a table".to_owned(),
            _ => self.text[span.clone()].to_owned(),
        };
        self.fault(span, format!("`{key}` must be {what}, not {found}"))
    }

    /// The value at `span`, with the key that it stands under.
    fn entry_at(&self, span: &Range<usize>) -> (&str, &DeValue<'a>) {
        let mut open = vec![("", &self.document)];
        while let Some((key, value)) = open.pop() {
            match value.get_ref() {
                found if value.span() == *span => return (key, found),
                DeValue::Array(items) => open.extend(items.iter().map(|item| (key, item))),
                DeValue::Table(table) => {
                    open.extend(table.iter().map(|(key, value)| (&**key.get_ref(), value)));
                }
                _ => {}
            }
        }
        ("", self.document.get_ref())
    }
}

/// What to write in place of a word that is none of `choices`.
pub(super) fn advice(typed: &str, choices: &[&str]) -> String {
    match nearest_name(typed, choices) {
        Some(name) => format!("did you mean `{name}`?"),
        None => {
            let mut seen = HashSet::new();
            let distinct = choices.iter().copied().filter(|&choice| seen.insert(choice));
            format!("the choices are {}", Vec::from_iter(distinct).join(", "))
        }
    }
}

fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn syntax_cure(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        "; use straight quotes"
    } else if line.contains('\u{a0}') {
        "; replace the no-break spaces by plain ones"
    } else if line.contains('\\') {
        "; write paths with / or in 'single quotes'"
    } else {
        ""
    }
}
