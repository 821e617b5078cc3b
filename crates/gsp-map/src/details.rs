//! What a map can show beyond an instance and its design.

use gsp_core::{LinkId, Loads, NodeId, Point};

/// What is known of the ground, and of a design's weak spots. Every field may stay empty.
/// Points are in the coordinates of the instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Details<'a> {
    /// By link, the line that it follows from its `from` to its `to`; empty if it is straight.
    pub shapes: Vec<&'a [Point]>,
    /// Lines to draw faintly behind the design, in place of the links that it leaves out.
    pub streets: Vec<&'a [Point]>,
    /// By node, whether it is only a place where lines meet, which gets no dot and no name.
    pub junctions: Vec<bool>,
    /// Where the streets are flawed, each spot with what was found there.
    pub flaws: Vec<(Point, String)>,
    /// The links that stay exposed on spurs.
    pub spur_links: Vec<LinkId>,
    /// The nodes that do.
    pub spur_nodes: Vec<NodeId>,
    /// The risk groups that do, by their indices.
    pub spur_groups: Vec<usize>,
    /// What the links carry, to colour them by source and size them by cable.
    pub loads: Option<&'a Loads>,
    /// The metres in one unit of plane coordinates, for a scale bar.
    pub metres_per_unit: Option<f64>,
}

impl Details<'_> {
    pub(crate) fn is_junction(&self, node: NodeId) -> bool {
        self.junctions.get(node.index()) == Some(&true)
    }

    /// The points of the shape of `link` between its ends.
    pub(crate) fn bends(&self, link: LinkId) -> &[Point] {
        match self.shapes.get(link.index()) {
            Some([_, bends @ .., _]) => bends,
            _ => &[],
        }
    }
}
