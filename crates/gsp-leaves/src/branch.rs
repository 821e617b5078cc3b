//! A part of the designs, and how it is split.

use gsp_core::{Cost, Design, Features, Instance, Leaf, LinkId, NodeId, Use, unserved, verify};

use crate::edit::{close, is_multihomed, mandatory_cost, rebuild};
use crate::mend::lacking;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Decision {
    /// The drop carries nothing. That changes neither the rest nor what is a spur.
    Unused(LinkId),
    Built(LinkId),
    Unbuilt(LinkId),
}

/// The designs that agree with some decisions. The default is all of them.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Branch(Vec<Decision>);

impl Branch {
    pub(crate) fn depth(&self) -> usize {
        self.0.len()
    }

    /// Whether each valid design of its [`instance`](Self::instance) is one of the whole.
    pub(crate) fn is_exact(&self) -> bool {
        self.0.iter().all(|decision| matches!(decision, Decision::Unused(_)))
    }

    /// An instance in which all its designs are valid, and a bound on them. None if it has none.
    pub(crate) fn instance(&self, whole: &Instance) -> Option<(Instance, Cost)> {
        let (mut builder, mut most) = (whole.to_builder(), Design::full(whole.link_count()));
        for &decision in &self.0 {
            match decision {
                Decision::Built(link) => builder.links[link.index()].usage = Use::Must,
                Decision::Unused(link) | Decision::Unbuilt(link) => {
                    close(&mut builder, link);
                    most.remove(link);
                }
            }
        }
        if whole.allows_spurs() && !self.is_exact() {
            // With fewer links, a group would be a spur in less of a route.
            builder.risk_groups.clear();
        }
        let instance = rebuild(builder);
        let cost = mandatory_cost(&instance);
        let has_designs =
            whole.budget().is_none_or(|budget| cost <= budget) && lacking(whole, &most).is_empty();
        has_designs.then(|| (instance, whole.objective(cost, &unserved(whole, &most))))
    }

    /// Branches that hold all its designs, and refute the `design` of its relaxation if they can.
    /// That forgoes the prizes of `forgone`, and has several drops at the `crossed` leaves. There are
    /// none once all is decided.
    pub(crate) fn split(
        &self,
        (whole, own): (&Instance, &Instance),
        (design, forgone): (&Design, &[NodeId]),
        crossed: &[NodeId],
    ) -> Vec<Self> {
        let (leaves, lacking) = (own.leaves(), lacking(whole, design));
        let undecided = || leaves.iter().filter(|leaf| leaf.needs_paths && leaf.drops.len() > 1);
        let among = |nodes: &[NodeId]| undecided().find(|leaf| nodes.contains(&leaf.node));
        let has_multihomed = !self.is_exact() || leaves.iter().any(is_multihomed);
        let suspect = among(crossed).or(among(&lacking));
        match suspect.or(undecided().next().filter(|_| !has_multihomed)) {
            Some(leaf) => self.by_drop(leaf),
            None => self.by_first_built(&self.cut(whole, design, forgone)),
        }
    }

    fn by_drop(&self, leaf: &Leaf) -> Vec<Self> {
        let drops = || leaf.drops.iter().map(|drop| drop.link);
        let using = |used| self.with(drops().filter(|&it| it != used).map(Decision::Unused));
        drops().map(using).collect()
    }

    /// A branch for each link of `cut` being the first that is built, and one for none.
    fn by_first_built(&self, cut: &[LinkId]) -> Vec<Self> {
        let first = |at: usize| {
            let before = cut[..at].iter().copied().map(Decision::Unbuilt);
            self.with(before.chain(cut.get(at).copied().map(Decision::Built)))
        };
        (0..=cut.len()).filter(|_| !cut.is_empty()).map(first).collect()
    }

    fn with(&self, more: impl Iterator<Item = Decision>) -> Self {
        Self(self.0.iter().copied().chain(more).collect())
    }

    /// Undecided links without which `design` cannot become valid and forgo no more than `forgone`.
    /// If even all do not help, any one.
    fn cut(&self, whole: &Instance, design: &Design, forgone: &[NodeId]) -> Vec<LinkId> {
        let mut is_decided = whole.mandatory().clone();
        for Decision::Unused(link) | Decision::Built(link) | Decision::Unbuilt(link) in &self.0 {
            is_decided.insert(*link);
        }
        let undecided = whole.links().map(|(id, _)| id).filter(|&link| !is_decided.contains(link));
        let mut absent = Vec::from_iter(undecided.clone().filter(|&link| !design.contains(link)));
        // The cheap links go in first, which leaves the dear ones to raise the bound.
        absent.sort_by_key(|&link| whole.link(link).cost());
        let (instance, mut cut) = (whole.without(Features::BUDGET), Vec::new());
        let lost = |nodes: &[NodeId]| instance.objective(Cost::ZERO, nodes);
        let will_do = |design: &Design| {
            verify(&instance, design).is_ok() && lost(&unserved(&instance, design)) <= lost(forgone)
        };
        let mut design = design.clone();
        design.union_with(whole.mandatory());
        if !will_do(&design) {
            fill(&mut design, &absent, &will_do, &mut cut);
        }
        if cut.is_empty() { undecided.take(1).collect() } else { cut }
    }
}

/// Adds to `design` all of `links` with which it still will not do, and the others to `cut`.
fn fill(
    design: &mut Design,
    links: &[LinkId],
    will_do: &dyn Fn(&Design) -> bool,
    cut: &mut Vec<LinkId>,
) {
    links.iter().for_each(|&link| design.insert(link));
    if links.is_empty() || !will_do(design) {
        return;
    }
    links.iter().for_each(|&link| design.remove(link));
    if let [link] = links {
        return cut.push(*link);
    }
    for half in links.chunks(links.len().div_ceil(2)) {
        fill(design, half, will_do, cut);
    }
}
