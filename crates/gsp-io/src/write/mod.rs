//! Designs and instances as tables and layers, which `gsp_formats` then writes.

mod columns;
mod graph;
mod inherit;
mod layers;
mod links;
mod marks;
mod package;
mod view;

use std::path::Path;

use gsp_analysis::{Chance, Purposes};
use gsp_core::{Design, Features, Instance, LinkId, Loads, NodeId};
use gsp_formats::{delimited, dot, extension, geojson, graphml, node_link};

pub use self::package::package;
use self::view::View;
use crate::error::{Error, Result, bail, quoted};
use crate::input::Input;
use crate::stp;

/// A format that designs and instances are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NetworkX's node-link JSON. It loses nothing.
    Json,
    /// A table of links.
    Csv,
    /// The native format. It loses nothing.
    Stp,
    /// GraphML. It loses nothing.
    GraphMl,
    /// Points and lines for a GIS. Every linked node needs a position.
    GeoJson,
    /// Graphviz's language.
    Dot,
    /// The same as GeoJSON, as two layers of a GeoPackage. It needs the feature `gis`.
    GeoPackage,
}

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match &*extension(path.as_ref()) {
            "json" => Self::Json,
            "csv" => Self::Csv,
            "stp" => Self::Stp,
            "graphml" => Self::GraphMl,
            "geojson" => Self::GeoJson,
            "gpkg" => Self::GeoPackage,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }

    /// Fails if `instance`, or some design for it, could not be written in this format.
    pub fn check(self, instance: &Instance) -> Result<(), Error> {
        let format = match self {
            Self::GeoJson => "GeoJSON",
            Self::GeoPackage if cfg!(feature = "gis") => "a GeoPackage",
            Self::GeoPackage => bail!("writing a GeoPackage needs the gis feature of gsp-io"),
            _ => return Ok(()),
        };
        let is_unplaced = |&node: &NodeId| {
            instance.position(node).is_none() && !instance.incident(node).is_empty()
        };
        let Some(node) = instance.nodes().find(is_unplaced) else { return Ok(()) };
        let name = quoted(&instance.node_name(node));
        bail!(
            "{format} needs coordinates, and {name} has none; give them with @[sites], \
             or write .graphml"
        )
    }

    /// The features of `instance` that a file in this format would lack.
    pub fn loses(self, instance: &Instance) -> Features {
        let of_links = Features::SAFE_LINKS | Features::RISK_GROUPS | Features::MANDATORY_LINKS;
        let mut of_nodes = Features::SOURCES | Features::PRIZES | Features::LEAVES;
        let rules = instance.rules();
        of_nodes.set(Features::LOADS, rules.cables.is_empty() && rules.load_rate == 0.into());
        let has_common_limit =
            rules.max_route.or(rules.max_route_after_failure).is_some() || rules.max_hops.is_some();
        of_nodes.set(Features::ROUTE_LIMITS, !has_common_limit);
        match self {
            Self::Stp | Self::GraphMl | Self::Json => Features::empty(),
            Self::Csv => instance.features() - of_links,
            Self::GeoJson | Self::GeoPackage => instance.features() - of_links - of_nodes,
            Self::Dot => instance.features(),
        }
    }

    /// The whole instance of `input` in this format.
    pub fn to_bytes(self, input: &Input) -> Result<Vec<u8>, Error> {
        let design = &Design::full(input.instance.link_count());
        self.write(View { is_design: false, ..Solution::new(input, design).view() })
    }

    fn write(self, view: View<'_>) -> Result<Vec<u8>> {
        self.check(view.instance())?;
        Ok(match self {
            Self::Stp => stp::with_links(view.instance(), view.design).into(),
            Self::Csv => delimited::write(&links::table(view)?),
            Self::Json => node_link::write(&graph::whole(view)?),
            Self::GraphMl => graphml::write(&graph::whole(view)?),
            Self::Dot => dot::write(&graph::drawing(view)?),
            #[cfg(feature = "gis")]
            Self::GeoPackage => {
                let [sites, links] = layers::of(view, |crs| crs.wkt().is_some())?;
                gsp_formats::geopackage::write(&[links, sites], &[], &[])?
            }
            _ => {
                let layers = layers::of(view, |crs| crs.epsg().is_some())?;
                geojson::write(view.instance().name(), &layers)
            }
        })
    }
}

/// A design, and what is written beside its links.
#[derive(Clone, Copy, Debug)]
pub struct Solution<'a> {
    /// What it was made for.
    pub input: &'a Input,
    /// The design.
    pub design: &'a Design,
    /// The links that no design could bypass, if they are known.
    pub spurs: Option<&'a [LinkId]>,
    /// What its links carry, if that is known.
    pub loads: Option<&'a Loads>,
    /// The availability of its sites in order, if that is known.
    pub availability: Option<&'a [(NodeId, Chance)]>,
    /// What its links are for, if that is known.
    pub purposes: Option<&'a Purposes>,
}

impl<'a> Solution<'a> {
    /// The links of `design` alone.
    pub fn new(input: &'a Input, design: &'a Design) -> Self {
        Self { input, design, spurs: None, loads: None, availability: None, purposes: None }
    }

    /// The design in `format`. Graph formats hold all nodes and requirements, and its links.
    pub fn to_bytes(self, format: Format) -> Result<Vec<u8>, Error> {
        format.write(self.view())
    }

    fn view(self) -> View<'a> {
        let Self { input, design, spurs, loads, availability, purposes } = self;
        View { input, design, is_design: true, spurs, loads, availability, purposes }
    }
}
