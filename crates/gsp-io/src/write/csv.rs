//! A table of links.

use std::fmt::{self, Formatter};

use super::View;
use crate::table::needs_formula_guard;

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    // Without a byte-order mark, Excel takes UTF-8 for the system's code page.
    if view
        .links()
        .any(|(_, link)| !view.name(link.from).is_ascii() || !view.name(link.to).is_ascii())
    {
        out.write_str("\u{feff}")?;
    }
    writeln!(out, "from,to,cost,existing{}", if view.as_design { ",index" } else { "" })?;
    for (index, link) in view.links() {
        let cost = if view.as_design { link.cost() } else { link.listed_cost };
        let existing = if link.existing { "yes" } else { "no" };
        write!(
            out,
            "{},{},{cost},{existing}",
            csv_field(&view.name(link.from)),
            csv_field(&view.name(link.to))
        )?;
        match index {
            Some(index) => writeln!(out, ",{index}")?,
            None => writeln!(out)?,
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
