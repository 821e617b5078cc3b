//! Sorting the features of a file into sites and lines.

use std::collections::HashMap;

use gsp_core::Point;
use gsp_geo::{Geometry, Polylines};

use crate::error::Result;
use crate::layers::Layer;
use crate::load::Wanted;
use crate::network::site_table::read_attributes;
use crate::network::{Network, Site};
use crate::table::{Dialect, Role, Row, Table};
use crate::{Feature, Pricing, Reader, memory};

/// How near the parts of a line must be to follow on from one another, in the unit of lengths.
/// By distance, so that a line cut at the 180th meridian still joins up.
const PART_GAP: f64 = 0.002;

/// What a file draws, in the network's system.
pub(super) struct Features {
    pub(super) sites: Vec<Site>,
    pub(super) lines: Lines,
    /// How many features are of a kind that was not wanted.
    pub(super) others: usize,
}

pub(super) struct Lines {
    /// Empty for a feature that only names its ends.
    pub(super) shapes: Polylines,
    pub(super) features: Vec<Feature>,
    /// A row for each line. A feature whose parts do not join has several.
    pub(super) table: Table,
}

impl Network {
    /// Takes the features that are `wanted` from `layers`, whose attributes the network keeps.
    pub(super) fn take_features(
        &mut self,
        mut layers: Vec<Layer>,
        wanted: Wanted,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<Features> {
        let mut known = self.extent();
        for layer in &mut layers {
            if layer.literal && reader.columns.is_empty() && reader.pricing == Pricing::Evident {
                layer.attributes.choose_own_columns();
            }
            self.adopt_layer(layer, &mut known, &reader.ground, notes)?;
        }
        let only_polygons = !layers
            .iter()
            .any(|layer| has(layer, |shape| !shape.points.is_empty() || !shape.lines.is_empty()));
        let takes_polygons = wanted == Wanted::Sites || wanted == Wanted::Network && only_polygons;
        let drawn = layers
            .iter()
            .find(|layer| has(layer, |shape| !shape.lines.is_empty()))
            .or(layers.first());
        let table = match drawn {
            Some(layer) => layer.attributes.table.without_rows()?,
            None => Table::new(Dialect::Graph, "feature"),
        };
        let lines = Lines { shapes: Polylines::default(), features: Vec::new(), table };
        let mut taken = Features { sites: Vec::new(), lines, others: 0 };
        let (mut empty, mut first_empty) = (0, None);
        for layer in layers {
            let is_of_lines = has(&layer, |shape| !shape.lines.is_empty())
                && !has(&layer, |shape| !shape.points.is_empty());
            let Layer { geometries, attributes, .. } = layer;
            let vertices = geometries.iter().flatten().flat_map(Geometry::vertices).count();
            memory::ensure(vertices * 2 * size_of::<Point>() + geometries.len() * 32)?;
            let feature = |row: usize| Feature {
                layer: self.ground.geography.layers.len() as u32,
                row: row as u32,
            };
            let names_ends = geometries
                .contains(&None)
                .then(|| [Role::From, Role::To].map(|role| attributes.table.column(role)));
            let (mut sites, mut places) = (attributes.table.without_rows()?, Vec::new());
            for (index, (row, geometry)) in attributes.table.rows().zip(geometries).enumerate() {
                let is_link = || {
                    names_ends.is_some_and(|ends| ends.iter().all(|&end| row.get(end).is_some()))
                };
                match self
                    .sort(geometry, wanted, takes_polygons)
                    .map_err(|error| row.fault(error))?
                {
                    Sorted::Lines(lines) => lines
                        .into_iter()
                        .try_for_each(|line| taken.lines.push(line, feature(index), row))?,
                    Sorted::Missing if is_link() && wanted != Wanted::Sites => {
                        taken.lines.push(Vec::new(), feature(index), row)?
                    }
                    Sorted::Site(at) => {
                        sites.copy_row(row)?;
                        memory::push(&mut places, (Some(at), feature(index)))?;
                    }
                    Sorted::Missing if !is_of_lines && !is_link() && wanted != Wanted::Lines => {
                        sites.copy_row(row)?;
                        memory::push(&mut places, (None, feature(index)))?;
                    }
                    Sorted::Missing | Sorted::Empty => {
                        first_empty.get_or_insert_with(|| row.place());
                        empty += 1;
                    }
                    Sorted::Other => taken.others += 1,
                }
            }
            if !sites.is_empty() {
                let of_buildings = untagged(&sites, "building", "sites");
                self.warnings.extend(
                    of_buildings
                        .filter(|_| reader.wanted() == Wanted::Sites && wanted == Wanted::Sites),
                );
                let read = read_attributes(&sites, reader.decimal_mark, notes)?;
                for ((site, row), (position, feature)) in
                    read.into_iter().zip(sites.rows()).zip(places)
                {
                    let place = position.is_none().then(|| row.place());
                    taken.sites.push(Site { position, place, feature: Some(feature), ..site });
                }
            }
            self.ground.geography.layers.push(attributes);
        }
        if let Some(first) = first_empty {
            notes.push(format!(
                "features with an empty geometry were skipped: {empty}, the first at {first}"
            ));
        }
        name_sites(&mut taken.sites, self.sites.len());
        Ok(taken)
    }

    fn sort(
        &self,
        geometry: Option<Geometry>,
        wanted: Wanted,
        takes_polygons: bool,
    ) -> Result<Sorted, &'static str> {
        let Some(mut geometry) = geometry else { return Ok(Sorted::Missing) };
        geometry.lines.retain(|line| !line.is_empty());
        if wanted != Wanted::Sites && !geometry.lines.is_empty() {
            let mut lines: Vec<Vec<Point>> = Vec::new();
            for part in geometry.lines {
                // Streets join at every vertex anyway, and the ends of their parts may snap.
                let follows = |line: &&mut Vec<Point>| {
                    wanted == Wanted::Network
                        && self.distance(line[line.len() - 1], part[0]) <= PART_GAP
                };
                match lines.last_mut().filter(follows) {
                    Some(line) => line.extend(part),
                    None => lines.push(part),
                }
            }
            lines.retain(|line| line.len() > 1);
            return Ok(if lines.is_empty() { Sorted::Empty } else { Sorted::Lines(lines) });
        }
        Ok(match (&geometry.points[..], geometry.centroid()) {
            _ if geometry.vertices().next().is_none() => Sorted::Empty,
            _ if wanted == Wanted::Lines => Sorted::Other,
            (&[only], _) => Sorted::Site(only),
            ([], Some(centroid)) if takes_polygons => Sorted::Site(centroid),
            ([], _) => Sorted::Other,
            _ => {
                return Err(
                    "several points are not one site; split the feature into single points",
                );
            }
        })
    }
}

