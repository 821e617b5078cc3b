//! Shapes from text, such as `0 0, 5 0; 5 0, 5 5`.

use gsp_geo::{Geometry, Point, Polylines};

pub(crate) fn parse(text: &str) -> Polylines {
    let point = |text: &str| {
        let (x, y) = text.trim().split_once(' ').unwrap();
        Point { x: x.parse().unwrap(), y: y.parse().unwrap() }
    };
    let mut lines = Polylines::default();
    for line in text.split(';').filter(|line| !line.is_empty()) {
        lines.push(line.split(',').map(point));
    }
    lines
}

pub(crate) fn lines(text: &str) -> Vec<Geometry> {
    parse(text).iter().map(|line| Geometry::line(line.to_vec())).collect()
}

pub(crate) fn areas(text: &str) -> Vec<Geometry> {
    let area =
        |ring: &[Point]| Geometry { polygons: vec![vec![ring.to_vec()]], ..Geometry::default() };
    parse(text).iter().map(area).collect()
}
