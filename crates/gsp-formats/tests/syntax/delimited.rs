use gsp_formats::{CellKind, Dialect, Table, Text, delimited};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Each row as its number and its fields.
fn fields(text: &str) -> Vec<String> {
    let table = delimited::read(text, |_| false).unwrap();
    let rows = table.rows().map(|row| {
        let fields = (0..row.width()).map(|column| row.get(column).unwrap_or_default());
        format!("{}:{}", row.number(), Vec::from_iter(fields).join("/"))
    });
    rows.collect()
}

#[test]
fn rows_are_numbered_by_their_first_lines() {
    assert_eq!(fields("a,b\n\n\"c\nd\",\n  \ne,f"), ["1:a/b", "2:", "3:c d/", "5:", "6:e/f"]);
}

#[test]
fn a_quote_may_follow_a_space() {
    assert_eq!(fields("a, \"b, \"\"c\"\"\" ,5\" pipe,"), ["1:a/b, \"c\"/5\" pipe/"]);
}

#[test]
fn the_separator_is_declared_or_else_the_commonest() {
    assert_eq!(fields("sep=|\na,b,c|d")[1], "2:a,b,c/d");
    assert_eq!(fields("a;b;1,5")[0], "1:a/b/1,5");
}

#[test]
fn a_field_may_be_longer_than_any_buffer() {
    let long = "é".repeat(5000);
    assert_eq!(fields(&format!("{long},\"{long}\"")), [format!("1:{long}/{long}")]);
}

#[test]
fn a_stray_quote_hides_no_rows() {
    for text in ["a,b\nc,\"d\ne,f\n", "a,b\n\"c,d\n\"e\",f\n", "a,b\nc,\"d"] {
        let error = delimited::read(text, |_| false).unwrap_err().to_string();
        assert!(error.starts_with("row 2: a double quote"), "{text:?}: {error}");
    }
}

#[test]
fn any_text_that_is_written_reads_back() {
    let pieces = ["a", "é", " ", ",", ";", "\"", "\n", "'", "=", "#", "-", "\u{a0}", "\t"];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..2000 {
        let mut name: Vec<&str> = (0..4).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
        name.insert(rng.random_range(0..=4), "x");
        let (name, mut table) = (name.concat(), Table::new(Dialect::Graph, "row"));
        table.set_titles(vec!["one".into(), "two".into()]);
        table.start_row(1);
        (0..2).for_each(|column| table.push(column, &name, CellKind::Text).unwrap());
        let again =
            delimited::read_exact(&Text::decode(delimited::write(&table)).unwrap()).unwrap();
        assert_eq!(Vec::from_iter(again.row(1).cells().map(|cell| cell.text)), [&name, &name]);
    }
}
