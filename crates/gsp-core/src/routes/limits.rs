//! The routes that are over their limits.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::route::Route;
use super::tree::Router;
use crate::loads::links_in_use;
use crate::{Cost, Design, Features, Instance, Limit, NodeId, Target};

/// A route that is over its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LongRoute {
    /// The shortest that there is, in hops or in the unit of lengths.
    pub route: Route,
    /// The kind of limit that it breaks.
    pub kind: Limit,
    /// What that allows.
    pub limit: Cost,
}

/// For each kind of limit and each site but the `unserved`, its longest route that is over it; the
/// longest first. Between two sites, a route counts for one of them.
pub(crate) fn long_routes(
    instance: &Instance,
    design: &Design,
    unserved: &[NodeId],
) -> Vec<LongRoute> {
    let mut longest = BTreeMap::new();
    Judge::new(instance, design, unserved).try_all(|long| {
        let known = longest.entry((long.kind, long.route.from, long.route.to == Target::Sources));
        let known = known.or_insert(long);
        *known = if long.route.length > known.route.length { long } else { *known };
    });
    let mut routes = Vec::from_iter(longest.into_values());
    routes.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.route.length.total_cmp(&a.route.length)));
    routes
}

/// Tries every site and every failure of one design, whose leaves are attached.
pub(crate) struct Judge<'a> {
    instance: &'a Instance,
    measures: Vec<Measure<'a>>,
}

/// The routes by one kind of limit.
struct Measure<'a> {
    kind: Limit,
    router: Router<'a>,
    /// Those from the sources, where they are the routes of the loads and not the shortest.
    feeds: Option<Router<'a>>,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(instance: &'a Instance, design: &Design, unserved: &[NodeId]) -> Self {
        if !instance.features().contains(Features::ROUTE_LIMITS) {
            return Self { instance, measures: Vec::new() };
        }
        let in_use = links_in_use(instance, design);
        let is_limited = |&kind: &Limit| {
            let mut sites = instance.requirements().terminals().iter();
            sites.any(|&site| instance.limit(kind, site).is_some())
                && (kind != Limit::AfterFailure || instance.is_protected())
        };
        let measure = |kind| {
            let router =
                |links| Router::new(instance, links, unserved, |it| instance.notches(kind, it));
            Measure { kind, router: router(design), feeds: in_use.as_ref().map(router) }
        };
        Self {
            instance,
            measures: Limit::ALL.into_iter().filter(is_limited).map(measure).collect(),
        }
    }

    /// Shows `visit` the long routes from `origin`.
    pub(crate) fn try_origin(&mut self, origin: Target, mut visit: impl FnMut(LongRoute)) {
        for measure in &mut self.measures {
            measure.try_origin(self.instance, origin, |_| (), &mut visit, &|| false);
        }
    }

    /// Shows `visit` every long route, and some twice.
    pub(crate) fn try_all(&mut self, visit: impl FnMut(LongRoute)) {
        self.try_until(visit, &|| false);
    }

    /// Whether any route is too long. One is found far sooner than all.
    pub(crate) fn finds_one(&mut self) -> bool {
        let is_found = Cell::new(false);
        self.try_until(|_| is_found.set(true), &|| is_found.get());
        is_found.get()
    }

    fn try_until(&mut self, mut visit: impl FnMut(LongRoute), is_done: &dyn Fn() -> bool) {
        let instance = self.instance;
        let has_pairs = !instance.requirements().pairs().is_empty();
        for measure in &mut self.measures {
            // No route of a site is longer than its way to an origin and that one's longest.
            let (mut at_most, mut ways) = (vec![f64::INFINITY; instance.node_count()], Vec::new());
            let is_additive = !has_pairs && measure.kind != Limit::AfterFailure;
            for origin in measure.router.origins().into_iter().take_while(|_| !is_done()) {
                let kind = measure.kind;
                if origin
                    .node()
                    .is_some_and(|it| at_most[it.index()] < instance.limit_in_notches(kind, it))
                {
                    continue;
                }
                measure.try_origin(instance, origin, |route| ways.push(route), &mut visit, is_done);
                let relays = is_additive && origin.node().is_some_and(|it| !instance.is_leaf(it));
                let longest = ways.last().filter(|_| relays).map_or(f64::INFINITY, |it| it.length);
                for (site, way) in ways.drain(..).filter_map(|it| Some((it.to.node()?, it.length)))
                {
                    at_most[site.index()] = at_most[site.index()].min(way + longest);
                }
            }
        }
    }
}

impl Measure<'_> {
    fn try_origin(
        &mut self,
        instance: &Instance,
        origin: Target,
        mut on_intact: impl FnMut(Route),
        mut on_long: impl FnMut(LongRoute),
        is_done: &dyn Fn() -> bool,
    ) {
        let kind = self.kind;
        let mut judge = |route: Route| {
            let ends = [route.from].into_iter().chain(route.to.node());
            let is_over = |&end: &NodeId| route.length > instance.limit_in_notches(kind, end);
            let broken = ends.filter(is_over).filter_map(|end| instance.limit(kind, end)).min();
            if let Some(limit) = broken.filter(|_| kind != Limit::AfterFailure || route.paths > 1) {
                let route = Route { length: instance.measure(kind, route.length), ..route };
                on_long(LongRoute { route, kind, limit });
            }
        };
        let feeds = self.feeds.as_mut().filter(|_| origin == Target::Sources);
        let router = feeds.unwrap_or(&mut self.router);
        router.grow(origin, |route| {
            on_intact(route);
            judge(route);
        });
        let failures = if kind == Limit::AfterFailure { router.failures() } else { Vec::new() };
        for failure in failures.into_iter().take_while(|_| !is_done()) {
            router.reroute(failure, &mut judge);
        }
    }
}
