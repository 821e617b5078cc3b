//! GeoJSON (RFC 7946). Values stay slices of the text until they are needed, so that memory is a
//! small multiple of the file.

use std::borrow::Cow;
use std::fmt;

use gsp_core::Point;
use gsp_geo::{Crs, Geometry};
use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_stream::JsonStream;
use crate::error::{Result, bail, quoted};
use crate::layers::{Layer, Unstated};
use crate::{Value, memory};

/// How deep collections of geometries may nest. The standard advises against any nesting.
const MAX_NESTING: usize = 8;

pub(crate) fn is_geojson(root: &JsonStream<'_>) -> bool {
    matches!(string(root.value("type")).as_deref(), Some("Feature" | "FeatureCollection"))
}

pub(super) fn read(root: &JsonStream<'_>, notes: &mut Vec<String>) -> Result<Layer> {
    let name = string(root.value("name")).unwrap_or_default();
    let mut layer = Layer::new(name, Some(Crs::wgs84()), "feature");
    layer.literal = root.value("gsp_format") != "null";
    // The standard knows only degrees, but GIS programs still write the `crs` of its first edition.
    if let Some(name) = crs_name(root.value("crs")) {
        layer.crs = name.parse().ok();
        layer.unstated = Unstated::OnPlane;
        if layer.crs.is_none() && name != "plane" && !name.starts_with("LOCAL_CS") && !layer.literal
        {
            notes.push(format!(
                "the system {} is not known, so it was taken as a plane; @[crs CODE] names another",
                quoted(&name)
            ));
        }
    }
    if string(root.value("type")).as_deref() == Some("Feature") {
        push_feature(&mut layer, root.text())?;
    } else if root.has_list("features") {
        root.items("features").try_for_each(|feature| push_feature(&mut layer, feature))?;
    } else {
        bail!("expected a list called \"features\"");
    }
    Ok(layer)
}

/// Adds the feature that `text` spells.
pub(super) fn push_feature(layer: &mut Layer, text: &str) -> Result<()> {
    let number = layer.geometries.len() + 1;
    read_feature(layer, number, text).map_err(|error| error.at(format_args!("feature {number}")))
}

fn crs_name(crs: &str) -> Option<String> {
    if crs == "null" {
        return None;
    }
    let properties = parse::<Object<'_>>(crs).and_then(|crs| crs.object("properties"));
    let name = properties.and_then(|all| {
        all.text("name").or(all.get("code").map(|code| code.trim_matches('"').into()))
    });
    Some(name.map_or_else(|| crs.trim_matches('"').to_owned(), Cow::into_owned))
}

fn read_feature(layer: &mut Layer, number: usize, text: &str) -> Result<()> {
    // At worst, the three bytes of `[],` become two lists.
    memory::ensure(16 * text.len())?;
    let Some(feature) = parse::<Object<'_>>(text) else { bail!("a feature must be an object") };
    layer
        .push_feature(number, feature.get("geometry").map(|text| geometry(text, 0)).transpose()?)?;
    let properties = feature.object("properties").unwrap_or_default();
    for (title, value) in &properties.0 {
        match Some(value.get()).filter(|text| text.starts_with('{')).and_then(parse::<Object<'_>>) {
            Some(inner) => inner.0.iter().try_for_each(|(key, value)| {
                push_value(layer, &format!("{}.{}", title.0, key.0), value.get())
            })?,
            None => push_value(layer, &title.0, value.get())?,
        }
    }
    // In gsp's own files it only counts the features.
    if let (None, Some(id), false) = (properties.get("id"), feature.get("id"), layer.literal) {
        push_value(layer, "id", id)?;
    }
    Ok(())
}

fn push_value(layer: &mut Layer, title: &str, json: &str) -> Result<()> {
    let value = match json.as_bytes()[0] {
        b'"' => Value::Text(&string(json).unwrap_or_default()),
        b't' | b'f' => Value::Flag(json == "true"),
        b'n' => Value::Text(""),
        _ if json.parse().is_ok_and(f64::is_finite) => Value::Number(json),
        _ => Value::Text(json),
    };
    layer.push_attribute(title, value)
}

fn geometry(text: &str, depth: usize) -> Result<Geometry> {
    let Some(object) = parse::<Object<'_>>(text) else { bail!("a geometry must be an object") };
    let kind = object.text("type").unwrap_or_default();
    let mut shape = Geometry::default();
    if kind == "GeometryCollection" && depth < MAX_NESTING {
        for part in object.get("geometries").and_then(parse::<Vec<&RawValue>>).unwrap_or_default() {
            shape.append(geometry(part.get(), depth + 1)?);
        }
        return Ok(shape);
    }
    let is_empty = |text: &&str| text.bytes().all(|byte| b"[], \t\r\n".contains(&byte));
    let Some(text) = object.get("coordinates").filter(|text| !is_empty(text)) else {
        return Ok(shape);
    };
    let line = |line: Vec<Position>| Vec::from_iter(line.into_iter().map(|at| at.0));
    let lines = |lines: Vec<Vec<Position>>| Vec::from_iter(lines.into_iter().map(line));
    let read = match &*kind {
        "Point" => parse(text).map(|at: Position| shape.points.push(at.0)),
        "MultiPoint" => parse(text).map(|all| shape.points = line(all)),
        "LineString" => parse(text).map(|all| shape.lines = vec![line(all)]),
        "MultiLineString" => parse(text).map(|all| shape.lines = lines(all)),
        "Polygon" => parse(text).map(|all| shape.polygons = vec![lines(all)]),
        "MultiPolygon" => {
            parse(text).map(|all: Vec<_>| shape.polygons = all.into_iter().map(lines).collect())
        }
        other => bail!(
            "{} is no type of geometry that gsp reads; use points, lines and polygons",
            quoted(other)
        ),
    };
    if read.is_none() {
        bail!(
            "these are not the coordinates of a {kind}; \
             a position must be two numbers: longitude, then latitude"
        );
    }
    Ok(shape)
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Option<T> {
    serde_json::from_str(text).ok()
}

fn string(json: &str) -> Option<Cow<'_, str>> {
    parse::<Text<'_>>(json).map(|text| text.0)
}

/// A string, borrowed unless it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The members of an object, in order and not yet parsed.
#[derive(Default)]
struct Object<'a>(Vec<(Text<'a>, &'a RawValue)>);

impl<'a> Object<'a> {
    /// The text of a member that is not null.
    fn get(&self, key: &str) -> Option<&'a str> {
        let member = self.0.iter().rfind(|member| member.0.0 == key);
        member.map(|member| member.1.get()).filter(|&text| text != "null")
    }

    fn text(&self, key: &str) -> Option<Cow<'a, str>> {
        string(self.get(key)?)
    }

    fn object(&self, key: &str) -> Option<Self> {
        parse(self.get(key)?)
    }
}

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut members: M) -> Result<Self, M::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// The first two numbers of a list. A height may follow.
struct Position(Point);

impl<'a> Deserialize<'a> for Position {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_seq(Self(Point { x: 0.0, y: 0.0 }))
    }
}

impl<'a> Visitor<'a> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<S: SeqAccess<'a>>(self, mut numbers: S) -> Result<Self, S::Error> {
        let (Some(x), Some(y)) = (numbers.next_element()?, numbers.next_element()?) else {
            return Err(serde::de::Error::invalid_length(1, &self));
        };
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Self(Point { x, y }))
    }
}
