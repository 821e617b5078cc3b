//! GML, the Graph Modelling Language: nested lists of keys and values.

use crate::graph::{Attributes, Groups};
use crate::limits::{MAX_ATTRIBUTES, MAX_DEPTH, too_deep, too_many_attributes};
use crate::{Error, Graph, Result, bail, quoted};

pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Result<Graph> {
    let mut lexer = Lexer { rest: text, line: 1, entries: 0 };
    let mut graph = None;
    let mut read = || {
        while let Some(key) = lexer.key(0)? {
            match lexer.token()? {
                Token::Open if key.eq_ignore_ascii_case("graph") => {
                    if graph.is_some() {
                        bail!("a second graph starts here; keep one in each file");
                    }
                    graph = Some(read_graph(&mut lexer, notes)?);
                }
                first => _ = lexer.value(key, first, 0)?,
            }
        }
        Ok(())
    };
    read().map_err(|error: Error| error.at_line(lexer.line))?;
    graph.ok_or_else(|| Error::new("there is no graph [ ... ] in the file"))
}

/// Holds only one node or edge as a tree at a time.
fn read_graph(lexer: &mut Lexer<'_>, notes: &mut Vec<String>) -> Result<Graph> {
    let (mut graph, mut groups) = (Graph::new("line", "line"), Groups::default());
    while let Some(entry) = lexer.entry(1)? {
        lexer.entries = 0;
        match &*entry.key.to_ascii_lowercase() {
            "node" if entry.value_of("isGroup").is_some_and(|flag| flag == "1") => {
                groups.push(entry.line, entry.row(&[("id", "id")])?);
            }
            "node" => graph.nodes.push_row(entry.line, &entry.row(&[("id", "id")])?)?,
            "edge" => {
                let row = entry.row(&[("from", "source"), ("to", "target")])?;
                graph.edges.push_row(entry.line, &row)?;
            }
            "directed" => graph.directed = entry.text().as_deref() == Some("1"),
            key @ ("name" | "label" | "crs") if let Some(text) = entry.text() => {
                graph.facts.push_attribute(key, &text)?;
            }
            _ => {}
        }
    }
    groups.add_linked(&mut graph, notes)?;
    Ok(graph)
}

struct Entry<'a> {
    key: &'a str,
    line: usize,
    value: Value<'a>,
}

enum Value<'a> {
    Text(&'a str),
    List(Vec<Entry<'a>>),
}

impl Entry<'_> {
    fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    fn children(&self) -> &[Self] {
        match &self.value {
            Value::List(entries) => entries,
            Value::Text(_) => &[],
        }
    }

    fn text(&self) -> Option<String> {
        match self.value {
            Value::Text(text) => Some(unescape(text.trim())).filter(|text| !text.is_empty()),
            Value::List(_) => None,
        }
    }

    fn value_of(&self, key: &str) -> Option<String> {
        self.children().iter().find(|entry| entry.is(key))?.text()
    }

    fn fault(&self, message: impl std::fmt::Display) -> Error {
        Error::new(message).at_line(self.line)
    }

    /// The attributes of this node or edge: first its `own` keys under their titles, then the rest.
    fn row(&self, own: &[(&str, &str)]) -> Result<Attributes> {
        let mut row = Vec::new();
        for &(title, key) in own {
            let value = self
                .value_of(key)
                .ok_or_else(|| self.fault(format_args!("the {} has no {key}; add it", self.key)))?;
            row.push((title.to_owned(), value));
        }
        // NetworkX writes a tuple as a repeated key.
        let mut axes = ["pos x", "pos y"].into_iter();
        for entry in self.children().iter().filter(|entry| !own.iter().any(|own| entry.is(own.1))) {
            if let Some(text) = entry.text() {
                let axis = if entry.is("pos") { axes.next() } else { None };
                row.push((axis.unwrap_or(entry.key).to_owned(), text));
            }
            if entry.is("graphics") {
                for (title, axis) in [("graphics x", "x"), ("graphics y", "y")] {
                    row.extend(entry.value_of(axis).map(|text| (title.to_owned(), text)));
                }
            }
        }
        Ok(row)
    }
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
    End,
}

struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    /// How many the tree that is being read holds.
    entries: usize,
}

impl<'a> Lexer<'a> {
    /// The next key, unless the list ends here, or at depth 0 the file.
    fn key(&mut self, depth: usize) -> Result<Option<&'a str>> {
        match self.token()? {
            Token::Word(key) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                Ok(Some(key))
            }
            Token::End if depth == 0 => Ok(None),
            Token::Close if depth > 0 => Ok(None),
            Token::End => bail!("the file is cut short: a [ is not closed"),
            Token::Word(text) | Token::Quoted(text) => {
                bail!("expected a key, found {}", quoted(text))
            }
            Token::Open | Token::Close => bail!("expected a key, found a bracket"),
        }
    }

    fn entry(&mut self, depth: usize) -> Result<Option<Entry<'a>>> {
        let Some(key) = self.key(depth)? else { return Ok(None) };
        self.entries += 1;
        if self.entries > MAX_ATTRIBUTES {
            return Err(too_many_attributes());
        }
        let (line, first) = (self.line, self.token()?);
        Ok(Some(Entry { key, line, value: self.value(key, first, depth)? }))
    }

    /// The value of `key`, which starts with the token `first`.
    fn value(&mut self, key: &str, first: Token<'a>, depth: usize) -> Result<Value<'a>> {
        match first {
            Token::Open if depth == MAX_DEPTH => Err(too_deep()),
            Token::Open => {
                let entries = std::iter::from_fn(|| self.entry(depth + 1).transpose());
                entries.collect::<Result<_>>().map(Value::List)
            }
            Token::Word(text) | Token::Quoted(text) => Ok(Value::Text(text)),
            Token::Close | Token::End => bail!("the key {} has no value", quoted(key)),
        }
    }

    fn token(&mut self) -> Result<Token<'a>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let word_end = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"');
            return Ok(match self.rest.chars().next() {
                None => Token::End,
                Some('#') => {
                    self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                    continue;
                }
                Some(bracket @ ('[' | ']')) => {
                    self.take(1);
                    if bracket == '[' { Token::Open } else { Token::Close }
                }
                Some('"') => match self.rest[1..].find('"') {
                    Some(length) => Token::Quoted(&self.take(length + 2)[1..=length]),
                    None => bail!("a double quote opens here and is not closed"),
                },
                Some(_) => {
                    Token::Word(self.take(self.rest.find(word_end).unwrap_or(self.rest.len())))
                }
            });
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }
}

/// Replaces the character entities in which GML writes quotes and whatever is not ASCII.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', piece));
        plain.push(first);
        plain.push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    /// The names of ISO 8859-1 from U+00A0 on.
    const LATIN_1: &str = "\
        nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
        reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
        frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
        Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
        Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
        egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde \
        ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    let code = match name {
        "amp" => 0x26,
        "quot" => 0x22,
        "apos" => 0x27,
        "lt" => 0x3c,
        "gt" => 0x3e,
        _ if name.starts_with("#x") => u32::from_str_radix(&name[2..], 16).ok()?,
        _ if name.starts_with('#') => name[1..].parse().ok()?,
        _ => 0xa0 + LATIN_1.split(' ').position(|each| each == name)? as u32,
    };
    char::from_u32(code)
}
