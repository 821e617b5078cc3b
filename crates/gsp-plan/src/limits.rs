//! In words: the routes that are over their limits.

use std::collections::HashSet;

use gsp_core::{Cost, Instance, Limit, LongRoute, Route, Target};
use gsp_io::Spelling;

use crate::words::{counted, failure, name};

/// For each kind of limit.
const MOST_ROUTES: usize = 4;

/// Why no design exists, if even all candidates have these `routes`.
pub(crate) fn infeasible(instance: &Instance, routes: &[LongRoute], spelling: Spelling) -> String {
    let cure = |routes: &[LongRoute]| {
        let LongRoute { route, kind, limit, .. } = routes[0];
        let least = rounded_up(route.length);
        match kind {
            Limit::Length if Some(limit) != instance.rules().max_route => {
                format!(
                    "raise the sites' own max_route, that of {} to {}",
                    name(instance, route.from),
                    measure(instance, kind, least)
                )
            }
            Limit::Hops => format!("use @[max_hops {least}] or more"),
            _ => format!("use @[{} {least}{}] or more", option(kind), instance.length_unit()),
        }
    };
    let cures = Vec::from_iter(routes.chunk_by(|a, b| a.kind == b.kind).map(cure)).join(", and ");
    format!(
        "infeasible: the limits on routes cannot be kept, even with every candidate link\n\n{}\n{}\n",
        each(instance, routes),
        spelling.spell(&format!(
            "To go on, {cures}.\nOr add sources or more direct links, or make these sites \
             optional with prizes."
        ))
    )
}

/// Why the search has no design.
pub(crate) fn none_found(is_proven: bool, spelling: Spelling) -> String {
    spelling.spell(match is_proven {
        true => "infeasible: no design keeps all routes to their limits; raise those",
        false => {
            "unknown: no design was found that keeps to the limits on routes; raise @[time_limit]"
        }
    })
}

/// An indented line for each of the longest `routes`.
pub(crate) fn each(instance: &Instance, routes: &[LongRoute]) -> String {
    let sentence = |&LongRoute { route, kind, limit, .. }: &LongRoute| {
        let Route { from, to, length, failure: cause, .. } = route;
        let to = match (to, instance.requirements().sources()) {
            (Target::Node(node), _) | (Target::Sources, &[node]) => name(instance, node),
            (Target::Sources, _) => "the nearest source".to_owned(),
        };
        let cause =
            cause.map(|it| format!(" if {} fails", failure(instance, it))).unwrap_or_default();
        let [length, limit] = [rounded_up(length), limit].map(|it| measure(instance, kind, it));
        let limit = if kind == Limit::AfterFailure {
            format!("after a failure is {limit}")
        } else {
            format!("is {limit}")
        };
        format!(
            "  The shortest route from {} to {to} is {length}{cause}; the limit {limit}.\n",
            name(instance, from)
        )
    };
    let of_kind = |routes: &[LongRoute]| {
        // Two sites may each be the other's furthest.
        let mut told = HashSet::new();
        let routes = Vec::from_iter(routes.iter().filter(|LongRoute { route, .. }| {
            let (from, to) = (Some(route.from), route.to.node());
            told.insert([from.min(to), from.max(to)])
        }));
        let more = routes.len().saturating_sub(MOST_ROUTES);
        let more = (more > 0).then(|| format!("  And {}.\n", counted(more, "more route")));
        String::from_iter(routes.into_iter().take(MOST_ROUTES).map(sentence).chain(more))
    };
    routes.chunk_by(|a, b| a.kind == b.kind).map(of_kind).collect()
}

/// The limits that `instance` states, if any.
pub(crate) fn stated(instance: &Instance) -> Option<String> {
    let rules = instance.rules();
    let own = instance
        .requirements()
        .terminals()
        .iter()
        .filter(|&&it| instance.limit(Limit::Length, it) != rules.max_route);
    let parts = [
        rules.max_route.map(|it| measure(instance, Limit::Length, it)),
        rules.max_hops.map(|it| measure(instance, Limit::Hops, it.into())),
        rules
            .max_route_after_failure
            .map(|it| measure(instance, Limit::AfterFailure, it) + " after a failure"),
        Some(own.count())
            .filter(|&count| count > 0)
            .map(|count| counted(count, "site") + " with their own"),
    ];
    parts.into_iter().flatten().reduce(|all, next| all + ", " + &next)
}

/// The name of the option that sets a limit.
pub(crate) fn option(kind: Limit) -> &'static str {
    match kind {
        Limit::Length => "max_route",
        Limit::Hops => "max_hops",
        Limit::AfterFailure => "max_route_after_failure",
    }
}

fn measure(instance: &Instance, kind: Limit, amount: Cost) -> String {
    match kind {
        Limit::Hops => counted(amount.to_f64() as usize, "hop"),
        _ => format!("{amount} {}", instance.length_unit()).trim_end().to_owned(),
    }
}

/// To six digits, so that it will do as a limit.
fn rounded_up(length: f64) -> Cost {
    // Ten digits are clear of the noise in a sum.
    let attos = format!("{length:.10e}").parse().unwrap_or(Cost::MAX).attos();
    Cost::from_attos(attos.next_multiple_of(10u128.pow(attos.max(1).ilog10().saturating_sub(5))))
}
