//! Graph files, and what gsp stores on the graph itself in those that it writes.

use gsp_core::Disjoint;
use gsp_formats::{FORMAT_KEY, Graph};
use serde::de::DeserializeOwned;

use crate::error::{Error, Result, bail};
use crate::network::{Document, Rules};
use crate::table::{Choices, Dialect, Table};
use crate::write::GRAPH_VERSION;

pub(super) fn document(graph: Graph, choices: &Choices) -> Result<Document> {
    let name = graph.fact("name").or(graph.fact("label")).unwrap_or_default().to_owned();
    let crs = graph.fact("crs").map(|crs| crs.trim().to_owned());
    let literal = graph.fact(FORMAT_KEY).is_some();
    let mut document = Document { name, crs, literal, directed: graph.directed, ..<_>::default() };
    if literal {
        document = document.with_own_facts(|key| graph.fact(key).map(str::to_owned))?;
    }
    document.sites = Some(Table::with_choices(graph.nodes, choices));
    // Without edges, any two nodes may be linked.
    let has_links = literal || !graph.edges.is_empty();
    document.links = has_links.then(|| Table::with_choices(graph.edges, choices));
    Ok(document)
}

impl Document {
    /// Adds the graph's own attributes, each of which `fact` gives as text or as JSON.
    fn with_own_facts(mut self, fact: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let fact = |key: &str| fact(key).map(|text| text.trim().to_owned());
        let version = fact(FORMAT_KEY).and_then(|version| version.parse::<u32>().ok());
        if version.is_none_or(|version| version > GRAPH_VERSION) {
            bail!("the file was written by a later gsp; upgrade to read it");
        }
        self.disjoint = match fact("disjoint").as_deref() {
            Some("node") => Disjoint::Node,
            Some("edge") | None => Disjoint::Edge,
            Some(_) => bail!("the graph's disjoint must be edge or node"),
        };
        // NetworkX writes a truth back as `True`.
        let switch = |key| parse(key, fact(key).map(|text| text.to_lowercase()), "true or false");
        let budget = fact("budget").map(|text| text.parse()).transpose();
        self.rules = Rules {
            distinct_sources: switch("distinct_sources")?,
            allow_spurs: switch("allow_spurs")?,
            budget: budget.map_err(|error| Error::new(error).at("the graph's budget"))?,
        };
        self.risk_names = parse("risk_groups", fact("risk_groups"), "a list of names")?;
        let pairs: Vec<(String, String, u32)> =
            parse("pairs", fact("pairs"), "a list of [from, to, paths]")?;
        for (index, (from, to, paths)) in pairs.into_iter().enumerate() {
            let needs = self.needs.get_or_insert_with(|| Table::new(Dialect::Graph, "pair"));
            needs.start_row(index + 1);
            for (title, text) in [("from", from), ("to", to), ("paths", paths.to_string())] {
                needs.push_attribute(title, &text)?;
            }
        }
        Ok(self)
    }
}

fn parse<T: DeserializeOwned + Default>(key: &str, json: Option<String>, shape: &str) -> Result<T> {
    let parsed = json.map(|json| serde_json::from_str(&json)).transpose();
    let fault = |error| Error::new(format_args!("the graph's {key} must be {shape}: {error}"));
    Ok(parsed.map_err(fault)?.unwrap_or_default())
}
