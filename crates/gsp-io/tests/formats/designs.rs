use gsp_io::Reader;

use crate::read;

/// The ids of the links that `text` picks.
fn design(name: &str, text: &str) -> Result<Vec<usize>, String> {
    let input = read("a.csv", "from,to,cost,existing\nA,B,5,\nA,B,3,\nA,B,4,\nB,C,1,yes\nC,D,2,\n");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let stored = Reader::new().read_design(&input, folder.path().join(name));
    Ok(stored.map_err(|error| error.to_string())?.design.links().map(|link| link.index()).collect())
}

#[test]
fn rows_pick_among_parallel_links_by_index_then_cost() {
    assert_eq!(design("d.csv", "from,to\n"), Ok(vec![3]));
    assert_eq!(design("d.csv", "from,to\nb,a\nA,B\n"), Ok(vec![1, 2, 3]));
    assert_eq!(design("d.csv", "from;to;cost\nA;B;5,0\n"), Ok(vec![0, 3]));
    assert_eq!(design("d.csv", "from,to,index\nA,B,2\nC,D,0\n"), Ok(vec![2, 3, 4]));
    assert!(design("d.csv", "from,to\nC,D\nD,C\n").unwrap_err().contains("row 3"));
}

#[test]
fn a_result_must_fit_the_input() {
    let result = |links: &str| design("d.json", &format!(r#"{{"format": 1, "links": [{links}]}}"#));
    assert_eq!(result(r#"{"index": 4, "from": "D", "to": "C"}, {"index": 0}"#), Ok(vec![0, 3, 4]));
    for (links, says) in [
        (r#"{"index": 5}"#, "no link with index 5"),
        (r#"{"index": -1}"#, "index"),
        (r#"{"index": 0}, {"index": 0}"#, "twice"),
        (r#"{"index": 0, "from": "A", "to": "C"}"#, "another input"),
    ] {
        assert!(result(links).unwrap_err().contains(says), "{links}");
    }
    assert!(design("d.json", r#"{"format": 2, "links": []}"#).unwrap_err().contains("later gsp"));
}

#[test]
fn a_result_may_list_a_row_that_repeats_another() {
    let input = read("a.csv", "from,to,cost\nB,C,1\nA,B,5\nA,B,5\n");
    let mut reader = Reader::new();
    reader.provide("d.json", br#"{"links": [{"index": 2, "from": "A", "to": "B"}]}"#);
    let design = reader.read_design(&input, "d.json").unwrap().design;
    assert_eq!(Vec::from_iter(design.links().map(|link| link.index())), [1]);
}

/// West and East could both feed Mill, over links that exist. Farm lies on the way from East.
const LOADED: &str = "SECTION Graph\nNodes 4\nEdges 3\nE 1 2 1\nE 2 3 1\nE 3 4 1\nEND\n\
    SECTION Coordinates\nDD 1 0 0\nDD 2 1 0\nDD 3 2 0\nDD 4 3 0\nEND\n\
    SECTION Requirements\nK 2 1\nEND\n\
    SECTION Gsp\nVersion 3\nLabel 1 \"West\"\nLabel 2 \"Mill\"\nLabel 3 \"Farm\"\nLabel 4 \"East\"\n\
    Existing 1\nMust 2\nLength 3 2.5\nSource 1\nSource 4\nOpening 1 50\nCapacity 4 9\nFeeders 4 2\n\
    Prize 3 1\nDemand 2 4\nLeaf 2\nLoadRate 0.5\nCable 5 2 \"thin\"\nEND\nEOF\n";

#[test]
fn a_design_with_loads_reads_back_with_its_routing() {
    use gsp_core::{Design, LinkId, Loads, NodeId, Routing};
    use gsp_io::{Format, Solution};
    let input = read("a.stp", LOADED);
    let [farm, east] = [2, 3].map(NodeId::new);
    let routing = Routing { sources: vec![east], idle: vec![LinkId::new(0)], unserved: vec![farm] };
    let design = Design::full(3).with_routing(routing);
    let loads = Loads::of(input.instance(), &design, &[farm]);
    let solution = Solution { loads: Some(&loads), ..Solution::new(&input, &design) };
    let table = String::from_utf8(solution.to_bytes(Format::Csv).unwrap()).unwrap();
    let expected = "index,from,to,cost,existing,use,length,load,cable,source\n\
                    0,West,Mill,0,yes,,1,0,,\n\
                    1,Mill,Farm,1,no,must,1,4,thin,East\n\
                    2,Farm,East,1,no,,2.5,4,thin,East\n";
    assert_eq!(table, expected);
    for (format, name) in [(Format::Csv, "d.csv"), (Format::GeoJson, "d.geojson")] {
        let mut reader = Reader::new();
        reader.provide(name, &solution.to_bytes(format).unwrap());
        assert_eq!(reader.read_design(&input, name).unwrap().design, design, "{name}");
    }
}

#[test]
fn graph_files_hold_loads_leaves_and_links_that_must_be_built() {
    use gsp_io::Format;
    // A link without a length of its own would get that of a straight line.
    let input = read("a.stp", LOADED.replace("Length 3", "Length 1 7\nLength 2 8\nLength 3"));
    for format in [Format::GraphMl, Format::Json] {
        let again = read("copy", format.to_bytes(&input).unwrap());
        let [before, after] = [&input, &again].map(|it| crate::written(Format::Stp, it));
        assert_eq!(before, after, "{format:?}");
    }
}

#[test]
fn a_result_may_call_sites_by_their_ids() {
    let mut reader = Reader::new();
    let input =
        reader.parse("a.csv", "from_id,from_name,to_id,to_name,cost\nn1,Port,n2,Mill,5\n").unwrap();
    reader.provide(
        "design.json",
        br#"{"status": "optimal", "links": [{"index": 0, "from": "n1", "to": "n2"}]}"#,
    );
    assert_eq!(reader.read_design(&input, "design.json").unwrap().design.links().count(), 1);
}
