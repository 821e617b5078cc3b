//! Coordinate systems and shapes.

mod clouds;
mod drawn;
mod drops;
mod shapes;
mod streets;
mod systems;

use gsp_geo::{Geometry, Point};

fn points<const N: usize>(positions: [[f64; 2]; N]) -> Vec<Point> {
    positions.map(|[x, y]| Point { x, y }).into()
}

fn polygon(rings: Vec<Vec<Point>>) -> Geometry {
    Geometry { polygons: vec![rings], ..Geometry::default() }
}

#[test]
fn a_hole_moves_the_centroid_whichever_way_it_winds() {
    let outer = points([[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]]);
    let mut hole = points([[0.0, 0.0], [2.0, 0.0], [2.0, 4.0], [0.0, 4.0], [0.0, 0.0]]);
    for _ in 0..2 {
        let centroid = polygon(vec![outer.clone(), hole.clone()]).centroid();
        assert_eq!(centroid, Some(Point { x: 3.0, y: 2.0 }));
        hole.reverse();
    }
    let flat = polygon(vec![points([[0.0, 0.0], [2.0, 2.0]])]);
    assert_eq!(flat.centroid(), Some(Point { x: 1.0, y: 1.0 }));
}
