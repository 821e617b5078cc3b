//! The graph primitives that gsp's crates share. Nodes and edges are plain indices below 2^31.
//!
//! ```
//! use gsp_graph::{Adjacency, Blocks};
//!
//! // A triangle with a tail.
//! let graph = Adjacency::of_edges(4, [[0, 1], [1, 2], [2, 0], [2, 3]]);
//! let blocks = Blocks::new(4, 0..4, |node| graph[node].iter().map(|arc| arc.head()));
//! assert_eq!(blocks.count(), 2);
//! assert!(blocks.is_bridge(blocks.of_edge([2, 3]).unwrap()));
//! ```

mod adjacency;
mod blocks;
mod chains;
mod crossings;
mod dijkstra;
mod pruning;
mod queue;
mod scatter;
mod sides;
mod trend;
mod tuning;
mod work;

pub use adjacency::{Adjacency, Arc};
pub use blocks::Blocks;
pub use chains::{Chains, dead_ends};
pub use crossings::Crossings;
pub use dijkstra::{Dijkstra, distances, lower_distances};
pub use pruning::{TreeNode, best_subtree};
pub use queue::{Key, Queue};
pub use scatter::scattered;
pub use sides::{GroupPart, Sides, split_groups};
pub use trend::{Stall, Trend};
pub use work::{Meter, Work};
