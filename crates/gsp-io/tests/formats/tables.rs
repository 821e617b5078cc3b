use gsp_core::Point;
use gsp_io::{DecimalMark, Input, Pricing, Reader};

use crate::{RING, assert_noted, assert_refused, links, need, node, read, sample};

fn costs(input: &Input) -> String {
    let costs = input.instance().links().map(|(_, link)| link.listed_cost.to_string());
    costs.collect::<Vec<_>>().join(" ")
}

/// A path of links at these costs.
fn priced(separator: &str, costs: &[&str]) -> String {
    let rows = costs.iter().enumerate().map(|(at, cost)| format!("n{at}|n{}|\"{cost}\"\n", at + 1));
    format!("from|to|cost\n{}", rows.collect::<String>()).replace('|', separator)
}

#[test]
fn the_table_is_found_however_it_is_dressed() {
    assert_eq!(links(&Reader::new().read(sample("ring.csv")).unwrap()), RING);
    for text in [
        "from,to,cost\nA,B,1.5\nB,C,2",
        "sep=|\nTO|Weight|FROM\nB|1.5|A\n\nC|2|b\n",
        "# exported today\n Source Node , Target Node , Length (km) \nA , \"B\" , 1.5 km\nB,C,2\n",
        "Origen\tDestino\tCosto\nA\tB\t1,5\nOrigen\tDestino\tCosto\nB\u{a0}\tC\t2\n\nFuente: propia\n",
        "site_a;site_z;km;cost per km;total_cost\n;;km;;EUR\nA;B;9;9;1,5\nB;C;9;9;2\nSum;;;;3,5\n",
        "node1 node2 cost\nA   B   1.5\nB   C   2\n",
        "A,B,1.5\nB,C,2\n",
        "from,\tto,\tkm,\tcost (EUR/year)\nA,\tB,\t9,\t1.5\nB,\tC,\t9,\t2\n",
    ] {
        assert_eq!(links(&read("a.csv", text)), "A-B 1.5, B-C 2", "{text}");
    }
}

#[test]
fn numbers_follow_their_column() {
    for (separator, typed, meant) in [
        (",", ["1.234", "850"], "1.234 850"),
        (",", ["1.200", "2.500"], "1.2 2.5"),
        (",", ["1,234", "850"], "1234 850"),
        (",", ["1,234", "8,5"], "1.234 8.5"),
        (",", ["$1,234.50", "1.5E3"], "1234.5 1500"),
        (";", ["1.234", "8,5"], "1234 8.5"),
        (";", ["1.234", "8.5"], "1.234 8.5"),
        (";", ["1,234", "850"], "1.234 850"),
        (";", ["1\u{202f}234,5 €", "1'000 €"], "1234.5 1000"),
        ("\t", ["1,234", "12,34,567"], "1234 1234567"),
        ("|", ["1.234", "２.５００"], "1.234 2.5"),
        (",", ["1,234", "2,345"], "1234 2345"),
    ] {
        assert_eq!(costs(&read("a.csv", priced(separator, &typed))), meant, "{typed:?}");
    }
}

#[test]
fn doubtful_numbers_are_refused_until_the_mark_is_given() {
    for (separator, typed, with_point, with_comma) in [
        (";", ["850", "1.234"], "850 1.234", "850 1234"),
        ("\t", ["850", "1.234"], "850 1.234", "850 1234"),
        ("\t", ["0", "2.345"], "0 2.345", "0 2345"),
        (",", ["850", "1.200"], "850 1.2", "850 1200"),
        (";", ["850", "1,200"], "850 1200", "850 1.2"),
        ("\t", ["0", "2.500"], "0 2.5", "0 2500"),
    ] {
        let text = priced(separator, &typed);
        assert_refused("a.csv", text.clone(), &["row 3", typed[1], "--decimal"]);
        for (mark, meant) in [(DecimalMark::Point, with_point), (DecimalMark::Comma, with_comma)] {
            let input = Reader::new().decimal_mark(mark).parse("a.csv", text.clone());
            assert_eq!(costs(&input.unwrap()), meant);
        }
    }
    assert_refused("a.csv", "from,to,km\nA,B,\"1,234\"\nB,C,\"2,345\"\n", &["--decimal"]);
}

