//! A network on its way from files to an instance. The steps fill it in.

mod draft;
mod extent;
mod risks;
mod sites;
mod systems;

pub(crate) use draft::{Lines, Network, spelt};
pub(crate) use extent::Extent;
pub(crate) use risks::{RiskGroups, risk_names};
pub(crate) use sites::{Loads, Site, Sites};
