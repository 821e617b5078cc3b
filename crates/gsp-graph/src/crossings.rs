//! The blocks that many pairs cross, in near-linear time however long their ways are.

use crate::blocks::Blocks;

/// Lists where pairs enter and leave blocks, and passes over most of what earlier pairs have listed.
pub struct Crossings<'a> {
    blocks: &'a Blocks,
    /// For each node, a cut node above it. Any other is a logarithmic number of jumps and single
    /// steps away: Myers, "An applicative random-access stack" (1983).
    jumps: Vec<usize>,
    /// For each node, one up to which its way to the root has been listed.
    skips: Vec<usize>,
}

impl<'a> Crossings<'a> {
    /// Nothing is listed yet.
    pub fn new(blocks: &'a Blocks) -> Self {
        let skips = Vec::from_iter(0..blocks.node_count());
        let (mut jumps, mut lengths) = (skips.clone(), vec![0u32; skips.len()]);
        for node in blocks.preorder() {
            let Some(top) = blocks.home(node).map(|home| blocks.top(home)) else { continue };
            (jumps[node], lengths[node]) = match lengths[top] == lengths[jumps[top]] {
                true => (jumps[jumps[top]], 2 * lengths[top] + 1),
                false => (top, 1),
            };
        }
        Self { blocks, jumps, skips }
    }

    /// Each block between two nodes, with the two nodes by which every path crosses it. Nodes that
    /// are not connected have none. A crossing is left out if an earlier pair went through it and on
    /// beyond the block's top.
    pub fn between(&mut self, ends: [usize; 2]) -> Vec<(usize, [usize; 2])> {
        let (blocks, mut crossings) = (self.blocks, Vec::new());
        if !blocks.are_connected(ends[0], ends[1]) {
            return crossings;
        }
        let [a, b] = self.meeting(ends);
        for mut node in ends {
            loop {
                while self.skips[node] != node {
                    self.skips[node] = self.skips[self.skips[node]];
                    node = self.skips[node];
                }
                let Some(home) = blocks.home(node).filter(|&it| it < self.height(a)) else { break };
                let top = blocks.top(home);
                crossings.push((home, [node, top]));
                if !ends.contains(&top) {
                    self.skips[node] = top;
                }
                node = top;
            }
        }
        crossings.extend(blocks.home(a).filter(|_| a != b).map(|home| (home, [a, b])));
        crossings
    }

    /// The first nodes on the ways to the root that are members of one block, or are the root.
    fn meeting(&self, mut ends: [usize; 2]) -> [usize; 2] {
        loop {
            ends.sort_by_key(|&end| self.height(end));
            let (home, goal) = (self.height(ends[0]), self.height(ends[1]));
            if home == goal {
                return ends;
            }
            let jump = self.jumps[ends[0]];
            ends[0] = if self.height(jump) <= goal { jump } else { self.blocks.top(home) };
        }
    }

    /// It rises towards the root.
    fn height(&self, node: usize) -> usize {
        self.blocks.home(node).unwrap_or(usize::MAX)
    }
}
