//! GeoJSON (RFC 7946): points are sites, and lines are links between the sites at their ends.

use std::collections::HashMap;

use gsp_core::{Point, Surface};
use serde_json::Value;

use super::json::{push_members, text};
use crate::error::{Result, bail};
use crate::network::{Document, distance};
use crate::table::{Origin, Table};

/// How near the end of a line must be to a point: about a metre in degrees.
const SNAP: f64 = 1e-5;

pub(super) fn recognises(root: &Value) -> bool {
    matches!(root["type"].as_str(), Some("FeatureCollection" | "Feature"))
}

pub(super) fn read(root: &Value, notes: &mut Vec<String>) -> Result<Document> {
    let features = root["features"].as_array().map_or(std::slice::from_ref(root), Vec::as_slice);
    let mut map = Map::new(surface(root));
    let (mut lines, mut skipped) = (Vec::new(), 0);
    for (number, feature) in (1..).zip(features) {
        match shape(&feature["geometry"], map.surface)
            .map_err(|error| error.at(format_args!("feature {number}")))?
        {
            Shape::Point(at) => _ = map.add_site(number, at, feature),
            Shape::Line(route) => lines.push((number, route, &feature["properties"])),
            Shape::Other => skipped += 1,
        }
    }
    let points = map.positions.len();
    let mut links = Table::new(Origin::Graph, "feature");
    let mut route_lengths = Vec::new();
    for (number, route, properties) in lines {
        links.start_row(number);
        for (title, other_title, at) in
            [("from", "source", route[0]), ("to", "target", route[route.len() - 1])]
        {
            let named = text(&properties[title]).or_else(|| text(&properties[other_title]));
            let site = map.site_at_end(number, at, named.as_deref());
            links.push_attribute(title, &map.ids[site]);
        }
        push_members(&mut links, properties, &["from", "to"]);
        route_lengths.push(route.windows(2).map(|leg| distance(map.surface, leg[0], leg[1])).sum());
    }
    if skipped > 0 {
        notes.push(format!("features that are neither a point nor a line were skipped: {skipped}"));
    }
    if points > 0 && map.positions.len() > points {
        notes.push(format!(
            "ends of lines that touch no point became junctions, named by their coordinates: {}",
            map.positions.len() - points
        ));
    }
    let name = root["name"].as_str().unwrap_or_default();
    let literal = root["gsp_format"].is_u64();
    Ok(Document { route_lengths, literal, ..Document::graph(name, map.sites, links) })
}

/// The standard knows only degrees, but GIS programs still write the `crs` of its first edition.
fn surface(root: &Value) -> Surface {
    let geographic = ["CRS84", "4326", "4258", "4269", "4283", "4674", "7844"];
    match root["crs"]["properties"]["name"].as_str() {
        Some(name) if !geographic.iter().any(|code| name.ends_with(code)) => Surface::Plane,
        _ => Surface::Earth,
    }
}

enum Shape {
    /// A feature without geometry is a site whose place is unknown.
    Point(Option<Point>),
    Line(Vec<Point>),
    Other,
}

fn shape(geometry: &Value, surface: Surface) -> Result<Shape> {
    let coordinates = &geometry["coordinates"];
    let parts = coordinates.as_array().map_or(&[][..], Vec::as_slice);
    Ok(match (geometry["type"].as_str(), parts) {
        (None, _) => Shape::Point(None),
        (Some("Point"), _) => Shape::Point(Some(position(coordinates, surface)?)),
        (Some("MultiPoint"), [only]) => Shape::Point(Some(position(only, surface)?)),
        (Some("LineString"), _) => Shape::Line(route(std::slice::from_ref(coordinates), surface)?),
        (Some("MultiLineString"), _) => Shape::Line(route(parts, surface)?),
        (Some("Polygon" | "MultiPolygon"), _) => Shape::Other,
        (Some(other), _) => {
            bail!("a {other:?} is not one site or one link; split it into points and lines")
        }
    })
}

