//! The JSON result.

use std::fmt::{self, Display};
use std::time::Duration;

use gsp_core::{Cost, Features, LinkId, NodeId, Outcome, Shortfall, Violation};
use serde_json::Value;

use super::{Format, View, joined};
use crate::{Error, Input};

/// The version of the JSON result.
pub(crate) const VERSION: u64 = 1;

/// A design with all that a result says about it.
#[derive(Clone, Copy, Debug)]
pub struct Solution<'a> {
    input: &'a Input,
    outcome: &'a Outcome,
    algorithm: &'a str,
    seed: u64,
    elapsed: Duration,
    fields: &'a [(&'a str, String)],
    spurs: Option<&'a [LinkId]>,
}

impl<'a> Solution<'a> {
    /// What `algorithm` found for `input`, from `seed`.
    pub fn new(input: &'a Input, outcome: &'a Outcome, algorithm: &'a str, seed: u64) -> Self {
        Self { input, outcome, algorithm, seed, elapsed: outcome.elapsed, fields: &[], spurs: None }
    }

    /// Reports this time, such as that of a whole command, in place of the search's own.
    #[must_use]
    pub fn with_elapsed(self, elapsed: Duration) -> Self {
        Self { elapsed, ..self }
    }

    /// Adds these keys to the JSON result, each with its value in JSON.
    #[must_use]
    #[doc(hidden)]
    pub fn with_fields(self, fields: &'a [(&'a str, String)]) -> Self {
        Self { fields, ..self }
    }

    /// Marks these links as spurs in GeoJSON and GeoPackage.
    #[must_use]
    #[doc(hidden)]
    pub fn with_spurs(self, spurs: &'a [LinkId]) -> Self {
        Self { spurs: Some(spurs), ..self }
    }

    /// The design in `format`. Graph formats hold all nodes and requirements, and its links.
    pub fn render(&self, format: Format) -> Result<String, Error> {
        if format == Format::Json { Ok(self.to_json()) } else { format.render_view(self.view()) }
    }

    /// The same as [`render`](Self::render), for binary formats too.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        if format == Format::Json {
            Ok(self.to_json().into())
        } else {
            format.view_to_bytes(self.view())
        }
    }

    fn view(&self) -> View<'a> {
        View { input: self.input, design: &self.outcome.design, as_design: true, spurs: self.spurs }
    }

    /// The JSON result. Costs are written exactly.
    pub fn to_json(&self) -> String {
        let Self { input, outcome, .. } = self;
        let mut json = Json::new(if outcome.is_optimal() { "optimal" } else { "feasible" });
        json.field("cost", outcome.cost);
        let has_objective =
            input.instance.features().intersects(Features::PRIZES | Features::BUDGET);
        if has_objective {
            json.field("objective", outcome.objective);
        }
        json.field("lower_bound", outcome.lower_bound.map_or("null".into(), |b| b.to_string()));
        json.text("disjoint", input.instance.disjoint().name());
        json.text("algorithm", self.algorithm);
        json.field("seed", self.seed);
        json.field("iterations", outcome.iterations);
        json.field("evaluations", outcome.evaluations);
        json.field("seconds", format_args!("{:.6}", self.elapsed.as_secs_f64()));
        json.text("stop", outcome.stop.name());
        json.reading(input);
        self.fields.iter().for_each(|(key, value)| json.field(key, value));
        json.list("links", outcome.design.links().map(|id| link(input, id)));
        if has_objective {
            json.list("unserved", outcome.unserved.iter().map(|&node| name(input, node)));
        }
        if let Some(lowered) = input.lowered() {
            json.shortfalls(input, lowered);
        }
        json.finish()
    }
}

/// The JSON result for an `input` whose requirements cannot be met.
pub fn infeasible_json(input: &Input, violation: &Violation) -> String {
    let mut json = Json::new("infeasible");
    json.field("cost", "null");
    json.field("lower_bound", "null");
    json.text("disjoint", input.instance.disjoint().name());
    json.reading(input);
    json.field("links", "[]");
    json.shortfalls(input, violation);
    json.finish()
}

