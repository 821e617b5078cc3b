//! Good designs that differ from one another, and ways to combine them.

use gsp_core::{Design, Weight};
use petgraph::unionfind::UnionFind;

use crate::engine::Engine;
use crate::network::{Link, Network, id, links_in};

const POOL_SIZE: usize = 12;

/// Sorted by weight, cheapest first.
#[derive(Default)]
pub(crate) struct Elite {
    members: Vec<(Weight, Design)>,
}

impl Elite {
    pub(crate) fn best(&self) -> Option<&(Weight, Design)> {
        self.members.first()
    }

    pub(crate) fn designs(&self) -> impl ExactSizeIterator<Item = &Design> + Clone {
        self.members.iter().map(|member| &member.1)
    }

    /// Once the pool is full, a newcomer replaces the most similar member that is no better.
    pub(crate) fn admit(&mut self, weight: Weight, design: &Design) {
        if self.designs().any(|member| member == design) {
            return;
        }
        let rank = self.members.partition_point(|member| member.0 < weight);
        if self.members.len() >= POOL_SIZE {
            let distance = |&index: &usize| difference(&self.members[index].1, design).count();
            let Some(rival) = (rank..self.members.len()).min_by_key(distance) else { return };
            self.members.remove(rival);
        }
        self.members.insert(rank, (weight, design.clone()));
    }
}

/// The links that only one of the designs has.
pub(crate) fn difference(a: &Design, b: &Design) -> Design {
    let mut difference = a.clone();
    difference.edit_words(|words| words.iter_mut().zip(b.words()).for_each(|(a, b)| *a ^= b));
    difference
}

/// Partition crossover: where `donor` differs from the engine's design in separate places, the
/// engine takes each place in which the donor is cheaper, if the design stays valid.
/// Returns whether it took any.
pub(crate) fn graft(engine: &mut dyn Engine, network: &Network, donor: &Design) -> bool {
    let mut links: Vec<Link> = links_in(&difference(engine.layout().design(), donor)).collect();
    let mut places = UnionFind::<u32>::new(network.node_count());
    for &link in &links {
        let [a, b] = network.ends[link as usize];
        places.union(a, b);
    }
    let place = |&link: &Link| places.find(network.ends[link as usize][0]);
    links.sort_by_cached_key(place);
    let mut changed = false;
    for links in links.chunk_by(|a, b| place(a) == place(b)) {
        let (added, dropped): (Vec<Link>, Vec<Link>) =
            links.iter().partition(|&&link| donor.contains(id(link)));
        let weight =
            |links: &[Link]| links.iter().map(|&link| network.weight(link)).sum::<Weight>();
        changed |= weight(&added) < weight(&dropped) && engine.exchange(network, &dropped, &added);
    }
    changed
}
