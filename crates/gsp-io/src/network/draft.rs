//! All that is known of a network so far.

use std::sync::Arc;

use gsp_core::{Link, NodeId, Pair, Point, Rules, Surface};
use gsp_formats::Table;
use gsp_geo::{Obstacles, Polylines};

use super::extent::Extent;
use super::risks::RiskGroups;
use super::sites::Sites;
use crate::error::Error;
use crate::geography::{Feature, Geography, LinkKind, Stretch};
use crate::units::Unit;

#[derive(Default)]
pub(crate) struct Network {
    pub(crate) name: String,
    pub(crate) surface: Surface,
    pub(crate) sites: Sites,
    pub(crate) links: Vec<Link>,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) risk_groups: RiskGroups,
    pub(crate) rules: Rules,
    pub(crate) geography: Geography,
    /// Whether the files list no links, so that any two sites may have one.
    pub(crate) is_open: bool,
    /// The row of each listed link and the number of rows, if some rows are no links.
    pub(crate) rows: Option<(Vec<usize>, usize)>,
    pub(crate) length_unit: Option<Unit>,
    /// The unit that the titles of plane coordinates name.
    pub(crate) axis_unit: Option<Unit>,
    /// What multiplies the length of straight links.
    pub(crate) detour: Option<f64>,
    /// Where the costs come from, in words.
    pub(crate) cost_source: String,
    /// Whether the costs are bare metres or kilometres.
    pub(crate) costs_are_lengths: bool,
    /// Whether the file means exactly what it says: marked terminals may need nothing.
    pub(crate) literal: bool,
    /// Whether having no terminals is meant, so that sources do not ask a path of every site.
    pub(crate) asks_nothing: bool,
    /// The footprints and barriers of all files, until the drops are known.
    pub(crate) obstacles: Obstacles,
    /// Lines that are sources, until the candidates are known.
    pub(crate) source_lines: Option<Lines>,
    /// What is wrong in a column of loads, which matters only if there turn out to be sources.
    pub(crate) load_fault: Option<Error>,
    /// The doubt whether links that are listed twice are parallel, which matters only if the second
    /// would add to what the first gives.
    pub(crate) repeat_fault: Option<Error>,
    /// The extent of the first layer, if the input is one. It may be known before any site is.
    pub(crate) drawn_extent: Option<Extent>,
    /// The name of a layer that is on the Earth, in a system that is still unknown.
    pub(super) unplaced: Option<String>,
}

/// The lines of a file, in the network's system.
pub(crate) struct Lines {
    /// Empty for a feature that only names its ends.
    pub(crate) shapes: Polylines,
    pub(crate) features: Vec<Feature>,
    /// A row for each line. A feature whose parts do not join has several.
    pub(crate) table: Arc<Table>,
    /// Whether gsp wrote them.
    pub(crate) is_own: bool,
}

impl Network {
    /// The course of the link at `place`, if it is drawn.
    pub(crate) fn shape(&self, place: usize) -> Option<&[Point]> {
        let stretch = (*self.geography.stretches.get(place)?)?;
        Some(&self.geography.shapes[stretch.shape])
    }

    pub(crate) fn is_drawn(&self) -> bool {
        !self.geography.stretches.is_empty()
    }

    /// Gives the link at `place` the course `shape`, which is led on to its `ends` if it stops short.
    pub(crate) fn draw(
        &mut self,
        place: usize,
        ends: [NodeId; 2],
        shape: &[Point],
        feature: Option<Feature>,
    ) {
        let [first, last] = [(ends[0], shape.first()), (ends[1], shape.last())]
            .map(|(end, drawn)| self.sites[end].position.filter(|at| Some(at) != drawn));
        let length = self.length(shape);
        let Geography { shapes, stretches, .. } = &mut self.geography;
        stretches.resize(stretches.len().max(place + 1), None);
        stretches[place] = Some(Stretch {
            shape: shapes.len(),
            kind: LinkKind::Street,
            length,
            feature,
            flaw: None,
        });
        shapes.push(first.into_iter().chain(shape.iter().copied()).chain(last));
    }

    /// The distance between two positions, in the unit of their system.
    pub(crate) fn distance(&self, a: Point, b: Point) -> f64 {
        let ruler = self.geography.ruler.as_ref();
        ruler.map_or_else(|| self.surface.distance(a, b), |ruler| ruler.metres(a, b))
    }

    pub(crate) fn length(&self, line: &[Point]) -> f64 {
        line.windows(2).map(|leg| self.distance(leg[0], leg[1])).sum()
    }

    /// The positions of the ends of `link`, if both have one.
    pub(crate) fn ends(&self, link: &Link) -> Option<[Point; 2]> {
        Some([self.sites[link.from].position?, self.sites[link.to].position?])
    }

    pub(crate) fn placed_sites(&self) -> impl Iterator<Item = (usize, Point)> + Clone {
        self.sites.iter().filter_map(|(node, site)| Some((node.index(), site.position?)))
    }

    pub(crate) fn extent(&self) -> Option<Extent> {
        self.drawn_extent.or_else(|| Extent::of(self.placed_sites().map(|(_, at)| at)))
    }

    pub(crate) fn has_sources(&self) -> bool {
        self.source_lines.is_some() || self.sites.iter().any(|(_, site)| site.source)
    }

    /// The most paths that each site needs.
    pub(crate) fn needs(&self) -> Vec<u32> {
        let mut needs = Vec::from_iter(self.sites.iter().map(|(_, site)| site.level));
        for pair in &self.pairs {
            for end in [pair.from.index(), pair.to.index()] {
                needs[end] = needs[end].max(pair.paths);
            }
        }
        needs
    }

    /// Keeps the links that are their own `heirs`. Any other leaves its risks to its heir, if any.
    pub(crate) fn keep_links(&mut self, heirs: &[Option<usize>]) {
        let is_kept = |place: usize| heirs[place] == Some(place);
        if (0..heirs.len()).all(is_kept) {
            return;
        }
        let kept = Vec::from_iter((0..heirs.len()).filter(|&place| is_kept(place)));
        self.risk_groups.renumber(|place| kept.binary_search(&heirs[place]?).ok());
        self.links = kept.iter().map(|&place| self.links[place]).collect();
        let stretches = &mut self.geography.stretches;
        *stretches = kept.iter().map_while(|&place| stretches.get(place).copied()).collect();
        self.rows = Some(match self.rows.take() {
            Some((rows, count)) => {
                (kept.iter().map_while(|&at| rows.get(at).copied()).collect(), count)
            }
            None => (kept, heirs.len()),
        });
    }
}

/// A place, for a message.
pub(crate) fn spelt(at: Point) -> String {
    let places = if at.x.abs().max(at.y.abs()) > 360.0 { 10.0 } else { 1e6 };
    let [x, y] = [at.x, at.y].map(|part| (part * places).round() / places);
    format!("[{x}, {y}]")
}
