//! The one table of input options, from which every front end takes them by name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gsp_core::Disjoint;
use gsp_io::{DecimalMark, Reader, Spelling, Unit};

use crate::Error;
use crate::provenance::{Provided, sha256};
use crate::value::{Checked, Kind, Settings, Value};

type Setter = fn(&mut InputOptions, &Value) -> Checked<()>;

const MODES: &[&str] = &["edge", "node"];
const MARKS: &[&str] = &["point", "comma"];

/// A row here is a keyword in Python and a key of plans and experiment configs too. The command needs
/// a row in its `help::FLAGS`.
const OPTIONS: &[(&str, Kind, Setter)] = &[
    ("paths", Kind::Count, |to, value| value.count().map(|paths| _ = to.reader.paths(paths))),
    ("terminals", Kind::List, |to, value| value.list().map(|all| _ = to.reader.terminals(all))),
    ("requirements", Kind::File, |to, value| {
        value.file().map(|path| _ = to.reader.requirements(path))
    }),
    ("sites", Kind::File, |to, value| value.file().map(|path| _ = to.reader.sites(path))),
    ("cost", Kind::Text, |to, value| value.text().map(|cost| _ = to.reader.pricing(cost.into()))),
    ("column", Kind::List, |to, value| {
        value.list()?.iter().try_for_each(|choice| {
            let (role, title) = choice.split_once('=').ok_or("ROLE=TITLE, such as from=bus0")?;
            to.reader.column(role, title);
            Ok(())
        })
    }),
    ("crs", Kind::Text, |to, value| value.text().map(|code| _ = to.reader.crs(code))),
    ("streets", Kind::File, |to, value| value.file().map(|path| _ = to.reader.streets(path))),
    ("snap", Kind::Text, |to, value| value.metres().map(|most| _ = to.reader.snap(most))),
    ("drops", Kind::Count, |to, value| value.count().map(|most| _ = to.reader.drops(most))),
    ("rates", Kind::File, |to, value| value.file().map(|path| _ = to.reader.rates(path))),
    ("avoid", Kind::File, |to, value| value.file().map(|path| _ = to.reader.avoid(path))),
    ("max_drop", Kind::Text, |to, value| value.metres().map(|most| _ = to.reader.max_drop(most))),
    ("rate", Kind::Text, |to, value| value.text().map(|rate| _ = to.reader.rate(rate))),
    ("drop_rate", Kind::Text, |to, value| {
        let rate = value.rate()?.per(Some(Unit::METRE)).map_err(|_| "under 10^20 a metre")?;
        to.reader.drop_rate(rate);
        Ok(())
    }),
    ("detour", Kind::Text, |to, value| {
        value.parsed("a factor such as 1.3").map(|factor| _ = to.reader.detour(factor))
    }),
    ("length_unit", Kind::Text, |to, value| {
        value.parsed("m, km, ft or mile").map(|unit| _ = to.reader.length_unit(unit))
    }),
    ("load_rate", Kind::Text, |to, value| value.rate().map(|rate| _ = to.reader.load_rate(rate))),
    ("cables", Kind::File, |to, value| value.file().map(|path| _ = to.reader.cables(path))),
    ("source_cost", Kind::Text, |to, value| value.amount().map(|it| _ = to.reader.source_cost(it))),
    ("source_capacity", Kind::Text, |to, value| {
        value.amount().map(|most| _ = to.reader.source_capacity(most))
    }),
    ("max_route", Kind::Text, |to, value| value.length().map(|most| _ = to.reader.max_route(most))),
    ("max_hops", Kind::Count, |to, value| value.count().map(|most| _ = to.reader.max_hops(most))),
    ("max_route_after_failure", Kind::Text, |to, value| {
        value.length().map(|most| _ = to.reader.max_route_after_failure(most))
    }),
    ("cuts_per_1000km", Kind::Text, |to, value| {
        value.parsed("a number such as 2.5").map(|cuts| _ = to.reader.cuts_per_1000km(cuts))
    }),
    ("repair_hours", Kind::Text, |to, value| {
        value.parsed("a number such as 12").map(|hours| _ = to.reader.repair_hours(hours))
    }),
    ("exact_names", Kind::Switch, |to, value| {
        value.switch().map(|on| _ = to.reader.exact_names(on))
    }),
    ("parallel_links", Kind::Switch, |to, value| {
        value.switch().map(|on| _ = to.reader.parallel_links(on))
    }),
    ("existing", Kind::File, |to, value| value.file().map(|path| _ = to.reader.existing(path))),
    ("shared_within", Kind::Text, |to, value| {
        let is_off = value.choice(&["off"], &[()]).is_ok();
        if !is_off {
            to.reader.shared_within(value.metres().map_err(|metres| metres + ", or off")?);
        }
        to.reader.count_lines_apart(is_off);
        Ok(())
    }),
    ("disjoint", Kind::Choice(MODES), |to, value| {
        let mode = value.choice(MODES, &[Disjoint::Edge, Disjoint::Node])?;
        to.reader.disjoint(mode);
        to.disjoint = Some(mode);
        Ok(())
    }),
    ("sources", Kind::List, |to, value| {
        let items = match value {
            Value::File(path) => vec![path.to_string_lossy().into_owned()],
            _ => value.list()?.to_vec(),
        };
        to.files.remove("sources");
        if let [file] = &items[..]
            && gsp_io::files_of(file).iter().all(|file| file.is_file())
        {
            to.files.insert("sources", file.into());
        }
        to.reader.sources(items);
        Ok(())
    }),
    ("distinct_sources", Kind::Switch, |to, value| {
        value.switch().map(|on| _ = to.reader.distinct_sources(on))
    }),
    ("allow_spurs", Kind::Switch, |to, value| {
        value.switch().map(|on| _ = to.reader.allow_spurs(on))
    }),
    ("budget", Kind::Text, |to, value| value.amount().map(|most| _ = to.reader.budget(most))),
    ("best_effort", Kind::Switch, |to, value| value.switch().map(|on| to.best_effort = on)),
    ("decimal", Kind::Choice(MARKS), |to, value| {
        let mark = value.choice(MARKS, &[DecimalMark::Point, DecimalMark::Comma]);
        mark.map(|mark| _ = to.reader.decimal_mark(mark))
    }),
    ("encoding", Kind::Text, |to, value| value.text().map(|name| _ = to.reader.encoding(name))),
];

