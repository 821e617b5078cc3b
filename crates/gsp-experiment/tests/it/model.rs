//! Experiments with sources, risk groups, prizes and budgets.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use gsp_core::Cost;
use gsp_experiment::{Plan, Results, Runner, Shard, Store};
use gsp_solvers::{Algorithm, Registry};

const GRAPH: &str = "SECTION Graph\nNodes 3\nEdges 3\nE 1 2 4\nE 2 3 5\nE 1 3 20\nEND\n\
                     SECTION Terminals\nT 1\nT 2\nT 3\nEND\n";
const TOWN: &str = "<kml><Folder><name>Feeds</name><Placemark><name>1</name>\
                    <Point><coordinates>9,50</coordinates></Point></Placemark></Folder></kml>";

/// The plan for one file with `lines` in its Gsp section, and `keys` in its entry.
fn plan_with(lines: &str, keys: &str) -> Plan {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.stp"), format!("{GRAPH}SECTION Gsp\n{lines}\nEND")).unwrap();
    fs::write(folder.path().join("feeds.txt"), "1\n").unwrap();
    fs::write(folder.path().join("town.kml"), TOWN).unwrap();
    let config =
        format!("iterations = 5\nalgorithms = ['lns']\n[[instances]]\npath = 'a.stp'\n{keys}");
    Plan::parse(&config, folder.path().join("test.toml"), &Registry::standard()).unwrap()
}

fn hash(plan: &Plan) -> String {
    plan.manifest().instances[0].hash.clone()
}

#[test]
fn every_feature_changes_the_hash_and_crosses_the_wire() {
    let variants = [
        "",
        "Source 1",
        "Source 2",
        "Source 1\nSources distinct",
        "Spurs allowed",
        "Safe 1",
        "Safe 2",
        "Risk a 1 2",
        "Risk a 1\nRisk b 2",
        "Prize 1 2",
        "Prize 1 3",
        "Budget 9",
        "Budget 10",
    ];
    let plans = variants.map(|lines| plan_with(lines, ""));
    assert_eq!(HashSet::<String>::from_iter(plans.iter().map(hash)).len(), variants.len());
    for plan in plans {
        let sent: Plan = serde_json::from_str(&serde_json::to_string(&plan).unwrap()).unwrap();
        assert_eq!(format!("{:?}", sent.instances()), format!("{:?}", plan.instances()));
        assert_eq!(sent.manifest(), plan.manifest());
    }
}

#[test]
fn config_keys_say_what_a_file_can() {
    let stated = hash(&plan_with("Source 1\nSources distinct\nSpurs allowed\nBudget 9.5", ""));
    for sources in ["[1]", "'1'", "'feeds.txt'"] {
        let keys = "distinct_sources = true\nallow_spurs = true\nbudget = 9.5";
        assert_eq!(hash(&plan_with("", &format!("sources = {sources}\n{keys}"))), stated);
    }
}

#[test]
fn a_layer_of_sources_is_found_beside_the_config() {
    let plan = plan_with("", "sources = 'town.kml:Feeds'");
    assert_eq!(plan.instances()[0].requirements().sources(), [gsp_core::NodeId::new(0)]);
}

#[test]
fn runs_are_ranked_by_their_objective() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-2");
    let mut registry = Registry::standard();
    registry.register(Algorithm::new("exhaustive", "Every design", gsp_exact::Exhaustive::new));
    let plan = Plan::load(fixture.join("config.toml"), &registry).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut store = Store::open(&folder, &plan).unwrap();
    let runner = Runner::new(&plan, &registry).unwrap();
    runner.run_all(&store.pending(Shard::WHOLE), 1, &mut store, |_| {}).unwrap();
    let fresh = store.finish().unwrap();
    let stored = Results::load(&[fixture.join("folder")]).unwrap();
    assert_eq!(stored.manifest().format, 2);
    let hashes = plan.manifest().instances.iter().flat_map(|now| &now.format_2_hash);
    assert!(hashes.eq(stored.manifest().instances.iter().map(|was| &was.hash)));
    for results in [fresh, stored] {
        assert_eq!(results.manifest().instances[1].budget, plan.manifest().instances[1].budget);
        let figures = results.runs().iter().map(|run| [run.result.cost, run.result.objective()]);
        assert_eq!(Vec::from_iter(figures), [[4, 7], [0, 13]].map(|run| run.map(Cost::from)));
        assert_eq!([0, 1].map(|at| results.optimum(at)), [7, 13].map(|it| Some(Cost::from(it))));
        assert_eq!(results.below_optimum().count(), 0);
    }
    let table = fs::read_to_string(folder.path().join("runs.csv")).unwrap();
    let last_column = table.lines().map(|row| row.rsplit(',').next().unwrap());
    assert_eq!(Vec::from_iter(last_column), ["objective", "7", "13"]);
}
