//! The settings of one search, and the means to watch and stop it from another thread.

use std::time::Instant;

use gsp_core::Cost;
use gsp_plan::{Error, Interrupt, Latest, SearchOptions, Spelling};
use gsp_solvers::Registry;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::options::Given;

/// Its time limit runs from its creation.
#[pyclass(frozen, module = "gsp._native")]
pub(crate) struct Search {
    pub(crate) options: SearchOptions,
    pub(crate) interrupt: Interrupt,
    began: Instant,
    files_to_save: usize,
    pub(crate) latest: Latest,
}

/// The objective, the lower bound, the gap and the iterations.
type News = (Option<f64>, Option<f64>, Option<f64>, u64);

#[pymethods]
impl Search {
    #[new]
    fn new(settings: Vec<(String, Given)>, files_to_save: usize) -> PyResult<Self> {
        let options = SearchOptions::new().with_spelling(Spelling::Keywords);
        let options = settings.into_iter().try_fold(options, |all, (name, it)| all.with(&name, it));
        let (options, (interrupt, latest)) = (options.map_err(exception)?, Default::default());
        Ok(Self { options, interrupt, began: Instant::now(), files_to_save, latest })
    }

    /// The names of the options.
    #[staticmethod]
    fn keywords() -> Vec<&'static str> {
        SearchOptions::all().map(|(name, _)| name).collect()
    }

    fn interrupt(&self) {
        self.interrupt.raise();
    }

    fn latest(&self) -> Option<News> {
        let now = self.latest.get()?;
        let [objective, bound] = [now.cost, now.lower_bound].map(|it| it.map(Cost::to_f64));
        Some((objective, bound, now.gap(), now.iterations))
    }
}

impl Search {
    pub(crate) fn build(&self) -> Result<gsp_plan::Search, Error> {
        let search = self.options.build(&Registry::standard())?;
        Ok(search.with_interrupt(self.interrupt.clone()).within_job(self.began, self.files_to_save))
    }
}
