//! The options of reading, and its entry points.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gsp_core::Disjoint;

use crate::error::{Error, Result};
use crate::network::{GroundOptions, ModelOptions};
use crate::table::Choices;
use crate::{DecimalMark, Input, Spelling};

/// Where the cost of a link comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pricing {
    /// The column that is evidently the cost, else distance.
    #[default]
    Evident,
    /// The column or attribute with this title.
    Column(String),
    /// A column called `distance`, else the distance between the ends or along the drawn line.
    Distance,
    /// Every link costs 1.
    Hops,
}

/// `distance`, `hops`, or else the title of a column.
impl From<&str> for Pricing {
    fn from(text: &str) -> Self {
        match text.to_lowercase().as_str() {
            "distance" => Self::Distance,
            "hops" => Self::Hops,
            _ => Self::Column(text.to_owned()),
        }
    }
}

/// Reads an instance from any known format, which it tells by content and else by extension.
///
/// ```
/// let table = "From;To;Cost\nPort;Depot;1.200,50\nDepot;Mill;80\nMill;Port;310\n";
/// let input = gsp_io::Reader::new().paths(2).parse("links.csv", table)?;
/// assert_eq!(input.instance().link_count(), 3);
/// assert_eq!(input.cost_source(), r#"column "Cost""#);
/// # Ok::<(), gsp_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) paths: Option<u32>,
    pub(crate) terminals: Option<Vec<String>>,
    pub(crate) requirements: Option<PathBuf>,
    pub(crate) sites: Option<PathBuf>,
    disjoint: Option<Disjoint>,
    pub(crate) encoding: Option<String>,
    spelling: Spelling,
    /// Contents that stand in for files, by path.
    pub(crate) memory_files: HashMap<PathBuf, Arc<[u8]>>,
    pub(crate) model: ModelOptions,
    pub(crate) ground: GroundOptions,
    pub(crate) pricing: Pricing,
    pub(crate) columns: Vec<(String, String)>,
    /// `columns` during one reading, which records those that were found.
    pub(crate) choices: Choices,
    pub(crate) decimal_mark: Option<DecimalMark>,
}

impl Reader {
    /// Takes a file as it stands.
    pub fn new() -> Self {
        Self::default()
    }

    /// Requires this many paths between all terminals, in place of the file's requirements. The
    /// terminals are those of [`terminals`](Self::terminals), else the file's, else every node.
    pub fn paths(&mut self, paths: u32) -> &mut Self {
        self.paths = Some(paths);
        self
    }

    /// Names the terminals; an item may list several with commas. Without [`paths`](Self::paths)
    /// they need one path.
    pub fn terminals(&mut self, names: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.terminals = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Adds the requirements in this file: pairs, a square matrix, or sites with levels.
    pub fn requirements(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.requirements = Some(path.into());
        self
    }

    /// Takes the coordinates and levels of sites from this file.
    pub fn sites(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.sites = Some(path.into());
        self
    }

    /// Says where costs come from.
    pub fn pricing(&mut self, pricing: Pricing) -> &mut Self {
        self.pricing = pricing;
        self
    }

    /// Says which column or attribute plays a role, such as `from`, `paths` or `lat`. An empty
    /// title says that none does.
    pub fn column(&mut self, role: impl Into<String>, title: impl Into<String>) -> &mut Self {
        self.columns.push((role.into(), title.into()));
        self
    }

    /// Says what paths may not share, whatever the file says.
    pub fn disjoint(&mut self, disjoint: Disjoint) -> &mut Self {
        self.disjoint = Some(disjoint);
        self
    }

    /// Says which decimal mark tables use, where it could otherwise be in doubt.
    pub fn decimal_mark(&mut self, mark: DecimalMark) -> &mut Self {
        self.decimal_mark = Some(mark);
        self
    }

    /// Names the code page, such as `windows-1250`, of text that is not Unicode.
    pub fn encoding(&mut self, label: impl Into<String>) -> &mut Self {
        self.encoding = Some(label.into());
        self
    }

    /// Says how the notes, warnings and errors of reading an instance name options.
    pub fn spelling(&mut self, spelling: Spelling) -> &mut Self {
        self.spelling = spelling;
        self
    }

    /// Reads the file at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Input, Error> {
        self.parse(&path, self.bytes_of(path.as_ref())?)
    }

    /// Reads `contents` as if they were the file at `path`, which is not opened. A Shapefile's
    /// side files are.
    pub fn parse(
        &self,
        path: impl AsRef<Path>,
        contents: impl Into<Vec<u8>>,
    ) -> Result<Input, Error> {
        let path = path.as_ref();
        let read = |reader: &Self| {
            let mut notes = Vec::new();
            let contents = reader.load(path, contents.into(), reader.wanted(), &mut notes)?;
            reader.assemble(path, contents, notes)
        };
        self.run_reading(read).map_err(|error| error.in_file(path))
    }

    /// Runs one reading, checks that each chosen column was found, and spells the messages.
    pub(crate) fn run_reading(&self, read: impl FnOnce(&Self) -> Result<Input>) -> Result<Input> {
        let read = |choices: Choices| {
            let reader = Self { choices, ..self.clone() };
            reader.ground.check()?;
            let input = read(&reader)?;
            reader.choices.check_all_found().map(|()| input)
        };
        let mut input = (Choices::new(&self.columns).and_then(read))
            .map_err(|error| error.with_spelling(self.spelling))?;
        for remark in input.notes.iter_mut().chain(&mut input.warnings) {
            *remark = self.spelling.spell(remark);
        }
        let disjoint = self.disjoint.unwrap_or(input.instance.disjoint());
        Ok(input.with_disjoint(disjoint))
    }

    /// Takes `contents` for the file at `path`, wherever that is named, and never opens it.
    pub fn provide(&mut self, path: impl Into<PathBuf>, contents: &[u8]) -> &mut Self {
        self.memory_files.insert(path.into(), contents.into());
        self
    }

    pub(crate) fn bytes_of(&self, path: &Path) -> Result<Vec<u8>> {
        let provided = self.memory_files.get(path);
        provided.map_or_else(|| gsp_formats::read_bytes(path), |bytes| Ok(bytes.to_vec()))
    }
}
