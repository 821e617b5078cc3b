//! Reduction tests: changes to a graph that keep its least value.

mod bands;
mod blocks;
mod degree;
mod extended;
mod reduced_costs;
mod short_links;
mod special;
mod subtree;
mod voronoi;
mod walks;

pub(crate) use self::reduced_costs::ReducedCosts;
use self::special::SpecialDistances;
use self::subtree::Subtree;
pub(crate) use self::voronoi::Voronoi;
use crate::graph::{Length, ReducedGraph};
use crate::tuning::{Context, Effort};

impl<L: Length> ReducedGraph<L> {
    /// The tests that need no bound and little time. They leave the graph compact.
    pub(crate) fn run_quick_tests(&mut self, cx: &Context<'_>) {
        let Context { tuning, meter, .. } = *cx;
        let mut before = usize::MAX;
        loop {
            self.delete_conflicting_edges();
            self.test_degrees(meter);
            if self.is_solved() {
                return;
            }
            self.compact(meter);
            let removed = before - self.edge_count;
            if removed <= before / tuning.edges_per_quick_removal || meter.expired() {
                return;
            }
            before = self.edge_count;
            if self.terminal_count > 1 {
                let voronoi = Voronoi::new(self, meter);
                if tuning.long_edges {
                    self.delete_long_edges(&voronoi, meter);
                }
                if tuning.short_links {
                    self.buy_short_links(&voronoi, meter);
                }
                self.test_degrees(meter);
            }
            if tuning.walks && !self.is_solved() {
                self.delete_bypassed_edges(cx);
            }
        }
    }

    /// The tests of small subtrees, which are stronger with the `reduced` costs of this graph.
    pub(crate) fn run_extended_tests(
        &mut self,
        effort: Effort,
        reduced: Option<ReducedCosts<L>>,
        cx @ &Context { tuning, meter, .. }: &Context<'_>,
    ) {
        if tuning.extended_tests && !self.is_solved() && !meter.expired() {
            let voronoi = Voronoi::new(self, meter);
            self.in_bands(cx, |band, meter| {
                let distances = SpecialDistances::new(band.graph, &voronoi, effort.close_arcs);
                band.test_subtrees(Subtree::new(distances, reduced.clone()), effort.cases, meter);
            });
            self.test_degrees(meter);
        }
    }
}
