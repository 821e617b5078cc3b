//! Reading a design back: a JSON result, a table of links, or lines in a GIS file.

mod drawn;

use std::collections::HashMap;
use std::path::Path;

use gsp_core::{Cost, Design, Disjoint, LinkId, NodeId};
use gsp_formats::{Dialect, Row};
use serde_json::Value;

use crate::context::Context;
use crate::error::{Error, Result, bail, quoted};
use crate::input::Input;
use crate::load::{Contents, Wanted};
use crate::table::{Columns, Kind, Role, column_titled, fold};

/// The latest `format` of the JSON result.
pub const RESULT_FORMAT: u64 = 1;

/// A design from a file, and what the file claims about it. Nothing of it is verified yet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredDesign {
    /// The links, the existing ones among them whether the file lists them or not.
    pub design: Design,
    /// The cost that a JSON result states.
    pub cost: Option<f64>,
    /// The objective that a JSON result states.
    pub objective: Option<f64>,
    /// The mode that a JSON result states.
    pub disjoint: Option<Disjoint>,
}

/// Reads the design at `path`.
pub(crate) fn read(input: &Input, path: &Path, cx: &mut Context<'_>) -> Result<StoredDesign> {
    let unclaimed = |design| StoredDesign { design, cost: None, objective: None, disjoint: None };
    let mut stored = match cx.load(path, Wanted::Lines)? {
        Contents::Json(text) => {
            from_result(input, &serde_json::from_str(&text).map_err(Error::new)?)?
        }
        Contents::Layers(layers) => unclaimed(drawn::match_layers(input, &layers, cx)?),
        Contents::Document(ref document)
            if let Some(links) = &document.links
                && links.dialect() != Dialect::Graph =>
        {
            unclaimed(match_rows(input, &cx.columns(links, Kind::Links), links.rows(), cx)?)
        }
        _ => bail!("{EXPECTED}"),
    };
    stored.design.union_with(input.instance.existing());
    Ok(stored)
}

/// Rows whose index fits their names come first. Each other row takes, of the links between
/// its sites that are left, one at its cost if there is one, else the cheapest.
fn match_rows<'t>(
    input: &Input,
    columns: &Columns<'t>,
    rows: impl Iterator<Item = Row<'t>>,
    cx: &mut Context<'_>,
) -> Result<Design> {
    let instance = &input.instance;
    let ends = [Role::From, Role::To].map(|role| columns.get(role));
    let index = column_titled(columns.table.titles(), "index");
    let costs = cx.numbers(columns, Role::Cost).ok().flatten();
    let mut design = Design::empty(instance.link_count());
    let mut unmatched: Vec<(Row<'_>, [&str; 2])> = Vec::new();
    for row in rows {
        let names = ends.map(|column| row.get(column).unwrap_or_default());
        match row.get(index).and_then(|index| input.link_at(index.parse().ok()?)) {
            Some(link) if joins(input, link, names) && !design.contains(link) => {
                design.insert(link)
            }
            _ => unmatched.push((row, names)),
        }
    }
    let mut by_name: HashMap<String, Vec<NodeId>> = HashMap::new();
    for node in instance.nodes().filter(|_| !unmatched.is_empty()) {
        by_name.entry(fold(&instance.node_name(node))).or_default().push(node);
    }
    for (row, [from, to]) in unmatched {
        let cost: Option<Cost> = costs.as_ref().and_then(|it| it.amount(row, "cost").ok()?);
        let [starts, ends] =
            [from, to].map(|name| by_name.get(&fold(name)).map_or(&[][..], Vec::as_slice));
        let around = starts.iter().flat_map(|&node| instance.incident(node));
        let left = around.filter(|at| ends.contains(&at.neighbor) && !design.contains(at.link));
        let best = left.map(|at| at.link).min_by_key(|&id| {
            let link = instance.link(id);
            (cost != Some(link.listed_cost) && cost != Some(link.cost()), link.cost())
        });
        design.insert(best.ok_or_else(|| {
            row.fault(format_args!(
                "the input has no link between {} and {}, or fewer than the design lists",
                quoted(from),
                quoted(to)
            ))
        })?);
    }
    Ok(design)
}

const EXPECTED: &str =
    "expected a design: a JSON result, a GIS file, or a table with the columns from and to";

fn from_result(input: &Input, result: &Value) -> Result<StoredDesign> {
    if result["format"].as_u64().is_some_and(|format| format > RESULT_FORMAT) {
        bail!("the result was written by a later gsp; upgrade to read it");
    }
    let Some(links) = result["links"].as_array() else { bail!("{EXPECTED}") };
    let mut design = Design::empty(input.instance.link_count());
    for (number, entry) in (1..).zip(links) {
        let at_entry = |error: Error| error.at(format_args!("entry {number} of links"));
        let link = result_link(input, entry).map_err(at_entry)?;
        if design.contains(link) {
            return Err(at_entry(Error::new(
                "the link is listed twice, but is bought at most once",
            )));
        }
        design.insert(link);
    }
    let disjoint = match result["disjoint"].as_str() {
        Some("edge") => Some(Disjoint::Edge),
        Some("node") => Some(Disjoint::Node),
        _ => None,
    };
    let [cost, objective] = ["cost", "objective"].map(|key| result[key].as_f64());
    Ok(StoredDesign { design, cost, objective, disjoint })
}

fn result_link(input: &Input, entry: &Value) -> Result<LinkId> {
    const CURE: &str =
        "the design was made for another input; a design saved as CSV is matched by names";
    let Some(index) = entry["index"].as_u64() else {
        bail!("expected an \"index\" that counts the input's links from 0")
    };
    let Some(link) = input.link_at(index as usize) else {
        bail!("the input has no link with index {index}, so {CURE}")
    };
    let name = |key: &str| match &entry[key] {
        Value::Number(number) => Some(number.to_string()),
        name => name.as_str().map(str::to_owned),
    };
    match (name("from"), name("to")) {
        (Some(from), Some(to)) if !joins(input, link, [&from, &to]) => {
            bail!(
                "link {index} of the input does not join {} and {}, so {CURE}",
                quoted(&from),
                quoted(&to)
            )
        }
        _ => Ok(link),
    }
}

fn joins(input: &Input, link: LinkId, names: [&str; 2]) -> bool {
    let link = input.instance.link(link);
    let [from, to] = [link.from, link.to].map(|node| fold(&input.instance.node_name(node)));
    let [one, other] = names.map(fold);
    (&from, &to) == (&one, &other) || (&from, &to) == (&other, &one)
}
