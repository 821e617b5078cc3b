//! Sources and spurs in the plain model, for algorithms that know no other.

use std::borrow::Cow;
use std::ops::Range;

use gsp_core::{
    Budget, Cost, Design, Disjoint, Divisible, Features, Instance, InstanceBuilder, Link, LinkId,
    NodeId, Run, SolveError, Solver, Use,
};

use crate::{Problem, Scale, Subproblem, blocks, sources};

const BEYOND_REWRITING: Features = Features::PRIZES
    .union(Features::MANDATORY_LINKS)
    .union(Features::LEAVES)
    .union(Features::LOADS)
    .union(Features::ROUTE_LIMITS);

/// An algorithm that is handed, in place of features that it does not support, an equivalent plain
/// instance where there is one.
///
/// That covers sources and spurs. It covers safe links and risk groups only where they cannot change
/// the choice of links: on bridges, and where one path is all that is needed.
#[derive(Clone, Debug)]
pub struct Rewriting<S>(pub S);

impl<S: Solver> Solver for Rewriting<S> {
    fn default_budget(&self) -> Budget {
        self.0.default_budget()
    }

    fn supports(&self) -> Features {
        self.0.supports()
    }

    fn rewrite<'a>(&self, instance: &'a Instance) -> Result<Cow<'a, Instance>, SolveError> {
        let lacking = instance.features() - self.supports();
        if (instance.features() - lacking).intersects(Features::LOADS | Features::ROUTE_LIMITS) {
            self.0.rewrite(instance)
        } else if lacking.intersects(BEYOND_REWRITING) {
            Err(SolveError::Unsupported(lacking & BEYOND_REWRITING))
        } else if (lacking - Features::BUDGET).is_empty() || !instance.prizes().is_empty() {
            self.0.rewrite(instance)
        } else {
            plain(instance).map(Cow::Owned)
        }
    }

    fn search(&self, run: &Run<'_>) {
        self.0.search(run);
    }

    fn as_divisible(&self) -> Option<&dyn Divisible> {
        self.0.as_divisible()
    }
}

/// The blocks of `instance` side by side, each with the requirements as seen from inside it.
fn plain(instance: &Instance) -> Result<Instance, SolveError> {
    let all = Design::full(instance.link_count());
    let whole = Subproblem::with_spurs(instance, &all, Scale::of(instance));
    let (bridges, parts) = blocks::split(whole, sources::anchor(instance));
    let lacking = parts.iter().fold(Features::empty(), |all, part| all | beyond_rewriting(part));
    if !lacking.is_empty() {
        return Err(SolveError::Unsupported(lacking));
    }

    let mut plain = Assembly {
        builder: Instance::builder(),
        node_count: 0,
        ends: vec![[0; 2]; instance.link_count()],
        free_links: Vec::new(),
        node_disjoint: parts.iter().any(|part| part.problem.needs.node_disjoint),
    };
    // The links that no path needs stay loops at a node of their own.
    plain.add_nodes(1);
    for bridge in bridges.links {
        let near = plain.add_nodes(2).start;
        plain.ends[bridge.index()] = [near, near + 1];
        plain.require([near, near + 1], 1);
    }
    let largest = (0..parts.len()).max_by_key(|&at| parts[at].problem.needs.ranked().len());
    for (at, part) in parts.iter().enumerate() {
        let numbers = plain.add_graph(part);
        plain.add_needs(&part.problem, &numbers, Some(at) == largest);
    }
    plain.finish(instance).ok_or(SolveError::Unsupported(instance.features()))
}

fn beyond_rewriting(Subproblem { problem, postsolve }: &Subproblem) -> Features {
    let is_safe_link = |edge| problem.is_safe(edge) && !postsolve.links(edge).is_empty();
    let found = |is_found, feature| if is_found { feature } else { Features::empty() };
    found(problem.edges().any(is_safe_link), Features::SAFE_LINKS)
        | found(problem.risk_group_count() > 0, Features::RISK_GROUPS)
}

