//! What docs/architecture.md says of the workspace is true, and the docs' links lead somewhere.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each crate of the workspace with the dependencies that its users compile.
fn dependencies() -> BTreeMap<String, Vec<String>> {
    dependencies_where(|dependency| dependency["kind"] != "dev")
}

fn dependencies_where(counts: fn(&Value) -> bool) -> BTreeMap<String, Vec<String>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version", "1", "--no-deps", "--offline"]).current_dir(root());
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let name = |value: &Value| value["name"].as_str().unwrap().to_owned();
    let entry = |package: &Value| {
        let all = package["dependencies"].as_array().unwrap().iter();
        (name(package), all.filter(|dependency| counts(dependency)).map(name).collect())
    };
    metadata["packages"].as_array().unwrap().iter().map(entry).collect()
}

/// Each crate's row in the table of layers.
fn layers() -> BTreeMap<String, usize> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split_once("## Layers").unwrap().1.split("\n## ").next().unwrap();
    let mut layers = BTreeMap::new();
    for (row, line) in table.lines().filter(|line| line.starts_with("| `")).enumerate() {
        let names = line.split('|').nth(1).unwrap().split('`').skip(1).step_by(2);
        layers.extend(names.map(|name| (name.to_owned(), row)));
    }
    layers
}

#[test]
fn a_crate_depends_only_on_rows_above_its_own() {
    let (dependencies, layers) = (dependencies(), layers());
    assert_eq!(Vec::from_iter(dependencies.keys()), Vec::from_iter(layers.keys()));
    for (name, uses) in &dependencies {
        for used in uses.iter().filter(|&used| layers.contains_key(used)) {
            assert!(layers[used] < layers[name], "{name} depends on {used}");
            assert_ne!(used, "gsp-testkit", "{name} ships with the test kit");
        }
    }
}

/// `cargo package` finds no order for crates whose tests name versions of those that use them.
#[test]
fn tests_take_crates_of_later_rows_by_path_alone() {
    let layers = layers();
    for (name, uses) in dependencies_where(|dependency| dependency["req"] != "*") {
        let later = uses.iter().find(|&used| layers.get(used) > layers.get(&name));
        assert_eq!(later, None, "{name}");
    }
}

#[test]
fn solvers_know_nothing_of_files_or_terminals() {
    let (dependencies, layers) = (dependencies(), layers());
    let of_files =
        ["gsp-formats", "gsp-io", "gsp-generate", "serde_json", "toml", "clap", "indicatif"];
    for (name, uses) in &dependencies {
        let is_solver = !["gsp-formats", "gsp-io", "gsp-map"].contains(&name.as_str());
        if is_solver && layers[name] <= layers["gsp-solvers"] {
            assert!(!uses.iter().any(|used| of_files.contains(&used.as_str())), "{name}: {uses:?}");
        }
    }
}

#[test]
fn each_foreign_library_is_behind_one_crate() {
    let dependencies = dependencies();
    for (library, owner) in [("clp-src", "gsp-exact"), ("mpi", "gsp-mpi"), ("pyo3", "gsp-py")] {
        let users = dependencies.iter().filter(|(_, uses)| uses.iter().any(|used| used == library));
        assert_eq!(users.map(|(name, _)| name).collect::<Vec<_>>(), [owner]);
    }
}

#[test]
fn a_researcher_needs_no_c_or_cpp() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["tree", "--offline", "--prefix", "none", "--edges", "normal,build"]);
    cargo.args(["-p", "gsp-experiment", "-p", "gsp-report", "--no-default-features"]);
    let tree = String::from_utf8(cargo.current_dir(root()).output().unwrap().stdout).unwrap();
    let crates = Vec::from_iter(tree.lines().filter_map(|line| line.split(' ').next()));
    assert!(crates.contains(&"gsp-chc") && !crates.contains(&"cc"), "{tree}");
}

#[test]
fn links_in_the_docs_lead_to_files_and_headings() {
    let docs = ["docs", "docs/internals"].map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let docs = docs.into_iter().flatten().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md", "CHANGELOG.md"].map(|name| root().join(name)));
    let slug = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            if !anchor.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let found = text.lines().any(|line| line.starts_with('#') && slug(line) == anchor);
                assert!(found, "{}: {link}", page.display());
            }
        }
    }
}
