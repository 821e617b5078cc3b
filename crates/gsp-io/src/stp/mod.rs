//! SteinLib's STP, the native format, which PACE and Steiner forest files also follow.
//!
//! Two sections are ours. `Requirements` holds levels (`K node level`) and pairs (`R a b paths`).
//! `Gsp` holds all else that STP has no words for.

mod extension;
mod needs;
mod read;
mod words;
mod write;

pub use read::parse;
pub(crate) use read::parse_input;
pub use write::to_string;
pub(crate) use write::with_links;

const MAGIC: &str = "33D32945";
/// The latest version of the `Gsp` section. A file states the first that has all of its lines.
const VERSION: usize = 3;
