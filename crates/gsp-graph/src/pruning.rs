//! The best part of a tree whose nodes have prizes.

use std::ops::{Add, Sub};

/// A node of a rooted tree, in a list in which parents come before their children.
#[derive(Clone, Copy, Debug)]
pub struct TreeNode<W> {
    /// The place of its parent. The root's is not read.
    pub parent: usize,
    /// The weight of the edge to its parent.
    pub cost: W,
    /// What a subtree wins with it. None if a subtree must hold it, and the root too.
    pub prize: Option<W>,
}

/// Which nodes of `tree` make the subtree with the most prizes less cost. It takes linear time, and
/// keeps no branch that only breaks even. This is the strong pruning of Johnson, Minkoff and Phillips,
/// "The prize collecting Steiner tree problem: theory and practice" (2000).
pub fn best_subtree<W>(tree: &[TreeNode<W>]) -> Vec<bool>
where
    W: Copy + PartialOrd + Add<Output = W> + Sub<Output = W>,
{
    // For each node, what the best subtree below it wins.
    let mut worths: Vec<Option<W>> = tree.iter().map(|node| node.prize).collect();
    for (at, &TreeNode { parent, cost, .. }) in tree.iter().enumerate().skip(1).rev() {
        if worths[at].is_none_or(|worth| worth > cost) {
            worths[parent] = worths[parent].zip(worths[at]).map(|(above, it)| above + (it - cost));
        }
    }
    // Of equally good tops the deepest is taken, so that no free edge is a dead end.
    let tops = (0..tree.len()).filter(|_| worths[0].is_some());
    let top = tops.reduce(|top, at| if worths[at] >= worths[top] { at } else { top }).unwrap_or(0);
    let mut is_kept = vec![false; tree.len()];
    for (at, node) in tree.iter().enumerate().skip(top) {
        is_kept[at] =
            at == top || is_kept[node.parent] && worths[at].is_none_or(|worth| worth > node.cost);
    }
    is_kept
}
