//! Sites between any two of which a link may be built, though too many to list all pairs.

use gsp_core::{Features, Instance, NodeId, Point};
use gsp_geo::{Cloud, Globe, Place};

/// What is known of the pairs that are no candidates.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub(crate) tariff: Option<Tariff>,
    pub(crate) has_obstacles: bool,
}

/// What a straight link between any two sites costs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tariff {
    /// The price of a unit of distance.
    pub rate: f64,
    /// The most by which rounding moves a link's cost.
    pub rounding: f64,
    /// Whether a detour can gain by that rounding, as among TSPLIB's whole numbers.
    pub(crate) is_coarse: bool,
    pub(crate) globe: Globe,
    /// The nodes from this number on are spots of source lines, each with its one link.
    pub(crate) sites: usize,
}

/// What a tree gains by passing through a site.
#[derive(Clone, Copy)]
pub(crate) enum Stake {
    Junction,
    /// It may or may not be in the tree, as the end of a pair or under a budget.
    Unsure,
    Prize(f64),
    Required,
}

impl Tariff {
    /// Where `at` is in a space whose straight lines are no longer than the links.
    pub fn place(&self, at: Point) -> Place {
        self.globe.place(at)
    }

    /// Whether the candidates of `instance` are proven to hold a design as good as any among all pairs.
    pub(crate) fn has_enough_links(&self, instance: &Instance) -> bool {
        let needs = instance.requirements();
        let spoilers = Features::LEAVES | Features::LOADS | Features::ROUTE_LIMITS;
        if needs.max_need() > 1 || instance.features().intersects(spoilers) {
            return false;
        }
        let site = |node: NodeId| {
            let stake = match instance.prize(node) {
                _ if needs.need(node) == 0 && !needs.is_source(node) => Stake::Junction,
                _ if !needs.pairs().is_empty() => Stake::Unsure,
                Some(_) if instance.budget().is_some() => Stake::Unsure,
                prize => prize.map_or(Stake::Required, |prize| Stake::Prize(prize.to_f64())),
            };
            (instance.position(node).expect("sites without links are placed"), stake)
        };
        let is_bare = instance.mandatory().count() == 0 && instance.node_count() == self.sites;
        let links = TreeLinks::new(self, instance.nodes().take(self.sites).map(site), is_bare);
        (0..self.sites).all(|from| {
            let listed = instance.incident(NodeId::new(from)).iter();
            let mut listed = Vec::from_iter(listed.map(|at| at.neighbor.index()));
            listed.sort_unstable();
            links.from(from).all(|to| listed.binary_search(&to).is_ok())
        })
    }
}

/// Links among which lies a best design, where no site needs more than one path.
///
/// A link is needless if a third site is nearer to both its ends, and is required or has a prize
/// that pays for the way round by it. Either the tree holds that site, and one of the shorter links
/// can replace the longer, or both can.
pub(crate) struct TreeLinks<'t> {
    tariff: &'t Tariff,
    cloud: Cloud,
    stakes: Vec<Stake>,
    /// Whether one junction will do: it is only of use as a fork, and three terminals need one fork.
    is_star: bool,
}

impl<'t> TreeLinks<'t> {
    /// For `sites` that are `is_bare` if there is no link but the straight ones to be built.
    pub(crate) fn new(
        tariff: &'t Tariff,
        sites: impl Iterator<Item = (Point, Stake)>,
        is_bare: bool,
    ) -> Self {
        let (places, stakes): (_, Vec<_>) = sites.map(|(at, it)| (tariff.place(at), it)).unzip();
        let terminals = stakes.iter().filter(|stake| !matches!(stake, Stake::Junction)).count();
        let is_star = terminals <= 3 && is_bare && !tariff.is_coarse;
        Self { tariff, cloud: Cloud::new(places), stakes, is_star }
    }

    /// The far ends of the links that belong to `site`. Each link belongs to one of its ends at least.
    pub(crate) fn from(&self, site: usize) -> impl Iterator<Item = usize> {
        let Tariff { rate, rounding, globe, .. } = self.tariff;
        let lead = move |other: usize, chord: f64| match self.stakes[other] {
            Stake::Required => 0.0,
            Stake::Prize(prize) => (globe.arc(chord) - (prize - 3.0 * rounding) / rate).max(0.0),
            Stake::Junction | Stake::Unsure => f64::INFINITY,
        };
        let has_links = !(self.is_star && matches!(self.stakes[site], Stake::Junction));
        let in_sight = has_links.then(|| self.cloud.in_sight(site, lead)).into_iter().flatten();
        in_sight.filter(move |&other| self.is_star || other > site)
    }
}
