//! What gsp writes it reads back whole, whatever the sites are called.

use gsp_core::{Instance, NodeId, Point, Rng, Surface};
use gsp_io::{Format, Input, Reader, Solution};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::read;

/// Pieces of names that mean something to one of the readers.
const PIECES: &str = "# |#|#N/A|#REF!|=|+|-|@|'|\"|,|;|\t|\n| |  |\\|<a>|&amp;|]]>|<!ENTITY|[|}|NaN|\
                      null|from|to|cost|existing|Total|sep=;|END|EOF|n0|1|1.0|2|01|1.23457E+11|a|A|\
                      é|e\u{301}|\u{a0}|\u{200b}|东|🙂| (2)";

/// A connected instance whose names may be empty, shared, or alike but for case and spaces.
fn instance(seed: u64) -> Instance {
    let (mut rng, pieces) = (Rng::seed_from_u64(seed), Vec::from_iter(PIECES.split('|')));
    let mut builder = Instance::builder();
    builder.surface = Surface::Earth;
    for index in 0..5u32 {
        let name: String =
            (0..rng.random_range(0..4)).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
        let node = builder.add_node(name);
        builder.place(node, Point { x: f64::from(index), y: rng.random_range(0.0..50.0) });
        if index > 0 {
            let (other, cost) = (NodeId::new(rng.random_range(0..node.index())), index.into());
            builder.add_link(other, node, cost);
            // Parallel links that look like one link in both directions.
            if seed.is_multiple_of(5) || rng.random_bool(0.2) {
                builder.add_link(node, other, cost);
            }
        }
    }
    builder.build().unwrap()
}

/// Each link's cost and ends, which are known by the order in which the links first reach them.
fn shape(instance: &Instance) -> Vec<(String, [usize; 2])> {
    let mut seen = Vec::new();
    let mut number = |node: NodeId| {
        seen.iter().position(|&each| each == node).unwrap_or_else(|| {
            seen.push(node);
            seen.len() - 1
        })
    };
    let links = instance.links().map(|(_, link)| {
        let [from, to] = [link.from, link.to].map(&mut number);
        (link.listed_cost.to_string(), [from.min(to), from.max(to)])
    });
    links.collect()
}

#[test]
fn an_instance_comes_back_from_every_format() {
    for seed in 0..500 {
        let input = Input::from(instance(seed));
        for format in [Format::Stp, Format::GraphMl, Format::Json, Format::GeoJson, Format::Csv] {
            let text = crate::written(format, &input);
            let (before, again) = (input.instance(), read("copy", text.clone()).into_instance());
            assert_eq!(shape(&again), shape(before), "seed {seed}: {text}");
            for node in before.nodes() {
                let (name, back) = (before.node_name(node), again.node_name(node));
                // A table of links knows a site only by its name, so it must tell namesakes apart.
                let is_numbered =
                    format == Format::Csv && back.starts_with(&*name) && back.ends_with(')');
                let is_trimmed =
                    format == Format::GeoJson && (back == name.trim() || name.trim().is_empty());
                assert!(
                    back == name || is_numbered || is_trimmed,
                    "seed {seed}: {name:?} is {back:?} in {text}"
                );
            }
        }
    }
}

#[test]
fn a_design_comes_back_from_csv() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..400 {
        let input = Input::from(instance(seed));
        let mut design = input.instance().existing().clone();
        input.instance().links().step_by(2).for_each(|(link, _)| design.insert(link));
        let path = folder.path().join("design");
        std::fs::write(&path, Solution::new(&input, &design).to_bytes(Format::Csv).unwrap())
            .unwrap();
        assert_eq!(Reader::new().read_design(&input, &path).unwrap().design, design, "seed {seed}");
    }
}
