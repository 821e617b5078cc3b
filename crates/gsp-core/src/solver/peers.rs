//! One search in several processes.

use super::{Budget, Run};
use crate::{Cost, Instance};

/// The processes that share a search, as one of them sees them.
pub trait Peers {
    /// How many there are; at least one.
    fn count(&self) -> usize;

    /// Which of them this one is, from 0.
    fn index(&self) -> usize;

    /// Waits until every process has called this, and gives each all the messages, in order.
    fn exchange(&self, message: &[u64]) -> Vec<Vec<u64>>;
}

impl dyn Peers + '_ {
    /// Whether any process votes yes. All must call this.
    pub fn any(&self, vote: bool) -> bool {
        self.exchange(&[vote.into()]).iter().any(|vote| vote[0] != 0)
    }

    /// An [`exchange`](Peers::exchange) of one cost, or of none, from each process.
    pub fn exchange_costs(&self, own: Option<Cost>) -> Vec<Option<Cost>> {
        let halves = |cost: Cost| [(cost.attos() >> 64) as u64, cost.attos() as u64];
        let whole = |halves: &Vec<u64>| match halves[..] {
            [high, low] => Some(Cost::from_attos(u128::from(high) << 64 | u128::from(low))),
            _ => None,
        };
        self.exchange(&Vec::from_iter(own.into_iter().flat_map(halves))).iter().map(whole).collect()
    }
}

/// A process with no others.
impl Peers for () {
    fn count(&self) -> usize {
        1
    }

    fn index(&self) -> usize {
        0
    }

    fn exchange(&self, message: &[u64]) -> Vec<Vec<u64>> {
        vec![message.to_vec()]
    }
}

/// A search that falls into parts. Under a limit on iterations it gives one result however they are
/// dealt out.
pub trait Divisible {
    /// The number of parts. Further processes would be idle.
    fn parts(&self) -> usize;

    /// Whether it divides `instance` under `budget`. If not, each process searches the whole.
    fn divides(&self, _instance: &Instance, _budget: &Budget) -> bool {
        true
    }

    /// Does this process's share. All `peers` call this with the same instance, seed, start and
    /// limit on iterations. It ends in all when any `run` should stop; the first has the result.
    fn search_share(&self, run: &Run<'_>, peers: &dyn Peers);
}
