//! The proof for tiny instances: every set of links, with every way to operate it.

use gsp_core::{Cost, Design, Features, NodeId, Routing, Run, Score, has_routes, verify};

/// False if there are over `most_choices` of links, sources, optional sites and idle links.
pub(super) fn try_every_design(run: &Run<'_>, most_choices: usize) -> bool {
    let (instance, mandatory) = (run.instance(), run.instance().mandatory());
    let others = instance.requirements().sources().len() + instance.prizes().len();
    let can_idle = if instance.is_protected() { 0 } else { instance.link_count() };
    if instance.link_count() - mandatory.count() + others + can_idle > most_choices.min(31) {
        return false;
    }
    let candidates = instance.links().map(|it| it.0).filter(|&link| !mandatory.contains(link));
    let candidates = Vec::from_iter(candidates);
    for sources in subsets(instance.requirements().sources()).skip(1) {
        let routing = Routing { sources, ..Routing::default() };
        let operated = instance.as_operated(&mandatory.clone().with_routing(routing.clone()));
        let paths = operated.without(Features::LOADS | Features::ROUTE_LIMITS);
        for chosen in subsets(&candidates) {
            let links = Design::from_links(instance.link_count(), mandatory.links().chain(chosen));
            if is_better(run, instance.objective(instance.cost_of(&links), &[]))
                && verify(&paths, &links).is_ok()
            {
                try_every_routing(run, &links, &routing.sources);
            }
            if run.must_abort() {
                return true;
            }
        }
    }
    match run.best_cost() {
        Some(best) => run.prove(best),
        None => run.refute(None),
    }
    true
}

/// With one path, which of the `links` are idle is a choice too.
fn try_every_routing(run: &Run<'_>, links: &Design, sources: &[NodeId]) {
    let (instance, cost) = (run.instance(), run.instance().cost_of(links));
    let can_idle = Vec::from_iter(links.links().filter(|_| !instance.is_protected()));
    let optional = Vec::from_iter(instance.prizes().iter().map(|prize| prize.0));
    for unserved in subsets(&optional).filter(|it| is_better(run, instance.objective(cost, it))) {
        for idle in subsets(&can_idle) {
            let routing = Routing { sources: sources.into(), idle, unserved: unserved.clone() };
            let design = links.clone().with_routing(routing);
            if is_better(run, Score::of(instance, &design).objective)
                && has_routes(instance, &design)
            {
                run.offer(&design);
            }
        }
    }
}

fn is_better(run: &Run<'_>, objective: Cost) -> bool {
    run.best_cost().is_none_or(|best| objective < best)
}

/// The empty one first.
fn subsets<T: Copy>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..1u32 << items.len()).map(move |set| {
        (0..items.len()).filter(|at| set >> at & 1 == 1).map(|at| items[at]).collect()
    })
}
