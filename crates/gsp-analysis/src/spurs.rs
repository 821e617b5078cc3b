//! The links and sites that stay exposed because no design could bypass them.

use gsp_core::petgraph::unionfind::UnionFind;
use gsp_core::{Design, LinkId, NodeId};
use gsp_graph::{Adjacency, Blocks};

use crate::service::{Failure, Service};

/// A link or node that alone parts two sites that need more than one path, even among all the
/// candidates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exposure {
    /// The link or node.
    pub failure: Failure,
    /// Its length; 0 for a node.
    pub length: f64,
}

/// Exposures that touch one another. The sites *behind* them are those away from the sources, or
/// else on the smaller side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spur {
    /// The node at which it leaves the rest of the network.
    pub foot: NodeId,
    /// What is exposed, from the foot outwards.
    pub exposures: Vec<Exposure>,
    /// The sites behind it and behind no further spur, in order.
    pub sites: Vec<NodeId>,
    /// The number of all sites behind it.
    pub sites_behind: usize,
}

impl Spur {
    /// The links among its exposures.
    pub fn links(&self) -> impl Iterator<Item = LinkId> {
        self.exposures.iter().filter_map(|exposure| match exposure.failure {
            Failure::Link(link) => Some(link),
            _ => None,
        })
    }

    /// The length of all its links.
    pub fn length(&self) -> f64 {
        self.exposures.iter().map(|exposure| exposure.length).sum()
    }
}

/// A design's spurs, those with the most sites behind them first.
pub(crate) fn find(service: &Service<'_>, length: impl Fn(LinkId) -> f64) -> Vec<Spur> {
    let instance = service.instance;
    if !instance.allows_spurs() {
        return Vec::new();
    }
    let mut is_site = Vec::from_iter(service.levels.iter().map(|&level| level > 0));
    for pair in instance.requirements().pairs() {
        (is_site[pair.from.index()], is_site[pair.to.index()]) = (true, true);
    }
    let tree = CandidateBlocks::new(service, &is_site);
    let (exposures, is_cut_off) = tree.exposures(service, length);
    let (mut spurs, spur_at) = join_touching(service, exposures);

    // From the roots down, each node inherits the nearest spur above it.
    let (blocks, sites_below) = (&tree.blocks, tree.sums(|node| usize::from(is_site[node])));
    let mut nearest: Vec<Option<usize>> = vec![None; is_site.len()];
    for block in (0..blocks.count()).rev() {
        let top = blocks.top(block);
        let own = spur_at[top].filter(|_| is_cut_off[block]);
        for node in blocks.members(block) {
            nearest[node] = own.or(nearest[top]);
            if let Some(spur) = own.filter(|&spur| nearest[top] != Some(spur)) {
                spurs[spur].sites_behind += sites_below[node];
            }
        }
    }
    for node in (0..is_site.len()).filter(|&node| is_site[node]) {
        nearest[node].into_iter().for_each(|spur| spurs[spur].sites.push(NodeId::new(node)));
    }
    spurs.sort_by(|a, b| {
        b.sites_behind.cmp(&a.sites_behind).then(b.length().total_cmp(&a.length()))
    });
    spurs
}

/// The spurs that `exposures` make, as yet without their sites, and the spur of each node on one.
fn join_touching(
    service: &Service<'_>,
    exposures: Vec<(usize, Exposure)>,
) -> (Vec<Spur>, Vec<Option<usize>>) {
    let nodes = service.levels.len();
    let mut touching = UnionFind::new(nodes);
    for (_, exposure) in &exposures {
        if let Failure::Link(id) = exposure.failure {
            let link = service.instance.link(id);
            touching.union(link.from.index(), link.to.index());
        }
    }
    let (mut spurs, mut spur_at) = (Vec::<Spur>::new(), vec![None; nodes]);
    for (node, exposure) in exposures {
        let at = *spur_at[touching.find_mut(node)].get_or_insert(spurs.len());
        if at == spurs.len() {
            let foot = NodeId::new(node);
            spurs.push(Spur { foot, exposures: Vec::new(), sites: Vec::new(), sites_behind: 0 });
        }
        spurs[at].exposures.push(exposure);
    }
    (spurs, (0..nodes).map(|node| spur_at[touching.find_mut(node)]).collect())
}

/// The blocks of all candidates, hung from the sources or else from the middle of the sites.
struct CandidateBlocks {
    arcs: Adjacency,
    blocks: Blocks,
    link_count: usize,
}

/// By block, what the sites that need more than one path do there.
struct Exposed {
    /// Whether the way between two of them crosses the block.
    crossed: Vec<bool>,
    /// Whether such a way also leaves by the block's top, and goes on.
    passed: Vec<bool>,
}

