//! The one form in which an instance is copied, sent and hashed loses nothing.

use gsp_core::{Features, Instance, InstanceError, Node, NodeId, Point, Rng, Surface};
use gsp_testkit::{MODES, random_instance, with_features};
use rand::{RngExt, SeedableRng};

#[test]
fn an_instance_comes_back_whole() {
    let mut seen = Features::empty();
    for seed in 0..300 {
        let rng = &mut Rng::seed_from_u64(seed);
        let plain = random_instance(rng, MODES[seed as usize % 2], 8, 14);
        let features = Features::from_bits_truncate(rng.random());
        let mut builder = with_features(rng, &plain, features).to_builder();
        (builder.name, builder.length_unit) = (format!("seed {seed}"), "ft".into());
        builder.surface = Surface::Earth;
        let position = Some(Point { x: rng.random(), y: rng.random() });
        builder.push_node(Node { name: Some("Łódź".into()), position, ..Node::default() });
        let instance = builder.build().unwrap();

        let sent = serde_json::to_string(&instance).unwrap();
        // The debug form also shows all that is derived from what is sent.
        for copy in [serde_json::from_str(&sent).unwrap(), instance.to_builder().build().unwrap()] {
            assert_eq!(format!("{copy:?}"), format!("{instance:?}"));
        }
        assert_eq!(instance.without(features).features() & features, Features::empty());
        seen |= instance.features();
    }
    assert_eq!(seen, Features::all());
}

#[test]
fn what_is_received_is_checked() {
    let sent = r#"{"nodes": {"count": 1}, "links": [{"from": 0, "to": 1, "listed_cost": "2"}]}"#;
    let error = serde_json::from_str::<Instance>(sent).unwrap_err();
    assert_eq!(error.to_string(), InstanceError::UnknownNode(NodeId::new(1)).to_string());
}
