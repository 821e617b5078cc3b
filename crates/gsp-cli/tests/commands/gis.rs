//! From GIS files to a design, and back.

use std::process::Command;

use crate::{Desk, assert_says};

/// Barn and Hall stand 20 m and 38 m east of East Road, 200 m apart.
const TOWN: &str = "town.zip:houses --streets town.gpkg";

fn town() -> Desk {
    Desk::with_files("../gsp-io/tests/layers")
}

#[test]
fn a_gis_design_is_verified_and_started_from() {
    let desk = town();
    desk.solve(0, &format!("{TOWN} -o d.geojson -o d.gpkg"));
    for design in ["d.geojson", "d.gpkg"] {
        assert_says(
            &desk.gsp(0, &format!("verify town.zip:houses {design} --streets town.gpkg")).out,
            &["58"],
        );
        desk.solve(0, &format!("{TOWN} --start {design}"));
    }
}

#[test]
fn no_file_behind_a_layer_is_overwritten() {
    let desk = town();
    assert_says(&desk.solve(2, &format!("{TOWN} -o town.gpkg")).err, &["never overwrites"]);
    assert_says(&desk.gsp(2, "convert town.gpkg:roads town.gpkg").err, &["never overwrites"]);
    let fed = "town.zip:houses --streets roads.shp --sources town.gpkg:roads -o town.gpkg";
    assert_says(&desk.solve(2, fed).err, &["never overwrites"]);
}

#[test]
#[ignore = "needs python3 with pyogrio, pyproj and shapely"]
fn pyogrio_reads_what_gsp_writes() {
    let desk = town();
    desk.write("plane.csv", "name,x,y\nA,0,0\nB,3,4\n");
    let script = "
import pyogrio.raw, pyproj, shapely
for path, layer in [('d.geojson', 0), ('d.gpkg', 'links')]:
    meta, _, shapes, columns = pyogrio.raw.read(path, layer=layer, where='kind IS NOT NULL')
    lines, column = shapely.from_wkb(shapes), dict(zip(meta['fields'], columns))
    crs, corner = pyproj.CRS(meta['crs']), shapely.total_bounds(lines)[:2]
    place = 'local' if crs.is_engineering else '{:.5f} {:.5f}'.format(
        *pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*corner))
    print(place, *sorted(column['kind']),
          round(sum(column['length'])), [name for name in column.get('name', []) if name])
print(*pyogrio.raw.read('d.gpkg', layer='sites', columns=['name'])[3][0])";
    for (input, lines, sites) in [
        (
            TOWN,
            "9.00416 49.65254 drop drop existing existing existing 458 \
             ['East Road', 'East Road', 'East Road']",
            "Barn Hall",
        ),
        (
            "town.kml --paths 1",
            "0.00000 -0.00080 street street 1 ['South Road', 'East Road']",
            "Río Mill Port",
        ),
        (
            "town.gpkg --paths 1",
            "9.00000 49.65182 existing street 740 ['South Road', 'East Road']",
            "Río Mill Port",
        ),
        ("plane.csv --paths 1", "local direct 5 []", "A B"),
    ] {
        desk.solve(0, &format!("{input} -o d.geojson -o d.gpkg"));
        let mut python = Command::new("python3");
        let output =
            python.args(["-W", "error", "-c", script]).current_dir(&desk.0).output().unwrap();
        let expected = format!("{lines}\n{lines}\n{sites}\n");
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{output:?}");
    }
}

const VILLAGE: &str = "sites.csv --streets streets.csv --crs EPSG:32632 --sources Plant --paths 2";
const RULES: &str = "--disjoint node --allow-spurs";

/// The first designs and instances along streets that gsp stored. Never change them.
#[test]
fn stored_gis_files_still_open() {
    let desk = Desk::with_files("tests/fixtures/streets");
    for design in ["design.json", "design.geojson", "design.gpkg"] {
        let told = desk.gsp(0, &format!("verify {VILLAGE} {design} {RULES}")).out;
        assert_says(&told, &["1 of 2 optional sites; not Farm", "Objective     450"]);
    }
    for instance in ["instance.geojson", "instance.gpkg"] {
        let told = desk.gsp(0, &format!("solve {instance} {RULES}")).out;
        assert_says(&told, &["1 of 2 optional sites; not Farm", "Objective     450"]);
    }
}

#[test]
fn the_feet_of_drops_do_not_bury_a_real_spur() {
    let desk = Desk::with_files("tests/fixtures/streets");
    let told = desk.gsp(0, &format!("solve {VILLAGE} {RULES} --column prize=")).out;
    assert_says(&told, &["300 m from J", "with Farm behind it\n  2 spots where a drop meets"]);
}
