//! Support, load bearing and balance, as the searches test them piece by piece.

use super::model::{Model, Piece, X, Y};

/// Well inside what the checker forgives.
pub(super) const SLACK: f64 = 1e-9;

impl Model {
    /// Whether `new` is held well enough among `pieces`, crushes none and is not crushed.
    pub(super) fn admits(&self, pieces: &[Piece], new: &Piece) -> bool {
        self.holds(pieces, new) && (!self.fragile || self.bears(pieces, new))
    }

    /// The least length of base that a piece of this length must rest on.
    pub(super) fn footing(&self, length: i32) -> i32 {
        (self.support * f64::from(length) - SLACK).ceil() as i32
    }

    fn holds(&self, pieces: &[Piece], new: &Piece) -> bool {
        let level = pieces.iter().filter(|below| below.high[Y] == new.low[Y]);
        let resting = level.map(|below| below.shared(new, X).max(0));
        self.support == 0.0
            || new.low[Y] == 0
            || resting.sum::<i32>() >= self.footing(new.high[X] - new.low[X])
    }

    fn bears(&self, pieces: &[Piece], new: &Piece) -> bool {
        let in_line = pieces.iter().filter(|other| other.shared(new, X) > 0);
        let mut column: Vec<&Piece> = in_line.chain([new]).collect();
        column.sort_unstable_by_key(|piece| -piece.low[Y]);
        // The load is greatest just right of some piece's left edge.
        let edges = column.iter().map(|piece| piece.low[X]);
        edges.filter(|&x| x >= new.low[X]).all(|x| {
            let is_hit = |piece: &&&Piece| piece.low[X] <= x && x < piece.high[X];
            let mut load = 0.0;
            column.iter().filter(is_hit).all(|piece| {
                let borne = load <= self.shape(piece).strength * (1.0 + SLACK);
                load += self.shape(piece).pressure;
                borne
            })
        })
    }

    /// From the floor up, those of `pieces` that stand, within the most counts.
    pub(super) fn standing(&self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        pieces.sort_unstable_by_key(|piece| (piece.low[Y], piece.low[X]));
        let (mut kept, mut used) = (Vec::with_capacity(pieces.len()), vec![0; self.stocks.len()]);
        for piece in pieces {
            let item = self.shapes[piece.shape].item;
            if used[item] < self.stocks[item].most && self.admits(&kept, &piece) {
                used[item] += 1;
                kept.push(piece);
            }
        }
        kept
    }

    /// The mass, and its centre along an axis in steps.
    pub(super) fn centre(&self, pieces: &[Piece], axis: usize) -> Option<(f64, f64)> {
        let (mut mass, mut moment) = (0.0, 0.0);
        for piece in pieces {
            let own = self.shape(piece).mass;
            mass += own;
            moment += own * f64::from(piece.low[axis] + piece.high[axis]) / 2.0;
        }
        (mass > 0.0).then(|| (mass, moment / mass))
    }

    /// How far the centre of mass must move along an axis to reach its envelope, in steps.
    pub(super) fn imbalance(&self, pieces: &[Piece], axis: usize) -> f64 {
        let Some([start, end]) = self.envelope[axis] else {
            return 0.0;
        };
        let side = f64::from(self.bin[axis]);
        let off = self.centre(pieces, axis).map_or(0.0, |(_, centre)| {
            centre.clamp(start * side, end * side) - centre
        });
        if off.abs() <= side * SLACK { 0.0 } else { off }
    }

    pub(super) fn is_balanced(&self, pieces: &[Piece]) -> bool {
        self.imbalance(pieces, X) == 0.0 && self.imbalance(pieces, Y) == 0.0
    }
}
