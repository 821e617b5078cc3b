//! What every GIS format comes down to: layers of features, each a shape and a row of attributes.

use std::sync::OnceLock;

use gsp_formats::ColumnType;
pub(crate) use gsp_formats::Unstated;
use gsp_geo::{Crs, Geometry};

use crate::geography::Value;
use crate::table::{Choices, Role, Table};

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

/// A table that remembers which columns hold numbers or flags, so that they are written back so.
#[derive(Debug)]
pub(crate) struct Attributes {
    pub(crate) table: Table,
    types: OnceLock<Vec<ColumnType>>,
    name_column: OnceLock<Option<usize>>,
}

/// Values of `highway` for what is not on the ground, or is within a building.
const NO_STREETS: &str =
    "proposed planned abandoned razed demolished dismantled removed no corridor elevator";

impl Layer {
    pub(crate) fn new(
        mut layer: gsp_formats::Layer,
        choices: &Choices,
        notes: &mut Vec<String>,
    ) -> Self {
        let id = layer.table.rows().next().and_then(|row| row.get(0)).unwrap_or_default();
        let is_osm = ["node/", "way/", "relation/"].iter().any(|kind| id.starts_with(kind));
        if is_osm && layer.name == "streets" {
            keep_streets(&mut layer, notes);
        } else if is_osm && layer.name == "buildings" {
            // All as points, since a network's polygons are skipped where it has any point.
            for shape in layer.geometries.iter_mut().flatten() {
                *shape = shape.centroid().map_or_else(|| shape.clone(), Geometry::point);
            }
        }
        let gsp_formats::Layer { name, crs, unstated, geometries, table, literal, .. } = layer;
        let attributes = Attributes::new(Table::with_choices(table, choices));
        Self { name, crs, unstated, geometries, attributes, literal }
    }

    /// A layer of a table that is already read, with a geometry for each row.
    pub(crate) fn from_table(
        name: String,
        crs: Option<Crs>,
        table: Table,
        geometries: Vec<Option<Geometry>>,
    ) -> Self {
        let attributes = Attributes::new(table);
        Self { name, crs, unstated: Unstated::Anywhere, geometries, attributes, literal: false }
    }
}

/// Of OpenStreetMap's ways, keeps the highways that are on the ground.
fn keep_streets(layer: &mut gsp_formats::Layer, notes: &mut Vec<String>) {
    let column = layer.table.column_called("highway");
    let is_street = |class: &str| !NO_STREETS.split(' ').any(|each| each == class);
    let streets = Vec::from_iter(layer.table.rows().map(|row| row.get(column).map(is_street)));
    let mut kept = streets.iter();
    layer.geometries.retain(|_| kept.next() == Some(&Some(true)));
    layer.table.retain_rows(|index| streets[index] == Some(true));
    if let count @ 1.. = streets.iter().filter(|&&street| street == Some(false)).count() {
        notes.push(format!("highways that are proposed, gone or indoors were left out: {count}"));
    }
}

impl Attributes {
    pub(crate) fn new(table: Table) -> Self {
        Self { table, types: OnceLock::new(), name_column: OnceLock::new() }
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
                let is_there = self.table.titles().iter().any(|each| each == title);
                (role.to_owned(), if is_there { title } else { "" }.to_owned())
            });
        self.table.choices = Choices::new(&Vec::from_iter(choices)).expect("these are roles");
    }

    /// The titles and values that the feature in `row` has. A column's values are of one type.
    pub(crate) fn of(&self, row: usize) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.table.row(row).cells().map(|(column, text, _)| {
            let value = match self.types.get_or_init(|| self.table.column_types()).get(column) {
                Some(ColumnType::Integer | ColumnType::Real) => Value::Number(text),
                Some(ColumnType::Flag) => Value::Flag(text == "true"),
                _ => Value::Text(text),
            };
            (self.table.title(column), value)
        })
    }
}
