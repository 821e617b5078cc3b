//! Reading a GeoPackage.

use std::io::Read;

use gsp_geo::Geometry;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, Row};

use super::sql::{OWN_DESCRIPTION, identifier};
use crate::error::damaged;
use crate::geometry::{Builder, wkb};
use crate::{CellKind, Kinds, Layer, LayerInfo, Result, Table, Unstated, bail, quoted};

pub(crate) struct GeoPackage {
    database: Connection,
    layers: Vec<Entry>,
    /// The size of the file. A damaged tree of pages may repeat rows without end.
    size: usize,
}

/// A row of `gpkg_geometry_columns`.
struct Entry {
    table: String,
    column: String,
    geometry_type: String,
    srs_id: i64,
}

impl GeoPackage {
    /// Opens a copy in memory, so that nothing is ever written beside the file.
    pub(crate) fn open(file: Vec<u8>) -> Result<Self> {
        let mut header = *file.first_chunk::<20>().ok_or_else(|| damaged("it ends too soon"))?;
        // These two bytes may ask for a write-ahead log, which a database in memory cannot have.
        header[18..].fill(1);
        let mut database = Connection::open_in_memory().map_err(damaged)?;
        let contents = header.chain(&file[20..]);
        database.deserialize_read_exact(MAIN_DB, contents, file.len(), true).map_err(damaged)?;
        let guards = "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON";
        database.execute_batch(guards).map_err(damaged)?;
        // A computed column could ask for a value of any length.
        let longest = file.len().try_into().unwrap_or(i32::MAX);
        database.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest).map_err(damaged)?;
        let mut package = Self { database, layers: Vec::new(), size: file.len() };
        if package.columns("gpkg_geometry_columns")?.is_empty() {
            bail!(
                "this SQLite database is no GeoPackage with vector layers; export the layer as one"
            );
        }
        let mut layers = Vec::new();
        let columns = ["table_name", "column_name", "geometry_type_name", "srs_id"];
        package.scan("gpkg_geometry_columns", &columns, |row| {
            let text = |at: usize| row[at].as_str().map(str::to_owned).map_err(damaged);
            let (table, column, srs_id) = (text(0)?, text(1)?, row[3].as_i64().map_err(damaged)?);
            layers.push(Entry { table, column, geometry_type: text(2)?.to_uppercase(), srs_id });
            Ok(())
        })?;
        if layers.is_empty() {
            bail!("the GeoPackage has no layer of points, lines or polygons");
        }
        package.layers = layers;
        Ok(package)
    }

    pub(crate) fn available(&self) -> Result<Vec<LayerInfo>> {
        let describe = |entry: &Entry| {
            let kinds = match entry.geometry_type.trim_start_matches("MULTI") {
                "POINT" => Kinds::POINTS,
                "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => Kinds::LINES,
                "POLYGON" | "SURFACE" | "CURVEPOLYGON" => Kinds::POLYGONS,
                _ if self.columns(&entry.table)?.is_empty() => Kinds::default(),
                _ => self.survey(entry)?,
            };
            Ok(LayerInfo { name: entry.table.clone(), kinds })
        };
        self.layers.iter().map(describe).collect()
    }

    /// What a layer holds that does not declare it.
    fn survey(&self, entry: &Entry) -> Result<Kinds> {
        let mut kinds = Kinds::default();
        self.scan(&entry.table, &[&entry.column], |row| {
            let shape = geometry(row[0], &mut Builder::default());
            let parts = shape.ok().flatten().unwrap_or_default();
            kinds.points |= !parts.points.is_empty();
            kinds.lines |= !parts.lines.is_empty();
            kinds.polygons |= !parts.polygons.is_empty();
            Ok(())
        })?;
        Ok(kinds)
    }

    pub(crate) fn read(&self, index: usize) -> Result<Layer> {
        let entry = &self.layers[index];
        let place = format!("layer {}, feature", quoted(&entry.table));
        let mut layer = Layer::new(&entry.table, None, &place);
        self.state_crs(entry.srs_id, &mut layer)?;
        layer.unstated = if entry.srs_id == -1 { Unstated::OnPlane } else { Unstated::OnEarth };
        self.scan("gpkg_contents", &["table_name", "description"], |row| {
            let says = |at: usize, text: &str| row[at].as_str() == Ok(text);
            layer.literal |= says(0, &entry.table) && says(1, OWN_DESCRIPTION);
            Ok(())
        })?;
        let mut columns = self.columns(&entry.table)?;
        columns.retain(|column| !column.title.eq_ignore_ascii_case(&entry.column));
        let titles = columns.iter().map(|column| &*column.title).chain([&*entry.column]);
        let key = columns.iter().position(|column| column.is_key);
        // GDAL's own numbering is no attribute, but a key of another name may be the user's id.
        let is_attribute =
            |(_, column): &(usize, &Column)| !(column.is_key && column.title == "fid");
        let attributes = Vec::from_iter(columns.iter().enumerate().filter(is_attribute));
        layer.table.set_titles(attributes.iter().map(|it| it.1.title.clone()).collect());
        let mut parts = Builder::default();
        self.scan(&entry.table, &Vec::from_iter(titles), |row| {
            let id = key.and_then(|key| usize::try_from(row[key].as_i64().ok()?).ok());
            let number = id.unwrap_or(layer.geometries.len() + 1);
            let shape = geometry(row[columns.len()], &mut parts);
            layer.push_feature(number, shape.map_err(|e| e.at(format_args!("{place} {number}")))?);
            let mut attributes = attributes.iter().enumerate();
            attributes
                .try_for_each(|(at, &(stored, it))| it.push(row[stored], &mut layer.table, at))
        })?;
        Ok(layer)
    }

    fn state_crs(&self, srs_id: i64, layer: &mut Layer) -> Result<()> {
        let mut columns = vec!["srs_id", "organization", "organization_coordsys_id", "definition"];
        // An extension holds the systems that only the second edition of WKT can describe.
        let known = self.columns("gpkg_spatial_ref_sys")?;
        columns.extend(known.iter().map(|c| &*c.title).find(|&title| title == "definition_12_063"));
        self.scan("gpkg_spatial_ref_sys", &columns, |row| {
            // -1 and 0 are the standard's undefined systems, and 99999 is GDAL's.
            if row[0].as_i64() == Ok(srs_id) && !matches!(srs_id, -1 | 0 | 99_999) {
                let text =
                    |at: usize| row.get(at)?.as_str().ok().filter(|&text| text != "undefined");
                let is_epsg = text(1).is_some_and(|name| name.eq_ignore_ascii_case("EPSG"));
                let code =
                    row[2].as_i64().ok().filter(|_| is_epsg).and_then(|it| it.try_into().ok());
                layer.state_crs(code, text(3).or_else(|| text(4)).unwrap_or_default());
            }
            Ok(())
        })
    }

    /// The columns of a table. A view or a virtual table is a program, which might never end, so
    /// it has none.
    fn columns(&self, table: &str) -> Result<Vec<Column>> {
        let query = "SELECT c.name, c.type, c.pk FROM pragma_table_xinfo(?1) AS c WHERE EXISTS (\
                     SELECT 1 FROM pragma_table_list(?1) WHERE type = 'table')";
        let column = |row: &Row<'_>| {
            let is_flag = row.get::<_, String>(1)?.eq_ignore_ascii_case("BOOLEAN");
            Ok(Column { title: row.get(0)?, is_flag, is_key: row.get(2)? })
        };
        let mut statement = self.database.prepare(query).map_err(damaged)?;
        statement.query_map([table], column).and_then(Iterator::collect).map_err(damaged)
    }

    /// Shows `visit` these columns of every row.
    fn scan(
        &self,
        table: &str,
        titles: &[&str],
        mut visit: impl FnMut(&[ValueRef<'_>]) -> Result<()>,
    ) -> Result<()> {
        let stored = self.columns(table)?;
        if stored.is_empty() {
            bail!("{} is missing or is a view; export the layer as a table", quoted(table));
        }
        let is_stored = |title: &str| stored.iter().any(|c| c.title.eq_ignore_ascii_case(title));
        if let Some(title) = titles.iter().find(|title| !is_stored(title)) {
            return Err(damaged(format_args!("{} has no column {}", quoted(table), quoted(title))));
        }
        let list = titles.iter().map(|title| identifier(title)).collect::<Vec<_>>().join(", ");
        let query = format!("SELECT {list} FROM {} NOT INDEXED", identifier(table));
        let mut statement = self.database.prepare(&query).map_err(damaged)?;
        let mut rows = statement.raw_query();
        // More than the file holds, as defaults and computed columns are not stored.
        let mut room = 4 * self.size;
        while let Some(row) = rows.next().map_err(damaged)? {
            let mut values = Vec::with_capacity(titles.len());
            values.extend((0..titles.len()).map(|at| row.get_ref_unwrap(at)));
            let size = |value: &ValueRef<'_>| value.as_bytes().map_or(1, |bytes| 1 + bytes.len());
            let left = room.checked_sub(values.iter().map(size).sum::<usize>() + 8);
            room = left.ok_or_else(|| damaged("a table is larger than the file"))?;
            visit(&values)?;
        }
        Ok(())
    }
}

struct Column {
    title: String,
    is_flag: bool,
    is_key: bool,
}

impl Column {
    /// Adds `value` to the last row of `table`, in its column `at`.
    fn push(&self, value: ValueRef<'_>, table: &mut Table, at: usize) -> Result<()> {
        match value {
            ValueRef::Text(text) => {
                let text =
                    str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Into::into);
                if text.trim().is_empty() {
                    Ok(())
                } else {
                    table.push(at, text.trim(), CellKind::Text)
                }
            }
            ValueRef::Integer(flag) if self.is_flag => {
                table.push(at, if flag == 0 { "false" } else { "true" }, CellKind::Flag)
            }
            ValueRef::Integer(number) => table.push_display(at, number, CellKind::Number),
            // Most reals are whole, and integers print several times as fast.
            ValueRef::Real(number) if f64::from(number as i32) == number => {
                table.push_display(at, number as i32, CellKind::Number)
            }
            ValueRef::Real(number) if number.is_finite() => {
                table.push_display(at, number, CellKind::Number)
            }
            _ => Ok(()),
        }
    }
}

/// Well-known binary, after a header with the system's id and perhaps a bounding box. geozero's
/// reader of that header would take its byte order for the geometry's, which may differ.
fn geometry(value: ValueRef<'_>, parts: &mut Builder) -> Result<Option<Geometry>> {
    let (flags, rest) = match value {
        ValueRef::Null => return Ok(None),
        ValueRef::Blob([b'G', b'P', 0, flags, _, _, _, _, rest @ ..]) => (flags, rest),
        _ => return Err(damaged("a geometry lacks its header")),
    };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
    let body = envelope.and_then(|&length| rest.get(length..));
    wkb::read(body.ok_or_else(|| damaged("a bounding box is of no known type"))?, parts)?;
    Ok(Some(parts.take()))
}
