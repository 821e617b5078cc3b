//! SteinLib's STP, the native format, which PACE and Steiner forest files also follow.
//!
//! Two sections are ours. `Requirements` holds levels (`K node level`) and pairs (`R a b paths`).
//! `Gsp` holds what STP has no words for: names, existing links, the surface and the disjointness.

mod read;
mod write;

pub use read::parse;
pub(crate) use read::parse_input;
pub use write::to_string;
pub(crate) use write::with_links;

const MAGIC: &str = "33D32945";
/// The version of the `Gsp` section.
const VERSION: usize = 1;
