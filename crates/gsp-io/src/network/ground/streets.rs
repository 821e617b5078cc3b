//! Reading streets, with what is built among them and the lines that are sources.

use std::collections::HashMap;
use std::path::Path;

use gsp_core::{Cost, NodeId, Point};
use gsp_geo::{LineKind, Polylines, Streets};

use super::extent::Extent;
use super::features::{Lines, untagged};
use super::street_rates::built_column;
use crate::assemble::in_file;
use crate::error::{Error, Result, bail};
use crate::load::{Contents, Wanted};
use crate::network::links::status_note;
use crate::network::{Candidate, Network, RiskGroups};
use crate::{Feature, Pricing, Reader, memory};

/// The metres within which an end joins another line, unless the user says otherwise.
const SNAP: f64 = 1.0;

/// The lines of all files, and what their attributes say.
#[derive(Default)]
pub(super) struct StreetLines {
    pub(super) lines: Vec<Line>,
    /// Groups of lines.
    pub(super) risks: RiskGroups,
    shapes: Polylines,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) kind: LineKind,
    pub(super) feature: Feature,
    /// The cost of a metre.
    pub(super) rate: f64,
    pub(super) existing: bool,
    pub(super) safe: bool,
    /// Whether it only lists an earlier line in the other direction, as a directed graph does.
    pub(super) is_way_back: bool,
}

impl Reader {
    /// What the input is read for.
    pub(crate) fn wanted(&self) -> Wanted {
        if self.ground.streets.is_some() { Wanted::Sites } else { Wanted::Network }
    }

    /// Replaces the links of `network` by the streets in the file at `path`, and drops to them.
    pub(super) fn add_streets(
        &self,
        path: &Path,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        if !matches!(self.pricing, Pricing::Evident | Pricing::Distance) {
            bail!(
                "with @[streets], a link costs its length times its rate; \
                 use @[rate COLUMN] for @[cost]"
            );
        }
        let unplaced = Vec::from_iter(
            network.sites.iter().filter(|(_, site)| site.position.is_none()).map(|(node, _)| node),
        );
        if !unplaced.is_empty() {
            bail!(
                "streets need every site's place, but there are no coordinates for {}; add them",
                network.sites.listed(&unplaced)
            );
        }
        let mut drawn = StreetLines::default();
        let rate = in_file(path, notes, |notes| {
            let (lines, is_directed) = self.read_streets(path, network, notes)?;
            let (rates, source) = self.rates(&lines.table, notes)?;
            drawn.add(lines, LineKind::Street, &rates, network, notes)?;
            if is_directed {
                drawn.find_ways_back()?;
            }
            Ok(source)
        })?;
        if let Some(path) = &self.ground.existing
            && let Some(lines) = self.read_existing(path, network, notes)?
        {
            in_file(path, notes, |notes| {
                drawn.add(lines, LineKind::Existing, &[], network, notes)
            })?;
        }
        if let Some(lines) = network.ground.source_lines.take() {
            drawn.add(lines, LineKind::Source, &[], network, notes)?;
        }
        let drop_rate = self.ground.drop_rate.unwrap_or(Cost::from(1));
        if self.ground.rate.is_some() && self.ground.drop_rate.is_none() {
            notes.push(
                "a metre of drop costs 1, whatever the streets' rate; \
                 set it with @[drop_rate NUMBER]"
                    .into(),
            );
        }
        network.cost_source = Some(match rate {
            None if drop_rate == Cost::from(1) => "length in m of streets and drops".into(),
            rate => format!(
                "length in m, times {} for streets and {drop_rate} for drops",
                rate.as_deref().unwrap_or("1")
            ),
        });

        let streets = Streets {
            lines: std::mem::take(&mut drawn.shapes),
            kinds: drawn.lines.iter().map(|line| line.kind).collect(),
            sites: network.placed_sites().map(|(_, at)| at).collect(),
            sources: network
                .sites
                .iter()
                .filter(|(_, site)| site.source)
                .map(|(node, _)| node.index())
                .collect(),
            snap: self.ground.snap.unwrap_or(SNAP),
            max_drop: self.ground.max_drop.unwrap_or(f64::INFINITY),
        };
        let ruler = network.ruler();
        let segments = streets.lines.vertices().len().saturating_sub(streets.lines.len());
        memory::ensure((segments + 2 * streets.sites.len()) * memory::STREET_BYTES)?;
        let graph = streets.connect(&ruler);
        network.ground.geography.ruler = Some(ruler);
        if graph.links.is_empty() {
            return Err(Error::new("the lines have no length").in_file(path));
        }
        network.report_flaws(&graph, &drawn, streets.snap, notes);
        network.follow_streets(graph, drawn, drop_rate.to_f64())
    }

