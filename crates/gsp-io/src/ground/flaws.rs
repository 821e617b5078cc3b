//! Telling the user what was wrong with the streets, and marking where.

use gsp_core::{LinkId, NodeId, Point};
use gsp_geo::{Course, LineKind, Locator, StreetGraph};

use super::streets::StreetLines;
use crate::context::Context;
use crate::error::quoted;
use crate::geography::{Flaw, FlawKind};
use crate::network::Network;
use crate::network::spelt;

/// A drop is long from this many metres, if it is also...
const LONG_DROP: f64 = 100.0;
/// ...this many times the median drop.
const LONG_DROP_RATIO: f64 = 5.0;
/// Fragments that are left out get a warning from this share of all lines' length.
const MUCH_LOOSE: f64 = 0.1;

impl Network {
    pub(super) fn report_flaws(
        &mut self,
        graph: &StreetGraph,
        drawn: &StreetLines,
        snap: f64,
        cx: &mut Context<'_>,
    ) {
        let flaws = self.flaws(graph, drawn);
        let of =
            |kind| Vec::from_iter(flaws.iter().copied().filter(|flaw: &Flaw| flaw.kind == kind));
        let total = |flaws: &[Flaw]| flaws.iter().fold(0.0, |sum, flaw| sum + flaw.metres);
        let (snapped, twice) = (of(FlawKind::Snapped), of(FlawKind::Duplicate));
        if !snapped.is_empty() {
            cx.notes.push(format!(
                "gaps of up to {snap} m between lines were closed: {}",
                snapped.len()
            ));
        }
        self.report_near_misses(&of(FlawKind::NearMiss), cx);
        if !twice.is_empty() {
            cx.notes.push(format!(
                "{:.0} m of street are drawn more than once, and count once",
                total(&twice)
            ));
        }
        if graph.loose_pieces > 0 {
            let metres: f64 = graph.fragments.iter().map(|line| self.length(line)).sum();
            let passed = of(FlawKind::Fragment);
            let effect = match passed.len() {
                0 => String::new(),
                count => format!(
                    "; that adds {:.0} m to the drops of {count} of the sites",
                    total(&passed)
                ),
            };
            let remark = format!(
                "loose fragments of street were left out: {}, of {metres:.0} m in all{effect}",
                graph.loose_pieces
            );
            let streets = graph.links.iter().filter(|link| link.course != Course::Drop);
            let all = streets.fold(metres, |sum, link| sum + link.metres);
            if passed.is_empty() || metres < MUCH_LOOSE * all {
                cx.notes.push(remark);
            } else {
                cx.warnings.push(remark + "; join them to the rest, or give each a source");
            }
        }
        self.report_unjoined(graph, cx);
        let long = of(FlawKind::LongDrop);
        if let Some(longest) = long.iter().max_by(|a, b| a.metres.total_cmp(&b.metres)) {
            let site = longest.link.map_or(0, |link| graph.links[link.index()].ends[0]);
            cx.notes.push(format!(
                "drops that are far longer than most: {}, up to {:.0} m at {}; \
                 @[max_drop METRES] sets a limit",
                long.len(),
                longest.metres,
                quoted(&self.sites[NodeId::new(site)].name)
            ));
        }
        if let Some(&(_, furthest)) = graph.out_of_reach.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            let sites =
                Vec::from_iter(graph.out_of_reach.iter().map(|&(site, _)| NodeId::new(site)));
            cx.warnings.push(format!(
                "no street is within @[max_drop] of {}; @[max_drop {}] reaches all",
                self.sites.listed(&sites),
                furthest.ceil()
            ));
        }
        self.geography.flaws = flaws;
    }

    /// Tells of what a user may have expected to be joined otherwise.
    fn report_unjoined(&mut self, graph: &StreetGraph, cx: &mut Context<'_>) {
        if let Some(&first) = graph.crossings.first() {
            cx.notes.push(format!(
                "lines cross without joining, as at a bridge: at least {}, such as at {}; \
                 give both a vertex where they do meet",
                graph.crossings.len(),
                spelt(first)
            ));
        }
        if let Some(&(at, metres)) = graph.stranded.iter().min_by(|a, b| a.1.total_cmp(&b.1)) {
            cx.warnings.push(format!(
                "existing lines reach neither the streets nor a site, and so are of no use: {}; \
                 @[snap {}] joins that which ends at {}",
                graph.stranded.len(),
                metres.floor() + 1.0,
                spelt(at)
            ));
        }
        if let Some(&first) = graph.stacked.first() {
            cx.notes.push(format!(
                "sites that lie at another site share its drop: {}, such as {}",
                graph.stacked.len(),
                quoted(&self.sites[NodeId::new(first)].name)
            ));
        }
    }

    pub(super) fn report_near_misses(&mut self, misses: &[Flaw], cx: &mut Context<'_>) {
        let Some(widest) = misses.iter().max_by(|a, b| a.metres.total_cmp(&b.metres)) else {
            return;
        };
        let step = 10f64.powf(widest.metres.log10().floor() - 1.0);
        let snap = format!("{:.1e}", ((widest.metres / step).floor() + 1.0) * step)
            .parse()
            .unwrap_or(widest.metres);
        cx.warnings.push(format!(
            "lines end near others but leave a gap: {}, such as at {}; \
             @[snap {snap}] closes such gaps",
            misses.len(),
            spelt(widest.at)
        ));
    }

    fn flaws(&self, graph: &StreetGraph, drawn: &StreetLines) -> Vec<Flaw> {
        let flaw = |kind, at: Point, link: Option<usize>, metres| Flaw {
            kind,
            at,
            link: link.map(LinkId::new),
            metres,
        };
        let mut flaws = Vec::from_iter(
            graph
                .near_misses
                .iter()
                .map(|&(at, metres)| flaw(FlawKind::NearMiss, at, None, metres)),
        );
        let mut drops = vec![None; self.sites.len()];
        for (place, link) in graph.links.iter().enumerate() {
            let streets = graph
                .lines(link.course)
                .map(|line| drawn.lines[line])
                .filter(|line| line.kind == LineKind::Street && !line.is_way_back);
            let kind = match link.course {
                Course::Gap(_) => Some(FlawKind::Snapped),
                Course::Along(_) => (streets.count() > 1).then_some(FlawKind::Duplicate),
                Course::Drop => {
                    drops
                        .get_mut(link.ends[0])
                        .into_iter()
                        .for_each(|drop| _ = drop.get_or_insert(place));
                    None
                }
            };
            flaws.extend(
                kind.map(|kind| flaw(kind, graph.shapes[place][0], Some(place), link.metres)),
            );
        }
        for &(site, metres) in &graph.passed_over {
            flaws.extend(
                drops[site].map(|drop| {
                    flaw(FlawKind::Fragment, graph.shapes[drop][0], Some(drop), metres)
                }),
            );
        }
        let mut lengths = Vec::from_iter(
            drops.into_iter().flatten().map(|drop| (graph.links[drop].metres, drop)),
        );
        lengths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let median = lengths.get(lengths.len().saturating_sub(1) / 2).map_or(0.0, |drop| drop.0);
        let long =
            lengths.into_iter().filter(|drop| drop.0 > LONG_DROP.max(LONG_DROP_RATIO * median));
        flaws.extend(long.map(|(metres, drop)| {
            flaw(FlawKind::LongDrop, graph.shapes[drop][0], Some(drop), metres)
        }));
        flaws
    }
}

