//! Everything that a map shows, before it takes a format.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use gsp_analysis::{Purpose, Spur};
use gsp_core::{Cable, Disjoint, Failure, Features, Instance, LinkId, NodeId, Outcome, attached};
use gsp_markup::geometry::{Rect, Xy, xy};
use gsp_markup::svg::Paint;
use gsp_markup::text::grouped;
use serde::Serialize;

use crate::feeds::Feeds;
use crate::layout::Layout;
use crate::line::{Line, lines, shown_links};
use crate::site::Site;
use crate::style::{Casing, FLAW, Rank, Role, SOURCE_LINE, STREET, Style};
use crate::{Amounts, Details, heading};

/// Streets are kept as far around the network as it is wide.
const SURROUNDINGS: Rect = Rect { min: xy(-1.0, -1.0), max: xy(2.0, 2.0) };
/// How much wider a band is than the line on it, in pixels.
const BAND: f64 = 5.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub(crate) title: String,
    pub(crate) disjoint: Disjoint,
    pub(crate) distinct_sources: bool,
    /// The figures at the top, each with its caption.
    pub(crate) figures: Vec<(&'static str, String)>,
    /// A sentence on what is proven and what is built.
    pub(crate) summary: String,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// How the design was made.
    pub(crate) records: Vec<String>,
    pub(crate) amounts: Amounts,
    pub(crate) length_unit: String,
    /// The cables, the cheapest first.
    pub(crate) cables: Vec<Cable>,
    pub(crate) spurs: Vec<ShownSpur>,
    /// By link of the design, what would be lost without it, by how many sites, and the places of some.
    pub(crate) purposes: Vec<Option<(&'static str, usize, Vec<usize>)>>,
    /// The places of sites, each with the most hours of a year for which it is expected to be down.
    pub(crate) downtimes: Vec<(usize, f32)>,
    /// The nodes in order, but for junctions on no link that is shown.
    pub(crate) sites: Vec<Site>,
    pub(crate) links: Vec<Line>,
    /// Two of the sites, and the paths that they need.
    pub(crate) pairs: Vec<(usize, usize, u32)>,
    /// The risk groups that the design touches, each with its places among the links and whether it
    /// is a spur.
    pub(crate) groups: Vec<(String, Vec<usize>, bool)>,
    /// The places of the sites that are leaves and have several links.
    pub(crate) leaves: Vec<usize>,
    /// The places of the design's links that a leaf has and does not use.
    pub(crate) idle_links: Vec<usize>,
    /// See [`by_feed`].
    pub(crate) feeds: Vec<(Style, Vec<usize>)>,
    pub(crate) feed_legend: Vec<(String, Style)>,
    pub(crate) streets: Vec<Vec<Xy>>,
    pub(crate) source_lines: Vec<Vec<Xy>>,
    /// Places to ring, by style.
    pub(crate) rings: Vec<(Style, Vec<Xy>)>,
    pub(crate) flaws: Vec<(Xy, String)>,
    /// The length of one unit of the layout, where a scale bar would be true.
    pub(crate) kilometres: Option<f64>,
}

/// A spur, by places among the sites and the links.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ShownSpur {
    foot: usize,
    links: Vec<usize>,
    sites: Vec<usize>,
    sites_behind: usize,
    /// The risk group that it is, if it has no links.
    group: Option<String>,
}

