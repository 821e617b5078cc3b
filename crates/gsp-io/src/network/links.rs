//! Reading a table of links.

use gsp_core::{Instance, NodeId};

use super::namesakes::Namesakes;
use super::prices::Prices;
use super::{Candidate, Document, Links, Network, Site, typos};
use crate::error::{Result, bail, quoted};
use crate::lengths::ListedLengths;
use crate::table::{Dialect, Role, Row, Table};
use crate::{Reader, memory};

/// The two columns that name the ends of a link or a pair.
pub(super) fn end_columns(table: &Table) -> Result<[usize; 2]> {
    Ok([table.required_column(Role::From)?, table.required_column(Role::To)?])
}

/// The text that names one end.
pub(super) fn end_name(row: Row<'_>, column: usize) -> Result<&str> {
    row.get(column).ok_or_else(|| row.fault_in(column, "the site is missing; fill it in"))
}

impl Network {
    /// Takes the links of `document`. Those of a sheet may name sites that are not known yet.
    pub(crate) fn add_links(
        &mut self,
        document: &Document,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let Some(table) = &document.links else { return self.reprice(&reader.pricing) };
        if table.rows().len() > Instance::MAX_LINKS {
            bail!("{} links are over the limit of {}", table.rows().len(), Instance::MAX_LINKS);
        }
        if table.is_empty() {
            self.links = Links::Listed(Vec::new());
            return Ok(());
        }
        let is_drawn = !document.ends.is_empty();
        let ends = if is_drawn { None } else { Some(end_columns(table)?) };
        let mut namesakes = ends.and_then(|ends| Namesakes::find(table, ends));
        let existing = table.existing_column();
        let mut prices = Prices::new(self, table, document, reader)?;
        let listed_sites = self.sites.len();
        let mut respelt = None;
        memory::ensure(table.rows().len() * size_of::<Candidate>())?;
        let mut links = Vec::with_capacity(table.rows().len());
        for (index, row) in table.rows().enumerate() {
            if self.sites.len() > listed_sites {
                self.sites.reserve(2)?;
            }
            let [from, to] = match ends {
                Some(columns) => {
                    self.link_ends(table, row, columns, namesakes.as_mut(), &mut respelt)?
                }
                None => document.ends[index],
            };
            let existing = row.flag(existing)?;
            let cost = prices.cost(self, (index, row), [from, to], existing)?;
            links.push(Candidate { existing, ..Candidate::new(from, to, cost) });
        }
        // For the lengths, and the checks that sort the links.
        memory::ensure(links.len() * 40)?;
        let [cost, length] = prices.columns();
        prices.finish(self, notes);
        self.lengths = ListedLengths::of(table, reader.decimal_mark);
        let length = length.or(self.lengths.as_ref().and(table.column(Role::Length)));
        notes.extend(respelt);
        let [from_id, to_id] = namesakes.as_ref().map_or([None; 2], |ids| ids.columns.map(Some));
        notes.extend(namesakes.and_then(|namesakes| namesakes.note));
        notes.extend(existing.and_then(|column| status_note(table, column, &links)));
        let [safe, risks] = self.mark_links(table, &mut links, notes)?;
        let [from, to] = [Role::From, Role::To].map(|role| table.column(role));
        let read = [from, to, from_id, to_id, cost, length, existing, safe, risks];
        notes.extend(table.unread_columns(&read));
        if table.dialect != Dialect::Graph && !is_drawn {
            self.compare_with_site_table(&links, listed_sites, notes)?;
            self.warnings.extend(typos::misspelt_sites(&self.sites, &links, listed_sites));
            self.warnings.extend(typos::placeholder_site(&self.sites, listed_sites));
            notes.extend(typos::repeated_rows(table, &links));
        }
        if table.dialect == Dialect::Graph && document.route_lengths.is_empty() {
            self.draw_edges(table, &links)?;
        }
        self.pair_arcs(table, document.directed, &mut links, notes)?;
        self.links = Links::Listed(links);
        Ok(())
    }

    fn link_ends<'t>(
        &mut self,
        table: &Table,
        row: Row<'t>,
        [from, to]: [usize; 2],
        mut namesakes: Option<&mut Namesakes<'t>>,
        respelt: &mut Option<String>,
    ) -> Result<[NodeId; 2]> {
        let names = [end_name(row, from)?, end_name(row, to)?];
        let mut by_id =
            |side: usize| namesakes.as_mut()?.site(&mut self.sites, row, side, names[side]);
        let by_id = [by_id(0), by_id(1)];
        let mut end = |name: &str, by_id: Option<NodeId>| match by_id
            .or_else(|| self.sites.with_id(name))
        {
            Some(node) => Ok(node),
            None if table.dialect == Dialect::Graph => {
                self.sites.with_similar_id(name).ok_or_else(|| {
                    row.fault(format_args!("no node has the id {}; add that node", quoted(name)))
                })
            }
            None => {
                let found = self.sites.find(name).map_err(|error| error.at(row.place()))?;
                let node = found.unwrap_or_else(|| self.sites.push(Site::named(name)));
                if respelt.is_none() && self.sites[node].name != name {
                    let (typed, known) = (quoted(name), quoted(&self.sites[node].name));
                    *respelt = Some(format!(
                        "{}: {typed} was taken for {known}, as letter case is ignored",
                        row.place()
                    ));
                }
                Ok(node)
            }
        };
        let ends = [end(names[0], by_id[0])?, end(names[1], by_id[1])?];
        if ends[0] == ends[1] && names[0] != names[1] && table.dialect != Dialect::Graph {
            return Err(row.fault(format_args!(
                "{} and {} look like one site; if they are two, list both in a table of sites",
                quoted(names[0]),
                quoted(names[1])
            )));
        }
        Ok(ends)
    }

    /// A name that only one of the two tables has is often misspelt.
    fn compare_with_site_table(
        &self,
        links: &[Candidate],
        listed: usize,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let mut linked = vec![false; self.sites.len()];
        for link in links {
            (linked[link.from.index()], linked[link.to.index()]) = (true, true);
        }
        let is_unlisted = |node: NodeId| node.index() >= listed;
        let unlinked: Vec<NodeId> =
            (0..listed).filter(|&at| !linked[at]).map(NodeId::new).collect();
        for site in
            unlinked.iter().map(|&node| &self.sites[node]).filter(|site| site.level > 0).take(10)
        {
            if let Some(hint) = self.sites.hint(&site.name, is_unlisted) {
                bail!(
                    "no link reaches {}, which the table of sites lists; {hint}",
                    quoted(&site.name)
                );
            }
        }
        if !unlinked.is_empty() {
            notes.push(format!("no link reaches {}", self.sites.listed(&unlinked)));
        }
        let unlisted: Vec<NodeId> = (listed..self.sites.len()).map(NodeId::new).collect();
        if listed > 0 && !unlisted.is_empty() {
            let hint = self.sites.hint(&self.sites[unlisted[0]].name, |node| !is_unlisted(node));
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            notes.push(format!("the table of sites lacks {}{hint}", self.sites.listed(&unlisted)));
        }
        Ok(())
    }
}

/// Says what was made of a column that marks links as existing without being titled so.
pub(super) fn status_note(table: &Table, column: usize, links: &[Candidate]) -> Option<String> {
    let built = links.iter().filter(|link| link.existing).count();
    let is_plain = table.title(column).eq_ignore_ascii_case(Role::Existing.name());
    (built > 0 && !is_plain).then(|| {
        format!(
            "column {} marks {built} of {} links as existing, and so free; {} prices them all",
            quoted(table.title(column)),
            links.len(),
            Role::Existing.option("")
        )
    })
}
