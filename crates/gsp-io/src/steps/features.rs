//! From layers to sites and lines.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use gsp_core::Point;
use gsp_formats::{Dialect, Layer, Table};
use gsp_geo::{Geometry, Polylines};

use super::{sites, sorting};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::geography::Feature;
use crate::load::Wanted;
use crate::network::{Lines, Network, Site};
use crate::table::{Kind, Role};

/// How near the parts of a line must be to follow on from one another, in the unit of lengths.
/// By distance, so that a line cut at the 180th meridian still joins up.
const PART_GAP: f64 = 0.002;
/// How many parts are tried for the next one, which keeps a feature of many parts quick.
const PARTS_TRIED: usize = 64;

/// What a file draws, in the network's system.
pub(crate) struct Features {
    pub(crate) sites: Vec<Site>,
    pub(crate) lines: Lines,
    /// How many polygons are no sites.
    pub(crate) polygons: usize,
    /// Whether they outnumber the sites in a layer that has both.
    pub(crate) has_more_polygons: bool,
}

/// Takes the features that are `wanted` from `layers`, whose attributes the network keeps.
pub(crate) fn take(
    mut layers: Vec<Layer>,
    wanted: Wanted,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Features> {
    for layer in &mut layers {
        network.adopt_layer(layer, cx.options, &mut cx.notes)?;
        sorting::sort(layer, wanted, &mut network.obstacles, cx);
    }
    let drawn = layers.iter().find(|layer| has(layer, |shape| !shape.lines.is_empty()));
    let takes_polygons = wanted == Wanted::Sites || drawn.is_none();
    let table = drawn.or(layers.first()).map(|layer| layer.table.without_rows());
    let lines = Lines {
        shapes: Polylines::default(),
        features: Vec::new(),
        table: table.unwrap_or_else(|| Table::new(Dialect::Graph, "feature")).into(),
        is_own: layers.iter().any(|layer| layer.literal),
    };
    let mut taken = Features { sites: Vec::new(), lines, polygons: 0, has_more_polygons: false };
    for layer in layers {
        taken.add(layer, wanted, takes_polygons, network, cx)?;
    }
    name_sites(&mut taken.sites, network.sites.len());
    Ok(taken)
}

impl Features {
    fn add(
        &mut self,
        layer: Layer,
        wanted: Wanted,
        takes_polygons: bool,
        network: &mut Network,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let has_lines = has(&layer, |shape| !shape.lines.is_empty());
        let has_polygons = has(&layer, |shape| !shape.polygons.is_empty());
        let has_sites = !has_lines && (takes_polygons || !has_polygons)
            || has(&layer, |shape| !shape.points.is_empty());
        let Layer { geometries, table, literal, .. } = layer;
        let table = Arc::new(table);
        let ends = cx.attributes(&table, Kind::Links, literal).both([Role::From, Role::To]);
        let marks = cx.attributes(&table, Kind::Sites, literal);
        let marks = Role::OF_SITES.map(|it| marks.get(it));
        let (first_line, mut places, mut empty) =
            (self.lines.features.len(), Vec::new(), Vec::new());
        let mut polygons = 0;
        for ((row, geometry), index) in table.rows().zip(geometries).zip(0..) {
            let feature = Feature { layer: network.geography.layers.len() as u32, row: index };
            let may_be_site = has_sites && (geometry.is_none() || !has_lines);
            let mut shape = geometry.unwrap_or_default();
            shape.lines.retain(|line| line.len() > 1);
            let is_empty = shape.vertices().next().is_none();
            let is_link =
                is_empty && ends.is_some_and(|it| it.iter().all(|&at| row.get(at).is_some()));
            let is_marked = || marks.iter().any(|&column| row.get(column).is_some());
            let has_place = !shape.points.is_empty()
                || !shape.polygons.is_empty() && (takes_polygons || is_marked());
            if wanted != Wanted::Sites && (is_link || !shape.lines.is_empty()) {
                for line in lines_of(shape, wanted, network) {
                    self.lines.shapes.push(line);
                    self.lines.features.push(feature);
                }
            } else if wanted != Wanted::Lines && (has_place || is_empty && may_be_site && !is_link)
            {
                places.push((position_of(&shape).map_err(|it| it.at(row.place()))?, feature));
            } else if is_empty {
                empty.push(row);
            } else {
                polygons += usize::from(!shape.polygons.is_empty());
            }
        }
        self.polygons += polygons;
        self.has_more_polygons |= (1..polygons).contains(&places.len());
        cx.notes.extend(empty.first().map(|first| {
            let (count, place) = (empty.len(), first.place());
            format!("features with an empty geometry were skipped: {count}, the first at {place}")
        }));
        add_rows(&mut self.lines.table, &table, self.lines.features[first_line..].iter())?;
        if !places.is_empty() {
            let mut rows = Arc::new(table.without_rows());
            add_rows(&mut rows, &table, places.iter().map(|place| &place.1))?;
            let columns = cx.attributes(&rows, Kind::Sites, literal);
            let labels = [Role::Id, Role::Name].map(|role| columns.get(role));
            let mut sites = sites::read(&columns, labels, network, cx)?;
            for ((site, row), (position, feature)) in sites.iter_mut().zip(rows.rows()).zip(places)
            {
                site.place = position.is_none().then(|| row.place().into());
                (site.position, site.feature) = (position, Some(feature));
            }
            sites.splice(..0, self.sites.drain(..));
            self.sites = sites;
        }
        network.geography.keep(table);
        Ok(())
    }
}

/// Adds to `rows` those of the `features` in `table`. All of a table is shared, and not copied.
fn add_rows<'f>(
    rows: &mut Arc<Table>,
    table: &Arc<Table>,
    features: impl Iterator<Item = &'f Feature> + Clone,
) -> Result<()> {
    let indices = features.map(|feature| feature.row as usize);
    if rows.is_empty() && !table.is_empty() && indices.clone().eq(0..table.len()) {
        *rows = Arc::clone(table);
        return Ok(());
    }
    let mut indices = indices.peekable();
    let Some(rows) = indices.peek().map(|_| Arc::make_mut(rows)) else { return Ok(()) };
    indices.try_for_each(|index| rows.copy_row(table.row(index)))
}

