//! The arguments that say what to read.

use std::path::PathBuf;

use gsp_core::Disjoint;
use gsp_io::Input;

use crate::Result;

#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// The instance
    input: PathBuf,
    /// What paths may not share
    #[arg(long, ignore_case = true)]
    disjoint: Option<Mode>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mode {
    Edge,
    Node,
}

impl InputArgs {
    pub(crate) fn read(&self) -> Result<Input> {
        let disjoint = self.disjoint.map(|mode| match mode {
            Mode::Edge => Disjoint::Edge,
            Mode::Node => Disjoint::Node,
        });
        Ok(Input::read(&self.input, disjoint)?)
    }
}
