//! Charts in one plain style, which reads as well in a journal's column as on a screen.

mod axis;
mod line;
mod palette;
mod strips;
mod style;

pub use axis::Axis;
pub use line::{Dot, LineChart, Series};
pub use palette::Look;
pub use strips::{Spread, Strip, box_plot, rank_plot};
