//! The crate as its users see it. What the page does in a browser is tested in `web/test`.

use gsp_core::{
    Budget, Cost, Design, Instance, InstanceBuilder, LinkId, NodeId, Options, Outcome, Point,
    RiskGroup, Run, Solver, Surface,
};
use gsp_map::{Details, Map};
use gsp_testkit::markup::{HOSTILE, assert_sound, texts};
use gsp_testkit::{MODES, feasible_instance, optimal_design};
use serde_json::{Value, json};

/// Hands in a design and a bound that the test has chosen.
struct Given(Design, Option<Cost>);

impl Solver for Given {
    fn default_budget(&self) -> Budget {
        Budget::new()
    }

    fn search(&self, run: &Run<'_>) {
        run.offer(&self.0);
        self.1.into_iter().for_each(|bound| run.prove(bound));
    }
}

fn outcome(instance: &Instance, design: Design, bound: Option<u32>) -> Outcome {
    Given(design, bound.map(Cost::from)).solve(instance, &Options::new()).unwrap()
}

/// The map of building every link.
fn full_map(builder: InstanceBuilder) -> Map {
    let instance = builder.build().unwrap();
    Map::new(&instance, &outcome(&instance, Design::full(instance.link_count()), None))
}

/// Sites in a ring of links that cost 100 each.
fn ring(names: &[&str]) -> InstanceBuilder {
    let mut builder = Instance::builder();
    let nodes: Vec<NodeId> = names.iter().map(|&name| builder.add_node(name)).collect();
    for (at, &node) in nodes.iter().enumerate() {
        builder.add_link(node, nodes[(at + 1) % nodes.len()], Cost::from(100));
        builder.require_level(node, 2);
    }
    builder
}

fn placed_ring(surface: Surface, points: &[(f64, f64)], count: usize) -> Map {
    let mut builder = ring(&vec!["site"; count]);
    for (at, &(x, y)) in points.iter().enumerate() {
        builder.surface = surface;
        builder.place(NodeId::new(at), Point { x, y });
    }
    full_map(builder)
}

