//! Reading STP.

use gsp_core::{Cost, Disjoint, Instance, InstanceBuilder, NodeId, Point, Surface};

use super::{MAGIC, VERSION};
use crate::Input;
use crate::error::{Error, Result, bail, quoted};
use crate::table::unambiguous;

/// Reads an instance from the text of an STP file.
pub fn parse(text: &str) -> Result<Instance, Error> {
    parse_input(text).map(Input::into_instance)
}

/// Also tells an empty Terminals section, which asks for nothing, from none at all.
pub(crate) fn parse_input(text: &str) -> Result<Input> {
    if text.trim().is_empty() {
        bail!("the file is empty");
    }
    let mut parser = Parser::default();
    for (index, line) in text.lines().enumerate() {
        if !parser.plain_edge(line.as_bytes()) {
            parser.line(line).map_err(|error| error.at_line(index + 1))?;
        }
    }
    let states_requirements = parser.has_requirements || parser.has_terminals;
    Ok(Input { states_requirements, ..parser.finish()?.into() })
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Outside,
    Comment,
    Graph,
    Terminals,
    Requirements,
    Coordinates,
    Gsp,
    Other,
}

#[derive(Default)]
struct Parser {
    builder: InstanceBuilder,
    section: Section,
    nodes: Option<usize>,
    links: Vec<(NodeId, NodeId, Cost)>,
    existing: Vec<usize>,
    terminals: Vec<NodeId>,
    terminal_pairs: usize,
    declared_links: Option<usize>,
    declared_terminals: Option<usize>,
    has_terminals: bool,
    has_requirements: bool,
    awaits_eof: bool,
}

impl Parser {
    /// Takes `E a b cost` in whole numbers, which is nearly all of a large file, at speed.
    fn plain_edge(&mut self, line: &[u8]) -> bool {
        let (Section::Graph, Some(nodes), [b'E', b' ', rest @ ..]) =
            (self.section, self.nodes, line)
        else {
            return false;
        };
        let (mut numbers, mut at, mut digits) = ([0u32; 3], 0, 0);
        for &byte in rest {
            match byte {
                b'0'..=b'9' if digits < 9 => {
                    numbers[at] = numbers[at] * 10 + u32::from(byte - b'0');
                    digits += 1;
                }
                b' ' if digits > 0 && at < 2 => (at, digits) = (at + 1, 0),
                _ => return false,
            }
        }
        let [from, to] = [numbers[0], numbers[1]].map(|node| (node as usize).wrapping_sub(1));
        let plain = at == 2 && digits > 0 && from < nodes && to < nodes;
        if plain {
            self.links.push((NodeId::new(from), NodeId::new(to), numbers[2].into()));
        }
        plain
    }

    fn line(&mut self, line: &str) -> Result<()> {
        let mut words = Words(line);
        let Some(word) = words.next() else { return Ok(()) };
        match (self.section, word.to_ascii_lowercase().as_str()) {
            (Section::Outside, "section") => self.open(&mut words)?,
            (Section::Outside, "eof") => self.awaits_eof = false,
            (Section::Outside, _) if word.eq_ignore_ascii_case(MAGIC) => {
                self.awaits_eof = true;
                words.rest();
            }
            (Section::Outside, _) => bail!("expected SECTION or EOF, found {}", quoted(word)),
            (_, "section" | "eof") => bail!("the section above is not closed; add END"),
            (_, "end") => self.section = Section::Outside,
            (Section::Comment, "name") => _ = self.builder.name(words.text()),
            (Section::Comment | Section::Other, _) => _ = words.rest(),
            (_, key) => self.statement(key, &mut words)?,
        }
        match words.next() {
            Some(extra) => bail!("{} is one value too many on this line", quoted(extra)),
            None => Ok(()),
        }
    }

