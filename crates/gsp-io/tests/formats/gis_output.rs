//! GeoJSON and GeoPackage: what they say, and reading them back as designs and as networks.

use std::fs;
use std::path::PathBuf;

use gsp_core::{Design, LinkId, Point, Surface};
use gsp_io::{Format, Input, Reader, Solution};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::gis_input::layer;
use crate::{crs, geojson, links, read};

/// High Street has four stretches: to the drop of Barn, to Side Lane, to that of Hall, and beyond.
const STREETS: &str = "name,cost,WKT\n\
    High Street,dear,\"LINESTRING (500000 5500000, 500100 5500000, 500200 5500000, 500300 5500000)\"\n\
    Side Lane,cheap,\"LINESTRING (500100 5500000, 500130 5500040, 500130 5500100)\"\n";
const SITES: &str = "name,prize,WKT\nBarn,,POINT (500050 5499990)\nHall,,POINT (500250 5499980)\n\
                     Hut,5,POINT (500140 5500090)\n";

struct Town {
    folder: TempDir,
    input: Input,
    /// Joins Barn and Hall.
    design: Design,
}

impl Town {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("streets.csv"), STREETS).unwrap();
        let mut reader = Reader::new();
        reader
            .crs("EPSG:25832")
            .streets(folder.path().join("streets.csv"))
            .drops(1)
            .rate("2")
            .paths(1);
        let input = reader.parse("sites.csv", SITES).unwrap();
        let mut design = Design::empty(input.instance().link_count());
        for (link, _) in input.instance().links() {
            let shape = input.geography().unwrap().route(link).unwrap().shape;
            if shape.iter().all(|at| at.y <= 5_500_000.0 && (500_050.0..=500_250.0).contains(&at.x))
            {
                design.insert(link);
            }
        }
        Self { folder, input, design }
    }

    fn render(&self, format: Format) -> Vec<u8> {
        Solution::new(&self.input, &self.design).to_bytes(format).unwrap()
    }

    fn geojson(&self) -> Value {
        serde_json::from_slice(&self.render(Format::GeoJson)).unwrap()
    }

    fn save(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::write(&path, contents).unwrap();
        path
    }

    fn read_back(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<Design, String> {
        let stored = Reader::new().read_design(&self.input, self.save(name, contents));
        stored.map(|stored| stored.design).map_err(|error| error.to_string())
    }
}

fn formats() -> impl Iterator<Item = (Format, &'static str)> {
    let all = [(Format::GeoJson, "d.geojson"), (Format::GeoPackage, "d.gpkg")];
    all.into_iter().take(if cfg!(feature = "gis") { 2 } else { 1 })
}

/// The feature that has this name.
fn called<'a>(file: &'a mut Value, name: &str) -> &'a mut Value {
    let mut features = file["features"].as_array_mut().unwrap().iter_mut();
    features.find(|feature| feature["properties"]["name"] == name).unwrap()
}

