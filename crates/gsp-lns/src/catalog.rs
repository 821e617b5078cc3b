//! The links that a search may buy, and what it believes them to cost.

use gsp_core::Rng;
use rand::RngExt;

use crate::network::{Arc, Link, Network, Node, link_of, row_starts};

/// A link for sale, as seen from one end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offer {
    pub(crate) head: Node,
    pub(crate) arc: Arc,
    pub(crate) price: f32,
}

/// Each node's offers, cheapest first, so that a bounded search of a dense graph stops early.
pub(crate) struct Catalog {
    starts: Vec<u32>,
    offers: Vec<Offer>,
}

impl Catalog {
    /// Offers `links` at their weights.
    pub(crate) fn of(network: &Network, links: impl Iterator<Item = Link>) -> Self {
        Self::priced(network, links, |link| network.weight(link) as f32)
    }

    pub(crate) fn priced(
        network: &Network,
        links: impl Iterator<Item = Link>,
        mut price: impl FnMut(Link) -> f32,
    ) -> Self {
        let links: Vec<Link> = links.collect();
        let ends = links.iter().map(|&link| network.ends[link as usize]);
        let starts = row_starts(network.node_count(), ends);
        let mut offers = vec![Offer::default(); 2 * links.len()];
        let mut next = starts.clone();
        for link in links {
            let price = price(link);
            for arc in [2 * link, 2 * link + 1] {
                let slot = &mut next[network.tail(arc) as usize];
                offers[*slot as usize] = Offer { head: network.head(arc), arc, price };
                *slot += 1;
            }
        }
        for row in starts.windows(2) {
            offers[row[0] as usize..row[1] as usize]
                .sort_unstable_by_key(|offer| (offer.price.to_bits(), offer.arc));
        }
        Self { starts, offers }
    }

    #[inline]
    pub(crate) fn at(&self, node: Node) -> &[Offer] {
        let row = &self.starts[node as usize..node as usize + 2];
        &self.offers[row[0] as usize..row[1] as usize]
    }
}

/// Surcharges that differ from link to link and from move to move, so that repairs vary.
#[derive(Clone, Copy, Default)]
pub(crate) struct Noise {
    salt: u32,
    /// The largest surcharge, as a share of the price.
    share: f32,
    /// The largest surcharge outright: a very dear link must not drown out the others.
    ceiling: f32,
}

impl Noise {
    /// New surcharges, of a random strength up to `share`.
    pub(crate) fn random(share: f32, ceiling: f32, rng: &mut Rng) -> Self {
        Self { salt: rng.random(), share: share * rng.random::<f32>(), ceiling }
    }

    #[inline]
    pub(crate) fn price(&self, offer: &Offer) -> f32 {
        let hash = (link_of(offer.arc) ^ self.salt).wrapping_mul(0x9E37_79B1);
        let uniform = ((hash ^ hash >> 15).wrapping_mul(0x85EB_CA6B) >> 8) as f32 / 16_777_216.0;
        offer.price + uniform * (offer.price * self.share).min(self.ceiling)
    }
}