#[test]
fn faults_are_named_with_their_place() {
    for (cost, says) in [
        ("", "missing"),
        ("n/a", "missing"),
        ("(5)", "negative"),
        ("−5", "negative"),
        ("2k", "2k"),
        ("5-7", "5-7"),
        ("1.2.3", "1.2.3"),
    ] {
        assert_refused("a.csv", priced(",", &["1", cost]), &["row 3", "cost", says]);
    }
    for (text, says) in [
        ("from,to,cost\nA,B,1,5\n", ["row 2", "quotes"]),
        ("from,to,cost\nA,\"B,1\nB,C,2\n", ["row 2", "not closed"]),
        ("from,to,cost\n\"A,B,1\nC,D,2\n\"E\",F,3\n", ["row 2", "not closed"]),
        ("from,to,cost\nA,B,1\nB", ["row 3", "missing"]),
        ("from,to,cost,existing\nA,B,1,maybe\n", ["row 2", "maybe"]),
        ("from,to,cost\na,A,1\n", ["row 2", "one site"]),
        ("from,to,cost 2030,cost 2035\nA,B,1,2\n", ["cost 2035", "--column cost="]),
        ("from,to,capacity\nA,B,1\n", ["capacity", "--cost"]),
        ("from,to,cost\n", ["empty", "header"]),
        ("1,2,3\n2,3,4\n", ["header", "from, to, cost"]),
        ("name,lat,lon\nA,1,2\nB,,\n", ["\"B\"", "row 3"]),
        ("name,lat,lon\nA,120,2\n", ["row 2", "swapped"]),
        ("name,x,y,paths\nA,1,2,1.5\n", ["row 2", "whole"]),
    ] {
        assert_refused("a.csv", text, &says);
    }
}

#[test]
fn code_pages_are_guessed_or_given() {
    let text = "from,to,cost\nCoruña,São Tomé,1\nZürich,Besançon,2\n";
    let input = read("a.csv", Vec::from_iter(text.chars().map(|c| c as u8)));
    assert_eq!(links(&input), "Coruña-São Tomé 1, Zürich-Besançon 2");
    assert_noted(&input, "windows-1252");
    let cyrillic = b"from,to,cost\n\xcc\xee\xf1\xea\xe2\xe0,\xca\xe0\xe7\xe0\xed\xfc,1\n";
    assert_eq!(links(&read("a.csv", cyrillic)), "Москва-Казань 1");
    let central = b"from,to,cost\n\xa3\xf3d\x9f,Wroc\xb3aw,1\n";
    assert_eq!(links(&read("a.csv", central)), "Łódź-Wrocław 1");
    let polish = Reader::new().encoding("cp1250").parse("a.csv", b"from,to,cost\nPozna\xf1,B,1\n");
    assert_eq!(links(&polish.unwrap()), "Poznań-B 1");
}

#[test]
fn what_a_spreadsheet_has_lost_is_refused_in_csv_too() {
    assert_refused("a.csv", "from;to;cost\nA;#NV;1\n", &["row 2", "#NV"]);
    assert_refused("a.csv", "from,to,cost\nA,B,1\n#REF!\n", &["row 3", "#REF!"]);
    assert_refused("a.csv", "name,x,y,paths\nA,0,0,#N/A\n", &["row 2", "#N/A"]);
    assert_refused("a.csv", "u,v,length\n1.23457E+11,5,1\n", &["row 2", "long id"]);
}

#[test]
fn skipped_rows_that_may_be_data_are_pointed_out() {
    let input = read("a.csv", "from,to,cost\n# 1,B,1\n\"# 2\",B,2\n");
    assert_eq!(links(&input), "# 2-B 2");
    assert_noted(&input, "row 2");
    assert_refused("a.csv", "Mill,Port,7\nfrom,to,km\nPort,Yard,6\n", &["row 1", "header"]);
}

#[test]
fn sites_alone_are_linked_at_their_distances() {
    let plane = read("a.csv", "Hospital,X,Y\nA,0,0\nB,3,4\nB,6,8\nA,0,0\n");
    assert_eq!(links(&plane), "A-B 5, A-B 10, B-B 5");
    // A degree of a great circle is 6371.0088 km times pi / 180.
    let earth = read("a.csv", "name,lat,lon\nA,0,179.5\nB,0,-179.5\n");
    assert_eq!(links(&earth), "A-B 111.19508");
    assert_eq!(costs(&read("a.csv", "x,y\n0,0\n3e-8,4e-8\n")), "0.00000005");

    assert!(!read("a.csv", "Nr,Name,X,Y\n1,A,0,0\n2,B,1,1\n").states_requirements());

    let input = Reader::new().read(sample("sites.csv")).unwrap();
    let mill = input.instance().position(node(input.instance(), "Mill"));
    assert_eq!(mill, Some(Point { x: -(58.0 + 5.0 / 60.0), y: -(32.0 + 19.0 / 60.0) }));
    assert_eq!([need(&input, "Río", "Port"), need(&input, "Río", "Mill")], [2, 1]);
}

