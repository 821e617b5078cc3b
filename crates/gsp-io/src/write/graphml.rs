//! GraphML that holds all of an instance.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use gsp_markup::text::escape;

use super::View;
use super::marks::{Mark, Marks};

pub(super) fn write(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let (ids, marks) = (view.ids(), Marks::new(view.instance()));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    keys(out, view)?;
    writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
    graph_data(out, view, &ids, &marks)?;
    nodes(out, view, &ids, &marks)?;
    for (id, (index, link)) in view.design.links().zip(view.links()) {
        let (from, to) = (escape(&ids[link.from.index()]), escape(&ids[link.to.index()]));
        write!(out, r#"    <edge source="{from}" target="{to}">"#)?;
        data(out, "cost", link.listed_cost)?;
        data(out, "existing", link.is_existing())?;
        all_data(out, marks.of_link(id))?;
        index.map_or(Ok(()), |index| data(out, "index", index))?;
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

fn keys(out: &mut Formatter<'_>, view: View<'_>) -> fmt::Result {
    let [x, y] = view.axes();
    let keys = [
        ("graph", "gsp_format", "int"),
        ("graph", "name", "string"),
        ("graph", "disjoint", "string"),
        ("graph", "pairs", "string"),
        ("node", "label", "string"),
        ("node", x, "double"),
        ("node", y, "double"),
        ("node", "terminal", "boolean"),
        ("node", "paths", "long"),
        ("edge", "cost", "double"),
        ("edge", "existing", "boolean"),
        ("edge", "index", "int"),
    ];
    let features = view.instance().features();
    let used = Marks::KEYS.into_iter().filter(|key| features.intersects(key.0));
    keys.into_iter().chain(used.map(|key| (key.1, key.2, key.3))).try_for_each(
        |(domain, name, kind)| {
            writeln!(
                out,
                r#"  <key id="{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>"#
            )
        },
    )
}

/// Pairs are no edges, which other programs would take for links.
fn graph_data(
    out: &mut Formatter<'_>,
    view: View<'_>,
    ids: &[Cow<'_, str>],
    marks: &Marks<'_>,
) -> fmt::Result {
    let instance = view.instance();
    write!(out, "    ")?;
    data(out, "gsp_format", marks.version())?;
    data(out, "name", escape(instance.name()))?;
    data(out, "disjoint", instance.disjoint().name())?;
    data(out, "pairs", escape(&view.pairs(ids).to_string()))?;
    all_data(out, marks.of_graph())?;
    writeln!(out)
}

fn nodes(
    out: &mut Formatter<'_>,
    view: View<'_>,
    ids: &[Cow<'_, str>],
    marks: &Marks<'_>,
) -> fmt::Result {
    let (instance, [x, y]) = (view.instance(), view.axes());
    let requirements = instance.requirements();
    for node in instance.nodes() {
        write!(out, r#"    <node id="{}">"#, escape(&ids[node.index()]))?;
        data(out, "label", escape(&view.name(node)))?;
        if let Some(at) = instance.position(node) {
            data(out, x, at.x)?;
            data(out, y, at.y)?;
        }
        data(out, "terminal", requirements.terminals().binary_search(&node).is_ok())?;
        data(out, "paths", requirements.level(node))?;
        all_data(out, marks.of_node(node))?;
        writeln!(out, "</node>")?;
    }
    Ok(())
}

fn all_data(
    out: &mut Formatter<'_>,
    mut marks: impl Iterator<Item = (&'static str, Mark)>,
) -> fmt::Result {
    marks.try_for_each(|(key, mark)| data(out, key, escape(&mark.to_string())))
}

fn data(out: &mut Formatter<'_>, key: &str, value: impl Display) -> fmt::Result {
    write!(out, r#"<data key="{key}">{value}</data>"#)
}
