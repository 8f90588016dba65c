//! The largest empty rectangles of a packing. They may overlap each other.

use crate::knapsack::model::{Model, Piece, X, Y};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Space {
    pub(super) low: [i32; 2],
    pub(super) high: [i32; 2],
}

impl Space {
    pub(super) fn side(&self, axis: usize) -> i32 {
        self.high[axis] - self.low[axis]
    }

    fn contains(&self, other: &Self) -> bool {
        [X, Y]
            .into_iter()
            .all(|axis| self.low[axis] <= other.low[axis] && other.high[axis] <= self.high[axis])
    }
}

pub(super) struct Spaces {
    pub(super) list: Vec<Space>,
    /// A space that is narrower or lower than every shape is dropped.
    least: [i32; 2],
    parts: Vec<Space>,
}

impl Spaces {
    pub(super) fn new(model: &Model) -> Self {
        let least = [X, Y].map(|axis| {
            model
                .shapes
                .iter()
                .map(|shape| shape.size[axis])
                .min()
                .unwrap_or(1)
        });
        Self {
            list: Vec::new(),
            least,
            parts: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, model: &Model, pieces: &[Piece]) {
        self.list.clear();
        self.list.push(Space {
            low: [0, 0],
            high: model.bin,
        });
        pieces.iter().for_each(|piece| self.fill(piece));
    }

    pub(super) fn fill(&mut self, piece: &Piece) {
        self.parts.clear();
        self.list.retain(|space| {
            if [X, Y].into_iter().any(|axis| {
                piece.high[axis] <= space.low[axis] || space.high[axis] <= piece.low[axis]
            }) {
                return true;
            }
            for axis in [X, Y] {
                let (mut before, mut after) = (*space, *space);
                (before.high[axis], after.low[axis]) = (piece.low[axis], piece.high[axis]);
                self.parts.extend(
                    [before, after]
                        .into_iter()
                        .filter(|part| part.side(axis) >= self.least[axis]),
                );
            }
            false
        });
        for (index, part) in self.parts.iter().enumerate() {
            if !self
                .list
                .iter()
                .chain(&self.parts[index + 1..])
                .any(|other| other.contains(part))
            {
                self.list.push(*part);
            }
        }
    }
}
