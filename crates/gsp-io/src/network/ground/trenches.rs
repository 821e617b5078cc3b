//! Links that run together, and so would fail together.

use gsp_core::{NodeId, Point};
use gsp_geo::{Stretch, shared_trenches};

use super::spelt;
use crate::error::{Error, Result, bail, quoted};
use crate::network::{Candidate, Network};
use crate::{Feature, memory};

/// The metres within which lines are pointed out as running together, without the option.
const CLOSE: f64 = 1.0;

impl Network {
    /// Makes risk groups of links that run together if the user asks, and else warns of them.
    pub(super) fn find_trenches(
        &mut self,
        links: &[Candidate],
        is_any_pair: bool,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let asked = self.ground.options.shared_within;
        let is_protected = || self.needs().into_iter().any(|paths| paths > 1);
        if asked.is_none()
            && (!self.ground.is_drawn() || is_any_pair || self.literal || !is_protected())
        {
            return Ok(());
        }
        if is_any_pair || self.extent().is_none() {
            bail!(
                "@[shared_within] needs links that are drawn, or listed between sites with coordinates"
            );
        }
        let geography = &self.ground.geography;
        memory::ensure((links.len() + geography.shapes.vertices().len()) * memory::INDEXED_BYTES)?;
        let straight = |link: &Candidate| {
            Some([self.sites[link.from].position?, self.sites[link.to].position?])
        };
        let straight: Vec<Option<[Point; 2]>> = links.iter().map(straight).collect();
        let stretch = |(place, link): (usize, &Candidate)| match geography.stretches.get(place) {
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
        let width = asked.unwrap_or(CLOSE.min(self.snap(&Default::default(), self.extent())));
        let found = shared_trenches(&self.ruler(), &stretches, width);
        if asked.is_some() {
            let trenches = found.map_err(|error| Error::new(error).at("@[shared_within]"))?;
            notes.push(format!(
                "groups of links that run within {width} m of one another, and fail together: {}",
                trenches.len()
            ));
            for (number, trench) in (1..).zip(trenches) {
                self.risk_groups
                    .push(format!("Trench {number} at {}", spelt(trench.at)), trench.stretches);
            }
            return Ok(());
        }
        let mut trenches = found.unwrap_or_default();
        let covers = self.risk_groups.covers();
        trenches.retain(|trench| !covers(&trench.stretches));
        if let Some(first) = trenches.first() {
            let name = |end: NodeId| quoted(&self.sites[end].name);
            let Candidate { from, to, .. } = links[first.stretches[0]];
            self.warnings.push(format!(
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
}
