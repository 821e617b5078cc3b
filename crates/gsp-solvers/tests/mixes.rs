//! `auto`, `exact`, `lns` and the verifier against brute force, on random mixes of every feature.
//!
//! `GSP_SEEDS=1000..50000` runs other seeds. An instance at fault is printed as STP, without all
//! that the fault can do without.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gsp_core::{
    Budget, Cost, Design, Features, Instance, InstanceBuilder, LinkId, Options, Outcome, Rng,
    SolveError, has_routes, unserved, verify, verify_candidates,
};
use gsp_solvers::Registry;
use gsp_testkit::{
    brute_force_objective, forgone, meets_requirements, mixed_instance, random_design,
    routing_choices,
};
use rand::{RngExt, SeedableRng};

/// What went wrong, in words that do not depend on the instance, and the details.
type Fault = (String, String);

const DEFAULT_SEEDS: Range<u64> = 0..400;

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("GSP_SEEDS") else { return DEFAULT_SEEDS };
    let ends = text.split_once("..").and_then(|(a, b)| Some(a.parse().ok()?..b.parse().ok()?));
    ends.expect("GSP_SEEDS is a range such as 1000..50000")
}

#[test]
fn every_mix_of_features_agrees_with_brute_force() {
    let registry = Registry::standard();
    let has_fault = |&seed: &u64| {
        let fault_of = |instance: &Instance| {
            let checked = catch_unwind(AssertUnwindSafe(|| check(&registry, instance, seed)));
            checked.unwrap_or_else(|_| Err(("a panic".into(), String::new()))).err()
        };
        let mut instance = mixed_instance(seed);
        let Some(mut fault) = fault_of(&instance) else { return false };
        while let Some(smaller) = simplifications(&instance).into_iter().find_map(|instance| {
            fault_of(&instance).filter(|it| it.0 == fault.0).map(|fault| (instance, fault))
        }) {
            (instance, fault) = smaller;
        }
        println!("seed {seed}: {}: {}\n{}", fault.0, fault.1, gsp_io::stp::to_string(&instance));
        true
    };
    let faulty = Vec::from_iter(seeds().filter(has_fault));
    assert!(faulty.is_empty(), "the seeds {faulty:?} have faults");
}

#[test]
fn the_mixes_have_every_two_features_together_and_all_kinds_of_answers() {
    let instances = Vec::from_iter(DEFAULT_SEEDS.map(mixed_instance));
    let count = |holds: &dyn Fn(&Instance) -> bool| instances.iter().filter(|it| holds(it)).count();
    for both in Features::all().iter().flat_map(|a| Features::all().iter().map(move |b| a | b)) {
        assert!(count(&|it| it.features().contains(both)) > 25, "{both}");
    }
    assert!(count(&|it| it.is_protected()) > 200);
    assert!(count(&|it| it.conflict().is_some()) > 0);
    let infeasible = count(&|it| verify_candidates(it).is_err());
    assert!((5..80).contains(&infeasible), "{infeasible}");
}

#[test]
fn a_branch_with_loads_ends_once_it_is_over_the_budget() {
    let instance = gsp_io::stp::parse(include_str!("fixtures/tight-budget.stp")).unwrap();
    assert_eq!(check(&Registry::standard(), &instance, 101_408), Ok(()));
}

fn check(registry: &Registry, instance: &Instance, seed: u64) -> Result<(), Fault> {
    let rng = &mut Rng::seed_from_u64(seed);
    let start = check_verifier(&instance.without(Features::LOADS), rng)?;
    let case = Case { instance, best: brute_force_objective(instance), registry, seed };
    // Rings or pairs with loads are proven only where every design is tried.
    let has_every_proof = routing_choices(instance) <= 14;
    let iterations = if has_every_proof { 100_000 } else { 1000 };
    case.check("auto", &[], iterations, None, |it| it.is_proven || !has_every_proof)?;
    case.check("exact", &[], 100_000, None, |it| it.is_proven)?;
    case.check("lns", &[], 300, None, |it| it.has_routes || case.best.is_none())?;

    // With all its parts, a solver finds the optimum so soon that a wrong bound would do no harm.
    let hurried = (["auto", "exact", "lns"][rng.random_range(0..3)], rng.random_range(0..6));
    let start = start.filter(|start| verify(instance, start).is_ok() && seed.is_multiple_of(3));
    for (name, iterations) in [hurried, ("auto", 200), ("exact", 200)] {
        let parameters = registry.get(name).unwrap().parameters().iter();
        let switches = parameters.filter_map(|it| match (&*it.key, &*it.default) {
            ("load_choices" | "limit_ascent" | "limit_rounding", _) => Some((&it.key, "0")),
            (_, default) => (default == "true").then_some((&it.key, "false")),
        });
        let off = switches.filter(|_| rng.random_bool(0.6)).map(|it| (it.0.clone(), it.1.into()));
        case.check(name, &Vec::from_iter(off), iterations, start.as_ref(), |_| true)?;
    }
    Ok(())
}

