//! Links that a file lists twice, which must not pass for two paths.

use gsp_core::LinkId;
use gsp_io::{Format, Reader};

use crate::{assert_noted, links, read, written};

#[test]
fn the_way_back_and_a_copy_are_one_link() {
    for (table, meant) in [
        ("from,to,cost\nA,B,5\nB,A,5\nB,C,6\nA,C,40", "A-B 5, B-C 6, A-C 40"),
        ("from,to,km\nA,B,50.3\nB,A,50.1\nA,C,5", "A-B 50.1, A-C 5"),
        ("id,from,to,cost\n1,A,B,5\n2,B,A,6", "A-B 5"),
        ("id,from,to,cost\nL1,A,B,5\nL2,B,C,6\nL1,A,B,5", "A-B 5, B-C 6"),
        (",from,to,cost\n0,A,B,5\n1,B,A,5\n2,A,B,5\n3,B,A,5", "A-B 5"),
        ("from,to,cost,status\nA,B,5,planned\nB,A,5,existing", "A-B 5!"),
    ] {
        let input = read("a.csv", table);
        assert_eq!(links(&input), meant, "{table}");
        assert_noted(&input, "merged");
    }
}

#[test]
fn links_that_something_tells_apart_stay_parallel() {
    for (table, meant) in [
        ("from,to,cost\nA,B,5\nA,B,6", "A-B 5, A-B 6"),
        ("id,from,to,cost\nL1,A,B,5\nL2,A,B,5", "A-B 5, A-B 5"),
        ("from,to,cost,route\nA,B,5,coast\nA,B,5,hills", "A-B 5, A-B 5"),
        ("from,to,cost\nA,B,1\nB,C,1\nB,A,7", "A-B 1, B-C 1, B-A 7"),
        ("id,from,to,cost\n1,A,B,5\n2,B,A,6\n3,B,C,1", "A-B 5, B-A 6, B-C 1"),
    ] {
        assert_eq!(links(&read("a.csv", table)), meant, "{table}");
    }
    let ring = "WKT\n\"LINESTRING (0 0, 4 3, 8 0)\"\n\"LINESTRING (8 0, 4 -3, 0 0)\"\n";
    assert_eq!(read("a.csv", ring).instance().link_count(), 2);
    assert_eq!(read("a.csv", ring.replace("-3", "3")).instance().link_count(), 1);
}

#[test]
fn a_link_keeps_the_index_of_its_first_row() {
    let input = read("a.csv", "from,to,cost,use\nA,B,1,never\nB,C,2,\nC,B,2,\nC,A,3,\n");
    assert_eq!(links(&input), "B-C 2, C-A 3");
    assert_eq!([0, 1].map(|link| input.index_in_file(LinkId::new(link))), [1, 3]);
}

#[test]
fn parallel_links_that_gsp_wrote_stay_parallel() {
    let stp = "SECTION Graph\nNodes 2\nEdges 2\nE 1 2 5\nE 2 1 5\nEND\nEOF\n";
    let input = read("a.stp", stp);
    for format in [Format::Csv, Format::Stp, Format::GraphMl, Format::Json] {
        let again = Reader::new().paths(2).parse("a", format.to_bytes(&input).unwrap()).unwrap();
        assert_eq!(again.instance().link_count(), 2, "{format:?}");
    }
    let resaved = written(Format::Csv, &input).replace('\n', "\r\n");
    assert_eq!(links(&read("a.csv", resaved)), "1-2 5, 1-2 5");
    let refusal = Reader::new().paths(2).parse("a.stp", stp).unwrap_err().to_string();
    assert!(refusal.contains("both directions"), "{refusal}");
    let kept = Reader::new().paths(2).parallel_links(true).parse("a.stp", stp).unwrap();
    assert_eq!(kept.instance().link_count(), 2);
}

#[test]
fn a_table_with_gsp_s_header_keeps_its_repeats_only_if_gsp_could_have_written_it() {
    let stored = "from,to,cost,existing\nA,B,5,no\nA,B,5,no\nB,C,1.5,no\n";
    let input = read("a.csv", stored);
    assert_eq!(links(&input), "A-B 5, A-B 5, B-C 1.5");
    assert!(input.warnings().is_empty() && input.notes().is_empty());
    for typed in [stored.replace('\n', "\r\n"), stored.replace("1.5", "1.50"), stored.trim().into()]
    {
        assert_eq!(links(&read("a.csv", &*typed)), "A-B 5, B-C 1.5", "{typed:?}");
    }
}

#[test]
fn such_repeats_are_refused_where_they_would_be_a_second_path() {
    for repeat in ["A,B,5", "B,A,5", "B,A,5.2"] {
        let table = format!("from,to,cost,existing\nA,B,5,no\n{repeat},no\nB,C,1,no\nC,A,9,no\n");
        let refusal = Reader::new().paths(2).parse("a.csv", &*table).unwrap_err().to_string();
        assert!(refusal.contains("row 3") && refusal.contains("--parallel-links"), "{refusal}");
        let whole = Reader::new().paths(2).parallel_links(true).parse("a.csv", table).unwrap();
        assert_eq!(whole.instance().link_count(), 4);
    }
}

#[test]
fn a_built_link_is_told_from_its_parallels_by_its_cost() {
    let with = |built: &str| {
        let mut reader = Reader::new();
        reader.provide("built.csv", built.as_bytes()).existing("built.csv");
        reader.parse("a.csv", "from,to,cost\nA,B,5\nA,B,9\n").map(|input| links(&input))
    };
    assert_eq!(with("from,to,cost\nB,A,9").unwrap(), "A-B 5, A-B 9!");
    assert_eq!(with("from,to,id\nA,B,1\nA,B,2").unwrap(), "A-B 5!, A-B 9!");
    let refusal = with("from,to\nA,B").unwrap_err().to_string();
    assert!(refusal.starts_with("built.csv") && refusal.contains("parallel"), "{refusal}");
}
