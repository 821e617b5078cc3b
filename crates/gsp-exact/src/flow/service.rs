//! The flows that serve optional sites, which are admitted one at a time.

use std::cmp::Reverse;

use gsp_presolve::Problem;
use rustc_hash::FxHashMap;

use super::{Commodity, Target, Vertices};

/// A served site or a required node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) node: usize,
    pub(crate) level: u32,
    pub(crate) site: Option<usize>,
}

/// A flow that a member needs, if its partner is served too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duty {
    pub(crate) commodity: Commodity,
    /// None if the partner is always there.
    pub(crate) partner: Option<usize>,
}

/// A node that has its paths if the site is served, or always.
type Peer = (usize, Option<usize>);

/// The members so far, which all have their paths to the *base*. A flow to the base can therefore
/// end at any earlier member of at least its level.
pub(crate) struct Service<'a> {
    problem: &'a Problem,
    base: Peer,
    /// For each node, when it was last admitted and with how many paths.
    admitted: Vec<(u32, u32)>,
    clock: u32,
    /// Where paths to the base do not imply those among the members: for the end of each leg, the
    /// starts of the members' legs to it.
    peers: Option<FxHashMap<usize, Vec<Peer>>>,
    /// Without a root, all members so far: behind a risk group that is a spur, they owe one another
    /// what they do not owe the base.
    members: Option<Vec<Peer>>,
}

impl<'a> Service<'a> {
    /// For paths to `base` alone, which may be the node after the last.
    pub(crate) fn towards(problem: &'a Problem, base: usize) -> Self {
        let levels = &problem.needs.levels;
        let most = levels.get(base).copied().unwrap_or(0);
        let count = if problem.prizes.is_some() { levels.len() } else { 0 };
        let admitted = levels[..count].iter().map(|&level| (0, level.min(most))).collect();
        Self { problem, base: (base, None), admitted, clock: 0, peers: None, members: None }
    }

    /// For all that the `wanted` sites owe and are owed, with the members to admit in order.
    pub(crate) fn of(problem: &'a Problem, wanted: &[usize]) -> (Self, Vec<Member>) {
        let Some(prizes) = problem.prizes.as_ref().filter(|_| !wanted.is_empty()) else {
            return (Self::towards(problem, 0), Vec::new());
        };
        let required =
            prizes.required.iter().map(|&(node, level)| Member { node, level, site: None });
        let member = |&at: &usize| Member {
            node: prizes.sites[at].node,
            level: prizes.sites[at].level,
            site: Some(at),
        };
        let mut members: Vec<Member> = required.chain(wanted.iter().map(member)).collect();
        if let Some(root) = prizes.root {
            return (Self::towards(problem, root), members);
        }
        members.sort_by_key(|member| Reverse(member.level));
        let base = (members[0].node, members[0].site);
        let peers = problem.needs.node_disjoint.then(FxHashMap::default);
        (Self { base, peers, members: Some(Vec::new()), ..Self::towards(problem, base.0) }, members)
    }

    /// The flows that must exist before `member` is admitted. Where nodes can fail and there is no
    /// root, it needs as many partners as paths: a smaller cut misses one.
    pub(crate) fn duties(&self, Member { node, level: paths, .. }: Member) -> Vec<Duty> {
        let mut duties = Vec::new();
        for [from, end] in self.problem.legs([node, self.base.0]) {
            let duty = |to, partner| Duty { commodity: Commodity { from, to, paths }, partner };
            if self.admitted[from].1 < paths {
                duties.push(duty(Target::Toward(end), self.base.1));
            }
            let peers = self.peers.iter().filter_map(|peers| peers.get(&end)).flatten();
            let peers = peers.filter(|peer| self.problem.legs([from, peer.0]).count() == 1);
            let peers = peers.take(paths as usize - 1);
            duties.extend(peers.map(|&(peer, site)| duty(Target::Node(peer), site)));
        }
        let Some(members) = &self.members else { return duties };
        let fails = |group, other| self.problem.fails_between(group, [node, other]);
        for group in (0..self.problem.risk_group_count()).filter(|&it| !fails(it, self.base.0)) {
            let peers = members.iter().filter(|peer| fails(group, peer.0));
            for &(peer, partner) in peers.take(paths as usize - 1) {
                duties.extend(self.problem.legs([node, peer]).map(|[from, to]| Duty {
                    commodity: Commodity { from, to: Target::Node(to), paths },
                    partner,
                }));
            }
        }
        duties
    }

    pub(crate) fn admit(&mut self, member: Member) {
        self.clock += 1;
        self.members.iter_mut().for_each(|members| members.push((member.node, member.site)));
        for [from, end] in self.problem.legs([member.node, self.base.0]) {
            if self.admitted[from].1 < member.level {
                self.admitted[from] = (self.clock, member.level);
            }
            if let Some(peers) = self.peers.as_mut().map(|peers| peers.entry(end).or_default())
                && peers.iter().all(|peer| peer.0 != from)
            {
                peers.push((from, member.site));
            }
        }
    }

    /// [`Vertices::is_sink`], or a member that was admitted before the flow's start.
    #[inline]
    pub(crate) fn is_sink(&self, vertices: &Vertices, commodity: Commodity, vertex: usize) -> bool {
        let is_earlier = |node: usize| {
            let [(since, level), (own, own_level)] =
                [node, commodity.from].map(|it| self.admitted[it]);
            level >= commodity.paths && (own_level < commodity.paths || since < own)
        };
        let node = vertices.node_at(vertex);
        vertices.is_sink(commodity, vertex)
            || matches!(commodity.to, Target::Toward(_))
                && vertex == vertices.out_vertex(node)
                && is_earlier(node)
    }
}
