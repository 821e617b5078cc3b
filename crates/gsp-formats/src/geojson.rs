//! GeoJSON (RFC 7946), also with one feature on each line (RFC 8142).
//!
//! The `geojson` crate reads and writes the geometries. Its features would hold all properties as
//! trees, in another order and with rounded decimals, so those go straight to the table.

use gsp_geo::Crs;
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use crate::geometry::json::{self as geometry, TYPES};
use crate::json::{self, Members, Object};
use crate::{Error, Layer, Result, Unstated, bail};

/// A system that GDAL does not tie to the Earth. It takes any name that it cannot read for degrees.
const PLANE: &str = r#"LOCAL_CS["plane",UNIT["unknown",1]]"#;

/// A collection, or the start of any other object.
#[derive(Deserialize)]
struct Root<'a> {
    r#type: String,
    #[serde(borrow)]
    name: Option<&'a RawValue>,
    crs: Option<&'a RawValue>,
    gsp_format: Option<&'a RawValue>,
    features: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    properties: Option<Object<'a>>,
    id: Option<&'a RawValue>,
}

/// The features of all the objects in `text`, if the first is GeoJSON.
pub(crate) fn read(text: &str) -> Result<Option<Layer>> {
    let mut roots = serde_json::Deserializer::from_str(text).into_iter::<Root<'_>>();
    let is_known =
        |kind: &str| TYPES.contains(&kind) || ["Feature", "FeatureCollection"].contains(&kind);
    let Some(first) = roots.next().and_then(Result::ok).filter(|root| is_known(&root.r#type))
    else {
        return Ok(None);
    };
    let (mut layer, crs) = (empty_layer(&first), first.crs.map(RawValue::get));
    let (mut next, mut start) = (Some(first), 0);
    while let Some(root) = next {
        let whole = text[start..roots.byte_offset()].trim_start();
        start = roots.byte_offset();
        match (&*root.r#type, root.features) {
            _ if root.crs.is_some_and(|own| Some(own.get()) != crs) => {
                bail!("the file joins objects in different coordinate systems; use one system")
            }
            ("FeatureCollection", None) => bail!("expected a list called \"features\""),
            ("FeatureCollection", Some(features)) => {
                features.into_iter().try_for_each(|it| push_feature(&mut layer, it.get()))?;
            }
            ("Feature", _) => push_feature(&mut layer, whole)?,
            _ => layer.push_feature(layer.table.len() + 1, Some(geometry::read(whole)?)),
        }
        next = roots.next().transpose().map_err(json::invalid)?;
    }
    Ok(Some(layer))
}

fn empty_layer(root: &Root<'_>) -> Layer {
    let name = root.name.and_then(|name| json::string(name.get())).unwrap_or_default();
    let mut layer = Layer::new(name, Some(Crs::wgs84()), "feature");
    layer.literal = root.gsp_format.is_some();
    // The standard knows only degrees, but GIS programs still write the `crs` of its first edition.
    if let Some(crs) = root.crs.map(RawValue::get) {
        let properties = Object::of(crs).and_then(|crs| crs.object("properties"));
        let name = properties.and_then(|all| all.text("name").or(all.text("code")));
        let name = name.or(json::string(crs)).unwrap_or(crs.into());
        let is_plane = name == "plane" || name.starts_with("LOCAL_CS");
        layer.state_crs(None, if is_plane { "" } else { &name });
        layer.unstated = if is_plane { Unstated::OnPlane } else { Unstated::OnEarth };
    }
    layer
}

fn push_feature(layer: &mut Layer, text: &str) -> Result<()> {
    let number = layer.table.len() + 1;
    let mut push = || {
        let feature = parse_feature(text)?;
        layer
            .push_feature(number, feature.geometry.map(|it| geometry::read(it.get())).transpose()?);
        let (table, properties) = (&mut layer.table, feature.properties.unwrap_or_default());
        properties
            .members()
            .try_for_each(|(title, json)| json::push_property(table, title, json))?;
        // In gsp's own files it only counts the features.
        let id = feature.id.filter(|_| !layer.literal && properties.get("id").is_none());
        id.map_or(Ok(()), |id| json::push_property(table, "id", id.get()))
    };
    push().map_err(|error| error.at(format_args!("feature {number}")))
}

fn parse_feature(text: &str) -> Result<Feature<'_>> {
    // PHP writes a list for properties that are empty.
    let lenient = || {
        let object = Object::of(text)?;
        let [geometry, id] = ["geometry", "id"].map(|key| object.get(key).and_then(json::parse));
        Some(Feature { geometry, properties: object.object("properties"), id })
    };
    let feature = text.starts_with('{').then(|| json::parse(text).or_else(lenient)).flatten();
    feature.ok_or_else(|| Error::new("a feature must be an object"))
}

/// The features of `layers` as one collection, with a feature on each line.
///
/// Coordinates stay in the system of the first layer, since a GIS converts between datums better
/// than we do. RFC 7946 dropped the member that names it, but GDAL reads it.
pub fn write(name: &str, layers: &[Layer]) -> Vec<u8> {
    #[derive(Serialize)]
    #[serde(tag = "type")]
    struct FeatureCollection<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        gsp_format: Option<u32>,
        name: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        crs: Option<Box<RawValue>>,
        features: Vec<Box<RawValue>>,
    }
    #[derive(Serialize)]
    #[serde(tag = "type")]
    struct Feature<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<usize>,
        geometry: Option<geojson::Geometry>,
        properties: Members<'a>,
    }
    let crs = match layers.first().and_then(|it| it.crs.as_ref()).map(|it| (it.epsg(), it.wkt())) {
        None => Some(PLANE.to_owned()),
        Some((Some(4326), _)) => None,
        Some((Some(code), _)) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        Some((None, wkt)) => wkt.map(str::to_owned),
    };
    // GDAL takes a property `id` for the key of a feature that has none, and several may share it.
    let needs_keys = layers.iter().any(|layer| layer.table.column_called("id").is_some());
    let all = layers.iter().flat_map(|layer| layer.table.rows().zip(&layer.geometries));
    let features = (1..).zip(all).map(|(number, (row, shape))| {
        let (id, geometry) = (needs_keys.then_some(number), shape.as_ref().map(geometry::write));
        json::line(Feature {
            id,
            geometry,
            properties: Members { row, renamed: &[], has_nulls: true },
        })
    });
    json::to_bytes(FeatureCollection {
        gsp_format: layers.iter().all(|layer| layer.literal).then_some(1),
        name,
        crs: crs.map(|name| json::line(json!({ "type": "name", "properties": { "name": name } }))),
        features: features.collect(),
    })
}
