//! A table of links.

use std::fmt::{self, Formatter};

use super::View;
use crate::table::needs_formula_guard;

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let mut ends = view.links().flat_map(|(_, link)| [link.from, link.to]);
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    if ends.any(|node| !view.name(node).is_ascii()) {
        out.write_str("\u{feff}")?;
    }
    writeln!(out, "{}from,to,cost,existing", if view.as_design { "index," } else { "" })?;
    for (index, link) in view.links() {
        let [from, to] = [link.from, link.to].map(|node| csv_field(&view.name(node)));
        let existing = if link.existing { "yes" } else { "no" };
        match index {
            Some(index) => writeln!(out, "{index},{from},{to},{},{existing}", link.cost())?,
            None => writeln!(out, "{from},{to},{},{existing}", link.listed_cost)?,
        }
    }
    Ok(())
}

/// `text` as a CSV field: quoted if need be, and with an apostrophe before what a spreadsheet would
/// run as a formula.
pub fn csv_field(text: &str) -> String {
    let guard = if needs_formula_guard(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
