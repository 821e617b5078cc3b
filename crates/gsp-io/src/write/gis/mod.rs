//! A design or an instance as the two layers of a GIS file: sites and links.

pub(super) mod geojson;
#[cfg(feature = "gis")]
pub(super) mod geopackage;
mod properties;

use gsp_core::{Cost, Design, Features, LinkId, NodeId, unserved};
use gsp_geo::{Crs, Point};

use self::properties::{Properties, Property};
use super::View;
use super::marks::Marks;
use crate::error::{Error, Result};
use crate::{Geography, LinkKind, Route};

struct Layers<'a> {
    /// None for a plane that is not tied to the Earth.
    crs: Option<Crs>,
    sites: Vec<Drawn<'a>>,
    links: Vec<Drawn<'a>>,
}

/// A site's one point, or a link's line.
struct Drawn<'a> {
    points: Vec<Point>,
    properties: Properties<'a>,
}

impl<'a> Layers<'a> {
    fn new(view: View<'a>) -> Self {
        let geography = view.input.geography();
        let crs = view.input.crs();
        let mut spurs = Design::empty(view.instance().link_count());
        view.spurs.unwrap_or_default().iter().for_each(|&link| spurs.insert(link));
        let builder = FeatureBuilder {
            view,
            geography,
            merges: view.as_design && geography.is_some_and(Geography::follows_streets),
            spurs,
            marks: Marks::new(view.instance()),
        };
        Self { crs, sites: builder.sites(), links: builder.links() }
    }

    fn convert_to_wgs84(&mut self) -> Result<()> {
        let Some(crs) = self.crs.replace(Crs::wgs84()) else { return Ok(()) };
        let transform = crs.to_wgs84().map_err(Error::new)?;
        for at in self.sites.iter_mut().chain(&mut self.links).flat_map(|each| &mut each.points) {
            *at = transform.apply(*at).map_err(Error::new)?;
        }
        Ok(())
    }

    /// A line that crosses the 180th meridian is cut there, or maps would draw it round the world.
    fn parts(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let is_geographic = self.crs.as_ref().is_some_and(Crs::is_geographic);
        let (mut parts, mut part) = (Vec::new(), line[..1].to_vec());
        for &[from, to] in line.array_windows() {
            let (before, after) = (180.0 - from.x.abs(), 180.0 - to.x.abs());
            if is_geographic && (from.x - to.x).abs() > 180.0 && before > 0.0 && after > 0.0 {
                let y = from.y + (to.y - from.y) * before / (before + after);
                let [leaves, enters] = [from, to].map(|end| Point { x: 180f64.copysign(end.x), y });
                part.push(leaves);
                parts.push(std::mem::replace(&mut part, vec![enters]));
            }
            part.push(to);
        }
        parts.push(part);
        parts
    }
}

/// Turns nodes and links into features.
struct FeatureBuilder<'a> {
    view: View<'a>,
    geography: Option<&'a Geography>,
    /// Whether the stretches of a street become one line, with no points at its junctions. An
    /// instance keeps both, so that it reads back the same.
    merges: bool,
    marks: Marks<'a>,
    spurs: Design,
}

impl<'a> FeatureBuilder<'a> {
    fn uses(&self, feature: Features) -> bool {
        self.view.instance().features().intersects(feature)
    }

