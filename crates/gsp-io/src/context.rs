//! What every step of one reading has at hand: the options, the files, and a way to tell the user.

use std::path::{Path, PathBuf};

use gsp_formats::Table;

use crate::error::{Error, Result, bail};
use crate::load::{Contents, Files, Wanted};
use crate::options::Options;
use crate::table::{Choices, Columns, Kind, Numbers, Role};

pub(crate) struct Context<'r> {
    pub(crate) options: &'r Options,
    pub(crate) files: &'r Files,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    choices: Choices,
    /// The file that is being read, unless that is the input itself.
    file: Option<PathBuf>,
    /// Each chosen role whose column is yet to be found, with the titles of the tables that lack it.
    missing: Vec<(Role, String, Vec<String>)>,
}

impl<'r> Context<'r> {
    pub(crate) fn new(options: &'r Options, files: &'r Files) -> Result<Self> {
        let choices = Choices::new(&options.columns)?;
        let titled = choices.0.iter().filter(|choice| !choice.1.is_empty());
        let missing = titled.map(|(role, title)| (*role, title.clone(), Vec::new())).collect();
        let (notes, warnings, file) = Default::default();
        Ok(Self { options, files, notes, warnings, choices, file, missing })
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Reads the file at `path`, in whatever format it has.
    pub(crate) fn load(&mut self, path: &Path, wanted: Wanted) -> Result<Contents> {
        self.parse(path, self.files.bytes(path)?, wanted)
    }

    /// Reads `bytes` as if they were the file at `path`.
    pub(crate) fn parse(
        &mut self,
        path: &Path,
        bytes: Vec<u8>,
        wanted: Wanted,
    ) -> Result<Contents> {
        let contents = self.files.parse(path, bytes, wanted, &self.choices, &mut self.notes)?;
        if let Contents::Layers(_) = contents {
            self.missing.retain(|choice| choice.0 != Role::Geometry);
        }
        Ok(contents)
    }

    /// Runs `read`, and puts the name of the file at `path` to its errors and notes.
    pub(crate) fn in_file<T>(
        &mut self,
        path: &Path,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (first, outer) = (self.notes.len(), self.file.replace(path.to_owned()));
        let value = read(self).map_err(|error| error.in_file(path))?;
        self.file = outer;
        for note in &mut self.notes[first..] {
            *note = format!("{}: {note}", path.display());
        }
        Ok(value)
    }

    /// Puts the name of the file that is being read to an `error` that is raised later.
    pub(crate) fn in_this_file(&self, error: Error) -> Error {
        self.file.iter().fold(error, Error::in_file)
    }

    /// The roles that the columns of `table` would have, if it listed this `kind`.
    pub(crate) fn peek<'t>(&self, table: &'t Table, kind: Kind) -> Columns<'t> {
        Columns::new(table, kind, &self.choices)
    }

    /// The roles of the columns of `table`.
    pub(crate) fn columns<'t>(&mut self, table: &'t Table, kind: Kind) -> Columns<'t> {
        let columns = self.peek(table, kind);
        self.missing.retain(|choice| !columns.is_chosen(choice.0));
        for (.., lacking) in self.missing.iter_mut().filter(|choice| choice.0.is_of(kind)) {
            lacking.push(table.listed_titles());
            lacking.dedup();
        }
        columns
    }

    /// Likewise for a layer. In one that `is_own`, only the columns that gsp writes have roles.
    pub(crate) fn attributes<'t>(
        &mut self,
        table: &'t Table,
        kind: Kind,
        is_own: bool,
    ) -> Columns<'t> {
        match is_own && self.choices.0.is_empty() && self.options.rate.is_none() {
            true => Columns::new(table, kind, &Choices::own(table)),
            false => self.columns(table, kind),
        }
    }

    /// The numbers in `column`.
    pub(crate) fn numbers_in<'t>(&self, table: &'t Table, column: usize) -> Result<Numbers<'t>> {
        Numbers::new(table, column, self.options.decimal_mark)
    }

    /// The numbers in the one column that has `role`, if any has.
    pub(crate) fn numbers<'t>(
        &self,
        columns: &Columns<'t>,
        role: Role,
    ) -> Result<Option<Numbers<'t>>> {
        columns.only(role)?.map(|column| self.numbers_in(columns.table, column)).transpose()
    }

    /// Fails if a choice of a column has had no effect, which would leave what it was to correct.
    pub(crate) fn check_choices(&self) -> Result<()> {
        let Some((role, title, lacking)) = self.missing.first() else { return Ok(()) };
        match lacking.join("; ").as_str() {
            "" => bail!("{} does not apply: no table here can have that role", role.option(title)),
            titles => bail!("{} names no column; the titles are {titles}", role.option(title)),
        }
    }
}
