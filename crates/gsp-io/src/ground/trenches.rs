//! Links that run together, and so fail together.

use std::collections::HashMap;

use gsp_core::Link;
use gsp_geo::{Stretch, shared_trenches};

use crate::context::Context;
use crate::error::{Result, bail};
use crate::geography::Feature;
use crate::network::{Network, spelt};

/// The metres within which drawn lines lie in one trench, unless the user says otherwise.
const WIDTH: f64 = 1.0;

/// Makes a risk group of the links in each trench.
pub(crate) fn find_trenches(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let (options, given) = (cx.options, cx.options.shared_within);
    // A file of gsp's has its groups, unless more is asked of it now.
    let is_settled = network.literal && options.paths.is_none() && options.requirements.is_none();
    let is_protected = || network.needs().into_iter().any(|paths| paths > 1);
    if options.counts_lines_apart
        || given.is_none() && (is_settled || !network.is_drawn() || !is_protected())
    {
        return Ok(());
    } else if network.placed_sites().next().is_none() {
        bail!("@[shared_within] needs links that are drawn, or sites with coordinates");
    }
    let (links, geography) = (&network.links, &network.geography);
    let straight = Vec::from_iter(links.iter().map(|link| given.and(network.ends(link))));
    let stretch = |(place, link): (usize, &Link)| match geography.stretches.get(place) {
        _ if link.safe => Stretch { shape: &[], line: place },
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
    let width = given.unwrap_or_else(|| WIDTH.min(network.snap(&Default::default())));
    let mut trenches = match shared_trenches(&network.ruler(), &stretches, width) {
        Ok(trenches) => trenches,
        Err(error) => bail!(
            "{error}; narrow @[shared_within METRES], or count all lines apart with @[shared_within off]"
        ),
    };

    let mut groups: HashMap<usize, Vec<usize>> = HashMap::new();
    for (group, (_, links)) in network.risk_groups.0.iter().enumerate() {
        links.iter().for_each(|&link| groups.entry(link).or_default().push(group));
    }
    let of = |link: &usize| groups.get(link).map_or(&[][..], Vec::as_slice);
    let is_known = |links: &[usize]| {
        of(&links[0]).iter().any(|it| links.iter().all(|link| of(link).contains(it)))
    };
    trenches.retain(|trench| !is_known(&trench.stretches));
    if !trenches.is_empty() {
        cx.note(format!(
            "groups of links that run within {width} m of one another fail together: {}; \
             @[shared_within off] counts them apart",
            trenches.len()
        ));
    }
    for (number, trench) in (1..).zip(trenches) {
        network
            .risk_groups
            .0
            .push((format!("Trench {number} at {}", spelt(trench.at)), trench.stretches));
    }
    Ok(())
}
