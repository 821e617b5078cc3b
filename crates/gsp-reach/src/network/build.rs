//! From an instance to its [`Network`].

use std::cmp::Reverse;

use gsp_core::{Cost, Disjoint, Instance, Limit, LinkId, NodeId, Use};
use gsp_graph::{Adjacency, Arc, Chains, dead_ends};

use super::{Edge, Measure, Network, Node};

impl<'a> Network<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let (requirements, hub) = (instance.requirements(), instance.node_count());
        let pairs =
            requirements.pairs().iter().map(|it| (it.from.index(), it.to.index(), it.paths));
        let mut partners =
            Vec::from_iter(pairs.flat_map(|(a, b, paths)| [(a, (b, paths)), (b, (a, paths))]));
        partners.sort_unstable();
        let partners = Adjacency::new(hub + 1, partners.into_iter());
        let node = |id: NodeId| Node {
            level: requirements.level(id),
            prize: instance.prize(id).filter(|_| !requirements.is_source(id)).map(Cost::to_f64),
            is_leaf: instance.is_leaf(id) && !requirements.is_source(id),
            place: usize::MAX,
            is_paired: !partners[id.index()].is_empty(),
            limits: Limit::ALL.map(|kind| instance.limit_in_notches(kind, id)),
        };
        let mut nodes = Vec::from_iter(instance.nodes().map(node));
        let sites =
            Vec::from_iter((0..hub).filter(|&it| nodes[it].level > 0 || nodes[it].is_paired));
        let limits = [f64::INFINITY; 3];
        nodes.push(Node {
            level: u32::MAX,
            prize: None,
            is_leaf: false,
            is_paired: false,
            place: 0,
            limits,
        });

        let has_sources = !requirements.sources().is_empty();
        let mut origins = sites.clone();
        origins.retain(|&site| !has_sources || nodes[site].is_paired);
        origins.extend(has_sources.then_some(hub));
        origins.sort_by_key(|&it| (nodes[it].prize.is_some(), Reverse(nodes[it].level)));

        origins.iter().enumerate().for_each(|(place, &origin)| nodes[origin].place = place);

        let (edges, links) = edges(instance, &nodes);
        let mut this = Self {
            arcs: Adjacency::of_edges(hub + 1, edges.iter().map(|edge| edge.ends)),
            measures: Vec::new(),
            is_protected: instance.is_protected(),
            hazards: Vec::new(),
            hazards_of: Adjacency::default(),
            instance,
            nodes,
            edges,
            sites,
            origins,
            partners,
            links,
        };
        let is_limited = |&measure: &Measure| {
            let allowance =
                |&site: &usize| this.allowance([site; 2], requirements.need(NodeId::new(site)));
            this.sites.iter().map(allowance).any(|allowance| allowance.limit(measure).is_finite())
        };
        this.measures = [Measure::Length, Measure::Hops].into_iter().filter(is_limited).collect();
        if this.measures.is_empty() {
            this.measures.push(Measure::Length);
        }
        this.add_hazards();
        this
    }
}

/// The chains of the instance and then the edges of the hub, with the links of each.
fn edges(instance: &Instance, nodes: &[Node]) -> (Vec<Edge>, Adjacency<LinkId>) {
    let ends = instance.links().map(|(_, link)| [link.from.index(), link.to.index()]);
    let graph = Adjacency::of_edges(instance.node_count(), ends);
    let is_terminal = |node: usize| {
        nodes[node].level > 0
            || nodes[node].is_paired
            || instance.source(NodeId::new(node)).is_some()
    };
    let mut is_gone = vec![false; instance.link_count()];
    dead_ends(&graph, is_terminal).iter().for_each(|(_, arc)| is_gone[arc.edge()] = true);
    let mut drops = vec![[false; 2]; instance.link_count()];
    for leaf in instance.leaves() {
        for drop in leaf.drops {
            drops[drop.link.index()][usize::from(instance.link(drop.link).to == leaf.node)] = true;
            is_gone[drop.link.index()] |= !leaf.needs_paths;
        }
    }
    let is_at_leaf = |node: usize| graph[node].iter().any(|arc| nodes[arc.head()].is_leaf);
    let chains = Chains::new(&graph, is_gone, |node| is_terminal(node) || is_at_leaf(node));

    let (mut edges, mut rows) = (Vec::new(), Adjacency::default());
    for (chain, &ends) in chains.ends.iter().enumerate().filter(|(_, [a, b])| a != b) {
        let arcs: &[Arc] = &chains.arcs[chain];
        let ids = || arcs.iter().map(|arc| LinkId::new(arc.edge()));
        let bought =
            || ids().map(|id| instance.link(id)).filter(|link| link.usage == Use::Candidate);
        let is_drop = [0, 1].map(|end| drops[arcs[0].edge()][end ^ (arcs[0].id() % 2)]);
        edges.push(Edge {
            ends,
            cost: bought().map(|link| link.cost()).sum::<Cost>().to_f64(),
            spans: [Limit::Length, Limit::Hops]
                .map(|kind| ids().map(|id| instance.notches(kind, id)).sum()),
            is_safe: ids().all(|id| instance.link(id).safe)
                && (arcs.len() == 1 || instance.disjoint() == Disjoint::Edge),
            is_fixed: bought().next().is_none() && is_drop == [false; 2],
            is_drop,
        });
        rows.push_row(ids());
    }
    for source in instance.requirements().sources() {
        let ends = [instance.node_count(), source.index()];
        edges.push(Edge {
            ends,
            cost: 0.0,
            spans: [0.0; 2],
            is_safe: true,
            is_fixed: true,
            is_drop: [false; 2],
        });
        rows.push_row([]);
    }
    (edges, rows)
}
