//! OpenStreetMap: ways with a `highway` tag are streets, and whatever has a `building` tag is a site.
//!
//! A relation refers to ways and a way to nodes, so the file is scanned for each in that order, and
//! only what is referred to is kept.

mod extract;
#[cfg(feature = "gis")]
pub(super) mod pbf;
#[cfg(feature = "gis")]
mod protobuf;
pub(super) mod xml;

use gsp_geo::{Crs, Geometry, Point};

use self::extract::Extract;
use super::choice::{Kinds, LayerInfo};
use super::shape::check_points;
use crate::error::{Result, bail};
use crate::layers::Layer;

/// Values of `highway` for what is not on the ground, or is within a building.
const NO_STREETS: &str =
    "proposed planned abandoned razed demolished dismantled removed no corridor elevator";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

pub(super) struct Element<'a> {
    id: i64,
    tags: Vec<(&'a str, &'a str)>,
    body: Body,
}

enum Body {
    Node(Point),
    Way(Vec<i64>),
    Relation(Vec<Member>),
}

/// A way that is part of a polygon's outline, or of a hole in it.
struct Member {
    way: i64,
    is_hole: bool,
}

impl Member {
    fn new(way: i64, role: &str) -> Option<Self> {
        matches!(role, "" | "outer" | "inner").then_some(Self { way, is_hole: role == "inner" })
    }
}

pub(super) type Visit<'v> = &'v mut dyn FnMut(Element<'_>) -> Result<()>;
/// Shows a visitor every element of one kind.
pub(super) type Scan<'s> = &'s dyn Fn(Kind, Visit<'_>) -> Result<()>;

pub(super) fn available() -> [LayerInfo; 2] {
    [("streets", Kinds::LINES), ("buildings", Kinds::POLYGONS)]
        .map(|(name, kinds)| LayerInfo { name: name.into(), kinds })
}

/// Reads the layer that has this place among those [`available`].
pub(super) fn read(layer: usize, scan: Scan<'_>, notes: &mut Vec<String>) -> Result<Layer> {
    if layer == 0 { streets(scan, notes) } else { buildings(scan, notes) }
}

fn streets(scan: Scan<'_>, notes: &mut Vec<String>) -> Result<Layer> {
    let (mut extract, mut left_out, mut cut) = (Extract::default(), 0, 0);
    scan(Kind::Way, &mut |way| match way.tag("highway") {
        None => Ok(()),
        Some(value) if NO_STREETS.split(' ').any(|each| each == value) => {
            left_out += 1;
            Ok(())
        }
        Some(_) => extract.keep(way),
    })?;
    scan(Kind::Node, &mut |node| {
        extract.place(&node);
        Ok(())
    })?;
    let mut layer = Layer::new("streets", Some(Crs::wgs84()), "way");
    for way in &extract.kept {
        let Body::Way(nodes) = &way.body else { continue };
        let places: Vec<Option<Point>> = nodes.iter().map(|id| extract.places[id]).collect();
        cut += usize::from(places.contains(&None));
        // A straight line across the nodes that the extract lacks would be no street.
        let runs = places.split(Option::is_none).filter(|run| run.len() > 1);
        let lines: Vec<_> = runs.map(|run| run.iter().flatten().copied().collect()).collect();
        if !lines.is_empty() {
            way.add_to(&mut layer, Geometry { lines, ..Geometry::default() })?;
        }
    }
    if layer.geometries.is_empty() {
        bail!("there are no streets: no way has both a highway tag and its nodes");
    }
    if left_out > 0 {
        notes
            .push(format!("highways that are proposed, gone or indoors were left out: {left_out}"));
    }
    if cut > 0 {
        notes.push(format!("streets that run out of the extract were cut at its edge: {cut}"));
    }
    Ok(layer)
}

fn buildings(scan: Scan<'_>, notes: &mut Vec<String>) -> Result<Layer> {
    let is_building = |element: &Element<'_>| element.tag("building").is_some_and(|is| is != "no");
    let mut extract = Extract::default();
    scan(Kind::Relation, &mut |relation| {
        let is_area = relation.tag("type") == Some("multipolygon");
        if is_area && is_building(&relation) { extract.keep(relation) } else { Ok(()) }
    })?;
    scan(Kind::Way, &mut |way| {
        extract.trace(&way)?;
        if is_building(&way) { extract.keep(way) } else { Ok(()) }
    })?;
    scan(Kind::Node, &mut |node| {
        extract.place(&node);
        // Mappers also tag a node on an outline, which is then no building of its own.
        let is_apart = is_building(&node) && !extract.places.contains_key(&node.id);
        if is_apart { extract.keep(node) } else { Ok(()) }
    })?;
    let mut layer = Layer::new("buildings", Some(Crs::wgs84()), "element");
    let (mut outside, mut points) = (0, 0);
    for building in &extract.kept {
        let mut parts = Geometry::default();
        match &building.body {
            Body::Node(at) => parts.points.push(*at),
            Body::Way(nodes) => parts.polygons.extend(extract.ring(nodes).map(|ring| vec![ring])),
            Body::Relation(members) => {
                // Many relations may share one long way.
                points +=
                    members.iter().map(|each| extract.members[&each.way].len()).sum::<usize>();
                check_points(points)?;
                parts.polygons = extract.polygons(members);
            }
        }
        // All as points, since a network's polygons are skipped where it has any point.
        match parts.centroid().or(parts.points.pop()) {
            Some(at) => building.add_to(&mut layer, Geometry::point(at))?,
            None => outside += 1,
        }
    }
    if layer.geometries.is_empty() {
        bail!("there are no sites: nothing has both a building tag and its nodes");
    }
    if outside > 0 {
        notes.push(format!(
            "buildings whose outline is not in the extract were left out: {outside}"
        ));
    }
    Ok(layer)
}

impl Element<'_> {
    fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }
}
