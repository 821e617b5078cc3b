//! A verified design, and the forms that it is handed over in.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Duration;

use gsp_core::Outcome;
use gsp_io::{Format, Solution};
use gsp_map::Map;

use crate::delivery::Delivery;
use crate::output::Form;
use crate::{Error, Output, Problem, Search, fallback, map, summary};

/// A verified design for a [`Problem`], with what is proven about it.
#[derive(Clone, Debug)]
pub struct Answer {
    problem: Problem,
    outcome: Outcome,
    pub(crate) algorithm: String,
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
    ) -> Self {
        let warning = fallback::warning(problem.instance(), &outcome);
        Self {
            warning: warning.map(|warning| problem.spelling().spell(&warning)),
            problem,
            outcome,
            algorithm: search.algorithm.clone(),
            seed: search.seed,
            elapsed,
            time_limit: search.budget.time(),
            delivery: OnceLock::new(),
            map: OnceLock::new(),
        }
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
    #[doc(hidden)]
    pub fn long_summary(&self) -> String {
        summary::answer(self, summary::Room::Page)
    }

    /// Says so if the search was cut short before it had a real design, and fell back on all or
    /// nearly all candidates. The summary and the map repeat it.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The JSON result.
    pub fn to_json(&self) -> String {
        self.solution(&self.json_fields()).to_json()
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
            Form::Data(format) => (self.solution(&[]).with_spurs(&self.spurs()).to_bytes(format))
                .map_err(|error| self.problem.file_error(error, path))?,
            Form::Svg => self.map().to_svg().into(),
            Form::Html => self.map().to_html().into(),
        })
    }

    fn spurs(&self) -> Vec<gsp_core::LinkId> {
        let delivery = self.problem.instance().allows_spurs().then(|| self.delivery()).flatten();
        delivery.iter().flat_map(|it| &it.spurs.0).flat_map(|spur| spur.links()).collect()
    }

    /// None for a fallback, which is huge and will never be built.
    pub(crate) fn delivery(&self) -> Option<&Delivery> {
        let Outcome { design, unserved, .. } = &self.outcome;
        let study = || Delivery::new(self.problem.input(), design, unserved, self.time_limit);
        self.warning.is_none().then(|| self.delivery.get_or_init(study))
    }

    fn json_fields(&self) -> Vec<(&'static str, String)> {
        match self.delivery() {
            Some(delivery) => delivery.json_fields(self.problem.input()),
            None => vec![("fallback", true.to_string())],
        }
    }

    fn solution<'a>(&'a self, fields: &'a [(&'a str, String)]) -> Solution<'a> {
        Solution::new(self.problem.input(), &self.outcome, &self.algorithm, self.seed)
            .with_elapsed(self.elapsed)
            .with_fields(fields)
    }
}
