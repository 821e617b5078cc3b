//! The two layers of a GIS file: sites and links.

use std::borrow::Cow;

use gsp_core::{Cost, Design, Features, LinkId, NodeId, Point, Score};
use gsp_formats::{Layer, Table};
use gsp_geo::{Crs, Geometry};

use super::columns::{Columns, rounded};
use super::inherit::Heir;
use super::marks::{self, Risks};
use super::view::View;
use crate::error::Result;
use crate::geography::{Feature, Geography, LinkKind, Route};

/// The sites and the links, in the input's system if the format `can_name` it. Else they are in
/// longitude and latitude, where they can be converted.
pub(super) fn of(view: View<'_>, can_name: fn(&Crs) -> bool) -> Result<[Layer; 2]> {
    let mut spurs = Design::empty(view.instance().link_count());
    view.spurs.unwrap_or_default().iter().for_each(|&link| spurs.insert(link));
    let geography = view.input.geography();
    let merges = view.is_design && view.input.follows_streets();
    let risks = Risks::new(view.instance(), str::to_owned);
    let names = merges.then(|| view.distinct_names());
    let builder = Builder { view, geography, merges, names, risks, spurs };
    let mut layers = [builder.sites()?, builder.links()?];
    if let Some(crs) = view.input.crs().filter(|crs| !can_name(crs)) {
        convert_to_degrees(&mut layers, &crs);
    }
    if layers[1].crs.as_ref().is_some_and(Crs::is_geographic) {
        layers[1].geometries.iter_mut().flatten().for_each(cut_at_antimeridian);
    }
    Ok(layers)
}

/// Converts all the vertices, or none.
fn convert_to_degrees(layers: &mut [Layer], crs: &Crs) -> Option<()> {
    let transform = crs.to_wgs84().ok()?;
    let shapes = layers.iter().flat_map(|layer| layer.geometries.iter().flatten());
    let moved = shapes.flat_map(Geometry::vertices).map(|at| transform.apply(at).ok());
    let mut moved = moved.collect::<Option<Vec<_>>>()?.into_iter();
    for layer in layers {
        let vertices = layer.geometries.iter_mut().flatten().flat_map(Geometry::vertices_mut);
        vertices.zip(&mut moved).for_each(|(vertex, at)| *vertex = at);
        layer.crs = Some(Crs::wgs84());
    }
    Some(())
}

/// Maps would draw a line that crosses the 180th meridian round the world.
fn cut_at_antimeridian(shape: &mut Geometry) {
    let gaps = |[from, to]: [Point; 2]| [from, to].map(|end| 180.0 - end.x.abs());
    let crosses = |ends: &[Point; 2]| {
        (ends[0].x - ends[1].x).abs() > 180.0 && gaps(*ends).iter().all(|&gap| gap > 0.0)
    };
    while let Some(line) = shape.lines.last_mut()
        && let Some(index) = line.array_windows().position(crosses)
    {
        let (from, to) = (line[index], line[index + 1]);
        let [before, after] = gaps([from, to]);
        let y = from.y + (to.y - from.y) * before / (before + after);
        let [leaves, enters] = [from, to].map(|end| Point { x: 180f64.copysign(end.x), y });
        let rest = [enters].into_iter().chain(line.drain(index + 1..)).collect();
        line.push(leaves);
        shape.lines.push(rest);
    }
}

/// Turns nodes and links into features.
struct Builder<'a> {
    view: View<'a>,
    geography: Option<&'a Geography>,
    /// Whether the stretches of a street become one line, with no points at its junctions. An
    /// instance keeps both, so that it reads back the same.
    merges: bool,
    /// Along streets, names by which a route can be traced from line to line.
    names: Option<Vec<String>>,
    risks: Risks,
    spurs: Design,
}

