//! Checking levels and pairs with as few, and as local, flows as will do.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use petgraph::unionfind::UnionFind;

use super::block_tree::BlockTree;
use super::{Shortfall, Target, is_mesh};
use crate::flow::super_source;
use crate::{Bottleneck, Design, Instance, LinkId, MaxFlow, NodeId, Pair};

/// The fewest terminals that are admitted in breadth-first order. With fewer, any order is quick.
const SWEPT_TERMINALS: usize = 2000;
/// The visits for each node and path after which that order is given up: the graph is no mesh.
const SWEEP_VISITS: usize = 10;

/// A site that needs paths, and the node from which they are counted: the site itself or, where
/// spurs are allowed, the node by which its way enters the block in question.
#[derive(Clone, Copy)]
pub(super) struct Terminal {
    pub(super) site: NodeId,
    pub(super) port: NodeId,
    pub(super) level: u32,
}

impl Terminal {
    pub(super) fn new(site: NodeId, level: u32) -> Self {
        Self { site, port: site, level }
    }
}

/// A shortfall, and the two ports between which it was found.
pub(super) struct Failure {
    pub(super) shortfall: Shortfall,
    pub(super) ports: [NodeId; 2],
}

pub(super) struct Audit<'a> {
    pub(super) instance: &'a Instance,
    pub(super) design: &'a Design,
    /// The blocks by which levels were last checked, if spurs are allowed.
    pub(super) blocks: Option<BlockTree>,
    flow: MaxFlow,
    in_core: Vec<bool>,
    failures: Vec<Failure>,
    most_failures: usize,
}

impl<'a> Audit<'a> {
    pub(super) fn new(instance: &'a Instance, design: &'a Design) -> Self {
        Self {
            instance,
            design,
            blocks: None,
            flow: MaxFlow::new(instance, design),
            in_core: vec![false; instance.node_count() + 1],
            failures: Vec::new(),
            most_failures: usize::MAX,
        }
    }

    /// Forgets the failures, and sets after how many the checks give up.
    pub(super) fn restart(&mut self, most_failures: usize) {
        self.failures.clear();
        self.most_failures = most_failures;
    }

    pub(super) fn failures(&self) -> &[Failure] {
        &self.failures
    }

    pub(super) fn is_full(&self) -> bool {
        self.failures.len() >= self.most_failures
    }

    /// Checks the paths of each terminal to `root` or, with none, to the other terminals.
    pub(super) fn check_levels(&mut self, root: Option<NodeId>, mut terminals: Vec<Terminal>) {
        self.sort_for_admission(&mut terminals);
        let root = root.map(|root| Terminal::new(root, u32::MAX));
        if !self.instance.allows_spurs() {
            self.admit(root, &terminals, u32::MAX);
            return;
        }
        // A spur need only be there. Every other block on the way owes all the paths.
        let connected = self.admit(root, &terminals, 1);
        let Some(&leader) = root.as_ref().or(terminals.first()) else { return };
        let blocks = BlockTree::new(self.instance, |_| true, [leader.site]);
        for (top, mut ports) in blocks.ports(&connected) {
            let top = Terminal { port: top, ..leader };
            ports.sort_by_key(admission_key);
            if root.is_none() {
                ports.insert(0, top);
            }
            self.admit(root.and(Some(top)), &ports, u32::MAX);
        }
        self.blocks = Some(blocks);
    }

    /// The best-linked node of the top level leads, so that blame falls on the outliers.
    fn sort_for_admission(&self, terminals: &mut [Terminal]) {
        let degree = |node: NodeId| {
            self.instance.incident(node).iter().filter(|at| self.design.contains(at.link)).count()
        };
        terminals.sort_by_key(admission_key);
        let merit = |&at: &usize| Reverse((terminals[at].level, degree(terminals[at].site)));
        if let Some(leader) = (0..terminals.len()).min_by_key(merit) {
            terminals.swap(0, leader);
        }
    }

    /// In a large mesh, such as all candidates, paths are found soonest at the edge of a compact
    /// core. So the terminals are put in breadth-first order, up to the effort that this returns.
    fn sort_for_sweep(&self, terminals: &mut [Terminal]) -> Option<usize> {
        let (instance, node_count) = (self.instance, self.instance.node_count());
        if terminals.len() < SWEPT_TERMINALS || !is_mesh(instance, self.design) {
            return None;
        }
        let mut ranks = vec![u32::MAX; node_count + 1];
        let mut order = vec![terminals[0].site];
        ranks[order[0].index()] = 0;
        let mut scanned = 0;
        while let Some(&node) = order.get(scanned) {
            scanned += 1;
            for at in instance.incident(node) {
                if ranks[at.neighbor.index()] == u32::MAX {
                    ranks[at.neighbor.index()] = order.len() as u32;
                    order.push(at.neighbor);
                }
            }
        }
        terminals
            .sort_by_cached_key(|terminal| (Reverse(terminal.level), ranks[terminal.site.index()]));
        Some(self.flow.effort() + SWEEP_VISITS * terminals[0].level as usize * node_count)
    }