/// Judges random designs, and returns the last valid one.
fn check_verifier(instance: &Instance, rng: &mut Rng) -> Result<Option<Design>, Fault> {
    // Without sources, the drops and the served sites are not sought among all that keep the limits.
    let is_exact = !instance.requirements().sources().is_empty()
        || !instance.features().contains(Features::ROUTE_LIMITS);
    let mut valid = None;
    for density in [1.0, 0.9, 0.7, 0.5] {
        let design = random_design(rng, instance, density);
        let fault = |what: &str| Err((format!("the verifier {what}"), format!("{design:?}")));
        let is_met = meets_requirements(instance, &design);
        let violation = verify(instance, &design).err();
        let is_over = instance.budget().is_some_and(|budget| instance.cost_of(&design) > budget);
        if violation.as_ref().is_some_and(|it| it.over_budget) != is_over {
            return fault("misjudges the budget");
        }
        if is_met && verify_candidates(instance).is_err() {
            return fault("refuses the candidates");
        }
        match violation.is_none_or(|it| it.has_its_routes()) {
            verdict if verdict != has_routes(instance, &design) => return fault("is in two minds"),
            true if !is_met => return fault("accepts too much"),
            false if is_met && (is_exact || instance.leaves().is_empty()) => {
                return fault("refuses too much");
            }
            false => continue,
            true => {}
        }
        let lost = instance.objective(Cost::ZERO, &unserved(instance, &design));
        let least = forgone(instance, &design);
        if lost < least || lost > least && is_exact {
            return fault("serves the wrong sites");
        }
        valid = Some(design);
    }
    Ok(valid)
}

struct Case<'a> {
    instance: &'a Instance,
    /// The optimum, if there is a design.
    best: Option<Cost>,
    registry: &'a Registry,
    seed: u64,
}

/// An answer that claims nothing false.
struct Answer {
    /// Whether a design was found, if only one that is over the budget.
    has_routes: bool,
    is_proven: bool,
}

impl Case<'_> {
    /// Holds the algorithm of this `name` to a true answer that `will_do`, or to a due refusal.
    fn check(
        &self,
        name: &str,
        settings: &[(String, String)],
        iterations: u64,
        start: Option<&Design>,
        will_do: impl Fn(Answer) -> bool,
    ) -> Result<(), Fault> {
        let budget = Budget::new().with_iterations(iterations);
        let options = Options::new().with_budget(budget).with_seed(self.seed).with_threads(1);
        let options = start.into_iter().fold(options, Options::with_start);
        let result = self.registry.build(name, settings).unwrap().solve(self.instance, &options);
        let has_loads = self.instance.features().contains(Features::LOADS);
        let complaint = match (&result, self.instance.conflict()) {
            (Err(SolveError::Conflict(said)), Some(conflict)) if *said == conflict => return Ok(()),
            (Err(SolveError::Unsupported(Features::LOADS)), None)
                if has_loads && name != "auto" =>
            {
                return Ok(());
            }
            (_, Some(_)) => "overlooks a conflict",
            (result, None) => match self.judge(result).map(will_do) {
                Ok(true) => return Ok(()),
                Ok(false) => "falls short",
                Err(complaint) => complaint,
            },
        };
        let keys = Vec::from_iter(settings.iter().map(|setting| &setting.0));
        let how = format!("{iterations} iterations from {start:?} without {keys:?}");
        Err((format!("{name} {complaint}"), format!("{result:?}, not {:?}, in {how}", self.best)))
    }

    fn judge(&self, result: &Result<Outcome, SolveError>) -> Result<Answer, &'static str> {
        let instance = self.instance;
        let has_loads = instance.features().contains(Features::LOADS);
        let has_drops = instance.leaves().iter().any(|leaf| !leaf.drops.is_empty());
        let is_proven = match result {
            Ok(Outcome { design, objective, lower_bound, .. }) => {
                let is_valid = has_loads || meets_requirements(instance, design);
                let best = self.best.filter(|best| is_valid && best <= objective);
                let best = best.ok_or("gives a design that cannot be")?;
                (*lower_bound <= Some(best)).then_some(()).ok_or("proves a false bound")?;
                return Ok(Answer {
                    has_routes: true,
                    is_proven: *lower_bound == Some(*objective),
                });
            }
            Err(SolveError::Infeasible(_)) => true,
            Err(SolveError::OutOfReach { is_proven: true }) if has_loads || !has_drops => {
                return Err("blames the drops");
            }
            Err(SolveError::Shortage(it)) if it.demand > it.capacity => true,
            Err(SolveError::OverBudget { lower_bound, .. }) => *lower_bound > instance.budget(),
            Err(
                SolveError::Overloaded { is_proven, .. } | SolveError::OutOfReach { is_proven },
            ) => *is_proven,
            Err(_) => return Err("fails"),
        };
        match is_proven && self.best.is_some() {
            true => Err("denies that there is a design"),
            false => {
                let has_routes = matches!(result, Err(SolveError::OverBudget { .. }));
                Ok(Answer { has_routes, is_proven })
            }
        }
    }
}

/// Copies of `instance` that each lack one thing.
fn simplifications(instance: &Instance) -> Vec<Instance> {
    let mut all = Vec::from_iter(instance.features().iter().map(|it| instance.without(it)));
    let mut edited = |edit: &dyn Fn(&mut InstanceBuilder)| {
        let mut builder = instance.to_builder();
        edit(&mut builder);
        all.extend(builder.build().ok().filter(|copy| copy != instance));
    };
    for (id, _) in instance.links() {
        edited(&|builder| {
            builder.links.remove(id.index());
            for group in &mut builder.risk_groups {
                let others = group.links.iter().filter(|&&link| link != id);
                let renumbered = |it: &LinkId| LinkId::new(it.index() - usize::from(*it > id));
                group.links = others.map(renumbered).collect();
            }
        });
    }
    for at in 0..instance.requirements().pairs().len() {
        edited(&|builder| _ = builder.pairs.remove(at));
    }
    for at in 0..instance.risk_groups().len() {
        edited(&|builder| _ = builder.risk_groups.remove(at));
    }
    for id in instance.nodes() {
        edited(&|builder| _ = builder.edit_node(id, |it| (it.level, it.prize) = (0, None)));
        edited(&|builder| _ = builder.edit_node(id, |it| (it.source, it.leaf) = (None, false)));
    }
    all
}
