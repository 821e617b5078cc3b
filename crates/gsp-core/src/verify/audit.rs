//! Checking levels and pairs with as few, and as local, flows as will do.
//!
//! Every leaf has one drop at most. Those that are still marked have several links, which serve
//! them alone, so they are in no core and in no block of any other pair.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use petgraph::unionfind::UnionFind;

use super::block_tree::{BlockTree, Ways};
use super::shortfall::{Shortfall, Target};
use super::terminal::{Terminal, admission_key};
use crate::flow::super_source;
use crate::{Bottleneck, Design, Instance, LinkId, MaxFlow, NodeId, Pair};

/// The fewest terminals that are admitted in breadth-first order. With fewer, any order is quick.
const SWEPT_TERMINALS: usize = 2000;
/// The visits for each node and path after which that order is given up: the graph is no mesh.
const SWEEP_VISITS: usize = 10;

/// A shortfall, and the two ports between which it was found.
pub(super) struct Finding {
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
    findings: Vec<Finding>,
    most_findings: usize,
}

impl<'a> Audit<'a> {
    pub(super) fn new(instance: &'a Instance, design: &'a Design) -> Self {
        Self {
            instance,
            design,
            blocks: None,
            flow: MaxFlow::within_blocks(instance, design),
            in_core: vec![false; instance.node_count() + 1],
            findings: Vec::new(),
            most_findings: usize::MAX,
        }
    }

    /// Forgets the findings, and sets after how many the checks give up.
    pub(super) fn restart(&mut self, most_findings: usize) {
        self.findings.clear();
        self.most_findings = most_findings;
    }

    pub(super) fn findings(&self) -> &[Finding] {
        &self.findings
    }

    fn is_full(&self) -> bool {
        self.findings.len() >= self.most_findings
    }

    /// Checks the paths of each terminal to `root` or, with none, to the other terminals.
    pub(super) fn check_levels(&mut self, root: Option<NodeId>, mut terminals: Vec<Terminal>) {
        let leaves = terminals.extract_if(.., |terminal| self.instance.is_leaf(terminal.site));
        let leaves = Vec::from_iter(leaves);
        self.sort_for_admission(&mut terminals);
        let root = root.map(|root| Terminal::new(root, u32::MAX));
        match self.instance.allows_spurs() {
            true => self.admit_by_blocks(root, &terminals),
            false => _ = self.admit(root, &terminals, u32::MAX),
        }
        for (at, &leaf) in leaves.iter().enumerate() {
            let is_transitive = !self.flow.has_failing_nodes() && !self.instance.allows_spurs();
            let hub = terminals.first().filter(|hub| is_transitive && hub.level >= leaf.level);
            match root.or(hub.copied()) {
                _ if self.is_full() => break,
                Some(hub) => self.check_leaf(leaf, hub),
                None => terminals.iter().chain(&leaves[..at]).all(|&it| self.check_leaf(leaf, it)),
            };
        }
    }

