//! Writing designs and instances.

mod csv;
mod dot;
mod gis;
mod graphml;
mod marks;
mod node_link;

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::{self, Display};
use std::path::Path;

use gsp_core::{Design, Features, Instance, Link, LinkId, Loads, NodeId, Surface};

use crate::error::{Error, Result, bail, quoted};
use crate::{Input, stp};
use gsp_formats::extension;

/// A format that designs and instances are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// NetworkX's node-link JSON.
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
    /// The same as GeoJSON, as two layers of a GeoPackage. It is binary, and needs the feature `gis`.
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
        let is_unplaced = |&node: &NodeId| instance.position(node).is_none();
        let mut ends = instance.links().flat_map(|(_, link)| [link.from, link.to]);
        if self == Self::GeoPackage && cfg!(not(feature = "gis")) {
            bail!("writing a GeoPackage needs the gis feature of gsp-io");
        }
        if matches!(self, Self::GeoJson | Self::GeoPackage)
            && let Some(node) = ends.find(is_unplaced)
        {
            let name = quoted(&instance.node_name(node));
            let format = if self == Self::GeoJson { "GeoJSON" } else { "a GeoPackage" };
            bail!(
                "{format} needs coordinates, and {name} has none; give them with @[sites], \
                 or write .graphml"
            );
        }
        Ok(())
    }

    /// The features of `instance` that a file in this format would lack.
    pub fn loses(self, instance: &Instance) -> Features {
        match self {
            Self::Stp | Self::GraphMl | Self::Json => Features::empty(),
            Self::Csv => instance.features() - Features::SAFE_LINKS - Features::RISK_GROUPS,
            Self::GeoJson | Self::GeoPackage => {
                let kept = Features::SOURCES | Features::PRIZES | Features::SAFE_LINKS;
                instance.features() - kept - Features::RISK_GROUPS
            }
            Self::Dot => instance.features(),
        }
    }

    /// The whole instance of `input` in this format, which must be text.
    pub fn render(self, input: &Input) -> Result<String, Error> {
        let all = Design::full(input.instance.link_count());
        self.render_view(View { input, design: &all, as_design: false, spurs: None })
    }

    /// The whole instance of `input` in this format, text or binary.
    pub fn to_bytes(self, input: &Input) -> Result<Vec<u8>, Error> {
        let all = Design::full(input.instance.link_count());
        self.view_to_bytes(View { input, design: &all, as_design: false, spurs: None })
    }

    fn view_to_bytes(self, view: View<'_>) -> Result<Vec<u8>> {
        match self {
            #[cfg(feature = "gis")]
            Self::GeoPackage => {
                self.check(view.instance()).and_then(|()| gis::geopackage::render(view))
            }
            _ => self.render_view(view).map(String::into_bytes),
        }
    }

    fn render_view(self, view: View<'_>) -> Result<String> {
        self.check(view.instance())?;
        let write = match self {
            Self::Stp => return Ok(stp::with_links(view.instance(), view.design)),
            Self::Json => node_link::write,
            Self::Csv => csv::write,
            Self::GraphMl => graphml::write,
            Self::GeoJson => return gis::geojson::render(view),
            Self::GeoPackage => bail!("a GeoPackage is not text; use `to_bytes`"),
            Self::Dot => dot::write,
        };
        Ok(fmt::from_fn(|out| write(out, view)).to_string())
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
}

impl<'a> Solution<'a> {
    /// The links of `design` alone.
    pub fn new(input: &'a Input, design: &'a Design) -> Self {
        Self { input, design, spurs: None, loads: None }
    }

    /// The design in `format`. Graph formats hold all nodes and requirements, and its links.
    pub fn to_bytes(self, format: Format) -> Result<Vec<u8>, Error> {
        let Self { input, design, spurs, .. } = self;
        format.view_to_bytes(View { input, design, as_design: true, spurs })
    }
}

/// All nodes of an instance, and some of its links.
#[derive(Clone, Copy)]
struct View<'a> {
    input: &'a Input,
    design: &'a Design,
    /// Whether links carry their index in the input, and in a table what they cost the design.
    as_design: bool,
    /// The links that no design could bypass, if the caller has said.
    spurs: Option<&'a [LinkId]>,
}

impl<'a> View<'a> {
    fn instance(self) -> &'a Instance {
        &self.input.instance
    }

    /// Each link, after its index in the input if this is a design.
    fn links(self) -> impl Iterator<Item = (Option<usize>, &'a Link)> {
        self.design.links().map(move |id| {
            (self.as_design.then(|| self.input.index_in_file(id)), self.instance().link(id))
        })
    }

    fn name(self, node: NodeId) -> Cow<'a, str> {
        self.instance().node_name(node)
    }

    /// An id for each node: its name if all names can serve, else `n0`, `n1` and so on.
    fn ids(self) -> Vec<Cow<'a, str>> {
        let names: Vec<Cow<'a, str>> =
            self.instance().nodes().map(|node| self.name(node)).collect();
        let mut seen = HashSet::new();
        let serves = |name: &str| {
            !name.is_empty() && !name.contains(|c: char| c.is_control() || c >= '\u{fffd}')
        };
        if names.iter().all(|name| serves(name) && seen.insert(&**name)) {
            return names;
        }
        (0..names.len()).map(|index| format!("n{index}").into()).collect()
    }

    /// The pairs as a JSON list of `[from, to, paths]`, by `ids`.
    fn pairs(self, ids: &[Cow<'_, str>]) -> serde_json::Value {
        let pairs = self.instance().requirements().pairs().iter();
        pairs
            .map(|it| serde_json::json!([ids[it.from.index()], ids[it.to.index()], it.paths]))
            .collect()
    }

    /// What the two coordinates are called.
    fn axes(self) -> [&'static str; 2] {
        if self.instance().surface() == Surface::Earth { ["lon", "lat"] } else { ["x", "y"] }
    }
}

pub(crate) fn joined(items: impl Iterator<Item = impl Display>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
