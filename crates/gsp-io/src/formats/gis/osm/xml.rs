//! OpenStreetMap's XML, as its web site, Overpass and JOSM save it.

use std::str::FromStr;

use gsp_core::Point;

use super::{Body, Element, Kind, Member, Visit};
use crate::error::{Result, bail, quoted};
use crate::formats::xml::{self, Tag, XmlStream};

/// Shows `visit` every element of one `kind`.
pub(in crate::formats::gis) fn scan(text: &str, kind: Kind, visit: Visit<'_>) -> Result<()> {
    let (mut xml, _) = XmlStream::open(text)?;
    while let Some(tag) = xml.child()? {
        if tag.name() == kind.name() && !is_deleted(&tag)? {
            show(&xml.element(tag)?, kind, visit)?;
        } else if tag.name() == "remark" {
            // Overpass ends an answer that it cut short with this, and closes the file as usual.
            let remark = xml.text()?;
            if remark.contains("runtime error") {
                bail!("the download is incomplete: {}; fetch it again", quoted(remark.trim()));
            }
        } else {
            xml.skip()?;
        }
    }
    xml.close()
}

fn is_deleted(tag: &Tag<'_>) -> Result<bool> {
    Ok(tag.attribute("action")?.as_deref() == Some("delete")
        || tag.attribute("visible")?.as_deref() == Some("false"))
}

fn show(element: &xml::Element<'_>, kind: Kind, visit: Visit<'_>) -> Result<()> {
    let (own, children) = (&element.tag, |name| element.children_called(name).map(|it| &it.tag));
    let body = match kind {
        Kind::Node => Body::Node(Point { x: number(own, "lon")?, y: number(own, "lat")? }),
        Kind::Way => Body::Way(children("nd").map(|nd| number(nd, "ref")).collect::<Result<_>>()?),
        Kind::Relation => {
            let mut ways = Vec::new();
            for member in children("member") {
                if member.attribute("type")?.as_deref() == Some("way") {
                    let role = member.attribute("role")?.unwrap_or_default();
                    ways.extend(Member::new(number(member, "ref")?, &role));
                }
            }
            Body::Relation(ways)
        }
    };
    let mut tags = Vec::new();
    for tag in children("tag") {
        tags.extend(tag.attribute("k")?.zip(tag.attribute("v")?));
    }
    let tags = tags.iter().map(|(key, value)| (&**key, &**value)).collect();
    visit(Element { id: number(own, "id")?, tags, body })
}

fn number<T: FromStr>(tag: &Tag<'_>, attribute: &str) -> Result<T> {
    let text = tag.required(attribute)?;
    let fault = |_| tag.fault(format_args!("{attribute} is {}, which is no number", quoted(&text)));
    text.parse().map_err(fault)
}