struct Assembly {
    builder: InstanceBuilder,
    node_count: usize,
    /// The new ends of the instance's links.
    ends: Vec<[usize; 2]>,
    free_links: Vec<[usize; 2]>,
    node_disjoint: bool,
}

impl Assembly {
    fn add_nodes(&mut self, count: usize) -> Range<usize> {
        self.node_count += count;
        self.node_count - count..self.node_count
    }

    fn require(&mut self, [a, b]: [usize; 2], paths: u32) {
        self.builder.require(NodeId::new(a), NodeId::new(b), paths);
    }

    /// Adds the nodes and edges of a part, and returns the nodes' new numbers.
    ///
    /// Among nodes that can fail, one that cannot becomes a copy for each path, all linked to the
    /// first. Each of its links ends at a node of its own, with free links to all the copies.
    fn add_graph(&mut self, Subproblem { problem, postsolve }: &Subproblem) -> Vec<usize> {
        let paths = if self.node_disjoint { problem.needs.most_paths() as usize } else { 1 };
        let copies_of = |node| self.add_nodes(if problem.can_fail(node) { 1 } else { paths });
        let copies: Vec<Range<usize>> = (0..problem.node_count()).map(copies_of).collect();
        for copies in &copies {
            self.free_links.extend(copies.clone().skip(1).map(|copy| [copies.start, copy]));
        }
        for edge in problem.edges() {
            let [a, b] = problem.ends(edge).map(|end| copies[end].clone());
            match postsolve.links(edge) {
                [link] => self.ends[link.index()] = [a, b].map(|copies| self.attach(copies)),
                _ => self.free_links.extend(a.flat_map(|a| b.clone().map(move |b| [a, b]))),
            }
        }
        copies.iter().map(|copies| copies.start).collect()
    }

    fn attach(&mut self, copies: Range<usize>) -> usize {
        if copies.len() == 1 {
            return copies.start;
        }
        let end = self.add_nodes(1).start;
        self.free_links.extend(copies.map(|copy| [end, copy]));
        end
    }

    /// Only one part can keep its levels. In the others, each node is paired with those before it:
    /// with one, or with as many as it needs node-disjoint paths, since a smaller cut misses one.
    fn add_needs(&mut self, problem: &Problem, numbers: &[usize], keeps_levels: bool) {
        let (needs, ranked) = (&problem.needs, problem.needs.ranked());
        for (at, &node) in ranked.iter().enumerate() {
            let level = needs.levels[node];
            if keeps_levels {
                self.builder.require_level(NodeId::new(numbers[node]), level);
                continue;
            }
            let partners = if needs.node_disjoint { level as usize } else { 1 };
            for &partner in &ranked[at.saturating_sub(partners)..at] {
                self.require([numbers[node], numbers[partner]], level);
            }
        }
        for pair in &needs.pairs {
            self.require(pair.ends.map(|end| numbers[end]), pair.paths);
        }
    }

    /// None if the result is over the limits of an instance.
    fn finish(self, instance: &Instance) -> Option<Instance> {
        let mut builder = self.builder;
        builder.rules.budget = instance.budget();
        builder.add_nodes(self.node_count);
        builder.rules.disjoint = if self.node_disjoint { Disjoint::Node } else { Disjoint::Edge };
        for (index, ends) in self.ends.into_iter().chain(self.free_links).enumerate() {
            let [from, to] = ends.map(NodeId::new);
            let link = (index < instance.link_count()).then(|| instance.link(LinkId::new(index)));
            match link.filter(|link| !link.is_existing()) {
                Some(link) => builder.add_link(from, to, link.cost()),
                None => builder
                    .push_link(Link { usage: Use::Existing, ..Link::new(from, to, Cost::ZERO) }),
            };
        }
        builder.build().ok()
    }
}
