//! The graph of the streets as a network's junctions and links.

use gsp_core::{Instance, NodeId};
use gsp_geo::{Course, LineKind, StreetGraph};

use super::streets::{Line, StreetLines};
use crate::error::{Result, bail};
use crate::geography::Stretch;
use crate::network::geometry::Rounding;
use crate::network::{Candidate, Links, Network, Site};
use crate::{LinkKind, memory};

impl Network {
    /// With streets and no other requirement, every site needs one path.
    pub(crate) fn require_all_by_default(&mut self, notes: &mut Vec<String>) {
        self.literal = false;
        let is_asked_for = |site: &Site| !site.source && (site.terminal || site.level > 0);
        let is_left = |site: &Site| !site.source && site.prize.is_none() && !is_asked_for(site);
        if self.pairs.is_empty() && !self.sites.iter().any(|(_, site)| is_asked_for(site)) {
            self.sites.iter_mut().for_each(|site| site.terminal = is_left(site));
            let required = self.sites.iter().filter(|(_, site)| site.terminal).count();
            if required > 0 && self.sites.iter().any(|(_, site)| site.prize.is_some()) {
                notes.push(format!(
                    "sites without a prize are required: {required}; \
                     a prize of 0 makes one optional"
                ));
            }
            return;
        }
        let left = self.sites.iter().filter(|(_, site)| is_left(site)).count();
        if left > 0 && self.pairs.is_empty() {
            notes.push(format!(
                "sites that are not marked as terminals and ask for no paths \
                 need not be connected: {left}; give them 1 path if they should be"
            ));
        }
    }

    pub(super) fn follow_streets(
        &mut self,
        graph: StreetGraph,
        drawn: StreetLines,
        drop_rate: f64,
    ) -> Result<()> {
        if graph.links.len() > Instance::MAX_LINKS {
            bail!(
                "the streets make {} links, over the limit of {}",
                graph.links.len(),
                Instance::MAX_LINKS
            );
        }
        memory::ensure(
            graph.junctions.len() * memory::SITE_BYTES + graph.links.len() * memory::LINK_BYTES,
        )?;
        self.add_junctions(&graph, &drawn);
        let mut links = Vec::with_capacity(graph.links.len());
        for (place, link) in graph.links.iter().enumerate() {
            let ends = link.ends.map(NodeId::new);
            let lines = graph.lines(link.course).map(|line| (line, &drawn.lines[line]));
            // Of lines drawn over one another, the built or else the cheapest one counts.
            let rank = |(number, line): &(usize, &Line)| (!line.existing, line.rate, *number);
            let best = lines
                .clone()
                .min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("rates are numbers"));
            let (rate, kind, feature) = match best {
                Some((_, line)) => (line.rate, LinkKind::Street, Some(line.feature)),
                None => (drop_rate, LinkKind::Drop, self.sites[ends[0]].feature),
            };
            let length = (link.metres * 1000.0).round() / 1000.0;
            links.push(Candidate {
                existing: best.is_some_and(|(_, line)| line.existing),
                safe: link.course == Course::Drop || lines.clone().any(|(_, line)| line.safe),
                ..Candidate::new(
                    ends[0],
                    ends[1],
                    Some(Rounding::for_size(rate).cost(length * rate)?),
                )
            });
            self.ground.geography.stretches.push(Some(Stretch {
                shape: place,
                kind,
                length,
                feature,
            }));
            if lines.clone().any(|(_, line)| line.kind == LineKind::Source) {
                ends.into_iter().for_each(|end| self.sites[end].make_source());
            }
        }
        if !drawn.risks.is_empty() {
            let mut stretches = vec![Vec::new(); drawn.lines.len()];
            for (place, link) in graph.links.iter().enumerate() {
                graph.lines(link.course).for_each(|line| stretches[line].push(place));
            }
            self.risk_groups = drawn.risks.spread(&stretches);
        }
        self.links = Links::Listed(links);
        // What was drawn twice is merged already.
        self.twins = Some(Vec::new());
        let geography = &mut self.ground.geography;
        (geography.shapes, geography.backdrop, geography.follows_streets) =
            (graph.shapes, graph.fragments, true);
        Ok(())
    }

    /// A junction is called like `J12 (Mill Lane)`, so that every message says where it is.
    fn add_junctions(&mut self, graph: &StreetGraph, drawn: &StreetLines) {
        let (prefix, sites) = (self.junction_prefix(), self.sites.len());
        let mut streets = vec![None; sites + graph.junctions.len()];
        for link in &graph.links {
            let name = graph
                .lines(link.course)
                .find_map(|line| self.ground.geography.name(drawn.lines[line].feature));
            link.ends.into_iter().for_each(|end| streets[end] = streets[end].or(name));
        }
        for ((number, &at), street) in (1..).zip(&graph.junctions).zip(&streets[sites..]) {
            let id = format!("{prefix}{number}");
            let site = match street {
                Some(street) => {
                    Site { name: format!("{id} ({street:.30})"), id: Some(id), ..Site::default() }
                }
                None => Site::named(id),
            };
            self.sites.push(Site { position: Some(at), junction: true, ..site });
        }
    }

    /// `J`, or as many of them as no site's name starts with before a number.
    fn junction_prefix(&self) -> String {
        let taken = self
            .sites
            .iter()
            .flat_map(|(_, site)| [Some(&site.name), site.id.as_ref()])
            .flatten()
            .filter_map(|name| {
                let number = name.trim_start_matches(['J', 'j']);
                number
                    .starts_with(|c: char| c.is_ascii_digit())
                    .then_some(name.len() - number.len())
            });
        "J".repeat(taken.max().unwrap_or(0) + 1)
    }
}
