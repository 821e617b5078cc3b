use gsp_core::{Features, Instance, Point, RiskGroup, Rng, Surface};
use gsp_io::{Format, Input, Reader};
use gsp_testkit::{MODES, PROTECTION, random_instance, subsets, with_features};
use rand::{RngExt, SeedableRng};

use crate::{links, read};

const AWKWARD: [&str; 12] = [
    "<script>",
    "=1+1",
    "a,\"b\"",
    "R&D",
    "'@x",
    "back\\slash",
    "Río",
    "]]>",
    "",
    " a\tb\r\n",
    "1",
    "# n0",
];

/// A random instance with awkward names, some of them shared, and with some positions.
fn decorated(seed: u64) -> Instance {
    let mut rng = Rng::seed_from_u64(seed);
    let instance = random_instance(&mut rng, MODES[seed as usize % 2], 6, 8);
    let mut builder = instance.to_builder();
    builder.name = AWKWARD[seed as usize % AWKWARD.len()].into();
    builder.surface = [Surface::Plane, Surface::Earth][rng.random_range(0..2)];
    for node in instance.nodes() {
        if rng.random_bool(0.8) {
            builder.name_node(node, AWKWARD[rng.random_range(0..AWKWARD.len())]);
        }
        if node.index() == 0 || rng.random_bool(0.8) {
            builder.place(
                node,
                Point { x: rng.random_range(-180.0..180.0), y: rng.random_range(-90.0..90.0) },
            );
        }
        if rng.random_bool(0.2) {
            builder.mark_terminal(node);
        }
    }
    if seed.is_multiple_of(7) {
        builder.clear_requirements();
    }
    let [a, b] = [0, 1].map(gsp_core::NodeId::new);
    builder.add_link(a, b, "12345678901.123456789012345678".parse().unwrap());
    builder.build().unwrap()
}

fn facts(instance: &Instance) -> String {
    let nodes: Vec<_> =
        instance.nodes().map(|node| (instance.node_name(node), instance.position(node))).collect();
    let links: Vec<_> = instance.links().collect();
    format!(
        "{:?}",
        (
            instance.name(),
            instance.disjoint(),
            instance.surface(),
            nodes,
            links,
            instance.requirements(),
            instance.features(),
            (instance.safe_links(), instance.risk_groups(), instance.prizes(), instance.budget())
        )
    )
}

#[test]
fn stp_and_graphml_lose_nothing() {
    for seed in 0..400 {
        let input = Input::from(decorated(seed));
        for format in [Format::Stp, Format::GraphMl] {
            let again = read("copy", crate::written(format, &input));
            assert_eq!(facts(again.instance()), facts(input.instance()), "{format:?}, seed {seed}");
        }
    }
}

#[test]
fn every_feature_survives_each_format_that_claims_it_and_a_rebuild() {
    let all = subsets(&[&PROTECTION[..], &[Features::PRIZES, Features::BUDGET]].concat());
    for (seed, features) in (0..512).zip(all.into_iter().cycle()) {
        let instance = with_features(&mut Rng::seed_from_u64(seed), &decorated(seed), features);
        let mut builder = instance.to_builder();
        if features.intersects(Features::RISK_GROUPS) {
            for name in AWKWARD.into_iter().chain(["a;b", "none", "[1]"]).skip(seed as usize % 15) {
                builder
                    .risk_groups
                    .push(RiskGroup::new(name, [gsp_core::LinkId::new(name.len() % 2)]));
            }
        }
        let input = Input::from(builder.build().unwrap());
        let instance = input.instance();
        for format in [Format::Stp, Format::GraphMl] {
            let text = crate::written(format, &input);
            assert_eq!(facts(read("copy", &*text).instance()), facts(instance), "{text}");
            // An option makes the reader take the instance apart and build it again.
            let rebuilt = Reader::new().allow_spurs(true).parse("copy", &*text).unwrap();
            let mut expected = instance.to_builder();
            expected.rules.spurs = true;
            let expected = expected.build().unwrap();
            assert_eq!(facts(rebuilt.instance()), facts(&expected), "{text}");
        }
        let text = crate::written(Format::Json, &input);
        let model = |it: &Instance| {
            let requirements = it.requirements();
            let needs = (requirements.sources(), requirements.pairs(), it.prizes(), it.budget());
            format!(
                "{:?}",
                (it.features(), it.disjoint(), it.safe_links(), it.risk_groups(), needs)
            )
        };
        assert_eq!(model(read("copy", &*text).instance()), model(instance), "{text}");
    }
}

#[test]
fn names_stay_text_in_the_other_formats() {
    let rows = AWKWARD[..8].iter().enumerate().map(|(at, name)| {
        format!("\"'{}\",{},1\n", name.replace('"', "\"\""), 170 - 45 * at as i32)
    });
    let input = read("a.csv", format!("name,lon,lat\n{}", rows.collect::<String>()));
    assert!(links(&input).starts_with("'<script>-=1+1 "));
    for format in [Format::Csv, Format::Json, Format::GeoJson] {
        assert_eq!(
            links(&read("copy", crate::written(format, &input))),
            links(&input),
            "{format:?}"
        );
    }
    assert!(crate::written(Format::Csv, &input).contains("\n'=1+1,\"'a,\"\"b\"\"\","));
    assert!(crate::written(Format::GeoJson, &input).contains("MultiLineString"));
    let dot = crate::written(Format::Dot, &input);
    for label in [r#""'a,\"b\"""#, r#""'R&amp;D""#, r#""'back\\slash""#] {
        assert!(dot.contains(label), "{dot}");
    }
}