    fn open(&mut self, words: &mut Words<'_>) -> Result<()> {
        let name = words.expect("the section's name")?;
        self.section = match name.to_ascii_lowercase().as_str() {
            "comment" | "comments" => Section::Comment,
            "graph" => Section::Graph,
            "terminals" => Section::Terminals,
            "requirements" => Section::Requirements,
            "coordinates" => Section::Coordinates,
            "gsp" => Section::Gsp,
            "presolve" | "tree" | "drawing" => Section::Other,
            // Skipping a misspelt section, or one with constraints, would solve another problem.
            _ => bail!(
                "gsp does not know the section {}; it reads Comment, Graph, Terminals, \
                 Requirements, Coordinates and Gsp",
                quoted(name)
            ),
        };
        self.has_terminals |= self.section == Section::Terminals;
        self.has_requirements |= self.section == Section::Requirements;
        words.rest();
        Ok(())
    }

    fn statement(&mut self, key: &str, words: &mut Words<'_>) -> Result<()> {
        match (self.section, key) {
            (Section::Graph, "nodes") if self.nodes.is_none() => {
                let nodes = words.count("nodes", Instance::MAX_NODES)?;
                self.builder.add_nodes(*self.nodes.insert(nodes));
            }
            (Section::Graph, "edges") => {
                self.declared_links = Some(words.count("links", Instance::MAX_LINKS)?);
            }
            (Section::Graph, "e") => {
                let (from, to, cost) = (self.node(words)?, self.node(words)?, words.cost()?);
                self.links.push((from, to, cost));
            }
            (Section::Graph, "arcs" | "a") => {
                bail!("directed arcs are not supported; write each link once, as an E line")
            }
            (Section::Terminals, "terminals") => {
                self.declared_terminals = Some(words.count("terminals", usize::MAX)?);
            }
            (Section::Terminals, "t" | "root") => {
                let node = self.node(words)?;
                self.terminals.push(node);
            }
            (Section::Terminals | Section::Requirements, "tp") => {
                let (from, to) = (self.node(words)?, self.node(words)?);
                self.builder.require(from, to, 1);
                self.terminal_pairs += 1;
            }
            (Section::Requirements, "k") => {
                let (node, level) = (self.node(words)?, words.paths()?);
                self.builder.require_level(node, level);
            }
            (Section::Requirements, "r") => {
                let (from, to, paths) = (self.node(words)?, self.node(words)?, words.paths()?);
                self.builder.require(from, to, paths);
            }
            (Section::Coordinates, _) if key.bytes().all(|letter| letter == b'd') => {
                let (node, x) = (self.node(words)?, words.coordinate()?);
                let y = if key == "d" { 0.0 } else { words.coordinate()? };
                self.builder.place(node, Point { x, y });
                (2..key.len()).try_for_each(|_| words.coordinate().map(drop))?;
            }
            (Section::Gsp, _) => self.extension(key, words)?,
            _ => bail!("a line that starts with {} does not belong here", quoted(key)),
        }
        Ok(())
    }

    fn extension(&mut self, key: &str, words: &mut Words<'_>) -> Result<()> {
        match key {
            "version" if words.count("versions", usize::MAX)? == VERSION => {}
            "version" => bail!("the file was written by a later gsp; upgrade to read it"),
            "label" => {
                let node = self.node(words)?;
                self.builder.name_node(node, words.text());
            }
            "existing" => match words.expect("a link's number")?.parse() {
                Ok(link) if (1..=self.links.len()).contains(&link) => self.existing.push(link - 1),
                _ => bail!("expected the number of an E line, from 1 to {}", self.links.len()),
            },
            _ => match (key, words.expect("a value")?.to_ascii_lowercase().as_str()) {
                ("disjoint", "edge") => _ = self.builder.disjoint(Disjoint::Edge),
                ("disjoint", "node") => _ = self.builder.disjoint(Disjoint::Node),
                ("surface", "plane") => _ = self.builder.surface(Surface::Plane),
                ("surface", "earth") => _ = self.builder.surface(Surface::Earth),
                _ => bail!("expected Label, Existing, Disjoint edge|node or Surface plane|earth"),
            },
        }
        Ok(())
    }

