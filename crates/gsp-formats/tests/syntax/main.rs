//! Each format's syntax, on files small enough to read here. gsp-io's tests have the samples that
//! other programs wrote.

mod delimited;
mod files;
mod geojson;
mod graphs;
mod kml;
mod osm;
#[cfg(feature = "gis")]
mod packed;
mod shapefile;

use gsp_formats::{Contents, Layer, Options, Result, Table};
use gsp_geo::Point;

fn try_layers(path: &str, file: impl Into<Vec<u8>>) -> Result<Vec<Layer>> {
    match gsp_formats::read(path.as_ref(), file.into(), Options::default(), &mut Vec::new())? {
        Contents::Layers(layers) => Ok(layers),
        other => panic!("expected layers, found {other:?}"),
    }
}

#[track_caller]
fn layer(path: &str, file: impl Into<Vec<u8>>) -> Layer {
    let [only] = try_layers(path, file).unwrap().try_into().unwrap();
    only
}

#[track_caller]
fn assert_refused(path: &str, file: impl Into<Vec<u8>>, says: &str) {
    let message = try_layers(path, file).unwrap_err().to_string();
    assert!(message.contains(says), "{says:?} is not in: {message}");
}

/// Each row as `title=text title=text`.
fn rows(table: &Table) -> Vec<String> {
    let cell = |cell: gsp_formats::Cell<'_>| format!("{}={}", table.title(cell.column), cell.text);
    table.rows().map(|row| Vec::from_iter(row.cells().map(cell)).join(" ")).collect()
}

/// Each feature's points, then its lines in round brackets, then its rings in square ones.
fn shapes(layer: &Layer) -> Vec<String> {
    let list =
        |all: &[Point]| Vec::from_iter(all.iter().map(|at| format!("{} {}", at.x, at.y))).join(",");
    let shapes = layer.geometries.iter().map(|shape| {
        let Some(shape) = shape else { return "none".into() };
        let lines = shape.lines.iter().map(|line| format!("({})", list(line)));
        let rings = shape.polygons.iter().flatten().map(|ring| format!("[{}]", list(ring)));
        list(&shape.points) + &lines.chain(rings).collect::<String>()
    });
    shapes.collect()
}
