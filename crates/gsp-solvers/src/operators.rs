//! The names by which configs and `--param` call operators.

use gsp_ops as ops;

/// Operators of one kind, each with its name.
pub type Named<T> = Vec<(&'static str, Box<T>)>;

/// The parts that the study's algorithms can be put together from. Add your own:
///
/// ```
/// use gsp_solvers::{Operators, Registry};
///
/// let mut operators = Operators::standard();
/// operators.selection.push(("harsh", Box::new(gsp_ops::Tournament(20))));
/// let registry = Registry::with_operators(&operators);
/// assert!(registry.build("ga-vns", &[("selection".into(), "harsh".into())]).is_ok());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operators {
    /// For the key `selection`.
    pub selection: Named<dyn ops::Selection>,
    /// For the key `crossover_operator`.
    pub crossover: Named<dyn ops::Crossover>,
    /// For the key `mutation_operator`.
    pub mutation: Named<dyn ops::Mutation>,
    /// For the key `infeasible`.
    pub infeasible: Named<dyn ops::Treatment>,
    /// For the key `survival`.
    pub survival: Named<dyn ops::Survival>,
    /// For the key `neighbourhood`.
    pub neighbourhood: Named<dyn ops::Neighbourhood>,
    /// For the key `cooling_schedule`.
    pub cooling: Named<dyn ops::Cooling>,
}

impl Operators {
    /// Every operator of this project.
    pub fn standard() -> Self {
        Self {
            selection: vec![
                ("proportional", Box::new(ops::Roulette::default())),
                ("tournament-2", Box::new(ops::Tournament(2))),
                ("tournament-5", Box::new(ops::Tournament(5))),
                ("truncation", Box::new(ops::Truncation)),
                ("random", Box::new(ops::Indifferent)),
            ],
            crossover: vec![
                ("one-point", Box::new(ops::OnePoint)),
                ("two-point", Box::new(ops::TwoPoint)),
                ("uniform", Box::new(ops::Uniform)),
                ("hux", Box::new(ops::Hux::default())),
            ],
            mutation: vec![("flip", Box::new(ops::BitFlip)), ("exchange", Box::new(ops::Exchange))],
            infeasible: vec![
                ("discard", Box::new(ops::Discard)),
                ("repair", Box::new(ops::Repair)),
            ],
            survival: vec![
                ("best", Box::new(ops::Elitist)),
                ("distinct", Box::new(ops::Distinct)),
                ("children", Box::new(ops::Generational)),
            ],
            neighbourhood: vec![
                ("flip", Box::new(ops::BitFlip)),
                ("exchange", Box::new(ops::Exchange)),
            ],
            cooling: vec![
                ("geometric", Box::new(ops::Geometric)),
                ("linear", Box::new(ops::Linear)),
                ("lundy-mees", Box::new(ops::LundyMees)),
            ],
        }
    }
}
