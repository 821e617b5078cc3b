//! The input's own properties, which follow gsp's on a feature that is written.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use gsp_formats::{Cell, CellKind, ColumnType, Table};

use crate::error::Result;
use crate::geography::{Feature, Geography};

/// The columns that a GeoPackage has for itself.
const RESERVED: [&str; 2] = ["fid", "geom"];

/// Copies properties to the rows of one table.
#[derive(Default)]
pub(super) struct Heir {
    /// The number of gsp's own columns.
    own: usize,
    /// The table's columns, by their titles in lower case: SQLite ignores letter case.
    columns: HashMap<String, usize>,
    /// What becomes of each column of each layer of the input.
    legacies: HashMap<u32, Vec<Legacy>>,
}

struct Legacy {
    kind: ColumnType,
    /// gsp's own column of that title.
    namesake: Option<usize>,
    /// Known from its first value on.
    column: Option<usize>,
}

impl Heir {
    /// Adds the properties of `feature` to the last row of `table`. One whose title is taken gets
    /// `input_` before it, unless it only repeats the value.
    pub(super) fn inherit(
        &mut self,
        all: &Geography,
        feature: Feature,
        table: &mut Table,
    ) -> Result<()> {
        if self.columns.is_empty() {
            self.own = table.titles().len();
            self.columns = table.titles().iter().cloned().zip(0..).collect();
        }
        let row = all.attributes(feature);
        let (titles, columns) = (row.table().titles(), &mut self.columns);
        let legacies = self.legacies.entry(feature.layer).or_insert_with(|| {
            let legacy = |(title, kind): (&String, _)| {
                let namesake =
                    columns.get(&title.to_ascii_lowercase()).filter(|&&it| it < self.own);
                Legacy { kind, namesake: namesake.copied(), column: None }
            };
            titles.iter().zip(row.table().column_types()).map(legacy).collect()
        });
        for cell in row.cells().filter(|cell| !row.table().title(cell.column).is_empty()) {
            let Legacy { kind, namesake, column } = legacies[cell.column];
            if table.row(table.len() - 1).cell(namesake).is_some_and(|own| repeats(own, cell.text))
            {
                continue;
            }
            let is_free =
                |column| column >= self.own && legacies.iter().all(|it| it.column != Some(column));
            let column = match column {
                Some(column) => column,
                None => find_column(titles[cell.column].clone(), is_free, columns, table)?,
            };
            legacies[cell.column].column = Some(column);
            // Of an attribute that a graph file repeats, the first counts.
            if table.row(table.len() - 1).cell(column).is_none() {
                table.push(column, cell.text, kind.cell_kind())?;
            }
        }
        Ok(())
    }
}

/// The column called `title` if it `is_free`, else one with a longer title.
fn find_column(
    mut title: String,
    is_free: impl Fn(usize) -> bool,
    columns: &mut HashMap<String, usize>,
    table: &mut Table,
) -> Result<usize> {
    loop {
        match columns.entry(title.to_ascii_lowercase()) {
            Entry::Occupied(known) if is_free(*known.get()) => return Ok(*known.get()),
            Entry::Vacant(new) if !RESERVED.contains(&new.key().as_str()) => {
                return Ok(*new.insert(table.add_column(&title)?));
            }
            _ => title.insert_str(0, "input_"),
        }
    }
}

fn repeats(own: Cell<'_>, text: &str) -> bool {
    own.text == text || own.kind == CellKind::Number && own.text.parse::<f64>() == text.parse()
}