fn position(value: &Value, surface: Surface) -> Result<Point> {
    let (Some(x), Some(y)) = (value[0].as_f64(), value[1].as_f64()) else {
        bail!("a position must be two numbers: longitude, then latitude");
    };
    if surface == Surface::Earth && (x.abs() > 360.0 || y.abs() > 90.0) {
        bail!("[{x}, {y}] is not a longitude and a latitude; export the layer as EPSG:4326");
    }
    Ok(Point { x, y })
}

/// One line of at least two points, from parts that follow on from one another.
fn route(parts: &[Value], surface: Surface) -> Result<Vec<Point>> {
    let mut route: Vec<Point> = Vec::new();
    for part in parts {
        let points = part.as_array().into_iter().flatten().map(|value| position(value, surface));
        let points: Vec<Point> = points.collect::<Result<_>>()?;
        // By distance, so that a line cut at the 180th meridian still joins up.
        if route
            .last()
            .zip(points.first())
            .is_some_and(|(&end, &start)| distance(surface, end, start) > 0.002)
        {
            bail!("the parts of the line do not join; split it into single lines");
        }
        route.extend(points);
    }
    if route.len() < 2 {
        bail!("a line needs at least two positions");
    }
    Ok(route)
}

/// The sites so far, by name and by place.
struct Map {
    surface: Surface,
    sites: Table,
    ids: Vec<String>,
    positions: Vec<Option<Point>>,
    /// None for a name that several sites share.
    by_name: HashMap<String, Option<usize>>,
    /// The first site in each square of side [`SNAP`].
    by_square: HashMap<[i64; 2], usize>,
}

impl Map {
    fn new(surface: Surface) -> Self {
        let sites = Table::new(Origin::Graph, "feature");
        Self {
            surface,
            sites,
            ids: Vec::new(),
            positions: Vec::new(),
            by_name: HashMap::new(),
            by_square: HashMap::new(),
        }
    }

    fn add_site(&mut self, number: usize, at: Option<Point>, feature: &Value) -> usize {
        let (site, properties) = (self.ids.len(), &feature["properties"]);
        let own_id = text(&properties["id"]).or_else(|| text(&feature["id"]));
        let name = ["name", "Name", "NAME", "label"].iter().find_map(|key| text(&properties[key]));
        // The file's own ids may be missing or repeat, so they serve as names only.
        self.ids.push(format!("#{}", site + 1));
        self.sites.start_row(number);
        self.sites.push_attribute("id", &self.ids[site]);
        if let Some(at) = at {
            let [x, y] = if self.surface == Surface::Earth { ["lon", "lat"] } else { ["x", "y"] };
            self.sites.push_attribute(x, &at.x.to_string());
            self.sites.push_attribute(y, &at.y.to_string());
            self.by_square.entry(square(at)).or_insert(site);
        }
        push_members(&mut self.sites, properties, &["id", "lat", "lon", "x", "y"]);
        for alias in name.iter().chain(&own_id) {
            let bearer = self.by_name.entry(alias.trim().to_owned()).or_insert(Some(site));
            *bearer = bearer.filter(|&first| first == site);
        }
        if let (None, Some(id)) = (name, own_id) {
            self.sites.push_attribute("site", &id);
        }
        self.positions.push(at);
        site
    }

    /// The site that a line names, else the one that it touches, else a new junction.
    fn site_at_end(&mut self, number: usize, at: Point, named: Option<&str>) -> usize {
        let gap = |site: usize| {
            self.positions[site].map_or(f64::INFINITY, |to| distance(Surface::Plane, at, to))
        };
        let [x, y] = square(at);
        let around = (-1..=1)
            .flat_map(|dx| (-1..=1).map(move |dy| [x.saturating_add(dx), y.saturating_add(dy)]));
        let near = around.filter_map(|square| self.by_square.get(&square).copied());
        let touched =
            near.filter(|&site| gap(site) <= 1.5 * SNAP).min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        let called = named.and_then(|name| *self.by_name.get(name.trim())?);
        called.or(touched).unwrap_or_else(|| {
            let name = named.map_or_else(|| format!("{} {}", at.x, at.y), str::to_owned);
            self.add_site(number, Some(at), &serde_json::json!({ "properties": { "name": name } }))
        })
    }
}

fn square(at: Point) -> [i64; 2] {
    [at.x, at.y].map(|coordinate| (coordinate / SNAP).floor() as i64)
}
