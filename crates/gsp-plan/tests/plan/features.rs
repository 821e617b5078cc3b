//! What is said about sources, spurs, risk groups, leaves, prizes and budgets.

use std::time::Duration;

use gsp_core::{Cost, Disjoint, Instance, InstanceBuilder, LinkId, NodeId, Point, RiskGroup, Use};
use gsp_plan::{Budget, Error, Problem, Search};
use gsp_solvers::Registry;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{brief, file};

/// Nodes with one-letter names, and a link for each word such as `AB4`.
pub(crate) fn network(links: &str) -> InstanceBuilder {
    let mut builder = Instance::builder();
    let last = links.chars().filter(char::is_ascii_uppercase).max().unwrap();
    ('A'..=last).for_each(|name| _ = builder.add_node(name));
    for word in links.split(' ') {
        let [from, to] = [0, 1].map(|at| node(word.chars().nth(at).unwrap()));
        builder.add_link(from, to, word[2..].parse().unwrap());
    }
    builder
}

pub(crate) fn node(name: char) -> NodeId {
    NodeId::new(name as usize - 'A' as usize)
}

pub(crate) fn problem(links: &str, state: impl FnOnce(&mut InstanceBuilder)) -> Problem {
    let mut builder = network(links);
    state(&mut builder);
    builder.build().unwrap().into()
}

#[track_caller]
pub(crate) fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// A triangle, and a dead end from C by D to E.
const DEAD_END: &str = "AB4 BC4 CA9 CD2 DE3";

#[test]
fn an_explanation_names_the_group_or_the_source_at_fault() {
    let grouped = problem("AB1 AC1 CB1", |it| {
        it.require(node('A'), node('B'), 2)
            .risk_groups
            .push(RiskGroup::new("Causeway", [0, 1].map(LinkId::new)));
    });
    let told = grouped.inspect().to_string();
    assert_says(&told, &["1 risk group", "The bottleneck is the risk group \"Causeway\"."]);
    assert_says(&told, &["With --allow-spurs there is a design"]);

    let homed = problem("AC1 AC1 BA1", |it| {
        it.add_source(node('A')).add_source(node('B')).rules.distinct_sources = true;
        it.require_level(node('C'), 2);
    });
    let told = homed.inspect().to_string();
    let needs = "C needs 2 edge-disjoint paths to the sources and has 1.";
    assert_says(&told, &[needs, "is the source A.", "leaving out --distinct-sources"]);
    assert!(!told.contains("--disjoint"), "{told}");
}

#[test]
fn an_explanation_names_the_leaf_at_fault() {
    let told = |paths, safe: &[usize]| {
        let problem = problem("AB1 BC1 AD1 DB1", |it| {
            safe.iter().for_each(|&link| it.links[link].safe = true);
            it.add_source(node('A')).edit_node(node('B'), |node| node.leaf = true);
            it.require_level(node('B'), 2).require_level(node('C'), paths);
            it.rules.disjoint = Disjoint::Node;
            it.risk_groups.push(RiskGroup::new("Gate", [LinkId::new(0)]));
        });
        problem.inspect().to_string()
    };
    let through = "Another way would pass through B, which is a leaf.";
    assert_says(told(1, &[]), &["Leaves        B\n", through, "let routes pass through"]);
    assert_says(told(0, &[0, 3]), &["B is a leaf, and so uses only one of its safe links."]);
    assert_says(told(0, &[]), &["feasible: the requirements can be met"]);
}

#[test]
fn a_design_is_told_what_it_must_build() {
    let problem = problem("AB1 BC7", |it| {
        it.require(node('A'), node('B'), 1).links[1].usage = Use::Must;
    });
    let summary = problem.solve(&brief()).unwrap().summary();
    assert_says(summary, &["Must build    1 link, for 7\n", "Cost          8\n"]);
    let folder = TempDir::new().unwrap();
    let verdict = problem.verify(file(&folder, "design.csv", "from,to\nA,B\n")).unwrap();
    assert_says(verdict, &["invalid: the design leaves out the link B - C, which must be built"]);
}

#[test]
fn a_risk_group_that_nothing_bypasses_is_listed_as_a_spur() {
    let problem = problem("AB1 AB2 BC3 BC4", |it| {
        it.add_source(node('A')).require_level(node('C'), 2).rules.spurs = true;
        it.risk_groups.push(RiskGroup::new("Causeway", [0, 1].map(LinkId::new)));
    });
    let spur = "the risk group \"Causeway\", with C behind it";
    assert_says(problem.solve(&brief()).unwrap().summary(), &[spur, "Cost          10\n"]);
}

