//! What no straight link may cross.

use gsp_core::Use;
use gsp_geo::{Avoided, Flaw, Geometry};

use crate::context::Context;
use crate::error::{Result, bail};
use crate::load::{Contents, Wanted};
use crate::network::Network;

/// The polygons and lines of the option `avoid`, in the network's system.
pub(super) fn read(network: &mut Network, cx: &mut Context<'_>) -> Result<Vec<Geometry>> {
    let Some(path) = &cx.options.avoid else { return Ok(Vec::new()) };
    if network.placed_sites().next().is_none() {
        bail!("@[avoid] needs the places of the sites; give them with @[sites FILE]");
    }
    cx.in_file(path, |cx| {
        let mut shapes = Vec::new();
        if let Contents::Layers(layers) = cx.load(path, Wanted::Shapes)? {
            for mut layer in layers {
                network.adopt_layer(&mut layer, cx.options, &mut cx.notes)?;
                shapes.extend(layer.geometries.into_iter().flatten());
            }
        }
        shapes.retain(|shape| !shape.lines.is_empty() || !shape.polygons.is_empty());
        if shapes.is_empty() {
            bail!("expected what to avoid, but the file has no polygons or lines");
        }
        Ok(shapes)
    })
}

/// Removes the straight candidates that cross what is to be avoided. Streets have none.
pub(crate) fn avoid_obstacles(network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    if cx.options.avoid.is_none() || network.geography.follows_streets {
        return Ok(());
    }
    let shapes = read(network, cx)?;
    let avoided = Avoided::new(&network.ruler(), shapes);
    let heirs = Vec::from_iter(network.links.iter().enumerate().map(|(place, link)| {
        let stretch = network.geography.stretches.get(place).copied().flatten();
        let is_straight = stretch.is_none_or(|stretch| stretch.flaw == Some(Flaw::Gap));
        let is_free = is_straight && link.usage == Use::Candidate;
        (!(is_free && network.ends(link).is_some_and(|ends| avoided.is_crossed(ends))))
            .then_some(place)
    }));
    network.keep_links(&heirs);
    let crossing = heirs.len() - network.links.len();
    cx.note(format!("straight links that would cross @[avoid] are no candidates: {crossing}"));
    Ok(())
}