    fn sites(&self) -> Vec<Drawn<'a>> {
        let (view, instance) = (self.view, self.view.instance());
        let needs = instance.requirements();
        let has_prizes = view.as_design && self.uses(Features::PRIZES);
        let mut unserved = if has_prizes { unserved(instance, view.design) } else { Vec::new() };
        unserved.sort_unstable();
        let site = |node: NodeId| {
            let (is_source, prize) = (needs.is_source(node), instance.prize(node));
            let is_junction = self.geography.is_some_and(|all| all.is_junction(node));
            let feeds =
                is_source && instance.incident(node).iter().any(|at| view.design.contains(at.link));
            if self.merges && is_junction && !feeds {
                return None;
            }
            let mut properties = Properties::default();
            properties.push("name", Property::Text(view.name(node)));
            properties.push("paths", Property::whole(needs.level(node)));
            if view.as_design {
                let asks = !is_source && (needs.need(node) > 0 || prize.is_some());
                properties.push("served", asks.then(|| unserved.binary_search(&node).is_err()));
            }
            if self.uses(Features::SOURCES) {
                properties.push("is_source", is_source);
            }
            if self.uses(Features::PRIZES) {
                properties.push("prize", prize);
            }
            if let Some((all, feature)) =
                self.geography.and_then(|all| Some((all, all.site(node)?)))
            {
                properties.inherit(all.properties(feature));
            }
            Some(Drawn { points: vec![instance.position(node)?], properties })
        };
        instance.nodes().filter_map(site).collect()
    }

    fn links(&self) -> Vec<Drawn<'a>> {
        let links: Vec<LinkId> = self.view.design.links().collect();
        let runs = links.chunk_by(|&link, &next| self.merges && self.continues(link, next));
        runs.map(|run| self.line(run)).collect()
    }

    fn route(&self, link: LinkId) -> Option<Route<'a>> {
        self.geography?.route(link)
    }

    /// Whether `next` is the next stretch of the same street, and no property tells the two apart.
    fn continues(&self, link: LinkId, next: LinkId) -> bool {
        let (view, instance) = (self.view, self.view.instance());
        let traits = |link: LinkId| {
            let route = self.route(link).filter(|route| route.kind != LinkKind::Drop)?;
            let flags = [instance.existing(), instance.safe_links()].map(|all| all.contains(link));
            Some((route.feature?, flags, self.spurs.contains(link), self.marks.risks(link)))
        };
        view.input.index_in_file(link) + 1 == view.input.index_in_file(next)
            && instance.link(link).to == instance.link(next).from
            && traits(link).is_some_and(|own| Some(own) == traits(next))
    }

    /// One feature for consecutive links.
    fn line(&self, run: &[LinkId]) -> Drawn<'a> {
        let (view, instance) = (self.view, self.view.instance());
        let length = run.iter().map(|&link| self.length(link)).sum();
        let cost: Cost = run.iter().map(|&link| instance.link(link).listed_cost).sum();
        let (id, route) = (run[0], self.route(run[0]));
        let (first, last) = (instance.link(id), instance.link(run[run.len() - 1]));
        let mut properties = Properties::default();
        properties.push("from", Property::Text(view.name(first.from)));
        properties.push("to", Property::Text(view.name(last.to)));
        properties.push("cost", cost);
        properties.push("existing", first.is_existing());
        if view.as_design {
            properties.push("index", Property::whole(view.input.index_in_file(id)));
        }
        if self.merges {
            properties.push("stretches", Property::whole(run.len()));
        }
        let kind =
            if first.is_existing() { Some(LinkKind::Existing) } else { route.map(|it| it.kind) };
        properties.push("kind", Property::Text(kind.map_or("direct", LinkKind::name).into()));
        properties.push("length", Property::measured(length));
        if self.uses(Features::SAFE_LINKS) {
            properties.push("safe", instance.safe_links().contains(id));
        }
        if self.uses(Features::SPURS) && view.spurs.is_some() {
            properties.push("spur", self.spurs.contains(id));
        }
        if self.uses(Features::RISK_GROUPS) {
            properties.push("risks", self.marks.risks(id).map(|all| Property::Text(all.into())));
        }
        // A drop's feature is its site, whose properties would count twice in a sum.
        let street = route.filter(|route| route.kind != LinkKind::Drop).and_then(|it| it.feature);
        if let Some((geography, street)) = self.geography.zip(street) {
            properties.inherit(geography.properties(street));
        }
        Drawn { points: view.input.course(run), properties }
    }

    fn length(&self, link: LinkId) -> f64 {
        if let Some(route) = self.route(link) {
            return route.length;
        }
        let straight = self.view.input.course(&[link]);
        match self.geography.and_then(|all| all.ruler.as_ref()) {
            Some(ruler) => ruler.along(&straight),
            None => self.view.instance().surface().distance(straight[0], straight[1]),
        }
    }
}
