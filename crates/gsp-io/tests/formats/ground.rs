//! Drawn lines, coordinate systems and streets.

use gsp_core::{Cost, Surface};
use gsp_io::{Error, Input, LinkKind, Reader};
use serde_json::json;
use tempfile::TempDir;

use super::{assert_noted, links, need, node, properties};

/// GeoJSON in `crs` from features such as `0 0 "name": "A"` and `0 0, 5 0`, parted by `|`.
pub(crate) fn layer(crs: &str, features: &str) -> String {
    let feature = |text: &str| {
        let (shape, properties) = text.split_at(text.find('"').unwrap_or(text.len()));
        let points =
            Vec::from_iter(shape.split(',').map(|at| format!("[{}]", at.trim().replace(' ', ","))));
        let geometry = match &points[..] {
            [only] if only == "[]" => "null".to_owned(),
            [only] => format!(r#"{{"type": "Point", "coordinates": {only}}}"#),
            all => format!(r#"{{"type": "LineString", "coordinates": [{}]}}"#, all.join(",")),
        };
        format!(r#"{{"geometry": {geometry}, "properties": {{{properties}}}}}"#)
    };
    let features = Vec::from_iter(features.split('|').map(feature)).join(",");
    format!(
        r#"{{"type": "FeatureCollection", "crs": {{"properties": {{"name": "{crs}"}}}}, "features": [{features}]}}"#
    )
}

pub(crate) fn utm(features: &str) -> String {
    layer("EPSG:25832", features)
}

/// Reads `main` with the options that `set` makes of the paths of `others`.
fn read_with<const N: usize>(
    main: &str,
    others: [&str; N],
    set: impl FnOnce(&mut Reader, [String; N]) -> &mut Reader,
) -> Result<Input, Error> {
    let folder = TempDir::new().unwrap();
    let paths = std::array::from_fn(|at| {
        let path = folder.path().join(format!("{at}.txt"));
        std::fs::write(&path, others[at]).unwrap();
        path.to_str().unwrap().to_owned()
    });
    set(&mut Reader::new(), paths).parse("main", main)
}

fn read(main: &str) -> Input {
    super::read("main", main)
}

pub(crate) fn costs(input: &Input) -> Vec<f64> {
    input.instance().links().map(|(_, link)| (link.cost().to_f64() * 10.0).round() / 10.0).collect()
}

#[track_caller]
pub(crate) fn assert_fails(result: Result<Input, Error>, part: &str) {
    let message = result.expect_err("it was accepted").to_string();
    assert!(message.contains(part), "{message}");
}

const SITES: &str = r#"50 20 "name": "Plant" | 200 -10 "name": "House" | 330 150 "name": "School""#;
const ROADS: &str =
    r#"0 0, 300 0 "name": "High Street", "dig": 2, "risks": "Flood" | 300 0, 300 200 "dig": 3"#;

#[test]
fn attributes_name_ends_only_where_the_drawing_agrees() {
    let tags = read(&utm(
        r#"0 0, 9 0 "source": "survey", "destination": "X" | 50 0, 59 0 "source": "survey", "destination": "Y""#,
    ));
    assert_eq!(links(&tags), "0 0-9 0 9, 50 0-59 0 9");
    assert_noted(&tags, "names no ends");
    let named =
        read(&utm(r#"0 0, 900 0 "from": "A", "to": "B" | 900 500, 900 20 "from": "B", "to": "C""#));
    assert_eq!(links(&named), "A-B 900, C-B 480");
    let points = r#"0 0 "name": "A" | 90 0 "name": "B" | 90 90 "name": "C""#;
    let misdrawn =
        utm(&format!(r#"{points} | 0 0, 90 0 "from": "A", "to": "C" | "from": "B", "to": "C""#));
    assert_fails(Reader::new().parse("a", &*misdrawn), "feature 4 names \"C\"");
    assert_eq!(
        links(&Reader::new().column("from", "from").parse("a", misdrawn).unwrap()),
        "A-C 90, B-C 90"
    );
    let one_short = "from_node_id,to_node_id,length,WKT\n1,2,100,\"LINESTRING (0 0, 100 0)\"\n\
                     2,3,80,\"LINESTRING (100 12, 100 80)\"";
    assert_eq!(links(&read(one_short)), "1-2 100, 2-3 80");
}

#[test]
fn spans_join_nodes_by_their_ids_and_have_their_own_status() {
    let end = |id, name| format!(r#"{{"id": "{id}", "name": "{name}", "status": "operational"}}"#);
    let span = |shape, start: String, end: String, status| {
        format!(r#"{shape} "start": {start}, "end": {end}, "status": "{status}""#)
    };
    let spans = utm(&[
        span("0 150, 3000 150", end(1, "Quay"), end(2, "Mill"), "operational"),
        span("3000 150, 3000 4000", end(2, "Mill"), end(3, "Mill"), "planned"),
    ]
    .join("|"));
    assert_eq!(links(&read(&spans)), "Quay-Mill 3000!, Mill-Mill (3) 3850");
    let nodes =
        utm(r#"3000 4000 "id": 3, "name": "Mill", "paths": 1 | 3000 0 "id": 2, "name": "Mill"
        | 0 0 "id": 1, "name": "Quay", "paths": 1"#);
    let input = read_with(&spans, [&nodes], |reader, [path]| reader.sites(path)).unwrap();
    let ends = input.instance().links().map(|(_, link)| [link.from.index(), link.to.index()]);
    assert_eq!(Vec::from_iter(ends), [[2, 1], [1, 0]]);
}

#[test]
fn a_polygon_is_a_site_and_an_empty_point_is_refused() {
    let table = "name,WKT\nPlant,POINT (0 0)\nHall,\"POLYGON ((2 3, 4 3, 4 5, 2 5, 2 3))\"\n";
    assert_eq!(links(&read(table)), "Plant-Hall 5");
    assert_fails(Reader::new().parse("a", format!("{table}Oak,POINT EMPTY")), "\"Oak\" (row 4)");
}

#[test]
fn a_building_of_which_nothing_is_said_needs_one_path() {
    let with = |sites: &str| read_with(sites, [&utm(ROADS)], |reader, [path]| reader.streets(path));
    let input = with(&utm(
        r#"9 9 "name": "A", "paths": 2 | 20 9 "name": "B" | 30 9 "name": "C", "paths": 0"#,
    ))
    .unwrap();
    assert_eq!([need(&input, "A", "B"), need(&input, "A", "C")], [1, 0]);
    assert_fails(with(&utm(r#"9 9 "prize": 5 | 20 9 "name": "Elm", "prize": "n/a""#)), "\"Elm\"");
    assert_fails(with("name,level,x,y\nA,0,9,9\nB,1,20,9"), "--column paths=level");
}

#[test]
fn sites_of_another_file_match_by_name_or_place_and_never_by_order() {
    let lines = utm("0 0, 100 0 | 100 0, 200 0 | 200 0, 1000 0");
    let with = |sites: &str| read_with(&lines, [sites], |reader, [path]| reader.sites(path));
    let points = utm(
        r#"0 0 "id": 1, "name": "A", "terminal": true | 1000 0.5 "id": 2, "name": "B", "terminal": true"#,
    );
    for sites in [&*points, "name,x,y,terminal\nA,0,0,yes\nB,1000,0,yes"] {
        let input = with(sites).unwrap();
        assert_eq!(links(&input), "A-100 0 100, 100 0-200 0 100, 200 0-B 800");
        assert_eq!(need(&input, "A", "B"), 1);
    }
    assert_fails(with(&utm(r#"50 20 "name": "Plant""#)), "--streets");
    let named = utm(r#"0 0 "name": "A" | 90 0 "name": "B" | 0 0, 90 0"#);
    assert_fails(
        read_with(&named, [&utm(r#"90 0 "name": "A""#)], |reader, [path]| reader.sites(path)),
        "lies at another",
    );
}

#[test]
fn two_rows_for_one_site_do_not_pass_in_silence() {
    let with =
        |main: &str, sites: &str| read_with(main, [sites], |reader, [path]| reader.sites(path));
    let houses = utm(r#"0 0 "prize": 5 | 0.5 0 "prize": 7"#);
    assert_fails(with(&utm("0 0 | 0 0, 100 0"), &houses), "listed twice");
    let graph = r#"{"nodes": ["A", "B"], "edges": [{"source": "A", "target": "B"}]}"#;
    assert_eq!(costs(&with(graph, "name,x,y\nA,0,0\nB,3,4\nA,0,0").unwrap()), [5.0]);
    assert_fails(with(graph, "name,x,y\nA,0,0\nB,3,4\nA,9,9"), r#"two rows put "A""#);
}

#[test]
fn a_damaged_file_of_sources_is_refused_for_its_damage() {
    let mut reader = Reader::new();
    reader.provide("hubs.geojson", utm("0 0").replace("[0,0]", "[0]").as_bytes());
    assert_fails(reader.sources(["hubs.geojson"]).parse("a", utm(SITES)), "feature 1");
}

#[test]
fn ends_within_the_snap_are_one_node_unless_a_line_joins_them() {
    assert_eq!(
        links(&read(&utm(r#"0 0 "name": "A" | 0.01 0, 0.5 0 | 0.5 0, 10 0"#))),
        "A-0.5 0 0.49, 0.5 0-10 0 9.5"
    );
    assert_eq!(read(&layer("CRS84", "179 0, 180 0 | -180 0, -179 0")).instance().node_count(), 3);
}

#[test]
fn lengths_follow_the_system() {
    assert_eq!(costs(&read(&layer("EPSG:6318", "10 60 | 11 60"))), [55.6]);
    assert_eq!(costs(&read(&layer("EPSG:3857", "0 8399738 | 1000 8399738"))), [501.3]);
    assert_eq!(costs(&read(&layer("EPSG:3034", "4000000 2585141 | 4000290 2585141"))), [300.3]);
    let feet = read(&layer("EPSG:2263", r#"0 0 "lat": 1, "lon": 1 | 1000 0 "lat": 2, "lon": 1"#));
    assert_eq!((costs(&feet), feet.instance().length_unit()), (vec![1000.0], "ft"));

    let buses = "name,x,y\nA,10,60\nB,11.5,60";
    assert_fails(Reader::new().parse("a.csv", buses), "--crs EPSG:4326");
    assert_eq!(costs(&Reader::new().crs("plane").parse("a.csv", buses).unwrap()), [1.5]);
    assert_eq!(costs(&Reader::new().crs("EPSG:4326").parse("a.csv", buses).unwrap()), [83.4]);
    assert_fails(Reader::new().crs("4326").parse("a.csv", "name,x,y\nA,10,600"), "not a longitude");
    assert_fails(Reader::new().crs("EPSG:1").parse("a.csv", buses), "EPSG:1");
    let graph = r#"{"graph": {"crs": "epsg:4326"}, "nodes": [{"id": 1, "x": 10, "y": 60}, {"id": 2, "x": 11, "y": 60}],
        "edges": [{"source": 1, "target": 2}]}"#;
    assert_eq!(
        (read(graph).instance().surface(), costs(&read(graph))),
        (Surface::Earth, vec![55.6])
    );
}

#[test]
fn streets_and_drops_cost_their_metres_times_their_rates() {
    let input = read_with(&utm(SITES), [&utm(ROADS)], |reader, [path]| {
        reader.streets(path).drops(1).rate("dig").drop_rate(Cost::from(5)).paths(2)
    })
    .unwrap();
    let expected = "J1-J2 100, J2-J3 300, J3-J4 200, J4-J5 450, J5-J6 150, Plant-J2 100, House-J3 50, School-J5 150";
    assert_eq!(links(&input).replace(" (High Street)", ""), expected);
    assert_eq!((need(&input, "Plant", "School"), need(&input, "Plant", "J5")), (2, 0));
    let (instance, geography) = (input.instance(), input.geography().unwrap());
    assert_eq!(instance.risk_groups()[0].links.len(), 3);
    assert!(links(&input).contains("J4 (High Street)-J5 450"));
    for (id, link) in instance.links() {
        let route = geography.route(id).unwrap();
        assert_eq!(instance.safe_links().contains(id), route.kind == LinkKind::Drop);
        assert_eq!(
            [route.shape.first(), route.shape.last()].map(Option::<&_>::copied),
            [link.from, link.to].map(|end| instance.position(end))
        );
    }
}

#[test]
fn layers_are_brought_into_the_first_ones_system() {
    let streets =
        |sites: &str, roads: &str| read_with(sites, [roads], |reader, [path]| reader.streets(path));
    let roads = utm("500000 0, 500000 1000");
    let input = streets("name,lat,lon\nA,0.001,9.001", &roads).unwrap();
    assert_eq!((costs(&input), input.instance().length_unit()), (vec![110.6, 889.8, 111.3], "m"));
    assert_noted(&streets("name,x,y\nA,500020,300", &roads).unwrap(), "taken to be in EPSG:25832");
    assert_fails(streets("name,x,y\nA,9.001,0.001", &roads), "--crs");
    let feet = layer("EPSG:2263", "0 0, 1000 0 | 0 100");
    assert_eq!(costs(&streets(&feet, &feet).unwrap()), [304.8, 30.5]);
}

/// Two two-way streets as OSMnx writes them, of which the first has this shape.
fn osmnx(there: &str, back: &str) -> String {
    format!(
        r#"{{"directed": true, "graph": {{"crs": "epsg:25832"}},
        "nodes": [{{"id": 1, "x": 0, "y": 0}}, {{"id": 2, "x": 30, "y": 40}}, {{"id": 3, "x": 90, "y": 40}}],
        "edges": [{{"source": 1, "target": 2, "length": 70, "geometry": "LINESTRING ({there})"}},
            {{"source": 2, "target": 1, "length": 70, "geometry": "LINESTRING ({back})"}},
            {{"source": 2, "target": 3, "length": 60}}, {{"source": 3, "target": 2, "length": 60}}]}}"#
    )
}

#[test]
fn the_way_back_along_a_street_is_the_same_link() {
    let graph = osmnx("0 0, 30 0, 30 40", "30 40, 30 0, 0 0");
    let input = read_with(&utm("0 0"), [&graph], |reader, [path]| reader.streets(path)).unwrap();
    assert_eq!(costs(&input), [70.0, 60.0]);
}

#[test]
fn the_edges_of_a_graph_keep_the_shapes_that_fit_their_nodes() {
    let points = |graph: String| {
        let input = read(&graph);
        assert_eq!(costs(&input), [70.0, 60.0]);
        let routes = input.instance().links().map(|(id, _)| input.geography()?.route(id));
        Vec::from_iter(routes.flatten().map(|route| (route.shape[0].x, route.shape.len())))
    };
    let back = "30 40, 30 0, 0 0";
    assert_eq!(points(osmnx(back, back)), [(0.0, 3), (30.0, 2)]);
    assert_eq!(points(osmnx("9 50, 9.1 50", back)), []);
}

#[test]
fn a_rate_is_per_the_unit_in_its_title() {
    for (title, cost, unit) in [("dig_km", 6.0, "km"), ("cost_per_f", 6000.0, "m")] {
        let roads = utm(&format!(r#"0 0, 300 0 "{title}": 20"#));
        let input =
            read_with(&utm("0 0"), [&roads], |reader, [path]| reader.streets(path).rate(title))
                .unwrap();
        assert_eq!(costs(&input), [cost]);
        assert!(input.cost_source().ends_with(&format!("per {unit}")), "{}", input.cost_source());
    }
}

#[test]
fn the_other_columns_of_a_sheet_are_properties() {
    let homes = "name,x,y,zip,flats\nA,0,0,01234,3\nA,0,0,01234,3\nB,9,0,54321,12";
    let sources = "name,x,y,owner\nHub,5,5,City";
    let input = read_with(homes, [sources], |reader, [path]| reader.sources([path])).unwrap();
    let of = |name| properties(&input, node(input.instance(), name).index());
    assert_eq!(of("B"), json!({ "name": "B", "zip": "54321", "flats": 12 }));
    assert_eq!(of("Hub"), json!({ "name": "Hub", "owner": "City" }));
}

#[test]
fn what_is_built_joins_the_candidates() {
    let corners = "name,x,y\nA,0,0\nB,300,0\nC,300,400";
    for built in ["from,to\nB,A\nB,C", &utm("0 0, 300 0, 300 400")] {
        let input = read_with(corners, [built], |reader, [path]| reader.existing(path)).unwrap();
        assert_eq!(costs(&input), [0.0, 500.0, 0.0]);
    }
    let files = [&*utm(ROADS), &utm("100 0, 250 0")];
    let input =
        read_with(&utm(SITES), files, |reader, [roads, duct]| reader.streets(roads).existing(duct))
            .unwrap();
    assert_eq!(costs(&input), [50.0, 50.0, 0.0, 0.0, 50.0, 150.0, 50.0, 20.0, 10.0, 30.0]);
    let files = [&*utm(ROADS), "from,to\nSchool,J1 (High Street)"];
    let by_junction =
        read_with(&utm(SITES), files, |reader, [roads, rows]| reader.streets(roads).existing(rows));
    assert_fails(by_junction, "give what is built as lines");
}

#[test]
fn sources_are_points_or_lines_that_feed_anywhere() {
    let sources = |input: &Input| {
        let instance = input.instance();
        let all = instance.nodes().filter(|&node| instance.requirements().is_source(node));
        Vec::from_iter(all.map(|node| instance.node_name(node).to_string())).join(", ")
    };
    let fed = |file: &str| {
        read_with(&utm(SITES), [&utm(ROADS), &utm(file)], |reader, [roads, file]| {
            reader.streets(roads).drops(1).sources([file])
        })
        .unwrap()
    };
    assert_eq!(sources(&fed(r#"50 20 | 10 -5 "name": "Exchange""#)), "Plant, Exchange");
    assert_eq!(sources(&fed("120 -50, 120 50")), "J3 (High Street), J8, J9");
    assert_noted(&fed("50 20 | 120 -50, 120 50"), "its lines are sources as well");
    let lost = Reader::new().sources(["lost.gpkg:plants"]).parse("a", utm(SITES));
    assert_fails(lost, "cannot read the file");

    let villages = utm(r#"0 30 "name": "A" | 400 0 "name": "B""#);
    let input =
        read_with(&villages, [&utm("-100 0, 500 0")], |reader, [grid]| reader.sources([grid]))
            .unwrap();
    assert_eq!(sources(&input), "B, Tap 1 of A");
    assert_eq!(costs(&input), [401.1, 30.0]);
}

#[test]
fn edges_of_a_graph_that_part_at_once_share_no_trench() {
    let graph = r#"{"graph": {"crs": "epsg:25832"},
        "nodes": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 90, "y": 0}, {"id": 3, "x": 6, "y": 50}],
        "edges": [{"source": 1, "target": 2},
            {"source": 1, "target": 3, "geometry": "LINESTRING (0 0, 6 0, 6 50)"}]}"#;
    let groups = |metres| {
        let input = Reader::new().paths(1).shared_within(metres).parse("a", graph).unwrap();
        input.instance().risk_groups().len()
    };
    // They run together for 6 m, which must be over twice the width.
    assert_eq!([2.0, 4.0].map(groups), [1, 0]);
}
