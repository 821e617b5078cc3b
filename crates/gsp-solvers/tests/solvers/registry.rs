use gsp_solvers::{DEFAULT_ALGORITHM, Registry};

use crate::build;

#[test]
fn every_listed_default_can_be_set() {
    let registry = Registry::standard();
    assert!(registry.get(DEFAULT_ALGORITHM).is_ok());
    for algorithm in registry.algorithms() {
        let defaults = algorithm.parameters().iter().map(|it| (it.key.clone(), it.default.clone()));
        assert_eq!(algorithm.build(&Vec::from_iter(defaults)).err(), None);
    }
}

#[test]
fn resolved_parameters_are_whole_and_spelt_one_way() {
    let registry = Registry::standard();
    let ga = registry.get("ga").unwrap();
    let values = ga.resolve(&[("mutation".into(), "2e-2".into())]).unwrap();
    assert_eq!(values.len(), ga.parameters().len());
    assert_eq!([&values["mutation"], &values["selection"]], ["0.02", "proportional"]);
}

#[test]
fn the_defaults_are_those_of_the_study() {
    let ga = "population=120 crossover=0.9 mutation=0.01 thinning=0.05 islands=1";
    for (name, iterations, stated) in [
        ("ga", 2000, ga.to_owned()),
        ("chc", 2000, "population=120 threshold=0.25 restart=0.35 flips=5".to_owned()),
        ("sa", 10_000, "flips=5 cooling=0.99 thinning=0.05".to_owned()),
        ("vns", 10_000, "k_max=3 j_max=3 thinning=0.05".to_owned()),
        ("ga-sa", 2000, format!("{ga} local_rate=0.01 local_iterations=20 chain=10")),
        ("ga-vns", 2000, format!("{ga} local_rate=0.01 k_max=3")),
    ] {
        let registry = Registry::standard();
        let parameters = registry.get(name).unwrap().parameters();
        for (key, value) in stated.split(' ').map(|word| word.split_once('=').unwrap()) {
            assert_eq!(parameters.iter().find(|it| it.key == key).unwrap().default, value, "{key}");
        }
        assert_eq!(build(name).unwrap().default_budget().iterations(), Some(iterations));
    }
}

#[test]
fn a_refusal_names_the_key_and_the_cure() {
    for (text, key, cure) in [
        ("GA+SA", None, "did you mean `ga-sa`"),
        ("tabu", None, "the choices are ga, chc"),
        ("ga pop=3", Some("pop"), "did you mean `population`"),
        ("sa islands=2", Some("islands"), "the choices are flips"),
        ("ga population=1", Some("population"), "from 2 to 10000, not `1`"),
        ("ga population=2.5", Some("population"), "a whole number"),
        ("ga mutation=NaN", Some("mutation"), "from 0 to 1"),
        ("ga survival=all", Some("survival"), "`best`, `distinct` or `children`"),
        ("chc duplicates=2", Some("duplicates"), "`true` or `false`"),
        ("ga-sa chain=0", Some("chain"), "from 1 to"),
        ("ga-vns local_rate=2", Some("local_rate"), "from 0 to 1"),
        ("chc islands=0", Some("islands"), "from 1 to 4096"),
        ("vns draws=1 draws=2", Some("draws"), "set twice"),
    ] {
        let error = build(text).err().unwrap();
        assert_eq!(error.key(), key);
        assert!(error.to_string().contains(cure), "{error}");
    }
}