    /// The lines, and whether they list a two-way street once for each direction.
    fn read_streets(
        &self,
        path: &Path,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<(Lines, bool)> {
        let mut is_directed = false;
        let layers = match self.load(path, self.bytes_of(path)?, Wanted::Lines, notes)? {
            Contents::Layers(layers) => layers,
            Contents::Document(document) => {
                is_directed = document.directed;
                Vec::from_iter(self.graph_as_layer(*document, notes)?)
            }
            _ => Vec::new(),
        };
        let sites = network.extent();
        let taken = network.take_features(layers, Wanted::Lines, self, notes)?;
        let Some(streets) = Extent::of(taken.lines.shapes.vertices().iter().copied()) else {
            bail!("expected streets, but the file has no lines");
        };
        if sites.is_some_and(|sites| !sites.is_near(streets)) {
            network.warnings.push(
                "the sites lie far from all streets; \
                 are x and y swapped, or is a coordinate system wrong?"
                    .into(),
            );
        }
        network.warnings.extend(untagged(&taken.lines.table, "highway", "streets"));
        // OSMnx saves its directed edges as a layer too.
        is_directed |= taken.lines.table.column_titled("osmid").is_some();
        Ok((taken.lines, is_directed))
    }
}

impl StreetLines {
    fn find_ways_back(&mut self) -> Result<()> {
        memory::ensure(self.shapes.len() * 200)?;
        let mut by_ends = HashMap::new();
        for (line, shape) in self.shapes.iter().enumerate().filter(|(_, shape)| shape.len() > 1) {
            let [first, second, last_but_one, last] = [0, 1, shape.len() - 2, shape.len() - 1]
                .map(|at| [shape[at].x, shape[at].y].map(f64::to_bits));
            match by_ends.remove(&[last, last_but_one]) {
                Some(earlier) => {
                    self.lines[line].is_way_back = self.shapes[earlier].iter().rev().eq(shape)
                }
                None => _ = by_ends.insert([first, second], line),
            }
        }
        Ok(())
    }

    /// Adds the `lines` of one file. Those without `rates` are free.
    fn add(
        &mut self,
        lines: Lines,
        kind: LineKind,
        rates: &[f64],
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let Lines { shapes, features, table } = lines;
        memory::ensure(features.len() * 128 + shapes.vertices().len() * 2 * size_of::<Point>())?;
        // The columns are those of a table of links, with a line for a link.
        let mut rows = vec![Candidate::new(NodeId::new(0), NodeId::new(0), None); features.len()];
        let mut own = Network::default();
        if kind != LineKind::Source {
            own.mark_links(&table, &mut rows, notes)?;
        }
        network.warnings.append(&mut own.warnings);
        self.risks.absorb(own.risk_groups, self.lines.len());
        if kind == LineKind::Street
            && let Some(column) = built_column(&table, notes)
        {
            for (link, row) in rows.iter_mut().zip(table.rows()) {
                link.existing = row.flag(Some(column))?;
            }
            notes.extend(status_note(&table, column, &rows));
        }
        // A drop of an earlier design is still a drop.
        let kinds = table.column_titled("kind").filter(|_| kind == LineKind::Existing);
        for (line, (link, row)) in rows.iter().zip(table.rows()).enumerate() {
            self.shapes.push(shapes[line].iter().copied());
            self.lines.push(Line {
                kind,
                existing: link.existing || kind != LineKind::Street,
                feature: features[line],
                rate: rates.get(line).copied().unwrap_or(0.0),
                safe: link.safe || row.get(kinds) == Some("drop"),
                is_way_back: false,
            });
        }
        let undrawn = shapes.iter().filter(|shape| shape.is_empty()).count();
        notes.extend(
            (undrawn > 0).then(|| format!("features without a line were skipped: {undrawn}")),
        );
        Ok(())
    }
}
