use std::fs;
use std::io::{Cursor, Write};

use gsp_formats::{Layer, geopackage};

use crate::kml::line;
use crate::{assert_refused, layer, rows, shapes};

#[test]
fn a_kmz_s_links_are_followed_once_within_it() {
    let link = |href: &str| format!("<NetworkLink><Link><href>{href}</href></Link></NetworkLink>");
    let links = ["layers/a.kml", "./layers/a.kml", "doc.kml"].map(link).concat();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [
        ("layers/a.kml", line("1,2 3,4")),
        ("layers/unlinked.kml", line("5,6 7,8")),
        ("doc.kml", format!("<kml><Document>{links}</Document></kml>")),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    assert_eq!(shapes(&layer("a.kmz", zip.finish().unwrap().into_inner())), ["(1 2,3 4)"]);
}

/// More lines than one statement inserts, of which every third has no `note`.
fn roads() -> Layer {
    let features = (0..400).map(|n| {
        let note = if n % 3 == 0 { "null".into() } else { format!("\"'{n}\"") };
        format!(
            r#"{{"type": "Feature", "properties": {{"n": {n}, "note": {note}, "lit": true}},
                 "geometry": {{"type": "LineString", "coordinates": [[0, {n}], [1.5, 2]]}}}}"#
        )
    });
    Layer { name: "roads".into(), ..layer("a.geojsonl", features.collect::<String>()) }
}

/// The GeoPackage of [`roads`], after these statements.
fn altered(sql: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gpkg");
    fs::write(&path, geopackage::write(&[roads()], &[], &[]).unwrap()).unwrap();
    rusqlite::Connection::open(&path).unwrap().execute_batch(sql).unwrap();
    fs::read(path).unwrap()
}

#[test]
fn a_geopackage_reads_back() {
    let again = layer("a.gpkg", altered(""));
    assert_eq!((shapes(&again), rows(&again.table)), (shapes(&roads()), rows(&roads().table)));
    assert_eq!(again.crs.unwrap().epsg(), Some(4326));
}

#[test]
fn a_computed_column_is_data_unless_it_outgrows_the_file() {
    let doubled = altered("ALTER TABLE roads ADD cost REAL AS (n * 2.5)");
    assert_eq!(rows(&layer("a.gpkg", doubled).table)[3], "n=3 lit=true cost=7.5");
    let huge = altered("ALTER TABLE roads ADD pad AS (CASE n WHEN 9 THEN zeroblob(900000000) END)");
    assert_refused("a.gpkg", huge, "too big");
}

#[test]
fn a_view_that_is_not_asked_for_does_no_harm() {
    let file = altered(
        "CREATE VIEW few AS SELECT * FROM roads WHERE n < 3;
         INSERT INTO gpkg_contents (table_name, data_type) VALUES ('few', 'features');
         INSERT INTO gpkg_geometry_columns VALUES ('few', 'geom', 'GEOMETRY', 4326, 0, 0)",
    );
    assert_eq!(layer("a.gpkg:roads", file.clone()).table.len(), 400);
    assert_refused("a.gpkg:few", file, "view");
}

#[test]
fn a_geometry_s_byte_order_may_differ_from_its_header_s() {
    let point = "47500000000010E6 0101000000 000000000000F03F 0000000000000040".replace(' ', "");
    let file = altered(&format!("UPDATE roads SET geom = X'{point}'"));
    assert_eq!(shapes(&layer("a.gpkg", file))[0], "1 2");
}
