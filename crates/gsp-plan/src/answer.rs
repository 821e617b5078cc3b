//! A verified design, and the forms that it is handed over in.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use gsp_analysis::{Delivery, Spur};
use gsp_core::{Features, Outcome};
use gsp_io::{Format, Solution};
use gsp_map::Map;

use crate::infeasible::{Cause, Infeasible};
use crate::output::Form;
use crate::result::{self, Effort};
use crate::{Error, Output, Problem, Search, fallback, map, summary};

/// A verified design for a [`Problem`], with what is proven about it.
#[derive(Clone, Debug)]
pub struct Answer {
    problem: Problem,
    outcome: Outcome,
    pub(crate) algorithm: String,
    parameters: BTreeMap<String, String>,
    seed: u64,
    pub(crate) elapsed: Duration,
    time_limit: Option<Duration>,
    warning: Option<String>,
    delivery: OnceLock<Delivery>,
    /// Laid out once, however many files show it.
    map: OnceLock<Map>,
}

impl Answer {
    pub(crate) fn new(
        problem: Problem,
        outcome: Outcome,
        search: &Search,
        elapsed: Duration,
    ) -> Result<Self, Error> {
        let warning = fallback::warning(problem.instance(), &outcome);
        if warning.is_some() && outcome.design.count() == problem.instance().link_count() {
            let cause = Cause::CutShort(outcome.stop);
            return Err(Error::Infeasible(Box::new(Infeasible { problem, cause })));
        }
        Ok(Self {
            warning: warning.map(|warning| problem.spelling().spell(&warning)),
            problem,
            outcome,
            algorithm: search.algorithm.clone(),
            parameters: search.parameters.clone(),
            seed: search.seed,
            elapsed,
            time_limit: search.budget.time(),
            delivery: OnceLock::new(),
            map: OnceLock::new(),
        })
    }

    /// The problem that it answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The design, its cost and the lower bound.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The links to build, what they cost and what is proven, for people to read on one screen.
    pub fn summary(&self) -> String {
        summary::answer(self, summary::Room::Screen)
    }

    /// The summary as the command writes it to a file or a pipe, which may list more links.
    pub fn long_summary(&self) -> String {
        summary::answer(self, summary::Room::Page)
    }

    /// Says so if the search was cut short while it still had nearly all candidates. The summary and
    /// the map repeat it.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The JSON result.
    pub fn to_json(&self) -> String {
        let effort =
            Effort::new(&self.outcome, &self.algorithm, &self.parameters, self.seed, self.elapsed);
        result::of_design(self.problem.input(), &self.outcome, effort, self.delivery())
    }

    /// The map, with all that was assumed in reading or given up in solving.
    pub fn map(&self) -> &Map {
        self.map.get_or_init(|| map::draw(self))
    }

    /// Writes the design or its map, in the format that the extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let output = Output::for_design(path, &self.problem.files)?;
        Ok(gsp_io::write_atomically(&output, self.to_bytes(&output)?)?)
    }

    /// What [`save`](Self::save) would write to `path`.
    pub fn to_bytes(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, Error> {
        let path = path.as_ref();
        Ok(match Form::for_design(path)? {
            Form::Data(Format::Json) => self.to_json().into(),
            Form::Data(format) => self
                .solution_to_bytes(format)
                .map_err(|error| self.problem.file_error(error, path))?,
            Form::Svg => self.map().to_svg().into(),
            Form::Html => self.map().to_html().into(),
        })
    }

    fn solution_to_bytes(&self, format: Format) -> Result<Vec<u8>, gsp_io::Error> {
        let instance = self.problem.instance();
        let is_marked = instance.features().intersects(Features::SPURS | Features::SOURCES);
        let delivery = is_marked.then(|| self.delivery()).flatten();
        let spurs = Vec::from_iter(delivery.iter().flat_map(|it| &it.spurs).flat_map(Spur::links));
        let solution = Solution {
            spurs: Some(&spurs),
            loads: delivery.and_then(|it| it.loads.as_ref()),
            ..Solution::new(self.problem.input(), &self.outcome.design)
        };
        solution.to_bytes(format)
    }

    /// The routes, spurs and loads. None if there is a [`warning`](Self::warning): such a design is huge
    /// and will never be built.
    pub fn delivery(&self) -> Option<&Delivery> {
        let Outcome { design, unserved, .. } = &self.outcome;
        let study = || Delivery::new(self.problem.instance(), design, unserved, self.time_limit);
        self.warning.is_none().then(|| self.delivery.get_or_init(study))
    }
}
