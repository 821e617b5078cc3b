//! Everything that a map shows, before it takes a format.

use std::collections::BTreeMap;

use gsp_core::{Cost, Disjoint, Instance, LinkId, NodeId, Outcome, attached};
use gsp_markup::geometry::{Rect, Xy, xy};
use gsp_markup::text::grouped;

use crate::feeds::Feeds;
use crate::layout::Layout;
use crate::line::{Line, lines, shown_links};
use crate::style::{Casing, FLAW, Rank, Role, STREET, Style};
use crate::{Details, heading};

/// Streets are kept as far around the network as it is wide.
const SURROUNDINGS: Rect = Rect { min: xy(-1.0, -1.0), max: xy(2.0, 2.0) };

#[derive(Clone, Debug)]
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
    /// Each look by source and cable, the thinnest first, with its places among the links.
    pub(crate) feeds: Vec<(Style, Vec<usize>)>,
    feed_legend: Vec<(String, Style)>,
    pub(crate) streets: Vec<Vec<Xy>>,
    pub(crate) flaws: Vec<(Xy, String)>,
    /// The length of one unit of the layout, where a scale bar would be true.
    pub(crate) kilometres: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) name: String,
    /// Within the unit square.
    pub(crate) at: Xy,
    pub(crate) rank: Rank,
    /// This and the need are 0 for a site that is not served.
    pub(crate) level: u32,
    pub(crate) need: u32,
    pub(crate) prize: Option<Cost>,
    pub(crate) is_source: bool,
    pub(crate) is_on_spur: bool,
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
        let feeds = details.loads.and_then(|loads| Feeds::new(instance, loads, design.links()));
        for link in &mut links {
            link.feed = feeds.as_ref().and_then(|feeds| feeds.paint(link.id));
            (link.from, link.to) = (site_of(link.from), site_of(link.to));
            link.bends = layout.place_all(details.bends(link.id));
        }
        let site = |&node: &NodeId| {
            Site::new(instance, outcome, details, node, layout.points[node.index()])
        };
        let mut sites = Vec::from_iter(nodes.iter().map(site));
        details.spur_nodes.iter().for_each(|node| sites[site_of(node.index())].is_on_spur = true);
        let pairs = instance.requirements().pairs().iter();
        let pairs = pairs.map(|it| (site_of(it.from.index()), site_of(it.to.index()), it.paths));
        let streets = details.streets.iter().map(|street| layout.place_all(street));
        let flaws =
            details.flaws.iter().filter_map(|(at, text)| Some((layout.place(*at)?, text.clone())));

        let mut notes = Vec::from_iter(layout.remark.clone());
        if !has_streets && shown.count() < instance.link_count() {
            let (drawn, all) = (grouped(shown.count()), grouped(instance.link_count()));
            notes.push(format!(
                "The map shows {drawn} of the {all} links: the design and each site's cheapest others."
            ));
        }
        let attached = attached(instance, design);
        let is_idle = |link| attached.link(link).to != instance.link(link).to;
        let title = Some(instance.name()).filter(|name| !name.is_empty());
        Self {
            title: title.unwrap_or("Network design").to_owned(),
            disjoint: instance.disjoint(),
            distinct_sources: instance.has_distinct_sources(),
            figures: heading::figures(instance, outcome),
            summary: heading::summary(instance, outcome),
            warnings: Vec::new(),
            notes,
            sites,
            pairs: pairs.collect(),
            groups: groups(instance, details, &links[..design.count()]),
            leaves: (0..nodes.len()).filter(|&at| attached.is_leaf(nodes[at])).collect(),
            idle_links: (0..design.count()).filter(|&at| is_idle(links[at].id)).collect(),
            feeds: by_feed(&links),
            feed_legend: feeds.as_ref().map(Feeds::legend).unwrap_or_default(),
            links,
            streets: streets.filter(|it| it.iter().any(|&at| SURROUNDINGS.contains(at))).collect(),
            flaws: flaws.collect(),
            kilometres: layout.kilometres,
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

impl Site {
    fn new(
        instance: &Instance,
        outcome: &Outcome,
        details: &Details<'_>,
        node: NodeId,
        at: Xy,
    ) -> Self {
        let requirements = instance.requirements();
        let (mut level, mut need) = (requirements.level(node), requirements.need(node));
        let (prize, is_source) = (instance.prize(node), requirements.is_source(node));
        let links = instance.incident(node).iter().map(|at| at.link);
        let mut links = links.filter(|&link| outcome.design.contains(link));
        let is_unserved = outcome.unserved.binary_search(&node).is_ok();
        if is_unserved {
            let pairs = requirements.pairs().iter().filter(|it| it.from == node || it.to == node);
            (level, need) = (0, pairs.map(|pair| pair.paths).max().unwrap_or(0));
        }
        // Along a line that feeds anywhere, only the spots that are tapped get a dot.
        let is_junction = details.is_junction(node);
        let is_tapped = links.clone().any(|link| !instance.link(link).is_existing());
        let rank = match need {
            _ if is_source && (is_tapped || !is_junction) => Rank::Source,
            _ if is_unserved => Rank::Unserved,
            _ if prize.is_some() => Rank::Served,
            0 if is_junction => Rank::Hidden,
            0 if links.next().is_some() => Rank::Junction,
            0 => Rank::Unused,
            1 => Rank::OnePath,
            2 => Rank::TwoPaths,
            _ => Rank::MorePaths,
        };
        let name = instance.node_name(node).into_owned();
        Self { name, at, rank, level, need, prize, is_source, is_on_spur: false }
    }
}

fn by_feed(links: &[Line]) -> Vec<(Style, Vec<usize>)> {
    let mut feeds = BTreeMap::new();
    for (at, paint) in links.iter().enumerate().filter_map(|(at, link)| Some((at, link.feed?))) {
        let style = Style { paint, ..Role::Build.style() };
        feeds
            .entry((paint.width.to_bits(), paint.stroke))
            .or_insert((style, Vec::new()))
            .1
            .push(at);
    }
    feeds.into_values().collect()
}

/// `design` is the lines of the design, in order.
fn groups(
    instance: &Instance,
    details: &Details<'_>,
    design: &[Line],
) -> Vec<(String, Vec<usize>, bool)> {
    let place = |link: &LinkId| design.binary_search_by_key(link, |line| line.id).ok();
    let groups = instance.risk_groups().iter().enumerate().map(|(at, group)| {
        let links = Vec::from_iter(group.links.iter().filter_map(place));
        (group.name.clone(), links, details.spur_groups.contains(&at))
    });
    groups.filter(|group| !group.1.is_empty()).collect()
}
