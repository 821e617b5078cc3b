//! How a plan departs from the experiment that a folder holds.

use std::collections::{HashMap, HashSet};

use crate::{AlgorithmInfo, InstanceInfo, Manifest};

const MOST_LISTED: usize = 5;

/// Whatever leaves stored runs of `old` with no place in `new`, in words. Additions do not.
pub(crate) fn between(old: &Manifest, new: &Manifest) -> Vec<String> {
    let mut changes = Vec::from_iter(old.algorithms.iter().filter_map(|was| {
        let now = new.algorithms.iter().find(|now| now.label == was.label);
        Some(format!("the algorithm `{}` {}", was.label, algorithm_change(was, now)?))
    }));
    let instances: HashMap<_, _> = new.instances.iter().map(|now| (&now.name, now)).collect();
    let optimum_matters = old.algorithms.iter().any(|algorithm| algorithm.stop_at_optimum);
    changes.extend(old.instances.iter().filter_map(|was| {
        let change = instance_change(was, instances.get(&was.name).copied(), optimum_matters)?;
        Some(format!("the instance `{}` {change}", was.name))
    }));
    let seeds: HashSet<&u64> = new.seeds.iter().collect();
    let dropped = old.seeds.iter().filter(|seed| !seeds.contains(seed));
    changes.extend(dropped.map(|seed| format!("seed {seed} is gone")));
    if changes.len() > MOST_LISTED {
        let more = changes.split_off(MOST_LISTED).len();
        changes.push(format!("and {more} more"));
    }
    changes
}

fn algorithm_change(was: &AlgorithmInfo, now: Option<&AlgorithmInfo>) -> Option<&'static str> {
    let budget =
        |it: &AlgorithmInfo| (it.iterations, it.evaluations, it.time_limit, it.stop_at_optimum);
    match now {
        None => Some("is gone"),
        Some(now) if now.name != was.name => Some("is another algorithm"),
        Some(now) if now.params != was.params => Some("has other parameters"),
        Some(now) => (budget(now) != budget(was)).then_some("has another budget"),
    }
}

fn instance_change(
    was: &InstanceInfo,
    now: Option<&InstanceInfo>,
    optimum_matters: bool,
) -> Option<&'static str> {
    match now {
        None => Some("is gone"),
        Some(now) if now.hashes().all(|hash| *hash != was.hash) => Some("has other contents"),
        Some(now) => {
            (optimum_matters && now.optimum != was.optimum).then_some("has another optimum")
        }
    }
}
