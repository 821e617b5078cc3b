use crate::{assert_refused, layer, shapes};

pub(crate) fn line(coordinates: &str) -> String {
    let line = format!("<LineString><coordinates>{coordinates}</coordinates></LineString>");
    format!("<kml><Placemark>{line}</Placemark></kml>")
}

#[test]
fn commas_and_spaces_may_stray_where_the_tuples_are_evident() {
    for text in ["1,2 3,4", "1,2,0, 3,4,0", "1,2,\n3,4,", "1, 2, 0 3 , 4 , 0"] {
        assert_eq!(shapes(&layer("a.kml", line(text))), ["(1 2,3 4)"], "{text}");
    }
    assert_refused("a.kml", line("1, 2, 0, 3, 4, 0"), "1,2,0,3,4,0");
}
