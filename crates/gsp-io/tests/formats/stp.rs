use gsp_core::Disjoint;
use gsp_io::Reader;

use crate::{RING, assert_noted, assert_refused, links, need, read, sample};

const GRAPH: &str = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 0.5\nEND\n";

#[test]
fn reads_every_section() {
    let input = Reader::new().read(sample("ring.stp")).unwrap();
    assert_eq!(links(&input), RING);
    assert_eq!([need(&input, "Río", "Port"), need(&input, "Mill", "Yard")], [2, 1]);
    assert_eq!(need(&input, "Río", "Yard"), 0);
    assert_eq!(input.instance().disjoint(), Disjoint::Node);
}

#[test]
fn terminals_need_one_path_unless_more_is_said() {
    let needs = |rest: &str| {
        let input = read("a.stp", format!("{GRAPH}SECTION Terminals\n{rest}"));
        [need(&input, "1", "2"), need(&input, "1", "3")]
    };
    assert_eq!(needs("T 1\nT 2\nT 3\nEND"), [1, 1]);
    assert_eq!(needs("T 1\nT 2\nTP 1 3\nEND"), [1, 1]);
    assert_eq!(needs("T 1\nT 2\nEND\nSECTION Requirements\nR 1 3 1\nR 3 1 2\nEND"), [0, 2]);
}

#[test]
fn tp_lines_are_prizes_if_the_file_says_so_or_counts_them_so() {
    let prizes = |comment: &str, terminals: &str| {
        let text =
            format!("SECTION Comment\n{comment}\nEND\n{GRAPH}SECTION Terminals\n{terminals}\nEND");
        let instance = read("a.stp", text).into_instance();
        let prizes =
            instance.prizes().iter().map(|(node, prize)| format!("{} {prize}", node.index() + 1));
        (Vec::from_iter(prizes).join(", "), instance.requirements().pairs().len())
    };
    assert_eq!(
        prizes("Problem \"Prize-Collecting\"", "TP 1 3\nTP 2 0.5"),
        ("1 3, 2 0.5".into(), 0)
    );
    assert_eq!(prizes("", "Terminals 2\nTP 1 3\nTP 2 3"), ("1 3, 2 3".into(), 0));
    assert_eq!(prizes("", "Terminals 4\nTP 1 3\nTP 2 3"), (String::new(), 2));
    assert_eq!(prizes("", "RootP 1\nTP 1 9\nTP 2 3"), ("2 3".into(), 0));
}

#[test]
fn what_is_passed_over_is_pointed_out() {
    let idle = "SECTION Terminals\nT 1\nT 2\nEND\nSECTION Requirements\nR 1 3 1\nEND";
    assert!(read("a.stp", format!("{GRAPH}{idle}")).warnings()[0].contains("K 2 1"));
    assert_noted(&read("a.stp", format!("{GRAPH}SECTION Presolve\nFixed 100\nEND")), "fixed cost");
    assert_eq!(links(&read("a.stp", GRAPH.replace("0.5", "2# dear"))), "1-2 1, 2-3 2");
}

#[test]
fn asking_for_nothing_differs_from_saying_nothing() {
    assert!(!read("a.stp", GRAPH).states_requirements());
    assert!(
        read("a.stp", format!("{GRAPH}SECTION Terminals\nTerminals 0\nEND")).states_requirements()
    );
}

#[test]
fn paths_go_to_the_files_terminals() {
    let text = format!("{GRAPH}SECTION Terminals\nT 1\nT 3\nEND");
    let input = Reader::new().paths(2).parse("a.stp", text).unwrap();
    assert_eq!([need(&input, "1", "2"), need(&input, "1", "3")], [0, 2]);
}

#[test]
fn the_way_of_saving_does_not_matter() {
    let typed =
        GRAPH.to_lowercase().replace(' ', " \t").replace("0.5", "0,5 # half").replace('\n', "\r\n");
    let marked = format!("\u{feff}{typed}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(bytes));
    let classic_mac = GRAPH.replace('\n', "\r").into_bytes();
    for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), classic_mac, marked.into()] {
        assert_eq!(links(&read("no-extension", bytes)), "1-2 1, 2-3 0.5");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (old, new, says) in [
        ("0.5", "-1", ["line 5", "negative"]),
        ("0.5", "NaN", ["line 5", "number"]),
        ("0.5", "1,234", ["line 5", "comma"]),
        ("0.5", "1 234", ["line 5", "too many"]),
        (" 0.5", "", ["line 5", "cost"]),
        ("E 1 2", "E 0 2", ["line 4", "from 1 to 3"]),
        ("E 1 2", "E 1 4", ["line 4", "from 1 to 3"]),
        ("Nodes 3", "Nodes 3000000000", ["line 2", "limit"]),
        ("Edges 2", "Edges 3", ["says 3", "2 are listed"]),
        ("END\n", "", ["cut short", "END"]),
        ("END\n", "END\nSECTION Requirments\nEND", ["line 7", "Requirments"]),
        ("END\n", "END\nSECTION Gsp\nVersion 99\nEND", ["line 8", "later gsp"]),
        ("END\n", "END\nSECTION Gsp\nRisk \"a\" 1 3\nEND", ["line 8", "from 1 to 2"]),
        ("END\n", "END\nSECTION Gsp\nRisk \"a 1\nEND", ["line 8", "quote"]),
        ("END\n", "END\nSECTION Gsp\nPrize 1 2\nPrize 1 3\nEND", ["line 9", "already"]),
        ("END\n", "END\nSECTION Terminals\nTerminals 1\nT 1\nT 2\nEND", ["says 1", "2 are"]),
        ("END\n", "END\nSECTION Terminals\nTerminals 6\nTP 1 2\nEND", ["says 6", "2 are"]),
        ("SECTION", "33D32945\nSECTION", ["cut short", "EOF"]),
    ] {
        assert_refused("a.stp", GRAPH.replace(old, new), &says);
    }
    assert_refused("a.stp", " \n", &["empty"]);
}
