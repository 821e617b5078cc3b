//! Limits on routes, availability and purposes, from the files to the result and back.

use serde_json::json;

use crate::{Desk, assert_says};

/// A ring of five with two chords, in kilometres.
fn desk() -> Desk {
    let desk = Desk::new();
    let rows = "S,A,1,10\nA,B,1,10\nB,C,1,10\nC,D,1,10\nD,S,1,10\nS,B,3,12\nS,C,4,12\n";
    desk.write("ring.csv", &format!("from,to,cost,length_km\n{rows}"));
    desk
}

const RING: &str = "ring.csv --sources S --paths 2";

#[test]
fn each_algorithm_that_takes_limits_keeps_them() {
    for algorithm in ["auto", "exact", "lns"] {
        let cost = |limit: &str| {
            let args = format!("solve {RING} --json -a {algorithm} --iterations 500 {limit}");
            desk().gsp(0, &args).json()["cost"].clone()
        };
        assert_eq!(cost("--max-route-after-failure 40km"), 5);
        assert_eq!(cost("--max-route-after-failure 39999"), 8);
        assert_eq!(cost("--max-route 19km"), 11);
        assert_eq!(cost("--max-hops 2"), 5);
    }
    assert_says(&desk().gsp(2, &format!("solve {RING} -a ga --max-hops 2")).err, &["route limits"]);
}

#[test]
fn a_site_may_have_a_limit_of_its_own() {
    let desk = desk();
    desk.write("sites.csv", "name,max_route_km\nA,\nB,12\nC,20\nD,\n");
    let input = "ring.csv --sites sites.csv --sources S --max-route 10km";
    assert_eq!(desk.gsp(0, &format!("solve {input} --json")).json()["cost"], 6);
    for format in ["stp", "graphml", "json"] {
        desk.gsp(0, &format!("convert {input} whole.{format}"));
        assert_eq!(desk.gsp(0, &format!("solve whole.{format} --json")).json()["cost"], 6);
    }
    desk.write("sites.csv", "name,max_route\nA,\nB,12\nC,20\nD,\n");
    assert_says(&desk.gsp(2, &format!("solve {input}")).err, &["max_route_km or max_route_m"]);
}

#[test]
fn the_least_limit_that_can_be_kept_is_named() {
    let desk = desk();
    let args = format!("solve {RING} --max-route-after-failure 21km");
    let reply = desk.gsp(1, &args);
    assert_says(
        &(reply.out + &reply.err),
        &["from A to S is 22 km if the link S - A fails", "--max-route-after-failure 22km"],
    );
    let long = &desk.gsp(1, &format!("{args} --json")).json()["long_routes"][0];
    assert_eq!(json!([long["from"], long["length"], long["limit"]]), json!(["A", 22, 21]));
    desk.gsp(0, &format!("solve {RING} --max-route-after-failure 22km"));
}

#[test]
fn a_stored_design_is_held_to_the_limits_and_assessed() {
    let desk = desk();
    desk.gsp(0, &format!("solve {RING} -o one.json"));
    let verify = |status, more: &str| {
        desk.gsp(status, &format!("verify ring.csv one.json --sources S --paths 2 {more}")).out
    };
    assert_says(&verify(1, "--max-route-after-failure 32km"), &["invalid", "is 40 km if the link"]);
    assert_says(
        &verify(0, "--cuts-per-1000km 876 --repair-hours 1"),
        &["Availability", "B: 99.999402%"],
    );
}

#[test]
fn availability_and_purposes_are_in_the_result() {
    let desk = Desk::new();
    desk.write("links.csv", "from,to,cost,availability\nS,A,1,0.9\nS,A,2,80%\nA,B,1,99.5\n");
    assert_says(&desk.gsp(2, "solve links.csv --sources S").err, &["availability", "80%"]);
    desk.write("links.csv", "from,to,cost,availability\nS,A,1,0.9\nS,A,2,0.8\nA,B,1,99.5\n");
    desk.write("sites.csv", "name,paths,x,y,availability %\nS,,0,0,\nA,2,1,0,\nB,1,2,0,50\n");
    let args = "solve links.csv --sites sites.csv --sources S --json -o design.geojson";
    let result = desk.gsp(0, args).json();
    let shares = [0, 1].map(|at| result["availability"][at]["availability"].as_f64().unwrap());
    assert!(
        (shares[0] - 0.98).abs() + (shares[1] - 0.98 * 0.995 * 0.5).abs() < 1e-12,
        "{shares:?}"
    );
    assert_eq!(
        result["links"][0]["without"],
        json!({"loss": "unprotected", "sites": 1, "names": ["A"]})
    );
    assert_eq!(
        result["links"][2]["without"],
        json!({"loss": "cut_off", "sites": 1, "names": ["B"]})
    );
    assert_says(&desk.read("design.geojson"), &["\"cut_off\"", "\"downtime_hours\""]);
}

#[test]
fn a_limit_that_could_mean_nothing_is_refused() {
    let desk = desk();
    desk.write("bare.csv", "from,to,cost\nS,A,1\n");
    desk.write("gap.csv", "from,to,cost,length\nS,A,1,5\nA,B,1,\n");
    desk.write("built.csv", "from,to\nA,C\n");
    for (args, says) in [
        ("bare.csv --sources S --max-route 2km", "no lengths"),
        ("gap.csv --sources S --max-route 20", "the length is missing"),
        ("ring.csv --sources S --existing built.csv --max-route 20km", "has no length"),
        ("ring.csv --sources S --max-route-after-failure 50km", "--paths 2"),
        ("ring.csv --sources S --repair-hours 4", "--cuts-per-1000km"),
        ("bare.csv --sources S --repair-hours 4 --cuts-per-1000km 2", "--length-unit"),
    ] {
        assert_says(&desk.gsp(2, &format!("solve {args}")).err, &[says]);
    }
}

#[test]
fn a_route_between_two_sites_is_named_once() {
    let reply = desk().gsp(1, "solve ring.csv --terminals A,C --max-route 19km");
    assert_eq!(reply.out.matches("The shortest route").count(), 1, "{}", reply.out);
    let reply = desk().gsp(1, "solve ring.csv --paths 1 --max-route 19km");
    assert_eq!(reply.out.matches("is 20 km").count(), 3, "A - C, A - D and B - D:\n{}", reply.out);
}

#[test]
fn a_limit_that_is_no_length_is_refused_in_one_line() {
    let refusal = "error: --max-route must be a length such as 2500, in metres, or 20km\n";
    assert_eq!(desk().gsp(2, &format!("solve {RING} --max-route 6ms")).err, refusal);
}
