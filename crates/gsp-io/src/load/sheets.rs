//! Finding links, sites and requirements in delimited text and in the sheets of a workbook.

use gsp_formats::{Sheet, delimited};

use crate::error::{Error, Result, bail, quoted};
use crate::network::Document;
use crate::table::{Choices, Heading, Kind, Table, fold, names_costs};
use crate::write::CSV_TITLES;

pub(super) fn of_text(
    text: String,
    choices: &Choices,
    notes: &mut Vec<String>,
) -> Result<Document> {
    // The names in a table that gsp wrote may look like anything, so nothing is guessed from them.
    let is_own = text.strip_prefix("index,").unwrap_or(&text).starts_with(CSV_TITLES);
    let is_table = |sample| Table::with_choices(sample, choices).heading().is_some();
    let cells =
        if is_own { delimited::read_exact(&text) } else { delimited::read(&text, is_table) };
    let sheet = Table::with_choices(cells?, choices);
    let own = is_own.then_some(Heading::Headed { header: 0, kind: Kind::Links });
    let heading = own.or_else(|| sheet.heading()).ok_or_else(|| sheet.no_header())?;
    let (kind, table) = sheet.arrange(heading, notes)?;
    let mut document = Document::default();
    *document.table_mut(kind) = Some(table);
    Ok(document)
}

pub(super) fn of_workbook(
    sheets: Vec<Sheet>,
    choices: &Choices,
    notes: &mut Vec<String>,
) -> Result<Document> {
    let (mut tables, mut unknown) = (Vec::new(), None);
    for sheet in sheets {
        let cells = Table::with_choices(sheet.table, choices);
        let name = quoted(&sheet.name);
        match cells.heading() {
            _ if cells.is_empty() => {}
            None if promises_table(&sheet.name) => {
                return Err(cells.no_header());
            }
            None => {
                unknown.get_or_insert_with(|| cells.no_header());
                notes.push(format!("sheet {name} was skipped: it has no known header row"));
            }
            Some(_) if sheet.is_hidden => {
                notes.push(format!("sheet {name} was skipped: it is hidden"))
            }
            Some(Heading::Matrix { .. }) if names_costs(&sheet.name) => bail!(
                "sheet {name} is a matrix, which can only hold numbers of paths; \
                 list its costs as from, to, cost, or hide it"
            ),
            Some(heading) => {
                if let Heading::Matrix { .. } = heading {
                    notes.push(format!("sheet {name} was read as the paths that each pair needs"));
                }
                let (kind, table) = cells.arrange(heading, notes)?;
                let is_priced = !matches!(table.cost_columns(), Ok(None));
                let kind = match (kind, &*fold(&sheet.name)) {
                    // Without a known title for their paths, pairs would pass for spare links.
                    (Kind::Links, "requirements" | "needs") if !is_priced => Kind::Needs,
                    // And links with a voltage `level` for pairs.
                    (Kind::Needs, "links" | "edges" | "lines" | "candidates") => Kind::Links,
                    _ => kind,
                };
                tables.push((sheet.name, (kind, table)));
            }
        }
    }
    if tables.is_empty() {
        return Err(unknown.unwrap_or_else(|| Error::new("no visible sheet holds a table")));
    }
    let mut document = Document::default();
    for (kind, title) in
        [(Kind::Links, "links"), (Kind::Sites, "sites"), (Kind::Needs, "requirements")]
    {
        let rivals = tables
            .extract_if(.., |sheet| sheet.1.0 == kind)
            .map(|(name, (_, table))| (name, table));
        *document.table_mut(kind) = choose(rivals.collect(), title, notes)?;
    }
    Ok(document)
}

/// Without such a sheet, the others would state a different problem.
fn promises_table(name: &str) -> bool {
    let names = "links edges candidates sites nodes requirements needs enlaces sitios";
    names.split(' ').any(|each| each == fold(name))
}

/// Of several sheets of one kind, the one that is named after it.
fn choose(
    mut sheets: Vec<(String, Table)>,
    title: &str,
    notes: &mut Vec<String>,
) -> Result<Option<Table>> {
    if sheets.len() > 1 {
        let names = sheets.iter().map(|sheet| quoted(&sheet.0)).collect::<Vec<_>>().join(", ");
        sheets.retain(|sheet| fold(&sheet.0) == title);
        let Some((chosen, _)) = sheets.last() else {
            bail!(
                "the sheets {names} all hold {title}; name the one to use {title:?}, \
                 or hide the others"
            );
        };
        notes.push(format!("of the sheets {names}, only {} was read", quoted(chosen)));
    }
    Ok(sheets.pop().map(|sheet| sheet.1))
}

impl Document {
    fn table_mut(&mut self, kind: Kind) -> &mut Option<Table> {
        match kind {
            Kind::Links => &mut self.links,
            Kind::Sites => &mut self.sites,
            Kind::Needs => &mut self.needs,
        }
    }
}
