//! Reading STP.

use gsp_core::{Instance, InstanceBuilder, NodeId, Pair, Point};

use super::MAGIC;
use super::extension::Extension;
use super::needs::{Needs, TpLine};
use super::words::Words;
use crate::Input;
use crate::error::{Error, Result, bail, quoted};

/// Reads an instance from the text of an STP file.
pub fn parse(text: &str) -> Result<Instance, Error> {
    parse_input(text).map(Input::into_instance)
}

/// Also tells an empty Terminals section, which asks for nothing, from none at all. An owned `text`
/// is freed before the instance takes its room.
pub(crate) fn parse_input(text: impl AsRef<str>) -> Result<Input> {
    if text.as_ref().trim().is_empty() {
        bail!("the file is empty");
    }
    let mut parser = Parser::default();
    for (index, line) in text.as_ref().lines().enumerate() {
        if !parser.plain_edge(line.as_bytes()) {
            parser.line = index + 1;
            parser.take(line).map_err(|error| error.at_line(parser.line))?;
        }
    }
    parser.check_whole()?;
    let Parser { mut builder, nodes, needs, extension, mut notes, .. } = parser;
    let (states_requirements, mut warnings) =
        (needs.has_requirements || needs.has_terminals, vec![]);
    extension.add_sources(&needs.sources, &mut builder)?;
    needs.add_to(&mut builder, nodes.unwrap_or_default(), &mut notes, &mut warnings)?;
    drop(text);
    let instance = builder.build().map_err(Error::new)?;
    Ok(Input { notes, warnings, states_requirements, ..instance.into() })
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
    Presolve,
    Other,
}

#[derive(Default)]
struct Parser<'a> {
    /// The number of the line that is being read.
    line: usize,
    builder: InstanceBuilder,
    section: Section,
    nodes: Option<usize>,
    needs: Needs<'a>,
    extension: Extension,
    declared_links: Option<usize>,
    notes: Vec<String>,
    awaits_eof: bool,
}

impl<'a> Parser<'a> {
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
            self.builder.add_link(NodeId::new(from), NodeId::new(to), numbers[2].into());
        }
        plain
    }

    fn take(&mut self, line: &'a str) -> Result<()> {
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
            (Section::Comment, "name" | "name:") => self.builder.name = words.text(),
            (Section::Comment, "problem" | "problem:") => self.needs.name_problem(words.rest()),
            (Section::Presolve, "fixed") => self.note_fixed_cost(words.rest()),
            (Section::Comment | Section::Presolve | Section::Other, _) => _ = words.rest(),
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
            "presolve" => Section::Presolve,
            "tree" | "drawing" => Section::Other,
            // Skipping a misspelt section, or one with constraints, would solve another problem.
            _ => bail!(
                "gsp does not know the section {}; it reads Comment, Graph, Terminals, \
                 Requirements, Coordinates and Gsp",
                quoted(name)
            ),
        };
        self.needs.has_terminals |= self.section == Section::Terminals;
        self.needs.has_requirements |= self.section == Section::Requirements;
        words.rest();
        Ok(())
    }

    fn note_fixed_cost(&mut self, amount: &str) {
        if amount.parse() != Ok(0.0) {
            self.notes.push(format!(
                "the Presolve section gives a fixed cost of {} for links that are no longer in \
                 the file; costs and bounds leave it out",
                quoted(amount)
            ));
        }
    }

    fn statement(&mut self, key: &str, words: &mut Words<'a>) -> Result<()> {
        let nodes = self.nodes;
        match (self.section, key) {
            (Section::Graph, "nodes") if self.nodes.is_none() => {
                let nodes = words.count("nodes", Instance::MAX_NODES)?;
                self.builder.add_nodes(*self.nodes.insert(nodes));
            }
            (Section::Graph, "edges") => {
                self.declared_links = Some(words.count("links", Instance::MAX_LINKS)?);
            }
            (Section::Graph, "e") => {
                let (from, to, cost) =
                    (words.node(nodes)?, words.node(nodes)?, words.amount("a cost")?);
                self.builder.add_link(from, to, cost);
            }
            (Section::Graph, "arcs" | "a") => {
                bail!("directed arcs are not supported; write each link once, as an E line")
            }
            (Section::Terminals, "terminals") => {
                self.needs.declared = Some(words.count("terminals", usize::MAX)?);
            }
            (Section::Terminals, "t") => self.needs.terminals.push(words.node(nodes)?),
            (Section::Terminals, "root" | "rootp") => {
                self.needs.roots.push(words.node(nodes)?);
                self.needs.says_prizes |= key == "rootp";
            }
            (Section::Terminals, "tp") => {
                let (node, value) = (words.node(nodes)?, words.expect("a node or a prize")?);
                self.needs.tp_lines.push(TpLine { line: self.line, node, value });
            }
            (Section::Requirements, "k") => {
                self.needs.levels.push((words.node(nodes)?, words.paths()?));
            }
            (Section::Requirements, "r" | "tp") => {
                let (from, to) = (words.node(nodes)?, words.node(nodes)?);
                let paths = if key == "r" { words.paths()? } else { 1 };
                self.needs.pairs.push(Pair { from, to, paths });
            }
            (Section::Coordinates, _) if key.bytes().all(|letter| letter == b'd') => {
                let (node, x) = (words.node(nodes)?, words.coordinate()?);
                let y = if key == "d" { 0.0 } else { words.coordinate()? };
                self.builder.place(node, Point { x, y });
                (2..key.len()).try_for_each(|_| words.coordinate().map(drop))?;
            }
            (Section::Gsp, "source") => self.needs.sources.push(words.node(nodes)?),
            (Section::Gsp, "prize") => {
                self.needs.add_prize(words.node(nodes)?, words.amount("a prize")?)?;
            }
            (Section::Gsp, _) => self.extension.take(key, words, nodes, &mut self.builder)?,
            _ => bail!("a line that starts with {} does not belong here", quoted(key)),
        }
        Ok(())
    }

    fn check_whole(&self) -> Result<()> {
        if self.section != Section::Outside {
            bail!("the file is cut short: its last section has no END");
        }
        if self.awaits_eof && !self.needs.has_requirements {
            bail!("the file may be cut short; if it is whole, add a last line that says EOF");
        }
        if self.nodes.is_none() {
            bail!("there is no Graph section with a Nodes line");
        }
        match (self.declared_links, self.builder.links.len()) {
            (Some(declared), listed) if declared != listed => {
                bail!(
                    "the Edges line says {declared}, but {listed} are listed; correct one of them"
                )
            }
            _ => Ok(()),
        }
    }
}
