use gsp_core::{Design, Disjoint, Instance, NodeId, Point, Rng, verify};
use gsp_io::Reader;
use rand::{RngExt, SeedableRng};

use crate::{assert_noted, read};

const SITES: usize = 1200;

/// Sites in layouts on which nearest neighbours alone fall apart.
fn layouts() -> Vec<String> {
    let mut rng = Rng::seed_from_u64(1);
    let mut noise = || rng.random_range(0.0..1.0);
    let table = |header: &str, place: &mut dyn FnMut(f64) -> (f64, f64)| {
        let rows = (0..SITES).map(|site| (site, place(site as f64)));
        let rows = rows.map(|(site, (x, y))| format!("s{site},{x},{y}\n"));
        format!("name,{header}\n{}", rows.collect::<String>())
    };
    vec![
        table("x,y", &mut |site| (1e4 * (site % 7.0) + noise(), 1e4 * (site % 3.0) + noise())),
        table("x,y", &mut |site| (site * site, 0.0)),
        table("x,y", &mut |site| (site % 40.0, (site / 40.0).floor())),
        table("x,y", &mut |site| (site % 5.0, 0.0)),
        table("lon,lat", &mut |site| {
            ([179.0, -180.0, 0.0][site as usize % 3] + noise(), 178.0 * noise() - 89.0)
        }),
    ]
}

#[test]
fn sparse_candidates_meet_the_requirements() {
    for (layout, text) in layouts().into_iter().enumerate() {
        for paths in [1, 3] {
            let input = Reader::new()
                .paths(paths)
                .disjoint(Disjoint::Node)
                .parse("a.csv", text.clone())
                .unwrap();
            let instance = input.instance();
            assert!(input.is_sparse() && instance.link_count() <= 6 * paths as usize * SITES);
            assert_eq!(verify(instance, &Design::full(instance.link_count())), Ok(()), "{layout}");
            assert_noted(&input, "too many pairs");
            assert_eq!(input.has_enough_links(instance), paths == 1, "{layout}");
        }
    }
}

/// Prim's algorithm, on the costs that `reach` offers from a node.
fn spanning_cost(reach: impl Fn(NodeId, &mut dyn FnMut(NodeId, f64))) -> f64 {
    let (mut best, mut open) = (vec![f64::INFINITY; SITES], (1..SITES).collect::<Vec<_>>());
    let (mut last, mut total) = (0, 0.0);
    while !open.is_empty() {
        reach(NodeId::new(last), &mut |to, cost| best[to.index()] = best[to.index()].min(cost));
        let at = (0..open.len()).min_by(|&a, &b| best[open[a]].total_cmp(&best[open[b]])).unwrap();
        last = open.swap_remove(at);
        total += best[last];
    }
    total
}

fn gap(instance: &Instance, from: NodeId, to: NodeId) -> f64 {
    let [a, b]: [Point; 2] = [from, to].map(|node| instance.position(node).unwrap());
    (a.x - b.x).hypot(a.y - b.y)
}

#[test]
fn sparse_candidates_hold_a_minimum_spanning_tree() {
    for text in &layouts()[..4] {
        let input = Reader::new().paths(1).parse("a.csv", text.clone()).unwrap();
        let instance = input.instance();
        let all = spanning_cost(|from, offer| {
            instance.nodes().for_each(|to| offer(to, gap(instance, from, to)))
        });
        let sparse = spanning_cost(|from, offer| {
            instance
                .incident(from)
                .iter()
                .for_each(|at| offer(at.neighbor, gap(instance, from, at.neighbor)));
        });
        assert!(sparse <= all * (1.0 + 1e-7), "{sparse} against {all}");
    }
}

#[test]
fn far_terminals_are_linked_directly() {
    let input =
        Reader::new().terminals(["s0,s1199"]).parse("a.csv", layouts().swap_remove(2)).unwrap();
    assert!(input.instance().incident(NodeId::new(0)).iter().any(|at| at.neighbor.index() == 1199));
    assert!(!read("a.csv", "x,y\n0,0\n1,1\n").is_sparse());
}
