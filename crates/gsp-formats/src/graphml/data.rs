//! The attributes of GraphML: their declarations, their values, and yEd's drawings.

use std::collections::HashMap;

use crate::graph::Attributes;
use crate::limits::{MAX_ATTRIBUTES, too_many_attributes};
use crate::xml::{Tag, XmlStream};
use crate::{FORMAT_KEY, Result};

/// Every row takes every default, so their number and length are bounded.
const MOST_DEFAULT_BYTES: usize = 4096;

/// The declared attributes.
#[derive(Default)]
pub(super) struct Keys {
    titles: HashMap<String, String>,
    pub(super) node_defaults: Attributes,
    pub(super) edge_defaults: Attributes,
    default_bytes: usize,
    /// Whether gsp wrote the file, so that the spaces around a value belong to it.
    literal: bool,
}

impl Keys {
    pub(super) fn declare(&mut self, xml: &mut XmlStream<'_>, key: &Tag<'_>) -> Result<()> {
        let id = key.required("id")?.into_owned();
        let title = key.attribute("attr.name")?.map_or_else(|| id.clone(), String::from);
        let mut value = String::new();
        while let Some(tag) = xml.child()? {
            let text = xml.text()?;
            if tag.name() == "default" {
                value = text.trim().to_owned();
            }
        }
        self.literal |= title == FORMAT_KEY;
        let is_new = self.titles.insert(id, title.clone()).is_none();
        if self.titles.len() > MAX_ATTRIBUTES {
            return Err(too_many_attributes().at_line(key.line));
        }
        if value.is_empty() || !is_new {
            return Ok(());
        }
        self.default_bytes += 16 + value.len();
        if self.default_bytes > MOST_DEFAULT_BYTES {
            return Err(key.fault("the keys' defaults are over the limit of 4 KiB; remove some"));
        }
        let given = key.attribute("for")?;
        for (domain, defaults) in
            [("node", &mut self.node_defaults), ("edge", &mut self.edge_defaults)]
        {
            if given.as_ref().is_none_or(|given| given == domain || given == "all") {
                defaults.push((title.clone(), value.clone()));
            }
        }
        Ok(())
    }

    /// Adds the value of a `<data>` to `row`.
    pub(super) fn read_data(
        &self,
        xml: &mut XmlStream<'_>,
        data: &Tag<'_>,
        row: &mut Attributes,
    ) -> Result<()> {
        let mut text = Some(String::new());
        while let Some(drawn) = xml.child_after(&mut text)? {
            read_drawing(xml, &drawn, row)?;
        }
        let text = text.unwrap_or_default();
        let text = if self.literal { &text } else { text.trim() };
        if let Some(key) = data.attribute("key")?.filter(|_| self.literal || !text.is_empty()) {
            let title = self.titles.get(&*key).map_or(&*key, String::as_str);
            push(row, data, title, text.to_owned())?;
        }
        Ok(())
    }
}

fn push(row: &mut Attributes, tag: &Tag<'_>, title: &str, value: String) -> Result<()> {
    if row.len() == MAX_ATTRIBUTES {
        return Err(too_many_attributes().at_line(tag.line));
    }
    row.push((title.to_owned(), value));
    Ok(())
}

/// yEd keeps names and places within its drawings.
fn read_drawing(xml: &mut XmlStream<'_>, tag: &Tag<'_>, row: &mut Attributes) -> Result<()> {
    if matches!(tag.name(), "NodeLabel" | "EdgeLabel") {
        return match xml.text()?.trim() {
            "" => Ok(()),
            label => push(row, tag, "label", label.to_owned()),
        };
    }
    if tag.name() == "Geometry" {
        // It gives a corner of the node's box, and links run between centres.
        for (title, axis, size) in [("graphics x", "x", "width"), ("graphics y", "y", "height")] {
            let Some(corner) = tag.attribute(axis)? else { continue };
            let size = tag.attribute(size)?.and_then(|size| size.parse().ok()).unwrap_or(0.0);
            let centre = corner.parse().map(|corner: f64| (corner + size / 2.0).to_string());
            push(row, tag, title, centre.unwrap_or_else(|_| corner.into_owned()))?;
        }
    }
    while let Some(inner) = xml.child()? {
        read_drawing(xml, &inner, row)?;
    }
    Ok(())
}
