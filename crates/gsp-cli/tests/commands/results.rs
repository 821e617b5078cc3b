use serde_json::json;

use crate::{Desk, SQUARE, assert_says};

#[test]
fn the_result_is_exact_and_goes_to_standard_output_alone() {
    let desk = Desk::new();
    let reply = desk.solve(0, "links.csv --paths 2 --seed 7 --json");
    assert_says(&reply.out, &["\"cost\": 4.4,"]);
    assert_eq!(reply.err, "");
    let result = reply.json();
    assert_eq!(
        [&result["format"], &result["seed"], &result["disjoint"]],
        [&json!(1), &json!(7), &json!("edge")]
    );
    let without = json!({"loss": "unprotected", "sites": 1, "names": ["A"]});
    assert_eq!(
        result["links"][3],
        json!({"index": 3, "from": "D", "to": "A", "cost": 1.1, "without": without})
    );
    assert_says(&desk.solve(0, "links.csv --paths 2").out, &["4.4", "D - A", "column \"cost\""]);
}

#[test]
fn impossible_requirements_are_explained() {
    let desk = Desk::new();
    desk.write("links.csv", &format!("{SQUARE}D,Farm,5\n"));
    assert_says(
        &desk.solve(1, "links.csv --paths 2").out,
        &["infeasible", "D - Farm", "--best-effort"],
    );
    assert_says(&desk.gsp(1, "info links.csv --paths 2").out, &["5 nodes", "D - Farm"]);
    let result = desk.solve(1, "links.csv --paths 2 --json").json();
    let shortfall = &result["shortfalls"][0];
    assert_eq!(result["status"], "infeasible");
    assert_eq!(
        [&shortfall["from"], &shortfall["needs"], &shortfall["has"]],
        [&json!("Farm"), &json!(2), &json!(1)]
    );
    assert_eq!(shortfall["bottleneck"]["links"][0]["index"], 5);

    let result = desk.solve(0, "links.csv --paths 2 --best-effort --json -o d.json").json();
    assert_eq!((&result["cost"], &result["shortfalls"][0]), (&json!(9.4), shortfall));
    desk.gsp(0, "verify links.csv d.json --paths 2 --best-effort");
    desk.gsp(1, "verify links.csv d.json --paths 2");
}

#[test]
fn many_pairs_with_one_cause_make_one_paragraph() {
    let desk = Desk::new();
    let ring = |side: &str| {
        (0..300).map(|at| format!("{side}{at},{side}{},1\n", (at + 1) % 300)).collect::<String>()
    };
    desk.write("rings.csv", &format!("from,to,cost\n{}{}w0,e0,1\n", ring("w"), ring("e")));
    let told = desk.solve(1, "rings.csv --paths 2").out;
    assert_says(&told, &["the link w0 - e0", "293 more"]);
    assert!(told.lines().count() < 15, "{told}");
}

#[test]
fn verify_judges_results_and_tables() {
    let desk = Desk::new();
    desk.solve(0, "links.csv --paths 2 -o d.json -o d.csv");
    assert_says(&desk.gsp(0, "verify links.csv d.json --paths 2").out, &["valid", "4.4"]);
    desk.gsp(0, "verify links.csv d.csv --paths 2");
    desk.write("cheap.json", &desk.read("d.json").replace("\"cost\": 4.4", "\"cost\": 4"));
    assert_says(
        &desk.gsp(1, "verify links.csv cheap.json --paths 2").out,
        &["states a cost of 4,"],
    );
    desk.write("path.csv", "from,to\nA,B\nB,C\nC,D\n");
    desk.gsp(0, "verify links.csv path.csv --paths 1");
    assert_says(&desk.gsp(1, "verify links.csv path.csv --paths 2").out, &["invalid", "have 1"]);
}

#[test]
fn verify_holds_a_result_to_its_mode() {
    let desk = Desk::new();
    desk.write("bow.csv", "from,to,cost\nA,M,1\nA,M,2\nM,B,1\nM,B,2\n");
    desk.solve(0, "bow.csv --paths 2 -o d.json");
    desk.write("d.json", &desk.read("d.json").replace("\"edge\"", "\"node\""));
    assert_says(&desk.gsp(1, "verify bow.csv d.json --paths 2").out, &["the site M"]);
    desk.gsp(0, "verify bow.csv d.json --paths 2 --disjoint edge");
}

