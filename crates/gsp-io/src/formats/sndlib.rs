//! SNDlib networks, native and XML. Their demands are traffic, not paths, and are not read.

use super::xml::{self, Xml, children, is};
use crate::error::{Result, bail, quoted};
use crate::network::Document;
use crate::table::{Origin, Table};

/// The values that follow a link's ends in the native format, under their XML names.
const LINK_VALUES: [&str; 4] =
    ["preInstalledCapacity", "preInstalledCapacityCost", "routingCost", "setupCost"];

struct Node {
    line: usize,
    id: String,
    position: Option<[String; 2]>,
}

pub(super) fn parse_native(text: &str, notes: &mut Vec<String>) -> Result<Document> {
    let mut native = Native {
        section: None,
        depth: 0,
        nodes: Vec::new(),
        links: Table::new(Origin::Graph, "line"),
        has_links: false,
    };
    for (number, line) in (1..).zip(text.lines()) {
        let spaced =
            line.split('#').next().unwrap_or_default().replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        native.line(number, &words).map_err(|error| error.at_line(number))?;
    }
    if native.section.is_some() || !native.has_links {
        bail!("the file is cut short, or is no network: it needs whole NODES and LINKS sections");
    }
    // The format calls all coordinates longitude and latitude, but some networks hold pixels.
    let is_angle =
        |text: &str, limit: f64| !text.parse().is_ok_and(|value: f64| value.abs() > limit);
    let mut positions = native.nodes.iter().filter_map(|node| node.position.as_ref());
    let on_earth = positions.all(|[x, y]| is_angle(x, 180.0) && is_angle(y, 90.0));
    let name = text.lines().take(10).find_map(|line| line.strip_prefix("# network "));
    Ok(document(name.unwrap_or_default().trim(), &native.nodes, on_earth, native.links, notes))
}

struct Native {
    section: Option<String>,
    /// The brackets that are open within a section that is skipped.
    depth: usize,
    nodes: Vec<Node>,
    links: Table,
    has_links: bool,
}

impl Native {
    fn line(&mut self, line: usize, words: &[&str]) -> Result<()> {
        match (self.section.as_deref(), words) {
            (_, []) => {}
            (None, [first, ..]) if first.starts_with('?') => {}
            (None, [name, "("] | [name, "(", ")"]) => {
                self.has_links |= name.eq_ignore_ascii_case("LINKS");
                self.section = (words.len() == 2).then(|| name.to_ascii_uppercase());
            }
            (None, [first, ..]) => {
                bail!("expected a section such as NODES (, found {}", quoted(first))
            }
            (Some(_), [")"]) if self.depth == 0 => self.section = None,
            (Some("NODES"), &[id] | &[id, "(", ")"]) => {
                self.nodes.push(Node { line, id: id.into(), position: None })
            }
            (Some("NODES"), &[id, "(", x, y, ")"]) => {
                let position = Some([x.trim_end_matches(',').into(), y.into()]);
                self.nodes.push(Node { line, id: id.into(), position });
            }
            (Some("NODES"), _) => bail!("expected a node: id ( longitude latitude )"),
            (Some("LINKS"), &[_, "(", from, to, ")", a, b, c, d, "(", ref modules @ .., ")"]) => {
                self.links.start_row(line);
                let ends = [("from", from), ("to", to)].into_iter();
                let module =
                    ["moduleCapacity", "moduleCost"].into_iter().zip(modules.iter().copied());
                for (title, text) in
                    ends.chain(LINK_VALUES.into_iter().zip([a, b, c, d])).chain(module)
                {
                    self.links.push_attribute(title, text);
                }
            }
            (Some("LINKS"), _) => {
                bail!("expected a link: id ( source target ), four numbers, ( modules )")
            }
            (Some(_), _) => {
                let count = |bracket| words.iter().filter(|&&word| word == bracket).count();
                self.depth = (self.depth + count("(")).saturating_sub(count(")"));
            }
        }
        Ok(())
    }
}

pub(super) fn read_xml(xml: &Xml<'_>, notes: &mut Vec<String>) -> Result<Document> {
    let Some(structure) = children(xml.root(), "networkStructure").next() else {
        bail!("there is no <networkStructure>, so this is not an SNDlib network");
    };
    let (mut nodes, mut links, mut on_earth) =
        (Vec::new(), Table::new(Origin::Graph, "line"), true);
    for element in structure.descendants() {
        let value = |path: &[&str]| xml::text_at(element, path);
        if is(&element, "nodes") {
            on_earth = element.attribute("coordinatesType") != Some("pixel");
        } else if is(&element, "node") {
            let position = value(&["coordinates"])
                .map(|_| ["x", "y"].map(|axis| value(&["coordinates", axis]).unwrap_or_default()));
            nodes.push(Node {
                line: xml.line(element),
                id: xml.required(element, "id")?.into(),
                position,
            });
        } else if is(&element, "link") {
            links.start_row(xml.line(element));
            for (title, name) in [("from", "source"), ("to", "target")] {
                let end = value(&[name])
                    .ok_or_else(|| xml.fault(element, format_args!("the link has no <{name}>")))?;
                links.push_attribute(title, &end);
            }
            // The schema lets a link leave out values that are zero.
            let paths = [
                &["preInstalledModule", "capacity"][..],
                &["preInstalledModule", "cost"],
                &["routingCost"],
                &["setupCost"],
            ];
            for (title, path) in LINK_VALUES.into_iter().zip(paths) {
                links.push_attribute(title, value(path).as_deref().unwrap_or("0"));
            }
            for (title, name) in [("moduleCapacity", "capacity"), ("moduleCost", "cost")] {
                value(&["additionalModules", "addModule", name])
                    .inspect(|text| links.push_attribute(title, text));
            }
        }
    }
    Ok(document("", &nodes, on_earth, links, notes))
}

fn document(
    name: &str,
    nodes: &[Node],
    on_earth: bool,
    links: Table,
    notes: &mut Vec<String>,
) -> Document {
    let axes = if on_earth { ["lon", "lat"] } else { ["x", "y"] };
    if !on_earth {
        notes.push("the coordinates are pixels, not degrees".into());
    }
    let mut sites = Table::new(Origin::Graph, "line");
    for node in nodes {
        sites.start_row(node.line);
        sites.push_attribute("id", &node.id);
        for (axis, text) in axes.into_iter().zip(node.position.iter().flatten()) {
            sites.push_attribute(axis, text);
        }
    }
    Document { prefers_distance: true, ..Document::graph(name, sites, links) }
}
