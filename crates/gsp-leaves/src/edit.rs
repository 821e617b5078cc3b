//! Changes to an instance that keep its ids.

use gsp_core::{Cost, Design, Instance, InstanceBuilder, Leaf, LinkId, Use};

/// Makes `link` a loop, which no path can use. One that is mandatory stays so.
pub(crate) fn close(builder: &mut InstanceBuilder, link: LinkId) {
    let link = &mut builder.links[link.index()];
    link.to = link.from;
}

/// Builds a copy in which nothing has become dearer.
pub(crate) fn rebuild(builder: InstanceBuilder) -> Instance {
    builder.build().expect("it has the ids of a valid instance, and costs no more")
}

/// Makes the links of `design` existing ones.
pub(crate) fn take_as_built(builder: &mut InstanceBuilder, design: &Design) {
    design.links().for_each(|link| builder.links[link.index()].usage = Use::Existing);
}

/// The links of `design` that are no loops in `instance`.
pub(crate) fn open_links(instance: &Instance, design: &Design) -> Design {
    let is_open = |&link: &LinkId| instance.link(link).from != instance.link(link).to;
    Design::from_links(instance.link_count(), design.links().filter(is_open))
}

/// What the links that must be built cost.
pub(crate) fn mandatory_cost(instance: &Instance) -> Cost {
    instance.cost_of(instance.mandatory())
}

/// Whether `leaf` has a choice of drops and nothing else, so that it ends up with one link.
pub(crate) fn chooses(leaf: &Leaf) -> bool {
    leaf.needs_paths && leaf.drops.len() > 1 && leaf.others.is_empty()
}

/// Whether `leaf` may use several links at once. No toll keeps other routes out of it then.
pub(crate) fn is_multihomed(leaf: &Leaf) -> bool {
    !leaf.others.is_empty() && leaf.others.len() + leaf.drops.len() > 1
}

/// For each node, whether it is in a pair.
pub(crate) fn paired(instance: &Instance) -> Vec<bool> {
    let mut is_paired = vec![false; instance.node_count()];
    for pair in instance.requirements().pairs() {
        (is_paired[pair.from.index()], is_paired[pair.to.index()]) = (true, true);
    }
    is_paired
}
