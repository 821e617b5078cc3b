//! A table of links.

use std::collections::HashSet;
use std::fmt::{self, Formatter};

use gsp_core::Features;

use gsp_formats::delimited::field as csv_field;
use gsp_formats::tidy;

use super::marks::Marks;
use super::{View, joined};
use crate::load::OWN_TITLES;
use crate::table::{fold, is_error_value, is_rounded_id};

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let mut ends = view.links().flat_map(|(_, link)| [link.from, link.to]);
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    let groups = view.instance().risk_groups();
    if ends.any(|node| !view.name(node).is_ascii()) || groups.iter().any(|it| !it.name.is_ascii()) {
        out.write_str("\u{feff}")?;
    }
    let (instance, features) = (view.instance(), view.instance().features());
    let [has_safe, has_risks] =
        [Features::SAFE_LINKS, Features::RISK_GROUPS].map(|feature| features.intersects(feature));
    let titles =
        [("index", view.as_design), (OWN_TITLES, true), ("safe", has_safe), ("risks", has_risks)];
    writeln!(out, "{}", joined(titles.iter().filter(|it| it.1).map(|it| it.0), ","))?;
    let marks = Marks::with_key(instance, fold);
    let word = |yes: bool| if yes { "yes" } else { "no" };
    let names = name_fields(view);
    // Listed in both directions, parallel links would be read back as one.
    let is_mirrored = !view.as_design && view.input.is_all_mirrored();
    for (id, (index, link)) in view.design.links().zip(view.links()) {
        let mut ends = [link.from, link.to];
        if is_mirrored {
            ends.sort();
        }
        let [from, to] = ends.map(|node| &names[node.index()]);
        let existing = word(link.is_existing());
        match index {
            Some(index) => write!(out, "{index},{from},{to},{},{existing}", link.cost())?,
            None => write!(out, "{from},{to},{},{existing}", link.listed_cost)?,
        }
        if has_safe {
            write!(out, ",{}", word(instance.safe_links().contains(id)))?;
        }
        if has_risks {
            write!(out, ",{}", exact_field(&marks.risks(id).unwrap_or_default()))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Each node's name as a field. A table of links knows a site only by its name, so one that is
/// blank or taken gets a number. A design needs none: its rows have indices.
fn name_fields(view: View<'_>) -> Vec<String> {
    let names = || view.instance().nodes().map(|node| view.name(node));
    let mut taken: HashSet<String> = names().map(|name| fold(&name)).collect();
    let mut seen = HashSet::from([String::new()]);
    let field = |(index, name): (usize, std::borrow::Cow<'_, str>)| {
        let mut name = name.into_owned();
        let mut is_free = view.as_design || seen.insert(fold(&name));
        while !is_free {
            name += &format!(" ({})", index + 1);
            is_free = taken.insert(fold(&name));
        }
        exact_field(&name)
    };
    names().enumerate().map(field).collect()
}

/// `text` as a field, in quotes also if a reader would tidy it or take it for something else.
fn exact_field(text: &str) -> String {
    let field = csv_field(&text.replace('\0', "\u{fffd}"));
    let misleads = text.starts_with('#') || is_error_value(text) || is_rounded_id(text);
    if !field.starts_with('"') && (misleads || tidy(&field) != text) {
        format!("\"{field}\"")
    } else {
        field
    }
}
