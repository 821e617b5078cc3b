//! What a link costs and how long it is: evident, or refused with the option that settles it.

use gsp_io::{Input, Pricing, Reader};

use crate::{assert_refused, links, read};

const CORNERS: &str = "name,x,y\nA,0,0\nB,300,400\n";

/// Reads one link from A to B with these further columns.
fn with(reader: &Reader, titles: &str, cells: &str) -> Result<Input, String> {
    let table = format!("from,to,{titles}\nA,B,{cells}\n");
    reader.parse("a.csv", table).map_err(|error| error.to_string())
}

fn cost(reader: &Reader, titles: &str, cells: &str) -> String {
    let input = with(reader, titles, cells).unwrap_or_else(|error| panic!("{titles}: {error}"));
    links(&input).replace("A-B ", "")
}

fn placed() -> Reader {
    Reader::new().provide("sites", CORNERS.as_bytes()).sites("sites").clone()
}

/// One line in `crs` with these properties.
fn line(crs: &str, coordinates: &str, properties: &str) -> String {
    format!(
        r#"{{"type": "FeatureCollection", "crs": {{"properties": {{"name": "{crs}"}}}}, "features": [
        {{"properties": {{{properties}}}, "geometry": {{"type": "MultiLineString", "coordinates": [{coordinates}]}}}}]}}"#
    )
}

fn first_cost(text: String) -> f64 {
    let input = read("a.geojson", text);
    assert_eq!(input.instance().link_count(), 1);
    input.instance().links().map(|(_, link)| link.cost().to_f64()).sum()
}

#[test]
fn a_whole_title_gives_the_cost() {
    for (titles, cells, meant) in [
        ("totalcost,len_m", "9,2", "9"),
        ("Construction cost (EUR),km", "9,2", "9"),
        ("Cost 2030", "9", "9"),
        ("material cost,labour cost,total cost", "1,2,3", "3"),
        ("cost,reverse_cost", "9,-1", "9"),
        ("len_m,capacity", "9,2", "9"),
        ("length,length_m", "0.1,9", "9"),
        ("length,loss per km,failure rate per km", "2,3,4", "2"),
        ("length_km,cost_per_km", "4,30000", "120000"),
        ("Length (m),Cost (€/km)", "250,8000", "2000"),
        ("Length (ft),Cost per linear foot", "120,30", "3600"),
        ("km,USD/m", "0.1,3", "300"),
        ("length,cost_km", "100 m,7", "0.7"),
        ("length,unit,cost_km", "100,m,7", "0.7"),
        ("length_ft,price per mile", "2640,10", "5"),
        ("length,unit cost", "0.1,3", "0.3"),
        ("length_ft,costperyard", "6,5", "10"),
        ("km,rate", "2,3", "6"),
        ("km,cost per 100 m", "2,3", "60"),
        ("setup_cost,cost_per_km,length_km", "100,10,5", "150"),
        ("length,cost per km,total cost", "2,3,7", "7"),
    ] {
        assert_eq!(cost(&Reader::new(), titles, cells), meant, "{titles}");
    }
}

