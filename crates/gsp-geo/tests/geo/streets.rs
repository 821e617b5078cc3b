//! Joining streets, drops, and lines that run together.

use gsp_geo::{
    Course, Crs, LineKind, Point, Polylines, Ruler, StreetGraph, Streets, Stretch, shared_trenches,
};
use rand::{RngExt, SeedableRng};

/// Lines such as `0 0, 5 0; 5 0, 5 5`.
fn parse(text: &str) -> Polylines {
    let point = |text: &str| {
        let (x, y) = text.trim().split_once(' ').unwrap();
        Point { x: x.parse().unwrap(), y: y.parse().unwrap() }
    };
    let mut lines = Polylines::default();
    text.split(';')
        .filter(|line| !line.is_empty())
        .for_each(|line| lines.push(line.split(',').map(point)));
    lines
}

fn streets(lines: &str, sites: &str) -> Streets {
    let (lines, sites) = (parse(lines), parse(sites).vertices().to_vec());
    let kinds = vec![LineKind::Street; lines.len()];
    Streets { lines, kinds, sites, sources: Vec::new(), snap: 1.0, max_drop: f64::INFINITY }
}

fn connect(streets: &Streets) -> StreetGraph {
    streets.connect(&Ruler::default())
}

/// The links' lengths, with `g` after a gap, `d` after a drop, and a `+` for each further drawing.
fn lengths(graph: &StreetGraph) -> String {
    let links = graph.links.iter().map(|link| {
        let sign = match link.course {
            Course::Along(_) => "+".repeat(graph.lines(link.course).count() - 1),
            Course::Gap(_) => "g".into(),
            Course::Drop => "d".into(),
        };
        format!("{}{sign}", (link.metres * 10.0).round() / 10.0)
    });
    Vec::from_iter(links).join(" ")
}

#[test]
fn lines_join_at_shared_vertices_and_near_ends_but_not_where_they_cross() {
    for (lines, expected) in [
        ("0 0, 40 0, 100 0; 40 -10, 40 0, 40 30", "40 60 10 30"),
        ("0 0, 100 0; 40 0, 40 30", "40 60 30"),
        ("0 0, 100 0; 40 0.5, 40 30", "40 60 29.5 0.5g"),
        ("0 0, 100 0; 100.8 0, 120 0", "100 19.2 0.8g"),
        ("0 0, 100 0; 40 -10, 40 30", "100"),
        ("0 0, 100 0; 40 -10, 40 0, 40 30", "100"),
        ("0 0, 200 0; 20 -1.2, 100 0.01, 180 1.2", "200"),
        ("0 0, 100 0; 40 -10, 40 0; 40 0, 40 30", "40 60 10 30"),
        ("0 0, 100 0; 20 9, 40 0.5; 40 0.5, 60 9", "100"),
        ("0 0, 99.5 0, 99.8 0, 100 0", "100"),
        ("0 0, 10 0, 10 10, 0 10, 0 0", "20 20"),
        ("0 0, 10 0, 10 10, 0 10, 0 0.5", "39.5 0.5g"),
        ("5 5, 5 5", ""),
    ] {
        assert_eq!(lengths(&connect(&streets(lines, ""))), expected, "{lines}");
    }
}

#[test]
fn a_stretch_drawn_twice_is_one_link_whatever_its_vertices() {
    for (lines, expected) in [
        ("0 0, 50 0, 100 0; 100 0, 50 0, 0 0", "30+ 70+ 5d"),
        ("0 0, 100 0; 20 0, 45 0, 60 0", "20 10+ 30+ 40 5d"),
        ("0 0, 50 0, 100 0; 0.01 0, 50 0.01, 100 -0.01", "30+ 70+ 5d"),
        ("0 0, 100 0; 20 9, 20 0, 60 0, 60 9", "20 10+ 30+ 40 9 9 5d"),
    ] {
        assert_eq!(lengths(&connect(&streets(lines, "30 -5"))), expected, "{lines}");
    }
}

#[test]
fn drops_pass_over_fragments_and_stop_at_the_limit() {
    let mut town = streets("0 0, 100 0; 10 18, 20 18; 102 0, 110 0", "15 20, 50 0, 50 0, 70 90");
    town.max_drop = 50.0;
    let graph = connect(&town);
    assert_eq!(lengths(&graph), "15 35 50 20d 0d");
    assert_eq!((graph.loose_pieces, graph.fragments.len()), (2, 2));
    assert_eq!(graph.passed_over[0], (0, 18.0));
    assert_eq!(graph.out_of_reach, [(3, 90.0)]);
    assert_eq!(graph.near_misses, [(Point { x: 100.0, y: 0.0 }, 2.0)]);
}

