//! From the lines of streets, of what is built and of sources to the network's links.

use std::path::Path;

use gsp_core::{NodeId, Use};
use gsp_geo::{Access, Geometry, Obstacles, Polylines, StreetGraph, Streets, Way, WayKind};

use super::graph_layer::graph_as_layer;
use super::street_links::{self, Line};
use super::street_rates::{self, Price};
use super::{avoid, built};
use crate::context::Context;
use crate::error::{Error, Result, bail, quoted};
use crate::load::{Contents, Wanted};
use crate::network::{Lines, Network, RiskGroups};
use crate::options::Pricing;
use crate::steps::features;
use crate::steps::marks::{self, Mark};
use crate::table::{Kind, LineClass, Role, Tags, fold};

/// The candidate drops of a site, unless the user says otherwise.
const DROPS: u32 = 3;
/// A site that is further than this many metres from every street is misplaced.
const MISPLACED: f64 = 10_000.0;

/// The lines of all files, and what their attributes say.
#[derive(Default)]
struct Layout {
    shapes: Polylines,
    ways: Vec<Way>,
    lines: Vec<Line>,
    /// Groups of lines.
    risks: RiskGroups,
}

/// Replaces the links of `network` by the streets in the file at `path`, the lines that are
/// `built`, and drops to them.
pub(crate) fn add_streets(
    path: &Path,
    built: Option<Lines>,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    let (options, unplaced) = (cx.options, network.sites.those(|site| site.position.is_none()));
    if !matches!(options.pricing, Pricing::Evident | Pricing::Distance) {
        bail!(
            "with @[streets], a link costs its length times its rate; use @[rate COLUMN] for @[cost]"
        );
    } else if !unplaced.is_empty() {
        bail!(
            "streets need every site's place, but there are no coordinates for {}; add them",
            network.sites.listed(&unplaced)
        );
    }
    let mut layout = Layout::default();
    let rate = cx.in_file(path, |cx| layout.add_streets(path, network, cx))?;
    if let Some((path, lines)) = options.existing.as_ref().zip(built) {
        cx.in_file(path, |cx| layout.add_built(&lines, cx))?;
    }
    if let Some(lines) = network.source_lines.take() {
        let way = Way { kind: WayKind::Source, ..BUILT };
        layout.add(&lines, |_| Some((way, Mark::BUILT)), RiskGroups::default());
    }
    network.costs_are_lengths = rate.is_none() && options.drop_rate.is_none();
    network.cost_source = match (rate, options.drop_rate) {
        (None, None) => "length in m of streets and drops".into(),
        (Some(rate), None) => format!("length in m of streets and drops, times {rate}"),
        (rate, Some(drops)) => {
            let rate = rate.as_deref().unwrap_or("1");
            format!("length in m, times {rate} for streets and {drops} for drops")
        }
    };

    let Layout { shapes, ways, lines, risks } = layout;
    let avoided = avoid::read(network, cx)?;
    let streets = Streets {
        shapes,
        ways,
        sites: network.placed_sites().map(|(_, at)| at).collect(),
        sources: network.sites.those(|site| site.source).iter().map(|site| site.index()).collect(),
        obstacles: Obstacles { avoided, ..std::mem::take(&mut network.obstacles) },
        snap: options.snap,
        drops: options.drops.unwrap_or(DROPS) as usize,
        max_drop: options.max_drop.unwrap_or(MISPLACED),
    };
    let graph = streets.connect(&network.ruler()).map_err(|error| {
        let cure = "if they are candidate links, give them as the input, without @[streets]";
        Error::new(format_args!("{error}; {cure}")).in_file(path)
    })?;
    if graph.links.is_empty() && graph.unused.is_empty() {
        return Err(Error::new("the lines have no length").in_file(path));
    }
    check_reach(&graph, streets.max_drop, network, cx)?;
    street_links::add(graph, &lines, risks, network, cx)
}

const BUILT: Way = Way { kind: WayKind::Duct, at_grade: true, access: Access::Fixed, rate: None };

