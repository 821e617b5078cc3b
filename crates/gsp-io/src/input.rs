//! An instance, and what reading it brought to light.

use std::sync::Arc;

use gsp_core::{
    Cost, Disjoint, Instance, Link, LinkId, NodeId, Surface, Violation, best_effort,
    verify_candidates,
};
use gsp_formats::Layer;
use gsp_geo::{Crs, Point, Transform};

use crate::error::{Error, Result};
use crate::geography::Geography;
use crate::pairs::{Selection, Tariff};

/// An instance as read from a user's files, with what the user should be told about the reading.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) instance: Instance,
    pub(crate) cost_source: String,
    pub(crate) costs_are_lengths: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) states_requirements: bool,
    pub(crate) selection: Option<Selection>,
    /// Where each link stands in the file, if some rows are no links.
    pub(crate) indices: Option<Vec<usize>>,
    /// By node, what the file itself calls it, where that is not its name. It may end early.
    pub(crate) ids: Vec<Option<Box<str>>>,
    pub(crate) lowered: Option<Violation>,
    pub(crate) geography: Option<Arc<Geography>>,
}

impl From<Instance> for Input {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            cost_source: "as listed in the file".into(),
            costs_are_lengths: false,
            notes: Vec::new(),
            warnings: Vec::new(),
            states_requirements: false,
            selection: None,
            indices: None,
            ids: Vec::new(),
            lowered: None,
            geography: None,
        }
    }
}

impl Input {
    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// The links' shapes and the unit of their lengths, if the files or the options give any.
    pub fn geography(&self) -> Option<&Geography> {
        self.geography.as_deref()
    }

    /// Whether the links are streets and drops.
    pub fn follows_streets(&self) -> bool {
        self.geography().is_some_and(Geography::follows_streets)
    }

    /// Whether `node` is only a place where lines meet or end.
    pub fn is_junction(&self, node: NodeId) -> bool {
        self.geography().is_some_and(|all| all.is_junction(node))
    }

    /// The system of the positions. None for a plane that is not tied to the Earth.
    pub(crate) fn crs(&self) -> Option<Crs> {
        let on_earth = || (self.instance.surface() == Surface::Earth).then(Crs::wgs84);
        self.geography().and_then(|all| all.crs.clone()).or_else(on_earth)
    }

    /// The way from the system of `layer` to that of the positions, if both are known.
    pub(crate) fn transform_from(&self, layer: &Layer) -> Result<Option<Transform>> {
        let systems = layer.crs.as_ref().zip(self.crs());
        systems.map(|(from, to)| from.to(&to).map_err(Error::new)).transpose()
    }

    /// The line along `links`, each of which starts where the one before ends.
    pub(crate) fn course(&self, links: &[LinkId]) -> Vec<Point> {
        let mut points = Vec::new();
        for &id in links {
            let ends = [self.instance.link(id).from, self.instance.link(id).to];
            points.pop();
            match self.geography().and_then(|all| all.route(id)) {
                Some(route) => points.extend(route.shape),
                None => points.extend(ends.iter().filter_map(|&end| self.instance.position(end))),
            }
        }
        points
    }

    /// Where the costs come from, in words.
    pub fn cost_source(&self) -> &str {
        &self.cost_source
    }

    /// Whether the costs are bare metres or kilometres, which money cannot be weighed against.
    pub fn costs_are_lengths(&self) -> bool {
        self.costs_are_lengths
    }

    /// The id of `node`, if it has one beside its name.
    pub(crate) fn id(&self, node: NodeId) -> Option<&str> {
        self.ids.get(node.index())?.as_deref()
    }

    /// Whether every link has a twin, reversed and at the same cost.
    pub(crate) fn is_all_mirrored(&self) -> bool {
        let links = || self.instance.links().map(|(_, link)| link).filter(|it| it.from != it.to);
        let sorted = |ends: fn(&Link) -> [NodeId; 2]| {
            let mut all = Vec::from_iter(links().map(|link| (ends(link), link.listed_cost)));
            all.sort_unstable();
            all
        };
        // Twins cancel out in this sum, which spares nearly every file the sorting.
        let drift: i64 = links().map(|it| it.to.index() as i64 - it.from.index() as i64).sum();
        (drift == 0 && links().next().is_some())
            && sorted(|link| [link.from, link.to]) == sorted(|link| [link.to, link.from])
    }

    /// What was assumed, merged or skipped, in words.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What was taken as it stands but looks like a mistake, in words.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the files or the options say what is required, even if that is nothing.
    pub fn states_requirements(&self) -> bool {
        self.states_requirements || !self.instance.requirements().terminals().is_empty()
    }

    /// Whether the links are a choice among all pairs of sites, any of which could be linked.
    pub fn is_sparse(&self) -> bool {
        self.selection.is_some()
    }

    /// What any of those pairs would cost, if that goes by their straight distance.
    pub fn tariff(&self) -> Option<&Tariff> {
        self.selection.as_ref()?.tariff.as_ref()
    }

    /// Whether some of those pairs cannot be linked, for what lies between them.
    pub fn has_obstacles(&self) -> bool {
        self.selection.as_ref().is_some_and(|selection| selection.has_obstacles)
    }

    /// Whether what is proven on the candidates of `instance`, which is this input's or a variant
    /// of it, holds for all links that could be built.
    pub fn has_enough_links(&self, instance: &Instance) -> bool {
        !self.is_sparse() || self.tariff().is_some_and(|tariff| tariff.has_enough_links(instance))
    }

    /// The place of `link` among the file's links, counted from 0. Of a link that the file lists in
    /// both directions, that is the first listing.
    pub fn index_in_file(&self, link: LinkId) -> usize {
        self.indices.as_ref().map_or(link.index(), |indices| indices[link.index()])
    }

    /// The link that has this [`index_in_file`](Self::index_in_file).
    pub(crate) fn link_at(&self, index: usize) -> Option<LinkId> {
        match &self.indices {
            Some(indices) => indices.binary_search(&index).ok().map(LinkId::new),
            None => (index < self.instance.link_count()).then(|| LinkId::new(index)),
        }
    }

    /// The same input in another disjointness mode.
    #[must_use]
    pub fn with_disjoint(self, disjoint: Disjoint) -> Self {
        Self { instance: self.instance.with_disjoint(disjoint), ..self }
    }

    /// A copy with another budget.
    #[must_use]
    pub fn with_budget(&self, budget: Cost) -> Self {
        let mut builder = self.instance.to_builder();
        builder.rules.budget = Some(budget);
        self.with_instance(builder.build().expect("any budget is valid"))
    }

    /// A copy with another `instance` of the same nodes and links.
    ///
    /// # Panics
    ///
    /// If `instance` has more or fewer of either.
    #[must_use]
    pub fn with_instance(&self, instance: Instance) -> Self {
        let size = |it: &Instance| (it.node_count(), it.link_count());
        assert_eq!(size(&instance), size(&self.instance), "an instance of another graph");
        Self { instance, ..self.clone() }
    }

    /// The same input with each requirement lowered to what the links allow.
    #[must_use]
    pub fn best_effort(self) -> Self {
        match verify_candidates(&self.instance) {
            Ok(()) => self,
            Err(violation) => Self {
                instance: best_effort(&self.instance),
                states_requirements: true,
                lowered: Some(violation),
                ..self
            },
        }
    }

    /// The requirements that [`best_effort`](Self::best_effort) had to lower, if any.
    pub fn lowered(&self) -> Option<&Violation> {
        self.lowered.as_ref()
    }
}
