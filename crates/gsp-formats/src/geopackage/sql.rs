//! What reading and writing agree on.

/// The description of a layer that gsp wrote.
pub(super) const OWN_DESCRIPTION: &str = "Written by gsp, in format 1";

/// `name` as SQL spells a table or a column.
pub(super) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
