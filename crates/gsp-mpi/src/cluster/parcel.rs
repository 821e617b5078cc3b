//! A design as the words that ranks exchange.

use gsp_core::{Design, LinkId, NodeId, Routing};

/// The bits, and then each list of any routing after its length.
pub(super) fn pack(design: &Design) -> Vec<u64> {
    let mut words = design.words().to_vec();
    if let Some(Routing { sources, idle, unserved }) = design.routing() {
        let nodes = |nodes: &[NodeId]| Vec::from_iter(nodes.iter().map(|node| node.index()));
        for list in
            [nodes(sources), idle.iter().map(|link| link.index()).collect(), nodes(unserved)]
        {
            words.extend([list.len()].into_iter().chain(list).map(|number| number as u64));
        }
    }
    words
}

pub(super) fn unpack(link_count: usize, words: &[u64]) -> Design {
    let mut design = Design::empty(link_count);
    let (bits, lists) = words.split_at(design.words().len());
    design.edit_words(|words| words.copy_from_slice(bits));
    let mut numbers = lists.iter().map(|&number| number as usize);
    let mut list = || numbers.next().map(|length| Vec::from_iter(numbers.by_ref().take(length)));
    let (Some(sources), Some(idle), Some(unserved)) = (list(), list(), list()) else {
        return design;
    };
    let nodes = |list: Vec<usize>| list.into_iter().map(NodeId::new).collect();
    design.with_routing(Routing {
        sources: nodes(sources),
        idle: idle.into_iter().map(LinkId::new).collect(),
        unserved: nodes(unserved),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_design_comes_back_with_its_routing() {
        let plain = Design::from_links(70, [3, 69].map(LinkId::new));
        let routing = Routing {
            sources: vec![NodeId::new(4)],
            idle: Vec::new(),
            unserved: vec![NodeId::new(0), NodeId::new(9)],
        };
        for design in [plain.clone(), plain.with_routing(routing)] {
            assert_eq!(unpack(70, &pack(&design)), design);
        }
    }
}
