//! Every reader and writer, on small files whose right readings are known.

mod columns;
mod costs;
mod designs;
mod gis_input;
mod gis_output;
mod graphs;
mod ground;
mod hostile_names;
mod loads;
mod marks;
mod mutations;
mod repeats;
mod round_trips;
mod sparse;
mod stp;
mod streets;
mod tables;
mod typos;
#[cfg(feature = "xlsx")]
mod workbooks;

use std::path::PathBuf;

use gsp_core::{Instance, NodeId};
use gsp_geo::Crs;
use gsp_io::{Format, Input, Reader};
use serde_json::Value;

fn sample(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

fn read(name: &str, contents: impl Into<Vec<u8>>) -> Input {
    Reader::new().parse(name, contents).unwrap_or_else(|error| panic!("{error}"))
}

/// The links as `from-to cost`, with a `!` after an existing one.
fn links(input: &Input) -> String {
    let instance = input.instance();
    let links = instance.links().map(|(_, link)| {
        let (from, to) = (instance.node_name(link.from), instance.node_name(link.to));
        format!("{from}-{to} {}{}", link.listed_cost, if link.is_existing() { "!" } else { "" })
    });
    links.collect::<Vec<_>>().join(", ")
}

/// `input` in a format that is text.
fn written(format: Format, input: &Input) -> String {
    String::from_utf8(format.to_bytes(input).unwrap()).unwrap()
}

/// `input` as it is written in GeoJSON: the sites in order, and then the links.
fn geojson(input: &Input) -> Value {
    written(Format::GeoJson, input).parse().unwrap()
}

/// The system that the GeoJSON of `input` is in.
fn crs(input: &Input) -> Crs {
    geojson(input)["crs"]["properties"]["name"].as_str().unwrap_or("EPSG:4326").parse().unwrap()
}

/// The properties of a feature in the GeoJSON of `input`, but for those that gsp adds to all.
fn properties(input: &Input, feature: usize) -> Value {
    let mut properties = geojson(input)["features"][feature]["properties"].take();
    for own in ["from", "to", "cost", "kind", "length", "paths", "is_source"] {
        properties.as_object_mut().unwrap().remove(own);
    }
    properties
}

fn node(instance: &Instance, name: &str) -> NodeId {
    instance.nodes().find(|&node| instance.node_name(node) == name).unwrap()
}

fn need(input: &Input, from: &str, to: &str) -> u32 {
    let instance = input.instance();
    instance.requirements().between(node(instance, from), node(instance, to))
}

#[track_caller]
fn assert_refused(name: &str, contents: impl Into<Vec<u8>>, says: &[&str]) {
    let message = Reader::new().parse(name, contents).expect_err("it was accepted").to_string();
    for part in says.iter().chain([&name]) {
        assert!(message.contains(part), "{part:?} is not in: {message}");
    }
}

#[track_caller]
fn assert_noted(input: &Input, part: &str) {
    assert!(input.notes().iter().any(|note| note.contains(part)), "{:?}", input.notes());
}

/// What the samples called `ring` hold.
const RING: &str = "Río-Mill 3, Mill-Port 4!, Port-Yard 3, Yard-Río 4, Río-Port 5";
