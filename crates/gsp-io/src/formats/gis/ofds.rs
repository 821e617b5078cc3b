//! The Open Fibre Data Standard's JSON. Its nodes and spans hold GeoJSON geometries, so they are
//! rearranged as features.

use gsp_geo::Crs;
use serde_json::Value;

use crate::error::{Result, bail, quoted};
use crate::formats::json_stream::JsonStream;
use crate::formats::{geojson, json};
use crate::layers::Layer;

/// The nodes and spans of `root`, if it is a package of networks or one network.
pub(in crate::formats) fn read(root: &JsonStream<'_>) -> Result<Option<Layer>> {
    let networks: Vec<&str> = match ["networks", "nodes", "spans"].map(|key| root.has_list(key)) {
        [true, false, _] => root.items("networks").collect(),
        [_, _, true] => vec![root.text()],
        _ => return Ok(None),
    };
    let mut layer = Layer::new("", Some(Crs::wgs84()), "feature");
    for (number, text) in (1..).zip(&networks) {
        let network = JsonStream::open(text)?;
        // An id is unique only within its network.
        let prefix = if networks.len() == 1 {
            layer.name = network.member("name")?.as_str().unwrap_or_default().to_owned();
            String::new()
        } else {
            format!("{number}/")
        };
        add_features(&network, &prefix, &mut layer)
            .map_err(|error| error.at(format_args!("network {number}")))?;
    }
    if layer.geometries.is_empty() {
        bail!("no network has nodes or spans in the file itself; links to others are not fetched");
    }
    Ok(Some(layer))
}

fn add_features(network: &JsonStream<'_>, prefix: &str, layer: &mut Layer) -> Result<()> {
    let lists = [("nodes", "location", &["id"][..]), ("spans", "route", &["start", "end"])];
    for (list, shape, references) in lists.into_iter().filter(|list| network.has_list(list.0)) {
        for item in network.items(list) {
            let Value::Object(mut properties) = json::parse(item)? else {
                bail!("each of {} must be an object", quoted(list))
            };
            for &key in references {
                if let Some(id) = properties.get(key).and_then(json::text) {
                    properties.insert(key.to_owned(), format!("{prefix}{id}").into());
                }
            }
            let geometry = properties.remove(shape).unwrap_or_default();
            let properties = Value::Object(properties);
            let feature = format!(r#"{{"geometry":{geometry},"properties":{properties}}}"#);
            geojson::push_feature(layer, &feature)?;
        }
    }
    Ok(())
}