impl Layout {
    /// Adds the streets, and returns where their rates come from unless they are 1. The network
    /// gets the file's obstacles.
    fn add_streets(
        &mut self,
        path: &Path,
        network: &mut Network,
        cx: &mut Context<'_>,
    ) -> Result<Option<String>> {
        let layers = match cx.load(path, Wanted::Lines)? {
            Contents::Layers(layers) => layers,
            Contents::Document(document) => Vec::from_iter(graph_as_layer(*document, cx)?),
            _ => Vec::new(),
        };
        let lines = features::take(layers, Wanted::Lines, network, cx)?.lines;
        if lines.shapes.vertices().is_empty() {
            bail!("expected streets, but the file has no lines");
        }
        let mut columns = cx.columns(&lines.table, Kind::Links);
        // A road's own status says nothing of ducts.
        while columns.get(Role::Status).is_some() && !columns.is_chosen(Role::Status) {
            columns.revoke(Role::Status);
        }
        let (marks, tags) = (marks::read(&columns, cx)?, Tags::of(&lines.table));
        let (prices, source) = street_rates::read(&columns, &tags, cx)?;
        let (mut ways, mut others) = (Vec::new(), 0);
        for (line, (row, &mark)) in lines.table.rows().zip(&marks).enumerate() {
            let price = prices.of(row);
            let is_fixed = mark.usage.is_some_and(|usage| usage != Use::Candidate);
            let way = match tags.line(row, price.class_key()) {
                LineClass::Street(way) => Some(way),
                _ if is_fixed => Some(Way::STREET),
                LineClass::Barrier => {
                    network.obstacles.barriers.push(Geometry::line(lines.shapes[line].to_vec()));
                    None
                }
                LineClass::Other => None,
            };
            others += usize::from(way.is_none());
            let way = way.filter(|_| is_fixed || mark.usage.is_some() && price != Price::Never);
            let way = way.map(|way| Way {
                access: if is_fixed { Access::Fixed } else { way.access },
                ..way
            });
            let priced =
                |way: Way| Ok((Way { rate: prices.rate(row, price, way, mark)?, ..way }, mark));
            ways.push(way.map(priced).transpose()?);
        }
        if ways.iter().all(Option::is_none) {
            bail!(
                "no line is a street: each is tagged as something else, such as a river or a \
                 railway, or is never to be used; @[rates FILE] can price a class of lines"
            );
        } else if others > 0 {
            cx.note(format!("lines that are not tagged as streets take no trench: {others}"));
        }
        self.add(&lines, |line| ways[line], marks::risks(&columns, false, cx)?);
        Ok(source)
    }

    fn add_built(&mut self, lines: &Lines, cx: &mut Context<'_>) -> Result<()> {
        let columns = cx.attributes(&lines.table, Kind::Links, lines.is_own);
        let (marks, kinds) = (built::marks(&columns, cx)?, lines.table.column_called("kind"));
        let describe = |line: usize| {
            let (is_drop, mark) = (lines.table.row(line).get(kinds) == Some("drop"), marks[line]?);
            let kind = if is_drop { WayKind::Drop } else { WayKind::Duct };
            Some((Way { kind, ..BUILT }, Mark { safe: mark.safe || is_drop, ..mark }))
        };
        self.add(lines, describe, marks::risks(&columns, lines.is_own, cx)?);
        Ok(())
    }

    /// Adds those of `lines` that have a description. The `risks` are groups of them.
    fn add(
        &mut self,
        lines: &Lines,
        describe: impl Fn(usize) -> Option<(Way, Mark)>,
        mut risks: RiskGroups,
    ) {
        let mut places = vec![None; lines.shapes.len()];
        for (line, (shape, &feature)) in lines.shapes.iter().zip(&lines.features).enumerate() {
            if let Some((way, Mark { usage: Some(usage), safe, availability })) = describe(line) {
                places[line] = Some(self.lines.len());
                self.shapes.push(shape.iter().copied());
                self.ways.push(way);
                self.lines.push(Line { feature, usage, safe, way, availability });
            }
        }
        risks.renumber(|line| places[line]);
        self.risks.absorb(risks, 0, fold);
    }
}

/// Tells of the sites that have no drop. Without a limit of the user's, a far one is an error.
fn check_reach(
    graph: &StreetGraph,
    max_drop: f64,
    network: &Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    let (far, enclosed): (Vec<(usize, f64)>, Vec<_>) =
        graph.out_of_reach.iter().partition(|site| site.1 > max_drop);
    let listed = |sites: &[(usize, f64)]| {
        network.sites.listed(&Vec::from_iter(sites.iter().map(|site| NodeId::new(site.0))))
    };
    if let Some(&(site, furthest)) = far.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
        let (sites, furthest) = (listed(&far), furthest.ceil());
        if cx.options.max_drop.is_none() {
            bail!(
                "the streets lie far from {sites}, and {furthest} m from {}; are x and y swapped, \
                 or is a coordinate system wrong? If not, set a limit with @[max_drop METRES]",
                quoted(&network.sites[NodeId::new(site)].name)
            );
        }
        cx.warnings.push(format!(
            "no street is within @[max_drop] of {sites}; @[max_drop {furthest}] reaches all"
        ));
    }
    if !enclosed.is_empty() {
        cx.warnings.push(format!("every drop of {} would cross @[avoid]", listed(&enclosed)));
    }
    Ok(())
}
