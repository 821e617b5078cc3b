//! Sources that a file places: points, and lines that feed anywhere along their length.

use std::path::Path;

use gsp_core::{Cost, NodeId};

use super::features::Features;
use crate::assemble::in_file;
use crate::error::{Result, bail};
use crate::load::{Contents, Wanted};
use crate::network::geometry::Rounding;
use crate::network::prices::HOPS;
use crate::network::sources::is_list_file;
use crate::network::{Candidate, Links, Network, Site};
use crate::table::{Role, Table};
use crate::{Reader, memory};

/// The most source lines that one site gets a candidate to.
const MOST_TAPS: u32 = 8;

const BOTH_KINDS: &str = "its lines are sources as well as its points, and feed anywhere along \
                          their length; if they do not, give only the layer of points";

impl Reader {
    /// The sources at the points of the file at `path`, if it has shapes or coordinates. The
    /// network keeps its lines.
    pub(in crate::network) fn placed_sources(
        &self,
        path: &Path,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<Option<Vec<NodeId>>> {
        let mut said = Vec::new();
        let contents = match self.load(path, self.bytes_of(path)?, Wanted::Network, &mut said) {
            // A bare list of names is no table.
            Err(_) if is_list_file(path) => return Ok(None),
            loaded => loaded?,
        };
        let has_positions = network.extent().is_some();
        in_file(path, notes, |notes| {
            let mut sites = match contents {
                Contents::Layers(layers) => {
                    let Features { sites, lines, others } =
                        network.take_features(layers, Wanted::Network, self, &mut said)?;
                    let has_lines = !lines.shapes.vertices().is_empty();
                    if sites.is_empty() && !has_lines {
                        bail!("the file has no points or lines to take as sources");
                    } else if others > 0 {
                        said.push(format!(
                            "polygons beside its points or lines are no sources: {others}"
                        ));
                    }
                    if has_lines && !sites.is_empty() {
                        said.push(BOTH_KINDS.into());
                    }
                    network.ground.source_lines = has_lines.then_some(lines);
                    sites
                }
                Contents::Document(document) => match document.sites.filter(has_coordinates) {
                    Some(table) if has_positions => {
                        network.sites_of_table(&table, self, &mut said)?
                    }
                    _ => return Ok(None),
                },
                _ => return Ok(None),
            };
            notes.append(&mut said);
            if sites.iter().any(|site| site.source) {
                sites.retain(|site| site.source);
            }
            for (number, site) in (1..).zip(&mut sites) {
                if site.anonymous || site.name.parse::<u64>().is_ok() && site.id.is_some() {
                    (site.name, site.anonymous) = (format!("Source {number}"), true);
                }
            }
            let may_grow = matches!(network.links, Links::AnyPair(_));
            network.match_sites(sites, may_grow, self, notes).map(Some)
        })
    }
}

fn has_coordinates(table: &Table) -> bool {
    [Role::Latitude, Role::X].into_iter().any(|role| table.column(role).is_some())
}

impl Network {
    /// Makes sources of the sites on the source lines. Where any straight link is a candidate, each
    /// other site gets one to the nearest spot, and to that of further lines if it needs more paths.
    pub(super) fn add_source_lines(
        &mut self,
        links: &mut Vec<Candidate>,
        is_any_pair: bool,
    ) -> Result<()> {
        let Some(lines) = self.ground.source_lines.take() else { return Ok(()) };
        let locator = self.line_locator(&lines.shapes)?;
        let (snap, rounding) =
            (self.snap(&self.ground.options, self.extent()), Rounding::for_sites(&self.sites));
        let paths = self.needs().into_iter().max().unwrap_or(0).clamp(1, MOST_TAPS) as usize;
        let is_hops = self.cost_source.as_deref() == Some(HOPS);
        for (node, at) in Vec::from_iter(self.placed_sites()) {
            let (node, mut tapped) = (NodeId::new(node), Vec::new());
            for spot in locator.nearest(at) {
                if spot.metres <= snap {
                    self.sites[node].make_source();
                }
                if self.sites[node].source
                    || !is_any_pair
                    || tapped.len() == paths.min(lines.shapes.len())
                {
                    break;
                } else if !tapped.contains(&spot.item) {
                    tapped.push(spot.item);
                    memory::ensure(memory::SITE_BYTES)?;
                    let name = format!("Tap {} of {}", tapped.len(), self.sites[node].name);
                    let feature = Some(lines.features[spot.item]);
                    let tap = self.sites.push(Site {
                        position: Some(spot.at),
                        source: true,
                        feature,
                        ..Site::named(name)
                    });
                    let cost = if is_hops {
                        Cost::from(1)
                    } else {
                        rounding.cost(self.distance(at, spot.at))?
                    };
                    links.push(Candidate::new(node, tap, Some(cost)));
                }
            }
        }
        if !self.sites.iter().any(|(_, site)| site.source) {
            bail!(
                "no site or end of a link lies on a line of @[sources]; \
                 widen @[snap METRES], or give the links as @[streets FILE]"
            );
        }
        lines
            .shapes
            .iter()
            .filter(|shape| !shape.is_empty())
            .for_each(|shape| self.ground.geography.backdrop.push(shape.iter().copied()));
        Ok(())
    }
}
