//! A table of links, for a spreadsheet.

use std::collections::HashSet;

use gsp_core::{Features, LinkId};
use gsp_formats::{CellKind, Table};

use super::columns::{Columns, rounded};
use super::marks::{self, Risks};
use super::view::View;
use crate::error::Result;
use crate::table::{fold, is_error_value, is_rounded_id};

pub(super) fn table(view: View<'_>) -> Result<Table> {
    let (names, risks) = (&names(view), Risks::new(view.instance(), fold));
    // Listed in both directions, parallel links would be read back as one.
    let is_mirrored = !view.is_design && view.input.is_all_mirrored();
    let mut columns = Columns::<LinkId>::new();
    columns.add_if(view.is_design, "index", |id| view.input.index_in_file(id));
    for (end, title) in ["from", "to"].into_iter().enumerate() {
        columns.add(title, move |id| {
            let mut ends = [view.link(id).from, view.link(id).to];
            if is_mirrored {
                ends.sort();
            }
            let name = &names[ends[end].index()];
            let misleads = is_error_value(name) || is_rounded_id(name);
            (name, if misleads { CellKind::Verbatim } else { CellKind::Text })
        });
    }
    let cost = |id| if view.is_design { view.link(id).cost() } else { view.link(id).listed_cost };
    columns.add("cost", cost);
    columns.add("existing", |id| view.link(id).is_existing());
    marks::of_links(&mut columns, view, &risks, |id| id);
    let needs_length = view.loads.is_some() || view.uses(Features::LOADS);
    columns.add_if(needs_length, "length", |id| rounded(view.length(id)?));
    marks::loads_of_links(&mut columns, view, |id| id);
    columns.table(view.design.links())
}

/// A table of links knows a site only by its name, so one that is blank or taken gets a number.
/// A design needs none: its rows have indices.
fn names(view: View<'_>) -> Vec<String> {
    let mut names = Vec::from_iter(view.instance().nodes().map(|it| view.name(it).into_owned()));
    let mut taken: HashSet<String> = names.iter().map(|name| fold(name)).collect();
    let mut seen = HashSet::from([String::new()]);
    for (number, name) in (1..).zip(&mut names) {
        let mut is_free = view.is_design || seen.insert(fold(name));
        while !is_free {
            *name += &format!(" ({number})");
            is_free = taken.insert(fold(name));
        }
    }
    names
}
