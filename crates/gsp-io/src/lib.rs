//! Reads and writes instances and designs. This crate knows nothing of solving.
//!
//! ```
//! let instance = gsp_io::stp::parse(
//!     "SECTION Graph\n Nodes 2\n Edges 1\n E 1 2 0.5\n END
//!      SECTION Requirements\n R 1 2 1\n END",
//! )?;
//! assert_eq!(instance.link_count(), 1);
//! assert!(gsp_io::stp::to_string(&instance).contains("E 1 2 0.5"));
//! # Ok::<(), gsp_io::Error>(())
//! ```

mod error;
mod file;
mod input;
pub mod stp;
mod text;
mod write;

use std::path::Path;

pub use error::Error;
pub use file::{MAX_FILE_BYTES, write_atomically};
use gsp_core::Instance;
pub use input::Input;
pub use text::Text;
pub use write::{Solution, infeasible_json};

/// Reads the instance in the file at `path`.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, Error> {
    let path = path.as_ref();
    stp::parse(&Text::read(path)?).map_err(|error| error.in_file(path))
}
