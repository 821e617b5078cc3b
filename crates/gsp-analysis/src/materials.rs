//! How much of each cable a design takes.

use gsp_core::{Cost, Design, Instance, Loads};

/// All of one cable that is laid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CableRun {
    /// An index into [`Rules::cables`](gsp_core::Rules::cables).
    pub cable: usize,
    /// Its length in all.
    pub length: Cost,
    /// What that costs.
    pub cost: Cost,
}

/// The cables that `design` takes for its `loads`, in the order of the catalogue.
pub fn cable_runs(instance: &Instance, design: &Design, loads: &Loads) -> Vec<CableRun> {
    let rules = instance.rules();
    let mut runs = vec![None; rules.cables.len()];
    for link in design.links() {
        if let Some(cable) = rules.cable_for(loads.link(link)) {
            let run =
                runs[cable].get_or_insert(CableRun { cable, length: Cost::ZERO, cost: Cost::ZERO });
            let length = instance.exact_length(link);
            run.length += length;
            run.cost += rules.cables[cable].rate * length;
        }
    }
    runs.into_iter().flatten().collect()
}
