//! Lines that are links: where they meet, and where they run together.

use gsp_geo::{
    Avoided, DrawnLine, DrawnNetwork, DrawnNode, LinePart, Ruler, Stretch, shared_trenches,
};

use crate::shapes::{areas, lines, parse};

/// The nodes and the length of each new link, with `g` after a gap. The sites are the first nodes.
fn split(text: &str, sites: &str) -> String {
    let (ruler, shapes, sites) = (Ruler::default(), parse(text), parse(sites));
    let mut nodes = Vec::from_iter(
        sites.vertices().iter().map(|&at| DrawnNode { at: Some(at), is_site: true }),
    );
    let mut node = |at| {
        nodes.iter().position(|node| node.at == Some(at)).unwrap_or_else(|| {
            nodes.push(DrawnNode { at: Some(at), is_site: false });
            nodes.len() - 1
        })
    };
    let line = |shape| DrawnLine { shape, ends: [0, shape.len() - 1].map(|end| node(shape[end])) };
    let lines = shapes.iter().map(line).collect();
    let split = DrawnNetwork { lines, nodes, snap: 1.0, closes_gaps: true }.split(&ruler);
    let describe = |LinePart { ends: [from, to], shape, .. }: &LinePart| {
        format!("{from}-{to}:{:.0}", ruler.along(shape))
    };
    let gaps = split.gaps.iter().map(|gap| describe(gap) + "g");
    Vec::from_iter(split.parts.iter().map(describe).chain(gaps)).join(" ")
}

#[test]
fn lines_are_split_where_others_meet_them() {
    for (lines, sites, expected) in [
        ("0 0, 40 0, 100 0; 40 0, 40 30", "", "0-2:40 2-1:60"),
        ("0 0, 40 0, 100 0; 40 -10, 40 0, 40 30", "", "0-4:40 4-1:60 2-4:10 4-3:30"),
        ("0 0, 100 0; 40 -10, 40 30", "", ""),
        ("0 0, 100 0; 40 0.8, 40 30", "", "0-2:40 2-1:60"),
        ("0 0, 100 0", "30 0.5, 99.5 0", "2-0:30 0-3:70"),
        ("0 0, 0 0, 50 0, 100 0, 100 0", "", ""),
        ("0 0, 50 0, 50 20, 80 20, 50 0", "", "0-1:50 1-1:86"),
        // Lines in one trench meet where they part, and not at each vertex before.
        ("0 0, 20 0, 50 0, 100 0; 0 0, 20 0, 50 0, 50 40", "", "0-3:50 3-1:50 0-3:50 3-2:40"),
    ] {
        assert_eq!(split(lines, sites), expected, "{lines}");
    }
}

#[test]
fn a_narrow_gap_at_a_dead_end_or_a_lone_site_gets_a_link() {
    for (lines, sites, expected) in [
        ("0 0, 100 0; 102 0, 200 0", "", "1-2:2g"),
        ("0 0, 100 0; 40 3, 40 30", "", "0-4:40 4-1:60 2-4:3g"),
        ("0 0, 100 0", "40 3", "1-3:40 3-2:60 0-3:3g"),
        ("0 0, 100 0; 40 3, 40 30", "40 3", ""),
        ("0 0, 100 0; 40 9, 40 30", "", ""),
        ("0 0, 100 0; 40 0, 40 3", "", "0-2:40 2-1:60"),
    ] {
        assert_eq!(split(lines, sites), expected, "{lines}");
    }
}

#[test]
fn a_link_may_follow_the_edge_of_an_avoided_area_but_not_enter_it() {
    let shapes = [lines("50 -9, 50 0, 50 9"), areas("0 0, 10 0, 10 10, 0 10")].concat();
    let avoided = Avoided::new(&Ruler::default(), shapes);
    for (link, is_crossed) in [
        ("-5 5, 15 5", true),
        ("0 0, 10 10", true),
        ("-5 -5, 15 15", true),
        ("2 2, 3 3", true),
        ("40 0, 60 0", true),
        ("0 0, 10 0", false),
        ("-5 5, 0 5", false),
        ("-5 11, 15 11", false),
        ("40 0, 50 0", false),
    ] {
        let ends = parse(link).vertices().try_into().unwrap();
        assert_eq!(avoided.is_crossed(ends), is_crossed, "{link}");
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
