//! The engine for Steiner trees. Parent pointers take the place of flows, at a fraction of the cost.

mod forest;
mod grow;

use gsp_core::{Design, Rng, Weight};
use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use crate::catalog::Noise;
use crate::engine::{Arena, Engine, Terms, heavy_tailed};
use crate::layout::Layout;
use crate::network::{Arc, Link, NONE, Network, Node, link_of};
use crate::scratch::{Frontier, Table};
use forest::Forest;

/// The most key paths that a move cuts at random.
const CUTS: u32 = 4;
/// The share of moves that also cut every key path at their centre.
const STAR_SHARE: f32 = 0.5;
/// The share of moves that bring in a spare node as a likely junction, and cut beside it.
const JUNCTION_SHARE: f32 = 0.5;
/// The cheapest links of a node that count as its neighbourhood.
const NEIGHBORS: usize = 16;
/// The fewest nodes of a loose subtree from which new paths are sought.
const SOURCES: f32 = 4.0;
/// The most noise on a price, as a share of it and in temperatures.
const TREE_NOISE_SHARE: f32 = 0.4;
const TREE_NOISE_CEILING: f32 = 10.0;

pub(crate) struct TreeEngine {
    forest: Forest,
    /// A terminal, and the root of the one tree that there is between moves.
    root: Node,
    /// The ends of what was cut.
    wounds: Vec<Node>,
    arcs: Vec<Arc>,
    frontier: Frontier,
    sources: Vec<Node>,
    /// Whether each node that was asked about belongs to the subtree being reconnected.
    is_own: Table<bool>,
}

/// How a move looks for new paths.
#[derive(Clone, Copy)]
struct Probe {
    noise: Noise,
    banned: Link,
    reach: usize,
}

impl TreeEngine {
    /// An engine for `network`, if all that it asks is one tree, built from nothing.
    pub(crate) fn new(network: &Network) -> Option<Self> {
        let root = network.terminals().next()?;
        let mut groups = UnionFind::<u32>::new(network.node_count());
        let mut with_level = network.terminals().filter(|&v| network.levels[v as usize] > 0);
        if let Some(first) = with_level.next() {
            with_level.for_each(|node| _ = groups.union(first, node));
        }
        network.pairs.iter().for_each(|pair| _ = groups.union(pair.ends[0], pair.ends[1]));
        let is_tree = network.terminals().all(|v| network.need(v) == 1 && groups.equiv(root, v));
        (is_tree && network.existing.count() == 0).then(|| Self {
            forest: Forest::new(network),
            root,
            wounds: Vec::new(),
            arcs: Vec::new(),
            frontier: Frontier::new(network.node_count()),
            sources: Vec::new(),
            is_own: Table::new(network.node_count()),
        })
    }

    /// Cuts key paths around `center`, and returns a link of the first.
    fn ruin(&mut self, network: &Network, center: Node, rng: &mut Rng) -> Option<Link> {
        self.wounds.clear();
        self.cut_at(network, center, rng)?;
        let cut_link = link_of(*self.arcs.choose(rng)?);
        if rng.random::<f32>() < STAR_SHARE {
            while self.cut_at(network, center, rng).is_some() {}
        }
        for _ in 1..rng.random_range(1..=CUTS) {
            self.cut_at(network, *self.wounds.choose(rng)?, rng);
        }
        self.trim(network);
        Some(cut_link)
    }

    fn cut_at(&mut self, network: &Network, node: Node, rng: &mut Rng) -> Option<()> {
        let first = self.forest.layout.at(node).choose(rng)?.arc;
        self.cut(network, first);
        Some(())
    }

    /// Cuts from the tail of `first` to the next key node. What stays behind may be a dead end.
    fn cut(&mut self, network: &Network, first: Arc) {
        self.arcs.clear();
        self.arcs.extend(self.forest.layout.key_path(network, first));
        self.arcs.iter().for_each(|&arc| self.forest.split(network, link_of(arc)));
        self.wounds.push(network.tail(first));
        self.wounds.extend(self.arcs.last().map(|&arc| network.head(arc)));
    }

    /// Removes the dead ends at the wounds.
    fn trim(&mut self, network: &Network) {
        let mut index = 0;
        while let Some(&node) = self.wounds.get(index) {
            if let (&[hop], 0) = (self.forest.layout.at(node), network.need(node)) {
                self.cut(network, hop.arc);
            }
            index += 1;
        }
    }

    /// Joins every loose subtree to some other, within a total weight of `ceiling`.
    fn recreate(
        &mut self,
        arena: Arena<'_>,
        ceiling: Weight,
        probe: Probe,
        rng: &mut Rng,
    ) -> Option<()> {
        let network = arena.network;
        if rng.random::<f32>() < JUNCTION_SHARE
            && let Some(junction) = self.spare_node(arena, rng)
        {
            for offer in arena.catalog.at(junction).iter().take(NEIGHBORS) {
                if rng.random() {
                    self.cut_at(network, offer.head, rng);
                }
            }
            self.trim(network);
            self.reconnect(arena, junction, ceiling, probe)?;
            self.wounds.push(junction);
        }
        self.wounds.shuffle(rng);
        for index in 0..self.wounds.len() {
            let node = self.wounds[index];
            let is_loose = node != self.root && self.forest.parent(node).is_none();
            if is_loose && self.forest.holds(network, node) {
                self.reconnect(arena, node, ceiling, probe)?;
            }
        }
        self.trim(network);
        Some(())
    }

