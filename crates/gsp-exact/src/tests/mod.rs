//! Each part of a proof, held by itself against brute force.

mod bounds;
mod reductions;
mod rows;

use std::cell::Cell;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Cost, Design, Disjoint, Instance, LinkId, NodeId, Rng, verify};
use gsp_testkit::{MODES, feasible_instance};
use rand::{RngExt, SeedableRng};

use crate::meter::Meter;
use crate::model::{Fix, Model};
use crate::problem::Problem;
use crate::ticks::{Scale, Ticks};

thread_local! {
    pub(crate) static LP_IS_DOWN: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn lp_is_down() -> bool {
    LP_IS_DOWN.get()
}

pub(crate) fn meter() -> Meter<'static> {
    Meter::new(|| false)
}

/// Feasible instances of up to 12 links: general ones in both modes, trees and forests.
pub(crate) fn instances(seeds: u64) -> impl Iterator<Item = Instance> {
    (0..seeds).flat_map(|seed| {
        let [edge, node] = MODES.map(|mode| feasible_instance(seed, mode, 7, 12));
        [edge, node, scattered(seed, 0, 1), scattered(seed, 3, 1), scattered(seed, 3, 2)]
    })
}

/// A ring with chords. Without `pairs` it has terminals of one level.
fn scattered(seed: u64, pairs: usize, most_paths: u32) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    let mut builder = Instance::builder();
    builder.add_nodes(8).disjoint(MODES[seed as usize % 2]);
    for at in 0..12 {
        let to = if at < 8 { at + 1 } else { rng.random_range(0..8) };
        let cost = Cost::from(rng.random_range(0..9));
        builder.add_link(NodeId::new(at * 3 % 8), NodeId::new(to * 3 % 8), cost);
    }
    for pair in 0..pairs {
        let ends = [2 * pair, 2 * pair + 1].map(NodeId::new);
        builder.require(ends[0], ends[1], rng.random_range(1..=most_paths));
    }
    for node in (0..rng.random_range(2..7)).filter(|_| pairs == 0) {
        builder.require_level(NodeId::new(node), 1);
    }
    builder.build().unwrap()
}

pub(crate) fn all_links(instance: &Instance) -> Vec<LinkId> {
    instance.links().map(|(id, _)| id).collect()
}

pub(crate) fn problem_of(instance: &Instance) -> Problem {
    Problem::of(instance, &all_links(instance), Scale::of(instance))
}

/// The graph and needs of `problem`, for the verifier.
fn instance_of(problem: &Problem) -> Instance {
    let mut builder = Instance::builder();
    builder.add_nodes(problem.node_count());
    builder.disjoint(if problem.needs.node_disjoint { Disjoint::Node } else { Disjoint::Edge });
    for edge in &problem.edges {
        builder.add_link(NodeId::new(edge.ends[0]), NodeId::new(edge.ends[1]), Cost::ZERO);
    }
    for (node, &level) in problem.needs.levels.iter().enumerate() {
        builder.require_level(NodeId::new(node), level);
    }
    for pair in &problem.needs.pairs {
        builder.require(NodeId::new(pair.ends[0]), NodeId::new(pair.ends[1]), pair.paths);
    }
    builder.build().unwrap()
}

/// By the verifier alone.
pub(crate) fn minimal_designs(problem: &Problem) -> Vec<Vec<usize>> {
    let (instance, count) = (instance_of(problem), problem.edges.len());
    let members = |set: usize| (0..count).filter(move |edge| set >> edge & 1 == 1);
    let mut is_valid = vec![false; 1 << count];
    for set in (0..1 << count).rev() {
        let design = || Design::from_links(count, members(set).map(LinkId::new));
        is_valid[set] = members(!set).all(|edge| is_valid[set | 1 << edge])
            && verify(&instance, &design()).is_ok();
    }
    let is_minimal = |&set: &usize| is_valid[set] && members(set).all(|e| !is_valid[set ^ 1 << e]);
    (0..1 << count).filter(is_minimal).map(|set| members(set).collect()).collect()
}

pub(crate) fn optimum(problem: &Problem) -> Ticks {
    minimal_designs(problem).iter().map(|design| problem.cost_of(design)).min().unwrap()
}

/// A model, and the points of all its minimal designs with their costs.
pub(crate) struct Case {
    pub(crate) model: Model,
    pub(crate) points: Vec<(Vec<f64>, Ticks)>,
}

impl Case {
    pub(crate) fn optimum(&self) -> Ticks {
        self.points.iter().map(|point| point.1).min().unwrap()
    }

    /// A point of halves and thirds, near enough to the designs to violate subtle rows.
    pub(crate) fn fractional_point(&self, rng: &mut Rng) -> Vec<f64> {
        let parts = rng.random_range(2..=3);
        let mut point = vec![0.0; self.model.costs.len()];
        for _ in 0..parts {
            let design = &self.points[rng.random_range(0..self.points.len())].0;
            point.iter_mut().zip(design).for_each(|(sum, x)| *sum += x / f64::from(parts));
        }
        let noise = [0.05, 0.2, 0.6][rng.random_range(0..3)];
        for (value, fix) in point.iter_mut().zip(self.model.domain()) {
            if fix == Fix::Free && rng.random_bool(noise) {
                *value = [0.0, 0.0, 0.5, 1.0][rng.random_range(0..4)];
            }
        }
        point
    }
}

/// The [`instances`] that need anything: without roles, with shared layers and with one a root.
pub(crate) fn cases(seeds: u64) -> impl Iterator<Item = Case> {
    let problems = instances(seeds).map(|instance| problem_of(&instance));
    problems.filter(|problem| !problem.needs.groups.is_empty()).flat_map(|problem| {
        let designs = minimal_designs(&problem);
        let root = problem.needs.ranked()[0];
        let models = (0..=3).map(|layers| Model::with_layers(problem.clone(), root, layers));
        let mut models: Vec<Model> = models.collect();
        models.dedup_by_key(|model| model.layers);
        models.into_iter().map(move |model| {
            let point =
                |design: &Vec<usize>| (point_of(&model, design), model.problem.cost_of(design));
            Case { points: designs.iter().map(point).collect(), model }
        })
    })
}

/// Gives the edges of a minimal design their roles, as the model's documentation says.
fn point_of(model: &Model, design: &[usize]) -> Vec<f64> {
    let problem = &model.problem;
    let components = |without: Option<usize>| {
        let mut joined = UnionFind::new(problem.node_count());
        for &edge in design.iter().filter(|&&edge| Some(edge) != without) {
            joined.union(problem.edges[edge].ends[0], problem.edges[edge].ends[1]);
        }
        joined
    };
    let whole = components(None);
    let host = |node| model.roots.iter().position(|&root| whole.equiv(root, node)).unwrap();
    let mut point = vec![0.0; model.costs.len()];
    for &edge in design {
        let ([a, b], rest) = (problem.edges[edge].ends, components(Some(edge)));
        if model.is_plain || rest.equiv(a, b) {
            point[model.ring(edge).unwrap()] = 1.0;
        } else {
            let arc = 2 * edge + usize::from(rest.equiv(b, model.roots[host(a)]));
            point[model.bridge(arc, host(a).min(model.layers - 1))] = 1.0;
        }
    }
    for (group, &root) in model.roots.iter().enumerate().filter(|_| model.layers > 0) {
        point[model.home(group, host(root))] = 1.0;
    }
    point
}

pub(crate) fn admits(domain: &[Fix], point: &[f64]) -> bool {
    domain.iter().zip(point).all(|(fix, &x)| *fix == Fix::Free || (*fix == Fix::One) == (x == 1.0))
}
