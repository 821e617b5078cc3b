//! What every GIS format comes down to: layers of features, each a shape and a row of attributes.

use std::sync::OnceLock;

use gsp_geo::{Crs, Geometry};

use crate::error::Result;
use crate::geography::Value;
use crate::memory;
use crate::table::{Choices, Dialect, Role, Row, Table};

/// The digits that a GIS keeps of a number.
const EXACT_DIGITS: usize = 15;

/// Features in one coordinate system. Points, lines and polygons may be mixed.
#[derive(Debug)]
pub(crate) struct Layer {
    pub(crate) name: String,
    /// None if the file does not say.
    pub(crate) crs: Option<Crs>,
    pub(crate) unstated: Unstated,
    /// One for each row of `attributes`. None for a feature that has no geometry at all.
    pub(crate) geometries: Vec<Option<Geometry>>,
    pub(crate) attributes: Attributes,
    /// Whether gsp wrote the file, so that it means exactly what it says.
    pub(crate) literal: bool,
}

/// Where the coordinates of a layer that states no system may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unstated {
    /// The format is made for maps, so the system was lost.
    OnEarth,
    OnPlane,
    Anywhere,
}

/// A table that remembers which columns hold numbers or flags, so that they are written back so.
#[derive(Debug)]
pub(crate) struct Attributes {
    pub(crate) table: Table,
    types: Vec<Option<Type>>,
    name_column: OnceLock<Option<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Type {
    Text,
    Number,
    Flag,
}

impl Layer {
    /// An empty layer. `place` is what messages call a feature, before its number: `feature`.
    pub(crate) fn new(name: impl Into<String>, crs: Option<Crs>, place: impl Into<String>) -> Self {
        Self::from_table(name, crs, Table::new(Dialect::Graph, place), Vec::new())
    }

    /// A layer of a table that is already read, with a geometry for each row.
    pub(crate) fn from_table(
        name: impl Into<String>,
        crs: Option<Crs>,
        table: Table,
        geometries: Vec<Option<Geometry>>,
    ) -> Self {
        let attributes = Attributes::new(table);
        Self {
            name: name.into(),
            crs,
            unstated: Unstated::Anywhere,
            geometries,
            attributes,
            literal: false,
        }
    }

    /// Starts the feature that the file knows by `number`.
    pub(crate) fn push_feature(&mut self, number: usize, geometry: Option<Geometry>) -> Result<()> {
        self.attributes.table.start_row(number)?;
        memory::ensure(geometry.as_ref().map_or(0, |shape| 200 + 32 * shape.vertices().count()))?;
        memory::push(&mut self.geometries, geometry)
    }

    /// Adds an attribute to the last feature. Blank text only adds the column.
    pub(crate) fn push_attribute(&mut self, title: &str, value: Value<'_>) -> Result<()> {
        let Attributes { table, types, .. } = &mut self.attributes;
        let (text, own) = match value {
            Value::Text(text) => (text.trim(), Type::Text),
            Value::Number(text) => (text, Type::Number),
            Value::Flag(flag) => (if flag { "true" } else { "false" }, Type::Flag),
        };
        let column = table.add_column(title)?;
        if !text.is_empty() {
            table.push_attribute(title, text)?;
            types.resize(types.len().max(column + 1), None);
            types[column] =
                Some(if types[column].is_none_or(|all| all == own) { own } else { Type::Text });
        }
        Ok(())
    }
}

impl Attributes {
    /// Takes a column for numbers if that changes none of its cells, as it would a postcode `01234`.
    pub(crate) fn new(table: Table) -> Self {
        let mut types = vec![None; table.titles().count()];
        for (column, text, typed) in table.rows().flat_map(Row::cells) {
            let has_point = typed || table.dialect == Dialect::Delimited(',');
            let is_number = text.len() <= EXACT_DIGITS
                && text
                    .bytes()
                    .all(|byte| byte.is_ascii_digit() || byte == b'-' || byte == b'.' && has_point)
                && text.parse::<serde_json::Number>().is_ok();
            if let Some(all) = types.get_mut(column).filter(|all| **all != Some(Type::Text)) {
                *all = Some(if is_number { Type::Number } else { Type::Text });
            }
        }
        Self { table, types, name_column: OnceLock::new() }
    }

    /// What people call the feature in `row`.
    pub(crate) fn name(&self, row: usize) -> Option<&str> {
        let other = || {
            ["street", "street name", "st name", "road name", "full name", "ref"]
                .into_iter()
                .find_map(|title| self.table.column_titled(title))
        };
        self.table
            .row(row)
            .get(*self.name_column.get_or_init(|| self.table.column(Role::Name).or_else(other)))
    }

    /// Lets only the columns that gsp writes play roles. The others are those of its input.
    pub(crate) fn choose_own_columns(&mut self) {
        let own = ["from", "to", "cost", "existing", "safe", "risks", "name", "paths", "prize"]
            .map(|role| (role, role));
        let choices = own
            .into_iter()
            .chain([("source", "is_source"), ("terminal", ""), ("id", "")])
            .map(|(role, title)| {
                let is_there = self.table.titles().any(|each| each == title);
                (role.to_owned(), if is_there { title } else { "" }.to_owned())
            });
        self.table.choices = Choices::new(&Vec::from_iter(choices)).expect("these are roles");
    }

    /// The titles and values that the feature in `row` has. A column's values are of one type.
    pub(crate) fn of(&self, row: usize) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.table.row(row).cells().map(|(column, text, _)| {
            let value = match self.types.get(column) {
                Some(Some(Type::Number)) => Value::Number(text),
                Some(Some(Type::Flag)) => Value::Flag(text == "true"),
                _ => Value::Text(text),
            };
            (self.table.title(column), value)
        })
    }
}
