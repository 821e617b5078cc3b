//! The last step: price the links, merge mirrored ones, and build the instance.

use gsp_core::{Cost, Instance, Link, NodeId, Use};

use super::geometry::Rounding;
use super::mirror::{self, Mirroring};
use super::{Candidate, Links, Metric, Network};
use crate::error::{Error, Result, bail, quoted};
use crate::{Input, memory};

impl Network {
    pub(crate) fn finish(mut self, mut notes: Vec<String>) -> Result<Input> {
        self.connect_marked_terminals();
        self.check_model(&mut notes)?;
        let (mut sparse, mut indices) = (false, None);
        let is_any_pair = matches!(self.links, Links::AnyPair(_));
        let mut links = match std::mem::take(&mut self.links) {
            Links::Listed(mut links) => {
                memory::ensure(links.len() * memory::LINK_BYTES)?;
                self.measure_links(&mut links, None)?;
                indices = self.merge_mirrored(&mut links, &mut notes);
                links
            }
            Links::AnyPair(metric) => {
                self.check_placed(self.sites.iter().map(|(node, _)| node), "or list the links")?;
                let points: Vec<_> =
                    self.sites.iter().filter_map(|(_, site)| site.position).collect();
                let mut links = self.candidates(&points)?;
                self.measure_links(&mut links, metric)?;
                sparse = self.is_too_large_for_all_pairs();
                links
            }
        };
        if sparse {
            notes.push(format!(
                "{} sites are too many to try every pair, so a sparse set of {} candidate links \
                 joins each to its nearest in every direction; \
                 any bound or proof holds for this set only",
                self.sites.len(),
                links.len()
            ));
        }
        let cost_source = self.cost_source.clone().unwrap_or_else(|| self.measure());
        let geography = self.finish_ground(&mut links, &mut indices, is_any_pair, &mut notes)?;
        let (warnings, states_requirements) =
            (std::mem::take(&mut self.warnings), !self.pairs.is_empty());
        let lengths = self.lengths.take();
        let input = Input {
            cost_source,
            notes,
            warnings,
            states_requirements,
            sparse,
            indices,
            geography,
            ..self.build(&links)?.into()
        };
        input.measured(lengths)
    }

    fn check_placed(&self, nodes: impl Iterator<Item = NodeId>, other_cure: &str) -> Result<()> {
        let mut unplaced: Vec<NodeId> =
            nodes.filter(|&node| self.sites[node].position.is_none()).collect();
        unplaced.sort_unstable();
        unplaced.dedup();
        let Some(&first) = unplaced.first() else { return Ok(()) };
        let is_placed = |node: NodeId| self.sites[node].position.is_some();
        // A site that has no row of its own may be a misspelling of one that has.
        let hint = self
            .sites
            .hint(&self.sites[first].name, is_placed)
            .filter(|_| self.sites[first].place.is_none());
        bail!(
            "costs are distances, but there are no coordinates for {}{}; add them, {other_cure}",
            self.sites.listed(&unplaced),
            hint.map(|hint| format!(" ({hint})")).unwrap_or_default()
        )
    }

    /// Gives each link that has no cost yet the distance between its ends.
    fn measure_links(&self, links: &mut [Candidate], metric: Option<Metric>) -> Result<()> {
        let unpriced = links.iter().filter(|link| link.cost.is_none());
        self.check_placed(
            unpriced.flat_map(|link| [link.from, link.to]),
            "or use @[cost COLUMN] or @[cost hops]",
        )?;
        let rounding = Rounding::for_sites(&self.sites);
        for link in links.iter_mut().filter(|link| link.cost.is_none()) {
            let ends = self.sites[link.from].position.zip(self.sites[link.to].position);
            let length = match &metric {
                Some(metric) => Some(metric(link.from, link.to)),
                None => ends.map(|(from, to)| self.distance(from, to)),
            };
            link.cost = length.map(|length| rounding.cost(length)).transpose()?;
        }
        Ok(())
    }

    /// Counting a link once for each direction would promise redundancy that does not exist.
    fn merge_mirrored(
        &mut self,
        links: &mut Vec<Candidate>,
        notes: &mut Vec<String>,
    ) -> Option<Vec<usize>> {
        if let Some(twins) = self.twins.take() {
            let indices = (!twins.is_empty()).then(|| mirror::merge(links, &twins))?;
            self.risk_groups.merge(&twins, &indices);
            return Some(indices);
        }
        if self.literal {
            return None;
        }
        match mirror::find(links) {
            Mirroring::None => None,
            Mirroring::Partial { pairs, example } => {
                let Candidate { from, to, .. } = links[example];
                self.warnings.push(format!(
                    "some links are listed in both directions ({pairs} in all, such as {} to {}), \
                     but not every link at one cost, so each listing counts as a parallel link; \
                     delete those that only repeat another",
                    quoted(&self.sites[from].name),
                    quoted(&self.sites[to].name)
                ));
                None
            }
            Mirroring::Complete(twins) => {
                let listed = links.len();
                let indices = mirror::merge(links, &twins);
                self.risk_groups.merge(&twins, &indices);
                notes.push(format!(
                    "every link is listed in both directions at one cost, \
                     so the {listed} listed were merged into {}",
                    links.len()
                ));
                Some(indices)
            }
        }
    }

    fn build(mut self, links: &[Candidate]) -> Result<Instance> {
        memory::ensure(links.len() * memory::LINK_BYTES + self.sites.len() * memory::NODE_BYTES)?;
        let mut builder = Instance::builder();
        builder.name = self.name;
        builder.surface = self.surface;
        builder.rules.disjoint = self.disjoint;
        for site in self.sites.iter_mut() {
            let node = builder.add_node(std::mem::take(&mut site.name));
            builder.require_level(node, site.level);
            if site.terminal {
                builder.mark_terminal(node);
            }
            if site.source {
                builder.add_source(node);
            }
            if let Some(prize) = site.prize {
                builder.prize(node, prize);
            }
            if let Some(position) = site.position {
                builder.place(node, position);
            }
        }
        for &Candidate { from, to, cost, existing, safe } in links {
            let cost: Cost = cost.expect("every link was priced or measured");
            let usage = if existing { Use::Existing } else { Use::Candidate };
            builder.push_link(Link { usage, safe, ..Link::new(from, to, cost) });
        }
        self.risk_groups.add_to(&mut builder);
        self.rules.add_to(&mut builder);
        for pair in self.pairs {
            builder.require(pair.from, pair.to, pair.paths);
        }
        builder.build().map_err(Error::new)
    }
}
