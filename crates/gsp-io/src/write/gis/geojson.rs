//! GeoJSON: the sites, then the links, with a feature on each line of text.

use std::fmt::{self, Display, Formatter};

use gsp_geo::Point;
use serde_json::Value;

use super::Layers;
use super::properties::{Properties, Property};
use crate::error::Result;
use crate::write::{View, joined};

/// A system that GDAL does not tie to the Earth. It takes any name that it cannot read for degrees.
const PLANE: &str = r#"LOCAL_CS["plane",UNIT["unknown",1]]"#;

/// Coordinates stay in their system where a GIS can be told which it is, since its conversion
/// between datums is better than ours. RFC 7946 dropped the member for that, but GDAL reads it.
pub(in crate::write) fn render(view: View<'_>) -> Result<String> {
    let mut layers = Layers::new(view);
    let is_nameless = layers.crs.as_ref().is_some_and(|crs| crs.epsg().is_none());
    if is_nameless && layers.convert_to_wgs84().is_err() {
        layers = Layers::new(view);
    }
    Ok(fmt::from_fn(|out| write(out, view.instance().name(), &layers)).to_string())
}

fn write(out: &mut Formatter<'_>, name: &str, layers: &Layers<'_>) -> fmt::Result {
    writeln!(out, "{{\n  \"type\": \"FeatureCollection\",\n  \"gsp_format\": 1,")?;
    writeln!(out, "  \"name\": {},", Value::from(name))?;
    let crs = match layers.crs.as_ref().map(|crs| (crs.epsg(), crs)) {
        None => Some(PLANE.to_owned()),
        Some((Some(4326), _)) => None,
        Some((Some(code), _)) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        Some((None, crs)) => Some(crs.wkt().map_or_else(|| crs.to_string(), str::to_owned)),
    };
    if let Some(name) = crs.map(Value::from) {
        writeln!(out, r#"  "crs": {{ "type": "name", "properties": {{ "name": {name} }} }},"#)?;
    }
    let sites = layers
        .sites
        .iter()
        .map(|site| feature("Point", position(site.points[0]), &site.properties));
    let links = layers.links.iter().map(|link| match &layers.parts(&link.points)[..] {
        [whole] => feature("LineString", line(whole), &link.properties),
        parts => feature("MultiLineString", list(parts.iter().map(|p| line(p))), &link.properties),
    });
    // GDAL takes a property `id` for the key of a feature that has none, and the pieces of one
    // street share theirs.
    let mut properties =
        layers.sites.iter().chain(&layers.links).flat_map(|each| &each.properties.0);
    let needs_keys = properties.any(|(title, _)| title == "id");
    out.write_str("  \"features\": [")?;
    for (place, feature) in sites.chain(links).enumerate() {
        let comma = if place == 0 { "" } else { "," };
        let key = if needs_keys { format!(r#""id": {}, "#, place + 1) } else { String::new() };
        write!(out, "{comma}\n    {{ \"type\": \"Feature\", {key}{feature} }}")?;
    }
    writeln!(out, "\n  ]\n}}")
}

/// The members `geometry` and `properties` of a feature.
fn feature(kind: &str, coordinates: String, properties: &Properties<'_>) -> String {
    let members = properties.0.iter().filter_map(|(title, value)| {
        let title = Value::from(&**title);
        Some(match value {
            Property::Text(text) => format!("{title}: {}", Value::from(&**text)),
            plain => format!("{title}: {}", plain.text()?),
        })
    });
    let geometry = format!(r#"{{ "type": "{kind}", "coordinates": {coordinates} }}"#);
    let members = joined(members, ", ");
    format!(r#""geometry": {geometry}, "properties": {{ {members} }}"#)
}

fn position(at: Point) -> String {
    format!("[{}, {}]", at.x, at.y)
}

fn line(points: &[Point]) -> String {
    list(points.iter().copied().map(position))
}

fn list(items: impl Iterator<Item = impl Display>) -> String {
    format!("[{}]", joined(items, ", "))
}