#[test]
fn sites_at_one_place_share_a_drop() {
    let graph = connect(&streets("0 0, 100 0", "30 9, 60 5, 30 9"));
    assert_eq!(lengths(&graph), "30 30 40 9d 5d 0d");
    assert_eq!((graph.links[5].ends, graph.stacked), ([2, 0], vec![2]));
}

#[test]
fn crossings_are_reported_once_unless_they_join() {
    let lines =
        "0 0, 90 0, 100 0; 20 -9, 20 9; 40 -9, 40 0, 40 9; 60 -0.5, 60 9; 90 -9, 90 0, 90 9";
    let mut found =
        Vec::from_iter(connect(&streets(lines, "")).crossings.iter().map(|at| at.x.round()));
    found.sort_by(f64::total_cmp);
    assert_eq!(found, [20.0, 40.0]);
}

#[test]
fn a_village_with_its_own_source_is_no_fragment_but_a_driveway_is() {
    let mut two = streets("0 0, 900 0; 5000 0, 5050 0; 400 18, 420 18", "5010 5, 410 20");
    two.sources = vec![0, 1];
    assert_eq!(lengths(&connect(&two)), "410 490 10 40 5d 20d");
}

#[test]
fn a_source_line_joins_what_it_crosses_or_else_gets_a_drop() {
    for (line, expected) in
        [("40 -10, 40 30", "40 60 10 30"), ("20 50, 40 7, 60 50", "40 60 47.4 47.4 7d")]
    {
        let mut fed = streets(&format!("0 0, 100 0; {line}"), "");
        fed.kinds[1] = LineKind::Source;
        assert_eq!(lengths(&connect(&fed)), expected);
    }
}

#[test]
fn the_180th_meridian_parts_nothing() {
    let fiji = streets("179.999 0, 180 0; -180 0, -179.999 0", "-179.9995 0.0001");
    let graph = fiji.connect(&Ruler::new(&Crs::wgs84(), &[]));
    assert_eq!(lengths(&graph), "111.3 55.7 55.7 11.1d");
}

#[test]
fn drops_are_shortest_and_no_street_is_lost() {
    for seed in 0..30 {
        let mut rng = gsp_core::Rng::seed_from_u64(seed);
        let mut point =
            || Point { x: rng.random_range(0.0..1000.0), y: rng.random_range(0.0..1000.0) };
        let mut town = Streets { snap: 0.0, ..streets("", "") };
        let corners =
            Vec::from_iter((0..30).map(|step| Point { x: f64::from(step) * 30.0, ..point() }));
        corners.windows(2).for_each(|leg| town.lines.push(leg.iter().copied()));
        town.kinds = vec![LineKind::Street; town.lines.len()];
        town.sites = (0..20).map(|_| point()).collect();
        let (graph, ruler) = (connect(&town), Ruler::default());
        let (drops, stretches): (Vec<_>, Vec<_>) =
            graph.links.iter().copied().partition(|link| link.course == Course::Drop);
        let total: f64 = stretches.iter().map(|link| link.metres).sum();
        assert!((total - ruler.along(&corners)).abs() < 0.1, "seed {seed}");
        for drop in drops {
            let spots = corners.windows(2).flat_map(|leg| {
                let mix = |a: f64, b: f64, step: u32| a + (b - a) * f64::from(step) / 1000.0;
                (0..=1000).map(move |step| Point {
                    x: mix(leg[0].x, leg[1].x, step),
                    y: mix(leg[0].y, leg[1].y, step),
                })
            });
            let sampled =
                spots.map(|at| ruler.metres(at, town.sites[drop.ends[0]])).fold(f64::MAX, f64::min);
            assert!((-0.03..0.8).contains(&(sampled - drop.metres)), "seed {seed}");
        }
    }
}

#[test]
fn lines_share_a_trench_where_they_run_together_and_not_where_they_meet() {
    for (lines, expected) in [
        ("0 0, 100 0; 100 4, 30 3", vec![vec![0, 1]]),
        ("0 0, 100 0; 0 6, 100 6", vec![]),
        ("0 0, 100 0; 100 0, 200 0; 0 0, 100 30; 50 -50, 60 50", vec![]),
        ("0 0, 100 0; 0 1, 40 1; 60 1, 100 1", vec![vec![0, 1], vec![0, 2]]),
        ("0 0, 100 0; 0 1, 100 1; 0 2, 100 2", vec![vec![0, 1, 2]]),
    ] {
        let shapes = parse(lines);
        let stretches =
            Vec::from_iter(shapes.iter().enumerate().map(|(line, shape)| Stretch { shape, line }));
        let found = shared_trenches(&Ruler::default(), &stretches, 5.0).unwrap();
        assert_eq!(
            Vec::from_iter(found.into_iter().map(|trench| trench.stretches)),
            expected,
            "{lines}"
        );
    }
}
