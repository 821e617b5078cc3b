//! Links that give both the name and the id of their ends, so that two sites may share a name.

use std::collections::HashMap;

use gsp_core::NodeId;

use super::{Site, Sites};
use crate::error::quoted;
use crate::table::{Dialect, Role, Row, Table, fold, words};

pub(super) struct Namesakes<'t> {
    /// The ids beside the two columns of names.
    pub(super) columns: [usize; 2],
    /// For each name, the id that it first came with.
    first_ids: HashMap<String, &'t str>,
    /// The sites that were made for the other ids.
    others: HashMap<&'t str, NodeId>,
    pub(super) note: Option<String>,
}

impl<'t> Namesakes<'t> {
    /// If `ends` are guessed, and titled like `from_name` beside a `from_id`.
    pub(super) fn find(table: &Table, ends: [usize; 2]) -> Option<Self> {
        if table.dialect == Dialect::Graph || table.chosen_column(Role::From).is_some() {
            return None;
        }
        let [from, to] = ends.map(|column| {
            let title = words(table.title(column)).concat();
            let stem = title.strip_suffix("name")?;
            ["id", "code"].iter().find_map(|word| table.column_titled(&format!("{stem}{word}")))
        });
        let (first_ids, others) = Default::default();
        Some(Self { columns: [from?, to?], first_ids, others, note: None })
    }

    /// The site at one `side` of `row`, unless its `name` is enough to find it.
    pub(super) fn site(
        &mut self,
        sites: &mut Sites,
        row: Row<'t>,
        side: usize,
        name: &str,
    ) -> Option<NodeId> {
        let id = row.get(self.columns[side])?;
        let listed = sites.with_id(id).filter(|&node| fold(&sites[node].name) == fold(name));
        if listed.is_some() {
            return listed;
        }
        let first = *self.first_ids.entry(fold(name)).or_insert(id);
        if fold(first) == fold(id) {
            return None;
        }
        self.note.get_or_insert_with(|| {
            format!(
                "{}: {} has the ids {} and {}, so it is two sites; \
                 if it is one, name the column of names with {}",
                row.place(),
                quoted(name),
                quoted(first),
                quoted(id),
                Role::From.option("TITLE")
            )
        });
        let other = || sites.push(Site::named(format!("{name} ({id})")));
        Some(*self.others.entry(id).or_insert_with(other))
    }
}
