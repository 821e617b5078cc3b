//! What annealing and recombination need of a way to change designs.

use gsp_core::{Design, Rng, Weight};
use rand::RngExt;

use crate::candidates::Candidates;
use crate::network::{Link, Network, Node};
use crate::solution::Solution;

/// The largest heavy-tailed limit, in multiples of the least, so that no move takes for ever.
const TAIL_CUTOFF: f32 = 1e5;

/// A network, and those of its links that moves may add.
#[derive(Clone, Copy)]
pub(crate) struct SearchSpace<'a> {
    pub(crate) network: &'a Network,
    pub(crate) candidates: &'a Candidates,
}

/// What the annealer asks of one move.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    /// The node at which links are removed first.
    pub(crate) center: Node,
    /// The move is accepted if the design then weighs no more than this.
    pub(crate) threshold: Weight,
    /// And if it costs no more than this.
    pub(crate) ceiling: Weight,
    /// It scales the noise on prices.
    pub(crate) temperature: f32,
    /// The least of a [`heavy_tailed`] limit on the nodes that the move's searches visit.
    pub(crate) visits: f32,
}

impl Move {
    pub(crate) fn accepts(&self, solution: &Solution) -> bool {
        solution.weight() <= self.threshold && solution.cost() <= self.ceiling
    }
}

/// At least `least`, and above `x` with probability `least / x`. As a limit on work this keeps the
/// mean cost of a move all but independent of the instance's size, yet rules out no move.
pub(crate) fn heavy_tailed(least: f32, rng: &mut Rng) -> f32 {
    least / rng.random_range(1.0 / TAIL_CUTOFF..1.0)
}

/// Holds one valid design and changes it.
pub(crate) trait Engine: Send {
    /// The current design.
    fn solution(&self) -> &Solution;

    /// Sets [`Solution::rate`].
    fn set_rate(&mut self, rate: f64);

    /// Constructs a design that uses `links` for free and pays for the rest, and that serves what
    /// it can of the sites that `links` does not waive. Returns false, and holds no valid design, if
    /// the candidates do not suffice or `keep_going` says no.
    fn build(
        &mut self,
        space: SearchSpace<'_>,
        links: &Design,
        rng: &mut Rng,
        keep_going: &dyn Fn() -> bool,
    ) -> bool;

    /// Destroys and repairs a random part of the design, and takes that back unless it is accepted.
    fn try_move(&mut self, space: SearchSpace<'_>, request: Move, rng: &mut Rng);

    /// Exchanges links and waivers, if the design stays valid and `keep_going` allows the time.
    fn exchange(
        &mut self,
        network: &Network,
        dropped: &[Link],
        added: &[Link],
        keep_going: &dyn Fn() -> bool,
    ) -> bool;

    /// Drops every link that the design can do without, unless `keep_going` says no.
    fn make_minimal(&mut self, network: &Network, keep_going: &dyn Fn() -> bool);

    /// Whether all that is kept up incrementally agrees with a computation from scratch.
    fn is_consistent(&self, network: &Network) -> bool;
}
