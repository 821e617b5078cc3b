//! What all of OpenStreetMap's encodings hold.

use gsp_geo::Point;

use crate::{Result, bail, quoted};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

pub(crate) struct Element<'a> {
    pub(super) id: i64,
    pub(super) tags: Vec<(&'a str, &'a str)>,
    pub(super) body: Body,
}

impl Element<'_> {
    pub(super) fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }
}

pub(super) enum Body {
    /// Also a way or a relation of which Overpass gives only the centre.
    Point(Point),
    Way(Vec<Vertex>),
    Relation(Vec<Member>),
}

#[derive(Clone, Copy)]
pub(super) enum Vertex {
    Node(i64),
    /// As Overpass's `out geom` gives it, in place of a node.
    At(Point),
    /// Overpass left it out, as it lies beyond the area that was asked for.
    Missing,
}

/// A way that is part of a polygon's outline, or of a hole in it.
pub(super) struct Member {
    pub(super) way: i64,
    pub(super) is_hole: bool,
    /// Empty unless the relation repeats them.
    pub(super) vertices: Vec<Vertex>,
}

impl Member {
    pub(super) fn new(way: i64, role: &str, vertices: Vec<Vertex>) -> Option<Self> {
        let is_hole = role == "inner";
        matches!(role, "" | "outer" | "inner").then_some(Self { way, is_hole, vertices })
    }
}

pub(crate) type Visit<'v> = &'v mut dyn FnMut(Element<'_>) -> Result<()>;
/// Shows a visitor every element of one kind.
pub(crate) type Scan<'s> = &'s dyn Fn(Kind, Visit<'_>) -> Result<()>;

/// Overpass ends an answer that it cut short with a remark, and closes the file as usual.
pub(super) fn check_remark(remark: &str) -> Result<()> {
    if remark.contains("runtime error") {
        bail!("the download is incomplete: {}; fetch it again", quoted(remark.trim()));
    }
    Ok(())
}
