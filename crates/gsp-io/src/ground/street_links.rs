//! The graph of the streets as a network's junctions and links.

use gsp_core::{Instance, Link, NodeId, Use};
use gsp_geo::{Course, LineKind, StreetGraph};

use super::streets::{Line, StreetLines};
use crate::error::{Result, bail};
use crate::geography::{LinkKind, Stretch};
use crate::network::{Network, Site};
use crate::units::Rounding;

impl Network {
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
            links.push(Link {
                usage: if best.is_some_and(|(_, line)| line.existing) {
                    Use::Existing
                } else {
                    Use::Candidate
                },
                length: Some(length),
                safe: link.course == Course::Drop || lines.clone().any(|(_, line)| line.safe),
                ..Link::new(ends[0], ends[1], Rounding::for_size(rate).cost(length * rate)?)
            });
            self.geography.stretches.push(Some(Stretch { shape: place, kind, length, feature }));
            if lines.clone().any(|(_, line)| line.kind == LineKind::Source) {
                ends.into_iter().for_each(|end| self.sites[end].make_source());
            }
        }
        if !drawn.risks.0.is_empty() {
            let mut stretches = vec![Vec::new(); drawn.lines.len()];
            for (place, link) in graph.links.iter().enumerate() {
                graph.lines(link.course).for_each(|line| stretches[line].push(place));
            }
            self.risk_groups = drawn.risks;
            self.risk_groups.renumber(|line| stretches[line].clone());
        }
        (self.links, self.is_open, self.length_unit) =
            (links, false, Some(crate::units::Unit::METRE));
        let geography = &mut self.geography;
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
                .find_map(|line| self.geography.name(drawn.lines[line].feature));
            link.ends.into_iter().for_each(|end| streets[end] = streets[end].or(name));
        }
        for ((number, &at), street) in (1..).zip(&graph.junctions).zip(&streets[sites..]) {
            let id = format!("{prefix}{number}");
            let site = match street {
                Some(street) => Site {
                    name: format!("{id} ({street:.30})"),
                    id: Some(id.into()),
                    ..Site::default()
                },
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
            .flat_map(|(_, site)| [Some(&*site.name), site.id.as_deref()])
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