impl Builder<'_> {
    fn name(&self, node: NodeId) -> Cow<'_, str> {
        self.names
            .as_ref()
            .map_or_else(|| self.view.name(node), |names| (&names[node.index()]).into())
    }

    fn sites(&self) -> Result<Layer> {
        let (view, instance) = (self.view, self.view.instance());
        let needs = instance.requirements();
        let has_prizes = view.is_design && view.uses(Features::PRIZES);
        let mut unserved =
            if has_prizes { Score::of(instance, view.design).unserved } else { vec![] };
        unserved.sort_unstable();
        let mut columns = Columns::<NodeId>::new();
        columns.add("name", |node| self.name(node));
        columns.add("paths", |node| needs.level(node));
        columns.add_if(view.is_design, "served", |node| {
            let asks = needs.need(node) > 0 || instance.prize(node).is_some();
            (asks && !needs.is_source(node)).then(|| unserved.binary_search(&node).is_err())
        });
        marks::of_nodes(&mut columns, view);
        marks::loads_of_nodes(&mut columns, view);
        marks::availability_of_nodes(&mut columns, view);

        let placed = instance.nodes().filter(|&node| !(self.merges && self.is_mere_junction(node)));
        let placed = placed.filter_map(|node| Some((node, instance.position(node)?)));
        let (nodes, shapes): (Vec<_>, _) =
            placed.map(|(node, at)| (node, Some(Geometry::point(at)))).unzip();
        let table = self.table(&columns, nodes, |node| self.geography?.site(node))?;
        Ok(self.layer("sites", table, shapes))
    }

    /// Whether `node` is a junction, that needs nothing and feeds no design.
    fn is_mere_junction(&self, node: NodeId) -> bool {
        let feeds = || match self.view.loads {
            Some(loads) => loads.feed(node).is_some_and(|feed| feed.source == node),
            None => self.view.instance().requirements().is_source(node),
        };
        self.view.input.is_junction(node)
            && self.view.instance().requirements().need(node) == 0
            && !(feeds() && self.view.degree(node) > 0)
    }

    /// Each feature is a run of consecutive links.
    fn links(&self) -> Result<Layer> {
        let view = self.view;
        let links = Vec::from_iter(view.design.links());
        let mut columns = Columns::<&[LinkId]>::new();
        columns.add("from", |run| self.name(view.link(run[0]).from));
        columns.add("to", |run| self.name(view.link(run[run.len() - 1]).to));
        columns.add("cost", |run| run.iter().map(|&id| view.link(id).listed_cost).sum::<Cost>());
        columns.add("existing", |run| view.link(run[0]).is_existing());
        columns.add_if(view.is_design, "index", |run| view.input.index_in_file(run[0]));
        columns.add_if(self.merges, "stretches", |run| run.len());
        columns.add("kind", |run| match self.route(run[0]) {
            _ if view.link(run[0]).is_existing() => LinkKind::Existing.name(),
            route => route.map_or("direct", |route| route.kind.name()),
        });
        columns.add("length", |run| rounded(run.iter().filter_map(|&id| view.length(id)).sum()));
        let knows_spurs = view.uses(Features::SPURS) && view.spurs.is_some();
        columns.add_if(knows_spurs, "spur", |run| self.spurs.contains(run[0]));
        marks::of_links(&mut columns, view, &self.risks, |run| run[0]);
        marks::loads_of_links(&mut columns, view, |run| run[0]);
        marks::purposes_of_links(&mut columns, view, |run| run[0]);

        let runs = || links.chunk_by(|&link, &next| self.merges && self.continues(link, next));
        let table = self.table(&columns, runs(), |run| self.street(run[0]))?;
        let shapes = runs().map(|run| Some(Geometry::line(view.input.course(run))));
        Ok(self.layer("links", table, shapes.collect()))
    }

    fn route(&self, link: LinkId) -> Option<Route<'_>> {
        self.geography?.route(link)
    }

    /// The line that `link` is a stretch of. A drop has none: its feature is its site, whose
    /// properties would count twice in a sum.
    fn street(&self, link: LinkId) -> Option<Feature> {
        self.route(link).filter(|route| route.kind != LinkKind::Drop)?.feature
    }

    /// Whether `next` is the next stretch of the same street, nothing else meets the two where they
    /// join, and no property tells them apart. So lines end at one another, and routes can be traced.
    fn continues(&self, link: LinkId, next: LinkId) -> bool {
        let (view, joint) = (self.view, self.view.link(link).to);
        let traits = |id: LinkId| {
            let marks = (view.link(id).usage, view.link(id).safe, self.spurs.contains(id));
            Some((self.street(id)?, marks, self.risks.of(id), view.loads.map(|it| it.link(id))))
        };
        view.input.index_in_file(link) + 1 == view.input.index_in_file(next)
            && joint == view.link(next).from
            && view.degree(joint) == 2
            && view.link(link).availability.is_none()
            && self.is_mere_junction(joint)
            && traits(link).is_some_and(|own| Some(own) == traits(next))
    }

    /// The `columns` of the `items`, and then the properties of the feature that each comes from.
    fn table<T: Copy>(
        &self,
        columns: &Columns<'_, T>,
        items: impl IntoIterator<Item = T>,
        origin: impl Fn(T) -> Option<Feature>,
    ) -> Result<Table> {
        let mut heir = Heir::default();
        columns.table_with(items, |item, table| match self.geography.zip(origin(item)) {
            Some((geography, feature)) => heir.inherit(geography, feature, table),
            None => Ok(()),
        })
    }

    fn layer(&self, name: &str, table: Table, shapes: Vec<Option<Geometry>>) -> Layer {
        Layer { literal: true, ..Layer::from_table(name, self.view.input.crs(), table, shapes) }
    }
}
