//! The options for coordinate systems, streets and what is already built.

use std::path::PathBuf;

use gsp_core::Cost;
use gsp_geo::Crs;

use crate::Reader;
use crate::error::{Result, bail, quoted};
use crate::network::Network;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GroundOptions {
    pub(crate) crs: Option<String>,
    pub(crate) streets: Option<PathBuf>,
    pub(super) snap: Option<f64>,
    pub(super) max_drop: Option<f64>,
    pub(super) rate: Option<String>,
    pub(super) drop_rate: Option<Cost>,
    pub(super) existing: Option<PathBuf>,
    pub(super) shared_within: Option<f64>,
}

impl GroundOptions {
    /// The system that the user names, unless that is none or the plane.
    pub(super) fn crs(&self) -> Result<Option<Crs>> {
        let Some(text) = self.crs.as_ref().filter(|_| !self.says_plane()) else { return Ok(None) };
        match text.parse() {
            Ok(crs) => Ok(Some(crs)),
            Err(_) => bail!(
                "@[crs] knows no system {}; \
                 give a code such as EPSG:4326, WKT, a PROJ string, or plane",
                quoted(text)
            ),
        }
    }

    pub(super) fn says_plane(&self) -> bool {
        self.crs.as_ref().is_some_and(|text| text.eq_ignore_ascii_case("plane"))
    }

    pub(crate) fn check(&self) -> Result<()> {
        let lengths = [
            ("snap", self.snap),
            ("max_drop", self.max_drop),
            ("shared_within", self.shared_within),
        ];
        for (name, metres) in lengths {
            if metres.is_some_and(|metres| !(metres >= 0.0 && metres.is_finite())) {
                bail!("@[{name}] must be 0 or more metres");
            }
        }
        let given = [
            ("max_drop", self.max_drop.is_some()),
            ("rate", self.rate.is_some()),
            ("drop_rate", self.drop_rate.is_some()),
        ];
        match given.into_iter().find(|option| option.1 && self.streets.is_none()) {
            Some((name, _)) => bail!("@[{name}] applies only with @[streets FILE]"),
            None => self.crs().map(drop),
        }
    }
}

impl Reader {
    /// Names the coordinate system of files that state none: a code such as `EPSG:4326`, WKT, a
    /// PROJ string, or `plane` for coordinates that are not on the Earth.
    pub fn crs(&mut self, crs: impl Into<String>) -> &mut Self {
        self.ground.crs = Some(crs.into());
        self
    }

    /// Takes the candidate routes from the lines in this file, and only the sites from the input.
    /// Each site gets a drop to its nearest street, and lengths are in metres.
    pub fn streets(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.ground.streets = Some(path.into());
        self
    }

    /// Joins the end of a line to what lies within so many metres of it. The default is 1.
    pub fn snap(&mut self, metres: f64) -> &mut Self {
        self.ground.snap = Some(metres);
        self
    }

    /// Gives no drop to a site that is further from every street.
    pub fn max_drop(&mut self, metres: f64) -> &mut Self {
        self.ground.max_drop = Some(metres);
        self
    }

    /// Sets the cost of a metre of street: a number, or the title of a column. The default is 1.
    pub fn rate(&mut self, rate: impl Into<String>) -> &mut Self {
        self.ground.rate = Some(rate.into());
        self
    }

    /// Sets the cost of a metre of drop. The default is 1.
    pub fn drop_rate(&mut self, rate: Cost) -> &mut Self {
        self.ground.drop_rate = Some(rate);
        self
    }

    /// Adds what is already built: the lines in this file, or its table of links.
    pub fn existing(&mut self, path: impl Into<PathBuf>) -> &mut Self {
        self.ground.existing = Some(path.into());
        self
    }

    /// Makes a risk group of lines that run within so many metres of one another.
    pub fn shared_within(&mut self, metres: f64) -> &mut Self {
        self.ground.shared_within = Some(metres);
        self
    }

    /// Adds the streets and what is built to a network that has all its sites.
    pub(crate) fn add_ground(&self, network: &mut Network, notes: &mut Vec<String>) -> Result<()> {
        network.ground.options = self.ground.clone();
        if let Some(path) = &self.ground.streets {
            self.add_streets(path, network, notes)?;
        } else if let Some(path) = &self.ground.existing {
            let lines = self.read_existing(path, network, notes)?;
            lines.map_or(Ok(()), |lines| network.join_built_lines(&lines, self, notes))?;
        }
        network.check_system(notes)
    }
}
