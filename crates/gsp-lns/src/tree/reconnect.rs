//! Searches for new paths between the trees of a forest.

use super::forest::Forest;
use crate::candidates::Noise;
use crate::engine::SearchSpace;
use crate::network::{Arc, Link, NONE, Network, Node, link_of};
use crate::scratch::{PathSearch, SparseMap};

/// Ancestors that remember which tree a node is in: later queries are mostly about nodes nearby.
const CACHED_ANCESTORS: usize = 16;

/// The links that a new path may use, and their prices.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) space: SearchSpace<'a>,
    pub(super) noise: Noise,
    /// A link that was just removed, and may not come back.
    pub(super) banned: Link,
    /// New paths start from about this many nodes of a tree, those nearest to its root.
    pub(super) max_sources: usize,
    /// Whether to serve all pendants that pay on the way, and afterwards drop all that do not.
    pub(super) is_greedy: bool,
}

pub(super) struct Reconnector {
    /// The searches from two trees, and the one from where they meet.
    searches: [Outreach; 3],
}

impl Reconnector {
    pub(super) fn new(network: &Network) -> Self {
        Self { searches: [(); 3].map(|()| Outreach::new(network)) }
    }

    /// Joins the tree of `root` to another by a cheapest path, if there is one within `budget`.
    pub(super) fn join(
        &mut self,
        forest: &mut Forest,
        query: Query<'_>,
        root: Node,
        budget: f32,
    ) -> Option<()> {
        let (last, _) = self.searches[0].leave_tree(forest, query, root, budget)?;
        let (network, search) = (query.space.network, &self.searches[0]);
        search.lay(network, forest, last);
        if query.is_greedy {
            search
                .path(network, last)
                .for_each(|arc| forest.serve_pendants(network, network.tail(arc)));
        }
        Some(())
    }

    /// Like [`join`](Self::join), but if it is cheaper, joins the trees of both `roots` to a third
    /// through the best junction. This is Dreyfus and Wagner's "The Steiner problem in graphs"
    /// (1971) for three terminals. No branch of the junction is longer than its tree's cheapest
    /// path, so no search goes further.
    pub(super) fn join_both(
        &mut self,
        forest: &mut Forest,
        query: Query<'_>,
        roots: [Node; 2],
        budget: f32,
    ) -> Option<()> {
        let network = query.space.network;
        let [first, second, third] = &mut self.searches;
        let (last, price) = first.leave_tree(forest, query, roots[0], budget)?;
        let (other_last, other_price) = second.leave_tree(forest, query, roots[1], budget)?;
        let are_mutual = second.is_own(forest, network.head(last))
            && first.is_own(forest, network.head(other_last));

        third.clear();
        for root in roots {
            third.own.set(root, true);
        }
        for &node in &first.settled[first.source_count..] {
            if let [Some(a), Some(b)] =
                [&first, &second].map(|it| it.dijkstra.distance(node as usize))
            {
                third.dijkstra.relax(node as usize, a + b, NONE);
            }
        }
        let mut bound = price + other_price;
        if are_mutual {
            // Joined to each other, they still need a path to the third from either.
            bound = budget;
            for &node in first.sources().iter().chain(second.sources()) {
                third.dijkstra.relax(node as usize, price.min(other_price), NONE);
            }
        }
        let found = third.run(forest, query, bound.min(budget)).and_then(|(last, _)| {
            let junction = network.tail(third.path(network, last).last()?);
            (!forest.solution.spans(junction)).then_some((last, junction as usize))
        });
        match found {
            None => first.lay(network, forest, last),
            Some((last, junction)) => {
                third.lay(network, forest, last);
                first.lay(network, forest, first.dijkstra.via(junction));
                second.lay(network, forest, second.dijkstra.via(junction));
            }
        }
        Some(())
    }
}

/// Dijkstra's algorithm outside the forest.
struct Outreach {
    dijkstra: PathSearch,
    /// The nodes in the order of settling. The first few are in the tree that it started from.
    settled: Vec<Node>,
    source_count: usize,
    /// Whether each node that was asked about is in that tree.
    own: SparseMap<bool>,
}

