//! Each direction of the exchange between the workers, with the test playing the other side.

use gsp_core::{Budget, Cost, Design, Features, Instance, Options, Outcome, Run, Solver, verify};
use gsp_exact::Exact;
use gsp_testkit::{MODES, best_objective, feasible_instance_with, torus};

use crate::bound::BoundWorker;
use crate::budget::MultiplierSearch;
use crate::primal::PrimalWorker;
use crate::subproblem::SubproblemSearch;
use crate::team::{Advice, Team};
use crate::tuning::Tuning;

struct Script<F>(F);

impl<F: Fn(&Team<'_>) + Send + Sync> Solver for Script<F> {
    fn default_budget(&self) -> Budget {
        Budget::new().with_iterations(1_000_000)
    }

    fn search(&self, run: &Run<'_>) {
        self.0(&Team::new(run, &Tuning { first_subproblem: 10, ..Tuning::default() }));
    }
}

fn play(instance: &Instance, script: impl Fn(&Team<'_>) + Send + Sync) -> Outcome {
    Script(script).solve(instance, &Options::new()).unwrap()
}

fn optimal(instance: &Instance) -> Outcome {
    let options = Options::new().with_budget(Budget::new().with_iterations(u64::MAX));
    let outcome = Exact::new().solve(instance, &options).unwrap();
    assert!(outcome.is_optimal());
    outcome
}

fn values_of(design: &Design, instance: &Instance) -> Option<Vec<f64>> {
    Some(instance.links().map(|(link, _)| f64::from(design.contains(link))).collect())
}

/// The cost after a few steps of a primal worker that has `advice` from the start.
fn cost_with(instance: &Instance, advice: impl Fn(&Run<'_>) -> Advice + Send + Sync) -> Cost {
    let script = |team: &Team<'_>| {
        let mut primal = PrimalWorker::new(team, 0);
        team.advice.post(advice(team.run));
        (0..12).for_each(|_| primal.step());
        let elite = team.elite_links.read().unwrap();
        assert!(verify(instance, &elite).is_ok() && elite.count() < instance.link_count());
    };
    play(instance, script).cost
}

#[test]
fn the_search_follows_the_relaxation_and_avoids_needless_links() {
    let instance = &torus(26, 3);
    let long = Options::new().with_budget(Budget::new().with_iterations(30_000));
    let (best, count) =
        (gsp_lns::Lns::new().solve(instance, &long).unwrap(), instance.link_count());
    let advice = |values, needless| Advice { values, needless };
    let unadvised = cost_with(instance, |_| advice(None, Design::empty(count)));
    assert!(unadvised > best.cost, "the instance is too easy for this test");
    let guided = |_: &Run<'_>| advice(values_of(&best.design, instance), Design::empty(count));
    assert!(cost_with(instance, guided) < unadvised);
    assert!(cost_with(instance, |_| advice(None, Design::full(count))) > unadvised);
}

#[test]
fn the_proof_posts_advice_that_keeps_the_optimum() {
    let instance = &torus(20, 3);
    let best = optimal(instance);
    play(instance, |team| {
        let mut bound = BoundWorker::new(team);
        bound.share_among(1);
        while !team.run.should_stop() && bound.step() {}
        let advice = team.advice.read().unwrap();
        let values = advice.values.as_ref().unwrap();
        assert!(values.iter().all(|x| (0.0..=1.0).contains(x)) && values.iter().any(|&x| x > 0.5));
        let keeps_optimum = best.design.links().all(|link| !advice.needless.contains(link));
        assert!(keeps_optimum || team.run.best_cost() == Some(best.cost));
    });
}

#[test]
fn a_subproblem_finds_the_optimum_among_elite_or_relaxed_links_and_proves_nothing() {
    let instance = &torus(9, 3);
    let (best, nothing) = (optimal(instance), Design::empty(instance.link_count()));
    let first = gsp_lns::minimal(instance, &Design::full(instance.link_count())).unwrap();
    assert!(instance.cost_of(&first) > best.cost);
    for (elite, values) in [(&best.design, None), (&nothing, values_of(&best.design, instance))] {
        let outcome = play(instance, |team| {
            team.run.offer(&first);
            let mut search = SubproblemSearch::new(team);
            assert!(!search.step(10), "nothing is posted yet");
            team.elite_links.post(elite.clone());
            team.advice.post(Advice { values: values.clone(), needless: nothing.clone() });
            assert!(!search.step(9), "it is not due yet");
            while search.step(10) {}
        });
        assert_eq!((outcome.cost, outcome.is_optimal()), (best.cost, false));
    }
}

#[test]
fn multipliers_bound_a_tree_under_a_budget() {
    let (mut bounds, mut optima) = (Cost::ZERO, Cost::ZERO);
    for seed in 0..600 {
        let features = Features::PRIZES | Features::BUDGET;
        let features = if seed % 2 == 0 { features } else { features | Features::SOURCES };
        let instance = feasible_instance_with(seed, MODES[0], features, 7, 10);
        let Some(best) = best_objective(&instance) else { continue };
        let Ok(start) =
            Exact::new().solve(&instance.without(features - Features::SOURCES), &Options::new())
        else {
            continue;
        };
        let (_, bound) = Run::nested(&instance, &Options::new().with_start(&start.design), |run| {
            let tuning = Tuning::default();
            let team = Team::new(run, &tuning);
            MultiplierSearch::new(&team).into_iter().for_each(|mut search| while search.step() {});
        });
        if let Some(bound) = bound {
            assert!(bound <= best, "{instance:?}");
            (bounds, optima) = (bounds + bound, optima + best);
        }
    }
    assert!(bounds.to_f64() > 0.5 * optima.to_f64(), "{bounds} of {optima}");
}