enum Sorted {
    Site(Point),
    Lines(Vec<Vec<Point>>),
    /// No geometry at all.
    Missing,
    Empty,
    Other,
}

impl Lines {
    fn push(&mut self, shape: Vec<Point>, feature: Feature, row: Row<'_>) -> Result<()> {
        self.shapes.push(shape);
        self.features.push(feature);
        self.table.copy_row(row)
    }
}

/// An export from OpenStreetMap may hold trees and streams too. These lack the `tag` that the
/// rest of the `features` have.
pub(super) fn untagged(table: &Table, tag: &str, features: &str) -> Option<String> {
    let column = table.titles().iter().position(|title| title == tag)?;
    let mut lacking = table.rows().filter(|row| row.get(column).is_none());
    let (first, count) = (lacking.next()?, 1 + lacking.count());
    (count < table.rows().len()).then(|| {
        format!(
            "features with no {tag:?} tag count as {features} too: {count}, the first at {}; \
             delete those that are not",
            first.place()
        )
    })
}

fn has(layer: &Layer, part: impl Fn(&Geometry) -> bool) -> bool {
    layer.geometries.iter().flatten().any(part)
}

/// Numbers the sites that have no name, from `before` on. An id that repeats identifies nothing.
fn name_sites(sites: &mut [Site], before: usize) {
    let mut uses: HashMap<String, usize> = HashMap::new();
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
