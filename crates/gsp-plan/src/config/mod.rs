//! Reading TOML, for plans and for experiments. Each error names the line, the key and the cure.

mod fields;
mod paths;
mod section;
mod source;

pub use fields::{Many, Name};
pub use paths::way;
pub use section::{Section, keys_of};
pub use source::Source;
