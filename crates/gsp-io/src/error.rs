//! What went wrong, and where.

pub(crate) use gsp_formats::{Error, Result, bail, quoted};
