//! From a design of a relaxation to a valid one: each leaf keeps one drop, what is then lacking is
//! added at the least cost, and what is no longer needed goes.

use std::cmp::Reverse;

use gsp_core::{
    Design, Features, Instance, NodeId, Shortfall, Target, attached, unserved, verify,
    verify_candidates,
};
use gsp_lns::{first_design, minimal};

use crate::edit::{close, open_links, rebuild, take_as_built};

/// The ends of the pairs that lack their paths in `design`.
pub(crate) fn lacking(instance: &Instance, design: &Design) -> Vec<NodeId> {
    let ends = |it: Shortfall| [Some(it.from), it.to.node()];
    shortfalls(instance, design).into_iter().flat_map(ends).flatten().collect()
}

fn shortfalls(instance: &Instance, design: &Design) -> Vec<Shortfall> {
    verify(instance, design).err().map_or(Vec::new(), |violation| violation.shortfalls)
}

/// `instance` with one drop for each leaf: one that `design` has, where that can meet the
/// requirements.
pub(crate) fn with_drops_of(instance: &Instance, design: &Design) -> Instance {
    let all = Design::full(instance.link_count());
    let (leaves, mut among) = (instance.leaves(), all.clone());
    for leaf in leaves.iter().filter(|it| it.drops.iter().any(|at| design.contains(at.link))) {
        let others = leaf.drops.iter().filter(|at| !design.contains(at.link));
        others.for_each(|at| among.remove(at.link));
    }
    loop {
        let (lacking, before) = (lacking(instance, &among), among.count());
        let links = lacking.iter().flat_map(|&node| instance.incident(node));
        links.for_each(|at| among.insert(at.link));
        if among.count() == before {
            return attached(instance, if lacking.is_empty() { &among } else { &all }).into_owned();
        }
    }
}

/// A valid design of `fixed`, whose leaves have their drops, but for its budget. It is near to
/// `design`, and serves all optional sites that it can but those that are `forgone`. Once
/// `keep_going` says no, no link is dropped, and routes are added only if their number times that of
/// the links is within the `grace`.
pub(crate) fn mend(
    fixed: &Instance,
    design: &Design,
    forgone: &[NodeId],
    (keep_going, grace): (&dyn Fn() -> bool, usize),
) -> Option<Design> {
    let wanted = requiring_all_but(fixed, forgone);
    let mut design = open_links(fixed, design);
    design.union_with(fixed.mandatory());
    if !wanted.features().contains(Features::LEAVES) {
        let design = completed(&wanted, &design)?;
        return if keep_going() { minimal(&wanted, &design).ok() } else { Some(design) };
    }
    loop {
        let (shortfalls, before) = (shortfalls(&wanted, &design), design.count());
        for (done, shortfall) in shortfalls.iter().enumerate() {
            (keep_going() || (shortfalls.len() - done) * fixed.link_count() <= grace)
                .then_some(())?;
            design = completed(&one_route(&wanted, shortfall), &design)?;
        }
        if shortfalls.is_empty() {
            return Some(pruned(&wanted, design, keep_going));
        }
        (design.count() > before).then_some(())?;
    }
}

/// `fixed` without prizes or a budget, and with its mandatory links as existing ones.
fn requiring_all_but(fixed: &Instance, forgone: &[NodeId]) -> Instance {
    let out_of_reach = unserved(fixed, &Design::full(fixed.link_count()));
    let mut builder = fixed.without(Features::PRIZES | Features::BUDGET).to_builder();
    for &(site, _) in fixed.prizes() {
        if forgone.binary_search(&site).is_err() && out_of_reach.binary_search(&site).is_err() {
            builder.require_level(site, fixed.requirements().level(site));
        }
    }
    take_as_built(&mut builder, fixed.mandatory());
    rebuild(builder)
}

/// `design` and the cheap links that it lacks for `instance`, which has no leaves. None if there are
/// no such links.
fn completed(instance: &Instance, design: &Design) -> Option<Design> {
    verify_candidates(instance).ok()?;
    let mut builder = instance.to_builder();
    take_as_built(&mut builder, design);
    first_design(&rebuild(builder), &|| true)
}

/// The instance of one pair alone, which needs no leaves: all but its own ends are closed.
fn one_route(instance: &Instance, &Shortfall { from, to, needs, .. }: &Shortfall) -> Instance {
    let mut builder = instance.without(Features::LEAVES).to_builder();
    let others =
        instance.nodes().filter(|&it| instance.is_leaf(it) && it != from && Some(it) != to.node());
    others.flat_map(|leaf| instance.incident(leaf)).for_each(|at| close(&mut builder, at.link));
    builder.clear_requirements();
    match to {
        Target::Node(to) => builder.require(from, to, needs),
        Target::Sources => builder.require_level(from, needs),
    };
    rebuild(builder)
}

/// Drops each link that the valid `design` can do without, the dearest first.
fn pruned(instance: &Instance, mut design: Design, keep_going: &dyn Fn() -> bool) -> Design {
    let mut links = Vec::from_iter(design.links().filter(|&it| !instance.mandatory().contains(it)));
    links.sort_by_key(|&link| Reverse(instance.link(link).cost()));
    for link in links.into_iter().take_while(|_| keep_going()) {
        design.remove(link);
        if verify(instance, &design).is_err() {
            design.insert(link);
        }
    }
    design
}
