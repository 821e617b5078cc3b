//! Which rows to look for, and how many of them to add.

use gsp_core::Rng;

use super::node::BranchNode;
use crate::bound::Dual;
use crate::cuts::Separator;
use crate::limits::VIOLATION;
use crate::model::Constraint;
use crate::numbers::to_float;

#[derive(Clone)]
pub(super) struct Separation {
    /// Whether the last round found plenty of local rows and connectivity cuts.
    pub(super) found_plenty: bool,
    rng: Rng,
}

impl Separation {
    pub(super) fn new(rng: Rng) -> Self {
        Self { found_plenty: true, rng }
    }

    /// Adds rows that cut the point off, and the columns to meet them. Returns whether it found any.
    pub(super) fn cut(&mut self, node: &mut BranchNode, at: Separator<'_>, dual: &Dual) -> bool {
        let (tuning, terminals) = (&at.model.tuning, at.model.terminal_count());
        let least = if node.is_rough() { tuning.rough_violation } else { VIOLATION };
        // Below the root, the threads have nodes of their own.
        let most_lanes = if node.depth == 0 { terminals / tuning.least_lane_terminals } else { 1 };
        let lane = (0, at.meter.threads().min(most_lanes).max(1));
        let at = Separator { least, lane, core: &creep_columns(at, dual), ..at };
        let mut rows = at.local_rows(least);
        rows.extend(at.connectivity_cuts(&mut self.rng));
        rows.retain(|row| row.violation(at.point) > least);
        self.found_plenty = rows.len() >= tuning.plenty_of_rows + terminals.min(tuning.most_plenty);
        let is_early =
            node.depth == 0 && node.earlier_rounds + node.trend.rounds() < tuning.early_rounds;
        // Rounded cuts would not last while the point still changes much.
        if at.model.has_rings && !(self.found_plenty && is_early) && !at.meter.must_abort() {
            let most = tuning.rounded_cuts + terminals / tuning.terminals_per_rounded_cut;
            rows.extend(self.rounded_cuts(node, at, dual, most));
        }
        at.meter.charge(5 * node.terms());
        let (known, each) =
            (node.rows.len(), tuning.round_rows_per_terminal.max(at.model.nested_cuts()));
        node.add(rows, at.point, tuning.round_rows + each * terminals);
        node.add_columns_for_rows(|place, _| place >= known, &dual.reduced, tuning);
        node.rows.len() > known
    }

    /// Up to `most` partition inequalities, and as many zero-half cuts if the rows are few enough.
    fn rounded_cuts(
        &mut self,
        node: &BranchNode,
        at: Separator<'_>,
        dual: &Dual,
        most: usize,
    ) -> Vec<Constraint> {
        let global = node.rows.iter().filter(|entry| !entry.is_branching);
        let global = global.filter(|entry| !(node.is_rough() && entry.is_basic));
        let known: Vec<&Constraint> = global.map(|entry| &*entry.row).collect();
        let (tuning, mut cuts) = (&at.model.tuning, Vec::new());
        if tuning.partition_cuts && at.model.has_partitions() {
            cuts = at.partition_cuts(&known, &dual.reduced, most, &mut self.rng);
        }
        if tuning.zero_half_cuts && known.len() <= tuning.most_elimination_rows {
            let tight = at.local_rows(-at.least / 3.0);
            cuts.extend(at.zero_half_cuts(&Vec::from_iter(known.into_iter().chain(&tight)), most));
        }
        cuts
    }
}

/// For each column, whether creep flows may use it. A cut is the better the fewer columns it has
/// that the next point could take cheaply. Dear ones do no harm, and would keep a flow from being
/// blocked.
fn creep_columns(at: Separator<'_>, dual: &Dual) -> Vec<bool> {
    let most = at.model.tuning.creep_reduced_cost * at.point.edge_worth;
    dual.reduced.iter().map(|&reduced| to_float(reduced) <= most).collect()
}
