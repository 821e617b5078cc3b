//! Putting an instance together from what the input, the side files and the options say.

use std::path::Path;

use crate::error::{Result, bail};
use crate::load::{Contents, Wanted};
use crate::network::{Document, GroundOptions, ModelOptions, Network, is_anonymous};
use crate::table::{Dialect, Table};
use crate::{Input, Pricing, Reader};

const EMPTY_TABLE: &str = "the table is empty: there are no rows under its header";

impl Reader {
    /// The instance that the `contents` of the file at `path` make with the options.
    pub(crate) fn assemble(
        &self,
        path: &Path,
        contents: Contents,
        mut notes: Vec<String>,
    ) -> Result<Input> {
        let mut network = match contents {
            Contents::Input(input) if self.changes_nothing() => {
                return Ok(Input { notes, ..*input });
            }
            Contents::Input(input) => self.amend(Network::from_input(*input)?, &mut notes)?,
            // The weights of a TSPLIB file are its distances.
            Contents::Network(network) if self.pricing == Pricing::Distance => {
                self.clone().pricing(Pricing::Evident).amend(*network, &mut notes)?
            }
            Contents::Network(network) => self.amend(*network, &mut notes)?,
            Contents::Document(document) => self.interpret(&document, &mut notes)?,
            Contents::Layers(layers) => self.interpret_layers(path, layers, &mut notes)?,
        };
        self.add_model(&mut network, &mut notes)?;
        if self.ground.streets.is_some() && (&self.terminals, &self.requirements) == (&None, &None)
        {
            network.require_all_by_default(&mut notes);
        }
        self.add_requirements(&mut network, &mut notes)?;
        self.add_ground(&mut network, &mut notes)?;
        if network.name.is_empty() && !network.literal {
            network.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
        network.finish(notes)
    }

    fn changes_nothing(&self) -> bool {
        (self.paths, &self.terminals, &self.pricing) == (None, &None, &Pricing::Evident)
            && (&self.requirements, &self.sites) == (&None, &None)
            && self.model == ModelOptions::default()
            && self.ground == GroundOptions::default()
    }

    fn amend(&self, mut network: Network, notes: &mut Vec<String>) -> Result<Network> {
        network.declare_system(None, &self.ground)?;
        self.add_site_file(&mut network, notes)?;
        network.reprice(&self.pricing)?;
        Ok(network)
    }

    fn interpret(&self, document: &Document, notes: &mut Vec<String>) -> Result<Network> {
        let is_bare = |table: &Table| table.dialect != Dialect::Graph && table.is_empty();
        if document.links.as_ref().or(document.sites.as_ref()).is_some_and(is_bare) {
            bail!("{EMPTY_TABLE}");
        }
        let mut network = Network::new(document, self, notes)?;
        network.declare_system(document.crs.as_deref(), &self.ground)?;
        self.add_site_file(&mut network, notes)?;
        match (&self.ground.streets, &document.links) {
            (Some(_), Some(_)) => {
                notes.push("with @[streets], the input's own links are not used".into())
            }
            _ => network.add_links(document, self, notes)?,
        }
        match &document.needs {
            Some(_) if network.sites.len() == 0 => {
                bail!(
                    "this file holds only requirements (pairs or a square matrix); \
                     give the links or sites first, and this with @[requirements]"
                )
            }
            Some(needs) => network.add_pairs(needs, self.decimal_mark, notes)?,
            None if network.sites.len() == 0 && !document.literal => {
                bail!("the network is empty: it has no sites")
            }
            None => {}
        }
        Ok(network)
    }

    pub(crate) fn add_site_file(
        &self,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let Some(path) = &self.sites else { return Ok(()) };
        in_file(path, notes, |notes| {
            let table = match self.load(path, self.bytes_of(path)?, Wanted::Sites, notes)? {
                Contents::Layers(layers) => return network.update_from_layers(layers, self, notes),
                Contents::Document(document) => document.sites,
                _ => bail!("expected a table, but this is a whole instance"),
            };
            let Some(table) = table else {
                bail!("expected sites, with the columns name, lat, lon (or x, y) or name, paths")
            };
            let is_placed = network.sites.iter().any(|(_, site)| site.position.is_some());
            if network.sites.len() == 0 {
                network.add_sites(&table, self.decimal_mark, notes)?;
            } else if network.ground.is_drawn() || is_placed && is_anonymous(&table) {
                network.update_by_place(&table, self, notes)?;
            } else {
                network.update_sites(&table, self.decimal_mark, notes)?;
            }
            network.declare_system(None, &self.ground)
        })
    }

    fn add_requirements(&self, network: &mut Network, notes: &mut Vec<String>) -> Result<()> {
        if self.paths.is_some() || self.terminals.is_some() {
            network.require_everywhere(self.paths.unwrap_or(1), self.terminals.as_deref())?;
        } else if self.requirements.is_some() && network.has_requirements() {
            notes.push(
                "the input has requirements of its own, to which @[requirements] adds".into(),
            );
        }
        self.with_side_file(self.requirements.as_deref(), notes, |document, notes| {
            match (document.needs.as_ref().or(document.links.as_ref()), &document.sites) {
                (Some(pairs), _) if pairs.is_empty() => bail!("{EMPTY_TABLE}"),
                (Some(pairs), _) => network.add_pairs(pairs, self.decimal_mark, notes),
                (None, Some(levels)) => network.update_sites(levels, self.decimal_mark, notes),
                (None, None) => bail!("expected requirements, with the columns from, to, paths"),
            }
        })
    }

    /// Hands the tables at `path` to `take`, and puts the file's name to its errors and notes.
    pub(crate) fn with_side_file(
        &self,
        path: Option<&Path>,
        notes: &mut Vec<String>,
        take: impl FnOnce(&Document, &mut Vec<String>) -> Result<()>,
    ) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        in_file(path, notes, |notes| {
            match self.load(path, self.bytes_of(path)?, Wanted::Sites, notes)? {
                Contents::Document(document) => take(&document, notes),
                Contents::Layers(_) => {
                    bail!("expected a table; sites with shapes go with @[sites FILE]")
                }
                _ => bail!("expected a table, but this is a whole instance"),
            }
        })
    }
}

/// Runs `read`, and puts the name of the file at `path` to its errors and notes.
pub(crate) fn in_file<T>(
    path: &Path,
    notes: &mut Vec<String>,
    read: impl FnOnce(&mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let mut own = Vec::new();
    let value = read(&mut own).map_err(|error| error.in_file(path))?;
    notes.extend(own.into_iter().map(|note| format!("{}: {note}", path.display())));
    Ok(value)
}
