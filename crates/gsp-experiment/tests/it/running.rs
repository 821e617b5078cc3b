//! What runs give, and that nothing but their own job decides it.

use gsp_core::{Budget, Design, LinkId, Run, Solver, verify};
use gsp_experiment::{Plan, Progress, Record, Runner, Shard, Store};
use gsp_solvers::{Algorithm, Registry};
use tempfile::tempdir;

use crate::{SMALL, findings, plan, run_afresh, run_shard};

#[test]
fn the_number_of_threads_changes_nothing() {
    let plan = plan(SMALL);
    let [one, five] = [1, 5].map(|threads| {
        let folder = tempdir().unwrap();
        findings(&run_shard(&plan, Store::open(&folder, &plan).unwrap(), Shard::WHOLE, threads))
    });
    assert_eq!(one.len(), 12);
    assert_eq!(one, five);
}

#[test]
fn another_algorithm_changes_nothing_for_the_rest() {
    let mut wider = findings(&run_afresh(&SMALL.replace(r#"["ga","#, r#"["sa", "ga","#)));
    wider.retain(|finding| !finding.starts_with("sa on"));
    assert_eq!(wider, findings(&run_afresh(SMALL)));
}

#[test]
fn a_stored_run_has_its_design_and_a_falling_trace() {
    let config = "algorithms = ['vns']\niterations = 1000
        instances = [{ generate = 'geometric', nodes = 120 }]";
    let (plan, results) = (plan(config), run_afresh(config));
    let (instance, result) = (&plan.instances()[0], &results.runs()[0].result);
    let links = result.links.iter().copied().map(LinkId::new);
    let design = Design::from_links(instance.link_count(), links);
    assert!(verify(instance, &design).is_ok());
    assert_eq!(instance.cost_of(&design), result.cost);
    assert!((2..=1000).contains(&result.trace.len()));
    assert!(result.trace.is_sorted_by(|a, b| a.cost > b.cost && a.evaluations <= b.evaluations));
    assert_eq!(result.trace.last().unwrap().cost, result.cost.to_f64());
}

#[test]
fn a_run_can_stop_at_the_optimum_and_refute_it() {
    let results = run_afresh(
        "algorithms = ['sa']\nstop_at_optimum = true
        instances = [{ generate = 'grid', nodes = 16, optimum = 1_000_000 }]",
    );
    assert_eq!(results.runs()[0].result.stop, "target");
    assert_eq!(results.below_optimum().count(), 1);
    assert_eq!(results.optimum(0), None);
}

/// Panics on the smaller instance, and cheats on the larger.
struct Faulty;

impl Solver for Faulty {
    fn default_budget(&self) -> Budget {
        Budget::new()
    }

    fn search(&self, run: &Run<'_>) {
        assert!(run.instance().node_count() > 12, "too small");
        run.offer(&Design::empty(run.instance().link_count()));
    }
}

#[test]
fn failing_runs_are_recorded_and_the_rest_go_on() {
    let mut registry = Registry::standard();
    registry.register(Algorithm::new("faulty", "", || Faulty));
    let plan = Plan::parse(&SMALL.replace("vns", "faulty"), "test.toml", &registry).unwrap();
    let folder = tempdir().unwrap();
    let mut store = Store::open(&folder, &plan).unwrap();
    let mut counts = (0, 0);
    let count = |progress: &Progress<'_>| counts = (progress.done(), progress.failed());
    let runner = Runner::new(&plan, &registry).unwrap();
    runner.run_all(&store.pending(Shard::WHOLE), 2, &mut store, count).unwrap();
    let results = store.finish().unwrap();

    assert_eq!((counts, results.runs().len()), ((12, 6), 6));
    assert_eq!(results.failures()[0].message, "the algorithm panicked: too small");
    assert!(results.failures()[5].message.contains("its design is not valid"));
    assert_eq!(Store::open(&folder, &plan).unwrap().pending(Shard::WHOLE).len(), 6);
}

#[test]
fn the_record_names_every_parameter_and_the_program_of_an_outside_algorithm() {
    let mut registry = Registry::standard();
    registry.register(Algorithm::new("faulty", "", || Faulty));
    let plan = Plan::parse(&SMALL.replace("vns", "faulty"), "test.toml", &registry).unwrap();
    let [ga, faulty] = &plan.manifest().algorithms[..] else { panic!("there are two") };
    assert_eq!((ga.params.len(), ga.resolved["population"].as_str()), (0, "120"));
    assert!(faulty.code.contains(" in program ") && faulty.code.starts_with(&ga.code));
}

#[test]
fn plans_jobs_and_records_cross_a_network() {
    fn sent<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        serde_json::from_slice(&serde_json::to_vec(value).unwrap()).unwrap()
    }
    let config = SMALL.replace(r#""random""#, r#""geometric", disjoint = "node""#);
    let (here, folder) = (plan(&config), tempdir().unwrap());
    let there = sent(&here);
    let runner = Runner::new(&there, &Registry::standard()).unwrap();
    let mut store = Store::open(&folder, &here).unwrap();
    for job in store.pending(Shard::WHOLE) {
        assert_eq!(store.append(&sent::<Record>(&runner.run(sent(&job)))).unwrap(), job);
    }
    assert_eq!(findings(&store.finish().unwrap()), findings(&run_afresh(&config)));
}

#[test]
fn the_time_left_grows_with_the_links_left() {
    let (plan, folder) = (plan(&SMALL.replace(r#", "vns""#, "")), tempdir().unwrap());
    let jobs = Store::open(&folder, &plan).unwrap().pending(Shard::WHOLE);
    assert_eq!(Vec::from_iter(jobs.iter().map(|job| job.instance)), [1, 1, 1, 0, 0, 0]);
    let mut progress = Progress::new(plan.manifest(), &jobs, 2);
    assert_eq!(progress.time_left(), None);

    let record = Runner::new(&plan, &Registry::standard()).unwrap().run(jobs[0]);
    progress.count(jobs[0], &record);
    // The instances have 80 and 48 links, and two workers share the rest.
    let expected = record.result().unwrap().seconds * (2.0 + 3.0 * 49.0 / 81.0) / 2.0;
    assert!((progress.time_left().unwrap().as_secs_f64() - expected).abs() < 1e-8);
}
