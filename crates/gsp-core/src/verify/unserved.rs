//! The optional sites that go without.

use super::drops::attached;
use super::service::unreached;
use crate::{Design, Instance, NodeId};

/// The nodes with a prize that `design` does not serve, in order.
///
/// With sources, a node is served if it has its level's paths to them. Without, served and required
/// nodes owe one another the paths that their levels ask, and the choice that wins most is taken.
/// A [`Routing`](crate::Routing) may leave out more.
///
/// ```
/// use gsp_core::{Cost, Design, Instance, unserved};
///
/// let mut builder = Instance::builder();
/// let [plant, near, far] = ["plant", "near", "far"].map(|name| builder.add_node(name));
/// let short = builder.add_link(plant, near, Cost::from(1));
/// builder.add_link(near, far, Cost::from(90));
/// builder.add_source(plant).prize(near, Cost::from(5)).prize(far, Cost::from(7));
/// assert_eq!(unserved(&builder.build()?, &Design::from_links(2, [short])), [far]);
/// # Ok::<(), gsp_core::InstanceError>(())
/// ```
pub fn unserved(instance: &Instance, design: &Design) -> Vec<NodeId> {
    if instance.prizes().is_empty() {
        return Vec::new();
    }
    let is_optional =
        |&&node: &&NodeId| instance.prize(node).is_some() && instance.source(node).is_none();
    let mut unserved = unreached(&attached(&instance.as_operated(design), design), design);
    unserved.extend(design.routing().into_iter().flat_map(|it| &it.unserved).filter(is_optional));
    unserved.sort_unstable();
    unserved.dedup();
    unserved
}
