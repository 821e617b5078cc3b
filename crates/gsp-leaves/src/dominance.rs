//! Drops that some best design does without.
//!
//! Many spots of the streets are *certain*: every design gives them their paths, for the sake of a
//! site that has no choice. A drop is dominated if another, together with the way from its foot to
//! a certain spot, costs no more. A leaf that is left with one drop makes more spots certain.

use gsp_core::{Design, Disjoint, Features, Incidence, Instance, LinkId, NodeId};
use gsp_graph::{Arc, Dijkstra};

use crate::edit::{chooses, close, is_multihomed, paired, rebuild};
use crate::streets::Streets;

/// `instance` without such drops, but for those of `kept`. None if it has none.
pub(crate) fn reduced(
    instance: &Instance,
    kept: Option<&Design>,
    passes: usize,
) -> Option<Instance> {
    instance.features().contains(Features::LEAVES).then_some(())?;
    let streets = Streets::new(instance);
    let (requirements, root) = (instance.requirements(), streets.root?);
    if requirements.sources().is_empty() && streets.leaves.iter().any(is_multihomed) {
        return None;
    }
    let is_paired = paired(instance);
    let mut dominated = Vec::new();
    // The sites that have no choice, each with its spot.
    let on_streets = instance.nodes().filter(|&node| streets.place(node).is_none());
    let mut feet = Vec::from_iter(on_streets.map(|node| (node, node)));
    // A single drop can carry two paths only if its foot does not count against it.
    let feet_are_safe = instance.allows_spurs()
        || instance.disjoint() == Disjoint::Edge && !instance.has_distinct_sources();
    let top_level = match requirements.sources() {
        [] => requirements.level(NodeId::new(root)),
        _ => u32::MAX,
    };
    for level in (1..=top_level.min(1 + u32::from(feet_are_safe))).rev() {
        let leaves = streets.leaves.iter().filter(|leaf| {
            chooses(leaf) && requirements.level(leaf.node) == level && !is_paired[leaf.node.index()]
        });
        let mut undecided = Vec::from_iter(leaves.map(|leaf| (leaf.node, leaf.drops.clone())));
        let mut certain = Certain::new(&streets, level, root);
        let mut seen = 0;
        for _ in 0..passes {
            if undecided.is_empty() || seen == feet.len() {
                break;
            }
            let is_sure =
                |site| requirements.level(site) >= level && instance.prize(site).is_none();
            let sure = feet[seen..].iter().filter(|&&(site, _)| is_sure(site));
            certain.add(sure.map(|&(_, foot)| streets.vertex(foot)));
            seen = feet.len();
            for (_, drops) in &mut undecided {
                let best = drops.iter().copied().min_by_key(|drop| certain.cost_with(drop));
                let best = best.expect("a leaf keeps a drop");
                let is_dominated = |drop: &mut Incidence| {
                    *drop != best
                        && certain.cost_with(&best) <= certain.cost(drop.link)
                        && !kept.is_some_and(|kept| kept.contains(drop.link))
                };
                dominated.extend(drops.extract_if(.., is_dominated).map(|drop| drop.link));
            }
            let settled = undecided.extract_if(.., |(_, drops)| drops.len() == 1);
            feet.extend(settled.map(|(leaf, drops)| (leaf, drops[0].neighbor)));
        }
    }
    dominated.first()?;
    let mut builder = instance.to_builder();
    dominated.into_iter().for_each(|drop| close(&mut builder, drop));
    Some(rebuild(builder))
}

/// The spots that are certain for one level, and what it takes at most to give that to any other.
struct Certain<'a> {
    streets: &'a Streets<'a>,
    level: u32,
    is_certain: Vec<bool>,
    is_grouped: Design,
    /// In the units of `Cost::attos`.
    away: Dijkstra<i128>,
}

impl<'a> Certain<'a> {
    fn new(streets: &'a Streets<'a>, level: u32, root: usize) -> Self {
        let (instance, count) = (streets.instance, streets.vertex_count());
        let grouped = instance.risk_groups().iter().flat_map(|group| &group.links);
        let is_grouped = Design::from_links(instance.link_count(), grouped.copied());
        let (is_certain, away) = (vec![false; count], Dijkstra::new(count));
        let mut this = Self { streets, level, is_certain, is_grouped, away };
        this.add([root].into_iter());
        this
    }

    /// Takes in the `spots` that are known to be certain, and all that follows.
    fn add(&mut self, spots: impl Iterator<Item = usize>) {
        let streets = self.streets;
        let mut pending = Vec::from_iter(spots);
        while let Some(spot) = pending.pop() {
            if std::mem::replace(&mut self.is_certain[spot], true) {
                continue;
            }
            self.away.relax(spot, 0, ());
            let Some(block) = streets.blocks.home(spot) else { continue };
            pending.push(streets.blocks.top(block));
            let is_inside = |arc: &&Arc| streets.blocks.of_edge([spot, arc.head()]) == Some(block);
            let mut arcs = streets.arcs[spot].iter().filter(is_inside);
            // Two paths need both links of a spot on a ring, and protect their far ends as well.
            if let (2, Some(&a), Some(&b), None) =
                (self.level, arcs.next(), arcs.next(), arcs.next())
            {
                let can_fail =
                    |arc: Arc| self.link_of(arc).filter(|&it| !streets.instance.link(it).safe);
                if let [Some(first), Some(second)] = [a, b].map(can_fail) {
                    let alone = [(a, first), (b, second)].into_iter();
                    pending.extend(
                        alone.filter(|it| !self.is_grouped.contains(it.1)).map(|it| it.0.head()),
                    );
                }
            }
        }
        while let Some((spot, distance)) = self.away.pop() {
            for &arc in &streets.arcs[spot] {
                if let Some(link) = self.link_of(arc).filter(|&link| self.carries_all(link)) {
                    self.away.relax(arc.head(), distance.saturating_add(self.cost(link)), ());
                }
            }
        }
    }

    fn link_of(&self, arc: Arc) -> Option<LinkId> {
        self.streets.link(arc.edge())
    }

    /// Whether `link` alone takes all the paths of the level from one end to the other.
    fn carries_all(&self, link: LinkId) -> bool {
        let instance = self.streets.instance;
        self.level == 1 || instance.allows_spurs() && self.streets.is_bridge(link.index())
    }

    /// What a design pays for `link` that it would not pay anyway.
    fn cost(&self, link: LinkId) -> i128 {
        let instance = self.streets.instance;
        if instance.mandatory().contains(link) {
            0
        } else {
            instance.link(link).cost().attos() as i128
        }
    }

    /// The most that it costs to serve a leaf by `drop`.
    fn cost_with(&self, drop: &Incidence) -> i128 {
        let instance = self.streets.instance;
        let holds =
            self.level == 1 || instance.allows_spurs() || !self.is_grouped.contains(drop.link);
        let is_open =
            !instance.is_leaf(drop.neighbor) || instance.requirements().is_source(drop.neighbor);
        let away =
            self.away.distance(self.streets.vertex(drop.neighbor)).filter(|_| holds && is_open);
        away.map_or(i128::MAX, |away| away.saturating_add(self.cost(drop.link)))
    }
}
