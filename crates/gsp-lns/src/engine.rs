//! What the annealer needs of a way to change designs.

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;

use crate::catalog::Catalog;
use crate::layout::Layout;
use crate::network::{Link, Network, Node};

/// Where moves happen, and the links that they may buy.
#[derive(Clone, Copy)]
pub(crate) struct Arena<'a> {
    pub(crate) network: &'a Network,
    pub(crate) catalog: &'a Catalog,
}

/// The terms of one move.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// The move stands if the design then weighs no more than this.
    pub(crate) ceiling: Weight,
    /// The scale of the differences in weight that matter now.
    pub(crate) temperature: f32,
    /// About how many nodes the move may visit before it is given up.
    pub(crate) effort: f32,
}

/// At least `least`, and above `x` with probability `least / x`. As a limit on work this keeps the
/// mean cost of a move all but independent of the instance's size, yet rules out no move.
pub(crate) fn heavy_tailed(least: f32, rng: &mut Rng) -> f32 {
    least / rng.random_range(1e-5..1.0)
}

/// Holds one valid design and changes it.
pub(crate) trait Engine: Send {
    /// The current design.
    fn layout(&self) -> &Layout;

    /// Starts over with a design that uses `links` for free and buys the rest. Returns false, and
    /// holds no valid design, if the catalog does not suffice or `keep_going` says no.
    fn build(
        &mut self,
        arena: Arena<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool;

    /// Tries one random move around `center`.
    fn attempt(&mut self, arena: Arena<'_>, center: Node, terms: Terms, rng: &mut Rng);

    /// Exchanges links, if the design stays valid.
    fn exchange(&mut self, network: &Network, dropped: &[Link], added: &[Link]) -> bool;

    /// Drops every link that the design can do without, unless `keep_going` says no.
    fn make_minimal(&mut self, network: &Network, keep_going: &dyn Fn() -> bool);
}
