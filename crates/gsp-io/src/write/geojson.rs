//! GeoJSON: a point for each site that has a position, and a line for each link.

use std::fmt::{self, Formatter};

use gsp_core::{NodeId, Point, Surface};
use serde_json::Value;

use super::{View, joined};

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let instance = view.instance();
    let name = |node: NodeId| Value::from(view.name(node));
    let feature = |kind: &str, coordinates: String, properties: String| {
        let geometry = format!(r#"{{ "type": "{kind}", "coordinates": {coordinates} }}"#);
        format!(
            r#"{{ "type": "Feature", "geometry": {geometry}, "properties": {{ {properties} }} }}"#
        )
    };
    let points = instance.nodes().filter_map(|node| {
        let properties =
            format!(r#""name": {}, "paths": {}"#, name(node), instance.requirements().level(node));
        Some(feature("Point", position(instance.position(node)?), properties))
    });
    let lines = view.links().filter_map(|(index, link)| {
        let (kind, coordinates) =
            line(instance.surface(), instance.position(link.from)?, instance.position(link.to)?);
        let (from, to, cost, existing) =
            (name(link.from), name(link.to), link.listed_cost, link.existing);
        let index = index.map(|index| format!(r#", "index": {index}"#)).unwrap_or_default();
        let properties =
            format!(r#""from": {from}, "to": {to}, "cost": {cost}, "existing": {existing}{index}"#);
        Some(feature(kind, coordinates, properties))
    });
    writeln!(out, "{{\n  \"type\": \"FeatureCollection\",\n  \"gsp_format\": 1,")?;
    writeln!(out, "  \"name\": {},", Value::from(instance.name()))?;
    if instance.surface() != Surface::Earth {
        writeln!(out, r#"  "crs": {{ "type": "name", "properties": {{ "name": "plane" }} }},"#)?;
    }
    writeln!(out, "  \"features\": [\n    {}\n  ]\n}}", joined(points.chain(lines), ",\n    "))
}

fn position(at: Point) -> String {
    format!("[{}, {}]", at.x, at.y)
}

/// A line that crosses the 180th meridian is cut there, or maps would draw it round the world.
fn line(surface: Surface, from: Point, to: Point) -> (&'static str, String) {
    let segment = |from: Point, to: Point| format!("[{}, {}]", position(from), position(to));
    let (before, after) = (180.0 - from.x.abs(), 180.0 - to.x.abs());
    if surface != Surface::Earth || (from.x - to.x).abs() <= 180.0 || before <= 0.0 || after <= 0.0
    {
        return ("LineString", segment(from, to));
    }
    let y = from.y + (to.y - from.y) * before / (before + after);
    let [leaves, enters] = [from, to].map(|end| Point { x: 180f64.copysign(end.x), y });
    ("MultiLineString", format!("[{}, {}]", segment(from, leaves), segment(enters, to)))
}
