//! Shortfalls in words, one paragraph for each cause.

use std::cmp::Reverse;
use std::collections::HashMap;

use gsp_core::{
    Bottleneck, Cost, Design, Disjoint, Failure, Features, Instance, NodeId, Score, Shortfall,
    Target, Violation, verify, verify_candidates,
};
use gsp_io::{Input, Spelling};

use crate::limits;
use crate::words::{counted, failure, listed, name};

pub(crate) const MOST_CAUSES: usize = 12;
/// In a summary that has more to say.
pub(crate) const FEW_CAUSES: usize = 2;
/// Between the longer heading and the longer cures of a problem that is not plain.
const SOME_CAUSES: usize = 4;
const MOST_NAMES: usize = 6;

/// Why no design exists, and how to go on.
pub(crate) fn infeasible(input: &Input, violation: &Violation, spelling: Spelling) -> String {
    let instance = input.instance();
    if !crate::all_pairs::is_conclusive(input, violation) {
        return format!(
            "unknown: the candidates hold no design, but they are not all pairs of sites\n\n{}\n\
             To go on, list the links that could be built, or ask for less.\n",
            shortfalls(instance, violation, spelling)
        );
    } else if violation.shortfalls.is_empty() {
        return limits::infeasible(instance, &violation.long_routes, spelling);
    }
    let bottlenecks = || violation.shortfalls.iter().map(|each| &each.bottleneck);
    let blames = |sources: bool| {
        let mut nodes = bottlenecks().flat_map(|bottleneck| &bottleneck.nodes);
        nodes.any(|&node| instance.requirements().is_source(node) == sources)
    };
    let leaves_matter = instance.features().contains(Features::LEAVES)
        && verify_candidates(&instance.without(Features::LEAVES | Features::ROUTE_LIMITS)).is_ok();
    let cures = [
        (true, "To go on, add candidate links that bypass these bottlenecks, ask for fewer paths,"),
        (blames(false), "let paths share sites with @[disjoint edge],"),
        (blames(true), "add sources, let paths end at one by leaving out @[distinct_sources],"),
        (leaves_matter, "let routes pass through some of the sites that are leaves,"),
        (true, "or use @[best_effort] to lower each requirement to what the candidates allow."),
    ];
    let cures = cures.into_iter().filter_map(|(helps, cure)| helps.then_some(cure));
    let cures = Vec::from_iter(cures.chain(offer_of_spurs(instance, violation)));
    format!(
        "infeasible: the requirements cannot be met, even with every candidate link\n\n{}\n{}\n",
        shortfalls(instance, violation, spelling),
        spelling.spell(&cures.join("\n"))
    )
}

fn offer_of_spurs(instance: &Instance, violation: &Violation) -> Option<&'static str> {
    let mut bottlenecks = violation.shortfalls.iter().map(|each| &each.bottleneck);
    if instance.allows_spurs() || !bottlenecks.any(|bottleneck| bottleneck.size() == 1) {
        return None;
    }
    let mut builder = instance.to_builder();
    builder.rules.spurs = true;
    if verify_candidates(&builder.build().ok()?.without(Features::ROUTE_LIMITS)).is_ok() {
        return Some(
            "With @[allow_spurs] there is a design: it accepts each link, site or risk group that\n\
             cannot be bypassed, and protects the rest of every route in full.",
        );
    }
    Some(
        "@[allow_spurs] would accept each single link, site or risk group that cannot be bypassed,\n\
         but other bottlenecks would remain.",
    )
}

/// Why there is no design within the budget, if the cheapest one found has this `cost`.
pub(crate) fn over_budget(
    budget: Cost,
    cost: Cost,
    lower_bound: Option<Cost>,
    spelling: Spelling,
) -> String {
    let cure = spelling.spell(&format!(
        "To go on, use @[budget {cost}] or more, ask for fewer paths, or make sites optional with prizes."
    ));
    match lower_bound.filter(|&bound| bound > budget) {
        Some(bound) if bound == cost => format!(
            "infeasible: what is required costs {cost}, and the budget is {budget}\n\n{cure}"
        ),
        Some(bound) => format!(
            "infeasible: what is required costs at least {bound}, and the budget is {budget}\n\n\
             The cheapest design that was found costs {cost}.\n{cure}"
        ),
        None => format!(
            "no design was found within the budget of {budget}\n\n\
             The cheapest one for what is required costs {cost}; a longer search may find a \
             cheaper one.\n{cure}"
        ),
    }
}