impl Outreach {
    fn new(network: &Network) -> Self {
        let size = network.node_count();
        Self {
            dijkstra: PathSearch::new(size),
            settled: Vec::new(),
            source_count: 0,
            own: SparseMap::new(size),
        }
    }

    fn clear(&mut self) {
        self.dijkstra.clear();
        self.settled.clear();
        self.own.clear();
        self.source_count = 0;
    }

    fn sources(&self) -> &[Node] {
        &self.settled[..self.source_count]
    }

    /// [Runs](Self::run) from the nodes of the tree of `root` that are nearest to it.
    fn leave_tree(
        &mut self,
        forest: &Forest,
        query: Query<'_>,
        root: Node,
        bound: f32,
    ) -> Option<(Arc, f32)> {
        self.clear();
        self.own.set(root, true);
        self.dijkstra.settle(root as usize, NONE);
        self.settled.push(root);
        for index in 0..query.max_sources {
            let Some(&node) = self.settled.get(index) else { break };
            let below = forest.solution.at(node).iter().map(|hop| hop.head);
            self.settled.extend(below.filter(|&child| self.dijkstra.settle(child as usize, NONE)));
        }
        self.source_count = self.settled.len();
        self.run(forest, query, bound)
    }

    /// The last arc and the price of a cheapest path within `bound` to another tree.
    fn run(&mut self, forest: &Forest, query: Query<'_>, mut bound: f32) -> Option<(Arc, f32)> {
        let Query { space, noise, banned, .. } = query;
        let (mut last_arc, mut best) = (None, f32::INFINITY);
        let mut sources = 0..self.source_count;
        while let Some((node, distance)) = sources
            .next()
            .map(|index| (self.settled[index] as usize, 0.0))
            .or_else(|| self.dijkstra.pop().inspect(|&(node, _)| self.settled.push(node as Node)))
            && distance <= bound
        {
            for arc in space.candidates.at(node as Node) {
                if distance + arc.price > bound {
                    break;
                }
                let head = arc.head;
                if self.dijkstra.is_settled(head as usize) || link_of(arc.id) == banned {
                    continue;
                }
                let mut further = distance + noise.price(arc);
                if !forest.solution.spans(head) {
                    if !space.network.sites.is_empty() {
                        // Sites on the way pay for the link to them, but no price is negative.
                        further =
                            distance.max(further - forest.solution.bonus(space.network, head));
                    }
                    if further + space.candidates.at(head)[0].price <= bound {
                        self.dijkstra.relax(head as usize, further, arc.id);
                    }
                } else if further < best && !self.is_own(forest, head) {
                    (last_arc, best, bound) = (Some(arc.id), further, bound.min(further));
                }
            }
        }
        Some((last_arc?, best))
    }

    fn is_own(&mut self, forest: &Forest, node: Node) -> bool {
        let own = forest.ancestors(node).find_map(|above| self.own.get(above)) == Some(true);
        forest.ancestors(node).take(CACHED_ANCESTORS).for_each(|above| self.own.set(above, own));
        own
    }

    /// The arcs of the path that ends with `last`, the last first.
    fn path<'a>(&'a self, network: &'a Network, last: Arc) -> impl Iterator<Item = Arc> + 'a {
        let before = |&arc: &Arc| Some(self.dijkstra.via(network.tail(arc) as usize));
        std::iter::successors(Some(last), move |arc| before(arc).filter(|&arc| arc != NONE))
    }

    /// Adds that path to the forest, up to where it first meets one that was added since the search.
    fn lay(&self, network: &Network, forest: &mut Forest, last: Arc) {
        let arcs = self.path(network, last);
        let first = arcs.filter(|&arc| forest.solution.spans(network.head(arc))).last();
        for arc in self.path(network, first.unwrap_or(last)) {
            forest.attach(network, network.tail(arc), link_of(arc));
        }
    }
}
