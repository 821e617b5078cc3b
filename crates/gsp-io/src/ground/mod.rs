//! The part of a network that lies on the ground: streets, what is built, and lines that run together.

mod avoid;
mod built;
mod graph_layer;
mod junctions;
mod source_lines;
mod street_links;
mod street_rates;
mod streets;
mod trenches;

pub(crate) use avoid::avoid_obstacles;
pub(crate) use built::{add_built, read_built};
pub(crate) use junctions::join_lines;
pub(crate) use source_lines::tap_source_lines;
pub(crate) use streets::add_streets;
pub(crate) use trenches::find_trenches;
