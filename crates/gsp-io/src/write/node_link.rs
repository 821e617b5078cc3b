//! NetworkX's node-link JSON.

use std::fmt::{self, Formatter};

use gsp_core::NodeId;
use serde_json::{Value, json};

use super::{View, joined};

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let (instance, ids, [x, y]) = (view.instance(), view.ids(), view.axes());
    let id = |node: NodeId| Value::from(&*ids[node.index()]);
    let nodes = instance.nodes().map(|node| {
        let level = instance.requirements().level(node);
        let mut entry = json!({ "id": id(node), "label": view.name(node), "paths": level });
        if let Some(at) = instance.position(node) {
            (entry[x], entry[y]) = (at.x.into(), at.y.into());
        }
        entry
    });
    let edges = view.links().map(|(_, link)| {
        let (from, to, cost, existing) =
            (id(link.from), id(link.to), link.listed_cost, link.existing);
        format!(r#"{{"source":{from},"target":{to},"cost":{cost},"existing":{existing}}}"#)
    });
    writeln!(out, "{{\n  \"directed\": false,\n  \"multigraph\": true,")?;
    writeln!(out, "  \"graph\": {},", json!({ "name": instance.name(), "gsp_format": 1 }))?;
    writeln!(out, "  \"nodes\": [\n    {}\n  ],", joined(nodes, ",\n    "))?;
    writeln!(out, "  \"edges\": [\n    {}\n  ]\n}}", joined(edges, ",\n    "))
}
