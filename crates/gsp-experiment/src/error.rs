//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

/// Why an experiment cannot be planned, stored or read. A failing run is no such error: it is
/// recorded, and listed by [`Results::failures`](crate::Results::failures).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A folder holds no experiment that this version can use.
    #[error("{}: {message}", path.display())]
    Folder {
        /// The folder, or the file in it.
        path: PathBuf,
        /// The fault and its cure.
        message: String,
    },
}

impl Error {
    pub(crate) fn read(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Read { path: path.to_owned(), cause }
    }

    pub(crate) fn folder(path: &Path, message: impl Into<String>) -> Self {
        Self::Folder { path: path.to_owned(), message: message.into() }
    }
}
