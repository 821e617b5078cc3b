//! The open nodes: the lowest bound first, or depth first once they take too much memory.

use std::collections::BTreeMap;

use gsp_presolve::{INFINITE, Ticks};

use super::node::BranchNode;
use crate::limits::MOST_OPEN_BYTES;

#[derive(Default)]
pub(super) struct OpenNodes {
    /// The nodes that come next, the last first.
    stack: Vec<BranchNode>,
    /// The other nodes by bound and then the newest first, with their sizes.
    waiting: BTreeMap<(Ticks, u64), (BranchNode, usize)>,
    bytes: usize,
    children: u64,
}

impl OpenNodes {
    pub(super) fn bound(&self) -> Ticks {
        let stacked = self.stack.iter().map(|node| node.bound);
        stacked.chain(self.waiting.keys().next().map(|key| key.0)).min().unwrap_or(INFINITE)
    }

    pub(super) fn count(&self) -> usize {
        self.stack.len() + self.waiting.len()
    }

    /// None once it is closed or has children.
    pub(super) fn root(&self) -> Option<&BranchNode> {
        self.stack.first().filter(|node| node.depth == 0)
    }

    pub(super) fn pop(&mut self) -> Option<BranchNode> {
        self.stack.pop().or_else(|| {
            let (_, (node, size)) = self.waiting.pop_first()?;
            self.bytes -= size;
            debug_assert_eq!(self.bytes, self.waiting.values().map(|entry| entry.1).sum());
            Some(node)
        })
    }

    /// Makes `node` the next one.
    pub(super) fn resume(&mut self, node: BranchNode) {
        self.stack.push(node);
    }

    pub(super) fn add_child(&mut self, child: BranchNode) {
        self.children += 1;
        if self.bytes > MOST_OPEN_BYTES {
            return self.resume(child);
        }
        let size = child.size();
        self.bytes += size;
        self.waiting.insert((child.bound, u64::MAX - self.children), (child, size));
    }
}
