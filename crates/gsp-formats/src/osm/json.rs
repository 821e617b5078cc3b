//! OpenStreetMap's JSON, as Overpass gives it for `[out:json]`.

use gsp_geo::Point;
use serde::Deserialize;

use super::element::{Body, Element, Kind, Member, Vertex, Visit, check_remark};
use crate::json::{self, Object};
use crate::{Error, Result};

/// An element, or a member of a relation.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Item<'a> {
    r#type: &'a str,
    #[serde(alias = "ref")]
    id: i64,
    role: String,
    tags: Object<'a>,
    lat: Option<f64>,
    lon: Option<f64>,
    center: Option<Place>,
    nodes: Vec<i64>,
    geometry: Vec<Option<Place>>,
    members: Vec<Item<'a>>,
}

#[derive(Clone, Copy, Deserialize)]
struct Place {
    lat: f64,
    lon: f64,
}

impl Item<'_> {
    fn vertices(&self) -> Vec<Vertex> {
        let vertex = |at: &Option<Place>| at.map_or(Vertex::Missing, |at| Vertex::At(at.point()));
        match &self.geometry[..] {
            [] => self.nodes.iter().copied().map(Vertex::Node).collect(),
            places => places.iter().map(vertex).collect(),
        }
    }
}

impl Place {
    fn point(self) -> Point {
        Point { x: self.lon, y: self.lat }
    }
}

pub(crate) fn is_osm(root: &Object<'_>) -> bool {
    root.has_list("elements") && (root.get("osm3s").or(root.get("generator"))).is_some()
}

/// Shows `visit` every element of one `kind`.
pub(crate) fn scan(root: &Object<'_>, kind: Kind, visit: Visit<'_>) -> Result<()> {
    check_remark(&root.text("remark").unwrap_or_default())?;
    for (number, json) in (1..).zip(root.items("elements")) {
        let fault = |error| Error::new(error).at(format_args!("element {number}"));
        let item: Item<'_> = serde_json::from_str(json).map_err(fault)?;
        let own = item.lat.zip(item.lon).map(|(lat, lon)| Place { lat, lon });
        let body = match (kind, own.or(item.center)) {
            _ if item.r#type != kind.name() => continue,
            (_, Some(at)) => Body::Point(at.point()),
            (Kind::Node, None) => continue,
            (Kind::Way, None) => Body::Way(item.vertices()),
            (Kind::Relation, None) => {
                let ways = item.members.iter().filter(|member| member.r#type == "way");
                let member = |way: &Item<'_>| Member::new(way.id, &way.role, way.vertices());
                Body::Relation(ways.filter_map(member).collect())
            }
        };
        let tags = item.tags.members().filter_map(|(key, json)| Some((key, json::text(json)?)));
        let tags = Vec::from_iter(tags);
        let tags = tags.iter().map(|(key, value)| (*key, &**value)).collect();
        visit(Element { id: item.id, tags, body })?;
    }
    Ok(())
}
