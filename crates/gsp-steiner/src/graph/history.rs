//! What the edges and nodes of a reduced graph stand for.

/// A set of the first graph's edges: one of them, or the union of two sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin(pub(crate) u32);

impl Origin {
    pub(crate) const NOTHING: Self = Self(u32::MAX);
}

/// The unions that reductions have formed.
#[derive(Clone, Debug)]
pub(crate) struct History {
    /// Lower origins are *given*: they are the problem's edges, or belong to a parent graph.
    first: u32,
    unions: Vec<[Origin; 2]>,
}

impl History {
    pub(crate) fn new(given: usize) -> Self {
        Self { first: given as u32, unions: Vec::new() }
    }

    /// A history to which all origins of this one are given.
    pub(crate) fn child(&self) -> Self {
        Self::new(self.first as usize + self.unions.len())
    }

    pub(crate) fn union(&mut self, origins: impl IntoIterator<Item = Origin>) -> Origin {
        let origins = origins.into_iter().filter(|&origin| origin != Origin::NOTHING);
        let all = origins.reduce(|a, b| {
            self.unions.push([a, b]);
            Origin(self.first + self.unions.len() as u32 - 1)
        });
        all.unwrap_or(Origin::NOTHING)
    }

    /// The given origins that make up `origins`, in order and each once.
    pub(crate) fn expand(&self, origins: impl IntoIterator<Item = Origin>) -> Vec<Origin> {
        let (mut given, mut stack) = (Vec::new(), Vec::from_iter(origins));
        while let Some(origin) = stack.pop() {
            match origin.0.checked_sub(self.first) {
                _ if origin == Origin::NOTHING => {}
                Some(union) => stack.extend(self.unions[union as usize]),
                None => given.push(origin),
            }
        }
        given.sort_unstable();
        given.dedup();
        given
    }
}
