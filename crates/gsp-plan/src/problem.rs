//! What the planner asks.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use gsp_core::{Conflict, Cost, Instance};
use gsp_io::{Graph, Input, Spelling};

use crate::infeasible::Cause;
use crate::provenance::Provenance;
use crate::{Error, Infeasible, InputOptions, Output, explain, summary, words};

/// An instance, with how it was read. Clones share the instance.
#[derive(Clone, Debug)]
pub struct Problem {
    input: Arc<Input>,
    /// The input before `best_effort` lowered anything.
    pub(crate) stated: Arc<Input>,
    pub(crate) options: InputOptions,
    /// The files that it came from, the main one first. None of them is ever overwritten.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) provenance: Provenance,
    pub(crate) reading_time: Duration,
}

/// A problem that was built in memory.
impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        Self::new(instance.into(), InputOptions::new())
    }
}

impl Problem {
    /// Reads the file at `path`, in any format. Users should be told the
    /// [`notes`](Input::notes) and [`warnings`](Input::warnings) of its [`input`](Self::input).
    pub fn read(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self, Error> {
        let (path, began) = (path.as_ref(), Instant::now());
        Ok(Self::new(options.reader.read(path)?, options.clone()).read_from(Some(path), began))
    }

    /// Like [`read`](Self::read), for a graph in memory.
    pub fn from_graph(graph: Graph, options: &InputOptions) -> Result<Self, Error> {
        let began = Instant::now();
        Ok(Self::new(options.reader.read_graph(graph)?, options.clone()).read_from(None, began))
    }

    fn read_from(mut self, main: Option<&Path>, began: Instant) -> Self {
        let options = self.options.clone();
        main.into_iter().chain(options.files()).for_each(|path| self.add_file(path));
        self.provenance.options = options.given;
        self.provenance.options.extend(main.map(|path| ("input", path.into())));
        Self { reading_time: began.elapsed(), ..self }
    }

    /// Notes that the file at `path` has been read.
    pub(crate) fn add_file(&mut self, path: &Path) {
        self.files.push(path.to_owned());
        self.provenance.add_file(path, &self.options.provided);
    }

    /// The files that it came from, which saving never overwrites.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub(crate) fn new(stated: Input, options: InputOptions) -> Self {
        let lowered = options.best_effort.then(|| stated.clone().best_effort());
        let stated = Arc::new(stated);
        let input = lowered.filter(|input| input.lowered().is_some());
        let input = input.map_or_else(|| Arc::clone(&stated), Arc::new);
        let (files, provenance, reading_time) = Default::default();
        Self { input, stated, options, files, provenance, reading_time }
    }

    /// The instance, with what reading it brought to light.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The instance to solve.
    pub fn instance(&self) -> &Instance {
        self.input.instance()
    }

    /// The sizes, the source of the costs and the requirements, a line each.
    pub fn summary(&self) -> String {
        summary::instance(&self.input)
    }

    /// What `best_effort` gave up and why, if anything.
    pub fn concessions(&self) -> Option<String> {
        let lowered = self.input.lowered()?;
        Some(explain::lowered(self.instance(), lowered, explain::MOST_CAUSES, self.spelling()))
    }

    /// Refuses a problem that is silent on requirements, whose answer of no links would only
    /// mislead, and one that contradicts itself.
    pub(crate) fn check_required(&self) -> Result<(), Error> {
        let fault = match self.instance().conflict() {
            Some(Conflict::CapacityWithProtection(source)) => format!(
                "the source {} has a capacity, and source capacities hold for one path only; \
                 leave them out, or ask for @[paths 1]",
                words::name(self.instance(), source)
            ),
            Some(conflict) => format!("{conflict}; name one with @[sources]"),
            None if self.input.states_requirements() => return Ok(()),
            None => "there are no requirements; say how many disjoint paths the sites need, \
                     as with @[paths 2], or give pairs with @[requirements FILE]"
                .to_owned(),
        };
        Err(self.usage(&fault))
    }

    /// Refuses a problem that states no requirements, contradicts itself, or weighs prizes against
    /// bare metres or kilometres. Solving checks this itself.
    pub fn check_solvable(&self) -> Result<(), Error> {
        let (input, instance) = (self.input(), self.instance());
        if input.costs_are_lengths() && instance.budget().is_none() && !instance.prizes().is_empty()
        {
            return Err(self.usage(&format!(
                "prizes cannot be weighed against costs that are bare lengths ({}); give the price \
                 of a length, as with @[rate 12000/km], or a @[budget] in that length",
                input.cost_source()
            )));
        }
        self.check_required()
    }

    /// Fails if the format of `output` could not hold this instance, or some design for it.
    pub fn check_fits(&self, output: &Output) -> Result<(), Error> {
        let checked = output.format().map_or(Ok(()), |format| format.check(self.instance()));
        checked.map_err(|error| self.file_error(error, output.as_ref()))
    }

    /// Writes the whole instance, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let format = Output::for_instance(path, &self.files)?.format();
        let file = format.expect("an instance has no map").to_bytes(&self.input);
        Ok(gsp_io::write_atomically(path, file.map_err(|error| self.file_error(error, path))?)?)
    }

    /// The problem of another input that came of the same files and options.
    pub(crate) fn restated(self, stated: Input) -> Self {
        let Self { files, provenance, reading_time, options, .. } = self;
        Self { files, provenance, reading_time, ..Self::new(stated, options) }
    }

    pub(crate) fn with_budget(&self, budget: Cost) -> Self {
        Self { input: Arc::new(self.input.with_budget(budget)), ..self.clone() }
    }

    pub(crate) fn infeasible(&self, cause: Cause) -> Error {
        let (input, spelling) = (Arc::clone(&self.input), self.spelling());
        let (files, provenance) = (self.files.clone(), self.provenance.clone());
        Error::Infeasible(Box::new(Infeasible { input, spelling, files, provenance, cause }))
    }

    /// A fault of the problem as a whole.
    pub(crate) fn usage(&self, fault: &str) -> Error {
        let fault = self.spelling().spell(fault);
        match self.files.first() {
            Some(path) => Error::about(path, fault),
            None => Error::Usage(fault),
        }
    }

    pub(crate) fn file_error(&self, error: gsp_io::Error, path: &Path) -> Error {
        error.in_file(path).with_spelling(self.spelling()).into()
    }

    pub(crate) fn spelling(&self) -> Spelling {
        self.options.spelling
    }
}
