//! Writing GeoPackage 1.2 (OGC 12-128r15).

use geozero::wkb::{WkbDialect, WkbWriter};
use geozero::{CoordDimensions, GeomProcessor};
use gsp_geo::{Crs, Geometry, Point};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, params};

use super::sql::{OWN_DESCRIPTION, identifier};
use crate::{ColumnType, Error, Layer, Result, Table};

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
/// Where QGIS looks for the style of a layer.
const STYLES: &str = "
CREATE TABLE layer_styles (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
  f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
  useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME)";
/// The id of a system that has no EPSG code, above all that do.
const CUSTOM_SRS_ID: i32 = 100_000;
/// About how many values one statement inserts.
const BATCH_VALUES: usize = 500;
/// Not the time of writing, so that one design is always the same file.
const LAST_CHANGE: &str = "1970-01-01T00:00:00.000Z";

/// `layers`, each of which has single points or else lines. The titles of one must differ in more
/// than letter case, from each other and from `fid` and `geom`.
///
/// Each may have a style in QGIS's QML, and named `tables` without shapes may follow.
pub fn write(layers: &[Layer], styles: &[&str], tables: &[(&str, Table)]) -> Result<Vec<u8>> {
    let write = || {
        let mut database = Connection::open_in_memory()?;
        database.execute_batch(SCHEMA)?;
        add_system(&database, &Crs::wgs84())?;
        layers.iter().try_for_each(|layer| add_layer(&database, layer))?;
        for (name, table) in tables {
            register_table(&database, name)?;
            add_rows(&database, name, table, None)?;
        }
        add_styles(&database, layers, styles)?;
        database.execute_batch("COMMIT")?;
        Ok(database.serialize(MAIN_DB)?.to_vec())
    };
    write().map_err(|error: Fault| {
        // SQLite's message goes on to quote the whole statement.
        let reason = error.to_string().chars().take(60).collect::<String>();
        Error::new(format_args!("a GeoPackage cannot hold these layers ({reason}); write .geojson"))
    })
}

type Fault = Box<dyn std::error::Error>;

fn add_system(database: &Connection, crs: &Crs) -> rusqlite::Result<i32> {
    let (organization, id) =
        crs.epsg().map_or(("NONE", CUSTOM_SRS_ID), |code| ("EPSG", code as i32));
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![crs.to_string(), id, organization, crs.wkt()],
    )?;
    Ok(id)
}

fn add_layer(database: &Connection, layer: &Layer) -> Result<(), Fault> {
    let srs_id = layer.crs.as_ref().map_or(Ok(-1), |crs| add_system(database, crs))?;
    let most_lines = layer.geometries.iter().flatten().map(|shape| shape.lines.len()).max();
    let shape_type = match most_lines {
        None => "GEOMETRY",
        Some(0) => "POINT",
        Some(1) => "LINESTRING",
        Some(_) => "MULTILINESTRING",
    };
    register(database, layer, shape_type, srs_id)?;
    let shapes = Shapes { all: &layer.geometries, shape_type, srs_id };
    add_rows(database, &layer.name, &layer.table, Some(shapes))
}

/// The column of shapes of a layer.
#[derive(Clone, Copy)]
struct Shapes<'a> {
    all: &'a [Option<Geometry>],
    shape_type: &'a str,
    srs_id: i32,
}

