use gsp_core::Rng;
use gsp_graph::Dijkstra;
use rand::{RngExt, SeedableRng};

use super::meter;
use crate::flow::{ArcPair, FlowNetwork, Limits, Pushed};

const VERTICES: usize = 7;

/// Capacities are in quarters, so that sums are exact.
fn arc_pairs(rng: &mut Rng) -> Vec<ArcPair> {
    let pair = |edge| {
        let from = rng.random_range(0..VERTICES);
        let ends = [from, (from + rng.random_range(1..VERTICES)) % VERTICES];
        let capacities = [(); 2].map(|()| f64::from(rng.random_range(0..4)) / 4.0);
        ArcPair { ends, capacities, edge: Some(edge) }
    };
    (0..14).map(pair).collect()
}

fn capacity_out_of(pairs: &[ArcPair], is_inside: impl Fn(usize) -> bool) -> f64 {
    let leaving = |pair: &ArcPair| match pair.ends.map(&is_inside) {
        [true, false] => pair.capacities[0],
        [false, true] => pair.capacities[1],
        _ => 0.0,
    };
    pairs.iter().map(leaving).sum()
}

#[test]
fn a_push_sends_a_minimum_cut_and_stops_at_one_however_often_it_is_cleared() {
    let (mut rng, meter) = (Rng::seed_from_u64(1), meter());
    for _ in 0..300 {
        let pairs = arc_pairs(&mut rng);
        let mut network = FlowNetwork::new(VERTICES, &pairs, &meter);
        // The sinks are the vertices before the source.
        for source in 1..VERTICES {
            let sides = (0..1 << (VERTICES - source - 1)).map(|rest| (2 * rest + 1) << source);
            let cuts = sides.map(|side: u32| capacity_out_of(&pairs, |it| side >> it & 1 == 1));
            let (least, mut missing) = (cuts.fold(f64::MAX, f64::min), 100.0);
            let pushed = network.push(source, &mut missing, Limits::NONE, |it| it < source, &meter);
            assert_eq!((pushed, 100.0 - missing), (Pushed::Blocked, least), "{pairs:?}");
            assert_eq!(capacity_out_of(&pairs, |it| network.has_reached(it)), least);
            network.widen_cut();
            network.clear();
        }
    }
}

#[test]
fn a_second_cheapest_path_cancels_the_first_where_that_blocks_it() {
    let edges = [([0, 1], 1.0), ([1, 2], 1.0), ([2, 3], 1.0), ([0, 2], 5.0), ([1, 3], 5.0)];
    let pair = |at: usize| ArcPair { ends: edges[at].0, capacities: [1.0; 2], edge: Some(at) };
    let (meter, mut search) = (meter(), Dijkstra::new(4));
    let mut network = FlowNetwork::new(4, &Vec::from_iter((0..5).map(pair)), &meter);
    let sent = [(); 3]
        .map(|()| network.push_cheapest((0, &mut search), |it| edges[it].1, |it| it == 3, &meter));
    assert_eq!(sent, [true, true, false]);
    assert_eq!(std::collections::BTreeSet::from_iter(network.used_edges()), [0, 2, 3, 4].into());
}
