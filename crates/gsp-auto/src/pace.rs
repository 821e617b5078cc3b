//! How the processor is shared between the search and the proof: by which of them is getting on.

use gsp_core::Run;
use gsp_graph::Work;

use crate::tuning::{PaceTuning, Shares};

pub(crate) struct Pace {
    tuning: PaceTuning,
    shares: Shares,
    patience: u64,
    /// The steps of all searches, and the last that found the best design.
    steps: u64,
    last_gain: u64,
    /// The proof's work and the gap when it was last judged, and whether it was closing in.
    judged: (Work, f64),
    is_closing: bool,
    is_near: bool,
}

impl Pace {
    /// For an instance of so many `links`, which may be a tree that the proof has designs for.
    pub(crate) fn new(links: usize, is_tree: bool, tuning: PaceTuning) -> Self {
        let (shares, pass) = match is_tree {
            true => (tuning.tree_shares, 0),
            false => (tuning.shares, links / tuning.links_per_patient_step),
        };
        Self {
            shares,
            patience: tuning.patience + pass as u64,
            steps: 0,
            last_gain: 0,
            judged: (tuning.first_judgement, 1.0),
            is_closing: is_tree,
            is_near: false,
            tuning,
        }
    }

    pub(crate) fn note_search(&mut self, has_gained: bool) {
        self.steps += 1;
        if has_gained {
            self.last_gain = self.steps;
        }
    }

    /// Judges the proof each time that its `work` has doubled.
    pub(crate) fn note_proof(&mut self, work: Work, run: &Run<'_>) {
        let both = run.lower_bound().zip(run.best_cost());
        let gap = both.map_or(1.0, |(bound, cost)| 1.0 - bound.to_f64() / cost.to_f64());
        if work >= 2 * self.judged.0 {
            self.is_closing = gap <= self.tuning.closing_factor * self.judged.1;
            self.judged = (work, gap);
        }
        self.is_near = gap < self.tuning.near_gap;
    }

    /// Whether the gap is so small that the proof is closing in, however slowly.
    pub(crate) fn is_near(&self) -> bool {
        self.is_near
    }

    /// The search's share, above 0 and below 1.
    pub(crate) fn search_share(&self) -> f64 {
        let has_stalled = self.steps > 2 * self.last_gain + self.patience;
        let [gaining, stalled] =
            if self.is_closing || self.is_near { self.shares.closing } else { self.shares.stuck };
        if has_stalled { stalled } else { gaining }
    }
}
