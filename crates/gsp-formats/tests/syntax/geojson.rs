use gsp_formats::{ColumnType, geojson};

use crate::{assert_refused, layer, rows, shapes};

fn feature(geometry: &str, properties: &str) -> String {
    format!(r#"{{"type": "Feature", "geometry": {geometry}, "properties": {properties}}}"#)
}

fn point(x: u32) -> String {
    format!(r#"{{"type": "Point", "coordinates": [{x}, 2, 99]}}"#)
}

#[test]
fn features_may_stand_one_on_each_line() {
    let [one, two] = [1, 7].map(|x| feature(&point(x), &format!(r#"{{"n": {x}}}"#)));
    for text in [format!("{one}\r\n{two}\r\n"), format!("\x1e{one}\n\x1e{two}\n")] {
        let layer = layer("a.txt", text);
        assert_eq!(shapes(&layer), ["1 2", "7 2"]);
        assert_eq!(rows(&layer.table), ["n=1", "n=7"]);
    }
    assert_refused("a.geojsonl", format!("{one}\n{}", &two[..40]), "line 2");
}

#[test]
fn a_geometry_may_stand_alone() {
    let text = r#"{"coordinates": [[[1, 2], [3, 4]], []], "type": "MultiLineString"}"#;
    assert_eq!(shapes(&layer("a.geojson", text)), ["(1 2,3 4)"]);
}

#[test]
fn an_empty_geometry_is_not_a_missing_one() {
    let empty = r#"{"type": "Point", "coordinates": []}"#;
    let text = feature(empty, "[]") + &feature("null", "null");
    assert_eq!(shapes(&layer("a.geojson", text)), ["", "none"]);
    let short = r#"{"type": "LineString", "coordinates": [[1, 2], [3]]}"#;
    assert_refused("a.geojson", feature(short, "{}"), "feature 1: these are not the coordinates");
}

#[test]
fn properties_keep_their_digits_and_their_types() {
    let properties = r#"{"cost": 0.123456789012345678, "zip": "12", "lit": true, "gap": NaN,
                         "end": {"id": 3}, "far": -Infinity}"#;
    let read = layer("a.geojson", feature(&point(1), properties));
    let expected = ["cost=0.123456789012345678 zip=12 lit=true end.id=3 far=-Infinity"];
    assert_eq!(rows(&read.table), expected);
    let again = layer("a.geojson", geojson::write("", &[read]));
    assert_eq!(rows(&again.table), expected);
    use ColumnType::{Flag, Integer, Real, Text};
    assert_eq!(again.table.column_types(), [Real, Text, Flag, Integer, Text]);
}

#[test]
fn a_system_that_is_not_known_is_not_taken_for_degrees() {
    let text = r#"{"type": "FeatureCollection", "features": [],
                   "crs": {"type": "name", "properties": {"name": "EPSG:999999"}}}"#;
    let layer = layer("a.geojson", text);
    assert!(layer.crs.is_none() && layer.crs_fault.unwrap().contains("999999"));
}

#[test]
fn nesting_is_limited_even_where_nothing_is_read() {
    let deep = format!(r#"{{"a": {}{}}}"#, "[".repeat(200), "]".repeat(200));
    assert_refused("a.geojson", feature("null", &deep), "nesting");
}