/// Warns of nodes that lie on or near a drawn link which they are no end of.
pub(crate) fn point_out_gaps(network: &mut Network, cx: &mut Context<'_>) {
    /// A dead end is a near miss within this many times the snap of another line.
    const NEAR_MISS: f64 = 3.0;
    if network.literal {
        return;
    }
    let shapes = (0..network.links.len()).map(|link| network.shape(link).unwrap_or_default());
    let (locator, snap) = (Locator::of_lines(&network.ruler(), shapes), network.snap(cx.options));
    let ends = Vec::from_iter(network.links.iter().map(|link| [link.from, link.to]));
    let mut degrees = vec![0; network.sites.len()];
    let mut neighbours = vec![None; network.sites.len()];
    for (end, other) in ends.iter().flat_map(|&[from, to]| [(from, to), (to, from)]) {
        degrees[end.index()] += 1;
        neighbours[end.index()] = Some(other);
    }
    let (mut touches, mut misses) = (Vec::new(), Vec::new());
    for (node, at) in network.placed_sites() {
        let is_apart = |line: usize| {
            !ends[line].iter().any(|&end| {
                end.index() == node || Some(end) == neighbours[node] && degrees[node] == 1
            })
        };
        match locator.within(at, NEAR_MISS * snap).into_iter().find(|spot| is_apart(spot.item)) {
            Some(spot) if spot.metres <= snap => touches.push(at),
            Some(spot) if degrees[node] <= 1 => {
                misses.push(Flaw { kind: FlawKind::NearMiss, at, link: None, metres: spot.metres })
            }
            _ => {}
        }
    }
    if let Some(&first) = touches.first() {
        cx.warnings.push(format!(
                "points or ends of lines lie on the middle of other lines ({}, the first at {}), but \
                 lines join only at their ends; to join them there too, give them as @[streets FILE]",
                touches.len(),
                spelt(first)
            ));
    }
    network.report_near_misses(&misses, cx);
    network.geography.flaws = misses;
}
