//! The curve of prizes against cost.

use gsp_core::{Cost, Features, Run, Solver, unserved, verify};
use gsp_plan::{Budget, Budgets, Error, InputOptions, Problem, Search, Tradeoff};
use gsp_solvers::{Algorithm, Registry};
use gsp_testkit::markup::{HOSTILE, assert_sound};
use gsp_testkit::{MODES, best_objective, feasible_instance_with};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::features::{assert_says, node, problem};
use crate::file;

fn curve(problem: &Problem, budgets: &Budgets) -> Result<Tradeoff, Error> {
    let search = Search::new().with_budget(Budget::new().with_iterations(200)).with_threads(1);
    problem.tradeoff(&search, budgets, |_, _| ())
}

/// A feeds B, which is required. C and D lie one behind the other, and E apart.
fn village() -> Problem {
    problem("AB10 AC100 CD50 AE120", |it| {
        it.name = HOSTILE.concat();
        it.add_source(node('A')).require_level(node('B'), 1);
        for (site, prize) in [('C', 60), ('D', 120), ('E', 130)] {
            it.prize(node(site), Cost::from(prize));
        }
    })
}

fn listed(budgets: &[u32]) -> Budgets {
    Budgets::Listed(budgets.iter().copied().map(Cost::from).collect())
}

#[test]
fn every_point_is_valid_and_its_bound_holds() {
    let features = [Features::empty(), Features::SOURCES, Features::SOURCES | Features::SPURS];
    let (mut points, mut proven) = (0, 0);
    for seed in 0..36 {
        let features = features[seed % 3] | Features::PRIZES;
        let instance = feasible_instance_with(seed as u64, MODES[seed % 2], features, 6, 9);
        let all: Cost = instance.prizes().iter().map(|prize| prize.1).sum();
        for point in curve(&instance.clone().into(), &Budgets::Spread(4)).unwrap().points() {
            let mut builder = instance.to_builder();
            builder.rules.budget = Some(point.budget);
            let (within, design) = (builder.build().unwrap(), &point.design);
            assert_eq!(verify(&within, design), Ok(()), "seed {seed}");
            let forgone = within.objective(Cost::ZERO, &unserved(&within, design));
            assert_eq!(point.prizes + forgone, all, "seed {seed}");
            assert!(point.prize_bound + best_objective(&within).unwrap() >= all, "seed {seed}");
            points += 1;
            proven += usize::from(point.gap() == 0.0);
        }
    }
    assert!(points > 60 && proven > points / 2, "{proven} of {points} points are proven");
}

#[test]
fn the_range_runs_from_what_is_required_to_serving_all() {
    let table = curve(&village(), &Budgets::Spread(4)).unwrap().to_csv();
    let rows = table.lines().map(|row| Vec::from_iter(row.split(',').take(4)).join(","));
    let expected =
        ["budget,cost,served,prizes", "10,10,0,0", "100,10,0,0", "190,160,2,180", "280,280,3,310"];
    assert_eq!(Vec::from_iter(rows), expected);
}

#[test]
fn budgets_below_what_is_required_are_pointed_out() {
    let some = curve(&village(), &listed(&[130, 5])).unwrap();
    assert_says(&some, &["Budgets up to 5 are left out: what is required costs 10."]);
    let result: Value = serde_json::from_str(&some.to_json()).unwrap();
    assert_eq!(result["points"][0]["unserved"], json!(["C", "D"]));
    let Err(Error::Infeasible(none)) = curve(&village(), &listed(&[5])) else { panic!("solved") };
    assert_says(none, &["what is required costs 10, and the budget is 5"]);

    let plain = problem("AB1", |it| _ = it.require(node('A'), node('B'), 1));
    assert_says(curve(&plain, &Budgets::default()).unwrap_err(), &["no site has a prize"]);
}

#[test]
fn the_table_tells_what_best_effort_gave_up() {
    let folder = TempDir::new().unwrap();
    let sites = file(&folder, "sites.csv", "name,x,y,paths,prize\nA,0,0,3,\nB,3,0,3,\nC,0,4,1,9\n");
    let options = InputOptions::new().with("best_effort", true).unwrap();
    let curve = curve(&Problem::read(sites, &options).unwrap(), &Budgets::Spread(2)).unwrap();
    assert_says(curve, &["need 3 edge-disjoint paths and have 2."]);
}

#[test]
fn the_plot_is_sound_whatever_the_name_and_however_few_the_points() {
    let folder = TempDir::new().unwrap();
    for budgets in [Budgets::default(), listed(&[10])] {
        let curve = curve(&village(), &budgets).unwrap();
        let [svg, html] = ["c.svg", "c.html"].map(|name| {
            curve.save(folder.path().join(name)).unwrap();
            std::fs::read_to_string(folder.path().join(name)).unwrap()
        });
        assert_sound(&svg);
        assert!(html.contains("<td>10</td>") && !html.contains("<script"), "{html}");
        assert_says(curve.save(folder.path().join("c.stp")).unwrap_err(), &[".csv, .json"]);
    }
}

/// A search under a budget proves nothing here, so every bound comes from those without one.
#[test]
fn bounds_without_a_budget_hold_for_every_budget() {
    struct BlindToBudgets(Box<dyn Solver>);
    impl Solver for BlindToBudgets {
        fn default_budget(&self) -> Budget {
            Budget::new()
        }

        fn supports(&self) -> Features {
            self.0.supports()
        }

        fn search(&self, run: &Run<'_>) {
            if run.instance().budget().is_none() {
                self.0.search(run);
            }
        }
    }
    let mut registry = Registry::standard();
    registry.register(Algorithm::new("blind", "", || {
        BlindToBudgets(Registry::standard().build("auto", &[]).unwrap())
    }));
    let search = Search::by(&registry, "blind", &[]).unwrap().with_threads(1);
    let curve = village().tradeoff(&search, &listed(&[70, 130, 205]), |_, _| ()).unwrap();
    // The envelope runs through (10, 0), (160, 180) and (280, 310), and prizes come in tens.
    let figures = curve.points().iter().map(|it| [it.prizes, it.prize_bound].map(Cost::to_f64));
    assert_eq!(Vec::from_iter(figures), [[0.0, 70.0], [0.0, 140.0], [180.0, 220.0]]);
}
