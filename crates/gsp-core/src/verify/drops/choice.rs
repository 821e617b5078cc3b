//! Picking one copy of each leaf.
//!
//! Paths to a root rule out most of the copies that will not do, and arc consistency among the pairs
//! most of the rest. Where having paths is transitive, the search that follows never backtracks.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::copies::Copies;
use crate::flow::super_source;
use crate::routes::Judge;
use crate::verify::audit::{Audit, Finding};
use crate::verify::service::{most_valuable, paths_to_root};
use crate::verify::terminal::Terminal;
use crate::{Cost, Features, Instance, NodeId, Pair, Target};

/// For each copy, whether it is in the set.
type Set = Vec<bool>;

/// One copy of each node. They meet the requirements if any do, and then win most, if the choice is
/// `for_prizes` too. If the limits on routes cannot be kept, they still have their paths if any do.
pub(super) fn pick(instance: &Instance, copies: &Copies, for_prizes: bool) -> Set {
    let has_level = |&node: &NodeId| instance.requirements().level(node) > 0;
    let (mut optional, required): (Vec<_>, _) =
        instance.nodes().filter(has_level).partition(|&node| instance.prize(node).is_some());
    optional.retain(|_| for_prizes);
    let mut pairs = instance.requirements().pairs().to_vec();
    pairs.retain(|pair| copies.of(pair.from).len() * copies.of(pair.to).len() > 1);
    let mut audit = Audit::new(&copies.instance, &copies.design);
    let (clashes, excess) = (clashes(copies, &pairs, &mut audit), Vec::new());
    let heeds_limits = instance.features().contains(Features::ROUTE_LIMITS);
    let mut choice = Choice {
        instance,
        copies,
        audit,
        required,
        optional,
        pairs,
        clashes,
        excess,
        heeds_limits,
    };
    let pick = choice.best();
    if pick.faults > 0 && std::mem::take(&mut choice.heeds_limits) {
        choice.clashes.retain(|_, clash| *clash == Clash::TooFewPaths);
        return choice.best().copies;
    }
    pick.copies
}

/// Why two copies do not suit one another.
#[derive(Clone, Copy, PartialEq)]
enum Clash {
    TooFar,
    TooFewPaths,
}

/// Those among the copies of the ends of `pairs`, in both orders.
fn clashes(copies: &Copies, pairs: &[Pair], audit: &mut Audit<'_>) -> HashMap<[NodeId; 2], Clash> {
    let of_copies = pairs.iter().flat_map(|&pair| {
        let from = move |&from| copies.of(pair.to).iter().map(move |&to| Pair { from, to, ..pair });
        copies.of(pair.from).iter().flat_map(from)
    });
    let (of_copies, mut clashes) = (Vec::from_iter(of_copies), HashMap::new());
    let mut note = |from: NodeId, to: Target, clash| {
        clashes.extend(
            to.node().into_iter().flat_map(|to| [([from, to], clash), ([to, from], clash)]),
        );
    };
    if copies.instance.features().contains(Features::ROUTE_LIMITS) && !pairs.is_empty() {
        let mut builder = copies.instance.without(Features::PRIZES).to_builder();
        builder.clear_requirements().pairs.clone_from(&of_copies);
        let paired = builder.build().expect("it has the links of a valid instance");
        Judge::new(&paired, &copies.design, &[])
            .try_all(|long| note(long.route.from, long.route.to, Clash::TooFar));
    }
    audit.check_pairs(of_copies);
    for Finding { shortfall, .. } in audit.findings() {
        note(shortfall.from, shortfall.to, Clash::TooFewPaths);
    }
    clashes
}

struct Pick {
    copies: Set,
    /// Zero if the requirements are met, and else about how many are not.
    faults: usize,
    /// The required sites that are too far from the root.
    late: usize,
    worth: Cost,
}

struct Choice<'a> {
    instance: &'a Instance,
    copies: &'a Copies,
    audit: Audit<'a>,
    /// The sites with a level.
    required: Vec<NodeId>,
    optional: Vec<NodeId>,
    pairs: Vec<Pair>,
    clashes: HashMap<[NodeId; 2], Clash>,
    /// By copy, the longest of its routes from the root that are over a limit; 0 if none is.
    excess: Vec<f64>,
    /// Whether such a route rules its copy out. If not, that only comes later.
    heeds_limits: bool,
}

