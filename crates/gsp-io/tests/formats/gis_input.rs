//! GIS formats. GDAL wrote the binary samples, and osmium the `.osm.pbf` from `town.osm`.

use std::fs;
use std::path::PathBuf;

use gsp_io::{Input, Reader};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{assert_noted, assert_refused, crs, links, properties, read};

/// The roads and sites of the samples in UTM.
const TOWN: &str = "Río-Mill 340, Mill-Port 400!, Port-Río 500";

pub(crate) fn layer(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/layers").join(name)
}

fn open(name: &str) -> Input {
    Reader::new().read(layer(name)).unwrap_or_else(|error| panic!("{error}"))
}

/// The lengths of the links, in whole metres.
fn metres(input: &Input) -> Vec<f64> {
    let geography = input.geography().unwrap();
    let scale = if geography.unit() == Some("km") { 1000.0 } else { 1.0 };
    let routes = input.instance().links().map(|(id, _)| geography.route(id).unwrap());
    routes.map(|route| (route.length * scale).round()).collect()
}

fn link_properties(input: &Input, link: usize) -> Value {
    properties(input, input.instance().node_count() + link)
}

/// Each site's name and place.
fn sites(input: &Input, decimals: usize) -> String {
    let instance = input.instance();
    let sites = instance.nodes().map(|node| {
        let at = instance.position(node).unwrap();
        format!(
            "{} {:.decimals$} {:.decimals$}",
            instance.node_name(node),
            at.x + 1e-9,
            at.y + 1e-9
        )
    });
    sites.collect::<Vec<_>>().join(", ")
}

/// A copy of the Shapefile `roads`, with only these side files.
fn roads_with(sides: &[&str]) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("roads.shp");
    for extension in sides.iter().chain(&["shp"]) {
        fs::copy(layer(&format!("roads.{extension}")), path.with_extension(extension)).unwrap();
    }
    (folder, path)
}

fn edit(path: PathBuf, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = fs::read(&path).unwrap();
    change(&mut bytes);
    fs::write(path, bytes).unwrap();
}

fn south_road() -> Value {
    json!({ "name": "South Road", "lanes": 2, "width": 5.5, "existing": false })
}

#[test]
fn a_shapefile_has_its_system_and_typed_attributes() {
    let input = open("roads.shp");
    assert_eq!(metres(&input), [340.0, 400.0, 500.0]);
    assert_eq!(link_properties(&input, 0), south_road());
    assert_eq!(link_properties(&input, 2)["name"], "Calle Ñandú");
    assert_eq!(crs(&input).epsg(), Some(25832));
    let to_degrees = crs(&input).to_wgs84().unwrap();
    let corner = to_degrees.apply(gsp_core::Point { x: 500_000.0, y: 5_500_000.0 }).unwrap();
    assert_eq!(format!("{:.6} {:.6}", corner.x, corner.y), "9.000000 49.652543");
}

#[test]
fn a_shapefile_may_lack_its_side_files() {
    let (_folder, bare) = roads_with(&["prj"]);
    let input = Reader::new().read(&bare).unwrap();
    assert_eq!(metres(&input), [340.0, 400.0, 500.0]);
    assert_noted(&input, "no roads.dbf");
    assert_eq!(gsp_io::files_of(&bare), [bare.clone(), bare.with_extension("prj")]);

    let (_folder, bereft) = roads_with(&["prj", "cpg"]);
    assert!(Reader::new().read(bereft).unwrap_err().to_string().contains("roads.dbf is missing"));

    let (_folder, uncoded) = roads_with(&["prj", "dbf"]);
    let input = Reader::new().encoding("windows-1251").read(&uncoded).unwrap();
    assert_eq!(link_properties(&input, 2)["name"], "Calle Сandъ");
    assert_noted(&Reader::new().read(&uncoded).unwrap(), "no .cpg");
}

#[test]
fn a_shapefile_s_rows_must_match_its_shapes() {
    let (_folder, path) = roads_with(&["prj", "dbf", "cpg"]);
    edit(path.with_extension("dbf"), |dbf| {
        let first_row = usize::from(dbf[8]);
        dbf[first_row] = b'*';
    });
    assert_eq!(metres(&Reader::new().read(&path).unwrap()), [400.0, 500.0]);
    edit(path.with_extension("dbf"), |dbf| dbf[4] = 2);
    let error = Reader::new().read(&path).unwrap_err().to_string();
    assert!(error.contains("3 shapes, but roads.dbf has 2 rows"), "{error}");
}

