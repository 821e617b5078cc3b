//! The map back from the edges of a problem to the links of the instance.

use gsp_core::{Design, LinkId};
use gsp_graph::Adjacency;

use crate::ticks::Ticks;

/// The links that each edge stands for, and those that reductions fixed into every design.
///
/// It always speaks of the instance's own links, however many steps led to the problem.
#[derive(Clone, Debug, Default)]
pub struct Postsolve {
    links: Adjacency<LinkId>,
    pub(crate) fixed: Vec<LinkId>,
    pub(crate) fixed_cost: Ticks,
}

impl Postsolve {
    /// For edges of which the first each stand for one of `links`, and any others for none.
    pub(crate) fn new(edge_count: usize, links: &[LinkId]) -> Self {
        Self {
            links: Adjacency::new(edge_count, links.iter().copied().enumerate()),
            ..Self::default()
        }
    }

    /// Adds an edge that stands for all that `edges` stand for in `earlier`.
    pub(crate) fn push(&mut self, earlier: &Self, edges: &[usize]) {
        self.links.push_row(edges.iter().flat_map(|&edge| earlier.links(edge)).copied());
    }

    /// The links that `edge` stands for: none for one between a source and the root.
    pub fn links(&self, edge: usize) -> &[LinkId] {
        &self.links[edge]
    }

    /// What to add to the cost of a design of the problem, or to a bound on it.
    pub fn fixed_cost(&self) -> Ticks {
        self.fixed_cost
    }

    /// The links of a design of the problem: those of its `edges`, and the fixed ones.
    pub fn expand(&self, edges: impl IntoIterator<Item = usize>) -> impl Iterator<Item = LinkId> {
        edges.into_iter().flat_map(|edge| self.links(edge)).chain(&self.fixed).copied()
    }

    /// The edges whose links are all in `design`.
    pub fn project(&self, design: &Design) -> impl Iterator<Item = usize> {
        self.select(|links| links.iter().all(|&link| design.contains(link)))
    }

    /// The edges whose links pass `test`.
    pub fn select(&self, test: impl Fn(&[LinkId]) -> bool) -> impl Iterator<Item = usize> {
        (0..self.links.row_count()).filter(move |&edge| test(self.links(edge)))
    }
}
