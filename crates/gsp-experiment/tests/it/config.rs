//! Reading configs, and refusing bad ones.

use std::fs;

use gsp_core::{Cost, Disjoint};
use gsp_experiment::{Error, Plan};
use gsp_solvers::Registry;
use tempfile::TempDir;

use crate::{RING, SMALL, plan};

const GRID: &str = "instances = [{ generate = 'grid', nodes = 9 }]\n";

/// Loads `config` from a folder that has `files` too, and whose name is a pattern if misread.
fn load(config: impl AsRef<[u8]>, files: &[(&str, &str)]) -> Result<Plan, Error> {
    let folder = TempDir::with_prefix("[a] b").unwrap();
    for (name, contents) in files {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    fs::write(folder.path().join("test.toml"), config).unwrap();
    Plan::load(folder.path().join("test.toml"), &Registry::standard())
}

#[track_caller]
fn assert_refused(outcome: Result<Plan, Error>, line: usize, words: &str) {
    let message = outcome.map(|_| ()).unwrap_err().to_string();
    assert!(message.contains(&format!(": line {line}: ")) && message.contains(words), "{message}");
}

fn names(plan: &Plan) -> Vec<&str> {
    plan.manifest().instances.iter().map(|instance| instance.name.as_str()).collect()
}

#[test]
fn faults_at_the_top_and_in_algorithms_have_a_line_and_a_cure() {
    for (rest, line, words) in [
        ("seds = 3\nalgorithms = ['ga']", 2, "did you mean `seeds`?"),
        ("format = 2\nnovelty = 1", 2, "use a newer gsp"),
        ("seeds = 0", 2, "`seeds` must be a whole number from 1"),
        ("seeds = [1,\n-2]", 3, "`seeds` must be a whole number of at least 0, not -2"),
        ("targets = ['1%', -1]", 2, "`targets` must be a percentage"),
        ("name = ' '", 2, "`name` must be a name of one line"),
        ("stop_at_optimum = 1", 2, "must be true or false, not 1"),
        ("iterations = []", 2, "not an empty list"),
        ("algorithms = 'ga'\npublished = 1", 3, "`published` must be a table"),
        ("algorithms = 'ga'\n[published]\npth = 'a'", 4, "did you mean `path`?"),
        ("[[algorithms]]\nname = 'ga'\nparams = 3", 4, "`params` must be a table, not 3"),
        ("seeds = [4, 4]", 2, "seed 4 is listed twice"),
        ("seeds = '3'", 2, "not the text \"3\""),
        ("time_limit = nan", 2, "seconds above 0"),
        ("time_limit = 1e300", 2, "seconds above 0"),
        ("iterations = 1.5", 2, "a whole number"),
        ("name = “a”", 2, "straight quotes"),
        ("", 1, "`algorithms` is missing"),
        ("algorithms = []", 2, "empty list"),
        ("algorithms = ['ga',\n'cch']", 3, "did you mean `chc`?"),
        ("algorithms = ['ga',\n'ga']", 3, "two algorithms are called `ga`"),
        ("[[algorithms]]\nlabel = 'x'", 2, "`name` is missing"),
        ("[[algorithms]]\nname = 'ga'\niteratons = 5", 4, "did you mean `iterations`?"),
        ("[[algorithms]]\nname = 'ga'\nseeds = 5", 4, "move it to the top"),
        ("[[algorithms]]\nname = 'ga'\npopulation = 5", 4, "params = { population = ... }"),
        ("[[algorithms]]\nname = 'ga'\nparams.populaton = 5", 4, "did you mean `population`?"),
        ("[[algorithms]]\nname = 'ga'\nparams.population = [5]", 4, "move it to `grid`"),
        ("[[algorithms]]\nname = 'ga'\ngrid.mutation = [0.1,\n7]", 5, "not `7`"),
        ("[[algorithms]]\nname = 'ga'\nparams.mutation = 0\ngrid.mutation = [1]", 5, "in both"),
        ("seeds = 10_000_000\nalgorithms = ['ga', 'sa']", 1, "over the limit"),
    ] {
        assert_refused(load(format!("{GRID}{rest}"), &[]), line, words);
    }
}

#[test]
fn faults_in_instances_have_a_line_and_a_cure() {
    let files = [("a.stp", RING), ("b.stp", RING), ("bad.txt", "?"), ("o.csv", "file,best\nc,1")];
    for (entry, line, words) in [
        ("pth = 'a.stp'", 3, "did you mean `path`?"),
        ("path = 'c*.stp'", 3, "no file matches"),
        ("path = '.'", 3, "is a folder"),
        ("path = 'bad.txt'", 3, "bad.txt"),
        ("path = ['a.stp', 'a.stp']", 2, "two instances are called `a`"),
        ("path = 'a.stp'\ndisjoint = 'nodes'", 4, "did you mean `node`?"),
        ("path = 'a.stp'\noptimum = -1", 4, "cannot be negative"),
        ("path = '*.stp'\noptimum = 1", 4, "one `optimum` for 2 instances"),
        ("path = '*.stp'\noptima = { c = 1 }", 4, "the choices are a, b"),
        ("path = '*.stp'\noptima = 'o.csv'", 4, "lists none of the instances"),
        ("path = '*.stp'\noptima = 'a.stp'", 4, "needs the columns instance or file"),
        ("generate = 'geometirc'", 3, "did you mean `geometric`?"),
        ("generate = 'grid'\nnodes = 9\nprofile = 'lo'", 5, "use tree, low"),
        ("generate = 'grid'\nnodes = 9\nterminals = 10", 5, "from 2 to 9"),
        ("generate = 'replicated'\npath = 'a.stp'", 2, "`copies` is missing"),
    ] {
        let config = format!("algorithms = ['ga']\n[[instances]]\n{entry}");
        assert_refused(load(config, &files), line, words);
    }
}

#[test]
fn grids_and_budgets_multiply_into_labelled_algorithms() {
    let plan = plan(&format!(
        "{GRID}time_limit = 2
        algorithms = [
            {{ name = 'ga', params.crossover = 0.5, grid.population = [10, 0x14] }},
            {{ name = 'sa', label = 'cold', params.cooling = 0.5, iterations = [5, 1_000] }},
        ]"
    ));
    let algorithms = &plan.manifest().algorithms;
    let described = algorithms.iter().map(|a| (a.label.as_str(), a.iterations, a.time_limit));
    let expected = [
        ("ga[crossover=0.5 population=10]", None, Some(2.0)),
        ("ga[crossover=0.5 population=20]", None, Some(2.0)),
        ("cold[iterations=5]", Some(5), None),
        ("cold[iterations=1000]", Some(1000), None),
    ];
    assert_eq!(Vec::from_iter(described), expected);
    assert_eq!(algorithms[3].params["cooling"], "0.5");
}

#[test]
fn numbers_keep_their_spelling_and_all_their_digits() {
    let plan = plan(
        "seeds = [18446744073709551615]
        algorithms = [{ name = 'ga', params.mutation = 0.010 }]
        instances = [{ generate = 'grid', nodes = 9, optimum = 1_000.000000000000000001 }]",
    );
    let manifest = plan.manifest();
    assert_eq!(manifest.seeds, [u64::MAX]);
    assert_eq!(manifest.algorithms[0].label, "ga[mutation=0.010]");
    assert_eq!(manifest.instances[0].optimum, "1000.000000000000000001".parse().ok());
}

#[test]
fn every_option_of_the_generator_can_be_swept() {
    let plan = plan(
        "algorithms = ['lns']
        [[instances]]
        generate = ['random', 'geometric']
        nodes = 20
        terminals = [4, 6]
        degree = [5, 6]
        prizes = [9, 99]
        risk_groups = [1, 2]",
    );
    assert_eq!(names(&plan).len(), 32);
    assert_eq!(names(&plan)[31], "geometric-low-prizes99-risks2-terminals6-degree6-20-s1");
    let terminals = plan.manifest().instances.iter().map(|info| info.terminals);
    assert_eq!(Vec::from_iter(terminals.step_by(8)), [4, 6, 4, 6]);
}

#[test]
fn patterns_match_beside_the_config_with_numbers_in_order() {
    let files =
        ["r10.stp", "r2.stp", "ringx2.stp", "ring-4.stp", ".r.stp"].map(|name| (name, RING));
    let plan = load("algorithms = ['ga']\ninstances = ['*.stp']", &files).unwrap();
    assert_eq!(names(&plan), ["r2", "r10", "ring-4", "ringx2"]);
    // Five links are not two copies of anything.
    let sizes = plan.manifest().instances.iter().map(|info| Some(info.family.as_ref()?.size));
    assert_eq!(Vec::from_iter(sizes), [None, None, Some(4), None]);
}

#[test]
fn copies_inherit_the_optimum_and_one_file_serves_both_modes() {
    let config = "algorithms = ['ga']
        instances = [
            { generate = 'replicated', path = 'ring.stp', copies = [1, 3], optimum = 10.5 },
            { path = 'ring.stp' },
            { path = 'ring.stp', disjoint = 'node', name = '{}-node' },
        ]";
    let plan = load(config, &[("ring.stp", RING)]).unwrap();
    assert_eq!(names(&plan), ["ringx1", "ringx3", "ring", "ring-node"]);
    let infos = &plan.manifest().instances;
    assert_eq!((infos[1].links, infos[1].optimum), (15, "31.5".parse().ok()));
    assert_eq!(plan.instances()[3].disjoint(), Disjoint::Node);
    assert_ne!(infos[2].hash, infos[3].hash);
}

#[test]
fn only_a_proven_cost_is_an_optimum() {
    let config = "algorithms = ['ga']\ninstances = [{ path = '*.stp', optima = 'known.csv' }]";
    let with = |table| {
        load(config, &[("a.stp", RING), ("b.stp", RING), ("c.stp", RING), ("known.csv", table)])
    };
    let plan = with("Known costs\n\nFile;Lower;Best\na.stp;7;7.0\n;;\nb.stp;7;9\n").unwrap();
    let known = plan.manifest().instances.iter().map(|info| (info.optimum, info.best_known));
    let expected = [(Some(Cost::from(7)), None), (None, Some(Cost::from(9))), (None, None)];
    assert_eq!(Vec::from_iter(known), expected);
    assert_refused(with("instance,optimum\na,10,5\n"), 2, "decimals with a point");
    assert_refused(with("instance,optimum\na,1\na,2\n"), 3, "other costs above");
    assert_refused(with("instance,optimum\na,ten\n"), 2, "must be a number");
}

#[test]
fn the_way_of_saving_changes_nothing() {
    let text = format!("name = 'Añil'{SMALL}");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    let expected = load(&text, &[]).unwrap();
    for bytes in [windows.into_bytes(), utf16, text.replace('\n', "\r").into_bytes()] {
        assert_eq!(load(bytes, &[]).unwrap().manifest(), expected.manifest());
    }
}

#[test]
fn a_planners_files_are_read_with_the_options_of_solve() {
    let files = [
        ("links.csv", "from,to,price,km\na,b,1.5,10\nb,c,2,20\nc,a,4,40\n"),
        ("needs.csv", "from,to,paths\na,c,3\n"),
    ];
    let with = |options: &str| {
        load(format!("algorithms = ['ga']\n[[instances]]\npath = 'links.csv'\n{options}"), &files)
    };
    let plan = with("paths = 2\nterminals = ['a', 'b']\ncost = 'km'").unwrap();
    let info = &plan.manifest().instances[0];
    assert_eq!((info.terminals, info.total_cost), (2, Cost::from(70)));

    let plan = with("requirements = 'needs.csv'\nbest_effort = true\ncost = 'hops'").unwrap();
    assert_eq!(plan.instances()[0].requirements().max_need(), 2);
    assert!(plan.notes().iter().any(|note| note.contains("lowered")));
    assert_refused(with("cost = 'price'"), 3, "paths = 2");
    assert_refused(with("paths = ['a.csv']"), 4, "files go under `path`");
}