    fn admit_by_blocks(&mut self, root: Option<Terminal>, terminals: &[Terminal]) {
        // A spur need only be there. Every other block on the way owes all the paths.
        let connected = self.admit(root, terminals, 1);
        let Some(&leader) = root.as_ref().or(terminals.first()) else { return };
        let blocks = blocks_for(self.instance, &[], [leader.site]);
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

    /// `known_cuts` has, for the nodes behind the bottleneck of an earlier finding, that finding.
    fn reaches_root(
        &mut self,
        terminal: Terminal,
        paths: u32,
        root: Terminal,
        known_cuts: &mut HashMap<NodeId, usize>,
    ) -> bool {
        let known =
            known_cuts.get(&terminal.port).map(|&at| &self.findings[at].shortfall.bottleneck);
        let bottleneck = match known.filter(|cut| cut.size() < paths).cloned() {
            Some(cut) => cut,
            None if self.count_to_core(terminal, paths, Some(root.port)) == paths => return true,
            None => {
                known_cuts.extend(self.flow.last_side().map(|node| (node, self.findings.len())));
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
    /// That shortcut needs transitivity, which holds for a single path, or if the same things fail
    /// for every pair.
    pub(super) fn check_pairs(&mut self, mut pairs: Vec<Pair>) {
        if pairs.is_empty() {
            return;
        }
        pairs.sort_by_key(|pair| Reverse(pair.paths));
        let instance = self.instance;
        let components = components(instance, self.design.links());
        let is_built = |link| self.design.contains(link) && is_open(instance, link, &[]);
        let classes = (pairs[0].paths > 1 && instance.risk_groups().is_empty()).then(|| {
            BlockTree::new(instance, is_built, instance.nodes()).two_path_classes(instance)
        });
        let blocks = instance.allows_spurs().then(|| blocks_for(instance, &[], instance.nodes()));
        let mut ways = blocks.map(Ways::new);
        let transitive = !self.flow.has_failing_nodes() && !self.flow.spares_groups();
        let mut joined = UnionFind::<usize>::new(self.instance.node_count() + 1);
        let mut met = HashSet::new();
        for Pair { from, to, paths } in pairs {
            let connected = components.equiv(from.index(), to.index());
            let has_two = classes.as_ref().is_some_and(|of| of[from.index()] == of[to.index()]);
            let [from, to] = [from, to].map(|site| Terminal::new(site, paths));
            let stretches = match &mut ways {
                _ if self.is_full() || connected && paths == 1 || has_two && paths == 2 => continue,
                _ if instance.is_leaf(from.site) || instance.is_leaf(to.site) => {
                    self.check_leaf(from, to);
                    continue;
                }
                Some(ways) if connected => self.stretches(ways, from.site, to.site),
                _ => vec![[from.site, to.site]],
            };
            for [a, b] in stretches {
                let is_met = met.contains(&[a, b])
                    || transitive && joined.equiv(a.index(), b.index())
                    || self.check(Terminal { port: a, ..from }, Terminal { port: b, ..to }, paths);
                if !is_met {
                    break;
                }
                ways.iter_mut().for_each(|ways| ways.settle([a, b]));
                joined.union(a.index(), b.index());
                met.insert([a, b]);
            }
        }
    }

    /// The ends of each stretch of a route that has no spur within.
    fn stretches(&mut self, ways: &mut Ways, from: NodeId, to: NodeId) -> Vec<[NodeId; 2]> {
        let crossings = ways.crossings(from, to);
        let is_one_node = self.flow.spares_groups() && !self.instance.has_distinct_sources();
        let Some(root) = super_source(self.instance).filter(|_| is_one_node) else {
            return crossings;
        };
        // Sources that cannot fail are as one node, which may lie between two blocks.
        let is_inland = |&link: &LinkId| {
            let ends = [self.instance.link(link).from, self.instance.link(link).to];
            is_open(self.instance, link, &[from, to])
                && !ends.iter().any(|&end| self.instance.requirements().is_source(end))
        };
        let mut inland = UnionFind::new(root.index() + 1);
        for link in self.instance.links().map(|it| it.0).filter(is_inland) {
            inland
                .union(self.instance.link(link).from.index(), self.instance.link(link).to.index());
        }
        let split = |[a, b]: [NodeId; 2]| match inland.equiv(a.index(), b.index()) || b == root {
            true => vec![[a, b]],
            false => vec![[a, root], [b, root]],
        };
        crossings.into_iter().flat_map(split).collect()
    }

    /// Whether two terminals, one or both of them leaves, have the paths of the lower level. If not,
    /// they are listed. The leaves' own links may bypass what is a spur for all others.
    pub(super) fn check_leaf(&mut self, from: Terminal, to: Terminal) -> bool {
        let (ends, paths) = ([from.site, to.site], from.level.min(to.level));
        let mut bottleneck = self.flow.bottleneck(from.site, to.site, paths);
        let may_have_spurs = match &bottleneck {
            Some(bottleneck) => bottleneck.size() > 0 && self.instance.allows_spurs(),
            None => paths > 1 && self.flow.spares_groups(),
        };
        if may_have_spurs {
            let ways = &mut Ways::new(blocks_for(self.instance, &ends, [from.site]));
            let stretches = self.stretches(ways, from.site, to.site);
            bottleneck = stretches.into_iter().find_map(|[a, b]| self.flow.bottleneck(a, b, paths));
        }
        let Some(bottleneck) = bottleneck else { return true };
        self.list(Terminal { level: paths, ..from }, to, bottleneck);
        false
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
        self.findings.push(Finding { shortfall, ports: [from.port, to.port] });
    }
}

/// The nodes that are joined by sources and by `links`, but through no leaf.
pub(super) fn components(
    instance: &Instance,
    links: impl Iterator<Item = LinkId>,
) -> UnionFind<usize> {
    let mut components = UnionFind::new(instance.node_count() + 1);
    for link in links.filter(|&link| is_open(instance, link, &[])) {
        let link = instance.link(link);
        components.union(link.from.index(), link.to.index());
    }
    for source in instance.requirements().sources() {
        components.union(source.index(), instance.node_count());
    }
    components
}

/// The blocks of the candidates that are open to routes between the `ends`.
fn blocks_for(
    instance: &Instance,
    ends: &[NodeId],
    roots: impl IntoIterator<Item = NodeId>,
) -> BlockTree {
    BlockTree::new(instance, |link| is_open(instance, link, ends), roots)
}

/// Whether `link` meets no leaf but the `ends` of a route.
fn is_open(instance: &Instance, link: LinkId, ends: &[NodeId]) -> bool {
    let link = instance.link(link);
    [link.from, link.to].iter().all(|node| !instance.is_leaf(*node) || ends.contains(node))
}

pub(super) fn is_mesh(instance: &Instance, design: &Design) -> bool {
    design.count() >= 2 * instance.node_count()
}
