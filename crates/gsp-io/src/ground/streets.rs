//! Reading streets, with what is built among them and the lines that are sources.

use std::collections::HashMap;
use std::path::Path;

use gsp_core::{Cost, Use};
use gsp_geo::{LineKind, Polylines, Streets};

use super::graph_layer::graph_as_layer;
use super::street_rates::rates;
use crate::context::Context;
use crate::error::{Error, Result, bail};
use crate::geography::Feature;
use crate::load::{Contents, Wanted};
use crate::network::{Extent, Lines, Network, RiskGroups};
use crate::options::Pricing;
use crate::steps::{features, marks};
use crate::table::{Kind, Role, fold};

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

/// Replaces the links of `network` by the streets in the file at `path`, and drops to them.
pub(crate) fn add_streets(
    path: &Path,
    built: Option<Lines>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    let options = cx.options;
    if !matches!(options.pricing, Pricing::Evident | Pricing::Distance) {
        bail!(
            "with @[streets], a link costs its length times its rate; use @[rate COLUMN] for @[cost]"
        );
    }
    let unplaced = network.sites.those(|site| site.position.is_none());
    if !unplaced.is_empty() {
        bail!(
            "streets need every site's place, but there are no coordinates for {}; add them",
            network.sites.listed(&unplaced)
        );
    }
    let mut drawn = StreetLines::default();
    let rate = cx.in_file(path, |cx| {
        let (lines, is_directed) = read_streets(path, network, cx)?;
        let rate = drawn.add(&lines, LineKind::Street, cx)?;
        if is_directed {
            drawn.find_ways_back()?;
        }
        Ok(rate)
    })?;
    if let Some((path, lines)) = options.existing.as_ref().zip(built) {
        cx.in_file(path, |cx| drawn.add(&lines, LineKind::Existing, cx))?;
    }
    if let Some(lines) = network.source_lines.take() {
        drawn.add(&lines, LineKind::Source, cx)?;
    }
    let drop_rate = options.drop_rate.unwrap_or(Cost::from(1));
    network.costs_are_lengths = rate.is_none();
    network.cost_source = match rate {
        None if drop_rate == Cost::from(1) => "length in m of streets and drops".into(),
        rate => format!(
            "length in m, times {} for streets and {drop_rate} for drops",
            rate.as_deref().unwrap_or("1")
        ),
    };
    let streets = Streets {
        lines: std::mem::take(&mut drawn.shapes),
        kinds: drawn.lines.iter().map(|line| line.kind).collect(),
        sites: network.placed_sites().map(|(_, at)| at).collect(),
        sources: network.sites.those(|site| site.source).iter().map(|node| node.index()).collect(),
        snap: options.snap.unwrap_or(SNAP),
        max_drop: options.max_drop.unwrap_or(f64::INFINITY),
    };
    let ruler = network.ruler();
    let graph = streets.connect(&ruler);
    network.geography.ruler = Some(ruler);
    if graph.links.is_empty() {
        return Err(Error::new("the lines have no length").in_file(path));
    }
    network.report_flaws(&graph, &drawn, streets.snap, cx);
    network.follow_streets(graph, drawn, drop_rate.to_f64())
}

/// The lines, and whether they list a two-way street once for each direction.
fn read_streets(path: &Path, network: &mut Network, cx: &mut Context<'_>) -> Result<(Lines, bool)> {
    let mut is_directed = false;
    let layers = match cx.load(path, Wanted::Lines)? {
        Contents::Layers(layers) => layers,
        Contents::Document(document) => {
            is_directed = document.directed;
            Vec::from_iter(graph_as_layer(*document, cx)?)
        }
        _ => Vec::new(),
    };
    let sites = network.extent();
    let lines = features::take(layers, Wanted::Lines, network, cx)?.lines;
    let Some(streets) = Extent::of(lines.shapes.vertices().iter().copied()) else {
        bail!("expected streets, but the file has no lines");
    };
    if sites.is_some_and(|sites| !sites.is_near(streets)) {
        cx.warnings.push("the sites lie far from all streets; are x and y swapped?".into());
    }
    // OSMnx saves its directed edges as a layer too.
    is_directed |= lines.table.column_called("osmid").is_some();
    Ok((lines, is_directed))
}

impl StreetLines {
    fn find_ways_back(&mut self) -> Result<()> {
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

    /// Adds the `lines` of one file, and returns where their rates come from unless they are 1.
    fn add(
        &mut self,
        lines: &Lines,
        kind: LineKind,
        cx: &mut Context<'_>,
    ) -> Result<Option<String>> {
        let mut columns = cx.attributes(&lines.table, Kind::Links, lines.is_own);
        columns.revoke(Role::Status);
        let marks = marks::read(&columns, cx)?;
        self.risks.absorb(marks::risks(&columns, false)?, self.lines.len(), fold);
        let (rates, source) = match kind {
            LineKind::Street => rates(&columns, &marks, cx)?,
            _ => (Vec::new(), None),
        };
        // A drop of an earlier design is still a drop.
        let kinds = lines.table.column_called("kind").filter(|_| kind == LineKind::Existing);
        for (line, (mark, row)) in marks.iter().zip(lines.table.rows()).enumerate() {
            self.shapes.push(lines.shapes[line].iter().copied());
            self.lines.push(Line {
                kind,
                existing: mark.usage == Some(Use::Existing) || kind != LineKind::Street,
                feature: lines.features[line],
                rate: rates.get(line).copied().unwrap_or(0.0),
                safe: mark.safe || row.get(kinds) == Some("drop"),
                is_way_back: false,
            });
        }
        Ok(source)
    }
}
