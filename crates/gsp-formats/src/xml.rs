//! XML read element by element, in memory that does not grow with the file.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::limits::{MAX_ATTRIBUTES, MAX_DEPTH, too_deep};
use crate::text::line_at;
use crate::{Error, Result};

/// A cursor that stands within some element. Whoever takes a child must read it to its end.
#[derive(Clone)]
pub(crate) struct XmlStream<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
    /// An offset and its line, since counting from the top each time is slow.
    counted: (usize, usize),
}

/// The start of an element.
pub(crate) struct Tag<'a> {
    start: BytesStart<'a>,
    pub(crate) line: usize,
}

/// One record of a file, such as a placemark, as a tree.
pub(crate) struct Element<'a> {
    pub(crate) tag: Tag<'a>,
    text: String,
    pub(crate) children: Vec<Self>,
}

impl<'a> XmlStream<'a> {
    /// A cursor within the root element, and that element.
    pub(crate) fn open(text: &'a str) -> Result<(Self, Tag<'a>)> {
        refuse_entities(text)?;
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut stream = Self { text, reader, depth: 0, counted: (0, 1) };
        let root = stream.child()?.ok_or_else(|| damaged("there is no element"))?;
        Ok((stream, root))
    }

    /// Enters the next child, or leaves the element if it has no more.
    pub(crate) fn child(&mut self) -> Result<Option<Tag<'a>>> {
        self.child_after(&mut None)
    }

    /// Like [`child`](Self::child), and adds the text that comes first to `text`.
    pub(crate) fn child_after(&mut self, text: &mut Option<String>) -> Result<Option<Tag<'a>>> {
        let mut keep = |piece: &str| text.iter_mut().for_each(|text| text.push_str(piece));
        loop {
            let offset = self.reader.buffer_position() as usize;
            let event = self.reader.read_event();
            let line = self.line(offset);
            match event.map_err(|error| damaged(error).at_line(line))? {
                Event::Start(_) if self.depth == MAX_DEPTH => return Err(too_deep().at_line(line)),
                Event::Start(start) => {
                    self.depth += 1;
                    return Ok(Some(Tag { start, line }));
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(None);
                }
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => return Err(damaged("an element is not closed").at_line(line)),
                Event::Text(piece) => keep(&piece),
                Event::CData(piece) => keep(&piece),
                Event::GeneralRef(name) => {
                    match (name.resolve_char_ref(), resolve_predefined_entity(&name)) {
                        (Ok(Some(letter)), _) => keep(letter.encode_utf8(&mut [0; 4])),
                        (_, Some(piece)) => keep(piece),
                        _ => return Err(damaged("a & starts no known entity").at_line(line)),
                    }
                }
                _ => {}
            }
        }
    }

    /// Leaves the element, and returns the text directly within it.
    pub(crate) fn text(&mut self) -> Result<String> {
        let mut text = Some(String::new());
        while self.child_after(&mut text)?.is_some() {
            self.skip()?;
        }
        Ok(text.unwrap_or_default())
    }

    /// Leaves the element.
    pub(crate) fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.child()?;
        }
        Ok(())
    }

    /// Leaves the element that `tag` started, and returns it whole.
    pub(crate) fn element(&mut self, tag: Tag<'a>) -> Result<Element<'a>> {
        self.element_within(tag, &mut 0)
    }

    fn element_within(&mut self, tag: Tag<'a>, count: &mut usize) -> Result<Element<'a>> {
        *count += 1;
        if *count > MAX_ATTRIBUTES {
            let fault = format_args!("a record is over the limit of {MAX_ATTRIBUTES} elements");
            return Err(tag.fault(fault));
        }
        let (mut text, mut children) = (Some(String::new()), Vec::new());
        while let Some(child) = self.child_after(&mut text)? {
            children.push(self.element_within(child, count)?);
        }
        Ok(Element { tag, text: text.unwrap_or_default(), children })
    }

    /// Fails if anything follows the root element, as where two files were joined.
    pub(crate) fn close(mut self) -> Result<()> {
        self.child()?.map_or(Ok(()), |tag| {
            Err(tag.fault("a second document starts here; keep one in each file"))
        })
    }

    fn line(&mut self, offset: usize) -> usize {
        let (from, line) = self.counted;
        self.counted = (offset, line + line_at(&self.text.as_bytes()[from..], offset - from) - 1);
        self.counted.1
    }
}

impl Tag<'_> {
    /// The name, without its namespace.
    pub(crate) fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub(crate) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        let fault = |error: &dyn Display| damaged(error).at_line(self.line);
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| fault(&error))?;
            if attribute.key.into_inner() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                return value.map(Some).map_err(|error| fault(&error));
            }
        }
        Ok(None)
    }

    pub(crate) fn required(&self, name: &str) -> Result<Cow<'_, str>> {
        let missing = || self.fault(format_args!("<{}> needs the attribute {name}", self.name()));
        self.attribute(name)?.ok_or_else(missing)
    }

    pub(crate) fn fault(&self, message: impl Display) -> Error {
        Error::new(message).at_line(self.line)
    }
}

impl Element<'_> {
    /// The text directly within it, trimmed.
    pub(crate) fn text(&self) -> &str {
        self.text.trim()
    }

    pub(crate) fn children_called(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag.name() == name)
    }

    /// The text of the first element that `path` leads to.
    pub(crate) fn text_at(&self, path: &[&str]) -> Option<&str> {
        path.iter()
            .try_fold(self, |parent, name| parent.children_called(name).next())
            .map(Self::text)
    }
}

/// Refuses whatever could declare an entity. Comments are not told apart: the search would have to
/// agree with the parser on where each one ends.
fn refuse_entities(text: &str) -> Result<()> {
    let declared = |doctype: usize| Some(doctype + text[doctype..].find("<!ENTITY")?);
    let Some(offset) = text.find("<!DOCTYPE").and_then(declared) else { return Ok(()) };
    let message = "XML entities are never expanded; write their text in place and remove this";
    Err(Error::new(message).at_line(line_at(text.as_bytes(), offset)))
}

fn damaged(error: impl Display) -> Error {
    Error::new(format_args!("the XML is damaged or cut short: {error}"))
}
