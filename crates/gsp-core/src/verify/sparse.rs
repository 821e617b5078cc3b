//! A quick proof that a sparse design meets its levels: blocks show up to two paths, and flows
//! show more in the far smaller graph of its branch nodes.

use super::audit::Audit;
use super::block_tree::BlockTree;
use super::service::required_levels;
use super::terminal::Terminal;
use crate::flow::super_source;
use crate::{Cost, Design, Instance, LinkId, NodeId};

/// True only if all `terminals`, which are sorted by falling level, have their paths.
pub(super) fn proves(instance: &Instance, design: &Design, terminals: &[Terminal]) -> bool {
    let high = &terminals[..terminals.partition_point(|terminal| terminal.level > 2)];
    have_two_paths(instance, design, terminals)
        && (high.is_empty() || meets_levels(&contract(instance, design, high)))
}

/// Whether all `terminals` have their paths, counted up to 2.
fn have_two_paths(instance: &Instance, design: &Design, terminals: &[Terminal]) -> bool {
    let leader = terminals[0].site;
    let root = super_source(instance).unwrap_or(leader);
    let blocks = BlockTree::new(instance, |link| design.contains(link), [root]);
    let paths = blocks.paths_to_root(instance);
    let reaches_root = |it: &Terminal| u32::from(paths[it.site.index()]) >= it.level.min(2);
    // A root that can fail must not lie between two terminals that need two paths.
    let protected = terminals[1..].iter().filter(|terminal| terminal.level > 1);
    let mut homes = protected.map(|terminal| blocks.shared_block([terminal.site, root]));
    let in_one_block = homes.next().is_none_or(|first| homes.all(|home| home == first));
    terminals.iter().all(reaches_root)
        && (root != leader || !instance.can_fail(leader) || in_one_block)
}

fn meets_levels(instance: &Instance) -> bool {
    let all = Design::full(instance.link_count());
    let mut audit = Audit::new(instance, &all);
    audit.restart(1);
    audit.check_levels(super_source(instance), required_levels(instance));
    audit.findings().is_empty()
}

/// The design for `terminals` alone, without dead ends and with one link for each chain. Disjoint
/// paths in it are disjoint paths in the design.
fn contract(instance: &Instance, design: &Design, terminals: &[Terminal]) -> Instance {
    let (node_count, sources) = (instance.node_count(), instance.requirements().sources());
    let mut is_kept = vec![false; node_count];
    let sites = terminals.iter().map(|terminal| &terminal.site);
    sites.chain(sources).for_each(|node| is_kept[node.index()] = true);
    let ends = |link: LinkId| [instance.link(link).from.index(), instance.link(link).to.index()];
    let links = design.links().map(ends).filter(|[a, b]| a != b);
    let arcs: Vec<[usize; 2]> = links.flat_map(|[a, b]| [[a, b], [b, a]]).collect();

    // The exclusive or of a node's neighbours gives the last one, once the others are known.
    let (mut degrees, mut neighbors) = (vec![0u32; node_count], vec![0; node_count]);
    for &[tail, head] in &arcs {
        degrees[tail] += 1;
        neighbors[tail] ^= head;
    }
    for mut leaf in 0..node_count {
        while degrees[leaf] == 1 && !is_kept[leaf] {
            let next = neighbors[leaf];
            (degrees[leaf], degrees[next]) = (0, degrees[next] - 1);
            neighbors[next] ^= leaf;
            leaf = next;
        }
    }

    let mut builder = Instance::builder();
    builder.rules.disjoint = instance.disjoint();
    builder.rules.distinct_sources = instance.has_distinct_sources();
    let mut images = vec![None; node_count];
    let branch_nodes = (0..node_count).filter(|&node| is_kept[node] || degrees[node] > 2);
    for (image, node) in branch_nodes.enumerate() {
        builder.add_nodes(1);
        images[node] = Some(NodeId::new(image));
    }
    let image = |node: usize| images[node].expect("the node is kept");
    for [first, second] in arcs {
        if images[first].is_some() && degrees[second] > 0 {
            let (mut previous, mut last) = (first, second);
            while images[last].is_none() {
                (previous, last) = (last, neighbors[last] ^ previous);
            }
            if first < last {
                builder.add_link(image(first), image(last), Cost::ZERO);
            }
        }
    }
    terminals.iter().for_each(|it| _ = builder.require_level(image(it.site.index()), it.level));
    sources.iter().for_each(|source| _ = builder.add_source(image(source.index())));
    builder.build().expect("it is smaller than the instance")
}
