//! Demands, sources with limits, and cables, in tables and options.

use gsp_core::{Cost, Source, Use};
use gsp_io::{Format, Input, Reader};

use crate::{links, node};

const LINKS: &str = "from,to,cost,length_km,use\nP,A,5,0.1,\nA,B,5,0.2,must\nB,Q,5,0.3,\n";
const SITES: &str = "name,demand,leaf,opening_cost,capacity,feeders\n\
                     P,,,50,8,2\nA,2.5,,,99,\nB,,yes,,,\nQ,,,,,\n";

fn reader(sites: &str) -> Reader {
    Reader::new().provide("sites.csv", sites.as_bytes()).sites("sites.csv").clone()
}

fn loaded() -> Input {
    let mut reader = reader(SITES);
    reader.provide("cables.csv", b"name,capacity,cost per km\nThin,10,7\n").cables("cables.csv");
    reader.sources(["P,Q"]).source_cost(Cost::from(9)).load_rate("0.03".parse().unwrap());
    reader.parse("a.csv", LINKS).unwrap()
}

#[test]
fn loads_come_from_columns_and_options_in_the_unit_of_the_lengths() {
    let input = loaded();
    let instance = input.instance();
    let [p, q, a, b] = ["P", "Q", "A", "B"].map(|name| instance.node(node(instance, name)));
    let own = Source { opening_cost: 50.into(), capacity: Some(8.into()), feeders: Some(2) };
    assert_eq!(p.source, Some(own));
    assert_eq!(q.source, Some(Source { opening_cost: 9.into(), ..Source::default() }));
    assert_eq!((a.demand, a.source, a.leaf, b.leaf), ("2.5".parse().ok(), None, false, true));
    assert_eq!(instance.links().filter(|(_, link)| link.usage == Use::Must).count(), 1);
    let rules = instance.rules();
    assert_eq!((instance.length_unit(), rules.load_rate), ("km", 30.into()));
    assert_eq!((&*rules.cables[0].name, rules.cables[0].rate), ("Thin", 7.into()));
}

#[test]
fn rates_may_all_have_exponents() {
    let mut reader = reader(SITES);
    reader.provide("cables.csv", b"name,capacity,rate\nThin,10,2.405E+02\n").cables("cables.csv");
    let input = reader.sources(["P,Q"]).parse("a.csv", LINKS).unwrap();
    // A bare rate is for a metre, and the lengths are in kilometres.
    assert_eq!(input.instance().rules().cables[0].rate, 240_500.into());
}

#[test]
fn a_graph_file_keeps_the_loads_and_the_unit_of_its_lengths() {
    let input = loaded();
    for format in [Format::GraphMl, Format::Json] {
        let file = format.to_bytes(&input).unwrap();
        let again = Reader::new().parse("a", &*file).unwrap();
        assert_eq!(again.instance().to_builder(), input.instance().to_builder());
        assert_eq!(
            links(&Reader::new().rate("2").parse("a", file).unwrap()),
            "P-A 200, A-B 400, B-Q 600"
        );
    }
}

#[test]
fn a_fault_in_a_load_matters_only_with_sources() {
    let mut reader = reader("name,demand\nA,-1\nB,2\n");
    assert_eq!(reader.parse("a.csv", LINKS).unwrap().instance().node_count(), 4);
    let refusal = reader.sources(["P"]).parse("a.csv", LINKS).unwrap_err().to_string();
    assert!(refusal.starts_with("sites.csv: row 2") && refusal.contains("negative"), "{refusal}");
    let refusal = Reader::new().source_cost(1.into()).parse("a.csv", LINKS).unwrap_err();
    assert!(refusal.to_string().contains("--source-cost needs sources"));
}

#[test]
fn sources_anywhere_are_the_nodes_that_need_nothing() {
    let mut reader = Reader::new();
    reader.sources(["anywhere"]).source_cost(7.into());
    assert!(reader.parse("a.csv", LINKS).unwrap_err().to_string().contains("junctions"));
    let input = reader.terminals(["A,B"]).parse("a.csv", LINKS).unwrap();
    let instance = input.instance();
    assert_eq!(instance.requirements().sources(), ["P", "Q"].map(|name| node(instance, name)));
}
