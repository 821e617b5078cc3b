//! Slips of the hand, which must not change the problem unseen.

use gsp_io::Reader;

use crate::{assert_noted, assert_refused, links, read};

#[test]
fn a_misspelt_title_is_refused_and_any_other_is_named() {
    assert_refused("a.csv", "from,to,cost,exsiting\nA,B,1,yes\n", &["--column existing=exsiting"]);
    assert_refused("a.csv", "from,to,cots,km\nA,B,1,2\n", &["--column cost=cots"]);
    assert_refused("a.csv", "site,x,y,pahts\nA,0,0,2\nB,1,1,2\n", &["--column paths=pahts"]);
    assert_noted(&read("a.csv", "from,to,km,coast\nA,B,1,2\n"), r#"not used: "coast""#);
    assert!(read("a.csv", ",from,to,cost,existing\n0,A,B,1,no\n").notes().is_empty());
}

#[test]
fn existing_links_are_found_under_other_titles() {
    for (title, yes, no) in [("Existing fibre", "Y", ""), ("Type", "existing", "new")] {
        let input = read("a.csv", format!("from,to,cost,{title}\nA,B,5,{yes}\nB,C,1,{no}\n"));
        assert_eq!(links(&input), "A-B 5!, B-C 1");
    }
    assert_eq!(links(&read("a.csv", "from,to,cost,type\nA,B,5,radio\n")), "A-B 5");
}

#[test]
fn a_name_that_may_be_a_slip_is_refused_unless_names_are_exact() {
    let table = |one: &str, other: &str| format!("from,to,cost\n{one},Hub,1\nHub,{other},2\n");
    for (one, other) in
        [("Madrid", "Madird"), ("Ávila", "Avila"), ("St. Louis", "St Louis"), ("A", "NULL")]
    {
        assert_refused("a.csv", table(one, other), &[other, "--exact-names"]);
        let input = Reader::new().exact_names(true).parse("a.csv", table(one, other)).unwrap();
        assert_eq!(input.instance().node_count(), 3);
    }
    for (one, other) in [
        ("Palencia", "Valencia"),
        ("RouterA", "RouterB"),
        ("node101", "node111"),
        ("Paris (north)", "Paris (south)"),
    ] {
        assert_eq!(read("a.csv", table(one, other)).instance().node_count(), 3);
    }
}

#[test]
fn a_site_is_listed_once_and_at_a_real_place() {
    let input = read("a.csv", "name,x,y\nA,0,0\nB,1,0\nA,0,1\n");
    assert_noted(&input, r#"row 4: another site is also called "A""#);
    assert_refused("a.csv", "name,x,y,prize\nA,0,0,5\nA,0,0,7\n", &["row 3", "listed twice"]);
    assert_refused("a.csv", "name,x,y,prize,terminal\nA,0,0,0,yes\n", &["row 2", "prize of 0"]);
    assert_refused("a.csv", "name,lat,lon\nAsh,48.1,11.5\nOak,0,0\n", &["\"Oak\"", "are 0"]);
}

#[test]
#[cfg(feature = "xlsx")]
fn a_sheet_of_requirements_is_not_dropped_for_a_misspelt_title() {
    let book = std::fs::read(crate::sample("misspelt.xlsx")).unwrap();
    crate::assert_refused("a.xlsx", book, &["--column paths=", "Pahts"]);
}

#[test]
fn a_name_in_two_encodings_is_not_two_sites() {
    let mixed = ["from,to,cost\nRío,A,1\nRío,B,2\n".as_bytes(), b"R\xedo,C,3\nR\xedo,D,4\n"];
    assert_refused("a.csv", mixed.concat(), &["in another encoding", "--exact-names"]);
    assert_refused("a.csv", "from,to,cost\nŞişli,A,1\nÅžiÅŸli,B,2\n", &["another encoding"]);
    assert_refused("a.csv", "from,to,cost,risks\nA,B,1,Brücke\nB,C,1,BrÃ¼cke\n", &["encoding"]);
    let distinct = "from,to,cost\nLương,Lạng,1\nLương,Lạng,2\nBS Омск,BS ТЭЦ,3\n";
    assert_eq!(read("a.csv", distinct).instance().node_count(), 4);
    assert_refused("a.csv", "from,to,cost\nKöln,A,1\nKÃ¶ln,B,2\n", &["another encoding"]);
    assert_eq!(links(&read("a.csv", "from,to,cost\nKÃ¶ln,A,1\n")), "KÃ¶ln-A 1");
}
