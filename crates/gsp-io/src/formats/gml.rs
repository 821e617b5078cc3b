//! GML, the Graph Modelling Language: nested lists of keys and values.

use super::MAX_DEPTH;
use crate::error::{Error, Result, bail, quoted};
use crate::network::Document;
use crate::table::{Origin, Table};

pub(super) fn parse(text: &str) -> Result<Document> {
    let mut lexer = Lexer { rest: text, line: 1 };
    let top = lexer.list(0).map_err(|error| error.at_line(lexer.line))?;
    let graph = match top.iter().filter(|entry| entry.is("graph")).collect::<Vec<_>>()[..] {
        [] => bail!("there is no graph [ ... ] in the file"),
        [graph] => graph,
        [_, second, ..] => {
            return Err(second.fault("a second graph starts here; keep one in each file"));
        }
    };
    let (mut nodes, mut edges) =
        (Table::new(Origin::Graph, "line"), Table::new(Origin::Graph, "line"));
    for entry in graph.children() {
        if entry.is("node") {
            entry.add_row(&mut nodes, &[("id", "id")])?;
        } else if entry.is("edge") {
            entry.add_row(&mut edges, &[("from", "source"), ("to", "target")])?;
        }
    }
    let name = graph.value_of("name").or_else(|| graph.value_of("label")).unwrap_or_default();
    Ok(Document::graph(&name, nodes, edges))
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

    /// Adds this node or edge to `table`: first its `own` keys under their titles, then the rest.
    fn add_row(&self, table: &mut Table, own: &[(&str, &str)]) -> Result<()> {
        table.start_row(self.line);
        for (title, key) in own {
            let value = self
                .value_of(key)
                .ok_or_else(|| self.fault(format_args!("the {} has no {key}; add it", self.key)))?;
            table.push_attribute(title, &value);
        }
        // NetworkX writes a tuple as a repeated key.
        let mut axes = ["pos x", "pos y"].into_iter();
        for entry in self.children().iter().filter(|entry| !own.iter().any(|own| entry.is(own.1))) {
            if let Some(text) = entry.text() {
                let axis = if entry.is("pos") { axes.next() } else { None };
                table.push_attribute(axis.unwrap_or(entry.key), &text);
            }
            if entry.is("graphics") {
                for (title, axis) in [("graphics x", "x"), ("graphics y", "y")] {
                    entry.value_of(axis).inspect(|text| table.push_attribute(title, text));
                }
            }
        }
        Ok(())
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
}

impl<'a> Lexer<'a> {
    /// The entries up to the closing bracket, or at depth 0 up to the end.
    fn list(&mut self, depth: usize) -> Result<Vec<Entry<'a>>> {
        if depth > MAX_DEPTH {
            bail!("nesting is over the limit of {MAX_DEPTH}");
        }
        let mut entries = Vec::new();
        loop {
            let key = match self.token()? {
                Token::Word(key) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => key,
                Token::End if depth == 0 => return Ok(entries),
                Token::Close if depth > 0 => return Ok(entries),
                Token::End => bail!("the file is cut short: a [ is not closed"),
                Token::Word(text) | Token::Quoted(text) => {
                    bail!("expected a key, found {}", quoted(text))
                }
                Token::Open | Token::Close => bail!("expected a key, found a bracket"),
            };
            let line = self.line;
            let value = match self.token()? {
                Token::Open => Value::List(self.list(depth + 1)?),
                Token::Word(text) | Token::Quoted(text) => Value::Text(text),
                Token::Close | Token::End => bail!("the key {} has no value", quoted(key)),
            };
            entries.push(Entry { key, line, value });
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