#[test]
fn a_doubtful_cost_is_refused_with_its_readings() {
    for (titles, cells, says) in [
        ("cost_center,length_m", "4100,50", ["--cost cost_center", "--cost length_m"]),
        ("cable cost,survey cost", "4,5", [r#"--cost "cable cost""#, r#"--cost "survey cost""#]),
        ("build_cost,cost_per_km,km", "4,5,6", ["--cost build_cost", "fixed_cost=build_cost"]),
        ("Cost (per pole),km", "4,5", ["--cost km", "per pole"]),
        ("length_m,dig_rate", "4,5", ["--cost dig_rate", "--rate COLUMN/UNIT"]),
        ("length,capital_cost", "400,0", ["--cost capital_cost", "--column cost="]),
        ("length,EUR/km", "1,2", ["for a km", "--length-unit"]),
        ("span,EUR/km", "1,2", ["span", "--column length="]),
        ("km,EUR/km,USD/km", "1,2,3", ["USD/km", "--column rate="]),
        ("length,unit", "1.2,km\nB,C,600,m", ["\"km\"", "\"m\""]),
        ("cost,currency", "1,EUR\nB,C,6,USD", ["\"EUR\"", "\"USD\""]),
    ] {
        assert_refused("a.csv", format!("from,to,{titles}\nA,B,{cells}\n"), &says);
    }
    let whole = Reader::new().pricing(Pricing::Column("EUR/km".into())).clone();
    assert!(with(&whole, "km,EUR/km", "5,2").unwrap_err().contains("--column rate=\"EUR/km\""));
    assert_eq!(cost(Reader::new().column("cost", "EUR/km"), "km,EUR/km", "5,2"), "2");
    assert_eq!(cost(Reader::new().column("cost", ""), "length,capital_cost", "400,0"), "400");
}

#[test]
fn distance_stands_in_only_if_no_column_could_be_the_cost() {
    assert_eq!(cost(&placed(), "capacity,remark", "10,none"), "500");
    let refusal = with(&placed(), "outlay", "7").unwrap_err();
    assert!(refusal.contains("--cost outlay") && refusal.contains("--cost distance"), "{refusal}");
    let graph =
        "graph [ node [ id 1 x 0 y 0 ] node [ id 2 x 0 y 1 ] edge [ source 1 target 2 toll 7 ] ]";
    assert_refused("a.gml", graph, &["--cost toll"]);
}

#[test]
fn the_drawing_overrules_lengths_in_degrees_or_in_no_unit() {
    for title in ["Shape_Length", "length"] {
        let degrees = line("CRS84", "[[0, 60], [0.02, 60]]", &format!(r#""{title}": 0.02"#));
        assert_eq!(first_cost(degrees), 1.1119508, "{title}");
    }
    let routed = line("CRS84", "[[0, 60], [0.02, 60]]", r#""cost": 0.02"#);
    assert_refused("a.geojson", routed, &["--cost distance"]);
    assert_eq!(
        links(&read("a.csv", "km,WKT\n9,\"LINESTRING (0 0, 0 5)\"\n,\"LINESTRING (0 5, 0 7)\"")),
        "0 0-0 5 5, 0 5-0 7 2"
    );
    let rated = r#""length": 300, "cost_per_km": 20000"#;
    assert_eq!(first_cost(line("EPSG:25832", "[[500000, 0], [500300, 0]]", rated)), 6000.0);
}

#[test]
fn the_parts_of_a_line_join_in_any_order() {
    let parts = "[[100, 0], [200, 0]], [[200, 0], [300, 0]], [[0, 0], [100, 0]]";
    assert_eq!(first_cost(line("plane", parts, r#""length_km": 0.3"#)), 0.3);
    let apart = line("plane", "[[0, 0], [1, 0]], [[5, 0], [6, 0]]", r#""cost": 9"#);
    assert_refused("a.geojson", apart, &["feature 1", "do not join"]);
}

#[test]
fn a_table_of_lines_may_have_a_column_of_rates() {
    let lines = "name,cost_per_m,WKT\nMill Lane,4,\"LINESTRING (0 0, 30 0)\"\n";
    assert_eq!(links(&read("a.csv", lines)), "0 0-30 0 120");
    let mut reader = Reader::new();
    reader.provide("streets.csv", lines.as_bytes()).streets("streets.csv");
    assert_eq!(links(&reader.parse("a.csv", "name,x,y\nA,0,0\nB,30,0\n").unwrap()), "A-B 120");
}

#[test]
fn a_rate_needs_no_streets() {
    let rated = |rate: &str| Reader::new().rate(rate).clone();
    assert_eq!(cost(&rated("12000/km"), "length_m", "250"), "3000");
    assert_eq!(cost(&rated("12"), "km", "0.25"), "3000");
    assert_eq!(cost(&rated("12"), "length", "250"), "3000");
    assert_eq!(cost(&rated("12"), "cost", "250"), "3000");
    assert_eq!(cost(&rated("dig/km"), "length_m,dig", "250,8"), "2");
    assert!(with(&rated("12/km"), "length", "250").unwrap_err().contains("--length-unit"));
    assert_eq!(cost(rated("12/km").length_unit("m".parse().unwrap()), "length", "250"), "3");

    let sites = "name,lat,lon\nA,0,30\nB,0,31\n";
    assert!(read("a.csv", sites).costs_are_lengths());
    let input = rated("2/km").parse("a.csv", sites).unwrap();
    assert_eq!((&*links(&input), input.costs_are_lengths()), ("A-B 222.39016", false));
}

#[test]
fn a_length_is_stated_else_straight_with_its_detour() {
    let input = with(placed().detour(1.2), "cost,length", "7,610\nA,B,8,").unwrap();
    let instance = input.instance();
    assert_eq!(Vec::from_iter(instance.links().map(|(id, _)| instance.length(id))), [610.0, 600.0]);
    assert_eq!(links(&Reader::new().detour(1.2).parse("a.csv", CORNERS).unwrap()), "A-B 600");
    assert!(with(Reader::new().detour(1.2), "cost", "7").unwrap_err().contains("--sites"));
    assert!(with(placed().detour(1.2), "km", "7").unwrap_err().contains("--column length="));
    assert_eq!(
        with(&Reader::new(), "cost,Length (ft)", "7,9").unwrap().instance().length_unit(),
        "ft"
    );
}

#[test]
fn a_matrix_alone_holds_costs() {
    let distances = ",A,B,C\nA,0,5200,510.5\nB,5200,0,730.5\nC,510.5,731,0\n";
    assert_eq!(links(&read("a.csv", distances)), "A-B 5200, A-C 510.5, B-C 730.5");
    let adjacency = read("a.csv", ",A,B,C,D\nA,0,9,0,0\nB,9,0,2,0\nC,0,2,0,0\nD,0,0,0,0\n");
    assert_eq!((&*links(&adjacency), adjacency.instance().node_count()), ("A-B 9, B-C 2", 4));
    assert_eq!(links(&read("a.csv", ",a,b,c\nA,0,inf,3\nB,,0,2\nC\nSource: us\n")), "A-C 3, B-C 2");
    let one_place = ",A,B,C,D\nA,0,0,3,4\nB,0,0,3,4\nC,3,3,0,5\nD,4,4,5,0\n";
    assert!(links(&read("a.csv", one_place)).starts_with("A-B 0, A-C 3"));
}

#[test]
fn the_titles_of_coordinates_give_lengths_their_unit() {
    let sites = "name,x (m),y (m)\nA,0,0\nB,300,400\n";
    let input = Reader::new().rate("12000/km").detour(1.5).parse("a.csv", sites).unwrap();
    assert_eq!(links(&input), "A-B 9000");
    assert!(input.cost_source().ends_with("plane distance in m, with a detour of 1.5"));
}
