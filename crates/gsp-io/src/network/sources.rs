//! The sources that the user names, in a list or in a file.

use std::path::Path;

use gsp_core::NodeId;

use super::Network;
use crate::error::{Result, bail};
use crate::table::{Role, Table, fold, tidy};
use crate::{Reader, Text};
use gsp_formats::extension;
use gsp_formats::split_layers;

impl Reader {
    /// Replaces the sources of `network` by those that `items` name. A single item that names no
    /// site may be a file.
    pub(super) fn choose_sources(
        &self,
        items: &[String],
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let sources = match (network.find_terminals(items), items) {
            (Ok(sources), _) => sources,
            (Err(_), [file])
                if is_file_name(file) || self.memory_files.contains_key(Path::new(file)) =>
            {
                let path = Path::new(file);
                self.sources_in(path, network, notes).map_err(|error| error.in_file(path))?
            }
            (Err(error), _) => return Err(error.at("@[sources]")),
        };
        network.sites.iter_mut().for_each(|site| site.source = false);
        sources.into_iter().for_each(|source| network.sites[source].source = true);
        Ok(())
    }

    fn sources_in(
        &self,
        path: &Path,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<Vec<NodeId>> {
        if let Some(sources) = self.placed_sources(path, network, notes)? {
            return Ok(sources);
        }
        let (mut is_table, mut sources) = (false, Vec::new());
        let as_table = self.with_side_file(Some(path), notes, |document, _| {
            if let Some(table) = &document.sites {
                is_table = true;
                sources = network.sites_in_table(table)?;
            }
            Ok(())
        });
        // A bare list has no header by which a table could be known.
        if is_table || !is_list_file(path) {
            as_table?;
        } else {
            let text = Text::decode_or(self.bytes_of(path)?, self.encoding.as_deref())?;
            sources = network.sites_in_list(&text)?;
        }
        if sources.is_empty() {
            bail!("the file names no source; list one site on each line");
        }
        Ok(sources)
    }
}

/// Whether `text` is a file, or is at least meant as one.
fn is_file_name(text: &str) -> bool {
    let extensions = ["csv", "tsv", "txt", "xlsx", "geojson", "gpkg", "shp", "kml", "kmz", "zip"];
    let (file, _) = split_layers(Path::new(text));
    file.is_file() || extensions.contains(&&*extension(file))
}

pub(super) fn is_list_file(path: &Path) -> bool {
    ["", "csv", "tsv", "txt", "lst", "list", "dat"].contains(&&*extension(path))
}

impl Network {
    /// The sites that `table` marks as sources, or all of its sites if it marks none.
    fn sites_in_table(&mut self, table: &Table) -> Result<Vec<NodeId>> {
        let mut marks = super::site_marks::SiteMarks::find(table, None);
        let marks_some = marks.columns()[1].is_some();
        let (name, id) = (table.column(Role::Name), table.column(Role::Id));
        let mut sites = Vec::new();
        for row in table.rows() {
            if marks_some && !marks.read(row)?.source {
                continue;
            }
            let Some(text) = row.get(name.or(id).or(table.first_column())).or(row.get(id)) else {
                return Err(row.fault("the source has no name; give it one or delete the row"));
            };
            let by_id = row.get(id).and_then(|id| self.sites.with_id(id));
            let site = self.sites.expect(text).or_else(|error| by_id.ok_or(error));
            sites.push(site.map_err(|error| error.at(row.place()))?);
        }
        Ok(sites)
    }

    /// The sites in lines of names, or in the first column under a title such as `name`.
    fn sites_in_list(&mut self, text: &str) -> Result<Vec<NodeId>> {
        let lines = (1..).zip(text.lines().map(str::trim));
        let mut lines =
            lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("# ")).peekable();
        let titles = ["name", "names", "id", "site", "sites", "node", "source", "sources"];
        let header = lines.next_if(|(_, line)| {
            let title = first_field(line);
            titles.contains(&&*fold(&title)) && matches!(self.sites.find(&title), Ok(None))
        });
        let has_columns = header.is_some_and(|(_, line)| line.contains(SEPARATORS));
        let mut sites = Vec::new();
        for (number, line) in lines {
            let names = match has_columns || line.starts_with('"') && line.matches('"').count() == 2
            {
                true => first_field(line),
                false => line.replace('"', ""),
            };
            let found = self.find_terminals(&[tidy(&names).into_owned()]);
            sites.extend(found.map_err(|error| error.at_line(number))?);
        }
        Ok(sites)
    }
}

const SEPARATORS: [char; 3] = [',', ';', '\t'];

fn first_field(line: &str) -> String {
    let field = match line.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => line.split(SEPARATORS).next(),
    };
    field.unwrap_or_default().to_owned()
}