/// `costs 13, over the budget of 12`, if that is all that is wrong with a design.
pub(crate) fn excess(
    instance: &Instance,
    design: &Design,
    violation: &Violation,
) -> Option<String> {
    let budget =
        instance.budget().filter(|_| violation.over_budget && violation.has_its_routes())?;
    Some(format!("costs {}, over the budget of {budget}", Score::of(instance, design).cost))
}

/// `leaves out the link A - B, which must be built`, if the design has all its paths.
pub(crate) fn omission(instance: &Instance, violation: &Violation) -> Option<String> {
    let Violation { missing, shortfalls, .. } = violation;
    let links = missing.iter().take(MOST_NAMES).map(|&link| failure(instance, Failure::Link(link)));
    (shortfalls.is_empty() && !missing.is_empty())
        .then(|| format!("leaves out {}, which must be built", listed(links, missing.len())))
}

/// What `best_effort` gave up.
pub(crate) fn lowered(
    instance: &Instance,
    violation: &Violation,
    most_causes: usize,
    spelling: Spelling,
) -> String {
    let causes = indented(instance, violation, most_causes, spelling);
    format!(
        "Best effort: these requirements were lowered to what the candidate links allow.\n{causes}"
    )
}

/// The causes, those with the most pairs first, as indented lines.
pub(crate) fn shortfalls(instance: &Instance, violation: &Violation, spelling: Spelling) -> String {
    let most_causes = if instance.features().is_empty() { MOST_CAUSES } else { SOME_CAUSES };
    indented(instance, violation, most_causes, spelling)
        + &limits::each(instance, &violation.long_routes)
}

fn indented(
    instance: &Instance,
    violation: &Violation,
    most_causes: usize,
    spelling: Spelling,
) -> String {
    let (causes, rest) = causes(instance, violation, most_causes, spelling);
    let causes = causes.iter().map(|cause| format!("  {}\n", cause.join("\n    ")));
    causes.chain(rest.map(|rest| format!("  {rest}\n"))).collect()
}

/// The sentences about each cause that is shown, and one about the others.
pub(crate) fn causes(
    instance: &Instance,
    violation: &Violation,
    most_causes: usize,
    spelling: Spelling,
) -> (Vec<Vec<String>>, Option<String>) {
    let mut groups: Vec<Vec<&Shortfall>> = Vec::new();
    let mut group_of: HashMap<&Bottleneck, usize> = HashMap::new();
    for shortfall in &violation.shortfalls {
        let group = *group_of.entry(&shortfall.bottleneck).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(shortfall);
    }
    groups.sort_by_key(|group| (Reverse(group.len()), group[0].from, group[0].to, group[0].needs));
    let others = groups.split_off(groups.len().min(most_causes));
    let pairs = counted(others.iter().map(Vec::len).sum(), "more pair");
    let bottlenecks = counted(others.len(), "other bottleneck");
    let json = if spelling == Spelling::Flags { "--json" } else { "the JSON result" };
    let rest = match (others.is_empty(), violation.truncated) {
        (true, false) => None,
        (true, true) => Some("More pairs may fall short; the list stops here.".to_owned()),
        (false, false) => Some(format!("And {pairs} at {bottlenecks}; {json} lists them.")),
        (false, true) => Some(format!("And at least {pairs} at {bottlenecks}.")),
    };
    let has_leaves = instance.features().contains(Features::LEAVES);
    let open = has_leaves.then(|| instance.without(Features::LEAVES | Features::ROUTE_LIMITS));
    let explain = |group: &Vec<&Shortfall>| {
        let leaf = open.as_ref().and_then(|open| leaf_at_fault(instance, open, group[0]));
        cause(instance, group, leaf)
    };
    (groups.iter().map(explain).collect(), rest)
}

