//! GeoPackage 1.2 (OGC 12-128r15), with the layers `links` and `sites`.

use std::collections::HashMap;

use gsp_geo::{Crs, Point};
use rusqlite::types::Value as Sql;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};

use super::properties::{GEOMETRY_COLUMN, KEY_COLUMN, Property};
use super::{Drawn, Layers};
use crate::error::{Error, Result};
use crate::write::{View, joined};

const OWN_DESCRIPTION: &str = "Written by gsp, in format 1";

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The tables and rows that the standard asks of every file. The application's id spells `GPKG`.
const SCHEMA: &str = "
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";
/// The id of a system that has no EPSG code, above all that do.
const CUSTOM_SRS_ID: i32 = 100_000;
/// Not the time of writing, so that one design is always the same file.
const LAST_CHANGE: &str = "1970-01-01T00:00:00.000Z";

/// The types of well-known binary, by their codes.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Point = 1,
    LineString = 2,
    MultiLineString = 5,
}

pub(in crate::write) fn render(view: View<'_>) -> Result<Vec<u8>> {
    let mut layers = Layers::new(view);
    if layers.crs.as_ref().is_some_and(|crs| crs.wkt().is_none()) {
        layers.convert_to_wgs84()?;
    }
    write(&layers).map_err(|error| {
        // SQLite's message goes on to quote the whole statement.
        let reason = error.to_string().chars().take(60).collect::<String>();
        Error::new(format_args!("a GeoPackage cannot hold these layers ({reason}); write .geojson"))
    })
}

fn write(layers: &Layers<'_>) -> rusqlite::Result<Vec<u8>> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    add_system(&database, &Crs::wgs84())?;
    let srs_id = layers.crs.as_ref().map_or(Ok(-1), |crs| add_system(&database, crs))?;
    let package = Package { database: &database, layers, srs_id };
    let is_cut = layers.links.iter().any(|link| layers.parts(&link.points).len() > 1);
    let lines = if is_cut { Shape::MultiLineString } else { Shape::LineString };
    package.add_layer("links", lines, &layers.links)?;
    package.add_layer("sites", Shape::Point, &layers.sites)?;
    database.execute_batch("COMMIT")?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}

fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (organization, id) =
        crs.epsg().map_or(("NONE", CUSTOM_SRS_ID), |code| ("EPSG", code as i32));
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![crs.to_string(), id, organization, crs.wkt()],
    )?;
    Ok(id)
}

struct Package<'a> {
    database: &'a Connection,
    layers: &'a Layers<'a>,
    srs_id: i32,
}

impl Package<'_> {
    fn add_layer(&self, name: &str, shape: Shape, features: &[Drawn<'_>]) -> rusqlite::Result<()> {
        let Self { database, srs_id, .. } = self;
        let shape_name = format!("{shape:?}").to_uppercase();
        let points = features.iter().flat_map(|feature| &feature.points);
        let [xs, ys] = [|at: &Point| at.x, |at: &Point| at.y].map(|axis| points.clone().map(axis));
        let [west, south] = [xs.clone(), ys.clone()].map(|all| all.reduce(f64::min));
        let [east, north] = [xs, ys].map(|all| all.reduce(f64::max));
        database.execute(
            "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
            params![name, OWN_DESCRIPTION, LAST_CHANGE, west, south, east, north, srs_id],
        )?;
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?1, ?2, ?3, ?4, 0, 0)",
            params![name, GEOMETRY_COLUMN, shape_name, srs_id],
        )?;

        let Columns { list, by_title } = Columns::of(features);
        let key = format!("{KEY_COLUMN} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL");
        let declarations =
            list.iter().map(|(title, kind)| format!(", {} {}", identifier(title), kind.name()));
        let declarations =
            format!("{key}, {GEOMETRY_COLUMN} {shape_name}{}", joined(declarations, ""));
        database.execute(&format!("CREATE TABLE {name} ({declarations})"), [])?;
        let insert = format!("INSERT INTO {name} VALUES (NULL, ?{})", ", ?".repeat(list.len()));
        let mut insert = database.prepare(&insert)?;
        for feature in features {
            let mut row = vec![Sql::Null; 1 + list.len()];
            row[0] = Sql::Blob(self.geometry(shape, &feature.points));
            for (title, value) in &feature.properties.0 {
                let column = by_title[&title.to_ascii_lowercase()];
                row[1 + column] = list[column].1.store(value).unwrap_or(Sql::Null);
            }
            insert.execute(params_from_iter(row))?;
        }
        Ok(())
    }

    /// Little-endian well-known binary, after a header without a bounding box.
    fn geometry(&self, shape: Shape, points: &[Point]) -> Vec<u8> {
        let mut blob = [*b"GP\0\x01", self.srs_id.to_le_bytes()].concat();
        let mut add = |shape: Shape, count: usize, points: &[Point]| {
            blob.push(1);
            blob.extend((shape as u32).to_le_bytes());
            if shape != Shape::Point {
                blob.extend((count as u32).to_le_bytes());
            }
            blob.extend(points.iter().flat_map(|at| [at.x, at.y]).flat_map(f64::to_le_bytes));
        };
        if shape == Shape::MultiLineString {
            let parts = self.layers.parts(points);
            add(shape, parts.len(), &[]);
            parts.iter().for_each(|part| add(Shape::LineString, part.len(), part));
        } else {
            add(shape, points.len(), points);
        }
        blob
    }
}

/// The type of a column. Each holds the values of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    Boolean,
    Integer,
    Real,
    Text,
}

impl Type {
    fn of(value: &Property<'_>) -> Self {
        match value {
            Property::Null | Property::Flag(_) => Self::Boolean,
            Property::Number(text) if text.parse::<i64>().is_ok() => Self::Integer,
            Property::Number(_) | Property::Real(_) => Self::Real,
            Property::Text(_) => Self::Text,
        }
    }

    fn name(self) -> &'static str {
        ["BOOLEAN", "INTEGER", "REAL", "TEXT"][self as usize]
    }

    fn store(self, value: &Property<'_>) -> Option<Sql> {
        match (self, value) {
            (Self::Text, _) => Some(Sql::Text(value.text()?.to_owned())),
            (_, Property::Flag(flag)) => Some(Sql::Integer(i64::from(*flag))),
            (Self::Real, _) => value.text()?.parse().ok().map(Sql::Real),
            _ => value.text()?.parse().ok().map(Sql::Integer),
        }
    }
}

#[derive(Default)]
struct Columns<'a> {
    list: Vec<(&'a str, Type)>,
    /// By the title in lower case.
    by_title: HashMap<String, usize>,
}

impl<'a> Columns<'a> {
    fn of(features: &'a [Drawn<'_>]) -> Self {
        let Self { mut list, mut by_title } = Self::default();
        for (title, value) in features.iter().flat_map(|feature| &feature.properties.0) {
            let column = *by_title.entry(title.to_ascii_lowercase()).or_insert(list.len());
            match list.get_mut(column) {
                Some((_, kind)) => *kind = Type::of(value).max(*kind),
                None => list.push((title, Type::of(value))),
            }
        }
        Self { list, by_title }
    }
}
