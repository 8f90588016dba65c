//! Closes passages that no fish gets through, so that slivers fall away as pockets of their own.

use super::carve::Boundary;
use super::edge::Border;
use crate::best::vector::Vector;

/// Half the thickness of a cut, which keeps its two faces from coinciding.
const KERF: f32 = 5e-4;
/// A cut this near the end of an edge would cut off nothing.
const END: f32 = 5e-3;

impl Boundary {
    /// Cuts across from each jutting corner to the nearest edge within `neck` of it.
    pub(super) fn close_necks(&mut self, neck: f32) {
        for before in 0..self.nodes.len() {
            let tip = self.nodes[before].next;
            if self.nodes[before].alive
                && self.juts(before)
                && let Some((facing, foot)) = self.nearest_facing(before, neck)
            {
                self.cut(before, tip, facing, foot);
            }
        }
    }

    fn edge(&self, node: usize) -> Vector {
        self.nodes[self.nodes[node].next].at - self.nodes[node].at
    }

    /// Whether the corner at the end of the edge from `node` points into the free space.
    fn juts(&self, node: usize) -> bool {
        self.edge(node).cross(self.edge(self.nodes[node].next)) < 0.0
    }

    /// The nearest edge across free space from the corner after `before`, and the point on it.
    fn nearest_facing(&self, before: usize, neck: f32) -> Option<(usize, Vector)> {
        let tip = self.nodes[before].next;
        let at = self.nodes[tip].at;
        let (mut nearest, mut least) = (None, neck * neck);
        // Necks between old corners and old edges are closed already.
        let first = if tip < self.first_new {
            self.first_new
        } else {
            0
        };
        for (index, node) in self.nodes.iter().enumerate().skip(first) {
            let edge = self.nodes[node.next].at - node.at;
            let (height, square) = (edge.cross(at - node.at), edge.dot(edge));
            if !((height > 0.0) & (height * height < least * square) & node.alive)
                || index == before
                || index == tip
            {
                continue;
            }
            let length = square.sqrt();
            let along = edge.dot(at - node.at) / length;
            let past_end = along > length - END;
            let beside_tip = node.next == before || index == self.nodes[tip].next;
            if length < 2.0 * END || along < END || past_end && (beside_tip || !self.juts(index)) {
                continue;
            }
            let foot = node.at + edge * (along.min(length - END) / length);
            let across = foot - at;
            let in_free_space =
                self.edge(before).cross(across) > 0.0 || self.edge(tip).cross(across) > 0.0;
            if in_free_space && across.dot(across) < least {
                (nearest, least) = (Some((index, foot)), across.dot(across));
            }
        }
        nearest
    }

    /// Splits one ring in two, or joins an island to the ring around it.
    fn cut(&mut self, before: usize, tip: usize, facing: usize, foot: Vector) {
        let kerf = |node| self.edge(node) * (KERF / self.edge(node).length().max(4.0 * KERF));
        let (arriving, leaving, across) = (kerf(before), kerf(tip), kerf(facing));
        let (at, far) = (self.nodes[tip].at, self.nodes[facing]);
        let landing = self.add(foot + across, far.next, far.border);
        self.nodes[before].next = self.add(at - arriving, landing, Border::Neck);
        self.nodes[facing].next = self.add(foot - across, tip, Border::Neck);
        self.nodes[tip].at = at + leaving;
    }
}
