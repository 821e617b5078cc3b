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