#[test]
fn the_stretches_of_a_street_are_one_feature() {
    let mut file = Town::new().geojson();
    assert_eq!(file["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::25832");
    assert_eq!(file["features"].as_array().unwrap().len(), 6, "3 sites, 2 drops and a street");
    let street = called(&mut file, "High Street");
    let xs = [500_050.0, 500_100.0, 500_200.0, 500_250.0];
    assert_eq!(street["geometry"]["coordinates"], json!(xs.map(|x| [x, 5_500_000.0])));
    let values =
        ["kind", "length", "cost", "stretches", "input_cost"].map(|key| &street["properties"][key]);
    assert_eq!(json!(values), json!(["street", 200, 400, 2, "dear"]));
    let served =
        ["Barn", "Hut"].map(|name| called(&mut file, name)["properties"]["served"].clone());
    assert_eq!(served, [true, false]);
}

#[test]
fn features_have_keys_of_their_own_beside_the_inputs_ids() {
    let input = read("a.csv", "id,name,lat,lon\n7,A,50,9\n1,B,50,10\n");
    let text = Solution::new(&input, &Design::empty(1)).to_bytes(Format::GeoJson).unwrap();
    let mut file: Value = serde_json::from_slice(&text).unwrap();
    let site = called(&mut file, "B");
    assert_eq!(json!([site["id"], site["properties"]["id"]]), json!([2, 1]));
}

#[test]
fn a_spur_is_a_feature_of_its_own() {
    let mut town = Town::new();
    let mut reader = Reader::new();
    reader
        .crs("EPSG:25832")
        .streets(town.folder.path().join("streets.csv"))
        .drops(1)
        .allow_spurs(true);
    town.input = reader.paths(1).parse("sites.csv", SITES).unwrap();
    let spurs = [town.design.links().next().unwrap()];
    let solution = Solution { spurs: Some(&spurs), ..Solution::new(&town.input, &town.design) };
    let file: Value = serde_json::from_slice(&solution.to_bytes(Format::GeoJson).unwrap()).unwrap();
    let lines = file["features"].as_array().unwrap()[3..].iter();
    let facts = lines.map(|line| ["length", "spur", "safe"].map(|key| &line["properties"][key]));
    let expected =
        json!([[50, true, false], [150, false, false], [10, false, true], [20, false, true]]);
    assert_eq!(json!(Vec::from_iter(facts)), expected);
}

#[test]
fn a_design_along_streets_reads_back() {
    let town = Town::new();
    for (format, name) in formats() {
        assert_eq!(town.read_back(name, town.render(format)).as_ref(), Ok(&town.design));
    }
}

#[test]
fn a_design_with_one_drop_a_site_is_found_among_more() {
    let town = Town::new();
    let mut reader = Reader::new();
    reader.crs("EPSG:25832").streets(town.folder.path().join("streets.csv")).rate("2").paths(1);
    let finer = reader.parse("sites.csv", SITES).unwrap();
    let found = reader.read_design(&finer, town.save("d.geojson", town.render(Format::GeoJson)));
    let design = found.unwrap().design;
    assert_eq!((design.links().count(), finer.instance().cost_of(&design)), (5, 460.into()));
}

#[test]
fn a_line_counts_by_its_course_whatever_its_properties_say() {
    let town = Town::new();
    let edited = |edit: &dyn Fn(&mut Vec<Value>)| {
        let mut file = town.geojson();
        edit(called(&mut file, "High Street")["geometry"]["coordinates"].as_array_mut().unwrap());
        town.read_back("d.geojson", file.to_string())
    };
    assert_eq!(edited(&|line| line.reverse()).as_ref(), Ok(&town.design));
    let mut shorter = town.design.clone();
    shorter.remove(town.design.links().nth(1).unwrap());
    assert_eq!(edited(&|line| line.truncate(2)), Ok(shorter));
    let error = edited(&|line| line[2][1] = json!(5_500_001)).unwrap_err();
    assert!(error.contains("feature 4: from [500100, 5500000] on, the line is no link"), "{error}");
}

#[test]
fn a_design_may_come_back_in_another_system() {
    let town = Town::new();
    let to_degrees = crs(&town.input).to_wgs84().unwrap();
    let mut table = String::from("WKT\n");
    for link in town.design.links() {
        let shape = town.input.geography().unwrap().route(link).unwrap().shape.iter();
        let points = shape.map(|&at| to_degrees.apply(at).unwrap());
        let points = Vec::from_iter(points.map(|at| format!("{:.7} {:.7}", at.x, at.y)));
        table += &format!("\"SRID=4326;LINESTRING ({})\"\n", points.join(","));
    }
    assert_eq!(town.read_back("d.csv", table).as_ref(), Ok(&town.design));
}

#[test]
fn a_converted_network_reads_back_the_same() {
    let inputs = [
        Town::new().input,
        Reader::new().read(layer("town.kml")).unwrap(),
        read("plane.csv", "name,x,y\nA,0,0\nB,3.25,4\nC,3.25,0\n"),
        read("pacific.csv", "name,lon,lat\nFiji,178,-17\nSamoa,-172,-14\nVanuatu,168,-17\n"),
    ];
    for (input, (format, name)) in
        inputs.iter().flat_map(|it| formats().map(move |each| (it, each)))
    {
        let again = read(name, format.to_bytes(input).unwrap());
        assert_eq!(links(&again), links(input), "{name}");
        let facts = |input: &Input| {
            let it = input.instance();
            (it.surface(), it.requirements().clone(), it.prizes().to_vec(), it.safe_links().clone())
        };
        assert_eq!(facts(&again), facts(input), "{name}");
    }
}

#[test]
fn a_prj_is_written_with_the_code_of_its_system() {
    let input = Reader::new().read(layer("roads.shp")).unwrap();
    for (format, name) in formats() {
        let again = read(name, format.to_bytes(&input).unwrap());
        assert_eq!(crs(&again).epsg(), Some(25832), "{name}");
    }
}

#[test]
fn a_system_without_a_code_is_written_as_degrees_or_in_full() {
    let [shp, prj] = ["roads.shp", "roads.prj"].map(|name| std::fs::read(layer(name)).unwrap());
    let prj = String::from_utf8(prj).unwrap();
    // Only a known datum can be converted to degrees.
    for (text, is_known) in
        [(prj.replace("500000.0", "500000.1"), true), (prj.replace("ETRS_1989", "Local"), false)]
    {
        let input = Reader::new().crs(text).parse("roads.shp", shp.clone()).unwrap();
        for (format, name) in formats() {
            let again = read(name, format.to_bytes(&input).unwrap());
            assert_eq!(links(&again), links(&input), "{name}");
            let is_in_degrees = again.instance().surface() == Surface::Earth;
            assert_eq!(is_in_degrees, is_known && format == Format::GeoJson);
            let corner = geojson(&again)["features"][0]["geometry"]["coordinates"].take();
            let [x, y] = serde_json::from_value(corner).unwrap();
            let system = if is_known { crs(&again) } else { prj.parse().unwrap() };
            assert_eq!(crs(&again).to_wgs84().is_ok(), is_known);
            let corner = system.to_wgs84().unwrap().apply(Point { x, y }).unwrap();
            assert_eq!(format!("{:.5} {:.5}", corner.x, corner.y), "9.00000 49.65254");
        }
    }
}

#[test]
fn links_between_sites_are_matched_by_their_names() {
    let input = read("sites.csv", "name,x,y\nA,0,0\nB,3,4\nC,3,0\n");
    let mut design = Design::full(3);
    design.remove(LinkId::new(0));
    let town = Town { folder: TempDir::new().unwrap(), input, design };
    for (format, name) in formats() {
        assert_eq!(town.read_back(name, town.render(format)).as_ref(), Ok(&town.design));
    }
    assert_eq!(town.geojson()["features"][3]["properties"]["kind"], "direct");
}

/// Adds Hut, whose street leaves High Street halfway.
fn branching_town() -> Town {
    let town = Town::new();
    Town { design: Design::full(town.input.instance().link_count()), ..town }
}

#[test]
fn a_design_along_streets_is_a_feasible_input() {
    let town = branching_town();
    for (format, name) in formats() {
        let again = read(name, town.render(format));
        let (instance, all) = (again.instance(), Design::full(again.instance().link_count()));
        assert!(gsp_core::verify(instance, &all).is_ok(), "{name}");
        assert_eq!(gsp_core::unserved(instance, &all), [], "{name}");
        assert_eq!(instance.cost_of(&all), town.input.instance().cost_of(&town.design));
    }
}

#[test]
fn a_design_is_held_to_the_costs_that_it_states() {
    let town = Town::new();
    let mut reader = Reader::new();
    reader.crs("EPSG:25832").streets(town.folder.path().join("streets.csv")).drops(1).paths(1);
    let without_rate = reader.parse("sites.csv", SITES).unwrap();
    let stated = town.input.instance().cost_of(&town.design);
    let repriced = |input, file| reader.read_design(input, file).unwrap().repriced;
    for (format, name) in formats().chain([(Format::Csv, "d.csv")]) {
        let file = town.save(name, town.render(format));
        assert_eq!(repriced(&town.input, file.clone()), None, "{name}");
        assert_eq!(repriced(&without_rate, file), Some([stated, 230.into()]), "{name}");
    }
    let mut cut = town.geojson();
    called(&mut cut, "High Street")["geometry"]["coordinates"].as_array_mut().unwrap().truncate(2);
    assert_eq!(repriced(&town.input, town.save("cut.geojson", cut.to_string())), None);
}

#[test]
fn a_saved_junction_does_not_snap_to_a_site_beside_it() {
    let line = |from: &str, to: &str, coordinates: Value| {
        let geometry = json!({ "type": "LineString", "coordinates": coordinates });
        json!({ "geometry": geometry, "properties": { "from": from, "to": to, "cost": 1 } })
    };
    let geometry = json!({ "type": "Point", "coordinates": [0, 0] });
    let features = [
        json!({ "geometry": geometry, "properties": { "name": "Barn" } }),
        line("Barn", "J1", json!([[0, 0], [0, 50]])),
        line("J1", "J2", json!([[0, 50], [0.5, 0]])),
    ];
    let file = json!({ "type": "FeatureCollection", "gsp_format": 1, "crs": "plane", "features": features });
    assert_eq!(links(&read("d.geojson", file.to_string())), "Barn-J1 1, J1-J2 1");
}
