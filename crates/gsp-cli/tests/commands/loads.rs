//! Loads, cables and sources, from the files to the result and back.

use serde_json::json;

use crate::{Desk, assert_says};

/// A near and a far customer. The far one is large, and has a dearer trench that is shorter.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("links.csv", "from,to,cost,length\nPlant,A,100,100\nA,B,100,100\nPlant,B,150,150\n");
    desk.write("sites.csv", "name,demand\nA,1\nB,10\n");
    desk.write("cables.csv", "name,capacity,rate\nThin,10,1\nThick,20,4\n");
    desk.write("tiny.csv", "name,capacity,rate\nThread,5,1\n");
    desk
}

const INPUT: &str = "links.csv --sites sites.csv --sources Plant";

#[test]
fn loads_are_reported_and_priced() {
    let solve = |more: &str| desk().gsp(0, &format!("solve {INPUT} --json{more}")).json();
    let free = solve("");
    assert_eq!(
        json!([free["cost"], free["links"][0]["load"], free["sources"][0]["load"]]),
        json!([200, 11, 11])
    );
    assert_eq!(
        free["sites"][1],
        json!({"name": "B", "demand": 10, "source": "Plant", "route_length": 200})
    );
    assert_eq!(solve(" --load-rate 0.01")["cost"], 221);
    assert_eq!(solve(" --load-rate 1")["cost"], 1850);

    let cabled = solve(" --cables cables.csv");
    assert_eq!(
        json!([cabled["status"], cabled["cost"], cabled["links"][1]["cable"]]),
        json!(["optimal", 500, "Thin"])
    );
    assert_eq!(cabled["costs"], json!({"links": 250, "load": 0, "cables": 250, "sources": 0}));
    assert_eq!(
        cabled["materials"][1],
        json!({"kind": "cable", "name": "Thin", "length": 250, "cost": 250})
    );
    // After a cut, either link from the plant carries both.
    assert_eq!(solve(" --cables cables.csv --paths 2")["cost"], 350 + 4 * 250 + 100);
}

#[test]
fn what_is_too_small_is_named() {
    let desk = desk();
    let refusal = |status, args: &str| {
        let reply = desk.gsp(status, args);
        reply.out + &reply.err
    };
    assert_says(
        &refusal(1, &format!("solve {INPUT} --cables tiny.csv")),
        &["infeasible", "B draws 10"],
    );
    assert_says(
        &refusal(1, &format!("solve {INPUT} --source-capacity 10.5")),
        &["A and B draw 11", "the source Plant"],
    );
    assert_says(
        &refusal(2, &format!("solve {INPUT} --source-capacity 20 --paths 2")),
        &["one path only"],
    );
    assert_says(
        &refusal(2, &format!("solve {INPUT} --load-rate 1 -a lns")),
        &["does not support loads"],
    );
    assert_says(&refusal(2, "solve links.csv --paths 1 --load-rate 1"), &["--sources"]);
    desk.write("chain.csv", "from,to\nPlant,A\nA,B\n");
    desk.write("thin.csv", "name,capacity,rate\nThin,10,1\n");
    let invalid = refusal(
        1,
        "verify links.csv chain.csv --sites sites.csv --sources Plant --cables thin.csv",
    );
    assert_says(&invalid, &["No cable holds the load of 11 on the link Plant - A"]);
}

/// These use every feature that version 3 of the formats adds. Never change them.
#[test]
fn stored_files_of_format_3_still_open() {
    let desk = Desk::with_files("tests/fixtures/format-3");
    for instance in ["instance.stp", "instance.graphml"] {
        desk.gsp(0, &format!("convert {instance} copy.stp"));
        assert_eq!(desk.read("copy.stp"), desk.read("instance.stp"), "{instance}");
        let result = desk.gsp(0, &format!("solve {instance} --json")).json();
        assert_eq!(
            json!([result["status"], result["objective"], result["unserved"]]),
            json!(["optimal", 41.075, ["Farm"]])
        );
        for design in ["design.json", "design.csv"] {
            assert_says(&desk.gsp(0, &format!("verify {instance} {design}")).out, &["41.075"]);
        }
    }
}

#[test]
fn a_curve_counts_cables_and_ends_where_they_are_full() {
    let desk = desk();
    desk.write("sites.csv", "name,demand,prize\nA,1,30\nB,10,70\n");
    let curve = desk.gsp(0, &format!("tradeoff {INPUT} --cables cables.csv --source-capacity 10 --budgets 199,200,300,900 --json")).json();
    let points = curve["points"].as_array().unwrap().iter();
    let won = Vec::from_iter(points.map(|it| json!([it["cost"], it["prizes"], it["prize_bound"]])));
    assert_eq!(json!(won), json!([[0, 0, 0], [200, 30, 30], [300, 70, 70], [300, 70, 70]]));
}

#[test]
fn an_existing_link_shows_beside_its_cable() {
    let desk = desk();
    desk.write("built.csv", "from,to\nPlant,A\nA,B\n");
    desk.write("cables.csv", "name,capacity,rate\nThin,10,0.1\nThick,20,0.2\n");
    desk.gsp(0, &format!("solve {INPUT} --existing built.csv --cables cables.csv -o map.svg"));
    let picture = desk.read("map.svg");
    let widest = |colour: &str| {
        let start = format!(r#"stroke="{colour}" stroke-width=""#);
        let widths = picture.split(&start).skip(1).map(|rest| rest.split('"').next().unwrap());
        widths.map(|width| width.parse().unwrap()).fold(0.0, f64::max)
    };
    let (existing, cable) = (widest("#e3a126"), widest("#0072b2"));
    assert!(cable > 4.0 && existing > cable + 3.0, "{existing} and {cable}");
}
