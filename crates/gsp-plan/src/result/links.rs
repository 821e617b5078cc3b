//! Links, and the pairs that lack some.

use std::borrow::Cow;
use std::ops::Not;

use gsp_analysis::Purpose;
use gsp_core::{Instance, LinkId, Loads, Target, Violation};
use gsp_io::Input;
use serde::Serialize;

use crate::json::Amount;

/// What names a link.
#[derive(Serialize)]
pub(super) struct Ends<'a> {
    index: usize,
    from: Cow<'a, str>,
    to: Cow<'a, str>,
}

impl<'a> Ends<'a> {
    pub(super) fn new(input: &'a Input, id: LinkId) -> Self {
        let (instance, link) = (input.instance(), input.instance().link(id));
        let [from, to] = [link.from, link.to].map(|end| instance.node_name(end));
        Self { index: input.index_in_file(id), from, to }
    }
}

#[derive(Serialize)]
pub(super) struct Link<'a> {
    #[serde(flatten)]
    ends: Ends<'a>,
    cost: Amount,
    #[serde(skip_serializing_if = "Not::not")]
    existing: bool,
    #[serde(flatten)]
    carried: Option<Carried<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    without: Option<Without<'a>>,
}

/// What would happen without a link.
#[derive(Serialize)]
struct Without<'a> {
    loss: Option<&'static str>,
    sites: usize,
    names: Vec<Cow<'a, str>>,
}

#[derive(Serialize)]
struct Carried<'a> {
    length: f64,
    load: Amount,
    cable: Option<Cow<'a, str>>,
}

impl<'a> Link<'a> {
    pub(super) fn new(input: &'a Input, id: LinkId, loads: Option<&Loads>) -> Self {
        let (instance, link) = (input.instance(), input.instance().link(id));
        let rules = instance.rules();
        let carried = loads.map(|loads| loads.link(id)).map(|load| Carried {
            length: instance.length(id),
            load: Amount(load),
            cable: rules.cable_for(load).map(|cable| rules.cables[cable].label()),
        });
        Self {
            ends: Ends::new(input, id),
            cost: Amount(link.cost()),
            existing: link.is_existing(),
            carried,
            without: None,
        }
    }

    pub(super) fn with_purpose(self, instance: &'a Instance, purpose: Option<&Purpose>) -> Self {
        let without = purpose.map(|it| Without {
            loss: (it.count > 0).then(|| it.loss.name()),
            sites: it.count,
            names: it.sites.iter().map(|&site| instance.node_name(site)).collect(),
        });
        Self { without, ..self }
    }
}

#[derive(Serialize)]
pub(super) struct Shortfalls<'a> {
    shortfalls: Vec<Shortfall<'a>>,
    shortfalls_truncated: bool,
}

#[derive(Serialize)]
struct Shortfall<'a> {
    from: Cow<'a, str>,
    to: Cow<'a, str>,
    needs: u32,
    has: u32,
    #[serde(skip_serializing_if = "Not::not")]
    to_sources: bool,
    bottleneck: Bottleneck<'a>,
}

#[derive(Serialize)]
struct Bottleneck<'a> {
    links: Vec<Link<'a>>,
    nodes: Vec<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    risk_group: Option<&'a str>,
}

impl<'a> Shortfalls<'a> {
    pub(super) fn new(input: &'a Input, violation: Option<&Violation>) -> Self {
        let shortfalls = violation.iter().flat_map(|it| &it.shortfalls);
        Self {
            shortfalls: shortfalls.map(|it| Shortfall::new(input, it)).collect(),
            shortfalls_truncated: violation.is_some_and(|it| it.truncated),
        }
    }
}

impl<'a> Shortfall<'a> {
    fn new(input: &'a Input, shortfall: &gsp_core::Shortfall) -> Self {
        let gsp_core::Shortfall { from, to, needs, bottleneck, .. } = shortfall;
        let instance = input.instance();
        let name = |node| instance.node_name(node);
        Self {
            from: name(*from),
            to: name(to.node().unwrap_or_else(|| instance.requirements().sources()[0])),
            needs: *needs,
            has: bottleneck.size(),
            to_sources: *to == Target::Sources,
            bottleneck: Bottleneck {
                links: bottleneck.links.iter().map(|&id| Link::new(input, id, None)).collect(),
                nodes: bottleneck.nodes.iter().copied().map(name).collect(),
                risk_group: bottleneck.risk_group.map(|at| &*instance.risk_groups()[at].name),
            },
        }
    }
}
