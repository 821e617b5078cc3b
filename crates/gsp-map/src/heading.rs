//! What a map says about its design, in figures and in a sentence or two.

use gsp_core::{Cost, Costs, Disjoint, Instance, Outcome};
use gsp_markup::text::{counted, grouped};

use crate::Amounts;

/// What files and layers are called for their contents, which says nothing of one network.
const BARE_NAMES: &str = "addresses buildings candidates customers data edges features graph homes \
    input instance layer lines links network nodes points roads sheet sites streets";

/// The name of `instance`, unless it has none or one like `links` that would fit any.
pub fn telling_name(instance: &Instance) -> Option<&str> {
    let word = instance.name().trim_end_matches(|it: char| it.is_ascii_digit()).to_lowercase();
    Some(instance.name()).filter(|it| !it.is_empty() && !BARE_NAMES.split(' ').any(|it| it == word))
}

/// The name of the instance, or else what the design does.
pub(crate) fn title(instance: &Instance, outcome: &Outcome) -> String {
    if let Some(name) = telling_name(instance) {
        return name.to_owned();
    }
    let needs = instance.requirements();
    let is_served =
        |node: &_| needs.need(*node) > 0 && outcome.unserved.binary_search(node).is_err();
    let sites = counted(instance.nodes().filter(is_served).count(), "site");
    match needs.sources() {
        &[only] => format!("Network for {sites} from {}", instance.node_name(only)),
        _ => format!("Network for {sites}"),
    }
}

/// Each figure with its caption; the cost comes first.
pub(crate) fn figures(
    instance: &Instance,
    outcome: &Outcome,
    amounts: Amounts,
) -> Vec<(&'static str, String)> {
    let amount = |cost| amounts.nearest(cost);
    let mut figures = vec![("Cost", amount(outcome.cost))];
    figures.extend(instance.budget().map(|budget| ("Budget", amount(budget))));
    if !instance.prizes().is_empty() {
        let served =
            instance.prizes().iter().filter(|it| outcome.unserved.binary_search(&it.0).is_err());
        let won: Cost = served.map(|prize| prize.1).sum();
        figures.extend([("Prizes won", amount(won)), ("Objective", amount(outcome.objective))]);
    } else if instance.budget().is_some() {
        return figures;
    }
    if let (Some(bound), Some(gap)) = (outcome.lower_bound, outcome.gap()) {
        let gap = match gap {
            _ if outcome.is_optimal() => "0%".to_owned(),
            ..0.0001 => "< 0.01%".to_owned(),
            _ => format!("{:.2}%", (10_000.0 * gap).ceil() / 100.0),
        };
        let bound = if outcome.is_optimal() { amount(bound) } else { amounts.at_least(bound) };
        figures.extend([("Lower bound", bound), ("Gap", gap)]);
    }
    figures
}

/// What is paid for beside the links, as a sentence with a space after it. Empty if nothing is.
pub(crate) fn extras(costs: Costs, amounts: Amounts) -> String {
    let kinds = [(costs.cables, "cables"), (costs.load, "load"), (costs.sources, "sources")];
    let paid = kinds.into_iter().filter(|kind| kind.0 > Cost::ZERO);
    let paid = paid.map(|(cost, kind)| format!("{} for {kind}", amounts.nearest(cost)));
    let paid = paid.reduce(|all, next| format!("{all} and {next}"));
    paid.map(|paid| format!("The cost includes {paid}. ")).unwrap_or_default()
}

/// What is built, who is served and what is proven.
pub(crate) fn summary(instance: &Instance, outcome: &Outcome) -> String {
    let existing = instance.existing().count();
    let built = counted(outcome.design.count() - existing, "link");
    let beside = if existing > 0 {
        format!(" beside {} existing", grouped(existing))
    } else {
        String::new()
    };
    let served = match instance.prizes().len() {
        0 => String::new(),
        all => {
            let served = grouped(all - outcome.unserved.len());
            format!(", serving {served} of {}", counted(all, "optional site"))
        }
    };
    let aside = match (instance.allows_spurs(), instance.safe_links().count() > 0) {
        (true, true) => ", spurs and safe links aside",
        (true, false) => ", spurs aside",
        (false, true) => ", safe links aside",
        (false, false) => "",
    };
    let shared = match instance.disjoint() {
        _ if instance.requirements().max_need() < 2 => String::new(),
        Disjoint::Edge => format!(" Paths share no link{aside}."),
        Disjoint::Node => format!(" Paths share no link and no site{aside}."),
    };
    let proof = match outcome.lower_bound {
        _ if instance.budget().is_some() && instance.prizes().is_empty() => "Within the budget",
        _ if outcome.is_optimal() => "Proven optimal",
        Some(_) => "Not proven optimal",
        None => "No lower bound is known",
    };
    format!("{built} to build{beside}{served}.{shared} {proof}.")
}