#[test]
fn links_may_name_sites_by_id_and_take_their_distance() {
    let mut reader = Reader::new();
    reader.sites(sample("sites.csv"));
    let input = reader.parse("a.csv", "from,to\na,port\nc,Mill\n").unwrap();
    assert_eq!(links(&input), "Río-Port 423.634479, Port-Mill 103.697098");
    let error = reader.parse("a.csv", "from,to\nRío,Port\nPort,Mil\n").unwrap_err().to_string();
    assert!(error.contains("\"Mill\"") && error.contains("\"Mil\""), "{error}");
}

#[test]
fn the_user_chooses_the_cost() {
    let text = "from,to,cost,Fibre (km)\nA,B,7,3\n";
    let cost =
        |pricing| Reader::new().pricing(pricing).parse("a.csv", text).map(|input| costs(&input));
    assert_eq!(cost(Pricing::Evident).unwrap(), "7");
    assert_eq!(cost(Pricing::Hops).unwrap(), "1");
    assert_eq!(cost(Pricing::Column("fibre".into())).unwrap(), "3");
    assert!(cost(Pricing::Column("price".into())).unwrap_err().to_string().contains("Fibre"));
    assert!(cost(Pricing::Distance).unwrap_err().to_string().contains("--sites"));
}

#[test]
fn requirements_come_from_a_matrix_or_from_terminals() {
    let input = Reader::new().requirements(sample("matrix.csv")).read(sample("ring.csv")).unwrap();
    let needs =
        [("Río", "Mill"), ("Río", "Port"), ("Mill", "Port")].map(|(a, b)| need(&input, a, b));
    assert_eq!(needs, [1, 2, 0]);

    let text = "from,to,cost\n\"Washington, DC\",Boston,1\nBoston,Washington,1\n";
    let input =
        Reader::new().paths(2).terminals(["washington, dc, Boston"]).parse("a.csv", text).unwrap();
    assert_eq!(
        [need(&input, "Washington, DC", "Boston"), need(&input, "Washington", "Boston")],
        [2, 0]
    );
    let error = Reader::new().terminals(["Bostn"]).parse("a.csv", text).unwrap_err().to_string();
    assert!(error.contains("did you mean \"Boston\""), "{error}");
}

#[test]
fn a_matrix_may_use_numbers_or_titles_as_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("needs.csv");
    for (a, b, corner) in
        [("1", "2", ""), ("A", "B", ""), ("A", "B", "site"), ("X", "Y", "from/to")]
    {
        std::fs::write(&path, format!("{corner},{a},{b}\n{a},0,3\n{b},3,0\n")).unwrap();
        let input =
            Reader::new().requirements(&path).parse("a.csv", format!("from,to,cost\n{a},{b},1\n"));
        assert_eq!(need(&input.unwrap(), a, b), 3);
    }
}

#[test]
#[cfg(feature = "xlsx")]
fn a_workbook_holds_all_three_tables() {
    let input = Reader::new().read(sample("ring.xlsx")).unwrap();
    assert_eq!(links(&input), RING);
    assert_eq!([need(&input, "Río", "Port"), need(&input, "Mill", "Yard")], [2, 1]);
    assert_noted(&input, "Read me");
    assert_refused("a.xlsx", &std::fs::read(sample("ring.xlsx")).unwrap()[..900], &["workbook"]);
}

#[test]
fn the_note_on_a_guessed_encoding_names_the_front_end_s_option() {
    let mut reader = Reader::new();
    reader.spelling(gsp_io::Spelling::Keywords);
    let input = reader.parse("a.csv", *b"from,to,cost\r\r\nR\xedo,B,1\rB,C,2\r\n").unwrap();
    assert_eq!(links(&input), "Río-B 1, B-C 2");
    assert_noted(&input, r#"use encoding="NAME""#);
}
