//! What goes in, and what comes out.

use gsp_core::Point;

use crate::{Obstacles, Polylines};

/// Lines and sites in one coordinate system, and the rules that join them.
#[derive(Clone, Debug)]
pub struct Streets {
    /// The shape of each line.
    pub shapes: Polylines,
    /// What each line is.
    pub ways: Vec<Way>,
    /// Where the sites are.
    pub sites: Vec<Point>,
    /// The sites that are sources.
    pub sources: Vec<usize>,
    /// What drops may not cross, besides streets.
    pub obstacles: Obstacles,
    /// The metres of the widest gap that gets a link. Without it, that depends on what the gap is
    /// between.
    pub snap: Option<f64>,
    /// The most candidate drops of a site.
    pub drops: usize,
    /// The metres of the longest drop, or link to a loose piece.
    pub max_drop: f64,
}

/// What a line of [`Streets`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Way {
    /// What it is for.
    pub kind: WayKind,
    /// False for a bridge or a tunnel, which takes no drop and is in the way of none.
    pub at_grade: bool,
    /// When it is a link.
    pub access: Access,
    /// The cost of a metre of trench along it.
    pub rate: Option<f64>,
}

/// What a [`Way`] is for. A stretch that several lines draw is of the first of their kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WayKind {
    /// A source along its whole length.
    Source,
    /// A street or a path.
    Street,
    /// A road that takes no drop.
    Motorway,
    /// A line that is built, and can be tapped from the streets beside it.
    Duct,
    /// The drop of an earlier design, which leads to its site and no further.
    Drop,
}

/// When a [`Way`] is a link. A stretch that several lines draw has the first of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    /// Always, as it is in every design.
    Fixed,
    /// Unless it is loose and serves no site.
    Open,
    /// Only where a site has no other way.
    LastResort,
}

impl Way {
    /// An ordinary street.
    pub const STREET: Self =
        Self { kind: WayKind::Street, at_grade: true, access: Access::Open, rate: Some(1.0) };

    pub(super) fn takes_drops(self) -> bool {
        self.at_grade && self.kind != WayKind::Motorway
    }

    /// Whether a straight link from another line may end on it.
    pub(super) fn takes_links(self) -> bool {
        self.takes_drops() && self.access != Access::LastResort && self.kind != WayKind::Drop
    }

    pub(super) fn is_road(self) -> bool {
        matches!(self.kind, WayKind::Street | WayKind::Motorway)
    }

    /// What a stretch is that both draw.
    pub(super) fn merged(self, other: Self) -> Self {
        let (kind, is_off_grade) = (self.kind, !self.at_grade).min((other.kind, !other.at_grade));
        let rate = self.rate.into_iter().chain(other.rate).reduce(f64::min);
        Self { kind, at_grade: !is_off_grade, access: self.access.min(other.access), rate }
    }
}

/// The graph of [`Streets`]. Its nodes are the sites and then the junctions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StreetGraph {
    /// Where lines meet or end, and where drops arrive.
    pub junctions: Vec<Point>,
    /// The links: first the stretches of each line in its direction, then the straight ones.
    pub links: Vec<StreetLink>,
    /// The shape of each link, from its first end to its second.
    pub shapes: Polylines,
    /// The lines that are no links: loose pieces without sites, and last resorts that none needs.
    pub unused: Polylines,
    /// The sites with several drops, through which no route may pass.
    pub leaves: Vec<usize>,
    /// The sites that have no drop, with the metres to their nearest street.
    pub out_of_reach: Vec<(usize, f64)>,
    /// Each drawing is a line, and the drawing that it was laid over.
    pub(super) drawings: Vec<(u32, Option<Drawing>)>,
}

/// A link of a [`StreetGraph`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StreetLink {
    /// Its nodes.
    pub ends: [usize; 2],
    /// Its length.
    pub metres: f64,
    /// What it follows.
    pub course: Course,
    /// The cost of a metre: the lowest of its lines'. A straight link from or to a line that is
    /// free has that of the nearest street that is not.
    pub rate: f64,
    /// What sets it apart from a street, or a short drop to one.
    pub flaw: Option<Flaw>,
    pub(super) drawing: Drawing,
}

/// What a [`StreetLink`] follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    /// One line, or several that were drawn over one another.
    Along,
    /// The straight way from one line to another.
    Gap,
    /// The straight way to a street from a site or a source line, which is the link's first end.
    Drop,
}

/// The lines that draw one stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Drawing(pub(super) u32);

/// Why a planner should look at a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// A straight link joins lines that do not touch.
    Gap,
    /// A tunnel, a motorway or steps are the only way to a site.
    LastResort,
    /// A site has no clear way to a street, so its drop crosses something.
    WalledIn,
    /// A site's shortest drop is far longer than most.
    LongDrop,
}

impl Flaw {
    /// A few words for a legend.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gap => "link across a gap",
            Self::LastResort => "tunnel, motorway or steps",
            Self::WalledIn => "drop of a walled-in site",
            Self::LongDrop => "long drop",
        }
    }
}

impl StreetGraph {
    /// The lines that `link` follows, of which there are several if its stretch was drawn more than
    /// once. For a gap they are those that it starts on, and for a drop those that it ends on.
    pub fn lines(&self, link: &StreetLink) -> impl Iterator<Item = usize> + Clone {
        lines(&self.drawings, link.drawing)
    }
}

pub(super) fn lines(
    drawings: &[(u32, Option<Drawing>)],
    top: Drawing,
) -> impl Iterator<Item = usize> + Clone {
    let entry = |drawing: Drawing| drawings[drawing.0 as usize];
    std::iter::successors(Some(entry(top)), move |(_, below)| below.map(entry))
        .map(|(line, _)| line as usize)
}
