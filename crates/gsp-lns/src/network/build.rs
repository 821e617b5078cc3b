//! Networks from a presolved problem, or straight from an instance.

use std::cmp::Reverse;
use std::sync::Arc;

use gsp_core::{Design, Instance, LinkId, NodeId};
use gsp_presolve::{Needs, Postsolve, Problem, Scale};
use petgraph::unionfind::UnionFind;

use super::{Link, NONE, Network, Node, Sites, id};
use crate::tuning::Tuning;

impl Network {
    pub(super) fn new(
        instance: &Instance,
        scale: Scale,
        problem: Problem,
        postsolve: &Postsolve,
        tuning: &Arc<Tuning>,
    ) -> Self {
        let (link_count, mut needs) = (problem.edge_count(), problem.needs.clone());
        let mut existing: Vec<usize> = postsolve.project(instance.existing()).collect();
        let is_tree = tuning.trees.enabled && problem.is_one_tree();
        let mut merged = UnionFind::new(needs.most.len());
        for [a, b] in existing.extract_if(.., |_| is_tree).map(|edge| problem.ends(edge)) {
            merged.union(a as Node, b as Node);
        }
        let image: Vec<Node> = merged.into_labeling();
        if is_tree {
            merge_terminals(&mut needs, &image);
        }
        let sites = |prizes| Sites::new(instance, scale, prizes, &image, link_count as Link);
        let mut sites = problem.prizes.as_ref().map(sites).unwrap_or_default();
        for node in sites.required.iter().map(|required| required.0).chain(sites.root) {
            needs.most[node as usize] = needs.most[node as usize].max(1);
        }

        let link_weight = |link: &LinkId| instance.weights()[link.index()];
        let weights =
            problem.edges().map(|edge| postsolve.links(edge).iter().map(link_weight).sum());
        let ends = problem.edges().map(|edge| problem.ends(edge).map(|end| image[end]));
        let mut ends: Vec<[Node; 2]> = ends.collect();
        sites.find_pendants(&ends);
        ends.extend(sites.list.iter().map(|site| [site.node; 2]));
        let existing = existing.into_iter().map(LinkId::new);
        let has_legs = needs.node_disjoint && !sites.is_empty();
        Self {
            ends,
            weights: weights.chain(sites.list.iter().map(|site| site.prize)).collect(),
            link_count,
            existing: Design::from_links(link_count + sites.list.len(), existing),
            needs,
            sites,
            is_tree,
            failures: (has_legs || !problem.is_plain()).then_some(problem),
            tuning: Arc::clone(tuning),
        }
    }

    /// The same links, with each pair's paths as the level of both its ends. That asks for more, and
    /// perhaps for more than the links can give.
    pub(crate) fn with_pairs_as_levels(&self) -> Self {
        let mut network = self.clone();
        let mut ranked: Vec<usize> = self.needs.terminals().collect();
        ranked.sort_by_key(|&node| Reverse(self.needs.most[node]));
        network.needs.levels.clone_from(&self.needs.most);
        network.needs.groups = vec![ranked];
        network.needs.pairs.clear();
        network.is_tree =
            self.tuning.trees.enabled && network.needs.is_tree() && self.existing.count() == 0;
        network
    }

    /// The same links, with the sites that `waivers` leaves as terminals and no others. None without a
    /// root, or if the rest of the needs are no levels towards it.
    pub(crate) fn with_sites_as_levels(&self, waivers: &Design) -> Option<Self> {
        let root = self.sites.root? as usize;
        let (mut network, needs) = (self.clone(), &self.needs);
        (needs.pairs.is_empty() && self.is_plain()).then_some(())?;
        let served = self.sites.list.iter().filter(|site| !waivers.contains(id(site.waiver)));
        let levels = &mut network.needs.levels;
        served.for_each(|site| {
            levels[site.node as usize] = site.level.max(needs.levels[site.node as usize])
        });
        levels[root] = levels.iter().copied().max()?;
        let mut ranked: Vec<usize> = (0..levels.len()).filter(|&node| levels[node] > 0).collect();
        ranked.sort_by_key(|&node| Reverse((levels[node], node == root)));
        network.needs.most = levels.clone();
        network.needs.groups = vec![ranked];
        network.sites = Sites::default();
        Some(network).filter(|it| it.needs.ranked().len() > 1)
    }

    /// A plain instance without presolve, and the link of it that each link is. Nodes are numbered
    /// breadth first, which puts neighbours near one another in memory.
    pub(crate) fn whole(instance: &Instance, tuning: &Tuning) -> (Self, Vec<LinkId>) {
        let mut needs = Problem::of(instance, &[], Scale::of(instance)).needs;
        let (mut numbers, mut order) = (vec![NONE; instance.node_count()], Vec::new());
        let mut number = |node: usize, order: &mut Vec<usize>| {
            if numbers[node] == NONE {
                numbers[node] = order.len() as Node;
                order.push(node);
            }
            numbers[node]
        };
        let (mut ends, mut links) = (Vec::new(), Vec::new());
        for root in needs.terminals() {
            let mut tail = order.len();
            number(root, &mut order);
            while let Some(&node) = order.get(tail) {
                for incidence in instance.incident(NodeId::new(node)) {
                    let head = number(incidence.neighbor.index(), &mut order);
                    if head > tail as Node {
                        ends.push([tail as Node, head]);
                        links.push(incidence.link);
                    }
                }
                tail += 1;
            }
        }
        for column in [&mut needs.levels, &mut needs.most] {
            *column = order.iter().map(|&node| column[node]).collect();
        }
        let paired = needs.pairs.iter_mut().flat_map(|pair| &mut pair.ends);
        needs
            .groups
            .iter_mut()
            .flatten()
            .chain(paired)
            .for_each(|node| *node = numbers[*node] as usize);
        let exists = |&link: &usize| instance.existing().contains(links[link]);
        let network = Self {
            weights: links.iter().map(|link| instance.weights()[link.index()]).collect(),
            existing: Design::from_links(
                links.len(),
                (0..links.len()).filter(exists).map(LinkId::new),
            ),
            link_count: links.len(),
            ends,
            needs,
            sites: Sites::default(),
            is_tree: false,
            failures: None,
            tuning: Arc::new(tuning.clone()),
        };
        (network, links)
    }
}

/// Moves the terminals of a tree to their `image`.
fn merge_terminals(needs: &mut Needs, image: &[Node]) {
    let mut terminals = needs.groups.pop().unwrap_or_default();
    needs.levels.fill(0);
    terminals.iter_mut().for_each(|node| *node = image[*node] as usize);
    terminals.retain(|&node| std::mem::replace(&mut needs.levels[node], 1) == 0);
    needs.most.clone_from(&needs.levels);
    needs.groups.push(terminals);
}
