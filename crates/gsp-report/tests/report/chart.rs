use gsp_report::{Axis, LineChart, Series};
use gsp_testkit::markup::{assert_sound, elements, texts};
use roxmltree::Document;

/// The corners of the first series' line.
fn corners(series: Series) -> Vec<(f64, f64)> {
    let svg = LineChart::new("", Axis::log("x"), Axis::log("y")).with_series(series).to_svg();
    assert_sound(&svg);
    let svg = Document::parse(&svg).unwrap();
    let line = elements(&svg, "path").find(|path| path.attribute("stroke") == Some("#0072b2"));
    let steps = line.unwrap().attribute("d").unwrap()[1..].replace('-', " -");
    let steps = Vec::from_iter(steps.split_whitespace().map(|it| it.parse::<f64>().unwrap()));
    let advance = |pen: &mut (f64, f64), step: &[f64]| {
        *pen = (pen.0 + step[0], pen.1 + step[1]);
        Some(*pen)
    };
    steps.chunks(2).scan((0.0, 0.0), advance).collect()
}

#[test]
fn equal_ratios_take_equal_room_on_log_axes() {
    let points = [(0.0, 5.0), (0.1, 100.0), (1.0, 10.0), (5.0, f64::NAN), (10.0, 1.0), (20.0, 0.0)];
    let [a, b, c] = corners(Series::new("a", points))[..] else { panic!("three have a place") };
    assert!(a.0 < b.0 && (a.0 + c.0 - 2.0 * b.0).abs() < 0.3);
    assert!(a.1 < b.1 && (a.1 + c.1 - 2.0 * b.1).abs() < 0.3);
}

#[test]
fn a_stepped_line_holds_its_value() {
    let corners = corners(Series::new("a", [(1.0, 8.0), (2.0, 4.0)]).stepped());
    assert_eq!(corners, [corners[0], (corners[2].0, corners[0].1), corners[2]]);
}

#[test]
fn charts_of_little_or_nothing_are_still_drawn() {
    for points in
        [&[][..], &[(0.0, 0.0)], &[(3.0, 1.0), (3.0, 1.0)], &[(-1e300, 1e-300), (1e300, 0.0)]]
    {
        for axis in [Axis::linear("<x>"), Axis::log("<x>")] {
            let series = Series::new("a & b", points.iter().copied());
            let svg = LineChart::new("t", axis.clone(), axis).with_series(series).to_svg();
            assert_sound(&svg);
            assert!(texts(&svg).contains(&"a & b".to_owned()));
        }
    }
}