#[test]
fn kml_has_folders_data_and_labels() {
    let input = open("town.kml");
    assert_eq!(links(&input), "Río-Mill 3.5, Mill-Port 4");
    assert_eq!(metres(&input), [378.0, 445.0]);
    assert_eq!(input.instance().node_count(), 3);
    assert_eq!(
        sites(&open("town.kml:sites"), 3),
        "Río 0.000 0.000, Mill 0.003 0.000, Port 0.003 0.004"
    );
    let error = Reader::new().read(layer("town.kml:Rivers")).unwrap_err().to_string();
    assert!(error.contains(r#""Roads", "Sites""#), "{error}");
    let commas =
        "<kml><Placemark><Point><coordinates>9,1,49,6</coordinates></Point></Placemark></kml>";
    assert_refused("a.kml", commas, &["line 1", "9,1,49,6"]);
    assert_refused("a.kml", "<kml><NetworkLink/></kml>", &["never fetched"]);
}

#[test]
fn a_kml_folder_is_found_wherever_its_name_stands() {
    let point =
        |x| format!("<Placemark><Point><coordinates>{x},0</coordinates></Point></Placemark>");
    let (one, two) = (point(1), point(2));
    let text = format!("<kml><Folder>{one}</Folder><Folder>{two}<name>B</name></Folder></kml>");
    assert_eq!(sites(&read("a.kml:B", text), 0), "#1 2 0");
    assert_refused("a.kml", format!("<kml>{}", "<Folder>".repeat(100_000)), &["nesting"]);
}

#[test]
fn a_kml_whose_link_leads_out_of_it_is_not_taken_for_whole() {
    let kml = "<kml><NetworkLink><Link><href>more.kml</href></Link></NetworkLink>\
        <Folder><name>Mills</name><Placemark><Point><coordinates>9,49</coordinates></Point>\
        </Placemark></Folder></kml>";
    assert_refused("a.kml", kml, &["more.kml", "FOLDER"]);
    assert_eq!(sites(&read("a.kml:Mills", kml), 0), "#1 9 49");
}

#[test]
fn polygons_beside_lines_are_skipped_only_if_something_else_gives_the_sites() {
    let town = "WKT\n\"LINESTRING (0 0, 9 0)\"\n\"POLYGON ((1 1, 2 1, 2 2, 1 1))\"\n";
    assert_refused("a.csv", town, &["--streets", "--column terminal="]);
    assert_eq!(
        links(&Reader::new().column("terminal", "").parse("a.csv", town).unwrap()),
        "0 0-9 0 9"
    );
    assert_eq!(links(&read("a.csv", format!("{town}POINT (0 0)\n"))), "#1-9 0 9");
    assert!(Reader::new().read(layer("town.osm")).unwrap_err().to_string().contains("--streets"));
}

#[test]
fn a_drawing_near_its_origin_is_not_taken_for_degrees() {
    let (_folder, path) = roads_with(&[]);
    let line = |from: [f64; 2], to: [f64; 2]| {
        let ends = Vec::from_iter([from, to].map(|[x, y]| shapefile::Point::new(x, y)));
        let writer = shapefile::ShapeWriter::from_path(&path).unwrap();
        writer.write_shapes(&[shapefile::Polyline::new(ends)]).unwrap();
        Reader::new().read(&path)
    };
    assert!(line([0.5, 0.5], [30.5, 40.5]).unwrap_err().to_string().contains("--crs"));
    assert_eq!(metres(&line([9.5, 49.5], [9.5, 49.501]).unwrap()), [111.0]);

    let drawing = r#"{"type": "LineString", "coordinates": [[0, 0], [30, 40]]}"#;
    assert_eq!(
        links(&Reader::new().crs("plane").parse("a.json", drawing).unwrap()),
        "0 0-30 40 50"
    );
}

#[test]
fn a_download_that_overpass_cut_short_is_refused() {
    let whole = fs::read_to_string(layer("town.osm")).unwrap();
    let cut = whole.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>");
    assert_refused("a.osm", cut, &["incomplete", "timed out"]);
}

#[test]
fn a_table_s_geometry_may_be_text_or_binary() {
    assert_eq!(links(&open("roads.csv")), TOWN.replace('!', ""));
    // A point in PostGIS's flavour with a system, and a big-endian one with a height in ISO's.
    let table = "name;shape\nA;0101000020E8640000000000000000F03F0000000000000040\n\
                 B;00000003E94010000000000000401800000000000040F0000000000000\n\
                 C;multipoint(7 8)\n";
    let input = read("sites.csv", table);
    assert_eq!(sites(&input, 1), "A 1.0 2.0, B 4.0 6.0, C 7.0 8.0");
    let holed = "name;WKT\nD;POLYGON ((0 0, 6 0, 6 4, 0 4, 0 0), (3 1, 5 1, 5 3, 3 3, 3 1))\n";
    assert_eq!(sites(&read("plots.csv", holed), 1), "D 2.8 2.0");
    assert_eq!(crs(&input).epsg(), Some(25832));
}

#[test]
fn links_with_costs_do_not_depend_on_their_geometry() {
    for other in ["POINT (1 1)", "MULTILINESTRING ((1 0, 2 0), (3 0, 4 0))", "LINESTRING (1 0, 2"] {
        let table =
            format!("from,to,cost,WKT\nA,B,1,\"LINESTRING (0 0, 1 0)\"\nB,C,2,\"{other}\"\n");
        let input = read("links.csv", table);
        assert_eq!(links(&input), "A-B 1, B-C 2");
    }
}

#[test]
fn arcs_are_measured_along_the_circle() {
    let table = "WKT\n\"CIRCULARSTRING (1000 0, 0 1000, -1000 0)\"\n\
                 \"CIRCULARSTRING (1000 0, 0 -1000, 0 1000)\"\n";
    assert_eq!(metres(&read("arcs.csv", table)), [3141.0, 4711.0]);
}

#[test]
fn a_damaged_geometry_is_refused_with_its_row() {
    let deep = "GEOMETRYCOLLECTION (".repeat(100_000);
    for (cell, says) in [
        ("LINESTRING (0 0, 1", "x and y"),
        ("LINESTRING (0 0, 1 1", "cut short"),
        ("POINT (1,5 2,5)", "decimal points"),
        ("POINT (1 2) POINT (3 4)", "no more"),
        ("SRID=4326;POINT (1 2)", "SRID 4326"),
        ("0102000000FFFFFFFF", "ends too soon"),
        (&deep, "nesting"),
    ] {
        let table = format!("name,WKT\nA,SRID=25832;POINT (0 0)\nB,\"{cell}\"\n");
        assert_refused("a.csv", table, &["row 3", "WKT", says]);
    }
}

#[test]
fn openstreetmap_gives_streets_and_buildings() {
    let packed =
        ["town.osm.pbf", "town-plain.osm.pbf"].into_iter().filter(|_| cfg!(feature = "gis"));
    for name in packed.chain(["town.osm"]) {
        let streets = open(&format!("{name}:streets"));
        assert_eq!(metres(&streets), [222.0, 111.0], "{name}");
        assert_eq!(
            link_properties(&streets, 0),
            json!({ "id": "way/1", "name": "High Street", "highway": "residential", "existing": false })
        );
        assert_noted(&streets, "cut at its edge: 1");
        assert_eq!(
            sites(&open(&format!("{name}:buildings")), 4),
            "School 0.0023 0.0010, High Street 1 0.0000 -0.0002, Café 0.0010 0.0001"
        );
    }
}

#[test]
fn fibre_spans_join_the_nodes_that_they_name() {
    assert_eq!(links(&open("fibre.json")), "Río-Mill 111.19508!, Río-Port 111.19508");
    let mut package: serde_json::Value =
        serde_json::from_slice(&fs::read(layer("fibre.json")).unwrap()).unwrap();
    let networks = package["networks"].as_array_mut().unwrap();
    networks.push(networks[0].clone());
    let twice = read("fibre.json", package.to_string());
    let ends = twice.instance().links().map(|(_, link)| [link.from.index(), link.to.index()]);
    assert_eq!(Vec::from_iter(ends), [[0, 1], [0, 2], [3, 4], [3, 5]]);
    assert_refused("a.json", r#"{"networks": [{"id": "1", "links": []}]}"#, &["not fetched"]);
}

#[test]
fn a_binary_format_that_is_not_read_is_named() {
    for (bytes, says) in [
        (&b"PAR1\x15\x04\x15\0"[..], "Parquet"),
        (b"fgb\x03fgb\0", "FlatGeobuf"),
        (b"AC1032\0\0\0", "CAD drawing"),
        (b"II*\0\x08\0\0\0", "raster"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\x80\x04\x95\0\0N.", "pickle"),
        (&fs::read(layer("roads.dbf")).unwrap(), "name the .shp"),
    ] {
        assert_refused("data", bytes, &[says]);
    }
    assert_refused("roads.shx", fs::read(layer("roads.shx")).unwrap(), &["name the .shp"]);
    assert_eq!(links(&read("a.csv", "PAR1,PAR2,3\nPAR2,AC1032,4\n")), "PAR1-PAR2 3, PAR2-AC1032 4");
}

#[cfg(feature = "gis")]
mod packed {
    use std::io::{Cursor, Write};

    use super::*;

    fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in files {
            zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(contents).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    /// A copy of `town.gpkg` after these statements.
    fn altered(sql: &str) -> Vec<u8> {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("town.gpkg");
        fs::copy(layer("town.gpkg"), &path).unwrap();
        rusqlite::Connection::open(&path).unwrap().execute_batch(sql).unwrap();
        fs::read(path).unwrap()
    }

    #[test]
    fn lines_and_points_of_one_file_are_a_network() {
        for name in ["town.gpkg", "town.zip", "town.gpkg:sites,Roads"] {
            let input = open(name);
            assert_eq!(links(&input), TOWN, "{name}");
            assert_eq!(link_properties(&input, 0), south_road());
        }
        assert_eq!(links(&open("town.kmz")), links(&open("town.kml")));
        assert_eq!(links(&read("a.gpkg", altered("PRAGMA journal_mode = WAL"))), TOWN);
        let undeclared = "UPDATE gpkg_geometry_columns SET geometry_type_name = 'GEOMETRY'";
        assert_eq!(links(&read("a.gpkg", altered(undeclared))), TOWN);
    }

    #[test]
    fn rival_layers_are_listed_and_can_be_named() {
        let error = Reader::new().sites(layer("town.zip")).read(layer("roads.shp")).unwrap_err();
        let listed = r#""SITES" (points), "houses" (polygons)"#;
        assert!(
            [listed, "town.zip:SITES"].iter().all(|it| error.to_string().contains(it)),
            "{error}"
        );
        assert_eq!(sites(&open("town.zip:houses"), 0), "Barn 500320 5500100, Hall 500338 5500300");
        let error = Reader::new().read(layer("town.gpkg:rivers")).unwrap_err().to_string();
        assert!(error.contains(r#"no layer "rivers"; the file has "roads" (lines)"#), "{error}");
    }

    #[test]
    fn a_geopackage_runs_no_query_of_its_own() {
        let endless = "DROP TABLE roads; CREATE VIEW roads AS WITH RECURSIVE r(geom) AS \
                       (SELECT NULL UNION ALL SELECT NULL FROM r) SELECT geom FROM r";
        assert_refused("a.gpkg", altered(endless), &["\"roads\"", "view"]);
        assert_refused("a.db", altered("DROP TABLE gpkg_geometry_columns"), &["no GeoPackage"]);
    }

    #[test]
    fn a_geopackage_with_edits_in_its_log_is_refused() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("town.gpkg");
        fs::copy(layer("town.gpkg"), &path).unwrap();
        let editor = rusqlite::Connection::open(&path).unwrap();
        editor.execute_batch("PRAGMA journal_mode = WAL; DELETE FROM roads WHERE fid = 3").unwrap();
        assert!(Reader::new().read(&path).unwrap_err().to_string().contains("close it"));
        drop(editor);
        assert_eq!(metres(&Reader::new().read(&path).unwrap()), [340.0, 400.0]);
    }

    #[test]
    fn an_archive_says_what_it_holds() {
        let table = b"from,to,cost\nA,B,1\n";
        assert_eq!(
            links(&read("a.zip", zipped(&[("read.me", b"x"), ("in/a.csv", table)]))),
            "A-B 1"
        );
        let kml = fs::read(layer("town.kml")).unwrap();
        assert_refused("a.zip", zipped(&[("a.csv", table), ("town.kml", &kml)]), &["a.csv"]);
        let described = zipped(&[("town.csv", table), ("about.json", b"{}"), ("town.kml", &kml)]);
        assert_eq!(links(&read("a.zip", described)), links(&open("town.kml")));
        assert_refused("a.zip", zipped(&[("a.csv", table), ("b.csv", table)]), &["a.csv", "b.csv"]);
        assert_refused("a.zip", zipped(&[("a.csv", &zipped(&[("a.csv", table)]))]), &["another"]);
        assert_refused("a.ods", zipped(&[("content.xml", b"x")]), &["OpenDocument"]);
        assert_refused("a.zip", zipped(&[("a.gdb/a1.gdbtable", b"x")]), &["geodatabase"]);
    }
}

#[test]
fn a_site_plan_that_fits_degrees_is_not_taken_for_them() {
    let line = |end: &str| format!("WKT\n\"LINESTRING (100.2345 20.1234, {end})\"\n");
    assert!(read("a.csv", line("100.2399 20.1299")).cost_source().contains("great-circle"));
    assert_refused("a.csv", line("170.2345 80.1234"), &["--crs EPSG:4326", "--crs plane"]);
}
