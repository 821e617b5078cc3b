//! What the sources feed, and the bill of materials.

use std::borrow::Cow;

use gsp_analysis::cable_runs;
use gsp_core::{Costs, Loads, Outcome};
use gsp_io::Input;
use serde::Serialize;

use crate::json::{Amount, rounded};
use crate::trench::trench_by_kind;

#[derive(Serialize)]
pub(super) struct Fed<'a> {
    costs: CostsByKind,
    cost_per_site: Option<f64>,
    materials: Vec<Material<'a>>,
    sources: Vec<Source<'a>>,
    sites: Vec<Site<'a>>,
}

#[derive(Serialize)]
struct CostsByKind {
    links: Amount,
    load: Amount,
    cables: Amount,
    sources: Amount,
}

#[derive(Serialize)]
struct Material<'a> {
    kind: &'static str,
    name: Cow<'a, str>,
    length: f64,
    cost: Amount,
}

#[derive(Serialize)]
struct Source<'a> {
    name: Cow<'a, str>,
    load: Amount,
    sites: usize,
    cost: Amount,
}

#[derive(Serialize)]
struct Site<'a> {
    name: Cow<'a, str>,
    demand: Amount,
    source: Cow<'a, str>,
    route_length: f64,
}

impl<'a> Fed<'a> {
    pub(super) fn new(input: &'a Input, outcome: &Outcome, loads: &Loads) -> Self {
        let instance = input.instance();
        let trench = trench_by_kind(input, &outcome.design).map(|it| Material {
            kind: "trench",
            name: it.name().into(),
            length: rounded(it.length),
            cost: Amount(it.cost),
        });
        let runs = cable_runs(instance, &outcome.design, loads).into_iter().map(|run| Material {
            kind: "cable",
            name: instance.rules().cables[run.cable].label(),
            length: rounded(run.length.to_f64()),
            cost: Amount(run.cost),
        });
        let supplies = loads.sources.iter().map(|supply| Source {
            name: instance.node_name(supply.source),
            load: Amount(supply.load),
            sites: supply.sites,
            cost: Amount(
                instance.source(supply.source).map(|it| it.opening_cost).unwrap_or_default(),
            ),
        });
        let served = instance.nodes().filter(|&node| {
            instance.requirements().level(node) > 0
                && outcome.unserved.binary_search(&node).is_err()
        });
        let sites = Vec::from_iter(served.filter_map(|node| {
            loads.feed(node).map(|feed| Site {
                name: instance.node_name(node),
                demand: Amount(instance.demand(node)),
                source: instance.node_name(feed.source),
                route_length: rounded(feed.length),
            })
        }));
        let Costs { links, load, cables, sources } = loads.costs;
        let [links, load, cables, sources] = [links, load, cables, sources].map(Amount);
        Self {
            costs: CostsByKind { links, load, cables, sources },
            cost_per_site: (!sites.is_empty())
                .then(|| rounded(outcome.cost.to_f64() / sites.len() as f64)),
            materials: trench.chain(runs).collect(),
            sources: supplies.collect(),
            sites,
        }
    }
}
