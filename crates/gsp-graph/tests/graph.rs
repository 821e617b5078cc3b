//! The primitives against brute force, on small random multigraphs.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use gsp_graph::{
    Adjacency, Blocks, Crossings, Dijkstra, Key, Meter, Queue, TreeNode, best_subtree,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const NODES: usize = 8;
const FAR: u32 = 1000;

/// Edge lists with loops, parallel edges and several components.
fn graphs() -> impl Iterator<Item = Vec<[usize; 2]>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..300).map(move |n| (0..n % 15).map(|_| [0; 2].map(|_| rng.random_range(0..NODES))).collect())
}

fn length(edge: usize) -> u32 {
    edge as u32 * 7 % 5
}

/// Bellman and Ford's distances over the edges that `keep` accepts.
fn distances(edges: &[[usize; 2]], sources: &[usize], keep: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut distances = vec![FAR; NODES];
    sources.iter().for_each(|&source| distances[source] = 0);
    for edge in (0..NODES).flat_map(|_| 0..edges.len()).filter(|&edge| keep(edge)) {
        let [a, b] = edges[edge];
        distances[a] = distances[a].min(distances[b] + length(edge));
        distances[b] = distances[b].min(distances[a] + length(edge));
    }
    distances
}

#[test]
fn rows_keep_the_order_of_edges_and_leave_out_loops() {
    let graph = Adjacency::of_edges(4, [[2, 0], [1, 1], [0, 2], [0, 1]]);
    let row = |node: usize| graph[node].iter().map(|a| (a.id(), a.head())).collect::<Vec<_>>();
    assert_eq!(row(0), [(1, 2), (4, 2), (6, 1)]);
    assert_eq!((row(1), row(2), row(3)), (vec![(7, 0)], vec![(0, 0), (5, 0)], vec![]));
    assert_eq!((graph.row_count(), graph.range(2)), (4, 4..6));
    assert_eq!(Adjacency::of_edges(0, []).row_count(), 0);
}

#[test]
fn blocks_agree_with_removing_each_edge_and_node() {
    for edges in graphs() {
        let graph = Adjacency::of_edges(NODES, edges.iter().copied());
        let blocks = Blocks::new(NODES, (0..NODES).rev(), |v| graph[v].iter().map(|a| a.head()));
        for (edge, &[a, b]) in edges.iter().enumerate() {
            let is_bridge = distances(&edges, &[a], |other| other != edge)[b] == FAR;
            assert_eq!(blocks.of_edge([a, b]).is_some_and(|at| blocks.is_bridge(at)), is_bridge);
        }
        for block in 0..blocks.count() {
            assert!(blocks.home(blocks.top(block)).is_none_or(|parent| parent > block));
            assert!(blocks.members(block).all(|node| blocks.home(node) == Some(block)));
        }
        for (a, b) in (0..NODES).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let connected = distances(&edges, &[a], |_| true)[b] < FAR;
            assert_eq!(blocks.are_connected(a, b), connected);
            // Paths enter or leave a block at the two ends, and at the nodes that separate them.
            let separates =
                |v: &usize| distances(&edges, &[a], |e| !edges[e].contains(v))[b] == FAR;
            let expected: Vec<_> = (0..NODES).filter(|v| connected && separates(v)).collect();
            let mut found: Vec<_> =
                Crossings::new(&blocks).between([a, b]).iter().flat_map(|at| at.1).collect();
            found.sort_unstable();
            found.dedup();
            assert_eq!(found, expected, "{a} to {b} in {edges:?}");
        }
    }
}

#[test]
fn a_reused_search_finds_the_distances_as_sources_are_added() {
    let mut search = Dijkstra::<u32>::new(NODES);
    for edges in graphs() {
        let graph = Adjacency::of_edges(NODES, edges.iter().copied());
        search.clear();
        for sources in [&[0][..], &[5, 0]] {
            search.relax(sources[0], 0, ());
            while let Some((node, distance)) = search.pop() {
                for arc in &graph[node] {
                    search.relax(arc.head(), distance + length(arc.edge()), ());
                }
            }
            let found: Vec<_> = (0..NODES).map(|v| search.distance(v).unwrap_or(FAR)).collect();
            assert_eq!(found, distances(&edges, sources, |_| true));
        }
    }
}

