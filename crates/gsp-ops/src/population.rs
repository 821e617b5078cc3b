//! A population, kept in order.

use gsp_core::Rng;

use crate::random::below;
use crate::{Candidate, Evaluator, start, thinned};

/// Feasible candidates, the lightest first. Never empty.
#[derive(Clone, Debug)]
pub struct Population {
    members: Vec<Candidate>,
}

impl Population {
    /// The [`start`] and `size - 1` [`thinned`] graphs; fewer if the run aborts.
    pub fn draw(evaluator: &mut Evaluator<'_>, size: usize, thinning: f64) -> Self {
        let mut members = vec![start(evaluator, thinning)];
        while members.len() < size && !evaluator.is_aborted() {
            members.push(thinned(evaluator, thinning));
        }
        members.sort_by_key(Candidate::weight);
        Self { members }
    }

    /// The members, the lightest first.
    #[inline]
    pub fn members(&self) -> &[Candidate] {
        &self.members
    }

    /// A member, each as likely as any other.
    #[inline]
    pub fn pick(&self, rng: &mut Rng) -> &Candidate {
        &self.members[below(rng, self.members.len())]
    }

    /// Whether a member has the same links as `candidate`.
    pub fn contains(&self, candidate: &Candidate) -> bool {
        let lighter = self.members.partition_point(|member| member.weight() < candidate.weight());
        let peers = self.members[lighter..].iter();
        peers.take_while(|peer| peer.weight() == candidate.weight()).any(|peer| peer == candidate)
    }

    /// Elitist survival: `newcomer` trades places with the heaviest member if it is lighter.
    #[inline]
    pub fn admit(&mut self, newcomer: &mut Candidate) -> bool {
        let last = self.members.len() - 1;
        if newcomer.weight() >= self.members[last].weight() {
            return false;
        }
        let rank = self.members.partition_point(|member| member.weight() <= newcomer.weight());
        std::mem::swap(&mut self.members[last], newcomer);
        self.members[rank..].rotate_right(1);
        true
    }

    /// Lets `edit` change or replace members, then ranks them again.
    pub fn edit(&mut self, edit: impl FnOnce(&mut [Candidate])) {
        edit(&mut self.members);
        self.members.sort_by_key(Candidate::weight);
    }
}
