//! Graph files, and what gsp stores on the graph itself in those that it writes.

use gsp_core::{Cable, Cost, Disjoint, Rules};
use gsp_formats::{Dialect, FORMAT_KEY, Graph, Table};
use serde::de::DeserializeOwned;

use super::contents::Document;
use crate::error::{Error, Result, bail};
use crate::units::Unit;

/// The latest version of what gsp stores in GraphML and node-link JSON.
const GRAPH_VERSION: u32 = 3;

pub(super) fn document(graph: Graph) -> Result<Document> {
    let is_own = graph.fact(FORMAT_KEY).is_some();
    let facts = if is_own { own_facts(&graph)? } else { Document::default() };
    Ok(Document {
        name: graph.fact("name").or(graph.fact("label")).unwrap_or_default().to_owned(),
        crs: graph.fact("crs").map(|crs| crs.trim().to_owned()),
        directed: graph.directed,
        sites: Some(graph.nodes),
        // Without edges, any two nodes may be linked.
        links: (is_own || !graph.edges.is_empty()).then_some(graph.edges),
        ..facts
    })
}

/// The graph's own attributes, each of which is text or JSON.
fn own_facts(graph: &Graph) -> Result<Document> {
    let fact = |key: &str| graph.fact(key).map(str::trim);
    let version = fact(FORMAT_KEY).and_then(|version| version.parse::<u32>().ok());
    if version.is_none_or(|version| version > GRAPH_VERSION) {
        bail!("the file was written by a later gsp; upgrade to read it");
    }
    // NetworkX writes a truth back as `True`.
    let switch = |key| parse(key, fact(key).map(str::to_lowercase).as_deref(), "true or false");
    let amount = |key, text: &str| {
        text.parse::<Cost>()
            .map_err(|error| Error::new(error).at(format_args!("the graph's {key}")))
    };
    let optional = |key| fact(key).map(|text| amount(key, text)).transpose();
    let cables: Vec<[String; 3]> =
        parse("cables", fact("cables"), "a list of [name, capacity, rate]")?;
    let cable = |[name, capacity, rate]: [String; 3]| {
        Ok(Cable { name, capacity: amount("cables", &capacity)?, rate: amount("cables", &rate)? })
    };
    let rules = Rules {
        disjoint: match fact("disjoint") {
            Some("node") => Disjoint::Node,
            Some("edge") | None => Disjoint::Edge,
            Some(_) => bail!("the graph's disjoint must be edge or node"),
        },
        distinct_sources: switch("distinct_sources")?,
        spurs: switch("allow_spurs")?,
        budget: optional("budget")?,
        load_rate: amount("load_rate", fact("load_rate").unwrap_or("0"))?,
        cables: cables.into_iter().map(cable).collect::<Result<_>>()?,
        max_route: optional("max_route")?,
        max_hops: parse("max_hops", fact("max_hops"), "a whole number")?,
        max_route_after_failure: optional("max_route_after_failure")?,
        outage_rate: optional("outage_rate")?,
    };
    let listed: Vec<(String, String, u32)> =
        parse("pairs", fact("pairs"), "a list of [from, to, paths]")?;
    let mut pairs = Table::new(Dialect::Graph, "pair");
    for (number, (from, to, paths)) in (1..).zip(listed) {
        pairs.start_row(number);
        for (title, text) in [("from", from), ("to", to), ("paths", paths.to_string())] {
            pairs.push_attribute(title, &text)?;
        }
    }
    Ok(Document {
        rules,
        pairs: Some(pairs).filter(|pairs| !pairs.is_empty()),
        risk_names: parse("risk_groups", fact("risk_groups"), "a list of names")?,
        length_unit: fact("length_unit").and_then(Unit::named),
        is_own: true,
        literal: true,
        ..Document::default()
    })
}

fn parse<T: DeserializeOwned + Default>(key: &str, json: Option<&str>, shape: &str) -> Result<T> {
    let fault = |error| Error::new(format_args!("the graph's {key} must be {shape}: {error}"));
    Ok(json.map(serde_json::from_str).transpose().map_err(fault)?.unwrap_or_default())
}