#[test]
fn spurs_are_offered_only_as_far_as_they_help() {
    let told = |to, paths| {
        problem(DEAD_END, |it| _ = it.require(node('A'), node(to), paths)).inspect().to_string()
    };
    assert_says(told('E', 2), &["With --allow-spurs there is a design"]);
    assert_says(told('E', 3), &["other bottlenecks would remain"]);
    assert!(!told('B', 3).contains("spurs"));
}

#[test]
fn a_design_lists_its_spurs_and_its_longest_routes() {
    let problem = problem(DEAD_END, |it| {
        let places = [(0.0, 0.0), (0.0, 3.0), (4.0, 0.0), (6.0, 0.0), (9.0, 0.0)];
        for (name, (x, y)) in ('A'..).zip(places) {
            it.place(node(name), Point { x, y });
        }
        it.add_source(node('A')).require_level(node('E'), 2).rules.spurs = true;
    });
    let answer = problem.solve(&brief()).unwrap();
    assert_says(
        answer.summary(),
        &[
            "Spurs         1, 5 in all, exposing 1 site\n  5 from C, with E behind it\n",
            "Longest route 9, E to the nearest source\n",
            "After failure 13, E to the nearest source, if the link C - A fails\n",
        ],
    );
    let result: Value = serde_json::from_str(&answer.to_json()).unwrap();
    let exposed =
        json!([{"index": 3, "from": "C", "to": "D"}, {"index": 4, "from": "D", "to": "E"}]);
    let spur =
        json!({"from": "C", "length": 5, "sites_behind": 1, "sites": ["E"], "exposed": exposed});
    assert_eq!(result["spurs"], json!([spur]));
    assert_eq!(result["routes"]["longest_after_failure"]["failure"]["index"], 2);
}

#[test]
fn a_summary_stays_on_one_screen() {
    let mut builder = Instance::builder();
    builder.rules.spurs = true;
    builder.rules.disjoint = Disjoint::Node;
    builder.add_nodes(600);
    for at in 0..300 {
        let [hub, next, leaf] = [at, (at + 1) % 300, at + 300].map(NodeId::new);
        builder.add_link(hub, next, Cost::from(1));
        builder.add_link(hub, leaf, Cost::from(1));
        builder.require_level(leaf, 2);
    }
    let summary = Problem::from(builder.build().unwrap()).solve(&brief()).unwrap().summary();
    assert_says(
        &summary,
        &[
            "300, 300 hops in all, exposing 300 sites",
            "152 hops",
            "301 hops,",
            "from 1, with 301 behind",
        ],
    );
    assert!(summary.lines().count() <= 24, "{summary}");
}

#[test]
fn only_the_long_summary_lists_dozens_of_links() {
    let mut builder = Instance::builder();
    builder.add_nodes(41).require(NodeId::new(0), NodeId::new(40), 1);
    for at in 0..40 {
        builder.add_link(NodeId::new(at), NodeId::new(at + 1), Cost::from(1));
    }
    let answer = Problem::from(builder.build().unwrap()).solve(&brief()).unwrap();
    assert_eq!(answer.long_summary().matches(" - ").count(), 40);
    assert!(answer.summary().lines().count() <= 24, "{}", answer.summary());
}

#[test]
fn a_budget_below_what_is_required_says_what_that_costs() {
    let problem = problem(DEAD_END, |it| {
        it.require(node('A'), node('E'), 1).rules.budget = Some(Cost::from(12));
    });
    assert!(problem.inspect().passed());
    let Err(Error::Infeasible(infeasible)) = problem.solve(&brief()) else { panic!("solved") };
    assert_says(&infeasible, &["what is required costs 13, and the budget is 12", "--budget 13"]);
    let result: Value = serde_json::from_str(&infeasible.to_json()).unwrap();
    assert_eq!((&result["status"], &result["required_cost"]), (&json!("infeasible"), &json!(13)));
}

