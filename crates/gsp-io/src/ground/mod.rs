//! The part of a network that lies on the ground: streets, what is built, and lines that run together.

mod built;
mod flaws;
mod graph_layer;
mod source_lines;
mod street_links;
mod street_rates;
mod streets;
mod trenches;

pub(crate) use built::{add_built, read_built};
pub(crate) use flaws::point_out_gaps;
pub(crate) use source_lines::tap_source_lines;
pub(crate) use streets::add_streets;
pub(crate) use trenches::find_trenches;
