//! Rings as linked lists, in which corners can be dropped and rings cut or joined.

use common::geometry::{Point, Ring};

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) point: Point,
    pub(super) previous: usize,
    pub(super) next: usize,
    pub(super) is_gone: bool,
}

pub(super) fn link(rings: &[Ring]) -> Vec<Corner> {
    let mut corners = Vec::new();
    for ring in rings {
        let (first, count) = (corners.len(), ring.len());
        corners.extend(ring.iter().enumerate().map(|(index, &point)| Corner {
            point,
            previous: first + (index + count - 1) % count,
            next: first + (index + 1) % count,
            is_gone: false,
        }));
    }
    corners
}

pub(super) fn unlink(mut corners: Vec<Corner>) -> Vec<Ring> {
    let mut rings = Vec::new();
    for start in 0..corners.len() {
        let (mut ring, mut at) = (Ring::new(), start);
        while !corners[at].is_gone {
            corners[at].is_gone = true;
            ring.push(corners[at].point);
            at = corners[at].next;
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    rings
}