/// How to read a [`Problem`](crate::Problem). The names and meanings are those of the input options
/// of `gsp solve`, with `_` for `-`.
///
/// ```
/// let options = gsp_plan::InputOptions::new()
///     .with("paths", 2)?
///     .with("terminals", ["Melo", "Salto"])?
///     .with("best_effort", true)?;
/// assert!(options.with("path", 2).unwrap_err().to_string().contains("did you mean"));
/// # Ok::<(), gsp_plan::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct InputOptions {
    pub(crate) reader: Reader,
    pub(crate) spelling: Spelling,
    pub(crate) disjoint: Option<Disjoint>,
    pub(crate) best_effort: bool,
    files: BTreeMap<&'static str, PathBuf>,
    pub(crate) given: Settings,
    pub(crate) provided: Provided,
}

impl InputOptions {
    /// Takes a file as it stands.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name of each option, and what it takes.
    pub fn all() -> impl Iterator<Item = (&'static str, Kind)> {
        OPTIONS.iter().map(|&(name, kind, _)| (name, kind))
    }

    /// Sets the option called `name`.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Result<Self, Error> {
        let Some(&(name, kind, set)) = OPTIONS.iter().find(|option| option.0 == name) else {
            return Err(Error::unknown_option(name, Self::all()));
        };
        let value = value.into();
        set(&mut self, &value)
            .map_err(|expected| Error::must_be(name, &expected, self.spelling))?;
        if let (Kind::File, Ok(path)) = (kind, value.file()) {
            self.files.insert(name, path.to_owned());
        }
        let value = match (self.files.get(name), self.given.get(name)) {
            (Some(path), _) => path.as_path().into(),
            // Each choice of a column adds to the others.
            (None, Some(earlier)) if name == "column" => {
                Vec::from_iter([earlier, &value].into_iter().flat_map(Value::list).flatten()).into()
            }
            _ => value,
        };
        self.given.insert(name, value);
        Ok(self)
    }

    /// Says how notes, errors, explanations and summaries name options. The default is as flags.
    #[must_use]
    pub fn with_spelling(mut self, spelling: Spelling) -> Self {
        self.reader.spelling(spelling);
        Self { spelling, ..self }
    }

    /// Takes `contents` for the file at `path`, be that the input, an option's file or a start.
    #[must_use]
    pub fn with_contents(mut self, path: impl Into<PathBuf>, contents: &[u8]) -> Self {
        let path = path.into();
        self.provided.insert(path.clone(), sha256(contents));
        self.reader.provide(path, contents);
        self
    }

    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.values().map(PathBuf::as_path)
    }
}
