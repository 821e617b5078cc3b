//! Smaller instances cut from a large one.

use gsp_core::{Cost, Design, Features, Instance, InstanceBuilder, Link, LinkId, NodeId, Use};

use super::tiling::Tiling;

/// Whether a piece can hold all that `instance` asks.
pub(super) fn knows_features(instance: &Instance) -> bool {
    (Features::SOURCES | Features::SAFE_LINKS).contains(instance.features())
}

/// An instance whose links each stand for one of another.
pub(super) struct Piece {
    pub(super) instance: Instance,
    links: Vec<LinkId>,
}

/// A piece under construction.
struct Draft<'a> {
    whole: &'a Instance,
    builder: InstanceBuilder,
    links: Vec<LinkId>,
}

impl Piece {
    /// A region, with a source for all outside it. Every valid design projects onto a valid one,
    /// and a design's costs in all regions add up to no more than its own.
    pub(super) fn region(tiling: &Tiling<'_>, region: usize) -> Self {
        let (whole, nodes) = (tiling.instance, tiling.nodes(region));
        let needs = whole.requirements();
        let is_outside = |node: &&NodeId| tiling.place(**node, region).is_none();
        let top_outside =
            needs.terminals().iter().filter(is_outside).map(|&node| needs.level(node));
        let most_paths =
            if needs.sources().is_empty() { top_outside.max().unwrap_or(0) } else { u32::MAX };
        let mut draft = Draft::new(whole, nodes, most_paths);
        for pair in needs.pairs() {
            let places = [pair.from, pair.to].map(|end| tiling.place(end, region));
            if let [Some(place), None] | [None, Some(place)] = places
                && !needs.is_source(nodes[place])
            {
                draft
                    .builder
                    .edit_node(NodeId::new(place), |it| it.level = it.level.max(pair.paths));
            }
        }
        let outside = nodes.len();
        draft.builder.add_nodes(1).add_source(NodeId::new(outside));
        for (place, &node) in nodes.iter().enumerate() {
            for at in whole.incident(node) {
                let cost = whole.link(at.link).cost();
                match tiling.place(at.neighbor, region) {
                    Some(other) if other > place => draft.add(at.link, [place, other], Some(cost)),
                    Some(_) => {}
                    None => draft.add(
                        at.link,
                        [place, outside],
                        Some(Cost::from_attos(cost.attos() / 2)),
                    ),
                }
            }
        }
        draft.finish()
    }

    /// The choice among `candidates`, given the links of `design` that are not in the `band`.
    pub(super) fn band(
        whole: &Instance,
        design: &Design,
        band: &Design,
        candidates: &Design,
    ) -> Self {
        let mut links = design.clone();
        links.union_with(candidates);
        let is_fixed = |link| design.contains(link) && !band.contains(link);
        Self::of_links(whole, &links, |link| (!is_fixed(link)).then(|| whole.link(link).cost()))
    }

    /// The instance with only `links`, at other costs. A link with no cost is an existing one.
    pub(super) fn of_links(
        whole: &Instance,
        links: &Design,
        cost: impl Fn(LinkId) -> Option<Cost>,
    ) -> Self {
        let needs = whole.requirements();
        // Breadth first, so that neighbours are close in memory.
        let mut places = vec![None; whole.node_count()];
        let (mut nodes, mut scanned, mut order) = (Vec::new(), 0, Vec::new());
        let mut place = |node: NodeId, nodes: &mut Vec<NodeId>| {
            *places[node.index()].get_or_insert_with(|| {
                nodes.push(node);
                nodes.len() as u32 - 1
            }) as usize
        };
        for &seed in needs.terminals().iter().chain(needs.sources()) {
            place(seed, &mut nodes);
            while let Some(&node) = nodes.get(scanned) {
                for at in whole.incident(node).iter().filter(|at| links.contains(at.link)) {
                    let other = place(at.neighbor, &mut nodes);
                    if other > scanned {
                        order.push((at.link, [scanned, other]));
                    }
                }
                scanned += 1;
            }
        }
        let mut draft = Draft::new(whole, &nodes, u32::MAX);
        order.into_iter().for_each(|(link, ends)| draft.add(link, ends, cost(link)));
        draft.finish()
    }

    /// What each of its links stands for.
    pub(super) fn links(&self) -> impl Iterator<Item = LinkId> {
        self.links.iter().copied()
    }

    pub(super) fn project(&self, design: &Design) -> Design {
        let chosen = (0..self.links.len()).filter(|&at| design.contains(self.links[at]));
        Design::from_links(self.links.len(), chosen.map(LinkId::new))
    }

    pub(super) fn expand(&self, design: &Design) -> impl Iterator<Item = LinkId> {
        design.links().map(|link| self.links[link.index()])
    }
}

impl<'a> Draft<'a> {
    /// With `nodes` and their requirements, up to `most_paths`.
    fn new(whole: &'a Instance, nodes: &[NodeId], most_paths: u32) -> Self {
        let mut builder = Instance::builder();
        builder.rules.disjoint = whole.disjoint();
        builder.add_nodes(nodes.len());
        for (place, &node) in nodes.iter().enumerate() {
            let level = whole.requirements().level(node).min(most_paths);
            if whole.requirements().is_source(node) {
                builder.add_source(NodeId::new(place));
            } else if level > 0 {
                builder.require_level(NodeId::new(place), level);
            }
        }
        Self { whole, builder, links: Vec::new() }
    }

    fn add(&mut self, link: LinkId, ends: [usize; 2], cost: Option<Cost>) {
        let [from, to] = ends.map(NodeId::new);
        let (usage, cost) = match cost.filter(|_| !self.whole.existing().contains(link)) {
            Some(cost) => (Use::Candidate, cost),
            None => (Use::Existing, Cost::ZERO),
        };
        let safe = self.whole.link(link).safe;
        self.builder.push_link(Link { usage, safe, ..Link::new(from, to, cost) });
        self.links.push(link);
    }

    fn finish(self) -> Piece {
        let instance =
            self.builder.build().expect("a piece keeps to the limits that its whole does");
        Piece { instance, links: self.links }
    }
}
