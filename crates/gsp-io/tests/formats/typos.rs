//! Slips of the hand, which must not change the problem unseen.

use crate::{assert_noted, links, read};

#[test]
fn columns_that_are_not_used_are_named() {
    for (table, unused) in [
        ("from,to,cost,exsiting\nA,B,1,yes\n", r#"not used: "exsiting""#),
        ("from,to,cots,km,loss per km\nA,B,1,2,3\n", r#"not used: "cots", "loss per km""#),
        ("site,x,y,pahts\nA,0,0,2\nB,1,1,2\n", r#"not used: "pahts""#),
    ] {
        assert_noted(&read("a.csv", table), unused);
    }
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
fn a_name_that_is_nearly_another_gets_one_warning() {
    let warnings = |one: &str, other: &str| {
        read("a.csv", format!("from,to,cost\n{one},Hub,1\nHub,{other},2\n")).warnings().to_vec()
    };
    for (one, other) in [("Madrid", "Madird"), ("Ávila", "Avila"), ("St. Louis", "St Louis")] {
        let [warning] = &warnings(one, other)[..] else { panic!("{one} and {other}") };
        assert!(warning.contains(one) && warning.contains(other), "{warning}");
    }
    for (one, other) in [
        ("Palencia", "Valencia"),
        ("RouterA", "RouterB"),
        ("node101", "node111"),
        ("Paris (north)", "Paris (south)"),
    ] {
        assert!(warnings(one, other).is_empty(), "{one} and {other}");
    }
}

#[test]
fn repeated_rows_and_namesakes_are_noted() {
    let input = read("a.csv", "from,to,cost\nA,B,1\nA,B,2\nB,C,2\nA,B,1\n");
    assert_eq!(input.instance().link_count(), 4);
    assert_noted(&input, "parallel links: 1 in all, the first at row 5");
    let input = read("a.csv", "name,x,y\nA,0,0\nB,1,0\nA,0,1\n");
    assert_noted(&input, r#"row 4: another site is also called "A""#);
}

#[test]
#[cfg(feature = "xlsx")]
fn a_sheet_of_requirements_is_not_dropped_for_a_misspelt_title() {
    let book = std::fs::read(crate::sample("misspelt.xlsx")).unwrap();
    crate::assert_refused("a.xlsx", book, &["--column paths=", "Pahts"]);
}
