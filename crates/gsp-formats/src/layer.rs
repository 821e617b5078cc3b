//! What every GIS format comes down to: layers of features, each a shape and a row of attributes.

use std::fmt;

use gsp_geo::{Crs, Geometry};

use crate::{Dialect, Result, Table, quoted, tidy};

/// Features in one coordinate system. Points, lines and polygons may be mixed.
#[derive(Debug)]
pub struct Layer {
    /// Empty if the file gives none.
    pub name: String,
    /// None if the file does not say, or names a system that is not known.
    pub crs: Option<Crs>,
    /// What is known where there is no `crs`.
    pub unstated: Unstated,
    /// Why the system that the file names is not known.
    pub crs_fault: Option<String>,
    /// One for each row of `table`. None for a feature that has no geometry at all.
    pub geometries: Vec<Option<Geometry>>,
    /// The attributes.
    pub table: Table,
    /// Whether gsp wrote the file, so that it means exactly what it says.
    pub literal: bool,
}

/// Where the coordinates of a layer that states no system may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unstated {
    /// The format is made for maps, so the system was lost.
    OnEarth,
    /// The file says that they are on no map.
    OnPlane,
    /// Either.
    Anywhere,
}

impl Layer {
    /// An empty layer. `place` is what messages call a feature, before its number.
    pub(crate) fn new(name: impl Into<String>, crs: Option<Crs>, place: impl Into<String>) -> Self {
        Self::from_table(name, crs, Table::new(Dialect::Graph, place), Vec::new())
    }

    /// A layer of a table that is already read, with a geometry for each row.
    pub fn from_table(
        name: impl Into<String>,
        crs: Option<Crs>,
        table: Table,
        geometries: Vec<Option<Geometry>>,
    ) -> Self {
        let (name, unstated) = (name.into(), Unstated::Anywhere);
        Self { name, crs, unstated, crs_fault: None, geometries, table, literal: false }
    }

    /// Starts the feature that the file knows by `number`. Its attributes go to the `table`.
    pub(crate) fn push_feature(&mut self, number: usize, geometry: Option<Geometry>) {
        self.table.start_row(number);
        self.geometries.push(geometry);
    }

    /// Adds the features of `other`.
    pub(crate) fn append(&mut self, other: Self) -> Result<()> {
        if self.table.is_empty() {
            (self.table, self.geometries) = (other.table, other.geometries);
            return Ok(());
        }
        self.geometries.extend(other.geometries);
        other.table.rows().try_for_each(|row| self.table.copy_row(row))
    }

    /// Takes the system that the file states by an EPSG code, else by a definition, if by either.
    pub(crate) fn state_crs(&mut self, code: Option<u32>, definition: &str) {
        let stated = match (code.map(Crs::from_epsg), definition.trim()) {
            (by_code @ Some(Ok(_)), _) | (by_code, "") => by_code,
            (_, definition) => Some(definition.parse()),
        };
        (self.crs, self.crs_fault) = match stated.transpose() {
            Ok(crs) => (crs, None),
            Err(error) => (None, Some(error.to_string())),
        };
    }
}

/// The kinds of geometry in a layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds {
    /// Whether it has points.
    pub points: bool,
    /// Whether it has lines.
    pub lines: bool,
    /// Whether it has polygons.
    pub polygons: bool,
}

impl Kinds {
    const NOTHING: Self = Self { points: false, lines: false, polygons: false };
    #[cfg(feature = "gis")]
    pub(crate) const POINTS: Self = Self { points: true, ..Self::NOTHING };
    pub(crate) const LINES: Self = Self { lines: true, ..Self::NOTHING };
    pub(crate) const POLYGONS: Self = Self { polygons: true, ..Self::NOTHING };
}

/// A layer that has not been read yet. It prints as `"roads" (lines)`.
#[derive(Clone, Debug)]
pub struct LayerInfo {
    /// Its name in the file.
    pub name: String,
    /// What it holds.
    pub kinds: Kinds,
}

impl LayerInfo {
    /// The first few of `layers`, for a message.
    pub fn list<'a>(layers: impl IntoIterator<Item = &'a Self>) -> String {
        let mut layers = layers.into_iter();
        let first = Vec::from_iter(layers.by_ref().take(20).map(Self::to_string)).join(", ");
        if layers.next().is_some() { first + ", ..." } else { first }
    }
}

impl fmt::Display for LayerInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Kinds { points, lines, polygons } = self.kinds;
        let kinds = [(points, "points"), (lines, "lines"), (polygons, "polygons")];
        let kinds: Vec<&str> = kinds.iter().filter(|kind| kind.0).map(|kind| kind.1).collect();
        let kinds = if kinds.is_empty() { "empty".into() } else { kinds.join(", ") };
        write!(f, "{} ({kinds})", quoted(&self.name))
    }
}

/// Whether the user means the layer or folder `name` by `given`.
pub(crate) fn is_same_name(given: &str, name: &str) -> bool {
    tidy(given).to_lowercase() == tidy(name).to_lowercase()
}
