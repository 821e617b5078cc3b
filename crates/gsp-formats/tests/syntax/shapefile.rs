use std::fs;
use std::io::Cursor;

use ::shapefile::{Point, ShapeWriter};
use gsp_formats::Layer;

use crate::{layer, rows, shapes};

/// The .shp and .shx of points at these `xs`.
fn points(xs: &[f64]) -> [Vec<u8>; 2] {
    let (mut shp, mut shx) = (Cursor::new(Vec::new()), Cursor::new(Vec::new()));
    let points = Vec::from_iter(xs.iter().map(|&x| Point::new(x, 0.0)));
    ShapeWriter::with_shx(&mut shp, &mut shx).write_shapes(&points).unwrap();
    [shp, shx].map(Cursor::into_inner)
}

/// A table with one value.
fn dbf(language: u8, title: &[u8], kind: u8, value: &[u8]) -> Vec<u8> {
    let (mut file, width) = (vec![0; 64], value.len() as u8);
    (file[0], file[4], file[8], file[10], file[29]) = (3, 1, 65, 1 + width, language);
    file[32..][..title.len()].copy_from_slice(title);
    (file[43], file[48]) = (kind, width);
    [&file, &b"\r "[..], value].concat()
}

fn read(shp: Vec<u8>, sides: &[(&str, &[u8])]) -> Layer {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.shp");
    sides.iter().for_each(|(side, bytes)| fs::write(path.with_extension(side), bytes).unwrap());
    layer(path.to_str().unwrap(), shp)
}

#[test]
fn values_and_titles_are_exact_in_any_code_page() {
    for (table, cpg, expected) in [
        (dbf(0x57, b"co\xfbt", b'N', b"  900"), "", "coût=900"),
        (dbf(0, b"name", b'C', b"M\x81nster "), "850", "name=Münster"),
        (dbf(0x64, b"name", b'C', b"\x9d\xa2d\xab"), "", "name=Łódź"),
        (dbf(0, b"name", b'C', b"\xcc\xe8\xf0"), "ANSI 1251", "name=Мир"),
        (dbf(0, b"name", b'C', b"\xa3\xf3d\xbc"), "88592", "name=Łódź"),
        (dbf(0, b"cost", b'F', b"1.23456789000e+006"), "", "cost=1234567.89"),
        (dbf(0, b"id", b'N', b"123456789012345678"), "", "id=123456789012345678"),
    ] {
        let [shp, _] = points(&[1.0]);
        let layer = read(shp, &[("dbf", &table), ("cpg", cpg.as_bytes())]);
        assert_eq!(rows(&layer.table), [expected]);
    }
}

#[test]
fn the_index_finds_a_record_that_an_editor_moved_to_the_end() {
    let [shp, mut shx] = points(&[1.0, 2.0, 3.0]);
    // The third record replaces the first, and the index is one entry shorter.
    shx.copy_within(116..124, 100);
    shx.truncate(116);
    shx[27] = 58;
    assert_eq!(shapes(&read(shp, &[("shx", &shx)])), ["3 0", "2 0"]);
}
