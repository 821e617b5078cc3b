//! An instance, and what reading it brought to light.

use std::path::Path;

use gsp_core::{Disjoint, Instance, LinkId};

use crate::Error;

/// An instance as read from a user's files.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) instance: Instance,
}

impl Input {
    /// Reads the file at `path`.
    pub fn read(path: &Path, disjoint: Option<Disjoint>) -> Result<Self, Error> {
        let instance = crate::read_instance(path)?;
        let disjoint = disjoint.unwrap_or(instance.disjoint());
        Ok(Self { instance: instance.with_disjoint(disjoint) })
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The place of `link` among the file's links, counted from 0.
    pub fn index_in_file(&self, link: LinkId) -> usize {
        link.index()
    }
}
