//! A subproblem: the arcs that are left, and the nodes that must be fed.

use super::rounding::ROUNDING;
use crate::network::{NONE, Need, Network, ROOT, Span, Units};

/// One half of a split. It speaks of forests in which every node leads to a site.
#[derive(Clone, Copy)]
pub(super) enum Decision {
    Use(u32),
    Avoid(u32),
    Serve(u32),
    Decline(u32),
}

pub(super) struct Scope {
    pub(super) is_alive: Vec<bool>,
    pub(super) is_required: Vec<bool>,
}

impl Scope {
    /// With all that follows from the `decisions`. None if no forest within the `budget` obeys them.
    pub(super) fn new(
        network: &Network,
        budget: Option<f64>,
        decisions: impl Iterator<Item = Decision>,
    ) -> Option<Self> {
        let mut this = Self {
            is_alive: vec![true; network.arcs.len()],
            is_required: network.nodes.iter().map(|node| node.need == Need::Required).collect(),
        };
        for decision in decisions {
            match decision {
                Decision::Use(kept) => {
                    let head = network.arcs[kept as usize].head as usize;
                    network
                        .entering(head)
                        .for_each(|arc| this.is_alive[arc] &= arc == kept as usize);
                    this.is_required[head] = true;
                }
                Decision::Avoid(arc) => this.is_alive[arc as usize] = false,
                Decision::Serve(node) => this.is_required[node as usize] = true,
                Decision::Decline(node) => {
                    this.is_alive[network.entering(node as usize)].fill(false)
                }
            }
        }
        this.avoid_late_arcs(network);
        let cost = this.require_tails(network).then(|| this.known_cost(network))??;
        budget.is_none_or(|budget| cost * (1.0 - ROUNDING) <= budget).then_some(this)
    }

    /// Takes out the arcs by which even the shortest route that is left is over a limit. The
    /// relaxations know nothing of limits, so nothing else ends such a branch before it is settled.
    fn avoid_late_arcs(&mut self, network: &Network) {
        let weights = network.limits.as_ref().map_or(Span::default(), |limits| limits.weights);
        for kind in (0..2).filter(|&kind| weights.0[kind] > 0.0) {
            let earliest = network.distances(|arc| match self.is_alive[arc] {
                true => network.arcs[arc].span.0[kind],
                false => f64::INFINITY,
            });
            for (arc, is_alive) in network.arcs.iter().zip(&mut self.is_alive) {
                let arrival = earliest[arc.tail as usize] + arc.span.0[kind];
                *is_alive &= arrival <= network.nodes[arc.head as usize].slack.0[kind];
            }
        }
    }

    pub(super) fn entering(
        &self,
        network: &Network,
        node: usize,
    ) -> impl Iterator<Item = usize> + Clone {
        network.entering(node).filter(|&arc| self.is_alive[arc])
    }

    /// The arc of a required node that has one only.
    fn only_arc(&self, network: &Network, node: usize) -> Option<usize> {
        let mut arcs = self.entering(network, node).filter(|_| self.is_required[node]);
        arcs.next().filter(|_| arcs.next().is_none())
    }

    /// False if a required node has no arc.
    fn require_tails(&mut self, network: &Network) -> bool {
        let mut pending = Vec::from_iter(1..network.nodes.len());
        while let Some(node) = pending.pop() {
            if self.is_required[node] && self.entering(network, node).next().is_none() {
                return false;
            }
            let Some(arc) = self.only_arc(network, node).map(|arc| &network.arcs[arc]) else {
                continue;
            };
            let reverse = self.is_alive.get_mut(arc.reverse as usize).is_some_and(std::mem::take);
            if arc.tail as usize != ROOT
                && (!std::mem::replace(&mut self.is_required[arc.tail as usize], true) || reverse)
            {
                pending.push(arc.tail as usize);
            }
        }
        true
    }

    /// What the arcs that are certain cost with what they are certain to carry. None if they form a
    /// cycle, or do not hold that.
    fn known_cost(&self, network: &Network) -> Option<f64> {
        let count = network.nodes.len();
        let arcs = Vec::from_iter(
            (0..count).map(|node| self.only_arc(network, node).map(|arc| &network.arcs[arc])),
        );
        let mut children = vec![0; count];
        arcs.iter().flatten().for_each(|arc| children[arc.tail as usize] += 1);
        let mut loads: Vec<Units> = network.nodes.iter().map(|node| node.demand).collect();
        let mut cost = network.constant;
        let mut pending = Vec::from_iter((0..count).filter(|&node| children[node] == 0));
        while let Some(node) = pending.pop() {
            let Some(arc) = arcs[node] else { continue };
            (loads[node] <= arc.capacity).then_some(())?;
            cost += network.cost(arc, loads[node]);
            loads[arc.tail as usize] += loads[node];
            children[arc.tail as usize] -= 1;
            pending.extend((children[arc.tail as usize] == 0).then_some(arc.tail as usize));
        }
        children.iter().all(|&left| left == 0).then_some(cost)
    }

    /// The one forest that is left, or else a split that brings that nearer.
    pub(super) fn settled(&self, network: &Network) -> Result<Vec<u32>, [Decision; 2]> {
        let mut feeds = vec![NONE; network.nodes.len()];
        for (site, node) in
            network.nodes.iter().enumerate().filter(|(_, node)| node.need != Need::None)
        {
            if node.need != Need::Required && !self.is_required[site] {
                match self.entering(network, site).next() {
                    Some(_) => {
                        return Err([Decision::Serve(site as u32), Decision::Decline(site as u32)]);
                    }
                    None => continue,
                }
            }
            let mut node = site;
            while node != ROOT && feeds[node] == NONE {
                let first =
                    self.entering(network, node).next().expect("a required node has an arc") as u32;
                self.only_arc(network, node)
                    .ok_or([Decision::Use(first), Decision::Avoid(first)])?;
                feeds[node] = first;
                node = network.arcs[first as usize].tail as usize;
            }
        }
        Ok(feeds)
    }
}
