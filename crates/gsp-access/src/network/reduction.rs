//! An instance as an undirected graph, while what needs no search is taken out of it.

use std::ops::Add;

use gsp_core::{Incidence, Instance, LinkId, NodeId, Use};
use gsp_graph::{Adjacency, Chains};

use super::span::Span;
use super::tariff::{LoadUnit, Rounding, Tariff, Units};

/// A chain of links that carry one load.
pub(super) struct Chain {
    pub(super) ends: [NodeId; 2],
    pub(super) fixed: f64,
    pub(super) length: f64,
    pub(super) span: Span,
}

pub(super) struct Reduction<'a> {
    instance: &'a Instance,
    /// By node, what it draws in every design; none if it need not be reached.
    pub(super) draws: Vec<Option<Units>>,
    /// By node, the most that its route may span in every design.
    pub(super) slacks: Vec<Span>,
    /// The links that are left at each node.
    degrees: Vec<u32>,
    is_gone: Vec<bool>,
    pub(super) forced: Vec<LinkId>,
    pub(super) constant: f64,
}

impl<'a> Reduction<'a> {
    pub(super) fn new(instance: &'a Instance, unit: LoadUnit, rounding: Rounding) -> Self {
        let is_required =
            |node| instance.requirements().level(node) > 0 && instance.prize(node).is_none();
        let draw = |node| is_required(node).then(|| unit.count(instance.demand(node), rounding));
        let slack =
            |node| if is_required(node) { Span::limit(instance, node) } else { Span::UNLIMITED };
        Self {
            instance,
            draws: instance.nodes().map(draw).collect(),
            slacks: instance.nodes().map(slack).collect(),
            degrees: instance.nodes().map(|node| instance.incident(node).len() as u32).collect(),
            is_gone: vec![false; instance.link_count()],
            forced: Vec::new(),
            constant: instance.cost_of(instance.mandatory()).to_f64(),
        }
    }

    /// Merges each dead end into the node that it hangs from, since its loads are known.
    pub(super) fn merge_dead_ends(&mut self, tariff: &Tariff) {
        let instance = self.instance;
        let mut pending = Vec::from_iter(instance.nodes());
        while let Some(node) = pending.pop() {
            if self.degrees[node.index()] != 1 || self.is_special(node) {
                continue;
            }
            let left = instance.incident(node).iter().find(|at| !self.is_gone[at.link.index()]);
            let &Incidence { link, neighbor: next } = left.expect("its degree is 1");
            if let Some(load) = self.draws[node.index()] {
                let counts_feeders = instance.source(next).is_some_and(|it| it.feeders.is_some());
                if load > tariff.capacity() || counts_feeders || instance.is_leaf(next) {
                    continue;
                }
                self.constant += self.fixed(link) + instance.length(link) * tariff.rate(load);
                self.forced.push(link);
                self.draws[node.index()] = None;
                *self.draws[next.index()].get_or_insert(0) += load;
                let slack = self.slacks[node.index()] - Span::of_link(instance, link);
                self.slacks[next.index()] = self.slacks[next.index()].min(slack);
            }
            self.is_gone[link.index()] = true;
            self.degrees[node.index()] = 0;
            self.degrees[next.index()] -= 1;
            pending.push(next);
        }
    }

    /// The chains between the nodes that [`stay`](Self::stays), and the links of each.
    pub(super) fn chains(&self) -> (Vec<Chain>, Adjacency<LinkId>) {
        let instance = self.instance;
        let ends = instance.links().map(|(_, link)| [link.from.index(), link.to.index()]);
        let graph = Adjacency::of_edges(instance.node_count(), ends);
        let found = Chains::new(&graph, self.is_gone.clone(), |it| self.stays(NodeId::new(it)));
        let (mut chains, mut rows) = (Vec::new(), Adjacency::default());
        for (at, ends) in found.ends.iter().enumerate() {
            let links = || found.arcs[at].iter().map(|arc| LinkId::new(arc.edge()));
            let spans = links().map(|link| Span::of_link(instance, link));
            chains.push(Chain {
                ends: ends.map(NodeId::new),
                fixed: links().map(|link| self.fixed(link)).sum(),
                length: links().map(|link| instance.length(link)).sum(),
                span: spans.fold(Span::default(), Add::add),
            });
            rows.push_row(links());
        }
        (chains, rows)
    }

    pub(super) fn stays(&self, node: NodeId) -> bool {
        let degree = self.degrees[node.index()];
        self.draws[node.index()].is_some()
            || self.is_special(node)
            || degree > 0 && (degree != 2 || self.instance.is_leaf(node))
    }

    fn is_special(&self, node: NodeId) -> bool {
        self.instance.source(node).is_some() || self.instance.prize(node).is_some()
    }

    /// What using `link` adds to what every design pays, whatever its load.
    fn fixed(&self, link: LinkId) -> f64 {
        let link = self.instance.link(link);
        if link.usage == Use::Candidate { link.cost().to_f64() } else { 0.0 }
    }
}