impl Scene {
    pub(crate) fn new(instance: &Instance, outcome: &Outcome, details: &Details<'_>) -> Self {
        let design = &outcome.design;
        let has_streets = !details.streets.is_empty();
        let shown = if has_streets { design.clone() } else { shown_links(instance, design) };
        let mut links = lines(instance, design, &shown, details);
        let is_shown = |&node: &NodeId| {
            !details.is_junction(node)
                || instance.requirements().need(node) > 0
                || instance.incident(node).iter().any(|at| shown.contains(at.link))
        };
        let mut nodes = Vec::from_iter(instance.nodes().filter(is_shown));
        // Only a loop can end at a node that is not among them yet.
        nodes.extend(links.iter().filter(|it| it.from == it.to).map(|it| NodeId::new(it.from)));
        nodes.sort_unstable();
        nodes.dedup();
        let layout = Layout::new(instance, &links, details.metres_per_unit).fitted_to(&nodes);

        let site_of = |node: usize| nodes.partition_point(|other| other.index() < node);
        // Each spot of a source line would have a colour of its own.
        let loads = details.loads.filter(|_| {
            details.source_lines.is_empty() || instance.features().contains(Features::LOADS)
        });
        let feeds = loads.and_then(|loads| Feeds::new(instance, loads, design.links()));
        for link in &mut links {
            link.feed = feeds
                .as_ref()
                .filter(|_| design.contains(link.id))
                .and_then(|it| it.paint(link.id));
            (link.from, link.to) = (site_of(link.from), site_of(link.to));
            link.bends = layout.place_all(details.bends(link.id));
        }
        let site = |&node: &NodeId| {
            Site::new(instance, outcome, details, node, layout.points[node.index()])
        };
        let mut sites = Vec::from_iter(nodes.iter().map(site));
        for failure in details.exposed() {
            if let Failure::Node(node) = failure {
                sites[site_of(node.index())].is_on_spur = true;
            }
        }
        let pairs = instance.requirements().pairs().iter();
        let pairs = pairs.map(|it| (site_of(it.from.index()), site_of(it.to.index()), it.paths));
        let place =
            |link: LinkId| links[..design.count()].binary_search_by_key(&link, |it| it.id).ok();
        let spur = |spur: &Spur| ShownSpur {
            foot: site_of(spur.foot.index()),
            links: spur.links().filter_map(place).collect(),
            sites: spur.sites.iter().map(|site| site_of(site.index())).collect(),
            sites_behind: spur.sites_behind,
            group: spur.exposures.iter().find_map(|it| match it.failure {
                Failure::Group(at) => Some(instance.risk_groups()[at].name.clone()),
                _ => None,
            }),
        };
        let purpose = |it: &Purpose| {
            (it.loss.name(), it.count, it.sites.iter().map(|site| site_of(site.index())).collect())
        };
        let purposes = design.links().map(|link| details.purposes?.of(link).map(purpose)).collect();
        let downtimes = details
            .availability
            .iter()
            .map(|(site, it)| (site_of(site.index()), it.downtime()[1] as f32))
            .collect();
        let paid = design.links().map(|link| instance.link(link).cost());
        let amounts =
            Amounts::of(paid.chain([outcome.cost, outcome.objective]).chain(instance.budget()));

        let mut notes = Vec::from_iter(layout.remark.clone());
        if !has_streets && shown.count() < instance.link_count() {
            let (drawn, all) = (grouped(shown.count()), grouped(instance.link_count()));
            notes.push(format!(
                "The map shows {drawn} of the {all} links: the design and each site's cheapest others."
            ));
        }
        let attached = attached(instance, design);
        let is_idle = |link| attached.link(link).to != instance.link(link).to;
        let extras = details.loads.map(|loads| heading::extras(loads.costs, amounts));
        let mut cables = instance.rules().cables.clone();
        cables.sort_by_key(|cable| (cable.rate, cable.capacity));
        Self {
            title: heading::title(instance, outcome),
            disjoint: instance.disjoint(),
            distinct_sources: instance.has_distinct_sources(),
            figures: heading::figures(instance, outcome, amounts),
            summary: extras.unwrap_or_default() + &heading::summary(instance, outcome),
            amounts,
            purposes,
            downtimes,
            length_unit: instance.length_unit().to_owned(),
            cables,
            spurs: details.spurs.iter().map(spur).collect(),
            notes,
            sites,
            pairs: pairs.collect(),
            groups: groups(instance, details, &links[..design.count()]),
            leaves: (0..nodes.len()).filter(|&at| attached.is_leaf(nodes[at])).collect(),
            idle_links: (0..design.count()).filter(|&at| is_idle(links[at].id)).collect(),
            feeds: by_feed(&links),
            feed_legend: feeds.as_ref().map(Feeds::legend).unwrap_or_default(),
            links,
            ..Self::of_ground(&layout, details)
        }
    }

