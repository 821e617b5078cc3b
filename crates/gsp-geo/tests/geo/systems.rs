//! Coordinate systems, against figures from PROJ.

use gsp_geo::{Crs, Point, Ruler};

/// A code, a place in that system, and its longitude and latitude.
const PLACES: [(u32, [f64; 2], [f64; 2]); 11] = [
    (25832, [514687.0, 5405242.4], [9.2, 48.8]),
    (27700, [433030.1, 433860.0], [-1.5, 53.8]),
    (2263, [989791.5, 212522.5], [-73.98, 40.75]),
    (3857, [2776308.1, 8437684.2], [24.94, 60.17]),
    (28992, [135321.2, 456900.4], [5.1, 52.1]),
    (2056, [2600865.4, 1199879.7], [7.45, 46.95]),
    (31467, [3514768.5, 5406965.4], [9.2, 48.8]),
    (26716, [450231.5, 4638632.5], [-87.6, 41.9]),
    (2154, [652301.6, 6861302.7], [2.35, 48.85]),
    (5514, [-744125.9, -1041424.3], [14.4, 50.1]),
    (7855, [323920.6, 5814491.0], [145.0, -37.8]),
];

fn assert_places(crs: &Crs, code: u32) {
    let (_, [x, y], [lon, lat]) = PLACES.into_iter().find(|place| place.0 == code).unwrap();
    let (at, degrees) = (Point { x, y }, Point { x: lon, y: lat });
    let there = crs.to_wgs84().unwrap().apply(at).unwrap();
    let error = Ruler::new(Some(&Crs::wgs84())).unwrap().metres(there, degrees);
    // PROJ picks a datum shift for the region where the table has one for the country.
    assert!(error < if matches!(code, 26716 | 5514) { 15.0 } else { 2.0 }, "{crs}: {error} m");
    let back = Crs::wgs84().to(crs).unwrap().apply(there).unwrap();
    assert!((back.x - x).hypot(back.y - y) < 0.05, "{crs}: {back:?}");
}

#[test]
fn codes_place_points_where_proj_does() {
    for (code, ..) in PLACES {
        assert_places(&Crs::from_epsg(code).unwrap(), code);
    }
}

#[test]
fn a_prj_without_code_or_datum_shift_does_too() {
    for line in include_str!("esri-systems.txt").lines() {
        let (code, text) = line.split_once(' ').unwrap();
        let (code, crs): (u32, Crs) = (code.parse().unwrap(), text.parse().unwrap());
        assert_places(&crs, code);
        assert_eq!(crs.epsg(), Some(code));
        let with_heights = format!(r#"{text},VERTCS["NAP",VDATUM["NAP"],UNIT["Meter",1.0]]"#);
        assert_eq!(with_heights.parse(), Ok(crs.clone()));
        assert_eq!(crs.distorts_lengths(), code == 3857);
        assert_eq!(crs.unit(), if code == 2263 { "ft" } else { "m" });
    }
}

#[test]
fn a_prj_that_differs_from_the_table_keeps_its_own_definition() {
    let (_, grid) =
        include_str!("esri-systems.txt").lines().next().unwrap().split_once(' ').unwrap();
    let moved: Crs = grid.replace("400000.0", "400000.1").parse().unwrap();
    assert_eq!(moved.epsg(), None);
    assert_places(&moved, 27700);
    assert_eq!(grid.replace("OSGB_1936", "Local").parse::<Crs>().unwrap().epsg(), None);
}

#[test]
fn only_a_shift_that_is_not_zero_overrides_the_table() {
    let (_, grid) =
        include_str!("esri-systems.txt").lines().next().unwrap().split_once(' ').unwrap();
    let shifted = |by: &str| -> Crs {
        grid.replace("]],PRIMEM", &format!("],TOWGS84[{by}]],PRIMEM")).parse().unwrap()
    };
    assert_eq!(shifted("0.0,0,0").epsg(), Some(27700));
    assert_eq!(shifted("375,-111,431").epsg(), None);
}

#[test]
fn an_unlisted_datum_is_not_taken_for_wgs_84_by_its_ellipsoid() {
    let on = |datum: &str| {
        let text = format!(
            r#"GEOGCS["GCS_{datum}",DATUM["D_{datum}",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#
        );
        text.parse::<Crs>().unwrap().has_known_datum()
    };
    assert_eq!([on("ETRS_1989"), on("Local")], [true, false]);
}

#[test]
fn a_system_has_many_spellings() {
    let utm = Crs::from_epsg(25832).unwrap();
    for text in [
        "25832",
        "epsg:25832",
        "EPSG:25832+7837",
        "+init=epsg:25832",
        "urn:ogc:def:crs:EPSG::25832",
        "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837",
        "http://www.opengis.net/def/crs/EPSG/0/25832",
        utm.wkt().unwrap(),
    ] {
        assert_eq!(text.parse::<Crs>().unwrap().epsg(), Some(25832), "{text}");
    }
    for text in
        ["urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4979", "EPSG:6318", "+proj=longlat +datum=WGS84"]
    {
        assert!(text.parse::<Crs>().unwrap().is_geographic(), "{text}");
    }
    for text in ["", "plane", "EPSG:1", "IGNF:4326", "+proj=nonsense", &"A[".repeat(100_000)] {
        assert!(text.parse::<Crs>().is_err(), "{text}");
    }
}

#[test]
fn lengths_are_ground_metres() {
    let metres = |code, [ax, ay]: [f64; 2], [bx, by]: [f64; 2]| {
        let ruler = Ruler::new(Some(&Crs::from_epsg(code).unwrap())).unwrap();
        ruler.metres(Point { x: ax, y: ay }, Point { x: bx, y: by })
    };
    assert!((metres(4326, [24.94, 60.17], [18.07, 59.33]) - 397209.0).abs() < 5.0);
    assert!((metres(4326, [179.9995, 0.0], [-179.9995, 0.0]) - 111.32).abs() < 0.01);
    assert!((metres(2263, [0.0, 0.0], [3937.0, 0.0]) - 1200.0).abs() < 1e-6);
}