/// A sentence on the leaves that keep a pair from a further path among the candidates. `open` is the
/// instance without leaves.
fn leaf_at_fault(instance: &Instance, open: &Instance, shortfall: &Shortfall) -> Option<String> {
    let Shortfall { from, to, bottleneck, .. } = shortfall;
    let (all, more) = (Design::full(instance.link_count()), bottleneck.size() + 1);
    let has_more = |leaves: &[NodeId]| {
        let mut builder = open.to_builder();
        leaves.iter().for_each(|&leaf| _ = builder.edit_node(leaf, |node| node.leaf = true));
        builder.clear_requirements();
        match *to {
            Target::Node(to) => builder.require(*from, to, more),
            Target::Sources => builder.require_level(*from, more),
        };
        builder.build().is_ok_and(|it| verify(&it, &all).is_ok())
    };
    let is_end = |node: NodeId| node == *from || Some(node) == to.node();
    let mut leaves = Vec::from_iter(instance.leaves().iter().map(|leaf| leaf.node));
    leaves.sort_by_key(|&leaf| !is_end(leaf));
    if has_more(&leaves) || !has_more(&[]) {
        return None;
    }
    // The first leaf that, with those before it, bars the way.
    let counts = Vec::from_iter(1..=leaves.len());
    let leaf = leaves[counts.partition_point(|&count| has_more(&leaves[..count]))];
    let named = name(instance, leaf);
    Some(match is_end(leaf) {
        true => format!("{named} is a leaf, and so uses only one of its safe links."),
        false => format!("Another way would pass through {named}, which is a leaf."),
    })
}

fn cause(instance: &Instance, group: &[&Shortfall], leaf: Option<String>) -> Vec<String> {
    let Shortfall { from, to, needs, bottleneck, .. } = group[0];
    let partner = |each: &Shortfall| match (each.to, instance.requirements().sources()) {
        (Target::Node(node), _) | (Target::Sources, &[node]) => name(instance, node),
        (Target::Sources, _) => "the sources".to_owned(),
    };
    let to_sources = *to == Target::Sources;
    let (from, to, has) = (name(instance, *from), partner(group[0]), bottleneck.size());
    let needs = paths(*needs, instance.disjoint());
    let mut sentences = vec![match to_sources {
        true => format!("{from} needs {needs} to {to} and has {has}."),
        false => format!("{from} and {to} need {needs} and have {has}."),
    }];

    let parts = (bottleneck.risk_group.map(Failure::Group).into_iter())
        .chain(bottleneck.nodes.iter().copied().map(Failure::Node))
        .chain(bottleneck.links.iter().copied().map(Failure::Link));
    let parts = parts.take(MOST_NAMES).map(|part| failure(instance, part));
    sentences.push(match has {
        0 if leaf.is_some() => "No route that is allowed connects them.".to_owned(),
        0 => "No links connect them at all.".to_owned(),
        _ => format!("The bottleneck is {}.", listed(parts, has as usize)),
    });
    sentences.extend(leaf);
    if let [_, others @ ..] = group
        && !others.is_empty()
    {
        let pairs = others.iter().take(MOST_NAMES).map(|each| {
            match each.to == Target::Sources && to_sources {
                true => name(instance, each.from),
                false => format!("{} to {}", name(instance, each.from), partner(each)),
            }
        });
        sentences.push(format!("So it is for {}.", listed(pairs, others.len())));
    }
    sentences
}

/// `1 path`, `2 edge-disjoint paths`.
pub(crate) fn paths(count: u32, disjoint: Disjoint) -> String {
    match (count, disjoint) {
        (1, _) => "1 path".to_owned(),
        (_, Disjoint::Edge) => format!("{count} edge-disjoint paths"),
        (_, Disjoint::Node) => format!("{count} node-disjoint paths"),
    }
}
