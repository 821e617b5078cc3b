//! OpenStreetMap's XML, as its web site, Overpass and JOSM save it.

use std::str::FromStr;

use gsp_geo::Point;

use super::element::{Body, Element, Kind, Member, Vertex, Visit, check_remark};
use crate::xml::{self, Tag, XmlStream};
use crate::{Result, quoted};

/// Shows `visit` every element of one `kind`.
pub(crate) fn scan(text: &str, kind: Kind, visit: Visit<'_>) -> Result<()> {
    let (mut xml, _) = XmlStream::open(text)?;
    while let Some(tag) = xml.child()? {
        if tag.name() == kind.name() && !is_deleted(&tag)? {
            show(&xml.element(tag)?, kind, visit)?;
        } else if tag.name() == "remark" {
            check_remark(&xml.text()?)?;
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
    let body = match (kind, element.children_called("center").next()) {
        (_, Some(centre)) => Body::Point(point(&centre.tag)?),
        (Kind::Node, _) => Body::Point(point(&element.tag)?),
        (Kind::Way, _) => Body::Way(vertices(element)?),
        (Kind::Relation, _) => {
            let mut ways = Vec::new();
            for member in element.children_called("member") {
                if member.tag.attribute("type")?.as_deref() == Some("way") {
                    let role = member.tag.attribute("role")?.unwrap_or_default();
                    ways.extend(Member::new(number(&member.tag, "ref")?, &role, vertices(member)?));
                }
            }
            Body::Relation(ways)
        }
    };
    let mut tags = Vec::new();
    for xml::Element { tag, .. } in element.children_called("tag") {
        tags.extend(tag.attribute("k")?.zip(tag.attribute("v")?));
    }
    let tags = tags.iter().map(|(key, value)| (&**key, &**value)).collect();
    visit(Element { id: number(&element.tag, "id")?, tags, body })
}

fn vertices(way: &xml::Element<'_>) -> Result<Vec<Vertex>> {
    let vertex = |xml::Element { tag, .. }: &xml::Element<'_>| {
        Ok(match (tag.attribute("lat")?, tag.attribute("ref")?) {
            (Some(_), _) => Vertex::At(point(tag)?),
            (None, Some(_)) => Vertex::Node(number(tag, "ref")?),
            (None, None) => Vertex::Missing,
        })
    };
    way.children_called("nd").map(vertex).collect()
}

fn point(tag: &Tag<'_>) -> Result<Point> {
    Ok(Point { x: number(tag, "lon")?, y: number(tag, "lat")? })
}

fn number<T: FromStr>(tag: &Tag<'_>, attribute: &str) -> Result<T> {
    let text = tag.required(attribute)?;
    let fault = |_| tag.fault(format_args!("{attribute} is {}, which is no number", quoted(&text)));
    text.parse().map_err(fault)
}
