//! The requirements: those of the files, and those of the user's options.

use gsp_core::{Cost, NodeId, Pair};

use super::Network;
use super::links::{end_columns, end_name};
use crate::error::{Result, bail, quoted};
use crate::table::{DecimalMark, Dialect, Numbers, Role, Table};

impl Network {
    /// Adds the pairs of a table with the columns from, to and paths.
    pub(crate) fn add_pairs(
        &mut self,
        table: &Table,
        mark: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let ends = end_columns(table)?;
        let column = table.required_column(Role::Paths)?;
        let mut numbers = Numbers::new(table, column, mark);
        for row in table.rows() {
            let [from, to] = ends.map(|column| {
                let name = end_name(row, column)?;
                let by_id = self.sites.with_id(name).filter(|_| table.dialect == Dialect::Graph);
                by_id
                    .map_or_else(|| self.sites.expect(name), Ok)
                    .map_err(|error| error.at(row.place()))
            });
            let missing = || row.fault_in(column, "the number of paths is missing; fill it in");
            let paths = numbers.paths(row)?.ok_or_else(missing)?;
            self.pairs.push(Pair { from: from?, to: to?, paths });
        }
        notes.extend(numbers.note);
        if !table.title(column).to_lowercase().contains("paths") {
            let title = quoted(table.title(column));
            notes.push(format!("column {title} was read as the paths that a pair needs"));
        }
        notes.extend(table.unread_columns(&[ends[0], ends[1], column].map(Some)));
        Ok(())
    }

    /// Whether the files ask for any path.
    pub(crate) fn has_requirements(&self) -> bool {
        self.pairs.iter().any(|pair| pair.paths > 0)
            || self
                .sites
                .iter()
                .any(|(_, site)| site.level > 0 && site.prize.is_none() && !site.source)
    }

    /// Replaces the requirements by `paths` between all terminals: those `named`, else the files',
    /// else every site. Sources are never terminals, and a site with a prize stays optional unless
    /// it is named.
    pub(crate) fn require_everywhere(
        &mut self,
        paths: u32,
        named: Option<&[String]>,
    ) -> Result<()> {
        let mut chosen = vec![false; self.sites.len()];
        let terminals = match named {
            Some(names) => self.find_terminals(names).map_err(|error| error.at("@[terminals]"))?,
            None => self.terminals(),
        };
        terminals.iter().for_each(|node| chosen[node.index()] = true);
        self.pairs.clear();
        if named.is_some() {
            self.drop_prizes(&terminals);
        }
        for (site, chosen) in self.sites.iter_mut().zip(chosen) {
            site.terminal = (chosen || terminals.is_empty() && !site.junction) && !site.source;
            site.level = if site.terminal || site.prize.is_some() { paths } else { 0 };
        }
        Ok(())
    }

    fn drop_prizes(&mut self, terminals: &[NodeId]) {
        let mut required = terminals.to_vec();
        required.retain(|&node| self.sites[node].prize.take().is_some_and(|it| it > Cost::ZERO));
        if !required.is_empty() {
            self.warnings.push(format!(
                "@[terminals] makes sites required, so the prizes of {} do not count",
                self.sites.listed(&required)
            ));
        }
    }

    /// As in STP, terminals of which nothing else is said need one path.
    pub(super) fn connect_marked_terminals(&mut self) {
        if !self.literal && !self.has_requirements() {
            self.sites
                .iter_mut()
                .for_each(|site| site.level = site.level.max(site.terminal.into()));
        }
    }

    pub(super) fn terminals(&self) -> Vec<NodeId> {
        let marked = self.sites.iter().filter(|(_, site)| site.is_terminal());
        let paired =
            self.pairs.iter().filter(|pair| pair.paths > 0).flat_map(|pair| [pair.from, pair.to]);
        marked.map(|(node, _)| node).chain(paired).collect()
    }

    /// Each item is a list with commas, which a name such as `Washington, DC` may also contain.
    pub(super) fn find_terminals(&mut self, lists: &[String]) -> Result<Vec<NodeId>> {
        const MOST_COMMAS: usize = 4;
        let mut terminals = Vec::new();
        for list in lists {
            if let Ok(Some(site)) = self.sites.find(list) {
                terminals.push(site);
                continue;
            }
            let all: Vec<&str> = list.split(',').collect();
            let mut parts = all.as_slice();
            while let [first, ..] = parts {
                let longest = (2..=parts.len().min(MOST_COMMAS + 1)).rfind(|&count| {
                    !matches!(self.sites.find(parts[..count].join(",").trim()), Ok(None))
                });
                if longest.is_some() || !first.trim().is_empty() {
                    terminals
                        .push(self.sites.expect(parts[..longest.unwrap_or(1)].join(",").trim())?);
                }
                parts = &parts[longest.unwrap_or(1)..];
            }
        }
        if terminals.is_empty() {
            bail!("no site is named; list them as A,B,C");
        }
        Ok(terminals)
    }
}