    /// A scene with nothing but what lies behind the network.
    pub(crate) fn of_ground(layout: &Layout, details: &Details<'_>) -> Self {
        let streets = details.streets.iter().map(|street| layout.place_all(street));
        let flaws =
            details.flaws.iter().filter_map(|(at, text)| Some((layout.place(*at)?, text.clone())));
        Self {
            streets: streets.filter(|it| it.iter().any(|&at| SURROUNDINGS.contains(at))).collect(),
            source_lines: details.source_lines.iter().map(|line| layout.place_all(line)).collect(),
            flaws: flaws.collect(),
            kilometres: layout.kilometres,
            ..Self::default()
        }
    }

    /// The styles in use, the most important first.
    pub(crate) fn legend(&self) -> Vec<(String, Style)> {
        let has_role = |role: &Role| self.links.iter().any(|link| link.looks_like(*role));
        let has_casing = |it: &Casing| self.links.iter().any(|link| link.casing == Some(*it));
        let has_rank =
            |&rank: &Rank| rank != Rank::Hidden && self.sites.iter().any(|site| site.rank == rank);
        let styles = (Role::ALL.into_iter().rev().filter(has_role).map(Role::style))
            .chain(Casing::ALL.into_iter().rev().filter(has_casing).map(Casing::style))
            .chain((!self.streets.is_empty()).then_some(STREET))
            .chain((!self.source_lines.is_empty()).then_some(SOURCE_LINE))
            .chain(Rank::ALL.into_iter().rev().filter(has_rank).map(Rank::style))
            .chain((!self.flaws.is_empty()).then_some(FLAW));
        self.feed_legend
            .iter()
            .cloned()
            .chain(styles.map(|style| (style.label.to_owned(), style)))
            .collect()
    }

    /// The sites of `rank` and above.
    pub(crate) fn sites_from(&self, rank: Rank) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(move |site| site.rank >= rank)
    }
}

/// Each look of `links` that have a [`feed`](Line::feed), with its places among them, in the order
/// of drawing. Bands come first: without them a thick cable would hide that a link exists, or its casing.
pub(crate) fn by_feed(links: &[Line]) -> Vec<(Style, Vec<usize>)> {
    let mut strokes = BTreeMap::new();
    for (at, link) in links.iter().enumerate() {
        let Some(mut paint) = link.feed else { continue };
        let existing = (link.role == Role::Existing).then(|| Role::Existing.style());
        let bands =
            existing.into_iter().chain(link.casing.map(Casing::style)).map(|band| band.paint);
        for (depth, look) in [paint].into_iter().chain(bands).enumerate() {
            paint = if depth == 0 { look } else { Paint { width: paint.width + BAND, ..look } };
            let key = (Reverse(depth), paint.width.to_bits(), paint.stroke);
            let style = Style { paint, ..Role::Build.style() };
            strokes.entry(key).or_insert((style, Vec::new())).1.push(at);
        }
    }
    strokes.into_values().collect()
}

/// `design` is the lines of the design, in order.
fn groups(
    instance: &Instance,
    details: &Details<'_>,
    design: &[Line],
) -> Vec<(String, Vec<usize>, bool)> {
    let place = |link: &LinkId| design.binary_search_by_key(link, |line| line.id).ok();
    let exposed = details
        .exposed()
        .filter_map(|it| if let Failure::Group(at) = it { Some(at) } else { None });
    let exposed = HashSet::<usize>::from_iter(exposed);
    let groups = instance.risk_groups().iter().enumerate().map(|(at, group)| {
        let links = Vec::from_iter(group.links.iter().filter_map(place));
        (group.name.clone(), links, exposed.contains(&at))
    });
    groups.filter(|group| !group.1.is_empty()).collect()
}
