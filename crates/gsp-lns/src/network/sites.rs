//! The optional sites of a network.
//!
//! Each site has a *waiver*: a loop at its node that weighs what its prize does. A design holds the
//! waivers of the sites that it does not serve, so journals, the elite pool and crossover treat a
//! change of sites like a change of links.

use gsp_core::{Cost, Instance, Weight};
use gsp_graph::Adjacency;
use gsp_presolve::{Prizes, Scale, Ticks};

use super::index::{Link, NONE, Node};

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) node: Node,
    pub(crate) level: u32,
    pub(crate) prize: Weight,
    pub(crate) waiver: Link,
}

/// A site that has only one link, as a house has its drop. Whoever passes the other end can serve it.
#[derive(Clone, Copy)]
pub(crate) struct Pendant {
    pub(crate) node: Node,
    pub(crate) link: Link,
    pub(crate) prize: Weight,
}

/// [`Prizes`] in weights. Empty if there are none.
#[derive(Clone, Default)]
pub(crate) struct Sites {
    pub(crate) list: Vec<Site>,
    /// For each node, its place in the list.
    places: Vec<u32>,
    pendants: Adjacency<Pendant>,
    pub(crate) root: Option<Node>,
    pub(crate) required: Vec<(Node, u32)>,
    pub(crate) budget: Option<Weight>,
}

impl Sites {
    /// The sites at `image` of each node, with waivers from `first_waiver` on. Those that fall on
    /// one node become one, so they must have the same level.
    pub(crate) fn new(
        instance: &Instance,
        scale: Scale,
        prizes: &Prizes,
        image: &[Node],
        first_waiver: Link,
    ) -> Self {
        let weigh = |ticks: Ticks| instance.weigh(scale.cost(ticks));
        let (mut list, mut places) = (Vec::<Site>::new(), vec![NONE; image.len()]);
        for site in &prizes.sites {
            let node = image[site.node];
            if places[node as usize] == NONE {
                places[node as usize] = list.len() as u32;
                let waiver = first_waiver + list.len() as Link;
                list.push(Site { node, level: site.level, prize: 0, waiver });
            }
            list[places[node as usize] as usize].prize += weigh(site.prize);
        }
        // Weights round up, so the budget rounds down.
        let floor = |ticks| instance.weigh(scale.cost(ticks) + Cost::from_attos(1)) - 1;
        Self {
            list,
            places,
            pendants: Adjacency::default(),
            root: prizes.root.map(|root| image[root]),
            required: prizes.required.iter().map(|&(node, level)| (image[node], level)).collect(),
            budget: prizes.budget.map(floor),
        }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    #[inline]
    pub(crate) fn at(&self, node: Node) -> Option<&Site> {
        self.list.get(*self.places.get(node as usize)? as usize)
    }

    /// Notes the pendants of the graph whose links have these `ends`.
    pub(crate) fn find_pendants(&mut self, ends: &[[Node; 2]]) {
        if self.is_empty() {
            return;
        }
        let links = (0..).zip(ends).filter(|(_, [a, b])| a != b);
        let arcs = links.flat_map(|(link, &[a, b])| [(a, b, link), (b, a, link)]);
        let mut degrees = vec![0u32; self.places.len()];
        arcs.clone().for_each(|(tail, ..)| degrees[tail as usize] += 1);
        let pendants =
            arcs.filter(|arc| degrees[arc.1 as usize] == 1).filter_map(|(tail, node, link)| {
                Some((tail as usize, Pendant { node, link, prize: self.at(node)?.prize }))
            });
        self.pendants = Adjacency::new(degrees.len(), pendants);
    }

    #[inline]
    pub(crate) fn pendants_of(&self, node: Node) -> &[Pendant] {
        if self.is_empty() { &[] } else { &self.pendants[node as usize] }
    }

    pub(crate) fn richest(&self) -> Option<Site> {
        self.list.iter().max_by_key(|site| site.prize).copied()
    }

    pub(crate) fn total(&self) -> Weight {
        self.list.iter().map(|site| site.prize).sum()
    }
}
