//! What the links of a design carry, and what that costs. This is part of the verifier, and shares
//! nothing with the search for loads.

mod failures;
mod forest;

use gsp_graph::Work;

pub use self::forest::Feed;
use self::forest::Forest;
use crate::{Cost, Design, Features, Instance, LinkId, Load, NodeId};

/// The loads of a design. Each served site takes its shortest route to an open source, within any
/// [`Routing`](crate::Routing). If a site needs two paths or more, a load is the greatest over the
/// intact network and every single failure.
///
/// ```
/// use gsp_core::{Cost, Design, Instance, Loads};
///
/// let mut builder = Instance::builder();
/// let [plant, mill, school] = ["plant", "mill", "school"].map(|name| builder.add_node(name));
/// let trunk = builder.add_link(plant, mill, Cost::from(100));
/// builder.add_link(mill, school, Cost::from(10));
/// builder.add_source(plant).require_level(mill, 1).require_level(school, 1);
/// builder.rules.load_rate = "0.5".parse()?;
/// let loads = Loads::of(&builder.build()?, &Design::full(2), &[]);
/// assert_eq!(loads.link(trunk), Cost::from(2));
/// assert_eq!(loads.costs.total(), Cost::from(110 + 100 + 5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Loads {
    /// Those of the design's links, in order.
    links: Vec<(LinkId, Load)>,
    feeds: Vec<Option<Feed>>,
    /// The sources in use, in order.
    pub sources: Vec<Supply>,
    /// All that is paid.
    pub costs: Costs,
    /// What is too small for its load.
    pub overloads: Vec<Overload>,
}

/// What one source feeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Supply {
    /// The source.
    pub source: NodeId,
    /// Its load.
    pub load: Load,
    /// The sites that it feeds in the intact network.
    pub sites: usize,
}

/// The cost of a design by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// The links' own costs.
    pub links: Cost,
    /// What the load rate adds.
    pub load: Cost,
    /// The cables.
    pub cables: Cost,
    /// The opening of sources.
    pub sources: Cost,
}

impl Costs {
    /// All kinds together.
    pub fn total(&self) -> Cost {
        self.links + self.load + self.cables + self.sources
    }
}

/// A limit that a design's loads break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overload {
    /// No cable holds this load of this link.
    Link(LinkId, Load),
    /// This load is over the capacity of this source.
    Source(NodeId, Load),
    /// This source has this many links with load, and may have fewer.
    Feeders(NodeId, usize),
}

/// With loads and one path, a site's route is the one that its load takes, and need not be the shortest
/// in `design`. These are the links of those routes. None for any other instance.
pub fn links_in_use(instance: &Instance, design: &Design) -> Option<Design> {
    (instance.features().contains(Features::LOADS) && !instance.is_protected()).then(|| {
        let feeds = Forest::grow(instance, design, &[]).feeds().into_iter();
        Design::from_links(instance.link_count(), feeds.filter_map(|feed| feed?.link))
    })
}

impl Loads {
    /// The loads of `design`, which serves all nodes with a level but the `unserved`.
    pub fn of(instance: &Instance, design: &Design, unserved: &[NodeId]) -> Self {
        Self::within(instance, design, unserved, Work::MAX).expect("the work has no limit")
    }

    /// The same, unless trying every failure takes more than `most_work`.
    pub fn within(
        instance: &Instance,
        design: &Design,
        unserved: &[NodeId],
        most_work: Work,
    ) -> Option<Self> {
        let forest = Forest::grow(instance, design, unserved);
        let is_protected = instance.is_protected();
        let peaks =
            if is_protected { failures::peaks(&forest, most_work)? } else { forest.loads() };
        let feeds = forest.feeds();
        let mut sites = vec![0; instance.node_count()];
        for node in instance.nodes().filter(|node| forest.is_served[node.index()]) {
            feeds[node.index()].inspect(|feed| sites[feed.source.index()] += 1);
        }
        let (on_links, at_sources) = peaks.split_at(forest.links.len());
        let supplies = forest.sources.iter().zip(at_sources).filter_map(|(&source, &load)| {
            // A second path may end at a source that no single failure calls upon.
            let stands_by = is_protected && forest.arcs[source.index()].len() > 1;
            let is_paid = instance.source(source).is_some_and(|it| it.opening_cost > Cost::ZERO);
            let sites = sites[source.index()];
            (sites > 0 || load > Load::ZERO || stands_by && is_paid).then_some(Supply {
                source,
                load,
                sites,
            })
        });
        let mut this = Self {
            links: forest.links.iter().copied().zip(on_links.iter().copied()).collect(),
            sources: supplies.collect(),
            feeds,
            costs: Costs { links: instance.cost_of(design), ..Costs::default() },
            overloads: Vec::new(),
        };
        this.price_links(instance);
        this.price_sources(instance);
        Some(this)
    }

    /// The load of `link`.
    pub fn link(&self, link: LinkId) -> Load {
        let found = self.links.binary_search_by_key(&link, |entry| entry.0);
        found.map_or(Load::ZERO, |at| self.links[at].1)
    }

    /// How `node` is fed, if the design reaches it.
    pub fn feed(&self, node: NodeId) -> Option<Feed> {
        self.feeds[node.index()]
    }

    fn price_links(&mut self, instance: &Instance) {
        let rules = instance.rules();
        if rules.load_rate == Cost::ZERO && rules.cables.is_empty() {
            return;
        }
        for &(link, load) in self.links.iter().filter(|entry| entry.1 > Load::ZERO) {
            let length = instance.exact_length(link);
            self.costs.load += rules.load_rate * load * length;
            match rules.cable_for(load) {
                Some(cable) => self.costs.cables += rules.cables[cable].rate * length,
                None if rules.cables.is_empty() => {}
                None => self.overloads.push(Overload::Link(link, load)),
            }
        }
    }

    fn price_sources(&mut self, instance: &Instance) {
        for Supply { source, load, .. } in self.sources.clone() {
            let limits = instance.source(source).expect("only sources feed");
            self.costs.sources += limits.opening_cost;
            if limits.capacity.is_some_and(|capacity| load > capacity) {
                self.overloads.push(Overload::Source(source, load));
            }
            let links = instance.incident(source).iter();
            let feeders = links.filter(|at| self.link(at.link) > Load::ZERO).count();
            if limits.feeders.is_some_and(|most| feeders > most as usize) {
                self.overloads.push(Overload::Feeders(source, feeders));
            }
        }
    }
}
