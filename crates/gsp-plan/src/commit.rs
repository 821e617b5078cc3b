//! Which gsp this is.

/// The commit that gsp was built from, if that was in a checkout. It ends in `-dirty` if the sources
/// had been edited since.
pub const COMMIT: Option<&str> = option_env!("GSP_COMMIT");
