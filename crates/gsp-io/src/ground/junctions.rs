//! Joining drawn links where they meet other than at their ends.

use gsp_core::{Cost, Link, NodeId, Point, Use};
use gsp_geo::{DrawnLine, DrawnNetwork, DrawnNode, Flaw, LinePart};

use crate::context::Context;
use crate::error::Result;
use crate::network::{Network, Site};
use crate::units::Rounding;

/// Splits the drawn links where they meet, and adds candidates across narrow gaps. The first part
/// of a link keeps its place, and each has its share of the cost.
pub(crate) fn join_lines(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let line = |(place, link): (usize, &Link)| DrawnLine {
        shape: network.shape(place).unwrap_or_default(),
        ends: [link.from.index(), link.to.index()],
    };
    let node =
        |(_, site): (_, &Site)| DrawnNode { at: site.position, is_site: site.feature.is_some() };
    let drawn = DrawnNetwork {
        lines: network.links.iter().enumerate().map(line).collect(),
        nodes: network.sites.iter().map(node).collect(),
        snap: network.snap(cx.options),
        closes_gaps: cx.options.snap.is_none() && network.system().is_some(),
    };
    let split = drawn.split(&network.ruler());
    if split.parts.is_empty() && split.gaps.is_empty() {
        return Ok(());
    }
    for &at @ Point { x, y } in &split.junctions {
        network.sites.push(Site {
            position: Some(at),
            anonymous: true,
            ..Site::named(format!("{x} {y}"))
        });
    }
    let mut heirs = Vec::from_iter((0..network.links.len()).map(|place| vec![place]));
    for gap in &split.gaps {
        let own = network.links[gap.line];
        let whole = network.length(network.shape(gap.line).unwrap_or_default());
        let cost = share(own.listed_cost, network.length(&gap.shape), whole)?;
        let link = Link { listed_cost: cost, usage: Use::Candidate, safe: false, ..own };
        heirs[gap.line].push(network.links.len());
        put(network.links.len(), link, gap, Some(Flaw::Gap), network);
    }
    for parts in split.parts.chunk_by(|a, b| a.line == b.line) {
        let (first, own) = (parts[0].line, network.links[parts[0].line]);
        let whole = parts.iter().map(|part| network.length(&part.shape)).sum();
        let mut rest = own.listed_cost;
        for part in &parts[1..] {
            let cost = share(own.listed_cost, network.length(&part.shape), whole)?.min(rest);
            rest = rest.saturating_sub(cost);
            heirs[first].push(network.links.len());
            put(network.links.len(), Link { listed_cost: cost, ..own }, part, None, network);
        }
        put(first, Link { listed_cost: rest, ..own }, &parts[0], None, network);
    }
    network.risk_groups.renumber(|link| heirs[link].clone());
    if !split.gaps.is_empty() {
        let count = split.gaps.len();
        cx.note(format!(
            "gaps of a few metres between lines are candidates: {count}; @[snap 1] leaves them open"
        ));
    }
    Ok(())
}

fn share(cost: Cost, length: f64, whole: f64) -> Result<Cost> {
    let share = if whole > 0.0 { length / whole } else { 0.0 };
    Rounding::for_size(cost.to_f64()).cost(cost.to_f64() * share)
}

/// Makes `part` the link at `place`, which may be one past the last.
fn put(place: usize, link: Link, part: &LinePart, flaw: Option<Flaw>, network: &mut Network) {
    let [from, to] = part.ends.map(NodeId::new);
    let link = Link { from, to, length: Some(network.length(&part.shape)), ..link };
    network.links.resize(network.links.len().max(place + 1), link);
    network.links[place] = link;
    let feature =
        network.geography.stretches.get(part.line).and_then(|stretch| (*stretch)?.feature);
    network.draw(place, [from, to], &part.shape, feature);
    network.geography.stretches[place].iter_mut().for_each(|stretch| stretch.flaw = flaw);
}