    fn node(&self, words: &mut Words<'_>) -> Result<NodeId> {
        let Some(nodes) = self.nodes else { bail!("the Nodes line must come before this one") };
        let word = words.expect("a node")?;
        match word.parse::<usize>() {
            Ok(number) if (1..=nodes).contains(&number) => Ok(NodeId::new(number - 1)),
            _ => bail!("there is no node {}; nodes are numbered from 1 to {nodes}", quoted(word)),
        }
    }

    fn check_whole(&self) -> Result<()> {
        if self.section != Section::Outside {
            bail!("the file is cut short: its last section has no END");
        }
        if self.awaits_eof && !self.has_requirements {
            bail!("the file may be cut short; if it is whole, add a last line that says EOF");
        }
        if self.nodes.is_none() {
            bail!("there is no Graph section with a Nodes line");
        }
        let (links, terminals) = (self.links.len(), self.terminals.len());
        if let Some(declared) = self.declared_links.filter(|&declared| declared != links) {
            bail!("the Edges line says {declared}, but {links} are listed; correct one of them");
        }
        match self.declared_terminals {
            Some(declared) if declared > terminals && self.terminal_pairs == 0 => bail!(
                "the Terminals line says {declared}, but {terminals} are listed; \
                 correct one of them"
            ),
            _ => Ok(()),
        }
    }

    fn finish(mut self) -> Result<Instance> {
        self.check_whole()?;
        let implied_level = u32::from(!self.has_requirements && self.terminal_pairs == 0);
        for &node in &self.terminals {
            self.builder.mark_terminal(node).require_level(node, implied_level);
        }
        self.existing.sort_unstable();
        for (index, (from, to, cost)) in self.links.into_iter().enumerate() {
            match self.existing.binary_search(&index) {
                Ok(_) => self.builder.add_existing_link(from, to, cost),
                Err(_) => self.builder.add_link(from, to, cost),
            };
        }
        self.builder.build().map_err(Error::new)
    }
}

/// What is left of a line.
struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    /// The next word, unless a `#` comment begins.
    fn next(&mut self) -> Option<&'a str> {
        let line = self.0.trim_start();
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        self.0 = rest;
        (!word.is_empty() && !word.starts_with('#')).then_some(word)
    }

    fn rest(&mut self) -> &'a str {
        std::mem::take(&mut self.0).trim()
    }

    /// The rest of the line, without its quotes. Escapes are those of JSON.
    fn text(&mut self) -> String {
        let text = self.rest();
        serde_json::from_str(text).unwrap_or_else(|_| text.trim_matches('"').to_owned())
    }

    fn expect(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| Error::new(format_args!("the line ends where {what} belongs")))
    }

    fn count(&mut self, things: &str, limit: usize) -> Result<usize> {
        let word = self.expect("a number")?;
        if !word.bytes().all(|digit| digit.is_ascii_digit()) {
            bail!("the number of {things} must be a whole number, not {}", quoted(word));
        }
        match word.parse() {
            Ok(count) if count <= limit => Ok(count),
            _ => bail!("{} {things} are over the limit of {limit}", quoted(word)),
        }
    }

    fn paths(&mut self) -> Result<u32> {
        self.count("paths", u32::MAX as usize).map(|paths| paths as u32)
    }

    fn cost(&mut self) -> Result<Cost> {
        let word = self.expect("a cost")?;
        let cost = word.parse().or_else(|error| unambiguous(word).ok_or(error)?.parse());
        cost.map_err(|error| {
            Error::new(format_args!("{}: {error}{}", quoted(word), comma_advice(word)))
        })
    }

    fn coordinate(&mut self) -> Result<f64> {
        let word = self.expect("a coordinate")?;
        match unambiguous(word).and_then(|plain| plain.parse::<f64>().ok()) {
            Some(value) if value.is_finite() => Ok(value),
            _ => bail!("a coordinate must be a number, not {}{}", quoted(word), comma_advice(word)),
        }
    }
}

fn comma_advice(word: &str) -> &'static str {
    if word.contains(',') {
        "; a comma may separate decimals or thousands, so use a point or none"
    } else {
        ""
    }
}
