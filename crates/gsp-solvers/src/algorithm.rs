//! One row of the table.

use std::collections::BTreeMap;
use std::fmt;

use gsp_core::{ParameterError, Solver};
use gsp_leaves::Leaves;
use gsp_presolve::Rewriting;

use crate::{BuildError, Knobs, Parameter};

/// The value of each parameter, by its key.
type Values = BTreeMap<String, String>;
type Built = Result<(Box<dyn Solver>, Values), BuildError>;
type Build = dyn Fn(&[(String, String)]) -> Built + Send + Sync;

/// A named way to make a solver. One from outside can stand beside ours:
///
/// ```
/// use gsp_core::{Budget, ParameterError, Run, Solver};
/// use gsp_solvers::{Algorithm, Knobs, Registry};
///
/// #[derive(Clone)]
/// struct Tabu {
///     tenure: u32,
/// }
///
/// impl Solver for Tabu {
///     fn default_budget(&self) -> Budget {
///         Budget::new().with_iterations(1000)
///     }
///
///     fn search(&self, run: &Run<'_>) { /* ... */ }
/// }
///
/// let knobs = Knobs::new(Tabu { tenure: 7 })
///     .value("tenure", |tabu| &mut tabu.tenure, "iterations for which a move is barred");
/// let mut registry = Registry::standard();
/// registry.register(Algorithm::tunable("tabu", "Tabu search", knobs, |tabu| {
///     ParameterError::check("tenure", tabu.tenure, 1..=100).map(|()| tabu)
/// }));
/// assert!(registry.build("tabu", &[("tenure".into(), "12".into())]).is_ok());
/// assert!(registry.build("tabu", &[("tenure".into(), "0".into())]).is_err());
/// ```
pub struct Algorithm {
    name: String,
    summary: String,
    parameters: Vec<Parameter>,
    build: Box<Build>,
    is_standard: bool,
}

impl Algorithm {
    /// An algorithm with no parameters.
    pub fn new<S: Solver + 'static>(
        name: &str,
        summary: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        Self::tunable(name, summary, Knobs::new(()), move |()| Ok(make()))
    }

    /// An algorithm whose settings `knobs` name, and `make` checks and turns into a solver.
    pub fn tunable<P, S>(
        name: &str,
        summary: &str,
        knobs: Knobs<P>,
        make: impl Fn(P) -> Result<S, ParameterError> + Send + Sync + 'static,
    ) -> Self
    where
        P: Clone + Send + Sync + 'static,
        S: Solver + 'static,
    {
        let parameters = knobs.knobs.iter().map(|knob| knob.0.clone()).collect();
        let algorithm = name.to_owned();
        let build = move |settings: &[(String, String)]| -> Built {
            let (parameters, values) = apply(&algorithm, &knobs, settings)?;
            let solver = make(parameters).map_err(|error| {
                let given = settings.iter().find(|setting| setting.0 == error.key);
                let value = given.map_or("its default", |setting| &setting.1);
                BuildError::bad_value(&algorithm, &error.key, value, &error.expected)
            })?;
            Ok((Box::new(Leaves::new(Rewriting(solver))), values))
        };
        Self {
            name: name.into(),
            summary: summary.into(),
            parameters,
            build: Box::new(build),
            is_standard: false,
        }
    }

    /// The name that users call it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is, in one line.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// What can be set.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The solver, with `settings` as keys and values in place of the defaults. It is wrapped in
    /// [`Rewriting`] and [`Leaves`], and so takes sources, spurs, leaves and mandatory links whether
    /// or not it supports them.
    pub fn build(&self, settings: &[(String, String)]) -> Result<Box<dyn Solver>, BuildError> {
        Ok((self.build)(settings)?.0)
    }

    /// The value of every parameter under `settings`, defaults included, each in its usual spelling.
    pub fn resolve(
        &self,
        settings: &[(String, String)],
    ) -> Result<BTreeMap<String, String>, BuildError> {
        Ok((self.build)(settings)?.1)
    }

    /// Whether all of its code is this project's.
    pub fn is_standard(&self) -> bool {
        self.is_standard
    }

    pub(crate) fn standard(self) -> Self {
        Self { is_standard: true, ..self }
    }
}

impl fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Algorithm").field("name", &self.name).finish_non_exhaustive()
    }
}

fn apply<P: Clone>(
    algorithm: &str,
    Knobs { defaults, knobs }: &Knobs<P>,
    settings: &[(String, String)],
) -> Result<(P, Values), BuildError> {
    let mut parameters = defaults.clone();
    let mut values =
        Values::from_iter(knobs.iter().map(|(it, _)| (it.key.clone(), it.default.clone())));
    for (at, (key, value)) in settings.iter().enumerate() {
        let Some((_, set)) = knobs.iter().find(|knob| knob.0.key == *key) else {
            let known = knobs.iter().map(|knob| knob.0.key.as_str());
            return Err(BuildError::unknown_key(algorithm, key, known));
        };
        if settings[..at].iter().any(|earlier| earlier.0 == *key) {
            return Err(BuildError::repeated_key(key));
        }
        let spelt = set(&mut parameters, value.trim())
            .map_err(|expected| BuildError::bad_value(algorithm, key, value, &expected))?;
        values.insert(key.clone(), spelt);
    }
    Ok((parameters, values))
}
