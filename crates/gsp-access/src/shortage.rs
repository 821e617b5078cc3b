//! The proof that there is no design: sites that draw more than can reach them.

use std::collections::VecDeque;

use gsp_core::{Instance, LinkId, Load, NodeId, Run, Shortage};
use gsp_graph::Meter;

/// A site that no cable or source holds, or else a cut that even divisible loads would overfill.
pub(crate) fn find(run: &Run<'_>) -> Option<Shortage> {
    let instance = run.instance();
    let cable =
        instance.rules().cables.iter().map(|cable| cable.capacity).max().unwrap_or(Load::MAX);
    let supply = |node: NodeId| {
        let source = instance.source(node)?;
        let by_feeders = source.feeders.map_or(Load::MAX, |feeders| cable * feeders.into());
        Some(source.capacity.unwrap_or(Load::MAX).min(by_feeders))
    };
    let need =
        |node| if instance.prize(node).is_some() { Load::ZERO } else { instance.demand(node) };
    let (site, sources) =
        (instance.nodes().max_by_key(|&node| need(node))?, instance.requirements().sources());
    let largest = sources.iter().filter_map(|&source| supply(source)).max()?;
    if need(site) > cable.min(largest) {
        let (links, sources) = match need(site) > cable {
            true => (instance.incident(site).iter().map(|at| at.link).collect(), Vec::new()),
            false => (Vec::new(), sources.to_vec()),
        };
        let capacity = if links.is_empty() { largest } else { cable };
        return Some(Shortage { sites: vec![site], demand: need(site), links, sources, capacity });
    }

    let mut flow = Flow {
        instance,
        room: vec![[cable.attos(); 2]; instance.link_count()],
        spare: instance.nodes().map(|node| supply(node).unwrap_or_default().attos()).collect(),
        missing: instance.nodes().map(|node| need(node).attos()).collect(),
    };
    let meter = Meter::new(|| run.must_abort());
    while flow.augment(&meter)? {}
    let inside = flow.behind_cut(instance.nodes().find(|node| flow.missing[node.index()] > 0)?);
    let nodes = || instance.nodes().filter(|node| inside[node.index()]);
    let entering = nodes()
        .flat_map(|node| instance.incident(node))
        .filter(|at| !inside[at.neighbor.index()] && flow.relays(at.neighbor));
    let links: Vec<LinkId> = entering.map(|at| at.link).collect();
    Some(Shortage {
        sites: nodes().filter(|&node| need(node) > Load::ZERO).collect(),
        demand: nodes().map(need).sum(),
        sources: nodes().filter(|&node| instance.source(node).is_some()).collect(),
        capacity: nodes().filter_map(supply).chain(links.iter().map(|_| cable)).sum(),
        links,
    })
}

/// A flow from the sources to the sites, in the units of [`Load::attos`].
struct Flow<'a> {
    instance: &'a Instance,
    /// By link, what more it can carry towards its `to` and towards its `from`.
    room: Vec<[u128; 2]>,
    spare: Vec<u128>,
    missing: Vec<u128>,
}

impl Flow<'_> {
    fn relays(&self, node: NodeId) -> bool {
        !self.instance.is_leaf(node) || self.instance.source(node).is_some()
    }

    /// What more `link` can carry from `tail`. A leaf only gives back what it was sent.
    fn room_from(&self, tail: NodeId, link: LinkId) -> u128 {
        let side = usize::from(self.instance.link(link).to == tail);
        let [onward, back] = [side, 1 - side].map(|side| self.room[link.index()][side]);
        if self.relays(tail) { onward } else { onward.saturating_sub(back) / 2 }
    }

    /// Sends what it can along one breadth-first tree. False if that was nothing; none if `meter` gave up.
    fn augment(&mut self, meter: &Meter<'_>) -> Option<bool> {
        let instance = self.instance;
        let mut parents: Vec<Option<(NodeId, LinkId)>> = vec![None; instance.node_count()];
        let mut is_reached = Vec::from_iter(self.spare.iter().map(|&spare| spare > 0));
        let mut queue =
            VecDeque::from_iter(instance.nodes().filter(|node| is_reached[node.index()]));
        let mut has_sent = false;
        while let Some(node) = queue.pop_front() {
            for at in instance.incident(node).iter().filter(|at| self.room_from(node, at.link) > 0)
            {
                if !std::mem::replace(&mut is_reached[at.neighbor.index()], true) {
                    parents[at.neighbor.index()] = Some((node, at.link));
                    queue.push_back(at.neighbor);
                }
            }
            if self.missing[node.index()] == 0 {
                continue;
            }
            let path =
                || std::iter::successors(parents[node.index()], |step| parents[step.0.index()]);
            meter.charge(10 + 10 * path().count());
            (!meter.expired()).then_some(())?;
            let source = path().last().map_or(node, |step| step.0).index();
            let sent = path()
                .map(|(tail, link)| self.room_from(tail, link))
                .fold(self.missing[node.index()].min(self.spare[source]), u128::min);
            for (tail, link) in path() {
                let side = usize::from(instance.link(link).to == tail);
                self.room[link.index()][side] -= sent;
                self.room[link.index()][1 - side] += sent;
            }
            self.spare[source] -= sent;
            self.missing[node.index()] -= sent;
            has_sent |= sent > 0;
        }
        Some(has_sent)
    }

    /// The nodes from which more could be sent to `site`.
    fn behind_cut(&self, site: NodeId) -> Vec<bool> {
        let (mut inside, mut pending) = (vec![false; self.instance.node_count()], vec![site]);
        inside[site.index()] = true;
        while let Some(node) = pending.pop() {
            for at in self
                .instance
                .incident(node)
                .iter()
                .filter(|at| self.room_from(at.neighbor, at.link) > 0)
            {
                if !std::mem::replace(&mut inside[at.neighbor.index()], true) {
                    pending.push(at.neighbor);
                }
            }
        }
        inside
    }
}
