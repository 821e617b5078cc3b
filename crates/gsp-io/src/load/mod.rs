//! From what a file holds to what it says: which of its layers and sheets count, and as what.

mod choice;
mod contents;
mod files;
mod graph;
mod sheets;

pub(crate) use contents::{Contents, Document, UsualCost, Wanted};
pub(crate) use files::Files;
