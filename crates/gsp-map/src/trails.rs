//! Links as few strokes of the pen, which keeps a picture small and lets dashes run on.

use std::collections::HashMap;

use gsp_markup::geometry::Xy;

use crate::line::Line;
use crate::site::Site;

/// Lines that together run along each of `links` once.
pub(crate) fn trails(links: &[&Line], sites: &[Site]) -> Vec<Vec<Xy>> {
    let mut incident = HashMap::<usize, Vec<usize>>::new();
    for (at, link) in links.iter().enumerate() {
        [link.from, link.to].into_iter().for_each(|end| incident.entry(end).or_default().push(at));
    }
    let mut is_drawn = vec![false; links.len()];
    // The points after `site`, for as long as a link leads on.
    let mut walk = |mut site: usize| {
        let mut points = Vec::new();
        while let Some(at) = incident.get_mut(&site).and_then(Vec::pop) {
            if std::mem::replace(&mut is_drawn[at], true) {
                continue;
            }
            let Line { from, to, bends, .. } = links[at];
            if site == *from {
                points.extend(bends);
                site = *to;
            } else {
                points.extend(bends.iter().rev());
                site = *from;
            }
            points.push(sites[site].at);
        }
        points
    };
    let mut trails = Vec::new();
    for start in links.iter().map(|link| link.from) {
        while let mut trail = walk(start)
            && !trail.is_empty()
        {
            trail.reverse();
            trail.push(sites[start].at);
            trail.append(&mut walk(start));
            trails.push(trail);
        }
    }
    trails
}
