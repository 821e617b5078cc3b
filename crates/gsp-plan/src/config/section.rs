//! The top of a config, or one of its tables: which keys it may have, and what they hold.

use std::fmt::Display;
use std::num::NonZeroU32;
use std::path::Path;

use gsp_io::Error;
use serde::de::{self, DeserializeOwned, Deserializer, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::fields::Many;
use super::source::{Source, advice};
use crate::{Kind, Value};

/// A table that several structs may each read their own keys from.
pub struct Section<'a> {
    /// The file that it is in.
    pub source: &'a Source<'a>,
    /// The keys that belong above the first table.
    top_keys: &'a [&'a str],
    /// The key that it stands under; empty at the top.
    key: &'a str,
    table: Spanned<DeValue<'a>>,
}

impl<'a> Section<'a> {
    /// The top of `source`, where the `top_keys` belong.
    pub fn top(source: &'a Source<'a>, top_keys: &'a [&'a str]) -> Self {
        Self { source, top_keys, key: "", table: source.document.clone() }
    }

    /// The keys that `T` has fields for.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        self.source.read(&self.table)
    }

    /// The value under `key`.
    pub fn get(&self, key: &str) -> Option<&Spanned<DeValue<'a>>> {
        self.table.get_ref().get(key)
    }

    /// A fault on the section's first line.
    pub fn fault(&self, message: impl Display) -> Error {
        self.source.fault(self.table.span(), message)
    }

    /// A fault on the line of `key`, if the section has that.
    pub fn fault_at(&self, key: &str, message: impl Display) -> Error {
        self.source.fault(self.get(key).unwrap_or(&self.table).span(), message)
    }

    /// The value of the option called `name`, if the section has that. Paths are from the source's
    /// folder.
    pub fn option(&self, name: &str, kind: Kind) -> Result<Option<Value>, Error> {
        let (Some(value), source) = (self.get(name), self.source) else { return Ok(None) };
        Ok(Some(match kind {
            Kind::Switch => source.read::<bool>(value)?.into(),
            Kind::Count => source.read::<NonZeroU32>(value)?.get().into(),
            Kind::Text => source.literal(&source.read(value)?)?.into(),
            Kind::Choice(words) => source.choice(&source.read(value)?, words)?.into(),
            Kind::File => source.folder.join(source.read::<String>(value)?).into(),
            Kind::List => match &self.texts(value)?[..] {
                [file] if name == "sources" && self.names_file(file) => {
                    source.folder.join(file).into()
                }
                texts => texts.to_vec().into(),
            },
        }))
    }

    /// The items of a list, or `KEY=VALUE` for each entry of a table.
    fn texts(&self, value: &Spanned<DeValue<'a>>) -> Result<Vec<String>, Error> {
        let text = |value| self.source.literal(&self.source.read(value)?);
        if let DeValue::Table(table) = value.get_ref() {
            return table
                .iter()
                .map(|(key, value)| Ok(format!("{key}={}", text(value)?)))
                .collect();
        }
        let Many { items, .. } = self.source.read(value)?;
        items.iter().map(|item| self.source.literal(item)).collect()
    }

    /// Whether `text` is a file and no list of names. One that is only in the current folder counts,
    /// so that it is missed rather than read.
    fn names_file(&self, text: &str) -> bool {
        let is_file = |path: &Path| gsp_io::files_of(path).iter().all(|file| file.is_file());
        is_file(&self.source.folder.join(text)) || text.contains('.') && is_file(text.as_ref())
    }

    /// Refuses any key but these.
    pub fn allow(&self, keys: &[&str]) -> Result<(), Error> {
        let given = self.table.get_ref().as_table().into_iter().flat_map(DeTable::keys);
        let unknown = given.filter(|key| !keys.contains(&&**key.get_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let cure = match &**key.get_ref() {
            key if self.top_keys.contains(&key) => {
                "move it to the top of the file, above the first [table]".to_owned()
            }
            key => advice(key, keys),
        };
        let place = match self.key {
            "" => "in this file".to_owned(),
            parent => format!("in this entry of `{parent}`"),
        };
        Err(self.source.fault(key.span(), format!("there is no key `{key}` {place}; {cure}")))
    }

    /// The table under `key`, if that is one.
    pub fn child(&self, key: &'a str) -> Option<Self> {
        let table = self.get(key).filter(|value| value.get_ref().is_table())?;
        Some(Self { key, table: table.clone(), ..*self })
    }

    /// The entries under `key`: tables, or texts that stand for a table with that text as `short_for`.
    pub fn entries(&self, key: &'a str, short_for: &'a str) -> Result<Vec<Self>, Error> {
        let missing = || self.fault(format!("`{key}` is missing in this config; add it"));
        let list = self.get(key).ok_or_else(missing)?;
        let refusal = |span| self.source.expected(span, "a list of tables or of texts in quotes");
        let entry = |item: &Spanned<DeValue<'a>>| {
            let table = match item.get_ref() {
                DeValue::Table(table) => table.clone(),
                DeValue::String(_) => DeTable::from_iter([(
                    Spanned::new(item.span(), short_for.into()),
                    item.clone(),
                )]),
                _ => return Err(refusal(item.span())),
            };
            Ok(Self { key, table: Spanned::new(item.span(), DeValue::Table(table)), ..*self })
        };
        match list.get_ref() {
            DeValue::Array(items) if !items.is_empty() => items.iter().map(entry).collect(),
            _ => Ok(vec![entry(list)?]),
        }
    }
}

/// The keys that the struct `T` reads, which serde tells to whatever it reads from.
pub fn keys_of<T: DeserializeOwned>() -> &'static [&'static str] {
    struct Probe<'a>(&'a mut &'static [&'static str]);

    impl<'de> Deserializer<'de> for Probe<'_> {
        type Error = de::value::Error;

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            fields: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = fields;
            self.deserialize_any(visitor)
        }

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(de::Error::custom("a probe holds no values"))
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    let mut fields: &[&str] = &[];
    let _ = T::deserialize(Probe(&mut fields));
    fields
}
