//! The steps from tables and layers to a network. `assemble` runs them in order.

pub(crate) mod candidates;
pub(crate) mod costs;
pub(crate) mod drawn;
pub(crate) mod ends;
pub(crate) mod features;
mod formula;
pub(crate) mod instance;
mod lengths;
pub(crate) mod limits;
pub(crate) mod links;
pub(crate) mod loads;
pub(crate) mod marks;
pub(crate) mod matching;
mod names;
mod pricing;
pub(crate) mod repeats;
pub(crate) mod requirements;
pub(crate) mod sites;
mod sorting;
pub(crate) mod sources;
mod spots;
