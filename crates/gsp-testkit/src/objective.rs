//! The lowest objective of an instance, by trying every design.

use gsp_core::{
    Cost, Design, Features, Instance, Link, LinkId, Routing, Score, Use, has_routes, verify,
};

use crate::enumerate::sublists;
use crate::loads::best_forest_objective;
use crate::{forgone, meets_requirements};

/// The lowest objective of any design; none if there is no valid one. Meant for up to about 12 links.
///
/// It rests on this crate's definitions alone. Only where loads meet rings or pairs does the
/// verifier judge, as it alone settles which of two equally short routes a load takes.
pub fn brute_force_objective(instance: &Instance) -> Option<Cost> {
    if !instance.features().contains(Features::LOADS) {
        let mut designs = designs(instance, is_priced, |it| meets_requirements(instance, it));
        designs.sort_by_cached_key(|design| instance.cost_of(design));
        designs.iter().fold(None, |best, design| {
            let cost = instance.cost_of(design);
            let paid = instance.objective(cost, &[]);
            let is_hopeless = instance.budget().is_some_and(|budget| cost > budget)
                || best.is_some_and(|best| best <= paid);
            best.into_iter().chain((!is_hopeless).then(|| paid + forgone(instance, design))).min()
        })
    } else if routing_choices(instance) > 0 {
        best_routed_objective(instance)
    } else {
        best_forest_objective(instance)
    }
}

/// The same without loads, as the verifier judges. That is quicker, and suits about 14 links.
pub fn best_objective(instance: &Instance) -> Option<Cost> {
    let designs = designs(instance, is_priced, |design| has_routes(instance, design));
    let scores = designs.iter().map(|design| Score::of(instance, design));
    let affordable = scores.filter(|it| instance.budget().is_none_or(|most| it.cost <= most));
    affordable.map(|score| score.objective).min()
}

/// Where loads meet rings or pairs, the yes-or-no choices that make a design: candidates, sources,
/// optional sites and, with one path, idle links. Otherwise 0.
pub fn routing_choices(instance: &Instance) -> usize {
    let (requirements, is_protected) = (instance.requirements(), instance.is_protected());
    let is_forest = !is_protected && requirements.pairs().is_empty();
    if is_forest || !instance.features().contains(Features::LOADS) {
        return 0;
    }
    let candidates = instance.link_count() - instance.mandatory().count();
    let can_idle = if is_protected { 0 } else { instance.link_count() };
    candidates + can_idle + requirements.sources().len() + instance.prizes().len()
}

/// Tries each set of links with each [`Routing`].
fn best_routed_objective(instance: &Instance) -> Option<Cost> {
    let optional = Vec::from_iter(instance.prizes().iter().map(|prize| prize.0));
    let mut best: Option<Cost> = None;
    for sources in sublists(instance.requirements().sources()) {
        let routing = Routing { sources, ..Routing::default() };
        let all = Design::full(instance.link_count()).with_routing(routing.clone());
        if instance.open_sources(&all) != routing.sources {
            continue;
        }
        let paths = instance.as_operated(&all).without(Features::LOADS | Features::ROUTE_LIMITS);
        let mut designs = designs(instance, |_| true, |design| has_routes(&paths, design));
        designs.retain(|it| instance.budget().is_none_or(|most| instance.cost_of(it) <= most));
        designs.sort_by_cached_key(|design| instance.cost_of(design));
        for links in designs {
            let least = instance.objective(instance.cost_of(&links), &[]);
            let can_idle = Vec::from_iter(links.links().filter(|_| !instance.is_protected()));
            for (idle, unserved) in sublists(&can_idle)
                .flat_map(|idle| sublists(&optional).map(move |unserved| (idle.clone(), unserved)))
            {
                let is_better = |objective: Cost| best.is_none_or(|best| objective < best);
                if !is_better(least + instance.objective(Cost::ZERO, &unserved)) {
                    continue;
                }
                let design =
                    links.clone().with_routing(Routing { idle, unserved, ..routing.clone() });
                let objective = Score::of(instance, &design).objective;
                if is_better(objective) && verify(instance, &design).is_ok() {
                    best = Some(objective);
                }
            }
        }
    }
    best
}

fn is_priced(link: &Link) -> bool {
    link.cost() > Cost::ZERO
}

/// The designs for which `holds` and that lack only candidates that `can_go`. If it does not hold for
/// some links, it must hold for none of their subsets.
fn designs(
    instance: &Instance,
    can_go: impl Fn(&Link) -> bool,
    holds: impl Fn(&Design) -> bool,
) -> Vec<Design> {
    let choices = instance.links().filter(|(_, it)| it.usage == Use::Candidate && can_go(it));
    let without = |design: &Design, link: LinkId| {
        let mut rest = design.clone();
        rest.remove(link);
        rest
    };
    let mut found = Vec::from_iter(Some(Design::full(instance.link_count())).filter(&holds));
    for (link, _) in choices {
        found.extend(Vec::from_iter(found.iter().map(|it| without(it, link)).filter(&holds)));
    }
    found
}
