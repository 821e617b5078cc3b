//! What the leader asks of its followers.

use std::borrow::Cow;
use std::time::Duration;

use gsp_core::Instance;
use gsp_experiment::Plan;
use serde::{Deserialize, Serialize};

/// What the leader tells all followers to do next.
#[derive(Serialize, Deserialize)]
pub(super) enum Task<'a> {
    Experiment { plan: Box<Cow<'a, Plan>>, threads: usize },
    Search(Box<Order>),
    Leave,
}

/// All that a follower needs to join a search. The leader watches for targets and interrupts.
#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) instance: Instance,
    pub(super) algorithm: String,
    pub(super) settings: Vec<(String, String)>,
    pub(super) seed: u64,
    pub(super) threads: usize,
    pub(super) start: Option<Vec<u64>>,
    pub(super) iterations: Option<u64>,
    pub(super) evaluations: Option<u64>,
    pub(super) time_left: Option<Duration>,
}
