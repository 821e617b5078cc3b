//! How far a budget goes: the most prizes that can be won, over a range of budgets.

mod budgets;
mod envelope;
mod findings;
mod plot;
mod point;
mod searches;
mod table;

use std::path::Path;

pub use budgets::Budgets;
use findings::{Bound, Findings};
use gsp_core::{Cost, Design, Features, Instance, NodeId, SolveError};
use gsp_io::Format;
pub use point::TradeoffPoint;
use searches::Searches;

use crate::output::Form;
use crate::tuning::SECOND_PASS_BEFORE;
use crate::{Error, Output, Problem, Search};

/// Prizes won against cost. It prints as a table.
#[derive(Clone, Debug)]
pub struct Tradeoff {
    problem: Problem,
    points: Vec<TradeoffPoint>,
    /// What the table does not show, such as budgets that were left out.
    remarks: Vec<String>,
}

impl Tradeoff {
    /// A point for each budget, the lowest first.
    pub fn points(&self) -> &[TradeoffPoint] {
        &self.points
    }

    /// The plot, as an SVG document.
    pub fn to_svg(&self) -> String {
        plot::draw(&self.title(), self.points(), self.amounts())
    }

    /// Writes the table as `.csv` or `.json`, the plot as `.svg`, or both as `.html`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let text = match Output::for_tradeoff(path, &self.problem.files)?.form {
            Form::Svg => self.to_svg(),
            Form::Html => self.to_html(),
            Form::Data(Format::Json) => self.to_json(),
            Form::Data(_) => self.to_csv(),
        };
        Ok(gsp_io::write_atomically(path, text)?)
    }
}

impl Problem {
    /// Finds the most prizes that each of `budgets` can win. `on_point` is told how many points are
    /// done, and of how many.
    ///
    /// The search's time limit is for the whole curve, and its other limits are for each search.
    /// An interrupt ends it with the best that is known for every budget.
    ///
    /// ```
    /// use gsp_core::{Cost, Instance};
    /// use gsp_plan::{Budgets, Problem, Search};
    ///
    /// let mut builder = Instance::builder();
    /// let [plant, mill] = ["Plant", "Mill"].map(|name| builder.add_node(name));
    /// builder.add_link(plant, mill, Cost::from(40));
    /// builder.add_source(plant).prize(mill, Cost::from(70));
    /// let problem = Problem::from(builder.build()?);
    ///
    /// let curve = problem.tradeoff(&Search::new(), &Budgets::Spread(3), |_, _| ())?;
    /// let prizes = curve.points().iter().map(|point| point.prizes.to_f64());
    /// assert_eq!(Vec::from_iter(prizes), [0.0, 0.0, 70.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tradeoff(
        &self,
        search: &Search,
        budgets: &Budgets,
        mut on_point: impl FnMut(usize, usize),
    ) -> Result<Tradeoff, Error> {
        let instance = self.instance();
        if instance.prizes().is_empty() {
            return Err(self.usage(
                "no site has a prize, so there is nothing to weigh against cost; give the \
                 optional sites a column \"prize\", or name theirs with @[column prize=TITLE]",
            ));
        }
        let (mut searches, mut findings) = (Searches::new(self, search), Findings::new(instance));

        // The two ends of the curve.
        let required = instance.without(Features::PRIZES | Features::BUDGET);
        let least = searches.solve(&required, budgets.count().saturating_add(2))?;
        let out_of_reach = gsp_core::unserved(instance, &Design::full(instance.link_count()));
        let serving_all = serving_all(instance, &required, &out_of_reach);
        let shares = budgets.count().saturating_add(1);
        let most = match searches.solve(&serving_all, shares) {
            // The cables or the sources do not hold all.
            Err(Error::Infeasible(_)) => searches.solve(&winning_most(instance), shares)?,
            most => most?,
        };
        let (cost, lower_bound) = (least.cost.min(most.cost), least.lower_bound);
        let ends = [instance.serving_no_prize(least.design), most.design]
            .map(|design| findings.add_design(design));
        let forgone = out_of_reach.iter().filter_map(|&site| instance.prize(site)).sum();
        if !self.input().is_sparse() {
            findings.add_bound(Bound::Direct { budget: Cost::MAX, forgone });
        }

        let mut too_low = budgets.amounts(instance, cost, most.cost);
        let budgets = too_low.split_off(too_low.partition_point(|&budget| budget < cost));
        let mut remarks = Vec::new();
        if let Some(&highest) = too_low.last() {
            if budgets.is_empty() {
                let error = SolveError::OverBudget { cost, lower_bound };
                return Err(search.explain(error, self.with_budget(highest)));
            }
            remarks.push(format!(
                "Budgets up to {highest} are left out: what is required costs {cost}."
            ));
        }

        on_point(0, budgets.len());
        envelope::trace(instance, ends, &budgets, &mut searches, &mut findings)?;
        let on_budget = |done| on_point(done, budgets.len());
        let unfinished = searches.solve_within(&budgets, &mut findings, on_budget)?;
        if !searches.has_spent(SECOND_PASS_BEFORE) {
            searches.solve_within(&unfinished, &mut findings, |_| ())?;
        }
        if searches.is_interrupted() {
            remarks.push("The search was interrupted, so some gaps may be wide.".to_owned());
        }
        let points = budgets.iter().map(|&budget| findings.point(budget)).collect();
        let mut problem = self.clone();
        search.record(&mut problem);
        Ok(Tradeoff { problem, points, remarks })
    }
}

/// `required`, in which every optional site of `instance` but those `out_of_reach` is required too.
fn serving_all(instance: &Instance, required: &Instance, out_of_reach: &[NodeId]) -> Instance {
    let mut builder = required.to_builder();
    let optional = instance.prizes().iter().map(|prize| prize.0);
    for site in optional.filter(|site| out_of_reach.binary_search(site).is_err()) {
        builder.require_level(site, instance.requirements().level(site));
    }
    builder.build().expect("the levels are those of a valid instance")
}

/// `instance` with a budget that is no limit, so that only the prizes count.
fn winning_most(instance: &Instance) -> Instance {
    let mut builder = instance.to_builder();
    builder.rules.budget = Some(Cost::MAX);
    builder.build().expect("any budget is valid")
}
