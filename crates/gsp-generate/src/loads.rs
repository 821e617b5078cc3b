//! Sources and cables that can hold every demand.

use gsp_core::{Cable, Cost, Instance, Load, Rng, Source};
use rand::seq::IteratorRandom;

use crate::{GenerateError, within};

/// Each cable holds this many times as much as the one before, and costs twice as much.
const CABLE_GROWTH: u32 = 3;
const MOST_CABLES: usize = 12;

/// `plain` with `sources` at random nodes and a catalogue of so many `cables`, of which the largest
/// holds all. Of several sources, each costs a twentieth of a link for each site to open.
pub(crate) fn add_loads(
    plain: &Instance,
    sources: usize,
    cables: Option<usize>,
    rng: &mut Rng,
) -> Result<Instance, GenerateError> {
    within("sources", sources, 1, plain.node_count() - 1)?;
    let sites = plain.requirements().terminals().len() as u32;
    let mean_cost = plain.links().map(|(_, link)| link.cost().to_f64()).sum::<f64>()
        / plain.link_count() as f64;
    let opening_cost = Cost::from(if sources > 1 {
        (mean_cost * f64::from(sites) / 20.0).ceil() as u32
    } else {
        0
    });
    let mut builder = plain.to_builder();
    for node in plain.nodes().sample(rng, sources) {
        builder.edit_node(node, |node| {
            node.source = Some(Source { opening_cost, ..Source::default() })
        });
    }
    let cables = cables.map_or(Ok(0), |count| within("cables", count, 1, MOST_CABLES))? as u32;
    for size in 0..cables {
        let capacity = Load::from(sites.div_ceil(CABLE_GROWTH.pow(cables - 1 - size)));
        let rate = Cost::from_attos((Cost::ONE.attos() / 10) << size);
        builder.rules.cables.push(Cable { name: String::new(), capacity, rate });
    }
    Ok(builder.build()?)
}
