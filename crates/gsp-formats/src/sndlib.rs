//! SNDlib networks, native and XML. Their demands are traffic, not paths, and are not read.

use crate::xml::{Element, XmlStream};
use crate::{Dialect, Graph, Result, Table, bail, quoted};

/// The values that follow a link's ends in the native format, under their XML names.
const LINK_VALUES: [&str; 4] =
    ["preInstalledCapacity", "preInstalledCapacityCost", "routingCost", "setupCost"];

struct Node {
    line: usize,
    id: String,
    position: Option<[String; 2]>,
}

pub(crate) fn read_native(text: &str, notes: &mut Vec<String>) -> Result<Graph> {
    let mut native = Native {
        section: None,
        depth: 0,
        nodes: Vec::new(),
        links: Table::new(Dialect::Graph, "line"),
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
    graph(name.unwrap_or_default().trim(), &native.nodes, on_earth, native.links, notes)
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
                self.nodes.push(Node { line, id: id.into(), position: None });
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
                    self.links.push_attribute(title, text)?;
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

pub(crate) fn read_xml(text: &str, notes: &mut Vec<String>) -> Result<Graph> {
    let ((mut xml, _), mut found) = (XmlStream::open(text)?, None);
    while let Some(tag) = xml.child()? {
        if tag.name() == "networkStructure" && found.is_none() {
            let links = Table::new(Dialect::Graph, "line");
            found.insert(Structure { nodes: Vec::new(), links, on_earth: true }).read(&mut xml)?;
        } else {
            xml.skip()?;
        }
    }
    xml.close()?;
    let Some(Structure { nodes, links, on_earth }) = found else {
        bail!("there is no <networkStructure>, so this is not an SNDlib network");
    };
    graph("", &nodes, on_earth, links, notes)
}

/// What a `<networkStructure>` holds.
struct Structure {
    nodes: Vec<Node>,
    links: Table,
    on_earth: bool,
}

impl Structure {
    /// Adds the nodes and links at any depth within the element.
    fn read(&mut self, xml: &mut XmlStream<'_>) -> Result<()> {
        while let Some(tag) = xml.child()? {
            if tag.name() == "nodes" {
                self.on_earth = tag.attribute("coordinatesType")?.as_deref() != Some("pixel");
            }
            match tag.name() {
                "node" => self.add_node(&xml.element(tag)?)?,
                "link" => self.add_link(&xml.element(tag)?)?,
                _ => self.read(xml)?,
            }
        }
        Ok(())
    }

    fn add_node(&mut self, node: &Element<'_>) -> Result<()> {
        let coordinate = |axis| node.text_at(&["coordinates", axis]).unwrap_or_default().to_owned();
        let position = node.text_at(&["coordinates"]).map(|_| ["x", "y"].map(coordinate));
        let (line, id) = (node.tag.line, node.tag.required("id")?.into_owned());
        self.nodes.push(Node { line, id, position });
        Ok(())
    }

    fn add_link(&mut self, link: &Element<'_>) -> Result<()> {
        self.links.start_row(link.tag.line);
        for (title, name) in [("from", "source"), ("to", "target")] {
            let missing = || link.tag.fault(format_args!("the link has no <{name}>"));
            self.links.push_attribute(title, link.text_at(&[name]).ok_or_else(missing)?)?;
        }
        // The schema lets a link leave out values that are zero.
        let paths = [
            &["preInstalledModule", "capacity"][..],
            &["preInstalledModule", "cost"],
            &["routingCost"],
            &["setupCost"],
        ];
        for (title, path) in LINK_VALUES.into_iter().zip(paths) {
            self.links.push_attribute(title, link.text_at(path).unwrap_or("0"))?;
        }
        for (title, name) in [("moduleCapacity", "capacity"), ("moduleCost", "cost")] {
            if let Some(text) = link.text_at(&["additionalModules", "addModule", name]) {
                self.links.push_attribute(title, text)?;
            }
        }
        Ok(())
    }
}

fn graph(
    name: &str,
    nodes: &[Node],
    on_earth: bool,
    links: Table,
    notes: &mut Vec<String>,
) -> Result<Graph> {
    let axes = if on_earth { ["lon", "lat"] } else { ["x", "y"] };
    if !on_earth {
        notes.push("the coordinates are pixels, not degrees".into());
    }
    let mut graph = Graph { edges: links, ..Graph::new("line", "line") };
    graph.facts.push_attribute("name", name)?;
    for node in nodes {
        graph.nodes.start_row(node.line);
        graph.nodes.push_attribute("id", &node.id)?;
        for (axis, text) in axes.into_iter().zip(node.position.iter().flatten()) {
            graph.nodes.push_attribute(axis, text)?;
        }
    }
    Ok(graph)
}
