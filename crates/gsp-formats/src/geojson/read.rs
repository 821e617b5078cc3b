//! Reading GeoJSON.
//!
//! The `geojson` crate reads the geometries. Its features would hold all properties as
//! trees, in another order and with rounded decimals, so those go straight to the table.

use std::fmt;
use std::marker::PhantomData;

use gsp_geo::{Crs, Geometry};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::geometry::json::{self as geometry, TYPES};
use crate::json::{self, Key, Object};
use crate::{Error, FORMAT_KEY, Layer, Result, Unstated, bail};

/// The features of all the objects in `text`, if the first is GeoJSON.
pub(crate) fn read(text: &str) -> Result<Option<Layer>> {
    read_as::<Strict<'_>>(text).or_else(|_| read_as::<&RawValue>(text))
}

/// Likewise, if each feature of a collection is an `F`.
fn read_as<'a, F: Feature<'a>>(text: &'a str) -> Result<Option<Layer>> {
    let mut roots = serde_json::Deserializer::from_str(text).into_iter::<Root<'a, F>>();
    let first = match roots.next() {
        Some(Err(error)) if error.is_data() && F::TAKES_ANY => return Ok(None),
        Some(first) => first.map_err(json::invalid)?,
        None => return Ok(None),
    };
    let kind = first.members.text("type").unwrap_or_default();
    if !TYPES.contains(&&*kind) && !["Feature", "FeatureCollection"].contains(&&*kind) {
        return Ok(None);
    }
    let (mut layer, crs) = (empty_layer(&first.members), first.members.get("crs"));
    let (mut next, mut start) = (Some(first), 0);
    while let Some(Root { members, features, .. }) = next {
        let whole = text[start..roots.byte_offset()].trim_start();
        start = roots.byte_offset();
        match (members.text("type").as_deref(), features.transpose()?) {
            _ if members.get("crs").is_some_and(|own| Some(own) != crs) => {
                bail!("the file joins objects in different coordinate systems; use one system")
            }
            (Some("FeatureCollection"), None) => bail!("expected a list called \"features\""),
            (_, Some(features)) => layer.append(features)?,
            (Some("Feature"), _) => push_feature(&mut layer, Parts::of(&members))?,
            _ => layer.push_feature(layer.table.len() + 1, Some(geometry::read(whole)?)),
        }
        next = roots.next().transpose().map_err(json::invalid)?;
    }
    Ok(Some(layer))
}

fn empty_layer(root: &Object<'_>) -> Layer {
    let name = root.get("name").and_then(json::string).unwrap_or_default();
    let mut layer = Layer::new(name, Some(Crs::wgs84()), "feature");
    layer.literal = root.get(FORMAT_KEY).is_some();
    // The standard knows only degrees, but GIS programs still write the `crs` of its first edition.
    if let Some(crs) = root.get("crs") {
        let properties = Object::of(crs).and_then(|crs| crs.object("properties"));
        let name = properties.and_then(|all| all.text("name").or(all.text("code")));
        let name = name.or(json::string(crs)).unwrap_or(crs.into());
        let is_plane = name == "plane" || name.starts_with("LOCAL_CS");
        layer.state_crs(None, if is_plane { "" } else { &name });
        layer.unstated = if is_plane { Unstated::OnPlane } else { Unstated::OnEarth };
    }
    layer
}

/// An object of the file. Its `features` become a layer as they are parsed.
struct Root<'a, F> {
    members: Object<'a>,
    features: Option<Result<Layer>>,
    feature: PhantomData<F>,
}

impl<'a, F: Feature<'a>> Deserialize<'a> for Root<'a, F> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self {
            members: Object::default(),
            features: None,
            feature: PhantomData,
        })
    }
}

impl<'a, F: Feature<'a>> Visitor<'a> for Root<'a, F> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut members: M) -> Result<Self, M::Error> {
        while let Some(key) = members.next_key::<Key<'a>>()? {
            if key.0 == "features" {
                let literal = self.members.get(FORMAT_KEY).is_some();
                let layer = Layer { literal, ..Layer::new("", None, "feature") };
                self.features = Some(members.next_value_seed(Features(layer, self.feature))?);
            } else {
                self.members.0.push((key, members.next_value()?));
            }
        }
        Ok(self)
    }
}

/// Adds a list of features to a layer.
struct Features<F>(Layer, PhantomData<F>);

impl<'a, F: Feature<'a>> DeserializeSeed<'a> for Features<F> {
    type Value = Result<Layer>;

    fn deserialize<D: Deserializer<'a>>(self, from: D) -> Result<Self::Value, D::Error> {
        from.deserialize_seq(self)
    }
}

impl<'a, F: Feature<'a>> Visitor<'a> for Features<F> {
    type Value = Result<Layer>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of features")
    }

    fn visit_seq<S: SeqAccess<'a>>(mut self, mut features: S) -> Result<Self::Value, S::Error> {
        while let Some(feature) = features.next_element::<F>()? {
            if let Err(fault) = push_feature(&mut self.0, feature.parts()) {
                while features.next_element::<IgnoredAny>()?.is_some() {}
                return Ok(Err(fault));
            }
        }
        Ok(Ok(self.0))
    }
}

/// A way to parse a feature.
trait Feature<'a>: Deserialize<'a> {
    /// Whether any value parses, so that a file that does not is no GeoJSON.
    const TAKES_ANY: bool;

    fn parts(self) -> Result<Parts<'a>>;
}

/// A feature that keeps to the standard, in one pass over its text.
#[derive(Deserialize)]
struct Strict<'a> {
    geometry: Option<geojson::Geometry>,
    #[serde(borrow)]
    properties: Option<Object<'a>>,
    id: Option<&'a RawValue>,
}

impl<'a> Feature<'a> for Strict<'a> {
    const TAKES_ANY: bool = false;

    fn parts(self) -> Result<Parts<'a>> {
        let convert =
            |it| geometry::convert(it).ok_or_else(|| Error::new("a position is too short"));
        let (geometry, id) = (self.geometry.map(convert).transpose()?, self.id.map(RawValue::get));
        Ok(Parts { geometry, properties: self.properties.unwrap_or_default(), id })
    }
}

/// Any feature, in three passes: it takes empty points and PHP's `[]` for no properties, and can
/// say what is wrong with the rest.
impl<'a> Feature<'a> for &'a RawValue {
    const TAKES_ANY: bool = true;

    fn parts(self) -> Result<Parts<'a>> {
        Parts::of(&Object::of(self.get()).ok_or_else(|| Error::new("a feature must be an object"))?)
    }
}

struct Parts<'a> {
    geometry: Option<Geometry>,
    properties: Object<'a>,
    id: Option<&'a str>,
}

impl<'a> Parts<'a> {
    fn of(feature: &Object<'a>) -> Result<Self> {
        let geometry = feature.get("geometry").map(geometry::read).transpose()?;
        let properties = feature.object("properties").unwrap_or_default();
        Ok(Self { geometry, properties, id: feature.get("id") })
    }
}

fn push_feature(layer: &mut Layer, parts: Result<Parts<'_>>) -> Result<()> {
    let number = layer.table.len() + 1;
    let pushed = parts.and_then(|Parts { geometry, properties, id }| {
        layer.push_feature(number, geometry);
        // In gsp's own files it only counts the features.
        let id = id.filter(|_| !layer.literal && properties.get("id").is_none());
        let mut all = properties.members().chain(id.map(|id| ("id", id)));
        all.try_for_each(|(title, json)| json::push_property(&mut layer.table, title, json))
    });
    pushed.map_err(|error| error.at(format_args!("feature {number}")))
}
