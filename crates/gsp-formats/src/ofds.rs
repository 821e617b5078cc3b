//! The Open Fibre Data Standard's JSON, whose nodes and spans are one layer.

use gsp_geo::Crs;

use crate::json::{self, Object};
use crate::{CellKind, Layer, Result, bail, geometry, quoted};

/// Each list of a network, the member that holds an item's geometry, and those that hold ids.
const LISTS: [(&str, &str, &[&str]); 2] =
    [("nodes", "location", &["id"]), ("spans", "route", &["start", "end"])];

/// The nodes and spans of `root`, if it is a package of networks or one network.
pub(crate) fn read(root: &Object<'_>) -> Result<Option<Layer>> {
    let package: Vec<_> = root.items("networks").filter_map(Object::of).collect();
    let networks = match ["networks", "nodes", "spans"].map(|key| root.has_list(key)) {
        [true, false, _] => &package,
        [_, _, true] => std::slice::from_ref(root),
        _ => return Ok(None),
    };
    let mut layer = Layer::new("", Some(Crs::wgs84()), "feature");
    if let [only] = networks {
        layer.name = only.text("name").unwrap_or_default().into();
    }
    for (number, network) in (1..).zip(networks) {
        // An id is unique only within its network.
        let prefix = if networks.len() == 1 { String::new() } else { format!("{number}/") };
        add_features(network, &prefix, &mut layer)
            .map_err(|error| error.at(format_args!("network {number}")))?;
    }
    if layer.geometries.is_empty() {
        bail!("no network has nodes or spans in the file itself; links to others are not fetched");
    }
    Ok(Some(layer))
}

fn add_features(network: &Object<'_>, prefix: &str, layer: &mut Layer) -> Result<()> {
    for (list, shape, references) in LISTS {
        for item in network.items(list) {
            let Some(item) = Object::of(item) else {
                bail!("each of {} must be an object", quoted(list))
            };
            let number = layer.table.len() + 1;
            let geometry = item.get(shape).map(geometry::json::read).transpose();
            let geometry = geometry.map_err(|error| error.at(format_args!("feature {number}")))?;
            layer.push_feature(number, geometry);
            for (key, json) in item.members().filter(|member| member.0 != shape) {
                match references.contains(&key).then(|| json::text(json)).flatten() {
                    Some(id) => {
                        layer.table.push_value(key, &[prefix, &id].concat(), CellKind::Text)?
                    }
                    None => json::push_property(&mut layer.table, key, json)?,
                }
            }
        }
    }
    Ok(())
}
