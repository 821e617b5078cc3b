//! Optional sites and the budget.

use gsp_core::{Cost, Design, Disjoint, Features, Instance, NodeId, unserved};

use crate::ticks::{Scale, Ticks};

/// A node whose level is optional.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// The node. It has no other site, but may have [needs](crate::Problem::needs) as well.
    pub node: usize,
    /// The paths that serve it: at least one, and perhaps more than the graph has.
    pub level: u32,
    /// What is forgone if it is not served: more than nothing.
    pub prize: Ticks,
}

/// What a [`Problem`](crate::Problem) offers beyond its needs. Two nodes have their paths if each of their
/// [legs](crate::Problem::legs) has them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prizes {
    /// The optional sites, by node.
    pub sites: Vec<Site>,
    /// If there is one, a site is served exactly if it has its level's paths to this node.
    /// Otherwise two served or `required` nodes owe one another the lower of their levels.
    pub root: Option<usize>,
    /// Without a root, the nodes that are always served, each with its level, the highest first.
    /// The needs already say what they owe one another.
    pub required: Vec<(usize, u32)>,
    /// The most that the edges of a design may cost.
    pub budget: Option<Ticks>,
}

impl Prizes {
    /// None if the instance has no prizes. `source` is the node that stands for all sources.
    /// It `has_sides` if a risk group is a spur for some pairs.
    pub(crate) fn of(
        instance: &Instance,
        source: Option<usize>,
        has_sides: bool,
        scale: Scale,
    ) -> Option<Self> {
        instance.prizes().first()?;
        let requirements = instance.requirements();
        let site = |&(node, prize): &(NodeId, Cost)| Site {
            node: node.index(),
            level: requirements.level(node),
            prize: scale.ticks(prize),
        };
        let sites = instance.prizes().iter().map(site);
        let sites: Vec<Site> = sites.filter(|site| site.level > 0 && site.prize > 0).collect();
        let required = requirements.ranked().into_iter().filter(|&it| instance.prize(it).is_none());
        let mut required: Vec<_> =
            required.map(|it| (it.index(), requirements.level(it))).collect();

        // Where having paths is transitive, a required node of the top level can be the root.
        let top = sites.iter().map(|site| site.level).fold(1, u32::max);
        let is_transitive = top == 1 || instance.disjoint() == Disjoint::Edge && !has_sides;
        let leader = required.first().filter(|leader| is_transitive && leader.1 >= top);
        let root = source.or(leader.map(|leader| leader.0));
        if root.is_some() {
            required.clear();
        }
        let all_links = || instance.links().map(|(_, link)| link.cost()).sum();
        let budget = instance.budget().map(|budget| scale.ticks(budget.min(all_links())));
        Some(Self { sites, root, required, budget })
    }

    /// The sum of all prizes.
    pub fn total(&self) -> Ticks {
        self.sites.iter().map(|site| site.prize).sum()
    }

    /// What is minimised, for a design whose edges come to `cost` and that forgoes `forgone`.
    pub fn objective(&self, cost: Ticks, forgone: Ticks) -> Ticks {
        if self.budget.is_some() { forgone } else { cost + forgone }
    }

    /// The highest level of a site; 0 if there is none.
    pub fn most_paths(&self) -> u32 {
        self.sites.iter().map(|site| site.level).fold(0, u32::max)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        let sites = self.sites.iter().map(|site| site.node);
        sites.chain(self.root).chain(self.required.iter().map(|required| required.0))
    }

    /// The same with nodes renamed by `image`, which must keep their order.
    pub(crate) fn mapped(&self, image: impl Fn(usize) -> usize) -> Self {
        Self {
            sites: self.sites.iter().map(|it| Site { node: image(it.node), ..*it }).collect(),
            root: self.root.map(&image),
            required: self.required.iter().map(|&(node, level)| (image(node), level)).collect(),
            budget: self.budget,
        }
    }
}

/// `instance` without prizes or a budget, and with the sites that `design` serves as required ones.
pub fn requiring_served(instance: &Instance, design: &Design) -> Instance {
    let unserved = unserved(instance, design);
    let mut builder = instance.without(Features::PRIZES | Features::BUDGET).to_builder();
    for &(site, _) in instance.prizes().iter().filter(|it| unserved.binary_search(&it.0).is_err()) {
        builder.require_level(site, instance.requirements().level(site));
    }
    builder.build().expect("the instance has these levels already")
}