impl Choice<'_> {
    fn best(&mut self) -> Pick {
        let picks = self.roots().into_iter().map(|root| self.pick_for(root));
        let best = picks.min_by_key(|pick| (pick.faults, pick.late, Reverse(pick.worth)));
        best.expect("there is a root")
    }

    /// What the levels are first counted to: the sources, or else each copy of one required site.
    fn roots(&self) -> Vec<Option<Terminal>> {
        let (copies, unfolded) = (self.copies, &self.copies.instance);
        if let Some(root) = super_source(unfolded) {
            return vec![Some(Terminal::new(root, u32::MAX))];
        }
        let is_ordinary =
            |&&site: &&NodeId| !copies.of(site).iter().any(|&it| unfolded.is_leaf(it));
        let merit = |&&site: &&NodeId| (self.terminal(site).level, Reverse(copies.of(site).len()));
        match self.required.iter().filter(is_ordinary).max_by_key(merit) {
            Some(&leader) => copies.of(leader).iter().map(|&it| Some(self.terminal(it))).collect(),
            None => vec![None],
        }
    }

    fn pick_for(&mut self, root: Option<Terminal>) -> Pick {
        let mut allowed = vec![true; self.copies.instance.node_count()];
        let mut servable = allowed.clone();
        self.excess = vec![0.0; allowed.len()];
        let faults = root.map_or(0, |root| self.count_to(root, &mut allowed, &mut servable));
        let nearest = {
            let mut allowed = allowed.clone();
            self.drop_unsuited(&mut allowed);
            self.first_copies(&allowed, &[])
        };
        let mut best = self.judge(nearest, faults.max(1), Cost::ZERO);
        let mut open = Vec::from_iter((faults == 0).then_some((allowed, Cost::MAX)));
        while let Some((mut allowed, most)) = open.pop() {
            let is_beaten = |worth: Cost| best.faults == 0 && worth <= best.worth;
            if is_beaten(most) || !self.drop_unsuited(&mut allowed) {
                continue;
            }
            let served = self.serve(&allowed, &servable);
            let Some((served, worth)) = served.filter(|it| !is_beaten(it.1)) else { continue };
            let copies = self.first_copies(&allowed, &served);
            let Some(copy) = self.clashing_copy(&copies, &allowed) else {
                best = self.judge(copies, 0, worth);
                continue;
            };
            let mut without = allowed.clone();
            without[copy.index()] = false;
            self.keep(&mut allowed, self.copies.original(copy), |it| it == copy);
            open.extend([(without, worth), (allowed, worth)]);
        }
        best
    }

    fn judge(&self, copies: Set, faults: usize, worth: Cost) -> Pick {
        let picked = self.required.iter().flat_map(|&site| self.among(&copies, site));
        let late = picked.filter(|copy| self.excess[copy.index()] > 0.0).count();
        Pick { copies, faults, late, worth }
    }

    /// Leaves `servable` the copies with their routes to `root`, and `allowed` those of a required
    /// site that have most. Returns for how many required sites that is too few.
    fn count_to(&mut self, root: Terminal, allowed: &mut Set, servable: &mut Set) -> usize {
        let leader = (root.site.index() < allowed.len()).then(|| self.copies.original(root.site));
        leader.inspect(|&leader| _ = self.keep(allowed, leader, |copy| copy == root.site));
        let Copies { instance, design, .. } = self.copies;
        let origin = leader.map_or(Target::Sources, |_| Target::Node(root.site));
        Judge::new(instance, design, &[]).try_origin(origin, |long| {
            let longest = &mut self.excess[long.route.far_end().index()];
            *longest = longest.max(long.route.length);
        });
        let requirements = instance.requirements();
        let owed = |copy: NodeId| requirements.level(copy).min(root.level);
        let required = self.required.iter().filter(|&&site| Some(site) != leader);
        let all = required.clone().chain(&self.optional).flat_map(|&site| self.copies.of(site));
        let terminals = all.clone().map(|&copy| Terminal::new(copy, owed(copy)));
        let paths = paths_to_root(&mut self.audit, root.site, terminals);
        let keeps_limits = |copy: NodeId| !self.heeds_limits || self.excess[copy.index()] == 0.0;
        let merit = |copy: NodeId| (paths[copy.index()], keeps_limits(copy));
        all.for_each(|&copy| servable[copy.index()] = merit(copy) == (owed(copy), true));
        let falls_short = |&&site: &&NodeId| {
            let most = self.copies.of(site).iter().map(|&copy| merit(copy)).max();
            self.keep(allowed, site, |copy| Some(merit(copy)) == most);
            most < Some((owed(site), true))
        };
        required.filter(falls_short).count()
    }

    /// Drops the copies that suit no copy of a partner, but never a site's last. Returns whether all
    /// that are left suit one.
    fn drop_unsuited(&self, allowed: &mut Set) -> bool {
        loop {
            let (before, mut all_suit) = (allowed.clone(), true);
            for [site, partner] in
                self.pairs.iter().flat_map(|it| [[it.from, it.to], [it.to, it.from]])
            {
                let partners = Vec::from_iter(self.among(allowed, partner));
                let suits =
                    |copy| partners.iter().any(|&it| !self.clashes.contains_key(&[copy, it]));
                all_suit &= self.keep(allowed, site, suits);
            }
            if *allowed == before {
                return all_suit;
            }
        }
    }

    /// The copies whose levels can be met together and win most, in order, and what they win. None
    /// if a required site has to go without.
    fn serve(&mut self, allowed: &Set, servable: &Set) -> Option<(Vec<NodeId>, Cost)> {
        let (instance, copies) = (self.instance, self.copies);
        let (settled, undecided): (Vec<NodeId>, Vec<NodeId>) =
            self.required.iter().partition(|&&site| self.among(allowed, site).count() == 1);
        let settled = settled.into_iter().flat_map(|site| self.among(allowed, site));
        let settled = Vec::from_iter(settled.map(|copy| self.terminal(copy)));
        let open = undecided.iter().chain(&self.optional).flat_map(|&it| self.among(allowed, it));
        let mut served = Vec::from_iter(open.filter(|copy| servable[copy.index()]));
        served.sort_unstable();
        let worth = |served: &[NodeId]| {
            let mut sites = Vec::from_iter(served.iter().map(|&copy| copies.original(copy)));
            sites.sort_unstable();
            sites.dedup();
            let is_complete = undecided.iter().all(|site| sites.binary_search(site).is_ok());
            is_complete.then(|| sites.iter().filter_map(|&site| instance.prize(site)).sum())
        };
        if instance.requirements().sources().is_empty() {
            served = most_valuable(&mut self.audit, &settled, served, worth)?;
        }
        worth(&served).map(|worth| (served, worth))
    }

    /// Of each node, the first copy that is `served`, or else is `allowed`, among the least late.
    fn first_copies(&self, allowed: &Set, served: &[NodeId]) -> Set {
        let mut picked = vec![false; allowed.len()];
        for site in self.instance.nodes() {
            let first = self.among(allowed, site).min_by_key(|it| {
                (served.binary_search(it).is_err(), self.excess[it.index()].to_bits())
            });
            picked[first.expect("a site keeps its last copy").index()] = true;
        }
        picked
    }

    /// A `picked` copy that clashes with another, and is not the only one of its site.
    fn clashing_copy(&self, picked: &Set, allowed: &Set) -> Option<NodeId> {
        let pick = |site| self.among(picked, site).next().expect("each site has a pick");
        let ends = self.pairs.iter().map(|pair| [pair.from, pair.to]);
        let mut clashing = ends.filter(|ends| self.clashes.contains_key(&ends.map(pick))).flatten();
        clashing.find(|&site| self.among(allowed, site).count() > 1).map(pick)
    }

    /// Keeps the copies of `site` that pass `test`, if any does. Returns whether one did.
    fn keep(&self, set: &mut Set, site: NodeId, test: impl Fn(NodeId) -> bool) -> bool {
        let any_passes = self.among(set, site).any(&test);
        let copies = self.copies.of(site).iter().filter(|_| any_passes);
        copies.for_each(|&copy| set[copy.index()] &= test(copy));
        any_passes
    }

    fn among(&self, set: &Set, site: NodeId) -> impl Iterator<Item = NodeId> {
        self.copies.of(site).iter().copied().filter(|copy| set[copy.index()])
    }

    fn terminal(&self, copy: NodeId) -> Terminal {
        Terminal::new(copy, self.copies.instance.requirements().level(copy))
    }
}