    /// A node outside the forest, a step or two from a wound.
    fn spare_node(&self, arena: Arena<'_>, rng: &mut Rng) -> Option<Node> {
        let mut node = *self.wounds.choose(rng)?;
        for _ in 0..rng.random_range(1..=2) {
            let offers = arena.catalog.at(node);
            node = offers[..offers.len().min(NEIGHBORS)].choose(rng)?.head;
        }
        (!self.forest.holds(arena.network, node)).then_some(node)
    }

    /// Hangs the subtree of `top` from another by a cheapest path, within a total of `ceiling`.
    fn reconnect(
        &mut self,
        arena: Arena<'_>,
        top: Node,
        ceiling: Weight,
        probe: Probe,
    ) -> Option<()> {
        self.gather_sources(top, probe.reach);
        let mut bound = (ceiling - self.forest.layout.weight()) as f32;
        let (mut landing, mut best) = (None, f32::INFINITY);
        let mut sources = 0..self.sources.len();
        while let Some((node, distance)) =
            sources.next().map(|index| (self.sources[index], 0.0)).or_else(|| self.frontier.pop())
            && distance <= bound
        {
            for offer in arena.catalog.at(node) {
                if distance + offer.price > bound {
                    break;
                }
                let head = offer.head;
                if self.frontier.is_settled(head) || link_of(offer.arc) == probe.banned {
                    continue;
                }
                let further = distance + probe.noise.price(offer);
                if !self.forest.holds(arena.network, head) {
                    if further + arena.catalog.at(head)[0].price <= bound {
                        self.frontier.relax(head, further, offer.arc);
                    }
                } else if further < best && !self.belongs(head) {
                    (landing, best, bound) = (Some(offer.arc), further, bound.min(further));
                }
            }
        }
        let mut arc = landing?;
        while arc != NONE {
            let tail = arena.network.tail(arc);
            self.forest.hang(arena.network, tail, link_of(arc));
            arc = self.frontier.via(tail);
        }
        Some(())
    }

    /// Settles the nodes of the subtree of `top` that are nearest to it, about `reach` of them.
    fn gather_sources(&mut self, top: Node, reach: usize) {
        self.frontier.clear();
        self.is_own.clear();
        self.sources.clear();
        self.frontier.settle(top, NONE);
        self.sources.push(top);
        for index in 0..reach {
            let Some(&node) = self.sources.get(index) else { break };
            let below = self.forest.layout.at(node).iter().map(|hop| hop.head);
            self.sources.extend(below.filter(|&child| self.frontier.settle(child, NONE)));
        }
        self.is_own.set(top, true);
    }

    /// Whether a node of the forest is in the subtree being reconnected.
    fn belongs(&mut self, node: Node) -> bool {
        let own = self.forest.lineage(node).find_map(|above| self.is_own.get(above)) == Some(true);
        // Later questions are mostly about nodes nearby, whose lines soon meet this one.
        for above in self.forest.lineage(node).take(16) {
            self.is_own.set(above, own);
        }
        own
    }
}

impl Engine for TreeEngine {
    fn layout(&self) -> &Layout {
        &self.forest.layout
    }

    fn build(
        &mut self,
        arena: Arena<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool {
        self.forest.clear(arena.network);
        self.root = arena.network.terminals().choose(rng).unwrap_or(self.root);
        let noise = Noise::random(TREE_NOISE_SHARE, f32::MAX, rng);
        let grown = grow::grow(&mut self.forest, arena, self.root, links, noise, keep_going);
        self.forest.commit();
        grown
    }

    fn attempt(&mut self, arena: Arena<'_>, center: Node, terms: Terms, rng: &mut Rng) {
        let Some(banned) = self.ruin(arena.network, center, rng) else { return };
        let noise = Noise::random(TREE_NOISE_SHARE, TREE_NOISE_CEILING * terms.temperature, rng);
        let probe = Probe { noise, banned, reach: heavy_tailed(SOURCES, rng) as usize };
        let mended = self.recreate(arena, terms.ceiling, probe, rng).is_some();
        if mended && self.forest.layout.weight() <= terms.ceiling {
            self.forest.commit();
        } else {
            self.forest.roll_back(arena.network);
        }
    }

    fn exchange(&mut self, network: &Network, dropped: &[Link], added: &[Link]) -> bool {
        dropped.iter().for_each(|&link| self.forest.split(network, link));
        for &link in added {
            let [a, b] = network.ends[link as usize];
            let (root_a, root_b) = (self.forest.root_of(a), self.forest.root_of(b));
            if root_a != root_b {
                self.forest.hang(network, if root_a == self.root { b } else { a }, link);
            }
        }
        self.wounds.clear();
        self.wounds.extend(dropped.iter().chain(added).flat_map(|&l| network.ends[l as usize]));
        self.trim(network);
        let is_cut_off = |&node: &Node| {
            self.forest.holds(network, node) && self.forest.root_of(node) != self.root
        };
        let valid = !self.wounds.iter().any(is_cut_off);
        if !valid {
            self.forest.roll_back(network);
        }
        self.forest.commit();
        valid
    }

    /// A tree whose leaves are terminals is minimal already.
    fn make_minimal(&mut self, _: &Network, _: &dyn Fn() -> bool) {}
}