/// Where a site is: at its point, else at its polygons' centre.
fn position_of(shape: &Geometry) -> Result<Option<Point>> {
    match shape.points[..] {
        [] => Ok(shape.centroid()),
        [only] => Ok(Some(only)),
        _ => bail!("several points are not one site; split the feature into single points"),
    }
}

/// The lines of a feature. One that only names its ends has a line without points.
fn lines_of(shape: Geometry, wanted: Wanted, network: &Network) -> Vec<Vec<Point>> {
    match shape.lines.len() {
        0 => vec![Vec::new()],
        // Streets join at every vertex anyway, and the ends of their parts may snap.
        2.. if wanted == Wanted::Network => join_parts(shape.lines, network),
        _ => shape.lines,
    }
}

/// The longest lines that `parts` make, each starting where another ends, in whatever order they come.
fn join_parts(parts: Vec<Vec<Point>>, network: &Network) -> Vec<Vec<Point>> {
    let follows =
        |one: &[Point], next: &[Point]| network.distance(one[one.len() - 1], next[0]) <= PART_GAP;
    let (mut parts, mut lines) = (VecDeque::from(parts), Vec::new());
    while let Some(first) = parts.pop_front() {
        let mut chain = VecDeque::from([first]);
        while let Some(part) = take_first(&mut parts, |it| follows(&chain[chain.len() - 1], it)) {
            chain.push_back(part);
        }
        while let Some(part) = take_first(&mut parts, |it| follows(it, &chain[0])) {
            chain.push_front(part);
        }
        lines.push(chain.into_iter().flatten().collect());
    }
    lines
}

fn take_first<T>(parts: &mut VecDeque<T>, fits: impl Fn(&T) -> bool) -> Option<T> {
    parts.iter().take(PARTS_TRIED).position(fits).and_then(|place| parts.remove(place))
}

fn has(layer: &Layer, part: impl Fn(&Geometry) -> bool) -> bool {
    layer.geometries.iter().flatten().any(part)
}

/// Numbers the sites that have no name, from `before` on. An id that repeats identifies nothing.
fn name_sites(sites: &mut [Site], before: usize) {
    let mut uses: HashMap<Box<str>, usize> = HashMap::new();
    sites
        .iter()
        .filter_map(|site| site.id.clone())
        .for_each(|id| *uses.entry(id).or_default() += 1);
    for (number, site) in (before + 1..).zip(sites) {
        site.id.take_if(|id| uses[&*id] > 1);
        if site.anonymous {
            site.name = format!("#{number}");
        }
    }
}
