//! What links and sites look like, in the picture and on the page alike.

use serde::Serialize;

use crate::geometry::{Xy, xy};
use crate::svg::{INK, PAPER, Paint, Svg};

/// The colour behind the network.
pub(super) const GROUND: &str = "#f6f8fb";

/// What a link is to the design, in the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Candidate,
    Existing,
    Build,
}

/// How much a site matters, in the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Unused,
    Junction,
    OnePath,
    TwoPaths,
    MorePaths,
}

/// A line, or a dot if it has a radius.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Style {
    pub(super) label: &'static str,
    #[serde(flatten)]
    pub(super) paint: Paint,
    pub(super) radius: f64,
}

impl Role {
    pub(super) const ALL: [Self; 3] = [Self::Candidate, Self::Existing, Self::Build];

    pub(super) fn style(self) -> Style {
        let (label, colour, width) = match self {
            Self::Candidate => ("Not chosen", "#d3d9e3", 1.0),
            Self::Existing => ("Existing", "#e3a126", 4.5),
            Self::Build => ("To build", "#2569d6", 2.5),
        };
        Style { label, paint: Paint::stroke(colour, width), radius: 0.0 }
    }
}

impl Rank {
    pub(super) const ALL: [Self; 5] =
        [Self::Unused, Self::Junction, Self::OnePath, Self::TwoPaths, Self::MorePaths];

    pub(super) fn style(self) -> Style {
        let (label, fill, rim, radius) = match self {
            Self::Unused => ("Not used", "#b4bdcc", GROUND, 3.4),
            Self::Junction => ("Junction", "#2569d6", "#2569d6", 2.4),
            Self::OnePath => ("Needs 1 path", PAPER, INK, 4.0),
            Self::TwoPaths => ("Needs 2 paths", INK, PAPER, 5.6),
            Self::MorePaths => ("Needs 3 or more", INK, PAPER, 8.8),
        };
        Style { label, paint: Paint::stroke(rim, 1.5).filled(fill), radius }
    }
}

impl Style {
    /// The room that a [`swatch`](Self::swatch) takes.
    pub(super) const SWATCH: Xy = xy(24.0, 20.0);

    /// Draws a sample for a legend.
    pub(super) fn swatch(self, svg: &mut Svg, centre: Xy) {
        if self.radius > 0.0 {
            svg.circle(centre, self.radius, self.paint);
        } else {
            svg.line(centre - xy(9.0, 0.0), centre + xy(9.0, 0.0), self.paint);
        }
    }
}
