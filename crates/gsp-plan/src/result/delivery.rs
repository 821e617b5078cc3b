//! Routes and spurs.

use std::borrow::Cow;

use gsp_analysis::Delivery;
use gsp_io::Input;
use serde::Serialize;

use super::links::Ends;
use crate::json::rounded;

#[derive(Serialize)]
pub(super) struct Delivered<'a> {
    length_unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    routes: Option<Routes<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spurs: Option<Vec<Spur<'a>>>,
}

#[derive(Serialize)]
struct Routes<'a> {
    longest: Route<'a>,
    longest_after_failure: Option<Route<'a>>,
    sample: bool,
}

#[derive(Serialize)]
struct Route<'a> {
    from: Cow<'a, str>,
    to: Option<Cow<'a, str>>,
    length: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure<'a>>,
}

#[derive(Serialize)]
struct Spur<'a> {
    from: Cow<'a, str>,
    length: f64,
    sites_behind: usize,
    sites: Vec<Cow<'a, str>>,
    exposed: Vec<Failure<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Failure<'a> {
    Link(Ends<'a>),
    Node { site: Cow<'a, str> },
    Group { risk_group: &'a str },
}

impl<'a> Delivered<'a> {
    pub(super) fn new(input: &'a Input, delivery: &'a Delivery) -> Self {
        let instance = input.instance();
        let name = |node| instance.node_name(node);
        let failure = |failure| match failure {
            gsp_analysis::Failure::Link(id) => Failure::Link(Ends::new(input, id)),
            gsp_analysis::Failure::Node(node) => Failure::Node { site: name(node) },
            gsp_analysis::Failure::Group(at) => {
                Failure::Group { risk_group: &instance.risk_groups()[at].name }
            }
        };
        let route = |it: gsp_analysis::Route| Route {
            from: name(it.from),
            to: it.to.map(name),
            length: rounded(it.length),
            failure: it.failure.map(failure),
        };
        let spur = |it: &gsp_analysis::Spur| Spur {
            from: name(it.foot),
            length: rounded(it.length()),
            sites_behind: it.sites_behind,
            sites: it.sites.iter().copied().map(name).collect(),
            exposed: it.exposures.iter().map(|it| failure(it.failure)).collect(),
        };
        Self {
            length_unit: Some(delivery.unit.as_deref().unwrap_or("hops"))
                .filter(|it| !it.is_empty()),
            routes: delivery.routes.map(|it| Routes {
                longest: route(it.working),
                longest_after_failure: it.after_failure.map(route),
                sample: it.is_sample,
            }),
            spurs: instance.allows_spurs().then(|| delivery.spurs.iter().map(spur).collect()),
        }
    }
}
