//! Links that run together, and so would fail together.

use gsp_core::{Link, NodeId, Point};
use gsp_geo::{Stretch, shared_trenches};

use crate::context::Context;
use crate::error::{Error, Result, bail, quoted};
use crate::geography::Feature;
use crate::network::Network;
use crate::network::spelt;

/// The metres within which lines are pointed out as running together, without the option.
const CLOSE: f64 = 1.0;

/// Makes risk groups of links that run together if the user asks, and else warns of them.
pub(crate) fn find_trenches(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let (links, is_any_pair) = (&network.links, network.is_open);
    let asked = cx.options.shared_within;
    let is_protected = || network.needs().into_iter().any(|paths| paths > 1);
    if asked.is_none() && (!network.is_drawn() || is_any_pair || network.literal || !is_protected())
    {
        return Ok(());
    }
    if is_any_pair || network.extent().is_none() {
        bail!(
            "@[shared_within] needs links that are drawn, or listed between sites with coordinates"
        );
    }
    let geography = &network.geography;
    let straight =
        |link: &Link| Some([network.sites[link.from].position?, network.sites[link.to].position?]);
    let straight: Vec<Option<[Point; 2]>> = links.iter().map(straight).collect();
    let stretch = |(place, link): (usize, &Link)| match geography.stretches.get(place) {
        _ if link.safe => Stretch { shape: &[], line: 0 },
        Some(Some(drawn)) => {
            // The stretches of one feature are one line. Any other link is a line of its own.
            let line = drawn.feature.map_or(place, |Feature { layer, row }| {
                links.len() + row as usize * geography.layers.len() + layer as usize
            });
            Stretch { shape: &geography.shapes[drawn.shape], line }
        }
        _ => Stretch { shape: straight[place].as_ref().map_or(&[], |ends| ends), line: place },
    };
    let stretches = Vec::from_iter(links.iter().enumerate().map(stretch));
    let width = asked.unwrap_or(CLOSE.min(network.snap(cx.options)));
    let found = shared_trenches(&network.ruler(), &stretches, width);
    if asked.is_some() {
        let trenches = found.map_err(|error| Error::new(error).at("@[shared_within]"))?;
        cx.notes.push(format!(
            "groups of links that run within {width} m of one another, and fail together: {}",
            trenches.len()
        ));
        for (number, trench) in (1..).zip(trenches) {
            network
                .risk_groups
                .0
                .push((format!("Trench {number} at {}", spelt(trench.at)), trench.stretches));
        }
        return Ok(());
    }
    let mut trenches = found.unwrap_or_default();
    let covers = |links: &[usize]| {
        network.risk_groups.0.iter().any(|group| links.iter().all(|link| group.1.contains(link)))
    };
    trenches.retain(|trench| !covers(&trench.stretches));
    if let Some(first) = trenches.first() {
        let name = |end: NodeId| quoted(&network.sites[end].name);
        let Link { from, to, .. } = links[first.stretches[0]];
        cx.warnings.push(format!(
            "links overlap or share a trench ({} times, first that from {} to {} near {}), \
                 but count as separate paths; with @[shared_within METRES] they fail together",
            trenches.len(),
            name(from),
            name(to),
            spelt(first.at)
        ));
    }
    Ok(())
}
