//! The measures and the heading that all charts share.

use crate::geometry::xy;
use crate::svg::{Font, INK, MUTED, Paint, RULE, Svg};
use crate::text::clip;

pub(super) const WIDTH: f64 = 520.0;
/// The blank edge of a figure.
pub(super) const EDGE: f64 = 12.0;
/// Where the plot starts, under the title.
pub(super) const TOP: f64 = 40.0;
/// The room under the plot for ticks and the axis's label.
pub(super) const FOOT: f64 = 48.0;
pub(super) const LABEL: Font = Font::new(13.0, INK);
pub(super) const TICK: Font = Font::new(12.0, MUTED);
pub(super) const GRID: Paint = Paint::stroke(RULE, 1.0);
pub(super) const SPINE: Paint = Paint::stroke(MUTED, 1.0);

pub(super) fn titled(title: &str, width: f64) -> Svg {
    let mut svg = Svg::default();
    let title = clip(title, 15.0, width - 2.0 * EDGE);
    svg.text(xy(EDGE, 18.0), &title, Font::new(14.0, INK).bold());
    svg
}
