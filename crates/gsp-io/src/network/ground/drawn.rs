//! A network as it is drawn: each point a site, and each line one link between its ends.

use std::path::Path;

use gsp_core::{NodeId, Point};
use gsp_geo::Polylines;

use super::extent::Extent;
use super::features::{Features, Lines};
use super::spelt;
use crate::error::{Result, bail, quoted};
use crate::layers::Layer;
use crate::load::Wanted;
use crate::network::{Document, Network, Site};
use crate::table::CostColumns;
use crate::{Flaw, FlawKind, Pricing, Reader, memory};

/// A dead end is a near miss within this many times the snap of another line.
const NEAR_MISS: f64 = 3.0;

impl Reader {
    /// The network that the `layers` of the file at `path` draw. With streets, that is only their
    /// sites.
    pub(crate) fn interpret_layers(
        &self,
        path: &Path,
        layers: Vec<Layer>,
        notes: &mut Vec<String>,
    ) -> Result<Network> {
        let mut network =
            Network { literal: layers.iter().any(|layer| layer.literal), ..Network::default() };
        network.name = layers.first().map(|layer| layer.name.clone()).unwrap_or_default();
        let Features { sites, lines, others } =
            network.take_features(layers, self.wanted(), self, notes)?;
        if others > 0 && self.wanted() == Wanted::Network {
            notes.push(format!(
                "features that are neither a point nor a line were skipped: {others}"
            ));
        } else if others > 0 && self.ground.streets.as_deref() != Some(path) {
            network.warnings.push(format!(
                "lines among the sites were skipped: {others}; \
                 make polygons of any that outline a building"
            ));
        }
        memory::ensure(sites.len() * memory::SITE_BYTES)?;
        sites.into_iter().for_each(|site| _ = network.sites.push(site));
        if lines.shapes.is_empty() {
            network.reprice(&self.pricing)?;
        } else {
            network.add_lines(lines, self, notes)?;
        }
        self.add_site_file(&mut network, notes)?;
        match network.sites.len() {
            0 if self.wanted() == Wanted::Sites => bail!(
                "there are no points or polygons to take as sites; \
                 give the sites first, and the lines with @[streets FILE]"
            ),
            0 if !network.literal => bail!("the network is empty: it has no sites"),
            _ => Ok(network),
        }
    }
}

impl Network {
    fn add_lines(&mut self, lines: Lines, reader: &Reader, notes: &mut Vec<String>) -> Result<()> {
        refuse_shared_costs(&lines, &reader.pricing)?;
        let points = self.sites.len();
        let snap = self.snap(&reader.ground, Extent::of(lines.shapes.vertices().iter().copied()));
        let (ends, all_named) = self.line_ends(&lines, snap, &Site::default(), notes)?;
        let junctions =
            self.sites.iter().filter(|(_, site)| site.anonymous && site.feature.is_none()).count();
        if points > 0 && junctions > 0 {
            notes.push(format!(
                "ends of lines that touch no point became junctions, \
                 named by their coordinates: {junctions}"
            ));
        }
        if !all_named && !self.literal {
            self.point_out_gaps(&lines.shapes, &ends, snap)?;
        }
        memory::ensure(ends.len() * 100 + lines.shapes.vertices().len() * 2 * size_of::<Point>())?;
        self.ground.geography.stretches = vec![None; ends.len()];
        for (line, shape) in lines.shapes.iter().enumerate().filter(|(_, shape)| !shape.is_empty())
        {
            self.draw(line, ends[line], shape, Some(lines.features[line]));
        }
        let route_lengths = self
            .ground
            .geography
            .stretches
            .iter()
            .map(|drawn| drawn.map(|drawn| drawn.length))
            .collect();
        let document =
            Document { links: Some(lines.table), ends, route_lengths, ..Document::default() };
        self.add_links(&document, reader, notes)
    }

    /// Warns of nodes that lie on or near a line which they are no end of.
    fn point_out_gaps(
        &mut self,
        shapes: &Polylines,
        ends: &[[NodeId; 2]],
        snap: f64,
    ) -> Result<()> {
        let locator = self.line_locator(shapes)?;
        let mut degrees = vec![0; self.sites.len()];
        let mut neighbours = vec![None; self.sites.len()];
        for (end, other) in ends.iter().flat_map(|&[from, to]| [(from, to), (to, from)]) {
            degrees[end.index()] += 1;
            neighbours[end.index()] = Some(other);
        }
        let (mut touches, mut misses) = (Vec::new(), Vec::new());
        for (node, at) in self.placed_sites() {
            let is_apart = |line: usize| {
                !ends[line].iter().any(|&end| {
                    end.index() == node || Some(end) == neighbours[node] && degrees[node] == 1
                })
            };
            match locator.within(at, NEAR_MISS * snap).into_iter().find(|spot| is_apart(spot.item))
            {
                Some(spot) if spot.metres <= snap => touches.push(at),
                Some(spot) if degrees[node] <= 1 => misses.push(Flaw {
                    kind: FlawKind::NearMiss,
                    at,
                    link: None,
                    metres: spot.metres,
                }),
                _ => {}
            }
        }
        if let Some(&first) = touches.first() {
            self.warnings.push(format!(
                "points or ends of lines lie on the middle of other lines ({}, the first at {}), but \
                 lines join only at their ends; to join them there too, give them as @[streets FILE]",
                touches.len(),
                spelt(first)
            ));
        }
        self.report_near_misses(&misses);
        self.ground.geography.flaws = misses;
        Ok(())
    }
}

/// A feature whose parts do not join becomes several links, which cannot each have its whole cost.
fn refuse_shared_costs(lines: &Lines, pricing: &Pricing) -> Result<()> {
    let Some(line) = lines.features.windows(2).position(|pair| pair[0] == pair[1]) else {
        return Ok(());
    };
    let whole = match pricing {
        Pricing::Hops => None,
        Pricing::Distance => lines.table.column_titled("distance"),
        Pricing::Column(title) => lines.table.column_titled(title),
        Pricing::Evident => lines.table.cost_columns()?.and_then(|columns| match columns {
            CostColumns::Whole(column) => Some(column),
            CostColumns::Rated { length, .. } => length,
        }),
    };
    whole.map_or(Ok(()), |column| {
        Err(lines.table.row(line).fault(format_args!(
            "the parts of the line do not join, so its {} is not that of one link; split it into \
             single lines, or use @[cost distance]",
            quoted(lines.table.title(column))
        )))
    })
}
