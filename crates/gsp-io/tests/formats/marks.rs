//! Sources, prizes, safe links and risk groups in tables, graph files and options.

use gsp_core::Features;
use gsp_io::{Format, Input, Reader};

use crate::read;

/// Each site as its name, its level, `*` if it is a source and `+prize`.
fn sites(input: &Input) -> String {
    let (instance, requirements) = (input.instance(), input.instance().requirements());
    let sites = instance.nodes().map(|node| {
        let source = if requirements.is_source(node) { "*" } else { "" };
        let prize = instance.prize(node).map(|prize| format!("+{prize}")).unwrap_or_default();
        format!("{}{}{source}{prize}", instance.node_name(node), requirements.level(node))
    });
    Vec::from_iter(sites).join(" ")
}

/// The indices of the safe links, and of those in each group.
fn failures(input: &Input) -> String {
    let instance = input.instance();
    let groups = instance.risk_groups().iter().map(|group| {
        format!(", {} {:?}", group.name, Vec::from_iter(group.links.iter().map(|it| it.index())))
    });
    let safe = Vec::from_iter(instance.safe_links().links().map(|link| link.index()));
    format!("safe {safe:?}{}", String::from_iter(groups))
}

const TOWN: &str = "name,x,y,terminal,paths,prize\nG,0,0,yes,,\nA,1,0,,2,5\nB,2,0,,,7\nJ,3,0,,,\n";

#[test]
fn links_are_marked_alike_in_every_format() {
    let csv = "from,to,cost,Safe,SRLG\nA,B,1,yes,Old bridge\nA,B,2,,old bridge; 7\nB,C,3,no,-\n";
    let json = r#"{"nodes": [{"id": "A"}, {"id": "B"}], "edges": [
        {"source": "A", "target": "B", "cost": 1, "safe": true, "risks": "Old bridge"},
        {"source": "A", "target": "B", "cost": 2, "risks": ["Old bridge", 7]}]}"#;
    let gml = r#"graph [ node [ id 0 ] node [ id 1 ]
        edge [ source 0 target 1 cost 1 safe 1 srlg "_networkx_list_start" srlg "Old bridge" ]
        edge [ source 0 target 1 cost 2 srlg "Old bridge" srlg 7 ] ]"#;
    let written = crate::written(Format::Csv, &read("a.csv", csv));
    for text in [csv, json, gml, &written] {
        assert_eq!(failures(&read("a", text)), "safe [0], Old bridge [0, 1], 7 [1]", "{text}");
    }
}

#[test]
fn merged_links_keep_the_marks_of_both_listings() {
    let table = "from,to,cost,safe,risks\nA,B,1,,\nB,A,1,yes,P\nB,C,2,,Q\nC,B,2,,P\n";
    assert_eq!(failures(&read("a.csv", table)), "safe [0], P [0, 1], Q [1]");
}

#[test]
fn commas_part_risk_names_that_are_also_found_elsewhere() {
    let table = "from,to,cost,srlg\nA,B,1,\"11,12\"\nB,C,2,\"12,13\"\nC,D,2,\"Ford, north\"\n";
    assert_eq!(
        failures(&read("a.csv", table)),
        "safe [], 11 [0], 12 [0, 1], 13 [1], Ford, north [2]"
    );
}

#[test]
fn a_source_column_counts_only_if_it_evidently_marks_sources() {
    let table =
        |title: &str, [a, b]: [&str; 2]| format!("name,x,y,{title}\nA,0,0,{a}\nB,1,0,{b}\n");
    let marked = read("a.csv", table("source", ["yes", ""]));
    assert_eq!(sites(&marked), "A0* B1");
    for tags in [["survey", "Bing"], ["yes", "survey"], ["1", "1"], ["source", "school"]] {
        assert_eq!(sites(&read("a.csv", table("source", tags))), "A0 B0");
    }
    let kinds = table("type", ["school", "Source"]);
    assert_eq!(sites(&read("a.csv", &*kinds)), "A0 B0");
    assert_eq!(sites(&Reader::new().column("source", "type").parse("a", kinds).unwrap()), "A1 B0*");
}

#[test]
fn options_leave_prizes_optional_unless_they_name_the_site() {
    let with = |reader: &Reader| sites(&reader.parse("a.csv", TOWN).unwrap());
    assert_eq!(with(&Reader::new()), "G1 A2+5 B1+7 J0");
    assert_eq!(with(Reader::new().paths(3)), "G3 A3+5 B3+7 J0");
    assert_eq!(with(Reader::new().sources(["G"])), "G0* A2+5 B1+7 J0");
    assert_eq!(with(Reader::new().terminals(["J,B"])), "G0 A1+5 B1 J1");
}

#[test]
fn sources_alone_ask_paths_of_every_other_site() {
    let with = |reader: &Reader| reader.parse("a.csv", "from,to,cost\nA,B,1\nB,C,1\n");
    assert_eq!(sites(&with(Reader::new().sources(["B"])).unwrap()), "A1 B0* C1");
    assert_eq!(sites(&with(Reader::new().sources(["B"]).paths(2)).unwrap()), "A2 B0* C2");
    assert_eq!(sites(&with(Reader::new().sources(["B"]).terminals(["C"])).unwrap()), "A0 B0* C1");
    let refusal = |reader: &Reader| with(reader).unwrap_err().to_string();
    assert!(refusal(Reader::new().distinct_sources(true)).contains("needs sources"));
    assert!(refusal(Reader::new().sources(["D"])).contains("no site \"D\""));
}

#[test]
fn a_file_may_list_the_sources() {
    let folder = tempfile::tempdir().unwrap();
    let with = |text: &str| {
        let path = folder.path().join("sources.csv");
        std::fs::write(&path, text).unwrap();
        Reader::new().sources([path.to_str().unwrap()]).parse("a.csv", TOWN)
    };
    for text in [
        "G\nJ\n",
        "G, J",
        "name\n\"G\"\nj\n",
        "Name;Owner\nG;us\nJ;them\n",
        "name,x,y\nG,0,0\nJ,3,0\n",
        "name,is_source\nG,yes\nA,no\nJ,yes\n",
    ] {
        assert_eq!(sites(&with(text).unwrap()), "G0* A2+5 B1+7 J0*", "{text}");
    }
    let refusal = with("G\nK\n").unwrap_err().to_string();
    assert!(refusal.contains("sources.csv") && refusal.contains("line 2"), "{refusal}");
}

#[test]
fn a_format_tells_what_it_cannot_hold() {
    let input = read("a.csv", TOWN);
    assert_eq!(Format::Csv.loses(input.instance()), Features::PRIZES);
    assert_eq!(Format::GraphMl.loses(input.instance()), Features::empty());
}