/// The JSON result for an `input` whose cheapest known design is over its budget, at `cost`. Unless
/// the `lower_bound` is over it too, a design may yet exist.
#[doc(hidden)]
pub fn over_budget_json(input: &Input, cost: Cost, lower_bound: Option<Cost>) -> String {
    let budget = input.instance.budget();
    let mut json = Json::new(if lower_bound > budget { "infeasible" } else { "unknown" });
    let amounts = [
        ("cost", None),
        ("lower_bound", None),
        ("budget", budget),
        ("required_cost", Some(cost)),
        ("required_lower_bound", lower_bound),
    ];
    for (key, amount) in amounts {
        json.field(key, amount.map_or("null".into(), |amount| amount.to_string()));
    }
    json.text("disjoint", input.instance.disjoint().name());
    json.reading(input);
    json.field("links", "[]");
    json.field("shortfalls", "[]");
    json.finish()
}

/// An object with a field on each line. Written by hand, as serde would round costs to floats.
struct Json(String);

impl Json {
    fn new(status: &str) -> Self {
        Self(format!("{{\n  \"format\": {VERSION},\n  \"status\": \"{status}\""))
    }

    fn field(&mut self, key: &str, value: impl Display) {
        self.0 += &format!(",\n  \"{key}\": {value}");
    }

    fn text(&mut self, key: &str, value: &str) {
        self.field(key, Value::from(value));
    }

    fn list(&mut self, key: &str, items: impl Iterator<Item = impl Display>) {
        match joined(items, ",\n    ") {
            items if items.is_empty() => self.field(key, "[]"),
            items => self.field(key, format_args!("[\n    {items}\n  ]")),
        }
    }

    fn reading(&mut self, input: &Input) {
        self.text("cost_source", input.cost_source());
        self.field("sparse_candidates", input.is_sparse());
        for (key, sentences) in [("notes", input.notes()), ("warnings", input.warnings())] {
            self.list(key, sentences.iter().map(|sentence| Value::from(sentence.as_str())));
        }
    }

    fn shortfalls(&mut self, input: &Input, violation: &Violation) {
        self.list("shortfalls", violation.shortfalls.iter().map(|each| shortfall(input, each)));
        self.field("shortfalls_truncated", violation.truncated);
    }

    fn finish(self) -> String {
        self.0 + "\n}\n"
    }
}

fn name(input: &Input, node: NodeId) -> Value {
    Value::from(input.instance.node_name(node))
}

fn link(input: &Input, id: LinkId) -> impl Display {
    fmt::from_fn(move |f| {
        let link = input.instance.link(id);
        let (index, cost) = (input.index_in_file(id), link.cost());
        let (from, to) = (name(input, link.from), name(input, link.to));
        write!(f, r#"{{ "index": {index}, "from": {from}, "to": {to}, "cost": {cost}"#)?;
        f.write_str(if link.is_existing() { r#", "existing": true }"# } else { " }" })
    })
}

fn shortfall(input: &Input, Shortfall { from, to, needs, bottleneck, .. }: &Shortfall) -> String {
    let (to_sources, has) = (to.node().is_none(), bottleneck.size());
    let to = to.node().unwrap_or_else(|| input.instance.requirements().sources()[0]);
    let (from, to) = (name(input, *from), name(input, to));
    let links = joined(bottleneck.links.iter().map(|&id| link(input, id)), ", ");
    let nodes = joined(bottleneck.nodes.iter().map(|&node| name(input, node)), ", ");
    let pair = format!(r#""from": {from}, "to": {to}, "needs": {needs}, "has": {has}"#);
    let target = if to_sources { r#", "to_sources": true"# } else { "" };
    let mut cut = format!(r#""links": [{links}], "nodes": [{nodes}]"#);
    if let Some(group) = bottleneck.risk_group {
        let name = Value::from(input.instance.risk_groups()[group].name.as_str());
        cut += &format!(r#", "risk_group": {name}"#);
    }
    format!(r#"{{ {pair}{target}, "bottleneck": {{ {cut} }} }}"#)
}
