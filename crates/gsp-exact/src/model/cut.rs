//! The rows of cuts.

use gsp_graph::Arc;

use super::{Constraint, Fix, Model};

/// What must cross the cut around a set of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Crossing {
    /// This many ring edges, or a safe one and another, or a reliable bridge. If the model
    /// [is anchored](Model::is_anchored), the root must be outside the set.
    Rings(u32),
    /// The same of what is left after some failures, where a safe ring edge may be alone.
    Survivors(u32),
    /// A bridge inwards, or two ring edges.
    Entry,
    /// A bridge in either direction, or two ring edges.
    Either,
}

impl Model {
    /// What an arc out of a set adds to the row of the set's cut.
    #[inline]
    pub(crate) fn terms(
        &self,
        crossing: Crossing,
        outwards: Arc,
    ) -> impl Iterator<Item = (usize, i32)> + use<> {
        let (edge, rhs) = (outwards.edge(), self.rhs(crossing));
        let first = self.bridge(2 * edge, 0);
        let inwards = (first + 1 - outwards.id() % 2, 2, self.layers);
        let (start, stride, count) = match crossing {
            Crossing::Entry => inwards,
            Crossing::Rings(_) | Crossing::Survivors(_) if !self.is_reliable(edge) => (first, 0, 0),
            Crossing::Rings(_) | Crossing::Survivors(_) if self.is_anchored => inwards,
            _ => (first, 1, 2 * self.layers),
        };
        let factor = match crossing {
            Crossing::Entry | Crossing::Either => 1,
            _ if !self.problem.is_safe(edge) => 1,
            Crossing::Rings(_) if !self.is_undirected => rhs - 1,
            _ => rhs,
        };
        let ring = self.ring(edge).map(|column| (column, factor));
        ring.into_iter().chain((0..count).map(move |at| (start + stride * at, rhs)))
    }

    pub(crate) fn rhs(&self, crossing: Crossing) -> i32 {
        match crossing {
            Crossing::Rings(paths) | Crossing::Survivors(paths) => paths as i32,
            Crossing::Entry | Crossing::Either => self.unit(),
        }
    }

    /// The row of a cut, given as the arcs out of the set. Any one of the columns `excuses` meets it.
    pub(crate) fn cut(
        &self,
        crossing: Crossing,
        arcs: &[Arc],
        excuses: impl IntoIterator<Item = usize>,
        domain: &[Fix],
    ) -> Constraint {
        let rhs = self.rhs(crossing);
        let terms = arcs.iter().flat_map(|&arc| self.terms(crossing, arc));
        Constraint::new(terms.chain(excuses.into_iter().map(|column| (column, rhs))), rhs, domain)
    }
}