#[test]
fn the_queue_orders_by_key_and_then_by_item() {
    fn check<K: Key>([low, middle, high]: [K; 3]) {
        let mut queue = Queue::default();
        for (key, item) in [(high, 0), (middle, 9), (low, 5), (middle, 2)] {
            queue.push(key, item);
        }
        assert!(queue.min_key() == Some(low));
        let popped: Vec<_> = std::iter::from_fn(|| queue.pop()).collect();
        assert!(popped == [(low, 5), (middle, 2), (middle, 9), (high, 0)]);
    }
    check([0, 1, u32::MAX]);
    check([-3, 0, i128::MAX]);
    check([0.0, 1e-40, f32::INFINITY]);
    check([0.0, 0.5, f64::MAX]);
}

#[test]
fn the_meter_looks_at_the_clock_only_after_some_work() {
    let stop = AtomicBool::new(false);
    let meter = Meter::new(|| stop.load(Relaxed));
    assert!(!meter.expired());
    stop.store(true, Relaxed);
    assert!(!meter.expired() && meter.must_abort());
    meter.charge(1_000_000);
    assert!(meter.expired() && meter.expired());
}

#[test]
fn shared_jobs_keep_their_order_and_are_all_charged() {
    for threads in [1, 3] {
        let meter = Meter::new(|| false);
        meter.set_threads(threads);
        meter.charge(1000);
        let charge = |job: usize, meter: &Meter<'_>| {
            meter.charge(job);
            meter.work()
        };
        assert_eq!(meter.map(1..=4, charge), [1, 2, 3, 4]);
        assert_eq!(meter.work(), 1010);
    }
}

#[test]
fn distances_agree_with_bellman_and_ford_up_to_the_horizon() {
    for (edges, horizon) in graphs().zip([3, FAR].into_iter().cycle()) {
        let graph = Adjacency::of_edges(NODES, edges.iter().copied());
        let arcs = |node: usize| graph[node].iter().map(|arc| (arc.head(), length(arc.edge())));
        let expected = distances(&edges, &[0, 5], |_| true).into_iter().map(|it| it.min(horizon));
        assert_eq!(gsp_graph::distances(NODES, [0, 5], horizon, arcs), Vec::from_iter(expected));
    }
}

#[test]
fn strong_pruning_keeps_the_best_of_all_subtrees() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..500 {
        let node = |at: usize| TreeNode {
            parent: rng.random_range(0..at.max(1)),
            cost: rng.random_range(0..6i64),
            prize: rng.random_bool(0.9).then(|| rng.random_range(0..6)),
        };
        let tree = Vec::from_iter((0..NODES).map(node));
        // None unless `set` is a subtree with all that it must hold.
        let worth = |set: usize| {
            let has = |at: usize| set >> at & 1 == 1;
            let (members, top) = ((0..NODES).filter(|&at| has(at)), set.trailing_zeros() as usize);
            let below = members.clone().skip(1).map(|at| tree[at]);
            let is_whole = below.clone().all(|node| has(node.parent))
                && (0..NODES).all(|at| tree[at].prize.is_some() || has(at) && top == 0);
            let prizes: i64 = members.filter_map(|at| tree[at].prize).sum();
            is_whole.then(|| prizes - below.map(|node| node.cost).sum::<i64>())
        };
        let kept = best_subtree(&tree).iter().rev().fold(0, |set, &it| 2 * set + usize::from(it));
        assert_eq!(worth(kept), (1..1 << NODES).filter_map(worth).max(), "{tree:?}");
    }
}

#[test]
fn later_pairs_list_few_crossings_and_miss_none_that_is_new() {
    const COUNT: usize = 601;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    // Triangles, each hanging from one of the last few nodes.
    let mut triangle = |node: usize| {
        let top = rng.random_range(node.saturating_sub(5)..node);
        [[top, node], [node, node + 1], [node + 1, top]]
    };
    let graph =
        Adjacency::of_edges(COUNT, Vec::from_iter((1..COUNT).step_by(2).flat_map(&mut triangle)));
    let blocks = Blocks::new(COUNT, [0], |node| graph[node].iter().map(|arc| arc.head()));
    let (mut shared, mut listed) = (Crossings::new(&blocks), Vec::new());
    for _ in 0..200 {
        let ends = [0; 2].map(|_| rng.random_range(0..COUNT));
        let (all, new) = (Crossings::new(&blocks).between(ends), shared.between(ends));
        assert!(new.iter().all(|crossing| all.contains(crossing)));
        listed.extend(new);
        assert!(all.iter().all(|crossing| listed.contains(crossing)));
    }
    assert!(listed.len() < COUNT + 200, "{}", listed.len());
}