fn data(map: &Map) -> Value {
    let page = map.to_html();
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn places(map: &Map) -> Vec<(f64, f64)> {
    let place = |site: &Value| (site[1].as_f64().unwrap(), site[2].as_f64().unwrap());
    data(map)["sites"].as_array().unwrap().iter().map(place).collect()
}

fn distance(a: (f64, f64), b: (f64, f64)) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

fn closest(places: &[(f64, f64)]) -> f64 {
    let pairs = (0..places.len()).flat_map(|a| (0..a).map(move |b| distance(places[a], places[b])));
    pairs.fold(f64::INFINITY, f64::min)
}

#[test]
fn any_design_is_drawn_whole_and_the_same_each_time() {
    for (seed, mode) in (0..60).zip(MODES.into_iter().cycle()) {
        let instance = feasible_instance(seed, mode, 8, 14);
        let outcome = outcome(&instance, optimal_design(&instance), None);
        let map = Map::new(&instance, &outcome);
        assert_sound(&map.to_svg());
        assert_eq!(map.to_html(), Map::new(&instance, &outcome).to_html());
        assert!(closest(&places(&map)) > 0.02, "seed {seed}");
        let data = data(&map);
        let links = data["links"].as_array().unwrap();
        let with_role = |role: u64| links.iter().filter(|link| link[2] == role).count();
        assert_eq!(links.len(), instance.link_count());
        assert_eq!(with_role(1), instance.existing().count());
        assert_eq!(with_role(1) + with_role(2), outcome.design.count());
    }
}

#[test]
fn no_site_or_one_is_a_map_too() {
    assert_sound(&full_map(Instance::builder()).to_svg());
    assert_sound(&full_map(ring(&["alone"])).to_svg());
    assert_sound(&placed_ring(Surface::Plane, &[(-1e308, 0.0), (1e308, 1.0)], 2).to_svg());
    assert_sound(&placed_ring(Surface::Earth, &[(0.0, 90.0), (50.0, 90.0)], 2).to_svg());
}

#[test]
fn hostile_text_stays_text() {
    let map = full_map(ring(&HOSTILE)).with_title(HOSTILE[0]).with_note(HOSTILE[1]);
    let map = map.with_warning(HOSTILE[4]);
    let (shown, data) = (texts(&map.to_svg()), data(&map));
    for (at, name) in HOSTILE.into_iter().enumerate() {
        assert!(shown.contains(&name.replace('\u{7}', "\u{fffd}")), "{name}");
        assert_eq!(data["sites"][at][0], name);
    }
    assert_eq!(map.to_html().matches("<script").count(), 2);
    assert!(!map.to_html().contains("<!--"));
}

#[test]
fn only_a_proof_is_called_optimal() {
    let instance = ring(&["a"; 12]).build().unwrap();
    let shown = |bound| {
        texts(&Map::new(&instance, &outcome(&instance, Design::full(12), bound)).to_svg()).join("|")
    };
    assert!(shown(Some(1200)).contains("1,200|Cost|1,200|Lower bound|0%|Gap"));
    assert!(shown(Some(1200)).contains("Proven optimal"));
    assert!(shown(Some(900)).contains("1,200|Cost|900|Lower bound|25.00%|Gap"));
    assert!(shown(Some(900)).contains("Not proven optimal"));
    let page = Map::new(&instance, &outcome(&instance, Design::full(12), Some(900))).to_html();
    assert!(page.contains("<dt>Lower bound</dt><dd>900</dd></div><div><dt>Gap</dt><dd>25.00%"));
    assert!(!shown(None).contains("optimal") && !shown(None).contains("Gap"));
}

#[test]
fn north_is_up_and_the_date_line_splits_nothing() {
    let map = placed_ring(Surface::Earth, &[(179.0, 59.5), (-179.0, 59.5), (179.0, 60.5)], 3);
    let [corner, east, north] = places(&map)[..] else { panic!("three sites") };
    // At 60 degrees north, two degrees of longitude are as long as one of latitude.
    for (found, expected) in [(corner, (0.0, 1.0)), (east, (1.0, 1.0)), (north, (0.0, 0.0))] {
        assert!(distance(found, expected) < 1e-4, "{found:?}");
    }
    assert!((data(&map)["kilometres"].as_f64().unwrap() - 111.2).abs() < 0.1);
}

#[test]
fn a_map_of_the_world_claims_no_scale() {
    let map = placed_ring(Surface::Earth, &[(0.0, -30.0), (100.0, 60.0)], 2);
    assert!(data(&map)["kilometres"].is_null());
}

#[test]
fn sites_with_no_place_or_the_same_one_can_be_told_apart() {
    let map = placed_ring(Surface::Plane, &[(0.0, 0.0), (0.0, 0.0), (9.0, 9.0)], 4);
    let places = places(&map);
    assert!(closest(&places) > 0.005);
    assert!(distance(places[3], (0.5, 0.5)) < 0.05);
    assert!(map.to_svg().contains("guesses the place of 1 site"));
}

#[test]
fn an_automatic_layout_makes_a_ring_round() {
    for count in [12, 3000] {
        let places = places(&full_map(ring(&vec!["site"; count])));
        assert!(places.iter().all(|&at| (distance(at, (0.5, 0.5)) - 0.5).abs() < 0.05), "{count}");
    }
}

#[test]
fn a_sheet_of_candidates_is_thinned_and_the_map_says_so() {
    let mut builder = ring(&["site"; 60]);
    for (a, b) in (0..60).flat_map(|a| (0..a).map(move |b| (a, b))) {
        builder.add_link(NodeId::new(a), NodeId::new(b), Cost::from((a - b) as u32));
    }
    let instance = builder.build().unwrap();
    let design = Design::from_links(instance.link_count(), (0..60).map(LinkId::new));
    let map = Map::new(&instance, &outcome(&instance, design, None));
    let shown = data(&map)["links"].as_array().unwrap().len();
    assert!((60 + 60 * 3..=60 + 60 * 6).contains(&shown));
    assert!(map.to_svg().contains(&format!("shows {shown} of the 1,830 links")));
}

#[test]
fn the_examples_workbook_and_tables_agree_and_every_town_is_named() {
    let data = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data");
    let workbook = gsp_io::read_instance(data.join("iberia.xlsx")).unwrap();
    let mut reader = gsp_io::Reader::new();
    let tables = reader.sites(data.join("iberia/sites.csv")).read(data.join("iberia/links.csv"));
    let [first, second] = [&workbook, tables.unwrap().instance()]
        .map(|instance| full_map(instance.to_builder()).with_title("").to_svg());
    assert!(first == second);
    let shown = texts(&first);
    assert!(workbook.nodes().all(|town| shown.contains(&workbook.node_name(town).into_owned())));
}

#[test]
fn a_street_map_has_true_shapes_and_neither_idle_junctions_nor_their_names() {
    let at = |x, y| Point { x, y };
    let mut builder = Instance::builder();
    let places = [("Idle", -500.0), ("School", 0.0), ("Corner", 50.0), ("Clinic", 100.0)];
    let nodes = places.map(|(name, x)| {
        let node = builder.add_node(name);
        builder.place(node, at(x, 0.0));
        node
    });
    let links = [0, 1, 2].map(|end| builder.add_link(nodes[end], nodes[end + 1], Cost::from(1)));
    builder
        .require(nodes[1], nodes[3], 1)
        .risk_groups
        .push(RiskGroup::new(HOSTILE[0], [links[0], links[2]]));
    let instance = builder.build().unwrap();
    let plain = instance.without(gsp_core::Features::RISK_GROUPS);
    let outcome = outcome(&plain, Design::from_links(3, [links[1], links[2]]), None);

    let (bent, far) =
        ([at(50.0, 0.0), at(75.0, -20.0), at(100.0, 0.0)], [at(-500.0, 0.0), at(-400.0, 0.0)]);
    let mut details = Details::default();
    details.shapes = vec![&[], &[], &bent];
    details.streets = vec![&bent, &far];
    details.junctions = vec![true, false, true, false];
    details.flaws = vec![(at(50.0, 0.0), HOSTILE.concat())];
    (details.street_names, details.metres_per_unit) = (vec![None, None, Some("Quay")], Some(1.0));
    let map = Map::detailed(&instance, &outcome, &details);

    let data = data(&map);
    assert_eq!(data["sites"].as_array().unwrap().len(), 3);
    assert_eq!(data["shapes"], json!([[1, [750_000, 200_000]]]));
    assert_eq!(data["streets"], json!([[500_000, 0, 250_000, 200_000, 250_000, -200_000]]));
    assert_eq!(
        (&data["streetLinks"], &data["groups"]),
        (&json!([[null, [0]], ["Quay", [1]]]), &json!([[HOSTILE[0], [1], false]]))
    );
    assert_sound(&map.to_svg());
    let texts = texts(&map.to_svg());
    for (text, is_shown) in [("School", true), ("Corner", false), ("10 m", true)] {
        assert_eq!(texts.contains(&text.to_owned()), is_shown, "{text} in {texts:?}");
    }
}

#[test]
fn a_few_terminals_are_named_in_a_crowd_of_other_nodes() {
    let mut builder = ring(&["North", "South", "West"]);
    builder.add_nodes(900);
    for at in 0..903 {
        builder.place(NodeId::new(at), Point { x: (at * 7 % 30) as f64, y: (at / 30) as f64 });
    }
    let texts = texts(&full_map(builder).to_svg());
    assert!(texts.contains(&"South".to_owned()) && !texts.contains(&"500".to_owned()));
}

#[test]
fn a_ring_is_one_stroke_of_the_pen() {
    let svg =
        placed_ring(Surface::Plane, &[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)], 4).to_svg();
    let (_, ring) = svg.split_once(r##"stroke="#2569d6" stroke-width="2.5" d="m"##).unwrap();
    assert_eq!(ring.split_once('"').unwrap().0, "120 840 720 0 0-720-720 0 0 720");
}

#[test]
fn every_link_of_a_hub_is_drawn() {
    for spokes in 1..12 {
        let mut builder = Instance::builder();
        let hub = builder.add_node("hub");
        for spoke in 0..spokes {
            let site = builder.add_node("site");
            let [from, to] = if spoke == 0 { [hub, site] } else { [site, hub] };
            builder.add_link(from, to, Cost::from(1));
        }
        let svg = full_map(builder).to_svg();
        let (_, rest) = svg.split_once(r##"stroke="#2569d6" stroke-width="2.5" d=""##).unwrap();
        let strokes = rest.split_once('"').unwrap().0.replace('-', " ");
        let steps = strokes.split('m').skip(1).map(|it| it.split_whitespace().count() / 2 - 1);
        assert_eq!(steps.sum::<usize>(), spokes);
    }
}
