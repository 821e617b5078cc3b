//! The part of a network that lies on the ground: coordinate systems, drawn lines and streets.

mod built;
mod drawn;
mod ends;
mod extent;
mod features;
mod flaws;
mod graph_layer;
mod matching;
mod options;
mod placed_sources;
mod street_links;
mod street_rates;
mod streets;
mod systems;
mod trenches;

use std::sync::Arc;

use gsp_core::{NodeId, Point};
use gsp_geo::{Locator, Polylines};
pub(crate) use options::GroundOptions;

use self::built::Built;
use self::features::Lines;
use super::{Candidate, Network};
use crate::error::Result;
use crate::geography::Stretch;
use crate::layers::Attributes;
use crate::table::Table;
use crate::{Feature, Geography, LinkKind, memory};

/// What reading has learnt of the ground so far.
#[derive(Default)]
pub(crate) struct Ground {
    /// Its routes are by listed link until [`Network::finish_ground`].
    geography: Geography,
    /// The name of a layer that is on the Earth, in a system that is still unknown.
    unplaced: Option<String>,
    /// Lines that are sources, and links that are built, until the candidates are known.
    source_lines: Option<Lines>,
    built: Vec<Built>,
    options: GroundOptions,
}

impl Ground {
    pub(super) fn has_source_lines(&self) -> bool {
        self.source_lines.is_some()
    }

    /// Keeps a sheet's `properties` for GIS output, and returns the number of their layer.
    pub(super) fn keep(&mut self, properties: Table) -> u32 {
        self.geography.layers.push(Attributes::new(properties));
        self.geography.layers.len() as u32 - 1
    }

    pub(crate) fn is_drawn(&self) -> bool {
        !self.geography.stretches.is_empty()
    }
}

impl Network {
    /// Adds what had to wait for the candidates. `indices` are their places in the file, if some
    /// were merged away.
    pub(super) fn finish_ground(
        &mut self,
        links: &mut Vec<Candidate>,
        indices: &mut Option<Vec<usize>>,
        is_any_pair: bool,
        notes: &mut Vec<String>,
    ) -> Result<Option<Arc<Geography>>> {
        let geography = &mut self.ground.geography;
        if let Some(kept) = indices.as_ref().filter(|_| !geography.stretches.is_empty()) {
            geography.stretches = kept.iter().map(|&link| geography.stretches[link]).collect();
        }
        self.add_built(links, is_any_pair, notes);
        self.add_source_lines(links, is_any_pair)?;
        if let Some(indices) = indices {
            // Added links are numbered past all that the file lists, of which at least half remain.
            indices.extend((2 * links.len()..).take(links.len() - indices.len()));
        }
        self.find_trenches(links, is_any_pair, notes)?;

        let unit = self.unit();
        let mut geography = Geography { unit, ..std::mem::take(&mut self.ground.geography) };
        if geography.crs.is_none() && geography.stretches.is_empty() && geography.layers.is_empty()
        {
            return Ok(None);
        }
        geography.crs = geography.crs.or(self.system());
        for (stretch, link) in geography.stretches.iter_mut().zip(&*links) {
            if let Some(stretch) = stretch.as_mut().filter(|_| link.existing) {
                stretch.kind = LinkKind::Existing;
            }
        }
        geography.nodes =
            self.sites.iter().map(|(_, site)| (site.feature, site.junction)).collect();
        Ok(Some(Arc::new(geography)))
    }

    /// Gives the link at `place` the course `shape`, which is led on to its `ends` if it stops short.
    fn draw(&mut self, place: usize, ends: [NodeId; 2], shape: &[Point], feature: Option<Feature>) {
        let [first, last] = [(ends[0], shape.first()), (ends[1], shape.last())]
            .map(|(end, drawn)| self.sites[end].position.filter(|at| Some(at) != drawn));
        let length = self.length(shape);
        let Geography { shapes, stretches, .. } = &mut self.ground.geography;
        stretches.resize(stretches.len().max(place + 1), None);
        stretches[place] =
            Some(Stretch { shape: shapes.len(), kind: LinkKind::Street, length, feature });
        shapes.push(first.into_iter().chain(shape.iter().copied()).chain(last));
    }

    fn line_locator(&self, lines: &Polylines) -> Result<Locator> {
        memory::ensure(
            (lines.vertices().len().saturating_sub(lines.len())) * memory::INDEXED_BYTES,
        )?;
        Ok(Locator::of_lines(&self.ruler(), lines.iter()))
    }

    fn site_locator(&self) -> Result<Locator> {
        memory::ensure(self.sites.len() * memory::INDEXED_BYTES)?;
        Ok(Locator::of_points(&self.ruler(), self.placed_sites()))
    }

    fn placed_sites(&self) -> impl Iterator<Item = (usize, Point)> + Clone {
        self.sites.iter().filter_map(|(node, site)| Some((node.index(), site.position?)))
    }
}

/// A place, for a message.
fn spelt(at: Point) -> String {
    let places = if at.x.abs().max(at.y.abs()) > 360.0 { 10.0 } else { 1e6 };
    let [x, y] = [at.x, at.y].map(|part| (part * places).round() / places);
    format!("[{x}, {y}]")
}