#[test]
fn verify_tells_who_is_served_and_minds_the_budget() {
    let folder = TempDir::new().unwrap();
    let problem = problem("AB4 BC5 AD1", |it| {
        it.add_source(node('A')).rules.budget = Some(Cost::from(8));
        it.prize(node('B'), Cost::from(10)).prize(node('C'), Cost::from(7));
    });
    let judge = |rows| problem.verify(file(&folder, "d.csv", &format!("from,to\n{rows}"))).unwrap();
    let (within, over) = (judge("A,B\n"), judge("A,B\nB,C\n"));
    assert!(within.passed() && !over.passed());
    assert_says(within, &["1 of 2 optional sites; not C", "10 of 17", "7, the forgone prizes"]);
    assert_says(over, &["invalid: the design costs 9, over the budget of 8"]);
}

#[test]
fn a_search_with_no_time_admits_that_it_has_no_real_design() {
    let rushed = |links, built| {
        let search = Search::by(&Registry::standard(), "ga", &[]).unwrap();
        let search = search.with_budget(Budget::new().with_time(Duration::from_nanos(1)));
        let problem = problem(links, |it| _ = it.require(node('A'), node('C'), 2));
        let links = problem.instance().link_count();
        let design = gsp_core::Design::from_links(links, (0..built).map(LinkId::new));
        let run = |solver: &dyn gsp_core::Solver, _: &Budget, options: gsp_core::Options<'_>| {
            let mut outcome = solver.solve(problem.instance(), &options).unwrap();
            (outcome.cost, outcome.design) = (problem.instance().cost_of(&design), design.clone());
            (outcome.stop, outcome.lower_bound) = (gsp_core::Stop::Time, None);
            Ok::<_, Error>(Ok(outcome))
        };
        problem.solve_with(&search, run)
    };
    let dense = "AB1 BC1 CA1 AC7 AC7 AC7 AC7 AC7 AC7 AC7";
    let Err(Error::Infeasible(none)) = rushed(dense, 10) else { panic!("all links are no design") };
    assert_says(none.to_json(), &["\"status\": \"unknown\"", "--time-limit"]);
    let answer = rushed(dense, 9).unwrap();
    assert_says(answer.summary(), &["no real design was found", "9 of the 10", "--time-limit"]);
    assert_says(answer.to_json(), &["\"fallback\": true"]);
    assert_eq!(rushed("AB1 BC1 CA1", 3).unwrap().warning(), None, "every link is needed");
}

#[test]
fn routes_are_measured_by_a_column_of_lengths_if_it_is_complete() {
    let folder = TempDir::new().unwrap();
    for (last, longest) in
        [("2.3", "route 2.5 km,"), ("0.1", "route 300 m,"), ("", "route 2 hops,")]
    {
        let links = format!("from,to,cost,length (km)\nA,B,70,0.2\nB,C,90,{last}\n");
        let options = gsp_plan::InputOptions::new().with("paths", 1).unwrap();
        let problem = Problem::read(file(&folder, "links.csv", &links), &options).unwrap();
        assert_says(problem.solve(&brief()).unwrap().summary(), &[longest]);
    }
}

#[test]
fn a_result_that_is_verified_without_its_budget_asks_for_it() {
    let within = |budget: Option<u32>| {
        problem("AB4 BC9", |it| {
            it.add_source(node('A')).rules.budget = budget.map(Cost::from);
            it.prize(node('B'), Cost::from(6)).prize(node('C'), Cost::from(7));
        })
    };
    let folder = TempDir::new().unwrap();
    let result = file(&folder, "d.json", &within(Some(5)).solve(&brief()).unwrap().to_json());
    assert!(within(Some(5)).verify(&result).unwrap().passed());
    let says = ["an objective of 7, but its design has 11", "the budget that it was solved with"];
    assert_says(within(None).verify(&result).unwrap(), &says);
}

#[test]
fn the_routes_of_a_huge_design_are_left_to_the_json_result() {
    let (links, mut builder) = (100_001, Instance::builder());
    builder.add_nodes(links + 1).require(NodeId::new(0), NodeId::new(links), 1);
    for link in 0..links {
        builder.add_link(NodeId::new(link), NodeId::new(link + 1), Cost::from(1));
    }
    let search = Search::by(&Registry::standard(), "lns", &[]).unwrap();
    let answer = Problem::from(builder.build().unwrap()).solve(&search).unwrap();
    assert!(!answer.summary().contains("Longest route"));
    let result: Value = serde_json::from_str(&answer.to_json()).unwrap();
    assert_eq!(result["routes"]["longest"]["length"].as_f64(), Some(100_001.0));
}
