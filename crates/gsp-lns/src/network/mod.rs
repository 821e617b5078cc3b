//! One independent part of an instance, in the compact form that moves read, with their tuning.

mod build;
mod index;
mod sites;

use std::ops::Range;
use std::sync;

use gsp_core::{Design, Instance, Weight};
use gsp_presolve::{Needs, Postsolve, Problem, Subproblem};

pub(crate) use self::index::{
    Arc, Group, Link, NONE, Node, arcs_of, id, link_of, links_in, reverse,
};
pub(crate) use self::sites::{Pendant, Site, Sites};
use crate::tuning::Tuning;

/// What all prizes may weigh together, so that no sum of weights overflows.
const MOST_PRIZE_WEIGHT: f64 = (1u64 << 60) as f64;

#[derive(Clone)]
pub(crate) struct Network {
    /// Of each link, and then of each site's [waiver](sites).
    pub(crate) ends: Vec<[Node; 2]>,
    weights: Vec<Weight>,
    link_count: usize,
    pub(crate) existing: Design,
    pub(crate) needs: Needs,
    pub(crate) sites: Sites,
    /// Whether all that is asked is one tree. Existing links are then contracted to loops.
    pub(crate) is_tree: bool,
    /// What can fail, unless that is every link and, for node-disjoint paths, every node.
    failures: Option<Problem>,
    pub(crate) tuning: sync::Arc<Tuning>,
}

/// What ranks designs: the lower, the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// By how much the cost is over the budget.
    pub(crate) excess: Weight,
    pub(crate) objective: Weight,
    pub(crate) cost: Weight,
}

/// The links that every design within the valid design `among` has, and the parts that are left.
pub(crate) fn decompose(
    instance: &Instance,
    among: &Design,
    tuning: &Tuning,
) -> (Design, Vec<(Network, Postsolve)>) {
    let tuning = sync::Arc::new(tuning.clone());
    let whole = gsp_presolve::decompose(instance, among);
    let parts = whole.parts.into_iter().map(|Subproblem { problem, postsolve, .. }| {
        (Network::new(instance, whole.scale, problem, &postsolve, &tuning), postsolve)
    });
    (whole.forced, parts.collect())
}

/// Adds to `whole` the instance's links behind `design`, which is a design of `network`.
pub(crate) fn expand(
    network: &Network,
    postsolve: &Postsolve,
    design: &Design,
    whole: &mut Design,
) {
    let edges = network.built(design).map(|link| link as usize);
    postsolve.expand(edges).for_each(|link| whole.insert(link));
}

impl Network {
    pub(crate) fn node_count(&self) -> usize {
        self.needs.most.len()
    }

    pub(crate) fn link_count(&self) -> usize {
        self.link_count
    }

    #[inline]
    pub(crate) fn is_waiver(&self, link: Link) -> bool {
        link as usize >= self.link_count
    }

    #[inline]
    pub(crate) fn site_index(&self, waiver: Link) -> usize {
        waiver as usize - self.link_count
    }

    pub(crate) fn is_loop(&self, link: Link) -> bool {
        self.tail(2 * link) == self.head(2 * link)
    }

    /// The links of `design`, without its waivers.
    pub(crate) fn built<'a>(&'a self, design: &'a Design) -> impl Iterator<Item = Link> + 'a {
        links_in(design).take_while(|&link| !self.is_waiver(link))
    }

    pub(crate) fn links(&self) -> Range<Link> {
        0..self.link_count() as Link
    }

    pub(crate) fn design(&self, links: impl Iterator<Item = Link>) -> Design {
        Design::from_links(self.ends.len(), links.map(id))
    }

    /// This part's share of a design of the instance.
    pub(crate) fn project(&self, postsolve: &Postsolve, whole: &Design) -> Design {
        let links = postsolve.project(whole).map(|edge| edge as Link);
        let mut design = self.design(links.filter(|&link| !self.is_loop(link)));
        design.union_with(&self.waivers_beside(&design));
        design
    }

    /// The waivers of the sites at which `design` has too few links to serve them.
    pub(crate) fn waivers_beside(&self, design: &Design) -> Design {
        if self.sites.is_empty() {
            return self.design(0..0);
        }
        let mut paths = vec![0u32; self.node_count()];
        self.sites.root.iter().for_each(|&root| paths[root as usize] = u32::MAX);
        for link in self.built(design) {
            let capacity = if self.is_safe(link) { u32::MAX } else { 1 };
            for end in self.ends[link as usize] {
                paths[end as usize] = paths[end as usize].saturating_add(capacity);
            }
        }
        let unserved = self.sites.list.iter().filter(|site| paths[site.node as usize] < site.level);
        self.design(unserved.map(|site| site.waiver))
    }

