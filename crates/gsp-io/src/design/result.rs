//! The design in a JSON result.

use gsp_core::{Design, Disjoint, LinkId};
use serde_json::Value;

use super::routing::Statements;
use super::rows::{Names, joins};
use super::stored::StoredDesign;
use crate::error::{Error, Result, bail, quoted};
use crate::input::Input;
use crate::table::fold;

/// The latest `format` of the JSON result.
pub const RESULT_FORMAT: u64 = 1;

/// None if `text` is no result.
pub(super) fn read(input: &Input, text: &str) -> Result<Option<StoredDesign>> {
    let result: Value = serde_json::from_str(text).map_err(Error::new)?;
    if result["format"].as_u64().is_some_and(|format| format > RESULT_FORMAT) {
        bail!("the result was written by a later gsp; upgrade to read it");
    }
    let Some(links) = result["links"].as_array() else { return Ok(None) };
    let names = |key: &str, name: fn(&Value) -> &Value| {
        Some(result[key].as_array()?.iter().filter_map(|it| name(it).as_str()).map(fold).collect())
    };
    let mut stated = Statements {
        sources: names("sources", |source| &source["name"]).unwrap_or_default(),
        unserved: names("unserved", |name| name),
        ..Statements::default()
    };
    let mut design = Design::empty(input.instance.link_count());
    let by_names = Names::new(&input.instance);
    for (number, entry) in (1..).zip(links) {
        let link = link(input, entry, &design, &by_names);
        let link = link.map_err(|error| error.at(format_args!("entry {number} of links")))?;
        design.insert(link);
        stated.loads.extend(text_of(&entry["load"]).and_then(|it| Some((link, it.parse().ok()?))));
    }
    let modes = [Disjoint::Edge, Disjoint::Node];
    Ok(Some(StoredDesign {
        cost: result["cost"].as_f64(),
        objective: result["objective"].as_f64(),
        disjoint: modes.into_iter().find(|mode| result["disjoint"] == mode.name()),
        ..StoredDesign::new(stated.complete(&input.instance, design))
    }))
}

fn text_of(value: &Value) -> Option<String> {
    value.as_number().map(ToString::to_string).or_else(|| value.as_str().map(str::to_owned))
}

/// The link of `entry`, which the `design` does not have yet. A row that only repeats another has
/// no link of its own, and a selection of pairs has no fixed numbers, so those go by their sites' names.
fn link(input: &Input, entry: &Value, design: &Design, by_names: &Names<'_>) -> Result<LinkId> {
    const CURE: &str =
        "the design was made for another input; a design saved as CSV is matched by names";
    let Some(index) = entry["index"].as_u64() else {
        bail!("expected an \"index\" that counts the input's links from 0")
    };
    let names = text_of(&entry["from"]).zip(text_of(&entry["to"]));
    let named = || {
        let (from, to) = names.as_ref().filter(|_| input.indices.is_some() || input.is_sparse())?;
        by_names.links_between([from, to]).find(|&it| !(input.is_sparse() && design.contains(it)))
    };
    let fits =
        |&link: &LinkId| names.as_ref().is_none_or(|(from, to)| joins(input, link, [from, to]));
    let numbered = input.link_at(index as usize).filter(|link| !input.is_sparse() || fits(link));
    let Some(link) = numbered.or_else(named) else {
        bail!("the input has no link with index {index}, so {CURE}")
    };
    match names {
        Some((from, to)) if !joins(input, link, [&from, &to]) => {
            let (from, to) = (quoted(&from), quoted(&to));
            bail!("link {index} of the input does not join {from} and {to}, so {CURE}")
        }
        _ if design.contains(link) => bail!("the link is listed twice, but is bought at most once"),
        _ => Ok(link),
    }
}