fn add_rows(
    database: &Connection,
    name: &str,
    table: &Table,
    shapes: Option<Shapes<'_>>,
) -> Result<(), Fault> {
    let (name, types) = (identifier(name), table.column_types());
    let mut columns = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL".to_owned();
    columns.extend(shapes.map(|shapes| format!(", geom {}", shapes.shape_type)));
    for (title, &kind) in table.titles().iter().zip(&types) {
        columns += &format!(", {} {}", identifier(title), type_name(kind));
    }
    database.execute(&format!("CREATE TABLE {name} ({columns})"), [])?;

    // Much of the cost of an insertion is that of starting and ending its statement.
    let (skipped, mut blob) = (usize::from(shapes.is_some()), Vec::new());
    let width = skipped + types.len();
    let (batch, values) = (BATCH_VALUES.div_ceil(width), format!("(NULL{})", ", ?".repeat(width)));
    let prepare = |rows| {
        database.prepare(&format!("INSERT INTO {name} VALUES {}", vec![&*values; rows].join(", ")))
    };
    let mut insert = prepare(batch)?;
    for start in (0..table.len()).step_by(batch) {
        let rows = start..table.len().min(start + batch);
        if rows.len() < batch {
            insert = prepare(rows.len())?;
        }
        insert.clear_bindings();
        for (first, row) in (1..).step_by(width).zip(rows) {
            if let Some(Shapes { all, shape_type, srs_id }) = shapes
                && let Some(shape) = &all[row]
            {
                encode(shape, shape_type == "MULTILINESTRING", srs_id, &mut blob)?;
                insert.raw_bind_parameter(first, &blob)?;
            }
            for cell in table.row(row).cells().filter(|cell| cell.column < types.len()) {
                let value = value(cell.text, types[cell.column]);
                insert.raw_bind_parameter(first + skipped + cell.column, value)?;
            }
        }
        insert.raw_execute()?;
    }
    Ok(())
}

fn add_styles(database: &Connection, layers: &[Layer], styles: &[&str]) -> Result<(), Fault> {
    if !styles.is_empty() {
        database.execute_batch(STYLES)?;
        register_table(database, "layer_styles")?;
    }
    for (layer, style) in layers.iter().zip(styles) {
        database.execute(
            "INSERT INTO layer_styles VALUES (NULL, '', '', ?1, 'geom', ?1, ?2, '', 1, '', '', NULL, ?3)",
            params![layer.name, style, LAST_CHANGE],
        )?;
    }
    Ok(())
}

fn register_table(database: &Connection, name: &str) -> rusqlite::Result<usize> {
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change)
         VALUES (?1, 'attributes', ?1, ?2)",
        params![name, LAST_CHANGE],
    )
}

fn register(
    database: &Connection,
    layer: &Layer,
    shape_type: &str,
    srs_id: i32,
) -> Result<(), Fault> {
    let widen = |[west, south, east, north]: [f64; 4], at: Point| {
        [west.min(at.x), south.min(at.y), east.max(at.x), north.max(at.y)]
    };
    // SQLite stores NaN as null, which is what an empty layer needs.
    let points = layer.geometries.iter().flatten().flat_map(Geometry::vertices);
    let [west, south, east, north] = points.fold([f64::NAN; 4], widen);
    let description = if layer.literal { OWN_DESCRIPTION } else { "" };
    database.execute(
        "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        params![layer.name, description, LAST_CHANGE, west, south, east, north, srs_id],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', ?2, ?3, 0, 0)",
        params![layer.name, shape_type, srs_id],
    )?;
    Ok(())
}

fn type_name(kind: ColumnType) -> &'static str {
    match kind {
        ColumnType::Flag => "BOOLEAN",
        ColumnType::Integer => "INTEGER",
        ColumnType::Real => "REAL",
        ColumnType::Text => "TEXT",
    }
}

fn value(text: &str, kind: ColumnType) -> ValueRef<'_> {
    match kind {
        ColumnType::Flag => ValueRef::Integer((text == "true").into()),
        ColumnType::Integer => text.parse().map_or(text.into(), ValueRef::Integer),
        ColumnType::Real => text.parse().map_or(text.into(), ValueRef::Real),
        ColumnType::Text => text.into(),
    }
}

/// Puts the lines of `shape` in `blob`, or else its point.
fn encode(shape: &Geometry, is_multi: bool, srs_id: i32, blob: &mut Vec<u8>) -> Result<(), Fault> {
    blob.clear();
    let (dialect, axes) = (WkbDialect::Geopackage, CoordDimensions::xy());
    let mut writer = WkbWriter::with_opts(blob, dialect, axes, Some(srs_id), Vec::new());
    if is_multi {
        writer.multilinestring_begin(shape.lines.len(), 0)?;
    } else if let ([], [at, ..]) = (&shape.lines[..], &shape.points[..]) {
        writer.point_begin(0)?;
        writer.xy(at.x, at.y, 0)?;
    }
    for line in &shape.lines {
        writer.linestring_begin(!is_multi, line.len(), 0)?;
        line.iter().try_for_each(|at| writer.xy(at.x, at.y, 0))?;
    }
    Ok(())
}
