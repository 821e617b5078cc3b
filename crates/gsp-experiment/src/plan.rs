//! A checked config with its instances.

use std::path::PathBuf;

use gsp_core::Instance;
use serde::{Deserialize, Serialize};

use crate::Manifest;

/// All that is needed to run an experiment. It can be serialised for machines that lack the files.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Packed", try_from = "Packed")]
pub struct Plan {
    pub(crate) manifest: Manifest,
    pub(crate) instances: Vec<Instance>,
    pub(crate) notes: Vec<String>,
    /// What the config's paths are relative to.
    pub(crate) base: PathBuf,
}

impl Plan {
    /// What the experiment consists of.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The instances, in the order of [`Manifest::instances`].
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// What was assumed in reading the files. Users should be told.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A plan with its instances as STP text.
#[derive(Serialize, Deserialize)]
struct Packed {
    manifest: Manifest,
    instances: Vec<String>,
}

impl From<Plan> for Packed {
    fn from(plan: Plan) -> Self {
        let instances = plan.instances.iter().map(gsp_io::stp::to_string).collect();
        Self { manifest: plan.manifest, instances }
    }
}

impl TryFrom<Packed> for Plan {
    type Error = gsp_io::Error;

    fn try_from(Packed { manifest, instances }: Packed) -> Result<Self, gsp_io::Error> {
        let instances = instances.iter().map(|text| gsp_io::stp::parse(text));
        Ok(Self {
            manifest,
            instances: instances.collect::<Result<_, _>>()?,
            notes: Vec::new(),
            base: PathBuf::new(),
        })
    }
}