#[test]
fn a_search_goes_on_from_what_is_left_of_a_design() {
    let desk = Desk::new();
    desk.write("ring.csv", "from,to\nA,B\nB,C\nC,D\nD,A\n");
    let result = desk
        .gsp(0, "solve links.csv --paths 2 --start ring.csv -a sa --time-limit 0 --json")
        .json();
    assert_eq!(result["cost"], 4.4);
    desk.write("part.csv", "from,to\nA,B\nA,C\nA,Gone\n");
    let out = desk.gsp(0, "solve links.csv --paths 2 --start part.csv").out;
    assert_says(&out, &["4.4", "the input still has 2 links of it, and the design keeps 1"]);
    desk.write("other.csv", "from,to\nX,Y\n");
    assert_says(
        &desk.solve(2, "links.csv --paths 2 --start other.csv").err,
        &["other.csv", "no link"],
    );
}

#[test]
fn bad_usage_names_the_cure() {
    let desk = Desk::new();
    for (args, says) in [
        ("links.csv", "--paths"),
        ("lost.csv --paths 1", "lost.csv"),
        ("links.csv --paths 0", "--paths"),
        ("links.csv --paths 1 --time-limit -1", "seconds"),
        ("links.csv --paths 1 --time-limit NaN", "seconds"),
        ("links.csv --paths 1 --gap 101", "percentage"),
        ("links.csv --paths 1 --algorithm chx", "chc"),
        ("links.csv --paths 1 --algorithm chc --param populaton=5", "population"),
        ("links.csv --paths 1 --param population", "KEY=VALUE"),
    ] {
        let reply = desk.solve(2, args);
        assert_says(&reply.err, &[says]);
        assert_eq!(reply.out, "");
    }
}

#[test]
fn a_proof_for_many_sites_holds_for_all_pairs() {
    let desk = Desk::new();
    let sites: String = (0..1001).map(|at| format!("s{at},{},{}\n", at % 40, at / 40)).collect();
    desk.write("sites.csv", &format!("name,x,y\n{sites}"));
    // From [0, 0], [38, 0] and [19, 24] straight to [19, 11].
    let result = desk.solve(0, "sites.csv --terminals s0,s38,s979 --algorithm exact --json").json();
    assert_eq!((&result["status"], &result["cost"]), (&"optimal".into(), &56.908996.into()));
}

#[test]
fn a_limit_of_zero_leaves_no_time_to_search() {
    let desk = Desk::new();
    let sites: String = (0..30).map(|at| format!("{},{}\n", at * at % 101, at * 37 % 89)).collect();
    desk.write("sites.csv", &format!("x,y\n{sites}"));
    let result = desk.gsp(1, "solve sites.csv --paths 2 --time-limit 0 --json").json();
    assert_eq!(result["status"], "unknown");
}

#[test]
fn a_tradeoff_is_a_table_and_a_plot() {
    let desk = Desk::new();
    desk.write("sites.csv", "name,x,y,prize\nGrid,0,0,\nEast,100,0,60\nWest,-120,0,130\n");
    let command = "tradeoff sites.csv --sources Grid --iterations 50";
    let told = desk.gsp(0, &format!("{command} --budgets 220,110 -o c.csv -o c.svg")).out;
    assert_says(&told, &["Prizes won", "190"]);
    assert_says(
        &desk.read("c.csv"),
        &[
            "\n110,100,1,60,60,0,East,",
            "may win more: up to 190\n220,220,2,190,190,0,\"East; West\",\n",
        ],
    );
    assert_says(&desk.read("c.svg"), &["190 won for 220"]);
    let result = desk.gsp(0, &format!("{command} --points 3 --budget 120 --json")).json();
    assert_eq!(result["points"][2]["unserved"], json!(["East"]));
    assert_says(&desk.gsp(2, &format!("{command} -o sites.csv")).err, &["is an input"]);
}

#[test]
fn a_result_names_its_code_and_every_parameter() {
    let result = Desk::new().solve(0, "links.csv --paths 2 --param k_max=2 --json").json();
    assert_eq!(result["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(result["commit"].as_str(), gsp_plan::COMMIT);
    assert_eq!([&result["parameters"]["k_max"], &result["parameters"]["j_max"]], ["2", "3"]);
}
