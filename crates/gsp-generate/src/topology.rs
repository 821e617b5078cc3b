//! The kinds of graph.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use gsp_core::{Cost, Instance, InstanceBuilder, NodeId, Point, Rng};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::GenerateError;
use crate::geometry::{Site, nearest_neighbors, tour};

/// A kind of graph. Each is simple: it has no loops and no parallel links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topology {
    /// Links between random pairs, costing 1 to 100. The degree is the mean number of links at a
    /// node (8), unless the requirements take more.
    Random,
    /// Random points in a square, about 100 apart. A link costs its length. The degree is the number
    /// of nearest neighbours that each point is linked to (7).
    Geometric,
    /// A square lattice, filled row by row. A link costs 1 to 100 for each step that it spans.
    Grid,
}

impl fmt::Display for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Random => "random",
            Self::Geometric => "geometric",
            Self::Grid => "grid",
        })
    }
}

impl FromStr for Topology {
    type Err = GenerateError;

    fn from_str(text: &str) -> Result<Self, GenerateError> {
        ([Self::Random, Self::Geometric, Self::Grid].into_iter())
            .find(|topology| topology.to_string() == text)
            .ok_or_else(|| GenerateError::UnknownTopology(text.to_owned()))
    }
}

/// Nodes and links, before costs and requirements.
pub(crate) struct Graph {
    topology: Topology,
    /// Empty for a random graph.
    sites: Vec<Site>,
    /// Every node once, neighbours close together: the order of the backbone.
    ring: Vec<u32>,
    links: BTreeSet<(u32, u32)>,
}

impl Graph {
    /// All but a grid come with a backbone for `paths` paths.
    pub(crate) fn draw(
        topology: Topology,
        nodes: usize,
        degree: usize,
        paths: u32,
        rng: &mut Rng,
    ) -> Self {
        match topology {
            Topology::Random => Self::random(nodes, degree, paths, rng),
            Topology::Geometric => Self::geometric(nodes, degree, paths, rng),
            Topology::Grid => Self::grid(nodes as u32),
        }
    }

    fn random(nodes: usize, degree: usize, paths: u32, rng: &mut Rng) -> Self {
        let mut ring: Vec<u32> = (0..nodes as u32).collect();
        ring.shuffle(rng);
        let mut graph =
            Self { topology: Topology::Random, sites: Vec::new(), ring, links: BTreeSet::new() };
        graph.add_backbone(paths);
        while graph.links.len() < nodes * degree / 2 {
            let [from, to] = [(); 2].map(|()| rng.random_range(0..nodes as u32));
            graph.links.extend(link(from, to));
        }
        graph
    }

    fn geometric(nodes: usize, degree: usize, paths: u32, rng: &mut Rng) -> Self {
        let side = (10_000 * nodes as u64).isqrt() as u32;
        let mut site = || Site { x: rng.random_range(0..side), y: rng.random_range(0..side) };
        let sites: Vec<Site> = (0..nodes).map(|_| site()).collect();
        let neighbors = nearest_neighbors(&sites, side, degree);
        let links = neighbors.into_iter().filter_map(|(from, to)| link(from, to)).collect();
        let ring = tour(&sites, side);
        let mut graph = Self { topology: Topology::Geometric, sites, ring, links };
        graph.add_backbone(paths);
        graph
    }

    fn grid(nodes: u32) -> Self {
        let side = (nodes - 1).isqrt() + 1;
        let sites: Vec<Site> = (0..nodes).map(|at| Site { x: at % side, y: at / side }).collect();
        let across = (1..nodes).filter(|at| at % side > 0).map(|at| (at - 1, at));
        let down = (side..nodes).map(|at| (at - side, at));
        let ring = tour(&sites, side);
        Self { topology: Topology::Grid, sites, ring, links: across.chain(down).collect() }
    }

    /// Links each node to the next `paths / 2` on the ring, rounded up. By Harary's theorem every
    /// pair then has `paths` node-disjoint paths, provided that there are more nodes than that.
    pub(crate) fn add_backbone(&mut self, paths: u32) {
        for step in 1..=paths.div_ceil(2) as usize {
            let ahead = self.ring.iter().cycle().skip(step);
            self.links.extend(self.ring.iter().zip(ahead).filter_map(|(&a, &b)| link(a, b)));
        }
    }

    pub(crate) fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.ring.len()];
        for &(from, to) in &self.links {
            degrees[from as usize] += 1;
            degrees[to as usize] += 1;
        }
        degrees
    }

    pub(crate) fn to_builder(&self, rng: &mut Rng) -> InstanceBuilder {
        let mut builder = Instance::builder();
        builder.add_nodes(self.ring.len());
        for (node, site) in self.sites.iter().enumerate() {
            builder.place(NodeId::new(node), Point { x: site.x.into(), y: site.y.into() });
        }
        for &(from, to) in &self.links {
            let (from, to) = (from as usize, to as usize);
            let cost = match self.topology {
                Topology::Random => rng.random_range(1..=100),
                Topology::Geometric => self.sites[from].distance(self.sites[to]).max(1),
                Topology::Grid => {
                    rng.random_range(1..=100) * self.sites[from].steps(self.sites[to])
                }
            };
            builder.add_link(NodeId::new(from), NodeId::new(to), Cost::from(cost));
        }
        builder
    }
}

fn link(a: u32, b: u32) -> Option<(u32, u32)> {
    (a != b).then(|| (a.min(b), a.max(b)))
}
