//! Safe reductions: an instance becomes independent parts with the same optimum.

mod blocks;
mod series;

use gsp_core::{Design, Disjoint, Instance, LinkId, NodeId};

use crate::network::{Link, Network, Node, Pair, id, links_in};
use series::Chains;

/// An instance as the links that every design has, and the parts that are left to decide.
pub(crate) struct Reduction {
    pub(crate) forced: Design,
    pub(crate) parts: Vec<(Network, Origin)>,
}

/// The user's links behind each link of a part.
pub(crate) struct Origin {
    starts: Vec<u32>,
    links: Vec<LinkId>,
}

impl Origin {
    pub(crate) fn of(&self, link: Link) -> &[LinkId] {
        &self.links[self.starts[link as usize] as usize..self.starts[link as usize + 1] as usize]
    }

    /// Adds the user's links behind `local` to `whole`.
    pub(crate) fn expand(&self, local: &Design, whole: &mut Design) {
        links_in(local).flat_map(|link| self.of(link)).for_each(|&link| whole.insert(link));
    }

    /// The part's share of `whole`.
    pub(crate) fn project(&self, whole: &Design) -> Design {
        self.select(|links| links.iter().all(|&link| whole.contains(link)))
    }

    /// The part's links whose user links pass `test`.
    pub(crate) fn select(&self, test: impl Fn(&[LinkId]) -> bool) -> Design {
        let count = self.starts.len() - 1;
        Design::from_links(count, (0..count as Link).filter(|&link| test(self.of(link))).map(id))
    }
}

/// Reduces the instance that has only the links of `among`, which must be a valid design.
pub(crate) fn reduce(instance: &Instance, among: &Design) -> Reduction {
    let requirements = instance.requirements();
    let as_pair = |demand: &gsp_core::Demand| Pair {
        ends: [demand.from.index() as Node, demand.to.index() as Node],
        paths: demand.paths,
    };
    let levels: Vec<u32> = instance.nodes().map(|node| requirements.level(node)).collect();
    let pairs: Vec<Pair> = requirements.pairs().iter().map(as_pair).collect();
    let chains = Chains::contract(instance, among, |node| requirements.need(NodeId::new(node)) > 0);

    let mut reduction = Reduction { forced: instance.existing().clone(), parts: Vec::new() };
    for block in blocks::split(instance.node_count(), &chains.ends, &levels, &pairs) {
        if let [bridge] = block.links[..] {
            chains.links(bridge).for_each(|link| reduction.forced.insert(link));
        } else {
            reduction.parts.push(part(instance, &chains, block));
        }
    }
    reduction
}

fn part(instance: &Instance, chains: &Chains, block: blocks::Block) -> (Network, Origin) {
    let mut origin = Origin { starts: vec![0], links: Vec::new() };
    for &chain in &block.links {
        origin.links.extend(chains.links(chain));
        origin.starts.push(origin.links.len() as u32);
    }
    let weight = |link: usize| {
        origin.of(link as Link).iter().map(|link| instance.weights()[link.index()]).sum()
    };
    let mut needs = block.levels.clone();
    for pair in &block.pairs {
        for node in pair.ends {
            needs[node as usize] = needs[node as usize].max(pair.paths);
        }
    }
    let one_path = needs.iter().all(|&need| need <= 1);
    let network = Network {
        disjoint: if one_path { Disjoint::Edge } else { instance.disjoint() },
        weights: (0..block.links.len()).map(weight).collect(),
        existing: origin.select(|links| links.iter().all(|&link| instance.link(link).existing)),
        ends: block.ends,
        levels: block.levels,
        pairs: block.pairs,
        needs,
    };
    (network, origin)
}
