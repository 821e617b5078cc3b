use std::process::Command;

use crate::{Desk, SQUARE, assert_says};

const SITES: &str = "name,lat,lon\n<script>,0,0\n=1+1,0,1\n\"a,\"\"b\"\"\",1,0\n";

#[test]
fn every_output_is_written_and_keeps_names_as_text() {
    let desk = Desk::new();
    desk.write("sites.csv", SITES);
    let outputs = "json CSV stp graphml geojson dot svg html"
        .split(' ')
        .map(|ending| format!(" -o d.{ending}"));
    desk.solve(0, &format!("sites.csv --paths 2{}", outputs.collect::<String>()));
    for file in ["d.stp", "d.graphml", "d.geojson"] {
        desk.gsp(0, &format!("verify {file} d.CSV"));
    }
    desk.gsp(0, "verify sites.csv d.json --paths 2");
    assert_says(&desk.read("d.CSV"), &[",'=1+1,"]);
    assert_says(&desk.read("d.dot"), &["n0 -- n1"]);
    assert_says(&desk.read("d.svg"), &["&lt;script&gt;"]);
    assert_says(&desk.read("d.html"), &["great-circle"]);
}

#[test]
fn bad_outputs_are_refused_before_the_search() {
    let desk = Desk::new();
    desk.write("needs.csv", "from,to,paths\nA,B,1\n");
    std::fs::create_dir(desk.0.path().join("folder.csv")).unwrap();
    for (output, says) in [
        ("./links.csv", "never overwrites"),
        ("folder.csv/../needs.csv", "never overwrites"),
        ("d.pdf", ".graphml"),
        ("nowhere/d.csv", "no folder"),
        ("folder.csv", "folder"),
        ("d.geojson", "coordinates"),
    ] {
        let reply = desk.solve(2, &format!("links.csv --requirements needs.csv -o {output}"));
        assert_says(&reply.err, &[output, says]);
        assert_eq!(reply.out, "");
    }
    desk.gsp(2, "convert links.csv links.csv");
    assert_eq!(desk.read("links.csv"), SQUARE);
}

#[test]
fn convert_keeps_the_options_in_the_file() {
    let desk = Desk::new();
    desk.gsp(0, "convert links.csv a.graphml --paths 2 --terminals A,C --disjoint node");
    desk.gsp(0, "convert a.graphml a.stp");
    assert_says(&desk.gsp(0, "info a.stp").out, &["2 node-disjoint paths between 2 terminals"]);
    desk.gsp(0, "convert links.csv bare.stp");
    assert_says(&desk.solve(2, "bare.stp").err, &["--paths"]);
}

/// These files were written by version 0.1.0. Never change them: every later gsp must open them.
#[test]
fn stored_files_of_format_1_still_open() {
    let desk = Desk::with_files("tests/fixtures/format-1");
    for instance in ["instance.stp", "instance.graphml"] {
        for design in ["design.json", "design.csv"] {
            let told = desk.gsp(0, &format!("verify {instance} {design}")).out;
            assert_says(
                &told,
                &["2 node-disjoint paths", "1 pair", "3 new links and 1 existing", " 10\n"],
            );
        }
    }
}

/// These use every feature that version 2 of the formats adds. Never change them either.
#[test]
fn stored_files_of_format_2_still_open() {
    let desk = Desk::with_files("tests/fixtures/format-2");
    for instance in ["instance.stp", "instance.graphml", "instance.json"] {
        desk.gsp(0, &format!("convert {instance} copy.stp"));
        assert_eq!(desk.read("copy.stp"), desk.read("instance.stp"), "{instance}");
        desk.gsp(0, &format!("verify {instance} design.csv"));
        desk.gsp(1, &format!("verify {instance} design.csv --budget 12"));
    }
    for (objective, status) in [(7.5, 0), (7.0, 1)] {
        let links = r#"[{"index": 0}, {"index": 1}, {"index": 3}]"#;
        desk.write("result.json", &format!(r#"{{"objective": {objective}, "links": {links}}}"#));
        desk.gsp(status, "verify instance.stp result.json");
    }
    assert_says(&desk.gsp(0, "convert instance.stp copy.csv").err, &["cannot hold sources"]);
}

/// Format 2 knew one drop a site, and so has other junctions. Never change these files.
#[test]
fn stored_designs_along_streets_still_open() {
    let desk = Desk::with_files("tests/fixtures/format-2-streets");
    let input = "homes.csv --streets streets.csv --crs plane";
    let verify = |status, design: &str| {
        desk.gsp(status, &format!("verify homes.csv {design} --streets streets.csv --crs plane"))
    };
    for design in ["design.json", "design.csv", "design.geojson"] {
        assert_says(&verify(0, design).out, &["Cost          170"]);
        desk.gsp(0, &format!("solve {input} --start {design}"));
    }
    desk.write("false.json", &desk.read("design.json").replace("\"cost\": 170", "\"cost\": 165"));
    assert_says(&verify(1, "false.json").out, &["states a cost of 165"]);
}

#[test]
#[ignore = "needs python3 with networkx"]
fn networkx_reads_our_graphml() {
    let desk = Desk::new();
    desk.write("sites.csv", SITES);
    desk.solve(0, "sites.csv --paths 2 -o d.graphml");
    let script = "import networkx as nx; g = nx.read_graphml('d.graphml'); \
                  print(list(g), g.nodes['=1+1']['lon'], g['<script>']['=1+1']['cost']); \
                  nx.write_graphml(g, 'again.graphml')";
    let output =
        Command::new("python3").args(["-c", script]).current_dir(&desk.0).output().unwrap();
    let expected = r#"['<script>', '=1+1', 'a,"b"'] 1.0 111.19508"#;
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), expected, "{output:?}");
    assert_eq!(desk.gsp(0, "info again.graphml").out, desk.gsp(0, "info d.graphml").out);
}
