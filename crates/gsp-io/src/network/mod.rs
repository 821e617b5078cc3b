//! A network on its way from files to an instance: sites, candidate links and requirements.

mod arcs;
mod axes;
mod candidates;
mod finish;
mod geometry;
mod ground;
mod link_marks;
mod links;
mod mirror;
mod model;
mod namesakes;
mod needs;
mod prices;
mod site_marks;
mod site_table;
mod sites;
mod sources;
mod typos;
mod yao;

pub(crate) use ground::GroundOptions;
use gsp_core::{Cost, Disjoint, Instance, Link, NodeId, Pair, Surface};
pub(crate) use link_marks::{RiskGroups, risk_names};
pub(crate) use mirror::is_all_mirrored;
pub(crate) use model::{ModelOptions, Rules};
pub(crate) use site_table::is_anonymous;
pub(crate) use sites::{Site, Sites};

use crate::error::{Result, bail};
use crate::table::Table;
use crate::{Input, Pricing, Reader, memory};

/// What one file says, as tables.
#[derive(Default)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) sites: Option<Table>,
    pub(crate) links: Option<Table>,
    pub(crate) needs: Option<Table>,
    /// The length of each link's route, if the file draws them.
    pub(crate) route_lengths: Vec<Option<f64>>,
    /// The ends of each link, if they are known other than by the names in its row.
    pub(crate) ends: Vec<[NodeId; 2]>,
    /// Whether distance is the cost unless the user names a column.
    pub(crate) prefers_distance: bool,
    pub(crate) disjoint: Disjoint,
    /// Whether the links are arcs, so that a link that runs both ways is listed twice.
    pub(crate) directed: bool,
    /// The coordinate system that a graph file names.
    pub(crate) crs: Option<String>,
    pub(crate) rules: Rules,
    /// The risk groups in their order, if the file lists them apart from the links.
    pub(crate) risk_names: Vec<String>,
    /// Whether gsp wrote the file, so that it means exactly what it says.
    pub(crate) literal: bool,
}

#[derive(Default)]
pub(crate) struct Network {
    pub(crate) name: String,
    pub(crate) surface: Surface,
    pub(crate) sites: Sites,
    pub(crate) links: Links,
    lengths: Option<crate::lengths::ListedLengths>,
    /// Where the costs come from, unless they are distances still to be measured.
    pub(crate) cost_source: Option<String>,
    disjoint: Disjoint,
    pairs: Vec<Pair>,
    pub(crate) risk_groups: RiskGroups,
    rules: Rules,
    pub(crate) ground: ground::Ground,
    /// Whether having no terminals is meant, so that sources do not ask a path of every site.
    asks_nothing: bool,
    warnings: Vec<String>,
    /// In a file with directions, each link and the later one that is its way back.
    twins: Option<Vec<(usize, usize)>>,
    /// Whether mirrored links are parallel links, and marked terminals need nothing.
    pub(crate) literal: bool,
}

/// A format's own rule for the distance between two sites.
pub(crate) type Metric = Box<dyn Fn(NodeId, NodeId) -> f64>;

pub(crate) enum Links {
    Listed(Vec<Candidate>),
    /// Any two sites may be linked.
    AnyPair(Option<Metric>),
}

impl Default for Links {
    fn default() -> Self {
        Self::AnyPair(None)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    /// None stands for the distance between the ends.
    pub(crate) cost: Option<Cost>,
    pub(crate) existing: bool,
    pub(crate) safe: bool,
}

impl Candidate {
    /// A link that is neither existing nor safe.
    pub(crate) fn new(from: NodeId, to: NodeId, cost: Option<Cost>) -> Self {
        Self { from, to, cost, existing: false, safe: false }
    }

    fn all_of(instance: &Instance) -> Vec<Self> {
        let candidate = |(id, link): (_, &Link)| Self {
            existing: link.is_existing(),
            safe: instance.safe_links().contains(id),
            ..Self::new(link.from, link.to, Some(link.listed_cost))
        };
        instance.links().map(candidate).collect()
    }
}

impl Network {
    /// Starts from the name, the mode and the sites of `document`. Its links and needs come later,
    /// once all sites are known.
    pub(crate) fn new(
        document: &Document,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (name, disjoint, literal) =
            (document.name.clone(), document.disjoint, document.literal);
        let mut network = Self { name, disjoint, literal, ..Self::default() };
        (network.rules, network.asks_nothing) = (document.rules, literal);
        for name in &document.risk_names {
            network.risk_groups.push(name.clone(), Vec::new());
        }
        if let Some(sites) = &document.sites {
            network.add_sites(sites, reader.decimal_mark, notes)?;
        }
        Ok(network)
    }

    /// Reopens an instance, for the user's options to change.
    pub(crate) fn from_input(input: Input) -> Result<Self> {
        let instance = &input.instance;
        let requirements = instance.requirements();
        memory::ensure(
            instance.node_count() * memory::SITE_BYTES
                + instance.link_count() * size_of::<Candidate>(),
        )?;
        let mut sites = Sites::default();
        for node in instance.nodes() {
            sites.push(Site {
                id: Some((node.index() + 1).to_string()),
                position: instance.position(node),
                level: requirements.level(node),
                terminal: requirements.terminals().binary_search(&node).is_ok(),
                source: requirements.is_source(node),
                prize: instance.prize(node),
                ..Site::named(instance.node_name(node))
            });
        }
        Ok(Self {
            twins: None,
            ground: ground::Ground::default(),
            name: instance.name().to_owned(),
            surface: instance.surface(),
            sites,
            links: Links::Listed(Candidate::all_of(instance)),
            lengths: None,
            cost_source: Some(input.cost_source),
            warnings: input.warnings,
            disjoint: instance.disjoint(),
            pairs: requirements.pairs().to_vec(),
            risk_groups: RiskGroups::of(instance),
            rules: Rules::of(instance),
            asks_nothing: true,
            literal: true,
        })
    }

    /// Applies the user's choice of cost to a network that has no table of links.
    pub(crate) fn reprice(&mut self, pricing: &Pricing) -> Result<()> {
        let (cost, source) = match pricing {
            Pricing::Evident => return Ok(()),
            Pricing::Distance => (None, None),
            Pricing::Hops => (Some(Cost::from(1)), Some(prices::HOPS.to_owned())),
            Pricing::Column(title) => {
                bail!("there is no column {title:?} of links; use @[cost distance] or @[cost hops]")
            }
        };
        match &mut self.links {
            Links::Listed(links) => links.iter_mut().for_each(|link| link.cost = cost),
            Links::AnyPair(_) if cost.is_none() => return Ok(()),
            Links::AnyPair(metric) => *metric = Some(Box::new(|_, _| 1.0)),
        }
        self.cost_source = source;
        Ok(())
    }
}
