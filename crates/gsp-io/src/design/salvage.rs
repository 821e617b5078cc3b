//! What is left of a design that was made for other input: those of its links that are still there.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use gsp_core::{Design, LinkId, Point};
use gsp_formats::{Layer, Row, Table};
use serde_json::Value;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::input::Input;
use crate::load::{Contents, Wanted};
use crate::overlap::Footprint;
use crate::table::{Kind, Role, column_titled, fold};

/// What a file says of one link.
struct Entry {
    names: [String; 2],
    index: usize,
    length: Option<f64>,
    cost: Option<f64>,
}

/// The links of `input` that the design at `path` has too.
pub(crate) fn salvage(input: &Input, path: &Path, cx: &mut Context<'_>) -> Result<Design> {
    let entries = match &cx.load(path, Wanted::Lines)? {
        Contents::Json(text) => of_result(&serde_json::from_str(text).map_err(Error::new)?),
        Contents::Layers(layers) if let [layer] = &layers[..] => match of_table(&layer.table, cx) {
            named if named.is_empty() || input.follows_streets() => return along(input, layer),
            named => named,
        },
        Contents::Document(document) if let Some(links) = &document.links => of_table(links, cx),
        _ => Vec::new(),
    };
    Ok(by_names(input, &entries))
}

fn of_result(result: &Value) -> Vec<Entry> {
    let entry = |link: &Value| {
        Some(Entry {
            names: [link["from"].as_str()?.into(), link["to"].as_str()?.into()],
            index: link["index"].as_u64().unwrap_or(0) as usize,
            length: link["length"].as_f64(),
            cost: link["cost"].as_f64(),
        })
    };
    result["links"].as_array().into_iter().flatten().filter_map(entry).collect()
}

fn of_table(table: &Table, cx: &mut Context<'_>) -> Vec<Entry> {
    let titled = |title| column_titled(table.titles(), title);
    let [index, length, cost] = ["index", "length", "cost"].map(titled);
    let columns = cx.attributes(table, Kind::Links, index.is_some());
    let entry = |row: Row<'_>| {
        let number = |column| row.get(column)?.parse::<f64>().ok();
        let name = |role| row.get(columns.get(role)).map(str::to_owned);
        Some(Entry {
            names: [name(Role::From)?, name(Role::To)?],
            index: number(index).unwrap_or(0.0) as usize,
            length: number(length),
            cost: number(cost),
        })
    };
    table.rows().filter_map(entry).collect()
}

/// The links that lie on the lines of `layer`.
fn along(input: &Input, layer: &Layer) -> Result<Design> {
    let transform = input.transform_from(layer)?;
    let moved = |at: &Point| transform.as_ref().map_or(Some(*at), |to| to.apply(*at).ok());
    let lines = layer.geometries.iter().flatten().flat_map(|shape| &shape.lines);
    let lines = Vec::from_iter(lines.filter_map(|line| line.iter().map(moved).collect()));
    let footprint = Footprint::of_lines(input, &lines);
    let links = input.instance.links().map(|(id, _)| id).filter(|&id| footprint.covers(input, id));
    Ok(Design::from_links(input.instance.link_count(), links))
}

/// Each entry takes, of the links that it could be, the one nearest to its place in the input. Any
/// change renumbers the junctions of streets, so there a link goes by its streets and its size.
fn by_names(input: &Input, entries: &[Entry]) -> Design {
    let (instance, follows_streets) = (&input.instance, input.follows_streets());
    let has_lengths = entries.iter().all(|entry| entry.length.is_some());
    let key = |names: [&str; 2], length: Option<f64>, cost: Option<f64>| {
        let mut names = names.map(|it| fold(if follows_streets { unnumbered(it) } else { it }));
        names.sort();
        let size = if has_lengths { length } else { cost }.filter(|_| follows_streets);
        (names, size.map(|size| (1000.0 * size).round() as u64))
    };
    let mut alike = HashMap::<_, BTreeMap<usize, LinkId>>::new();
    for (id, link) in instance.links() {
        let [from, to] = [link.from, link.to].map(|end| instance.node_name(end));
        let key = key([&from, &to], link.length, Some(link.cost().to_f64()));
        alike.entry(key).or_default().insert(input.index_in_file(id), id);
    }
    let link = |Entry { names: [from, to], index, length, cost }: &Entry| {
        let links = alike.get_mut(&key([from, to], *length, *cost))?;
        let around =
            links.range(..index).next_back().into_iter().chain(links.range(index..).next());
        let nearest = around.map(|(&at, _)| at).min_by_key(|at| at.abs_diff(*index))?;
        links.remove(&nearest)
    };
    Design::from_links(instance.link_count(), entries.iter().filter_map(link))
}

/// `(Mill Lane)` for the junction `J12 (Mill Lane)`, and any other name as it is.
fn unnumbered(name: &str) -> &str {
    let number = name.trim_start_matches('J');
    let rest = number.trim_start_matches(|letter: char| letter.is_ascii_digit());
    if number.len() < name.len() && rest.len() < number.len() { rest } else { name }
}
