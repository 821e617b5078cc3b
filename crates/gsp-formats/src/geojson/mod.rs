//! GeoJSON (RFC 7946), also with one feature on each line (RFC 8142).

mod read;

use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

pub(crate) use self::read::read;
use crate::Layer;
use crate::geometry::json as geometry;
use crate::json::{self, Members};

/// A system that GDAL does not tie to the Earth. It takes any name that it cannot read for degrees.
const PLANE: &str = r#"LOCAL_CS["plane",UNIT["unknown",1]]"#;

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