    /// Admits the terminals one by one, highest level first, to a core whose members are all
    /// satisfied, counting no more than `most_paths`. Returns the core.
    ///
    /// A node with `level` paths into the core has as many to each member, and to the root: a
    /// smaller cut misses one of the paths, and cannot split the core. This keeps each search local.
    fn admit(
        &mut self,
        root: Option<Terminal>,
        terminals: &[Terminal],
        most_paths: u32,
    ) -> Vec<Terminal> {
        let mut core = Vec::new();
        let mut known_cuts = HashMap::new();
        let mut terminals = terminals.to_vec();
        let mut sweep_ends = self.sort_for_sweep(&mut terminals);
        for at in 0..terminals.len() {
            if self.is_full() {
                break;
            } else if sweep_ends.take_if(|effort| self.flow.effort() > *effort).is_some() {
                terminals[at..].sort_by_key(admission_key);
            }
            let terminal = terminals[at];
            let paths = terminal.level.min(most_paths);
            let admitted = match root {
                Some(root) => self.reaches_root(terminal, paths, root, &mut known_cuts),
                None => self.reaches_core(terminal, paths, &core),
            };
            if admitted {
                core.push(terminal);
                self.in_core[terminal.port.index()] = true;
            }
        }
        core.iter().for_each(|member| self.in_core[member.port.index()] = false);
        core
    }

    /// `known_cuts` has, for the nodes behind the bottleneck of an earlier failure, that failure.
    fn reaches_root(
        &mut self,
        terminal: Terminal,
        paths: u32,
        root: Terminal,
        known_cuts: &mut HashMap<NodeId, usize>,
    ) -> bool {
        let known =
            known_cuts.get(&terminal.port).map(|&at| &self.failures[at].shortfall.bottleneck);
        let bottleneck = match known.filter(|cut| cut.size() < paths).cloned() {
            Some(cut) => cut,
            None if self.count_to_core(terminal, paths, Some(root.port)) == paths => return true,
            None => {
                known_cuts.extend(self.flow.last_side().map(|node| (node, self.failures.len())));
                self.flow.last_bottleneck()
            }
        };
        self.list(terminal, root, bottleneck);
        false
    }

    fn reaches_core(&mut self, terminal: Terminal, paths: u32, core: &[Terminal]) -> bool {
        // Paths must end at distinct members that can fail, so a small core is checked by pairs.
        let is_small = self.flow.has_failing_nodes() && core.len() < paths as usize;
        if core.is_empty() || is_small {
            return core.iter().all(|&member| self.check(terminal, member, paths));
        }
        if self.count_to_core(terminal, paths, None) == paths {
            return true;
        }
        // Some member lies beyond the cut; those that the search missed are the likeliest.
        let beyond = core.iter().find(|member| !self.flow.has_reached(member.port));
        beyond.into_iter().chain(core).all(|&member| self.check(terminal, member, paths))
    }

    fn count_to_core(&mut self, terminal: Terminal, paths: u32, root: Option<NodeId>) -> u32 {
        self.flow.count_to_set(terminal.port, paths, root, |node| self.in_core[node.index()])
    }

    /// Largest first, so that nodes joined by earlier pairs are joined well enough for later ones.
    /// That shortcut needs transitivity, which holds for a single path, or if no node can fail.
    pub(super) fn check_pairs(&mut self) {
        let mut pairs = self.instance.requirements().pairs().to_vec();
        if pairs.is_empty() {
            return;
        }
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let components = self.components(|_| true);
        let spurs = self.instance.allows_spurs();
        let blocks = spurs.then(|| BlockTree::new(self.instance, |_| true, self.instance.nodes()));
        let mut joined = UnionFind::<usize>::new(self.instance.node_count() + 1);
        let mut met = HashSet::new();
        for Pair { from, to, paths } in pairs {
            let connected = components.equiv(from.index(), to.index());
            let stretches = match &blocks {
                _ if self.is_full() || connected && paths == 1 => continue,
                Some(blocks) if connected => blocks.crossings(from, to),
                _ => vec![[from, to]],
            };
            let [from, to] = [from, to].map(|site| Terminal::new(site, paths));
            for [a, b] in stretches {
                let transitive = !self.flow.has_failing_nodes();
                if met.contains(&[a, b]) || transitive && joined.equiv(a.index(), b.index()) {
                    continue;
                }
                if !self.check(Terminal { port: a, ..from }, Terminal { port: b, ..to }, paths) {
                    break;
                }
                joined.union(a.index(), b.index());
                met.insert([a, b]);
            }
        }
    }

    /// The nodes that are joined by sources, and by the design's links that `is_up`.
    pub(super) fn components(&self, is_up: impl Fn(LinkId) -> bool) -> UnionFind<usize> {
        let mut components = UnionFind::new(self.instance.node_count() + 1);
        for link in self.design.links().filter(|&link| is_up(link)) {
            let link = self.instance.link(link);
            components.union(link.from.index(), link.to.index());
        }
        for source in self.instance.requirements().sources() {
            components.union(source.index(), self.instance.node_count());
        }
        components
    }

    /// Whether two terminals have `paths` paths. If not, they are listed.
    fn check(&mut self, from: Terminal, to: Terminal, paths: u32) -> bool {
        let Some(bottleneck) = self.flow.bottleneck(from.port, to.port, paths) else { return true };
        self.list(from, to, bottleneck);
        false
    }

    fn list(&mut self, from: Terminal, to: Terminal, bottleneck: Bottleneck) {
        let is_root = Some(to.site) == super_source(self.instance);
        let target = if is_root { Target::Sources } else { Target::Node(to.site) };
        let shortfall = Shortfall { from: from.site, to: target, needs: from.level, bottleneck };
        self.failures.push(Failure { shortfall, ports: [from.port, to.port] });
    }
}

/// By level. Within one, scattered, so that the core soon has a member near every node.
pub(super) fn admission_key(terminal: &Terminal) -> (Reverse<u32>, u32) {
    (Reverse(terminal.level), (terminal.port.index() as u32).wrapping_mul(0x9E37_79B9))
}
