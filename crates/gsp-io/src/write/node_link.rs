//! NetworkX's node-link JSON.

use std::fmt::{self, Formatter};

use gsp_core::{Disjoint, NodeId};
use serde_json::{Value, json};

use super::marks::{Mark, Marks, json_members};
use super::{View, joined};

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let (instance, ids, [x, y]) = (view.instance(), view.ids(), view.axes());
    let marks = Marks::new(instance);
    let id = |node: NodeId| Value::from(&*ids[node.index()]);
    let nodes = instance.nodes().map(|node| {
        let level = instance.requirements().level(node);
        let mut entry = json!({ "id": id(node), "label": view.name(node), "paths": level });
        if let Some(at) = instance.position(node) {
            (entry[x], entry[y]) = (at.x.into(), at.y.into());
        }
        with_marks(&entry, marks.of_node(node))
    });
    let edges = view.design.links().zip(view.links()).map(|(link_id, (_, link))| {
        let more = json_members(marks.of_link(link_id));
        let (from, to, cost, existing) =
            (id(link.from), id(link.to), link.listed_cost, link.is_existing());
        format!(r#"{{"source":{from},"target":{to},"cost":{cost},"existing":{existing}{more}}}"#)
    });
    let mut graph = json!({ "name": instance.name(), "gsp_format": marks.version() });
    if instance.disjoint() == Disjoint::Node {
        graph["disjoint"] = "node".into();
    }
    if !instance.requirements().pairs().is_empty() {
        graph["pairs"] = view.pairs(&ids);
    }
    writeln!(out, "{{\n  \"directed\": false,\n  \"multigraph\": true,")?;
    writeln!(out, "  \"graph\": {},", with_marks(&graph, marks.of_graph()))?;
    writeln!(out, "  \"nodes\": [\n    {}\n  ],", joined(nodes, ",\n    "))?;
    writeln!(out, "  \"edges\": [\n    {}\n  ]\n}}", joined(edges, ",\n    "))
}

/// Joined as text, since serde would round an amount to a float.
fn with_marks(object: &Value, marks: impl Iterator<Item = (&'static str, Mark)>) -> String {
    let mut text = object.to_string();
    text.insert_str(text.len() - 1, &json_members(marks));
    text
}
