//! The summary's lines on what an instance has beyond links, levels and pairs.

use gsp_core::{Cost, Instance, Leaf, NodeId};
use gsp_io::Input;

use super::streets::is_drop;
use crate::limits;
use crate::words::{counted, line, listed, name};

const MOST_NAMES: usize = 4;

/// The sources, the rules of protection, the prizes and the budget, where there are any.
pub(super) fn stated(input: &Input) -> String {
    let instance = input.instance();
    // Every drop is safe, which says nothing about this input.
    let safe_links = instance.safe_links().links().filter(|&link| !is_drop(input, link)).count();
    let sources = instance.requirements().sources();
    let sources = (!sources.is_empty()).then(|| {
        let distinct = "; a site's paths end at different ones";
        let are_anywhere =
            sources.len() > MOST_NAMES && sources.iter().all(|&it| input.is_junction(it));
        let which = match are_anywhere {
            true => format!("any of {} junctions", sources.len()),
            false => names(instance, sources),
        };
        which + if instance.has_distinct_sources() { distinct } else { "" }
    });
    let some = |count, noun| (count > 0).then(|| counted(count, noun));
    let protection = [
        some(safe_links, "safe link"),
        some(instance.risk_groups().len(), "risk group"),
        instance.allows_spurs().then(|| "spurs allowed".to_owned()),
    ];
    let protection = protection.into_iter().flatten().reduce(|all, next| all + ", " + &next);
    let prizes = some(instance.prizes().len(), "optional site");
    // A building with several drops is a leaf without being told.
    let is_stated = |leaf: &&Leaf| !leaf.drops.iter().any(|drop| is_drop(input, drop.link));
    let leaves = Vec::from_iter(instance.leaves().iter().filter(is_stated).map(|leaf| leaf.node));
    let must = some(instance.mandatory().count() - instance.existing().count(), "link");
    let lines = [
        ("Sources", sources),
        ("Protection", protection),
        ("Route limits", limits::stated(instance)),
        ("Leaves", (!leaves.is_empty()).then(|| names(instance, &leaves))),
        (
            "Must build",
            must.map(|links| format!("{links}, for {}", instance.cost_of(instance.mandatory()))),
        ),
        ("Prizes", prizes.map(|sites| format!("{sites}, worth {}", prizes_won(instance, &[])))),
        ("Budget", instance.budget().map(|budget| budget.to_string())),
    ];
    lines.into_iter().filter_map(|(label, text)| Some(line(label, text?))).collect()
}

/// What a design costs and, if there are prizes, whom it serves and what it scores.
pub(crate) fn value(instance: &Instance, cost: Cost, unserved: &[NodeId]) -> String {
    let within = instance.budget().map(|budget| format!(" of a budget of {budget}"));
    let shown = |amount| super::rounded(instance, cost, amount);
    let cost_line = line("Cost", format_args!("{}{}", shown(cost), within.unwrap_or_default()));
    let optional = instance.prizes().len();
    if optional == 0 {
        return cost_line;
    }
    let mut served =
        format!("{} of {}", optional - unserved.len(), counted(optional, "optional site"));
    if (1..optional).contains(&unserved.len()) {
        served += &format!("; not {}", names(instance, unserved));
    }
    let (won, all) = (prizes_won(instance, unserved), prizes_won(instance, &[]));
    let meaning = match instance.budget() {
        Some(_) => "the forgone prizes",
        None => "the cost and the forgone prizes",
    };
    [
        line("Served", served),
        line("Prizes won", format_args!("{won} of {all}")),
        cost_line,
        line("Objective", format_args!("{}, {meaning}", shown(instance.objective(cost, unserved)))),
    ]
    .concat()
}

/// The prizes of all but the `unserved`, which are in order.
pub(crate) fn prizes_won(instance: &Instance, unserved: &[NodeId]) -> Cost {
    let served = instance.prizes().iter().filter(|prize| unserved.binary_search(&prize.0).is_err());
    served.map(|prize| prize.1).sum()
}

fn names(instance: &Instance, nodes: &[NodeId]) -> String {
    listed(nodes.iter().take(MOST_NAMES).map(|&node| name(instance, node)), nodes.len())
}
