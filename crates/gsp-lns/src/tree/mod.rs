//! The engine for Steiner trees. Parent pointers take the place of flows, at a fraction of the cost.

mod forest;
mod grow;
mod scout;

use gsp_core::{Design, Rng, Weight};
use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::catalog::Noise;
use crate::engine::{Arena, Engine, Terms, heavy_tailed};
use crate::layout::Layout;
use crate::network::{Arc, Link, Network, Node, link_of};
use forest::Forest;
use grow::Grower;
use scout::{Scout, Survey};

/// The most key paths that a move cuts at random.
const CUTS: u32 = 4;
/// The share of moves that also cut every key path at their centre.
const STAR_SHARE: f32 = 0.5;
/// The most terminals that a construction joins first, in random order, to vary the tree's trunk.
const PIONEERS: usize = 8;
/// The fewest nodes of a loose subtree from which new paths are sought.
const SOURCES: f32 = 4.0;
/// The most noise on a price, as a share of it and in temperatures.
const TREE_NOISE_SHARE: f32 = 0.15;
const TREE_NOISE_CEILING: f32 = 10.0;

pub(crate) struct TreeEngine {
    forest: Forest,
    /// A terminal, and the root of the one tree that there is between moves.
    root: Node,
    /// The ends of what was cut.
    wounds: Vec<Node>,
    arcs: Vec<Arc>,
    scout: Scout,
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
            scout: Scout::new(network),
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
    fn recreate(&mut self, survey: Survey<'_>, ceiling: Weight, rng: &mut Rng) -> Option<()> {
        let network = survey.arena.network;
        self.wounds.shuffle(rng);
        for &node in &self.wounds {
            let is_loose = node != self.root && self.forest.parent(node).is_none();
            if is_loose && self.forest.holds(network, node) {
                let budget = (ceiling - self.forest.layout.weight()) as f32;
                for arc in self.scout.path(&self.forest, survey, node, budget)? {
                    self.forest.hang(network, network.tail(arc), link_of(arc));
                }
            }
        }
        self.trim(network);
        Some(())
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
        let mut terminals: Vec<Node> = arena.network.terminals().collect();
        terminals.shuffle(rng);
        terminals.truncate(1 + rng.random_range(0..=PIONEERS));
        self.root = terminals[0];
        let noise = Noise::random(TREE_NOISE_SHARE, f32::MAX, rng);
        let grower = Grower::new(arena, self.root, links, noise);
        let grown = grower.grow(&mut self.forest, &terminals, keep_going).is_some();
        self.forest.commit();
        grown
    }

    fn attempt(&mut self, arena: Arena<'_>, center: Node, terms: Terms, rng: &mut Rng) {
        let Some(banned) = self.ruin(arena.network, center, rng) else { return };
        let noise = Noise::random(TREE_NOISE_SHARE, TREE_NOISE_CEILING * terms.temperature, rng);
        let survey = Survey { arena, noise, banned, reach: heavy_tailed(SOURCES, rng) as usize };
        let mended = self.recreate(survey, terms.ceiling, rng).is_some();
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
