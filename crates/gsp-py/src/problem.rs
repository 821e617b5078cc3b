//! Reading and solving.

use std::path::PathBuf;

use gsp_core::Cost;
use gsp_plan::{Budgets, Output};
use pyo3::prelude::*;

use crate::answer::{Answer, Curve};
use crate::errors::{InputError, detached};
use crate::graph::Graph;
use crate::options::Options;
use crate::search::Search;

#[pyclass(frozen, module = "gsp._native")]
pub(crate) struct Problem(gsp_plan::Problem);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, options: &Options) -> PyResult<Self> {
        detached(py, || gsp_plan::Problem::read(path, &options.0).map(Self))
    }

    #[staticmethod]
    fn from_graph(py: Python<'_>, graph: &Bound<'_, Graph>, options: &Options) -> PyResult<Self> {
        let unread = graph.try_borrow_mut()?.unread.take();
        let graph = unread.ok_or_else(|| InputError::new_err("the graph was read before"))?;
        detached(py, || gsp_plan::Problem::from_graph(graph, &options.0).map(Self))
    }

    fn notes(&self) -> Vec<String> {
        self.0.input().notes().to_vec()
    }

    /// What looks like a mistake, and what `best_effort` gave up.
    fn warnings(&self) -> Vec<String> {
        self.0.input().warnings().iter().cloned().chain(self.0.concessions()).collect()
    }

    /// Fails now if a design could not be saved to `path` later.
    fn check_output(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.check_fits(&Output::for_design(path, self.0.files())?))
    }

    fn save_plan(
        &self,
        py: Python<'_>,
        path: PathBuf,
        search: &Search,
        outputs: Vec<PathBuf>,
    ) -> PyResult<()> {
        detached(py, || self.0.save_plan(path, &search.options, &outputs))
    }

    fn solve(&self, py: Python<'_>, search: &Search) -> PyResult<Answer> {
        detached(py, || {
            let answer = self.0.solve_with(&search.build()?, |solver, _, options| {
                let observer = search.latest.observer(&self.0);
                let options = options.with_observer(&observer);
                Ok::<_, gsp_plan::Error>(solver.solve(self.0.instance(), &options))
            });
            answer.map(Answer)
        })
    }

    fn tradeoff(
        &self,
        py: Python<'_>,
        search: &Search,
        points: Option<usize>,
        budgets: Option<Vec<String>>,
    ) -> PyResult<Curve> {
        let amount = |text: &String| {
            let parsed = text.parse::<Cost>();
            parsed.map_err(|error| InputError::new_err(format!("`budgets`: {error}, found {text}")))
        };
        let budgets = match budgets {
            Some(texts) => Budgets::Listed(texts.iter().map(amount).collect::<PyResult<_>>()?),
            None => points.map(Budgets::Spread).unwrap_or_default(),
        };
        let curve = detached(py, || self.0.tradeoff(&search.build()?, &budgets, |_, _| ()))?;
        Ok(Curve(curve))
    }
}