    #[inline]
    pub(crate) fn tail(&self, arc: Arc) -> Node {
        self.ends.as_flattened()[arc as usize]
    }

    #[inline]
    pub(crate) fn head(&self, arc: Arc) -> Node {
        self.tail(reverse(arc))
    }

    /// The cost of a link, or the prize of a waiver.
    #[inline]
    pub(crate) fn weight(&self, link: Link) -> Weight {
        self.weights[link as usize]
    }

    /// The most paths that `node` needs whichever sites are served; 0 if it is no terminal.
    #[inline]
    pub(crate) fn need(&self, node: Node) -> u32 {
        self.needs.most[node as usize]
    }

    #[inline]
    pub(crate) fn exists(&self, link: Link) -> bool {
        self.existing.contains(id(link))
    }

    /// Whether any number of paths may share `link`.
    #[inline]
    pub(crate) fn is_safe(&self, link: Link) -> bool {
        self.failures.as_ref().is_some_and(|failures| failures.is_safe(link as usize))
    }

    /// Whether at most one path may pass through `node`.
    #[inline]
    pub(crate) fn can_fail(&self, node: Node) -> bool {
        let failures = self.failures.as_ref();
        failures.map_or(self.needs.node_disjoint, |failures| failures.can_fail(node as usize))
    }

    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        self.failures.is_none()
    }

    #[inline]
    pub(crate) fn risk_group_count(&self) -> usize {
        self.failures.as_ref().map_or(0, Problem::risk_group_count)
    }

    #[inline]
    pub(crate) fn risk_groups_of(&self, link: Link) -> &[Group] {
        self.failures.as_ref().map_or(&[], |failures| failures.risk_groups_of(link as usize))
    }

    #[inline]
    pub(crate) fn fails_with(&self, link: Link, group: Group) -> bool {
        self.risk_groups_of(link).contains(&group)
    }

    /// See [`Problem::fails_between`].
    pub(crate) fn fails_between(&self, group: Group, ends: [Node; 2]) -> bool {
        let ends = ends.map(|end| end as usize);
        self.failures.as_ref().is_some_and(|it| it.fails_between(group as usize, ends))
    }

    /// See [`Problem::fails_towards`].
    pub(crate) fn fails_towards(
        &self,
        group: Group,
        from: Node,
        is_sink: impl Fn(Node) -> bool,
    ) -> bool {
        let is_sink = |node| is_sink(node as Node);
        self.failures
            .as_ref()
            .is_some_and(|it| it.fails_towards(group as usize, from as usize, is_sink))
    }

    /// See [`Problem::legs`].
    pub(crate) fn legs(&self, ends: [Node; 2]) -> impl Iterator<Item = [Node; 2]> + '_ {
        let whole = (self.failures.is_none() && ends[0] != ends[1]).then_some(ends);
        let legs = self.failures.iter().flat_map(move |it| it.legs(ends.map(|end| end as usize)));
        legs.map(|leg| leg.map(|end| end as Node)).chain(whole)
    }

    /// The cost of `links`, and the prizes of those that are waivers.
    pub(crate) fn weigh(&self, links: impl Iterator<Item = Link>) -> [Weight; 2] {
        let mut sums = [0; 2];
        links.for_each(|link| sums[usize::from(self.is_waiver(link))] += self.weight(link));
        sums
    }

    #[inline]
    pub(crate) fn score(&self, [cost, forgone]: [Weight; 2]) -> Score {
        match self.sites.budget {
            Some(budget) => Score { excess: (cost - budget).max(0), objective: forgone, cost },
            None => Score { excess: 0, objective: cost + forgone, cost },
        }
    }

    /// The least and the most that a prize may be worth in cost: from where no link pays to where
    /// every one does, as far as weights can hold that.
    pub(crate) fn rates(&self) -> [f64; 2] {
        let prizes = self.sites.total().max(1) as f64;
        let cost = self.weigh(self.links())[0] as f64;
        [0.5 / prizes, (cost + 1.0).min(MOST_PRIZE_WEIGHT / prizes)]
    }

    /// The nodes that `links` touch, in order.
    pub(crate) fn ends_of(&self, links: &Design) -> Vec<Node> {
        let mut ends: Vec<Node> = links_in(links).flat_map(|l| self.ends[l as usize]).collect();
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = Node> + '_ {
        (0..self.node_count() as Node).filter(|&node| self.need(node) > 0)
    }
}
