//! Candidate links for sites that come without any.

use gsp_core::{Instance, NodeId, Point};

use super::geometry::flatten;
use super::{Candidate, Network, yao};
use crate::error::{Result, bail};
use crate::memory;

/// Up to this many sites every pair is a candidate: half a million links.
const MOST_SITES_FOR_ALL_PAIRS: usize = 1000;

impl Network {
    /// Whether the candidates will be fewer than all pairs.
    pub(super) fn is_too_large_for_all_pairs(&self) -> bool {
        self.sites.len() > MOST_SITES_FOR_ALL_PAIRS
    }

    /// The candidates between the sites at `points`, without costs.
    pub(super) fn candidates(&self, points: &[Point]) -> Result<Vec<Candidate>> {
        let count = points.len();
        let pairs: Vec<_> = if self.is_too_large_for_all_pairs() {
            self.sparse_pairs(points)?
        } else {
            (0..count).flat_map(|from| (from + 1..count).map(move |to| (from, to))).collect()
        };
        memory::ensure(pairs.len() * size_of::<Candidate>())?;
        let candidate = |(from, to)| Candidate::new(NodeId::new(from), NodeId::new(to), None);
        Ok(pairs.into_iter().map(candidate).collect())
    }

    /// A Yao graph on all sites can meet the requirements. Those on the sites of each need, and
    /// the pairs themselves, add the long links that pass by sites that need less.
    fn sparse_pairs(&self, points: &[Point]) -> Result<Vec<(usize, usize)>> {
        let needs = self.needs();
        let mut tiers = needs.clone();
        tiers.sort_unstable();
        tiers.dedup();
        // With nothing required yet, as in a conversion, leave room for the usual two paths.
        let most = tiers.last().filter(|&&most| most > 0).map_or(2, |&most| most as usize);
        if points.len().saturating_mul(yao::CONES * most) > Instance::MAX_LINKS {
            bail!(
                "{most} paths between {} sites need more candidate links than the limit; \
                 ask for fewer paths, or list the links",
                points.len()
            );
        }
        memory::ensure(points.len() * yao::CONES * most * 4 * size_of::<(usize, usize)>())?;
        let flat = flatten(self.surface, points);
        let mut pairs = yao::links(&flat, most);
        for &tier in tiers.iter().skip(1).take(8) {
            let members: Vec<usize> = (0..needs.len()).filter(|&at| needs[at] >= tier).collect();
            let links =
                yao::links(&members.iter().map(|&at| flat[at]).collect::<Vec<_>>(), tier as usize);
            pairs.extend(links.into_iter().map(|(from, to)| (members[from], members[to])));
        }
        let wanted = self.pairs.iter().filter(|pair| pair.paths > 0 && pair.from != pair.to);
        pairs.extend(wanted.map(|pair| (pair.from.index(), pair.to.index())));
        pairs.iter_mut().for_each(|pair| *pair = (pair.0.min(pair.1), pair.0.max(pair.1)));
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }

    pub(super) fn needs(&self) -> Vec<u32> {
        let mut needs: Vec<u32> = self.sites.iter().map(|(_, site)| site.level).collect();
        for pair in &self.pairs {
            for end in [pair.from.index(), pair.to.index()] {
                needs[end] = needs[end].max(pair.paths);
            }
        }
        needs
    }
}
