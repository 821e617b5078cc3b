//! The options of reading, and its entry points.

use std::path::{Path, PathBuf};

use gsp_core::{Cost, Design, Disjoint, Load};
use gsp_formats::Spelling;

use crate::assemble::{assemble, wanted};
use crate::context::Context;
use crate::design::{self, StoredDesign};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::input::Input;
use crate::load::Files;
use crate::options::{Options, Pricing};
use crate::table::DecimalMark;
use crate::units::{Length, Rate, Unit};

/// Reads an instance from any known format, which it tells by content and else by extension. An
/// input that could have several meanings is refused, with the option that settles it.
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
    options: Options,
    files: Files,
    disjoint: Option<Disjoint>,
    spelling: Spelling,
}

/// For each `name: Type`, a method that sets the option of that name.
macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident: $type:ty,)*) => {$(
        $(#[$doc])+
        pub fn $name(&mut self, $name: $type) -> &mut Self {
            self.options.$name = Some($name.into());
            self
        }
    )*};
}

impl Reader {
    /// Takes a file as it stands.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Requires this many paths between all terminals, in place of the file's requirements. The
        /// terminals are those of [`terminals`](Self::terminals), else the file's, else every node.
        paths: u32,
        /// Adds the requirements in this file: pairs, a square matrix, or sites with levels.
        requirements: impl Into<PathBuf>,
        /// Sets the most that a design may cost, in place of the file's budget.
        budget: Cost,
        /// Takes the coordinates and levels of sites from this file.
        sites: impl Into<PathBuf>,
        /// Says which decimal mark tables use, where it could otherwise be in doubt.
        decimal_mark: DecimalMark,
        /// Names the coordinate system of files that state none: a code such as `EPSG:4326`, WKT, a
        /// PROJ string, or `plane` for coordinates that are not on the Earth.
        crs: impl Into<String>,
        /// Prices links by their length: a [`Rate`] such as `12000/km`, or the title of a column.
        rate: impl Into<String>,
        /// Multiplies the length of straight links.
        detour: f64,
        /// Sets the most sites without links of which every pair is a candidate. The default is 1,000.
        all_pairs_up_to: usize,
        /// Names the unit of lengths and plane coordinates that state none.
        length_unit: Unit,
        /// Makes a link also cost this times its length times its load.
        load_rate: Rate,
        /// Takes the cables from this table, with the columns name, capacity and rate.
        cables: impl Into<PathBuf>,
        /// Sets the opening cost of the sources that have none of their own.
        source_cost: Cost,
        /// Sets the capacity of the sources that have none of their own.
        source_capacity: Load,
        /// Sets the longest that a route may be, for the sites that have no limit of their own.
        max_route: Length,
        /// Sets the most links that a route may have.
        max_hops: u32,
        /// Sets the longest that a route may be after any single failure, where two paths are needed.
        max_route_after_failure: Length,
        /// Says how often links are cut in a year, for those that state no availability.
        cuts_per_1000km: Cost,
        /// Says how long such a cut lasts.
        repair_hours: Cost,
        /// Takes the candidate routes from the lines in this file, and only the sites from the input.
        /// Each site gets drops to the streets near it, and lengths are in metres.
        streets: impl Into<PathBuf>,
        /// Joins the end of a line to what lies within so many metres of it, and to nothing further.
        /// By default a gap of a few metres gets a link.
        snap: f64,
        /// Gives a site up to so many candidate drops, of which it uses one. The default is 3.
        drops: u32,
        /// Gives no drop to a site that is further than so many metres from every street.
        max_drop: f64,
        /// Sets the cost of a metre of drop. The default is that of the street which it joins.
        drop_rate: Cost,
        /// Takes the rate of each class of street from the table in this file.
        rates: impl Into<PathBuf>,
        /// Lets no drop or straight link cross the polygons and lines in this file.
        avoid: impl Into<PathBuf>,
        /// Adds what is already built: the lines in this file, or its table of links.
        existing: impl Into<PathBuf>,
        /// Makes a risk group of lines that run within so many metres of one another. By default,
        /// drawn lines within 1 m form one wherever two paths are needed.
        shared_within: f64,
    }

    /// Counts lines that run together as separate paths, whatever
    /// [`shared_within`](Self::shared_within) says.
    pub fn count_lines_apart(&mut self, apart: bool) -> &mut Self {
        self.options.counts_lines_apart = apart;
        self
    }

    /// Names the terminals; an item may list several with commas. Without [`paths`](Self::paths)
    /// they need one path.
    pub fn terminals(&mut self, names: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.options.terminals = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Names the sources, in place of the file's. An item may list several with commas. A single
    /// item may be a file that lists them, or `anywhere` for every junction. A site's level then
    /// counts paths to any source, and with no other requirement every site needs one.
    pub fn sources(&mut self, names: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.options.sources = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Lets sources fail, even if the file does not; see [`gsp_core::Rules::distinct_sources`].
    pub fn distinct_sources(&mut self, distinct: bool) -> &mut Self {
        self.options.distinct_sources = distinct;
        self
    }

    /// Allows spurs, even if the file does not; see [`gsp_core::Rules::spurs`].
    pub fn allow_spurs(&mut self, allow: bool) -> &mut Self {
        self.options.allow_spurs = allow;
        self
    }

    /// Takes every name for a site of its own, even one that looks misspelt or like `NULL`.
    pub fn exact_names(&mut self, exact: bool) -> &mut Self {
        self.options.exact_names = exact;
        self
    }

    /// Takes every listing for a link of its own, even a copy of another or its way back.
    pub fn parallel_links(&mut self, parallel: bool) -> &mut Self {
        self.options.parallel_links = parallel;
        self
    }

    /// Says where costs come from.
    pub fn pricing(&mut self, pricing: Pricing) -> &mut Self {
        self.options.pricing = pricing;
        self
    }

    /// Says which column or attribute plays a role, such as `from`, `paths` or `lat`. An empty
    /// title says that none does.
    pub fn column(&mut self, role: impl Into<String>, title: impl Into<String>) -> &mut Self {
        self.options.columns.push((role.into(), title.into()));
        self
    }

    /// Says what paths may not share, whatever the file says.
    pub fn disjoint(&mut self, disjoint: Disjoint) -> &mut Self {
        self.disjoint = Some(disjoint);
        self
    }

    /// Names the code page, such as `windows-1250`, of text that is not Unicode.
    pub fn encoding(&mut self, label: impl Into<String>) -> &mut Self {
        self.files.encoding = Some(label.into());
        self
    }

    /// Takes `contents` for the file at `path`, wherever that is named, and never opens it.
    pub fn provide(&mut self, path: impl Into<PathBuf>, contents: &[u8]) -> &mut Self {
        self.files.provided.insert(path.into(), contents.into());
        self
    }

    /// Says how the notes, warnings and errors of reading an instance name options.
    pub fn spelling(&mut self, spelling: Spelling) -> &mut Self {
        self.spelling = spelling;
        self
    }

    /// Reads the file at `path`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Input, Error> {
        self.parse(&path, self.files.bytes(path.as_ref())?)
    }

    /// Reads `contents` as if they were the file at `path`, which is not opened. A Shapefile's
    /// side files are.
    pub fn parse(
        &self,
        path: impl AsRef<Path>,
        contents: impl Into<Vec<u8>>,
    ) -> Result<Input, Error> {
        let path = path.as_ref();
        let read = |cx: &mut Context<'_>| {
            assemble(path, cx.parse(path, contents.into(), wanted(cx.options))?, cx)
        };
        self.run(read).map_err(|error| error.in_file(path))
    }

    /// Reads `graph`, whose edges are the only candidates even if it has none. If it has no costs
    /// and no coordinates, each edge costs 1.
    pub fn read_graph(&self, graph: Graph) -> Result<Input, Error> {
        let mut reader = self.clone();
        // The caller's nodes are distinct, whatever their attributes say.
        reader.column("id", "").column("name", Graph::NAME);
        reader.run(|cx| assemble(Path::new(""), graph.into_document()?.into(), cx))
    }

    /// Reads a design for `input` from a JSON result, a table with the columns from and to, or
    /// the lines of a GIS file.
    pub fn read_design(
        &self,
        input: &Input,
        path: impl AsRef<Path>,
    ) -> Result<StoredDesign, Error> {
        let read = |mut cx| design::read(input, path.as_ref(), &mut cx);
        Context::new(&self.options, &self.files).and_then(read).map_err(|it| it.in_file(&path))
    }

    /// The links of `input` that the design at `path` has too, where it was made for other input
    /// and [`read_design`](Self::read_design) refuses it.
    pub fn salvage_design(&self, input: &Input, path: impl AsRef<Path>) -> Result<Design, Error> {
        let read = |mut cx| design::salvage(input, path.as_ref(), &mut cx);
        Context::new(&self.options, &self.files).and_then(read).map_err(|it| it.in_file(&path))
    }

    /// Runs one reading, checks that each chosen column was found, and spells the messages.
    fn run(&self, read: impl FnOnce(&mut Context<'_>) -> Result<Input>) -> Result<Input> {
        let reading = self.options.check().and_then(|()| {
            let mut cx = Context::new(&self.options, &self.files)?;
            let input = read(&mut cx)?;
            cx.check_choices()?;
            let spelt = |all: Vec<String>| all.iter().map(|it| self.spelling.spell(it)).collect();
            Ok(Input { notes: spelt(cx.notes), warnings: spelt(cx.warnings), ..input })
        });
        let input = reading.map_err(|error| error.with_spelling(self.spelling))?;
        let disjoint = self.disjoint.unwrap_or(input.instance.disjoint());
        Ok(input.with_disjoint(disjoint))
    }
}
