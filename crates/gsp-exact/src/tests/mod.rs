//! Each part of a proof, held by itself against brute force.

mod bounds;
mod construct;
mod flows;
mod lps;
mod rows;

use std::cell::Cell;
use std::sync::Arc;

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Design, Features, Instance, LinkId, Rng, verify};
use gsp_graph::Meter;
use gsp_presolve::{Problem, Scale, Ticks};
use gsp_testkit::{MODES, feasible_instance, feasible_instance_with, sparse_instance};
use rand::RngExt;

use crate::model::{Fix, LpPoint, Model};
use crate::tuning::Tuning;

thread_local! {
    pub(crate) static LP_IS_DOWN: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn lp_is_down() -> bool {
    LP_IS_DOWN.get()
}

pub(crate) fn meter() -> Meter<'static> {
    Meter::new(|| false)
}

/// Nodes are small here, and must reach rough branching and lanes all the same.
pub(crate) fn tuning() -> Arc<Tuning> {
    Arc::new(Tuning {
        simplex_terms: 10,
        least_lane_terminals: 1,
        construction: false,
        ..Tuning::default()
    })
}

/// Feasible instances of up to 12 links: general ones in both modes, trees, forests, and ones
/// with safe links, risk groups or sources.
pub(crate) fn instances(seeds: u64) -> impl Iterator<Item = Instance> {
    (0..seeds).flat_map(|seed| {
        let [edge, node] = MODES.map(|mode| feasible_instance(seed, mode, 7, 12));
        let (safe, groups) = (Features::SAFE_LINKS, Features::RISK_GROUPS);
        let features = [safe, groups, safe | groups, safe | groups | Features::SOURCES];
        let features = features[seed as usize % features.len()];
        let [safe_edge, safe_node] =
            MODES.map(|mode| feasible_instance_with(seed, mode, features, 6, 10));
        [
            safe_edge,
            safe_node,
            edge,
            node,
            sparse_instance(seed, 0, 1),
            sparse_instance(seed, 3, 1),
            sparse_instance(seed, 3, 2),
        ]
    })
}

pub(crate) fn problem_of(instance: &Instance) -> Problem {
    let links: Vec<LinkId> = instance.links().map(|(id, _)| id).collect();
    Problem::of(instance, &links, Scale::of(instance))
}

/// Whether `design` has every path, if perhaps not every existing link.
fn meets_requirements(instance: &Instance, design: &Design) -> bool {
    verify(instance, design).err().is_none_or(|violation| violation.shortfalls.is_empty())
}

/// By the verifier alone.
fn minimal_designs(instance: &Instance) -> Vec<Vec<usize>> {
    let count = instance.link_count();
    let members = |set: usize| (0..count).filter(move |edge| set >> edge & 1 == 1);
    let mut is_valid = vec![false; 1 << count];
    for set in (0..1 << count).rev() {
        let design = || Design::from_links(count, members(set).map(LinkId::new));
        is_valid[set] = members(!set).all(|edge| is_valid[set | 1 << edge])
            && meets_requirements(instance, &design());
    }
    let is_minimal = |&set: &usize| is_valid[set] && members(set).all(|e| !is_valid[set ^ 1 << e]);
    (0..1 << count).filter(is_minimal).map(|set| members(set).collect()).collect()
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
    pub(crate) fn fractional_point(&self, rng: &mut Rng) -> LpPoint {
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
        LpPoint::new(&self.model, point)
    }
}

/// The [`instances`] that need anything: without roles, with shared layers and with one a root.
pub(crate) fn cases(seeds: u64) -> impl Iterator<Item = Case> {
    instances(seeds).filter(|instance| !problem_of(instance).needs.groups.is_empty()).flat_map(
        |instance| {
            let (problem, designs) = (problem_of(&instance), minimal_designs(&instance));
            let root = problem.needs.ranked()[0];
            let models = (0..=3).map(|layers| {
                Model::with_layers(problem.clone(), Some(root), layers, true, tuning())
            });
            let mut models: Vec<Model> = models.collect();
            models.dedup_by_key(|model| model.layers);
            if problem.needs.groups.len() > 1 {
                models.push(Model::with_layers(problem.clone(), Some(root), 1, false, tuning()));
            }
            models.into_iter().map(move |model| {
                let point =
                    |design: &Vec<usize>| (point_of(&model, design), model.problem.cost_of(design));
                Case { points: designs.iter().map(point).collect(), model }
            })
        },
    )
}

/// Gives the edges of a minimal design their roles, as the model's documentation says.
fn point_of(model: &Model, design: &[usize]) -> Vec<f64> {
    let problem = &model.problem;
    let components = |without: Option<usize>| {
        let mut joined = UnionFind::new(problem.node_count());
        for &edge in design.iter().filter(|&&edge| Some(edge) != without) {
            joined.union(problem.ends(edge)[0], problem.ends(edge)[1]);
        }
        joined
    };
    let whole = components(None);
    let host = |node| {
        let groups = (0..model.roots.len()).filter(|&it| whole.equiv(model.roots[it], node));
        groups.min_by_key(|&it| !model.has_hosts && it > 0 && model.is_tree_group(it)).unwrap()
    };
    let mut point = vec![0.0; model.costs.len()];
    for &edge in design {
        let ([a, b], rest) = (problem.ends(edge), components(Some(edge)));
        if model.is_undirected || rest.equiv(a, b) {
            point[model.ring(edge).unwrap()] = 1.0;
        } else {
            let arc = 2 * edge + usize::from(rest.equiv(b, model.roots[host(a)]));
            point[model.bridge(arc, host(a).min(model.layers - 1))] = 1.0;
        }
    }
    for (group, &root) in model.roots.iter().enumerate().filter(|_| model.layers > 0) {
        if model.has_hosts || host(root) == group && (group == 0 || model.is_tree_group(group)) {
            point[model.assignment(group, host(root))] = 1.0;
        }
    }
    point
}

pub(crate) fn admits(domain: &[Fix], point: &[f64]) -> bool {
    domain.iter().zip(point).all(|(fix, &x)| *fix == Fix::Free || (*fix == Fix::One) == (x == 1.0))
}
