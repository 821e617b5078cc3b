//! What the user says of the problem, beside its files.

use std::path::PathBuf;

use gsp_core::Cost;
use gsp_geo::Crs;

use crate::error::{Result, bail, quoted};
use crate::table::DecimalMark;
use crate::units::{Length, Rate, Unit};

/// Where the cost of a link comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pricing {
    /// The column that is evidently the cost, else distance.
    #[default]
    Evident,
    /// The column or attribute with this title.
    Column(String),
    /// A column called `distance`, else the distance between the ends or along the drawn line.
    Distance,
    /// Every link costs 1.
    Hops,
}

/// `distance`, `hops`, or else the title of a column.
impl From<&str> for Pricing {
    fn from(text: &str) -> Self {
        match text.to_lowercase().as_str() {
            "distance" => Self::Distance,
            "hops" => Self::Hops,
            _ => Self::Column(text.to_owned()),
        }
    }
}

/// The method of [`Reader`](crate::Reader) that sets a field says what it means.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
    pub(crate) paths: Option<u32>,
    pub(crate) terminals: Option<Vec<String>>,
    pub(crate) requirements: Option<PathBuf>,
    pub(crate) sources: Option<Vec<String>>,
    pub(crate) distinct_sources: bool,
    pub(crate) allow_spurs: bool,
    pub(crate) budget: Option<Cost>,

    pub(crate) sites: Option<PathBuf>,
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) exact_names: bool,
    pub(crate) parallel_links: bool,
    pub(crate) crs: Option<String>,

    pub(crate) pricing: Pricing,
    pub(crate) rate: Option<String>,
    pub(crate) detour: Option<f64>,
    pub(crate) all_pairs_up_to: Option<usize>,
    pub(crate) length_unit: Option<Unit>,

    pub(crate) load_rate: Option<Rate>,
    pub(crate) cables: Option<PathBuf>,
    pub(crate) source_cost: Option<Cost>,
    pub(crate) source_capacity: Option<Cost>,

    pub(crate) max_route: Option<Length>,
    pub(crate) max_hops: Option<u32>,
    pub(crate) max_route_after_failure: Option<Length>,
    pub(crate) cuts_per_1000km: Option<Cost>,
    pub(crate) repair_hours: Option<Cost>,

    pub(crate) streets: Option<PathBuf>,
    pub(crate) snap: Option<f64>,
    pub(crate) max_drop: Option<f64>,
    pub(crate) drop_rate: Option<Cost>,
    pub(crate) drops: Option<u32>,
    pub(crate) rates: Option<PathBuf>,
    pub(crate) avoid: Option<PathBuf>,
    pub(crate) existing: Option<PathBuf>,
    pub(crate) shared_within: Option<f64>,
    pub(crate) counts_lines_apart: bool,
}

impl Options {
    /// The system that the user names, unless that is none or the plane.
    pub(crate) fn crs(&self) -> Result<Option<Crs>> {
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

    pub(crate) fn says_plane(&self) -> bool {
        self.crs.as_ref().is_some_and(|text| text.eq_ignore_ascii_case("plane"))
    }

    /// Whether every junction is a candidate source.
    pub(crate) fn has_sources_anywhere(&self) -> bool {
        matches!(self.sources.as_deref(), Some([only]) if only.eq_ignore_ascii_case("anywhere"))
    }

    /// By default half a million links.
    pub(crate) fn most_sites_for_all_pairs(&self) -> usize {
        self.all_pairs_up_to.unwrap_or(1000)
    }

    /// Whether a route's length, links or load is priced or limited.
    pub(crate) fn weighs_routes(&self) -> bool {
        self.load_rate.is_some()
            || self.cables.is_some()
            || self.source_cost.or(self.source_capacity).is_some()
            || self.max_route.or(self.max_route_after_failure).is_some()
            || self.max_hops.is_some()
    }

    /// Whether anything is priced or limited by the links' lengths.
    pub(crate) fn counts_on_lengths(&self) -> bool {
        self.load_rate.is_some()
            || self.cables.is_some()
            || self.max_route.or(self.max_route_after_failure).is_some()
            || self.cuts_per_1000km.is_some()
    }

    /// Refuses values that are out of range, and options that could have no effect.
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
        let along_streets = [
            ("max_drop", self.max_drop.is_some()),
            ("drop_rate", self.drop_rate.is_some()),
            ("drops", self.drops.is_some()),
            ("rates", self.rates.is_some()),
        ];
        if let Some((name, _)) = along_streets.iter().find(|it| it.1 && self.streets.is_none()) {
            bail!("@[{name}] applies only with @[streets FILE]");
        } else if self.drops == Some(0) {
            bail!("@[drops] must be 1 or more");
        } else if self.detour.is_some_and(|factor| !(factor >= 1.0 && factor.is_finite())) {
            bail!("@[detour] must be 1 or more, such as 1.3");
        } else if self.detour.is_some() && self.streets.is_some() {
            bail!("@[detour] is for straight links, and those of @[streets] are drawn");
        } else if self.rate.is_some() && matches!(self.pricing, Pricing::Column(_) | Pricing::Hops)
        {
            bail!("@[cost] and @[rate] both say what a link costs; give one");
        } else if self.cuts_per_1000km.is_some() != self.repair_hours.is_some() {
            bail!("availability takes both @[cuts_per_1000km N] and @[repair_hours H]");
        } else if self.has_sources_anywhere() && self.source_cost.is_none() {
            bail!("@[sources anywhere] needs the cost of a source; give @[source_cost AMOUNT]");
        }
        self.crs().map(drop)
    }
}