impl CandidateBlocks {
    fn new(service: &Service<'_>, is_site: &[bool]) -> Self {
        let (nodes, link_count) = (is_site.len(), service.instance.link_count());
        let arcs = Adjacency::of_edges(nodes, service.edges((0..link_count).map(LinkId::new)));
        let hang = |arcs: &Adjacency, roots: Vec<usize>| {
            let roots = [service.super_source()].into_iter().chain(roots);
            Blocks::new(nodes, roots, |node| arcs[node].iter().map(|arc| arc.head()))
        };
        let tree = Self { blocks: hang(&arcs, (0..nodes).collect()), arcs, link_count };
        // The middle is the last node that has over half of its component below it. Sites count
        // first, and other nodes break a tie.
        let weights = tree.sums(|node| 1 + usize::from(is_site[node]) * nodes);
        let mut middles = Vec::new();
        let mut whole = 0;
        for node in tree.blocks.preorder() {
            if tree.blocks.home(node).is_none() {
                whole = weights[node];
                middles.push(node);
            } else if let Some(middle) = middles.last_mut().filter(|_| 2 * weights[node] > whole) {
                *middle = node;
            }
        }
        Self { blocks: hang(&tree.arcs, middles), ..tree }
    }

    /// For each node, the sum of `value` over itself and the blocks that hang from it.
    fn sums(&self, value: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut sums = Vec::from_iter((0..self.arcs.row_count()).map(value));
        for block in 0..self.blocks.count() {
            sums[self.blocks.top(block)] +=
                self.blocks.members(block).map(|v| sums[v]).sum::<usize>();
        }
        sums
    }

    /// The link that `block` is, if it is only one.
    fn bridge(&self, block: usize) -> Option<LinkId> {
        let end = self.blocks.members(block).next().filter(|_| self.blocks.is_bridge(block))?;
        let arc = self.arcs[end].iter().find(|arc| arc.head() == self.blocks.top(block))?;
        (arc.edge() < self.link_count).then(|| LinkId::new(arc.edge()))
    }

    /// Each exposure with its node nearest to the root, from the roots down; and by block, whether
    /// one cuts it off: its top or, of a bridge, its link.
    fn exposures(
        &self,
        service: &Service<'_>,
        length: impl Fn(LinkId) -> f64,
    ) -> (Vec<(usize, Exposure)>, Vec<bool>) {
        let (instance, blocks) = (service.instance, &self.blocks);
        let exposed = self.exposed_blocks(service);
        let grouped = instance.risk_groups().iter().flat_map(|group| &group.links);
        let grouped = Design::from_links(self.link_count, grouped.copied());
        let can_fail = |link| !instance.safe_links().contains(link) || grouped.contains(link);
        let (mut exposures, mut is_cut_off) = (Vec::new(), Vec::new());
        let mut is_exposed = vec![false; service.levels.len()];
        for block in 0..blocks.count() {
            let top = blocks.top(block);
            let link = self.bridge(block).filter(|&link| exposed.crossed[block] && can_fail(link));
            let exposure = |link| Exposure { failure: Failure::Link(link), length: length(link) };
            exposures.extend(link.map(|link| (top, exposure(link))));
            let is_top_exposed = exposed.passed[block] && instance.can_fail(NodeId::new(top));
            is_exposed[top] |= is_top_exposed;
            is_cut_off.push(link.is_some() || is_top_exposed);
        }
        for node in (0..is_exposed.len()).filter(|&node| is_exposed[node]) {
            let failure = Failure::Node(NodeId::new(node));
            exposures.push((node, Exposure { failure, length: 0.0 }));
        }
        exposures.sort_by_key(|&(node, _)| blocks.rank(node));
        (exposures, is_cut_off)
    }

    fn exposed_blocks(&self, service: &Service<'_>) -> Exposed {
        let blocks = &self.blocks;
        let is_protected = |node: usize| {
            service.levels[node] > 1 || node == service.super_source() && service.has_sources()
        };
        let below = self.sums(|node| usize::from(is_protected(node)));
        let all = (0..below.len()).filter(|&node| is_protected(node)).count();
        let (mut crossed, mut passed) = (Vec::new(), Vec::new());
        for block in 0..blocks.count() {
            let inside: usize = blocks.members(block).map(|node| below[node]).sum();
            crossed.push(inside > 0 && inside < all);
            passed.push(inside > 0 && inside + usize::from(is_protected(blocks.top(block))) < all);
        }
        for pair in service.instance.requirements().pairs().iter().filter(|pair| pair.paths > 1) {
            let ends = [pair.from.index(), pair.to.index()];
            for (block, ports) in blocks.crossings(ends) {
                let top = blocks.top(block);
                crossed[block] = true;
                passed[block] |= ports.contains(&top) && !ends.contains(&top);
            }
        }
        passed.iter_mut().enumerate().for_each(|(block, passed)| {
            *passed &= blocks.top(block) != service.super_source();
        });
        // Of the blocks that meet at a root, the largest is the network and not behind anything.
        let sizes = self.sums(|node| 1 + usize::from(service.levels[node] > 0) * below.len());
        let size = |block| blocks.members(block).map(|node| sizes[node]).sum::<usize>();
        let at_roots =
            (0..blocks.count()).filter(|&it| passed[it] && blocks.home(blocks.top(it)).is_none());
        for meeting in Vec::from_iter(at_roots).chunk_by(|&a, &b| blocks.top(a) == blocks.top(b)) {
            passed[*meeting.iter().max_by_key(|&&block| size(block)).expect("no chunk is empty")] =
                false;
        }
        Exposed { crossed, passed }
    }
}
